"""How much syphilis there is, from the first year of data to the end of the plan."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.country.facts import PREGNANT
from engine.data.series.observations import Observation
from engine.fit.choices import fitted_series, output_for
from engine.fit.corrections import TEST_CORRECTIONS
from engine.monitor import Monitor
from engine.planning.comparison import Comparison, compare, future_of
from engine.planning.horizon import Horizon
from engine.project.document import Project
from engine.project.sections.fit_result import FitResult, Interval
from engine.project.sections.plan import LONGEST_PLAN, PlanSettings


@dataclass(frozen=True)
class OwnFigure:
    """A share of pregnant women who were positive, as entered and as corrected for its test."""

    observation: Observation
    entered: float
    corrected: float


@dataclass(frozen=True, eq=False)
class Situation:
    """`history` is current practice, by year. `last_year` is that of the data."""

    fit: FitResult
    history: Comparison
    last_year: int
    plan_year: int
    own_figures: tuple[OwnFigure, ...]

    def course(self, output: str) -> Floats:
        """As (sample, year)."""
        outcomes = self.history.outcomes[0]
        return {**outcomes.flows, **outcomes.stocks}[output]

    def level(self, output: str, year: int) -> Interval:
        values = self.course(output)[:, self.history.future.horizon.position(year) or 0]
        ends = self.history.interval(values)
        low, high = map(float, ends) if ends else (None, None)
        return Interval(value=values[0], low=low, high=high)


def situation_of(project: Project, fit: FitResult, monitor: Monitor) -> Situation:
    """From the same draws as the plan's current practice. The project must be using `fit`."""
    plan = Horizon.of(project)
    assert plan.first_year is not None
    middles = np.concatenate([np.add(c.start, c.end)[np.array(c.used)] / 2 for c in fit.series])
    first = min(int(curve.start[curve.used.index(True)]) for curve in fit.series)
    last = int(middles.max())
    end = max(int(plan.labels[-1]), last)
    start = max(min(first, plan.first_year), end - LONGEST_PLAN + 1)
    whole = project.with_changes(PlanSettings, {"first_year": start, "last_year": end})
    draws = max(project.section(PlanSettings).draws, 100)
    history = compare(future_of(whole, draws, monitor.part(0, 0.3)), [], monitor.part(0.3, 1))
    own = tuple(
        OwnFigure(one, one.value, one.value * TEST_CORRECTIONS[one.test_type or "both"])
        for series in fitted_series(project)
        if output_for(project, series) == PREGNANT
        for one in series.observations
        if one.value is not None and one.origin != "blood_donors"
    )
    return Situation(fit, history, last, plan.first_year, own)
