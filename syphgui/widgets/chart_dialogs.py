"""Typing a chart's limits, and choosing the size and format in which charts are saved."""

from contextlib import suppress

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QGridLayout, QLineEdit, QWidget

from engine.errors import InputError
from engine.language import tr
from syphgui.charts.axes import Span, value_at
from syphgui.charts.description import Chart
from syphgui.export.chart_files import FORMATS, ChartOptions, checked_size
from syphgui.text.number_format import exact, read_number
from syphgui.widgets.basics import STRETCH, button, column, drop_down, label, row
from syphgui.widgets.messages import MessageStrip
from syphgui.widgets.view_choices import Limits, ViewChoices
from syphgui.workspace.preferences import settings

_LARGEST = 1e100


class _SmallForm(QDialog):
    """It stays open, and says why, while `apply` raises `InputError`."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.grid, self.message = QGridLayout(), MessageStrip()
        self.ok = button(tr("OK"), self._try, primary=True)
        self.ok.setDefault(True)
        buttons = row(STRETCH, button(tr("Cancel"), self.reject), self.ok)
        self.setLayout(column(self.grid, self.message, buttons, margin=12, spacing=10))

    def field(self, name: str, text: str, line: int, place: int) -> QLineEdit:
        made = QLineEdit(text)
        made.setAccessibleName(name)
        self.grid.addWidget(made, line, place)
        return made

    def apply(self) -> None:
        raise NotImplementedError

    def _try(self) -> None:
        try:
            self.apply()
        except InputError as error:
            self.message.say(str(error), "error")
        else:
            self.accept()


def _number(field: QLineEdit) -> float:
    try:
        return read_number(field.text())
    except InputError as error:
        raise InputError(f"{field.accessibleName()}: {error}") from error


class LimitsDialog(_SmallForm):
    """An axis whose limits are left as they are goes on following the curves."""

    def __init__(
        self, parent: QWidget, choices: ViewChoices, chart: Chart, shown: tuple[Span, Span]
    ) -> None:
        super().__init__(parent, tr("The axes' limits"))
        self._choices, self._chart = choices, choices.applied(chart)
        self.fields: dict[int, list[QLineEdit]] = {}
        ends = tr("Lowest"), tr("Highest")
        for place, end in enumerate(ends, 1):
            self.grid.addWidget(label(end, "muted"), 0, place)
        for side, axis in enumerate([self._chart.x, self._chart.y]):
            if not axis.categories:
                name = axis.label or (tr("Across"), tr("Upwards"))[side]
                self.grid.addWidget(label(name), side + 1, 0)
                self.fields[side] = [
                    self.field(f"{name}, {end}", exact(value_at(axis, at), 7), side + 1, place)
                    for place, (end, at) in enumerate(zip(ends, shown[side], strict=True), 1)
                ]
        self._offered = {side: [f.text() for f in pair] for side, pair in self.fields.items()}
        next(iter(self.fields.values()))[0].setFocus()

    def apply(self) -> None:
        limits: dict[int, Limits | None] = {}
        for side, fields in self.fields.items():
            if [field.text() for field in fields] == self._offered[side]:
                continue
            (low, high), name = map(_number, fields), fields[0].accessibleName()
            if not -_LARGEST < low < high - 1e-8 * abs(high) < _LARGEST:
                raise InputError(tr("{name}: enter a number below the highest.", name=name))
            if low <= 0 and (self._chart.x, self._chart.y)[side].log:
                raise InputError(tr("{name}: on a log scale, enter a number above 0.", name=name))
            limits[side] = low, high
        self._choices.set_limits(self._chart, limits)


def saved_options() -> ChartOptions:
    """As last chosen on this computer."""
    kind, *size = str(settings().value("chart_files", "png")).split() or ["png"]
    with suppress(InputError, ValueError):
        if kind in FORMATS:
            width, height = map(float, size) if size else (0.0, 0.0)
            return ChartOptions(kind, checked_size(width, height) if size else None)
    return ChartOptions()


class SizeDialog(_SmallForm):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, tr("Size and format for saving"))
        options = saved_options()
        self.format = drop_down(tr("Format"))
        self.format.addItems([each.upper() for each in FORMATS])
        self.format.setCurrentIndex(FORMATS.index(options.format))
        self.grid.addWidget(label(tr("Format")), 0, 0)
        self.grid.addWidget(self.format, 0, 1)
        self.fields = []
        for line, name in enumerate([tr("Width (cm)"), tr("Height (cm)")], 1):
            self.grid.addWidget(label(name), line, 0)
            text = exact(options.size[line - 1]) if options.size else ""
            self.fields.append(self.field(name, text, line, 1))
            self.fields[-1].setPlaceholderText(tr("to suit a page"))

    def apply(self) -> None:
        typed = any(field.text().strip() for field in self.fields)
        size = checked_size(*map(_number, self.fields)) if typed else ()
        words = [FORMATS[self.format.currentIndex()], *map(str, size)]
        settings().setValue("chart_files", " ".join(words))
