"""The tables of a comparison of scenarios."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.arrays import Floats
from engine.language import marked, tr, with_note
from engine.planning.future import INFECTIONS
from engine.planning.targets import targets_of, verdict
from syphgui.features.plan.findings.words import (
    CLOSE_CHANCE,
    Words,
    chance_in_words,
    level_in_words,
)
from syphgui.findings.parts import Cell, Column, Table, worded
from syphgui.text.number_format import exact
from syphgui.text.plain_numbers import fewer, people, share_fewer

_AVERTABLE = (INFECTIONS, "congenital_cases", "dalys")


def _whole(count: float) -> Cell:
    return worded(count, people(count)) if np.isfinite(count) else count


def _averted(count: float) -> Cell:
    """A rise is in words, since a minus sign leaves the reader to work out whether it is good."""
    return worded(count, fewer(count)) if count <= -1 else _whole(count)


def totals_table(words: Words) -> Table:
    """A row for each outcome of each scenario, so that every figure has its interval beside it."""
    comparison = words.comparison
    measures: list[tuple[str, Floats, int, Callable[[float], Cell]]] = []
    for name in comparison.outcomes[0].flows:
        if name != "live_births":
            cell: Callable[[float], Cell] = float if name == "cost" else _whole
            measures.append((words.title(name, total=True), comparison.totals(name), 0, cell))
        if name in _AVERTABLE:
            title = tr("{things} averted", things=words.title(name))
            measures.append((title, comparison.averted(name), 1, _averted))
    if comparison.has("cost"):
        title = tr("Extra cost ({currency}, discounted)", currency=words.currency)
        measures.append((title, -comparison.averted("cost"), 1, float))
    rows: list[Sequence[Cell]] = []
    for title, values, first, cell in measures:
        for name, row in list(zip(words.names, values * words.scale, strict=True))[first:]:
            low, high = comparison.interval(row) or (None, None)
            figures = (None if v is None else cell(float(v)) for v in (row[0], low, high))
            rows.append((title, name, *figures))
    titles = [tr("Outcome"), tr("Scenario"), tr("Total"), tr("95% from"), tr("95% to")]
    title = tr("Totals for {period}", period=words.period)
    return Table("plan-totals", title, _columns(titles, rows), tr("Totals"))


def overview_table(words: Words) -> Table:
    """One row for each scenario: what it costs, what it averts, and whether it is worth it."""
    comparison, currency = words.comparison, words.currency
    columns = [Column(tr("Scenario"), words.names)]
    if comparison.has("cost"):
        columns.append(Column(words.title("cost"), comparison.totals("cost")[:, 0], 3))
    columns += [
        Column(
            tr("{things} (averted)", things=words.title(name)),
            [_averted(count) for count in comparison.averted(name)[:, 0] * words.scale],
            3,
        )
        for name in _AVERTABLE
        if comparison.has(name)
    ]
    if not comparison.has("cost"):
        return Table("plan-overview", tr("Against current practice"), columns, tr("Overview"))
    ratios = {
        INFECTIONS: marked("Per infection ({money} extra)"),
        "dalys": marked("Per DALY ({money} extra)"),
    }
    columns += [
        Column(tr(title, money=currency), comparison.cost_per_averted(name), 3)
        for name, title in ratios.items()
        if comparison.has(name)
    ]
    columns.append(
        Column(
            tr("Verdict (at a price {per})", per=words.per_benefit),
            [standing_in_words(words, k) for k in range(len(words.names))],
        )
    )
    title = tr("Against current practice, {period}", period=words.period)
    if words.advice.placeholders:
        title = tr("Against current practice, {period}, on placeholder prices", period=words.period)
    return Table("plan-overview", title, columns, tr("Overview"))


def standing_in_words(words: Words, position: int) -> str:
    standing = words.comparison.standings[position]
    chance = words.advice.scenarios[position].chance_best or 0
    if standing.status in ("dominated", "extended") and chance >= CLOSE_CHANCE:
        return tr("Close: first in {chance} of draws", chance=chance_in_words(chance))
    if standing.status == "dominated":
        return tr("Dominated")
    if standing.status == "extended":
        return tr("Dominated by a mix of others")
    if standing.icer is None:
        return tr("Cheapest")
    text = marked("Best buy from {ratio}")
    if words.advice.placeholders:
        text = marked("Best buy from {ratio}, on placeholder prices")
    return tr(text, ratio=words.money(standing.icer))


def targets_tables(words: Words) -> list[Table]:
    comparison, settings = words.comparison, words.settings
    future, rows = comparison.future, list[Sequence[Cell]]()
    names = {
        "incidence": tr(
            "Infections down {share:g}% on {year}",
            share=round(100 * settings.incidence_cut, 6),
            year=future.base_year,
        ),
        "congenital": tr(
            "Congenital: at most {limit:g} per 100,000", limit=settings.congenital_limit
        ),
    }
    for target in targets_of(future):
        for name, outcomes in zip(words.names, comparison.outcomes, strict=True):
            found = verdict(target, future, outcomes, settings)
            met = None if found.met is None else tr("Yes") if found.met else tr("No")
            level = found.level
            if level is not None and target == "incidence":
                level = worded(round(100 * level, 4) + 0.0, share_fewer(level))
            elif level is not None and not found.met and level <= settings.congenital_limit:
                met = tr("No: coverage too low")
            since = str(found.first_year or tr("Not by {year:.0f}", year=words.horizon.labels[-1]))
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


def yearly_table(words: Words) -> Table:
    outcomes, labels = words.comparison.outcomes, words.horizon.labels
    columns = [
        Column(tr("Scenario"), [name for name in words.names for _ in labels]),
        Column(words.period_label, np.tile(labels, len(outcomes)), 7, grouped=False),
    ]
    for name in outcomes[0].flows:
        values = np.concatenate([each.flows[name][0] for each in outcomes]) * words.scale
        columns.append(Column(words.title(name), values))
    if "congenital" in targets_of(words.comparison.future):
        rates = np.concatenate([each.congenital_rate()[0] for each in outcomes])
        columns.append(Column(tr("Congenital cases (per 100,000 live births)"), rates))
    for name in dict.fromkeys(["prevalence", *words.model.plan.prevalences]):
        values = np.concatenate([each.stocks[name][0] for each in outcomes])
        if words.model.outputs[name].unit == "proportion":
            columns.append(Column(with_note(words.model.title_of(name), "%"), 100 * values, 3))
        else:
            columns.append(Column(words.title(name), values * words.scale))
    title = tr("Each period, before discounting")
    return Table(
        "plan-by-year", title, columns, tr("By {period}", period=words.period_label.lower())
    )


def levers_table(words: Words) -> Table:
    """What each scenario changes."""
    model, future = words.model, words.comparison.future
    rows = [
        (
            scenario.name,
            model.title_of(name),
            level_in_words(model, name, future.present(name)),
            level_in_words(model, name, value),
            exact(max(scenario.start or 0, words.horizon.first_year or 0), 6),
            scenario.ramp_years,
        )
        for scenario in words.comparison.scenarios
        for name, value in scenario.values.items()
        if value != future.present(name) or name in words.project.setup.schedules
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
