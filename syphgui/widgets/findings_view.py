"""Any analysis's `Findings` on screen: the answer first, then its charts and tables."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QLayout,
    QScrollArea,
    QSizePolicy,
    QTabBar,
    QWidget,
)

from engine.language import tr
from syphgui.charts.description import Chart
from syphgui.findings.parts import Findings, Headline, Table
from syphgui.widgets.basics import column, label, restyle, row, tip
from syphgui.widgets.chart_view import ChartView
from syphgui.widgets.messages import MessageStrip
from syphgui.widgets.table_view import TableView
from syphgui.widgets.view_choices import ViewChoices

_SHORT_TABLE, _LOWEST = 10, 150  # rows; pixels


class _Card(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self.name, self.value, self.note = (
            label(role="muted", wrap=True),
            label(role="title", wrap=True),
            label(role="muted", wrap=True),
        )
        self.note.setAlignment(Qt.AlignmentFlag.AlignTop)
        layout = column(self.name, self.value, self.note, spacing=0)
        layout.setContentsMargins(10, 6, 6, 6)
        layout.setStretch(2, 1)
        self.setLayout(layout)
        # Equal widths, so that the cards hold still while their numbers move.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def show_headline(self, headline: Headline) -> None:
        self.name.setText(headline.label)
        self.value.setText(headline.value)
        self.note.setText(headline.note)
        self.setToolTip(tip(f"{headline.label}: {headline.value}\n{headline.note}"))
        restyle(self.value, "tone", headline.tone)
        self._fit_value()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_value()

    def _fit_value(self) -> None:
        """A long value shrinks as far as the size of ordinary text, and then wraps."""
        if self.value.styleSheet():
            self.value.setStyleSheet("")
        needed = self.value.fontMetrics().horizontalAdvance(self.value.text())
        if needed > self.value.width():
            size = 0.94 * self.value.font().pointSizeF() * self.value.width() / needed
            self.value.setStyleSheet(f"font-size: {max(size, self.font().pointSizeF()):.1f}pt")


class FindingsView(QWidget):
    """`tools` are the page's own controls for how the result is shown; they sit beside the tabs."""

    chart_clicked = Signal(str, float, float)  # the chart's key, and the values of x and y

    def __init__(self, tools: QLayout) -> None:
        super().__init__()
        self.cards: list[_Card] = []
        self.chart_views: list[ChartView] = []
        self.table_views: list[TableView] = []
        self.choices = ViewChoices(self)
        self.shown = Findings()
        self._wanted = ""
        self._arrangement: tuple[object, ...] = ()
        self._card_row = row()
        self.reading = label(wrap=True)
        self.reading.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.warnings = MessageStrip()
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.setAccessibleName(tr("Results"))
        self.tabs.currentChanged.connect(self._show_tab)
        self._grid = QGridLayout()
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(8)
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        content = QWidget()
        content.setLayout(self._grid)
        area.setWidget(content)
        bar = row(self.tabs, tools)
        bar.setStretch(0, 1)
        layout = column(self._card_row, self.reading, self.warnings, bar, area)
        layout.setStretchFactor(area, 1)
        self.setLayout(layout)

    def show_findings(self, findings: Findings) -> None:
        self.shown = findings
        while len(self.cards) < len(findings.headlines):
            self.cards.append(_Card())
            self._card_row.addWidget(self.cards[-1], 1)
        for position, card in enumerate(self.cards):
            card.setVisible(position < len(findings.headlines))
            if position < len(findings.headlines):
                card.show_headline(findings.headlines[position])
        self.reading.setText(findings.reading)
        self.warnings.say(findings.warnings, "warning")
        names = [*map(_tab_of, findings.charts), *map(_tab_of, findings.tables)]
        names.sort(key=lambda name: name != findings.first_tab)
        names = list(dict.fromkeys(names))
        self._set_tabs(names)
        if self._wanted in names:
            self.tabs.setCurrentIndex(names.index(self._wanted))
        self._wanted = ""
        self._show_tab()

    def open_tab(self, name: str) -> None:
        """Go to this tab now, or else with the next findings."""
        self._wanted = name
        self.show_findings(self.shown)
        self._wanted = "" if self.tabs.tabData(self.tabs.currentIndex()) == name else name

    def forget_tabs(self) -> None:
        """So that the next findings open on their own answer, seen whole."""
        self.choices.forget()
        while self.tabs.count():
            self.tabs.removeTab(0)

    def _set_tabs(self, names: list[str]) -> None:
        present = [self.tabs.tabData(position) for position in range(self.tabs.count())]
        self.tabs.setVisible(bool(names))
        # After a failure the tabs wait, so that the user comes back to the one they were on.
        if names and names != present:
            current = self.tabs.tabData(self.tabs.currentIndex())
            self.tabs.blockSignals(True)
            while self.tabs.count():
                self.tabs.removeTab(0)
            for name in names:
                self.tabs.setTabData(self.tabs.addTab(name.replace("&", "&&")), name)
            self.tabs.setCurrentIndex(names.index(current) if current in names else 0)
            self.tabs.blockSignals(False)

    def _show_tab(self) -> None:
        """Only the tab in view is drawn."""
        name = self.tabs.tabData(self.tabs.currentIndex())
        charts = [chart for chart in self.shown.charts if _tab_of(chart) == name]
        tables = [table for table in self.shown.tables if _tab_of(table) == name]
        self._arrange(charts, len(tables))
        for chart_view, chart in zip(self.chart_views, charts, strict=False):
            chart_view.show_chart(chart)
        for table_view, table in zip(self.table_views, tables, strict=False):
            table_view.show_table(table)
            # A short table is shown whole, so that its total is not behind a second scroll bar.
            whole = table.row_count <= _SHORT_TABLE and not charts
            table_view.setMinimumHeight(max(table_view.whole_height() * whole, _LOWEST))

    def _arrange(self, charts: Sequence[Chart], tables: int) -> None:
        heights = [max(210, 100 + 15 * len(chart.y.categories)) for chart in charts]
        if self._arrangement == (heights, tables):
            return
        self._arrangement = (heights, tables)
        while len(self.chart_views) < len(charts):
            view = ChartView(self.choices)
            view.clicked.connect(lambda x, y, v=view: self.chart_clicked.emit(v.chart.key, x, y))
            self.chart_views.append(view)
        while len(self.table_views) < tables:
            self.table_views.append(TableView())
        for widget in (*self.chart_views, *self.table_views):
            self._grid.removeWidget(widget)
            widget.hide()
        for position in range(self._grid.rowCount()):
            self._grid.setRowStretch(position, 0)
        for position, (view, height) in enumerate(zip(self.chart_views, heights, strict=False)):
            alone = position == len(charts) - 1 and position % 2 == 0
            view.setMinimumHeight(height)
            self._place(view, position // 2, position % 2, 2 if alone else 1, 3)
        for position, table_view in enumerate(self.table_views[:tables]):
            self._place(table_view, (len(charts) + 1) // 2 + position, 0, 2, 2)

    def _place(self, widget: QWidget, line: int, side: int, width: int, stretch: int) -> None:
        widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        widget.setMinimumHeight(max(widget.minimumHeight(), _LOWEST))
        self._grid.addWidget(widget, line, side, 1, width)
        self._grid.setRowStretch(line, stretch)
        self._grid.setColumnStretch(side, 1)
        widget.show()


def _tab_of(part: Chart | Table) -> str:
    return part.tab or (tr("Charts") if isinstance(part, Chart) else tr("Table"))
