"""From the files that a user gives to the table that is read."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from engine.data.choices import Question
from engine.data.files.joining import follow_one_another, joined, shape_of
from engine.data.files.table import Table
from engine.data.files.tables import read_tables
from engine.data.limits import LARGEST_FILE, MOST_FILES
from engine.data.naming import one_of
from engine.errors import InputError
from engine.files import read_bytes
from engine.language import tr
from engine.monitor import Monitor


def open_tables(
    paths: Sequence[Path], monitor: Monitor, encoding: str = "", sheet: str | None = None
) -> list[Table]:
    """The tables on offer. If they belong together, the first is all of them joined.

    Several files always do. `sheet`, a name or a number, picks one table from each file.
    """
    tables: list[Table] = []
    for path, own in _by_file(paths, monitor, encoding, sheet):
        if len(paths) > 1 and len(own) > 1 and not follow_one_another(own):
            text = tr("{name} has several tables. Which one?", name=path.name)
            raise Question("sheet", text, [table.name for table in own])
        tables += own
    if len(paths) > 1:
        return [joined(tables)]
    together = _joinable(tables)
    if together and len(together[0].pieces) == len(tables):
        return [*together, *tables]
    return [*tables, *together]


def tables_apart(
    paths: Sequence[Path], monitor: Monitor, encoding: str = "", sheet: str | None = None
) -> list[Table]:
    """Every table of every file. Only the sheets of one file that follow one another are joined."""
    return [x for _, own in _by_file(paths, monitor, encoding, sheet) for x in with_joined(own)]


def with_joined(tables: Sequence[Table]) -> list[Table]:
    together = _joinable(tables)
    inside = {piece.name for table in together for piece in table.pieces}
    return [*(table for table in tables if table.name not in inside), *together]


def _by_file(
    paths: Sequence[Path], monitor: Monitor, encoding: str, sheet: str | None
) -> Iterator[tuple[Path, list[Table]]]:
    if len(paths) > MOST_FILES:
        raise InputError(
            tr("At most {most_files} files can be joined; choose fewer.", most_files=MOST_FILES)
        )
    for done, path in enumerate(paths):
        stage = monitor.part(done / len(paths), (done + 1) / len(paths))
        own = read_tables(read_bytes(path, LARGEST_FILE), path.name, stage, encoding)
        yield path, own if sheet is None else [_named([*own, *_joinable(own)], sheet)]


def _joinable(tables: Sequence[Table]) -> list[Table]:
    """The most tables of one shape, joined, if they follow one another; else nothing."""
    shapes = [shape_of(table) for table in tables]
    usual = max(shapes, key=shapes.count)
    alike = [table for table, shape in zip(tables, shapes, strict=True) if shape == usual]
    return [joined(alike)] if len(alike) > 1 and follow_one_another(alike) else []


def only_table(tables: Sequence[Table]) -> Table:
    """The one to read, if there is no doubt."""
    if len(tables) > 1 and not tables[0].pieces:
        raise Question("sheet", tr("It has several tables. Which one?"), [t.name for t in tables])
    return tables[0]


def _named(tables: Sequence[Table], wanted: str) -> Table:
    names = [table.name for table in tables]
    if wanted not in names and wanted in map(str, range(1, len(names) + 1)):
        return tables[int(wanted) - 1]
    return tables[names.index(one_of(wanted, names, "sheet", lambda _: None))]
