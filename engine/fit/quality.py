"""How well a fitted curve, or a forecast, follows its data."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from engine.arrays import Floats
from engine.project.sections.fit_result import Curve, FitResult, Interval

Grade = Literal["good", "fair", "poor"]
GOOD, FAIR = 0.10, 0.20  # mean absolute errors, for errors that are independent
UNUSUAL, IMPLAUSIBLE = 0.05, 0.002  # the share of real sources that stray further
LITTLE, MUCH = 0.25, 0.6  # of the prior's width, taken away by the data
_LEAST_TO_TEST = 5  # observations
_SURE, _FAIRLY_SURE = 1.5, 2.5  # factors, from the middle of an interval to its ends
_LIKELY, _STEADY = 0.9, 0.03  # a chance, and a yearly change


def mean_absolute_error(
    observed: Sequence[float] | Floats, predicted: Sequence[float] | Floats
) -> float:
    """The mean of |predicted − observed| / observed, over the periods that are above zero."""
    seen, guessed = np.asarray(observed), np.asarray(predicted)
    return float(np.abs(guessed[seen > 0] / seen[seen > 0] - 1).mean()) if seen.any() else np.nan


def fitted_part(curve: Curve) -> tuple[Floats, Floats]:
    """The observations that were fitted, and the model's values for them."""
    used = np.array(curve.used)
    return np.array(curve.observed, dtype=float)[used], np.array(curve.fitted)[used]


def error_of(curve: Curve) -> float:
    return mean_absolute_error(*fitted_part(curve))


def grade(curve: Curve) -> Grade:
    """By whether the series strays from the model as such sources do.

    Independent errors have no such yardstick, and go by the miss beyond that of counting.
    """
    if curve.error == "drifting":
        rarity = curve.misfit or 0.0
        return "good" if rarity >= UNUSUAL else "fair" if rarity >= IMPLAUSIBLE else "poor"
    error, chance = error_of(curve), 1.5 * curve.chance_error
    excess = np.sqrt(max((error - chance) * (error + chance), 0.0))
    return "good" if excess <= GOOD else "fair" if excess <= FAIR else "poor"


def observation_count(result: FitResult) -> int:
    return sum(sum(curve.used) for curve in result.series)


def is_unproven(result: FitResult) -> bool:
    """Whether even a wrong model could follow so few data.

    With independent errors, that is so if there is a fitted value for each observation.
    """
    if any(curve.error == "drifting" for curve in result.series):
        return observation_count(result) < _LEAST_TO_TEST
    return observation_count(result) <= len(result.estimates)


def judged_curve(result: FitResult) -> Curve:
    """Of the outlook: prevalence if only that was observed, and otherwise incidence."""
    return result.outlook[all(curve.measure == "prevalence" for curve in result.series)]


def now_position(result: FitResult) -> int:
    """Where the last year of data is in the outlook."""
    last = max(np.add(c.start, c.end)[np.array(c.used)].max() / 2 for c in result.series)
    return int(np.abs(np.array(result.outlook[0].start) - np.floor(last)).argmin())


def level_sureness(result: FitResult) -> Literal["sure", "fairly_sure", "unsure"] | None:
    curve, k = judged_curve(result), now_position(result)
    if not (result.medians and curve.low):
        return None
    # Counts alone, or very few figures, rest on assumptions however narrow their interval.
    surveyed = any(each.measure == "prevalence" for each in result.series)
    surveyed &= not is_unproven(result)
    if surveyed and curve.high[k] <= _SURE**2 * curve.low[k]:
        return "sure"
    return "fairly_sure" if curve.high[k] <= _FAIRLY_SURE**2 * curve.low[k] else "unsure"


def trend_direction(result: FitResult) -> Literal["rising", "falling", "steady", "unsure"] | None:
    curve = judged_curve(result)
    if curve.change is None or curve.chance_rising is None:
        return None
    if max(abs(curve.change.low or 0.0), abs(curve.change.high or 0.0)) <= _STEADY:
        return "steady"
    if curve.chance_rising >= _LIKELY:
        return "rising"
    return "falling" if curve.chance_rising <= 1 - _LIKELY else "unsure"


def misses_in_runs(curve: Curve) -> bool:
    """Whether the model stays above or below the data for longer than independent errors would."""
    observed, fitted = fitted_part(curve)
    misses = (observed - fitted) / np.maximum(observed + fitted, 1e-300)
    if len(misses) < 8 or np.abs(misses).max() < 0.005:
        return False
    correlation = misses[1:] @ misses[:-1] / (misses @ misses)
    return bool(correlation > max(0.4, 2.33 / np.sqrt(len(misses))))


def implied_of(result: FitResult) -> dict[str, Interval]:
    """`result.implied`; for a fit that was saved without it, incidence alone."""
    curve, k = result.outlook[0], now_position(result)
    low, high = (band[k] if band else None for band in (curve.low, curve.high))
    return {curve.output: Interval(value=curve.fitted[k], low=low, high=high)} | result.implied


def outliers(result: FitResult) -> list[tuple[Curve, int, float]]:
    """Each with its position and its ratio to the model's value, the furthest out first."""
    found = [
        (curve, k, (curve.observed[k] or 0.0) / max(curve.fitted[k], 1e-30))
        for curve in result.series
        for k in curve.outliers
    ]
    return sorted(found, key=lambda each: -abs(np.log(each[2] + 1e-30)))


@dataclass(frozen=True)
class FitVerdict:
    """Whether a fit can be relied on, and how sure it is. `worst` is the series that decides."""

    grade: Grade | Literal["unproven", "unfinished"]
    worst: Curve
    level: Literal["sure", "fairly_sure", "unsure"] | None
    trend: Literal["rising", "falling", "steady", "unsure"] | None


def verdict_of(result: FitResult) -> FitVerdict:
    worst = max(result.series, key=lambda c: (get_args(Grade).index(grade(c)), error_of(c)))
    untested = is_unproven(result) and grade(worst) != "poor"
    return FitVerdict(
        "unfinished" if not result.converged else "unproven" if untested else grade(worst),
        worst,
        level_sureness(result),
        trend_direction(result),
    )
