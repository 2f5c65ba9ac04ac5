"""A run over time: its headline figures, curves and table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.language import tr
from engine.monitor import Monitor
from engine.project.course import REPORTED, Course, PinnedCourse, course_of, pinned_courses
from engine.project.document import Project
from engine.project.sections.simulate import SimulateSettings
from engine.solve.simulation import Ensemble, Simulation
from syphgui.charts.description import Band
from syphgui.features.simulate.findings import pins as pinning
from syphgui.features.simulate.findings.bands import band_runs, middle, page_has_bands
from syphgui.features.simulate.findings.charts import own_charts, usual_charts
from syphgui.features.simulate.findings.view import View
from syphgui.findings.clock import Clock
from syphgui.findings.parts import Column, Findings, Table
from syphgui.findings.reproduction import r0_headline, r0_or_reason
from syphgui.findings.uncertainty_source import uncertainty_source, uncertainty_warnings
from syphgui.text.number_format import percent

_BANDED = ("incidence", "prevalence", "reported_cases")
Years = tuple[float, float] | None  # from the start: the part of the run that is zoomed in on


@dataclass(frozen=True, eq=False)
class Simulated:
    """The engine's results. `samples` are the runs behind the bands, if there are any."""

    course: Course
    r0: float | None
    pinned: Sequence[PinnedCourse]
    samples: Ensemble | None = None


def simulation_findings(project: Project, monitor: Monitor) -> Findings[Simulated]:
    """With bands if the project asks for them."""
    return _findings(project, monitor, None, banded=bool(project.section(SimulateSettings).bands))


def page_findings(project: Project, monitor: Monitor, years: Years = None) -> Findings[Simulated]:
    return _findings(project, monitor, years, banded=page_has_bands(project))


def needs_rates(project: Project) -> bool:
    """Whether one run counts people and another fractions, so that only rates can be compared."""
    return len({each.model.header.population for each in (project.setup, *project.pins)}) > 1


def _findings(
    project: Project, monitor: Monitor, years: Years, *, banded: bool
) -> Findings[Simulated]:
    setup, settings = project.setup, project.section(SimulateSettings)
    if needs_rates(project):
        settings = settings.model_copy(update={"per_100k": True})
    view, course = View(setup, Clock.of(setup), settings), course_of(setup, monitor, years)
    (r0, warnings), pinned = r0_or_reason(setup), pinned_courses(project, monitor, years)
    pins = [
        pinning.Pin(each.number, len(pinned), each.setup, view.of(ran.setup), ran)
        for each in pinned
        if (ran := each.course)
    ]
    plain, close = course.run.plain, course.run.close
    names = [*setup.model.compartments, *setup.model.outputs]
    tables = [Table("simulation", tr("The run over time"), view.columns(plain), tab=tr("Table"))]
    summary = {"time": plain.time, "series": {name: plain.series[name] for name in names}, "r0": r0}
    if pins:
        tables += [pinning.differences_table(pins, setup), *map(pinning.pinned_table, pins)]
    findings = Findings(
        headlines=[
            r0_headline(setup, r0),
            *(pinning.compared(view, course, pins[-1]) if pins else view.headlines(course)),
        ],
        reading=view.reading(close, r0),
        warnings=[*warnings, *_warnings(course, pinned)],
        charts=[*usual_charts(view, close, pins), *own_charts(view, close, pins)],
        tables=tables,
        summary=summary,
        result=Simulated(course, r0, pinned),
    )
    if not banded:
        return findings
    series = [*_BANDED, "cumulative_new_cases", REPORTED, "population"]
    times = close.time if years else plain.time
    runs, problems = band_runs(project, series, times, monitor, lambda: monitor.partial(findings))
    source, cautions = uncertainty_source(project), uncertainty_warnings(project) if runs else []
    if cautions and not view.settings.bands:  # bands that nobody asked for raise no alarm
        source, cautions = f"{source} {tr('It is only an illustration.')}", []
    warned = replace(findings, warnings=[*findings.warnings, *problems, *cautions])
    return _with_bands(warned, view, runs, source) if runs else warned


def _with_bands(
    findings: Findings[Simulated], view: View, runs: Ensemble, source: str
) -> Findings[Simulated]:
    """`findings` with the middle 95% of `runs`, at each time and for each headline count."""
    shown, label = view.clock.shown(runs.time), tr("95% of runs")
    listed = np.searchsorted(runs.time, findings.answer.course.run.plain.time)
    charts = {chart.key: chart for chart in findings.charts}
    columns = [view.clock.column(runs.time[listed])]
    ends: Mapping[str, Floats] = {name: middle(runs.series[name]) for name in _BANDED}
    for name in _BANDED:
        if view.settings.per_100k:  # each run has its own population
            low, high = middle(view.values(runs, name))
        else:
            low, high = view.values(Simulation(runs.time, ends), name)
        charts[name] = replace(
            charts[name], marks=[*charts[name].marks, Band(label, shown, low, high)]
        )
        title, unit = view.model.title_of(name), view.unit(name)
        columns += [
            Column(tr("{title}, 2.5% ({unit})", title=title, unit=unit), low[listed]),
            Column(tr("{title}, 97.5% ({unit})", title=title, unit=unit), high[listed]),
        ]
    r0, *counts = findings.headlines
    counts = [
        replace(headline, note=f"{headline.note}\n{interval}")
        for headline, interval in zip(counts, view.intervals(runs), strict=True)
    ]
    table = Table("bands", tr("Where 95% of runs fall"), columns, tab=tr("Bands"))
    return replace(
        findings,
        headlines=[r0, *counts],
        reading=f"{findings.reading} {source}",
        charts=list(charts.values()),
        tables=[*findings.tables, table],
        summary={
            **findings.summary,
            "bands": {name: both[:, listed] for name, both in ends.items()},
        },
        result=replace(findings.answer, samples=runs),
    )


def _warnings(course: Course, pinned: Sequence[PinnedCourse]) -> list[str]:
    found = [
        tr(
            "{name} failed; unpin it. {cause}",
            name=pinning.pin_label(each.number, len(pinned)),
            cause=each.cause,
        )
        for each in pinned
        if each.cause
    ]
    if not course.run.resolved:
        found.append(
            tr(
                "This run rises and falls too often to be drawn whole, so its curves and its peak "
                "may mislead. Shorten the period, or zoom in."
            )
        )
    start, end = course.run.plain.series["population"][[0, -1]]
    if end < start / 2:
        found.append(
            tr(
                "The population falls by {share} during this run, which itself lowers the counts. "
                "Check recruitment and the death rates against the starting population.",
                share=percent(1 - end / start, 3),
            )
        )
    return found
