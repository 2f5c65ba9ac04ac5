"""The Sensitivity page: which values matter most to a result, and how uncertain it is."""

import math
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QButtonGroup, QLayout, QPushButton, QWidget

from engine.errors import InputError
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.draws import Draws
from engine.project.sections.sensitivity import SensitivitySettings, Varied
from engine.project.sections.uncertainty import UncertaintySettings
from engine.project.uncertainty import has_fit
from engine.sensitivity.responses import R0, responses_of
from engine.sensitivity.sweeps import Sweep
from syphgui.features.sensitivity.findings import sensitivity_findings
from syphgui.features.sensitivity.findings.subject import response_title
from syphgui.features.sensitivity.findings.sweeps import POINTS
from syphgui.features.sensitivity.ranges_dialog import RangesDialog
from syphgui.features.sensitivity.varied_rows import VariedRows, with_varied
from syphgui.text.number_format import exact, rounded
from syphgui.widgets.basics import STRETCH, button, column, label, row
from syphgui.widgets.fields import NumberField, SectionFields
from syphgui.widgets.page import AnalysisPage
from syphgui.workspace.document import Document
from syphgui.workspace.tasks import TaskRunner

_SAMPLED = ("sampling", "boxes")
# The most work that follows an edit, in runs of a model with 10 compartments: under a second.
_LIVE_RUNS = 6_000
_R0S_IN_A_RUN = 10


class SensitivityPage(AnalysisPage):
    key = "sensitivity"
    compute = sensitivity_findings
    sections = (SensitivitySettings, UncertaintySettings, Draws)

    def __init__(self, document: Document, runner: TaskRunner) -> None:
        self._fields = SectionFields(document, SensitivitySettings)
        self._uncertainty = SectionFields(document, UncertaintySettings)
        super().__init__(document, runner)
        self.view.chart_clicked.connect(self._set_from_map)
        document.changed.connect(self._show_controls)
        self._show_controls()

    def options(self) -> QLayout:
        self.methods: dict[str, QPushButton] = {}
        group = QButtonGroup(self)
        for method, (name, hint) in _methods().items():
            made = button(name, partial(self._choose, name, method), hint)
            made.setCheckable(True)
            group.addButton(made)
            self.methods[method] = made
        self.response = self._fields.choice("response", tr("Result"), _responses)
        self.response.setMinimumContentsLength(12)
        policy = self.response.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        self.response.setSizeAdjustPolicy(policy)
        first = row(row(*self.methods.values(), spacing=4), label(tr("Result")), self.response)
        first.insertSpacing(1, 8)
        first.setStretchFactor(self.response, 1)
        self.varied = VariedRows(self.document, self)
        return column(first, self.varied, self._method_settings())

    def _method_settings(self) -> QWidget:
        fields = self._fields
        self.samples = fields.number("samples", tr("Samples"), tr("automatic"))
        self.grid = fields.number("grid", tr("Points along each side"), tr("automatic"))
        self.seed = NumberField(self.document, tr("Seed"), lambda p: p.seed, _with_seed)
        self.maximin = self._uncertainty.check_box(
            "maximin", tr("Maximin spacing"), tr("Push the closest samples apart; this is slower")
        )
        numbers = [
            (self.samples, ("sampling",)),
            (self.grid, ("map",)),
            (fields.number("curves", tr("Curves")), ("sweep",)),
            (fields.number("boxes", tr("Boxes")), ("boxes",)),
            (fields.number("box_samples", tr("Samples in each")), ("boxes",)),
            (fields.number("panels", tr("Panels")), ("boxes",)),
            (self.seed, _SAMPLED),
        ]
        self._for_methods: list[tuple[QWidget, tuple[str, ...]]] = []
        for field, methods in numbers:
            self._for_methods += [(label(field.accessibleName()), methods), (field, methods)]
        self._for_methods.append((self.maximin, _SAMPLED))
        self._for_methods.append((fields.check_box("outliers", tr("Outliers")), ("boxes",)))
        self._folded = QWidget()
        self._folded.setLayout(row(*(widget for widget, _ in self._for_methods), STRETCH))
        return self._folded

    def tools(self) -> QLayout:
        sources = [(tr("From the fit"), "fit"), (tr("From the ranges"), "ranges")]
        self.source = self._uncertainty.choice("source", tr("Uncertainty"), lambda _: sources)
        self._hint = label(tr("Click the map to set both values"), "muted")
        self.ranges_button = button(
            tr("Ranges…"), self._edit_ranges, tr("Say how uncertain each value is")
        )
        self.settings_button = button(tr("Method settings"), self._show_controls)
        self.settings_button.setCheckable(True)
        return row(STRETCH, self._hint, self.source, self.ranges_button, self.settings_button)

    def invitation(self, project: Project) -> str:
        _, purpose = _methods()[project.section(SensitivitySettings).method]
        runs = rounded(_runs(project), 1)
        return f"{purpose} {tr('It takes {count} runs, so it waits for Run.', count=runs)}"

    def on_findings(self) -> None:
        self._hint.setVisible(self._has_map)

    @property
    def _has_map(self) -> bool:
        return self._fields.settings.method == "map" and self.findings is not None

    def is_live(self, project: Project) -> bool:
        is_r0 = project.section(SensitivitySettings).response == R0.key
        size = max(1.0, len(project.setup.model.compartments) / 10) ** 2
        return _runs(project) * size <= _LIVE_RUNS * (_R0S_IN_A_RUN if is_r0 else 1)

    def subject(self, project: Project) -> object:
        settings = project.section(SensitivitySettings)
        return project.setup.model, settings.method, settings.response

    def _choose(self, name: str, method: str) -> None:
        self._fields.set(name, method=method)

    def _show_controls(self) -> None:
        settings = self._fields.settings
        method = settings.method
        self.methods[method].setChecked(True)
        self.samples.setPlaceholderText(exact(settings.sample_count))
        self.grid.setPlaceholderText(exact(settings.grid_steps))
        for widget, methods in self._for_methods:
            widget.setVisible(method in methods)
        self.source.setVisible(method in _SAMPLED and has_fit(self.document.project))
        self.ranges_button.setVisible(method in _SAMPLED)
        self.settings_button.setVisible(method != "elasticities")
        self._folded.setVisible(method != "elasticities" and self.settings_button.isChecked())

    def _edit_ranges(self) -> None:
        RangesDialog(self.document, self.runner, self).open()

    def _set_from_map(self, key: str, x: float, y: float) -> None:
        if not (self._has_map and self.findings):
            return
        pairs = self.findings.result
        assert isinstance(pairs, dict)
        values = {s.name: _snapped(s, at) for s, at in zip(pairs[key], (x, y), strict=True)}
        sweeps = {sweep.name: sweep for pair in pairs.values() for sweep in pair}

        def hold_axes(varied: list[Varied]) -> None:
            """An automatic end follows its value, and the map would move under the pointer."""
            varied[:] = [Varied(**vars(sweeps[each.name])) for each in varied]

        def change(project: Project) -> Project:
            return with_varied(project, hold_axes).with_setup(project.setup.with_values(values))

        if self.document.edit(tr("Set values from the map"), change) and not self.running:
            self.run()


