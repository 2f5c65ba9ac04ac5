"""Draws of all that the estimate of congenital syphilis is unsure of."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.antenatal.burden import (
    HARM,
    HARM_BOUNDS,
    HARM_TREATED,
    HARM_TREATED_BOUNDS,
    RISKS,
    Outcome,
)
from engine.antenatal.coverage import STEPS, Basis, Coverage, Filled
from engine.arrays import Floats

DRAWS = 800
# Assumed. Each is the sd of a logarithm: of the correction for the test, as in a fit; of the
# prevalence in women who were not tested, against those who were; and of borrowed pregnancies.
TEST_SD, UNTESTED_SD = 0.17, 0.3
_PREGNANCIES_SD = {Basis.OTHER_YEARS: 0.05, Basis.OTHER_AREAS: 0.3}
# Assumed: a borrowed coverage is as sure as if it were counted among so many women.
_AS_IF_AMONG = {Basis.OTHER_YEARS: 25, Basis.OTHER_AREAS: 6, Basis.ENTERED: 25}

Draws = NDArray[np.float32]


def factors(sd: float, shape: Any, random: np.random.Generator) -> Draws:
    """Log-normal, with a mean of 1."""
    return np.asarray(np.exp(sd * random.standard_normal(shape, np.float32) - sd * sd / 2))


def outcome_draws(
    coverage: Coverage, prevalence: Draws, residual: float, random: np.random.Generator
) -> Iterator[tuple[Outcome, Draws]]:
    """A row for each area. Risks, and a coverage that the user entered, are shared by all."""
    total = coverage.pregnancies
    infected = prevalence * total.value.astype(np.float32)[:, None]
    for basis, sd in _PREGNANCIES_SD.items():
        rows = total.basis == basis
        infected[rows] *= factors(sd, (rows.sum(), DRAWS), random)
    counted: list[Floats | float] = [np.nan, np.nan, coverage.positives]
    attendance, testing, treatment = (
        _share_draws(Filled(value, coverage.steps[step].basis), among, random)
        for step, value, among in zip(STEPS, coverage.shares, counted, strict=True)
    )
    tested = infected * attendance * testing
    treated: Any = tested * treatment
    untreated: Any = (infected - tested) * factors(UNTESTED_SD, DRAWS, random) + tested - treated
    harm: Any = random.normal(1, np.ptp(HARM_BOUNDS) / 3.92 / HARM, DRAWS).astype(np.float32)
    low, high = HARM_TREATED_BOUNDS
    treated *= random.triangular(low, HARM_TREATED, high, DRAWS) * residual / HARM_TREATED**2
    for outcome, (without, despite) in RISKS.items():
        yield outcome, untreated * (without if without == 1 else without * harm) + treated * despite


def _share_draws(share: Filled, counted: Floats | float, random: np.random.Generator) -> Draws:
    among = np.zeros_like(share.value) + counted
    for basis, women in _AS_IF_AMONG.items():
        among[share.basis == basis] = women
    draws = np.repeat(share.value.astype(np.float32)[:, None], DRAWS, axis=1)
    rows = np.isfinite(among + share.value)
    mean, size = share.value[rows, None].clip(0.001, 0.999), among[rows, None]
    # Areas that borrow one figure err together.
    own = np.where(np.isnan(counted + share.value), -1, np.arange(len(rows)))
    kinds = np.column_stack([mean, size, own[rows]])
    kinds, which = np.unique(kinds, axis=0, return_inverse=True)
    mean, size = kinds[:, :1], kinds[:, 1:2]
    draws[rows] = random.beta(mean * size, (1 - mean) * size, (len(kinds), DRAWS))[which.ravel()]
    return draws
