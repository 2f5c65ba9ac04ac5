"""Each mark lands where its numbers say, as read back from the pixels."""

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from syphgui.charts import axes, extent
from syphgui.charts.description import Axis, Band, Bars, Boxes, Chart, HeatMap, Line, Points
from syphgui.charts.plot import Plot
from syphgui.charts.style import Style
from syphgui.export.chart_files import ChartOptions
from syphgui.export.images import chart_bytes, chart_image
from syphgui.workspace.colours import LIGHT

a = np.array
PLAIN = Axis("", limits=(0, 10))


@pytest.fixture(params=["screen", "png", "svg"])
def colours(request, qtbot):
    def at(mark, places, y=PLAIN):
        chart = Chart("", "", PLAIN, y, [mark])
        qtbot.addWidget(plot := Plot())
        plot.resize(500, 400)
        plot.show()
        plot.draw(chart, Style(LIGHT, 1.0))
        image = plot.grab().toImage() if request.param == "screen" else chart_image(chart, 500, 400)
        if request.param == "svg":
            image = QImage(500, 400, QImage.Format.Format_RGB32)
            drawing = chart_bytes(chart, ChartOptions("svg", (500 * 2.54 / 96, 400 * 2.54 / 96)))
            with QPainter(image) as painter:
                QSvgRenderer(drawing).render(painter)
        area, scale = plot.box.geometry(), image.width() / 500
        spots = [
            (area.left() + x * area.width() / 10, area.bottom() - y * area.height() / 10)
            for x, y in places
        ]
        return [QColor(image.pixel(int(scale * x), int(scale * y))) for x, y in spots]

    return at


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
def test_marks_are_drawn_at_their_values(colours, mark, inked, blank):
    found = [is_blue(colour) for colour in colours(mark, [*inked, *blank])]
    assert found == [True] * len(inked) + [False] * len(blank)


def test_a_band_that_reaches_zero_runs_off_a_log_axis(colours):
    band = Band("", a([0, 10.0]), a([0, 0.0]), a([10, 10.0]))
    found = colours(band, [(5, 0.3), (5, 4.7), (5, 5.3)], Axis("", log=True, limits=(1, 100)))
    assert list(map(is_blue, found)) == [True, True, False]


def test_a_heat_map_is_the_right_way_up(colours):
    centres, values = a([2.5, 7.5]), a([[0, 0], [0, 1.0]])
    found = colours(HeatMap("", centres, centres, values, [0, 1]), [(1, 1), (9, 1), (1, 9), (9, 9)])
    assert list(map(is_blue, found)) == [False, False, False, True]


@pytest.mark.parametrize("size", [1e-200, 1e-15, 1e18, 1e200])
def test_extreme_numbers_are_drawn_like_any_other(colours, size):
    line = Line("", a([0, 10.0]), size * a([1, 9.0]))
    found = colours(line, [(5, 5), (5, 7)], Axis("", limits=(0, 10 * size)))
    assert list(map(is_blue, found)) == [True, False]


def test_thinning_drops_most_of_a_smooth_curve_and_no_spike(qtbot):
    qtbot.addWidget(plot := Plot())
    plot.box.show_spans(QRectF(0, 0, 400, 100), (0, 400), (0, 100), Style(LIGHT, 1.0))
    x = np.linspace(0, 400, 801)
    y = 100 * np.exp(-x / 150)
    y[333] += 0.5
    across, up = plot.box.thinned(x, y)
    assert len(across) < len(x) / 6
    assert np.abs(np.interp(x, across, up) - y).max() < 0.13


@pytest.mark.parametrize(
    ("shown", "texts"),
    [
        ((2027, 2029), ["2027", "2028", "2029"]),
        ((2026.9, 2030.2), ["2027", "2028", "2029", "2030"]),
        ((2027.2, 2027.8), ["May 2027", "Jul 2027", "Sep 2027"]),
        ((1, 3), ["1", "2", "3"]),
    ],
)
def test_years_are_never_cut_into_fractions(shown, texts):
    found = [text for _, text in axes.ticks(Axis("", grouped=False), shown, 6)]
    assert [text.replace("Sept", "Sep") for text in found] == texts


@pytest.mark.parametrize(("band", "top"), [(200, 210), (10_000, 215)])
def test_a_band_is_shown_whole_unless_it_would_flatten_the_curve(band, top):
    x = a([0, 1.0])
    marks = [Line("", x, a([0, 100.0])), Band("", x, a([0, 50.0]), a([0.0, band]))]
    chart = Chart("", "", PLAIN, Axis("", from_zero=True), marks)
    _, (low, high) = extent.spans(chart, [(m, *extent.positions_of(m, chart)) for m in marks])
    assert high == pytest.approx(top, rel=0.05) and -2 < low <= 0
