"""The dialog that sets a model up for a country, from a dozen plain figures."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from engine.country.facts import noting
from engine.country.prices import placeholders, with_currency
from engine.errors import InputError
from engine.fit.corrections import TEST_CORRECTIONS
from engine.language import tr
from engine.model.setup import Setup
from engine.monitor import Monitor
from engine.planning.calibration import (
    growth_of,
    match_level,
    sizes_of,
    with_country_values,
    with_growth,
)
from engine.planning.horizon import Horizon
from engine.project.document import Project
from engine.project.sections.country import Country, Fact
from engine.project.sections.draws import Draws
from engine.project.sections.fit_result import AdoptedFit
from engine.project.uncertainty import has_fit
from syphgui.text.number_format import exact, read_number, rounded
from syphgui.widgets.basics import STRETCH, column, drop_down, label, row, tip
from syphgui.widgets.messages import MessageStrip
from syphgui.workspace.document import Document
from syphgui.workspace.tasks import TaskRunner

_TASK = "country"


class CountryDialog(QDialog):
    """The model's plain inputs and its unit costs, and optionally a level of infection to match."""

    def __init__(self, document: Document, runner: TaskRunner, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Set up your country"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._runner = document, runner
        model = document.setup.model
        self.fields: dict[str, QLineEdit] = {}
        self.measure, self.test = drop_down(tr("What you know")), drop_down(tr("Tests used"))
        self.measure.addItem(tr("Prevalence in pregnant women"), model.recipe.observe_prevalence)
        self.measure.addItem(tr("Reported cases a year"), "reported_cases")
        tests = {
            "both": tr("confirmed by two tests"),
            "one": tr("by one type of test"),
            "unknown": tr("by an unknown test"),
        }
        for key, text in tests.items():
            self.test.addItem(text, TEST_CORRECTIONS[key])
        self.level = QLineEdit(placeholderText=tr("leave as it is"))
        self.level.setAccessibleName(tr("Level of infection"))
        self.measure.currentIndexChanged.connect(lambda index: self.test.setEnabled(index == 0))
        self.currency = QLineEdit(document.project.section(Country).currency, maxLength=12)
        self.currency.setAccessibleName(tr("Currency"))
        self.message = MessageStrip()
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        people = self._form(model.plan.inputs)
        self._add_growth(people)
        prices = [name for name, entry in model.parameters.items() if entry.placeholder]
        forms = row(
            column(
                label(tr("People and present coverage"), "heading"),
                people,
                STRETCH,
            ),
            column(
                label(tr("Unit costs, in your currency"), "heading"),
                self._form(prices),
                row(label(tr("Currency")), self.currency, STRETCH),
                STRETCH,
            ),
            spacing=28,
        )
        hint = tr("The epidemic is scaled to match, and starts steady. For a trend, fit your data.")
        if has_fit(document.project):
            hint = tr("The model is fitted to your data. A figure here would replace that fit.")
        self.setLayout(
            column(
                label(tr("How much syphilis is there?"), "heading"),
                row(self.measure, self.level, self.test),
                label(hint, "muted", wrap=True),
                forms,
                self.message,
                self.buttons,
                spacing=8,
                margin=14,
            )
        )
        self.buttons.accepted.connect(self._apply)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(lambda: runner.cancel(_TASK))

    def _form(self, names: Sequence[str]) -> QFormLayout:
        setup, form = self._document.setup, QFormLayout()
        form.setVerticalSpacing(4)
        for name in names:
            entry, value = setup.model.parameters[name], setup.values[name]
            share = entry.unit == "proportion"
            field = self.fields[name] = QLineEdit(
                f"{exact(100 * value, 8)}%" if share else rounded(value, 10)
            )
            field.setAccessibleName(entry.title)
            field.setToolTip(tip(entry.meaning))
            field.setAlignment(Qt.AlignmentFlag.AlignRight)
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 13))
            unit = "" if share else entry.unit
            if name in placeholders(self._document.project):
                unit = tr("{unit} (placeholder)", unit=unit)
            form.addRow(label(entry.title), row(field, label(unit, "muted")))
        return form

    def _add_growth(self, form: QFormLayout) -> None:
        setup = self._document.setup
        self.growth: dict[str, QLineEdit] = {}
        for name in sizes_of(setup.model) if setup.start_year else ():
            title = setup.model.title_of(name)
            field = self.growth[name] = QLineEdit(
                f"{exact(round(100 * growth_of(setup, name), 4))}%"
            )
            field.setAccessibleName(tr("Yearly growth: {name}", name=title))
            field.setToolTip(tip(tr("From the plan's first year, unless it already grows")))
            field.setAlignment(Qt.AlignmentFlag.AlignRight)
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 13))
            form.addRow(label(field.accessibleName()), row(field, STRETCH))

    def _with_growth(self, setup: Setup) -> Setup:
        edited = {name: field for name, field in self.growth.items() if field.isModified()}
        for name, rate in self._typed(edited).items():
            changes = setup.schedules.get(name, ())
            start = Horizon.of(self._document.project).start
            if changes:
                start = 0.0 if changes[0].ramp else changes[0].time
            year = (setup.start_year or 0) + start / setup.model.units_per_year
            setup = with_growth(setup, name, rate, year)
        return setup

    def _typed(self, fields: Mapping[str, QLineEdit]) -> dict[str, float]:
        values = {}
        for name, field in fields.items():
            try:
                values[name] = read_number(field.text())
            except InputError as error:
                raise InputError(f"{field.accessibleName()}: {error}") from error
        return values

    def _apply(self) -> None:
        try:
            edited = {name: field for name, field in self.fields.items() if field.isModified()}
            setup = self._with_growth(
                with_country_values(self._document.setup, self._typed(edited))
            )
            level = self._typed({"": self.level})[""] if self.level.text().strip() else None
        except InputError as error:
            self._refuse(str(error))
            return
        if level is None:
            self._finish(setup, keeps_fit=True)
            return
        output = self.measure.currentData()
        wanted = level * (self.test.currentData() if self.test.isEnabled() else 1)

        def match(monitor: Monitor) -> Setup:
            return match_level(setup, output, wanted, monitor)

        self.message.say(tr("Matching that level…"))
        self._runner.submit(_TASK, match, lambda s: self._finish(s, keeps_fit=False), self._refuse)

    def _refuse(self, message: str) -> None:
        self.message.say(message, "error")

    def _finish(self, setup: Setup, *, keeps_fit: bool) -> None:
        def change(project: Project) -> Project:
            dropped = () if keeps_fit else (Draws.key, AdoptedFit.key)
            kept = {key: each for key, each in project.sections.items() if key not in dropped}
            given = [name for name, field in self.fields.items() if field.isModified()]
            facts = {name: Fact(value=setup.values[name], origin="typed") for name in given}
            project = noting(replace(project, setup=setup, sections=kept), facts)
            return with_currency(project, self.currency.text())

        self._document.edit(self.windowTitle(), change)
        self.accept()
