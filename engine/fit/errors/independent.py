"""Errors that are independent from period to period, for those who choose them."""

import numpy as np
from scipy.special import gammaln, xlogy

from engine.arrays import Floats
from engine.fit.errors.noise import Noise, Size, smallest_half
from engine.project.sections.fit import ErrorModel

Scatter = float | Floats
# The noise beyond that of counting, as a share of the value. Assumed: 95% from 1.4% to 71%.
_SCATTER = Size(0.1, 1.0)
_STEP = 1e-3


class Independent(Noise):
    @property
    def counts(self) -> Floats:
        return self.observed * self.exposure

    def deviance(self, level: Floats, scatter: Scatter) -> Floats:
        """Twice the log-likelihood that is lost against a perfect fit."""
        raise NotImplementedError

    def perfect(self, scatter: Scatter) -> Scatter:
        """The log-likelihood of a perfect fit, as far as it depends on `scatter`."""
        return 0.0

    def draw(
        self, level: Floats, exposure: Floats, state: Floats, random: np.random.Generator
    ) -> Floats:
        """New observations."""
        raise NotImplementedError

    def scatter(self, state: Floats) -> Floats:
        return np.exp(state) if self.sizes else np.zeros((*state.shape[:-1], 1))

    def log_likelihood(self, level: Floats, state: Floats) -> Floats:
        scatter = self.scatter(state)
        return np.asarray((self.perfect(scatter) - self.deviance(level, scatter) / 2).sum(axis=-1))

    def residuals(self, level: Floats, state: Floats) -> Floats:
        """Signed roots of the deviance."""
        deviance = np.maximum(self.deviance(level, self.scatter(state)), 0)
        return np.asarray(np.sign(np.exp(level) - self.observed) * np.sqrt(deviance))

    def linearised(self, level: Floats, slopes: Floats, state: Floats) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            below, at, above = (self.residuals(level + k * _STEP, state) for k in (-1, 0, 1))
        at = np.broadcast_to(at, (*state.shape[:-1], len(level)))
        weights = np.broadcast_to(np.nan_to_num((above - below) / (2 * _STEP)), at.shape)
        return at, weights[..., None] * slopes

    def rough_residuals(self, level: Floats) -> Floats:
        seen = np.maximum(self.observed, smallest_half(self.observed, self.exposure.sum()))
        return np.asarray((level - np.log(seen)) / _SCATTER.usual)


class Poisson(Independent):
    def deviance(self, level: Floats, scatter: Scatter) -> Floats:
        mean, counts = np.exp(level) * self.exposure, self.counts
        return np.asarray(2 * (xlogy(counts, counts / mean) - counts + mean))

    def draw(
        self, level: Floats, exposure: Floats, state: Floats, random: np.random.Generator
    ) -> Floats:
        return poisson_values(level, exposure, random)


class NegativeBinomial(Independent):
    """A count's variance is mean + (scatter·mean)²."""

    sizes = (_SCATTER,)

    def deviance(self, level: Floats, scatter: Scatter) -> Floats:
        mean, counts, size = np.exp(level) * self.exposure, self.counts, scatter**-2.0
        pooled = (counts + size) * np.log((counts + size) / (mean + size))
        return np.asarray(2 * (xlogy(counts, counts / mean) - pooled))

    def perfect(self, scatter: Scatter) -> Scatter:
        counts, size = self.counts, scatter**-2.0
        ways = gammaln(counts + size) - gammaln(size)
        return np.asarray(ways + size * np.log(size) - (counts + size) * np.log(counts + size))

    def draw(
        self, level: Floats, exposure: Floats, state: Floats, random: np.random.Generator
    ) -> Floats:
        scatter = self.scatter(state)
        factor = random.gamma(scatter**-2.0, scatter**2, level.shape)
        return poisson_values(level + np.log(np.maximum(factor, 1e-300)), exposure, random)


class Binomial(Independent):
    def deviance(self, level: Floats, scatter: Scatter) -> Floats:
        chance, seen = np.minimum(np.exp(level), 1 - 1e-12), self.observed
        each = xlogy(seen, seen / chance) + xlogy(1 - seen, (1 - seen) / (1 - chance))
        return np.asarray(2 * self.exposure * each)

    def draw(
        self, level: Floats, exposure: Floats, state: Floats, random: np.random.Generator
    ) -> Floats:
        return binomial_values(level, exposure, random)


class LogLeastSquares(Independent):
    """Normal errors on logarithms. If there are zeros, `offset` is added before taking them."""

    sizes = (_SCATTER,)

    @property
    def offset(self) -> float:
        return smallest_half(self.observed) if (self.observed == 0).any() else 0.0

    def deviance(self, level: Floats, scatter: Scatter) -> Floats:
        offset = self.offset
        return np.asarray(
            (np.log((np.exp(level) + offset) / (self.observed + offset)) / scatter) ** 2
        )

    def perfect(self, scatter: Scatter) -> Scatter:
        return np.asarray(-np.log(scatter) * np.ones_like(self.observed))

    def draw(
        self, level: Floats, exposure: Floats, state: Floats, random: np.random.Generator
    ) -> Floats:
        factor = np.exp(self.scatter(state) * random.standard_normal(level.shape))
        return np.asarray(np.maximum((np.exp(level) + self.offset) * factor - self.offset, 0))


def poisson_values(level: Floats, exposure: Floats, random: np.random.Generator) -> Floats:
    return np.asarray(random.poisson(np.minimum(np.exp(level) * exposure, 1e15)) / exposure)


def binomial_values(level: Floats, exposure: Floats, random: np.random.Generator) -> Floats:
    tested = np.clip(np.round(exposure), 1, 1e15).astype(np.int64)
    return np.asarray(random.binomial(tested, np.minimum(np.exp(level), 1.0)) / tested)


INDEPENDENT: dict[ErrorModel, type[Independent]] = {
    "negative_binomial": NegativeBinomial,
    "poisson": Poisson,
    "binomial": Binomial,
    "log_least_squares": LogLeastSquares,
}
