"""Taking in whatever files an analyst drops, each by the reader that suits it."""

from collections.abc import Sequence
from pathlib import Path

from engine.antenatal.boundaries import read_boundaries
from engine.antenatal.loading import read_areas, with_file_if_antenatal, with_table
from engine.antenatal.national import national_series
from engine.antenatal.reading import Request
from engine.country.following import with_area_coverage
from engine.data.files.sheets import read_sheets
from engine.data.files.workbooks import is_workbook
from engine.data.limits import LARGEST_FILE
from engine.errors import InputError
from engine.files import read_bytes
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from syphgui.features.guide.blank_workbook import has_rows, own_sheets, with_filled
from syphgui.features.guide.findings.sources import with_series

BOUNDARY_SUFFIXES = (".geojson", ".json")
_LARGEST_BLANK = 5_000_000  # bytes; a larger workbook is not opened twice to find out


def take_in(
    project: Project, paths: Sequence[Path], monitor: Monitor
) -> tuple[Project, list[Path]]:
    """The project with the files that need no question, and those that the user must confirm."""
    others: list[Path] = []
    tables = 0
    for done, path in enumerate(paths):
        stage, before = monitor.part(done / len(paths), (done + 1) / len(paths)), project
        if (taken := _with_file(project, path, stage)) is None:
            others.append(path)
            continue
        project = taken
        if project.section(AntenatalSettings).table is not before.section(AntenatalSettings).table:
            project, tables = _with_national_figures(project, stage), tables + 1
    if tables > 1:
        raise InputError(
            tr(
                "Several of these files are tables of areas. Put their rows in one table, or add "
                "only one."
            )
        )
    return project, others


def _with_file(project: Project, path: Path, monitor: Monitor) -> Project | None:
    if path.suffix.lower() in BOUNDARY_SUFFIXES:
        return project.with_changes(
            AntenatalSettings, {"boundaries": read_boundaries(path, monitor)}
        )
    content = read_bytes(path, LARGEST_FILE)
    try:
        small = is_workbook(content) and len(content) < _LARGEST_BLANK
        sheets = own_sheets(read_sheets(content, monitor)) if small else {}
    except InputError:
        return None  # the import dialog says what is wrong with it
    if not sheets:
        return with_file_if_antenatal(project, path, monitor)
    filled = with_filled(project, sheets, path.name)
    if has_rows(sheets.get("areas")):
        return with_table(filled, read_areas(path, Request(sheet=sheets["areas"].name), monitor))
    if filled == project:
        raise InputError(
            tr(
                "{file} has nothing new in it. Fill it in, save it, and add it again.",
                file=path.name,
            )
        )
    return filled


def _with_national_figures(project: Project, monitor: Monitor) -> Project:
    """The areas' tests, added up, are fitted. Their coverage stands wherever none was typed."""
    settings, project = project.section(AntenatalSettings), with_area_coverage(project)
    return with_series(project, national_series(settings))
