"""What the figures of an estimate by area are called."""

from engine.antenatal.grid import Flaw
from engine.language import tr
from engine.project.sections.antenatal import Measure


def measure_titles() -> dict[Measure, str]:
    return {
        "adverse_outcomes": tr("Adverse birth outcomes"),
        "congenital_cases": tr("Congenital cases"),
        "rate": tr("Cases per 100,000 births"),
        "prevalence": tr("Prevalence (%)"),
    }


def figure_names() -> dict[str, str]:
    return {
        "prevalence": tr("Prevalence"),
        "pregnancies": tr("Pregnancies"),
        "attendance": tr("Attendance"),
        "testing": tr("Testing"),
        "treatment": tr("Treatment"),
    }


def flaw_titles() -> dict[Flaw, str]:
    return {
        "positive": tr("More positive than tested"),
        "treated": tr("More treated than positive"),
        "tested": tr("More tested than visits or pregnancies"),
        "visits": tr("More first visits than pregnancies"),
        "share": tr("Coverage over 100%"),
    }
