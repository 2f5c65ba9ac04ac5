"""One option at a time, with a slider for each service that it changes."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSlider, QWidget

from engine.country.facts import known, with_fact
from engine.errors import InputError
from engine.language import tr, with_note
from engine.planning.horizon import Horizon
from engine.planning.scenarios import highest_reachable, present_value, scenarios_of
from engine.project.document import Project
from engine.project.sections.plan import Scenario, Scenarios
from syphgui.text.number_format import percent, rounded
from syphgui.widgets.basics import STRETCH, button, column, drop_down, label, row, tip
from syphgui.widgets.fields import NumberField
from syphgui.workspace.document import Document

_STEPS = 100


class OptionSliders(QWidget):
    chosen = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.picker = drop_down(tr("Option"), 12)
        self.picker.activated.connect(self._pick)
        self.picked = False  # until then, the best value is shown
        self.services: dict[str, Service] = {}
        self._rows = column(spacing=8)
        self.reset_button = button(tr("Back to the ready-made options"), self._reset)
        self.setLayout(column(self.picker, self._rows, self.reset_button, STRETCH, spacing=10))

    def _pick(self) -> None:
        self.picked = True
        self.refresh()
        self.chosen.emit()

    def _reset(self) -> None:
        self._document.edit(
            self.reset_button.text(), lambda p: p.with_changes(Scenarios, {"scenarios": None})
        )

    def refresh(self) -> None:
        project = self._document.project
        try:
            every = scenarios_of(project)
        except InputError:  # the plan's years, which the step reports
            every = ()
        names, position = [tr(each.name) for each in every], self.picker.currentIndex()
        if names != [self.picker.itemText(k) for k in range(self.picker.count())]:
            self.picker.clear()
            self.picker.addItems(names)
            self.picker.setCurrentIndex(min(max(position, 0), len(names) - 1))
        self.reset_button.setVisible(project.section(Scenarios).scenarios is not None)
        scenario = every[self.picker.currentIndex()] if every else None
        wanted = [
            name
            for name in (scenario.values if scenario else ())
            if name in project.setup.model.levers
        ]
        for name in wanted:
            if name not in self.services:
                self.services[name] = Service(self._document, name)
                self.services[name].moved.connect(partial(self._move, name))
                self._rows.addWidget(self.services[name])
        for name, service in self.services.items():
            service.setVisible(name in wanted)
            if scenario and name in wanted:
                service.show_level(project, scenario)

    def _move(self, name: str, level: float, gesture: object) -> None:
        position, self.picked = self.picker.currentIndex(), True

        def change(project: Project) -> Project:
            """An option that includes all of this one, as “All together” does, follows it."""
            every = list(scenarios_of(project))
            own = every[position].values.items()
            for k, each in enumerate(every):
                if k == position or own < each.values.items():
                    every[k] = each.model_copy(update={"values": {**each.values, name: level}})
            return project.with_changes(Scenarios, {"scenarios": every})

        self._document.edit(self._document.setup.model.title_of(name), change, gesture)


class Service(QWidget):
    """Today's level, which can be typed, and a slider from there to as far as it could rise."""

    moved = Signal(float, object)  # the level, and a token that is the same throughout one drag

    def __init__(self, document: Document, name: str) -> None:
        super().__init__()
        entry = document.setup.model.parameters[name]
        self._name, self._ends, self._gesture = name, (0.0, 1.0), object()
        self.today = NumberField(
            document,
            tr("{name}, today", name=entry.title),
            lambda project: known(project, name) if name in project.setup.values else None,
            lambda project, value: with_fact(project, name, value),
            " ",
            percent=entry.unit == "proportion",
        )
        self.today.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 8))
        self.today.setToolTip(tip(tr("Today's level. In grey, it is assumed; type yours.")))
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(_STEPS)
        self.slider.setAccessibleName(tr("Slider for {name}", name=entry.title))
        self.slider.sliderPressed.connect(lambda: setattr(self, "_gesture", object()))
        self.slider.valueChanged.connect(self._move)
        self._title, self.level = label(wrap=True), label(role="heading")
        self.level.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 6))
        self._title.setToolTip(tip(tr(entry.meaning)))
        self.setLayout(column(self._title, row(self.today, self.slider, self.level), spacing=2))

    def show_level(self, project: Project, scenario: Scenario) -> None:
        setup, horizon, level = project.setup, Horizon.of(project), scenario.values[self._name]
        entry, now = setup.model.parameters[self._name], present_value(setup, horizon, self._name)
        most = highest_reachable(setup, horizon, self._name, scenario.ramp_years)
        self._ends = low, high = min(now, level), max(most, level)
        is_share = entry.unit == "proportion"
        self._title.setText(with_note(entry.title, "" if is_share else tr(entry.unit)))
        self.today.setPlaceholderText(percent(now, 2) if is_share else rounded(now, 2))
        self.level.setText(percent(level, 2) if is_share else rounded(level, 2))
        self.slider.blockSignals(True)
        self.slider.setEnabled(high > low)
        self.slider.setValue(round(_STEPS * (level - low) / (high - low)) if high > low else _STEPS)
        self.slider.blockSignals(False)

    def _move(self, position: int) -> None:
        low, high = self._ends
        self.moved.emit(min(round(low + (high - low) * position / _STEPS, 4), high), self._gesture)
