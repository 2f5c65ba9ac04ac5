"""Where a chart's marks lie along its axes, and how much of each axis to show."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from syphgui.charts import area_maps
from syphgui.charts.axes import Span, placed, span
from syphgui.charts.description import (
    AreaMap,
    Band,
    Bars,
    Boxes,
    Chart,
    Intervals,
    Line,
    Mark,
    Points,
    Rule,
)

Placed = tuple[Mark, Floats, Floats]  # a mark and its `positions_of`
_HEADROOM = 0.35


def positions_of(mark: Mark, chart: Chart) -> tuple[Floats, Floats]:
    """Where the mark lies on each axis."""
    match mark:
        case Band():
            values = np.concatenate([mark.low, mark.high[::-1]])
            x, y = placed(chart.x, np.concatenate([mark.x, mark.x[::-1]])), placed(chart.y, values)
            # A log axis cannot show 0, so a band that reaches it runs off the bottom.
            return x, np.where((values <= 0) & chart.y.log, -np.inf, y)
        case Bars():
            return _corners(mark, chart)
        case Boxes():
            centres, half = placed(chart.x, mark.x), mark.thickness / 2
            sides = np.concatenate([centres - half, centres + half])
            return sides, placed(chart.y, mark.levels).ravel()
        case Rule():
            x = placed(chart.x, [] if mark.x is None else [mark.x])
            return x, placed(chart.y, [] if mark.y is None else [mark.y])
        case Intervals():
            rows = np.tile(np.arange(len(mark.values), dtype=float), 3)
            return placed(chart.x, np.concatenate([mark.low, mark.values, mark.high])), rows
        case AreaMap():
            return area_maps.corners(mark)
        case _:
            return placed(chart.x, mark.x), placed(chart.y, mark.y)


def _corners(mark: Bars, chart: Chart) -> tuple[Floats, Floats]:
    """One corner of every bar, and then the opposite one."""
    across, along = (chart.y, chart.x) if mark.horizontal else (chart.x, chart.y)
    ends = placed(along, mark.lengths)
    known = np.isfinite(ends)
    ends, centres = ends[known], placed(across, mark.positions)[known]
    base = np.full_like(ends, ends.min() - 1 if along.log and len(ends) else 0.0)
    sides = np.concatenate([centres - mark.thickness / 2, centres + mark.thickness / 2])
    lengths = np.concatenate([base, ends])
    return (lengths, sides) if mark.horizontal else (sides, lengths)


def spans(chart: Chart, marks: Sequence[Placed], *, whole_bands: bool = False) -> tuple[Span, Span]:
    """Across and up. Where the first has limits, the second suits what lies within them.

    Bands that would leave the curves under a third of the height are cut, to leave them half.
    """
    across = span(chart.x, [x for _, x, _ in marks])
    heights = [(m, _within(m, x, y, across) if chart.x.limits else y) for m, x, y in marks]
    whole = span(chart.y, [y for _, y in heights])
    kinds = {type(mark) for mark, _ in heights}
    if whole_bands or chart.y.limits or Band not in kinds or not kinds & {Line, Points}:
        return across, whole
    low, high = span(chart.y, [y for mark, y in heights if not isinstance(mark, Band)])
    room = max(high - low, 1.0 if chart.y.log else abs(high))
    if whole[1] - whole[0] <= 3 * room:
        return across, whole
    return across, span(
        chart.y, [np.clip(y[np.isfinite(y)], low - room, high + room) for _, y in heights]
    )


def _within(mark: Mark, x: Floats, y: Floats, across: Span) -> Floats:
    if not isinstance(mark, Line | Band | Points):
        return y
    inside = (x >= across[0]) & (x <= across[1])
    if not isinstance(mark, Points):  # a curve also reaches to its next point on each side
        for end in across:
            crossing = (x[:-1] < end) != (x[1:] < end)
            inside[:-1] |= crossing
            inside[1:] |= crossing
    return np.asarray(y[inside])


def steadied(wanted: Span, shown: Span) -> Span:
    """`shown` for as long as it holds the marks and they fill half of it, so that a slider moves
    the curve and not the axis. Marks that have just outgrown it get room to grow further."""
    (low, high), length = wanted, wanted[1] - wanted[0]
    slack = 0.04 * length  # most of the margin
    if 2 * length < shown[1] - shown[0] or low + slack < shown[0]:
        return wanted
    if high - slack <= shown[1]:
        return shown
    return (low, high + _HEADROOM * length) if high - shown[1] < _HEADROOM * length else wanted
