"""A series of observations in words, as a chart and as a table."""

import calendar
import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from engine.data.indicators import SHARES, figure_titles
from engine.data.place_names import full_name
from engine.data.records.stored import Records
from engine.data.series.observations import DataSeries, Observation, Origin, TestType
from engine.data.words import quoted
from engine.language import sentences, tr, tr_n
from syphgui.charts.description import Axis, Chart, Line, Mark, Points
from syphgui.findings.parts import Column, Findings, Headline, Table
from syphgui.text.number_format import exact, rounded

if TYPE_CHECKING:
    from engine.data.records.changes import Changes
    from engine.data.series.figures import Found

_MOST_POINTS = 120  # beyond this they would hide the line


def scale_of(series: DataSeries) -> float:
    """A prevalence is kept as a proportion, and shown as a percentage."""
    return 100.0 if series.measure == "prevalence" else 1.0


def digits_of(series: DataSeries) -> int:
    return 3 if series.measure == "prevalence" else 6


def unit_of(series: DataSeries) -> str:
    if series.measure == "prevalence":
        return tr("Prevalence (%)")
    if series.measure == "rate":
        return tr("Cases per {count} people", count=rounded(series.per))
    return tr("Cases")


def output_names(*, prevalence: bool) -> dict[str | None, str]:
    """What a series can be paired with, by the programme model's name for it."""
    if prevalence:
        return {
            None: tr("Not known"),
            "prevalence_women": tr("Prevalence in women, or in pregnancy"),
            "prevalence_men": tr("Prevalence in men"),
            "prevalence": tr("Prevalence in both sexes"),
            "prevalence_FSW": tr("Prevalence in sex workers"),
            "prevalence_MSM": tr("Prevalence in men who have sex with men"),
        }
    return {
        None: tr("Not known"),
        "reported_cases": tr("All reported cases"),
        "reported_women": tr("Cases in women, or in pregnancy"),
        "reported_men": tr("Cases in men"),
        "congenital_cases": tr("Congenital cases"),
        "reported_primary": tr("Primary cases"),
        "reported_secondary": tr("Secondary cases"),
        "reported_primary_secondary": tr("Primary and secondary cases"),
        "reported_primary_secondary_women": tr("Primary and secondary, in women"),
        "reported_primary_secondary_men": tr("Primary and secondary, in men"),
        "reported_early_latent": tr("Early latent cases"),
        "reported_latent": tr("Latent cases"),
        "reported_late": tr("Late latent and tertiary cases"),
        "reported_tertiary": tr("Tertiary cases"),
    }


def test_names() -> dict[TestType | None, str]:
    return {"both": tr("Both tests"), "one": tr("One test"), "unknown": tr("Unknown")}


def origin_names() -> dict[Origin | None, str]:
    return {
        "routine": tr("Routine testing"),
        "survey": tr("Survey"),
        "blood_donors": tr("Blood donors"),
    }


def _each_period(observations: Sequence[Observation]) -> str:
    lengths = {seen.period.months or -seen.period.days for seen in observations}
    names = {
        12: tr("each year"),
        6: tr("each half-year"),
        3: tr("each quarter"),
        1: tr("each month"),
        -7: tr("each week"),
        -1: tr("each day"),
    }
    return names.get(lengths.pop() if len(lengths) == 1 else 0, tr("in each period"))


def _in_years(day: date) -> float:
    return day.year + (day.timetuple().tm_yday - 1) / (365 + calendar.isleap(day.year))


def series_chart(series: DataSeries, unit: str = "") -> Chart:
    """A calendar year is drawn at its number, and any other period at its middle."""
    periods = [seen.period for seen in series.observations]
    yearly = all(period.months == 12 and period.start.month == 1 for period in periods)
    x = np.array(
        [p.start.year if yearly else (_in_years(p.start) + _in_years(p.end)) / 2 for p in periods],
        float,
    )
    y = scale_of(series) * np.array([seen.value for seen in series.observations], float)
    gaps = [k for k in range(1, len(periods)) if (periods[k].start - periods[k - 1].end).days > 1]
    line = np.insert(y, gaps, np.nan)
    shared = any(later.start <= period.end for period, later in pairwise(periods))
    marks: list[Mark] = [] if shared else [Line("", np.insert(x, gaps, np.nan), line)]
    if shared or len(periods) <= _MOST_POINTS or np.isnan(line).any():
        marks.append(Points("", x, y, names=list(map(str, periods))))
    if not unit and series.measure != "prevalence":
        unit = f"{unit_of(series)} {_each_period(series.observations)}"
    short = len(x) == 1 or (yearly and 0 < len(x) < 5)  # whole years, and no wider than need be
    span = (x[0] - 2.5, x[-1] + 2.5) if short else None
    return Chart(
        "data",
        series.name,
        Axis(tr("Year"), grouped=False, limits=span),
        Axis(unit or unit_of(series), from_zero=True),
        marks,
    )


