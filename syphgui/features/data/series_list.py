"""The import dialog's list of the series in a file, to tick and to pair with what they measure."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableWidget, QTableWidgetItem

from engine.data.choices import PREVALENCES
from engine.data.series.observations import DataSeries
from engine.language import tr
from syphgui.features.data.findings import output_names
from syphgui.widgets.basics import drop_down, tip
from syphgui.widgets.table_view import compact

if TYPE_CHECKING:
    from engine.data.series.figures import Found
    from engine.data.series.updating import Update
    from engine.intake.reading import Import

NAME, MEASURES, DATA = range(3)
_CHECKED, _UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked
_MOST_IN_VIEW = 7


class SeriesList(QTableWidget):
    """What the user says of a series outlasts a new reading, as long as its name is the same."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__(0, 3)
        self.setAccessibleName(tr("The series in the file"))
        compact(self)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self._preview: Import | None = None
        self._ticks: dict[str, bool] = {}
        self._outputs: dict[str, str | None] = {}
        self._names: dict[str, str] = {}
        self.itemChanged.connect(self._tick)
        self.currentCellChanged.connect(self.changed)

    @property
    def every(self) -> list[Found]:
        return list(self._preview.series) if self._preview else []

    @property
    def current(self) -> Found | None:
        return self.every[self.currentRow()] if 0 <= self.currentRow() < len(self.every) else None

    def ticked(self) -> list[int]:
        return [k for k in range(len(self.every)) if self._cell(k).checkState() == _CHECKED]

    def _cell(self, position: int) -> QTableWidgetItem:
        item = self.item(position, NAME)
        assert item is not None
        return item

    def update_at(self, position: int) -> Update | None:
        updates = self._preview.updates if self._preview else ()
        return next((each for each in updates if each.found is self.every[position]), None)

    def name_of(self, position: int) -> str:
        return self._cell(position).text()

    def rename_current(self, text: str) -> None:
        if found := self.current:
            self._names[found.reading.name] = text.strip() or found.reading.name
            with QSignalBlocker(self):
                self._cell(self.currentRow()).setText(self._names[found.reading.name])

    def series(self, position: int) -> DataSeries:
        found = self.every[position]
        output = self._outputs.get(found.reading.name, found.reading.output)
        return found.series().model_copy(update={"name": self.name_of(position), "output": output})

    def show_preview(self, preview: Import | None) -> None:
        before = self.current.reading.name if self.current else None
        self.blockSignals(True)
        self._preview = preview
        self.setRowCount(0)
        self.setRowCount(len(self.every))
        last = tr("What changes") if preview and preview.updates else tr("Data")
        self.setHorizontalHeaderLabels([tr("Series"), tr("What it measures"), last])
        for position in range(len(self.every)):
            self._fill(position)
        names = [found.reading.name for found in self.every]
        usual = next(iter(self.ticked()), 0)
        self.setCurrentCell(names.index(before) if before in names else usual, NAME)
        self.blockSignals(False)
        lines = min(len(names), _MOST_IN_VIEW) * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(lines + self.horizontalHeader().sizeHint().height() + 4)
        self.setVisible(bool(names))

    def _fill(self, position: int) -> None:
        assert self._preview is not None
        preview, found = self._preview, self.every[position]
        key, update = found.reading.name, self.update_at(position)
        name = QTableWidgetItem(update.old.name if update else self._names.get(key, key))
        ticked = self._ticks.get(key, found in preview.suggested)
        name.setCheckState(_CHECKED if ticked else _UNCHECKED)
        data = QTableWidgetItem(update.changes if update else _extent(found))
        for column, item in ((NAME, name), (DATA, data)):
            item.setToolTip(tip(item.text()))
            self.setItem(position, column, item)
        output = update.old.output if update else self._outputs.get(key, found.reading.output)
        self.setCellWidget(position, MEASURES, self._pairing(found, output, fixed=bool(update)))

    def _pairing(self, found: Found, output: str | None, *, fixed: bool) -> QComboBox:
        box = drop_down(tr("What “{name}” measures", name=found.reading.name), 10)
        for key, text in output_names(prevalence=found.reading.kind in PREVALENCES).items():
            box.addItem(text, key)
        box.setCurrentIndex(max(box.findData(output), 0))
        box.setEnabled(not fixed)
        box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        box.activated.connect(lambda: self._outputs.update({found.reading.name: box.currentData()}))
        return box

    def _tick(self, item: QTableWidgetItem) -> None:
        self._ticks[self.every[item.row()].reading.name] = item.checkState() == _CHECKED
        self.changed.emit()


def _extent(found: Found) -> str:
    known = [row.period for row in found.rows if row.value is not None]
    if len(known) < 2:
        return tr("One figure, for {period}", period=known[0]) if known else tr("No figures")
    return tr(
        "{count} figures, {first} to {last}", count=len(known), first=known[0], last=known[-1]
    )
