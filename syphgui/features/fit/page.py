"""The Fit page: the model against the user's data, and what that says about the years ahead."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from PySide6.QtWidgets import QLayout

from engine.country.facts import known, with_fact
from engine.diagnostics.catalogue import Diagnostic, Remedy
from engine.diagnostics.of_fit import of_span
from engine.fit.adoption import adopt, current_fit, fingerprint, is_adopted, with_fit
from engine.fit.choices import output_for, population_given
from engine.fit.population import is_assumed_size, is_entered
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.data import DataSection
from engine.project.sections.fit import FitSettings
from engine.results.fit import FitAssessment, is_complete
from syphgui.features.fit.findings import fit_findings
from syphgui.features.fit.options_dialog import FitOptions
from syphgui.findings.parts import Findings
from syphgui.widgets.basics import STRETCH, button, column, label, row, tip
from syphgui.widgets.fields import NumberField, SectionFields
from syphgui.widgets.newer_model import NewerModelOffer
from syphgui.widgets.page import AnalysisPage


class FitPage(AnalysisPage[FitAssessment]):
    key = "fit"
    compute = fit_findings

    def options(self) -> QLayout:
        fields = SectionFields(self.document, FitSettings)
        self.population = NumberField(
            self.document, tr("Population"), _population, _with_population, tr("model's own")
        )
        self.population.setFixedWidth(self.population.width() * 5 // 4)
        self.population.setToolTip(
            tip(tr("How many people the data come from, counting those who could be infected"))
        )
        self.first_year = fields.number("first_year", tr("First year to fit"), tr("first"))
        self.last_year = fields.number("last_year", tr("Last year to fit"), tr("last"))
        for field in (self.first_year, self.last_year):
            field.setFixedWidth(field.width() * 2 // 3)
        self.back_test = fields.check_box(
            "back_test",
            tr("Back-test"),
            tr("Also fit without the last years of data, and see how well that predicts them"),
        )
        self.import_button = button(tr("Import data…"), self._import)
        self.options_button = button(
            tr("Fit options…"),
            lambda: FitOptions(self.document, self).open(),
            tr("Which series are fitted, which values are estimated, and how"),
        )
        self.newer_model = NewerModelOffer(self.document, self.runner)
        controls = row(
            row(label(tr("Population")), self.population),
            row(label(tr("Fit the years")), self.first_year, label(tr("to")), self.last_year),
            self.back_test,
            STRETCH,
            row(self.import_button, self.options_button),
            spacing=18,
        )
        return column(self.newer_model, controls)

    def tools(self) -> QLayout:
        self.use_button = button(
            "",
            self._use,
            tr(
                "Put the estimates, the population and the calendar into the project, and give "
                "the other pages this uncertainty. Undo takes it back."
            ),
            primary=True,
        )
        return row(self.use_button)

    def invitation(self, project: Project) -> str:
        model, every = project.setup.model, project.section(DataSection).series
        if not every:
            return tr(
                "This page tunes the model to your own case counts or surveys, and projects them "
                "ahead. Import your data, enter the population, and press Run."
            )
        pairs = [
            tr("“{series}” with its “{output}”", series=series.name, output=model.title_of(output))
            for series in every
            if (output := output_for(project, series))
        ]
        run = tr("Press Run to fit the model, comparing {pairs}.", pairs=", ".join(pairs))
        return " ".join([*_still_to_enter(project), run, *(each.text for each in of_span(project))])

    def first_step(self, project: Project) -> dict[str, Callable[[], None]]:
        if project.section(DataSection).series:
            return super().first_step(project)
        return {tr("Import data…"): self._import}

    def is_live(self, project: Project) -> bool:
        """A saved fit is shown, or back-tested, at once; a new one waits for Run."""
        saved = current_fit(project)
        return bool(saved and (is_complete(project, saved) or project is not self.opened_on))

    def inputs(self, project: Project) -> object:
        settings = project.section(FitSettings)
        return fingerprint(project), settings.back_test and settings.back_test_years

    def on_findings(self) -> None:
        self.newer_model.refresh()
        result = self.findings.answer.fit if self.findings else None
        in_use = result is not None and is_adopted(self.document.project, result)
        self.use_button.setText(tr("These values are in use") if in_use else tr("Use these values"))
        self.use_button.setEnabled(result is not None and result.converged and not in_use)
        self.use_button.setVisible(bool(self.view.reading.text()))
        if self.findings and result:
            self.view.warnings.say(
                self.findings.warnings, "warning", self._remedies(self.findings.diagnostics)
            )

    def _remedies(self, diagnostics: Sequence[Diagnostic]) -> dict[str, Callable[[], None]]:
        """Buttons beside the warnings. Each is one step to undo, and fits again."""

        def refit(remedy: Remedy) -> None:
            assert remedy.change is not None
            self.document.edit(remedy.label, remedy.change)
            self.run()

        first = {x.code: x.remedies[0] for x in reversed(diagnostics)}
        offered = filter(None, map(first.get, ("outlier", "left_out")))
        return {remedy.label: partial(refit, remedy) for remedy in offered}

    def _finish(self, findings: Findings[FitAssessment]) -> None:
        super()._finish(findings)
        if findings.answer.fit.fingerprint == fingerprint(self.document.project):
            self.document.edit(tr("Fit"), lambda project: with_fit(project, findings.answer.fit))

    def _use(self) -> None:
        if findings := self.findings:
            self.document.edit(tr("Use the fitted values"), lambda p: adopt(p, findings.answer.fit))

    def _import(self) -> None:
        self.data_wanted.emit("")


def _population(project: Project) -> float | None:
    """A model that has its population as a parameter keeps it there, and nowhere else."""
    name = project.setup.model.recipe.population
    return known(project, name) if name else project.section(FitSettings).population


def _with_population(project: Project, people: float | None) -> Project:
    checked = project.with_changes(FitSettings, {"population": people}, tr("Population"))
    name = project.setup.model.recipe.population
    return with_fact(project, name, people) if name else checked


def _still_to_enter(project: Project) -> Iterator[str]:
    setup, model = project.setup, project.setup.model
    people = model.recipe.population
    if not people:
        if not population_given(project):
            yield tr("Enter the population that the data come from.")
        return
    if not population_given(project):
        yield tr("Enter the population: “{name}” in this model.", name=model.title_of(people))
    for name in model.recipe.scale_with_population:
        if not is_entered(setup, name) or is_assumed_size(setup, name):
            yield tr("Set “{name}” on the left, or it is assumed.", name=model.title_of(name))


PAGE = FitPage
