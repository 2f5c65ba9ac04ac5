"""A neural network of two layers beside a linear map, and its training."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats

_EARLY, _LATE = 20, 28  # units in each layer
_BATCH, _RATE = 128, 0.025
_STEPS, _STEPS_A_RUN = (400, 4000), 0.4
# Most values bear little on the curvature, so the units' weights on them are pulled towards 0: by
# this over the number of runs, and no more than that.
_SPARSE, _SPARSEST = 150, 0.3


class Pass(NamedTuple):
    """The `outputs` for some rows of inputs; and each layer's units, and their slopes."""

    outputs: Floats
    early: Floats
    early_slopes: Floats
    late: Floats
    late_slopes: Floats


class Network(NamedTuple):
    """The inputs feed the early units, the late units and the outputs, in that order of columns.
    Each layer feeds all that come after it.

    A unit is a hyperbola. That is a square near 0, so units can make products, and it is straight
    far out, so that nothing explodes beyond the runs that were learnt from.
    """

    bias: Floats
    from_inputs: Floats
    from_early: Floats
    from_late: Floats

    @staticmethod
    def linear(offset: Floats, slopes: Floats) -> "Network":
        none = np.zeros((0, len(offset)))
        return Network(offset, slopes, none, none)

    def forward(self, inputs: Floats) -> Pass:
        sums, first, second = inputs @ self.from_inputs + self.bias, *self._widths
        early, early_slopes = _hyperbola(sums[..., :first])
        sums = sums[..., first:] + early @ self.from_early
        late, late_slopes = _hyperbola(sums[..., :second])
        outputs = sums[..., second:] + late @ self.from_late
        return Pass(outputs, early, early_slopes, late, late_slopes)

    def backward(self, done: Pass, weights: Floats) -> Floats:
        """The slopes of the outputs, summed with `weights`, in each column that the inputs feed."""
        later = np.concatenate([weights @ self.from_late.T * done.late_slopes, weights], axis=-1)
        return np.concatenate([later @ self.from_early.T * done.early_slopes, later], axis=-1)

    @property
    def _widths(self) -> tuple[int, int]:
        return len(self.from_early), len(self.from_late)


def _hyperbola(sums: Floats) -> tuple[Floats, Floats]:
    root = np.sqrt(sums * sums + 1)
    return root - 1, sums / root


def trained(
    linear: Network, inputs: Floats, wanted: Floats, weights: Floats, random: np.random.Generator
) -> Network:
    """`linear`, with units for what it misses. `weights` say how much each output matters."""
    middle, spread = inputs.mean(axis=0), inputs.std(axis=0) + 1e-12
    misses = wanted - linear.forward(inputs).outputs
    scale = (np.median(np.linalg.norm(misses * weights, axis=1)) + 1e-12) / weights
    found = _descend((inputs - middle) / spread, misses / scale, random)
    bias, from_inputs, from_early, from_late = (part.astype(float) for part in found)
    from_inputs /= spread[:, None]
    bias -= middle @ from_inputs
    for part in (bias, from_inputs, from_early, from_late):
        part[..., -len(scale) :] *= scale
    bias[-len(scale) :] += linear.bias
    from_inputs[:, -len(scale) :] += linear.from_inputs
    return Network(bias, from_inputs, from_early, from_late)


def _descend(inputs: Floats, wanted: Floats, random: np.random.Generator) -> Network:
    """By Adam (Kingma and Ba 2015), in single precision, on Huber's loss."""
    x, y = inputs.astype(np.float32), wanted.astype(np.float32)
    (runs, size), count, units = x.shape, y.shape[1], _EARLY + _LATE
    shapes = (units + count,), (size, units + count), (_EARLY, _LATE + count), (_LATE, count)
    values, slope, mean, square = np.zeros((4, sum(map(np.prod, shapes))), np.float32)
    network, slopes = _viewed(values, shapes), _viewed(slope, shapes)
    sparse = network.from_inputs[:, :units]
    network.bias[:units] = random.standard_normal(units) / 2
    sparse[:] = random.standard_normal(sparse.shape) * 0.3 / np.sqrt(size)
    network.from_early[:, :_LATE] = random.standard_normal((_EARLY, _LATE)) / 2 / np.sqrt(_EARLY)
    steps, pull = int(np.clip(_STEPS_A_RUN * runs, *_STEPS)), min(_SPARSE / runs, _SPARSEST)
    for step, rows in enumerate(random.integers(runs, size=(steps, _BATCH)), 1):
        done = network.forward(batch := x[rows])
        errors = (done.outputs - y[rows]).clip(-1, 1)
        columns = network.backward(done, errors)
        columns.sum(axis=0, out=slopes.bias)
        np.matmul(batch.T, columns, out=slopes.from_inputs)
        np.matmul(done.early.T, columns[:, _EARLY:], out=slopes.from_early)
        np.matmul(done.late.T, errors, out=slopes.from_late)
        mean += 0.1 * (slope - mean)
        square += 0.01 * (slope * slope - square)
        rate = _RATE * min(step / 50, 1, 2.01 - 2 * step / steps)
        values -= rate * mean / (np.sqrt(square) + 1e-8)
        sparse -= sparse.clip(-rate * pull, rate * pull)
    return network


def _viewed(flat: np.ndarray, shapes: Sequence[tuple[int, ...]]) -> Network:
    pieces = np.split(flat, np.cumsum([np.prod(shape) for shape in shapes[:-1]]))
    return Network(*(piece.reshape(shape) for piece, shape in zip(pieces, shapes, strict=True)))
