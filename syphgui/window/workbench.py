"""The window's working view: the model and its values on the left, the pages on the right."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QFrame,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QStackedWidget,
    QTabBar,
    QTabWidget,
    QWidget,
)

from engine.language import tr
from engine.model.definition import Model
from syphgui.features import page_class, page_titles
from syphgui.features.data.importing import import_data
from syphgui.widgets.basics import button, column, tip
from syphgui.widgets.messages import MessageStrip
from syphgui.widgets.page import Page
from syphgui.window.side_panel.input_editor import InputEditor
from syphgui.window.side_panel.model_picker import ModelPicker
from syphgui.window.side_panel.run_panel import RunPanel
from syphgui.workspace.document import Document
from syphgui.workspace.tasks import TaskRunner


class Workbench(QWidget):
    """It computes only while it is `active`, since the guided path shares its project."""

    guide_wanted = Signal(str)  # a step, or nothing for the one that was last in view

    def __init__(self, document: Document, runner: TaskRunner, models: Sequence[Model]) -> None:
        super().__init__()
        self.document, self._runner, self.active = document, runner, False
        self._pages: dict[str, Page] = {}
        self.picker = ModelPicker(document, models)
        self.parameters = InputEditor(
            document, "parameters", tr("Parameters"), lambda m: m.parameters
        )
        self.population = InputEditor(
            document, "starting-population", tr("Starting population"), lambda m: m.compartments
        )
        self.from_equilibrium = QCheckBox(tr("Run these on to equilibrium, and start from there"))
        self.from_equilibrium.setToolTip(
            tip(tr("Start where the epidemic settles, so that every change you see is your own."))
        )
        self.population.layout().insertWidget(0, self.from_equilibrium)  # type: ignore[union-attr]
        self.editors = QTabWidget(documentMode=True)
        self.editors.tabBar().setDrawBase(False)
        self.editors.addTab(self.parameters, tr("Parameters"))
        self.editors.addTab(self.population, tr("Starting population"))
        self.run_panel = RunPanel(document, runner)
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.setObjectName("pages")
        self.tabs.setAccessibleName(tr("Pages"))
        for key, title in page_titles().items():
            self.tabs.setTabData(self.tabs.addTab(title), key)
        self.guide_button = button(
            tr("Plan a programme"),
            lambda: self.guide_wanted.emit(""),
            tr("Step by step from your data to a brief"),
        )
        self._stack = QStackedWidget()
        self.refusal = MessageStrip()
        self._lay_out()
        self.tabs.currentChanged.connect(self.refresh)
        self.from_equilibrium.clicked.connect(self._set_equilibrium_start)
        self.run_panel.run_wanted.connect(self.run)
        self.run_panel.cancel_wanted.connect(self.cancel)
        document.changed.connect(self.refresh)
        document.refused.connect(self._refuse)

    def _lay_out(self) -> None:
        side, pages, splitter = QWidget(), QWidget(), QSplitter(childrenCollapsible=False)
        side.setLayout(column(self.guide_button, self.picker, self.editors, self.run_panel))
        pages.setLayout(column(self.tabs, self._stack))
        splitter.setHandleWidth(12)
        splitter.addWidget(side)
        splitter.addWidget(pages)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([self.fontMetrics().horizontalAdvance("0" * 62), 900])
        # On a screen too small for it, the workbench scrolls rather than runs off the edge.
        area = self.area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setWidget(splitter)
        layout = column(area, self.refusal, margin=10)
        layout.setStretchFactor(area, 1)
        self.setLayout(layout)

    @property
    def page(self) -> Page:
        """The page in view."""
        key = self.tabs.tabData(self.tabs.currentIndex())
        if key not in self._pages:
            page = self._pages[key] = page_class(key)(self.document, self._runner)
            page.data_wanted.connect(
                lambda what: import_data(page, self.document, self._runner, (), what or None)
            )
            page.place_wanted.connect(self.guide_wanted)
            self._stack.addWidget(page)
        return self._pages[key]

    def select_page(self, key: str) -> None:
        """Bring a page to the front, without computing it."""
        keys = list(page_titles())
        self.tabs.blockSignals(True)
        self.tabs.setCurrentIndex(keys.index(key if key in keys else "simulate"))
        self.tabs.blockSignals(False)

    def run(self) -> None:
        self.page.run()

    def cancel(self) -> None:
        for page in self._pages.values():
            page.cancel()
        for key in self._runner.shown_tasks():
            self._runner.cancel(key)

    def refresh(self) -> None:
        if not self.active:
            return
        self.refusal.clear()
        self.from_equilibrium.setChecked(self.document.setup.from_equilibrium)
        self._stack.setCurrentWidget(self.page)
        for page in self._pages.values():  # so that only the page in view claims room
            kinds = QSizePolicy.Policy
            policy = kinds.Preferred if page is self.page else kinds.Ignored
            page.setSizePolicy(policy, policy)
        self.page.refresh()

    def _refuse(self, message: str) -> None:
        self.refusal.say(message, "error", {tr("Dismiss"): self.refusal.clear})

    def _set_equilibrium_start(self, wanted: bool) -> None:
        name = tr("Start from equilibrium")
        self.document.edit_setup(name, lambda setup: setup.with_equilibrium_start(wanted))
