"""The incidence and congenital targets: whether, when and how surely a scenario meets them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.arrays import Floats
from engine.planning.future import INFECTIONS, Future, Outcomes, outcomes_of
from engine.project.sections.plan import PlanSettings

Elimination = Literal["met", "near"]
# A lever set to exactly the coverage needed has met it, whatever the rounding on the way.
_MET = 1 + 1e-9
_NEAR = 1.5  # times the limit on the congenital rate


@dataclass(frozen=True)
class Verdict:
    """`level` is what is measured, in the target year: the fall in infections as a share, or the
    congenital rate. `first_year` starts the years that meet the target up to the end of the plan.
    `chance` is the share of draws that meet it in the target year. Each is None if there is none.
    `base_year` is what a fall is counted from, which is later than asked if the model starts later.
    """

    met: bool | None
    level: float | None
    first_year: int | None
    chance: float | None
    base_year: int | None = None


def targets_of(future: Future) -> list[str]:
    """Those that this model and calendar can say anything about."""
    if future.horizon.first_year is None:
        return []
    babies = {"congenital_cases", "live_births"} <= set(outcomes_of(future.setup.model))
    return ["incidence", "congenital"] if babies else ["incidence"]


def level(target: str, future: Future, outcomes: Outcomes) -> Floats:
    """What the target measures, by sample and year."""
    if target == "congenital":
        return outcomes.congenital_rate()
    assert future.base_infections is not None
    base = np.maximum(future.base_infections[:, None], 1e-300)
    return outcomes.centred(1 - outcomes.flows[INFECTIONS] / base)


def gaps(target: str, future: Future, outcomes: Outcomes, settings: PlanSettings) -> Floats:
    """The target's conditions, as (condition, sample, year); each is at most 1 where it holds."""
    measured = level(target, future, outcomes)
    if target == "incidence":
        return ((1 - measured) / (1 - settings.incidence_cut))[None]
    short = [1 + settings.coverage_needed - values for values in outcomes.coverage.values()]
    return np.array([measured / settings.congenital_limit, *short])


def verdict(target: str, future: Future, outcomes: Outcomes, settings: PlanSettings) -> Verdict:
    met = gaps(target, future, outcomes, settings).max(axis=0) <= _MET
    lasting = np.flatnonzero(np.logical_and.accumulate(met[0, ::-1])[::-1])
    first_year = int(future.horizon.labels[lasting[0]]) if len(lasting) else None
    year = future.horizon.position(settings.target_year)
    base_year = future.base_year if target == "incidence" else None
    if year is None:
        return Verdict(None, None, first_year, None, base_year)
    draws = met[1:, year][outcomes.sound[1:]]
    return Verdict(
        met=bool(met[0, year]),
        level=float(level(target, future, outcomes)[0, year]),
        first_year=first_year,
        chance=float(draws.mean()) if len(draws) else None,
        base_year=base_year,
    )


def elimination_today(
    future: Future, usual: Outcomes, settings: PlanSettings
) -> Elimination | None:
    """Whether current practice meets the congenital target as the plan starts, or comes near it."""
    if "congenital" not in targets_of(future):
        return None
    conditions = gaps("congenital", future, usual, settings)[:, 0, 0]
    return "met" if conditions.max() <= _MET else "near" if conditions[0] <= _NEAR else None
