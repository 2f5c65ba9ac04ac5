"""The priors of a fit's coordinates: as least squares for the search, and as standard normals for
the sampler."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag
from scipy.special import ndtr, ndtri

from engine.arrays import Booleans, Floats

Z95 = 1.959964
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Priors:
    """Coordinates are `mixing` times independent parts, and lie from `low` to `high`.

    A part is normal with its `mean` and `sd`, or flat if that is infinite. Most coordinates are
    their own part, cut off at their bounds. A knot of a trend mixes several, and stops at its
    bounds. Points have their coordinates along the last axis.
    """

    mean: Floats
    sd: Floats
    low: Floats
    high: Floats
    mixing: Floats

    def joined(self, other: "Priors") -> "Priors":
        return Priors(
            np.append(self.mean, other.mean),
            np.append(self.sd, other.sd),
            np.append(self.low, other.low),
            np.append(self.high, other.high),
            block_diag(self.mixing, other.mixing),
        )

    def only(self, kept: Booleans) -> "Priors":
        """Of some coordinates, which are mixed with no others."""
        each = self.mean, self.sd, self.low, self.high
        mean, sd, low, high = (part[kept] for part in each)
        return Priors(mean, sd, low, high, self.mixing[np.ix_(kept, kept)])

    @property
    def centre(self) -> Floats:
        return np.clip(self.mixing @ self.mean, self.low, self.high)

    @cached_property
    def slopes(self) -> Floats:
        """Of `residuals` in the coordinates."""
        return np.asarray(np.linalg.inv(self.mixing) / self.sd[:, None])

    def residuals(self, points: Floats) -> Floats:
        """Half the sum of their squares is minus the log density, within the bounds."""
        return np.asarray(points @ self.slopes.T - self.mean / self.sd)

    @property
    def precision(self) -> Floats:
        """That of a normal distribution about as wide as the prior, bounds included."""
        return np.asarray(self.slopes.T @ self.slopes + np.diag(12 / (self.high - self.low) ** 2))

    @cached_property
    def _cuts(self) -> tuple[Floats, Floats]:
        """The share of each normal part that lies below its lower bound, and above its upper."""
        alone = np.count_nonzero(self.mixing, axis=1) == 1
        below, above = ndtr([(self.low - self.mean) / self.sd, (self.mean - self.high) / self.sd])
        return below * alone, above * alone

    def points(self, standard: Floats) -> Floats:
        """Independent standard normals, turned into draws from the priors."""
        return np.asarray(np.clip(self.parts(standard) @ self.mixing.T, self.low, self.high))

    def parts(self, standard: Floats) -> Floats:
        """The same, before they are mixed."""
        (below, above), flat = self._cuts, np.isinf(self.sd)
        # Each half is measured from its own end, which keeps the digits of a far tail.
        tail, side = ndtr(-np.abs(standard)), np.where(standard < 0, -1.0, 1.0)
        beyond = np.where(standard < 0, below, above) + tail * (1 - below - above)
        deviates = -side * ndtri(np.clip(beyond, _TINY, 1 - 1e-16))
        even = np.where(standard < 0, self.low, self.high) - side * tail * (self.high - self.low)
        return np.where(flat, even, self.mean + np.where(flat, 0, self.sd) * deviates)

    def standardised(self, points: Floats) -> Floats:
        """The reverse of `points`. A bound is taken to be five standard deviations out."""
        below, above = self._cuts
        normal = (ndtr(self.residuals(points)) - below) / np.maximum(1 - below - above, _TINY)
        shares = np.where(np.isinf(self.sd), (points - self.low) / (self.high - self.low), normal)
        return np.asarray(ndtri(np.clip(shares, ndtr(-5), ndtr(5))))
