"""The offer to move a saved project to today's version of its model."""

from engine.language import sentences, tr
from engine.planning.newer_model import newer_model, older_model_note, with_newer_model
from engine.project.document import Project
from syphgui.widgets.messages import MessageStrip
from syphgui.workspace.document import Document
from syphgui.workspace.tasks import TaskRunner

_TASK = "newer model"


class NewerModelOffer(MessageStrip):
    """Hidden unless there is a newer model. The move is one step to undo."""

    def __init__(self, document: Document, runner: TaskRunner) -> None:
        super().__init__()
        self._document, self._runner = document, runner

    def refresh(self) -> None:
        if not newer_model(self._document.project):
            self.clear()
        elif not self.text:
            keeps = tr("Moving keeps your data, inputs and scenarios; a fit must be run again.")
            text = sentences(older_model_note(), keeps)
            self.say(text, "note", {tr("Move to the new model"): self.move_project})

    def move_project(self) -> None:
        before = self._document.project

        def finish(moved: Project) -> None:
            if self._document.project is before:
                self._document.edit(tr("Move to the new model"), lambda _: moved)
            else:  # an edit made meanwhile must not be lost
                self.move_project()

        self._runner.submit(
            _TASK,
            lambda monitor: with_newer_model(before, monitor),
            finish,
            self._document.refused.emit,
        )