def _methods() -> dict[str, tuple[str, str]]:
    """The name of each, and what it does."""
    return {
        "elasticities": (tr("What matters most"), tr("Ranks the parameters by their elasticity.")),
        "sweep": (tr("Vary one"), tr("Follows the result along one value at a time.")),
        "map": (tr("Vary two"), tr("Maps the result over two values at once.")),
        "sampling": (tr("Uncertainty"), tr("Samples all the uncertain values together.")),
        "boxes": (tr("Box plots"), tr("Shows the uncertainty at each step along one value.")),
    }


def _responses(project: Project) -> list[tuple[str, object]]:
    model = project.setup.model
    return [(response_title(response, model), response.key) for response in responses_of(model)]


def _runs(project: Project) -> int:
    """About how many times the method evaluates the response."""
    settings, model = project.section(SensitivitySettings), project.setup.model
    varied = len(settings.varied(model))
    return {
        "elasticities": 2 * len(model.parameters) + 1,
        "sweep": varied * (POINTS + settings.curves),
        "map": math.comb(varied, 2) * settings.grid_steps**2,
        "sampling": settings.sample_count,
        "boxes": settings.boxes * settings.box_samples * (settings.panels if varied > 1 else 1),
    }[settings.method]


def _snapped(sweep: Sweep, value: float) -> float:
    """With no more digits than a click can mean."""
    finest = (value if sweep.log else sweep.high - sweep.low) / 100
    return min(max(round(value, -math.floor(math.log10(finest))), sweep.low), sweep.high)


def _with_seed(project: Project, seed: float) -> Project:
    if not (0 <= seed < 2**32 and seed.is_integer()):
        raise InputError(tr("Seed: enter a whole number from 0 to {most}.", most=2**32 - 1))
    return replace(project, seed=int(seed))


PAGE = SensitivityPage
