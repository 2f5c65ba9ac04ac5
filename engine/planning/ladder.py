"""The decision rule: steps in order of their cost for each DALY averted, funded up to the threshold
or the new money, whichever binds first. docs/plan.md describes it.

All figures are means over the draws. Money and DALYs are discounted, unless they are by year.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Literal

import numpy as np

from engine.arrays import Floats
from engine.language import tr
from engine.model.definition import Model
from engine.model.planning import Evidence
from engine.monitor import Monitor
from engine.planning.economics import Threshold, ceilings_of, net_benefits, threshold_of
from engine.planning.future import (
    INFECTIONS,
    STILLBIRTH_DALYS,
    Future,
    deciding_outcomes,
    outcomes_of,
)
from engine.planning.steps import Levels, Search, Step, ratio_of, together
from engine.project.document import Project
from engine.project.sections.plan import Scenario

Tier = Literal["first", "next", "not"]
Cash = Callable[[Scenario], Floats]  # what a plan needs by year beyond today's, as it is budgeted

_CLOSE = 1.25  # two ratios within this factor, or two standard errors, could be in either order
_LEAST_PART, _TRIES = 0.03, 5  # of a rung that the money only partly covers
_MARGIN = 1e-6  # of today's cost, kept below a ceiling so that another run of the plan is too


@dataclass(frozen=True)
class Rung:
    """It takes `levers` to these levels, from those `before`. Figures are against the rung before.

    Its `tier` is "first" if it is funded, "next" if it is worth its cost but the money has run out,
    and "not" otherwise. `chance` is the share of draws in which it is worth its cost. It is `close`
    if other draws could move it past another or past the threshold, and `borderline` in the second
    case. With no DALYs in the model, `dalys_averted` counts infections.
    """

    name: str
    levers: Mapping[str, float]
    before: Mapping[str, float]
    evidence: Evidence
    tier: Tier
    extra_cost: float
    dalys_averted: float
    extra_by_year: tuple[float, ...]
    chance: float | None
    close: bool
    borderline: bool
    needs_stillbirths: bool  # it is worth its cost only if they are counted

    @property
    def funded(self) -> bool:
        return self.tier == "first"

    @property
    def icer(self) -> float:
        return self.extra_cost / self.dalys_averted


@dataclass(frozen=True, eq=False)
class Ladder:
    """`recommended` has the funded rungs. `ceilings` is the new money in each year, and infinite
    where there is no limit. `idle` names the steps that gain nothing worth counting.
    `net_benefits` is that of stopping after each rung, as (rung, sample).
    """

    rungs: tuple[Rung, ...]
    recommended: Scenario
    threshold: Threshold | None
    ceilings: Floats
    idle: tuple[str, ...]
    counts_stillbirths: bool
    net_benefits: Floats

    @property
    def funded(self) -> tuple[Rung, ...]:
        return tuple(rung for rung in self.rungs if rung.funded)

    @property
    def extra_by_year(self) -> Floats:
        """What the recommended plan costs beyond current practice, not discounted."""
        return sum((np.array(x.extra_by_year) for x in self.funded), np.zeros(len(self.ceilings)))

    @property
    def limited_by(self) -> Literal["money", "threshold"] | None:
        tiers = {rung.tier for rung in self.rungs}
        return "money" if "next" in tiers else "threshold" if "not" in tiers else None


def has_ladder(model: Model) -> bool:
    return bool(model.levers) and "cost" in outcomes_of(model)


@dataclass(frozen=True, eq=False)
class _Run:
    """A plan in every sample. `yearly` is its cost by period."""

    levels: Levels
    cost: Floats
    burden: Floats
    stillbirths: Floats
    yearly: Floats


class _Climb:
    """Plans on all the draws."""

    def __init__(
        self, project: Project, future: Future, monitor: Monitor, cash: Cash | None
    ) -> None:
        self._cash = cash
        model, self.future, self._monitor = project.setup.model, future, monitor
        self._benefit = "dalys" if "dalys" in outcomes_of(model) else INFECTIONS
        self._flows = deciding_outcomes(model)
        self.search = Search(project, future, self._benefit, monitor.part(0, 0.5))
        self._rows = np.arange(future.count) >= min(future.count - 1, 1)
        self._runs: dict[object, _Run] = {}  # the future may forget them
        self.today = self.run({})

    def run(self, levels: Levels) -> _Run:
        timing = self.search.timing
        key = "ladder", timing.ramp_years, *sorted(levels.items())
        if (found := self._runs.get(key) or self.future.memo.get(key)) is None:
            targets = {name: np.array([level]) for name, level in levels.items()}
            run = self.future.run_many(timing, targets, self._flows, [], self._monitor.silent())
            lost = (
                run.discounted(STILLBIRTH_DALYS)
                if STILLBIRTH_DALYS in self._flows
                else np.zeros(self.future.count)
            )
            found = _Run(
                levels, run.total("cost"), run.total(self._benefit), lost, run.flows["cost"]
            )
            self.future.remember(key, found)
        self._runs[key] = found
        return found

    def runs(self, steps: Sequence[Step]) -> list[_Run]:
        found = []
        for done, levels in enumerate(
            accumulate(steps, self.search.with_step, initial=dict[str, float]())
        ):
            self._monitor.report(0.5 + 0.5 * done / (len(steps) + 1), tr("Ranking the steps"))
            found.append(self.run(levels))
        return found

    def drawn(self, values: Floats) -> Floats:
        """The draws that ran."""
        rows = values[self._rows]
        return np.asarray(rows[np.isfinite(rows).reshape(len(rows), -1).all(axis=1)])

    def mean(self, values: Floats) -> Floats:
        rows = self.drawn(values)
        return np.asarray(rows.mean(axis=0) if len(rows) else np.full(values.shape[1:], np.nan))

    def change(self, before: _Run, after: _Run) -> tuple[float, float]:
        return float(self.mean(after.cost - before.cost)), float(
            self.mean(before.burden - after.burden)
        )

    def ratios(self, steps: Sequence[Step]) -> list[float]:
        return [ratio_of(*self.change(*pair)) for pair in pairwise(self.runs(steps))]

    def settled(self, steps: list[Step]) -> list[Step]:
        """In order on all the draws, and merged wherever a step and the next do better together.

        Two neighbours that are out of order change places. If they still are, they are merged, as
        in the pool-adjacent-violators algorithm, so that in the end the ratios never fall.
        """
        ranks = dict(zip(steps, self.ratios(steps), strict=True))
        for k, step in enumerate(steps):  # none may pass an earlier rise of the same lever
            ranks[step] = max(
                ranks[x] for x in steps[: k + 1] if x.levels.keys() & step.levels.keys()
            )
        steps = sorted(steps, key=ranks.__getitem__)
        swapped = set[tuple[Step, Step]]()
        while True:
            ratios = self.ratios(steps)
            joined = [
                k
                for k in range(len(steps) - 1)
                if ratios[k] > ratios[k + 1]
                or (steps[k + 1].after is steps[k] and ratios[k + 1] <= _CLOSE * ratios[k])
            ]
            if not joined:
                return [x for x, ratio in zip(steps, ratios, strict=True) if math.isfinite(ratio)]
            one, other = steps[(k := joined[0]) : k + 2]
            if one.levels.keys() & other.levels.keys() or (one, other) in swapped:
                steps[k : k + 2] = [together([one, other])]
            else:
                steps[k : k + 2] = other, one
                swapped.add((other, one))

    def spent(self, run: _Run) -> Floats:
        """Beyond today's, by year: the mean of the draws, or the budget's cash if that is more."""
        extra = self.mean(run.yearly - self.today.yearly)
        if self._cash is None:
            return extra
        plan = self.search.timing.model_copy(update={"values": dict(run.levels)})
        return np.asarray(np.maximum(extra, self._cash(plan)))

    def excess(self, run: _Run, ceilings: Floats) -> float:
        """Over the ceiling, in the year in which that is most."""
        margin = _MARGIN * self.mean(self.today.yearly) * (ceilings > 0)
        return float((self.spent(run) + margin - ceilings).max())

    def affordable_part(self, before: _Run, whole: _Run, ceilings: Floats) -> Levels | None:
        """As far from one plan towards the other as the money goes, by regula falsi on each
        year."""
        start = {n: before.levels.get(n, self.future.present(n)) for n in whole.levels}
        changed = {n: level for n, level in whole.levels.items() if level != start[n]}
        (low, under), (high, over), best = (0.0, before), (1.0, whole), None
        for _ in range(_TRIES):
            spent = self.spent(under)
            rise = np.maximum(self.spent(over) - spent, 1e-300)
            further = 0.998 * (high - low) * min(float(((ceilings - spent) / rise).min()), 1)
            if low + further < _LEAST_PART or further < 0.005 * low:
                break
            part = {
                n: float(f"{start[n] + (low + further) * (x - start[n]):.4g}")
                for n, x in changed.items()
            }
            run = self.run({**before.levels, **part})
            if self.excess(run, ceilings) <= 0:
                low, under, best = low + further, run, part
            else:
                high, over = low + 0.98 * further, run
        return best


def ladder_of(
    project: Project, future: Future, monitor: Monitor, cash: Cash | None = None
) -> Ladder:
    """With `cash`, the plan keeps its ceilings in that too."""
    climb, threshold = _Climb(project, future, monitor, cash), threshold_of(project)
    ceilings, most = (
        ceilings_of(project, future.horizon),
        threshold.value if threshold else math.inf,
    )
    steps, idle = climb.search.order()
    steps = climb.settled(steps)
    runs, worthwhile = climb.runs(steps), sum(ratio <= most for ratio in climb.ratios(steps))
    funded = next(
        (k for k in range(worthwhile) if climb.excess(runs[k + 1], ceilings) > 0), worthwhile
    )
    if funded < worthwhile and (
        part := climb.affordable_part(runs[funded], runs[funded + 1], ceilings)
    ):
        whole = steps[funded]
        first = replace(whole, levels=part)
        rest = replace(whole, name=tr("{action}, the rest", action=whole.name))
        split = [*steps[:funded], first, rest, *steps[funded + 1 :]]
        part_ratio, rest_ratio = climb.ratios(split)[funded : funded + 2]
        if part_ratio <= most and math.isfinite(part_ratio + rest_ratio):
            steps, funded, runs = split, funded + 1, climb.runs(split)
    benefits = np.array(
        [net_benefits(x.cost - runs[0].cost, runs[0].burden - x.burden, threshold) for x in runs]
    )
    return Ladder(
        rungs=tuple(_rungs(climb, steps, runs, funded, threshold)),
        recommended=Scenario(
            name=tr("Recommended plan"),
            ramp_years=climb.search.timing.ramp_years,
            values=dict(runs[funded].levels),
            relative=True,
        ),
        threshold=threshold,
        ceilings=ceilings,
        idle=tuple(idle),
        counts_stillbirths=bool(climb.mean(climb.today.stillbirths) > 0),
        net_benefits=benefits[1:],
    )


def _rungs(
    climb: _Climb,
    steps: Sequence[Step],
    runs: Sequence[_Run],
    funded: int,
    threshold: Threshold | None,
) -> list[Rung]:
    most, rungs, spans = threshold.value if threshold else math.inf, [], []
    for k, (step, (before, after)) in enumerate(zip(steps, pairwise(runs), strict=True)):
        costs, gains = climb.drawn(
            np.column_stack([after.cost - before.cost, before.burden - after.burden])
        ).T
        cost, gain = climb.change(before, after)
        # The standard error of a ratio of means, by the delta method.
        error = float(np.std(costs - cost / gain * gains) / gain / math.sqrt(len(gains)))
        reach = max(2 * error, abs(cost / gain) * (math.sqrt(_CLOSE) - 1))
        spans.append((cost / gain - reach, cost / gain + reach))
        borderline = abs(cost / gain - most) <= 2 * reach
        living = gain - float(climb.mean(before.stillbirths - after.stillbirths))
        worth = ratio_of(cost, gain) <= most
        rungs.append(
            Rung(
                name=step.name,
                levers={n: after.levels[n] for n in step.levels},
                before={n: before.levels.get(n, climb.future.present(n)) for n in step.levels},
                evidence=step.evidence,
                tier="first" if k < funded else "next" if worth else "not",
                extra_cost=cost,
                dalys_averted=gain,
                extra_by_year=tuple(climb.mean(after.yearly - before.yearly).tolist()),
                chance=float(np.mean(net_benefits(costs, gains, threshold) > 0))
                if len(gains) > 1
                else None,
                close=borderline or bool(climb.search.contested & step.levels.keys()),
                borderline=borderline,
                needs_stillbirths=worth and ratio_of(cost, living) > most,
            )
        )
    for k, ((_, high), (low, _)) in enumerate(pairwise(spans)):
        if high >= low and high > 0:
            rungs[k : k + 2] = (replace(rung, close=True) for rung in rungs[k : k + 2])
    return rungs
