"""The ladder in words: what to fund, what that rests on, and each rung's figures."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.language import marked, sentences, tr, tr_n, with_note
from engine.planning.ladder import Ladder, Rung
from engine.planning.titles import level_in_words
from syphgui.charts.description import Axis, Chart, Line, Mark, Points
from syphgui.features.plan.findings.view import PlanView
from syphgui.findings.parts import Column, Table, worded
from syphgui.text.number_format import percent, rounded
from syphgui.text.plain_numbers import amount, people


def tier_titles() -> dict[str, str]:
    return {
        "first": tr("Fund first"),
        "next": tr("Fund next"),
        "not": tr("Not for syphilis alone"),
    }


def evidence_titles() -> dict[str, str]:
    return {
        "trials": tr("Trials"),
        "observation": tr("Observation"),
        "assumption": tr("Assumption"),
    }


def recommendation(view: PlanView, ladder: Ladder) -> str:
    """In one sentence."""
    if not ladder.funded:
        if ladder.limited_by == "money":
            return tr("The new money covers no step, so keep current practice.")
        return tr("Keep current practice: no further step is worth its cost for syphilis alone.")
    count, name = len(ladder.funded), ladder.funded[0].name
    if view.result.placeholders:
        return tr_n(
            "On placeholder prices, fund {count} step: “{name}”.",
            "On placeholder prices, fund {count} steps, starting with “{name}”.",
            count,
            name=name,
        )
    return tr_n(
        "Fund {count} step: “{name}”.",
        "Fund {count} steps, starting with “{name}”.",
        count,
        name=name,
    )


def elimination(view: PlanView) -> str:
    """For a country that is at the congenital target or near it: how to stay there and prove it."""
    if view.result.elimination is None:
        return ""
    text = marked(
        "Current practice meets WHO's thresholds for eliminating congenital syphilis. To stay "
        "there, keep attendance, testing and treatment at {share} or more, and penicillin in stock."
    )
    if view.result.elimination == "near":
        text = marked(
            "At about {rate} cases per 100,000 births, congenital syphilis is near elimination. To "
            "get there and stay there, attendance, testing and treatment must each reach {share}."
        )
    rate = view.comparison.outcomes[0].congenital_rate()[0, 0]
    return sentences(
        tr(text, rate=rounded(rate, 2), share=percent(view.settings.coverage_needed, 3)),
        tr(
            "To prove it, record all three for every pregnancy, review each congenital case, and "
            "ask WHO to validate the figures."
        ),
    )


def limits(view: PlanView, ladder: Ladder) -> str:
    """Where the funding stops, and whether that holds without stillbirths."""
    said = []
    if threshold := ladder.threshold:
        text = marked("A step is worth funding if it costs at most {amount} {per}.")
        said.append(tr(text, amount=view.money(threshold.value), per=view.per_benefit))
    if ladder.limited_by == "money":
        said.append(tr("The new money runs out first: more would fund the next steps."))
    if ladder.funded and ladder.counts_stillbirths:
        resting = sum(rung.needs_stillbirths for rung in ladder.funded)
        said.append(
            tr_n(
                "Without counting stillbirths, {count} of the steps would not be worth it.",
                "Without counting stillbirths, {count} of the steps would not be worth it.",
                resting,
            )
            if resting
            else tr("The advice holds even if stillbirths are not counted.")
        )
    return sentences(*said)


def levels(view: PlanView, rung: Rung) -> str:
    def change(name: str, level: float) -> str:
        before, is_share = rung.before[name], view.model.parameters[name].unit == "proportion"
        low = percent(before, 3) if is_share else rounded(before, 3)
        return tr("{low} to {high}", low=low, high=level_in_words(view.model, name, level))

    return "; ".join(change(name, level) for name, level in rung.levers.items())


def _money(view: PlanView, value: float) -> float:
    text = amount(abs(value), view.currency, (0, value))
    return worded(value, text if value >= 0 else tr("Saves {amount}", amount=text))


def ladder_table(view: PlanView, rungs: Sequence[Rung]) -> Table:
    tiers, grades, gain = tier_titles(), evidence_titles(), view.title(view.comparison.benefit)
    gains = [rung.dalys_averted * view.scale for rung in rungs]
    ratios = [
        _money(view, x.icer) if x.icer > 0 else worded(x.icer, tr("Saves money")) for x in rungs
    ]
    columns = [
        Column(tr("Step"), [rung.name for rung in rungs]),
        Column(tr("Advice"), [with_note(tiers[x.tier], tr("close") * x.borderline) for x in rungs]),
        Column(tr("Cost {per}", per=view.per_benefit), ratios),
        Column(tr("Evidence"), [grades[rung.evidence] for rung in rungs]),
        Column(tr("Level"), [levels(view, rung) for rung in rungs]),
        Column(tr("Extra cost"), [_money(view, rung.extra_cost) for rung in rungs]),
        Column(tr("{things} averted", things=gain), [worded(x, people(x, (0, x))) for x in gains]),
    ]
    title = tr("Each step, given those above it, {period}", period=view.period)
    return Table("plan-ladder", title, columns, tr("Ladder"))


def money_table(view: PlanView, ladder: Ladder) -> Table:
    columns = [
        Column(view.period_label, view.horizon.labels, 7, grouped=False),
        Column(with_note(tr("Extra cost"), view.currency), ladder.extra_by_year, 3),
    ]
    if np.isfinite(ladder.ceilings).any():
        ceilings = [float(x) if np.isfinite(x) else None for x in ladder.ceilings]
        columns.append(Column(with_note(tr("New money"), view.currency), ceilings, 3))
    title = tr("The recommended plan beyond current practice, before discounting")
    return Table("plan-new-money", title, columns, tr("New money"))


def ladder_chart(view: PlanView, ladder: Ladder) -> Chart:
    costs = np.cumsum([0, *(rung.extra_cost for rung in ladder.rungs)])
    gains = np.cumsum([0, *(rung.dalys_averted for rung in ladder.rungs)]) * view.scale
    marks: list[Mark] = [Line("", costs, gains, None, "thin")]
    for colour, (tier, title) in enumerate(tier_titles().items()):
        if own := [k for k, rung in enumerate(ladder.rungs, 1) if rung.tier == tier]:
            names = [ladder.rungs[k - 1].name for k in own]
            marks.append(
                Points(title, costs[own], gains[own], colour, hollow=tier == "not", names=names)
            )
    x = Axis(tr("Extra cost ({currency})", currency=view.currency))
    y = Axis(tr("{things} averted", things=view.title(view.comparison.benefit)), from_zero=True)
    return Chart("plan-ladder", tr("What each step adds"), x, y, marks, tr("Value for money"))


def ladder_summary(view: PlanView, ladder: Ladder) -> dict[str, Any]:
    ceilings = ladder.ceilings if np.isfinite(ladder.ceilings).any() else None
    return {
        "ladder": [vars(rung) | {"funded": rung.funded} for rung in ladder.rungs],
        "no_gain": list(ladder.idle),
        "new_money": ceilings,
        "elimination": view.result.elimination,
        "price_year": view.model.plan.price_year,
    }
