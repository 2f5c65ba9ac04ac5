"""The best fit: the mode of the posterior, by bounded least squares from several starts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares, minimize

from engine.arrays import Floats
from engine.errors import RunError
from engine.fit.errors.noise import Noise
from engine.fit.problem import Problem
from engine.language import tr
from engine.monitor import Monitor

# The solver's error must stay well below what a step of the finite differences changes.
_TOLERANCE, _STEP = 1e-8, 1e-5
_SCREENED_PER_START = 12
_MOST_ITERATIONS = 150
_STRETCH, _CREEPING = 15, 0.01  # so many iterations that gain less log posterior have converged
_MOST_TURNS = 8
_SIZES_REACH = 6.0  # of their priors' standard deviations
_ROUGH, _FINE = 3e-3, 1e-7  # the relative gain at which a descent stops
NEARLY_AS_GOOD = 3.0  # in log posterior: the data favour the best by at most 20 to 1
_SAME_PLACE = 2.0  # in posterior standard deviations


@dataclass(frozen=True)
class Objective:
    """`residuals` of a point and its levels, and their `slopes` from the levels and their own."""

    residuals: Callable[[Floats, Floats], Floats]
    slopes: Callable[[Floats, Floats], Floats]


@dataclass(frozen=True, eq=False)
class Optimum:
    """`states` are those of the series' errors, and `covariance` is Laplace's approximation."""

    point: Floats
    states: Sequence[Floats]
    levels: Floats
    covariance: Floats
    log_posterior: float
    converged: bool


@dataclass(frozen=True, eq=False)
class Search:
    """Of the `starts`, those `agreeing` reached the best fit; `rivals` came close elsewhere."""

    best: Optimum
    starts: int
    agreeing: int
    rivals: int


def search(problem: Problem, starts: int, random: np.random.Generator, monitor: Monitor) -> Search:
    descent = Descent(problem, monitor)
    firsts = descent.first_guesses(starts, random)
    found: list[tuple[Floats, Optimum]] = []
    ends = []
    for done, first in enumerate(firsts):
        monitor.report(
            done / len(firsts),
            tr(
                "Finding the best fit, start {number} of {count}",
                number=done + 1,
                count=len(firsts),
            ),
        )
        rough = descent.run(first, descent.rough, _ROUGH)[0]
        known = [end for place, end in found if _distance(end, rough, place) < _SAME_PLACE / 2]
        if not known:
            found.append((rough, descent.polish(rough)))
        ends.append(known[0] if known else found[-1][1])
    best = max(ends, key=lambda end: end.log_posterior)
    others = [end for end in ends if _distance(best, end.point, best.point) > _SAME_PLACE]
    rivals = {
        round(end.log_posterior, 1)
        for end in others
        if end.converged
        and end.log_posterior > best.log_posterior - NEARLY_AS_GOOD
        and _distance(best, end.point, best.point) > 3 * _SAME_PLACE
    }
    return Search(best, len(ends), len(ends) - len(others), len(rivals))


def _distance(optimum: Optimum, one: Floats, other: Floats) -> float:
    """The largest gap in any coordinate, in that coordinate's posterior standard deviations."""
    sd = np.sqrt(np.diag(optimum.covariance))
    return float(np.abs((one - other) / sd).max())


