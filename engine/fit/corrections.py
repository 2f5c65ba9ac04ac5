"""What a prevalence, as entered, is multiplied by to give active infection in the population.

Each factor is uncertain, and is estimated with the model. docs/fit.md gives the sources.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.fit.periods import Periods
from engine.fit.priors import Priors
from engine.language import marked

# By the type of test: 0.53 is from Ham et al. (2015), and 0.75 is Spectrum-STI's.
TEST_CORRECTIONS = {"both": 1.0, "one": 0.53, "unknown": 0.75}
_REACH = 6.0  # standard deviations, to a bound that is only there to be finite


@dataclass(frozen=True)
class Correction:
    """For observations whose test or origin is `kind`. `sd` is that of the factor's logarithm."""

    kind: str
    factor: float
    sd: float
    source: str
    most: float = math.inf

    @property
    def bounds(self) -> tuple[float, float]:
        reach = math.exp(_REACH * self.sd)
        return self.factor / reach, min(self.factor * reach, self.most)


_SURVEYS = marked("countries' reports to WHO, against their antenatal surveys")
_EVERY = (
    Correction(
        "one", TEST_CORRECTIONS["one"], 0.17, marked("Ham 2015; its width is assumed"), most=1
    ),
    Correction(
        "unknown", TEST_CORRECTIONS["unknown"], 0.17, marked("WHO; its width is assumed"), most=1
    ),
    Correction("routine", 1.0, 0.53, _SURVEYS),
    Correction("blood_donors", 1.45, 1.09, _SURVEYS),
)


class Corrections:
    """Those that the `fitted` observations need. Their coordinates are the factors' logarithms."""

    def __init__(self, fitted: Sequence[Periods]) -> None:
        kinds = {kind for periods in fitted for kind in (*periods.test_type, *periods.origin)}
        self.each = [correction for correction in _EVERY if correction.kind in kinds]
        low, high = np.log(np.reshape([c.bounds for c in self.each], (-1, 2))).T
        mean, sd = np.log([c.factor for c in self.each]), np.array([c.sd for c in self.each])
        self.priors = Priors(mean, sd, low, high, np.eye(len(self.each)))

    def shifts(self, coordinates: Floats, periods: Periods) -> Floats:
        """What to add to the logarithms of the model's values, to have them as entered."""
        total = np.zeros((len(coordinates), len(periods.start)))
        for correction in _EVERY:
            applies = (periods.test_type == correction.kind) | (periods.origin == correction.kind)
            if correction in self.each:
                total -= coordinates[:, [self.each.index(correction)]] * applies
            else:  # only periods that are not fitted can need it
                total -= math.log(correction.factor) * applies
        return total
