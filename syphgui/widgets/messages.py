"""Messages shown in place: notes, warnings and errors."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QMessageBox, QWidget

from engine.language import tr
from syphgui.widgets.basics import button, column, empty, label, restyle, row, tip

Level = Literal["note", "warning", "error"]
_MOST_LINES = 3
_MOST_LETTERS = 420  # in view, so that results keep most of the window


class MessageStrip(QFrame):
    """A tinted strip, hidden while it has nothing to say. Its level is in words as well."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("message")
        self.text = ""
        self._kind = label(role="heading")
        self._label = label(wrap=True)
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._buttons = row()
        layout = row(column(self._kind), self._label, self._buttons)
        layout.setStretch(1, 1)
        layout.setContentsMargins(10, 5, 8, 5)
        self.setLayout(layout)
        self.hide()

    def say(
        self,
        text: str | Sequence[str],
        level: Level = "note",
        actions: Mapping[str, Callable[[], object]] | None = None,
    ) -> None:
        """Show `text`, or a line for each of several, with a button for each of `actions`."""
        self.text = text if isinstance(text, str) else "\n".join(text)
        lines = self.text.split("\n")
        actions = dict(actions or {})
        lengths = itertools.accumulate(map(len, lines[:_MOST_LINES]))
        shown = max(1, sum(length <= _MOST_LETTERS for length in lengths))
        if len(lines) > shown:
            more = tr("Show all {count}…", count=len(lines))
            actions = {more: lambda: show_error(self, self._kind.text(), self.text), **actions}
        self._kind.setText({"note": "", "warning": tr("Warning"), "error": tr("Problem")}[level])
        self._kind.setVisible(level != "note")
        self._label.setText("\n".join(line[:600] for line in lines[:shown]))
        self._label.setToolTip(tip(self.text) if len(lines) > shown else "")
        empty(self._buttons)
        last: QWidget = self._label
        for name, action in actions.items():
            self._buttons.addWidget(made := button(name, action))
            made.show()  # or it would be missing until the next turn of the event loop
            self.setTabOrder(last, made)
            last = made
        restyle(self, "level", level)
        self.setVisible(bool(self.text))

    def clear(self) -> None:
        self.say("")


def message_box(parent: QWidget, title: str, text: str) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Warning, title, "", parent=parent.window())
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def show_error(parent: QWidget, title: str, text: str) -> None:
    """A dialog for something that the user asked for and did not get."""
    lines = text.split("\n")
    box = message_box(parent, title, "\n\n".join(lines[:6]))
    if len(lines) > 6:
        box.setText(f"{box.text()}\n\n" + tr("“Show Details” lists all {count}.", count=len(lines)))
        box.setDetailedText("\n\n".join(lines))
    box.open()
