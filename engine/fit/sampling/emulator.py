"""A stand-in for the model that is a hundred times faster, and has gradients.

It is the model made linear, plus a neural network for what that misses. It gives a
few *components* of the levels, each in standard deviations of what the errors and the factors
allow. It only ever steers proposals, and the model itself accepts or refuses them.

All points here are standard normal under the priors, and have no factors.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.fit.priors import Priors
from engine.fit.sampling.factors import Factors
from engine.fit.sampling.likelihood import Likelihood
from engine.fit.sampling.network import Network, trained
from engine.fit.sampling.peak import Tangent

_MOST_COMPONENTS, _FAINT = 24, 0.05
_FOR_COMPONENTS, _BLOCK = 256, 256  # runs; levels
_SPREAD = 2.0  # a component that varies more than this is learnt to a share of its spread
_REACH, _CELL = 6.0, 0.05  # of the table of parts


class _Parts:
    """`Priors.parts` and their slopes, from a table. The model is smoother in these than in the
    standard normals, which are stretched near every bound."""

    def __init__(self, priors: Priors) -> None:
        grid = np.arange(-_REACH, _REACH + _CELL / 2, _CELL)
        table = priors.parts(grid[:, None] + 0 * priors.mean).T
        slopes = np.diff(table) / _CELL
        self._slopes, self._starts = slopes.ravel(), (table[:, :-1] - slopes * grid[:-1]).ravel()
        self._last, self._rows = len(grid) - 2, np.arange(len(table)) * (len(grid) - 1)

    def __call__(self, points: Floats) -> tuple[Floats, Floats]:
        cells = np.fmin(np.fmax((points + _REACH) / _CELL, 0), self._last).astype(np.intp)
        cells += self._rows
        slopes = self._slopes.take(cells)
        return self._starts.take(cells) + slopes * points, slopes


@dataclass(frozen=True, eq=False)
class Emulator:
    """The levels are about `origin + self(points) @ basis`, and `reading` is the reverse.

    `states` are the errors' typical ones.
    """

    factors: Factors
    states: Sequence[Floats]
    origin: Floats
    basis: Floats
    reading: Floats
    parts: _Parts
    network: Network

    @staticmethod
    def linear(
        factors: Factors, tangent: Tangent, states: Sequence[Floats], levels: Floats
    ) -> "Emulator":
        """Of the `tangent`. The components are those that it and some runs' `levels` span."""
        origin, some = tangent.levels, levels[:: max(len(levels) // _FOR_COMPONENTS, 1)]

        def whitened(columns: Floats) -> Floats:
            return factors.problem.linearised(origin, columns, states)[1]

        changes = np.hstack([tangent.slopes, (some - origin).T / np.sqrt(len(some))])
        left, sizes, right = np.linalg.svd(whitened(changes), full_matrices=False)
        count, size = int(np.clip((sizes > _FAINT).sum(), 1, _MOST_COMPONENTS)), len(origin)
        basis = right[:count] @ changes.T / np.maximum(sizes[:count, None], _FAINT)
        blocks = (np.eye(size, min(size - k, _BLOCK), -k) for k in range(0, size, _BLOCK))
        reading = np.vstack([whitened(block).T @ left[:, :count] for block in blocks])
        # What the factors can make up for counts for less.
        firmness, axes = np.linalg.eigh(Likelihood(factors, origin, basis, states).stiffness)
        root = np.sqrt(np.maximum(firmness, 1e-12))
        basis, reading = (axes / root).T @ basis, reading @ axes * root
        parts = _Parts(factors.priors_of_others)
        there, stretch = parts(tangent.point)
        slopes = tangent.slopes.T @ reading / np.maximum(stretch, 1e-300)[:, None]
        network = Network.linear(-there @ slopes, slopes)
        return Emulator(factors, states, origin, basis, reading, parts, network)

    def trained(self, points: Floats, levels: Floats, random: np.random.Generator) -> "Emulator":
        """With a network for what this linear one misses of some runs."""
        inputs, wanted = self.parts(points)[0], self.components(levels)
        spread = np.quantile(np.abs(wanted - self(points)), 0.68, axis=0)
        weights = 1 / np.hypot(1, spread / _SPREAD)
        return replace(self, network=trained(self.network, inputs, wanted, weights, random))

    def __call__(self, points: Floats) -> Floats:
        """The components."""
        return self.network.forward(self.parts(points)[0]).outputs

    def with_gradient(self, points: Floats) -> tuple[Floats, Callable[[Floats], Floats]]:
        """The components, and what gives the gradient of their sum with any weights."""
        network, (inputs, stretch) = self.network, self.parts(points)
        done = network.forward(inputs)
        return done.outputs, lambda w: network.backward(done, w) @ network.from_inputs.T * stretch

    def with_slopes(self, points: Floats) -> tuple[Floats, Floats]:
        """The components, and their slopes (point, coordinate, component)."""
        components, gradient = self.with_gradient(points)
        each = np.eye(len(self.basis))[:, None].repeat(len(points), axis=1)
        return components, gradient(each).transpose(1, 2, 0)

    def levels(self, points: Floats) -> Floats:
        return np.asarray(self.origin + self(points) @ self.basis)

    def components(self, levels: Floats) -> Floats:
        return np.asarray((levels - self.origin) @ self.reading)

    def likelihood(self, states: Sequence[Floats]) -> Likelihood:
        return Likelihood(self.factors, self.origin, self.basis, states)
