"""How much syphilis there is, where it is heading, and how many babies it harms."""

from collections.abc import Sequence

import numpy as np

from engine.antenatal.estimate import Estimate
from engine.arrays import Floats
from engine.country.facts import BABIES, PREGNANT
from engine.language import all_of, marked, sentences, tr, with_note
from engine.planning.future import INFECTIONS
from engine.project.sections.fit_result import FitResult, Interval
from engine.results.fit import FitAssessment
from engine.results.situation import OwnFigure, Situation
from syphgui.charts.description import Axis, Band, Chart, Line, Mark, Points, Rule
from syphgui.features.fit.findings.curves import CurveView
from syphgui.findings.parts import Column, Headline, Table
from syphgui.text.plain_numbers import Range, people, people_range, share, share_range

_AREAS_NAMED = 3


def _is_surveyed(found: Situation) -> bool:
    return any(curve.output == PREGNANT for curve in found.fit.series)


def _span(level: Interval) -> Range:
    return None if level.low is None or level.high is None else (level.low, level.high)


def level(found: Situation) -> str:
    """In the last year of data."""
    year = found.last_year
    if _is_surveyed(found):
        text = marked("In {year}, about {share} of pregnant women had syphilis.")
        return tr(text, year=year, share=share(found.level(PREGNANT, year).value))
    new = found.level(INFECTIONS, year)
    return tr(
        "In {year}, about {count} people caught syphilis.",
        year=year,
        count=people(new.value, _span(new)),
    )


def headlines(found: Situation) -> list[Headline]:
    """Of the plan's first year."""
    labels = {
        PREGNANT: marked("Pregnant women with syphilis, {year}"),
        INFECTIONS: marked("New infections, {year}"),
        BABIES: marked("Babies who die or are harmed, {year}"),
    }
    made = []
    for output, label in labels.items():
        value, span = (each := found.level(output, found.plan_year)).value, _span(each)
        figure, ends = people(value, span), people_range(span)
        if output == PREGNANT:
            figure, ends = share(value), share_range(span)
        made.append(
            Headline(tr(label, year=found.plan_year), figure, tr("could be {range}", range=ends))
        )
    return made


def trend(assessed: FitAssessment) -> str:
    return {
        "rising": tr("Syphilis was rising."),
        "falling": tr("Syphilis was falling."),
        "steady": tr("Syphilis was steady."),
    }.get(assessed.verdict.trend or "", tr("The trend is unclear."))


def sureness(found: Situation, assessed: FitAssessment) -> str:
    """With why the estimate is not the figure, or has not the trend, that its owner knows."""
    text = {
        "sure": marked("We are sure of the level in {year}."),
        "fairly_sure": marked("We are fairly sure of the level in {year}."),
    }.get(assessed.verdict.level or "", marked("We are unsure of the level in {year}."))
    own = [x.entered for x in found.own_figures if x.observation.end.year == found.last_year]
    said = [tr(text, year=found.last_year)]
    if len(own) == 1 and share(own[0]) != share(found.level(PREGNANT, found.last_year).value):
        text = marked(
            "The data show {share} positive; the estimate also allows for who is tested, and how."
        )
        said.append(tr(text, share=share(own[0])))
    flatter = [each.text for each in assessed.diagnostics if each.code == "trend_not_followed"]
    return sentences(*said, *flatter[:1])


def chart(found: Situation) -> Chart:
    return (
        _prevalence_chart(found)
        if _is_surveyed(found)
        else _reports_chart(found.fit, found.last_year)
    )


def own_figures_tables(found: Situation) -> list[Table]:
    own = found.own_figures
    years = (figure.observation.end.year for figure in own)
    estimates = [
        found.level(PREGNANT, y).value if y in found.history.future.horizon.labels else None
        for y in years
    ]
    columns = [
        Column(tr("Period"), [str(figure.observation.period) for figure in own]),
        Column(tr("As entered (%)"), [100 * figure.entered for figure in own], 3),
        Column(
            tr("Allowing for the type of test (%)"), [100 * figure.corrected for figure in own], 3
        ),
        Column(tr("Estimate (%)"), [x and 100 * x for x in estimates], 3),
    ]
    title = tr("Pregnant women with syphilis")
    return [Table("own-figures", title, columns, tr("Your figures"))] if own else []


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


def _prevalence_chart(found: Situation) -> Chart:
    def points(label: str, own: list[OwnFigure], entered: bool, colour: int) -> Points:
        seen = [figure.observation for figure in own]
        x = [(one.start.toordinal() + one.end.toordinal()) / 2 / 365.2425 + 0.5 for one in seen]
        y = [100 * (figure.entered if entered else figure.corrected) for figure in own]
        names = [str(one.period) for one in seen]
        return Points(label, np.array(x), np.array(y), colour, hollow=not entered, names=names)

    values, data = 100 * found.course(PREGNANT), list[Mark]()
    kinds = {"routine": tr("Routine tests"), "survey": tr("Surveys"), None: tr("Data")}
    for colour, (origin, label) in enumerate(kinds.items(), 1):
        own = [figure for figure in found.own_figures if figure.observation.origin == origin]
        data += [points(with_note(label, tr("as entered")), own, True, colour)] if own else []
        if corrected := [figure for figure in own if figure.corrected != figure.entered]:
            data.append(
                points(with_note(label, tr("allowing for the test")), corrected, False, colour)
            )
    low, high = found.history.interval(values) or (values[0], values[0])
    title, years = tr("Pregnant women with syphilis"), found.history.future.horizon.labels
    return _chart(title, tr("Per cent"), years, [values[0], low, high], data, found.last_year)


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
