"""How a plan's amounts, periods and scenarios are named."""

from dataclasses import dataclass
from functools import cached_property

from engine.arrays import Floats
from engine.country.prices import placeholders
from engine.language import capitalised, tr, with_commas, with_note
from engine.model.definition import Model
from engine.planning.advice import Advice, advice_of
from engine.planning.comparison import Comparison
from engine.planning.future import DISCOUNTED, INFECTIONS
from engine.planning.horizon import Horizon
from engine.project.document import Project
from engine.project.sections.country import Country
from engine.project.sections.plan import PlanSettings
from syphgui.charts.description import Axis
from syphgui.findings.clock import unit_name
from syphgui.text.number_format import brief, money, percent, rounded

CLOSE_CHANCE = 0.2  # of coming first, from which an option is a close rival of the best


def chance_in_words(chance: float) -> str:
    """Draws cannot show that anything is certain."""
    if 0.01 <= chance <= 0.99:
        return percent(round(chance, 2))
    return tr("over 99%") if chance > 0.5 else tr("under 1%")


def level_in_words(model: Model, name: str, value: float) -> str:
    """A parameter's value with its unit: "60%", "0.5 per year"."""
    unit = model.parameters[name].unit
    return percent(value, 3) if unit == "proportion" else f"{rounded(value, 3)} {tr(unit)}".strip()


def period_in_words(horizon: Horizon) -> str:
    if horizon.first_year:
        return f"{horizon.first_year}–{horizon.labels[-1]:.0f}"
    count = len(horizon.labels)
    return f"{count} {unit_name(horizon.unit, count)}"


@dataclass(frozen=True, eq=False)
class Words:
    """A comparison, with the project that it is of."""

    project: Project
    comparison: Comparison

    @cached_property
    def advice(self) -> Advice:
        return advice_of(self.comparison, placeholders(self.project))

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
        """A model in fractions is reported for each 100,000 people."""
        return 1e5 if self.model.header.population == "fractions" else 1.0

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
        """For the middle of a sentence."""
        nouns = {
            INFECTIONS: tr("infections"),
            "dalys": tr("DALYs"),
            "congenital_cases": tr("congenital cases"),
        }
        noun = nouns.get(outcome) or self.model.title_of(outcome)
        return noun if self.scale == 1 else tr("{things} per 100,000 people", things=noun)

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
