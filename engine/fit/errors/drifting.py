"""The usual errors: counting, scatter with heavy tails, and a drift for what the model misses.

    log observation = level + drift(time) + scatter · multiplier · normal + counting

The drift is a random walk and, for reports, a fading slope. It is 0 at the series' last
observation: the model must meet today's level, and is held the less to a report the older that
is. All of this is normal once the sizes and the multipliers are known, so the drift is integrated
out and never sampled with the model. A state has the sizes, then each observation's multiplier.
"""

import math
from functools import cached_property

import numpy as np

from engine.arrays import Floats
from engine.fit.errors.independent import binomial_values, poisson_values
from engine.fit.errors.noise import Noise, smallest_half
from engine.fit.errors.sources import sharpest_break, source_of
from engine.fit.periods import Periods
from engine.fit.wandering import continued, covariance, fading_slope, random_walk

# Assumed: one observation in ten is odd, and one in a hundred is wild.
MULTIPLIERS, CHANCES = np.array([1.0, 3.0, 9.0]), np.array([0.9, 0.09, 0.01])
_MOST_TIMES = 40  # at which the drift is followed; closer observations share one
_YEARS_AHEAD = np.array([0.25, 0.5, 1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 30, 50])
_NEIGHBOURS_WORTH = 10.0  # cases: what nearby periods count for, beside a period's own count
_JITTER = 1e-10  # a variance, so that the drift's zero can be factorised
_BORDER = 1e100  # a variance beyond any that the columns beside it could use up
_LAST, _FAR = 3, 2.0  # observations, and a factor beyond their usual noise
_PRIOR_DRAWS = 4000


def _divided(covariance: Floats, columns: Floats) -> tuple[Floats, Floats]:
    """`columns` over the lower root of `covariance`, and the logarithm of its determinant.

    NumPy has no triangular solve for a stack. But with the columns as a border of the matrix, the
    answer is the border of its root, which spares a general solve.
    """
    count, width = columns.shape[-2:]
    size, sound = count + width, np.abs(columns) < _BORDER**0.25
    bordered = np.zeros((*columns.shape[:-2], size, size))
    bordered[..., :count, :count] = covariance
    bordered[..., count:, :count] = np.swapaxes(np.where(sound, columns, 0), -1, -2)
    bordered[..., count:, count:] = _BORDER * np.eye(width)
    lower = np.linalg.cholesky(bordered)
    volume = 2 * np.log(np.diagonal(lower, axis1=-2, axis2=-1)[..., :count]).sum(axis=-1)
    return np.where(sound, np.swapaxes(lower[..., count:, :count], -1, -2), np.nan), volume


