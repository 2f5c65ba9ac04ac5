"""The tables on a sheet: their headings and rows, apart from titles and footnotes."""

import functools
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise

from engine.data.cells import Cell, number_in, stands_for_no_value, text_of
from engine.data.files.sheet import Sheet
from engine.data.files.sheets import read_sheets
from engine.data.files.table import Table
from engine.data.limits import check_size
from engine.data.periods.spellings import could_be_period, parse_part
from engine.data.words import is_total
from engine.errors import InputError
from engine.language import marked, tr
from engine.monitor import Monitor

SECTIONS = "Heading above"  # the column made of lines that head groups of rows
_UNREAD = marked(
    "The workbook's formats could not be read, so a cell that shows 2% counts as 0.02, and an "
    "error as a blank. Save it again as xlsx."
)
_MOST_HEADING_ROWS = 4
_MOST_TABLES = 200


def read_tables(content: bytes, origin: str, monitor: Monitor, encoding: str = "") -> list[Table]:
    """Every table of numbers in a file's `content`; at least one, or `InputError`."""
    try:
        sheets = read_sheets(content, monitor.part(0, 0.7), encoding)
        tables = [t for sheet in sheets for t in _Finder(sheet, origin, monitor).tables()]
        if not tables:
            raise InputError(
                tr(
                    "It has no rows of numbers under a heading. Check that the export is "
                    "complete; it needs a column of periods or places, and one of values."
                )
            )
    except InputError as error:
        if type(error) is not InputError:
            raise
        raise InputError(
            tr("{origin} cannot be read. {error}", origin=origin, error=error)
        ) from error
    # A line such as "Year, 2020" on a cover sheet is not worth asking about.
    return [t for t in tables if len(t.row_numbers) > 1 or len(t.columns) > 2] or tables


def _is_number(cell: Cell) -> bool:
    return number_in(cell) is not None


@functools.lru_cache(maxsize=50_000)
def _is_time(cell: Cell) -> bool:
    return could_be_period(text_of(cell)) or bool(parse_part(text_of(cell)))


def _is_figure(cell: Cell) -> bool:
    """A register may have dates, and no number at all."""
    return _is_number(cell) or could_be_period(text_of(cell))


def _filled(row: Sequence[Cell]) -> int:
    return len(row) - row.count("")


def _counts_up(numbers: Sequence[float]) -> bool:
    """Whether these could be the years, months or weeks of a heading."""
    steps = [later - number for number, later in pairwise(dict.fromkeys(numbers))]
    if all(could_be_period(text_of(number)) for number in numbers):
        return all(0 < step <= 10 or step == 89 for step in steps) or set(steps) == {-1}
    return numbers[0] == 1 and len(steps) >= 3 and set(steps) == {1}


