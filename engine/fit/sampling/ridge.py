"""Bending proposals from the emulator's ridge onto the model's own.

The data fix a few combinations of the values tightly, such as today's level, and leave the rest
much as the priors had them. The posterior is therefore a thin, curved ridge, and the emulator can
miss it by many times its width. A run of the model measures that miss, and the tight combinations
are shifted to make up for it. The shift depends only on the loose combinations, which it leaves
alone. So it keeps volumes, and the posterior stays exact with no Jacobian to compute. The very
tightest combinations are then bent again, for where the other tight ones lie.
"""

from collections.abc import Callable

import numpy as np

from engine.arrays import Floats
from engine.fit.sampling.emulator import Emulator

# A combination is bent if the data make it this many times narrower than its prior, and the
# emulator misses it by so many standard deviations.
_TIGHT, _MISSED = 2.5, 0.3
_TIER = 5.0  # those within this factor of the tightest are bent again, if there are looser ones
# A bend that makes up for a miss of over so many standard deviations is checked by another run.
_MOST_BENDS, _SMALL_MISS = 4, 2.0
_NEWTON_STEPS, _LONGEST_STEP = 3, 1.0


class Ridge:
    """Of an `emulator` that `misses` some levels by so much, about some typical `points`.

    `run` gives the model's levels at points.
    """

    def __init__(
        self, emulator: Emulator, misses: Floats, points: Floats, run: Callable[[Floats], Floats]
    ) -> None:
        self._emulator, self._run, self._centre = emulator, run, points.mean(axis=0)
        slopes = emulator.with_slopes(points)[1].mean(axis=0)
        directions, strength, outputs = np.linalg.svd(slopes, full_matrices=False)
        missed = np.quantile(np.abs(misses @ emulator.reading @ outputs.T), 0.68, axis=0)
        needed = np.flatnonzero((strength > _TIGHT) & (missed > _MISSED))
        # Something must be loose for a shift to depend on.
        count = min(needed.max(initial=-1) + 1, len(self._centre) - 1)
        tightest = int((strength[:count] > strength[0] / _TIER).sum())
        self._tiers = [directions.T[:k] for k in sorted({count, tightest} - {0}, reverse=True)]
        self._pull = emulator.likelihood(emulator.states).pull

    def bent(self, straight: Floats) -> Floats:
        """The model's points for the emulator's."""
        shifts = np.zeros_like(straight)
        for tight in self._tiers:
            shifts += self._shifts(tight, straight, shifts)
        return straight + shifts

    def straight(self, bent: Floats) -> Floats:
        """The reverse of `bent`."""
        shifts = np.zeros_like(bent)
        for tight in self._tiers:
            shifts += self._shifts(tight, bent - shifts, shifts)
        return bent - shifts

    def _shifts(self, tight: Floats, straight: Floats, earlier: Floats) -> Floats:
        """Along the `tight` combinations, and depending on none of them."""
        crest, expected, slopes = self._crest(tight, straight)
        crest, rows = crest + earlier, np.arange(len(straight))
        shifts, step = np.zeros((2, len(rows), len(tight)))
        foreseen = np.zeros_like(expected)
        enough = _SMALL_MISS * (1 if tight is self._tiers[-1] else _TIER)
        for _ in range(_MOST_BENDS):
            levels = self._run(crest[rows] + shifts[rows] @ tight)
            misses = np.nan_to_num(self._emulator.components(levels) - expected[rows])
            # Broyden's rule: the slopes along the last step are what it showed them to be.
            share = step / ((step**2).sum(axis=1, keepdims=True) + 1e-300)
            slopes[rows] += share[:, :, None] * (misses - foreseen)[:, None]
            step = _step(slopes[rows], misses, shifts[rows])
            shifts[rows] += step
            change = (step[:, None] @ slopes[rows])[:, 0]
            again = np.linalg.norm(change, axis=1) > enough
            rows, step, foreseen = rows[again], step[again], (misses + change)[again]
            if not len(rows):
                break
        return np.asarray(shifts @ tight)

    def _crest(self, tight: Floats, points: Floats) -> tuple[Floats, Floats, Floats]:
        """The top of the emulator's ridge for each point's loose combinations; and there, its
        components and their slopes in the tight ones."""
        crest = points - (points - self._centre) @ tight.T @ tight
        for _ in range(_NEWTON_STEPS):
            components, slopes = self._emulator.with_slopes(crest)
            crest = crest + _step(tight @ slopes, components + self._pull, crest @ tight.T) @ tight
        components, slopes = self._emulator.with_slopes(crest)
        return crest, components, tight @ slopes


def _step(slopes: Floats, misses: Floats, held: Floats) -> Floats:
    """Of Gauss and Newton, towards the least squares of `misses` and of the combinations `held`."""
    normal = slopes @ np.swapaxes(slopes, 1, 2) + np.eye(held.shape[1])
    step = -np.linalg.solve(normal, slopes @ misses[..., None] + held[..., None])[..., 0]
    length = np.linalg.norm(step, axis=1, keepdims=True)
    return np.asarray(step / np.maximum(length / _LONGEST_STEP, 1))
