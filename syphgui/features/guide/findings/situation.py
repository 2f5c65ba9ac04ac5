"""How much syphilis there is, where it is heading, and how many babies it harms."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.antenatal.estimate import Estimate
from engine.arrays import Floats
from engine.country.facts import BABIES, PREGNANT
from engine.data.series.observations import Observation
from engine.fit.choices import output_for
from engine.fit.corrections import TEST_CORRECTIONS
from engine.fit.quality import level_sureness, trend_direction
from engine.language import all_of, marked, sentences, tr
from engine.monitor import Monitor
from engine.planning.comparison import Comparison, compare, future_of
from engine.planning.future import INFECTIONS
from engine.planning.horizon import Horizon
from engine.project.document import Project
from engine.project.sections.fit_result import FitResult
from engine.project.sections.plan import LONGEST_PLAN, PlanSettings
from syphgui.charts.description import Axis, Band, Chart, Line, Mark, Points, Rule
from syphgui.features.fit.findings.curves import CurveView
from syphgui.features.guide.findings.sources import fitted_series
from syphgui.findings.parts import Headline
from syphgui.text.plain_numbers import Range, people, people_range, share, share_range

_AREAS_NAMED = 3


@dataclass(frozen=True, eq=False)
class Situation:
    """`level` is of the last year of data, and `headlines` of the plan's first."""

    level: str
    trend: str
    sureness: str
    year: int
    headlines: Sequence[Headline]
    chart: Chart


def between(comparison: Comparison, values: Floats) -> Range:
    interval = comparison.interval(values)
    return None if interval is None else (float(interval[0]), float(interval[1]))


def situation_of(project: Project, fit: FitResult, monitor: Monitor) -> Situation:
    """From the same draws as the plan's current practice. The project must be using `fit`."""
    plan = Horizon.of(project)
    assert plan.first_year is not None
    last = max(CurveView(curve).last_fitted_year for curve in fit.series)
    first = min(int(curve.start[curve.used.index(True)]) for curve in fit.series)
    end = max(int(plan.labels[-1]), last)
    start = max(min(first, plan.first_year), end - LONGEST_PLAN + 1)
    whole = project.with_changes(PlanSettings, {"first_year": start, "last_year": end})
    draws = max(project.section(PlanSettings).draws, 100)
    history = compare(future_of(whole, draws, monitor.part(0, 0.3)), [], monitor.part(0.3, 1))
    outcomes, then, now = history.outcomes[0], max(last - start, 0), plan.first_year - start
    surveyed = any(curve.output == PREGNANT for curve in fit.series)

    def count(name: str, k: int = now) -> tuple[str, str]:
        values = outcomes.flows[name][:, k]
        return people(values[0], between(history, values)), people_range(between(history, values))

    pregnant = outcomes.stocks[PREGNANT]
    if surveyed:
        level = tr(
            "In {year}, about {share} of pregnant women had syphilis.",
            year=last,
            share=share(pregnant[0, then]),
        )
    else:
        level = tr(
            "In {year}, about {count} people caught syphilis.",
            year=last,
            count=count(INFECTIONS, then)[0],
        )
    figures = {
        tr("Pregnant women with syphilis, {year}", year=plan.first_year): (
            share(pregnant[0, now]),
            share_range(between(history, pregnant[:, now])),
        ),
        tr("New infections, {year}", year=plan.first_year): count(INFECTIONS),
        tr("Babies who die or are harmed, {year}", year=plan.first_year): count(BABIES),
    }
    return Situation(
        level,
        _trend(fit),
        sentences(_sureness(fit, last), _against_own(project, last, pregnant[0, then])),
        plan.first_year,
        [
            Headline(label, value, tr("could be {range}", range=span))
            for label, (value, span) in figures.items()
        ],
        _prevalence_chart(project, history, last) if surveyed else _reports_chart(fit, last),
    )


def _trend(fit: FitResult) -> str:
    return {
        "rising": tr("Syphilis was rising."),
        "falling": tr("Syphilis was falling."),
        "steady": tr("Syphilis was steady."),
    }.get(trend_direction(fit) or "", tr("The trend is unclear."))


