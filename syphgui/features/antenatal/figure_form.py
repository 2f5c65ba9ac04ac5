"""One area's antenatal figures for one period, to type or to correct."""

from collections.abc import Mapping
from datetime import date

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCompleter, QGridLayout, QLineEdit, QWidget

from engine.data.choices import Figure
from engine.data.indicators import SHARE_OF, figure_titles
from engine.data.limits import LARGEST_VALUE
from engine.data.periods.period import Period
from engine.data.series.editing import typed_period
from engine.errors import InputError
from engine.language import tr
from syphgui.text.number_format import exact, read_number
from syphgui.widgets.basics import label

_ASKED: tuple[Figure, ...] = ("pregnancies", "visits", "tested", "positive", "treated")


class FigureForm(QWidget):
    """A figure with a per cent sign is a share of the step before."""

    moved = Signal()  # another area or period was typed

    def __init__(self) -> None:
        super().__init__()
        self.name = QLineEdit(maxLength=300, placeholderText=tr("All areas"))
        self.period = QLineEdit(str(date.today().year - 1))
        self.fields = {figure: QLineEdit() for figure in _ASKED}
        self.births = QLineEdit()
        self._shown: dict[Figure, float] = {}
        grid, titles = QGridLayout(self), figure_titles()
        grid.setContentsMargins(0, 0, 0, 0)
        named = [(tr("Area"), self.name), (tr("Period"), self.period)]
        named += [(titles[figure], field) for figure, field in self._every().items()]
        for position, (title, field) in enumerate(named):
            field.setAccessibleName(title)
            line, place = (0, 3 * position) if position < 2 else (2, position - 2)
            grid.addWidget(label(title, "muted"), line, place, 1, 3 if position < 2 else 1)
            grid.addWidget(field, line + 1, place, 1, 3 if position < 2 else 1)
        for field in (self.name, self.period):
            field.editingFinished.connect(self.moved)

    def _every(self) -> dict[Figure, QLineEdit]:
        return {"births": self.births, **self.fields}

    def offer(self, names: list[str]) -> None:
        completer = QCompleter(names, self.name)
        completer.setCaseSensitivity(completer.caseSensitivity().CaseInsensitive)
        self.name.setCompleter(completer)

    def show_figures(self, figures: Mapping[Figure, float]) -> None:
        self._shown = dict(figures)
        for count, field in self._every().items():
            field.setText(self._text_of(count))

    def _text_of(self, count: Figure) -> str:
        if count in self._shown:
            return exact(self._shown[count], 10)
        share = SHARE_OF.get(count)
        return f"{exact(100 * self._shown[share], 8)}%" if share in self._shown else ""

    def typed_period(self) -> Period:
        return typed_period(self.period.text())

    def figures(self) -> dict[Figure, float]:
        """With those that were shown and not typed over, as they were. Raises `InputError`."""
        found = dict(self._shown)
        for count, field in self._every().items():
            if (text := field.text().strip()) != self._text_of(count):
                found = {
                    x: own for x, own in found.items() if x not in (count, SHARE_OF.get(count))
                }
                found |= _figure(count, text) if text else {}
        return found


def _figure(count: Figure, text: str) -> dict[Figure, float]:
    name = figure_titles()[count]
    try:
        value = read_number(text)
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
    figure = SHARE_OF.get(count) if text.endswith("%") else count
    if not (figure and 0 <= value <= (LARGEST_VALUE if figure == count else 1)):
        raise InputError(tr("{name}: enter a count, or a share from 0% to 100%.", name=name))
    return {figure: value}
