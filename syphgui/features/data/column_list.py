"""The import dialog's list of a table's kinds of number, and which figure each is read as."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableWidget, QTableWidgetItem

from engine.data.choices import Figure
from engine.data.indicators import figure_titles
from engine.language import tr
from syphgui.widgets.basics import drop_down, tip
from syphgui.widgets.table_view import compact

_MOST_LISTED, _MOST_IN_VIEW = 300, 7


class ColumnList(QTableWidget):
    """Those that are read come first, and then those that might be. `boxes` are by label."""

    said = Signal(str, str)  # a label, and its figure or "ignored"

    def __init__(self) -> None:
        super().__init__(0, 3)
        self.setAccessibleName(tr("The columns in the file"))
        compact(self)
        self.setSelectionMode(self.SelectionMode.NoSelection)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setHorizontalHeaderLabels([tr("In the file"), tr("Read as"), ""])
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.boxes: dict[str, QComboBox] = {}
        self._labels: set[str] = set()
        self.hide()

    def show_labels(
        self, labels: Sequence[str], read: Mapping[str, Figure], proposed: Mapping[str, Figure]
    ) -> None:
        """Rows keep their places while the user works through them."""
        titles = figure_titles()
        if set(labels) != self._labels:
            ordered = sorted(labels, key=lambda x: (x not in read, x not in proposed))
            self._labels, self.boxes = set(labels), {}
            self.setRowCount(0)
            self.setRowCount(min(len(labels), _MOST_LISTED))
            for position, label in enumerate(ordered[:_MOST_LISTED]):
                item = QTableWidgetItem(label[:200])
                item.setToolTip(tip(label[:600]))
                self.setItem(position, 0, item)
                self.setCellWidget(position, 1, self._box(label))
        for position, (label, box) in enumerate(self.boxes.items()):
            box.setCurrentIndex(box.findData(read.get(label, "ignored")))
            doubt = label in proposed and tr("Is it “{figure}”?", figure=titles[proposed[label]])
            self.setItem(position, 2, QTableWidgetItem(doubt or ""))
        lines = min(len(labels), _MOST_IN_VIEW) * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(lines + self.horizontalHeader().sizeHint().height() + 4)
        self.setVisible(bool(labels))

    def _box(self, label: str) -> QComboBox:
        box = self.boxes[label] = drop_down(label[:80], 10)
        for figure, title in [("ignored", tr("Not used")), *figure_titles().items()]:
            box.addItem(title, figure)
        box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        box.activated.connect(lambda: self.said.emit(label, box.currentData()))
        return box