class Descent:
    def __init__(self, problem: Problem, monitor: Monitor) -> None:
        self.problem, self.priors, self.monitor = problem, problem.priors, monitor
        self._last: tuple[Floats, Floats] | None = None
        self.rough = Objective(
            lambda point, levels: np.append(self._misses(levels), self.priors.residuals(point)),
            lambda levels, slopes: np.vstack(
                [(self._misses(levels + slopes.T) - self._misses(levels)).T, self.priors.slopes]
            ),
        )

    def _misses(self, levels: Floats) -> Floats:
        parts = [t.noise.rough_residuals(levels[..., t.columns]) for t in self.problem.targets]
        return np.concatenate(parts, axis=-1)

    def _posterior(self, states: Sequence[Floats]) -> Objective:
        problem, priors = self.problem, self.priors
        return Objective(
            lambda point, at: np.append(problem.residuals(at, states), priors.residuals(point)),
            lambda at, slopes: np.vstack(
                [problem.linearised(at, slopes, states)[1], priors.slopes]
            ),
        )

    def first_guesses(self, count: int, random: np.random.Generator) -> list[Floats]:
        """The priors' centre, then the best of some draws from the priors."""
        shape = count * _SCREENED_PER_START - 1, len(self.priors.mean)
        points = np.vstack([self.priors.centre, self.priors.points(random.standard_normal(shape))])
        costs = (self._misses(self.problem.levels(points, _TOLERANCE, self.monitor)) ** 2).sum(1)
        if np.isnan(costs).all():
            raise RunError(
                tr(
                    "The model could not be run for the fit. {cause}",
                    cause=self.problem.observer.failures[0],
                )
            )
        costs[0] *= 0
        return [points[k] for k in np.argsort(costs, kind="stable")[:count] if costs[k] >= 0]

    def levels(self, point: Floats) -> Floats:
        if self._last is None or (self._last[0] != point).any():
            self._last = point.copy(), self.problem.levels(point[None], _TOLERANCE, self.monitor)[0]
        return self._last[1]

    def _slopes(self, point: Floats) -> Floats:
        """∂levels/∂unknowns, by forward differences that stay within the bounds."""
        steps = np.where(point + _STEP > self.priors.high, -_STEP, _STEP)
        moved = self.problem.levels(point + np.diag(steps), _TOLERANCE, self.monitor)
        return np.asarray(np.nan_to_num((moved - self.levels(point)).T / steps))

    def run(
        self, first: Floats, objective: Objective, precision: float, most: int = _MOST_ITERATIONS
    ) -> tuple[Floats, Floats, bool]:
        """The point of least squares, the levels' slopes there, and whether it came to rest."""
        low, high, slopes = self.priors.low, self.priors.high, np.empty(0)

        def jacobian(point: Floats) -> Floats:
            nonlocal slopes
            slopes = self._slopes(point)
            return objective.slopes(self.levels(point), slopes)

        # The first trust region is as large as the first point, so measure from near there.
        origin = first - 1 / math.sqrt(len(first))
        end = least_squares(
            lambda shift: objective.residuals(origin + shift, self.levels(origin + shift)),
            np.clip(first - origin, low - origin, high - origin),
            lambda shift: jacobian(origin + shift),
            bounds=(low - origin, high - origin),
            ftol=precision,
            max_nfev=most,
        )
        return np.clip(origin + end.x, low, high), slopes, end.status > 0

    def polish(self, point: Floats) -> Optimum:
        """Turn about between the unknowns and the errors' states, until those hold still."""
        problem, slopes = self.problem, self._slopes(point)
        states = [target.noise.usual for target in problem.targets]
        for _ in range(_MOST_TURNS):
            before, states = states, self._best_states(self.levels(point), slopes, states)
            if np.allclose(np.concatenate(states), np.concatenate(before), rtol=0.03, atol=0.03):
                break
            point, slopes = self.run(point, self._posterior(states), _ROUGH)[:2]
        point, slopes, converged = self._finish(point, self._posterior(states))
        levels = self.levels(point)
        try:
            covariance = np.linalg.inv(self._precision(levels, slopes, states)).astype(float)
        except np.linalg.LinAlgError as error:
            raise RunError(
                tr(
                    "The fit broke down: the data are too far from anything that the model "
                    "gives. Look for a mistyped figure, and check the population."
                )
            ) from error
        height = float(problem.log_posterior(point, levels, states))
        return Optimum(point, states, levels, covariance, height, converged)

    def _finish(self, point: Floats, objective: Objective) -> tuple[Floats, Floats, bool]:
        """As `run`. Least squares can creep along a flat ridge for ever, and that too is rest."""

        def cost(at: Floats) -> float:
            return float((objective.residuals(at, self.levels(at)) ** 2).sum() / 2)

        for _ in range(_MOST_ITERATIONS // _STRETCH):
            before = cost(point)
            point, slopes, at_rest = self.run(point, objective, _FINE, _STRETCH)
            if at_rest or before - cost(point) < _CREEPING:
                return point, slopes, True
        return point, slopes, False

    def _precision(self, levels: Floats, slopes: Floats, states: Sequence[Floats]) -> Floats:
        weighted = self.problem.linearised(levels, slopes, states)[1]
        return np.asarray(weighted.T @ weighted + self.priors.precision)

    def _best_states(
        self, levels: Floats, slopes: Floats, states: Sequence[Floats]
    ) -> list[Floats]:
        """The unknowns are integrated out, or the sizes would lack what they have absorbed."""
        found = list(states)
        for k, target in enumerate(self.problem.targets):
            own = levels[target.columns], slopes[target.columns]
            weighted = target.noise.linearised(*own, found[k])[1]
            others = self._precision(levels, slopes, found) - weighted.T @ weighted
            found[k] = _best_state(target.noise, *own, found[k], others)
        return found


def _best_state(
    noise: Noise, level: Floats, slopes: Floats, state: Floats, others: Floats
) -> Floats:
    """`others` is the precision that the unknowns have from the priors and the other series."""
    (mean, sd), state = noise.prior, noise.settled(level, state)
    if not noise.sizes:
        return state

    def cost(sizes: Floats) -> float:
        trial = np.append(sizes, state[len(sizes) :])
        weighted = noise.linearised(level, slopes, trial)[1]
        volume = np.linalg.slogdet(others + weighted.T @ weighted).logabsdet
        return float(volume / 2 - noise.log_density(level, trial))

    bounds = np.column_stack([mean - _SIZES_REACH * sd, mean + _SIZES_REACH * sd])
    best = minimize(cost, state[: len(mean)], bounds=bounds, options={"eps": 1e-4, "ftol": 1e-6})
    return np.append(best.x, state[len(mean) :])