def series_table(series: DataSeries, unit: str = "") -> Table:
    seen, scale = series.observations, scale_of(series)
    values = [None if one.value is None else scale * one.value for one in seen]
    columns = [
        Column(tr("Period"), [str(one.period) for one in seen]),
        Column(unit or unit_of(series), values, digits=digits_of(series)),
        Column(tr("Start"), [str(one.start) for one in seen]),
        Column(tr("End"), [str(one.end) for one in seen]),
    ]
    if any(one.origin for one in seen):
        columns.insert(
            2, Column(tr("Source"), [origin_names().get(one.origin, "") for one in seen])
        )
    if any(one.test_type for one in seen):
        columns.insert(
            2, Column(tr("Test type"), [test_names().get(one.test_type, "") for one in seen])
        )
    if any(one.sample_size for one in seen):
        columns.insert(2, Column(tr("People tested"), [one.sample_size for one in seen]))
    return Table("data", tr("Values"), columns)


def series_findings(series: DataSeries, unit: str = "") -> Findings:
    """`unit` replaces the series' own, for numbers whose meaning is not yet known."""
    seen, scale = series.observations, scale_of(series)
    known = [(one.value * scale, one.period) for one in seen if one.value is not None]
    missing = len(seen) - len(known)
    sign = "%" if series.measure == "prevalence" else ""
    headlines = []
    if known:
        span = tr("{first} to {last}", first=known[0][1], last=known[-1][1])
        lacking = tr("; {count} missing", count=exact(missing)) if missing else ""
        note = (span if len(known) > 1 else str(known[0][1])) + lacking
        several = len({period for _, period in known}) < len(known)
        counted = tr("Observations") if several else tr("Periods with data")
        headlines.append(Headline(counted, rounded(len(known)), note))
        for name, (value, period) in [(tr("Latest"), known[-1]), (tr("Highest"), max(known))]:
            headlines.append(Headline(name, rounded(value, 3 if sign else 4) + sign, str(period)))
        if series.measure == "cases" and not unit:
            total = math.fsum(value for value, _ in known)
            headlines.append(Headline(tr("Cases in all"), rounded(total), tr("over these periods")))
    chart = series_chart(series, unit)
    reading = tr("{what}, from {source}.", what=chart.y.label, source=series.source)
    return Findings(
        headlines,
        reading if series.source else tr("{what}, as typed.", what=chart.y.label),
        series.warnings,
        charts=[chart],
        tables=[series_table(series, unit)],
    )


def found_findings(found: "Found") -> Findings:
    if found.reading.kind:
        return series_findings(found.series())
    as_cases = replace(found, reading=replace(found.reading, kind="cases"))
    return series_findings(as_cases.series(), tr("Values"))


def extent_of(records: Records) -> str:
    first, last = records.span
    periods = str(first) if first == last else tr("{first} to {last}", first=first, last=last)
    return tr_n(
        "{count:,} area, {years}", "{count:,} areas, {years}", len(records.areas), years=periods
    )


def columns_in_words(records: Records) -> str:
    """Which columns were read, and as what, and which were not."""
    titles = figure_titles()
    read = [
        tr("“{column}” as “{figure}”", column=label[:80], figure=titles[figure])
        for label, figure in records.columns.items()
    ]
    return sentences(
        tr("Read: {columns}.", columns="; ".join(read[:12])) if read else "",
        tr("Not read: {columns}.", columns=quoted(records.unread)) if records.unread else "",
    )


def source_of(records: Records) -> str:
    return ", ".join(filter(None, [records.source, records.sheet])) or tr("typed figures")


def records_in_words(records: Records) -> str:
    extent = tr("{name}: {text}", name=source_of(records), text=extent_of(records))
    return sentences(f"{extent}.", columns_in_words(records))


def revisions_table(changes: "Changes") -> Table:
    each, titles = changes.revisions, figure_titles()
    scales = [100 if revision.figure in SHARES else 1 for revision in each]
    columns = [
        Column(tr("Area"), [full_name(revision.area) for revision in each]),
        Column(tr("Period"), [str(revision.period) for revision in each]),
        Column(tr("Figure"), [titles[revision.figure] for revision in each]),
        Column(tr("Before"), [x.old * scale for x, scale in zip(each, scales, strict=True)]),
        Column(
            tr("After"), [x.new and x.new * scale for x, scale in zip(each, scales, strict=True)]
        ),
    ]
    return Table("revisions", tr("Figures that would be replaced"), columns)
