"""Where the models agree about a measure, where they do not, and which feature explains it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.comparison.common_form import STAGE_DAYS
from engine.comparison.effects import Effect, ModelAnswer, Start
from engine.project.sections.compare import Scaled
from engine.threshold.reproduction import IMPLAUSIBLE_R0

# Assumed limits, all shown to the user.
NEGLIGIBLE = 0.01  # a change in infections
ALIKE = 1.5  # the greatest effect over the least
NEAR_THRESHOLD = 1.1
SHORTEST_YEARS, LONGEST_YEARS = STAGE_DAYS["primary"] / 365, 40.0

Flag = Literal["near_threshold", "below_threshold", "high_r0", "short_infection", "long_infection"]
Cause = Literal[
    "ends_epidemic",  # R0 falls below 1
    "ends_slowly",  # so it does, but infections turn over slowly
    "renews_susceptibles",  # cure returns people to risk, and infections rise
    "not_infectious",  # the measure hardly touches R0
    "imports",
    "core_groups",  # R0 is far above 1 although most people are not protected
    "few_susceptible",  # R0 is far above 1 because most are infected or protected
    "stays_endemic",
]


@dataclass(frozen=True, eq=False)
class Side:
    """A model at one end of the range of answers."""

    model: ModelAnswer
    start: Start
    effect: Effect
    cause: Cause


@dataclass(frozen=True, eq=False)
class Verdict:
    """`sides` go from the greatest fall in infections to the least, and are never averaged.

    `direction` is what they all do, or "mixed". They are `alike` if their sizes agree too.
    """

    scaled: Scaled
    sides: Sequence[Side]
    direction: Literal["fall", "rise", "none", "fall_or_none", "mixed"]
    alike: bool


def flags_of(start: Start) -> list[Flag]:
    """What no real epidemic has, and a nearness to R0 = 1 that makes any measure decisive."""
    tests: dict[Flag, bool] = {
        "near_threshold": 1 <= start.r0 < NEAR_THRESHOLD,
        "below_threshold": start.r0 < 1 and not start.imported,
        "high_r0": start.r0 > IMPLAUSIBLE_R0,
        "short_infection": start.years_infected < SHORTEST_YEARS,
        "long_infection": start.years_infected > LONGEST_YEARS,
    }
    return [flag for flag, holds in tests.items() if holds]


def cause_of(start: Start, effect: Effect) -> Cause:
    treats = effect.scaled.measure != "transmission"
    if treats and effect.scaled.factor > 1 and effect.infections > NEGLIGIBLE:
        return "renews_susceptibles"
    if treats and abs(effect.r0 / start.r0 - 1) < 1e-3:
        return "not_infectious"
    if effect.r0 < 1 <= start.r0:
        if start.imported > 0.05:
            return "imports"
        return "ends_epidemic" if effect.incidence < -0.9 else "ends_slowly"
    if start.r0 * start.susceptible > 1.25 or (start.imported and start.r0 > NEAR_THRESHOLD):
        return "core_groups"
    if start.imported > 0.05:
        return "imports"
    return "few_susceptible" if start.susceptible < 0.8 else "stays_endemic"


def verdict_of(models: Sequence[ModelAnswer], position: int, scaled: Scaled) -> Verdict:
    sides = [
        Side(model, model.start, effect, cause_of(model.start, effect))
        for model in models
        if model.start and (effect := model.effects[position]) and np.isfinite(effect.infections)
    ]
    sides.sort(key=lambda side: side.effect.infections)
    changes = np.array([side.effect.infections for side in sides])
    signs = set(np.sign(changes) * (np.abs(changes) >= NEGLIGIBLE))
    if signs <= {0}:
        return Verdict(scaled, sides, "none", alike=True)
    if len(signs) > 1:
        return Verdict(scaled, sides, "fall_or_none" if signs == {0, -1} else "mixed", alike=False)
    alike = bool(np.abs(changes).max() <= ALIKE * np.abs(changes).min())
    return Verdict(scaled, sides, "fall" if signs == {-1} else "rise", alike)
