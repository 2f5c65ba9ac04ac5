"""Maps of areas: kept in proportion, and searched for the shape under the pointer."""

import numpy as np

from engine.arrays import Floats
from syphgui.charts.axes import Span
from syphgui.charts.description import AreaMap


def in_proportion(x: Span, y: Span, width: float, height: float) -> tuple[Span, Span]:
    """The spans, with one widened so that a step across is as long as one up."""
    step = max((x[1] - x[0]) / width, (y[1] - y[0]) / height) / 2
    across, up = sum(x) / 2, sum(y) / 2
    return (across - step * width, across + step * width), (up - step * height, up + step * height)


def corners(mark: AreaMap) -> tuple[Floats, Floats]:
    x, y = np.concatenate([ring for rings in mark.shapes for ring in rings]).T
    return x, y


def shape_at(mark: AreaMap, x: float, y: float) -> int | None:
    """The topmost one whose outline a line from the point crosses an odd number of times."""
    xs, ys = corners(mark)
    ends = np.cumsum([len(ring) for rings in mark.shapes for ring in rings])
    following = np.arange(len(xs)) + 1
    following[ends - 1] = [0, *ends[:-1]]
    one = np.flatnonzero((ys > y) != (ys[following] > y))
    two = following[one]
    crossed = one[xs[one] + (y - ys[one]) / (ys[two] - ys[one]) * (xs[two] - xs[one]) > x]
    last_rings = np.cumsum([len(rings) for rings in mark.shapes]) - 1
    inside = np.flatnonzero(np.bincount(np.searchsorted(ends[last_rings], crossed, "right")) % 2)
    return int(inside[-1]) if len(inside) else None
