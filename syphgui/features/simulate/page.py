"""The Simulate page: the model's course over time, following every edit."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLayout, QPushButton, QSizePolicy

from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.draws import Draws
from engine.project.sections.simulate import OwnChart, SimulateSettings
from engine.project.sections.uncertainty import UncertaintySettings
from syphgui.features.simulate.findings import Simulated, Years, needs_rates, page_findings
from syphgui.features.simulate.findings.bands import page_has_bands
from syphgui.features.simulate.findings.charts import can_draw, own_title
from syphgui.features.simulate.findings.pins import differences, pin_label
from syphgui.features.simulate.own_chart_dialog import OwnChartDialog
from syphgui.findings.clock import Clock
from syphgui.findings.parts import Findings
from syphgui.widgets.basics import STRETCH, button, empty, row, tip
from syphgui.widgets.fields import SectionFields
from syphgui.widgets.page import AnalysisPage
from syphgui.workspace.document import Document
from syphgui.workspace.tasks import TaskRunner

_MOST_LISTED = 12


class SimulatePage(AnalysisPage[Simulated]):
    key = "simulate"
    compute = page_findings
    sections = (SimulateSettings, UncertaintySettings, Draws)

    def __init__(self, document: Document, runner: TaskRunner) -> None:
        super().__init__(document, runner)
        runner.changed.connect(self._notice_solver)
        self.view.choices.changed.connect(self.refresh)

    def _notice_solver(self) -> None:
        """The bands join the first curves once the fast solver is ready."""
        if self.isVisible() and self.bands.isChecked() != page_has_bands(self.document.project):
            self.refresh()

    def options(self) -> QLayout:
        self.chips: list[QPushButton] = []  # one for each pin and each of the user's charts
        self._chipped: object = None
        self._chip_row = row(spacing=4)
        return self._chip_row

    def tools(self) -> QLayout:
        fields = SectionFields(self.document, SimulateSettings)
        self.per_100k = fields.check_box("per_100k", tr("Per 100,000"))
        self.log_axis = fields.check_box("log_axis", tr("Log axis"))
        self.all_compartments = fields.check_box(
            "all_compartments",
            tr("Uninfected too"),
            tr("Draw every compartment, not only the infected"),
        )
        self.bands = QCheckBox(tr("Uncertainty"))
        hint = tr(
            "Shade where 95% of runs fall, given the fit or the ranges on the Sensitivity page"
        )
        self.bands.setToolTip(tip(hint))
        self.bands.clicked.connect(lambda wanted: fields.set(self.bands.text(), bands=wanted))
        self.pin_button = button(
            "", self._pin, tr("Keep this run on the charts, to compare with what you change next")
        )
        self.chart_button = button(
            tr("Add a chart…"),
            lambda: OwnChartDialog(self, self.document.setup.model, self._add_chart).open(),
            tr("Draw any output or compartment over time, or against another"),
        )
        boxes = (self.bands, self.per_100k, self.log_axis, self.all_compartments)
        return row(*boxes, self.chart_button, self.pin_button, spacing=8)

    def inputs(self, project: Project) -> object:
        return super().inputs(project), project.pins, page_has_bands(project), self._zoom(project)

    def work_for(self, project: Project) -> Callable[[Monitor], Findings[Simulated]]:
        return partial(page_findings, project, years=self._zoom(project))

    def _zoom(self, project: Project) -> Years:
        clock, per_year = Clock.of(project.setup), project.setup.model.units_per_year
        limits = self.view.choices.time_limits(clock.axis())
        return limits and (
            clock.model_time(limits[0]) / per_year,
            clock.model_time(limits[1]) / per_year,
        )

    def on_findings(self) -> None:
        project, settings = self.document.project, self.document.project.section(SimulateSettings)
        self.bands.setChecked(page_has_bands(project))
        self.per_100k.setChecked(settings.per_100k or needs_rates(project))
        self.per_100k.setEnabled(not needs_rates(project))
        self.pin_button.setText(
            tr("Unpin") if project.setup in project.pins else tr("Pin this run")
        )
        wanted = (
            project.pins and project.setup,
            project.pins,
            settings.own_charts,
            project.setup.model,
        )
        if wanted != self._chipped:
            self._chipped = wanted
            self._show_chips(project)

    def _show_chips(self, project: Project) -> None:
        empty(self._chip_row)
        self.chips = []
        for number, pin in enumerate(project.pins, 1):
            name = pin_label(number, len(project.pins))
            found = [f"{what}: {there}" for what, there, _ in differences(pin, project.setup)]
            hint = "\n".join([tr("Click to unpin it."), *found[:_MOST_LISTED]])
            text = f"{name} · {found[0]}{' …' * (len(found) > 1)}" if found else name
            self._chip(text, hint, partial(self._unpin, number - 1))
        for own in project.section(SimulateSettings).own_charts:
            if can_draw(own, project.setup.model):
                text = own_title(own, project.setup.model)
                self._chip(
                    text, f"{tr('Click to remove this chart.')}\n{text}", partial(self._drop, own)
                )
        if self.chips:
            self._chip_row.addLayout(row(STRETCH))

    def _chip(self, text: str, hint: str, action: Callable[[], None]) -> None:
        project = self.document.project
        count = len(project.pins) + len(project.section(SimulateSettings).own_charts)
        room = max(min(self.width() // count - 50, 380), 30)
        short = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room)
        chip = button(f"{short.replace('&', '&&')}  ×", action, hint)
        chip.setAccessibleName(text)
        chip.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        chip.setMinimumWidth(30)
        self.chips.append(chip)
        self._chip_row.addWidget(chip)

    def _pin(self) -> None:
        project = self.document.project
        if project.setup in project.pins:
            self._unpin(project.pins.index(project.setup))
        else:
            self.document.edit(tr("Pin this run"), lambda p: p.with_pins([*p.pins, p.setup]))

    def _unpin(self, k: int) -> None:
        self.document.edit(tr("Unpin"), lambda p: p.with_pins([*p.pins[:k], *p.pins[k + 1 :]]))

    def _add_chart(self, own: OwnChart) -> None:
        """Those left over from another model make way."""
        fields = SectionFields(self.document, SimulateSettings)
        kept = [
            c
            for c in fields.settings.own_charts
            if c != own and can_draw(c, self.document.setup.model)
        ]
        if fields.set(tr("Add a chart"), own_charts=(*kept, own)):
            self.view.open_tab(tr("Your charts"))

    def _drop(self, own: OwnChart) -> None:
        fields = SectionFields(self.document, SimulateSettings)
        kept = tuple(each for each in fields.settings.own_charts if each != own)
        fields.set(tr("Remove a chart"), own_charts=kept)


PAGE = SimulatePage
