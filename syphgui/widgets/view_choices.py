"""How the user has chosen to look at a page's charts, which outlasts each new result."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from syphgui.charts.description import AreaMap, Axis, Chart, HeatMap

Limits = tuple[float, float]
_Key = tuple[str | None, int, str]


class ViewChoices(QObject):
    """Limits and scales by axis, and hidden curves by chart. `side` is 0 across and 1 up.

    An axis of time belongs to every chart that has it. A choice lapses if its axis changes units.
    """

    changed = Signal()
    pointed = Signal(str, object)  # at this time axis's label, and a value or None

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.boxing = False  # whether a plain drag draws a box to zoom to
        self._limits: dict[_Key, Limits | None] = {}
        self._logs: dict[_Key, tuple[bool, bool]] = {}  # as described, and as chosen
        self._hidden: dict[str, set[str]] = {}

    def applied(self, chart: Chart) -> Chart:
        if not (self._limits or self._logs):
            return chart
        return replace(chart, x=self._axis(chart, 0), y=self._axis(chart, 1))

    def _axis(self, chart: Chart, side: int) -> Axis:
        axis, key = (chart.x, chart.y)[side], _key(chart, side)
        described, log = self._logs.get(key, (axis.log, axis.log))
        if described != axis.log:  # the page's own control has been used since
            log = axis.log
            del self._logs[key]
        log = log if has_scale(chart, side) else axis.log
        return replace(axis, log=log, limits=self._limits.get(key) or axis.limits)

    def limits(self, chart: Chart, side: int) -> Limits | None:
        return self._limits.get(_key(chart, side))

    def time_limits(self, axis: Axis) -> Limits | None:
        return self._limits.get((None, 0, axis.label))

    def set_limits(self, chart: Chart, limits: dict[int, Limits | None]) -> None:
        self._limits |= {_key(chart, side): ends for side, ends in limits.items()}
        self.changed.emit()

    def set_log(self, chart: Chart, side: int, *, log: bool) -> None:
        key = _key(chart, side)
        self._logs[key] = (chart.x, chart.y)[side].log, log
        if log and (self._limits.get(key) or (1,))[0] <= 0:
            del self._limits[key]
        self.changed.emit()

    def hidden(self, chart: Chart) -> set[str]:
        labels = {mark.label for mark in chart.marks if len(chart.marks) > 1}
        return self._hidden.get(chart.key, set()) & labels

    def toggle(self, chart: Chart, label: str) -> None:
        self._hidden[chart.key] = self.hidden(chart) ^ {label}
        self.changed.emit()

    def forget(self) -> None:
        self._limits, self._logs, self._hidden = {}, {}, {}


def has_scale(chart: Chart, side: int) -> bool:
    """Whether the axis can be made logarithmic or linear."""
    mapped = any(isinstance(mark, HeatMap | AreaMap) for mark in chart.marks)
    return not (mapped or (chart.x, chart.y)[side].categories)


def _key(chart: Chart, side: int) -> _Key:
    axis = (chart.x, chart.y)[side]
    return None if side == 0 and axis.is_time else chart.key, side, axis.label
