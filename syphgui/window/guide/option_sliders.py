"""One option at a time, with a slider for each service that it changes."""

from collections.abc import Callable
from functools import partial
from itertools import count

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QSlider, QWidget

from engine.country.facts import typed, with_fact
from engine.errors import InputError
from engine.language import tr, with_note
from engine.planning.horizon import Horizon
from engine.planning.scenarios import highest_reachable, present_value, scenarios_of
from engine.project.document import Project
from engine.project.sections.plan import MOST_SCENARIOS, PlanSettings, Scenario, Scenarios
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
        self.services: dict[str, Service] = {}
        self._rows = column(spacing=8)
        self.reset_button = button(tr("Back to the ready-made options"), self._reset)
        self.name = QLineEdit(maxLength=80)
        self.name.setAccessibleName(tr("Name"))
        self.name.editingFinished.connect(self._rename)
        self.more = drop_down(tr("Add a service…"), 12)
        self.more.activated.connect(self._add_service)
        self.new_button = button(tr("New option"), self._add_option)
        self.remove_button = button(
            tr("Remove"), partial(self._change, tr("Remove"), lambda _: None)
        )
        buttons = row(self.new_button, self.remove_button, STRETCH)
        parts = self.picker, buttons, self.name, self._rows, self.more, self.reset_button
        self.setLayout(column(*parts, STRETCH, spacing=8))

    def _change(self, title: str, change: Callable[[Scenario], Scenario | None]) -> None:
        """Of the option in view; None removes it."""
        position = self.picker.currentIndex()

        def changed(project: Project) -> Project:
            every = [change(x) if k == position else x for k, x in enumerate(scenarios_of(project))]
            return project.with_changes(Scenarios, {"scenarios": list(filter(None, every))}, title)

        self._document.edit(title, changed)

    def _add_option(self) -> None:
        def added(project: Project) -> Project:
            every = scenarios_of(project)
            names = (tr("Option {number}", number=k) for k in count(len(every) + 1))
            name = next(name for name in names if all(x.name != name for x in every))
            new = Scenario(
                name=name, ramp_years=project.section(PlanSettings).ramp_years, relative=True
            )
            return project.with_changes(Scenarios, {"scenarios": [*every, new]}, tr("Options"))

        if self._document.edit(self.new_button.text(), added):
            self.picker.setCurrentIndex(self.picker.count() - 1)
            self._pick()
            self.name.setFocus()
            self.name.selectAll()

    def _rename(self) -> None:
        if (name := self.name.text().strip()) and self.name.isModified():
            self._change(tr("Name"), lambda option: option.model_copy(update={"name": name}))

    def _add_service(self) -> None:
        """It starts as far as it could rise."""
        project, name = self._document.project, self.more.currentData()

        def with_service(option: Scenario) -> Scenario:
            level = highest_reachable(project, Horizon.of(project), name, option.ramp_years)
            return option.model_copy(update={"values": {**option.values, name: level}})

        if name:
            self._change(self.more.currentText(), with_service)

    def _pick(self) -> None:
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
        self.name.setText(names[self.picker.currentIndex()] if scenario else "")
        self.more.clear()
        self.more.addItem(tr("Add a service…"))
        for name in project.setup.model.levers:
            if name not in wanted:
                self.more.addItem(project.setup.model.title_of(name), name)
        self.new_button.setEnabled(len(every) < MOST_SCENARIOS)
        for each in (self.name, self.more, self.remove_button):
            each.setEnabled(scenario is not None)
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
        position = self.picker.currentIndex()

        def change(project: Project) -> Project:
            """“All together” follows an option that it includes."""
            every = list(scenarios_of(project))
            own = every[position].values.items()
            for k, each in enumerate(every):
                if k == position or (
                    own < each.values.items() and tr(each.name) == tr("All together")
                ):
                    values = {**each.values, name: level}
                    every[k] = each.model_copy(update={"values": values, "relative": True})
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
            lambda project: typed(project, name) if name in project.setup.values else None,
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
        most = highest_reachable(project, horizon, self._name, scenario.ramp_years)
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
