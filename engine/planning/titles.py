"""What a plan's levels and outcomes are called."""

from engine.figures import percent, rounded
from engine.language import tr
from engine.model.definition import Model
from engine.planning.future import INFECTIONS, usable_base_year
from engine.project.document import Project
from engine.project.sections.plan import PlanSettings


def level_in_words(model: Model, name: str, value: float) -> str:
    """A parameter's value with its unit: "60%", "0.5 per year"."""
    unit = model.parameters[name].unit
    return percent(value, 3) if unit == "proportion" else f"{rounded(value, 3)} {tr(unit)}".strip()


def outcome_noun(model: Model, outcome: str) -> str:
    """For the middle of a sentence."""
    nouns = {
        INFECTIONS: tr("infections"),
        "dalys": tr("DALYs"),
        "congenital_cases": tr("congenital cases"),
    }
    noun = nouns.get(outcome) or model.title_of(outcome)
    in_fractions = model.header.population == "fractions"
    return tr("{things} per 100,000 people", things=noun) if in_fractions else noun


def base_year_in_words(project: Project) -> str:
    """What a fall in infections is counted from, and why if that is not the year asked for."""
    asked = project.section(PlanSettings).base_year
    used = usable_base_year(project.setup, asked)
    moved = tr("{used} (the model does not go back to {year})", used=used, year=asked)
    return str(used) if used == asked else moved
