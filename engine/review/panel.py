"""The records as counts by area and period, over periods that do not overlap."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from engine.antenatal.grid import STILLBIRTHS
from engine.arrays import Booleans, Floats
from engine.data.periods.period import Period, lengths_of
from engine.data.records.ledger import Ledger
from engine.data.records.stored import Names

_COUNTS = ("pregnancies", "visits", "tested", "positive", "treated")
_SHARES = ("attendance", "testing", "positivity", "treatment")  # of each count, in the one before
_MOST_PERIODS, _MOST_NEW = 132, 4


@dataclass(frozen=True, eq=False)
class Panel:
    """Arrays are (area, period), with NaN where nothing was reported.

    An area is not `expected` to report once it is split or retired. The last `new` periods came
    with the latest file.
    """

    areas: Sequence[Names]
    periods: Sequence[Period]
    counts: Mapping[str, Floats]
    expected: Booleans
    new: int

    @property
    def lengths(self) -> Floats:
        return lengths_of(self.periods)


def panel_of(ledger: Ledger, known_until: date | None) -> Panel | None:
    """None if there are no tests. Periods up to `known_until` are not new."""
    values = ledger.values
    area, when = (values.index.get_level_values(name).to_numpy() for name in ("area", "when"))

    def column(figure: str) -> Floats:
        return values[figure].to_numpy() if figure in values else np.full(len(values), np.nan)

    def filled(first: Floats, second: Floats) -> Floats:
        return np.where(np.isnan(first), second, first)

    counts = {name: column(name) for name in _COUNTS}
    counts["pregnancies"] = filled(counts["pregnancies"], column("births") * (1 + STILLBIRTHS))
    counts["tested"] = filled(counts["tested"], column("positive") + column("negative"))
    for among, name, share in zip(_COUNTS, _COUNTS[1:], _SHARES, strict=False):
        counts[name] = filled(counts[name], counts[among] * column(share))
    tested = ~np.isnan(counts["tested"])
    finest = np.array([bool(names[-1]) for names in ledger.areas])[area]
    used = finest if (finest & tested).any() else np.ones(len(area), bool)
    chain = _chain(ledger.periods, np.bincount(when[used & tested], minlength=len(ledger.periods)))
    if not chain:
        return None
    places = np.unique(area[used & tested])
    used = np.isin(area, places) & np.isin(when, chain)
    spots = np.searchsorted(places, area[used]), np.searchsorted(chain, when[used])
    grids = {name: np.full((len(places), len(chain)), np.nan) for name in counts}
    for name, grid in grids.items():
        grid[spots] = counts[name][used]
    periods = [ledger.periods[k] for k in chain]
    file = ledger.origins.max(axis=1).to_numpy()
    latest = file[tested & (when == chain[-1])].max()
    came = set(when[tested & (file == latest)].tolist())
    new = sum(
        k in came and ledger.periods[k].end > (known_until or date.min) for k in chain[-_MOST_NEW:]
    )
    expected = _expected(ledger, places.tolist(), periods)
    return Panel([ledger.areas[k] for k in places], periods, grids, expected, max(new, 1))


def _chain(periods: Sequence[Period], reports: np.ndarray) -> list[int]:
    """Back from the latest. Of those that end together, it takes the one with most reports."""
    chain: list[int] = []
    for k in sorted(np.flatnonzero(reports).tolist(), key=lambda k: (periods[k].end, reports[k]))[
        ::-1
    ]:
        if not chain or periods[k].end < periods[chain[-1]].start:
            chain.append(k)
    return chain[:_MOST_PERIODS][::-1]


def _expected(ledger: Ledger, places: Sequence[int], periods: Sequence[Period]) -> Booleans:
    ends = {old: each.period.start for each in ledger.successions for old in each.old}
    ends |= {k: x.period[0] for k, x in ledger.decided("retire") if x.period}
    last = np.array([ends.get(k, date.max).toordinal() for k in places])
    return np.asarray(np.array([period.start.toordinal() for period in periods]) < last[:, None])
