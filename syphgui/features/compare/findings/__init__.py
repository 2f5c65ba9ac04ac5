"""Where the models agree and where they do not, in words, charts and tables."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from engine.comparison.common_form import MEASURES
from engine.comparison.effects import PREVALENCES, STRENGTHS, Effect, ModelAnswer
from engine.comparison.study import ModelComparison, compare_models
from engine.comparison.verdict import Verdict, flags_of
from engine.language import capitalised, tr
from engine.model.entries import Measure
from engine.model.setup import Setup
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.compare import Scaled
from syphgui.charts.description import Axis, Bars, Chart, Line, Mark, Rule
from syphgui.features.compare.findings import words
from syphgui.findings.parts import Cell, Column, Findings, Table

_CHANGES = ("infections", "incidence", "prevalence")


def comparison_findings(
    project: Project, monitor: Monitor, setups: Sequence[Setup] | None = None
) -> Findings[ModelComparison]:
    comparison = compare_models(project, monitor, setups)
    names = words.names_of(comparison.models)
    none = not any(model.start for model in comparison.models)
    return Findings(
        headlines=[words.headline(verdict) for verdict in comparison.verdicts],
        reading=words.reading(comparison),
        warnings=list(words.warnings(comparison)),
        failure=tr("No model settles at this prevalence; try another.") if none else "",
        charts=[] if none else _charts(comparison, names),
        tables=[
            _effects(comparison, names),
            _starts(comparison, names),
            _changes(comparison, names),
        ],
        summary={
            "prevalence": comparison.prevalence,
            "years": comparison.settings.years,
            "models": [
                _summary(model, comparison.settings.measures) for model in comparison.models
            ],
            "verdicts": [
                {**dict(v.scaled), "direction": v.direction, "alike": v.alike}
                for v in comparison.verdicts
            ],
        },
        result=comparison,
    )


def _summary(model: ModelAnswer, measures: Sequence[Scaled]) -> dict[str, Any]:
    return {
        "id": model.setup.model.id,
        "r0": None,
        **(asdict(model.start) if model.start else {}),
        "flags": flags_of(model.start) if model.start else [],
        "measures": [
            dict(scaled)
            | {key: getattr(effect, key, None) for key in (*_CHANGES, "r0", "equal_cut")}
            for scaled, effect in zip(measures, model.effects, strict=True)
        ],
    }


def _charts(comparison: ModelComparison, names: list[str]) -> list[Chart]:
    change = tr("Change in infections (%)")
    count, rows = len(comparison.verdicts), np.arange(len(names), dtype=float)
    bars: list[Mark] = [
        Bars(
            words.title_of(verdict.scaled),
            rows + (k - (count - 1) / 2) * 0.8 / count,
            np.array(
                [100 * e.infections if (e := m.effects[k]) else np.nan for m in comparison.models]
            ),
            k,
            0.8 / count,
            horizontal=True,
        )
        for k, verdict in enumerate(comparison.verdicts)
    ]
    title = tr("Change in infections, by model and measure")
    across, up = Axis(change, from_zero=True), Axis("", categories=names)
    charts = [Chart("compare-effects", title, across, up, bars, tr("Effects"))]
    time = Axis(tr("Years from the start"), tight=True, elapsed=True)
    start = Axis(tr("Prevalence at the start (%)"), log=True, tight=True)
    infected = Axis(tr("Per cent infected"), from_zero=True)
    for k, verdict in enumerate(comparison.verdicts):
        found = [(c, names[c], m.effects[k]) for c, m in enumerate(comparison.models)]
        effects: list[tuple[int, str, Effect]] = [(c, name, e) for c, name, e in found if e]
        title, tab = words.title_of(verdict.scaled), tr("Over time")
        lines: list[Mark] = [Line(n, comparison.times, 100 * e.course, c) for c, n, e in effects]
        charts.append(Chart(f"compare-course-{k + 1}", title, time, infected, lines, tab))
        at, tab = 100 * np.array(PREVALENCES), tr("By prevalence")
        lines = [Line(name, at, 100 * e.by_prevalence, c) for c, name, e in effects]
        lines.append(Rule("", x=100 * comparison.prevalence))
        key = f"compare-prevalence-{k + 1}"
        charts.append(Chart(key, title, start, Axis(change, from_zero=True), lines, tab))
    return charts + [_by_strength(comparison, names, m, change) for m in _asked(comparison)]


def _asked(comparison: ModelComparison) -> list[Measure]:
    return list(dict.fromkeys(scaled.measure for scaled in comparison.settings.measures))


def _by_strength(
    comparison: ModelComparison, names: list[str], measure: Measure, change: str
) -> Chart:
    sign = -1 if measure == "transmission" else 1
    label = tr("Cut in transmission (%)") if sign < 0 else tr("Rise in the rate of treatment (%)")
    marks: list[Mark] = [
        Line(names[c], 100 * sign * (STRENGTHS[measure] - 1), 100 * model.by_strength[measure], c)
        for c, model in enumerate(comparison.models)
        if measure in model.by_strength
    ]
    asked = [s.factor for s in comparison.settings.measures if s.measure == measure]
    marks += [Rule("", x=100 * sign * (factor - 1)) for factor in asked]
    axes = Axis(label, tight=True), Axis(change, from_zero=True)
    title = words.measure_titles()[measure]
    return Chart(f"compare-strength-{measure}", title, *axes, marks, tr("By strength"))


def _effects(comparison: ModelComparison, names: list[str]) -> Table:
    name_of = dict(zip(comparison.models, names, strict=True))
    verdicts: Sequence[Verdict] = comparison.verdicts
    sides = [side for verdict in verdicts for side in verdict.sides]

    def shares(key: str) -> list[Cell]:
        values = [100 * getattr(side.effect, key) for side in sides]
        return [None if np.isnan(value) else value for value in values]

    columns = [
        Column(tr("Measure"), [words.title_of(side.effect.scaled) for side in sides]),
        Column(tr("Model"), [name_of[side.model] for side in sides]),
        Column(tr("Change in infections (%)"), shares("infections"), 3),
        Column(tr("Last year's incidence (%)"), shares("incidence"), 3),
        Column(tr("Last year's prevalence (%)"), shares("prevalence"), 3),
        Column(tr("Equal cut in transmission (%)"), shares("equal_cut"), 3),
        Column(tr("Why"), [words.cause_in_words(side) for side in sides]),
    ]
    return Table("compare", tr("Each measure in each model"), columns, tr("Why"))


def _starts(comparison: ModelComparison, names: list[str]) -> Table:
    starts, titles = [model.start for model in comparison.models], words.flag_titles()

    def cells(key: str, scale: float = 1) -> list[Cell]:
        return [scale * getattr(start, key) if start else None for start in starts]

    flags = ["; ".join(titles[flag] for flag in flags_of(s)) if s else None for s in starts]
    columns = [
        Column(tr("Model"), names),
        Column("R0", cells("r0")),
        Column(tr("Infections per 100 people a year"), cells("incidence", 100), 3),
        Column(tr("Months infected"), cells("years_infected", 12), 3),
        Column(tr("Reinfections (%)"), cells("repeated", 100), 3),
        Column(tr("Susceptible (%)"), cells("susceptible", 100), 3),
        Column(tr("Transmission scaled by"), cells("scale"), 3),
        Column(tr("Beware (assumed limits)"), [each and capitalised(each) for each in flags]),
    ]
    return Table("compare-start", tr("Each model at the start"), columns, tr("The start"))


def _changes(comparison: ModelComparison, names: list[str]) -> Table:
    pairs = [(k, measure) for k in range(len(names)) for measure in MEASURES]
    models = [each.setup.model for each in comparison.models]
    columns = [
        Column(tr("Model"), [names[k] for k, _ in pairs]),
        Column(tr("Measure"), [words.measure_titles()[measure] for _, measure in pairs]),
        Column(tr("What it changes"), [words.what_changes(models[k], m) for k, m in pairs]),
    ]
    return Table("compare-measures", tr("What each measure changes"), columns, tr("Measures"))
