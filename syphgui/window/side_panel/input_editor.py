"""The parameter and starting-population editors: search, table, and the chosen row in detail."""

import textwrap
from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QShortcut
from PySide6.QtWidgets import QLineEdit, QMenu, QSizePolicy, QToolButton, QWidget

from engine.language import tr
from engine.model.definition import Model
from engine.model.entries import Input, Parameter
from engine.monitor import Monitor
from syphgui.export.delimited import csv_bytes
from syphgui.export.workbook import workbook_bytes
from syphgui.findings import inputs
from syphgui.findings.parts import Table
from syphgui.text.number_format import rounded
from syphgui.widgets.basics import button, column, label, row, tip
from syphgui.widgets.file_dialogs import ask_for_table, export_file
from syphgui.widgets.messages import MessageStrip, show_error
from syphgui.window.side_panel.input_table import InputTable
from syphgui.window.side_panel.schedule_dialog import ScheduleDialog
from syphgui.window.side_panel.value_slider import ValueSlider
from syphgui.workspace.document import Document
from syphgui.workspace.tasks import TaskRunner


class InputEditor(QWidget):
    """Edits the inputs that `entries_of` picks from the model. `key` names its exported table."""

    def __init__(
        self,
        document: Document,
        key: str,
        title: str,
        entries_of: Callable[[Model], Mapping[str, Input]],
    ) -> None:
        super().__init__()
        self._document, self._key, self._title, self._entries_of = document, key, title, entries_of
        self.search = QLineEdit(placeholderText=tr("Search"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("Search {title}", title=title))
        self.table = InputTable(document, title)
        self.slider = ValueSlider()
        self.loaded = MessageStrip()
        self._name = label(role="heading")
        self._name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.details = label(role="muted", wrap=True)
        self.details.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.details.setFixedHeight(4 * self.fontMetrics().lineSpacing() + 2)
        self.reset_button = button(tr("Reset"), self._reset, tr("Back to the preset's value"))
        self.schedule_button = button(
            tr("Schedule…"), self._edit_schedule, tr("Change this value over time")
        )
        key_line = label(tr("* assumed"), "muted")
        key_line.setToolTip(tr("A value marked * is a guess, by its paper's authors or by us."))
        chosen = row(self._name, self.schedule_button, self.reset_button)
        chosen.setStretch(0, 1)
        layout = column(
            row(self.search, key_line, self._menu_button()),
            self.loaded,
            self.table,
            chosen,
            self.slider,
            self.details,
        )
        layout.setContentsMargins(0, 6, 0, 0)
        self.setLayout(layout)
        self.search.textChanged.connect(self._show_entries)
        self.search.returnPressed.connect(self.table.setFocus)
        down = QShortcut(Qt.Key.Key_Down, self.search, self.table.setFocus)
        down.setContext(Qt.ShortcutContext.WidgetShortcut)
        self.table.current_changed.connect(self._show_details)
        self.slider.moved.connect(self._slide)
        document.changed.connect(self._show_entries)
        document.changed.connect(self.loaded.clear)
        self._show_entries()

    def _menu_button(self) -> QToolButton:
        self.menu = QMenu(self)
        for text, action in [
            (tr("Copy selected rows"), self.table.copy),
            (tr("Paste from a spreadsheet"), self.table.paste),
            (tr("Load values from a file…"), self._load),
            (
                tr("Save table as Excel workbook…"),
                lambda: self._save("xlsx", lambda t: workbook_bytes([t])),
            ),
            (tr("Save table as CSV…"), lambda: self._save("csv", csv_bytes)),
            (tr("Reset all"), lambda: self.table.reset_entries(self._entries())),
        ]:
            self.menu.addAction(QAction(text, self, triggered=action))  # type: ignore[call-overload]
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.table.addActions(self.menu.actions())
        made = QToolButton()
        made.setObjectName("menu")
        made.setText("•••")
        made.setToolTip(tr("Copy, paste, load, save or reset"))
        made.setAccessibleName(tr("Table menu"))
        made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        made.setMenu(self.menu)
        return made

    def _entries(self) -> list[Input]:
        return list(self._entries_of(self._document.setup.model).values())

    def _show_entries(self) -> None:
        words = self.search.text().casefold().split()

        def matches(entry: Input) -> bool:
            topic = tr(entry.topic) if isinstance(entry, Parameter) else ""
            text = f"{entry.title} {entry.name} {tr(entry.meaning)} {topic}".casefold()
            return all(word in text for word in words)

        self.table.show_entries(list(filter(matches if words else None, self._entries())))
        self._show_details()

    def _show_details(self) -> None:
        setup, entry = self._document.setup, self.table.current_entry()
        self.slider.setEnabled(entry is not None)
        self.schedule_button.setVisible(isinstance(entry, Parameter))
        self.reset_button.setEnabled(entry is not None and self.table.is_changed(entry.name))
        self._name.setText(entry.title if entry else "")
        if entry is None:
            self.details.setText(tr("Nothing matches this search."))
            return
        name, usual = entry.name, inputs.value_of(self.table.defaults, entry.name)
        self.slider.show_value(entry, inputs.value_of(setup, name), usual)
        schedule = inputs.schedule_in_words(setup, name)
        source = inputs.source_of(self._document.project, self.table.defaults, name)
        lines = [
            tr("Goes {changes}.", changes=textwrap.shorten(schedule, 100, placeholder="…"))
            if schedule
            else tr(entry.meaning),
            tr(
                "Preset: {value} ({unit}); allowed: {range}.",
                value=rounded(usual, 5),
                unit=inputs.unit_of(setup, name) or tr("no unit"),
                range=inputs.range_of(setup, name),
            ),
            tr("Source: {source}", source=source),
        ]
        self.details.setText("\n".join(filter(None, lines)))
        self.details.setToolTip(tip(self.details.text()))

    def _slide(self, value: float, gesture: object) -> None:
        if entry := self.table.current_entry():
            values = {entry.name: value}
            self._document.edit_setup(entry.title, lambda s: s.with_values(values), gesture)

    def _reset(self) -> None:
        self.table.reset_entries(self.table.selected_entries())

    def _edit_schedule(self) -> None:
        if isinstance(entry := self.table.current_entry(), Parameter):
            ScheduleDialog(self._document, entry, self).open()

    def _save(self, suffix: str, content: Callable[[Table], bytes]) -> None:
        names = [entry.name for entry in self._entries()]
        table = inputs.inputs_table(self._document.project, self._key, self._title, names)
        export_file(self, tr("Save table"), f"{self._key}.{suffix}", lambda: content(table))

    def _load(self) -> None:
        title, setup = tr("Load values"), self._document.setup
        runner = self.window().findChild(TaskRunner)
        if not (runner and (path := ask_for_table(self, title))):
            return

        def read(monitor: Monitor) -> dict[str, float]:
            from syphgui.window.side_panel.input_files import values_in_file

            return values_in_file(path, setup, monitor)

        def apply(values: dict[str, float]) -> None:
            if self._document.edit_setup(title, lambda now: now.with_values(values)):
                done = tr("Values changed by {file}: {count}.", file=path.name, count=len(values))
                self.loaded.say(done, "note", {tr("Dismiss"): self.loaded.clear})

        runner.submit("load values", read, apply, lambda text: show_error(self, title, text))
