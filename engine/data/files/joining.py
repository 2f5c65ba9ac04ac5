"""Several files or sheets of one shape, such as one for each year, as one table."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise
from pathlib import Path

from engine.data.cells import Cell, text_of
from engine.data.files.table import Piece, Table
from engine.data.limits import check_size
from engine.data.periods.period import Period
from engine.data.periods.spellings import could_be_period, parse_period
from engine.data.words import folded, names_time, quoted
from engine.errors import InputError
from engine.language import tr

PERIODS = "Period of the file or sheet"
_YEARS = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


def period_in_name(name: str) -> str:
    """The one period that a file's, a sheet's or a title's words spell; else nothing."""
    parts = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{4})(?=\d{4})", " ", name))[:40]
    for size in (3, 2, 1):
        runs = (parts[k : k + size] for k in range(len(parts) - size + 1))
        spelled = {("-" if "".join(run).isdecimal() else " ").join(run) for run in runs}
        if found := [text for text in spelled if parse_period(text)]:
            return found[0] if len(found) == 1 else ""
    return ""


def _own_periods(table: Table) -> set[str]:
    """The labels of the periods that a table's own headings, or its column of dates, give."""
    across = {level for heading in table.headings for level in heading if _YEARS.search(level)}
    for k, name in enumerate(table.names):
        labels = set(map(text_of, table.sample(k))) - {""}
        dated = sum(map(could_be_period, labels)) > 0.6 * len(labels)
        if dated and (names_time(name) or k == 0 or not max(labels).isdecimal()):
            return across | set(map(text_of, table.coded(k)[1]))
    return across


def named_period(table: Table) -> str:
    names = [table.sheet, Path(table.origin).stem, *table.titles]
    return next(filter(None, map(period_in_name, names)), "")


def shape_of(table: Table) -> set[str]:
    """The names of its columns, apart from those of periods."""
    return {folded(name) for name in table.names if not _YEARS.search(name)}


def follow_one_another(tables: Sequence[Table]) -> bool:
    """Whether these have the same columns, and each is for other periods."""
    if any(shape_of(table) != shape_of(tables[0]) for table in tables):
        return False
    labels = [_own_periods(table) or {named_period(table)} for table in tables]
    periods: list[tuple[Period, int]] = sorted(
        (period, k)
        for k, own in enumerate(labels)
        for label in own
        if (period := parse_period(label) or parse_period(period_in_name(label)))
    )
    apart = all(j == k or a.end < b.start for (a, j), (b, k) in pairwise(periods))
    return apart and len({k for _, k in periods}) == len(tables)


def joined(tables: Sequence[Table]) -> Table:
    """Columns are matched by name. A table without dates takes the period in its name or title."""
    one_file = len({table.origin for table in tables}) == 1
    names = [t.name if one_file else ", ".join(filter(None, [t.origin, t.sheet])) for t in tables]
    headings: dict[str, tuple[str, ...]] = {}
    own: list[dict[str, int]] = [{folded(x): k for k, x in enumerate(t.names)} for t in tables]
    for table, positions in zip(tables, own, strict=True):
        headings |= {x: table.headings[k] for x, k in positions.items() if x not in headings}
    for name, table in zip(names[1:], tables[1:], strict=True):
        if (shape := shape_of(table)) != (first := shape_of(tables[0])) and not shape & first:
            raise InputError(
                tr(
                    "{name} has none of the columns of {names}; read each by itself.",
                    name=name,
                    names=names[0],
                )
            )
    starts = [0, *accumulate(len(table.row_numbers) for table in tables)]
    check_size(starts[-1], len(headings), starts[-1] * len(headings))
    periods = _period_column(tables, names)
    keys = [*([PERIODS] if periods else []), *headings]
    columns: dict[str, list[Cell]] = {key: periods if key == PERIODS else [] for key in keys}
    merged: dict[int, dict[int, Cell]] = {}
    for table, positions, start in zip(tables, own, starts, strict=False):
        for key in headings:
            k = positions.get(key)
            columns[key] += [""] * len(table.row_numbers) if k is None else table.columns[k]
            for row, cell in table.merged.get(-1 if k is None else k, {}).items():
                merged.setdefault(keys.index(key), {})[start + row] = cell
    uneven = [" ".join(headings[x]) for x in headings if not all(x in each for each in own)]
    uneven = [name for name in uneven if not _YEARS.search(name)]
    warnings = (
        [tr("Only some of the tables that were joined have {uneven}.", uneven=quoted(uneven))]
        if uneven
        else []
    )
    if periods:
        dated = (f"{name}: {periods[start]}" for name, start in zip(names, starts, strict=False))
        warnings.append(
            tr(
                "Each table's period was taken from its name or title: {dated}.",
                dated=quoted(dated, 3),
            )
        )
    return Table(
        tables[0].origin
        if one_file
        else tr("{origin} and {count} more", origin=tables[0].origin, count=len(tables) - 1),
        tr("{first} to {last}, joined", first=names[0], last=names[-1]),
        [title for title in tables[0].titles if all(title in table.titles for table in tables)],
        [headings.get(key, (PERIODS,)) for key in keys],
        list(columns.values()),
        [number for table in tables for number in table.row_numbers],
        separator=tables[0].separator if len({t.separator for t in tables}) == 1 else "",
        encoding=next((table.encoding for table in tables if table.encoding), ""),
        merged=merged,
        hidden=[start + k for t, start in zip(tables, starts, strict=False) for k in t.hidden],
        pieces=[
            Piece(name, range(start, end), frozenset(map(keys.index, positions)))
            for name, positions, (start, end) in zip(names, own, pairwise(starts), strict=True)
        ],
        warnings=warnings,
    )


def _period_column(tables: Sequence[Table], names: Sequence[str]) -> list[Cell]:
    """Nothing if the tables have dates of their own."""
    if any(map(_own_periods, tables)):
        return []
    periods: list[Cell] = []
    for name, table in zip(names, tables, strict=True):
        if not (period := named_period(table)):
            raise InputError(
                tr(
                    "{name} has no dates, and its name gives no one period. Rename it, as in "
                    "“syphilis 2021”, or add a column of years.",
                    name=name,
                )
            )
        periods += [period] * len(table.row_numbers)
    return periods
