"""The funded plan: the advice as a budget, targets and an order, for the nation and its areas."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from engine.antenatal.burden import Tier
from engine.antenatal.estimate import Estimate, Order
from engine.antenatal.grid import grid_of
from engine.arrays import Floats
from engine.country.facts import PREGNANT, fact_of, known, size_names
from engine.country.prices import price_of
from engine.country.reach import PART_BELOW, reach_of
from engine.diagnostics.catalogue import Diagnostic, ranked
from engine.errors import InputError
from engine.figures import money, percent
from engine.fit.adoption import fit_in_use, rests_on_a_fit
from engine.fit.choices import fitted_series
from engine.funding.activity import can_budget
from engine.funding.cash import PRODUCT_PRICES, Budget
from engine.funding.costing import Costed, Payer, costed, dual_switch
from engine.funding.from_areas import from_areas
from engine.funding.reporting import Criterion, Reported, reported_indicators, scorecard
from engine.funding.sharing import AreaPlans, plan_by_area
from engine.funding.supplies import Supply
from engine.funding.targets import Target, babies_lost, targets_of
from engine.language import tr
from engine.monitor import Monitor
from engine.planning.horizon import Horizon
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.country import Country
from engine.project.sections.funding import (
    LONGEST_BUDGET,
    Fund,
    FundingSettings,
    OwnCategory,
    OwnLine,
)
from engine.project.sections.plan import PlanSettings
from engine.results.districts import DistrictResult, estimate_districts
from engine.results.fit import needs_fit
from engine.results.plan import PlanResult, make_plan
from engine.results.situation import Situation, situation_of

_ALIKE = 0.15  # two prevalences within this share of each other agree
_ADULTS, _NOTABLE = {"screening": "screen_", "symptoms": "care"}, 0.1  # services and their levers


@dataclass(frozen=True)
class Agreement:
    """Active syphilis among pregnant women in `year`, by the areas' pooled tests and by the model.

    They differ because the areas are a `part` of the country, or the model has `other_data`, or it
    corrects and `smooths` routine tests over the years.
    """

    year: int
    areas: float
    national: float
    cause: Literal["part", "other_data", "smooths"] | None


@dataclass(frozen=True, eq=False)
class FundedPlan:
    """With no `plan`, it is the order of a table of areas alone, for that table's own targets.

    `ceilings` is the new money in each year. `babies_lost` is by step of care, under the plan and
    then today. `failure`, if set, says why it cannot be used.
    """

    project: Project
    budget: Budget
    supplies: Sequence[Supply]
    targets: Sequence[Target]
    ceilings: Floats
    reported: Sequence[Reported]
    criteria: Sequence[Criterion]
    tier: Tier | None
    districts: DistrictResult | None = None
    areas: AreaPlans | None = None
    plan: PlanResult | None = None
    costed: Costed | None = None
    situation: Situation | None = None
    agreement: Agreement | None = None
    babies_lost: tuple[Floats, Floats] | None = None
    dual_switch: Mapping[Payer, Floats] | None = None
    failure: str = ""
    diagnostics: tuple[Diagnostic, ...] = ()


def has_national_plan(project: Project) -> bool:
    """Whether its areas carry a model's plan. They do not if the model knows nothing of them, or
    is of a country whose size is only assumed."""
    model = project.setup.model
    if not can_budget(model) or not project.section(AntenatalSettings).has_figures:
        return can_budget(model)
    sized = any(known(project, name) is not None for name in size_names(model))
    return sized and (rests_on_a_fit(project) or needs_fit(project))


def fund(project: Project, monitor: Monitor, plan: PlanResult | None = None) -> FundedPlan:
    """`plan` is the project's own, if that is already known."""
    by_area = project.section(AntenatalSettings).has_figures
    if by_area and not has_national_plan(project):
        districts = estimate_districts(project, monitor)
        budget, supplies, targets, areas = from_areas(project, districts.estimate)
        found = _assembled(project, budget, supplies, targets)
        return _checked(replace(found, districts=districts, areas=areas, failure=districts.failure))
    if not can_budget(project.setup.model):
        raise InputError(
            tr("A budget needs the national programme model, or one made from it. Choose that.")
        )
    asked = project.with_changes(PlanSettings, {"question": "scenarios"})
    plan = plan or make_plan(asked, monitor.part(0, 0.8))
    assert plan.ladder and plan.recommended
    project, comparison, quiet = plan.project, plan.recommended.comparison, monitor.silent()
    monitor.report(0.8, tr("Costing the plan"))
    future, scenario = comparison.future, plan.ladder.recommended
    own, fit = costed(project, future, scenario, quiet), fit_in_use(project)
    found = replace(
        _assembled(project, own.budget, own.supplies, targets_of(project, own, comparison)),
        plan=plan,
        costed=own,
        situation=situation_of(project, fit, quiet) if fit else None,
        babies_lost=babies_lost(project, own, comparison),
        dual_switch=dual_switch(project, future, scenario, quiet),
    )
    return _checked(_with_areas(found, own, monitor.part(0.9, 1)) if by_area else found)


