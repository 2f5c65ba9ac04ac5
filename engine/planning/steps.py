"""The order in which to fund a programme's steps: a greedy search on a few of the draws.

Each round takes the step that averts most for its money, given those already taken. The search is
lazy (Minoux's accelerated greedy algorithm): it runs again only the steps that last looked best,
and all of them every few rounds, since one step can make another worth more.
"""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np

from engine.arrays import Floats
from engine.language import tr
from engine.model.planning import Evidence
from engine.monitor import Monitor
from engine.planning.economics import threshold_of
from engine.planning.future import Future, deciding_outcomes
from engine.planning.scenarios import changes_of, highest_reachable, scenarios_of
from engine.project.document import Project
from engine.project.sections.plan import PlanSettings, Scenario

Levels = Mapping[str, float]

NEGLIGIBLE = 5e-4  # of today's burden: a gain that is not worth a rung
_FEW_DRAWS, _RUN_AGAIN, _ROUNDS_BETWEEN_ALL, _SMALL = 40, 3, 6, 24
_DIMINISHING = 2  # a lever is split if its second half costs this much more for each gain
_RIVAL = 1.25  # a step within this factor of the best could have been chosen on other draws
_SYNERGY = 1.1  # and steps are taken together only if that does this much better than any alone


@dataclass(frozen=True, eq=False)
class Step:
    """It takes some parameters to `levels`, and waits for the step `after`, if there is one.

    A `package` is of other steps, and is no longer a choice once any of them is taken.
    """

    name: str
    levels: Levels
    evidence: Evidence
    after: "Step | None" = None
    package: bool = False


def _weakest(grades: Iterable[Evidence]) -> Evidence:
    return max(grades, key=get_args(Evidence).index)


def together(steps: Sequence[Step]) -> Step:
    """As one, with the weakest evidence. A lever's second half adds no name to its first."""
    named = [step.name for step in steps if step.after not in steps]
    weakest = _weakest(step.evidence for step in steps)
    levels = {name: level for step in steps for name, level in step.levels.items()}
    return Step("; ".join(named), levels, weakest, steps[0].after, len(named) > 1)


def ratio_of(cost: float, gain: float) -> float:
    """The incremental cost-effectiveness ratio; 0 for a saving, and infinite for no gain."""
    return max(cost, 0.0) / gain if gain > 0 else math.inf


