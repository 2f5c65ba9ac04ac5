"""The whole table's tests by year, as a series that a model can be fitted to."""

import math

from engine.antenatal.coverage import STEPS, coverage_in
from engine.antenatal.grid import grid_of
from engine.data.periods.period import Period
from engine.data.series.observations import DataSeries, Observation
from engine.errors import InputError
from engine.language import tr
from engine.project.sections.antenatal import AntenatalSettings


def national_series(settings: AntenatalSettings) -> DataSeries:
    """Positives among those tested, as reported. Impossible rows are left out."""
    grid = grid_of(settings)
    grid.position_of(None)
    tested, positive = (counts.sum(axis=0).tolist() for counts in grid.tests)
    observations = []
    for year, size, found in zip(grid.years.tolist(), tested, positive, strict=True):
        if size:
            start, end = Period.of_months(year, 1, 12)
            observations.append(
                Observation(
                    start=start,
                    end=end,
                    value=found / size,
                    sample_size=size,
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
    )


def national_coverage(settings: AntenatalSettings, attending: float) -> list[float | None]:
    """Attendance, testing and treatment in the latest year, each among those who reached it.

    Where tests are known only as a share of all pregnancies, `attending` of those are taken to
    attend, or else as many as were tested.
    """
    try:
        grid = grid_of(settings)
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
