"""A budget in cash: quantities times prices, with inflation and no discounting."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.antenatal.quantification import Use
from engine.arrays import Floats
from engine.country.prices import KIT, price_of
from engine.funding.activity import Activity
from engine.funding.supplies import Supply
from engine.project.document import Project
from engine.project.sections.funding import FundingSettings, OwnCategory, Product

Service = Literal[
    "antenatal_testing",
    "antenatal_treatment",
    "antenatal_care",
    "symptoms",
    "partners",
    "screening",
    "prevention",
    "support",
]
Category = Literal["products", "delivery", "outreach"] | OwnCategory

# A price that is not here is for "support". Those of the second table are another programme's,
# so only what the plan adds to them is counted. Hospitals pay for the care of congenital disease.
_SERVICES: Mapping[str, Service] = {
    "price_anc_test": "antenatal_testing",
    "price_dual": "antenatal_testing",
    "price_anc_treat": "antenatal_treatment",
    "price_anc_early": "antenatal_care",
    "price_visit": "symptoms",
    "price_access": "symptoms",
    "price_partner": "partners",
    "price_test": "screening",
    "price_doxy": "prevention",
}
_ANOTHER_PROGRAMME: Mapping[str, Service] = {
    "price_anc_visit": "antenatal_care",
    "price_condom": "prevention",
}
_NOT_IN_CASH = ("price_congenital",)
_ORDERED = (
    "price_anc_test",
    "price_dual",
    "price_test",
    "price_dose",
)  # whose supplies are in the order
PRODUCT_PRICES: Mapping[Product, str] = {
    "single_test": KIT,
    "dual_test": "price_dual",
    "laboratory_test": KIT,
    "penicillin": "price_dose",
}
SERVICE_OF_USE: Mapping[Use, Service] = {
    **dict.fromkeys(("first_visit", "repeat", "confirmation"), "antenatal_testing"),
    **dict.fromkeys(
        ("infected_women", "false_positives", "womens_partners", "infants"), "antenatal_treatment"
    ),
    **dict.fromkeys(("screening", "screened_adults"), "screening"),
    **dict.fromkeys(("symptoms", "other_ulcers"), "symptoms"),
    "traced_partners": "partners",
}


@dataclass(frozen=True, eq=False)
class Line:
    """`item` is a product, the name of a price or, in an `own` line, the user's words.

    The cost is `quantities` × `price` × the year's index of prices. An own line is already in cash
    of its year. `today` has the quantities that current practice would need.
    """

    service: Service
    category: Category
    item: str
    price: float
    quantities: Floats
    today: Floats
    own: bool = False

    def amounts(self, index: Floats) -> Floats:
        return self.quantities * self.price * (1 if self.own else index)


@dataclass(frozen=True, eq=False)
class Budget:
    """In the country's currency, by year. `index` takes prices from `price_year` to each year."""

    years: Sequence[int]
    price_year: int
    index: Floats
    lines: Sequence[Line]
    funds: Sequence[tuple[str, Floats]]

    @property
    def total(self) -> Floats:
        return sum((line.amounts(self.index) for line in self.lines), 0 * self.index)

    @property
    def today(self) -> Floats:
        """What current practice would cost."""
        return self.index * sum(line.today * line.price for line in self.lines)

    @property
    def extra(self) -> Floats:
        return self.total - self.today

    @property
    def funded(self) -> Floats:
        return sum((amounts for _, amounts in self.funds), 0 * self.index)

    @property
    def gap(self) -> Floats:
        """Negative where more is committed than is needed."""
        return self.total - self.funded

    def by(self, key: Literal["service", "category"]) -> dict[str, Floats]:
        sums: dict[str, Floats] = {}
        for line in self.lines:
            sums[getattr(line, key)] = sums.get(getattr(line, key), 0) + line.amounts(self.index)
        return sums


def budget_of(
    project: Project,
    years: Sequence[int],
    supplies: tuple[Sequence[Supply], Sequence[Supply]],
    activities: tuple[Activity, Activity] | None = None,
) -> Budget:
    """Each pair is of the plan, and then of current practice. With no `activities`, as for a table
    of areas alone, the budget has only supplies and the user's own lines."""
    settings = project.section(FundingSettings)
    price_year = project.setup.model.plan.price_year or years[0]

    def by_year(amounts: Mapping[int, float]) -> Floats:
        return np.array([amounts.get(year, 0.0) for year in years])

    lines = [
        *_ordered(project, *supplies),
        *(_services(project, *activities) if activities else ()),
    ]
    lines = [line for line in lines if line.quantities.any() or line.today.any()]
    order = [*_SERVICES.values(), "support"]
    lines.sort(key=lambda line: order.index(line.service))
    lines += [
        Line("support", own.category, own.name, 1, by_year(own.amounts), by_year({}), own=True)
        for own in settings.own_lines
    ]
    index = (1 + settings.inflation) ** (np.array(years, float) - price_year)
    funds = [(fund.source, by_year(fund.amounts)) for fund in settings.funds]
    return Budget(years, price_year, index, lines, funds)


def _ordered(project: Project, plan: Sequence[Supply], usual: Sequence[Supply]) -> Iterator[Line]:
    """A product's packs are shared among the services in proportion to their need."""

    def packs(supply: Supply, service: Service) -> Floats:
        need = sum(count for use, count in supply.uses.items() if SERVICE_OF_USE[use] == service)
        return np.asarray(supply.bought.packs * need / np.maximum(supply.bought.need, 1e-300))

    for supply, today in zip(plan, usual, strict=True):
        price = supply.pack * price_of(project, PRODUCT_PRICES[supply.product]).supplies
        for service in dict.fromkeys(SERVICE_OF_USE[use] for use in supply.uses):
            quantities = packs(supply, service), packs(today, service)
            yield Line(service, "products", supply.product, price, *quantities)


def _services(project: Project, plan: Activity, usual: Activity) -> Iterator[Line]:
    for name in plan.quantities:
        price, shared = price_of(project, name), name in _ANOTHER_PROGRAMME
        service = _ANOTHER_PROGRAMME.get(name) or _SERVICES.get(name, "support")
        counts = plan.quantities[name], usual.quantities[name]
        parts: list[tuple[Category, float, Floats, Floats]] = [
            ("products", price.supplies * (name not in _ORDERED), *counts),
            ("delivery", price.delivery, *counts),
            ("outreach", price.value, plan.effort[name], usual.effort[name]),
        ]
        for category, each, planned, today in parts:
            if shared:
                planned, today = (
                    np.where(planned > today * (1 + 1e-6), planned - today, 0),
                    0 * today,
                )
            if each > 1e-9 * price.value and name not in _NOT_IN_CASH:
                yield Line(service, category, name, each, planned, today)
