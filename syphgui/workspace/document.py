"""The open project, with its history of edits."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from engine.errors import InputError
from engine.model.setup import Setup
from engine.project.document import Project


class Document(QObject):
    """Views read `project` and redraw on `changed`; every edit goes through `edit`."""

    changed = Signal()
    opened = Signal()  # another project took the place of this one; `changed` follows
    refused = Signal(str)  # an edit was not made, and why

    def __init__(self, project: Project, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = project
        self.history = QUndoStack(self)
        self.history.setUndoLimit(500)

    @staticmethod
    def of(part: QObject) -> "Document | None":
        """The one that belongs to the window in which `part` is."""
        while parent := part.parent():
            part = parent
        return part.findChild(Document, options=Qt.FindChildOption.FindDirectChildrenOnly)

    @property
    def setup(self) -> Setup:
        return self.project.setup

    def open(self, project: Project) -> None:
        self.project = project
        self.history.clear()
        self.opened.emit()
        self.changed.emit()

    def edit(self, name: str, change: Callable[[Project], Project], gesture: object = None) -> bool:
        """Apply `change` as one step to undo, called `name`; false if it raised `InputError`.

        Edits in a row with the same `gesture`, such as one drag of a slider, are one step.
        """
        from engine.country.audit import recorded  # slow to import, and not needed to start
        from engine.country.following import followed

        try:
            project = recorded(self.project, followed(self.project, change(self.project)))
        except InputError as error:
            self.refused.emit(str(error))
            return False
        if project != self.project:
            self.history.push(_Edit(self, name, project, gesture))
        return True

    def edit_setup(
        self, name: str, change: Callable[[Setup], Setup], gesture: object = None
    ) -> bool:
        return self.edit(name, lambda project: project.with_setup(change(project.setup)), gesture)


class _Edit(QUndoCommand):
    def __init__(self, document: Document, name: str, after: Project, gesture: object) -> None:
        super().__init__(name.replace("&", "&&"))
        self.document, self.gesture = document, gesture
        self.before, self.after = document.project, after

    def id(self) -> int:
        return -1 if self.gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not (isinstance(other, _Edit) and other.gesture == self.gesture):
            return False
        self.after = other.after
        return True

    def redo(self) -> None:
        self._show(self.after)

    def undo(self) -> None:
        self._show(self.before)

    def _show(self, project: Project) -> None:
        self.document.project = project
        self.document.changed.emit()
