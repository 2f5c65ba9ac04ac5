"""The likelihood of an emulator's components, made normal, with the factors integrated out."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.fit.sampling.factors import Factors

_SOFTNESS = 0.1  # of a factor's bounds, on logarithms: about what an emulator misses a level by


class Likelihood:
    """Of the levels `origin + components @ basis`, for each chain's `states` of the errors.

    Away from the factors' bounds, minus its logarithm is `pull`·c + c·`stiffness`·c / 2.
    """

    def __init__(
        self, factors: Factors, origin: Floats, basis: Floats, states: Sequence[Floats]
    ) -> None:
        priors, count = factors.priors, len(basis)
        columns = np.hstack([basis.T, factors.slopes])
        residuals, weighted = factors.problem.linearised(origin, columns, states)
        across = np.swapaxes(weighted, -1, -2)
        pull, stiffness = _times(across, residuals), across @ weighted
        covariance = np.linalg.inv(stiffness[..., count:, count:] + priors.precision).astype(float)
        drawn = pull[..., count:] + priors.residuals(factors.usual) @ priors.slopes
        shared, moved = stiffness[..., :count, count:], -_times(covariance, drawn)
        self._offset, self._spread = factors.usual + moved, np.linalg.cholesky(covariance)
        self._gain = -covariance @ np.swapaxes(shared, -1, -2)
        self._bounds = priors.low, priors.high
        self._give = 2 * (np.diagonal(covariance, axis1=-2, axis2=-1) + _SOFTNESS**2)
        self.pull = pull[..., :count] + _times(shared, moved)
        self.stiffness = stiffness[..., :count, :count] + shared @ self._gain

    def factors(self, components: Floats, normals: Floats) -> Floats:
        """Standard `normals`, turned into draws of the factors that suit these components."""
        return self._likeliest(components) + _times(self._spread, normals)

    def normals(self, components: Floats, factors: Floats) -> Floats:
        """The reverse of `factors`."""
        gaps = factors - self._likeliest(components)
        return np.asarray(np.linalg.solve(self._spread, gaps[..., None])[..., 0])

    def _likeliest(self, components: Floats) -> Floats:
        return self._offset + _times(self._gain, components)

    def _beyond(self, components: Floats) -> Floats:
        factors, (low, high) = self._likeliest(components), self._bounds
        return np.asarray(factors - np.minimum(np.maximum(factors, low), high))

    def energy(self, components: Floats) -> Floats:
        """Minus its logarithm, up to a constant. A steep bound would trap chains behind it."""
        own = components * (self.pull + _times(self.stiffness, components) / 2)
        walls = np.log1p(self._beyond(components) ** 2 / self._give)
        return np.asarray(own.sum(axis=-1) + walls.sum(axis=-1))

    def gradient(self, components: Floats) -> Floats:
        """Of `energy`."""
        beyond = self._beyond(components)
        walls = (2 * beyond / (self._give + beyond**2))[..., None, :] @ self._gain
        return np.asarray(self.pull + _times(self.stiffness, components) + walls[..., 0, :])


def _times(matrices: Floats, rows: Floats) -> Floats:
    return np.asarray((matrices @ rows[..., None])[..., 0])
