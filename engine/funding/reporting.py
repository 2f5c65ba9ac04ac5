"""WHO's tables: the yearly indicators from reported figures, and the criteria for elimination.

The first three indicators are those of Global AIDS Monitoring, as UNAIDS's Indicator Registry
defines them under "Syphilis among pregnant women". The criteria are from Taylor et al. (2017).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.antenatal.burden import TIERS, Tier, tier_of
from engine.antenatal.grid import grid_of
from engine.antenatal.national import counted_in
from engine.country.facts import PREGNANT
from engine.funding.targets import Target
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings, Figure
from engine.project.sections.data import DataSection

Name = Literal["attended", "tested", "positive", "treated", "congenital_rate"]
_OF_AREAS: dict[Name, tuple[Figure, Figure]] = {
    "attended": ("visits", "pregnancies"),
    "tested": ("tested", "visits"),
    "positive": ("positive", "tested"),
    "treated": ("treated", "positive"),
}
_CRITERIA: tuple[Name, ...] = ("attended", "tested", "treated", "congenital_rate")


@dataclass(frozen=True)
class Reported:
    """Only areas that reported both figures are counted in either."""

    indicator: Name
    year: int
    numerator: float
    denominator: float | None

    @property
    def value(self) -> float | None:
        per = 1e5 if self.indicator == "congenital_rate" else 1
        return per * self.numerator / self.denominator if self.denominator else None


@dataclass(frozen=True)
class Criterion:
    """`level` was reported in `year` or, with no year, is the plan's own baseline."""

    indicator: Name
    needed: float
    level: float | None
    year: int | None

    @property
    def missing(self) -> float | None:
        """How far it is from being met; 0 if it is."""
        if self.level is None:
            return None
        sign = -1 if self.indicator == "congenital_rate" else 1
        return max(round(sign * (self.needed - self.level), 9), 0.0)


def reported_indicators(project: Project) -> list[Reported]:
    """Nothing here is estimated, filled in or scaled up to a whole year."""
    areas, found, births = project.section(AntenatalSettings), list[Reported](), dict[int, float]()
    if areas.table:
        grid = grid_of(areas, every_area=True)
        table, counted, years = grid.table, counted_in(grid), grid.years.tolist()
        raw = {name: np.full(counted.shape, np.nan) for name in table.figures}
        for name, values in table.figures.items():
            raw[name][table.area, np.searchsorted(years, table.year)] = np.array(values, float)
        for indicator, names in _OF_AREAS.items():
            if raw.keys() >= set(names):
                top, bottom = (raw[name] for name in names)
                both = counted & np.isfinite(top + bottom)
                sums = (np.where(both, each, 0).sum(axis=0).tolist() for each in (top, bottom))
                found += [Reported(indicator, *x) for x in zip(years, *sums, strict=True) if x[2]]
        if "births" in raw:
            births = dict(zip(years, np.nansum(raw["births"] * counted, axis=0), strict=True))
    known = {(each.indicator, each.year) for each in found}
    found += [x for x in _of_series(project, births) if (x.indicator, x.year) not in known]
    order = [*_OF_AREAS, "congenital_rate"]
    return sorted(found, key=lambda each: (order.index(each.indicator), each.year))


def _of_series(project: Project, births: dict[int, float]) -> list[Reported]:
    """Of the first series that has each: routine antenatal tests, and congenital cases."""
    found: dict[tuple[Name, int], Reported] = {}
    for series in project.section(DataSection).series:
        sums: dict[tuple[Name, int], tuple[float, float]] = {}
        for seen in series.observations:
            key: tuple[Name, int]
            if seen.value is None:
                continue
            if series.output == PREGNANT and seen.origin == "routine" and seen.sample_size:
                key, top, bottom = (
                    ("positive", seen.end.year),
                    seen.value * seen.sample_size,
                    seen.sample_size,
                )
            elif series.output == "congenital_cases" and series.measure == "cases":
                key, top, bottom = ("congenital_rate", seen.end.year), seen.value, 0
            else:
                continue
            before = sums.get(key, (0, 0))
            sums[key] = before[0] + top, before[1] + bottom
        for key, (top, bottom) in sums.items():
            found.setdefault(
                key, Reported(*key, top, bottom or float(births.get(key[1], 0)) or None)
            )
    return list(found.values())


def scorecard(
    reported: Sequence[Reported], targets: Sequence[Target]
) -> tuple[list[Criterion], Tier | None]:
    """Each criterion by its latest reported level, or else by the baseline; and the tier met."""
    most, least = TIERS["elimination"]
    baselines, criteria = {str(each.indicator): each.baseline for each in targets}, []
    for name in _CRITERIA:
        latest = [each for each in reported if each.indicator == name and each.value is not None][
            -1:
        ]
        level, year = (latest[0].value, latest[0].year) if latest else (baselines.get(name), None)
        criteria.append(Criterion(name, most if name == "congenital_rate" else least, level, year))
    levels = [each.level for each in criteria if each.level is not None]
    return criteria, tier_of(levels[-1], min(levels[:-1])) if len(levels) == len(criteria) else None
