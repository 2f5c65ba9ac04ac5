"""A country's money: its currency, and its prices, typed or else from the model's rules."""

from dataclasses import dataclass

from engine.antenatal.orders import AreaPrices
from engine.country.facts import fact_of, noting
from engine.errors import InputError
from engine.language import tr
from engine.model.definition import Model
from engine.model.library import load_model
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.country import Country, Fact, Origin
from engine.project.sections.plan import PlanSettings

DOLLARS = ("US$", "USD", "$", "US $", "$US", "")
# The kit is no parameter. It is the supplies in the price of each test.
KIT, _ANTENATAL_TEST = "price_kit", "price_anc_test"
_WITH_A_KIT = (_ANTENATAL_TEST, "price_test")
# The names that the settings of areas know prices by.
AREA_PRICES = {
    "price_kit": KIT,
    "price_dose": "price_dose",
    "price_visit": "price_anc_visit",
    "price_testing": _ANTENATAL_TEST,
    "price_treating": "price_anc_treat",
}


@dataclass(frozen=True)
class Price:
    """In the country's currency. `supplies` is the part of `value` that is bought."""

    value: float
    supplies: float
    origin: Origin
    source: str

    @property
    def delivery(self) -> float:
        return self.value - self.supplies


def price_names(model: Model) -> list[str]:
    names = [name for name, entry in model.parameters.items() if entry.placeholder]
    return names + [KIT] * (_ANTENATAL_TEST in names and KIT not in names)


def _ruling(project: Project, name: str) -> Model:
    """Areas need no model, so the national programme's rules stand in for prices that it lacks."""
    model = project.setup.model
    return model if name in model.parameters else load_model("programme")


def assumed_price(project: Project, name: str) -> float:
    """supplies + delivery × (GDP per head / the model's) ** elasticity, at the exchange rate."""
    model, country = _ruling(project, name), project.section(Country)
    rate = country.per_dollar or 1
    if name not in model.parameters:
        return model.parameters[_ANTENATAL_TEST].supplies * rate
    entry, richer = model.parameters[name], (country.gdp_per_head or 0) / model.plan.gdp_per_head
    usual = project.setup.with_defaults([name]).values.get(name, entry.value)
    dollars = usual + (usual - entry.supplies) * ((richer or 1) ** entry.elasticity - 1)
    if name in _WITH_A_KIT:
        return float(dollars * rate + (_fact(project, KIT).value - assumed_price(project, KIT)))
    return float(dollars * rate)


def _fact(project: Project, name: str) -> Fact:
    if name in project.setup.model.parameters:
        return fact_of(project, name)
    noted = project.section(Country).facts.get(name)
    if noted and noted.origin != "assumed":
        return noted
    return Fact(value=assumed_price(project, name), origin="assumed")


def price_of(project: Project, name: str) -> Price:
    fact, parameters = _fact(project, name), _ruling(project, name).parameters
    entry = parameters.get(name, parameters.get(_ANTENATAL_TEST))
    assert entry is not None
    supplies = entry.supplies * (project.section(Country).per_dollar or 1)
    if name in _WITH_A_KIT:
        supplies = _fact(project, KIT).value
    elif name == KIT or entry.supplies >= entry.value:
        supplies = fact.value
    source = entry.source if fact.origin == "assumed" else fact.source
    return Price(fact.value, min(supplies, fact.value), fact.origin, source)


def prices_of(project: Project) -> dict[str, Price]:
    return {name: price_of(project, name) for name in price_names(project.setup.model)}


def price_title(project: Project, name: str) -> str:
    parameters = _ruling(project, name).parameters
    return parameters[name].title if name in parameters else tr("Price of a test kit")


def placeholders(project: Project) -> list[str]:
    """The model's prices that are still assumed."""
    every = [name for name, entry in project.setup.model.parameters.items() if entry.placeholder]
    return [name for name in every if fact_of(project, name).origin == "assumed"]


