"""The contract between the window and a page."""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar, Generic

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QLayout, QWidget
from typing_extensions import TypeVar

from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections import Section
from syphgui.findings.parts import Findings
from syphgui.widgets.basics import column, row
from syphgui.widgets.findings_view import FindingsView
from syphgui.widgets.messages import MessageStrip
from syphgui.workspace.document import Document
from syphgui.workspace.tasks import TaskRunner

R = TypeVar("R", default=object)


class Page(QWidget):
    """The window calls `refresh` whenever the page is in view and the project may have changed."""

    data_wanted = Signal(str)  # the window then opens the import dialog, for any such content
    place_wanted = Signal(str)  # a step of the guided path

    key: ClassVar[str]
    findings: Findings | None = None  # what is shown, if it is complete and up to date
    opened_on: Project | None = None  # as read from its file, which starts no costly work

    def __init__(self, document: Document, runner: TaskRunner) -> None:
        super().__init__()
        self.document, self.runner = document, runner

    def refresh(self) -> None:
        raise NotImplementedError

    def arrive(self) -> None:
        """The user came to this step of the guided path."""

    def leave(self) -> bool:
        """The user is leaving this step; false keeps them on it."""
        return True

    def run(self) -> None:
        """The user pressed Run."""

    def cancel(self) -> None:
        """The user pressed Cancel."""


class AnalysisPage(Page, Generic[R]):
    """A page that shows the `Findings` of one function of the project.

    A subclass sets `key`, `compute` and `sections`, and overrides methods down to `on_findings`
    as it needs. This class runs `compute` off the window's thread, shows its partial results
    (which are `Findings` too), and sees that an old or failed result never looks like a good one.
    """

    findings: Findings[R] | None = None
    compute: ClassVar[Callable[[Project, Monitor], Findings[Any]]]
    sections: ClassVar[tuple[type[Section], ...]] = ()

    def options(self) -> QLayout:
        """The controls that say what to compute; they go above the result."""
        return row()

    def tools(self) -> QLayout:
        """The controls for how to show the result, or what to do with it; beside its tabs."""
        return row()

    def lay_out(self, options: QLayout) -> QLayout:
        layout = column(options, self.status, self.view)
        layout.setStretch(2, 1)
        return layout

    def show_findings(self, findings: Findings[R]) -> None:
        self.view.show_findings(findings)

    def running_note(self) -> str:
        return tr("Running…")

    def invitation(self, project: Project) -> str:
        """What the page does and needs, shown until it has a result."""
        return tr("Press Run to compute this page.")

    def first_step(self, project: Project) -> dict[str, Callable[[], None]]:
        """The button beside the invitation."""
        return {tr("Run"): self.run}

    def is_live(self, project: Project) -> bool:
        """Whether the result is cheap enough to follow each edit, rather than wait for Run."""
        return True

    def inputs(self, project: Project) -> object:
        """All that the result depends on; it is out of date when this changes."""
        return project.setup, project.seed, [project.section(kind) for kind in self.sections]

    def subject(self, project: Project) -> object:
        """What the result is about. When this changes, an old result is not even worth showing."""
        return project.setup.model

    def work_for(self, project: Project) -> Callable[[Monitor], Findings[R]]:
        """What is run on the pool."""
        return partial(type(self).compute, project)

    def on_findings(self) -> None:
        """Called when `findings` has been set, or cleared."""

    def __init__(self, document: Document, runner: TaskRunner) -> None:
        super().__init__(document, runner)
        self._asked: object = None  # the inputs of the run in progress, or else of the last one
        self._subject: object = None
        self._result: Findings[R] | None = None
        self._status = ""  # why the last run gave nothing
        # A live run this young is left to finish, so that a drag cannot starve the page of results.
        self._young = QTimer(self, singleShot=True, interval=400)
        self._drafted = False  # whether it has shown a partial result, and so need not be left
        self._young.timeout.connect(self._catch_up)
        self.status = MessageStrip()
        options = self.options()
        self.view = FindingsView(self.tools())
        self.setLayout(self.lay_out(options))
        document.opened.connect(self._forget)

    @property
    def running(self) -> bool:
        return self.key in self.runner.tasks

    def refresh(self) -> None:
        project = self.document.project
        if self.subject(project) != self._subject:
            self._forget()
        waiting = self.running and self._young.isActive() and not self._drafted
        if self.is_live(project) and self.inputs(project) != self._asked and not waiting:
            self.run()
        else:
            self._show_state()

    def run(self) -> None:
        project = self.document.project
        if self.subject(project) != self._subject:
            self._forget()
        self._asked, self._result, self._status = self.inputs(project), None, ""
        self._young.start()
        self._drafted = False
        self.runner.submit(
            self.key,
            self.work_for(project),
            self._finish,
            self._fail,
            on_partial=self._show_partial,
        )
        self._show_state()

    def _show_partial(self, findings: Findings[R]) -> None:
        self._drafted = True
        self.show_findings(findings)
        self._catch_up()

    def cancel(self) -> None:
        if self.running:
            self.runner.cancel(self.key)
            self.show_findings(Findings())
            self._show_state()

    def _forget(self) -> None:
        self.runner.cancel(self.key)
        self._asked, self._result, self._status = None, None, ""
        self._subject = self.subject(self.document.project)
        self.show_findings(Findings())
        self.view.forget_tabs()

    def _finish(self, findings: Findings[R]) -> None:
        self._result, self._status = findings, findings.failure
        self.show_findings(findings)
        self._catch_up()

    def _fail(self, message: str) -> None:
        self._status = message
        self.show_findings(Findings())
        self._catch_up()

    def _catch_up(self) -> None:
        if self.isVisible():
            self.refresh()
        else:
            self._show_state()

    def _show_state(self) -> None:
        project = self.document.project
        current, again = self.inputs(project) == self._asked, {tr("Run"): self.run}
        if self.running and self._young.isActive() and self.is_live(project):
            pass  # the answer is a moment away, and a notice would only make the page jump
        elif self.running and current:
            early = tr("Running. What is shown here is not the final result.")
            self.status.say(early if self.view.reading.text() else self.running_note())
        elif self._asked is None:
            self.status.say(self.invitation(project), "note", self.first_step(project))
        elif not current:
            stale = tr("Out of date: something has changed since this page was run.")
            self.status.say(stale, "warning", again)
        elif self._status:
            self.status.say(self._status, "error")
        elif self._result is None:
            self.status.say(tr("The run was cancelled."), "note", again)
        else:
            self.status.clear()
        self.findings = self._result if current else None
        self.on_findings()
