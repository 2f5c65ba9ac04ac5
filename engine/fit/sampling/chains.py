"""Markov chains that an emulator steers, and that the model itself judges.

Each step has two moves:

- The errors' sizes and outliers are drawn afresh, which needs no run of the model.
- All the model's values move at once, along `Hamiltonian` trajectories over the `Emulator`'s
  posterior. Where that is not near enough, the end is bent onto the true `Ridge`. The model is run
  there, the `Factors` are drawn to suit it, and a Metropolis–Hastings test accepts or refuses the
  move. Only what the emulator got wrong counts against it (Liu 2001, Monte Carlo Strategies in
  Scientific Computing, 9.4.3).
"""

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import expit

from engine.arrays import Booleans, Floats
from engine.fit.optimum import Optimum
from engine.fit.problem import TOLERANCE, Problem
from engine.fit.sampling.emulator import Emulator
from engine.fit.sampling.factors import Factors
from engine.fit.sampling.hamiltonian import Hamiltonian
from engine.fit.sampling.likelihood import Likelihood
from engine.fit.sampling.peak import Tangent, at_the_peak
from engine.fit.sampling.ridge import Ridge
from engine.fit.sampling.sizes import SizeMoves
from engine.monitor import Monitor

_CHAINS = 32
# A short step goes this share of the way. Its chance is from the least to the most of these.
_SHORT, _SHORT_STEPS = (0.03, 0.4), (0.15, 0.9)
_UNDERRATED, _STUCK = 3.0, 20  # a chain is stuck if it is underrated by this for so many steps
_NEAR = 0.3  # of the usual squared distance
_LARGEST_TRAINING_SET = 8000  # the latest runs, that an emulator learns from