def _put(project: Project, values: dict[str, float], origin: Origin) -> Project:
    """An assumed price is noted only where it could not otherwise be told from a typed one."""
    setup = project.setup
    own = {name: value for name, value in values.items() if name in setup.model.parameters}
    usual = setup.with_defaults(own).values
    facts = {
        name: None
        if origin == "assumed" and usual.get(name, value) == value
        else Fact(value=value, origin=origin)
        for name, value in values.items()
    }
    return noting(project.with_setup(setup.with_values(own)), facts)


def repriced(project: Project) -> Project:
    """With each assumed price as its rule gives it now."""
    return _put(project, {x: assumed_price(project, x) for x in placeholders(project)}, "assumed")


def with_price(project: Project, name: str, value: float | None) -> Project:
    """None goes back to the rule. A new price for the kit leaves delivery as it was."""
    if value is not None and not 0 <= value <= 1e15:
        raise InputError(tr("{name}: enter a price of 0 or more.", name=price_title(project, name)))
    tests = {each: price_of(project, each) for each in _WITH_A_KIT if name == KIT}
    if value is None:
        project = _put(project, {name: assumed_price(project, name)}, "assumed")
    else:
        project = _put(project, {name: value}, "typed")
    for each, price in tests.items():
        if price.origin == "typed":
            project = _put(project, {each: price.delivery + _fact(project, KIT).value}, "typed")
    return repriced(project)


def area_prices(project: Project) -> AreaPrices:
    found = {field: price_of(project, name) for field, name in AREA_PRICES.items()}
    test = found["price_testing"]
    values = {field: price.value for field, price in found.items()}
    return AreaPrices(**values | {"price_kit": test.supplies, "price_testing": test.delivery})


def with_area_price(project: Project, field: str, value: float | None) -> Project:
    """For one of the fields of `AreaPrices`."""
    if field == "price_testing" and value is not None and value >= 0:
        value += _fact(project, KIT).value
    return with_price(project, AREA_PRICES[field], value)


def _typed_prices(project: Project) -> dict[str, float]:
    names = [*price_names(project.setup.model), *AREA_PRICES.values()]
    facts = {name: _fact(project, name) for name in names}
    return {name: fact.value for name, fact in facts.items() if fact.origin != "assumed"}


def has_own_money(project: Project) -> bool:
    """Whether the user has entered a price or an amount, which are in the country's currency."""
    plan, areas = project.section(PlanSettings), project.section(AntenatalSettings)
    amounts = plan.budget, plan.threshold, plan.new_money, plan.new_money_by_year, areas.budget
    return any([*amounts, _typed_prices(project)])


def lacks_rate(project: Project) -> bool:
    """Whether assumed prices are still in dollars, although the currency is another."""
    country = project.section(Country)
    foreign = country.currency.upper() not in DOLLARS
    return foreign and country.per_dollar is None and bool(placeholders(project))


def with_currency(project: Project, currency: str) -> Project:
    """Going back to dollars converts what was entered. Any other change only renames it."""
    currency, rate = currency.strip() or "US$", project.section(Country).per_dollar
    if rate and currency.upper() in DOLLARS:
        plan, areas = project.section(PlanSettings), project.section(AntenatalSettings)
        project = _put(project, {x: v / rate for x, v in _typed_prices(project).items()}, "typed")
        amounts = {x: getattr(plan, x) for x in ("budget", "threshold", "new_money")}
        amounts = {name: value and value / rate for name, value in amounts.items()}
        amounts["new_money_by_year"] = {y: x / rate for y, x in plan.new_money_by_year.items()}
        project = project.with_changes(PlanSettings, amounts)
        project = project.with_changes(
            AntenatalSettings, {"budget": areas.budget and areas.budget / rate}
        )
        project = project.with_changes(Country, {"per_dollar": None})
    return repriced(project.with_changes(Country, {"currency": currency}, tr("Currency")))
