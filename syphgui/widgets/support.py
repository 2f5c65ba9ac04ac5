"""The Help menu's ways out to the log and the licence notices."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from engine.folders import RESOURCES
from syphgui.widgets.file_dialogs import open_outside
from syphgui.workspace.log import log_file


def notices_file() -> Path:
    """Only an installed program has one: from source, each library brings its own licence."""
    return RESOURCES / "THIRD-PARTY-NOTICES.txt"


def open_log_folder(parent: QWidget) -> None:
    open_outside(parent, log_file().parent)
