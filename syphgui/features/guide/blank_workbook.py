"""A workbook for colleagues to fill in, and reading it back.

A hidden first row names each sheet, and a hidden column each figure, so a workbook that was saved
in one language is read in any other.
"""

import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from string import ascii_uppercase
from typing import Any, TypeVar

from engine.country.facts import PREGNANT, size_names, typed, with_fact
from engine.data.cells import Cell, is_ambiguous, is_blank, is_percentage, number_in, text_of
from engine.data.choices import Origin, TestType
from engine.data.files.sheet import Sheet
from engine.data.series.observations import DataSeries, Observation
from engine.data.words import folded
from engine.errors import InputError
from engine.language import LANGUAGES, marked, speaking, tr
from engine.project.document import Project
from engine.project.sections.country import Country
from syphgui.features.guide.findings.sources import TESTS, fact_titles, with_series

T = TypeVar("T")
_MARK, _ROWS, _FIRST = "SyphGUI:", 200, 3  # rows to fill in, and the first of them from 0
_MOST_INSERTED = 20
_WHO: dict[str, tuple[str, Origin]] = {
    marked("Pregnant women, routine tests"): (PREGNANT, "routine"),
    marked("Pregnant women, survey"): (PREGNANT, "survey"),
    marked("Men, survey"): ("prevalence_men", "survey"),
    marked("Sex workers, survey"): ("prevalence_FSW", "survey"),
    marked("Men who have sex with men, survey"): ("prevalence_MSM", "survey"),
    marked("Blood donors"): ("prevalence", "blood_donors"),
}
_CASES = {
    marked("All reported cases"): "reported_cases",
    marked("Congenital cases"): "congenital_cases",
}


def blank_workbook(project: Project) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1, "bg_color": "#dcecf8"})

        def sheet(key: str, name: str, hint: str, columns: Mapping[str, int]) -> Any:
            made = book.add_worksheet(name)
            made.write_string(0, 0, _MARK + key)
            made.set_row(0, options={"hidden": True})
            made.write_string(1, 0, hint, book.add_format({"italic": True}))
            for k, (title, width) in enumerate(columns.items()):
                made.write_string(2, k, title, bold)
                made.set_column(k, k, width)
            made.freeze_panes(_FIRST, 0)
            return made

        hint = tr("Fill in what you know, on any sheet, and leave the rest empty.")
        figures = sheet("figures", tr("Country"), hint, {tr("Figure"): 62, tr("Value"): 16})
        figures.set_column(2, 2, options={"hidden": True})
        for row, (name, title) in enumerate(_figure_titles(project).items(), _FIRST):
            shape = "0%" if name in project.setup.model.plan.coverage else "General"
            given = typed(project, name)
            figures.write_string(row, 0, title)
            figures.write(row, 1, given, book.add_format({"num_format": shape, "border": 1}))
            figures.write_string(row, 2, name)
        columns = {
            tr("Year"): 9,
            tr("Who was tested"): 44,
            tr("Tested"): 14,
            tr("Positive"): 14,
            tr("Type of test"): 34,
        }
        tests = sheet("tests", tr("Tests"), tr("A row for each year or survey."), columns)
        for k, offered in ((1, _WHO), (4, TESTS)):
            choices = {"validate": "list", "source": [tr(x).replace(",", ":") for x in offered]}
            tests.data_validation(_FIRST, k, _ROWS, k, choices)
        columns = {tr("Year"): 9, **dict.fromkeys(map(tr, _CASES), 26)}
        sheet("cases", tr("Cases"), tr("A row for each whole year."), columns)
        titles = [
            tr("Area"),
            tr("Year"),
            tr("Pregnancies"),
            tr("First visits"),
            tr("Tested"),
            tr("Positive"),
            tr("Treated"),
        ]
        sheet(
            "areas",
            tr("Areas"),
            tr("Antenatal care: a row for each area and year."),
            dict.fromkeys(titles, 20),
        )
    return content.getvalue()


def _figure_titles(project: Project) -> dict[str, str]:
    model, currency = project.setup.model, project.section(Country).currency
    prices = {
        name: tr(
            "Price: {name} ({currency} {unit})",
            name=entry.title,
            currency=currency,
            unit=tr(entry.unit),
        )
        for name, entry in model.parameters.items()
        if entry.placeholder
    }
    return fact_titles(model) | prices


def own_sheets(sheets: Sequence[Sheet]) -> dict[str, Sheet]:
    """Those that came from a blank workbook, by their hidden names."""
    return {found[0]: each for each in sheets if (found := _mark_in(each))}


def _mark_in(sheet: Sheet) -> tuple[str, int, int] | None:
    """The hidden name, with its row and column: someone may have inserted others before it."""
    for row, cells in enumerate(sheet.rows[:_MOST_INSERTED]):
        for column, cell in enumerate(cells[:_MOST_INSERTED]):
            if isinstance(cell, str) and cell.startswith(_MARK):
                return cell.removeprefix(_MARK), row, column
    return None


def has_rows(sheet: Sheet | None) -> bool:
    return sheet is not None and any(True for _ in _Row.of(sheet))


