"""Running scenarios on from the same present, so that their differences are theirs alone.

Arrays have a row for each sample. Row 0 has the figures to show, and the rest are draws. It is the
median of those where they are a fit's, and otherwise the run at the project's own values. A fit's
costs are means instead, since money must add up and a budget is kept on average.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from engine.arrays import Booleans, Floats
from engine.errors import RunError
from engine.fit.choices import is_cost
from engine.fit.wandering import interpolated
from engine.language import tr
from engine.medians import smooth_median
from engine.model.definition import Model
from engine.model.setup import Setup
from engine.monitor import Monitor
from engine.planning.courses import Course
from engine.planning.horizon import DISCOUNT_RATE, Horizon
from engine.planning.lever_doubts import LeverDoubt
from engine.project.sections.plan import CURRENT_PRACTICE, Scenario
from engine.solve.outcome import TINY
from engine.solve.simulation import Ensemble, simulate_many
from engine.solve.system import running_total

INFECTIONS, STILLBIRTH_DALYS = "incidence", "dalys_stillbirths"
# A plan reports each of these flow outputs that the model has; the last two are discounted.
STANDARD_OUTCOMES = (
    INFECTIONS,
    "reported_cases",
    "congenital_cases",
    "live_births",
    "dalys",
    "cost",
)
DISCOUNTED = ("dalys", "cost")
_MOST_REMEMBERED = 500_000  # samples times periods, over all the results kept
_SUDDEN = 1e-6  # years: a scenario with no ramp


def outcomes_of(model: Model) -> list[str]:
    names = dict.fromkeys([*STANDARD_OUTCOMES, *model.plan.outcomes])
    return [n for n in names if n in model.outputs and model.outputs[n].kind == "flow"]


def usable_base_year(setup: Setup, asked: int) -> int:
    return max(asked, int(np.ceil(setup.start_year or 0)))


def deciding_outcomes(model: Model) -> list[str]:
    """The few that every search runs with, so that the model is compiled for them only once."""
    names = (INFECTIONS, "cost", "dalys", STILLBIRTH_DALYS)
    return [n for n in names if n in model.outputs and model.outputs[n].kind == "flow"]


def with_median(values: Floats, mean: bool = False) -> Floats:
    """With the median, or the mean, of the draws that ran in row 0."""
    draws = values[1:][np.isfinite(values[1:]).reshape(len(values) - 1, -1).all(axis=1)]
    if not len(draws):
        return values
    return np.concatenate(
        [(draws.mean(axis=0) if mean else smooth_median(draws))[None], values[1:]]
    )


@dataclass(frozen=True)
class Centre:
    """What stands in row 0: the draws' `medians`, and for costs their `means`; else its own run."""

    medians: bool = False
    means: bool = False

    def __call__(self, values: Floats, name: str = "") -> Floats:
        if len(values) < 2 or not (self.means if is_cost(name) else self.medians):
            return values
        return with_median(values, is_cost(name))


@dataclass(frozen=True, eq=False)
class Drift:
    """The logarithm of what a fit multiplies an output by, for each sample and calendar time."""

    years: Floats
    logarithms: Floats


@dataclass(frozen=True, eq=False)
class Outcomes:
    """A scenario's results, with a column for each period; NaN in the rows that are not `sound`.

    `flows` are summed over each period and not discounted. `stocks` and `coverage` (the
    parameters of the congenital target) are at its middle.
    """

    flows: Mapping[str, Floats]
    stocks: Mapping[str, Floats]
    coverage: Mapping[str, Floats]
    discounts: Floats
    sound: Booleans
    centred: Centre  # for anything that is worked out, sample by sample, from one of the flows

    def total(self, name: str) -> Floats:
        """Over the whole plan; costs and DALYs are discounted to its first year."""
        if name in DISCOUNTED:
            return self.discounted(name)
        return self.centred(self.flows[name].sum(axis=1), name)

    def discounted(self, name: str) -> Floats:
        return self.centred((self.flows[name] * self.discounts).sum(axis=1), name)

    def congenital_rate(self) -> Floats:
        """Cases per 100,000 live births; 0 where there are no births."""
        births = self.flows["live_births"]
        births = np.where(births > 0, births, np.inf)
        return self.centred(1e5 * self.flows["congenital_cases"] / births)


_OWN_RUN = Centre()


