"""Hamiltonian Monte Carlo on the emulator's posterior (Neal 2011, Handbook of MCMC, chapter 5)."""

import math
from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.fit.sampling.emulator import Emulator
from engine.fit.sampling.likelihood import Likelihood

_TARGET_ACCEPTANCE = 0.8  # the share of paths that the step size aims for
_TURN = 1.5  # of the slowest direction, in radians: a quarter turn forgets where it began
_MOST_LEAPFROG_STEPS = 60
_TUNING_PATHS = 12
_SHORT = 0.25  # the share of paths with a smaller step size
_PATHS = 3  # for each run of the model, which costs far more


class Hamiltonian:
    """Tuned for chains that are at `points`, with their errors in `states`."""

    def __init__(
        self,
        emulator: Emulator,
        points: Floats,
        states: Sequence[Floats],
        random: np.random.Generator,
    ) -> None:
        self._emulator, self._random = emulator, random
        likelihood, whole = emulator.likelihood(states), np.ones((len(points), 1))
        self._step_size, seen = 0.3, points
        for _ in range(2):
            self._set_mass_matrix(seen, likelihood.stiffness.mean(axis=0))
            ends = []
            for done in range(_TUNING_PATHS):
                position, acceptance = self._leapfrog(points @ self._back, likelihood, whole)
                ends.append(points := position @ self._axes)
                self._step_size *= math.exp(
                    (acceptance.mean() - _TARGET_ACCEPTANCE) * 4 / math.sqrt(done + 4)
                )
            seen = np.concatenate(ends[_TUNING_PATHS // 3 :])

    def _set_mass_matrix(self, points: Floats, stiffness: Floats) -> None:
        """Give each direction a mass for its curvature, on average over `points`."""
        slopes = self._emulator.with_slopes(points[:: len(points) // 64 or 1])[1]
        curvature = (slopes @ stiffness @ np.swapaxes(slopes, 1, 2)).mean(axis=0)
        firmness, axes = np.linalg.eigh(curvature + np.eye(len(curvature)))
        # Along a curved ridge the posterior is wider than its curvature says; go half way to that.
        wider = np.sqrt(np.maximum((points @ axes).var(axis=0) * firmness, 1))
        masses = firmness / wider
        self._axes = axes.T / np.sqrt(masses)[:, None]
        self._back = axes * np.sqrt(masses)
        self._time = _TURN * math.sqrt(wider.max())
        moving = self._axes @ slopes
        self._reach = (np.swapaxes(moving, 1, 2) @ moving).mean(axis=0)
        self._usual = (stiffness * self._reach).sum() + 1

    def follow(
        self, points: Floats, likelihood: Likelihood, shares: Floats
    ) -> tuple[Floats, Floats]:
        """Where some paths end, and how much lower the emulator's log posterior is there.

        Each chain goes only its one of `shares` of the way.
        """
        position = start = points @ self._back
        for _ in range(_PATHS):
            position = self._leapfrog(position, likelihood, shares)[0]
        return position @ self._axes, self._potential(position, likelihood) - self._potential(
            start, likelihood
        )

    def _potential(self, position: Floats, likelihood: Likelihood) -> Floats:
        points = position @ self._axes
        return np.asarray(likelihood.energy(self._emulator(points)) + (points**2).sum(axis=1) / 2)

    def _gradient(self, position: Floats, likelihood: Likelihood) -> Floats:
        components, gradient = self._emulator.with_gradient(points := position @ self._axes)
        return np.asarray((gradient(likelihood.gradient(components)) + points) @ self._axes.T)

    def _leapfrog(
        self, start: Floats, likelihood: Likelihood, shares: Floats
    ) -> tuple[Floats, Floats]:
        """One leapfrog trajectory for each chain, with its Metropolis acceptance probability.

        With step size ε and potential U: p −= ε/2·∇U(q); then q += ε·p and p −= ε·∇U(q) in turn,
        the last by half. The end is accepted with probability min(1, exp(−ΔH)), H = U + p²/2.
        """
        random, count = self._random, len(start)
        steps = min(math.ceil(self._time / self._step_size), _MOST_LEAPFROG_STEPS)
        # Small errors make a thin ridge; and some small steps free a chain wherever else it is.
        thin = ((likelihood.stiffness * self._reach).sum(axis=(1, 2)) + 1) / self._usual
        own = np.clip(random.random(count) / _SHORT, 0.1, 1) * random.uniform(0.7, 1.3, count)
        own /= np.sqrt(np.maximum(thin, 1))
        step_size = min(self._step_size, self._time / steps) * shares * own[:, None]
        initial_momentum = random.standard_normal(start.shape)
        with np.errstate(all="ignore"):
            position, momentum = (
                start.copy(),
                initial_momentum - step_size / 2 * self._gradient(start, likelihood),
            )
            for done in range(1, steps + 1):
                position += step_size * momentum
                momentum -= (step_size if done < steps else step_size / 2) * self._gradient(
                    position, likelihood
                )
            energy_error = self._potential(position, likelihood) - self._potential(
                start, likelihood
            )
            energy_error += ((momentum**2).sum(axis=1) - (initial_momentum**2).sum(axis=1)) / 2
            acceptance = np.nan_to_num(np.exp(-np.maximum(energy_error, 0)))
        return np.where((random.random(count) < acceptance)[:, None], position, start), acceptance
