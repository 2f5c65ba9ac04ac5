"""The tests and the vials of benzathine penicillin that the coverage targets call for."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.antenatal.coverage import Coverage
from engine.antenatal.quantification import PRODUCTS, Served, needs_of, purchase, total_need
from engine.arrays import Floats
from engine.fit.corrections import TEST_CORRECTIONS
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.funding import FundingSettings


@dataclass(frozen=True)
class AreaPrices:
    """Of a test kit and a vial; and of bringing a woman to a visit, testing her and treating her,
    each without its supplies."""

    price_kit: float
    price_dose: float
    price_visit: float
    price_testing: float
    price_treating: float


@dataclass(frozen=True, eq=False)
class Orders:
    """A row for each area and a column for each year. A vial has 2.4 million units."""

    tests: Floats
    vials: Floats
    cost: Floats


def targets_for(coverage: Coverage, settings: AntenatalSettings) -> Floats:
    """A row for each step. An area that is beyond a target stays where it is."""
    wanted = [settings.target_attendance, settings.target_testing, settings.target_treatment]
    if coverage.merged:
        wanted[:2] = 1, wanted[0] * wanted[1]
    return np.asarray(np.fmax(coverage.shares, np.array(wanted)[:, None]))


def vials_for_each_treated(settings: AntenatalSettings) -> float:
    """A partner's stage is as unknown as the woman's, so he has the same course."""
    return settings.doses * (1 + settings.partners)


def served_in(
    coverage: Coverage,
    positivity: Floats,
    settings: AntenatalSettings,
    funding: FundingSettings,
    years_ahead: ArrayLike,
    *,
    at_targets: bool = True,
) -> tuple[dict[str, Floats], Served]:
    """The women at each step of care, by area and year, at the targets or else as today.

    Every woman who tests positive is treated, so `positivity` is not corrected for the test.
    """
    shares = targets_for(coverage, settings) if at_targets else np.nan_to_num(coverage.shares)
    women: dict[str, Floats] = {
        "pregnant": np.outer(
            coverage.pregnancies.value, (1 + settings.growth) ** np.asarray(years_ahead)
        )
    }
    counts = women["pregnant"]
    steps = {
        "attending": shares[0],
        "tested": shares[1],
        "positive": positivity,
        "treated": shares[2],
    }
    for step, share in steps.items():
        counts = women[step] = counts * share[:, None]
    return women, Served(
        tested=women["tested"],
        positive=women["positive"],
        rapid_positive=(1 - funding.laboratory) * women["positive"],
        treated=women["treated"],
        treated_infected=TEST_CORRECTIONS[settings.test_type or "both"] * women["treated"],
    )


def orders_for(
    coverage: Coverage, positivity: Floats, settings: AntenatalSettings, prices: AreaPrices
) -> Orders:
    """For the years after the data, in single tests of any kind and vials, from no stock."""
    plain = FundingSettings(laboratory=0)
    _, served = served_in(
        coverage, positivity, settings, plain, np.arange(1.0, settings.order_years + 1)
    )
    needs = needs_of(served, settings, plain)
    tests, vials = (
        purchase(total_need(needs[product]), 0, 1, settings).packs
        for product in (PRODUCTS[0], PRODUCTS[-1])
    )
    return Orders(tests, vials, tests * prices.price_kit + vials * prices.price_dose)
