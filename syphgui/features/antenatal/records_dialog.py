"""The project's figures by area: to type and correct, with their problems, areas and files."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QTabWidget, QWidget

from engine.data.periods.period import Period
from engine.data.place_names import full_name
from engine.data.records.ledger import Ledger
from engine.data.records.problems import Problem, problems_in
from engine.data.records.stored import Decision, Names
from engine.errors import InputError
from engine.intake import with_decision, with_records, without_file
from engine.intake.typed import area_named, with_typed
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from syphgui.features.antenatal.area_changes import AreaChanges
from syphgui.features.antenatal.figure_form import FigureForm
from syphgui.features.antenatal.findings.records import decision_in_words, figures_table
from syphgui.features.data.findings import records_in_words
from syphgui.widgets.basics import STRETCH, FormDialog, button, column, label, panel, row
from syphgui.widgets.messages import MessageStrip
from syphgui.widgets.table_view import TableView
from syphgui.workspace.document import Document
from syphgui.workspace.tasks import TaskRunner

_MOST_LISTED = 2000


@dataclass(frozen=True)
class _Seen:
    ledger: Ledger | None
    problems: Sequence[Problem]

    @staticmethod
    def of(project: Project) -> "_Seen":
        ledger = project.section(AntenatalSettings).ledger
        return _Seen(ledger, problems_in(ledger) if ledger else [])


def _list(name: str) -> QListWidget:
    made = QListWidget()
    made.setWordWrap(True)
    made.setAccessibleName(name)
    made.setSpacing(3)
    made.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return made


def _fill(view: QListWidget, lines: Sequence[str]) -> None:
    position = max(view.currentRow(), 0)
    view.clear()
    view.addItems(lines[:_MOST_LISTED])
    view.setCurrentRow(min(position, view.count() - 1))


class RecordsDialog(FormDialog):
    """Each change is one step to undo. While there are no figures, it is only the form."""

    def __init__(
        self, parent: QWidget, document: Document, runner: TaskRunner, *, problems: bool = False
    ) -> None:
        super().__init__(parent.window())
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Figures by area"))
        self._document, self._runner, self._task = document, runner, f"records {id(self)}"
        self._seen, self._row = _Seen(None, []), tuple[object, ...]()
        self._first = not document.project.section(AntenatalSettings).has_figures
        self.form, self.table, self.changes = FigureForm(), TableView(), AreaChanges()
        self.problems = _list(tr("Problems"))
        self.files, self.decisions = _list(tr("Files")), _list(tr("Your decisions"))
        self.problem, self.remedy = MessageStrip(), MessageStrip()
        self.tabs = QTabWidget(documentMode=True)
        self._lay_out()
        self.tabs.setCurrentIndex(int(problems))
        self.form.moved.connect(self._recall)
        self.table.view.selectionModel().currentRowChanged.connect(self._choose_row)
        self.problems.currentRowChanged.connect(self._show_remedy)
        self.changes.decided.connect(lambda each: self._decide(*each))
        self.finished.connect(lambda: runner.cancel(self._task))
        document.opened.connect(self.reject)
        self._apply("", lambda project: project)

    def _lay_out(self) -> None:
        hint = tr("Enter counts, or shares of the step before, such as 85%. Leave unknowns blank.")
        use = button(tr("Use these figures"), self._use, primary=True)
        last = row(label(hint, "muted", wrap=True), use)
        last.setStretch(0, 1)
        files = column(
            label(tr("Files"), "heading"),
            self.files,
            row(STRETCH, button(tr("Remove this file"), self._remove_file)),
            label(tr("Your decisions"), "heading"),
            self.decisions,
            row(STRETCH, button(tr("Undo this decision"), self._take_back)),
        )
        pages = {
            tr("Figures"): column(self.table, self.form, last, *[STRETCH] * self._first),
            tr("Problems"): column(self.problems, self.remedy),
            tr("Merge, split or retire"): column(self.changes),
            tr("Files and decisions"): files,
        }
        for title, layout in pages.items():
            layout.setContentsMargins(0, 8, 0, 0)
            self.tabs.addTab(panel(layout), title)
        self.tabs.tabBar().setDrawBase(False)
        self.tabs.tabBar().setVisible(not self._first)
        self.table.setVisible(not self._first)
        close = row(STRETCH, button(tr("Close"), self.accept))
        self.setLayout(column(self.tabs, self.problem, close, margin=12))
        self.resize(980, 260 if self._first else 620)

    def _apply(self, name: str, change: Callable[[Project], Project]) -> None:
        """The work is done off the window's thread first, so that the edit finds it ready."""
        project = self._document.project

        def done(seen: _Seen) -> None:
            if name and self._document.edit(name, change) and self._first:
                self.accept()
            else:
                self._show(seen)

        self.problem.clear()
        self._runner.submit(
            self._task,
            lambda _: _Seen.of(change(project)),
            done,
            lambda message: self.problem.say(message, "error"),
        )

    def _show(self, seen: _Seen) -> None:
        self._seen, ledger = seen, seen.ledger
        settings = self._document.project.section(AntenatalSettings)
        self.table.show_table(figures_table(ledger))
        self.changes.show_areas(ledger)
        self.form.offer(list(map(full_name, ledger.areas)) if ledger else [])
        _fill(self.problems, [problem.text for problem in seen.problems[:_MOST_LISTED]])
        _fill(self.files, list(map(records_in_words, settings.files)))
        _fill(self.decisions, list(map(decision_in_words, settings.decisions)))
        self.tabs.setTabText(1, tr("Problems: {count:,}", count=len(seen.problems)))
        self._show_remedy()
        self._row = ()
        if ledger and len(ledger.values) == 1:
            self._open(ledger.areas[ledger.values.index[0][0]], ledger.periods[-1])
        self._recall()

    def _choose_row(self) -> None:
        if (ledger := self._seen.ledger) and (position := self.table.current_row()) is not None:
            area, when = ledger.values.index[position]
            self._open(ledger.areas[area], ledger.periods[when])

    def _open(self, area: Names, period: Period) -> None:
        self.form.name.setText(full_name(area))
        self.form.period.setText(str(period))
        self._recall()

    def _recall(self) -> None:
        """Figures that were typed for a new row stay while its name or period is changed."""
        try:
            ledger = self._seen.ledger
            spot = area_named(ledger, self.form.name.text()), self.form.typed_period()
        except InputError:
            return
        figures = ledger.row(*spot) if ledger else {}
        if spot != self._row[:2] and (figures or any(self._row[2:])):
            self.form.show_figures(figures)
        self._row = (*spot, figures)

    def _use(self) -> None:
        try:
            area = area_named(self._seen.ledger, self.form.name.text())
            period, figures = self.form.typed_period(), self.form.figures()
        except InputError as error:
            self.problem.say(str(error), "error")
            return
        self._apply(tr("Edit a value"), lambda project: with_typed(project, area, period, figures))

    def _show_remedy(self) -> None:
        if not 0 <= self.problems.currentRow() < len(self._seen.problems):
            self.remedy.say("" if self._seen.problems else tr("No problem was found."))
            return
        problem, actions = self._seen.problems[self.problems.currentRow()], {}
        if self._seen.ledger and self._seen.ledger.row(problem.area, problem.period):
            actions[tr("Correct…")] = partial(self._correct, problem)
        actions |= {name: partial(self._decide, x) for name, x in problem.fixes.items()}
        self.remedy.say(problem.remedy, "note", actions)

    def _correct(self, problem: Problem) -> None:
        self._open(problem.area, problem.period)
        self.tabs.setCurrentIndex(0)
        self.form.fields["treated" if problem.code == "more_treated" else "tested"].setFocus()

    def _decide(self, *decisions: Decision) -> None:
        self._apply(decision_in_words(decisions[0]), lambda x: with_decision(x, *decisions))

    def _remove_file(self) -> None:
        files = self._document.project.section(AntenatalSettings).files
        if 0 <= (position := self.files.currentRow()) < len(files):
            name = tr("Remove {name}", name=files[position].source)
            self._apply(name, lambda project: without_file(project, files[position]))

    def _take_back(self) -> None:
        settings = self._document.project.section(AntenatalSettings)
        kept = [x for k, x in enumerate(settings.decisions) if k != self.decisions.currentRow()]
        self._apply(
            tr("Undo this decision"), lambda project: with_records(project, settings.files, kept)
        )
