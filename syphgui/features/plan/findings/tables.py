"""The tables of a comparison of scenarios."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.arrays import Floats
from engine.language import tr, with_note
from engine.planning.advice import ScenarioAdvice
from engine.planning.future import INFECTIONS
from engine.planning.targets import targets_of
from engine.planning.titles import level_in_words
from syphgui.features.plan.findings.view import PlanView
from syphgui.findings.parts import Cell, Column, Table, worded
from syphgui.text.number_format import exact
from syphgui.text.plain_numbers import amount, fewer, people, share_fewer

_AVERTABLE = (INFECTIONS, "congenital_cases", "dalys")


def _whole(count: float) -> Cell:
    return worded(count, people(count)) if np.isfinite(count) else count


def _averted(count: float) -> Cell:
    """A rise is in words, since a minus sign leaves the reader to work out whether it is good."""
    return worded(count, fewer(count)) if count <= -1 else _whole(count)


def totals_table(view: PlanView) -> Table:
    """A row for each outcome of each scenario, so that every figure has its interval beside it."""
    comparison = view.comparison
    measures: list[tuple[str, Floats, int, Callable[[float], Cell]]] = []
    for name in comparison.outcomes[0].flows:
        if name != "live_births":
            cell: Callable[[float], Cell] = float if name == "cost" else _whole
            measures.append((view.title(name, total=True), comparison.totals(name), 0, cell))
        if name in _AVERTABLE:
            title = tr("{things} averted", things=view.title(name))
            measures.append((title, comparison.averted(name), 1, _averted))
    if comparison.has("cost"):
        title = tr("Extra cost ({currency}, discounted)", currency=view.currency)
        measures.append((title, comparison.extra_costs, 1, float))
    rows: list[Sequence[Cell]] = []
    for title, values, first, cell in measures:
        for name, row in list(zip(view.names, values * view.scale, strict=True))[first:]:
            low, high = comparison.interval(row) or (None, None)
            figures = (None if v is None else cell(float(v)) for v in (row[0], low, high))
            rows.append((title, name, *figures))
    titles = [tr("Outcome"), tr("Scenario"), tr("Total"), tr("95% from"), tr("95% to")]
    title = tr("Totals for {period}", period=view.period)
    return Table("plan-totals", title, _columns(titles, rows), tr("Totals"))


def overview_table(view: PlanView) -> Table:
    """One row for each scenario: what it costs, what it averts, and whether it is worth it."""
    comparison = view.comparison
    columns = [Column(tr("Scenario"), view.names)]
    if comparison.has("cost"):
        columns.append(Column(view.title("cost"), comparison.totals("cost")[:, 0], 3))
    columns += [
        Column(
            tr("{things} (averted)", things=view.title(name)),
            [_averted(count) for count in comparison.averted(name)[:, 0] * view.scale],
            3,
        )
        for name in _AVERTABLE
        if comparison.has(name)
    ]
    if not comparison.has("cost"):
        return Table("plan-overview", tr("Against current practice"), columns, tr("Overview"))
    columns += [
        Column(
            tr("Cost {per}", per=view.per_benefit), [cost_of_each(view, x) for x in view.advice]
        ),
        Column(tr("Verdict"), [None, *(worth_in_words(each) for each in view.advice[1:])]),
    ]
    title = tr("Against current practice, {period}", period=view.period)
    if view.result.placeholders:
        title = tr("Against current practice, {period}, on placeholder prices", period=view.period)
    return Table("plan-overview", title, columns, tr("Overview"))


def cost_of_each(view: PlanView, advice: ScenarioAdvice) -> Cell:
    """On the means, as the ladder has it."""
    if advice.mean_extra_cost is None or advice.worth in ("no_change", "worse"):
        return None
    ratio = advice.mean_extra_cost / advice.mean_averted
    return worded(
        ratio, tr("Saves money") if ratio < 0 else amount(ratio, view.currency, (0, ratio))
    )


def worth_in_words(advice: ScenarioAdvice) -> str:
    verdict = {
        "no_change": tr("No gain"),
        "worse": tr("Leaves health worse"),
        "worthwhile": tr("Worth its cost"),
        "too_dear": tr("Not for syphilis alone"),
    }[advice.worth]
    return with_note(verdict, tr("a cut") if advice.cuts else "")


def targets_tables(view: PlanView) -> list[Table]:
    comparison, settings = view.comparison, view.settings
    future, rows = comparison.future, list[Sequence[Cell]]()
    names = {
        "incidence": tr(
            "Infections down {share:g}% on {year}",
            share=round(100 * settings.incidence_cut, 6),
            year=view.base_year,
        ),
        "congenital": tr(
            "Congenital: at most {limit:g} per 100,000", limit=settings.congenital_limit
        ),
    }
    for target in targets_of(future):
        for name, advice in zip(view.names, view.advice, strict=True):
            found = advice.targets[target]
            met = None if found.met is None else tr("Yes") if found.met else tr("No")
            level = found.level
            if level is not None and target == "incidence":
                level = worded(round(100 * level, 4) + 0.0, share_fewer(level))
            elif level is not None and not found.met and level <= settings.congenital_limit:
                met = tr("No: coverage too low")
            since = str(found.first_year or tr("Not by {year:.0f}", year=view.horizon.labels[-1]))
            chance = None if found.chance is None else 100 * found.chance
            rows.append((names[target], name, level, met, chance, since))
    year = settings.target_year
    titles = [tr("Target"), tr("Scenario"), tr("Level in {year} (% fall, or rate)", year=year)]
    titles += [tr("Met in {year}", year=year), tr("Chance (% of draws)"), tr("Met from")]
    return (
        [Table("plan-targets", tr("Targets"), _columns(titles, rows), tr("Targets"))]
        if rows
        else []
    )


def yearly_table(view: PlanView) -> Table:
    outcomes, labels = view.comparison.outcomes, view.horizon.labels
    columns = [
        Column(tr("Scenario"), [name for name in view.names for _ in labels]),
        Column(view.period_label, np.tile(labels, len(outcomes)), 7, grouped=False),
    ]
    for name in outcomes[0].flows:
        values = np.concatenate([each.flows[name][0] for each in outcomes]) * view.scale
        columns.append(Column(view.title(name), values))
    if "congenital" in targets_of(view.comparison.future):
        rates = np.concatenate([each.congenital_rate()[0] for each in outcomes])
        columns.append(Column(tr("Congenital cases (per 100,000 live births)"), rates))
    for name in dict.fromkeys(["prevalence", *view.model.plan.prevalences]):
        values = np.concatenate([each.stocks[name][0] for each in outcomes])
        if view.model.outputs[name].unit == "proportion":
            columns.append(Column(with_note(view.model.title_of(name), "%"), 100 * values, 3))
        else:
            columns.append(Column(view.title(name), values * view.scale))
    title = tr("Each period, before discounting")
    return Table(
        "plan-by-year", title, columns, tr("By {period}", period=view.period_label.lower())
    )


def levers_table(view: PlanView) -> Table:
    """What each scenario changes."""
    model, future = view.model, view.comparison.future
    rows = [
        (
            scenario.name,
            model.title_of(name),
            level_in_words(model, name, future.present(name)),
            level_in_words(model, name, value),
            exact(max(scenario.start or 0, view.horizon.first_year or 0), 6),
            scenario.ramp_years,
        )
        for scenario in view.comparison.scenarios
        for name, value in scenario.values.items()
        if value != future.present(name) or name in view.project.setup.schedules
    ]
    titles = [
        tr("Scenario"),
        tr("Lever"),
        tr("Now"),
        tr("Becomes"),
        tr("From year"),
        tr("Over (years)"),
    ]
    return Table(
        "plan-levers", tr("What each scenario changes"), _columns(titles, rows), tr("Levers")
    )


def _columns(titles: Sequence[str], rows: Sequence[Sequence[Cell]]) -> list[Column]:
    return [Column(title, [row[k] for row in rows], 3) for k, title in enumerate(titles)]
