"""The response's uncertainty at each step along one input, in a panel for each value of another."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.errors import RunError
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.sensitivity import SensitivitySettings
from engine.project.uncertainty import project_samples
from engine.sensitivity.responses import R0, evaluate, merged_failures
from engine.sensitivity.sweeps import BoxPlots, Sweep, box_plots
from syphgui.charts.description import Boxes, Chart, Line, Mark, Points
from syphgui.features.sensitivity.findings.subject import (
    Subject,
    failure_warnings,
    input_heading,
    input_label,
    input_title,
)
from syphgui.findings.parts import Column, Findings, Headline, Table
from syphgui.findings.uncertainty_source import uncertainty_source, uncertainty_warnings
from syphgui.text.number_format import rounded

_POINTS = 51
_LEVELS = ("lower_whisker", "first_quartile", "median", "third_quartile", "upper_whisker")


@dataclass(frozen=True, eq=False)
class _Panel:
    """With the second input `held` at a value. `curve` is the response with nothing sampled."""

    held: dict[str, float]
    plots: BoxPlots
    curve: Floats

    @property
    def condition(self) -> str:
        return "".join(f"{name} = {rounded(value)}" for name, value in self.held.items())


def box_findings(project: Project, monitor: Monitor) -> Findings:
    subject, settings = Subject.of(project), project.section(SensitivitySettings)
    setup, response = subject.setup, subject.response
    along, *others = (varied.sweep(setup) for varied in settings.varied(setup.model))
    samples = project_samples(project, settings.box_samples, monitor.part(0, 0.05))
    count = len(next(iter(samples.values())))
    held = [{other.name: float(v)} for other in others for v in other.values(settings.panels)] or [
        {}
    ]
    panels = []
    for done, values in enumerate(held):
        stage = monitor.part(0.05, 1).part(done / len(held), (done + 1) / len(held))
        fixed = samples | {name: np.full(count, value) for name, value in values.items()}
        plots = box_plots(setup, response, fixed, along, settings.boxes, stage)
        line = {along.name: along.values(_POINTS)}
        curve = evaluate(setup.with_values(values), response, line, stage.silent())
        panels.append(_Panel(values, plots, curve.values))
    failures = merged_failures(panel.plots.failures for panel in panels)
    total = count * settings.boxes * len(panels)
    if sum(failures.values()) == total:
        raise RunError(" ".join([tr("Every sample failed."), *failures]))
    reading = tr(
        "Each box holds the middle half of {count} samples of {result}, at one value of {name}.",
        count=rounded(count, 1),
        result=subject.phrase,
        name=input_label(setup.model, along.name),
    )
    return Findings(
        headlines=_headlines(subject, along, panels),
        reading=f"{reading} {uncertainty_source(project)}",
        warnings=[
            *failure_warnings(failures, total, tr("are left out of their boxes")),
            *uncertainty_warnings(project),
        ],
        charts=[
            _chart(subject, along, panel, number, outliers=settings.outliers)
            for number, panel in enumerate(panels, 1)
        ],
        tables=[_table(subject, along, panels)],
        summary={
            **subject.summary("boxes"),
            "boxes": [
                {"name": along.name, "held": p.held, "x": p.plots.x, "failed": p.plots.failed}
                | dict(zip(_LEVELS, p.plots.boxes, strict=True))
                for p in panels
            ],
            "failures": failures,
            "seed": project.seed,
        },
    )


def _headlines(subject: Subject, along: Sweep, panels: list[_Panel]) -> list[Headline]:
    """The first box of all, and the last."""
    headlines = []
    for panel, step in [(panels[0], 0), (panels[-1], -1)]:
        place = f"{along.name} = {rounded(panel.plots.x[step])}"
        low, median, high = panel.plots.boxes[1:4, step]
        label = tr("Median at {place}", place="; ".join(filter(None, [place, panel.condition])))
        note = tr("half from {low} to {high}", low=subject.text(low), high=subject.text(high))
        headline = subject.headline(label, median, note)
        if subject.response == R0 and not np.isnan(median):
            headline = replace(headline, tone="bad" if median > 1 else "good")
        headlines.append(headline)
    return headlines


def _chart(subject: Subject, along: Sweep, panel: _Panel, number: int, *, outliers: bool) -> Chart:
    x = panel.plots.x
    step = np.log10(x[1] / x[0]) if along.log else x[1] - x[0]
    marks: list[Mark] = [
        Boxes(tr("Samples"), x, subject.scale * panel.plots.boxes, 0, 0.6 * float(step)),
        Line(tr("At the present values"), along.values(_POINTS), subject.scale * panel.curve, 6),
        *subject.threshold(),
    ]
    if outliers:
        at, values = panel.plots.beyond
        marks.append(Points(tr("Beyond the whiskers"), at, subject.scale * values, 1, size=4))
    title, key = subject.title, "boxes"
    for name, value in panel.held.items():
        held = input_title(subject.model, name)
        title = tr("{result}; {name} at {value}", result=title, name=held, value=rounded(value))
        key = f"boxes-{number}"
    return Chart(key, title, subject.input_axis(along, tight=False), subject.axis(), marks)


def _table(subject: Subject, along: Sweep, panels: list[_Panel]) -> Table:
    plots, model = [panel.plots for panel in panels], subject.model
    levels = subject.scale * np.hstack([each.boxes for each in plots])
    titles = [tr("Lower whisker"), tr("25%"), tr("Median"), tr("75%"), tr("Upper whisker")]
    columns = [
        *(
            Column(input_heading(model, name), [p.held[name] for p in panels for _ in p.plots.x])
            for name in panels[0].held
        ),
        Column(input_heading(model, along.name), np.hstack([each.x for each in plots])),
        *(Column(title, row) for title, row in zip(titles, levels, strict=True)),
        Column(tr("Beyond the whiskers"), np.hstack([each.outliers for each in plots]), 1),
        Column(tr("Failed"), np.hstack([each.failed for each in plots]), 1),
    ]
    return Table("boxes", subject.heading, columns)
