"""A chart on screen, to be explored by mouse and keyboard."""

import math
from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QFrame, QToolButton

from engine.language import tr
from syphgui.charts.axes import Span, placed, value_at
from syphgui.charts.description import AreaMap, Chart, HeatMap
from syphgui.charts.plot import Plot
from syphgui.charts.read_out import read_out
from syphgui.charts.style import Style
from syphgui.widgets.basics import column, label
from syphgui.widgets.chart_menu import ChartMenu
from syphgui.widgets.view_choices import ViewChoices
from syphgui.workspace.theme import colours

_Key, _Type = Qt.Key, QEvent.Type
_ARROWS = {
    _Key.Key_Left: (0, -1),
    _Key.Key_Right: (0, 1),
    _Key.Key_Down: (1, -1),
    _Key.Key_Up: (1, 1),
}
_ZOOM, _STEP = 1.5, 0.1  # for each press of a key
_NARROWEST, _FURTHEST = 1e-8, 1e100  # a share of the values in view; a value


class ChartView(QFrame):
    """Shows one `Chart`. Views that are given the same `choices` share their time axis."""

    clicked = Signal(float, float)  # inside the plot, at these values of x and y

    def __init__(self, choices: ViewChoices | None = None) -> None:
        super().__init__()
        self.setObjectName("chart")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.choices = choices or ViewChoices(self)
        self._chart: Chart | None = None
        self._pressed: QPointF | None = None
        self.plot = Plot()
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.viewport().installEventFilter(self)
        self.setLayout(column(self.plot, margin=3))
        self.setMinimumSize(260, 150)
        self.cursor_line = QFrame(self, frameShape=QFrame.Shape.VLine)
        self.read_out = label()
        self._read_out_box = QFrame(self)
        self._read_out_box.setObjectName("card")
        self._read_out_box.setLayout(column(self.read_out, margin=6))
        for overlay in (self.cursor_line, self._read_out_box):
            overlay.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            overlay.hide()
        self.menu = ChartMenu(self, self.choices, self.plot, lambda: self.chart, self._zoom)
        self.save_action, self.copy_action = self.menu.save, self.menu.copy
        self.reset_button, self._menu_button = QToolButton(self), QToolButton(self)
        self.reset_button.setObjectName("menu")
        self.reset_button.setDefaultAction(self.menu.reset)
        self.reset_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.reset_button.hide()
        self._menu_button.setObjectName("menu")
        self._menu_button.setText("•••")
        self._menu_button.setToolTip(tr("Zoom, save or copy this chart"))
        self._menu_button.setAccessibleName(tr("Chart menu"))
        self._menu_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._menu_button.setMenu(self.menu)
        self.plot.box.sigRangeChangedManually.connect(self._follow_the_mouse)
        self.choices.changed.connect(self._follow_choices)
        self.choices.pointed.connect(self._show_cursor)

    @property
    def chart(self) -> Chart:
        """As it was described, whatever the user has made of the view."""
        assert self._chart is not None
        return self._chart

    def show_chart(self, chart: Chart) -> None:
        self._chart = chart
        self.setAccessibleName(chart.title)
        self._draw(steady=True)
        self._read_out_box.hide()

    def _follow_choices(self) -> None:
        if self._chart and self.isVisible():
            self._draw(steady=False)

    def _draw(self, *, steady: bool) -> None:
        chart, choices = self.chart, self.choices
        zoomed = bool(choices.limits(chart, 0) or choices.limits(chart, 1))
        self.reset_button.setVisible(zoomed)
        self.plot.title_room = 24 + zoomed * self.reset_button.sizeHint().width()
        style = Style(colours(), self.devicePixelRatioF())
        self.plot.draw(choices.applied(chart), style, choices.hidden(chart), steady=steady)

    def _follow_the_mouse(self, moved: list[bool]) -> None:
        self._limit({side: self.plot.box.moved_to(side) for side in (0, 1)})

    def _zoom(self, factor: float, sides: tuple[int, ...] = (0, 1)) -> None:
        spans = {side: self.plot.box.shown[side] for side in sides}
        cuts = {side: (high - low) * (1 - 1 / factor) / 2 for side, (low, high) in spans.items()}
        self._limit({s: (low + cuts[s], high - cuts[s]) for s, (low, high) in spans.items()})

    def _limit(self, spans: dict[int, Span]) -> None:
        """Keep those that have moved, unless numbers could no longer tell their ends apart."""
        shown = self.choices.applied(self.chart)
        limits: dict[int, Span | None] = {}
        for side, (start, end) in spans.items():
            low, high = (value_at((shown.x, shown.y)[side], at) for at in (start, end))
            size = max(abs(low), abs(high))
            usable = _NARROWEST * size < high - low and size < _FURTHEST and start > -_FURTHEST
            pairs = zip((start, end), self.plot.box.shown[side], strict=True)
            moved = not all(math.isclose(a, b, abs_tol=1e-9 * (end - start)) for a, b in pairs)
            if usable and moved:
                limits[side] = low, high
        self.choices.set_limits(self.chart, limits)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Arrows pan, and with Shift they zoom one axis. The menu's actions have their own keys."""
        key = _Key(event.key())
        if not self._chart:
            super().keyPressEvent(event)
        elif key in _ARROWS:
            side, sign = _ARROWS[key]
            low, high = self.plot.box.shown[side]
            step = sign * _STEP * (high - low) * (-1 if side and self.plot.box.yInverted() else 1)
            if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                self._zoom(_ZOOM**sign, (side,))
            else:
                self._limit({side: (low + step, high + step)})
        elif not self.menu.answer(event):
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self._chart:
            self.menu.popup(event.globalPos())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._menu_button.setGeometry(self.width() - 38, 5, 32, 22)
        width = self.reset_button.sizeHint().width()
        self.reset_button.setGeometry(self.width() - 40 - width, 5, width, 22)

    def event(self, event: QEvent) -> bool:
        restyled = event.type() in (_Type.PaletteChange, _Type.DevicePixelRatioChange)
        if restyled and hasattr(self, "_menu_button") and self._chart:
            self._draw(steady=True)
        return super().event(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """What is not stopped here goes on to pyqtgraph, which pans and zooms."""
        kind = event.type()
        if kind == _Type.Wheel and not self.hasFocus():
            event.ignore()  # so it passes to the page, which scrolls
            return True
        if isinstance(event, QContextMenuEvent):
            self.contextMenuEvent(event)
            return True
        if kind == _Type.Leave and self._chart:
            self._point(None)
        elif isinstance(event, QMouseEvent) and self._chart:
            if kind == _Type.MouseMove:
                self._point(None if event.buttons() else event.position())
                return not event.buttons()
            return self._click(event)
        return False

    def _click(self, event: QMouseEvent) -> bool:
        self.setFocus()
        point = event.position()
        if event.button() != Qt.MouseButton.LeftButton:
            return event.button() != Qt.MouseButton.MiddleButton
        if event.type() == _Type.MouseButtonRelease:
            pressed, self._pressed, at = self._pressed, None, self.plot.box.position_at(point)
            if at and pressed and (point - pressed).manhattanLength() < _drag_distance():
                shown = self.choices.applied(self.chart)
                self.clicked.emit(value_at(shown.x, at[0]), value_at(shown.y, at[1]))
        elif name := self._legend_label_at(point):
            self.choices.toggle(self.chart, name)
        elif event.type() == _Type.MouseButtonDblClick:
            self.menu.reset.trigger()
        else:
            shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self._pressed, self.plot.box.boxing = point, self.choices.boxing != shifted
        return False

    def _legend_label_at(self, point: QPointF) -> str:
        return next((n for n, box in self.plot.legend.boxes().items() if box.contains(point)), "")

    def _point(self, point: QPointF | None) -> None:
        chart, shapes = self.choices.applied(self.chart), Qt.CursorShape
        at = self.plot.box.position_at(point) if point else None
        mapped = any(isinstance(mark, HeatMap | AreaMap) for mark in chart.marks)
        shape = shapes.CrossCursor if at and mapped else shapes.ArrowCursor
        on_legend = point and self._legend_label_at(point)
        self.plot.viewport().setCursor(shapes.PointingHandCursor if on_legend else shape)
        value = value_at(chart.x, at[0]) if at else None
        if chart.x.is_time:
            self.choices.pointed.emit(chart.x.label, value)
        else:
            self._show_cursor(chart.x.label, None if mapped or chart.y.categories else value)
        hidden = self.choices.hidden(chart)
        shown = replace(chart, marks=[mark for mark in chart.marks if mark.label not in hidden])
        lines, box = read_out(shown, *at) if at else [], self._read_out_box
        box.setVisible(bool(lines))
        if lines and point:
            self.read_out.setText("\n".join(lines))
            spot = point.toPoint() + self.plot.pos()
            box.resize(self.read_out.sizeHint() + QSize(16, 14))
            left = spot.x() + 14 if spot.x() < self.width() / 2 else spot.x() - 14 - box.width()
            box.move(QPoint(max(left, 0), max(min(spot.y(), self.height() - box.height() - 4), 0)))

    def _show_cursor(self, axis_label: str, value: float | None) -> None:
        chart, box = self.plot.chart, self.plot.box
        ours = chart and chart.x.label == axis_label and value is not None
        at = float(placed(chart.x, value or 0.0)) if chart and ours else math.nan
        inside = box.shown[0][0] <= at <= box.shown[0][1]
        if inside:
            area, left = box.geometry().toRect(), round(box.point_at(at, box.shown[1][0]).x())
            self.cursor_line.setGeometry(
                left + self.plot.x(), area.y() + self.plot.y(), 1, area.height()
            )
        self.cursor_line.setVisible(inside)


def _drag_distance() -> int:
    return QApplication.startDragDistance() // 2
