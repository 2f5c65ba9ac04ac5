"""The Plan page: will we reach the targets, what would it take, and what does the money buy?"""

from collections.abc import Callable

from PySide6.QtWidgets import QDialog, QGridLayout, QLayout, QWidget

from engine.errors import InputError
from engine.language import tr
from engine.planning.horizon import DISCOUNT_RATE, Horizon, has_calendar
from engine.planning.scenarios import scenarios_of
from engine.project.document import Project
from engine.project.sections.country import Country
from engine.project.sections.data import DataSection
from engine.project.sections.draws import Draws
from engine.project.sections.plan import PlanSettings, Question, Scenario, Scenarios
from engine.project.sections.uncertainty import UncertaintySettings
from engine.results.plan import PlanResult
from syphgui.features.plan.country_dialog import CountryDialog
from syphgui.features.plan.findings import plan_findings
from syphgui.features.plan.scenario_dialog import ScenarioDialog
from syphgui.findings.parts import Findings
from syphgui.widgets.basics import STRETCH, button, column, label, panel, row
from syphgui.widgets.fields import NumberField, SectionFields
from syphgui.widgets.newer_model import NewerModelOffer
from syphgui.widgets.page import AnalysisPage

# The model's own assumptions that most change what a plan is worth, if it has them.
_ASSUMPTIONS = (DISCOUNT_RATE, "count_stillbirths", "years_congenital")


def _questions() -> dict[Question, tuple[str, str]]:
    return {
        "scenarios": (tr("Scenarios"), tr("Your scenarios beside current practice.")),
        "budget": (tr("Split a budget"), tr("The best use of the money that you have.")),
        "target": (
            tr("Cost of a target"),
            tr("The least budget that meets a target, if any does."),
        ),
        "curve": (tr("What money buys"), tr("The best outcome at each of a range of budgets.")),
    }


