"""Choosing any of a model's series to draw, over time or against another."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem, QWidget

from engine.language import tr
from engine.model.definition import Model
from engine.project.sections.simulate import MOST_OWN_SERIES, OwnChart
from syphgui.findings.inputs import full_name
from syphgui.widgets.basics import STRETCH, button, column, drop_down, label, row
from syphgui.widgets.messages import MessageStrip


class OwnChartDialog(QDialog):
    def __init__(self, parent: QWidget, model: Model, add: Callable[[OwnChart], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Add a chart"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._add = add
        self.series, self.across = QListWidget(), drop_down(tr("Against"))
        self.series.setAccessibleName(tr("Series to draw"))
        self.across.addItem(tr("Time"), None)
        for name, entry in {**model.outputs, **model.compartments}.items():
            item = QListWidgetItem(full_name(entry), self.series)
            item.setCheckState(Qt.CheckState.Unchecked)
            item.setData(Qt.ItemDataRole.UserRole, name)
            self.across.addItem(full_name(entry), name)
        self.message = MessageStrip()
        self.ok = button(tr("Add the chart"), self._finish, primary=True)
        self.ok.setDefault(True)
        against = row(label(tr("Against")), self.across)
        against.setStretch(1, 1)
        buttons = row(STRETCH, button(tr("Cancel"), self.reject), self.ok)
        parts = label(tr("Series to draw")), self.series, against, self.message, buttons
        self.setLayout(column(*parts, margin=12, spacing=8))
        self.resize(460, 460)

    def _finish(self) -> None:
        items = map(self.series.item, range(self.series.count()))
        ticked = [item for item in items if item.checkState() == Qt.CheckState.Checked]
        if 1 <= len(ticked) <= MOST_OWN_SERIES:
            names = tuple(item.data(Qt.ItemDataRole.UserRole) for item in ticked)
            self._add(OwnChart(up=names, across=self.across.currentData()))
            self.accept()
        else:
            text = tr("Choose from 1 to {most} series for a chart.", most=MOST_OWN_SERIES)
            self.message.say(text, "error")
