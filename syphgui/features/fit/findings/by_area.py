"""Reported cases by area: each area's own fit, its forecast, and where cases rise fastest."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import replace
from typing import Any

import numpy as np

from engine.antenatal.case_trend import yearly_change
from engine.data.periods.period import Period
from engine.data.words import quoted
from engine.errors import InputError, RunError
from engine.fit.periods import first_and_last_day
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.area_cases import AreaCases, AreaTrend
from engine.project.sections.data import DataSection, DataSeries
from engine.project.sections.fit import FitSettings
from engine.project.sections.fit_result import Curve, FitResult, Interval
from syphgui.charts.description import Axis, Chart, Intervals, Mark, Rule
from syphgui.features.fit.findings import fit_findings
from syphgui.findings.parts import Column, Findings, Headline, Table
from syphgui.text.number_format import percent

_MOST_RANKED, _NAMED, _YEARS_AHEAD = 30, 3, 3
_SHARP_FALL = 0.7


def for_many_areas(project: Project) -> Project:
    """With one start of the search, unless it has its own number. Forecasts are from the draws,
    and further starts would add a third to the time."""
    if project.section(FitSettings).starts != FitSettings().starts:
        return project
    return project.with_changes(FitSettings, {"starts": 1})


def fit_each_area(
    every: Sequence[DataSeries], prepared: Callable[[DataSection], Project], monitor: Monitor
) -> Findings[AreaCases]:
    """`prepared` gives the project to fit for one area's data. A failure stops no other.

    `result` is the `AreaCases` with their trends.
    """
    trends, summaries = [], {}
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
            trend, summaries[series.name] = fit.result()
            trends.append(trend)
    except KeyboardInterrupt:
        monitor.cancel()
        raise
    finally:
        workers.shutdown(cancel_futures=True)
    findings = describe_trends(AreaCases(series=tuple(every), trends=tuple(trends)))
    areas = [summaries[own["name"]] | own for own in findings.summary["areas"]]
    return replace(findings, summary={"areas": areas})


def _fitted(
    series: DataSeries, prepared: Callable[[DataSection], Project], monitor: Monitor
) -> tuple[AreaTrend, dict[str, Any]]:
    found = Findings[FitResult](failure=" ".join(series.warnings))
    if series.observations:
        project = prepared(DataSection(series=(series,)))
        try:
            found = fit_findings(project, monitor)
        except (InputError, RunError) as error:
            found = Findings(failure=" ".join(str(error).splitlines()))
    summary = {"name": series.name, "converged": False, "warnings": found.warnings, **found.summary}
    if found.failure or not found.result:
        return AreaTrend(name=series.name, failure=found.failure or "–"), summary
    curve: Curve = found.result.series[0]
    last = int(np.flatnonzero(curve.used)[-1])
    ahead = [
        k for k, end in enumerate(curve.end) if 0 < end - curve.end[last] < _YEARS_AHEAD + 0.01
    ]
    poor = [tr("The model fits these data poorly.")] * (found.summary["verdict"]["fit"] == "poor")
    return AreaTrend(
        name=series.name,
        warnings=(*poor, *series.warnings),
        latest=(_period(curve, last), curve.observed[last] or 0.0),
        change=yearly_change(curve),
        forecast={_period(curve, k): _predicted(curve, k) for k in ahead},
    ), summary


def _period(curve: Curve, k: int) -> str:
    return str(Period(*first_and_last_day(curve.start[k], curve.end[k])))


def _predicted(curve: Curve, k: int) -> Interval:
    low, high = (band[k] if band else None for band in (curve.predicted_low, curve.predicted_high))
    return Interval(value=curve.fitted[k], low=low, high=high)


def change_title() -> str:
    return tr("Yearly change in reports (%)")


def describe_trends(cases: AreaCases) -> Findings[AreaCases]:
    ranked = sorted(cases.trends, key=lambda x: -x.change.value if x.change else math.inf)
    changes = {trend.name: trend.change for trend in ranked if trend.change}
    label = change_title()
    failed = [trend for trend in ranked if trend.failure]
    warnings = [
        tr(
            "These are trends in reports, which also rise with testing. Each area was fitted "
            "without its own population."
        ),
    ]
    if noted := [trend.name for trend in ranked if trend.warnings]:
        warnings.insert(0, tr("See the notes in the table for: {areas}.", areas=quoted(noted)))
    warnings[:0] = _unfinished(cases)
    if failed:
        text = tr("No result can be relied on for: {areas}.", areas=quoted(x.name for x in failed))
        warnings.insert(0, text)
    return Findings(
        headlines=_headlines(changes),
        reading=_reading(changes),
        warnings=warnings,
        failure=failed[0].failure if len(failed) == len(ranked) else "",
        charts=list(_ranking(changes, label)),
        tables=[_table(ranked, label)],
        summary={
            "areas": [
                {
                    "name": x.name,
                    "failure": x.failure or None,
                    "change": x.change and dict(x.change),
                }
                for x in ranked
            ]
        },
        result=cases,
    )


def _unfinished(cases: AreaCases) -> Iterator[str]:
    """A fall that is sharp and everywhere at once is seldom one in infections."""
    totals = Counter[Period]()
    for series in cases.series:
        totals.update({seen.period: seen.value for seen in series.observations if seen.value})
    fitted = {trend.latest[0] for trend in cases.trends if trend.latest}
    *_, before, last = [None, None, *sorted(totals)]
    if before and last and str(last) in fitted and totals[last] < _SHARP_FALL * totals[before]:
        yield tr(
            "Reports in {period} are only {share} of those before. If it is unfinished, every "
            "trend is too low: say which period is the last complete one.",
            period=last,
            share=percent(totals[last] / totals[before]),
        )


def _headlines(changes: dict[str, Interval]) -> list[Headline]:
    if not changes:
        return []
    name, fastest = next(iter(changes.items()))
    rising = sum((change.low or 0) > 0 for change in changes.values())
    falling = sum((change.high or 0) < 0 for change in changes.values())
    among = tr("of {count} areas", count=len(changes))
    yearly = tr("{change} a year", change=percent(fastest.value))
    return [
        Headline(tr("Clearly rising"), str(rising), among),
        Headline(tr("Clearly falling"), str(falling), among),
        Headline(
            tr("Rising fastest") if fastest.value > 0 else tr("Falling slowest"), name, yearly
        ),
    ]


def _reading(changes: dict[str, Interval]) -> str:
    if rising := [name for name, change in changes.items() if change.value > 0]:
        return tr("Reports have risen fastest in: {areas}.", areas="; ".join(rising[:_NAMED]))
    return tr("Reports are not rising in any area.") if changes else ""


def _ranking(changes: dict[str, Interval], label: str) -> Iterator[Chart]:
    if names := list(changes)[:_MOST_RANKED]:
        rows = [
            (x.value, x.low or x.value, x.high or x.value) for x in map(changes.__getitem__, names)
        ]
        value, low, high = 100 * np.array(rows).T
        marks: list[Mark] = [
            Rule("", x=0),
            Intervals(tr("Estimate and 95% interval"), value, low, high),
        ]
        title = tr("Where reports rose fastest, over the last five years of data")
        yield Chart(
            "trends-ranks", title, Axis(label), Axis("", categories=names), marks, tr("Where")
        )


def _bounds(title: str, found: Sequence[Interval | None], scale: float = 1) -> list[Column]:
    titles = title, tr("{name}, low", name=title), tr("{name}, high", name=title)
    return [
        Column(
            name,
            [None if (x := getattr(each, key, None)) is None else scale * x for each in found],
            3,
        )
        for name, key in zip(titles, ("value", "low", "high"), strict=True)
    ]


def _table(ranked: Sequence[AreaTrend], label: str) -> Table:
    columns = [
        Column(tr("Area"), [trend.name for trend in ranked]),
        *_bounds(label, [trend.change for trend in ranked], 100),
        Column(tr("Last period"), [x.latest[0] if x.latest else None for x in ranked]),
        Column(tr("Reported"), [x.latest[1] if x.latest else None for x in ranked]),
    ]
    for period in sorted({period for trend in ranked for period in trend.forecast}):
        columns += _bounds(period, [trend.forecast.get(period) for trend in ranked])
    columns.append(
        Column(tr("Notes"), [" ".join([x.failure, *x.warnings]).strip() for x in ranked])
    )
    return Table("trends-areas", tr("Trend and forecast by area"), columns, tr("Areas"))
