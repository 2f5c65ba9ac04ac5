"""The optimiser's answers: the best use of a budget, the cost of a target, and what money buys."""

from dataclasses import replace

import numpy as np

from engine.errors import InputError
from engine.language import marked, quote, tr
from engine.monitor import Monitor
from engine.planning.comparison import compare, future_of
from engine.planning.future import Future
from engine.planning.optimiser import BudgetTooSmall, Optimiser, Optimum
from engine.planning.scenarios import CURRENT_PRACTICE
from engine.project.document import Project
from engine.project.sections.country import Country
from engine.project.sections.plan import PlanSettings
from syphgui.charts.description import Axis, Bars, Chart, Line, Mark, Points
from syphgui.features.plan.findings import charts, tables
from syphgui.features.plan.findings.cautions import comparison_cautions, model_cautions
from syphgui.features.plan.findings.scenarios import (
    gain_headlines,
    gain_reading,
    scenario_summary,
    targets_reading,
)
from syphgui.features.plan.findings.words import Words, level_in_words
from syphgui.findings.parts import Column, Findings, Headline, Table
from syphgui.text.number_format import brief, percent, rounded


def budget_findings(project: Project, monitor: Monitor) -> Findings:
    """With no budget entered, it is what current practice costs."""
    optimiser = Optimiser(project, monitor.part(0, 0.3))
    budget = optimiser.settings.budget or optimiser.present_cost
    try:
        optimum = optimiser.within(budget, tr("Best plan"))
    except BudgetTooSmall as error:
        raise InputError(_too_small(project, budget, error.least)) from error
    future = future_of(project, optimiser.settings.draws, monitor.part(0.3, 0.4)).with_own_costs()
    optimum = optimiser.over_draws(optimum, budget, future, monitor.part(0.4, 0.9))
    words, findings = _describe(project, optimiser, optimum, future, monitor.part(0.9, 1))
    text = marked(
        "This plan leaves the fewest {things} for {budget}; current practice costs {usual}."
    )
    if words.advice.placeholders:
        text = marked(
            "On placeholder prices, this plan leaves the fewest {things} for {budget}; current "
            "practice costs {usual}."
        )
    reading = tr(
        text,
        things=words.noun(optimiser.objective),
        budget=words.money(budget),
        usual=words.money(optimiser.present_cost),
    )
    if words.comparison.draws.any():
        reading += " " + tr("It is chosen to do best on average over the draws.")
    if optimum.cost < 0.99 * budget:
        unspent = marked(
            "{amount} is left over: no lever can usefully rise further in the time allowed."
        )
        reading += " " + tr(unspent, amount=words.money(budget - optimum.cost))
    note = tr("{period}, discounted", period=words.period)
    return replace(
        findings,
        headlines=[
            Headline(tr("The best plan spends"), words.money(optimum.cost), note),
            *findings.headlines,
        ],
        reading=f"{reading} {findings.reading}",
        summary={**findings.summary, "budget": budget},
    )


def _too_small(project: Project, budget: float, least: float) -> str:
    """The least is given in full, so that it can be typed in."""
    text = marked(
        "No plan costs as little as {budget}: the cheapest costs {least} ({currency}), as not "
        "every service can be cut. Give the total for the whole plan, not for one year{or_cut}."
    )
    return tr(
        text,
        budget=rounded(budget),
        least=rounded(least),
        currency=project.section(Country).currency,
        or_cut=tr(", or let it cut present services")
        if project.section(PlanSettings).keep_present
        else "",
    )


def target_findings(project: Project, monitor: Monitor) -> Findings:
    optimiser = Optimiser(project, monitor.part(0, 0.5))
    optimum = optimiser.meeting(tr("Cheapest plan"))
    if not optimum.feasible:
        nearest = optimum.scenario.model_copy(update={"name": tr("Nearest miss")})
        optimum = replace(optimum, scenario=nearest)
    # The plan only just meets the target in one run, so medians might seem to miss it.
    future = future_of(project, optimiser.settings.draws, monitor.part(0.5, 0.8), medians=False)
    words, findings = _describe(project, optimiser, optimum, future, monitor.part(0.8, 1))
    goal = {
        "incidence": tr("the incidence target"),
        "congenital": tr("the congenital target"),
        "both": tr("both targets"),
    }[words.settings.goal]
    fields = {"goal": goal, "year": words.settings.target_year, "cost": words.money(optimum.cost)}
    if optimum.feasible:
        lead = Headline(tr("Least budget"), words.money(optimum.cost), words.period, "good")
        reading = marked(
            "The cheapest plan that meets {goal} in {year} costs {cost}. It only just meets it, so "
            "allow a margin."
        )
    else:
        lead = Headline(tr("Least budget"), tr("None will do"), tr("within the limits"), "bad")
        reading = marked(
            "No budget meets {goal} in {year}, given how far and how fast each lever can rise. "
            "Shown here is the plan that comes nearest, which costs {cost}."
        )
    return replace(
        findings,
        headlines=[lead, *findings.headlines],
        reading=f"{tr(reading, **fields)} {findings.reading}",
        summary={**findings.summary, "least_budget": optimum.cost if optimum.feasible else None},
    )


