"""Each area's pregnancies and coverage of care in one year, with gaps filled and marked."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

import numpy as np

from engine.antenatal.grid import STILLBIRTHS, Grid
from engine.arrays import Floats, Integers
from engine.project.sections.antenatal import AntenatalSettings

Step = Literal["attendance", "testing", "treatment"]
STEPS: tuple[Step, ...] = ("attendance", "testing", "treatment")
_BORROWED_POSITIVES = 2  # so that one woman untreated is not read as a coverage of 0
_UNSIZED = 1e-15  # an area with no known pregnancies counts only among others that have none


class Basis(IntEnum):
    """Where a figure comes from."""

    OWN = 0
    OTHER_YEARS = 1
    OTHER_AREAS = 2
    ENTERED = 3
    NONE = 4


@dataclass(frozen=True, eq=False)
class Filled:
    """A figure for each area; NaN where its `basis` is NONE."""

    value: Floats
    basis: Integers

    def otherwise(self, value: Floats | float | None, basis: Basis) -> "Filled":
        filled = np.where(np.isnan(self.value), np.nan if value is None else value, self.value)
        return Filled(filled, np.where(np.isnan(self.value) & ~np.isnan(filled), basis, self.basis))


@dataclass(frozen=True, eq=False)
class Coverage:
    """Each step is a share of the one before. `positives` are those behind a counted treatment.

    If attendance is unknown, `testing` may be a share of all pregnancies: they are then `merged`.
    """

    pregnancies: Filled
    births: Floats
    steps: Mapping[Step, Filled]
    positives: Floats
    merged: bool

    @property
    def shares(self) -> Floats:
        """A row for each step, ready to be multiplied."""
        shares = np.array([self.steps[step].value for step in STEPS])
        shares[0] = 1 if self.merged else shares[0]
        return shares

    def weights(self, visits: Floats, tests: Floats, prevalence: Floats) -> list[Floats]:
        """For each step, the women who reached it: for treatment, the infected who were tested."""
        unsized, reached = (
            np.isnan(self.pregnancies.value),
            np.nan_to_num(self.shares, nan=1) + 1e-9,
        )
        women = np.where(unsized, _UNSIZED * (tests + 1e-3), self.pregnancies.value)
        attending = np.where(unsized & (visits > 0), _UNSIZED * visits, women * reached[0])
        return [women, attending, attending * reached[1] * prevalence]


def coverage_in(grid: Grid, at: int, settings: AntenatalSettings) -> Coverage:
    """`at` is the year's position in the grid."""
    figures = grid.figures
    pregnancies, visits, tested = figures["pregnancies"], figures["visits"], figures["tested"]
    size = _nearest(grid, np.fmax(np.fmax(pregnancies, visits), tested), at).value
    weights = np.nan_to_num(size) + 1e-9
    own_pregnancies = _nearest(grid, pregnancies, at)
    pregnancies = _either(pregnancies, own_pregnancies.value[:, None])

    def share(stated: Floats, counted: Floats, entered: float | None) -> Filled:
        found = _nearest(grid, np.minimum(_either(stated, counted), 1), at)
        return _from_others(grid, found, weights).otherwise(entered, Basis.ENTERED)

    attendance = share(figures["attendance"], _ratio(visits, pregnancies), settings.attendance)
    unknown = bool(np.isnan(attendance.value).all())
    attending = pregnancies * (1 if unknown else attendance.value[:, None])
    counted = _ratio(tested, _either(visits, attending))
    merged = unknown and bool(np.isnan(figures["testing"]).all() and np.isnan(visits).all())
    merged = merged and not np.isnan(counted).all()
    if not unknown:  # whoever was tested came, so no area attends less than it tests
        reach = np.nan_to_num(np.minimum(_ratio(tested, pregnancies)[:, at], 1))
        guessed = (attendance.basis >= Basis.OTHER_AREAS) & np.isnan(figures["testing"][:, at])
        raised = np.where(guessed, np.maximum(attendance.value, reach), attendance.value)
        attendance = Filled(raised, attendance.basis)
        counted[:, at] = _ratio(tested[:, at], _either(visits[:, at], pregnancies[:, at] * raised))
    testing = share(figures["testing"], counted, settings.testing)
    treatment = share(figures["treatment"], _share_treated(grid), settings.treatment)

    reached = testing.value * (1 if merged else attendance.value)
    implied = _either(
        _ratio(_nearest(grid, visits, at).value, attendance.value),
        _ratio(_nearest(grid, tested, at).value, reached),
    )
    total = own_pregnancies.otherwise(np.where(implied > 0, implied, np.nan), Basis.OTHER_AREAS)
    births = _either(_nearest(grid, figures["births"], at).value, total.value / (1 + STILLBIRTHS))
    is_counted = np.isnan(figures["treatment"][:, at]) & (treatment.basis == Basis.OWN)
    positives = (figures["positive"] * grid.part)[:, at] + _BORROWED_POSITIVES
    steps = dict(zip(STEPS, (attendance, testing, treatment), strict=True))
    return Coverage(total, births, steps, np.where(is_counted, positives, np.nan), merged)


def _either(first: Floats, second: Floats) -> Floats:
    return np.where(np.isnan(first), second, first)


def _ratio(some: Floats, whole: Floats) -> Floats:
    return np.asarray(some / np.where(whole > 0, whole, np.nan))


def _share_treated(grid: Grid) -> Floats:
    positive = grid.figures["positive"] * grid.part
    treated = np.minimum(grid.figures["treated"] * grid.part, positive)
    overall = _ratio(np.nansum(treated, axis=0), np.nansum(positive + 0 * treated, axis=0))
    share = (treated + _BORROWED_POSITIVES * overall) / (positive + _BORROWED_POSITIVES)
    return np.where(positive > 0, share, np.nan)


def _nearest(grid: Grid, values: Floats, at: int) -> Filled:
    """From the nearest year that has the figure; of two as near, the earlier."""
    distance = np.where(np.isnan(values), np.inf, np.abs(grid.years - grid.years[at]))
    chosen = distance.argmin(axis=1)
    found = values[np.arange(len(values)), chosen]
    basis = np.where(chosen == at, Basis.OWN, Basis.OTHER_YEARS)
    return Filled(found, np.where(np.isnan(found), Basis.NONE, basis))


def _from_others(grid: Grid, found: Filled, weights: Floats) -> Filled:
    """From the narrowest parent in which some area has the figure."""
    own = found.value
    for level in grid.levels[-2::-1]:
        found = found.otherwise(level.mean(own, weights)[level.holder], Basis.OTHER_AREAS)
    return found
