"""A whole chart, drawn by pyqtgraph. The screen and the exported files use the same drawing."""

from collections.abc import Collection, Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QResizeEvent
from PySide6.QtWidgets import QGraphicsItem, QGraphicsRectItem, QGraphicsScene

from engine.language import tr
from syphgui.charts import area_maps, axes, extent, layers
from syphgui.charts.axes import Span, Ticks
from syphgui.charts.description import AreaMap, Band, Chart, Contour, HeatMap, Line, Mark
from syphgui.charts.extent import Placed
from syphgui.charts.furniture import ColourScale, Legend, Lettering, Ruler
from syphgui.charts.style import Style
from syphgui.charts.surfaces import INK
from syphgui.charts.view_box import DataBox

_MARGIN, _TITLE, _LONGEST_TICK = 8.0, 24.0, 250.0
_BELOW_ANY_LOG = -400.0

pg.setConfigOptions(mouseRateLimit=0)  # or the end of a quick drag is lost


def legend_marks(chart: Chart) -> list[Mark]:
    """The first mark of each label; none for a lone curve, which the title names."""
    every = chart.marks
    first = {mark.label: mark for mark in reversed(every)}
    labelled = [first[label] for label in dict.fromkeys(m.label for m in every) if label]
    return [] if len(every) == 1 and isinstance(every[0], Line) else labelled


