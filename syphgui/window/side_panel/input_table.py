"""The table in which parameters or starting values are edited."""

import re
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QStyledItemDelegate,
    QTableView,
)

from engine.fit.population import is_assumed_size
from engine.language import tr
from engine.model.entries import Input, Parameter
from engine.model.setup import Setup
from syphgui.export.delimited import clipboard_cells, clipboard_text
from syphgui.findings.inputs import full_name, preset_source, schedule_in_words, unit_of, value_of
from syphgui.text.number_format import exact, rounded
from syphgui.widgets.basics import tip
from syphgui.widgets.table_view import LEFT, NO_PARENT, RIGHT, Index, Role, compact
from syphgui.window.side_panel.pasting import match_pasted, read_values
from syphgui.workspace.document import Document
from syphgui.workspace.theme import colours

NAME, VALUE, UNIT, RESET = range(4)


class _InputModel(QAbstractTableModel):
    """Each row is an input, or the heading of a topic."""

    def __init__(self, document: Document, parent: QTableView) -> None:
        super().__init__(parent)
        self._document = document
        self.rows: list[Input | str] = []
        self.defaults = document.setup

    def entry(self, row: int) -> Input | None:
        found = self.rows[row] if 0 <= row < len(self.rows) else None
        return found if isinstance(found, Input) else None

    def is_changed(self, name: str) -> bool:
        now, then = self._document.setup, self.defaults
        return (now.values.get(name), now.schedules.get(name)) != (
            then.values.get(name),
            then.schedules.get(name),
        )

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 4

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not self.entry(index.row()):
            return Qt.ItemFlag.NoItemFlags
        usable = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return usable | Qt.ItemFlag.ItemIsEditable if index.column() == VALUE else usable

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        entry, position = self.rows[index.row()], index.column()
        if role == Role.TextAlignmentRole:
            return RIGHT if position == VALUE else LEFT
        if role == Role.FontRole:
            font = QFont()
            font.setBold(
                isinstance(entry, str) or (position == VALUE and self.is_changed(entry.name))
            )
            return font
        if role == Role.ForegroundRole:
            muted = isinstance(entry, str) or position == UNIT
            shade = colours().text if position == NAME else colours().accent
            return QColor(colours().muted if muted else shade)
        if isinstance(entry, str):
            return entry if role == Role.DisplayRole and position == NAME else None
        setup = self._document.setup
        if entry.name not in setup.model.inputs:  # between a change of model and the new rows
            return None
        if role == Role.EditRole:
            return exact(value_of(setup, entry.name))
        if role == Role.ToolTipRole:
            lines = [
                full_name(entry),
                unit_of(setup, entry.name),
                schedule_in_words(setup, entry.name),
            ]
            return tr("Reset") if position == RESET else tip("\n".join(filter(None, lines)))
        return self._text(setup, entry, position) if role == Role.DisplayRole else None

    def state(self, row: int) -> object:
        """All that the row's texts depend on."""
        entry, setup = self.entry(row), self._document.setup
        if not entry:
            return None
        name = entry.name
        own = value_of(setup, name), name in setup.schedules, self.is_changed(name)
        return *own, setup.preset, is_assumed_size(setup, name)

    def _text(self, setup: Setup, entry: Input, position: int) -> str:
        name = entry.name
        if position == NAME:
            source = tr(preset_source(setup, name))
            assumed = (not source or "assumed" in source) and not self.is_changed(name)
            return full_name(entry) + (" *" if assumed or is_assumed_size(setup, name) else "")
        if position == VALUE:
            return rounded(value_of(setup, name), 5)
        if position == UNIT:
            return tr("scheduled") if name in setup.schedules else unit_of(setup, name)
        return "↺" if self.is_changed(name) else ""

    def setData(self, index: Index, text: Any, role: int = Role.EditRole) -> bool:
        entry = self.entry(index.row())
        if not entry or text == self.data(index, Role.EditRole):
            return False
        return self._document.edit_setup(
            entry.title, lambda setup: setup.with_values(read_values([(entry, text)]))
        )


class _Names(QStyledItemDelegate):
    """A name that is too long loses its symbol first: cutting "women" could leave "men"."""

    def initStyleOption(self, option: Any, index: Index) -> None:
        super().initStyleOption(option, index)
        if option.fontMetrics.horizontalAdvance(option.text) > option.rect.width() - 8:
            option.text = re.sub(r" \(\w+\)(?=( \*)?$)", "", option.text)


