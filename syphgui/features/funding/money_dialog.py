"""The user's own lines of the budget, and the funds that are committed."""

from collections.abc import Mapping, Sequence
from typing import get_args

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QScrollArea, QWidget

from engine.errors import InputError
from engine.language import tr
from engine.project.sections.country import Country
from engine.project.sections.funding import FundingSettings, OwnCategory
from syphgui.features.funding.findings.titles import category_titles
from syphgui.text.number_format import exact, read_number
from syphgui.widgets.basics import STRETCH, FormDialog, button, column, drop_down, label, panel, row
from syphgui.widgets.messages import MessageStrip
from syphgui.workspace.document import Document

_CATEGORIES: tuple[OwnCategory, ...] = get_args(OwnCategory)


class _Rows(QGridLayout):
    """A name and an amount for each year. There is always a blank row at the end."""

    def __init__(self, years: Sequence[int], name: str, example: str, *, categories: bool) -> None:
        super().__init__()
        self._years, self._name, self._example, self._categories = years, name, example, categories
        self.rows: list[tuple[QLineEdit, QComboBox, dict[int, QLineEdit], Mapping[int, float]]] = []
        titles = [name, tr("Cost category") * categories, *map(str, years)]
        for place, title in enumerate(titles):
            self.addWidget(label(title, "muted"), 0, place)
        self.setColumnStretch(0, 1)

    def add(
        self, name: str = "", amounts: Mapping[int, float] | None = None, kind: str = ""
    ) -> None:
        line, amounts = len(self.rows) + 1, amounts or {}
        title, category = (
            QLineEdit(name, placeholderText=self._example),
            drop_down(tr("Cost category")),
        )
        title.setAccessibleName(self._name)
        title.setMaxLength(120)
        title.setMinimumWidth(220)
        title.textEdited.connect(lambda: self.add() if line == len(self.rows) else None)
        self.addWidget(title, line, 0)
        for each in _CATEGORIES:
            category.addItem(category_titles()[each], each)
        category.setCurrentIndex(max(category.findData(kind), 0))
        if self._categories:
            self.addWidget(category, line, 1)
        fields = {
            year: QLineEdit(exact(amounts[year]) if year in amounts else "") for year in self._years
        }
        for place, (year, field) in enumerate(fields.items(), 2):
            field.setAccessibleName(str(year))
            field.setAlignment(Qt.AlignmentFlag.AlignRight)
            field.setFixedWidth(field.fontMetrics().horizontalAdvance("0" * 15))
            self.addWidget(field, line, place)
        self.rows.append((title, category, fields, amounts))

    def entries(self) -> list[tuple[str, dict[int, float], str]]:
        """A row with nothing in it is dropped. Amounts for years that are not shown are kept."""
        found = []
        for number, (title, category, fields, before) in enumerate(self.rows, 1):
            name, amounts = (
                title.text().strip(),
                {y: x for y, x in before.items() if y not in fields},
            )
            typed = {year: field.text() for year, field in fields.items() if field.text().strip()}
            if typed and not name:
                raise InputError(
                    tr("Row {number} has amounts but no name; give it one.", number=number)
                )
            for year, text in typed.items():
                try:
                    amounts[year] = read_number(text)
                except InputError as error:
                    raise InputError(f"{name}, {year}: {error}") from error
                if amounts[year] < 0:
                    raise InputError(tr("{name}, {year}: enter 0 or more.", name=name, year=year))
            found += [(name, amounts, category.currentData())] * bool(name)
        return found


class MoneyDialog(FormDialog):
    """All its entries are one edit of the project."""

    def __init__(self, parent: QWidget, document: Document, years: Sequence[int]) -> None:
        super().__init__(parent.window())
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Your lines and funds"))
        self._document, settings = document, document.project.section(FundingSettings)
        self.lines = _Rows(years, tr("Item"), tr("such as training of midwives"), categories=True)
        self.funds = _Rows(years, tr("Source"), tr("such as the government"), categories=False)
        for line in settings.own_lines:
            self.lines.add(line.name, line.amounts, line.category)
        for fund in settings.funds:
            self.funds.add(fund.source, fund.amounts)
        for rows in (self.lines, self.funds):
            rows.add()
        hint = tr(
            "In {currency} of each year. Your lines count against the new money, so the advice may "
            "change. Empty a row to remove it.",
            currency=document.project.section(Country).currency,
        )
        parts = (
            label(tr("Your own lines"), "heading"),
            self.lines,
            label(tr("Committed funds"), "heading"),
            self.funds,
        )
        area, self.message = QScrollArea(widgetResizable=True), MessageStrip()
        area.setWidget(panel(column(*parts, STRETCH, spacing=10)))
        area.setFrameShape(QScrollArea.Shape.NoFrame)
        self.ok = button(tr("OK"), self._keep, primary=True)
        last = row(STRETCH, button(tr("Cancel"), self.reject), self.ok)
        self.setLayout(column(label(hint, "muted", wrap=True), area, self.message, last, margin=14))
        self.resize(900, 440)

    def _keep(self) -> None:
        try:
            lines = [{"name": n, "amounts": x, "category": c} for n, x, c in self.lines.entries()]
            funds = [{"source": n, "amounts": x} for n, x, _ in self.funds.entries()]
            changes = {"own_lines": lines, "funds": funds}
            after = self._document.project.with_changes(
                FundingSettings, changes, self.windowTitle()
            )
        except InputError as error:
            self.message.say(str(error), "error")
        else:
            self._document.edit(self.windowTitle(), lambda _: after)
            self.accept()
