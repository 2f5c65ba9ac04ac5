"""The numbers that a user may set, each with its name and the source of its default."""

from typing import NamedTuple

from engine.country.prices import AREA_PRICES, area_prices, price_of, with_area_price
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings


class Setting(NamedTuple):
    """The user sees the `field` times `scale`."""

    field: str
    title: str
    source: str
    scale: float = 1


def described_settings(currency: str) -> dict[str, list[Setting]]:
    """By the title of their group."""
    assumed, threshold = tr("Assumed"), tr("WHO's threshold")
    price = tr("Placeholder: replace it")
    return {
        tr("If the table does not say"): [
            Setting("attendance", tr("Attending (%)"), "", 100),
            Setting("testing", tr("Tested (%)"), "", 100),
            Setting("treatment", tr("Treated (%)"), "", 100),
        ],
        tr("Coverage targets"): [
            Setting("target_attendance", tr("Target for attendance (%)"), threshold, 100),
            Setting("target_testing", tr("Target for testing (%)"), threshold, 100),
            Setting("target_treatment", tr("Target for treatment (%)"), threshold, 100),
        ],
        tr("Order list"): [
            Setting("order_years", tr("Years to order for"), assumed),
            Setting("growth", tr("Yearly growth in births (%)"), assumed, 100),
            Setting("doses", tr("Doses for an adult"), tr("WHO 2016, for an unknown stage")),
            Setting("partners", tr("Partners for each woman treated"), assumed),
            Setting("infants", tr("Vials for each exposed infant"), tr("WHO 2004: one dose each")),
            Setting("wastage", tr("Wastage (% of use)"), assumed, 100),
            Setting("buffer", tr("Buffer stock (% of a year)"), assumed, 100),
        ],
        tr("Prices ({currency})", currency=currency): [
            Setting("price_kit", tr("Price of a test kit"), price),
            Setting("price_dose", tr("Price of a vial"), price),
            Setting("price_visit", tr("Cost of bringing a woman to a visit"), price),
            Setting("price_testing", tr("Cost of testing, without the kit"), price),
            Setting("price_treating", tr("Cost of treating, without the vials"), price),
        ],
        tr("Budget"): [
            Setting("budget", tr("Extra money for one year"), ""),
            Setting("floor", tr("Floor (% of a split by births)"), assumed, 100),
        ],
    }


def value_of(project: Project, field: str) -> float | None:
    holder = area_prices(project) if field in AREA_PRICES else project.section(AntenatalSettings)
    value: float | None = getattr(holder, field)
    return value


def is_entered(project: Project, field: str) -> bool:
    if field in AREA_PRICES:
        return price_of(project, AREA_PRICES[field]).origin == "typed"
    return bool(value_of(project, field) != AntenatalSettings.model_fields[field].default)


def with_setting(project: Project, field: str, value: object, place: str) -> Project:
    """Prices go to the country's record, which the plan reads too."""
    if field in AREA_PRICES and isinstance(value, float | None):
        return with_area_price(project, field, value)
    return project.with_changes(AntenatalSettings, {field: value}, place)
