"""How each scenario stands against the others and against the threshold, as plain data."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.arrays import Floats
from engine.planning.comparison import Comparison
from engine.planning.economics import Threshold, net_benefits
from engine.planning.fading import Fading
from engine.planning.future import INFECTIONS
from engine.planning.scenarios import changes_of, cuts_of
from engine.planning.steps import NEGLIGIBLE
from engine.planning.targets import Verdict, targets_of, verdict
from engine.project.document import Project
from engine.project.sections.plan import PlanSettings

Worth = Literal["no_change", "worse", "worthwhile", "too_dear"]
_NOISE = 1e-5  # a relative difference that the solver's error could make
_SLIGHT, _CLEAR = 0.01, 0.9  # a share of today's total; a share of the draws


@dataclass(frozen=True)
class ScenarioAdvice:
    """`worth` judges it alone, against current practice, on the means and at the threshold.

    `chance_best` is the share of draws in which no listed scenario has a greater net benefit.
    `chance_of_worse_health` is the share in which it loses DALYs, and `chance_of_harm` that in
    which it adds to adults' infections; `worst_rise` is what it adds in the worst draw of 40. All
    are None with no draws. `unclear` names the outcomes whose change is both slight and of doubtful
    sign. `changes` and `cuts` are as `changes_of` and `cuts_of` give them. `tests` and
    `penicillin_doses` are for each period, and empty if the model does not count them.
    """

    name: str
    worth: Worth
    mean_extra_cost: float | None
    mean_averted: float
    chance_best: float | None
    chance_of_worse_health: float | None
    chance_of_harm: float | None
    worst_rise: float | None
    unclear: frozenset[str]
    changes: dict[str, float]
    cuts: tuple[str, ...]
    targets: dict[str, Verdict]
    fading: Fading | None
    tests: tuple[float, ...]
    penicillin_doses: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Appraisal:
    """Scenarios on the same draws, with `advice` on each. The first is current practice."""

    comparison: Comparison
    advice: tuple[ScenarioAdvice, ...]

    @property
    def most_effective(self) -> int:
        """The position of the scenario that gains most; 0 if none gains."""
        gains = [each.mean_averted * (each.worth != "no_change") for each in self.advice]
        return int(np.argmax(gains))


def benefits_of(comparison: Comparison, threshold: Threshold | None) -> Floats:
    """Net benefits against current practice, as (scenario, sample)."""
    gains = comparison.averted(comparison.benefit)
    return (
        net_benefits(comparison.extra_costs, gains, threshold) if comparison.has("cost") else gains
    )


def appraise(
    comparison: Comparison,
    project: Project,
    threshold: Threshold | None,
    rivals: Comparison | None = None,
) -> Appraisal:
    """A plan that is not among the project's scenarios is held against those, as its `rivals`."""
    draws, future, burdens = (
        comparison.draws,
        comparison.future,
        comparison.totals(comparison.benefit),
    )
    gains, benefits = burdens[0] - burdens, benefits_of(comparison, threshold)
    field = np.vstack([benefits, benefits_of(rivals, threshold)]) if rivals else benefits
    winners = np.nan_to_num(field[:, draws], nan=-np.inf).argmax(axis=0)
    infections = comparison.totals(INFECTIONS)[:, draws]
    rises = (infections - infections[0]) / np.maximum(infections[0], 1e-300)

    def share(holds: np.ndarray) -> float | None:
        return float(holds.mean()) if holds.size else None

    def worth(k: int) -> Worth:
        gain = comparison.mean(gains[k])
        if abs(gain) <= NEGLIGIBLE * comparison.mean(burdens[0]):
            return "no_change"
        return (
            "worse"
            if gain < 0
            else "worthwhile"
            if comparison.mean(benefits[k]) >= 0
            else "too_dear"
        )

    def is_unclear(k: int, name: str) -> bool:
        change = comparison.averted(name)[k]
        slight = abs(change[0]) < _SLIGHT * comparison.totals(name)[0, 0]
        return bool(
            k and draws.any() and slight and np.mean(change[draws] * change[0] > 0) < _CLEAR
        )

    def advice(k: int) -> ScenarioAdvice:
        scenario, outcomes = comparison.scenarios[k], comparison.outcomes[k]
        supplies = (
            outcomes.flows.get(name, np.zeros((1, 0)))[0] for name in ("tests", "penicillin_doses")
        )
        tests, doses = (tuple(each.tolist()) for each in supplies)
        settings = project.section(PlanSettings)
        return ScenarioAdvice(
            name=scenario.name,
            worth=worth(k),
            mean_extra_cost=float(comparison.extra_costs[k, 0]) if comparison.has("cost") else None,
            mean_averted=float(comparison.mean(gains[k])),
            chance_best=share(winners == k),
            chance_of_worse_health=share(gains[k, draws] < -_NOISE * burdens[0, draws]),
            chance_of_harm=share(rises[k] > _NOISE),
            worst_rise=max(float(np.quantile(rises[k], 0.975)), 0) if draws.any() else None,
            unclear=frozenset(name for name in outcomes.flows if is_unclear(k, name)),
            changes=changes_of(project, future.horizon, scenario),
            cuts=tuple(cuts_of(project, future.horizon, scenario)),
            targets={
                each: verdict(each, future, outcomes, settings) for each in targets_of(future)
            },
            fading=comparison.fadings[k],
            tests=tests,
            penicillin_doses=doses,
        )

    return Appraisal(comparison, tuple(map(advice, range(len(comparison.scenarios)))))
