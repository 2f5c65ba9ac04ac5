"""Areas that end where others begin: split, merged or renamed."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Floats, Integers
from engine.data.periods.period import Period, lengths_of
from engine.data.place_names import MOST_COMPARED, are_alike, core, key_of
from engine.data.records.stored import Names

# Areas with unrelated names are taken for the same ground if their sizes are this close. Assumed.
_LIKE_SIZE, _FEWEST_WOMEN = 1.25, 100


@dataclass(frozen=True)
class Succession:
    """The areas `old` became `new`, in these `shares`, from `period` on.

    It was `said` by the user, or else seen in the figures.
    """

    old: tuple[int, ...]
    new: tuple[int, ...]
    shares: tuple[float, ...]
    period: Period
    said: bool = False


@dataclass(frozen=True, eq=False)
class Lives:
    """Each area's `first` and `last` period, as positions, or -1; and its yearly size in each."""

    first: Integers
    last: Integers
    first_size: Floats
    last_size: Floats

    @staticmethod
    def of(values: pd.DataFrame, areas: int, periods: Sequence[Period]) -> "Lives":
        area, when = (values.index.get_level_values(x).to_numpy() for x in ("area", "when"))
        # An abolished district keeps its expected pregnancies for a while, with nothing reported.
        care = values.drop(columns=["pregnancies", "births"], errors="ignore")
        alive = ((care if len(care.columns) else values) > 0).any(axis=1).to_numpy()
        size = np.zeros(len(values))
        for figure in ("tested", "visits", "births", "pregnancies"):
            if figure in values and values[figure].notna()[alive].mean() > 0.8:
                size = values[figure].fillna(0).to_numpy() / lengths_of(periods)[when]
        area, when, size = area[alive], when[alive], size[alive]
        found = Lives(*np.full((2, areas), -1), *np.zeros((2, areas)))
        present, starts, counts = np.unique(area, return_index=True, return_counts=True)
        found.first[present], found.first_size[present] = when[starts], size[starts]
        ends = starts + counts - 1
        found.last[present], found.last_size[present] = when[ends], size[ends]
        return found

    def succession(
        self, old: Sequence[int], new: Sequence[int], periods: Sequence[Period], said: bool = False
    ) -> Succession:
        sizes = self.first_size[list(new)] + 1e-9
        period = periods[self.first[list(new)].min()]
        return Succession(tuple(old), tuple(new), tuple(sizes / sizes.sum()), period, said)


def successions_seen(
    areas: Sequence[Names], lives: Lives, periods: Sequence[Period], settled: set[int]
) -> Iterator[Succession]:
    """By related names in one parent, then by size there, and then by one name in another parent.

    The user has `settled` what became of some areas.
    """
    starts, ends = np.array([[p.start.toordinal(), p.end.toordinal()] for p in periods]).T
    free = (lives.first >= 0) & np.array(
        [k not in settled and bool(x[-1]) for k, x in enumerate(areas)]
    )
    if not free.any():
        return
    began, ended = starts[lives.first], ends[lives.last]
    gone = set(np.flatnonzero(free & (ended < ended[free].max())).tolist())
    come = set(np.flatnonzero(free & (began > began[free].min())).tolist())

    def follows(new: int, old: int) -> bool:
        late = starts[lives.last[old]] <= began[new] <= ended[old] + 370
        return bool(late and began[new] > began[old] and ended[new] > ended[old])

    def taken(old: Sequence[int], new: Sequence[int]) -> Succession:
        gone.difference_update(old)
        come.difference_update(new)
        return lives.succession(old, new, periods)

    for old_ones, new_ones in _grouped(
        gone, come, lambda k: areas[k][:-1], lambda k: areas[k][:-1]
    ):
        heirs: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for old in old_ones:
            own = [
                k for k in new_ones if follows(k, old) and _related(areas[old][-1], areas[k][-1])
            ]
            heirs[tuple(own)].append(old)
        for new, olds in heirs.items():
            sizes = lives.last_size[olds].sum(), lives.first_size[list(new)].sum()
            if new and come.issuperset(new) and sizes[1] >= 0.6 * sizes[0]:
                yield taken(olds, new)
    for key in (lambda k: areas[k][:-1], lambda k: key_of(areas[k][-1])):
        for olds, news in _grouped(
            gone,
            come,
            lambda k, key=key: (key(k), ended[k] + 1),
            lambda k, key=key: (key(k), began[k]),
        ):
            before, after = lives.last_size[olds].sum(), lives.first_size[news].sum()
            others_go_on = (free & (began <= ended[olds[0]]) & (ended > ended[olds[0]])).any()
            alike = _FEWEST_WOMEN <= max(before, after) <= _LIKE_SIZE * min(before, after)
            if alike and others_go_on and min(len(olds), len(news)) == 1:
                yield taken(olds, news)


def _grouped(
    gone: set[int], come: set[int], old_key: Callable[..., object], new_key: Callable[..., object]
) -> list[tuple[list[int], list[int]]]:
    sides: dict[object, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side, (members, key) in enumerate(((gone, old_key), (come, new_key))):
        for k in sorted(members):
            sides[key(k)][side].append(k)
    return [x for x in sides.values() if all(x) and max(map(len, x)) <= MOST_COMPARED]


def _related(one: str, other: str) -> bool:
    """As "Toliara II" is to "Toliara II Nord", or to "Toliarra II"."""
    first, second = set(core(one).split()), set(core(other).split())
    return first <= second or second <= first or are_alike(one, other)