class Plot(pg.GraphicsView):  # type: ignore[misc]
    """Shows one `Chart` after another, and keeps its items between them."""

    def __init__(self) -> None:
        self.chart: Chart | None = None
        super().__init__(background=None)
        hints = QPainter.RenderHint
        self.setRenderHints(
            hints.Antialiasing | hints.TextAntialiasing | hints.SmoothPixmapTransform
        )
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        # One repaint after each layout, where the scene would ask for several, item by item.
        self.setViewportUpdateMode(self.ViewportUpdateMode.NoViewportUpdate)
        self.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self._root = root = pg.GraphicsWidget()
        self.setCentralItem(root)
        self.box = DataBox(root)
        self.rulers = Ruler("bottom", root, self.box), Ruler("left", root, self.box)
        self.legend, self._scale = Legend(root), ColourScale(root)
        self._title, self._across, self._up, self._caption = (Lettering(root) for _ in range(4))
        self._up.setRotation(-90)
        for item in (self.legend, self._scale, self._title, self._across, self._up, self._caption):
            item.setZValue(self.box.zValue() - 2)  # first, as Qt's SVG never lifts the box's clip
        self._contour_texts: list[QGraphicsRectItem] = []
        self._layers: dict[tuple[type, int], list[QGraphicsItem]] = {}
        self._placed: list[Placed] = []
        self._hidden: Collection[str] = ()
        self._style: Style | None = None
        self._spans: tuple[Span, Span] = self.box.shown
        self._words = ""
        self._laid_out: object = None
        self._map: object = None
        self.title_room = 0.0  # kept free at the title's right
        self.cut_bands: set[str] = set()  # the labels of those that run off the top

    def draw(
        self,
        chart: Chart,
        style: Style,
        hidden: Collection[str] = (),
        *,
        caption: str = "",
        steady: bool = False,
    ) -> None:
        """Show `chart`, less the marks whose labels are `hidden`.

        If `steady`, the vertical axis stays as it is for as long as that suits the marks.
        """
        before, self.chart, self._hidden, self._words = self.chart, chart, hidden, caption
        if style != self._style:
            self._style = style
            self.setBackgroundBrush(QColor(style.colours.surface))
            for ruler in self.rulers:
                ruler.restyle(style)
        shown = [mark for mark in chart.marks if mark.label not in hidden]
        shown.sort(key=lambda mark: not isinstance(mark, Band))
        self._placed = [(mark, *extent.positions_of(mark, chart)) for mark in shown]
        x, y = extent.spans(chart, self._placed)
        same = before and (before.key, before.x, before.y) == (chart.key, chart.x, chart.y)
        if steady and same and not (chart.y.tight or chart.y.limits or chart.y.categories):
            y = extent.steadied(y, self._spans[1])
        self._spans = x, y
        tops = [] if chart.x.limits or chart.y.limits else self._placed
        self.cut_bands = {m.label for m, _, up in tops if isinstance(m, Band) and (up > y[1]).any()}
        self._show(chart, style)

    def whole_height(self) -> Span:
        """The vertical span that would leave no band cut."""
        assert self.chart
        return extent.spans(self.chart, self._placed, whole_bands=True)[1]

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self.chart and self._style:
            self._show(self.chart, self._style)

    def print(self, painter: QPainter, area: QRectF) -> None:
        """Paint the whole chart into `area`, at any scale."""
        self.resizeEvent(None)  # a hidden widget is not told of its size
        whole = QRectF(QPointF(), QSizeF(self.size()))
        options = {"antialias": True, "resolutionScale": area.width() / whole.width()}
        for item in self.scene().items():
            if isinstance(item, pg.ScatterPlotItem):
                item.setExportMode(True, options)
        painter.setRenderHints(self.renderHints())
        painter.fillRect(area, self.backgroundBrush())
        self.scene().render(painter, area, whole, Qt.AspectRatioMode.IgnoreAspectRatio)

    def _show(self, chart: Chart, style: Style) -> None:
        """A slider seldom changes anything but the data, and then the layout stands."""
        looks = [
            (type(m), m.label, layers.look_of(m, style), getattr(m, "hollow", None))
            for m in chart.marks
        ]
        levels = [list(m.levels) for m in chart.marks if isinstance(m, HeatMap | AreaMap)]
        words = chart.title, chart.x, chart.y, self._words, set(self._hidden), self.cut_bands
        wanted = words, looks, levels, self._spans, self.size(), self.title_room, style
        if wanted != self._laid_out:
            self._laid_out = wanted
            self._lay_out(chart, style)
        self._feed(chart, style)
        self._label_contours(style)
        self.viewport().update()

    def _lay_out(self, chart: Chart, style: Style) -> None:
        metrics, width = QFontMetricsF(style.font()), float(self.width())
        room = width - 2 * _MARGIN - self.title_room
        self._title.write(chart.title, style.font(title=True), style.colours.text, room)
        self._title.setPos(_MARGIN, 6)
        surface = next((m for m, _, _ in self._placed if isinstance(m, HeatMap | AreaMap)), None)
        scale = self._scale.lay_out(surface.levels, style) if surface else 0.0
        corner = QPointF(width - 3 * _MARGIN - scale, self._lay_out_foot(chart, style) - 4)
        whole = QRectF(QPointF(_MARGIN, _TITLE + _MARGIN), corner)
        (x, y), mapped, line = self._spans, isinstance(surface, AreaMap), metrics.height()
        area = whole.adjusted(
            0, 0, 0, -4 - (0 if mapped else line) - (line + 6) * bool(chart.x.label)
        )
        up = [] if mapped else _shortened(axes.ticks(chart.y, y, area.height() / 24), metrics)
        if not mapped:
            widest = max((metrics.horizontalAdvance(text) for _, text in up), default=0.0)
            area.setLeft(area.left() + widest + 10 + (line + 6) * bool(chart.y.label))
        area = QRectF(area.toRect())
        area.setSize(area.size().expandedTo(QSizeF(1, 1)))
        across = [] if mapped else axes.ticks(chart.x, x, area.width() / 60)
        if mapped:
            x, y = area_maps.in_proportion(x, y, area.width(), area.height())
        self.box.invertY(bool(chart.y.categories))
        self.box.show_spans(area, x, y, style)
        self.rulers[0].setGeometry(QRectF(area.left(), area.bottom(), area.width(), line + 6))
        self.rulers[1].setGeometry(QRectF(0, area.top(), area.left(), area.height()))
        for side, ticks in enumerate([across, up]):
            places = self.box.in_view(side, np.array([at for at, _ in ticks], float)).tolist()
            self.rulers[side].setVisible(not mapped)
            self.rulers[side].show_ticks([(p, t) for p, (_, t) in zip(places, ticks, strict=True)])
        self._scale.setVisible(surface is not None)
        self._scale.setGeometry(QRectF(area.right() + _MARGIN, area.top(), scale, area.height()))
        self._label_axes(chart, style, whole)

    def _lay_out_foot(self, chart: Chart, style: Style) -> float:
        """The caption and the legend above it; returns their top."""
        width, bottom = self.width() - 3 * _MARGIN, self.height() - _MARGIN / 2
        small = style.font()
        small.setPixelSize(9)
        words = _wrapped(self._words, QFontMetricsF(small), width)
        self._caption.write(words, small, style.colours.muted)
        bottom -= self._caption.boundingRect().height() + 4 if words else 0
        self._caption.setPos(_MARGIN, bottom + 4)
        entries = [
            (m, tr("{band} (runs off the top)", band=m.label))
            if isinstance(m, Band) and m.label in self.cut_bands
            else (m, m.label)
            for m in legend_marks(chart)
        ]
        height = min(self.legend.lay_out(entries, self._hidden, style, width), 0.4 * self.height())
        self.legend.setGeometry(QRectF(2 * _MARGIN, bottom - height, width, height))
        return float(bottom - height)

    def _label_axes(self, chart: Chart, style: Style, whole: QRectF) -> None:
        """Each is centred on the plot if it fits there, and never runs off the chart."""
        font, colour, centre = style.font(), style.colours.muted, self.box.geometry().center()
        last = self.width() - _MARGIN
        length = self._across.write(chart.x.label, font, colour, last - _MARGIN)
        left = min(max(centre.x() - length / 2, _MARGIN), last - length)
        self._across.setPos(left, whole.bottom() - QFontMetricsF(font).height() - 1)
        length = self._up.write(chart.y.label, font, colour, whole.bottom() - _TITLE - 2)
        start = max(min(centre.y() + length / 2, whole.bottom()), _TITLE + 2 + length)
        self._up.setPos(whole.left(), start)

    def _feed(self, chart: Chart, style: Style) -> None:
        """Give each mark to the items of its kind."""
        idle = dict(self._layers)
        counts: dict[type, int] = {}
        for depth, (mark, x, y) in enumerate(self._placed):
            counts[type(mark)] = counts.get(type(mark), 0) + 1
            key = type(mark), counts[type(mark)]
            if key not in self._layers:
                self._layers[key] = layers.items_for(mark)
                for item in self._layers[key]:
                    self.box.addItem(item, ignoreBounds=True)
            idle.pop(key, None)
            for item in self._layers[key]:
                if item.zValue() != depth or not item.isVisible():
                    item.setZValue(depth)
                    item.show()
            # A map has too many corners to be given them again whenever the view moves.
            held = (mark, style, self.box.units)
            if isinstance(mark, AreaMap) and self._map == held:
                continue
            self._map = held if isinstance(mark, AreaMap) else self._map
            y = np.where(y == -np.inf, _BELOW_ANY_LOG, y) if isinstance(mark, Band) else y
            if np.isinf(x).any() or np.isinf(y).any():
                x, y = (np.where(np.isinf(each), np.nan, each) for each in (x, y))
            if isinstance(mark, Line | Band) and style.pixel_ratio:
                x, y = self.box.thinned(x, y)
            x, y = self.box.in_view(0, x), self.box.in_view(1, y)
            layers.show(self._layers[key], mark, x, y, style)
        for items in idle.values():
            for item in items:
                item.hide()

    def _label_contours(self, style: Style) -> None:
        """Each on the middle of its line, unless it would cover another or stick out."""
        for card in self._contour_texts:
            card.hide()
        area, written = self.box.geometry(), list[QRectF]()
        for mark, x, y in self._placed:
            if not (isinstance(mark, Contour) and mark.text and len(x)):
                continue
            if len(self._contour_texts) == len(written):
                self._contour_texts.append(card := QGraphicsRectItem(self._root))
                card.setPen(Qt.PenStyle.NoPen)
                card.setBrush(QColor(255, 255, 255, 190))
                Lettering(card).setPos(2, -1)
            card = self._contour_texts[len(written)]
            [text] = card.childItems()
            assert isinstance(text, Lettering)
            length = text.write(mark.text, style.font(), INK)
            box = QRectF(0, 0, length + 4, text.boundingRect().height() - 2)
            card.setRect(box)
            offsets = [(v - (v.min() + v.max()) / 2) / (np.ptp(v) or 1.0) for v in (x, y)]
            middle = int(np.argmin(np.hypot(*offsets)))
            box.moveCenter(self.box.point_at(x[middle], y[middle]))
            card.setPos(box.topLeft())
            card.setVisible(area.contains(box) and not any(map(box.intersects, written)))
            written += [box] * card.isVisible()


def _shortened(ticks: Ticks, metrics: QFontMetricsF) -> Ticks:
    middle = Qt.TextElideMode.ElideMiddle
    return [(at, metrics.elidedText(text, middle, _LONGEST_TICK)) for at, text in ticks]


def _wrapped(text: str, metrics: QFontMetricsF, width: float) -> str:
    lines: Sequence[str] = []
    for word in text.split():
        joined = f"{lines[-1]} {word}" if lines else ""
        fits = joined and metrics.horizontalAdvance(joined) <= width
        lines = [*lines[:-1], joined] if fits else [*lines, word]
    return "\n".join(lines)