class Search:
    def __init__(self, project: Project, future: Future, benefit: str, monitor: Monitor) -> None:
        self._project, self._future, self._benefit, self._monitor = (
            project,
            future,
            benefit,
            monitor,
        )
        self.timing = Scenario(name="–", ramp_years=project.section(PlanSettings).ramp_years)
        rows = future.spread_out(benefit, _FEW_DRAWS, monitor.silent())
        self._rows = rows if len(rows) else np.zeros(1, int)
        self._known: dict[object, Floats] = future.memo.setdefault(
            ("search", self.timing.ramp_years), {}
        )
        # The levers of steps that were nearly chosen in place of one another, or nearly left out.
        self.contested: set[str] = set()
        self._least = NEGLIGIBLE * float(np.nanmean(self._totals([{}])[0, 1]))

    def with_step(self, levels: Levels, step: Step) -> dict[str, float]:
        """A step never takes back a rise that was made before it, unless it is a cut."""
        levers, present = self._project.setup.model.levers, self._future.present
        return dict(levels) | {
            name: max(level, levels.get(name, level))
            if name in levers and level >= present(name)
            else level
            for name, level in step.levels.items()
        }

    def _totals(self, plans: Sequence[Levels]) -> Floats:
        """Cost and burden, as (plan, 2, draw). All plans that are new are run in one batch."""
        keys = [tuple(sorted(plan.items())) for plan in plans]
        new = {key: plan for key, plan in zip(keys, plans, strict=True) if key not in self._known}
        # A parameter that has a course of its own must keep it in the plans that leave it alone.
        batches: dict[frozenset[str], list[tuple[tuple[tuple[str, float], ...], Levels]]] = {}
        for key, plan in new.items():
            batches.setdefault(frozenset(plan.keys() - self._future.steady.keys()), []).append(
                (key, plan)
            )
        for batch in batches.values():
            targets = {
                name: np.repeat(
                    [p.get(name, self._future.present(name)) for _, p in batch], len(self._rows)
                )
                for name in sorted({name for _, plan in batch for name in plan})
            }
            few = self._future.at_own_prices().only(np.tile(self._rows, len(batch)))
            run = few.run_many(
                self.timing, targets, deciding_outcomes(few.setup.model), [], self._monitor.silent()
            )
            both = np.array([run.discounted("cost"), run.total(self._benefit)])
            for k, (key, _) in enumerate(batch):
                self._known[key] = both.reshape(2, len(batch), -1)[:, k]
        return np.array([self._known[key] for key in keys])

    def _gains(self, levels: Levels, steps: Iterable[Step]) -> dict[Step, tuple[float, float]]:
        """The mean extra cost and burden averted of each, on top of `levels`."""
        steps = list(steps)
        before, *after = self._totals([levels, *(self.with_step(levels, step) for step in steps)])
        found = {}
        for step, totals in zip(steps, after, strict=True):
            change = (totals - before)[:, np.isfinite(totals - before).all(axis=0)]
            found[step] = (
                (float(change[0].mean()), -float(change[1].mean())) if change.size else (0, 0)
            )
        return found

    def _steps(self) -> list[Step]:
        """Each lever's rise, whole or in two halves, and the options that go further. A small
        model also has each pair of levers, which may do together what neither does alone."""
        project, future, model = self._project, self._future, self._project.setup.model
        halves = {}
        for name, lever in model.levers.items():
            top = highest_reachable(project, future.horizon, name, self.timing.ramp_years)
            if changes_of(project, future.horizon, Scenario(name="–", values={name: top})):
                title = tr(lever.action) or model.title_of(name)
                half = round((future.present(name) + top) / 2, 12)
                halves[Step(title, {name: top}, lever.evidence)] = Step(
                    title, {name: half}, lever.evidence
                )
        gains, steps = self._gains({}, [*halves, *halves.values()]), []
        for whole, first in halves.items():
            (cost, gain), (all_cost, all_gain) = gains[first], gains[whole]
            rest = ratio_of(all_cost - cost, all_gain - gain)
            if gain > self._least and rest > _DIMINISHING * ratio_of(cost, gain):
                further = tr("{action}, further", action=whole.name)
                steps += [first, Step(further, whole.levels, whole.evidence, first)]
            else:
                steps.append(whole)
        pairs = [together(pair) for pair in itertools.combinations(halves, 2)]
        options = {tuple(sorted(x.levels.items())): x for x in reversed(list(self._options()))}
        return [
            *steps,
            *reversed(options.values()),
            *(pairs if len(steps) + len(pairs) <= _SMALL else ()),
        ]

    def _options(self) -> Iterable[Step]:
        """Within the levers' limits, an option adds nothing to their steps. One that goes beyond
        a limit, or changes anything else, is a step of its own, on the user's assumption."""
        project, horizon, years = self._project, self._future.horizon, self.timing.ramp_years
        levers = project.setup.model.levers
        for option in scenarios_of(project):
            changes = changes_of(project, horizon, option)
            levels = {name: option.values[name] for name in changes}
            if not all(
                name in levers
                and changes[name] > 0
                and level <= highest_reachable(project, horizon, name, years) * (1 + 1e-5)
                for name, level in levels.items()
            ):
                yield Step(option.name, levels, "assumption")

    def _crowded_out(self, levels: Levels, best: Step, savings: Sequence[Step]) -> Step | None:
        """Another saving that must go before `best`, since after it it would gain nothing and get
        no rung. Both must gain in that order, and what it saves must be worth any health forgone.
        """
        threshold = threshold_of(self._project)
        worth = threshold.value if threshold else math.inf
        now = self._gains(levels, [best, *savings])
        after = self._gains(self.with_step(levels, best), savings)
        for step in sorted(savings, key=after.__getitem__):
            cost, gain = after[step]
            both_gain = self._least < now[step][1] < now[best][1] + gain - self._least
            if gain <= self._least and both_gain and -cost > (-gain * worth if gain < 0 else 0):
                return step
        return None

    def order(self) -> tuple[list[Step], list[str]]:
        """The steps in turn, and the names of the levers that gain nothing worth counting."""
        left, levels, taken = self._steps(), dict[str, float](), list[Step]()
        count, known, fresh = len(left), dict[Step, tuple[float, float]](), set[Step]()

        def rank(step: Step) -> tuple[float, float]:
            cost, gain = known[step]
            if gain <= self._least:
                return math.inf, 0
            if cost <= 0:  # a package's saving could hide a part that wastes money
                return -1 if len(step.levels) == 1 else 0, -gain
            return cost / gain * (_SYNERGY if len(step.levels) > 1 else 1), -gain

        while ready := [x for x in left if x.after is None or x.after not in left]:
            self._monitor.report(1 - len(left) / count, tr("Ranking the steps"))
            everything = count <= _SMALL or len(taken) % _ROUNDS_BETWEEN_ALL == 0
            stale = [
                step for step in ready if step not in known or (everything and step not in fresh)
            ]
            while stale or (best := min(ready, key=rank)) not in fresh or math.isinf(rank(best)[0]):
                unseen = sorted((x for x in ready if x not in fresh and x in known), key=rank)
                if not (stale := stale or unseen[:_RUN_AGAIN]):
                    return taken, [x.name for x in left if not (x.package or x.after)]
                known |= self._gains(levels, stale)
                fresh.update(stale)
                stale = []
            savings = [x for x in ready if x is not best and rank(x)[0] < 0]
            if savings and (sooner := self._crowded_out(levels, best, savings)):
                best = sooner
            rivals = [x for x in ready if 0 < rank(x)[0] <= _RIVAL * rank(best)[0]]
            if len(rivals) > 1:
                self.contested.update(*(step.levels for step in rivals))
            if known[best][1] < 2 * self._least:
                self.contested.update(best.levels)
            now = self.with_step(levels, best)
            changed = {name: level for name, level in now.items() if level != levels.get(name)}
            taken.append(
                best if changed == best.levels else Step(best.name, changed, best.evidence)
            )
            levels, fresh = now, set()
            left = [x for x in left if not (x.package and x.levels.keys() & levels.keys())]
            left = [step for step in left if self.with_step(levels, step) != levels]
        return taken, []
