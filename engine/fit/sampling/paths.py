"""Hamiltonian Monte Carlo on the emulator's posterior (Neal 2011, Handbook of MCMC, chapter 5)."""

import math
from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.fit.sampling.emulator import Emulator
from engine.fit.sampling.likelihood import Likelihood

_ACCEPTED = 0.8  # the share of paths that the length of a leap aims for
_TURN = 1.5  # of the slowest direction, in radians: a quarter turn forgets where it began
_MOST_LEAPS = 60
_TUNING_PATHS = 12
_SHORT = 0.25  # the share of paths with shorter leaps
_PATHS = 3  # for each run of the model, which costs far more


class Paths:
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
        self._leap, seen = 0.3, points
        for _ in range(2):
            self._weigh(seen, likelihood.stiffness.mean(axis=0))
            ends = []
            for done in range(_TUNING_PATHS):
                place, chances = self._path(points @ self._back, likelihood, whole)
                ends.append(points := place @ self._axes)
                self._leap *= math.exp((chances.mean() - _ACCEPTED) * 4 / math.sqrt(done + 4))
            seen = np.concatenate(ends[_TUNING_PATHS // 3 :])

    def _weigh(self, points: Floats, stiffness: Floats) -> None:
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
        place = start = points @ self._back
        for _ in range(_PATHS):
            place = self._path(place, likelihood, shares)[0]
        return place @ self._axes, self._energy(place, likelihood) - self._energy(start, likelihood)

    def _energy(self, place: Floats, likelihood: Likelihood) -> Floats:
        points = place @ self._axes
        return np.asarray(likelihood.energy(self._emulator(points)) + (points**2).sum(axis=1) / 2)

    def _force(self, place: Floats, likelihood: Likelihood) -> Floats:
        components, gradient = self._emulator.with_gradient(points := place @ self._axes)
        return np.asarray((gradient(likelihood.gradient(components)) + points) @ self._axes.T)

    def _path(self, start: Floats, likelihood: Likelihood, shares: Floats) -> tuple[Floats, Floats]:
        """Where each chain is after one path, and the chance that it had of taking it."""
        random, count = self._random, len(start)
        leaps = min(math.ceil(self._time / self._leap), _MOST_LEAPS)
        # Small errors make a thin ridge; and some short leaps free a chain wherever else it is.
        thin = ((likelihood.stiffness * self._reach).sum(axis=(1, 2)) + 1) / self._usual
        own = np.clip(random.random(count) / _SHORT, 0.1, 1) * random.uniform(0.7, 1.3, count)
        own /= np.sqrt(np.maximum(thin, 1))
        leap = min(self._leap, self._time / leaps) * shares * own[:, None]
        push = random.standard_normal(start.shape)
        with np.errstate(all="ignore"):
            place, speed = start.copy(), push - leap / 2 * self._force(start, likelihood)
            for done in range(1, leaps + 1):
                place += leap * speed
                speed -= (leap if done < leaps else leap / 2) * self._force(place, likelihood)
            error = self._energy(place, likelihood) - self._energy(start, likelihood)
            error += ((speed**2).sum(axis=1) - (push**2).sum(axis=1)) / 2
            chances = np.nan_to_num(np.exp(-np.maximum(error, 0)))
        return np.where((random.random(count) < chances)[:, None], place, start), chances
