"""How areas nest: districts in provinces, provinces in regions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats, Integers
from engine.data.place_names import titles_of
from engine.project.sections.antenatal import Names


@dataclass(frozen=True, eq=False)
class Level:
    """The `areas` of one level. The table's own area k lies in `areas[holder[k]]`."""

    areas: Sequence[Names]
    holder: Integers

    @staticmethod
    def of(finest: Sequence[Names], depth: int) -> "Level":
        """The areas that the first `depth` names tell apart; 0 gives the whole."""
        positions: dict[Names, int] = {}
        holder = [positions.setdefault(names[:depth], len(positions)) for names in finest]
        return Level(list(positions), np.array(holder))

    @cached_property
    def titles(self) -> list[str]:
        return titles_of(self.areas)

    def add_up(self, values: NDArray[Any]) -> Floats:
        """Along the first axis. NaN is skipped, unless an area has nothing else."""
        if len(self.areas) == len(self.holder):
            return values
        known = ~np.isnan(values)
        sums = added(np.where(known, values, 0), self.holder)
        return np.where(added(known, self.holder) > 0, sums, np.nan)

    def mean(self, values: Floats, weights: Floats) -> Floats:
        with np.errstate(invalid="ignore"):
            return self.add_up(values * weights) / self.add_up(weights + 0 * values)


def added(values: NDArray[Any], groups: Integers) -> NDArray[Any]:
    """The sums of rows by group. Every group from 0 up must have a row."""
    order = np.argsort(groups, kind="stable")
    starts = np.flatnonzero(np.diff(groups[order], prepend=-1))
    return np.add.reduceat(values[order], starts)