def _sureness(fit: FitResult, year: int) -> str:
    text = {
        "sure": marked("We are sure of the level in {year}."),
        "fairly_sure": marked("We are fairly sure of the level in {year}."),
    }.get(level_sureness(fit) or "", marked("We are unsure of the level in {year}."))
    return tr(text, year=year)


def _chart(
    title: str, unit: str, x: Floats, curves: Sequence[Floats], data: list[Mark], last: int
) -> Chart:
    """The range is cut off where it would flatten all else."""
    middle, low, high = curves
    marks: list[Mark] = [
        Band(tr("Likely range"), x, low, high),
        Line(tr("Estimate"), x, middle),
        *data,
    ]
    seen = [mark.y.max() for mark in data if isinstance(mark, Points)]
    top = min(max([high.max(), *seen]), 2 * max([middle.max(), *seen]))
    up = Axis(unit, limits=(0, 1.05 * float(top))) if top > 0 else Axis(unit, from_zero=True)
    across = Axis(tr("Year"), grouped=False)
    return Chart(
        "situation", title, across, up, [*marks, Rule(tr("Last data"), x=last)], tr("Outlook")
    )


def _of_pregnant_women(project: Project) -> list[Observation]:
    return [
        one
        for series in fitted_series(project)
        if output_for(project, series) == PREGNANT
        for one in series.observations
        if one.value is not None and one.origin != "blood_donors"
    ]


def _against_own(project: Project, year: int, estimate: float) -> str:
    """For a reader who knows the figure in their own table, if the estimate is not that."""
    own = [one.value or 0 for one in _of_pregnant_women(project) if one.end.year == year]
    if len(own) != 1 or share(own[0]) == share(estimate):
        return ""
    return tr(
        "The data show {share} positive; the estimate also allows for who is tested, and how.",
        share=share(own[0]),
    )


def _prevalence_chart(project: Project, history: Comparison, last: int) -> Chart:
    values, data = 100 * history.outcomes[0].stocks[PREGNANT], list[Mark]()
    seen = _of_pregnant_women(project)
    kinds = {"routine": tr("Routine tests"), "survey": tr("Surveys"), None: tr("Data")}
    for colour, (origin, label) in enumerate(kinds.items(), 1):
        if own := [one for one in seen if one.origin == origin]:
            x = [(one.start.toordinal() + one.end.toordinal()) / 2 / 365.2425 + 0.5 for one in own]
            y = [100 * (one.value or 0) * TEST_CORRECTIONS[one.test_type or "both"] for one in own]
            data.append(
                Points(
                    label, np.array(x), np.array(y), colour, names=[str(one.period) for one in own]
                )
            )
    low, high = history.interval(values) or (values[0], values[0])
    title = tr("Pregnant women with syphilis")
    if any(one.test_type in ("one", "unknown") for one in seen):
        title = tr("Pregnant women with syphilis, allowing for the type of test")
    return _chart(
        title, tr("Per cent"), history.future.horizon.labels, [values[0], low, high], data, last
    )


def _reports_chart(fit: FitResult, last: int) -> Chart:
    view = CurveView(fit.series[0])
    curve, x = view.curve, view.places(fit.series[0].start, fit.series[0].end)
    observed = view.shown(curve.observed)
    data: list[Mark] = [
        Points(tr("Data"), x[~np.isnan(observed)], observed[~np.isnan(observed)], 1)
    ]
    curves = [view.shown(each or curve.fitted) for each in (curve.fitted, curve.low, curve.high)]
    return _chart(curve.name, view.axes()[1].label, x, curves, data, last)


def worst_areas(areas: Estimate) -> str:
    """Nothing if the table is of one area."""
    if len(areas.areas) < 2:
        return ""
    names = all_of(area.name for area in areas.areas[:_AREAS_NAMED])
    if areas.measure == "prevalence":
        return tr("Syphilis in pregnancy is most common in {areas}.", areas=names)
    if areas.measure == "rate":
        return tr("A baby's risk is highest in {areas}.", areas=names)
    return tr("The areas where most babies are harmed are {areas}.", areas=names)
