"""How a plan's amounts, periods and scenarios are named."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.arrays import Floats
from engine.language import capitalised, tr, with_commas, with_note
from engine.model.definition import Model
from engine.planning.advice import Appraisal, ScenarioAdvice
from engine.planning.comparison import Comparison
from engine.planning.future import DISCOUNTED, INFECTIONS
from engine.planning.horizon import Horizon
from engine.planning.titles import base_year_in_words, outcome_noun
from engine.project.document import Project
from engine.project.sections.country import Country
from engine.project.sections.plan import PlanSettings
from engine.results.plan import PlanResult
from syphgui.charts.description import Axis
from syphgui.findings.clock import unit_name
from syphgui.text.number_format import brief, money, rounded


def period_in_words(horizon: Horizon) -> str:
    if horizon.first_year:
        return f"{horizon.first_year}–{horizon.labels[-1]:.0f}"
    count = len(horizon.labels)
    return f"{count} {unit_name(horizon.unit, count)}"


@dataclass(frozen=True, eq=False)
class PlanView:
    """One of a plan's appraisals, as it is shown."""

    result: PlanResult
    appraisal: Appraisal

    @property
    def project(self) -> Project:
        return self.result.project

    @property
    def comparison(self) -> Comparison:
        return self.appraisal.comparison

    @property
    def advice(self) -> Sequence[ScenarioAdvice]:
        return self.appraisal.advice

    @property
    def settings(self) -> PlanSettings:
        return self.project.section(PlanSettings)

    @property
    def currency(self) -> str:
        return self.project.section(Country).currency

    @property
    def model(self) -> Model:
        return self.project.setup.model

    @property
    def horizon(self) -> Horizon:
        return self.comparison.future.horizon

    @property
    def period(self) -> str:
        return period_in_words(self.horizon)

    @property
    def names(self) -> list[str]:
        return [tr("Current practice"), *(s.name for s in self.comparison.scenarios[1:])]

    @property
    def scale(self) -> float:
        return self.comparison.scale

    def money(self, amount: float) -> str:
        return money(amount, self.currency)

    def title(self, outcome: str, *, total: bool = False) -> str:
        """With its unit, where that is not plain."""
        title = tr("Infections") if outcome == INFECTIONS else self.model.title_of(outcome)
        notes = [
            self.currency if outcome == "cost" else "",
            tr("per 100,000") if self.scale != 1 else "",
            tr("discounted") if total and outcome in DISCOUNTED else "",
        ]
        return with_note(title, with_commas(filter(None, notes)))

    def noun(self, outcome: str) -> str:
        return outcome_noun(self.model, outcome)

    @property
    def base_year(self) -> str:
        return base_year_in_words(self.project)

    @property
    def per_benefit(self) -> str:
        dalys = self.comparison.benefit == "dalys"
        return tr("per DALY averted") if dalys else tr("per infection averted")

    def spread(self, values: Floats, *, is_money: bool = False) -> str:
        """The 95% interval of one number in each sample; nothing if there are no draws."""
        if (interval := self.comparison.interval(values)) is None:
            return ""
        low, high = (self.money(float(v)) if is_money else brief(round(float(v))) for v in interval)
        if abs(interval[0]) < 1000 and interval[1] >= 1e6 and not is_money:
            high = rounded(float(f"{interval[1]:.3g}"))  # "7 to 3.8 million" reads as 7 million
        return tr("{low} to {high}", low=low, high=high)

    @property
    def period_label(self) -> str:
        return capitalised(unit_name(self.horizon.unit))

    def time_axis(self) -> Axis:
        return Axis(self.period_label, grouped=False, tight=True)
