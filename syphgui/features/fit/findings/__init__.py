"""A fit: its verdict, and what it says about now and the years ahead."""

import math
from collections.abc import Callable
from typing import Any

from engine.fit.quality import implied_of, now_position
from engine.language import marked, tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.fit import FitSettings
from engine.project.sections.fit_result import FitResult
from engine.results.fit import FitAssessment, assess_fit
from syphgui.features.fit.findings import back_test as fit_back_test
from syphgui.features.fit.findings import verdict
from syphgui.features.fit.findings.curves import (
    CurveView,
    outlook_charts,
    outlook_table,
    series_table,
)
from syphgui.features.fit.findings.estimates import (
    estimates_table,
    implied_tables,
    method_table,
    trend_charts,
)
from syphgui.findings.parts import Findings, Headline
from syphgui.text.number_format import beside_one, brief

_SOON = 5  # years


def fit_findings(project: Project, monitor: Monitor) -> Findings[FitAssessment]:
    return describe_fit(assess_fit(project, monitor.describing(describe_fit)))


def describe_fit(assessed: FitAssessment) -> Findings[FitAssessment]:
    """Puts a finished fit into words, charts and tables, without running the model."""
    project, result, tested = assessed.project, assessed.fit, assessed.back_test
    model = project.setup.model
    views = [CurveView(curve) for curve in result.series]
    # Far ahead, the band is too wide to lead with, unless that year was asked for.
    soon = result.trends_carry_on and project.section(FitSettings).until_year is None
    headlines = [
        verdict.headline(assessed),
        _r0_headline(result),
        _infections(result),
        _projected(views, soon),
    ]
    charts = [view.chart(f"fit-{k}") for k, view in enumerate(views, 1)]
    charts += [*outlook_charts(result), *trend_charts(model, result)]
    tables = [
        outlook_table(result),
        *implied_tables(model, result),
        estimates_table(project.setup, result),
        series_table(views),
        method_table(model, result),
    ]
    if tested:
        headlines.append(fit_back_test.headline(tested))
        charts += fit_back_test.charts(tested, views)
        tables.append(fit_back_test.table(tested))
    return Findings(
        headlines=headlines,
        reading=verdict.reading(assessed),
        failure=assessed.failure,
        charts=charts,
        tables=tables,
        summary=_summary(assessed, views) | (fit_back_test.summary(tested) if tested else {}),
        result=assessed,
    ).diagnosed(assessed.diagnostics)


def _between(low: float | None, high: float | None, write: Callable[[float], str] = brief) -> str:
    if low is None or high is None:
        return tr("best fit, with no interval")
    return tr("95%: {low} to {high}", low=write(low), high=write(high))


def _last_year(result: FitResult) -> int:
    return max(CurveView(curve).last_fitted_year for curve in result.series)


def _r0_headline(result: FitResult) -> Headline:
    label, r0 = tr("R0, end of {year}", year=_last_year(result)), result.r0_latest
    if r0 is None:
        return Headline(label, tr("Not defined"))
    return Headline(label, beside_one(r0.value), _between(r0.low, r0.high, beside_one))


def _infections(result: FitResult) -> Headline:
    curve, k = result.outlook[0], now_position(result)
    # A model in fractions, fitted to rates alone, knows no number of people.
    scale = 1.0 if result.population else 1e5
    low, high = (scale * band[k] if band else None for band in (curve.low, curve.high))
    note = _between(low, high)
    return Headline(
        tr("New infections, {year}", year=int(curve.start[k])),
        brief(scale * curve.fitted[k]),
        note if result.population else tr("per 100,000; {note}", note=note),
    )


def _projected(views: list[CurveView], soon: bool) -> Headline:
    """The first series' last projected period; or, if `soon`, at most five years after the data."""
    view = views[0]
    curve, scale = view.curve, view.scale
    limit = max(each.last_fitted_year for each in views) + 1 + _SOON if soon else math.inf
    k = sum(end <= limit + 1e-6 for end in curve.end) - 1
    low, high = (scale * b[k] if b else None for b in (curve.predicted_low, curve.predicted_high))
    note = _between(low, high)
    if curve.measure != "cases":
        note = f"{view.unit}; {note}"
    words = {
        "cases": marked("Cases, {period}"),
        "rate": marked("Rate, {period}"),
        "prevalence": marked("Prevalence, {period}"),
    }
    label = tr(words[curve.measure], period=view.short_period(k))
    if len(views) > 1:
        note = f"{curve.name}; {note}"
    return Headline(label, brief(scale * curve.fitted[k]), note)


def _summary(assessed: FitAssessment, views: list[CurveView]) -> dict[str, Any]:
    result = assessed.fit
    return {
        "converged": result.converged,
        "centred": result.centred,
        "estimates": {
            e.name: e.model_dump(include={"value", "low", "high", "year", "at_bound"})
            | {"best_fit": e.value if e.best_fit is None else e.best_fit}
            for e in result.estimates
        },
        "corrections": {
            e.name: e.model_dump(include={"value", "low", "high"}) for e in result.corrections
        },
        "verdict": verdict.summary(assessed),
        "implied": {name: dict(each) for name, each in implied_of(result).items()},
        "series": [view.summary() for view in views],
        "r0": {
            "start": result.r0_start and dict(result.r0_start),
            "latest": result.r0_latest and dict(result.r0_latest),
        },
        "sampling": result.sampling and dict(result.sampling),
        "population": result.population,
        "start_year": result.setup.start_year,
    }
