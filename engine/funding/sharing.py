"""The national plan shared among areas: where it does most, above a floor, and adding up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.antenatal.budget import best_first
from engine.antenatal.estimate import Estimate
from engine.antenatal.quantification import Needs, Use, apportioned, purchase, total_need
from engine.arrays import Floats
from engine.funding.cash import Budget, Service
from engine.funding.costing import Costed
from engine.funding.supplies import Supply
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings, Names
from engine.project.sections.funding import FundingSettings, Product

_HIGHEST = 0.98  # of any step in any area, unless it is there already: the levers' own ceiling
_FASTEST = 2  # times the national rise in coverage, in any area; assumed
_FOLLOWS: Mapping[Use | Service, str] = {
    **dict.fromkeys(("first_visit", "repeat", "antenatal_testing"), "tested"),
    **dict.fromkeys(("confirmation", "infants"), "positive"),
    **dict.fromkeys(
        ("infected_women", "false_positives", "womens_partners", "antenatal_treatment"), "treated"
    ),
    "antenatal_care": "attending",
}


@dataclass(frozen=True, eq=False)
class AreaPlans:
    """Arrays have a row for each of the table's own areas, and a column for each year.

    `women` are counted as `pregnant`, `attending`, `tested`, `positive` and `treated`. Everything
    adds up to `part` of the national figure, and packs to the nearest whole one.
    """

    part: float
    women: Mapping[str, Floats]
    money: Floats
    needs: Mapping[Product, Floats]
    packs: Mapping[Product, Floats]


def shared_out(total: float, base: Floats, room: Floats, worth: Floats, floor: float) -> Floats:
    """Counts that add up to `total`, from `base` towards `room`.

    Each area keeps `floor` of what closing every gap by the same share would give it, and the rest
    goes in order of `worth`. A total below the base, or past all the room, is scaled.
    """
    gaps, extra = np.maximum(room - base, 0), total - base.sum()
    if extra <= 0 or extra >= gaps.sum():
        counts = base if extra <= 0 else base + gaps
        return np.asarray(counts * total / max(counts.sum(), 1e-300))
    kept = floor * gaps * extra / gaps.sum()
    return np.asarray(base + kept + best_first(extra - kept.sum(), gaps - kept, worth))


def plan_by_area(project: Project, plan: Costed, estimate: Estimate, part: float) -> AreaPlans:
    """Areas are first brought, all alike, to today's national level; only then to the plan's."""
    floor, coverage = project.section(FundingSettings).floor, estimate.coverage
    by_path = {area.path: area.prevalence.value for area in estimate.by_depth[-1]}
    prevalence = np.array([by_path[path] for path in estimate.grid.levels[-1].areas]) + 1e-12
    sizes = np.nan_to_num(coverage.pregnancies.value)
    sizes = sizes if sizes.any() else estimate.grid.tests[0].sum(axis=1)
    (then, now), years = (a.figures for a in plan.activities), []
    for year, births in enumerate(part * then["births"]):
        reached = women = {"pregnant": births * sizes / sizes.sum()}
        among = usual = women["pregnant"]
        for row, (step, counted) in enumerate(
            [("attended", "attending"), ("tested", "tested"), ("treated", "treated")]
        ):
            if step == "treated":
                found = part * plan.served[0].positive[year]
                among = women["positive"] = _scaled(among * prevalence, found)
                usual = usual * prevalence
            own = np.nan_to_num(coverage.shares[row], nan=now[step][year])
            own = 0 * own + now[step][year] if row == 0 and coverage.merged else own
            most = np.maximum(own, max(_HIGHEST, then[step][year]))
            today = shared_out(now[step][year] * usual.sum(), own * usual, most * usual, usual, 1)
            level = today / np.maximum(usual, 1e-300)
            rise = _FASTEST * max(then[step][year] - now[step][year], 0)
            base, most = among * level, np.minimum(most, level + rise)
            total = then[step][year] * among.sum()
            usual, among = today, shared_out(total, base, most * among, prevalence, floor)
            reached[counted] = among
        years.append(women)
    every = {name: np.column_stack([year[name] for year in years]) for name in years[0]}

    def share(key: Use | Service) -> Floats:
        counts = every[_FOLLOWS.get(key, "pregnant")]
        return np.asarray(part * counts / np.maximum(counts.sum(axis=0), 1e-300))

    needs = {s.product: {use: share(use) * x for use, x in s.uses.items()} for s in plan.supplies}
    lines, index = plan.budget.lines, plan.budget.index
    money = sum(share(line.service) * line.amounts(index) for line in lines) + 0 * every["pregnant"]
    return _with_packs(project, estimate, part, every, money, needs, plan.supplies)


def table_by_area(
    project: Project,
    estimate: Estimate,
    women: Mapping[str, Floats],
    needs: Needs,
    supplies: Sequence[Supply],
    budget: Budget,
) -> AreaPlans:
    """For a table of areas with no model, whose own `needs` add up to the `supplies`."""

    def share(counts: Floats) -> Floats:
        return np.asarray(counts / np.maximum(counts.sum(axis=0), 1e-300))

    drivers: dict[str, Floats] = {product: total_need(uses) for product, uses in needs.items()}
    money = 0 * women["pregnant"]
    for line in budget.lines:
        among = women["pregnant"] if line.own else drivers[line.item]
        money += share(among) * line.amounts(budget.index)
    return _with_packs(project, estimate, 1.0, women, money, needs, supplies)


def _scaled(weights: Floats, total: float) -> Floats:
    return np.asarray(weights * total / max(weights.sum(), 1e-300))


def _with_packs(
    project: Project,
    estimate: Estimate,
    part: float,
    women: Mapping[str, Floats],
    money: Floats,
    needs: Needs,
    supplies: Sequence[Supply],
) -> AreaPlans:
    """The national packs go to areas in proportion to what each lacks, after its own stock."""
    totals, packs = {product: total_need(uses) for product, uses in needs.items()}, {}
    for supply in supplies:
        need = totals[supply.product]
        stock = stock_by_area(project, supply.product, estimate.grid.levels[-1].areas, need[:, 0])
        lacking = purchase(need, stock, 1, project.section(AntenatalSettings)).packs
        lacking = np.where(lacking.any(axis=0), lacking, need)
        counts = np.round(part * supply.bought.packs)
        packs[supply.product] = np.column_stack(list(map(apportioned, counts, lacking.T)))
    return AreaPlans(part, women, money, totals, packs)


def stock_by_area(
    project: Project, product: Product, areas: Sequence[Names], need: Floats
) -> Floats:
    """A wider area's stock is spread over its own areas by their need."""
    rows: dict[Names, list[int]] = {}
    for row, path in enumerate(areas):
        for depth in range(1, len(path) + 1):
            rows.setdefault(path[:depth], []).append(row)
    stock = np.zeros(len(areas))
    for each in project.section(FundingSettings).stock:
        if each.product == product and (own := rows.get(each.area)):
            stock[own] += _scaled(need[own] + 1e-9, each.on_hand + each.on_order)
    return stock
