"""Each kind of mark as pyqtgraph items, which are made once and then only given new data.

Positions arrive ready for the view, as pyqtgraph's own log mode leaves out bars, points and rules.
"""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsItem

from engine.arrays import Floats
from syphgui.charts.description import (
    AreaMap,
    Band,
    Bars,
    Boxes,
    Contour,
    HeatMap,
    Intervals,
    Line,
    Mark,
    Points,
    Rule,
)
from syphgui.charts.style import Style
from syphgui.charts.surfaces import INK, STRONG_INK, shades
from syphgui.charts.view_box import DataBox

BAND_OPACITY = 0.2
_BORDER, _MANY_AREAS = QColor(27, 36, 48, 130), 300


def look_of(mark: Mark, style: Style) -> tuple[str, float, str]:
    """The colour, width and dashes of the mark's lines."""
    if isinstance(mark, Contour):
        return (STRONG_INK, 3, "") if mark.strong else (INK, 0.7, "")
    colour = style.colours.of_series(mark.colour)
    if isinstance(mark, Line):
        return colour, 1 if mark.style == "thin" else 2, mark.style
    return colour, 1.2, "dotted" if isinstance(mark, Rule) else ""


def items_for(mark: Mark) -> list[QGraphicsItem]:
    """Empty items that can `show` any mark of this kind."""
    match mark:
        case Line() | Band() | Contour():
            return [_Curve()]
        case Points():
            return [_scatter()]
        case Bars():
            return [_bars()]
        case Boxes():
            return [_bars(), _Curve()]
        case Intervals():
            return [_Curve(), _scatter()]
        case Rule():
            return [pg.InfiniteLine()]
        case HeatMap():
            return [pg.ImageItem(axisOrder="row-major")]
        case AreaMap():
            return [_Areas()]


class _Curve(pg.PlotCurveItem):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(antialias=True)

    def boundingRect(self) -> QRectF:
        """All that is in view, which spares a search through the data at each repaint."""
        box = self.getViewBox()
        return box.in_sight if isinstance(box, DataBox) else QRectF()


def _scatter() -> pg.ScatterPlotItem:
    return pg.ScatterPlotItem(antialias=True)


def _bars() -> pg.BarGraphItem:
    return pg.BarGraphItem(x0=[], x1=[], y0=[], y1=[], pen=QPen(Qt.PenStyle.NoPen))


def show(items: list[pg.GraphicsObject], mark: Mark, x: Floats, y: Floats, style: Style) -> None:
    """`x` and `y` are laid out as `positions_of` gives them, with NaN where nothing is drawn."""
    first, last, pen = items[0], items[-1], style.stroke(*look_of(mark, style))
    match mark:
        case Line():
            _show_line(first, x, y, pen)
        case Band():
            known, brush = ~np.isnan(x + y), style.fill(mark.colour, BAND_OPACITY)
            first.setData(x[known], y[known], pen=None, brush=brush, fillLevel="enclosed")
        case Contour():
            _show_segments(first, np.column_stack([x, y]).reshape(-1, 4), pen)
        case Points():
            _show_points(first, mark, x, y, style)
        case Bars():
            x0, x1, y0, y1 = np.concatenate([x, y]).reshape(4, -1)
            first.setOpts(x0=x0, x1=x1, y0=y0, y1=y1, brush=style.fill(mark.colour))
        case Boxes():
            boxes = np.concatenate([x, y]).reshape(7, -1)
            left, right, low, lower, median, upper, high = boxes[:, ~np.isnan(boxes).any(axis=0)]
            brush = style.fill(mark.colour, BAND_OPACITY)
            first.setOpts(x0=left, x1=right, y0=lower, y1=upper, pen=pen, brush=brush)
            at, cap = (left + right) / 2, (right - left) / 4
            strokes = [(at, low, at, lower), (at, upper, at, high), (left, median, right, median)]
            strokes += [(at - cap, end, at + cap, end) for end in (low, high)]
            _show_segments(last, np.hstack(strokes).T, pen)
        case Intervals():
            (low, value, high), row = x.reshape(3, -1), y[: len(y) // 3]
            _show_segments(first, np.column_stack([low, row, high, row]), pen)
            _show_points(last, Points("", value, row, mark.colour, size=6), value, row, style)
        case Rule():
            upright = len(x) > 0
            at = float(x[0] if upright else y[0])
            first.setVisible(bool(np.isfinite(at)))
            first.setPen(pen)
            first.setAngle(90 if upright else 0)
            first.setPos(np.nan_to_num(at))
        case HeatMap():
            wide, tall = (x[-1] - x[0]) / (len(x) - 1), (y[-1] - y[0]) / (len(y) - 1)
            cells = QRectF(x[0] - wide / 2, y[0] - tall / 2, wide * len(x), tall * len(y))
            first.setImage(shades(mark.values, mark.levels), autoLevels=False)
            first.setRect(cells)
        case AreaMap():
            border = style.stroke(_BORDER, 0.2 if len(mark.shapes) > _MANY_AREAS else 0.6)
            first.set_data(mark, x, y, border)


def _show_line(curve: pg.PlotCurveItem, x: Floats, y: Floats, pen: QPen) -> None:
    # Qt draws separate square-ended segments many times sooner than one wide, smoothed path.
    segmented = pen.isCosmetic() and pen.style() == Qt.PenStyle.SolidLine
    if segmented:
        pen.setCapStyle(Qt.PenCapStyle.SquareCap)
    curve.setSegmentedLineMode("on" if segmented else "off")
    curve.setData(x, y, pen=pen, connect="finite")


def _show_segments(curve: pg.PlotCurveItem, segments: Floats, pen: QPen) -> None:
    """A row of `segments` has x and y at one end, and then at the other."""
    x, y = segments[~np.isnan(segments).any(axis=1)].reshape(-1, 2).T
    curve.setData(x, y, pen=pen, connect="pairs")


def _show_points(
    scatter: pg.ScatterPlotItem, mark: Points, x: Floats, y: Floats, style: Style
) -> None:
    known = ~np.isnan(x + y)
    outline = style.pen(style.colours.of_series(mark.colour), 1.2 / 7)  # of the point's size
    brush = QColor(style.colours.surface) if mark.hollow else style.fill(mark.colour)
    scatter.setData(x[known], y[known], size=mark.size, pen=outline, brush=brush)


class _Areas(pg.GraphicsObject):  # type: ignore[misc]
    """All the shapes of a map in one item, as there may be thousands."""

    def __init__(self) -> None:
        super().__init__()
        self._shapes: list[tuple[QPainterPath, QColor]] = []
        self._border, self._bounds = QPen(), QRectF()

    def set_data(self, mark: AreaMap, x: Floats, y: Floats, border: QPen) -> None:
        self.prepareGeometryChange()
        self._shapes, self._border, end = [], border, 0
        self._bounds = QRectF(x.min(), y.min(), np.ptp(x), np.ptp(y))
        for rings, rgba in zip(mark.shapes, shades(mark.values, mark.levels).tolist(), strict=True):
            path = QPainterPath()
            for ring in rings:
                own, end = slice(end, end + len(ring)), end + len(ring)
                path.addPolygon(pg.functions.arrayToQPolygonF(x[own], y[own]))
                path.closeSubpath()
            self._shapes.append((path, QColor(*rgba)))
        self.update()

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setPen(self._border)
        for path, colour in self._shapes:
            painter.setBrush(colour)
            painter.drawPath(path)
