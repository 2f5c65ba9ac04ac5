"""Saying that an area was merged, split, renamed or abolished."""

from datetime import date

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QSpinBox,
    QWidget,
)

from engine.data.periods.period import Period
from engine.data.place_names import full_name
from engine.data.records.ledger import Ledger
from engine.data.records.stored import Decision, Names
from engine.data.words import folded
from engine.language import tr
from syphgui.widgets.basics import STRETCH, button, column, drop_down, label, row
from syphgui.widgets.messages import MessageStrip


class AreaChanges(QWidget):
    decided = Signal(list)  # of decisions

    def __init__(self) -> None:
        super().__init__()
        self._areas: list[Names] = []
        self.area, self.kind = drop_down(tr("Area"), 30), drop_down(tr("What happened"), 30)
        for kind, text in {
            "merge": tr("It was merged into another: add their figures up"),
            "same": tr("It is another spelling, or a new name, of another"),
            "split": tr("It was split into others"),
            "retire": tr("It no longer exists"),
        }.items():
            self.kind.addItem(text, kind)
        self.year = QSpinBox(minimum=1950, maximum=2200, value=date.today().year)
        self.year.setAccessibleName(tr("From the year"))
        self.search = QLineEdit(placeholderText=tr("Search"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("Search"))
        self.others, self.problem = QListWidget(), MessageStrip()
        self.others.setUniformItemSizes(True)
        self.others.setAccessibleName(tr("The other areas"))
        self._form = form = QFormLayout()
        for control in (self.area, self.kind, self.year):
            form.addRow(label(control.accessibleName()), control)
        form.addRow(label(self.others.accessibleName()), self.search)
        form.addRow(label(), self.others)
        last = row(STRETCH, button(tr("Apply to every file"), self._decide, primary=True))
        self.setLayout(column(form, self.problem, last, STRETCH))
        self.kind.currentIndexChanged.connect(self._show_kind)
        self.search.textChanged.connect(self._filter)
        self._show_kind()

    def show_areas(self, ledger: Ledger | None) -> None:
        present = ledger.values.index.unique("area") if ledger else ()
        self._areas = sorted((ledger.areas[k] for k in present if ledger), key=full_name)
        names = list(map(full_name, self._areas))
        self.area.clear()
        self.area.addItems(names)
        self.others.clear()
        for name in names:
            QListWidgetItem(name, self.others).setCheckState(Qt.CheckState.Unchecked)
        self.search.clear()

    def _show_kind(self) -> None:
        retiring = self.kind.currentData() == "retire"
        self._form.setRowVisible(self.year, retiring)
        for control in (self.search, self.others):
            self._form.setRowVisible(control, not retiring)

    def _filter(self, text: str) -> None:
        for item in map(self.others.item, range(self.others.count())):
            item.setHidden(folded(text) not in folded(item.text()))

    def _decide(self) -> None:
        if not self._areas:
            return
        kind, area = self.kind.currentData(), self._areas[self.area.currentIndex()]
        others = [
            names
            for k, names in enumerate(self._areas)
            if self.others.item(k).checkState() == Qt.CheckState.Checked and names != area
        ]
        self.problem.clear()
        if kind == "retire":
            period = Period.of_months(self.year.value(), 1, 12)
            self.decided.emit([Decision(kind=kind, area=area, period=period)])
        elif len(others) == 1 or (others and kind == "split"):
            self.decided.emit([Decision(kind=kind, area=area, others=tuple(others))])
        elif kind == "split":
            self.problem.say(tr("Tick the areas that it became."), "error")
        else:
            self.problem.say(tr("Tick one other area."), "error")
