"""Each mark lands where its numbers say, as read back from the pixels."""

import numpy as np
import pytest
from PySide6.QtCore import QSizeF
from PySide6.QtGui import QColor, QImage, QPainter
from syphgui.charts.drawing import Drawing
from syphgui.charts.frame import thinned

from syphgui.charts.description import Axis, Band, Bars, Boxes, Chart, HeatMap, Line, Points
from syphgui.charts.style import Style
from syphgui.workspace.colours import LIGHT

a = np.array
PLAIN = Axis("", limits=(0, 10))


def colours(mark, places, y=PLAIN):
    drawing = Drawing(Chart("", "", PLAIN, y, [mark]), Style(LIGHT), QSizeF(500, 400))
    image = QImage(500, 400, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        drawing.paint(painter)
    plot = drawing.frame.plot
    spots = [
        (plot.left() + x * plot.width() / 10, plot.bottom() - y * plot.height() / 10)
        for x, y in places
    ]
    return [QColor(image.pixel(int(x), int(y))) for x, y in spots]


def is_blue(colour):
    return colour.blue() - colour.red() > 25


@pytest.mark.parametrize(
    ("mark", "inked", "blank"),
    [
        (Line("", a([0, 4, 5, 6, 10.0]), a([1, 3, np.nan, 4, 9])), [(2, 2), (8, 6.5)], [(5, 3.5)]),
        (
            Band("", a([1, 9.0]), a([1, 5.0]), a([3, 9.0])),
            [(5, 3.3), (5, 5.7)],
            [(5, 2.7), (5, 6.3)],
        ),
        (Points("", a([3, 7, 9.0]), a([7, 3, np.nan])), [(3, 7), (7, 3)], [(5, 5), (3, 3)]),
        (Bars("", a([3, 7.0]), a([5, 9.0])), [(3, 4.7), (7, 8.7)], [(3, 5.3), (5, 1)]),
        (Bars("", a([3.0]), a([5.0]), horizontal=True), [(4.7, 3)], [(5.3, 3), (3, 4.7)]),
        (Boxes("", a([5.0]), a([[1], [3], [4], [7], [9.0]]), 0, 2), [(4.3, 6.7)], [(4.3, 7.5)]),
    ],
)
def test_marks_are_drawn_at_their_values(qapp, mark, inked, blank):
    found = [is_blue(colour) for colour in colours(mark, [*inked, *blank])]
    assert found == [True] * len(inked) + [False] * len(blank)


def test_a_band_that_reaches_zero_runs_off_a_log_axis(qapp):
    band = Band("", a([0, 10.0]), a([0, 0.0]), a([10, 10.0]))
    found = colours(band, [(5, 0.3), (5, 4.7), (5, 5.3)], Axis("", log=True, limits=(1, 100)))
    assert list(map(is_blue, found)) == [True, True, False]


def test_a_heat_map_is_the_right_way_up(qapp):
    centres, values = a([2.5, 7.5]), a([[0, 0], [0, 1.0]])
    found = colours(HeatMap("", centres, centres, values, [0, 1]), [(1, 1), (9, 1), (1, 9), (9, 9)])
    assert list(map(is_blue, found)) == [False, False, False, True]


def test_thinning_drops_most_of_a_smooth_curve_and_no_spike():
    x = np.linspace(0, 400, 801)
    y = 100 * np.exp(-x / 150)
    y[333] += 0.5
    across, up = thinned(x, y)
    assert len(across) < len(x) / 6
    assert np.abs(np.interp(x, across, up) - y).max() < 0.13
