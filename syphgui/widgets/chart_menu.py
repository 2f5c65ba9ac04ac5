"""What can be done with a chart: change its view, hide curves, save it and copy it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from engine.errors import InputError
from engine.files import write_atomically
from engine.language import tr
from syphgui.charts.axes import value_at
from syphgui.charts.description import AreaMap, Chart
from syphgui.charts.plot import Plot, legend_marks
from syphgui.export.chart_files import FORMATS, format_of
from syphgui.export.images import chart_bytes, chart_image
from syphgui.findings.provenance import caption
from syphgui.widgets.chart_dialogs import LimitsDialog, SizeDialog, saved_options
from syphgui.widgets.file_dialogs import ask_to_save
from syphgui.widgets.messages import show_error
from syphgui.widgets.view_choices import ViewChoices, has_scale
from syphgui.workspace.document import Document

_ZOOM = 1.5


class ChartMenu(QMenu):
    """Its keys work while `view` has the focus. `zoom` magnifies by a factor."""

    def __init__(
        self,
        view: QWidget,
        choices: ViewChoices,
        plot: Plot,
        chart: Callable[[], Chart],
        zoom: Callable[[float], None],
    ) -> None:
        super().__init__(view)
        self._view, self._choices, self._plot, self._chart = view, choices, plot, chart
        self._keys: dict[str, QAction] = {}
        self.zoom_in = self._action(tr("Zoom in"), lambda: zoom(_ZOOM), "+=")
        self.zoom_out = self._action(tr("Zoom out"), lambda: zoom(1 / _ZOOM), "-")
        self.limits = self._action(tr("Type the axes' limits…"), self._type_limits, "a")
        self.whole = self._action(tr("Show the whole band"), self._show_whole_band, "w")
        self.reset = self._action(tr("Reset the view"), self._reset, "0")
        self.reset.setIconText(tr("Reset"))
        self.reset.setToolTip(tr("Reset the view"))
        self.boxing = self._action(tr("Drag a box to zoom (or hold Shift)"), self._box, "b")
        self.logs = [
            self._action(tr("Log scale across"), partial(self._log, 0), "x"),
            self._action(tr("Log scale upwards"), partial(self._log, 1), "y"),
        ]
        for action in (self.boxing, *self.logs):
            action.setCheckable(True)
        self.save = self._action(tr("Save chart…"), self._save)
        self.copy = self._action(tr("Copy chart"), self._copy)
        self.copy.setShortcut(QKeySequence.StandardKey.Copy)
        self.copy.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        view.addAction(self.copy)
        self.sizing = self._action(tr("Size and format for saving…"), self._choose_size)
        self.aboutToShow.connect(self._fill)

    def _action(self, text: str, act: Callable[[], object], keys: str = "") -> QAction:
        # Not shortcuts, which would follow the keyboard's layout and not the character typed.
        action = QAction(f"{text}\t{keys[0].upper()}" if keys else text, self._view)
        action.triggered.connect(lambda: act())
        self._keys |= dict.fromkeys(keys, action)
        return action

    def answer(self, event: QKeyEvent) -> bool:
        """Do what the key asks, if it is one of the menu's."""
        if action := self._keys.get(
            "0" if event.key() == Qt.Key.Key_Home else event.text().lower()
        ):
            action.trigger()
        return action is not None

    def _fill(self) -> None:
        chart, choices = self._chart(), self._choices
        shown = choices.applied(chart)
        cut = bool(self._plot.cut_bands)
        self.clear()
        self.addActions([self.save, self.copy, self.sizing])
        self.addSeparator()
        self.boxing.setChecked(choices.boxing)
        self.addActions([self.zoom_in, self.zoom_out, self.boxing])
        self.addActions([self.limits] * self._has_numbers() + [self.whole] * cut)
        for side, action in enumerate(self.logs):
            action.setChecked((shown.x, shown.y)[side].log)
            self.addActions([action] * has_scale(chart, side))
        self.addAction(self.reset)
        self.addSeparator()
        for mark in legend_marks(chart):
            action = self.addAction(mark.label.replace("&", "&&"))
            action.setCheckable(True)
            action.setChecked(mark.label not in choices.hidden(chart))
            action.triggered.connect(lambda _=False, n=mark.label: choices.toggle(chart, n))

    def _has_numbers(self) -> bool:
        return not any(isinstance(mark, AreaMap) for mark in self._chart().marks)

    def _reset(self) -> None:
        self._choices.set_limits(self._chart(), {0: None, 1: None})

    def _box(self) -> None:
        self._choices.boxing = not self._choices.boxing

    def _log(self, side: int) -> None:
        shown = self._choices.applied(self._chart())
        if has_scale(shown, side):
            self._choices.set_log(self._chart(), side, log=not (shown.x, shown.y)[side].log)

    def _show_whole_band(self) -> None:
        axis = self._choices.applied(self._chart()).y
        low, high = (value_at(axis, at) for at in self._plot.whole_height())
        self._choices.set_limits(self._chart(), {1: (low, high)})

    def _type_limits(self) -> None:
        if self._has_numbers():
            LimitsDialog(self._view, self._choices, self._chart(), self._plot.box.shown).open()

    def _choose_size(self) -> None:
        SizeDialog(self._view).open()

    def _as_shown(self) -> tuple[Chart, str]:
        """The chart, and its place, source and date."""
        chart, document = self._choices.applied(self._chart()), Document.of(self._view)
        hidden = self._choices.hidden(chart)
        shown = replace(chart, marks=[mark for mark in chart.marks if mark.label not in hidden])
        return shown, caption(document.project if document else None)

    def _copy(self) -> None:
        chart, words = self._as_shown()
        QApplication.clipboard().setImage(
            chart_image(chart, *saved_options().pixels, caption=words)
        )

    def _save(self) -> None:
        (chart, words), options, title = self._as_shown(), saved_options(), tr("Save chart")
        others = [f".{each}" for each in FORMATS if each != options.format]
        path: Path | None = ask_to_save(self._view, title, f"{chart.key}.{options.format}", others)
        if path:
            try:
                chosen = replace(options, format=format_of(path))
                write_atomically(path, chart_bytes(chart, chosen, words))
            except InputError as error:
                show_error(self._view, title, str(error))
