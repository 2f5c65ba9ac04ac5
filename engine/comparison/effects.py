"""What the common measures do to one model, from its endemic state."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.comparison import common_form as common
from engine.comparison.endemic import TRANSMISSION, Endemic, endemic_states, series_of
from engine.model.entries import Measure
from engine.model.setup import Setup
from engine.monitor import Monitor
from engine.project.sections.compare import CompareSettings, Scaled
from engine.solve.simulation import simulate_many
from engine.threshold.reproduction import reproduction_numbers

PREVALENCES = (0.0025, 0.005, 0.01, 0.02, 0.04, 0.08, 0.16)
STRENGTHS: Mapping[Measure, Floats] = {
    "transmission": 1 - np.array([0, 0.003, 0.01, 0.025, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1]),
    "early_treatment": 1 + np.array([0, 0.01, 0.03, 0.1, 0.2, 0.35, 0.6, 1, 1.5, 2, 3, 4]),
    "late_treatment": 1 + np.array([0, 0.03, 0.1, 0.25, 0.5, 1, 2, 3, 4]),
}
_POINTS, _MOST_REMEMBERED = 120, 16


@dataclass(frozen=True)
class Start:
    """The endemic state. `scale` multiplies the model's transmission. `incidence` is all
    infections per person and year, of which shares are `repeated` (in people who are not
    susceptible) and `imported`. `years_infected` is prevalence over incidence."""

    scale: float
    r0: float
    incidence: float
    years_infected: float
    susceptible: float
    repeated: float
    imported: float


@dataclass(frozen=True, eq=False)
class Effect:
    """Relative changes (−0.3 is 30% fewer) in all `infections` over the period, and in the last
    year's `incidence` and mean `prevalence`. `r0` is under the measure.

    `course` is the prevalence at each of the comparison's times, and `by_prevalence` the change in
    infections from each of `PREVALENCES`. `equal_cut` is the share of transmission whose removal
    prevents as many infections; it is NaN if none does.
    """

    scaled: Scaled
    infections: float
    incidence: float
    prevalence: float
    r0: float
    course: Floats
    by_prevalence: Floats
    equal_cut: float


@dataclass(frozen=True, eq=False)
class ModelAnswer:
    """With no `start`, the model settles only at prevalences within `reach`, or jumps past the one
    asked for. `effects` follow the measures, with None for one that the model lacks. `by_strength`
    has the change in infections at each of `STRENGTHS`."""

    setup: Setup
    start: Start | None
    reach: tuple[float, float]
    effects: Sequence[Effect | None]
    by_strength: Mapping[Measure, Floats]


def times_of(years: float) -> Floats:
    """In years, closer together at first, and with the start of the last year."""
    return np.union1d(years * np.linspace(0, 1, _POINTS + 1) ** 1.5, [years - 1])


def answer_of(
    setup: Setup, prevalence: float, settings: CompareSettings, monitor: Monitor
) -> ModelAnswer:
    form = common.in_common_form(setup, common_durations=settings.durations == "common")
    here = _remembered(form, (prevalence,), monitor)
    if np.isnan(here.scale[0]):
        return ModelAnswer(setup, None, here.reach, [None] * len(settings.measures), {})
    run = functools.partial(_runs, form, settings.years, monitor)
    offered = [measure for measure in common.MEASURES if common.flows_of(setup.model, measure)]
    by_strength = {m: run(here, m, STRENGTHS[m])[0][0] for m in offered}
    elsewhere = _remembered(form, PREVALENCES, monitor)
    effects: list[Effect | None] = []
    for scaled in settings.measures:
        if scaled.measure not in offered:
            effects.append(None)
            continue
        factor = np.array([scaled.factor])
        changes, courses = run(here, scaled.measure, factor)
        infections, incidence, infected = changes[:, 0].tolist()
        cut = 1 - scaled.factor
        if scaled.measure != "transmission":
            cut = _equal_cut(
                infections,
                by_strength["transmission"],
                lambda f: run(here, "transmission", f)[0][0],
            )
        r0 = float(reproduction_numbers(form, _factors(here.scale, scaled.measure, factor))[0])
        spread = run(elsewhere, scaled.measure, factor)[0][0]
        effects.append(Effect(scaled, infections, incidence, infected, r0, courses[0], spread, cut))
    return ModelAnswer(setup, _start(form, here), here.reach, effects, by_strength)


def _remembered(form: Setup, prevalences: tuple[float, ...], monitor: Monitor) -> Endemic:
    """A measure's slider leaves the endemic states as they were."""
    known: dict[object, Endemic] = form.model.derived("endemic states", dict)
    key = prevalences, tuple(form.values.items())
    if (found := known.get(key)) is None:
        found = endemic_states(form, prevalences, monitor)
        if len(known) >= _MOST_REMEMBERED:
            known.clear()
        known[key] = found
    return found