class Future:
    """The model at the start of the plan, for each sample whose history could be computed.

    `base_infections` are those of `base_year`, which the incidence target is measured from; None
    for a run with no calendar. `lost` samples had no history, and `failures` counts by cause
    those of every run so far.
    `drifts` are by output, and `doubts` has the samples of the levers' own uncertainty.
    `memo` keeps results for whoever would otherwise run the same plan again.
    """

    def __init__(
        self,
        setup: Setup,
        horizon: Horizon,
        samples: Mapping[str, Floats],
        base_year: int,
        tolerance: float,
        monitor: Monitor,
        drifts: Mapping[str, Drift] | None = None,
        centre: Centre = _OWN_RUN,
        doubts: Mapping[str, LeverDoubt] | None = None,
    ) -> None:
        model = setup.model
        self.horizon, self._tolerance = horizon, tolerance
        self.memo: dict[object, Any] = {}
        self.failures: Counter[str] = Counter()
        self.base_year = usable_base_year(setup, base_year)
        base = [setup.time_at(self.base_year + k) for k in (0, 1)] if horizon.first_year else []
        times = sorted({horizon.start, *base})
        infections = running_total(INFECTIONS)
        # With nothing to vary there is still one sample: any input, at its own value.
        first = next(iter(model.compartments))
        samples = samples or {first: setup.starting_values[:1]}
        past = self._simulate(setup, samples, times, [*model.compartments, infections], monitor)
        self._require_first(past)
        samples = {name: values[past.succeeded] for name, values in samples.items()}
        totals = past.series[infections][:, [times.index(time) for time in base]]
        self.base_infections = np.diff(totals)[:, 0] if base else None
        self.centre = centre = centre if past.succeeded.sum() > 1 else _OWN_RUN
        if self.base_infections is not None:
            self.base_infections = centre(self.base_infections)
        years = (setup.start_year or 0) + (horizon.start + horizon.middles) / model.units_per_year
        self._reported = {
            name: np.exp(interpolated(drift.years, drift.logarithms[past.succeeded], years))
            for name, drift in (drifts or {}).items()
        }
        self.count, self.lost = int(past.succeeded.sum()), int((~past.succeeded).sum())
        now = times.index(horizon.start)
        self._state = {name: past.series[name][:, now] for name in model.compartments}
        self.courses = {
            name: Course.of(setup, samples, name).since(horizon.start) for name in model.parameters
        }
        self._doubts = {name: each.only(past.succeeded) for name, each in (doubts or {}).items()}
        self._entered = {name: self.courses[name].only(np.zeros(1, int)) for name in self._doubts}
        shifted = {
            n: each.today(self.courses[n]) for n, each in self._doubts.items() if each.odds.any()
        }
        self.courses |= shifted
        varied = {*samples, *setup.schedules, *shifted}
        # Levers for which going to today's level is the same as doing nothing, in every sample.
        self.steady = {
            name: self.present(name)
            for name in model.levers
            if len(self.courses[name].knots) == 1 and (name not in samples or name in self._doubts)
        }
        self._moving = [n for n in model.parameters if n in varied]
        self.setup = setup.with_equilibrium_start(False).with_until(float(horizon.edges[-1]))

    def present(self, name: str) -> float:
        """A parameter at the start of the plan, at the project's own values."""
        return float(self.courses[name].at(0.0)[0])

    def only(self, rows: np.ndarray, more_years: int = 0) -> "Future":
        """Some of the samples, each as it is and with no drift, and perhaps run on for longer."""
        other, horizon = copy(self), self.horizon
        other.centre, other._reported, other.failures, other.memo = _OWN_RUN, {}, Counter(), {}
        other._doubts = {name: each.only(rows) for name, each in self._doubts.items()}
        other.count = len(rows)
        other._state = {name: values[rows] for name, values in self._state.items()}
        other.courses = {name: course.only(rows) for name, course in self.courses.items()}
        if self.base_infections is not None:
            other.base_infections = self.base_infections[rows]
        later = horizon.edges[-1] + horizon.units_per_year * np.arange(1, more_years + 1)
        other.horizon = replace(horizon, edges=np.append(horizon.edges, later))
        other.setup = self.setup.with_until(float(other.horizon.edges[-1]))
        return other

    def as_planned(self, rows: np.ndarray) -> "Future":
        """Some of the samples' epidemics, each with the levers and prices as they were entered."""
        other, model, first = self.only(rows), self.setup.model, np.zeros(1, int)
        entered = [n for n, x in model.parameters.items() if x.placeholder or n in model.levers]
        other.courses |= {name: self.courses[name].only(first) for name in entered}
        other._doubts = {}
        return other

    def at_own_prices(self) -> "Future":
        """With no doubt about prices. Cost is linear in each, and each is its range's mean."""
        other, first = copy(self), np.zeros(1, int)
        prices = [name for name, entry in self.setup.model.parameters.items() if entry.placeholder]
        other.courses = self.courses | {name: self.courses[name].only(first) for name in prices}
        other.memo = {}
        return other

    def spread_out(self, outcome: str, count: int, monitor: Monitor) -> np.ndarray:
        """`count` draws that stand for them all, from the smallest epidemic to the largest."""
        usual = self.run(CURRENT_PRACTICE, monitor)
        every = np.flatnonzero(usual.sound)[1:]
        places = np.unique(((np.arange(count) + 0.5) * len(every) / count).astype(int))
        return every[np.argsort(usual.total(outcome)[every])][places] if len(every) else every

    def run(self, scenario: Scenario, monitor: Monitor, extra: Sequence[str] = ()) -> Outcomes:
        """All that a plan reports, and the flow outputs in `extra`."""
        key = scenario.start, scenario.ramp_years, *sorted(scenario.values.items()), *extra
        if known := self.memo.get(key):
            return cast(Outcomes, known)
        model = self.setup.model
        targets = {name: np.array([value]) for name, value in scenario.values.items()}
        stocks = ["prevalence", "population", *model.plan.prevalences]
        outcomes = self.run_many(scenario, targets, [*outcomes_of(model), *extra], stocks, monitor)
        if not outcomes.sound[0]:
            cause = next(reversed(self.failures))
            raise RunError(tr("Scenario “{name}”: {cause}", name=scenario.name, cause=cause))
        self.remember(key, outcomes)
        return outcomes

    def remember(self, key: object, result: object) -> None:
        if len(self.memo) * self.count * len(self.horizon.edges) > _MOST_REMEMBERED:
            self.memo.clear()
        self.memo[key] = result

    def courses_under(self, timing: Scenario, targets: Mapping[str, Floats]) -> dict[str, Course]:
        """Every parameter's course, with those of `targets` bent to them."""
        start, courses = self.horizon.time_of(timing.start), dict(self.courses)
        end = start + max(timing.ramp_years, _SUDDEN) * self.horizon.units_per_year
        for name, level in targets.items():
            if doubt := self._doubts.get(name):
                level = doubt.reached(level, self._entered[name].at(start), courses[name].at(start))
            courses[name] = courses[name].bent(start, end, level)
        return courses

    def run_many(
        self,
        timing: Scenario,
        targets: Mapping[str, Floats],
        flows: Sequence[str],
        stocks: Sequence[str],
        monitor: Monitor,
    ) -> Outcomes:
        """With the start and ramp of `timing`. With one sample, `targets` may have many rows."""
        horizon, setup, samples = self.horizon, self.setup, dict(self._state)
        # The solver compiles code for each set of values that ramp, so all plans share one set.
        idle = {name: np.array([level]) for name, level in self.steady.items() if targets}
        courses = self.courses_under(timing, targets := idle | dict(targets))
        for name in filter({*self._moving, *targets}.__contains__, setup.model.parameters):
            setup = courses[name].put(setup, samples, name)
        count = max(map(len, samples.values()))
        samples = {name: np.broadcast_to(values, count) for name, values in samples.items()}
        times = np.sort(np.concatenate([horizon.edges, horizon.middles]))
        plan = setup.model.plan
        series = dict.fromkeys([*map(running_total, flows), *stocks, *plan.achieved.values()])
        run = self._simulate(setup, samples, times, list(series), monitor)

        def in_place(rows: Floats, name: str = "", centred: Centre = self.centre) -> Floats:
            every = np.full((count, rows.shape[1]), np.nan)
            every[run.succeeded] = rows
            return centred(every * self._reported.get(name, 1.0), name)

        def by_period(totals: Floats) -> Floats:
            # Once a flow has stopped, its total wanders by the solver's error: that is no fall.
            sums, noise = np.diff(totals[:, ::2]), self._tolerance * np.abs(totals[:, -1:]) + TINY
            return np.where((sums < 0) & (sums >= -noise), 0.0, sums)

        def covered(name: str) -> Floats:
            # As planned in row 0: a plan for exactly 95% must not miss it by the draws' noise.
            if name in plan.achieved:
                return in_place(run.series[plan.achieved[name]][:, 1::2], centred=_OWN_RUN)
            return np.array(
                [np.broadcast_to(courses[name].at(t), count) for t in horizon.middles]
            ).T

        rates = courses[DISCOUNT_RATE].at(0.0) if DISCOUNT_RATE in courses else np.zeros(1)
        return Outcomes(
            flows={
                name: in_place(by_period(run.series[running_total(name)]), name) for name in flows
            },
            stocks={name: in_place(run.series[name][:, 1::2]) for name in stocks},
            coverage={name: covered(name) for name in plan.coverage},
            discounts=horizon.discounts(rates),
            sound=run.succeeded,
            centred=self.centre,
        )

    def _simulate(
        self,
        setup: Setup,
        samples: Mapping[str, Floats],
        times: Sequence[float] | Floats,
        series: Sequence[str],
        monitor: Monitor,
    ) -> Ensemble:
        run = simulate_many(
            setup, samples, times=times, series=series, tolerance=self._tolerance, monitor=monitor
        )
        self.failures.update(run.failures)
        return run

    def _require_first(self, run: Ensemble) -> None:
        if not run.succeeded[0]:
            raise RunError(next(iter(run.failures)))
