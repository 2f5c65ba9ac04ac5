"""The readers of data files, whose libraries have compiled parts and tables of their own."""

import io

from engine.checks import Check
from engine.language import tr
from engine.monitor import Monitor


def _cases(content: bytes, place: str) -> float:
    from engine.data.choices import Choices
    from engine.data.files.tables import read_tables
    from engine.data.series.proposing.laying_out import Layouts
    from engine.data.series.whole_file import read_one

    choices, monitor = Choices(where=(("", place),)), Monitor()
    [table] = read_tables(content, "check", monitor)
    rows = read_one(Layouts(table), choices, monitor).rows
    return sum(row.value or 0.0 for row in rows)


def _workbook() -> float:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for k, row in enumerate([("Region", 2018, 2019), ("North", 120, 135), ("South", 7, 9)]):
            sheet.write_row(k, 0, row)
    return _cases(content.getvalue(), "North")


def _western_text() -> float:
    text = "Município;Ano;Casos\nMacapá;2018;1.204\nMacapá;2019;987\nSantana;2019;31\n"
    return _cases(text.encode("cp1252"), "Macapá")


def _japanese_text() -> float:
    text = "都道府県,年,報告数\n東京都,2018,40\n東京都,2019,2\n北海道,2019,5\n大阪府,2019,9\n"
    return _cases(text.encode("cp932"), "東京都")


def _percentage() -> float:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ("Region", 2018, 2019))
        sheet.write_row(1, 0, ("North", 0.021, 0.024), book.add_format({"num_format": 10}))
    import shapefile  # noqa: F401 - few files need these, so a build could lack them unnoticed
    import xlrd  # noqa: F401

    return _cases(content.getvalue(), "North")


def _new_years() -> float:
    """Days from Ethiopia's new year 2014 (11 September 2021) to Nepal's 2079 (14 April 2022)."""
    from engine.data.periods.calendars import Calendar

    return (Calendar("nepali").day(2079, 1, 1) - Calendar("ethiopian").day(2014, 1, 1)).days


def checks() -> list[Check]:
    return [
        Check(tr("Writing and reading an Excel workbook"), _workbook, 120 + 135, 1e-12),
        Check(tr("Reading a CSV file in Windows-1252"), _western_text, 1204 + 987, 1e-12),
        Check(tr("Reading a CSV file in Shift-JIS"), _japanese_text, 40 + 2, 1e-12),
        Check(tr("Reading a workbook's percentages"), _percentage, 2.1 + 2.4, 1e-12),
        Check(tr("The Ethiopian and Nepali calendars"), _new_years, 215, 1e-12),
    ]