class _Finder:
    """Most of a sheet is data, so the bulk of each column shows what a row of data looks like."""

    def __init__(self, sheet: Sheet, origin: str, monitor: Monitor) -> None:
        self._sheet, self._origin, self._monitor = sheet, origin, monitor
        rows = sheet.rows
        full = [row for row in rows if _filled(row) > 1]
        sample = [row for row in full[:: len(full) // 200 + 1] if any(map(_is_figure, row))]
        width = max(map(len, sample), default=0)
        check_size(len(rows), width, len(full) * width)
        self._used: set[int] = set()
        self._numbers: list[int] = []
        self._times: list[int] = []
        self._bulk: list[int] = []  # those of either kind that are filled in most rows
        for k in range(width):
            monitor.check()
            cells = [row[k] for row in sample if k < len(row) and row[k] != ""]
            self._used.update([k] if cells else [])
            cells = [c for c in cells if not (stands_for_no_value(c) or is_total(text_of(c)))]
            if sum(map(_is_time, cells)) > 0.6 * len(cells):
                self._times.append(k)
            elif sum(map(_is_number, cells)) >= 0.5 * len(cells) > 0:
                self._numbers.append(k)
            else:
                continue
            self._bulk += [k] * (2 * len(cells) > len(sample))

    def tables(self) -> list[Table]:
        found: list[Table] = []
        above: list[int] = []  # the rows since the last row of data
        titles: list[int] = []
        heading: list[int] = []
        body: list[int] = []
        self._sections: dict[int, str] = {}
        for position, row in enumerate(self._sheet.rows):
            if position % 1000 == 0:
                self._monitor.report(0.7 + 0.3 * position / len(self._sheet.rows))
            if not self._is_data(row, above, body):
                above.append(position)
                continue
            if body and not above:
                body.append(position)
                continue
            if above and _filled(last := self._sheet.rows[above[-1]]) == 1:
                self._sections[position] = next(text_of(cell) for cell in last if cell != "")
            new = self._heading(above)
            over = [k for k in above if new and k < new[0]]
            # Each page of a printed table repeats its heading, and perhaps its title.
            again = self._repeats(new, heading) and self._repeats(over, titles)
            if new and not again and (len(body) < 3 or new[0] > body[-1] + 1):
                if body and (heading or len(body) >= 3):
                    found.append(self._table(titles, heading, body, len(found)))
                titles, heading, body = over, new, []
            elif body and not (new and again):  # words among the data stay, to be reported
                body += [k for k in above if _filled(self._sheet.rows[k]) > 1]
            body.append(position)
            above = []
            if len(found) > _MOST_TABLES:
                raise InputError(tr("It has too many tables on one sheet; copy one to a new file."))
        if body:
            end = body[-1]
            body += [k for n, k in enumerate(above, 1) if k == end + n and self._is_full(k)]
            found.append(self._table(titles, heading, body, len(found)))
        return found

    def _is_full(self, position: int) -> bool:
        row = self._sheet.rows[position]
        return len(self._used) > 1 and all(k < len(row) and row[k] != "" for k in self._used)

    def _repeats(self, later: list[int], earlier: list[int]) -> bool:
        rows = self._sheet.rows
        return all(any(rows[k] == rows[j] for j in earlier) for k in later if _filled(rows[k]))

    def _goes_on(self, row: Sequence[Cell]) -> bool:
        """Whether this is data, given that the row above is."""
        for k in self._times:
            if k < len(row) and _is_time(row[k]):
                return True
        if not any(k < len(row) and _is_number(row[k]) for k in self._numbers):
            return False
        return _filled(row) > 1 or any(k < len(row) and row[k] != "" for k in self._times)

    def _is_data(self, row: Sequence[Cell], above: list[int], body: list[int]) -> bool:
        if body and not above and self._goes_on(row):
            return True
        times = [row[k] for k in self._times if k < len(row) and row[k] != ""]
        cells = [row[k] for k in self._numbers if k < len(row) and row[k] != ""]
        if _filled(row) < 2 and not (times and self._heading(above)):
            return False
        if times and all(map(_is_time, times)):
            # Years across the top of counts that happen to be about 2,000 are not data.
            years = [number for cell in row if (number := number_in(cell))]
            named = not years and sum(could_be_period(text_of(cell)) for cell in row) > 1
            is_heading = _counts_up(years) if len(years) > 1 else named
            return bool(body or self._heading(above)) or not is_heading
        numbers = [number for cell in cells if (number := number_in(cell)) is not None]
        if not body and numbers and self._heads_the_bulk(row):
            return False
        if not numbers:
            signs = cells and all(map(stands_for_no_value, cells))
            return bool(signs and self._heading(above) and not all(map(stands_for_no_value, row)))
        over = [cell for k in self._heading(above) for cell in self._sheet.rows[k]]
        headed = any(map(_is_time, over)) or _filled(over) >= len(self._used)
        return headed or not _counts_up(numbers) or (len(numbers) == 1 and bool(body))

    def _heads_the_bulk(self, row: Sequence[Cell]) -> bool:
        """Whether it has words over every full column of figures, whatever is noted beside it."""
        cells = [row[k] if k < len(row) else "" for k in self._bulk]
        words = [c for c in cells if not (_is_figure(c) or _is_time(c) or stands_for_no_value(c))]
        return len(words) == len(cells) > 1

    def _heading(self, above: list[int]) -> list[int]:
        """Those of the rows `above` some data that name its columns, if they name most of them."""
        rows = self._sheet.rows
        chosen: list[int] = []
        named: set[int] = set()
        for position in reversed(above[-50:]):
            row = rows[position]
            enough = len(named & self._used) > len(self._used) / 2
            is_title = _filled(row[1:]) == 0 or text_of(row[0]).endswith(":")
            if not chosen and (is_title or all(map(stands_for_no_value, row))):
                continue
            if is_title or len(chosen) == _MOST_HEADING_ROWS or self._is_remark(row, enough):
                break
            chosen.insert(0, position)
            named |= {k for k, cell in enumerate(row) if cell != ""}
        return chosen if len(named & self._used) >= len(self._used) / 2 and named else []

    def _is_remark(self, row: Sequence[Cell], has_heading: bool) -> bool:
        """A title that a separator split in two, or a "name, value" pair about the export."""
        short = len(row) < max(self._used, default=0) + 1 and bool(self._sheet.separator)
        return has_heading and (short or (_filled(row) == _filled(row[:2]) == 2 < len(self._used)))

    def _table(self, titles: list[int], heading: list[int], body: list[int], count: int) -> Table:
        sheet, rows = self._sheet, self._sheet.rows
        width = max(len(rows[k]) for k in heading + body)
        check_size(len(body), width, len(body) * width)
        if sheet.separator and heading:
            _check_widths(sheet, max(len(rows[k]) for k in heading), body)
        lines = [
            row if len(row := rows[k]) == width else row + [""] * (width - len(row)) for k in body
        ]
        columns: list[Sequence[Cell]] = [[line[k] for line in lines] for k in range(width)]
        headings = _headings([list(map(text_of, rows[k])) for k in heading], width)
        kept = [k for k in range(width) if headings[k] or _filled(columns[k])]
        headings, columns = [headings[k] for k in kept], [columns[k] for k in kept]
        if sections := self._section_column(body, columns[0]):
            kept, headings, columns = [-1, *kept], [(SECTIONS,), *headings], [sections, *columns]
        place = tr("from row {row}", row=(heading or body)[0] + 1) if count else ""
        merged = _merged_cells(sheet, body)
        return Table(
            self._origin,
            ", ".join(filter(None, [sheet.name, place])) or "Table 1",
            [next(text_of(c) for c in rows[k] if c != "") for k in titles if _filled(rows[k])],
            headings,
            columns,
            [k + 1 for k in body],
            sheet.name,
            sheet.separator,
            sheet.encoding,
            {position: merged[k] for position, k in enumerate(kept) if k in merged},
            [position for position, k in enumerate(body) if k in sheet.marks.hidden],
            warnings=[tr(_UNREAD)] * sheet.marks.unread,
        )

    def _section_column(self, body: list[int], first: Sequence[Cell]) -> list[Cell]:
        """The line that heads each row's group, if the same rows recur under several such."""
        if body[0] not in self._sections:
            return []
        sections: list[Cell] = []
        for position in body:
            sections.append(self._sections.get(position) or sections[-1])
        recurring = len(set(zip(sections, first, strict=True))) >= 1.3 * len(set(first))
        return sections if recurring else []


def _merged_cells(sheet: Sheet, body: list[int]) -> dict[int, dict[int, Cell]]:
    found: dict[int, dict[int, Cell]] = {}
    covered = 0
    for (top, left), (bottom, _) in sheet.marks.merged:
        if top < bottom and body[0] <= top < len(sheet.rows) and left < len(sheet.rows[top]):
            rows = range(bisect_left(body, top), bisect_right(body, bottom))
            check_size(0, 0, covered := covered + len(rows))
            found.setdefault(left, {}).update(dict.fromkeys(rows, sheet.rows[top][left]))
    return found


def _check_widths(sheet: Sheet, width: int, body: list[int]) -> None:
    for position in body:
        if len(sheet.rows[position]) > width and _filled(sheet.rows[position][width:]):
            raise InputError(
                tr(
                    "Row {row} has more cells than the heading has names, so its values may "
                    "be in the wrong columns. If a number or a name in it contains “{separator}”, "
                    "put that cell in quotation marks; or name the extra column.",
                    row=position + 1,
                    separator=sheet.separator,
                )
            )


def _headings(rows: list[list[str]], width: int) -> list[tuple[str, ...]]:
    """A name in an upper row reaches to the right, as far as there are names under it."""
    rows = [row + [""] * (width - len(row)) for row in rows]
    starts_group = [False] * width
    for level, row in enumerate(rows[:-1]):
        for k in range(1, width):
            if row[k]:
                starts_group[k] = True
            elif not starts_group[k] and any(lower[k] for lower in rows[level + 1 :]):
                row[k] = row[k - 1]
    return [tuple(dict.fromkeys(row[k] for row in rows if row[k])) for k in range(width)]
