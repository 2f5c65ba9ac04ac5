"""A plan's order: each product's need by use, its packs, and when they should arrive."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from engine.antenatal.quantification import (
    Needs,
    Purchase,
    Served,
    Use,
    apportioned,
    pack_size,
    purchase,
    total_need,
)
from engine.arrays import Floats
from engine.country.facts import PREGNANT
from engine.data.choices import TestType
from engine.fit.corrections import TEST_CORRECTIONS
from engine.funding.activity import Activity
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.data import DataSection
from engine.project.sections.funding import FundingSettings, Product


@dataclass(frozen=True)
class Delivery:
    order_by: date
    arrives: date
    packs: int


@dataclass(frozen=True, eq=False)
class Supply:
    """`on_hand` and `on_order` are at the start, in the central store and the areas together."""

    product: Product
    uses: Mapping[Use, Floats]
    pack: int
    on_hand: float
    on_order: float
    bought: Purchase
    deliveries: Sequence[Delivery]


def type_of_test(project: Project) -> TestType | None:
    """That of routine antenatal care: as entered for the areas, or as in the latest data."""
    seen = [
        (each.end, each.test_type)
        for series in project.section(DataSection).series
        if series.output == PREGNANT
        for each in series.observations
        if each.test_type and each.origin == "routine"
    ]
    return project.section(AntenatalSettings).test_type or (max(seen)[1] if seen else None)


def served_by(activity: Activity, project: Project) -> Served:
    """A test that stands alone also finds past infections, and everyone positive is treated."""
    settings, f = project.section(FundingSettings), activity.figures
    active, attending = (
        TEST_CORRECTIONS[type_of_test(project) or "both"],
        f["births"] * f["attended"],
    )
    tested, dual = attending * f["as_today"], attending * f["dual"]
    found = f["prevalence"] * f["dual_sensitivity"]
    least = found + settings.false_positives * (1 - f["prevalence"])
    by_dual = dual * np.clip(found / TEST_CORRECTIONS["one"], least, 1)
    as_today = tested * np.minimum(f["prevalence"] / active, 1)
    return Served(
        tested=tested,
        dual=dual,
        retested=f["retested"],
        positive=as_today + by_dual,
        rapid_positive=(1 - settings.laboratory) * as_today + by_dual,
        treated=f["treated"] * (as_today + by_dual),
        treated_infected=f["treated"] * (tested * f["prevalence"] + dual * found),
        screened=f["screened"],
        screened_treated=f["screened_infected"] * f["screened_cured"] / active,
        with_symptoms=f["with_symptoms"],
        other_ulcers=f["other_ulcers"],
        partners=f["partners"],
    )


def supplies_for(needs: Needs, project: Project, first_year: int) -> list[Supply]:
    settings, found = project.section(FundingSettings), []
    for product, uses in needs.items():
        own = [each for each in settings.stock if each.product == product]
        on_hand, on_order = sum(x.on_hand for x in own), sum(x.on_order for x in own)
        pack, doses = pack_size(product, settings), project.section(AntenatalSettings)
        bought = purchase(total_need(uses), on_hand + on_order, pack, doses)
        deliveries = _deliveries(bought, pack, first_year, settings)
        found.append(Supply(product, uses, pack, on_hand, on_order, bought, deliveries))
    return found


def _deliveries(
    bought: Purchase, pack: int, first_year: int, settings: FundingSettings
) -> list[Delivery]:
    """Each brings what is used until the next, and the first also what the buffer lacks."""
    found, count = [], settings.deliveries
    for year, packs in enumerate(bought.packs):
        used = bought.need[year] + bought.wastage[year]
        wanted = bought.buffer[year] + used * np.arange(1, count + 1) / count - bought.opening[year]
        shares = np.diff(np.maximum(wanted, 0), prepend=0) / pack
        for k, size in enumerate(apportioned(packs, shares)):
            month = 12 * (first_year + year) + k * 12 // count
            if size:
                found.append(Delivery(_day(month - settings.lead_months), _day(month), int(size)))
    return found


def _day(months: int) -> date:
    return date(months // 12, months % 12 + 1, 1)
