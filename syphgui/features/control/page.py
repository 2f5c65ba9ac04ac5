"""The Control page: the best use of a model's controls over time."""

from typing import TYPE_CHECKING, cast

from PySide6.QtWidgets import QLayout, QWidget

from engine.errors import InputError
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.control import ControlSettings
from syphgui.features.control.editor import ControlEditor
from syphgui.features.control.findings import control_findings, with_log_axis
from syphgui.findings.clock import Clock, unit_name
from syphgui.findings.parts import Findings
from syphgui.widgets.basics import STRETCH, button, column, label, row, tip
from syphgui.widgets.fields import NumberField, SectionFields
from syphgui.widgets.page import AnalysisPage

if TYPE_CHECKING:
    pass

if TYPE_CHECKING:
    from engine.control.solution import Solution


class ControlPage(AnalysisPage):
    key = "control"
    compute = control_findings
    sections = (ControlSettings,)

    def options(self) -> QLayout:
        fields = SectionFields(self.document, ControlSettings)
        tasks = [
            (tr("Find the best schedule"), "schedule"),
            (tr("Rank strategies"), "strategies"),
            (tr("Sweep the cost weights"), "sweep"),
        ]
        comparators = [
            (tr("against current practice"), "current"),
            (tr("against no control"), "none"),
        ]
        changes = [
            (tr("Change at any time"), "smooth"),
            (tr("Change monthly"), "month"),
            (tr("Change quarterly"), "quarter"),
            (tr("Change yearly"), "year"),
        ]
        self.task = fields.choice("task", tr("What to find"), lambda _: tasks)
        self.comparator = fields.choice("comparator", tr("Comparator"), lambda _: comparators)
        self.comparator.setToolTip(
            tip(
                tr("Current practice is the values on the left. No control sets each control to 0.")
            )
        )
        self.changes = fields.choice("changes", tr("How often to change"), lambda _: changes)
        self.cap = fields.number("cap", tr("Spending cap"), tr("none"))
        self.cap.setToolTip(tip(tr("The most that the controls may cost over the whole period")))
        self.begin = NumberField(self.document, tr("Begin"), _begin, _with_begin, tr("at once"))
        self.begin.setToolTip(tip(tr("Current practice goes on until then, and is not counted")))
        self._begin_label = label()
        self.editor = ControlEditor(self.document)
        self.editor_button = button("", self._toggle_editor)
        self._show_editor(True)
        for box in (self.task, self.comparator, self.changes):
            box.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 14))
        first = row(
            self.task, self.comparator, self.changes, self._begin_label, self.begin,
            label(tr("Spending cap")), self.cap, STRETCH,
        )  # fmt: skip
        self._in_use = label(role="muted")
        self._in_use.setMinimumWidth(1)
        second = row(
            self.editor_button, self._in_use, self._batch_options(fields), STRETCH, spacing=16
        )
        return column(first, second, self.editor)

    def _batch_options(self, fields: SectionFields[ControlSettings]) -> QWidget:
        self.every_combination = fields.check_box(
            "every_combination",
            tr("Every combination of controls"),
            tr("Otherwise the model's own strategies, and the controls that you have ticked"),
        )
        self.sweep_from = fields.number("sweep_from", tr("First weight"), tr("automatic"))
        self.sweep_to = fields.number("sweep_to", tr("Last weight"), tr("automatic"))
        self.sweep_count = fields.number("sweep_count", tr("Number of weights"))
        self._range, self._batch = QWidget(), QWidget()
        self._range.setLayout(
            row(
                label(tr("Weights from")), self.sweep_from, label(tr("to")), self.sweep_to,
                label(tr("How many")), self.sweep_count,
            )
        )  # fmt: skip
        self._batch.setLayout(row(self.every_combination, self._range, spacing=16))
        return self._batch

    def tools(self) -> QLayout:
        self.adopt_button = button(
            tr("Adopt as schedule"),
            self._adopt,
            tr("Make the best schedule the project's own, to see and edit on the Simulate page"),
        )
        self.log_axis = SectionFields(self.document, ControlSettings).check_box(
            "log_axis", tr("Log axis")
        )
        return row(self.log_axis, self.adopt_button, spacing=12)

    def inputs(self, project: Project) -> object:
        return project.setup, project.section(ControlSettings).model_dump(exclude={"log_axis"})

    def is_live(self, project: Project) -> bool:
        return False

    def invitation(self, project: Project) -> str:
        if not project.setup.model.controls:
            return tr(
                "This page finds the best use of a model's controls, but this model has none. Add "
                "[[controls]] to its model file, or pick another model."
            )
        return tr(
            "Find how much of each control to use, and when. Tick the controls, check their "
            "bounds and weights, set the period on the left, and press Run."
        )

    def run(self) -> None:
        self._show_editor(False)
        super().run()

    def show_findings(self, findings: Findings) -> None:
        log = self.document.project.section(ControlSettings).log_axis
        super().show_findings(with_log_axis(findings, log))

    def on_findings(self) -> None:
        settings, findings = self.document.project.section(ControlSettings), self.findings
        if findings:
            self.findings = with_log_axis(findings, settings.log_axis)
        if (redrawn := with_log_axis(self.view.shown, settings.log_axis)) is not self.view.shown:
            self.view.show_findings(redrawn)
        task, has_result = settings.task, self.view.tabs.isVisibleTo(self)
        self.log_axis.setVisible(has_result)
        self._in_use.setVisible(task == "schedule")
        self._in_use.setText(_controls_in_use(self.document.project))
        clock = Clock.of(self.document.setup)
        after = tr("Begin at {unit}", unit=unit_name(clock.unit))
        self._begin_label.setText(after if clock.start_year is None else tr("Begin in year"))
        self._batch.setVisible(task != "schedule")
        self._range.setVisible(task == "sweep")
        self.adopt_button.setVisible(task != "sweep" and has_result)
        self.adopt_button.setEnabled(bool(findings and findings.result and not findings.failure))
        if not (self.running or has_result):
            self._show_editor(bool(self.document.setup.model.controls))

    def _toggle_editor(self) -> None:
        self._show_editor(self.editor.isHidden())

    def _show_editor(self, shown: bool) -> None:
        if self.editor.parent():
            self.editor.setVisible(shown)
        self.editor_button.setText(tr("Controls and weights") + (" ▴" if shown else " ▾"))

    def _adopt(self) -> None:
        from engine.control.adoption import adopted  # loaded by now, with the result

        assert self.findings is not None
        solution = cast("Solution", self.findings.result)
        if self.document.edit(
            tr("Adopt as schedule"),
            lambda p: p.with_setup(adopted(p.setup, solution)).with_pins([*p.pins, p.setup]),
        ):
            self.status.say(
                tr(
                    "Adopted: this schedule is now current practice on every page. The Simulate "
                    "page shows it beside the run before."
                ),
                "note",
                {tr("Undo"): self.document.history.undo},
            )


def _controls_in_use(project: Project) -> str:
    model, only = project.setup.model, project.section(ControlSettings).only
    names = [c.parameter for c in model.controls if only is None or c.parameter in only]
    listed = "; ".join(map(model.title_of, names))
    if len(listed) > 90:
        return tr("{count} of {total} controls", count=len(names), total=len(model.controls))
    return listed or tr("No control is ticked")


def _begin(project: Project) -> float | None:
    begin = project.section(ControlSettings).begin
    return Clock.of(project.setup).shown(begin) if begin else None


def _with_begin(project: Project, shown: float | None) -> Project:
    begin = 0.0 if shown is None else Clock.of(project.setup).model_time(shown)
    if not 0 <= begin < project.setup.until:
        raise InputError(tr("Control must begin within the period; enter a time in it, or none."))
    return project.with_changes(ControlSettings, {"begin": begin})


PAGE = ControlPage
