"""What a fit asks of an error model.

A `level` is the logarithm of the expected values in the series' own unit, with periods along its
last axis. A `state` is what is unknown about the errors themselves: first the logarithms of their
sizes, then anything else. Both may have a leading axis of chains.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Floats


@dataclass(frozen=True)
class Size:
    """The lognormal prior of a size: its median, and the standard deviation of its logarithm."""

    usual: float
    sd: float


class Noise:
    """`exposure` turns a value in the series' unit into a count of people; NaN if unknown."""

    sizes: tuple[Size, ...] = ()

    def __init__(self, observed: Floats, exposure: Floats) -> None:
        self.observed, self.exposure = observed, exposure

    @cached_property
    def prior(self) -> tuple[Floats, Floats]:
        """The means and standard deviations of the sizes' logarithms."""
        return np.log([s.usual for s in self.sizes]), np.array([s.sd for s in self.sizes])

    @property
    def usual(self) -> Floats:
        """The state before any data are seen."""
        return self.prior[0]

    def log_likelihood(self, level: Floats, state: Floats) -> Floats:
        raise NotImplementedError

    def residuals(self, level: Floats, state: Floats) -> Floats:
        """Least squares on these gives the maximum likelihood, for one state."""
        raise NotImplementedError

    def linearised(self, level: Floats, slopes: Floats, state: Floats) -> tuple[Floats, Floats]:
        """The residuals at one `level`, and their slopes in whatever that has `slopes` in."""
        raise NotImplementedError

    def rough_residuals(self, level: Floats) -> Floats:
        """Nearly linear in the level even far from the data, where a likelihood is not."""
        raise NotImplementedError

    def log_density(self, level: Floats, state: Floats) -> Floats:
        """The likelihood times the sizes' priors."""
        mean, sd = self.prior
        strain = (((state[..., : len(mean)] - mean) / sd) ** 2).sum(axis=-1)
        return np.asarray(self.log_likelihood(level, state) - strain / 2)

    @property
    def spreads(self) -> Floats:
        """About the posterior standard deviation of each size's logarithm."""
        return np.asarray((self.prior[1] ** -2 + len(self.observed) / 2) ** -0.5)

    def redrawn(self, level: Floats, state: Floats, random: np.random.Generator) -> Floats:
        """With all but the sizes drawn afresh from their posterior, for each chain's `level`."""
        return state

    def settled(self, level: Floats, state: Floats) -> Floats:
        """With all but the sizes at typical values for this `level`, for the best fit."""
        return state


def smallest_half(observed: Floats, counted: float = 1.0) -> float:
    """What a zero might have been: half of the smallest value above it, or of one in `counted`."""
    return float(observed[observed > 0].min() if observed.any() else 1 / counted) / 2
