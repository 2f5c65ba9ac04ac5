"""Chart axes: where values go, and ticks that read as the user writes numbers."""

import functools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats
from syphgui.charts.contours import level_texts, round_values
from syphgui.charts.description import Axis
from syphgui.text.number_format import Conventions, conventions, exact, month_of, rounded

_MOST_DECADES = 12  # a trough far below this would only squash the rest
_FIRST_YEAR = 1000  # smaller numbers count periods, which have no months

Span = tuple[float, float]  # of positions along an axis: its values, or their logarithms
Ticks = list[tuple[float, str]]


def placed(axis: Axis, values: ArrayLike) -> Floats:
    """Where `values` lie along the axis; NaN for those that a log axis cannot show."""
    array = np.asarray(values, dtype=float)
    return np.log10(np.where(array > 0, array, np.nan)) if axis.log else array


def value_at(axis: Axis, position: float) -> float:
    return float(10.0 ** min(position, 300)) if axis.log else position


def in_words(axis: Axis, value: float, *, yearly: bool = False) -> str:
    """A `yearly` value stands for its whole calendar year, wherever in it that is drawn."""
    if axis.categories:
        return axis.categories[min(max(round(value), 0), len(axis.categories) - 1)]
    if axis.grouped or not _FIRST_YEAR <= value < 10 * _FIRST_YEAR:
        return rounded(value)
    return str(math.floor(value + 1e-6)) if yearly else month_of(value)


def span(axis: Axis, positions: Sequence[Floats]) -> Span:
    """The part of the axis to show, for marks at these `positions`."""
    if axis.limits and not np.isnan(ends := placed(axis, axis.limits)).any():
        return float(ends[0]), float(ends[1])
    if axis.categories:
        return -0.6, len(axis.categories) - 0.4
    known = np.concatenate([[], *positions])
    known = known[np.isfinite(known)]
    if not len(known):
        return 0.0, 1.0
    low, high = float(known.min()), float(known.max())
    if axis.log:
        low = max(low, high - _MOST_DECADES)
    elif axis.from_zero:
        low, high = min(low, 0.0), max(high, 0.0)
    if high - low <= (0.01 if axis.log else 1e-9 * abs(high) + 1e-290):
        margin = 0.5 if axis.log else 0.1 * abs(high) or 1.0
        return low - (0 if axis.from_zero and not axis.log else margin), high + margin
    margin = 0.0 if axis.tight else 0.05 * (high - low)
    return low - (0.1 * margin if low == 0 and not axis.log else margin), high + margin


def ticks(axis: Axis, shown: Span, room: float) -> Ticks:
    """Those for an axis that has `room` for so many."""
    most = min(max(3, int(room)), 8)
    found: Ticks = []
    while shown[1] > shown[0] and len(found) < 2 and most <= 8:  # one tick alone gives no scale
        found, most = _round_ticks(axis, *shown, most), most + 2
    return found


def _round_ticks(axis: Axis, low: float, high: float, most: int) -> Ticks:
    """At most about `most` round values between two positions, as (position, text)."""
    if axis.categories:
        return [(k, name) for k, name in enumerate(axis.categories) if low <= k <= high]
    if not (axis.grouped or axis.log):
        return _calendar_ticks(low, high, most)
    if not axis.log:
        values = round_values(low, high, most)
    elif high - low < 0.8:
        values = round_values(10**low, 10**high, most)
    else:
        stride = math.ceil((high - low) / most)
        digits = (1, 2, 5) if 3 * (high - low) <= most + 1 else (1, 3) if high - low < 2 else (1,)
        powers = [p for p in range(math.floor(low), math.ceil(high) + 1) if p % stride == 0]
        values = [digit * 10.0**power for power in powers for digit in digits]
    texts = _tick_texts(tuple(values), axis.grouped, conventions())
    slack = 1e-9 * (high - low)
    pairs = zip(placed(axis, values), texts, strict=True)
    return [(float(at), text) for at, text in pairs if low - slack <= at <= high + slack]


def _calendar_ticks(low: float, high: float, most: int) -> Ticks:
    """Whole years, or months where fewer than two years begin."""
    if math.floor(high) > math.ceil(low) or not _FIRST_YEAR <= low < 10 * _FIRST_YEAR:
        years = round_values(low, high, most) if high - low > most else _multiples(1, low, high)
        return [(year, exact(year)) for year in years if low - 1e-6 <= year <= high + 1e-6]
    step = next((months for months in (1, 2, 3) if 12 * (high - low) <= months * most), 6)
    return [(month / 12, month_of(month / 12)) for month in _multiples(step, 12 * low, 12 * high)]


def _multiples(step: int, low: float, high: float) -> list[float]:
    return [step * k for k in range(math.ceil(low / step), math.floor(high / step) + 1)]


@functools.lru_cache(maxsize=256)
def _tick_texts(values: tuple[float, ...], grouped: bool, _: Conventions) -> list[str]:
    """Remembered, as a slider's small moves seldom change the ticks."""
    return level_texts(values) if grouped else [exact(value, 9) for value in values]
