"""The names of services, costs, products, uses and indicators."""

from engine.antenatal.quantification import PRODUCTS
from engine.country.prices import price_title
from engine.funding.cash import Line
from engine.language import tr
from engine.project.document import Project


def service_titles() -> dict[str, str]:
    return {
        "antenatal_testing": tr("Testing pregnant women"),
        "antenatal_treatment": tr("Treating pregnant women"),
        "antenatal_care": tr("More and earlier antenatal visits"),
        "symptoms": tr("Care for symptoms"),
        "partners": tr("Tracing partners"),
        "screening": tr("Screening other adults"),
        "prevention": tr("Added prevention"),
        "support": tr("Programme support"),
    }


def category_titles() -> dict[str, str]:
    return {
        "products": tr("Health products"),
        "delivery": tr("Staff and delivery"),
        "outreach": tr("Reaching the last people"),
        "training": tr("Training"),
        "supervision": tr("Supervision"),
        "freight": tr("Freight and storage"),
        "other": tr("Other costs"),
    }


def product_titles() -> dict[str, str]:
    return {
        "single_test": tr("Single rapid tests"),
        "dual_test": tr("Dual HIV/syphilis tests"),
        "laboratory_test": tr("Laboratory tests"),
        "penicillin": tr("Benzathine penicillin, 2.4 MU vials"),
    }


def use_titles() -> dict[str, str]:
    return {
        "first_visit": tr("Pregnant women, first test"),
        "repeat": tr("Pregnant women, repeat test"),
        "confirmation": tr("Confirming positive rapid tests"),
        "screening": tr("Screening other adults"),
        "infected_women": tr("Pregnant women with active syphilis"),
        "false_positives": tr("False positives and past infections"),
        "womens_partners": tr("Partners of pregnant women"),
        "infants": tr("Infants"),
        "symptoms": tr("Adults with symptoms of syphilis"),
        "other_ulcers": tr("Other ulcers, treated as syphilis"),
        "screened_adults": tr("Adults found by screening"),
        "traced_partners": tr("Traced partners"),
    }


def indicator_titles() -> dict[str, tuple[str, str, str]]:
    """Each with its numerator and denominator."""
    attending, tested = tr("Women attending antenatal care"), tr("Women tested for syphilis")
    positive = tr("Women who tested positive")
    return {
        "attended": (tr("Attend antenatal care (%)"), attending, tr("Pregnant women")),
        "tested": (tr("Tested for syphilis (%)"), tested, attending),
        "positive": (tr("Positive for syphilis (%)"), positive, tested),
        "treated": (
            tr("Positive and treated (%)"),
            tr("Women given at least one dose of benzathine penicillin"),
            positive,
        ),
        "dual": (tr("Tested by a dual test (%)"), tr("Women given a dual test"), tested),
        "congenital_rate": (
            tr("Congenital cases per 100,000 births"),
            tr("Cases of congenital syphilis"),
            tr("Live births"),
        ),
    }


def scale_of(indicator: str) -> float:
    """To the unit in its title."""
    return 1.0 if indicator == "congenital_rate" else 100.0


def item_title(project: Project, line: Line) -> str:
    if line.own:
        return line.item
    if line.item in PRODUCTS:
        return tr("{product}: packs", product=product_titles()[line.item])
    return price_title(project, line.item)
