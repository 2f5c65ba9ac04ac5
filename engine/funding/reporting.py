"""WHO's tables: the yearly indicators from reported figures, and the criteria for elimination.

The first three indicators are those of Global AIDS Monitoring, as UNAIDS's Indicator Registry
defines them under "Syphilis among pregnant women". The criteria are from Taylor et al. (2017).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine.antenatal.burden import TIERS, Tier, tier_of
from engine.country.facts import PREGNANT
from engine.funding.targets import Target
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings, AreaTable, Figure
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
    ledger, found = project.section(AntenatalSettings).ledger, list[Reported]()
    for indicator, names in _OF_AREAS.items():
        if ledger and set(names) <= set(ledger.values):
            # A year's expected pregnancies are not reported with each quarter's visits.
            paired = (
                ledger.values if indicator == "attended" else ledger.values[list(names)].dropna()
            )
            sums = _sums(replace(ledger, values=paired).table, names)
            found += [Reported(indicator, year, *both) for year, both in sums.items() if both[1]]
    births = {year: x for year, [x] in _sums(ledger.table if ledger else None, ("births",)).items()}
    known = {(each.indicator, each.year) for each in found}
    found += [x for x in _of_series(project, births) if (x.indicator, x.year) not in known]
    order = [*_OF_AREAS, "congenital_rate"]
    return sorted(found, key=lambda each: (order.index(each.indicator), each.year))


def _sums(table: AreaTable | None, names: Sequence[Figure]) -> dict[int, list[float]]:
    """By year, over the areas that have all these figures; or the country's own row, if it has."""
    if table is None or not table.figures.keys() >= set(names):
        return {}
    whole, absent = tr("All areas"), {year: set(areas) for year, areas in table.absent.items()}
    rows: dict[int, dict[bool, list[Sequence[float]]]] = {}
    for area, year, *counts in zip(
        table.area, table.year, *(table.figures[name] for name in names), strict=True
    ):
        if None not in counts and area not in absent.get(year, ()):
            rows.setdefault(year, {}).setdefault(table.areas[area][-1] == whole, []).append(counts)
    return {
        year: np.sum(own.get(True) or own[False], axis=0).tolist() for year, own in rows.items()
    }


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
