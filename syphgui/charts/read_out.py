"""A chart's values under the pointer, in words and with their units."""

import numpy as np

from engine.arrays import Floats
from engine.language import tr
from syphgui.charts import area_maps
from syphgui.charts.axes import in_words, placed
from syphgui.charts.description import (
    AreaMap,
    Band,
    Bars,
    Boxes,
    Chart,
    Contour,
    HeatMap,
    Intervals,
    Line,
    Mark,
    Points,
    Rule,
)
from syphgui.text.number_format import rounded

_MOST_MARKS = 12


def read_out(chart: Chart, x: float, y: float) -> list[str]:
    """Lines of text for the pointer at these positions: where it is, the unit, and each value."""
    maps = [mark for mark in chart.marks if isinstance(mark, HeatMap | AreaMap)]
    found = [r for mark in maps or chart.marks if (r := _read(mark, chart, x, y))][:_MOST_MARKS]
    unit = "" if maps else (chart.x if chart.y.categories else chart.y).label
    lines, place = [], None
    for where, what in found:
        if where != place:
            lines += [where, unit] if place is None and not what.startswith(f"{unit}:") else [where]
        lines.append(what)
        place = where
    return list(filter(None, lines))


def _read(mark: Mark, chart: Chart, x: float, y: float) -> tuple[str, str] | None:
    """The mark's value nearest to the pointer, as (where, what)."""
    if isinstance(mark, Rule | Contour):
        return None
    if isinstance(mark, HeatMap):
        return _read_map(mark, chart, x, y)
    if isinstance(mark, AreaMap):
        shape = area_maps.shape_at(mark, x, y)
        return None if shape is None else (mark.names[shape], _said(mark, mark.values[shape]))
    if isinstance(mark, Intervals):
        row = min(max(round(y), 0), len(mark.values) - 1)
        value, low, high = (rounded(v[row], 3) for v in (mark.values, mark.low, mark.high))
        return in_words(chart.y, row), f"{value} ({tr('{low} to {high}', low=low, high=high)})"
    horizontal = isinstance(mark, Bars) and mark.horizontal
    across, along = (chart.y, chart.x) if horizontal else (chart.x, chart.y)
    at = mark.positions if isinstance(mark, Bars) else mark.x
    positions = placed(across, at)
    distances = np.abs(positions - (y if horizontal else x))
    if not np.isfinite(distances).any():
        return None
    k = int(np.nanargmin(distances))
    if isinstance(mark, Line) and (np.diff(at) < 0).any():  # it turns back, as in a phase plane
        heights = placed(along, mark.y)
        apart = np.hypot(distances / _length(positions), (heights - y) / _length(heights))
        k = int(np.nan_to_num(apart, nan=np.inf).argmin())
    extent = np.nanmax(positions) - np.nanmin(positions)
    if distances[k] > (mark.thickness / 2 if isinstance(mark, Bars) else 0.05 * extent or np.inf):
        return None
    label = mark.names[k] if isinstance(mark, Points) and mark.names else mark.label
    if isinstance(mark, Band):
        low, high = in_words(along, mark.low[k]), in_words(along, mark.high[k])
        value = tr("{low} to {high}", low=low, high=high)
    elif isinstance(mark, Boxes):
        low, median, high = (in_words(along, level) for level in mark.levels[1:4, k])
        value = tr("median {median}, half from {low} to {high}", median=median, low=low, high=high)
    else:
        value = in_words(along, mark.lengths[k] if isinstance(mark, Bars) else mark.y[k])
    yearly = bool(np.ptp((at - at[k] + 0.5) % 1) < 0.01)
    where = ": ".join(filter(None, [across.label, in_words(across, at[k], yearly=yearly)]))
    return where, f"{label or along.label}: {value}"


def _length(positions: Floats) -> float:
    known = positions[np.isfinite(positions)]
    return float(np.ptp(known) or 1.0) if len(known) else 1.0


def _read_map(mark: HeatMap, chart: Chart, x: float, y: float) -> tuple[str, str]:
    column = int(np.abs(placed(chart.x, mark.x) - x).argmin())
    row = int(np.abs(placed(chart.y, mark.y) - y).argmin())
    value = mark.values[row, column]
    where = [(chart.x, mark.x[column]), (chart.y, mark.y[row])]
    return (
        "\n".join(f"{axis.label}: {in_words(axis, at)}" for axis, at in where),
        _said(mark, value),
    )


def _said(mark: HeatMap | AreaMap, value: float) -> str:
    return f"{mark.quantity}: {tr('no result') if np.isnan(value) else rounded(value)}"
