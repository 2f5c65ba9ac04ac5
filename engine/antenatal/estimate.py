"""The whole estimate for a table of areas: at every level, ranked, with orders and a budget."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, get_args

import numpy as np

from engine.antenatal import burden
from engine.antenatal.budget import Split, split_budget
from engine.antenatal.coverage import STEPS, Basis, Coverage, coverage_in
from engine.antenatal.grid import Grid, grid_of
from engine.antenatal.nesting import Level
from engine.antenatal.orders import AreaPrices, Orders, orders_for
from engine.antenatal.pooling import Pooled, pool
from engine.antenatal.uncertainty import DRAWS, TEST_SD, Draws, factors, outcome_draws
from engine.arrays import Floats, Integers
from engine.errors import InputError
from engine.fit.corrections import TEST_CORRECTIONS
from engine.language import tr
from engine.monitor import Monitor
from engine.project.sections.antenatal import AntenatalSettings, Measure, Names

POOLED_YEARS = 6
_UNPRICED = AreaPrices(0, 0, 0, 0, 0)


class Interval(NamedTuple):
    """An estimate and its 95% interval."""

    value: float
    low: float
    high: float


class Order(NamedTuple):
    year: int
    tests: float
    vials: float
    cost: float


@dataclass(frozen=True)
class Spending:
    """`by_step` is for treatment, testing and attendance. The `equal` split is by births."""

    spend: float
    averted: float
    by_step: tuple[float, ...]
    equal_spend: float
    equal_averted: float
    needed: float


@dataclass(frozen=True)
class Area:
    """None, or nothing, stands for a figure that cannot be had.

    `rate` is cases for 100,000 live births. `gaps` are the cases with no visit, with no test, with
    no treatment, and despite treatment. `borrowed` has the figures that are not all its own.
    """

    name: str
    path: Names
    rank: Interval | None
    tested: float
    positive: float
    pregnancies: float | None
    births: float | None
    attendance: float | None
    testing: float | None
    treatment: float | None
    prevalence: Interval
    congenital_cases: Interval | None
    adverse_outcomes: Interval | None
    stillbirths: Interval | None
    neonatal_deaths: Interval | None
    rate: Interval | None
    gaps: tuple[float, ...]
    tier: burden.Tier | None
    orders: tuple[Order, ...]
    spending: Spending | None
    borrowed: Mapping[str, Basis]


@dataclass(frozen=True, eq=False)
class Estimate:
    """`by_depth` has the whole at 0, and then each level's areas, worst first by `measure`.

    `depth` is the level that the user chose. `bases` and `positivity` (pooled, and not corrected
    for the test) are those of the table's own areas.
    """

    year: int
    measure: Measure
    depth: int
    by_depth: Sequence[Sequence[Area]]
    bases: Mapping[str, Integers]
    converged: bool
    grid: Grid
    coverage: Coverage
    positivity: Floats

    @property
    def areas(self) -> Sequence[Area]:
        return self.by_depth[self.depth]

    @property
    def total(self) -> Area:
        return self.by_depth[0][0]


_last_pooled: list[tuple[object, Pooled]] = []


def estimate(
    settings: AntenatalSettings,
    seed: int,
    monitor: Monitor,
    prices: AreaPrices = _UNPRICED,
    residual: float = burden.HARM_TREATED,
) -> Estimate:
    """Prevalence rests on the chosen year and those before it, never on later ones.

    `residual` is the chance of an adverse outcome despite treatment.
    """
    grid = grid_of(settings)
    at = grid.position_of(settings.year)
    depth = len(grid.table.levels) if settings.level is None else settings.level + 1
    if depth > len(grid.table.levels):
        raise InputError(tr("The table has no such level of areas. Choose another."))
    tested, positive = grid.tests
    used = np.flatnonzero(tested[:, : at + 1].any(axis=0))[-POOLED_YEARS:]
    # Most edits are to prices and targets, which leave the slowest step as it was.
    inputs = (settings.table, settings.births, settings.pairs, at)
    pooled = next((found for known, found in list(_last_pooled) if known == inputs), None) or pool(
        tested[:, used],
        positive[:, used],
        grid.years[used].astype(float),
        grid.levels,
        monitor.part(0, 0.6),
    )
    _last_pooled[:] = [(inputs, pooled)]
    coverage = coverage_in(grid, at, settings)
    own = [tested[:, at] > 0, tested[:, used].any(axis=1)]
    bases: dict[str, Integers] = {
        "prevalence": np.select(own, [Basis.OWN, Basis.OTHER_YEARS], Basis.OTHER_AREAS),
        "pregnancies": coverage.pregnancies.basis,
        **{step: filled.basis for step, filled in coverage.steps.items()},
    }
    summing = _Summing(
        grid, at, coverage, pooled, settings, prices, residual, seed, monitor.part(0.6, 1)
    )
    by_depth = [summing.areas(k, bases) for k in range(len(grid.levels))]
    year = int(grid.years[at])
    return Estimate(
        year,
        summing.measure,
        depth,
        by_depth,
        bases,
        pooled.converged,
        grid,
        coverage,
        pooled.share,
    )


class _Summing:
    """Adds the table's own areas up to each level, draw by draw."""

    def __init__(
        self,
        grid: Grid,
        at: int,
        coverage: Coverage,
        pooled: Pooled,
        settings: AntenatalSettings,
        prices: AreaPrices,
        residual: float,
        seed: int,
        monitor: Monitor,
    ) -> None:
        self.residual = residual
        self.grid, self.year, self.coverage = grid, int(grid.years[at]), coverage
        self.monitor, random = monitor, np.random.default_rng(seed)
        self.tests = [counts[:, at] for counts in grid.tests]
        factor = TEST_CORRECTIONS[settings.test_type or "both"]
        prevalence, draws = factor * pooled.share, pooled.draws(DRAWS, random)
        if factor < 1:
            draws *= np.minimum(factor * factors(TEST_SD, DRAWS, random), 1)
        pregnancies = coverage.pregnancies.value
        self.infected = pregnancies * prevalence
        self.visits = grid.figures["visits"][:, at]
        self.reached = coverage.weights(self.visits, self.tests[0], prevalence)
        self.weights = self.reached[0]
        cover = coverage.shares.prod(axis=0)
        known = bool(np.isfinite(self.infected * cover).any())
        measures: tuple[Measure, ...] = get_args(Measure) if known else ("prevalence",)
        self.measure = settings.measure if settings.measure in measures else measures[0]
        self.intervals: list[dict[str, Floats]] = [{} for _ in grid.levels]
        self._summarise(
            "prevalence",
            prevalence * self.weights,
            draws * self.weights[:, None].astype("f4"),
            self.weights,
        )
        for outcome, drawn in outcome_draws(coverage, draws, residual, random) if known else ():
            value = burden.expected(outcome, self.infected, cover, residual)
            self._summarise(outcome, value, drawn)
            if outcome == "congenital_cases":
                self._summarise("rate", value, drawn, coverage.births / 1e5 + 0 * value)
        self.orders: Orders = orders_for(coverage, pooled.share, settings, prices)
        self.split: Split | None = None
        if settings.budget and known:
            self.split = split_budget(
                settings.budget,
                coverage,
                pooled.share,
                prevalence * (burden.HARM - residual),
                settings,
                prices,
            )

    def _summarise(self, name: str, value: Floats, draws: Draws, per: Floats | None = None) -> None:
        self.monitor.report(len(self.intervals[0]) / 8)
        for level, intervals in zip(self.grid.levels, self.intervals, strict=True):
            centre, drawn = level.add_up(value), level.add_up(draws)
            if per is not None:
                centre, drawn = (
                    centre / (own := level.add_up(per)),
                    drawn / own[:, None].astype("f4"),
                )
            intervals[name] = _bounded(centre, drawn)
            if name == self.measure:
                ranks = _bounded(_ranks(centre), _ranks(np.ascontiguousarray(drawn.T)).T)
                intervals["rank"] = ranks + 0 * centre[:, None]

    def areas(self, depth: int, bases: Mapping[str, Integers]) -> list[Area]:
        level, coverage = self.grid.levels[depth], self.coverage
        add, count = level.add_up, len(level.areas)
        columns: dict[str, Any] = {"name": level.titles if depth else [tr("All areas")]}
        if len(self.grid.table.areas) == 1:
            columns["name"] = self.grid.levels[-1].titles
        columns |= {"path": level.areas, "tested": add(self.tests[0]).tolist()}
        columns |= {"positive": add(self.tests[1]).tolist(), "births": _known(add(coverage.births))}
        columns["pregnancies"] = _known(add(coverage.pregnancies.value))
        for name in ("rank", "prevalence", "rate", *burden.RISKS):
            rows = _rows(self.intervals[depth].get(name, np.full((count, 1), np.nan)))
            columns[name] = [Interval(*row) if row else None for row in rows]
        reached = zip(STEPS, self.reached, strict=True)
        shares = [level.mean(coverage.steps[step].value, among) for step, among in reached]
        columns |= {step: _known(share) for step, share in zip(STEPS, shares, strict=True)}
        columns["tier"] = [
            burden.tier_of(rate.value, least) if rate and least is not None else None
            for rate, least in zip(columns["rate"], _known(np.min(shares, axis=0)), strict=True)
        ]
        gaps = np.array(burden.cases_by_gap(self.infected, coverage.shares, self.residual)).T
        columns["gaps"] = _rows(add(gaps + 0 * gaps.sum(axis=1, keepdims=True)))
        orders = self.orders
        columns["orders"] = [
            tuple(Order(self.year + k, *each) for k, each in enumerate(zip(*own, strict=True), 1))
            for own in zip(
                *(_rows(add(x)) for x in (orders.tests, orders.vials, orders.cost)), strict=True
            )
        ]
        columns["spending"] = self._spending(level)
        worst = {name: np.zeros(count, int) for name in bases}
        for name, basis in bases.items():
            np.maximum.at(worst[name], level.holder, np.where(basis == Basis.NONE, 0, basis))
        columns["borrowed"] = [
            {name: Basis(basis) for name, basis in zip(worst, own, strict=True) if basis}
            for own in np.array(list(worst.values())).T.tolist()
        ]
        areas = [
            Area(**dict(zip(columns, own, strict=True)))
            for own in zip(*columns.values(), strict=True)
        ]
        return sorted(areas, key=lambda area: area.rank.value if area.rank else math.inf)

    def _spending(self, level: Level) -> list[Spending | None]:
        if (split := self.split) is None:
            return [None] * len(level.areas)
        parts = [split.spend, split.averted, split.equal_spend, split.equal_averted, split.needed]
        rows = _rows(level.add_up(np.column_stack(parts)))
        return [Spending(sum(x[:3]), x[3], x[:3], *x[4:]) if x else None for x in rows]


def _bounded(centre: Floats, draws: Any) -> Floats:
    """Columns of the value and its 95% interval, which always holds it."""
    ordered, tail = np.sort(draws, axis=1), int(0.025 * (DRAWS + 1)) - 1
    low, high = np.minimum(ordered[:, tail], centre), np.maximum(ordered[:, -1 - tail], centre)
    return np.column_stack([centre, low, high])


def _ranks(values: Any) -> Any:
    """Along the last axis, from 1 for the largest."""
    ranks = np.empty(values.shape, np.float32)
    np.put_along_axis(ranks, np.argsort(-values), np.arange(1, values.shape[-1] + 1), -1)
    return ranks


def _known(values: Floats) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _rows(values: Floats) -> list[tuple[float, ...]]:
    return [() if math.isnan(row[0]) else tuple(row) for row in values.tolist()]
