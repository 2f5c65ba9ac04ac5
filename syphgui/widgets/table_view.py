"""A result's table on screen: sortable, and ready for Excel."""

import math
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView, QWidget

from engine.language import tr
from syphgui.export.delimited import clipboard_text, csv_bytes
from syphgui.findings.parts import Cell, Table
from syphgui.widgets.basics import STRETCH, button, column, label, row, tip
from syphgui.widgets.file_dialogs import export_file

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
NO_PARENT = QModelIndex()
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_WIDEST = 420
_LONGEST_LINE = 20  # letters in a heading


def compact(view: QTableView) -> None:
    """The look that every table in the window shares."""
    view.verticalHeader().hide()
    view.verticalHeader().setMinimumSectionSize(16)
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 8)
    view.horizontalHeader().setHighlightSections(False)
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.setTabKeyNavigation(False)
    view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)


class _TableModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.table = Table("", "", [])
        self._order: list[int] = []
        self._sorted_by = (-1, Qt.SortOrder.AscendingOrder)

    def show_table(self, table: Table) -> None:
        self.table = table
        self.sort(*self._sorted_by)

    def position_of(self, row: int) -> int:
        return self._order[row]

    def cell(self, row: int, position: int) -> Cell:
        return self.table.columns[position].cells[self._order[row]]

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return len(self._order)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.table.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.DisplayRole, Role.TextAlignmentRole, Role.ToolTipRole):
            return None
        cell = self.cell(index.row(), index.column())
        if role == Role.TextAlignmentRole:
            return LEFT if self.table.columns[index.column()].is_text else RIGHT
        if role == Role.ToolTipRole:
            return tip(cell) if isinstance(cell, str) else None
        return self.table.columns[index.column()].shown(cell)

    def headerData(self, section: int, side: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if side != Qt.Orientation.Horizontal or section >= len(self.table.columns):
            return None
        of = self.table.columns[section]
        if role == Role.TextAlignmentRole:
            return LEFT if of.is_text else RIGHT
        return _on_two_lines(of.title) if role == Role.DisplayRole else None

    def sort(self, position: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self._sorted_by, self._order = (position, order), list(range(self.table.row_count))
        if 0 <= position < len(self.table.columns):
            cells = self.table.columns[position].cells
            keys = [
                (1, 0.0, c)
                if isinstance(c, str)
                else (2, 0.0, "")
                if c is None or math.isnan(c)
                else (0, c, "")
                for c in cells
            ]
            self._order.sort(key=keys.__getitem__, reverse=order == Qt.SortOrder.DescendingOrder)
        self.endResetModel()


def _on_two_lines(title: str) -> str:
    """Broken before its note or, if it is long, at the space nearest its middle."""
    if " (" in title or len(title) <= _LONGEST_LINE or " " not in title:
        return title.replace(" (", "\n(", 1)
    spaces = [k for k, letter in enumerate(title) if letter == " "]
    cut = min(spaces, key=lambda k: abs(2 * k - len(title)))
    return f"{title[:cut]}\n{title[cut + 1 :]}"


class TableView(QWidget):
    """Shows one `Table`, with its title and the buttons that take it elsewhere."""

    def __init__(self) -> None:
        super().__init__()
        self._model = _TableModel(self)
        self._title = label(role="heading")
        self._title.setMinimumWidth(50)
        self.view = _CopyingView(self)
        self.view.setModel(self._model)
        compact(self.view)
        self.view.setAlternatingRowColors(True)
        self.view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.view.horizontalHeader().setSortIndicatorClearable(True)
        self.view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.view.setSortingEnabled(True)
        self.copy_button = button(tr("Copy"), self.copy, tr("Copy the selection, or the table"))
        self.save_button = button(tr("Save as CSV…"), self._save)
        self.setLayout(
            column(row(self._title, STRETCH, self.copy_button, self.save_button), self.view)
        )

    @property
    def table(self) -> Table:
        return self._model.table

    def current_row(self) -> int | None:
        """Its position in the table, however the view is sorted."""
        index = self.view.currentIndex()
        return self._model.position_of(index.row()) if index.isValid() else None

    def show_table(self, table: Table) -> None:
        self._title.setText(table.title)
        self.view.setAccessibleName(table.title)
        self._model.show_table(table)
        width = self.view.fontMetrics().horizontalAdvance
        stride = max(1, table.row_count // 20)
        for position, of in enumerate(table.columns):
            texts = _on_two_lines(of.title).split("\n")
            texts += [of.shown(cell) for cell in of.cells[::stride]]
            self.view.setColumnWidth(position, min(max(map(width, texts)) + 32, _WIDEST))

    def whole_height(self) -> int:
        """That at which every row shows."""
        above = self.copy_button.sizeHint().height() + 12
        heading = self.view.horizontalHeader().sizeHint().height()
        return above + heading + self.view.verticalHeader().length() + 2 * self.view.frameWidth()

    def copy(self) -> None:
        """The selected block; with one cell or none selected, the whole table and its titles."""
        chosen = self.view.selectedIndexes()
        rows, columns = sorted({i.row() for i in chosen}), sorted({i.column() for i in chosen})
        if len(chosen) <= 1:
            rows, columns = list(range(self.table.row_count)), list(range(len(self.table.columns)))
        lines = [[self._model.cell(r, c) for c in columns] for r in rows]
        if len(rows) == self.table.row_count:
            lines.insert(0, [self.table.columns[c].title for c in columns])
        QApplication.clipboard().setText(clipboard_text(lines))

    def _save(self) -> None:
        table = self.table
        export_file(self, tr("Save table"), f"{table.key}.csv", lambda: csv_bytes(table))


class _CopyingView(QTableView):
    def __init__(self, owner: TableView) -> None:
        super().__init__()
        self._owner = owner

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
        elif len(chosen := self.selectedIndexes()) == 1:
            cell = self._owner._model.cell(chosen[0].row(), chosen[0].column())
            QApplication.clipboard().setText(clipboard_text([[cell]]))
        else:
            self._owner.copy()
