"""The optimiser's answers: the best use of a budget, the cost of a target, and what money buys."""

import numpy as np

from engine.language import marked, sentences, tr
from engine.planning.optimiser import Optimum
from engine.planning.titles import level_in_words
from engine.results.plan import Allocation, BudgetCurve, PlanResult
from syphgui.charts.description import Axis, Bars, Chart, Line, Mark, Points
from syphgui.features.plan.findings import charts, tables
from syphgui.features.plan.findings.scenarios import (
    gain_headlines,
    gain_reading,
    plan_summary,
    targets_reading,
)
from syphgui.features.plan.findings.view import PlanView
from syphgui.findings.parts import Column, Findings, Headline, Table
from syphgui.text.number_format import brief, percent


def describe_allocation(result: PlanResult, found: Allocation) -> Findings[PlanResult]:
    view = PlanView(result, found.appraisal)
    if found.budget is None:
        lead, reading = _of_target(view, found.optimum)
        summary = {"least_budget": found.optimum.cost if found.optimum.feasible else None}
    else:
        lead, reading = _of_budget(view, found, found.budget)
        summary = {"budget": found.budget}
    chart, table = _spending(view, found)
    optimum = plan_summary(view) | {
        "allocation": found.spending,
        "converged": found.optimum.converged,
    }
    return Findings(
        headlines=[lead, *gain_headlines(view, 1)],
        reading=sentences(reading, gain_reading(view, 1), targets_reading(view)),
        charts=[chart, *charts.outcome_charts(view, 1), *charts.group_charts(view, 1)],
        tables=[
            table,
            *tables.targets_tables(view),
            tables.totals_table(view),
            tables.yearly_table(view),
        ],
        summary={"optimum": optimum, **summary},
    )


def _of_budget(view: PlanView, found: Allocation, budget: float) -> tuple[Headline, str]:
    text = marked(
        "This plan leaves the fewest {things} for {budget}; current practice costs {usual}."
    )
    if view.result.placeholders:
        text = marked(
            "On placeholder prices, this plan leaves the fewest {things} for {budget}; current "
            "practice costs {usual}."
        )
    usual, cost = view.money(view.comparison.totals("cost")[0, 0]), found.optimum.cost
    said = [tr(text, things=view.noun(found.objective), budget=view.money(budget), usual=usual)]
    if view.comparison.draws.any():
        said.append(tr("It is chosen to do best on average over the draws."))
    if cost < 0.97 * budget:
        text = marked(
            "{amount} is left over: no lever can usefully rise further in the time allowed."
        )
        said.append(tr(text, amount=view.money(budget - cost)))
    note = tr("{period}, discounted", period=view.period)
    return Headline(tr("The best plan spends"), view.money(cost), note), sentences(*said)


def _of_target(view: PlanView, optimum: Optimum) -> tuple[Headline, str]:
    goal = {
        "incidence": tr("the incidence target"),
        "congenital": tr("the congenital target"),
        "both": tr("both targets"),
    }[view.settings.goal]
    fields = {"goal": goal, "year": view.settings.target_year, "cost": view.money(optimum.cost)}
    if optimum.feasible:
        lead = Headline(tr("Least budget"), view.money(optimum.cost), view.period, "good")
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
    return lead, tr(reading, **fields)


def _spending(view: PlanView, found: Allocation) -> tuple[Chart, Table]:
    before, after, optimum = found.spending_now, found.spending, found.optimum
    future = view.comparison.future
    model, levels = view.model, optimum.scenario.values
    names = [name for name in after if name != "other"]
    titles = [*map(model.title_of, names), tr("Everything else")]
    spent = [np.array(list(each.values())) for each in (before, after)]
    currency, tab = view.currency, tr("Allocation")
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
            view.names, spent, (-0.2, 0.2), (None, 0), strict=True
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
        period=view.period,
    )
    return chart, Table("plan-allocation", title, columns, tr("Levers"))


def describe_curve(result: PlanResult, curve: BudgetCurve) -> Findings[PlanResult]:
    view, plans, now = PlanView(result, result.scenarios), curve.plans, curve.same_money
    present_cost = view.comparison.totals("cost")[0, 0]
    costs, burdens = (
        np.array([getattr(plan, key) for plan in plans]) for key in ("cost", "burden")
    )
    usual, things = (
        view.comparison.totals(curve.objective)[0, :1],
        view.noun(curve.objective),
    )
    saved = np.diff(burdens, prepend=np.nan)
    marginal = -np.diff(costs, prepend=np.nan) / np.where(saved < 0, saved, np.nan)
    budget = tr("Budget for {period} ({currency})", period=view.period, currency=view.currency)
    burden = view.title(curve.objective, total=True)
    marks: list[Mark] = [
        Line(tr("Best plan at each budget"), costs, burdens),
        Points("", costs, burdens),
        Points(tr("Current practice"), np.array([present_cost]), usual, None, size=11),
    ]
    chart = Chart(
        "plan-curve", tr("What more money buys"), Axis(budget), Axis(burden, from_zero=True), marks
    )
    columns = [Column(budget, costs, 3), Column(burden, burdens, 3)]
    columns.append(Column(tr("Cost of each one more averted"), marginal, 3))
    columns += [
        Column(
            view.model.title_of(name), [round(plan.scenario.values[name], 4) for plan in plans], 3
        )
        for name in view.model.levers
    ]
    fewer = [percent(1 - plan.burden / usual[0]) if usual[0] else "–" for plan in (now, plans[-1])]
    return Findings(
        headlines=[
            Headline(
                tr("Current practice"),
                view.money(present_cost),
                f"{brief(usual[0])} {things}",
            ),
            Headline(tr("Same money, best use"), tr("{share} fewer", share=fewer[0]), things),
            Headline(
                tr("With no limit"),
                tr("{share} fewer", share=fewer[1]),
                tr("for {cost}", cost=view.money(costs[-1])),
            ),
        ],
        reading=tr(
            "Each point is the plan that leaves the fewest {things} over {period} at that budget. "
            "Where the curve flattens, more money buys little.",
            things=things,
            period=view.period,
        ),
        charts=[chart],
        tables=[Table("plan-curve", tr("The best plan at each budget"), columns)],
        summary={
            "curve": [
                {"cost": p.cost, "burden": p.burden, "levers": p.scenario.values} for p in plans
            ]
        },
    )
