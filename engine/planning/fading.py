"""Whether a scenario's cut in infections lasts after the plan's last year."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.monitor import Monitor
from engine.planning.future import INFECTIONS, Future, deciding_outcomes
from engine.project.sections.plan import Scenario

YEARS_AFTER = 10
_MOST_DRAWS = 64
_NOTABLE, _LEFT = 0.02, 2 / 3  # a cut worth speaking of, and the share of it that must last


@dataclass(frozen=True)
class Fading:
    """The share of a year's infections that a scenario prevents if it is kept up: at its `best`
    within the plan, and `later`, in the calendar `year`. Both are medians."""

    best: float
    later: float
    year: int

    @property
    def fades(self) -> bool:
        return self.best >= _NOTABLE and self.later < _LEFT * self.best


def fadings(
    future: Future, scenarios: Sequence[Scenario], draws: np.ndarray, monitor: Monitor
) -> list[Fading | None]:
    """For each of `scenarios`, against the first. `draws` are rows; with none, row 0 is used."""
    if not (future.horizon.first_year and future.setup.model.levers) or len(scenarios) < 2:
        return [None] * len(scenarios)
    longer = future.only(draws[:_MOST_DRAWS] if len(draws) else np.zeros(1, int), YEARS_AFTER)

    def infections(scenario: Scenario) -> Floats:
        targets = {name: np.array([value]) for name, value in scenario.values.items()}
        key = "later", scenario.start, scenario.ramp_years, *sorted(scenario.values.items())
        if (flow := future.memo.get(key)) is None:
            flow = longer.run_many(
                scenario, targets, deciding_outcomes(future.setup.model), [], monitor
            ).flows[INFECTIONS]
            future.remember(key, flow)
        return np.asarray(flow)

    usual, found = infections(scenarios[0]), list[Fading | None]([None])
    for scenario in scenarios[1:]:
        cuts = (usual - infections(scenario)) / np.maximum(usual, 1e-300)
        if not len(cuts := cuts[np.isfinite(cuts).all(axis=1)]):
            found.append(None)
            continue
        cut, year = np.median(cuts, axis=0), int(longer.horizon.labels[-1])
        found.append(Fading(float(cut[:-YEARS_AFTER].max()), float(cut[-1]), year))
    return found
