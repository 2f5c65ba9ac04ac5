"""What is worth a phone call. A problem that most of a region has is said once, of the region."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from engine.arrays import Booleans, Floats
from engine.data.periods.period import Period
from engine.data.records.stored import Names
from engine.review.panel import Panel
from engine.review.surveillance import discoveries, of_counts, of_shares

Kind = Literal["testing_fell", "no_report", "untreated", "stock_low", "positivity_rose"]

# All assumed. The chances are for a whole review, and are split among its periods.
_FALSE_FALL, _FALSE_DISCOVERIES = 0.03, 0.05
_FALL, _RISE, _FEWEST_TESTS, _FEWEST_WOMEN = 0.72, 1.5, 10, 3
_RECENT, _LONGER = 4, 8  # periods in a baseline: of tests, and of rarer things


@dataclass(frozen=True)
class Alert:
    """`seen` and `expected` count tests, women or, for stock, units of the `product`. `areas` is
    how many of the finest it stands for."""

    kind: Kind
    area: Names
    period: Period
    seen: float
    expected: float
    areas: int = 1
    product: str = ""


def widest(areas: Sequence[Names], flagged: Booleans, judged: Booleans) -> dict[Names, list[int]]:
    """Each flagged area, under its widest parent in which most are, in more than one branch."""
    members: dict[Names, list[int]] = defaultdict(list)
    for k in np.flatnonzero(judged | flagged).tolist():
        for depth in range(len(areas[k])):
            members[areas[k][:depth]].append(k)
    parents = set()
    for path, own in members.items():
        having = [k for k in own if flagged[k]]
        if len(having) > len(own) / 2 and len({areas[k][len(path)] for k in having}) > 1:
            parents.add(path)
    found: dict[Names, list[int]] = defaultdict(list)
    for k in np.flatnonzero(flagged).tolist():
        above = (areas[k][:depth] for depth in range(len(areas[k])))
        found[next((path for path in above if path in parents), areas[k])].append(k)
    return found


def alerts_in(panel: Panel) -> list[Alert]:
    """Of the new periods. Each kind is raised once for an area, in the period when it began."""
    found: dict[tuple[Kind, Names], Alert] = {}
    for t in range(max(len(panel.periods) - panel.new, 1), len(panel.periods)):
        for alert in _of_period(panel, t):
            above = (alert.area[:depth] for depth in range(len(alert.area) + 1))
            if not any((alert.kind, path) in found for path in above):
                found[alert.kind, alert.area] = alert
    return in_order(list(found.values()))


def in_order(alerts: Sequence[Alert]) -> list[Alert]:
    return sorted(alerts, key=lambda x: (get_args(Kind).index(x.kind), -abs(x.seen - x.expected)))


def _of_period(panel: Panel, t: int) -> Iterator[Alert]:
    tested, positive = panel.counts["tested"], panel.counts["positive"]
    first, period = len(panel.periods) - panel.new, panel.periods[t]

    def grouped(kind: Kind, flagged: Booleans, seen: Floats, usual: Floats) -> Iterator[Alert]:
        for path, rows in widest(panel.areas, flagged, np.isfinite(seen + usual)).items():
            yield Alert(kind, path, period, seen[rows].sum(), usual[rows].sum(), len(rows))

    fell, silent, usual = _testing(panel, t)
    judged = (usual >= _FEWEST_TESTS) & (silent | ~np.isnan(tested[:, t]))
    for path, rows in widest(panel.areas, fell | silent, judged).items():
        quiet = usual[rows][silent[rows]].sum() > usual[rows].sum() / 2
        seen = float(np.nansum(tested[rows, t]))
        kind: Kind = "no_report" if quiet else "testing_fell"
        yield Alert(kind, path, period, seen, usual[rows].sum(), len(rows))

    rate = _FALSE_DISCOVERIES / panel.new
    untreated = np.maximum(positive - panel.counts["treated"], 0)
    rises = {
        "untreated": (untreated, of_shares(untreated, positive, t, _LONGER)),
        "positivity_rose": (positive, of_counts(positive, tested, t, first, _LONGER)),
    }
    for kind in ("untreated", "positivity_rose"):
        counts, departure = rises[kind]
        large = counts[:, t] >= np.maximum(_RISE * departure.expected, _FEWEST_WOMEN)
        # Where few are tested, they are likely to be those who were suspected.
        fair = ~fell if kind == "positivity_rose" else True
        flagged = discoveries(departure.as_high, rate) & large & fair
        yield from grouped(kind, flagged, counts[:, t], departure.expected)


def _testing(panel: Panel, t: int) -> tuple[Booleans, Booleans, Floats]:
    """Where tests fell, where reports have stopped, and how many tests were expected.

    Tests are held against the area's visits and against time, since either can fail to show a fall.
    """
    tested, first = panel.counts["tested"], len(panel.periods) - panel.new
    by_time = of_counts(tested, panel.lengths + np.zeros_like(tested), t, first, _RECENT)
    by_visits = of_counts(tested, panel.counts["visits"], t, first, _RECENT)
    chance = _FALSE_FALL / panel.new / (1 + np.isfinite(by_visits.as_low))
    fell = np.zeros(len(tested), bool)
    for each in (by_time, by_visits):
        fell |= (each.as_low < chance) & (tested[:, t] < _FALL * each.expected)
    usual = np.where(fell, np.fmax(by_time.expected, by_visits.expected), by_time.expected)
    silent = np.isnan(tested[:, t:]).all(axis=1) & ~np.isnan(tested[:, t - 1])
    counted = panel.expected[:, t] & (usual >= _FEWEST_TESTS)
    return fell & counted, silent & counted, np.where(panel.expected[:, t], usual, np.nan)