class Drifting(Noise):
    def __init__(self, periods: Periods, exposure: Floats) -> None:
        super().__init__(periods.observed, exposure)
        source = source_of(periods)
        self.sizes = (source.scatter, source.walk, *filter(None, [source.slope]))
        self.has_slope, self.is_share = source.slope is not None, periods.measure == "prevalence"
        self.sharp_break = sharpest_break(periods)
        middles = periods.middles
        self._logarithms, self._counting = self._on_logarithms(middles)
        times, cells = np.unique(middles.round(6), return_inverse=True)
        if len(times) > _MOST_TIMES:
            cells = (_MOST_TIMES * (middles - times[0]) / (np.ptp(times) + 1e-3)).astype(int)
            cells = np.unique(cells, return_inverse=True)[1]
        self._cells, self._members = cells, np.eye(cells.max() + 1)[cells]
        times = middles @ self._members / self._members.sum(axis=0)
        self._known = len(times)
        self.times = np.append(times, times[-1] + _YEARS_AHEAD)

    def _on_logarithms(self, middles: Floats) -> tuple[Floats, Floats]:
        """Each observation as a normal one of the level, and the variance that counting gives it.

        The count's likelihood is expanded about its probable mean. For a large count that is the
        count itself; for a small one, or a zero, it is nearer its neighbours'.
        """
        known = ~np.isnan(self.exposure)
        exposure = np.where(known, self.exposure, 0.0)
        counts, smallest = self.observed * exposure, smallest_half(self.observed)
        near = (np.exp(-np.abs(middles - middle)) for middle in middles)
        about = np.array([(w @ counts + 0.5) / (w @ exposure + 1e-300) for w in near])
        likely = (counts + _NEIGHBOURS_WORTH) / (exposure + _NEIGHBOURS_WORTH / about)
        likely = np.where(known, likely, np.maximum(self.observed, smallest))
        variance = 1 / (likely * self.exposure)
        if self.is_share:
            variance *= np.maximum(1 - likely, 0.01)
        logarithms = np.log(likely) + np.where(known, self.observed / likely - 1, 0.0)
        return logarithms, np.where(known, variance, self.observed == 0)

    @cached_property
    def _shapes(self) -> tuple[Floats, Floats]:
        """The drift's covariance at `times`: for each of its sizes, and the part that has none."""
        last = self.times[self._known - 1]
        variograms = [random_walk, fading_slope][: len(self.sizes) - 1]
        fixed = _JITTER * np.eye(len(self.times))
        if jump := self.sharp_break:
            before = self.times < jump.year
            fixed += math.log(jump.factor) ** 2 * np.outer(before, before)
        return np.array([covariance(each, self.times, last) for each in variograms]), fixed

    def _drift_covariance(self, state: Floats, count: int) -> Floats:
        shapes, fixed = self._shapes
        sized = np.exp(2 * state[..., 1 : len(self.sizes)]) @ shapes[:, :count, :count].reshape(
            len(shapes), -1
        )
        return np.asarray(sized.reshape(*state.shape[:-1], count, count) + fixed[:count, :count])

    @property
    def usual(self) -> Floats:
        return np.append(self.prior[0], np.ones(len(self.observed)))

    def multipliers(self, state: Floats) -> Floats:
        return state[..., len(self.sizes) :]

    def _pooled(self, state: Floats) -> tuple[Floats, Floats, Floats]:
        """Each observation's weight, each time's, and the covariance of the times' means."""
        weights = 1 / (self._counting + (np.exp(state[..., :1]) * self.multipliers(state)) ** 2)
        totals, each = weights @ self._members, np.arange(self._known)
        joint = self._drift_covariance(state, self._known)
        joint[..., each, each] += 1 / totals
        return weights, totals, joint

    def _whitened(self, columns: Floats, state: Floats) -> tuple[Floats, Floats]:
        """Columns of misses as independent standard normals, and the log determinant."""
        weights, totals, joint = self._pooled(state)
        means = self._members.T @ (weights[..., None] * columns) / totals[..., None]
        white, volume = _divided(joint, means)
        if self._known < len(self.observed):
            within = np.sqrt(weights)[..., None] * (columns - means[..., self._cells, :])
            white = np.concatenate([white, within], axis=-2)
            volume += np.log(totals).sum(axis=-1) - np.log(weights).sum(axis=-1)
        return np.asarray(white), volume

    def log_likelihood(self, level: Floats, state: Floats) -> Floats:
        white, volume = self._whitened((level - self._logarithms)[..., None], state)
        return np.asarray(-((white**2).sum(axis=(-2, -1)) + volume) / 2)

    def residuals(self, level: Floats, state: Floats) -> Floats:
        return self._whitened((level - self._logarithms)[..., None], state)[0][..., 0]

    def linearised(self, level: Floats, slopes: Floats, state: Floats) -> tuple[Floats, Floats]:
        white = self._whitened(np.column_stack([level - self._logarithms, slopes]), state)[0]
        return white[..., 0], white[..., 1:]

    def rough_residuals(self, level: Floats) -> Floats:
        return self.residuals(level, self.usual)

    @property
    def spreads(self) -> Floats:
        seen = np.array([len(self.observed), self._known, self._known])[: len(self.sizes)]
        return np.asarray((self.prior[1] ** -2 + seen / 4) ** -0.5)

    def _past_drift(
        self, level: Floats, state: Floats, random: np.random.Generator | None
    ) -> Floats:
        """A draw from its posterior, which is one from its prior, corrected; or else its mean."""
        weights, totals, joint = self._pooled(state)
        own = self._drift_covariance(state, self._known)
        misses = (weights * (self._logarithms - level)) @ self._members / totals
        drawn = np.zeros_like(misses)
        if random:
            shocks = random.standard_normal((*misses.shape, 1))
            drawn = (np.linalg.cholesky(own) @ shocks)[..., 0]
            misses = misses - drawn - random.standard_normal(misses.shape) / np.sqrt(totals)
        return np.asarray(drawn + (own @ np.linalg.solve(joint, misses[..., None]))[..., 0])

    def drift(self, level: Floats, state: Floats, random: np.random.Generator | None) -> Floats:
        """At `times`, past and future: a draw, or with no `random` the mean."""
        past, shape = self._past_drift(level, state, random), (len(level), len(_YEARS_AHEAD))
        shocks = random.standard_normal(shape) if random else np.zeros(shape)
        joint = self._drift_covariance(state, len(self.times))
        return np.concatenate([past, continued(joint, past, shocks)], axis=-1)

    def multiplier_chances(
        self, level: Floats, state: Floats, random: np.random.Generator | None
    ) -> Floats:
        """For each observation, the chance of each of `MULTIPLIERS`, given the drift."""
        drift = self._past_drift(level, state, random)[..., self._cells]
        misses = (self._logarithms - level - drift)[..., None]
        variance = self._counting[:, None] + (np.exp(state[..., :1, None]) * MULTIPLIERS) ** 2
        heights = np.log(CHANCES) - (misses**2 / variance + np.log(variance)) / 2
        chances = np.exp(heights - heights.max(axis=-1, keepdims=True))
        return np.asarray(chances / chances.sum(axis=-1, keepdims=True))

    def redrawn(self, level: Floats, state: Floats, random: np.random.Generator) -> Floats:
        state = state.copy()
        below = self.multiplier_chances(level, state, random).cumsum(axis=-1)[..., :-1]
        chosen = (random.random((*level.shape, 1)) > below).sum(axis=-1)
        self.multipliers(state)[:] = MULTIPLIERS[chosen]
        return state

    def settled(self, level: Floats, state: Floats) -> Floats:
        state = state.copy()
        for _ in range(3):
            chances = self.multiplier_chances(level, state, None)
            self.multipliers(state)[:] = (chances @ MULTIPLIERS**-2) ** -0.5
        return state

    def draw(
        self, level: Floats, exposure: Floats, state: Floats, random: np.random.Generator
    ) -> Floats:
        """New observations about a `level` that already has its drift.

        A row's periods share their scatter, which keeps the edges of a band smooth.
        """
        each = len(level), 1
        scatter = np.exp(state[..., :1]) * random.choice(MULTIPLIERS, each, p=CHANCES)
        level = np.minimum(level + scatter * random.standard_normal(each), 200)
        counted = binomial_values if self.is_share else poisson_values
        exact = np.minimum(np.exp(level), 1 if self.is_share else np.inf)
        unknown = np.isnan(exposure)
        return np.where(unknown, exact, counted(level, np.where(unknown, 1, exposure), random))

    def is_out_of_reach(self, level: Floats) -> bool:
        """Whether the last observations all lie far to one side of the model.

        A steep drift and an outlier or two could otherwise hide a level that it cannot give.
        """
        allowed = math.log(_FAR) + 2 * np.sqrt(self._counting + self.sizes[0].usual ** 2)
        misses = ((self._logarithms - level) / allowed)[-_LAST:]
        return len(misses) == _LAST and bool(misses.min() > 1 or misses.max() < -1)

    def rarity(self, states: Floats) -> float:
        """The share of such sources that stray further in a year, by the sizes' priors."""

        def yearly_change(sizes: Floats) -> Floats:
            return np.asarray(np.exp(2 * sizes).sum(axis=-1) + np.exp(2 * sizes[..., 0]))

        mean, sd = self.prior
        others = mean + sd * np.random.default_rng(0).standard_normal((_PRIOR_DRAWS, len(mean)))
        own = states[:, : len(mean)].copy()
        own[:, 0] += np.log(np.median(self.multipliers(states), axis=1))
        return float((yearly_change(others) > np.median(yearly_change(own))).mean())