class Chains:
    def __init__(
        self, problem: Problem, optimum: Optimum, random: np.random.Generator, monitor: Monitor
    ) -> None:
        self._problem, self._random, self._monitor = problem, random, monitor
        peak = at_the_peak(problem, optimum, monitor)
        self._factors = factors = Factors(problem, problem.priors.points(peak.point))
        others = factors.others
        self._tangent = Tangent(peak.point[others], peak.levels, peak.slopes[:, others])
        self._states = [np.tile(state, (_CHAINS, 1)) for state in optimum.states]
        pairs = zip(problem.targets, optimum.states, strict=True)
        self._sizes = [SizeMoves(target.noise, state) for target, state in pairs]
        self._points, self._levels, self._scales = (
            np.tile(each, (_CHAINS, 1)) for each in (peak.point[others], peak.levels, factors.usual)
        )
        self._training_set = np.empty((0, others.sum())), np.empty((0, problem.size))
        self._stuck_for = np.zeros(_CHAINS)
        self._runs: list[tuple[Floats, Floats]] = []
        # The first runs are from the posterior that a linear model would have.
        weighted = problem.linearised(peak.levels, peak.slopes, optimum.states)[1]
        root = np.linalg.cholesky(weighted.T @ weighted + np.eye(len(peak.point)))
        shocks = np.linalg.solve(root.T, random.standard_normal((len(root), _CHAINS))).T
        self._run((peak.point + shocks)[:, others])
        self._runs.append((self._points[:1], self._levels[:1]))  # in case all of those failed
        points, levels = self._new_training_runs()
        self._emulator = Emulator.linear(factors, self._tangent, optimum.states, levels)
        self._steer(levels - self._emulator.levels(points))

    @property
    def are_stuck(self) -> bool:
        """Whether any of them is where the emulator has much to learn."""
        return bool(self._stuck_for.max() >= _STUCK)

    def _run(self, points: Floats) -> Floats:
        levels = self._factors.run(points, TOLERANCE, self._monitor)
        sound = np.isfinite(levels).all(axis=1)
        self._runs.append((points[sound], levels[sound]))
        return levels

    def _new_training_runs(self) -> tuple[Floats, Floats]:
        """The runs since this was last asked, which join the training set."""
        points, levels = (np.concatenate(each) for each in zip(*self._runs, strict=True))
        known_points, known_levels = self._training_set
        self._runs = []
        self._training_set = (
            np.vstack([known_points, points])[-_LARGEST_TRAINING_SET:],
            np.vstack([known_levels, levels])[-_LARGEST_TRAINING_SET:],
        )
        return points, levels

    def learn(self) -> None:
        """Make a new emulator. It is judged by the old one's misses, as it has seen every run."""
        for sizes in self._sizes:
            sizes.learn()
        points, levels = self._new_training_runs()
        if not len(points):
            return
        misses = levels - self._emulator.levels(points)
        typical = [np.median(state, axis=0) for state in self._states]
        linear = Emulator.linear(self._factors, self._tangent, typical, self._training_set[1])
        points, levels = self._training_set
        apart = self._apart(points)
        self._emulator = linear.trained(points[apart], levels[apart], self._random)
        self._steer(misses)

    def _apart(self, points: Floats) -> Booleans:
        """Those that no chain is near, unless it is stuck.

        An emulator that has learnt just where a chain is lets it leave too soon, which biases the
        draws. With few values all points are near a chain, and there it does not matter.
        """
        gaps = cdist(points, self._points[self._stuck_for < _STUCK], "sqeuclidean")
        if not gaps.size:
            return np.ones(len(points), bool)
        nearest = gaps.min(axis=1)
        return np.asarray(nearest >= min(_NEAR * np.median(gaps), np.median(nearest)))

    def _steer(self, misses: Floats) -> None:
        self._ridge = Ridge(self._emulator, misses, self._points, self._run)
        self._straight = self._ridge.straight(self._points)
        self._hamiltonian = Hamiltonian(self._emulator, self._straight, self._states, self._random)

    def step(self, *, warming_up: bool = False) -> list[Floats]:
        """The chains' points, and the states of each series.

        A step of the warm-up only has to spread the chains and train the emulator. It is refused
        less often than an exact posterior needs, which lets no chain stick.
        """
        self._monitor.check()
        levels = self._factors.scaled(self._levels, self._scales)
        each = zip(self._problem.targets, self._sizes, self._states, strict=True)
        self._states = [
            sizes.moved(levels[:, target.columns], state, self._random)
            for target, sizes, state in each
        ]
        self._move(warming_up)
        return [self._factors.points(self._points, self._scales), *self._states]

    def _move(self, warming_up: bool) -> None:
        random, emulator, states = self._random, self._emulator, self._states
        likelihood, height = emulator.likelihood(states), self._factors.log_posterior
        underrated = self._underrated(likelihood, self._straight, self._levels)
        self._stuck_for = np.where(underrated > _UNDERRATED, self._stuck_for + 1, 0)
        before = _chance_of_short(underrated)
        short = random.random((_CHAINS, 1)) < before
        shares = np.where(short, random.uniform(*_SHORT, (_CHAINS, 1)), 1.0)
        straight, fall = self._hamiltonian.follow(self._straight, likelihood, shares)
        points = self._ridge.bent(straight)
        levels = self._run(points)
        here = likelihood.normals(emulator.components(self._levels), self._scales)
        there = np.sqrt(1 - shares**2) * here + shares * random.standard_normal(here.shape)
        scales = likelihood.factors(emulator.components(levels), there)
        log_acceptance = (
            height(points, scales, levels, states) + fall + (there**2 - here**2).sum(axis=1) / 2
        )
        log_acceptance -= height(self._points, self._scales, self._levels, states)
        after = _chance_of_short(self._underrated(likelihood, straight, levels))
        log_acceptance += np.log(np.where(short, after / before, (1 - after) / (1 - before)))[:, 0]
        if warming_up:
            log_acceptance += np.maximum(underrated - _UNDERRATED / 2, 0)
        taken = (np.log(random.random(_CHAINS)) < log_acceptance)[:, None]
        self._straight = np.where(taken, straight, self._straight)
        self._points = np.where(taken, points, self._points)
        self._levels = np.where(taken, levels, self._levels)
        self._scales = np.where(taken, scales, self._scales)

    def _underrated(self, likelihood: Likelihood, straight: Floats, levels: Floats) -> Floats:
        """How much better the model fits than the emulator says, in log likelihood."""
        both = np.array([self._emulator(straight), self._emulator.components(levels)])
        return np.asarray(np.nan_to_num(-np.diff(likelihood.energy(both), axis=0)[0]))


def _chance_of_short(underrated: Floats) -> Floats:
    """A long step is seldom accepted from where the emulator underrates the fit."""
    least, most = _SHORT_STEPS
    return np.asarray(least + (most - least) * expit(underrated - _UNDERRATED)[:, None])