def _describe(
    project: Project, optimiser: Optimiser, optimum: Optimum, future: Future, monitor: Monitor
) -> tuple[Words, Findings]:
    """The optimum against current practice, with the project's uncertainty."""
    words = Words(project, compare(future, [optimum.scenario], monitor))
    before, after = optimiser.spending(CURRENT_PRACTICE), optimiser.spending(optimum.scenario)
    model, levels = words.model, optimum.scenario.values
    names = [name for name in after if name != "other"]
    titles = [*map(model.title_of, names), tr("Everything else")]
    spent = [np.array(list(each.values())) for each in (before, after)]
    currency, tab = words.currency, tr("Allocation")
    bars = [
        Bars(
            label,
            np.arange(len(titles), dtype=float) + shift,
            amounts,
            colour,
            0.38,
            horizontal=True,
        )
        for label, amounts, shift, colour in zip(
            words.names, spent, (-0.2, 0.2), (None, 0), strict=True
        )
    ]
    x = Axis(tr("{currency}, discounted", currency=currency), from_zero=True)
    chart = Chart(
        "plan-allocation", tr("Where the money goes"), x, Axis("", categories=titles), bars, tab
    )
    columns = [
        Column(tr("Lever"), titles),
        Column(tr("Now"), [*(level_in_words(model, n, future.present(n)) for n in names), None]),
        Column(
            tr("In this plan"),
            [*(level_in_words(model, n, round(levels[n], 4)) for n in names), None],
        ),
        Column(tr("Spending now ({currency})", currency=currency), spent[0], 3),
        Column(tr("In this plan ({currency})", currency=currency), np.round(spent[1], 2), 3),
    ]
    title = tr(
        "Levels after {years:g} years, and spending over {period}",
        years=optimum.scenario.ramp_years,
        period=words.period,
    )
    warnings = comparison_cautions(words)
    if cut := [n for n in levels if levels[n] < 0.95 * future.present(n)]:
        text = marked("This plan cuts {levers}. It counts only their effect on syphilis.")
        warnings.append(tr(text, levers=", ".join(quote(model.title_of(name)) for name in cut)))
    summary = scenario_summary(words, 1) | {"allocation": after, "converged": optimum.converged}
    # Against current practice even where the plan is cheaper, and so would have no ICER of its own.
    summary["icer"] = words.comparison.cost_per_averted(words.comparison.benefit)[1]
    return words, Findings(
        headlines=gain_headlines(words, 1),
        reading=f"{gain_reading(words, 1)} {targets_reading(words)}".strip(),
        warnings=warnings,
        failure="" if optimum.converged else _not_converged(),
        charts=[chart, *charts.outcome_charts(words, 1), *charts.group_charts(words, 1)],
        tables=[
            Table("plan-allocation", title, columns, tr("Levers")),
            *tables.targets_tables(words),
            tables.totals_table(words),
            tables.yearly_table(words),
        ],
        summary={"optimum": summary},
        result=optimum,
    )


def _not_converged() -> str:
    return tr(
        "The search did not converge, so a better plan may exist. Try a slightly different budget, "
        "or another seed."
    )


def curve_findings(project: Project, monitor: Monitor) -> Findings:
    optimiser = Optimiser(project, monitor)
    plans = optimiser.curve()
    words = Words(project, compare(optimiser.future, [], monitor.silent()))
    costs, burdens = (
        np.array([getattr(plan, key) for plan in plans]) for key in ("cost", "burden")
    )
    usual, things = (
        words.comparison.totals(optimiser.objective)[0, :1],
        words.noun(optimiser.objective),
    )
    now = optimiser.within(optimiser.present_cost, "")
    saved = np.diff(burdens, prepend=np.nan)
    marginal = -np.diff(costs, prepend=np.nan) / np.where(saved < 0, saved, np.nan)
    budget = tr("Budget for {period} ({currency})", period=words.period, currency=words.currency)
    burden = words.title(optimiser.objective, total=True)
    marks: list[Mark] = [
        Line(tr("Best plan at each budget"), costs, burdens),
        Points("", costs, burdens),
        Points(tr("Current practice"), np.array([optimiser.present_cost]), usual, None, size=11),
    ]
    chart = Chart(
        "plan-curve", tr("What more money buys"), Axis(budget), Axis(burden, from_zero=True), marks
    )
    columns = [Column(budget, costs, 3), Column(burden, burdens, 3)]
    columns.append(Column(tr("Cost of each one more averted"), marginal, 3))
    columns += [
        Column(
            words.model.title_of(name), [round(plan.scenario.values[name], 4) for plan in plans], 3
        )
        for name in optimiser.levers
    ]
    fewer = [percent(1 - plan.burden / usual[0]) if usual[0] else "–" for plan in (now, plans[-1])]
    return Findings(
        headlines=[
            Headline(
                tr("Current practice"),
                words.money(optimiser.present_cost),
                f"{brief(usual[0])} {things}",
            ),
            Headline(tr("Same money, best use"), tr("{share} fewer", share=fewer[0]), things),
            Headline(
                tr("With no limit"),
                tr("{share} fewer", share=fewer[1]),
                tr("for {cost}", cost=words.money(costs[-1])),
            ),
        ],
        reading=tr(
            "Each point is the plan that leaves the fewest {things} over {period} at that budget. "
            "Where the curve flattens, more money buys little.",
            things=things,
            period=words.period,
        ),
        warnings=model_cautions(project),
        failure="" if all(plan.converged for plan in [*plans, now]) else _not_converged(),
        charts=[chart],
        tables=[Table("plan-curve", tr("The best plan at each budget"), columns)],
        summary={
            "curve": [
                {"cost": p.cost, "burden": p.burden, "levers": p.scenario.values} for p in plans
            ]
        },
    )
