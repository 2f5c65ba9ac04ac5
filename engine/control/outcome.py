"""What a given use of the controls leads to, computed on the accurate solver."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.control.equations import BURDEN, Equations
from engine.control.mesh import Mesh
from engine.control.problem import Problem
from engine.model.setup import Setup
from engine.monitor import Monitor
from engine.solve.simulation import Simulation, simulate


@dataclass(frozen=True, eq=False)
class Outcome:
    """`setup` gives `run`. `efforts` has ½∫control² dt for each control, and `cost` their sum by
    weight; `burden` is ∫ Σ weight·compartment dt.
    """

    setup: Setup
    run: Simulation
    efforts: Mapping[str, float]
    cost: float
    burden: float

    @property
    def objective(self) -> float:
        return self.burden + self.cost

    @property
    def cases(self) -> float:
        return float(self.run.series["cumulative_new_cases"][-1])

    def control(self, name: str, times: Floats) -> Floats:
        """A control at each of `times`. At the instant of a jump it has its new value."""
        corners, values = outline(self.setup, name)
        return np.asarray(np.interp(times, corners, values))


def outcome_of(
    problem: Problem, setup: Setup, monitor: Monitor | None = None, times: Floats | None = None
) -> Outcome:
    """`setup`, such as current practice, judged by the problem's weights."""
    equations = Equations.of(setup.model, problem.burdens, monitor)
    if times is None:  # those that suit the problem's own run, so that all outcomes share them
        own = replace(problem.setup, model=equations.model)
        times = simulate(own, series=equations.series, monitor=monitor).time
    run = simulate(
        replace(setup, model=equations.model), series=equations.series, times=times, monitor=monitor
    )
    efforts = {name: effort(setup, name) for name in problem.controls}
    return Outcome(setup, run, efforts, priced(problem, efforts), float(run.series[BURDEN][-1]))


def priced(problem: Problem, efforts: Mapping[str, float]) -> float:
    return sum(problem.controls[name].weight * amount for name, amount in efforts.items())


def scheduled(problem: Problem, mesh: Mesh, values: Floats) -> Setup:
    """The problem's setup with the chosen controls following `values`."""
    setup = problem.background
    for name, column in zip(problem.chosen, values.T, strict=True):
        setup = setup.with_values({name: column[0]}).with_schedule(name, mesh.changes(column))
    return setup


def outline(setup: Setup, name: str) -> tuple[Floats, Floats]:
    """The corners (times, values) of a parameter's course over the period; a jump has two."""
    own = setup.values[name]
    times, values = [0.0], [own]
    for change in setup.schedules.get(name, ()):
        if not change.ramp:
            times.append(change.time)
            values.append(values[-1])
        times.append(change.time)
        values.append(own if change.value is None else change.value)
    kept = int(np.searchsorted(times, setup.until))
    last = np.interp(setup.until, times[: kept + 1], values[: kept + 1])
    return np.append(times[:kept], setup.until), np.append(values[:kept], last)


def effort(setup: Setup, name: str) -> float:
    """½∫parameter² dt over the period, exactly."""
    times, values = outline(setup, name)
    left, right = values[:-1], values[1:]
    return float(np.diff(times) @ (left**2 + left * right + right**2)) / 6
