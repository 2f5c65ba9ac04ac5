"""The area of a chart that holds its data, and answers to the wheel and to dragging."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGraphicsItem

from engine.arrays import Floats
from syphgui.charts.axes import Span
from syphgui.charts.style import Style

_FAR = 1e4  # times the plot's size; Qt cannot draw to any distance
_STRIDE, _UNSEEN = 8, 0.1  # points; pixels
_ORDINARY = 1e-12, 1e12  # spans; Qt takes the transform of any other for singular


class DataBox(pg.ViewBox):  # type: ignore[misc]
    """Dragging pans, or while `boxing` draws a box to zoom to.

    Items have the chart's own positions, except on paper and for extreme numbers, where they have
    pixels. A pen can then scale with the page, and SVG's six digits are enough.
    """

    def __init__(self, parent: QGraphicsItem) -> None:
        super().__init__(enableMenu=False, defaultPadding=0.0)
        self.setParentItem(parent)  # only so does it hear of its scene, and repaint in time
        self.disableAutoRange()
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIsFocusable, False)
        self.boxing = False
        self.shown: tuple[Span, Span] = (0.0, 1.0), (0.0, 1.0)
        self.units: tuple[Span, Span] | None = None  # an origin and a step, if in pixels
        self.in_sight = QRectF()
        self._accent = QColor()

    def show_spans(self, area: QRectF, x: Span, y: Span, style: Style) -> None:
        self._accent, self.shown, self.units = QColor(style.colours.accent), (x, y), None
        wide, tall = x[1] - x[0], y[1] - y[0]
        ordinary = all(_ORDINARY[0] < length < _ORDINARY[1] for length in (wide, tall))
        if style.pixel_ratio is None or not ordinary:
            self.units = (x[0], wide / area.width()), (y[0], tall / area.height())
        if area != self.geometry():
            self.setGeometry(area)
        ranges = [self.in_view(side, np.array(self.shown[side])).tolist() for side in (0, 1)]
        if ranges != self.viewRange():
            self.setRange(xRange=ranges[0], yRange=ranges[1], padding=0)
        self.in_sight = self.viewRect()
        self.updateMatrix()

    def in_view(self, side: int, positions: Floats) -> Floats:
        """As the items need them. `side` is 0 across and 1 up."""
        if self.units is None:
            return positions
        origin, step = self.units[side]
        far = _FAR * (self.shown[side][1] - origin) / step
        with np.errstate(over="ignore"):
            return np.asarray(np.clip((positions - origin) / step, -far, far))

    def thinned(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """A path's positions, less those that cannot be seen, as Qt's time goes by their number.

        A stretch becomes one straight line if that is within a tenth of a pixel of all its points.
        """
        whole = (len(x) - 1) // _STRIDE * _STRIDE
        if whole <= 0:
            return x, y
        area, ((left, right), (low, high)) = self.geometry(), self.shown
        with np.errstate(all="ignore"):
            points = x * (area.width() / (right - left)) + y * (1j * area.height() / (high - low))
            stretches = points[:whole].reshape(-1, _STRIDE)
            offsets = stretches - stretches[:, :1]
            chords = points[_STRIDE : whole + 1 : _STRIDE, None] - stretches[:, :1]
            shares = (offsets * chords.conj()).real / (np.abs(chords) ** 2 + 1e-12)
            misses = np.abs(offsets - np.minimum(np.maximum(shares, 0), 1) * chords)
        kept = np.ones(len(x), bool)
        kept[:whole].reshape(-1, _STRIDE)[:, 1:] = ~(misses.max(axis=1, keepdims=True) <= _UNSEEN)
        return x[kept], y[kept]

    def moved_to(self, side: int) -> Span:
        """The span in view, once the user has moved it."""
        origin, step = self.units[side] if self.units else (0.0, 1.0)
        low, high = self.viewRange()[side]
        return origin + step * low, origin + step * high

    def point_at(self, x: float, y: float) -> QPointF:
        """In the scene, whose units are the widget's pixels."""
        area, ((left, right), (low, high)) = self.geometry(), self.shown
        up = (y - low) / (high - low)
        return QPointF(
            area.left() + area.width() * (x - left) / (right - left),
            area.top() + area.height() * (up if self.yInverted() else 1 - up),
        )

    def position_at(self, point: QPointF) -> tuple[float, float] | None:
        area, ((left, right), (low, high)) = self.geometry(), self.shown
        if not area.contains(point):
            return None
        down = (point.y() - area.top()) / area.height()
        return (
            left + (right - left) * (point.x() - area.left()) / area.width(),
            low + (high - low) * (down if self.yInverted() else 1 - down),
        )

    def mouseDragEvent(self, ev: Any, axis: int | None = None) -> None:
        if ev.isStart():
            self.setMouseMode(self.RectMode if self.boxing else self.PanMode)
            fill = QColor(self._accent)
            fill.setAlphaF(0.15)
            self.rbScaleBox.setPen(pg.mkPen(self._accent))
            self.rbScaleBox.setBrush(fill)
        super().mouseDragEvent(ev, axis)
        self.getViewWidget().viewport().update()
