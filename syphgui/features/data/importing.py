"""Importing a series from a file or the clipboard. The dialog is loaded when it is first needed."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication, QWidget

from engine.language import tr
from syphgui.widgets.file_dialogs import ask_for_tables
from syphgui.widgets.messages import show_error

if TYPE_CHECKING:
    from engine.intake.reading import Content
    from syphgui.workspace.document import Document
    from syphgui.workspace.tasks import TaskRunner


def import_data(
    parent: QWidget,
    document: Document,
    runner: TaskRunner,
    paths: Sequence[Path] = (),
    content: Content | None = None,
) -> None:
    """Open the import dialog, asking for files if none are given. This returns at once.

    What the user accepts is added to the project as one step to undo.
    """
    if chosen := list(paths) or ask_for_tables(parent, tr("Import data")):
        _open_dialog(parent, document, runner, chosen, content)


def paste_data(parent: QWidget, document: Document, runner: TaskRunner) -> None:
    """As `import_data`, for the cells or the file on the clipboard."""
    copied = QApplication.clipboard().mimeData()
    files = [url.toLocalFile() for url in copied.urls() if url.isLocalFile()] if copied else []
    if files or (copied and copied.text().strip()):
        _open_dialog(parent, document, runner, list(map(Path, files)) if files else copied.text())
    else:
        text = tr("The clipboard has no table. Copy the cells, with their headings, and try again.")
        show_error(parent, tr("Paste data"), text)


def _open_dialog(
    parent: QWidget,
    document: Document,
    runner: TaskRunner,
    source: list[Path] | str,
    content: Content | None = None,
) -> None:
    from syphgui.features.data.import_dialog import ImportDialog

    ImportDialog(parent, document, runner, source, content).open()
