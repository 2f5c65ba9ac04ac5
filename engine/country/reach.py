"""How much of a country its data cover, and what they imply about its antenatal care."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from engine.antenatal.coverage import coverage_in
from engine.antenatal.grid import STILLBIRTHS, grid_of
from engine.antenatal.national import national_coverage
from engine.country.facts import PREGNANT, fact_of, known, size_names, suits_guide
from engine.errors import InputError
from engine.fit.choices import output_for
from engine.language import marked
from engine.model.schedule import value_at
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.country import Country
from engine.project.sections.data import DataSection
from engine.project.sizes import is_projected

FROM_AREAS = marked("The table of areas")
FROM_TESTS = marked("The number of women tested, among the country's pregnancies")
# All assumed. Registered births and the UN's estimates often differ by a fifth.
PART_BELOW, TOO_MANY_ABOVE = 0.8, 1.3
_SAMPLE_BELOW = 0.05  # of pregnancies: so few tests are a survey's, or a few clinics'
_FAR_APART = 0.1


@dataclass(frozen=True)
class Reach:
    """The table's areas have `births` in `year`, of the `whole` country's."""

    year: int
    births: float
    whole: float

    @property
    def share(self) -> float:
        return self.births / self.whole


@dataclass(frozen=True)
class Implied:
    value: float
    source: str


def births_in(project: Project, year: int) -> float | None:
    """The country's, unless nothing is known of its size."""
    setup = project.setup
    if not suits_guide(setup.model):
        return None
    adults, births = size_names(setup.model)
    if is_projected(setup, project.section(Country), births):
        course = setup.schedules.get(births, ())
        return float(value_at(course, setup.values[births], setup.time_at(year + 0.5)))
    sized = known(project, births) or known(project, adults)
    return fact_of(project, births).value if sized else None


def reach_of(project: Project) -> Reach | None:
    """In the table's latest year; None unless both its births and the country's are known."""
    settings = project.section(AntenatalSettings).model_copy(update={"year": None})
    if not settings.has_figures:
        return None
    try:
        grid = grid_of(settings)
        at = grid.position_of(None)
    except InputError:
        return None
    year, births = int(grid.years[at]), float(np.nansum(coverage_in(grid, at, settings).births))
    whole = births_in(project, year)
    return Reach(year, births, whole) if births and whole else None


def implied_coverage(project: Project) -> dict[str, Implied]:
    """By parameter: from the areas' own pregnancies, or else from the tests and the country's."""
    names = project.setup.model.plan.coverage
    attending = fact_of(project, names[0])
    usual = project.setup.with_defaults(names).values[names[0]]
    attendance = usual if attending.origin == "derived" else attending.value
    shares = national_coverage(project.section(AntenatalSettings), attendance)
    found = {
        name: Implied(share, FROM_AREAS)
        for name, share in zip(names, shares, strict=True)
        if share is not None
    }
    if names[1] not in found and (reached := _share_tested(project)):
        if names[0] in found and attending.origin != "typed":
            attendance = found[names[0]].value
        found[names[1]] = Implied(round(min(reached / max(attendance, 1e-9), 1), 3), FROM_TESTS)
    return found


def _share_tested(project: Project) -> float | None:
    """Of all pregnancies, in the latest year of routine antenatal tests."""
    rates: dict[int, list[float]] = defaultdict(list)
    for series in project.section(DataSection).series:
        periods: dict[int, dict[object, tuple[float, int]]] = defaultdict(dict)
        for seen in series.observations if output_for(project, series) == PREGNANT else ():
            if seen.sample_size and seen.origin in ("routine", None):
                before = periods[seen.period.year].get(seen.period, (0, 0))[0]
                periods[seen.period.year][seen.period] = before + seen.sample_size, seen.period.days
        for year, own in periods.items():
            tested, days = np.sum(list(own.values()), axis=0)
            rates[year].append(tested * (1 if days in (365, 366) else 365.25 / days))
    if not rates or not (births := births_in(project, max(rates))):
        return None
    share = float(max(rates[max(rates)]) / (births * (1 + STILLBIRTHS)))
    return share if share >= _SAMPLE_BELOW else None


def contradicted_coverage(project: Project) -> dict[str, Implied]:
    """What the data imply, for each typed or assumed coverage that is far from it."""
    if not suits_guide(project.setup.model):
        return {}
    return {
        name: implied
        for name, implied in implied_coverage(project).items()
        if abs(fact_of(project, name).value - implied.value) > _FAR_APART
    }