class PlanPage(AnalysisPage[PlanResult]):
    key = "plan"
    compute = plan_findings
    sections = (PlanSettings, Country, Scenarios, Draws, UncertaintySettings, DataSection)

    def options(self) -> QLayout:
        self.fields = fields = SectionFields(self.document, PlanSettings)
        self.questions = fields.switches("question", _questions())
        self.country_button = button(
            tr("Your country…"),
            lambda: self._open(lambda: CountryDialog(self.document, self.runner, self)),
            tr("Population, births, level of infection, present coverage and unit costs"),
        )
        self.settings_button = button(tr("Targets and method"), self.on_findings)
        self.settings_button.setCheckable(True)
        self.scenarios_button = button(
            tr("Edit scenarios…"), lambda: self._open(lambda: ScenarioDialog(self.document, self))
        )
        self.first_year = fields.number("first_year", tr("First year"), " ")
        self.last_year = fields.number("last_year", tr("Last year"), " ")
        self.budget = fields.number("budget", tr("Budget"), tr("what it costs now"))
        self.new_money = fields.number("new_money", tr("New money a year"), tr("no limit"))
        for money in (self.budget, self.new_money):
            money.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 17))
        for year in (self.first_year, self.last_year):
            year.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 7))
        burdens = [
            (tr("DALYs"), "dalys"),
            (tr("infections"), "infections"),
            (tr("congenital cases"), "congenital_cases"),
        ]
        goals = [
            (tr("the congenital target"), "congenital"),
            (tr("the incidence target"), "incidence"),
            (tr("both targets"), "both"),
        ]
        self.objective = fields.choice("objective", tr("What to lower"), lambda _: burdens)
        self.goal = fields.choice("goal", tr("Target"), lambda _: goals)
        self.keep_present = fields.check_box(
            "keep_present", tr("No cuts"), tr("Keep every present service")
        )
        self.adopt_button = button(tr("Keep as a scenario"), self._keep_optimum)
        self._years = panel(
            row(label(tr("Years")), self.first_year, label(tr("to")), self.last_year)
        )
        self._money = panel(row(label(tr("New money a year")), self.new_money))
        self._for_questions: list[tuple[QWidget, tuple[Question, ...]]] = [
            (self.scenarios_button, ("scenarios",)),
            (self._money, ("scenarios",)),
            (panel(row(label(tr("Total budget")), self.budget)), ("budget",)),
            (panel(row(label(tr("Lower")), self.objective)), ("budget", "curve")),
            (panel(row(label(tr("Meet")), self.goal)), ("target",)),
            (self.keep_present, ("budget", "target", "curve")),
        ]
        self.newer_model = NewerModelOffer(self.document, self.runner)
        return column(
            self.newer_model,
            row(
                *self.questions.values(),
                STRETCH,
                self.country_button,
                self.settings_button,
                spacing=4,
            ),
            row(
                self._years,
                *(w for w, _ in self._for_questions),
                STRETCH,
                self.adopt_button,
                spacing=10,
            ),
            self._method_settings(),
        )

    def _method_settings(self) -> QWidget:
        fields, grid = self.fields, QGridLayout()
        self.currency = SectionFields(self.document, Country).text("currency", tr("Currency"))
        self._assumptions = {name: self._assumption(name) for name in _ASSUMPTIONS}
        controls = [
            fields.number("base_year", tr("Base year")),
            fields.number("target_year", tr("Target year")),
            fields.number("incidence_cut", tr("Fall in infections")),
            fields.number("congenital_limit", tr("Congenital per 100,000")),
            fields.number("coverage_needed", tr("Antenatal coverage")),
            fields.number("ramp_years", tr("Optimiser's scale-up, years")),
            fields.number("draws", tr("Draws")),
            self.currency,
            fields.number("threshold", tr("Threshold"), tr("from GDP")),
            SectionFields(self.document, Country).number(
                "gdp_per_head", tr("GDP per head, in US$"), " "
            ),
            *self._assumptions.values(),
        ]
        for position, control in enumerate(controls):
            line, place = divmod(position, 4)
            control.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 8))
            grid.addLayout(row(STRETCH, label(control.accessibleName()), control), line, place)
        grid.setContentsMargins(0, 0, 0, 0)
        self._folded = panel(grid)
        return self._folded

    def _assumption(self, name: str) -> NumberField:
        titles = dict(
            zip(
                _ASSUMPTIONS,
                [
                    tr("Discount rate"),
                    tr("Count stillbirths, 0 or 1"),
                    tr("Congenital disease, years"),
                ],
                strict=True,
            )
        )
        return NumberField(
            self.document,
            titles[name],
            lambda project: project.setup.values.get(name),
            lambda project, value: project.with_setup(project.setup.with_values({name: value})),
        )

    def is_live(self, project: Project) -> bool:
        return False

    def subject(self, project: Project) -> object:
        return project.setup.model, project.section(PlanSettings).question

    def invitation(self, project: Project) -> str:
        question = project.section(PlanSettings).question
        if question != "scenarios" and not project.setup.model.levers:
            return tr("Budgets need a model with costs. Choose the national programme model.")
        return f"{_questions()[question][1]} {tr('It takes a few seconds, so it waits for Run.')}"

    def on_findings(self) -> None:
        project, question = self.document.project, self.fields.settings.question
        model = project.setup.model
        self.newer_model.refresh()
        for widget, questions in self._for_questions:
            widget.setVisible(question in questions)
        self._money.setVisible(question == "scenarios" and bool(model.levers))
        self._years.setVisible(has_calendar(project.setup))
        self.country_button.setVisible(bool(model.plan.inputs))
        self._folded.setVisible(self.settings_button.isChecked())
        self.adopt_button.setVisible(self._found is not None)
        for name, field in self._assumptions.items():
            field.setEnabled(name in model.parameters)
        try:
            labels = Horizon.of(project).labels
        except InputError:
            return  # running the page says what is wrong with the years
        self.first_year.setPlaceholderText(f"{labels[0]:.0f}")
        self.last_year.setPlaceholderText(f"{labels[-1]:.0f}")

    @property
    def _found(self) -> Scenario | None:
        """The plan that the optimiser or the ladder came to."""
        result = self.findings.result if self.findings else None
        if result and result.allocation:
            return result.allocation.optimum.scenario
        recommends = result and result.ladder and result.ladder.funded and not result.curve
        return result.ladder.recommended if recommends and result and result.ladder else None

    def run(self) -> None:
        self._run_on = self.document.project
        super().run()

    def _finish(self, findings: Findings[PlanResult]) -> None:
        """A fit that the plan had to make first is kept, so that every page rests on it."""
        fitted = findings.answer.project
        if self.document.project is self._run_on and fitted is not self._run_on:
            self._asked, self._result = self.inputs(fitted), findings
            self.document.edit(tr("Use the fitted values"), lambda _: fitted)
        super()._finish(findings)

    def _open(self, make: Callable[[], QDialog]) -> None:
        try:
            dialog = make()
        except InputError as error:
            self.document.refused.emit(str(error))
        else:
            dialog.accepted.connect(self.run)
            dialog.open()

    def _keep_optimum(self) -> None:
        def change(project: Project) -> Project:
            best = self._found
            assert best is not None
            others = [each for each in scenarios_of(project) if each.name != best.name]
            project = project.with_changes(
                Scenarios, {"scenarios": [*others, best]}, tr("Scenarios")
            )
            return project.with_changes(PlanSettings, {"question": "scenarios"})

        if self.document.edit(self.adopt_button.text(), change):
            self.run()


PAGE = PlanPage
