"""From people served to tests and vials needed, and from those to packs to buy.

It is the one quantification, for a national plan and for a table of areas alike. Arrays have years
along their last axis.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from engine.arrays import Floats
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.funding import FundingSettings, Product

Use = Literal[
    "first_visit",
    "repeat",
    "confirmation",
    "screening",
    "infected_women",
    "false_positives",
    "womens_partners",
    "infants",
    "symptoms",
    "other_ulcers",
    "screened_adults",
    "traced_partners",
]
Needs = Mapping[Product, Mapping[Use, Floats]]

PRODUCTS: tuple[Product, ...] = get_args(Product)
USUAL_PACKS: Mapping[Product, int] = {  # assumed
    "single_test": 30,
    "dual_test": 25,
    "laboratory_test": 100,
    "penicillin": 50,
}


@dataclass(frozen=True, eq=False)
class Served:
    """People in each year. Pregnant women are `tested` as today or by a `dual` test, and a share
    of each is tested again. `positive` is all whom a test finds, `rapid_positive` those found by a
    rapid test, and `treated` those treated, of whom `treated_infected` have an active infection.
    """

    tested: Floats
    positive: Floats
    rapid_positive: Floats
    treated: Floats
    treated_infected: Floats
    dual: Floats | float = 0.0
    retested: Floats | float = 0.0
    screened: Floats | float = 0.0
    screened_treated: Floats | float = 0.0
    with_symptoms: Floats | float = 0.0
    other_ulcers: Floats | float = 0.0
    partners: Floats | float = 0.0


def needs_of(served: Served, doses: AntenatalSettings, settings: FundingSettings) -> Needs:
    """A course is for syphilis of unknown duration, and an ulcer or a contact gets one dose."""
    today: dict[Use, Floats | float] = {
        "first_visit": served.tested,
        "repeat": served.tested * served.retested,
        "screening": served.screened,
    }
    confirmed = 1.0 if doses.test_type == "both" else settings.confirmed
    found: dict[Product, dict[Use, Floats | float]] = {
        "single_test": {use: (1 - settings.laboratory) * count for use, count in today.items()},
        "dual_test": {"first_visit": served.dual, "repeat": served.dual * served.retested},
        "laboratory_test": {use: settings.laboratory * count for use, count in today.items()}
        | {"confirmation": confirmed * served.rapid_positive},
        "penicillin": {
            "infected_women": doses.doses * served.treated_infected,
            "false_positives": doses.doses * (served.treated - served.treated_infected),
            "womens_partners": doses.doses * doses.partners * served.treated,
            "infants": doses.infants * served.positive,
            "symptoms": served.with_symptoms,
            "other_ulcers": served.other_ulcers,
            "screened_adults": doses.doses * served.screened_treated,
            "traced_partners": served.partners,
        },
    }
    return {
        product: {use: count + 0 * served.tested for use, count in uses.items()}
        for product, uses in found.items()
    }


@dataclass(frozen=True, eq=False)
class Purchase:
    """In each year, `opening` + `packs` × their size = `need` + `wastage` + `closing`, and the
    closing stock is at least the `buffer`."""

    need: Floats
    wastage: Floats
    buffer: Floats
    opening: Floats
    packs: Floats
    closing: Floats


def purchase(need: Floats, stock: Floats | float, pack: int, doses: AntenatalSettings) -> Purchase:
    """The fewest whole packs in each year, starting with `stock` on hand and on order."""
    used = need * (1 + doses.wastage)
    buffer, start = doses.buffer * used, np.asarray(stock)[..., None]
    short = np.maximum.accumulate(used.cumsum(axis=-1) + buffer - start, axis=-1)
    bought = np.ceil(np.round(np.maximum(short, 0) / pack, 6))
    closing = start + pack * bought - used.cumsum(axis=-1)
    packs = np.diff(bought, axis=-1, prepend=0)
    return Purchase(need, used - need, buffer, closing + used - pack * packs, packs, closing)


def pack_size(product: Product, settings: FundingSettings) -> int:
    return settings.packs.get(product, USUAL_PACKS[product])


def total_need(uses: Mapping[Use, Floats]) -> Floats:
    return np.asarray(np.sum(list(uses.values()), axis=0))


def apportioned(count: float, weights: Floats) -> Floats:
    """Whole numbers that add up to `count`, by the method of largest remainders."""
    exact = count * weights / weights.sum() if weights.sum() > 0 else count / len(weights) + weights
    whole = np.floor(exact)
    whole[np.argsort(whole - exact, kind="stable")[: round(count - whole.sum())]] += 1
    return np.asarray(whole)
