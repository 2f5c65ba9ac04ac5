"""Runs from many starting points, at the parameter values of time 0, and where each ends."""

from dataclasses import dataclass, replace
from types import MappingProxyType

import numpy as np

from engine.arrays import Floats, Integers
from engine.errors import RunError
from engine.model.definition import LONGEST_YEARS
from engine.model.setup import Setup
from engine.monitor import Monitor
from engine.solve.simulation import close_times, simulate_many
from engine.threshold.equilibria import Equilibria
from engine.threshold.flow_network import Network
from engine.threshold.reproduction import NextGeneration, disease_free_state, stays

DIES_OUT, UNSETTLED = -1, -2


@dataclass(frozen=True, eq=False)
class ManyStarts:
    """`infected` has a row for each run that succeeded, and a column for each `time`.

    A run's outcome is its place in `Equilibria.endemic`, `DIES_OUT` or `UNSETTLED`, as judged at
    `judged_at`. `failures` is as in `Ensemble`.
    """

    time: Floats
    infected: Floats
    outcomes: Integers
    judged_at: float
    failures: dict[str, int]


def many_starts(
    setup: Setup,
    found: Equilibria,
    count: int,
    seed: int,
    until: float | None = None,
    monitor: Monitor | None = None,
) -> ManyStarts:
    """Without `until`, the runs are shown for as long as they take to settle."""
    monitor, model = monitor or Monitor(), setup.model
    steady = replace(setup, schedules=MappingProxyType({}), from_equilibrium=False)
    starts = _starting_points(setup, found, count, np.random.default_rng(seed))
    horizon = max(
        min(_settling_time(setup, found), LONGEST_YEARS * model.units_per_year), until or 0
    )
    time = np.append(0, np.geomspace(1e-4 * horizon, horizon, 200))
    names = model.with_role("infected")
    samples = dict(zip(model.compartments, starts, strict=True))
    series = [*names, "incidence"]
    runs = simulate_many(steady, samples, times=time, series=series, monitor=monitor.part(0, 0.5))
    if not runs.succeeded.any():
        raise RunError(next(iter(runs.failures)))
    infected = np.sum([runs.series[name] for name in names], axis=0)
    courses = zip(infected, runs.series["incidence"], strict=True)
    outcomes = np.array([_outcome(found, *course) for course in courses])
    if until is None:
        moving = (np.abs(infected - infected[:, -1:]) > 0.01 * infected.max()).any(axis=0)
        until = min(1.2 * time[moving][-1], horizon) if moving[1:].any() else horizon
    # Closer together at first, where a run from an arbitrary state changes fastest.
    time = until * np.linspace(0, 1, 401) ** 1.5
    samples = {name: values[runs.succeeded] for name, values in samples.items()}
    close, few = close_times(steady, samples, series, monitor=monitor, start=time)
    time = close if few is None else few
    shown = simulate_many(steady, samples, times=time, series=series, monitor=monitor.part(0.5, 1))
    infected = np.sum([shown.series[name] for name in names], axis=0)
    failures = {**runs.failures, **shown.failures}
    return ManyStarts(time, infected, outcomes[shown.succeeded], horizon, failures)


def _starting_points(
    setup: Setup, found: Equilibria, count: int, rng: np.random.Generator
) -> Floats:
    """A column for each run. All keep the conserved totals.

    One lies on either side of each endemic state, so that each stable state draws a run. In the
    rest, from a few people up to 80% of each group are spread over the infected stages at random.
    """
    generations, network = NextGeneration.of(setup.model), Network.of(setup.model)
    free = disease_free_state(setup)
    points = []
    for state in (np.nan_to_num(each.state) for each in found.endemic):
        room = np.min(state[state < free] / (free - state)[state < free], initial=0.6)
        points += [state + shift * (state - free) for shift in (-0.3, room / 2)]
    del points[count // 2 :]
    stages, carrying = np.zeros(network.size), network.among(generations.roles.carrying)
    if carrying.any():  # in proportion to the time spent in each, so that no run starts with a jolt
        transitions = generations.matrices(free[:, None], setup.parameter_values[:, None])[1]
        entering = np.flatnonzero(network.among(generations.roles.entering)[carrying]).tolist()
        longest = 100 * setup.model.units_per_year
        stages[carrying] = stays(transitions, entering)[0].sum(axis=1).clip(0, longest)
    largest = max((e.state[carrying].sum() for e in found.endemic), default=free.sum())
    for share in min(0.8, 3 * largest / free.sum()) * np.linspace(0.1, 1, count - len(points)) ** 2:
        weights = stages * rng.uniform(0.5, 1.5, network.size)
        homes = generations.cure @ weights
        moved = weights * (generations.cure.T @ (share * free / np.where(homes > 0, homes, 1)))
        points.append(free + moved - generations.cure @ moved)
    return np.maximum(np.array(points).T, 0)


def _settling_time(setup: Setup, found: Equilibria) -> float:
    stable = [state for state in found.states if state.stable]
    periods = [state.period for state in found.endemic if state.period and not state.stable]
    if periods and not any(not state.disease_free for state in stable):
        return 15 * max(periods)
    rates = np.abs(np.concatenate([[], *(s.eigenvalues.real for s in stable or found.states)]))
    return float(25 / rates[rates > 0].min()) if rates.any() else setup.until


def _outcome(found: Equilibria, infected: Floats, incidence: Floats) -> int:
    for place, state in enumerate(found.endemic):
        if state.stable and np.abs(infected[-3:] / state.infected - 1).max() < 0.02:
            return place
    # A deep trough between two waves is not the end of the infection.
    can_end = not found.imports and (found.r0 < 1 or not found.endemic)
    below = all(infected[-1] < 0.1 * state.infected for state in found.endemic)
    return DIES_OUT if can_end and below and incidence[-1] <= 1e-3 * incidence.max() else UNSETTLED
