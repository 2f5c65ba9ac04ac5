"""Taking in whatever files an analyst drops."""

from collections.abc import Sequence
from pathlib import Path

from engine.antenatal.boundary_files import is_boundary_file
from engine.data.files.sheet import Sheet
from engine.data.files.sheets import read_sheets
from engine.data.files.workbooks import is_workbook
from engine.data.limits import LARGEST_FILE
from engine.errors import InputError
from engine.files import read_bytes
from engine.intake import Import, add, changes_of, read
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from syphgui.features.guide.blank_workbook import has_rows, own_sheets, with_filled

_LARGEST_BLANK = 5_000_000  # bytes; a larger workbook is not opened twice to find out


def take_in(
    project: Project, paths: Sequence[Path], monitor: Monitor
) -> tuple[Project, list[Path]]:
    """The project with the files that need no question, and those that the user must confirm.

    Those are series, and any table that leaves a doubt or would replace figures.
    """
    maps, others = [path for path in paths if is_boundary_file(path)], list[Path]()
    tables = [path for path in paths if path not in maps]
    for done, path in enumerate(tables):
        stage = monitor.part(done / len(paths), (done + 1) / len(paths))
        if sheets := _blank_sheets(path, stage):
            project = _with_workbook(project, sheets, path, stage)
        elif found := _plain_records(project, path, stage):
            project = add(project, found)
        else:
            others.append(path)
    return add(project, read(maps, None, monitor.silent(), project=project)), others


def _plain_records(project: Project, path: Path, monitor: Monitor) -> Import | None:
    try:
        found = read([path], None, monitor, project=project)
        doubt = found.suggested or found.proposed or changes_of(project, found).revised
    except InputError:
        return None  # the import dialog asks, or says what is wrong
    return None if doubt else found


def _blank_sheets(path: Path, monitor: Monitor) -> dict[str, Sheet]:
    content = read_bytes(path, LARGEST_FILE)
    try:
        small = is_workbook(content) and len(content) < _LARGEST_BLANK
        return own_sheets(read_sheets(content, monitor.silent())) if small else {}
    except InputError:
        return {}


def _with_workbook(
    project: Project, sheets: dict[str, Sheet], path: Path, monitor: Monitor
) -> Project:
    filled = with_filled(project, sheets, path.name)
    if has_rows(sheets.get("areas")):
        sheet = sheets["areas"].name
        return add(filled, read([path], None, monitor, content="areas", sheet=sheet))
    if filled == project:
        raise InputError(
            tr(
                "{file} has nothing new in it. Fill it in, save it, and add it again.",
                file=path.name,
            )
        )
    return filled
