"""Factors: the values that only multiply what is observed, such as the share of cases reported.

The levels are exactly linear in their logarithms, so they can be drawn to suit a run of the model
after it is made. The model's other values then need only come within the factors' reach of the
data, which is far wider than the data's own errors.
"""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Booleans, Floats
from engine.fit.problem import Problem
from engine.model.expression import degree, names_in
from engine.monitor import Monitor


class Factors:
    """A problem's coordinates, as factors and `others`. The others are standard normals here.

    `slopes` is (level, factor). The model is run with the factors as in a `usual` point.
    """

    def __init__(self, problem: Problem, usual: Floats) -> None:
        self.problem, slopes = problem, _exact_slopes(problem)
        chosen: Booleans = np.asarray(np.isfinite(slopes).all(axis=0))
        chosen &= not chosen.all()  # the chains must have something to move
        self.others, self.slopes, self.usual = ~chosen, slopes[:, chosen], usual[chosen]
        self.priors, self.priors_of_others = map(problem.priors.only, (chosen, ~chosen))

    def points(self, others: Floats, factors: Floats) -> Floats:
        """In the problem's own coordinates."""
        points = np.empty((len(others), len(self.others)))
        points[:, self.others] = self.priors_of_others.points(others)
        points[:, ~self.others] = factors
        return points

    def run(self, others: Floats, tolerance: float, monitor: Monitor) -> Floats:
        """The levels with the usual factors; NaN where the model fails."""
        return self.problem.levels(self.points(others, self.usual), tolerance, monitor)

    def scaled(self, levels: Floats, factors: Floats) -> Floats:
        """From those of `run`."""
        return np.asarray(levels + (factors - self.usual) @ self.slopes.T)

    def log_posterior(
        self, others: Floats, factors: Floats, levels: Floats, states: Sequence[Floats]
    ) -> Floats:
        """`levels` are those of `run`."""
        own = self.priors
        strain = (others**2).sum(axis=1) + (own.residuals(factors) ** 2).sum(axis=1)
        height = self.problem.log_density(self.scaled(levels, factors), states) - strain / 2
        return np.where(((factors >= own.low) & (factors <= own.high)).all(1), height, -np.inf)


def _exact_slopes(problem: Problem) -> Floats:
    """(level, coordinate), with NaN where the slope is not the same everywhere."""
    setup, model = problem.setup, problem.setup.model
    moving = names_in(*model.derivatives, *model.expand(list(model.starts.values())))
    still = set(model.parameters) - moving - set(setup.schedules)
    slopes = np.full((problem.size, len(problem.priors.mean)), np.nan)
    for k, unknown in enumerate(problem.unknowns.each):
        if unknown.free.logarithmic and still.issuperset(unknown.ratios):
            for target in problem.targets:
                output = model.expanded[target.periods.output]
                slopes[target.columns, k] = degree(output, unknown.ratios)
    nudges = np.eye(len(problem.priors.mean))[problem.count :]
    for target, periods in zip(problem.targets, problem.observer.periods, strict=True):
        change = problem.shifts(nudges, periods) - problem.shifts(0 * nudges, periods)
        slopes[target.columns, problem.count :] = change.T
    return slopes
