"""Reported cases by area: each area's own fit, its forecast, and where cases rise fastest."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass, field, replace

import numpy as np

from engine.antenatal.case_trend import yearly_change
from engine.data.periods.period import Period
from engine.data.words import quoted
from engine.diagnostics.catalogue import Diagnostic, ranked
from engine.errors import InputError, RunError
from engine.figures import percent
from engine.fit.periods import first_and_last_day
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.area_cases import AreaCases, AreaTrend
from engine.project.sections.data import DataSection, DataSeries
from engine.project.sections.fit import FitSettings
from engine.project.sections.fit_result import Curve, Interval
from engine.project.sources import open_source
from engine.results.fit import FitAssessment, assess_fit

_YEARS_AHEAD, _SHARP_FALL = 3, 0.7


@dataclass(frozen=True, eq=False)
class AreaFits:
    """`fits` are by name, for the areas that have just been fitted; a project keeps only
    `cases`."""

    cases: AreaCases
    fits: Mapping[str, FitAssessment] = field(default_factory=dict)

    @property
    def ranked(self) -> list[AreaTrend]:
        """The fastest rise first."""
        return sorted(self.cases.trends, key=lambda x: -x.change.value if x.change else math.inf)

    @property
    def failure(self) -> str:
        return self.ranked[0].failure if all(trend.failure for trend in self.ranked) else ""

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        text = tr(
            "These are trends in reports, which also rise with testing. Each area was fitted "
            "without its own population."
        )
        found = [*_unfinished(self.cases), Diagnostic("area_trends", text)]
        if failed := [trend.name for trend in self.ranked if trend.failure]:
            text = tr("No result can be relied on for: {areas}.", areas=quoted(failed))
            found.append(Diagnostic("fit_failed", text))
        if noted := [trend.name for trend in self.ranked if trend.warnings]:
            text = tr("See the notes in the table for: {areas}.", areas=quoted(noted))
            found.append(Diagnostic("area_fits", text))
        return ranked(found)


def area_trends(project: Project, monitor: Monitor) -> AreaFits:
    """The saved trends or else, by fitting the programme model as it is shipped, new ones."""
    cases = project.section(AreaCases)
    if not cases.series:
        raise InputError(tr("There are no cases by area yet. Import a table of them."))
    if cases.trends:
        return AreaFits(cases)
    shipped = replace(for_many_areas(open_source("programme")), seed=project.seed)
    return fit_each_area(cases.series, shipped.with_section, monitor)


def for_many_areas(project: Project) -> Project:
    """With one start of the search, unless it has its own number. Forecasts are from the draws,
    and further starts would add a third to the time."""
    if project.section(FitSettings).starts != FitSettings().starts:
        return project
    return project.with_changes(FitSettings, {"starts": 1})


def fit_each_area(
    every: Sequence[DataSeries], prepared: Callable[[DataSection], Project], monitor: Monitor
) -> AreaFits:
    """`prepared` gives the project to fit for one area's data. A failure stops no other."""
    trends, found = [], dict[str, FitAssessment]()
    # One fit leaves the cores idle between its runs of the model, so two go side by side.
    workers = ThreadPoolExecutor(2)
    try:
        fits = [
            workers.submit(copy_context().run, _fitted, series, prepared, monitor.silent())
            for series in every
        ]
        for done, (series, fit) in enumerate(zip(every, fits, strict=True)):
            step = tr(
                "Area {number} of {count}: {name}",
                number=done + 1,
                count=len(every),
                name=series.name,
            )
            monitor.report(done / len(every), step)
            trend, assessed = fit.result()
            trends.append(trend)
            found |= {series.name: assessed} if assessed else {}
    except KeyboardInterrupt:
        monitor.cancel()
        raise
    finally:
        workers.shutdown(cancel_futures=True)
    return AreaFits(AreaCases(series=tuple(every), trends=tuple(trends)), found)


def _fitted(
    series: DataSeries, prepared: Callable[[DataSection], Project], monitor: Monitor
) -> tuple[AreaTrend, FitAssessment | None]:
    if not series.observations:
        return AreaTrend(name=series.name, failure=" ".join(series.warnings) or "–"), None
    project = prepared(DataSection(series=(series,)))
    try:
        found = assess_fit(project, monitor)
    except (InputError, RunError) as error:
        return AreaTrend(name=series.name, failure=" ".join(str(error).splitlines())), None
    if found.failure:
        return AreaTrend(name=series.name, failure=found.failure), found
    curve = found.fit.series[0]
    last = int(np.flatnonzero(curve.used)[-1])
    ahead = [
        k for k, end in enumerate(curve.end) if 0 < end - curve.end[last] < _YEARS_AHEAD + 0.01
    ]
    poor = [tr("The model fits these data poorly.")] * (found.verdict.grade == "poor")
    return AreaTrend(
        name=series.name,
        warnings=(*poor, *series.warnings),
        latest=(_period(curve, last), curve.observed[last] or 0.0),
        change=yearly_change(curve),
        forecast={_period(curve, k): _predicted(curve, k) for k in ahead},
    ), found


def _period(curve: Curve, k: int) -> str:
    return str(Period(*first_and_last_day(curve.start[k], curve.end[k])))


def _predicted(curve: Curve, k: int) -> Interval:
    low, high = (band[k] if band else None for band in (curve.predicted_low, curve.predicted_high))
    return Interval(value=curve.fitted[k], low=low, high=high)


def _unfinished(cases: AreaCases) -> Iterator[Diagnostic]:
    """A fall that is sharp and everywhere at once is seldom one in infections."""
    totals = Counter[Period]()
    for series in cases.series:
        totals.update({seen.period: seen.value for seen in series.observations if seen.value})
    fitted = {trend.latest[0] for trend in cases.trends if trend.latest}
    *_, before, last = [None, None, *sorted(totals)]
    if before and last and str(last) in fitted and totals[last] < _SHARP_FALL * totals[before]:
        yield Diagnostic(
            "area_reporting",
            tr(
                "Reports in {period} are only {share} of those before. If it is unfinished, every "
                "trend is too low: say which period is the last complete one.",
                period=last,
                share=percent(totals[last] / totals[before]),
            ),
        )
