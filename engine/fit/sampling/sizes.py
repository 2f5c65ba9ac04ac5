"""Metropolis–Hastings moves of one series' errors, which need no run of the model."""

import numpy as np

from engine.arrays import Floats
from engine.fit.errors.noise import Noise

_FRESH_DRAWS, _FREEDOM = 2, 5  # from Student's distribution, before one step of a random walk
_REMEMBERED = 40  # steps
_REACH = 10.0  # of the priors' standard deviations: beyond it a covariance may not be factorised


class SizeMoves:
    """Proposes sizes like those that the chains have lately had, or at first like a `state`'s."""

    def __init__(self, noise: Noise, state: Floats) -> None:
        self._noise, self._count = noise, len(noise.sizes)
        self._middle, self._root = state[: self._count], np.diag(noise.spreads)
        self._seen: list[Floats] = []

    def learn(self) -> None:
        if self._count and self._seen:
            seen = np.concatenate(self._seen)
            spread = np.atleast_2d(np.cov(seen.T)) + self._root @ self._root.T / 100
            self._middle, self._root = seen.mean(axis=0), np.linalg.cholesky(spread).astype(float)
            self._seen = []

    def moved(self, level: Floats, state: Floats, random: np.random.Generator) -> Floats:
        """Each chain's state, after moves that keep its posterior at this `level`."""
        noise, count, chains = self._noise, self._count, len(state)
        if not count:
            return state
        height, (mean, sd) = noise.log_density(level, state), noise.prior
        here = np.linalg.solve(self._root, (state[:, :count] - self._middle).T).T.astype(float)
        for move in range(_FRESH_DRAWS + 1):
            there = random.standard_normal(here.shape)
            if move < _FRESH_DRAWS:
                there *= np.sqrt(_FREEDOM / random.chisquare(_FREEDOM, (chains, 1)))
                odds = _log_student(here) - _log_student(there)
            else:
                there, odds = here + there * 1.7 / np.sqrt(count), np.zeros(chains)
            trial = np.hstack([self._middle + there @ self._root.T, state[:, count:]])
            sound = np.asarray((np.abs(trial[:, :count] - mean) < _REACH * sd).all(axis=1))
            trial = np.where(sound[:, None], trial, state)
            new = np.where(sound, noise.log_density(level, trial), -np.inf)
            taken = np.log(random.random(chains)) < new - height + odds
            here = np.where(taken[:, None], there, here)
            state = np.where(taken[:, None], trial, state)
            height = np.where(taken, new, height)
        self._seen = [*self._seen[1 - _REMEMBERED :], state[:, :count]]
        return noise.redrawn(level, state, random)


def _log_student(rows: Floats) -> Floats:
    return np.asarray(-(_FREEDOM + rows.shape[1]) / 2 * np.log1p((rows**2).sum(axis=1) / _FREEDOM))
