"""A schedule and its epidemic as charts and as a table."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.control.equations import incidence_parts
from engine.control.outcome import Outcome, outline
from engine.control.solution import Solution
from engine.language import lowered, tr, with_commas, with_note
from syphgui.charts.description import Axis, Chart, Line
from syphgui.features.control.findings.study import Study, sentence_case
from syphgui.findings.parts import Column, Table

_MOST_COMPARTMENTS = 12

Named = Sequence[tuple[str, Outcome]]


def control_charts(study: Study, solution: Solution) -> list[Chart]:
    """One for each unit that the chosen controls have."""
    model, by_unit = study.model, dict[str, list[str]]()
    for name in solution.problem.chosen:
        by_unit.setdefault(model.parameters[name].unit, []).append(name)
    charts = []
    for position, (unit, names) in enumerate(by_unit.items(), 1):
        lines = [
            _control_line(study, solution.outcome, name, model.title_of(name), colour)
            for colour, name in enumerate(names)
        ]
        before = [
            _control_line(study, study.comparator, name, study.comparator_title, None)
            for name in (names if study.settings.comparator == "current" else ())
        ]
        if len(before) > 1:  # tinted over the grey of the legend, to show whose each is
            before += [replace(line, label="", colour=k) for k, line in enumerate(before)]
        key = f"controls-{position}" if position > 1 else "controls"
        axis = Axis(sentence_case(tr(unit)) or tr("Level"), from_zero=True)
        title = tr("Controls over time")
        if len(names) == 1:
            title = model.title_of(names[0])
        elif len(by_unit) > 1 and unit:
            title = with_note(title, tr(unit))
        charts.append(Chart(key, title, study.clock.axis(), axis, lines + before, tr("Schedule")))
    return charts


def strategy_control_charts(study: Study, solutions: Named) -> list[Chart]:
    """One for each control, with a curve for each strategy."""
    return [
        Chart(
            f"control-{position}-{name}",
            study.model.title_of(name),
            study.clock.axis(),
            Axis(
                sentence_case(tr(study.model.parameters[name].unit)) or tr("Level"), from_zero=True
            ),
            [
                _control_line(study, outcome, name, label, colour)
                for colour, (label, outcome) in enumerate(solutions)
            ],
            tr("Schedules"),
        )
        for position, name in enumerate(study.problem.controls, 1)
    ]


def _control_line(
    study: Study, outcome: Outcome, name: str, label: str, colour: int | None
) -> Line:
    times, values = outline(outcome.setup, name)
    # The run's times as well, so that the pointer can read a value between two corners.
    between = np.setdiff1d(outcome.run.time, times)
    order = np.argsort(np.append(times, between), kind="stable")
    x, y = np.append(times, between), np.append(values, outcome.control(name, between))
    x, y = study.clock.shown(x[order]), y[order]
    if colour is None:
        return Line(label, x, y, None, "dotted")
    # Every other one is dashed, so that two equal controls both show.
    return Line(label, x, y, colour, "dashed" if colour % 2 else "solid")


def epidemic_charts(study: Study, outcomes: Named, tab: str, count: int = 2) -> list[Chart]:
    titles = {
        "incidence": tr("New infections (incidence)"),
        "prevalence": tr("People infected (prevalence)"),
        "cumulative_new_cases": tr("New infections since the start"),
    }
    return [
        _with_and_without(study, outcomes, name, titles[name], [name], tab)
        for name in list(titles)[:count]
    ]


def compartment_charts(study: Study, outcomes: Named) -> list[Chart]:
    """After new infections by group, if the model counts them."""
    parts = [
        _with_and_without(study, outcomes, name, study.model.title_of(name), [name], tr("By group"))
        for name in incidence_parts(study.model)[:_MOST_COMPARTMENTS]
    ]
    return parts + [
        _with_and_without(
            study, outcomes, f"compartment-{k}-{names[0]}", title, names, tr("Compartments")
        )
        for k, (title, names) in enumerate(list(_groups(study).items())[:_MOST_COMPARTMENTS], 1)
    ]


def _groups(study: Study) -> dict[str, list[str]]:
    """Each compartment, the infected first; in a large model, the sum of each stage."""
    entries = sorted(study.model.compartments.values(), key=lambda c: c.role != "infected")
    groups: dict[str, list[str]] = {}
    for entry in entries:
        own = len(entries) <= _MOST_COMPARTMENTS or not tr(entry.stage)
        groups.setdefault(entry.title if own else tr(entry.stage), []).append(entry.name)
    return groups


def _with_and_without(
    study: Study, outcomes: Named, key: str, title: str, names: list[str], tab: str
) -> Chart:
    time = study.clock.shown(study.comparator.run.time)
    lines = [
        Line(label, time, _series(study, outcome, names), colour)
        for colour, (label, outcome) in enumerate(outcomes)
    ]
    before = _series(study, study.comparator, names)
    lines.append(Line(study.comparator_title, time, before, None, "dashed"))
    axis = Axis(sentence_case(_unit(study, names[0])), from_zero=True)
    return Chart(key, title, study.clock.axis(), axis, lines, tab)


def _series(study: Study, outcome: Outcome, names: list[str]) -> Floats:
    values: Floats = np.sum([outcome.run.series[name] for name in names], axis=0)
    return values * study.clock.length if _is_flow(study, names[0]) else values


def _is_flow(study: Study, name: str) -> bool:
    return name in study.model.outputs and study.model.outputs[name].kind == "flow"


def _unit(study: Study, name: str) -> str:
    unit = tr("fraction of population") if study.fractions else tr("people")
    return (
        tr("{things} {per_period}", things=unit, per_period=study.clock.per)
        if _is_flow(study, name)
        else unit
    )


def control_title(study: Study, name: str) -> str:
    title, unit = study.model.title_of(name), tr(study.model.parameters[name].unit)
    return with_note(title, unit)


def course_table(study: Study, solution: Solution) -> Table:
    outcome, time = solution.outcome, solution.outcome.run.time
    columns = [study.clock.column(time)]
    columns += [
        Column(control_title(study, name), outcome.control(name, time))
        for name in solution.problem.chosen
    ]
    outputs = ("incidence", "prevalence", "cumulative_new_cases", *incidence_parts(study.model))
    series = [(study.model.title_of(name), [name]) for name in outputs]
    for subject, names in [*series, *_groups(study).items()]:
        for label, each in ((tr("with the schedule"), outcome), (study.against, study.comparator)):
            title = with_note(with_commas([subject, label]), _unit(study, names[0]))
            columns.append(Column(title, _series(study, each, names)))
    return Table("control", tr("The schedule and the epidemic over time"), columns, tr("Table"))


def steps_table(study: Study, solution: Solution) -> Table:
    """What to do, and what it costs, in each month, quarter or year."""
    times, clock, problem = solution.mesh.times, study.clock, solution.problem
    columns = [
        Column(
            with_note(tr("From"), lowered(clock.label)), clock.shown(times[:-1]), 7, grouped=False
        ),
        Column(tr("To"), clock.shown(times[1:]), 7, grouped=False),
        *(
            Column(control_title(study, name), values)
            for name, values in zip(problem.chosen, solution.values.T, strict=True)
        ),
        Column(tr("Cost of these"), solution.values**2 @ problem.weights * np.diff(times) / 2),
    ]
    return Table("control-steps", tr("The schedule, step by step"), columns, tr("Steps"))
