"""The dialog in which scenarios are set out: a column for each, and a row for each lever."""

from collections.abc import Sequence

from pydantic import ValidationError
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTableWidget, QTableWidgetItem, QWidget

from engine.errors import InputError
from engine.language import tr
from engine.planning.horizon import Horizon
from engine.planning.scenarios import present_value, scenarios_of
from engine.planning.titles import level_in_words
from engine.project.sections.plan import MOST_SCENARIOS, Scenario, Scenarios
from engine.schema import explain
from syphgui.findings.clock import Clock, unit_name
from syphgui.findings.inputs import full_name
from syphgui.text.number_format import exact, read_number
from syphgui.widgets.basics import STRETCH, button, column, drop_down, label, row, tip
from syphgui.widgets.messages import MessageStrip
from syphgui.widgets.table_view import compact
from syphgui.workspace.document import Document

NAME, START, RAMP, FIRST_LEVER = range(4)


class ScenarioDialog(QDialog):
    """Column 0 is current practice, and cannot be edited. Nothing is applied until OK."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        scenarios, self._horizon = scenarios_of(document.project), Horizon.of(document.project)
        super().__init__(parent)
        self.setWindowTitle(tr("Scenarios"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._model = document, document.setup.model
        # Times are kept in years, and shown in the unit of the plan's periods.
        self._years = (
            Clock.in_unit(document.setup, self._horizon.unit).length / self._model.units_per_year
        )
        self.levers: list[str] = []
        self.table = QTableWidget(FIRST_LEVER, 1)
        self.table.setAccessibleName(tr("Scenarios"))
        compact(self.table)
        self.table.setShowGrid(True)
        self.table.verticalHeader().show()
        self.table.horizontalHeader().hide()
        self.table.horizontalHeader().setDefaultSectionSize(
            self.fontMetrics().horizontalAdvance("0" * 19)
        )
        units = unit_name(self._horizon.unit, 2)
        starts = (
            tr("Starts in")
            if self._horizon.first_year
            else tr("Starts after ({units})", units=units)
        )
        self.table.setVerticalHeaderLabels(
            [tr("Name"), starts, tr("Scaled up over ({units})", units=units)]
        )
        for position, text in enumerate([tr("Current practice"), "", ""]):
            self._put(position, 0, text)
        self.more = drop_down(tr("Add a parameter"), 24)
        self.more.addItem(tr("Add another parameter…"))
        for entry in self._model.parameters.values():
            self.more.addItem(full_name(entry), entry.name)
        self.add_button = button(tr("Add a scenario"), self._add_new)
        self.remove_button = button(tr("Remove this scenario"), self._remove)
        self.message = MessageStrip()
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        explanation = tr(
            "Each column is a scenario. Type the level that a lever is to reach, such as 60%, and "
            "leave a cell empty to keep current practice."
        )
        tools = row(self.add_button, self.remove_button, STRETCH, self.more)
        self.setLayout(
            column(
                label(explanation, wrap=True),
                tools,
                self.table,
                self.message,
                buttons,
                spacing=8,
                margin=12,
            )
        )
        offered = self._model.levers or [control.parameter for control in self._model.controls]
        for name in [*offered, *(name for scenario in scenarios for name in scenario.values)]:
            self._add_lever(name)
        for scenario in scenarios:
            self._add(scenario)
        self.resize(min(1120, self.screen().availableSize().width() - 60), 620)
        QShortcut(QKeySequence.StandardKey.Delete, self.table, self._clear)
        self.more.activated.connect(self._add_chosen)
        self.table.currentCellChanged.connect(self._enable)
        buttons.accepted.connect(self._apply)
        buttons.rejected.connect(self.reject)
        self._enable()

    def _put(self, position: int, place: int, text: str, value: float | None = None) -> None:
        cell = QTableWidgetItem(text)
        # So that a number which the user leaves alone is not rounded by being shown.
        cell.setData(Qt.ItemDataRole.UserRole, {} if value is None else {text: value})
        if place == 0:
            cell.setFlags(Qt.ItemFlag.NoItemFlags)
            cell.setForeground(self.palette().placeholderText())
        self.table.setItem(position, place, cell)

    def _add_lever(self, name: str) -> None:
        if name not in self.levers:
            position, entry = self.table.rowCount(), self._model.parameters[name]
            self.levers.append(name)
            self.table.insertRow(position)
            heading = QTableWidgetItem(entry.title[:60])
            heading.setToolTip(tip(entry.meaning))
            self.table.setVerticalHeaderItem(position, heading)
            present = present_value(self._document.setup, self._horizon, name)
            self._put(position, 0, level_in_words(self._model, name, present))
        self.table.setCurrentCell(
            FIRST_LEVER + self.levers.index(name), self.table.columnCount() - 1
        )

    def _add_chosen(self) -> None:
        if name := self.more.currentData():
            self._add_lever(name)
        self.more.setCurrentIndex(0)
        self.table.setFocus()

    def _add(self, scenario: Scenario) -> None:
        place = self.table.columnCount()
        self.table.insertColumn(place)
        self._put(NAME, place, scenario.name)
        start = (scenario.start or self._horizon.first_year or 0) / self._years
        self._put(START, place, exact(start, 6), start)
        self._put(
            RAMP,
            place,
            exact(scenario.ramp_years / self._years, 4),
            scenario.ramp_years / self._years,
        )
        for name, value in scenario.values.items():
            share = self._model.parameters[name].unit == "proportion"
            text = f"{exact(100 * value, 4)}%" if share else exact(value, 4)
            self._put(FIRST_LEVER + self.levers.index(name), place, text, value)
        self.table.setCurrentCell(NAME, place)

    def _add_new(self) -> None:
        ramp = min(3.0, self._horizon.edges[-1] / self._model.units_per_year / 3)
        self._add(
            Scenario(
                name=tr("Scenario {number}", number=self.table.columnCount()),
                ramp_years=round(ramp / self._years) * self._years,
            )
        )
        self.table.setFocus()

    def _remove(self) -> None:
        self.table.removeColumn(self.table.currentColumn())
        self._enable()

    def _clear(self) -> None:
        for cell in self.table.selectedItems():
            cell.setText("")

    def _enable(self) -> None:
        self.remove_button.setEnabled(self.table.currentColumn() > 0)
        self.add_button.setEnabled(self.table.columnCount() <= MOST_SCENARIOS)

    def _number(self, position: int, place: int) -> float | None:
        cell, heading = self.table.item(position, place), self.table.verticalHeaderItem(position)
        if cell is None or heading is None or not cell.text().strip():
            return None
        try:
            kept = cell.data(Qt.ItemDataRole.UserRole) or {}
            return float(kept[cell.text()]) if cell.text() in kept else read_number(cell.text())
        except InputError as error:
            raise InputError(f"{heading.text()}: {error}") from error

    def _scenario(self, place: int) -> Scenario:
        cell = self.table.item(NAME, place)
        name = cell.text().strip() if cell else ""
        try:
            start, ramp, *levels = (
                self._number(k, place) for k in range(START, self.table.rowCount())
            )
            first = self._horizon.first_year or 0
            if start is not None and start < first:
                raise InputError(
                    tr("it starts before the plan does; enter {year} or later.", year=first)
                )
            return Scenario(
                name=name,
                start=None if start in (None, first) else (start or 0) * self._years,
                ramp_years=(ramp or 0) * self._years,
                values={n: v for n, v in zip(self.levers, levels, strict=True) if v is not None},
            )
        except (InputError, ValidationError) as error:
            causes: Sequence[str] = [str(error)]
            if isinstance(error, ValidationError):
                causes = [f"{key}: {cause}" for key, cause in explain(error, Scenario)]
            where = tr("Scenario “{name}”", name=name or place)
            raise InputError(*(f"{where}: {cause}" for cause in causes)) from error

    def _apply(self) -> None:
        self.table.setCurrentCell(-1, -1)  # commits a cell being typed in
        try:
            typed = map(self._scenario, range(1, self.table.columnCount()))
            # One that was left alone still moves with today's levels, if it did.
            earlier = {x.name: x for x in scenarios_of(self._document.project) if x.relative}
            every = [
                each.model_copy(update={"relative": each.values == earlier[each.name].values})
                if each.name in earlier
                else each
                for each in typed
            ]
            section = self._document.project.section(Scenarios).model_copy(
                update={"scenarios": tuple(every)}
            )
            section.check(self._model)
        except InputError as error:
            self.message.say(str(error), "error")
            return
        self._document.edit(tr("Scenarios"), lambda project: project.with_section(section))
        self.accept()
