"""Reported cases by area: each area's own fit, its forecast, and where cases rise fastest."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from engine.language import tr
from engine.project.sections.area_cases import AreaTrend
from engine.project.sections.fit_result import Interval
from engine.results.area_fits import AreaFits
from engine.results.fit import FitAssessment
from syphgui.charts.description import Axis, Chart, Intervals, Mark, Rule
from syphgui.features.fit.findings import describe_fit
from syphgui.findings.parts import Column, Findings, Headline, Table
from syphgui.text.number_format import percent

_MOST_RANKED, _NAMED = 30, 3


def change_title() -> str:
    return tr("Yearly change in reports (%)")


def describe_trends(result: AreaFits) -> Findings[AreaFits]:
    changes = {trend.name: trend.change for trend in result.ranked if trend.change}
    label = change_title()
    return Findings(
        headlines=_headlines(changes),
        reading=_reading(changes),
        failure=result.failure,
        charts=list(_ranking(changes, label)),
        tables=[_table(result.ranked, label)],
        summary={
            "areas": [_summary(trend, result.fits.get(trend.name)) for trend in result.ranked]
        },
        result=result,
    ).diagnosed(result.diagnostics)


def _summary(trend: AreaTrend, fit: FitAssessment | None) -> dict[str, Any]:
    found = describe_fit(fit) if fit else Findings()
    return {
        "name": trend.name,
        "converged": False,
        "warnings": found.warnings,
        **found.summary,
        "failure": trend.failure or None,
        "change": trend.change and dict(trend.change),
    }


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
