"""Step 2: files of any kind, what was found in them, and the few figures that can be typed."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QLayout, QLineEdit, QWidget

from engine.diagnostics.catalogue import Diagnostic
from engine.errors import InputError
from engine.language import sentences, tr
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from syphgui.features.guide.findings.sources import (
    TESTS,
    Source,
    most_helpful,
    notes_on,
    sources_of,
    with_typed_prevalence,
)
from syphgui.text.number_format import read_number, read_percentage
from syphgui.widgets.basics import STRETCH, button, column, drop_down, empty, label, row
from syphgui.widgets.file_dialogs import export_file
from syphgui.widgets.messages import MessageStrip
from syphgui.widgets.page import Page
from syphgui.window.guide.adding_files import add_files
from syphgui.window.guide.country_step import fact_field
from syphgui.workspace.document import Document
from syphgui.workspace.tasks import TaskRunner


class DataStep(Page):
    key = "guide-data"

    def __init__(self, document: Document, runner: TaskRunner) -> None:
        super().__init__(document, runner)
        self.choose_button = button(tr("Choose files…"), self.add_files, primary=True)
        self.blank_button = button(
            tr("Save a blank workbook…"),
            self._save_blank,
            tr("For colleagues to fill in. Add it here when it comes back."),
        )
        self.problem, self.helpful = MessageStrip(), MessageStrip()
        self.figures_button = button(tr("Check the figures…"), self._check_figures)
        document.opened.connect(self._forget)
        self.caution, self.notes = MessageStrip(), label(role="muted", wrap=True)
        self._found = QGridLayout()
        self._found.setColumnStretch(1, 1)
        self._found.setHorizontalSpacing(14)
        self._found_title = label(role="heading")
        invitation = label(
            tr(
                "Drop files here: antenatal tests, surveys, case counts, a table of districts, or "
                "their boundaries. Excel, CSV and DHIS2 exports open as they are."
            ),
            wrap=True,
        )
        invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.notes.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        heading = row(self._found_title, self.notes, self.figures_button)
        heading.setStretch(1, 1)
        zone = QFrame()
        zone.setObjectName("drop")
        zone.setLayout(
            column(
                invitation,
                row(STRETCH, self.choose_button, self.blank_button, STRETCH),
                spacing=10,
                margin=16,
            )
        )
        self.setLayout(
            column(
                label(tr("What do you know about syphilis there?"), "title"),
                zone,
                self.problem,
                row(_card(self._prevalence_form()), _card(self._coverage_form()), spacing=10),
                column(heading, self._found),
                self.caution,
                self.helpful,
                STRETCH,
                spacing=10,
            )
        )

    def _prevalence_form(self) -> QLayout:
        self.positive, self.tested = QLineEdit(), QLineEdit(placeholderText=tr("if known"))
        self.year, self.test = QLineEdit(str(date.today().year - 1)), drop_down(tr("Type of test"))
        for name, test in reversed(TESTS.items()):
            self.test.addItem(tr(name), test)
        fields = {
            self.positive: tr("Positive (%)"),
            self.year: tr("Year"),
            self.tested: tr("Tested"),
        }
        grid = QGridLayout()
        for place, (field, name) in enumerate(fields.items()):
            field.setAccessibleName(name)
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 13))
            field.returnPressed.connect(self._add_typed)
            grid.addWidget(label(name, "muted"), 0, place)
            grid.addWidget(field, 1, place)
        grid.setColumnStretch(3, 1)
        self.add_button = button(tr("Add"), self._add_typed)
        last = row(label(tr("Type of test")), self.test, self.add_button, STRETCH)
        return column(
            label(tr("Or type one figure for pregnant women"), "heading"), grid, last, STRETCH
        )

    def _coverage_form(self) -> QLayout:
        self.coverage = [fact_field(self.document, 2 + k, percent=True) for k in range(3)]
        grid = QGridLayout()
        grid.setColumnStretch(0, 1)
        for line, field in enumerate(self.coverage):
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 16))
            grid.addWidget(label(field.accessibleName(), wrap=True), line, 0)
            grid.addWidget(field, line, 1)
        return column(label(tr("Antenatal care today"), "heading"), grid, STRETCH)

    def _forget(self) -> None:
        for field in (self.positive, self.tested, self.problem):
            field.clear()

    def arrive(self) -> None:
        self.choose_button.setFocus()

    def refresh(self) -> None:
        project = self.document.project
        sources = list(sources_of(project))
        self._found_title.setText(tr("What was found") if sources else "")
        self.figures_button.setVisible(project.section(AntenatalSettings).has_figures)
        empty(self._found)
        for line, source in enumerate(sources):
            remove = button(tr("Remove"), partial(self._remove, source))
            remove.setAccessibleDescription(source.name)
            remove.setEnabled(source.without is not None)
            parts = [
                label(f"✓  {source.name[:60]}"),
                label(source.extent, "muted", wrap=True),
                remove,
            ]
            for place, part in enumerate(parts):
                self._found.addWidget(part, line, place)
        self.runner.submit(
            f"{self.key} notes",
            lambda _: notes_on(project),
            lambda found: self._show_notes(*found),
            lambda message: self.caution.say(message, "error"),
        )
        lacking = most_helpful(project)
        self.helpful.say(lacking and tr("What would help most: {figure}", figure=lacking))

    def _show_notes(self, notes: list[str], warnings: list[Diagnostic]) -> None:
        self.notes.setText(sentences(*notes))
        remedies = warnings[0].remedies if warnings else ()
        actions = {
            x.label: partial(self.document.edit, x.label, x.change) for x in remedies if x.change
        }
        self.caution.say([each.text for each in warnings], "warning", actions)

    def _check_figures(self) -> None:
        from syphgui.features.antenatal.records_dialog import RecordsDialog

        RecordsDialog(self, self.document, self.runner, problems=True).open()

    def _remove(self, source: Source) -> None:
        if source.without:
            self.document.edit(tr("Remove {name}", name=source.name), source.without)

    def _add_typed(self) -> None:
        def number(field: QLineEdit) -> float | None:
            read = read_percentage if field is self.positive else read_number
            try:
                return read(field.text()) if field.text().strip() else None
            except InputError as error:
                raise InputError(f"{field.accessibleName()}: {error}") from error

        def change(project: Project) -> Project:
            year, positive = number(self.year) or 0, number(self.positive)
            positive = -1 if positive is None else positive
            return with_typed_prevalence(
                project, year, positive, number(self.tested), self.test.currentData()
            )

        if self.document.edit(tr("Add a prevalence"), change):
            self.positive.clear()
            self.tested.clear()

    def leave(self) -> bool:
        """A figure that was typed counts, whether or not Add was pressed."""
        if self.positive.text().strip():
            self._add_typed()
        return not self.positive.text().strip()

    def add_files(self, paths: Sequence[Path] = ()) -> None:
        add_files(self, self.problem, paths)

    def _save_blank(self) -> None:
        from syphgui.features.guide.blank_workbook import blank_workbook

        name = tr("Syphilis figures") + ".xlsx"
        export_file(
            self, tr("Save a blank workbook"), name, partial(blank_workbook, self.document.project)
        )


def _card(layout: QLayout) -> QWidget:
    card = QFrame()
    card.setObjectName("card")
    layout.setContentsMargins(12, 8, 12, 8)
    card.setLayout(layout)
    return card


STEP = DataStep
