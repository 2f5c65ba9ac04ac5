"""Asking where to read or write a file, and showing one."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog, QWidget

from engine.errors import InputError
from engine.files import file_name, write_atomically
from engine.language import tr
from syphgui.widgets.messages import show_error
from syphgui.workspace.preferences import last_folder, remember_folder

_SUFFIXES = ("csv", "tsv", "tab", "txt", "xlsx", "xlsm", "xlsb", "xls", "ods", "htm", "html", "xml")
MAP_SUFFIXES = ("geojson", "topojson", "json", "shp", "zip")


def ask_to_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    """`kinds` is a filter such as "Models (*.toml)"."""
    return _chosen(_opener(parent, title, kinds, QFileDialog.FileMode.ExistingFile))


def _opener(parent: QWidget, title: str, kinds: str, mode: QFileDialog.FileMode) -> QFileDialog:
    dialog = QFileDialog(
        parent.window(), title, str(last_folder()), f"{kinds};;{tr('All files')} (*)"
    )
    dialog.setFileMode(mode)
    return dialog


def is_data_file(path: Path) -> bool:
    """By its name. A model that a text editor saved as "mine.toml.txt" is not one."""
    inner = Path(path.stem).suffix.lower() in (".toml", ".json", ".syphgui")
    return path.suffix[1:].lower() in _SUFFIXES and not inner


def is_map_file(path: Path) -> bool:
    """By its name. A shapefile's parts come together, and a .json file may be a project."""
    return path.suffix[1:].lower() in {*MAP_SUFFIXES, "dbf", "shx", "prj", "cpg"} - {"json"}


def _table_kinds(*more: str) -> str:
    patterns = " ".join(f"*.{suffix}" for suffix in (*_SUFFIXES, *more))
    return f"{tr('Spreadsheets and text tables')} ({patterns})"


def ask_for_table(parent: QWidget, title: str) -> Path | None:
    return ask_to_open(parent, title, _table_kinds())


def ask_for_boundaries(parent: QWidget, title: str) -> Path | None:
    patterns = " ".join(f"*.{suffix}" for suffix in MAP_SUFFIXES)
    return ask_to_open(parent, title, f"{tr('Boundaries')} ({patterns})")


def ask_for_tables(parent: QWidget, title: str, *, maps: bool = False) -> list[Path]:
    """One or several; none if the user cancels."""
    kinds = _table_kinds(*MAP_SUFFIXES) if maps else _table_kinds()
    dialog = _opener(parent, title, kinds, QFileDialog.FileMode.ExistingFiles)
    first = _chosen(dialog)
    return [first, *map(Path, dialog.selectedFiles()[1:])] if first else []


def ask_to_save(parent: QWidget, title: str, name: str, others: Sequence[str] = ()) -> Path | None:
    """`name` is offered, and its suffix or a chosen one of `others` is added if none is typed."""
    suffix = Path(name).suffix
    kinds = {f"{each[1:].upper()} (*{each})": each for each in (suffix, *others)}
    dialog = QFileDialog(parent.window(), title, str(last_folder()), ";;".join(kinds))
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(kinds.get(kind, suffix)))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    dialog.selectFile(file_name(name.removesuffix(suffix), suffix))
    return _chosen(dialog)


def ask_for_folder(parent: QWidget, title: str) -> Path | None:
    dialog = QFileDialog(parent.window(), title, str(last_folder()))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    return _chosen(dialog)


def _chosen(dialog: QFileDialog) -> Path | None:
    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if chosen:
        remember_folder(chosen if os.path.isdir(chosen) else chosen.parent)
    return chosen


def export_file(parent: QWidget, title: str, name: str, content: Callable[[], bytes]) -> None:
    """Ask where, then write `content` there, or say why that failed."""
    if path := ask_to_save(parent, title, name):
        try:
            write_atomically(path, content())
        except InputError as error:
            show_error(parent, title, str(error))


def open_outside(parent: QWidget, path: Path) -> None:
    """Show a file or folder in the system's own program for it, or else say where it is."""
    if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
        text = tr("No program would open {path}. Go there with your file manager.", path=path)
        show_error(parent, tr("It could not be opened"), text)
