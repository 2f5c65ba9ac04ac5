"""The import dialog: a file's table, the choices, and the records or series that they give."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import QFrame, QLineEdit, QProgressBar, QScrollArea, QTabWidget, QWidget

from engine.data.choices import PREVALENCES, Question, Refusal
from engine.errors import InputError
from engine.language import sentences, tr
from syphgui.features.data.column_list import ColumnList
from syphgui.features.data.file_table import FileTable
from syphgui.features.data.findings import found_findings, series_findings
from syphgui.features.data.import_controls import ChoicesPanel
from syphgui.features.data.import_preview import Preview, preview_of, tables_in
from syphgui.features.data.import_words import role_names
from syphgui.features.data.series_list import SeriesList
from syphgui.widgets.basics import STRETCH, FormDialog, button, column, label, panel, row
from syphgui.widgets.chart_view import ChartView
from syphgui.widgets.messages import Level, MessageStrip
from syphgui.widgets.table_view import TableView
from syphgui.workspace.document import Document
from syphgui.workspace.tasks import TaskRunner

if TYPE_CHECKING:
    from engine.data.series.figures import Found
    from engine.data.series.proposing.laying_out import Layouts
    from engine.intake.reading import Content

_USUAL_SIZE = QSize(1240, 780)


class ImportDialog(FormDialog):
    """`source` is some files, or pasted text. Without `content`, it is read as what it seems."""

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        runner: TaskRunner,
        source: list[Path] | str,
        content: Content | None = None,
    ) -> None:
        super().__init__(parent.window())
        self._document, self._runner, self._source = document, runner, source
        self._task, self._encoding = f"import {id(self)}", ""
        self._tables: list[list[Layouts]] = []
        self.preview: Preview | None = None
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        origin = (
            tr("the clipboard")
            if isinstance(source, str)
            else ", ".join(x.name for x in source[:3])
        )
        self.setWindowTitle(tr("Import data from {file}", file=origin))
        self.panel, self.file_table = ChoicesPanel(), FileTable()
        self.list, self.columns = SeriesList(), ColumnList()
        self.chart, self.values, self.revisions = ChartView(), TableView(), TableView()
        self.panel.say("content", content)
        self.question, self.warnings = MessageStrip(), MessageStrip()
        self.summary = label(role="muted", wrap=True)
        self.name = QLineEdit(maxLength=100)
        self.name.setAccessibleName(tr("Name of the series"))
        self.add_button = button(tr("Add to project"), self.accept, primary=True)
        self.add_button.setDefault(True)
        self.name.returnPressed.connect(self.accept)
        self.name.textEdited.connect(self.list.rename_current)
        self._progress = QProgressBar(textVisible=False)
        self._lay_out()
        self.panel.changed.connect(self._read)
        self.panel.asked.connect(self._reveal)
        self.panel.sheet.activated.connect(self._change_table)
        self.file_table.heading_clicked.connect(self._choose_column)
        self.list.changed.connect(lambda: self._show_series(focus=False))
        self.columns.said.connect(self.panel.set_figure)
        document.opened.connect(self.reject)
        runner.changed.connect(self._show_progress)
        self._load()

    def _lay_out(self) -> None:
        digit = self.fontMetrics().horizontalAdvance("0")
        self._side = QScrollArea(widgetResizable=True)
        self._side.setFrameShape(QFrame.Shape.NoFrame)
        self._side.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._side.setWidget(self.panel)
        self._side.setFixedWidth(40 * digit)
        self.values.setFixedWidth(40 * digit)
        self.values.save_button.hide()
        self._result = QWidget()
        self._result.setLayout(row(self.chart, self.values))
        self.views = QTabWidget(documentMode=True)
        self.views.tabBar().setDrawBase(False)
        self.views.addTab(self._result, tr("The series"))
        self.views.addTab(self.file_table, tr("The table in the file"))
        self.views.addTab(self.revisions, tr("What changes"))
        self.views.setTabVisible(2, False)
        main = column(
            self.question, self.columns, self.list, self.summary, self.views, self.warnings
        )
        main.setStretchFactor(self.views, 1)
        cancel = button(tr("Cancel"), self.reject)
        self._naming = panel(row(label(tr("Name of the series")), self.name))
        last = row(self._naming, STRETCH, cancel, self.add_button)
        last.setStretch(0, 50)
        policy = self._progress.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self._progress.setSizePolicy(policy)
        self.setLayout(column(row(self._side, main, spacing=12), self._progress, last, margin=12))
        self.resize(_USUAL_SIZE.boundedTo(self.screen().availableSize() * 0.9))

    def _load(self) -> None:
        source, encoding = self._source, self.panel.encoding
        self._encoding, self._tables = encoding, []
        self.summary.setText(tr("Reading…"))
        self._withdraw()
        self._runner.submit(
            self._task, lambda m: tables_in(source, encoding, m), self._show_tables, self._fail
        )

    def _show_tables(self, tables: dict[str, list[Layouts]]) -> None:
        self._tables = list(tables.values())
        self.panel.sheet.clear()
        self.panel.sheet.addItems(list(tables))
        self.panel.fields["sheet"].setVisible(len(tables) > 1)
        self._change_table()

    def _change_table(self) -> None:
        self.panel.start_again()
        self._read()

    def _read(self) -> None:
        if self.panel.encoding != self._encoding:
            self._load()
        if not self._tables:
            return
        self.add_button.setEnabled(False)
        tables, project = self._tables[self.panel.sheet.currentIndex()], self._document.project
        content, by = self.panel.said("content"), self.panel.said("by")
        try:
            choices = self.panel.choices()
        except InputError as error:
            self._runner.cancel(self._task)
            self.panel.point_at(error)
            self._fail(str(error))
            return
        self._runner.submit(
            self._task,
            lambda m: preview_of(tables, choices, project, content, by, m),
            self._show,
            self._fail,
        )

    def _withdraw(self) -> None:
        """Take away series that no longer follow from the choices."""
        self.add_button.setEnabled(False)
        self.list.show_preview(None)
        self.views.setTabVisible(0, False)
        self.views.setTabVisible(2, False)
        self.views.setCurrentIndex(1)
        self.warnings.clear()

    def _fail(self, message: str) -> None:
        self._withdraw()
        self.summary.clear()
        self.question.say(message, "error")

    def _show(self, preview: Preview) -> None:
        self.preview = preview
        found = preview.found
        if not (found.series or preview.whole):
            self._withdraw()
        elif not self.views.isTabVisible(0):
            self.views.setTabVisible(0, True)
            self.views.setCurrentIndex(0)
        self.views.setTabVisible(2, bool(preview.revisions))
        if preview.revisions:
            self.revisions.show_table(preview.revisions)
            self.views.setCurrentIndex(2)
        self.columns.show_labels(found.labels, found.columns, found.proposed)
        self.list.show_preview(found)
        self._show_series(focus=True)

    def _show_series(self, *, focus: bool) -> None:
        if (preview := self.preview) is None:
            return
        every, found, ticked = preview.found, self.list.current, self.list.ticked()
        self.panel.show_preview(preview, found)
        new = [self.list.every[k] for k in ticked if not self.list.update_at(k)]
        problem = every.problem or _still_to_say(new)
        self.panel.point_at(problem, focus=focus)
        self._ask(problem, preview)
        said = [found.sentence, *found.reading.notes] if found else []
        self.summary.setText(sentences(preview.summary, *said))
        warnings = [*preview.warnings, *(found.warnings if found else ()), *every.warnings]
        self.warnings.say(list(dict.fromkeys(warnings)), "warning")
        if (
            shown := found_findings(found)
            if found
            else preview.whole and series_findings(preview.whole)
        ):
            self.chart.show_chart(shown.charts[0])
            values = shown.tables[0]
            self.values.show_table(replace(values, columns=values.columns[:-2][:3]))  # no dates
        if found and self.name.text() != (name := self.list.name_of(self.list.currentRow())):
            self.name.setText(name)
            self.name.setCursorPosition(0)
        self._naming.setVisible(bool(found))
        self.name.setEnabled(not every.updates)
        self.add_button.setEnabled(
            bool(ticked or every.records or every.area_series) and not problem
        )
        adding = tr("Add to project")
        if len(ticked) > 1 and not every.records:
            adding = tr("Add {count} series", count=len(ticked))
        self.add_button.setText(
            tr("Update the project") if every.updates or preview.revisions else adding
        )
        layout = found.reading.layout if found else every.layout
        roles = found.reading.roles if found else layout.roles if layout else ()
        if table := layout.table if layout else every.layouts and every.layouts.table:
            self.file_table.show_table(table, [role_names()[x][0] for x in roles], found)

    def _ask(self, problem: InputError | None, preview: Preview) -> None:
        found = preview.found
        if isinstance(problem, Question):
            level: Level = "error" if isinstance(problem, Refusal) else "note"
            self.question.say(str(problem), level, self._offers(problem))
        elif problem:
            self.question.say(str(problem), "error")
        elif found.updates:
            text = tr(
                "The project has series from a table like this one. It was read in the same way."
            )
            anew = partial(self.panel.say, "content", "series")
            self.question.say(text, "note", {tr("Import as new series"): anew})
        elif preview.revisions:
            self.question.say(tr("This file revises figures that the project has. Check them."))
        elif found.proposed:
            self.question.say(
                tr("Some headings leave a doubt, and are not read unless you say so.")
            )
        elif len(found.series) > 1:
            text = tr(
                "The file holds {count} series. Tick those to add, and check what each measures.",
                count=len(found.series),
            )
            self.question.say(text, "note", {tr("Only the selected one"): self._narrow})
        else:
            self.question.clear()

    def _offers(self, question: Question) -> dict[str, Callable[[], object]]:
        """Buttons for answers that need no list."""
        panel = self.panel
        topic, answers = question.topic, question.answers
        if topic in ("cumulative", "annualised") and answers:
            named = {tr("Yes"): "yes", tr("No"): "no"}
            return {name: partial(panel.say, topic, answer) for name, answer in named.items()}
        if topic == "totals":
            named = {tr("It is their total"): answers[0], tr("It is one of them"): answers[1]}
            return {name: partial(panel.say, topic, answer) for name, answer in named.items()}
        if topic == "figure" and answers and answers[-1].endswith("=ignored"):
            pairs = [answer.rpartition("=")[::2] for answer in answers]
            names = [tr("Do not read “{column}”", column=x[:30]) for x, _ in pairs[1:]]
            actions = (partial(panel.set_figure, *pair) for pair in pairs)
            return dict(zip([tr("Yes"), *names], actions, strict=True))
        if question.topic == "count_rows":
            return {tr("Count the rows"): lambda: panel.say("count_rows", True)}
        if question.topic == "measure" and len(self.list.every) > 1:
            return {tr("Only the selected one"): self._narrow}
        if question.topic == "period" and question.answers:
            field, [period] = panel.control("period"), question.answers

            def use() -> None:
                field.setText(period)
                field.editingFinished.emit()

            return {tr("Use {period}", period=period): use}
        columns = [
            answer.rpartition("=")[0] for topic, answer in question.instead if topic == "role"
        ]
        return {tr("Add them up"): partial(panel.set_role, name, "place") for name in columns}

    def _narrow(self) -> None:
        if found := self.list.current:
            self.panel.narrow_to(found)

    def _reveal(self, control: QWidget) -> None:
        control.setFocus()
        QTimer.singleShot(0, control, lambda: self._side.ensureWidgetVisible(control))

    def _choose_column(self, position: int) -> None:
        self.panel.column.setCurrentIndex(position)
        self._reveal(self.panel.role)

    def _show_progress(self) -> None:
        task = self._runner.tasks.get(self._task)
        self._progress.setVisible(task is not None)
        self._progress.setValue(round(100 * task.done) if task else 0)

    def accept(self) -> None:
        self.add_button.setFocus()  # a half-typed choice counts, and may start another reading
        if not (self.add_button.isEnabled() and self.preview):
            return
        from engine.intake import add

        ticked, found = self.list.ticked(), self.preview.found
        chosen = replace(
            found,
            updates=[update for k in ticked if (update := self.list.update_at(k))],
            chosen=[self.list.series(k) for k in ticked if not self.list.update_at(k)],
        )
        name = (
            self.list.name_of(ticked[0]) if ticked else found.layouts and found.layouts.table.origin
        )
        self._document.edit(tr("Import {name}", name=name), lambda project: add(project, chosen))
        super().accept()

    def done(self, result: int) -> None:
        self.panel.blockSignals(True)
        self._runner.cancel(self._task)
        super().done(result)


def _still_to_say(ticked: list[Found]) -> InputError | None:
    """What the project must know of these series, and the file does not say."""
    for found in ticked:
        try:
            found.series()
        except InputError as error:
            return error
        if found.reading.kind in PREVALENCES and not all(row.test_type for row in found.rows):
            text = tr(
                "Which type of test gave these results? One test alone also finds past infections "
                "and false positives, so the estimate allows for that."
            )
            return Question("test_type", text)
    return None