class InputTable(QTableView):
    """Type to edit, Delete to reset, and paste a column of values, or names beside values."""

    current_changed = Signal()

    def __init__(self, document: Document, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._document = document
        self._model = _InputModel(document, self)
        self._shown: dict[int, object] = {}
        self.setModel(self._model)
        compact(self)
        self.horizontalHeader().hide()
        self.horizontalHeader().setMinimumSectionSize(16)
        self.horizontalHeader().setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        bold = self.font()  # as a changed value is shown
        bold.setBold(True)
        self.setColumnWidth(VALUE, QFontMetrics(bold).horizontalAdvance("000,000,000") + 16)
        self.setColumnWidth(RESET, 20)
        self.setItemDelegateForColumn(NAME, _Names(self))
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.clicked.connect(self._click)
        self.doubleClicked.connect(lambda index: self._start_editing(index))

    @property
    def defaults(self) -> Setup:
        return self._model.defaults

    def is_changed(self, name: str) -> bool:
        return self._model.is_changed(name)

    def current_entry(self) -> Input | None:
        return self._model.entry(self.currentIndex().row())

    def selected_entries(self) -> list[Input]:
        rows = sorted({index.row() for index in self.selectedIndexes()})
        return [entry for row in rows if (entry := self._model.entry(row))]

    def index_of(self, name: str, position: int = VALUE) -> QModelIndex:
        names = [row.name if isinstance(row, Input) else None for row in self._model.rows]
        return self._model.index(names.index(name) if name in names else -1, position)

    def show_entries(self, entries: Sequence[Input]) -> None:
        """Show these inputs, by topic, at the project's present values."""
        setup = self._document.setup
        self._model.defaults = setup.with_defaults(setup.model.inputs)
        topics: dict[str, list[Input]] = {}
        for entry in entries:
            topics.setdefault(tr(entry.topic) if isinstance(entry, Parameter) else "", []).append(
                entry
            )
        rows = [row for topic, members in topics.items() for row in [topic, *members] if row]
        if list(map(id, rows)) == list(map(id, self._model.rows)):
            self._repaint_changes()
            return
        width = self.fontMetrics().horizontalAdvance
        widths = sorted(width(unit_of(setup, entry.name)) for entry in entries) or [0]
        # One long unit should not cost every name its room; the details below give it in full.
        self.setColumnWidth(UNIT, min(max(width(tr("scheduled")), widths[-3:][0]), 120) + 12)
        current, self._shown = self.current_entry(), {}
        self._model.beginResetModel()
        self._model.rows = rows  # type: ignore[assignment]
        self._model.endResetModel()
        if entries:
            self.setCurrentIndex(
                self.index_of((current if current and current in entries else entries[0]).name)
            )

    def _repaint_changes(self) -> None:
        """Only the rows that read differently now: a slider cannot wait for them all."""
        for position in range(len(self._model.rows)):
            if (state := self._model.state(position)) != self._shown.get(position):
                self._shown[position] = state
                top, height = self.rowViewportPosition(position), self.rowHeight(position)
                self.viewport().update(0, top, self.viewport().width(), height)

    def reset_entries(self, entries: Sequence[Input]) -> None:
        names = [entry.name for entry in entries]
        self._document.edit_setup(tr("Reset"), lambda setup: setup.with_defaults(names))

    def copy(self) -> None:
        setup = self._document.setup
        rows = [
            (full_name(entry), value_of(setup, entry.name), unit_of(setup, entry.name))
            for entry in self.selected_entries()
        ]
        QApplication.clipboard().setText(clipboard_text(rows))

    def paste(self) -> None:
        cells = clipboard_cells(QApplication.clipboard().text())
        below = self._model.rows[max(self.currentIndex().row(), 0) :]
        entries = [row for row in below if isinstance(row, Input)]
        self._document.edit_setup(
            tr("Paste"), lambda s: s.with_values(read_values(match_pasted(cells, s.model, entries)))
        )

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self.current_changed.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() == Qt.Key.Key_Delete:
            self.reset_entries(self.selected_entries())
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_F2):
            self._start_editing(self.currentIndex())
        else:
            if event.text().isprintable() and event.text():
                self.setCurrentIndex(self.currentIndex().siblingAtColumn(VALUE))
            super().keyPressEvent(event)

    def _start_editing(self, index: QModelIndex) -> None:
        if (
            self.state() != QTableView.State.EditingState
            and index.column() != RESET
            and self._model.entry(index.row())
        ):
            self.setCurrentIndex(index.siblingAtColumn(VALUE))
            self.edit(self.currentIndex())

    def _click(self, index: QModelIndex) -> None:
        if index.column() == RESET and (entry := self._model.entry(index.row())):
            self.reset_entries([entry])
