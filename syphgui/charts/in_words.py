"""A chart described for someone who cannot see it."""

import numpy as np

from engine.language import tr
from syphgui.charts.axes import in_words
from syphgui.charts.description import Axis, Bars, Chart, Line
from syphgui.text.number_format import rounded

_MOST_NAMED = 6


def described(chart: Chart) -> str:
    """Its title and axes, where each curve starts and ends, and its first bars."""
    axes = "; ".join(filter(None, [chart.y.label, chart.x.label]))
    sentences = [f"{chart.title} ({axes})." if axes else f"{chart.title}."]
    for mark in chart.marks:
        if isinstance(mark, Line) and mark.label and (known := np.isfinite(mark.y)).any():
            x, y = mark.x[known], mark.y[known]
            text = tr(
                "{name}: {first} at {start}, and {last} at {end}.",
                name=mark.label,
                first=rounded(y[0], 3),
                start=_place(chart.x, x[0]),
                last=rounded(y[-1], 3),
                end=_place(chart.x, x[-1]),
            )
            sentences.append(text)
        elif isinstance(mark, Bars):
            axis = chart.y if mark.horizontal else chart.x
            bars = list(zip(mark.positions, mark.lengths, strict=True))[:_MOST_NAMED]
            listed = "; ".join(f"{_place(axis, at)} {rounded(length, 3)}" for at, length in bars)
            sentences.append(f"{mark.label}: {listed}." if mark.label else f"{listed}.")
    return " ".join(sentences[: 1 + _MOST_NAMED])


def _place(axis: Axis, value: float) -> str:
    if 0 <= round(value) < len(axis.categories):
        return axis.categories[round(value)]
    return rounded(value, 3) if axis.grouped else in_words(axis, value, yearly=True)