def _assembled(
    project: Project, budget: Budget, supplies: Sequence[Supply], targets: Sequence[Target]
) -> FundedPlan:
    settings, reported = project.section(PlanSettings), reported_indicators(project)
    usual = np.inf if settings.new_money is None else settings.new_money
    ceilings = np.array([settings.new_money_by_year.get(year, usual) for year in budget.years])
    criteria, tier = scorecard(reported, targets)
    return FundedPlan(project, budget, supplies, targets, ceilings, reported, criteria, tier)


def _with_areas(found: FundedPlan, own: Costed, monitor: Monitor) -> FundedPlan:
    project, reach = found.project, reach_of(found.project)
    try:
        districts = estimate_districts(project, monitor)
    except InputError as error:
        text = tr("The plan is not shared among areas. {cause}", cause=error)
        return replace(found, diagnostics=(Diagnostic("area_unused", text),))
    estimate, part = districts.estimate, reach.share if reach and reach.share < PART_BELOW else 1.0
    areas, agreement = plan_by_area(project, own, estimate, part), None
    if (situation := found.situation) is not None:
        national, pooled = (
            situation.level(PREGNANT, situation.last_year).value,
            estimate.total.prevalence.value,
        )
        cause: Literal["part", "other_data", "smooths"] | None = None
        if abs(pooled - national) > _ALIKE * national:
            others = any(not series.of_areas for series in fitted_series(project))
            cause = "part" if part < 1 else "other_data" if others else "smooths"
        agreement = Agreement(estimate.year, pooled, national, cause)
    carried = replace(districts, estimate=_carrying(estimate, found, areas))
    return replace(
        found, districts=carried, areas=areas, agreement=agreement, failure=districts.failure
    )


def _carrying(estimate: Estimate, found: FundedPlan, areas: AreaPlans) -> Estimate:
    """With each area's share of the national order, in place of one for the table's own targets."""
    units = {x.product: x.pack * areas.packs[x.product] for x in found.supplies}
    prices = {x: price_of(found.project, PRODUCT_PRICES[x]).supplies for x in units}
    cost = sum(prices[product] * counts for product, counts in units.items()) * found.budget.index
    tests = sum(counts for product, counts in units.items() if product != "penicillin")
    by_depth = []
    for level, listed in zip(estimate.grid.levels, estimate.by_depth, strict=True):
        sums = np.stack(
            [level.add_up(np.asarray(x)) for x in (tests, units["penicillin"], cost)], axis=2
        )
        rows = dict(zip(level.areas, sums.tolist(), strict=True))
        by_depth.append(
            [
                replace(
                    area,
                    orders=tuple(
                        Order(y, *x)
                        for y, x in zip(found.budget.years, rows[area.path], strict=True)
                    ),
                )
                for area in listed
            ]
        )
    return replace(estimate, by_depth=by_depth)


def carried_districts(project: Project, monitor: Monitor) -> DistrictResult:
    """The areas' estimate. Once the model is fitted, their orders are shares of the plan's."""
    by_area = project.section(AntenatalSettings).has_figures
    carried = by_area and has_national_plan(project) and fit_in_use(project)
    return (fund(project, monitor).districts if carried else None) or estimate_districts(
        project, monitor
    )