class _Row:
    """A filled row. Whatever is wrong with a cell is told with its sheet and place."""

    def __init__(self, sheet: Sheet, position: int, left: int) -> None:
        self._sheet, self._position, self._left = sheet, position, left

    @staticmethod
    def of(sheet: Sheet | None) -> Iterator["_Row"]:
        if sheet is None or (found := _mark_in(sheet)) is None:
            return
        _, top, left = found
        for position, cells in enumerate(sheet.rows):
            if position >= top + _FIRST and not all(map(is_blank, cells[left:])):
                yield _Row(sheet, position, left)

    def cell(self, column: int) -> Cell:
        cells = self._sheet.rows[self._position][self._left :]
        return cells[column] if column < len(cells) else ""

    def wrong(self, column: int, problem: str) -> InputError:
        place = f"{ascii_uppercase[self._left + column]}{self._position + 1}"
        return InputError(
            tr(
                "Sheet “{sheet}”, cell {cell}: {problem}",
                sheet=self._sheet.name,
                cell=place,
                problem=problem,
            )
        )

    def number(self, column: int, *, whole: bool = True) -> float | None:
        if is_blank(cell := self.cell(column)):
            return None
        value = number_in(cell, "," if whole and "." in text_of(cell) else ".")
        if value is None or not 0 <= value < 1e12 or (whole and (value % 1 or is_percentage(cell))):
            text = (
                marked("“{value}” is not a count; enter a whole number.")
                if whole
                else marked("“{value}” is not a number of 0 or more; correct it.")
            )
            raise self.wrong(column, tr(text, value=text_of(cell)[:40]))
        if not whole and is_ambiguous(cell):
            raise self.wrong(
                column, tr("“{value}” could have decimals or thousands; type it again.", value=cell)
            )
        return value

    def year(self) -> tuple[date, date]:
        year = self.number(0)
        if year is None or not 1900 <= year < date.today().year + 1:
            raise self.wrong(0, tr("enter a year that has begun, such as 2020."))
        return date(int(year), 1, 1), date(int(year), 12, 31)

    def choice(self, column: int, offered: Mapping[str, T]) -> str:
        """The English of what was chosen, in whichever language it was offered."""
        for code in LANGUAGES:
            with speaking(code):
                for name in offered:
                    if folded(tr(name)) == folded(text_of(self.cell(column))):
                        return name
        raise self.wrong(column, tr("choose one from the cell's list."))


def with_filled(project: Project, sheets: Mapping[str, Sheet], file: str) -> Project:
    """Loading it again adds to the series that it gave before. Every mistake is listed at once."""
    problems: list[str] = []
    found: dict[str, list[Observation]] = {}

    def each_row(key: str, read: Callable[[_Row], None]) -> None:
        for row in _Row.of(sheets.get(key)):
            try:
                read(row)
            except InputError as error:
                problems.append(str(error))

    def figure(row: _Row) -> None:
        nonlocal project
        project = _with_figure(project, row)

    each_row("figures", figure)
    each_row("tests", lambda row: found.setdefault(row.choice(1, _WHO), []).append(_tested(row)))
    each_row("cases", lambda row: _add_cases(row, found))
    if problems:
        raise InputError(*(f"{file}: {problem}" for problem in problems[:20]))
    for name, observations in found.items():
        series = DataSeries(
            name=tr(name),
            measure="cases" if name in _CASES else "prevalence",
            observations=tuple(sorted(observations, key=lambda seen: seen.start)),
            output=_CASES.get(name) or _WHO[name][0],
            source=file,
        )
        project = with_series(project, series)
    return project


def _with_figure(project: Project, row: _Row) -> Project:
    model, name = project.setup.model, text_of(row.cell(2))
    value = row.number(1, whole=name in size_names(model))
    if value is None:
        return project
    if name not in _figure_titles(project):
        raise row.wrong(1, tr("this project has no such figure; empty the cell."))
    if name in model.plan.coverage:
        if 0 < value <= 1 and not is_percentage(row.cell(1)):
            raise row.wrong(1, tr("write it as a percentage, such as 85%."))
        value /= 100
    try:
        return with_fact(project, name, value)
    except InputError as error:
        raise row.wrong(1, str(error)) from error


def _tested(row: _Row) -> Observation:
    (start, end), tested, positive = row.year(), row.number(2), row.number(3)
    if not tested or positive is None or positive > tested:
        raise row.wrong(3, tr("enter both those tested and, no more than those, the positives."))
    test: TestType | None = None if is_blank(row.cell(4)) else TESTS[row.choice(4, TESTS)]
    origin = _WHO[row.choice(1, _WHO)][1]
    return Observation(
        start=start,
        end=end,
        value=positive / tested,
        sample_size=tested,
        test_type=test,
        origin=origin,
    )


def _add_cases(row: _Row, found: dict[str, list[Observation]]) -> None:
    start, end = row.year()
    if end >= date.today():
        raise row.wrong(
            0, tr("this year has not ended, so its count would look like a fall; remove the row.")
        )
    for column, name in enumerate(_CASES, 1):
        if (count := row.number(column)) is not None:
            if any(seen.start == start for seen in found.get(name, ())):
                raise row.wrong(0, tr("this year has a row already; keep one."))
            found.setdefault(name, []).append(Observation(start=start, end=end, value=count))
