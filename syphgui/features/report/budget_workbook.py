"""The budget as a workbook whose totals are formulas of its quantities and prices."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.language import tr, with_note
from engine.project.sections.country import Country
from engine.project.sections.funding import FundingSettings
from engine.results.funding import FundedPlan
from syphgui.export.workbook import add_sheets, storable
from syphgui.features.funding.findings import indicators, money, orders, titles

_INFLATION, _PRICE_YEAR, _RATE = "$D$2", "$D$3", "$D$4"
_HEADINGS, _PRICE = 6, 3  # a row and a column, counted from 0


def budget_workbook(funded: FundedPlan) -> bytes:
    """Each formula is stored with its value, for programs that do not recalculate."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        _Sheet(book, funded).write()
        rows = orders.area_rows(funded)
        tables = [*orders.tables(funded), *indicators.tables(funded)]
        add_sheets(book, tables + [orders.area_table(funded, rows)] * bool(rows), titled=True)
    return content.getvalue()


class _Sheet:
    """After its item and price, a line has the year's amounts, their sum, the quantities, and the
    quantities of current practice."""

    def __init__(self, book: Any, funded: FundedPlan) -> None:
        self.funded, self.budget, self.sheet = (
            funded,
            funded.budget,
            book.add_worksheet(tr("Budget")),
        )
        self.count = len(self.budget.years)
        self.amounts, self.quantities, self.today = (
            _PRICE + 1 + k * (self.count + 1) for k in range(3)
        )
        self.bold = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
        self.whole = book.add_format({"num_format": "#,##0"})
        self.strong = book.add_format({"num_format": "#,##0", "bold": True, "top": 1})
        self.inputs = {
            look: book.add_format({"num_format": look, "font_color": "#0b64a0"})
            for look in ("#,##0", "#,##0.00", "0.0%", "0")
        }
        self.row = _HEADINGS + 1

    def cell(self, row: int, column: int) -> str:
        from xlsxwriter.utility import xl_rowcol_to_cell

        return str(xl_rowcol_to_cell(row, column))

    def text(self, row: int, column: int, text: str, look: object = None) -> None:
        self.sheet.write_string(row, column, storable(text), look)

    def write(self) -> None:
        budget, country = self.budget, self.funded.project.section(Country)
        self._head(country)
        first = self.row
        self._lines()
        rows = dict(zip(range(first, self.row), budget.lines, strict=True))
        total = self._sum(tr("Total cost"), list(rows), budget.total)
        spans = [
            f"{self.cell(first, k)}:{self.cell(self.row - 2, k)}"
            for k in range(self.today + self.count)
        ]
        formulas = [
            f"SUMPRODUCT({spans[_PRICE]},{spans[self.today + k]})*{self._index(k)}" if rows else "0"
            for k in range(self.count)
        ]
        usual = self._formulas(tr("Current practice"), formulas, budget.today)
        extra = self._combined(tr("New spending"), "{0}-{1}", [total, usual], budget.extra)
        self.row += 1
        first = self.row
        for source, amounts in budget.funds:
            self._entered(source, amounts)
        given = self._sum(tr("Already funded"), range(first, self.row), budget.funded)
        gap = self._combined(tr("Funding gap"), "{0}-{1}", [total, given], budget.gap)
        for title, key, names in [
            (tr("By service"), "service", titles.service_titles()),
            (tr("By cost category"), "category", titles.category_titles()),
        ]:
            self._heading(title)
            for name, amounts in budget.by(key).items():  # type: ignore[arg-type]
                own = [row for row, line in rows.items() if getattr(line, key) == name]
                self._sum(names[name], own, amounts, self.whole)
        if rate := country.per_dollar:
            self._heading(tr("In US dollars"))
            shown = (usual, extra, total, given, gap), money.overview_rows(self.funded)
            for row, (name, amounts) in zip(*shown, strict=True):
                self._combined(name, f"{{0}}/{_RATE}", [row], amounts / rate)

    def _head(self, country: Country) -> None:
        sheet, budget = self.sheet, self.budget
        inflation = self.funded.project.section(FundingSettings).inflation
        self.text(0, 0, with_note(country.name or tr("Budget"), country.currency), self.bold)
        rows = [
            (tr("Inflation a year"), inflation, "0.0%"),
            (tr("Year of the prices"), budget.price_year, "0"),
        ]
        rows += [(tr("Exchange rate, for one US dollar"), country.per_dollar or 1, "#,##0.00")]
        for row, (name, value, look) in enumerate(rows, 1):
            self.text(row, 0, name)
            sheet.write_number(row, _PRICE, value, self.inputs[look])
        self.text(4, 0, tr("Change any figure in blue, and the totals follow."))
        headings = [tr("Service"), tr("Cost category"), tr("Item"), tr("Unit price")]
        for column, heading in enumerate(headings):
            self.text(_HEADINGS, column, heading, self.bold)
        groups = {
            self.amounts: tr("Cost"),
            self.quantities: tr("Quantity"),
            self.today: tr("Quantity under current practice"),
        }
        for start, heading in groups.items():
            self.text(_HEADINGS - 1, start, heading)
            for k, year in enumerate(budget.years):
                sheet.write_number(_HEADINGS, start + k, year, self.bold)
        self.text(_HEADINGS, self.amounts + self.count, tr("Total"), self.bold)
        sheet.set_column(0, 1, 30)
        sheet.set_column(2, 2, 44)
        sheet.set_column(_PRICE, self.today + self.count, 16)
        sheet.freeze_panes(_HEADINGS + 1, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def _index(self, k: int) -> str:
        return f"(1+{_INFLATION})^({self.cell(_HEADINGS, self.amounts + k)}-{_PRICE_YEAR})"

    def _lines(self) -> None:
        for line in self.budget.lines:
            row, service = self.row, titles.service_titles()[line.service]
            self.text(row, 1, titles.category_titles()[line.category])
            self.text(row, 2, titles.item_title(self.funded.project, line))
            if line.own:
                self._entered(service, line.quantities)
                continue
            self.sheet.write_number(row, _PRICE, line.price, self.inputs["#,##0.00"])
            self.sheet.write_row(
                row, self.quantities, line.quantities.tolist(), self.inputs["#,##0"]
            )
            self.sheet.write_row(row, self.today, line.today.tolist(), self.inputs["#,##0"])
            formulas = [
                f"{self.cell(row, self.quantities + k)}*{self.cell(row, _PRICE)}*{self._index(k)}"
                for k in range(self.count)
            ]
            self._formulas(service, formulas, line.amounts(self.budget.index), self.whole)

    def _heading(self, title: str) -> None:
        self.text(self.row + 1, 0, title, self.bold)
        self.row += 2

    def _entered(self, name: str, amounts: Floats) -> None:
        self.sheet.write_row(self.row, self.amounts, amounts.tolist(), self.inputs["#,##0"])
        self._close(name, amounts, self.whole)

    def _sum(self, name: str, rows: Sequence[int], values: Floats, look: object = None) -> int:
        return self._combined(
            name, "+".join(f"{{{k}}}" for k in range(len(rows))) or "0", rows, values, look
        )

    def _combined(
        self, name: str, pattern: str, rows: Sequence[int], values: Floats, look: object = None
    ) -> int:
        columns = range(self.amounts, self.amounts + self.count)
        formulas = [pattern.format(*(self.cell(row, k) for row in rows)) for k in columns]
        return self._formulas(name, formulas, values, look)

    def _formulas(
        self, name: str, formulas: Sequence[str], values: Floats, look: object = None
    ) -> int:
        for k, (formula, value) in enumerate(zip(formulas, values.tolist(), strict=True)):
            self.sheet.write_formula(
                self.row, self.amounts + k, formula, look or self.strong, value
            )
        return self._close(name, values, look or self.strong)

    def _close(self, name: str, values: Floats, look: object) -> int:
        row, last = self.row, self.amounts + self.count
        self.text(row, 0, name, look)
        summed = f"SUM({self.cell(row, self.amounts)}:{self.cell(row, last - 1)})"
        self.sheet.write_formula(row, last, summed, look, float(np.sum(values)))
        self.row += 1
        return row