def _checked(found: FundedPlan) -> FundedPlan:
    budget, currency = found.budget, found.project.section(Country).currency
    over = np.flatnonzero(budget.extra > found.ceilings * (1 + 1e-9) + 1e-6)
    failure = found.failure
    if len(over):
        text = tr(
            "In {year} your own lines need {amount}, which is more than the new money. Lower them, "
            "or raise it."
        )
        if found.plan is None:
            text = tr(
                "In {year} the areas' targets need {amount}, which is more than the new money. "
                "Lower them, or raise it."
            )
        failure = text.format(
            year=budget.years[over[0]], amount=money(budget.extra[over[0]], currency)
        )
    others = [each.diagnostics for each in (found.plan, found.districts) if each]
    diagnostics = ranked(found.diagnostics, _of_funding(found), *others)
    return replace(found, failure=failure, diagnostics=diagnostics)


def _of_funding(found: FundedPlan) -> Iterator[Diagnostic]:
    project, years = found.project, set(found.budget.years)
    settings = project.section(FundingSettings)
    if not settings.funds:
        text = tr("No committed funds are entered, so the gap is the whole budget.")
        yield Diagnostic("no_funds", text)
    services, levers = found.budget.by("service"), project.setup.model.levers
    assumed = [
        service
        for service, prefix in _ADULTS.items()
        if service in services
        and all(fact_of(project, x).origin == "assumed" for x in levers if x.startswith(prefix))
    ]
    today = sum(x.today * x.price for x in found.budget.lines if x.service in assumed)
    share = float(np.sum(today * found.budget.index) / max(found.budget.total.sum(), 1e-300))
    if share > _NOTABLE:
        text = tr(
            "{share} of the budget is today's screening and care of other adults, at levels that "
            "are assumed. The new spending does not include it."
        )
        yield Diagnostic("baseline_assumed", text.format(share=percent(share)))
    if not settings.stock:
        yield Diagnostic("no_stock", tr("No stock is entered, so the order starts from none."))
    rows: list[OwnLine | Fund] = [*settings.own_lines, *settings.funds]
    if outside := sorted({y for row in rows for y, x in row.amounts.items() if x} - years):
        text = tr("Amounts for {years} are outside the budget, and are not counted.")
        yield Diagnostic("outside_budget", text.format(years=", ".join(map(str, outside))))


def with_years(project: Project, first: int | None, last: int | None) -> Project:
    """With a budget for these years. The plan starts with it, and lasts at least as long."""
    if first is not None:
        project = project.with_changes(PlanSettings, {"first_year": first}, tr("First year"))
    if last is None:
        return project
    start, ends = first_year_of(project), project.section(PlanSettings).last_year
    if not 0 <= last - start < LONGEST_BUDGET:
        raise InputError(
            tr(
                "The budget starts in {first}, so end it between then and {latest}.",
                first=start,
                latest=start + LONGEST_BUDGET - 1,
            )
        )
    if ends is not None and ends < last:
        project = project.with_changes(PlanSettings, {"last_year": last})
    return project.with_changes(FundingSettings, {"years": last - start + 1})


def first_year_of(project: Project) -> int:
    areas = project.section(AntenatalSettings)
    if areas.has_figures and not has_national_plan(project):
        grid = grid_of(areas)
        return (
            project.section(PlanSettings).first_year
            or int(grid.years[grid.position_of(areas.year)]) + 1
        )
    return Horizon.of(project).first_year or 0


def with_yearly(
    project: Project, lines: Mapping[str, float], funds: Mapping[str, float]
) -> Project:
    """With these own lines and funds, by name, at the same amount in each of the budget's years."""
    if not (lines or funds):
        return project
    settings, first = project.section(FundingSettings), first_year_of(project)
    years = range(first, first + settings.years)
    own = {line.name: dict(line) for line in settings.own_lines}
    for name, amount in lines.items():
        usual = {"category": name.casefold()} if name.casefold() in get_args(OwnCategory) else {}
        own[name] = own.get(name, usual) | {"name": name, "amounts": dict.fromkeys(years, amount)}
    sources = {each.source: each.amounts for each in settings.funds}
    sources |= {name: dict.fromkeys(years, amount) for name, amount in funds.items()}
    given = [{"source": name, "amounts": amounts} for name, amounts in sources.items()]
    return project.with_changes(FundingSettings, {"own_lines": list(own.values()), "funds": given})
