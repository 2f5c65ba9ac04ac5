"""The Compare page: the same measures in every model, from the same prevalence."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLayout, QMenu, QPushButton, QSlider

from engine.comparison.common_form import MEASURES
from engine.comparison.study import ModelComparison, offered_setups
from engine.language import tr
from engine.model.definition import Model
from engine.model.entries import Measure
from engine.model.library import load_model
from engine.project.document import Project
from engine.project.sections.compare import CompareSettings, OwnModel, Scaled
from syphgui.features.compare.findings import comparison_findings
from syphgui.features.compare.findings.words import measure_titles, title_of
from syphgui.widgets.basics import STRETCH, column, label, row, tip
from syphgui.widgets.fields import NumberField, SectionFields
from syphgui.widgets.file_dialogs import ask_to_open
from syphgui.widgets.messages import show_error
from syphgui.widgets.page import AnalysisPage

_USUAL_PREVALENCE = CompareSettings().prevalence


class ComparePage(AnalysisPage[ModelComparison]):
    key = "compare"
    compute = comparison_findings
    sections = (CompareSettings,)

    def options(self) -> QLayout:
        self.fields = fields = SectionFields(self.document, CompareSettings)
        name = tr("Prevalence")
        self.prevalence = NumberField(
            self.document,
            name,
            lambda project: project.section(CompareSettings).prevalence,
            lambda project, v: project.with_changes(CompareSettings, {"prevalence": v}, name),
            tr("fitted"),
            percent=True,
        )
        self.estimate = QCheckBox(tr("From the fit"))
        self.estimate.setToolTip(tip(tr("Start from this project's own estimate")))
        self.estimate.clicked.connect(
            lambda ticked: fields.set(name, prevalence=None if ticked else _USUAL_PREVALENCE)
        )
        self.years = fields.number("years", tr("Years"))
        kinds = [
            (tr("Stages as published"), "published"),
            (tr("Stages of common length"), "common"),
        ]
        self.durations = fields.choice("durations", tr("Length of the stages"), lambda _: kinds)
        self.models_button, self.models_menu = QPushButton(tr("Models")), QMenu(self)
        self.models_button.setMenu(self.models_menu)
        self.models_menu.aboutToShow.connect(self._list_models)
        first = label(name), self.prevalence, self.estimate, label(tr("Years")), self.years
        return column(row(*first, self.durations, STRETCH, self.models_button), self._sliders())

    def _sliders(self) -> QLayout:
        grid, self._gesture = QGridLayout(), object()
        self.sliders = {measure: QSlider(Qt.Orientation.Horizontal) for measure in MEASURES}
        self._titles = {measure: label() for measure in MEASURES}
        for place, (measure, slider) in enumerate(self.sliders.items()):
            slider.setAccessibleName(measure_titles()[measure])
            slider.setRange(0, 100 if measure == "transmission" else 400)
            slider.setSingleStep(1 if measure == "transmission" else 5)
            slider.sliderPressed.connect(lambda: setattr(self, "_gesture", object()))
            slider.valueChanged.connect(partial(self._slide, measure))
            grid.addWidget(self._titles[measure], 0, place)
            grid.addWidget(slider, 1, place)
            grid.setColumnStretch(place, 1)
        grid.setVerticalSpacing(0)
        grid.setHorizontalSpacing(16)
        return grid

    def subject(self, project: Project) -> object:
        return None

    def inputs(self, project: Project) -> object:
        return (
            project.sections if self.fields.settings.prevalence is None else None,
            super().inputs(project),
        )

    def running_note(self) -> str:
        return tr("Running. The first time, each model is compiled.")

    def on_findings(self) -> None:
        settings = self.fields.settings
        self.estimate.setChecked(settings.prevalence is None)
        for measure, slider in self.sliders.items():
            unused = Scaled(measure=measure, factor=1)
            scaled = next((each for each in settings.measures if each.measure == measure), unused)
            self._titles[measure].setText(title_of(scaled))
            slider.blockSignals(True)
            slider.setValue(round(100 * abs(scaled.factor - 1)))
            slider.blockSignals(False)

    def _slide(self, measure: Measure, per_cent: int) -> None:
        moved = Scaled(
            measure=measure,
            factor=(100 + per_cent * (-1 if measure == "transmission" else 1)) / 100,
        )
        measures = list(self.fields.settings.measures)
        at = next((k for k, each in enumerate(measures) if each.measure == measure), len(measures))
        measures[at : at + 1] = [moved]
        self.document.edit(
            measure_titles()[measure],
            lambda project: project.with_changes(CompareSettings, {"measures": measures}),
            (measure, self._gesture),
        )

    def _list_models(self) -> None:
        """Reading the models is slow the first time, so the list waits for the first run."""
        self.models_menu.clear()
        settings = self.fields.settings
        for setup in (
            offered_setups(self.document.project)
            if self.view.tabs.count() or not self.running
            else ()
        ):
            action = self.models_menu.addAction(tr(setup.model.header.title).replace("&", "&&"))
            action.setCheckable(True)
            action.setChecked(setup.model.id not in settings.left_out)
            action.triggered.connect(lambda _=False, name=setup.model.id: self._toggle(name))
        self.models_menu.addSeparator()
        self.models_menu.addAction(tr("Add a model file…"), self._add_file)
        if settings.own_models:
            text = tr("Remove the files that were added")
            self.models_menu.addAction(text, lambda: self.fields.set(text, own_models=()))

    def _toggle(self, name: str) -> None:
        self.fields.set(tr("Models"), left_out=sorted({*self.fields.settings.left_out} ^ {name}))

    def _add_file(self) -> None:
        title = tr("Add a model file")
        path: Path | None = ask_to_open(self, title, tr("Models") + " (*.toml)")
        if path is None:
            return

        def add(model: Model) -> None:
            own, settings = OwnModel(text=tuple(model.text.split("\n"))), self.fields.settings
            shown = [name for name in settings.left_out if name != model.id]
            models = [*(each for each in settings.own_models if each != own), own]
            self.fields.set(title, own_models=models, left_out=shown)

        self.runner.submit(
            "compare file", lambda _: load_model(path), add, partial(show_error, self, title)
        )


PAGE = ComparePage
