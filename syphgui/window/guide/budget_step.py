"""Step 5: the advice as cash, targets and an order, for the nation and its areas."""

from PySide6.QtWidgets import QLayout

from engine.diagnostics.catalogue import Remedy
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.funding import FundingSettings
from engine.project.sections.plan import PlanSettings
from engine.project.sections.report import ReportSettings
from engine.results.funding import first_year_of, with_years
from syphgui.features.funding.money_dialog import MoneyDialog
from syphgui.features.funding.supply_dialog import SupplyDialog
from syphgui.features.guide.findings.budget import budget_findings
from syphgui.widgets.basics import STRETCH, button, column, label, row
from syphgui.widgets.fields import NumberField, SectionFields
from syphgui.window.guide.answer_step import AnswerStep


class BudgetStep(AnswerStep):
    key = "guide-budget"
    compute = budget_findings
    most_in_view = 1

    def options(self) -> QLayout:
        document = self.document
        self.first_year = NumberField(
            document, tr("First year"), first_year_of, lambda p, year: with_years(p, year, None)
        )
        self.last_year = NumberField(
            document, tr("Last year"), _last_year, lambda p, year: with_years(p, None, year)
        )
        self.new_money = SectionFields(document, PlanSettings).number(
            "new_money", tr("New money a year"), tr("no limit")
        )
        self.new_money.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 17))
        name = tr("Inflation a year")
        self.inflation = NumberField(
            document,
            name,
            lambda project: project.section(FundingSettings).inflation,
            lambda project, x: project.with_changes(FundingSettings, {"inflation": x}, name),
            percent=True,
        )
        for field in (self.first_year, self.last_year, self.inflation):
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 7))
        self.money_button = button(tr("Your lines and funds…"), self._edit_money)
        self.supply_button = button(tr("Supplies and stock…"), self._edit_supplies)
        fields = self.first_year, self.last_year, self.new_money, self.inflation
        parts = [column(label(f.accessibleName(), "muted"), f, spacing=1) for f in fields]
        return row(*parts, STRETCH, self.money_button, self.supply_button, spacing=14)

    def body(self, options: QLayout) -> QLayout:
        layout = column(options, self.view)
        layout.setStretch(1, 1)
        return layout

    def inputs(self, project: Project) -> object:
        return project.setup, project.seed, project.sections_but(ReportSettings)

    def running_note(self) -> str:
        return tr("Costing the plan")

    def apply(self, remedy: Remedy) -> None:
        opens = {"funds": self._edit_money, "stock": self._edit_supplies}
        opens.get(remedy.place, lambda: super(BudgetStep, self).apply(remedy))()

    def _edit_money(self) -> None:
        project = self.document.project
        MoneyDialog(
            self, self.document, range(first_year_of(project), _last_year(project) + 1)
        ).open()

    def _edit_supplies(self) -> None:
        SupplyDialog(self, self.document, self.runner).open()


def _last_year(project: Project) -> int:
    return first_year_of(project) + project.section(FundingSettings).years - 1


STEP = BudgetStep
