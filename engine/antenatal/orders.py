"""The tests and the vials of benzathine penicillin that the coverage targets call for."""

from dataclasses import dataclass

import numpy as np

from engine.antenatal.coverage import Coverage
from engine.arrays import Floats
from engine.project.sections.antenatal import AntenatalSettings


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


def orders_for(
    coverage: Coverage, positivity: Floats, settings: AntenatalSettings, prices: AreaPrices
) -> Orders:
    """Every woman who tests positive is treated, so `positivity` is not corrected for the test.

    The buffer is bought in the first year, and then only kept in step with use.
    """
    attendance, testing, treatment = targets_for(coverage, settings)
    growth = (1 + settings.growth) ** np.arange(1, settings.order_years + 1)
    tests = coverage.pregnancies.value * attendance * testing
    vials = tests * positivity * (treatment * vials_for_each_treated(settings) + settings.infants)
    bought = (1 + settings.wastage) * (growth + settings.buffer * np.diff(growth, prepend=0))
    tests, vials = (np.ceil(np.round(use[:, None] * bought, 6)) for use in (tests, vials))
    return Orders(tests, vials, tests * prices.price_kit + vials * prices.price_dose)
