"""What surrounds a chart's data: its axes, lettering, legend and colour scale."""

from collections.abc import Collection, Sequence

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QLinearGradient, QPainter
from PySide6.QtWidgets import QGraphicsItem, QGraphicsSimpleTextItem

from syphgui.charts.axes import Ticks
from syphgui.charts.contours import level_texts
from syphgui.charts.description import Band, Boxes, Contour, Intervals, Line, Mark, Points, Rule
from syphgui.charts.layers import BAND_OPACITY, look_of
from syphgui.charts.style import Style
from syphgui.charts.surfaces import RAMP

_ROW, _SAMPLE, _BAR = 16.0, 20.0, 10.0


class Ruler(pg.AxisItem):  # type: ignore[misc]
    """An axis with a light grid, whose ticks and room are given to it."""

    def __init__(self, side: str, parent: QGraphicsItem, box: pg.ViewBox) -> None:
        self._ticks: Ticks = []
        self._reach = QRectF(-1e4, -1e4, 2e4, 2e4)
        self.picture: bool | None = None  # pyqtgraph clears it when the axis changes
        self._specs: tuple[object, ...] | None = None
        super().__init__(side, parent=parent, maxTickLength=0)
        self.enableAutoSIPrefix(False)
        self.setStyle(autoExpandTextSpace=False, tickAlpha=255, tickTextOffset=5)
        self.linkToView(box)
        self.setGrid(255)
        self.setZValue(box.zValue() - 1)
        self.setTicks([[]])
        self.setMinimumSize(0, 0)
        self.setMaximumSize(1e5, 1e5)

    def restyle(self, style: Style) -> None:
        # pyqtgraph's setters make every pen a hairline on paper.
        self._pen = style.pen(style.colours.border, 1)
        self._tickPen = style.pen(style.colours.grid, 1)
        self._textPen = style.pen(style.colours.muted, 1)
        self.style["tickFont"], self.picture = style.font(), None

    def show_ticks(self, ticks: Ticks) -> None:
        if ticks != self._ticks:
            self._ticks = ticks
            self.setTicks([ticks])

    def boundingRect(self) -> QRectF:
        """The whole chart, as its grid crosses the data and its texts pass its ends."""
        return self._reach

    def paint(self, painter: QPainter, *_: object) -> None:
        """Not through a QPicture, which Qt rescales on a device of another resolution."""
        if self.picture is None:
            self._specs, self.picture = self.generateDrawSpecs(painter), True
        if self._specs:
            painter.save()
            self.drawPicture(painter, *self._specs)
            painter.restore()


class Lettering(QGraphicsSimpleTextItem):
    """Plain text, where pyqtgraph's labels would read a user's words as HTML."""

    _written: object = None

    def write(self, text: str, font: QFont, colour: str, room: float = 1e5) -> float:
        """Shorten `text` to the `room` that it has, and return its length."""
        if (wanted := (text, font, colour, room)) != self._written:
            self._written = wanted
            if "\n" not in text:
                text = QFontMetricsF(font).elidedText(text, Qt.TextElideMode.ElideRight, room + 1)
            self.setFont(font)
            self.setBrush(QColor(colour))
            self.setText(text)
        return self.boundingRect().width()


class Legend(pg.GraphicsWidget):  # type: ignore[misc]
    """Entries that flow in rows below the plot; pyqtgraph's legend is a grid on top of the data."""

    def __init__(self, parent: QGraphicsItem) -> None:
        super().__init__(parent)
        self._entries: list[tuple[QRectF, Mark, str]] = []
        self._hidden: Collection[str] = ()
        self._style: Style | None = None

    def lay_out(
        self,
        entries: Sequence[tuple[Mark, str]],
        hidden: Collection[str],
        style: Style,
        room: float,
    ) -> float:
        """Place each mark with its text in rows of this much `room`, and return their height."""
        metrics, left, top = QFontMetricsF(style.font()), 0.0, 0.0
        self._entries, self._hidden, self._style = [], hidden, style
        for mark, text in entries:
            text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room - _SAMPLE - 6)
            needed = _SAMPLE + 7 + metrics.horizontalAdvance(text)
            if left and left + needed > room:
                left, top = 0.0, top + _ROW
            self._entries.append((QRectF(left, top, needed, _ROW), mark, text))
            left += needed + 10
        self.update()
        return top + _ROW if entries else 0.0

    def boxes(self) -> dict[str, QRectF]:
        """Each label's entry, in the scene."""
        return {mark.label: box.translated(self.pos()) for box, mark, _ in self._entries}

    def paint(self, painter: QPainter, *_: object) -> None:
        if not (style := self._style):
            return
        painter.setFont(style.font())
        for box, mark, text in self._entries:
            if box.bottom() <= self.size().height() + 1:
                painter.setOpacity(0.3 if mark.label in self._hidden else 1.0)
                _draw_sample(painter, QRectF(box.left(), box.top(), _SAMPLE, _ROW), mark, style)
                painter.setPen(QColor(style.colours.text))
                words = box.adjusted(_SAMPLE + 5, 0, 5, 0)
                painter.drawText(words, Qt.AlignmentFlag.AlignVCenter, text)


def _draw_sample(painter: QPainter, box: QRectF, mark: Mark, style: Style) -> None:
    middle = box.center()
    painter.setPen(style.pen(*look_of(mark, style)))
    if isinstance(mark, Line | Rule | Contour | Intervals):
        painter.drawLine(QPointF(box.left() + 1, middle.y()), QPointF(box.right(), middle.y()))
    elif isinstance(mark, Points):
        painter.setBrush(style.fill(mark.colour, 0.0 if mark.hollow else 1.0))
        painter.drawEllipse(middle, 3.5, 3.5)
    else:
        opacity = BAND_OPACITY if isinstance(mark, Band | Boxes) else 1.0
        painter.fillRect(box.adjusted(0, 3, 0, -3), style.fill(mark.colour, opacity))


class ColourScale(pg.GraphicsWidget):  # type: ignore[misc]
    """A map's colours beside their levels, which are evenly spaced in colour and not in value."""

    def __init__(self, parent: QGraphicsItem) -> None:
        super().__init__(parent)
        self._texts: list[str] = []
        self._style: Style | None = None

    def lay_out(self, levels: Sequence[float], style: Style) -> float:
        """Return the width that it needs."""
        self._texts, self._style = level_texts(levels), style
        self.update()
        return _BAR + 4 + max(map(QFontMetricsF(style.font()).horizontalAdvance, self._texts))

    def boundingRect(self) -> QRectF:
        return QRectF(self.rect().adjusted(0, -_ROW, 0, _ROW))

    def paint(self, painter: QPainter, *_: object) -> None:
        if not self._style:
            return
        bar = QRectF(0, 0, _BAR, self.size().height())
        gradient = QLinearGradient(bar.bottomLeft(), bar.topLeft())
        for position, colour in enumerate(RAMP):
            gradient.setColorAt(position / (len(RAMP) - 1), QColor(colour))
        painter.fillRect(bar, gradient)
        painter.setFont(self._style.font())
        painter.setPen(QColor(self._style.colours.muted))
        step = bar.height() / (len(self._texts) - 1)
        for position, text in list(enumerate(self._texts))[:: int(14 / max(step, 1)) + 1]:
            box = QRectF(_BAR + 4, bar.bottom() - position * step - _ROW / 2, 200, _ROW)
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
