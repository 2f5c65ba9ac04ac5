"""The best levels for a programme's levers: within a budget, or for a target.

Each lever moves in a straight line from where it is to its new level. The search is sequential
quadratic programming (SLSQP) from the best of many trial plans, at the project's own values. The
answer for a budget is then moved to where it does best on average over the draws.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError, RunError
from engine.language import tr
from engine.monitor import Monitor
from engine.planning.comparison import future_of
from engine.planning.future import INFECTIONS, Future, Outcomes, outcomes_of
from engine.planning.scenarios import highest_reachable
from engine.planning.targets import gaps, targets_of
from engine.project.document import Project
from engine.project.sections.plan import PlanSettings, Scenario
from engine.sensitivity.hypercube import latin_hypercube

_TRIALS, _STARTS, _MOST_ITERATIONS = 200, 3, 120
_STEP, _TOLERANCE = 1e-4, 1e-9  # for slopes by differences, and a solver accurate enough for them
_MARGIN = 1e-6  # kept inside each limit, so that a less exact run of the same plan is within it too
_CURVE_POINTS = 10
# The search over draws: how many stand for them all, and its step, precision and iterations.
_FEW_DRAWS, _COARSE = 32, (1e-3, 1e-4, 25)

# For each plan: the value to minimise, then conditions that hold where they are at most 1.
Measure = Callable[[Outcomes], Floats]


class BudgetTooSmall(InputError):
    """Even the cheapest plan costs more, namely `least`."""

    def __init__(self, least: float) -> None:
        super().__init__(
            tr("No plan fits this budget: the cheapest costs {least:,.0f}. Raise it.", least=least)
        )
        self.least = least


@dataclass(frozen=True, eq=False)
class Optimum:
    """A plan, with its discounted `cost` and the `burden` that is left.

    It is `feasible` if it keeps its budget or meets its target; if not, it is the nearest miss.
    """

    scenario: Scenario
    cost: float
    burden: float
    feasible: bool
    converged: bool
    position: Floats


class Optimiser:
    """Plans are points in a unit cube, whose sides run from each lever's `low` to its `high`."""

    def __init__(self, project: Project, monitor: Monitor) -> None:
        setup, self.settings = project.setup, project.section(PlanSettings)
        model, years = setup.model, self.settings.ramp_years
        self.objective = (
            INFECTIONS if self.settings.objective == "infections" else self.settings.objective
        )
        if not model.levers or "cost" not in outcomes_of(model):
            raise InputError(
                tr(
                    "{model} has no levers with costs, so it has no budget to divide. Compare "
                    "its scenarios instead, or choose the national programme model.",
                    model=model.id,
                )
            )
        if self.objective not in outcomes_of(model):
            raise InputError(
                tr(
                    "{model} has no output “{objective}”; minimise another.",
                    model=model.id,
                    objective=self.objective,
                )
            )
        self.future = future = future_of(project, 0, monitor.silent(), _TOLERANCE)
        self.levers = list(model.levers)
        self.present = np.array([future.present(name) for name in self.levers])
        self.high = np.array(
            [highest_reachable(project, future.horizon, n, years) for n in self.levers]
        )
        falls = np.array(
            [
                0 if self.settings.keep_present or v.never_cut else v.growth
                for v in model.levers.values()
            ]
        )
        floors = np.array([model.parameters[name].min for name in self.levers])
        self.low = np.maximum(self.present - falls * years, floors)
        self._timing = Scenario(name="Optimum", ramp_years=years)
        self._monitor = monitor
        unchanged = (self.present - self.low) / np.maximum(self.high - self.low, 1e-300)
        # Squaring leans the trials towards cheap plans, of which an even spread has almost none.
        trials = latin_hypercube(len(self.levers), _TRIALS, project.seed).T
        trials **= np.linspace(1, 6, _TRIALS)[:, None]
        self._trials = np.vstack([unchanged, 0 * unchanged, 0 * unchanged + 1, trials])
        self._tried = self._run(self._trials)
        if not self._tried.sound[0]:
            raise RunError(next(iter(future.failures)))
        self.present_cost = float(self._tried.total("cost")[0])
        self._present_burden = float(self._tried.total(self.objective)[0])

    def within(self, budget: float, name: str, near: Sequence[Optimum] = ()) -> Optimum:
        """The plan with the least burden that costs at most `budget`."""

        def measure(outcomes: Outcomes) -> Floats:
            return np.array([self._burden(outcomes), outcomes.total("cost") / budget])

        if not near and not (measure(self._tried)[1] <= 1 - _MARGIN).any():
            near = [self.cheapest()]
            if near[0].cost > budget:
                raise BudgetTooSmall(float(np.ceil(near[0].cost)))
        return self._search(measure, name, near)

    def for_budget(self, budget: float, name: str, future: Future, monitor: Monitor) -> Optimum:
        """The plan with the least mean burden over the draws of `future`, whose cost as `future`
        shows it keeps the budget."""
        present = self._optimum(self._trials[0], name, True, True)
        scale = self.present_cost / (self.shown(present, future).cost or self.present_cost or 1)
        try:
            optimum = self.shown(self.within(budget * (scale or 1), name), future)
        except BudgetTooSmall:
            optimum = self.shown(self.cheapest(name), future)
        optimum = self._over_draws(optimum, budget, future, monitor.part(0, 0.6))
        if (
            optimum.cost > 1.002 * budget
        ):  # the few draws misjudged its cost; from here they do less
            optimum = self._over_draws(optimum, budget, future, monitor.part(0.6, 1))
        if optimum.cost <= budget * (1 + 1e-12):
            return optimum
        ends = (self.shown(each, future) for each in (self.cheapest(name), present))
        least = min(ends, key=lambda each: each.cost)
        if least.cost > budget:
            raise BudgetTooSmall(float(np.ceil(least.cost)))
        for margin in (1e-4, 1e-3, 1e-2, 1e-1, 1):
            share = (1 - margin) * (budget - least.cost) / (optimum.cost - least.cost)
            position = least.position + share * (optimum.position - least.position)
            optimum = self.shown(self._optimum(position, name, True, optimum.converged), future)
            if optimum.cost <= budget:
                break
        return optimum

    def shown(self, optimum: Optimum, future: Future) -> Optimum:
        """With the cost and the burden that it has as a scenario of `future`."""
        if not future.centre.means:
            return optimum
        outcomes = future.run(optimum.scenario, self._monitor.silent())
        cost, burden = (float(outcomes.total(name)[0]) for name in ("cost", self.objective))
        return replace(optimum, cost=cost, burden=burden)

    def _over_draws(
        self, optimum: Optimum, budget: float, future: Future, monitor: Monitor
    ) -> Optimum:
        """A search from `optimum` on a few draws, which is kept if it does better on them all."""
        few, steps = future.spread_out(self.objective, _FEW_DRAWS, monitor.silent()), count()

        def means(positions: Floats) -> Floats:
            levels = np.repeat(self.levels(positions), len(few), axis=0)
            outcomes = (
                future.at_own_prices()
                .only(np.tile(few, len(positions)))
                .run_many(
                    self._timing,
                    dict(zip(self.levers, levels.T, strict=True)),
                    [self.objective, "cost"],
                    [],
                    monitor.silent(),
                )
            )
            both = np.array([outcomes.total(self.objective), outcomes.total("cost")])
            burden, cost = both.reshape(2, len(positions), -1).mean(axis=2)
            return np.array(
                [burden, cost if future.centre.means else self._run(positions).total("cost")]
            )

        def mean_burden(plan: Optimum) -> float:
            return float(
                np.nanmean(future.run(plan.scenario, monitor.silent()).total(self.objective)[1:])
            )

        if not (
            len(few) and optimum.feasible and (first := means(optimum.position[None])).min() > 0
        ):
            return optimum

        def values(positions: Floats) -> Floats:
            monitor.report(min(next(steps) / _COARSE[2], 1), tr("Searching over the draws"))
            return np.asarray(means(positions) / first * [[1], [optimum.cost / budget]])

        (excess, _), position, _ = self._descend(values, optimum.position, *_COARSE)
        found = self.shown(
            self._optimum(position, optimum.scenario.name, True, optimum.converged), future
        )
        better = optimum.cost > budget or mean_burden(found) < mean_burden(optimum)
        return found if better and not excess else optimum

    def cheapest(self, name: str = "") -> Optimum:
        return self._search(lambda outcomes: self._cost(outcomes)[None], name, starts=1)

    def meeting(self, name: str) -> Optimum:
        """The cheapest plan that meets the goal in the target year, or else the nearest miss."""
        settings, future = self.settings, self.future
        wanted = ["incidence", "congenital"] if settings.goal == "both" else [settings.goal]
        year = future.horizon.position(settings.target_year)
        if year is None or not set(wanted) <= set(targets_of(future)):
            raise InputError(
                tr(
                    "This target cannot be judged. Make the plan's years include the target "
                    "year, {year}, and choose a target that the model has outputs for.",
                    year=settings.target_year,
                )
            )

        def conditions(outcomes: Outcomes) -> Floats:
            return np.concatenate([gaps(t, future, outcomes, settings)[:, :, year] for t in wanted])

        def shortfall(outcomes: Outcomes) -> Floats:
            missed = np.log(np.maximum(conditions(outcomes) / (1 - 1e-3), 1))
            return np.asarray(missed.sum(axis=0)[None])

        nearest = self._search(shortfall, name)
        if conditions(self._run(nearest.position[None])).max() > 1 + 1e-9:
            return replace(nearest, feasible=False)
        return self._search(lambda o: np.vstack([self._cost(o), conditions(o)]), name, [nearest])

    def curve(self) -> list[Optimum]:
        """The best plan at each of a range of budgets, from the cheapest to the most effective."""
        found = [self.cheapest()]
        best = self._search(lambda outcomes: self._burden(outcomes)[None], "Best")
        spread = np.linspace(0, 1, _CURVE_POINTS + 1)[1:-1] ** 2
        monitor = self._monitor
        try:
            for k, budget in enumerate(found[0].cost + spread * (best.cost - found[0].cost)):
                self._monitor = monitor.part(k / len(spread), (k + 1) / len(spread))
                # Starting from the last answer, a larger budget can never do worse.
                found.append(self.within(float(budget), "", found[-1:]))
        finally:
            self._monitor = monitor
        return [*found, best] if best.burden < found[-1].burden else found

    def _burden(self, outcomes: Outcomes) -> Floats:
        return outcomes.total(self.objective) / (self._present_burden or 1.0)

    def _cost(self, outcomes: Outcomes) -> Floats:
        return outcomes.total("cost") / (self.present_cost or 1.0)

    def levels(self, positions: Floats) -> Floats:
        return np.asarray(np.minimum(self.low + positions * (self.high - self.low), self.high))

    def _run(self, positions: Floats) -> Outcomes:
        targets = dict(zip(self.levers, self.levels(positions).T, strict=True))
        flows = outcomes_of(self.future.setup.model)
        return self.future.run_many(self._timing, targets, flows, [], self._monitor.silent())

    def _search(
        self, measure: Measure, name: str, near: Sequence[Optimum] = (), starts: int = _STARTS
    ) -> Optimum:
        values = np.nan_to_num(measure(self._tried), nan=np.inf)
        excess = np.maximum(values[1:] - 1, 0).sum(axis=0)
        ranked = self._trials[np.lexsort([values[0], excess])]
        origins = [*(optimum.position for optimum in near), *ranked[: starts - len(near)]]
        descents = []
        for k, origin in enumerate(origins):
            doing = tr("Searching, start {number} of {count}", number=k + 1, count=len(origins))
            self._monitor.report(k / len(origins), doing)
            descents.append(self._descend(lambda points: measure(self._run(points)), origin))
        rank, position, _ = min(descents, key=lambda descent: descent[0])
        converged = any(done and abs(other[1] - rank[1]) < 1e-4 for other, _, done in descents)
        return self._optimum(position, name, rank[0] == 0, converged)

    def _optimum(self, position: Floats, name: str, feasible: bool, converged: bool) -> Optimum:
        outcomes = self._run(position[None])
        levels = dict(zip(self.levers, self.levels(position).tolist(), strict=True))
        return Optimum(
            scenario=Scenario(
                name=name or "Optimum", ramp_years=self._timing.ramp_years, values=levels
            ),
            cost=float(outcomes.total("cost")[0]),
            burden=float(outcomes.total(self.objective)[0]),
            feasible=feasible,
            converged=converged,
            position=position,
        )

    def _descend(
        self,
        measure: Callable[[Floats], Floats],
        origin: Floats,
        step: float = _STEP,
        precision: float = 1e-7,
        iterations: int = _MOST_ITERATIONS,
    ) -> tuple[tuple[float, float], Floats, bool]:
        """The best plan met on the way down, ranked by (excess, value); and if the search ended."""
        from scipy.optimize import minimize

        known: dict[bytes, tuple[Floats, Floats]] = {}
        best = [((np.inf, np.inf), origin)]

        def at(x: Floats) -> tuple[Floats, Floats]:
            if x.tobytes() not in known:
                here = np.clip(x, 0, 1)
                steps = np.where(here > 0.5, -step, step)
                values = measure(np.vstack([here, here + np.diag(steps)]))
                values = np.nan_to_num(values, nan=1e6)
                known[x.tobytes()] = values[:, 0], (values[:, 1:] - values[:, :1]) / steps
                excess = float(np.maximum(values[1:, 0] - 1 - 1e-12, 0).sum())
                best[0] = min(best[0], ((excess, float(values[0, 0])), here), key=lambda b: b[0])
            return known[x.tobytes()]

        # SLSQP may end outside a limit by its precision, and such a plan would be thrown away.
        margin = max(_MARGIN, 2 * precision)
        limits = {
            "type": "ineq",
            "fun": lambda x: 1 - margin - at(x)[0][1:],
            "jac": lambda x: -at(x)[1][1:],
        }
        # The method's first guess at curvature is 1, which suits these values once scaled up.
        result = minimize(
            lambda x: 10 * at(x)[0][0],
            origin,
            jac=lambda x: 10 * at(x)[1][0],
            method="SLSQP",
            bounds=[(0, 1)] * len(origin),
            constraints=[limits] if len(at(origin)[0]) > 1 else [],
            options={"maxiter": iterations, "ftol": precision},
        )
        return *best[0], bool(result.success)


def spending(future: Future, scenario: Scenario, monitor: Monitor) -> dict[str, float]:
    """The discounted cost of each lever that the model costs, and under "other" the rest."""
    outputs = {n: lever.cost for n, lever in future.setup.model.levers.items() if lever.cost}
    outcomes = future.run(scenario, monitor, list(outputs.values()))
    spent = {
        name: float(
            outcomes.centred((outcomes.flows[output] * outcomes.discounts).sum(axis=1), "cost")[0]
        )
        for name, output in outputs.items()
    }
    return spent | {"other": float(outcomes.total("cost")[0]) - sum(spent.values())}
