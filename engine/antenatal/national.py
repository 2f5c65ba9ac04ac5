"""The whole table's tests by year, as a series that a model can be fitted to."""

import math

import numpy as np

from engine.antenatal.coverage import STEPS, coverage_in
from engine.antenatal.grid import grid_of
from engine.data import words
from engine.data.choices import TestType
from engine.data.periods.period import Period
from engine.data.series.observations import DataSeries, Observation
from engine.errors import InputError
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.data import DataSection


def national_series(settings: AntenatalSettings) -> DataSeries:
    """Positives among those tested, as reported. Impossible rows are left out.

    The country's own row, where a file has one, goes before the sum of its areas.
    """
    grid, ledger = grid_of(settings, every_area=True), settings.ledger
    assert ledger is not None
    grid.position_of(None)
    counted = np.ones(grid.part.shape, bool)
    for at, year in enumerate(grid.years.tolist()):
        counted[list(grid.table.absent.get(year, ())), at] = False
    if (whole := (*[""] * (len(grid.table.levels) - 1), tr("All areas"))) in grid.table.areas:
        own = np.arange(len(counted))[:, None] == grid.table.areas.index(whole)
        counted = np.where((grid.tests[0] * own).any(axis=0), own, counted)
    tested, positive = ((counts * counted).sum(axis=0).tolist() for counts in grid.tests)
    observations = []
    for year, size, found in zip(grid.years.tolist(), tested, positive, strict=True):
        if size:
            start, end = Period.of_months(year, 1, 12)
            periods = [period for period in ledger.periods if period.year == year]
            start, end = max(start, min(periods).start), min(end, max(x.end for x in periods))
            observations.append(
                Observation(
                    start=start,
                    end=end,
                    value=found / size,
                    sample_size=round(size, 3),
                    test_type=settings.test_type,
                    origin="routine",
                )
            )
    return DataSeries(
        name=tr("Pregnant women, routine tests"),
        measure="prevalence",
        observations=tuple(observations),
        output="prevalence_women",
        source=grid.table.source,
        of_areas=True,
    )


def with_national_series(before: Project, after: Project) -> Project:
    """`after`, an edit of `before`, with the series that its areas' tests add up to."""
    had = any(series.of_areas for series in before.section(DataSection).series)
    if had and (test := _test_type(after)) not in (None, _test_type(before)):  # set on the series
        after = after.with_changes(AntenatalSettings, {"test_type": test})
    was, now = (project.section(AntenatalSettings) for project in (before, after))
    if (was.files, was.decisions, was.test_type) == (now.files, now.decisions, now.test_type):
        return after
    data = after.section(DataSection)
    old = next((series for series in data.series if _is_view(series, was)), None)
    if not old and (was.files, was.decisions) == (now.files, now.decisions):
        return after
    if new := _national(now, old):
        data = data.with_replaced(old.name, new) if old else data.with_added(new)
    elif old:
        data = data.with_replaced(old.name, None)
    return after if data == after.section(DataSection) else after.with_section(data)


def _test_type(project: Project) -> TestType | None:
    views = (series for series in project.section(DataSection).series if series.of_areas)
    return next((seen.test_type for series in views for seen in series.observations), None)


def _is_view(series: DataSeries, settings: AntenatalSettings) -> bool:
    """Format 2 did not mark it, but gave it the table's source and no reading of its own."""
    sources = {records.source for records in settings.files if not records.reading}
    unmarked = series.source in sources - {""} and not series.reading
    routine = all(seen.origin == "routine" for seen in series.observations)
    return series.of_areas or (unmarked and routine and series.output == "prevalence_women")


def _national(settings: AntenatalSettings, old: DataSeries | None) -> DataSeries | None:
    """The areas' tests added up, with what the user has said of the `old` series."""
    if not (table := settings.table):
        return None
    if words.names_country(table.levels[0]) and len({names[0] for names in table.areas}) > 1:
        return None
    tests = {seen.test_type for seen in old.observations} if old else set()
    test = settings.test_type or (tests.pop() if len(tests) == 1 else None)
    try:
        series = national_series(settings.model_copy(update={"test_type": test}))
    except InputError:
        return None
    return series.model_copy(update={"name": old.name, "output": old.output}) if old else series


def national_coverage(settings: AntenatalSettings, attending: float) -> list[float | None]:
    """Attendance, testing and treatment in the latest year, each among those who reached it.

    Where tests are known only as a share of all pregnancies, `attending` of those are taken to
    attend, or else as many as were tested.
    """
    try:
        grid = grid_of(settings.model_copy(update={"year": None}))
        at = grid.position_of(None)
    except InputError:  # there is no table, or it has no tests
        return [None] * 3
    coverage, whole = coverage_in(grid, at, settings), grid.levels[0]
    tested, positive = (counts[:, : at + 1].sum(axis=1) for counts in grid.tests)
    # As if each area had one more positive, at the national rate.
    positivity = (positive + 1) / (tested + tested.sum() / max(positive.sum(), 1))
    weights = coverage.weights(grid.figures["visits"][:, at], grid.tests[0][:, at], positivity)
    attendance, testing, treatment = (
        float(whole.mean(coverage.steps[step].value, among)[0])
        for step, among in zip(STEPS, weights, strict=True)
    )
    if coverage.merged:
        attendance = testing if testing >= attending else math.nan
        testing /= max(attending, testing, 1e-9)
    return [
        None if math.isnan(x) else round(min(x, 1.0), 3) for x in (attendance, testing, treatment)
    ]
