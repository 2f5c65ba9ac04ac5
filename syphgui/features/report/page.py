"""The Report page: a preview of the brief, and the one action that writes its folder."""

from functools import partial
from pathlib import Path

from engine.language import speaking, tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.report import ReportSettings, Topic
from syphgui.features.report.findings.background import today
from syphgui.features.report.findings.results import analysed, compute_results, needs_fitting
from syphgui.features.report.folder import (
    BRIEF,
    BUDGET,
    SLIDES,
    WORD_BRIEF,
    Written,
    new_folder,
    write_report,
)
from syphgui.features.report.form import ReportForm
from syphgui.features.report.paper.brief import Brief, lay_out
from syphgui.features.report.paper_view import PaperView
from syphgui.features.report.window_thread import WindowThread
from syphgui.findings.parts import Findings
from syphgui.widgets.basics import button, column, row
from syphgui.widgets.file_dialogs import ask_for_folder, open_outside
from syphgui.widgets.messages import MessageStrip
from syphgui.widgets.page import Page
from syphgui.workspace.document import Document
from syphgui.workspace.tasks import TaskRunner

_WRITING = "write the report"


class ReportPage(Page):
    """The preview follows each edit, unless that would first take a new fit."""

    key = "report"
    offers_sections = True

    def __init__(self, document: Document, runner: TaskRunner) -> None:
        super().__init__(document, runner)
        self._asked: Project | None = None  # of the preview in view, or being made
        # Findings, and the state of the project that they are of.
        self._known: tuple[object, dict[Topic, Findings]] = None, {}
        self._destination: Path | None = None  # where to write once the preview is ready
        self._window_thread = WindowThread(self)
        self.form, self.preview = ReportForm(document, self.offers_sections), PaperView()
        self.status, self.outcome = MessageStrip(), MessageStrip()
        self.write_button = button(
            tr("Save the brief…"),
            self.write,
            tr(
                "A new folder with the brief for Word and as a PDF, every chart and table, and "
                "the project"
            ),
            primary=True,
        )
        self.form.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 32))
        body = row(column(self.form, self.write_button), self.preview, spacing=12)
        body.setStretch(1, 1)
        layout = column(self.status, self.outcome, body)
        layout.setStretchFactor(body, 1)
        self.setLayout(layout)
        document.opened.connect(self._forget)

    def refresh(self) -> None:
        project = self.document.project
        if project == self._asked:
            return
        self.outcome.clear()
        if needs_fitting(project) and "fit" not in self._findings_for(project):
            self._forget()
            text = tr(
                "The report needs a fit of the model to the data as they are now, which can take "
                "some minutes. Press Run to make it."
            )
            self.status.say(text, "note", {tr("Run"): self.run})
        elif project is self.opened_on:
            text = tr("Press Run to compute the results and see the brief.")
            self.status.say(text, "note", {tr("Run"): self.run})
        else:
            self.run()

    def run(self) -> None:
        project = self._asked = self.document.project
        known = self._findings_for(project)
        if not known:
            self.preview.show_brief(None)
            self.status.say(tr("Computing the results from the project as it is now…"))

        def make(monitor: Monitor) -> Brief:
            with speaking(project.section(ReportSettings).language):
                return lay_out(compute_results(project, monitor, known), today(), monitor)

        loses = _unwritten() if self._destination else ""
        self.runner.submit(self.key, make, partial(self._show, project), self._fail, loses=loses)

    def cancel(self) -> None:
        if self.key in self.runner.tasks:
            self._forget()
            self._asked = self.document.project
            self.status.say(tr("The run was cancelled."), "note", {tr("Run"): self.run})
        if _WRITING in self.runner.tasks:
            self.runner.cancel(_WRITING)
            self.outcome.say(tr("Writing was cancelled."))

    def write(self) -> None:
        """Into a new folder, so that nothing is ever overwritten."""
        self.write_button.setFocus()  # which takes in whatever is half typed
        if parent := ask_for_folder(self, tr("Choose where to put the report's folder")):
            self._destination = parent
            self.run()

    def _findings_for(self, project: Project) -> dict[Topic, Findings]:
        source, findings = self._known
        return findings if source == analysed(project) else {}

    def _forget(self) -> None:
        self.runner.cancel(self.key)
        self._asked, self._destination = None, None
        self.preview.show_brief(None)
        self.outcome.clear()

    def _fail(self, message: str) -> None:
        self._destination = None
        self.preview.show_brief(None)
        self.status.say(message, "error")

    def _show(self, project: Project, brief: Brief) -> None:
        results = brief.results
        found = {chapter.topic: chapter.findings for chapter in results.chapters}
        self._known = analysed(project), self._findings_for(project) | found
        self.preview.show_brief(brief)
        if results.failures:
            self.status.say(results.failures, "error")
        elif results.refitted:
            text = tr("The report has a new fit to the data, and uses its values.")
            keep = partial(self._keep_fit, project, results.project)
            self.status.say(text, "note", {tr("Use them in the project too"): keep})
        else:
            self.status.say(brief.warnings, "warning")
        if self._destination:
            folder, self._destination = new_folder(self._destination, results.title), None
            self._write(brief, folder)

    def _keep_fit(self, before: Project, after: Project) -> None:
        if self.document.project == before:
            self._known = analysed(after), self._known[1]
            after = after.with_section(before.section(ReportSettings))
            self.document.edit(tr("Use the fitted values"), lambda _: after)

    def _write(self, brief: Brief, folder: Path) -> None:
        def work(monitor: Monitor) -> Written:
            in_window = partial(self._window_thread.call, monitor=monitor)
            return write_report(brief, folder, monitor, in_window)

        def written(result: Written) -> None:
            offered = {
                tr("Open in Word"): folder / WORD_BRIEF,
                tr("Open the PDF"): folder / BRIEF,
                tr("Budget"): folder / BUDGET,
                tr("Slides"): folder / SLIDES,
                tr("Open the folder"): folder,
            }
            actions = {
                name: partial(open_outside, self, path)
                for name, path in offered.items()
                if path in (folder, *result.files)
            }
            self.outcome.say(tr("The report is in {folder}", folder=folder), "note", actions)

        self.outcome.say(tr("Writing the report…"))
        self.runner.submit(
            _WRITING, work, written, lambda why: self.outcome.say(why, "error"), loses=_unwritten()
        )


def _unwritten() -> str:
    return tr("The brief is still being written, and would be lost. Cancel to let it finish.")


PAGE = ReportPage
