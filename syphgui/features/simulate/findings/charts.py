"""The Simulate page's charts: the usual four, and the user's own."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.language import capitalised, tr, with_commas, with_note
from engine.model.definition import Model
from engine.project.sections.simulate import OwnChart
from engine.solve.simulation import Simulation
from engine.solve.timeline import change_times
from syphgui.charts.description import Axis, Chart, Line, Mark, Points, Rule
from syphgui.features.simulate.findings.pins import Pin
from syphgui.features.simulate.findings.view import View

_MOST_CURVES = 12
_MOST_RULES = 8


def usual_charts(view: View, run: Simulation, pins: Sequence[Pin]) -> list[Chart]:
    titles = {
        "incidence": tr("New infections (incidence)"),
        "prevalence": tr("People infected (prevalence)"),
        "reported_cases": tr("Reported cases"),
    }
    charts = [
        _over_time(view, name, title, name, _lines(view, run, pins, [name], None), tr("Charts"))
        for name, title in titles.items()
    ]
    lines: list[Mark] = [
        Line(
            label,
            view.clock.shown(run.time),
            np.sum([view.values(run, name) for name in names], axis=0),
            colour,
            "dashed" if dashed else "solid",
        )
        for label, names, colour, dashed in _compartment_curves(view)
    ]
    everyone = view.settings.all_compartments
    title = tr("All compartments") if everyone else tr("Infected people by compartment")
    return [*charts, _over_time(view, "compartments", title, "prevalence", lines, tr("Charts"))]


def can_draw(own: OwnChart, model: Model) -> bool:
    names = {*own.up, *filter(None, [own.across])}
    return names <= {*model.outputs, *model.compartments}


def own_title(own: OwnChart, model: Model) -> str:
    names = with_commas([model.title_of(name) for name in own.up])
    if own.across is None:
        return names
    return tr("{up} against {across}", up=names, across=model.title_of(own.across))


def own_charts(view: View, run: Simulation, pins: Sequence[Pin]) -> Iterator[Chart]:
    """Series in different units never share an axis, and so get a chart each."""
    tab = tr("Your charts")
    for own in view.settings.own_charts:
        by_unit: dict[str, list[str]] = {}
        for name in own.up if can_draw(own, view.model) else ():
            by_unit.setdefault(view.unit(name), []).append(name)
        for names in by_unit.values():
            key = "-".join(["own", *names[:4], "by", own.across or "time"])
            title = own_title(OwnChart(up=tuple(names), across=own.across), view.model)
            marks = _lines(view, run, pins, names, own.across)
            if own.across is None:
                yield _over_time(view, key, title, names[0], marks, tab)
                continue
            x = view.values(run, own.across)[[0] * len(names)]
            y = np.array([view.values(run, name)[0] for name in names])
            marks.append(Points(tr("Start"), x, y, None, hollow=True))
            label = with_note(view.model.title_of(own.across), view.unit(own.across))
            up = Axis(capitalised(view.unit(names[0])), log=view.settings.log_axis)
            yield Chart(key, title, Axis(label), up, marks, tab)


def _lines(
    view: View, run: Simulation, pins: Sequence[Pin], names: Sequence[str], across: str | None
) -> list[Mark]:
    """A curve for each name in this run, and in each pinned run that has it in the same unit."""
    lines: list[Mark] = []
    alone = len(names) == 1
    for colour, name in enumerate(names):
        title = view.model.title_of(name)
        x = view.values(run, across) if across else view.clock.shown(run.time)
        label = tr("This run") if pins and alone else title
        lines.append(Line(label, x, view.values(run, name), colour))
        for pin in pins:
            other, own = pin.course.run.close, pin.view
            needed = [name, *filter(None, [across])]
            if all(n in other.series and own.unit(n) == view.unit(n) for n in needed):
                x = own.values(other, across) if across else own.clock.shown(other.time)
                label = pin.label if alone else with_note(title, pin.label)
                tint = pin.colour if alone else colour
                lines.append(Line(label, x, own.values(other, name), tint, "dashed"))
    return lines


def _compartment_curves(view: View) -> list[tuple[str, list[str], int, bool]]:
    """(label, compartments to add up, colour, dashed): by stage if there are too many."""
    shown = [
        compartment
        for compartment in view.model.compartments.values()
        if view.settings.all_compartments or compartment.role == "infected"
    ]
    stages: dict[str, list[str]] = {}
    for compartment in shown:
        stages.setdefault(tr(compartment.stage) or compartment.title, []).append(compartment.name)
    if len(shown) > _MOST_CURVES or any(len(names) > 2 for names in stages.values()):
        return [(label, names, k, False) for k, (label, names) in enumerate(stages.items())]
    return [
        (view.model.title_of(name), [name], colour, position > 0)
        for colour, names in enumerate(stages.values())
        for position, name in enumerate(names)
    ]


def _over_time(
    view: View, key: str, title: str, unit_of: str, lines: Sequence[Mark], tab: str
) -> Chart:
    times = [at for at in change_times(view.setup) if at < view.setup.until]
    rules = [Rule(tr("Scheduled change"), x=view.clock.shown(at)) for at in times]
    marks = [*lines, *(rules if len(rules) <= _MOST_RULES else [])]
    axis = Axis(capitalised(view.unit(unit_of)), log=view.settings.log_axis, from_zero=True)
    return Chart(key, title, view.clock.axis(), axis, marks, tab)