def _start(form: Setup, endemic: Endemic) -> Start:
    at = {name: float(values[0]) for name, values in endemic.series.items()}
    infections = at[common.INFECTIONS] or np.nan
    yearly = infections * form.model.units_per_year
    return Start(
        scale=float(endemic.scale[0]),
        r0=float(reproduction_numbers(form, {TRANSMISSION: endemic.scale})[0]),
        incidence=yearly / at["population"],
        years_infected=at["prevalence"] / yearly,
        susceptible=sum(at[name] for name in form.model.with_role("susceptible"))
        / at["population"],
        repeated=at[common.REINFECTIONS] / infections,
        imported=at[common.IMPORTED] / infections,
    )


def _factors(scales: Floats, measure: Measure, factors: Floats) -> dict[str, Floats]:
    scales, factors = np.broadcast_arrays(scales, factors)
    if measure == "transmission":
        return {TRANSMISSION: scales * factors}
    return {TRANSMISSION: scales, common.factor_name(measure): factors}


def _runs(
    form: Setup, years: float, monitor: Monitor, start: Endemic, measure: Measure, factors: Floats
) -> tuple[Floats, Floats]:
    """A run for each factor, or for each endemic state: the three changes of an `Effect` by row,
    and each run's prevalence over time. They are NaN where there is no start, or the run failed."""
    samples = _factors(start.scale, measure, factors)
    count, times = len(samples[TRANSMISSION]), times_of(years)
    at = {name: np.broadcast_to(values, count) for name, values in start.series.items()}
    samples |= {name: at[name] for name in form.model.compartments}
    changes, courses = np.full((3, count), np.nan), np.full((count, len(times)), np.nan)
    rows, per_year = np.flatnonzero(np.isfinite(samples[TRANSMISSION])), form.model.units_per_year
    if not len(rows):
        return changes, courses
    runs = simulate_many(
        form,
        {name: values[rows] for name, values in samples.items()},
        times=per_year * times,
        series=series_of(form),
        monitor=monitor.silent(),
    )
    rows, last_year = rows[runs.succeeded], int(np.searchsorted(times, years - 1))
    so_far, infected = runs.series[common.INFECTIONS_SO_FAR], runs.series[common.INFECTED_YEARS]
    yearly = per_year * at[common.INFECTIONS][rows]
    share = at["prevalence"][rows] / at["population"][rows]
    changes[:, rows] = [
        so_far[:, -1] / (years * yearly) - 1,
        (so_far[:, -1] - so_far[:, last_year]) / yearly - 1,
        (infected[:, -1] - infected[:, last_year]) / (per_year * share) - 1,
    ]
    courses[rows] = runs.series["prevalence"] / runs.series["population"]
    return np.where(np.abs(changes) < 1e-6, 0.0, np.maximum(changes, -1.0)), courses


def _equal_cut(change: float, along: Floats, run: Callable[[Floats], Floats]) -> float:
    """By narrowing its bracket among the `STRENGTHS`, and then interpolating."""
    factors = STRENGTHS["transmission"]
    if not along[-1] <= change <= 0 or np.isnan(along).any():
        return np.nan
    for _ in range(2):
        past = max(int((along <= change).argmax()), 1)
        factors = np.linspace(factors[past - 1], factors[past], 8)
        along = run(factors)
    return 1 - float(np.interp(-change, -along, factors))
