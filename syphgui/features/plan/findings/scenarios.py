"""Scenarios in words: which does most, which is worth it, and which meets the targets."""

from dataclasses import replace
from typing import Any

import numpy as np

from engine.figures import chance_in_words
from engine.language import marked, quote, sentences, tr, tr_n
from engine.planning.future import INFECTIONS
from engine.planning.ladder import Ladder
from engine.planning.targets import targets_of
from engine.results.plan import PlanResult
from syphgui.features.plan.findings import charts, ladder, tables
from syphgui.features.plan.findings.doubt import doubt_tables
from syphgui.features.plan.findings.view import PlanView
from syphgui.findings.parts import Findings, Headline
from syphgui.text.number_format import brief, percent
from syphgui.text.plain_numbers import fewer_range


def describe_comparison(result: PlanResult) -> Findings[PlanResult]:
    """It leads with the recommended plan or, where there are no costs, with what does most."""
    view, best = PlanView(result, result.scenarios), result.scenarios.most_effective
    measure = tr("by DALYs, {period}", period=view.period)
    lead = Headline(
        tr("Does the most"),
        view.names[best],
        measure if view.comparison.has("dalys") else view.period,
    )
    findings = Findings(
        headlines=[lead, *gain_headlines(view, best)],
        reading=sentences(gain_reading(view, best), targets_reading(view)),
        charts=[
            *charts.outcome_charts(view, best),
            *charts.value_charts(view),
            *charts.group_charts(view, best),
        ],
        tables=[
            tables.overview_table(view),
            *doubt_tables(view),
            *tables.targets_tables(view),
            tables.totals_table(view),
            tables.yearly_table(view),
            tables.levers_table(view),
        ],
        summary={
            "scenarios": [scenario_summary(view, k) for k in range(len(view.names))],
            "worth_knowing": [vars(each) for each in result.worth_knowing],
            "placeholders": list(result.placeholders),
            "threshold": result.threshold and result.threshold.value,
            "currency": view.currency,
            "ladder": [],
            "recommended": None,
        },
        result=result,
    )
    if not (result.ladder and result.recommended):
        return findings
    return _with_ladder(findings, PlanView(result, result.recommended), result.ladder)


def _with_ladder(
    findings: Findings[PlanResult], view: PlanView, steps: Ladder
) -> Findings[PlanResult]:
    position = int(bool(steps.funded))
    recommended = plan_summary(view) | {"extra_by_year": steps.extra_by_year}
    label = view.names[position]
    count = tr_n("{count} step", "{count} steps", len(steps.funded)) if position else tr("Keep it")
    own = (
        [ladder.ladder_table(view, steps.rungs), ladder.money_table(view, steps)]
        if steps.rungs
        else []
    )
    return replace(
        findings,
        headlines=[Headline(label, count, view.period), *gain_headlines(view, position)],
        reading=sentences(
            ladder.elimination(view),
            ladder.recommendation(view, steps),
            ladder.limits(view, steps),
            targets_reading(view),
        ),
        charts=[*findings.charts, *[ladder.ladder_chart(view, steps)] * bool(own)],
        tables=[*own[:1], *findings.tables, *own[1:]],
        summary={
            **findings.summary,
            **ladder.ladder_summary(view, steps),
            "recommended": recommended,
        },
        first_tab=own[0].tab if own else "",
    )


def plan_summary(view: PlanView) -> dict[str, Any]:
    """A plan that was searched for. Its ratio is against current practice, even if it saves."""
    ratio = view.comparison.cost_per_averted(view.comparison.benefit)[1]
    return scenario_summary(view, 1) | {"icer": ratio}


def gain_headlines(view: PlanView, position: int) -> list[Headline]:
    """What one scenario averts and costs; for current practice, what there is."""
    comparison, headlines = view.comparison, []

    def note(spread: str) -> str:
        return tr("95%: {interval}", interval=spread) if spread else ""

    for name in filter(comparison.has, (INFECTIONS, "congenital_cases", "dalys")):
        values = (comparison.averted(name) if position else comparison.totals(name))[
            position
        ] * view.scale
        label = tr("{things} averted", things=view.title(name)) if position else view.title(name)
        spread, span = view.spread(values), comparison.interval(values)
        if span is not None and round(float(span[0])) < 0:
            spread = fewer_range((float(span[0]), float(span[1])))
        if round(values[0]) < 0:
            label = tr("{things} added", things=view.title(name))
        headlines.append(Headline(label, brief(round(abs(values[0]))), note(spread)))
    if comparison.has("cost"):
        values = (comparison.extra_costs if position else comparison.totals("cost"))[position]
        if abs(values[0]) < 1e-5 * comparison.totals("cost")[0, 0]:
            values = np.append(0.0, values[1:])  # the same cost, but for the solver's error
        label = tr("Extra cost") if position else tr("Cost")
        headlines.append(
            Headline(label, view.money(values[0]), note(view.spread(values, is_money=True)))
        )
    return headlines


def gain_reading(view: PlanView, position: int) -> str:
    totals = view.comparison.totals(INFECTIONS)[:, 0]
    fields = {
        "count": brief(totals[0] * view.scale),
        "things": view.noun(INFECTIONS),
        "period": view.period,
    }
    usual = tr("Current practice leads to {count} {things} over {period}.", **fields)
    if len(totals) == 1:
        return usual + " " + tr("Add a scenario to compare with it.")
    if position == 0:
        return usual + " " + tr("No scenario does better.")
    share = view.comparison.share_averted(INFECTIONS)[position, 0] if totals[0] else 0.0
    text = marked("“{name}” prevents {share} of them.")
    if share < 0:
        text = marked(
            "“{name}” gains health in other ways, but adds {share} to them: people who are cured "
            "can be infected again."
        )
        if view.comparison.averted(view.comparison.benefit)[position, 0] <= 0:
            text = marked("“{name}” adds {share} to them.")
    return sentences(
        usual,
        tr(text, name=view.names[position], share=percent(abs(share))),
        _medians_note(view, position),
    )


def _medians_note(view: PlanView, position: int) -> str:
    """For a reader who checks one figure against the others."""
    totals = view.comparison.totals(INFECTIONS)[:, 0]
    averted = view.comparison.averted(INFECTIONS)[position, 0]
    if abs(totals[0] - totals[position] - averted) <= 0.02 * totals[0]:
        return ""
    return tr("Each figure is the middle of its own wide range, so they do not add up exactly.")


def targets_reading(view: PlanView) -> str:
    comparison, settings = view.comparison, view.settings
    future, said = comparison.future, []
    if future.horizon.position(settings.target_year) is None:
        return ""
    labels = {"incidence": tr("incidence"), "congenital": tr("congenital")}
    missed = []
    for target in targets_of(future):
        meeting = []
        for name, advice in zip(view.names, view.advice, strict=True):
            found = advice.targets[target]
            if found.met and found.chance is not None:
                chance = chance_in_words(found.chance)
                meeting.append(tr("“{name}” (in {share} of draws)", name=name, share=chance))
            elif found.met:
                meeting.append(quote(name))
        if meeting:
            text = marked("The {year} {target} target is met by {names}.")
            said.append(
                tr(text, year=settings.target_year, target=labels[target], names=", ".join(meeting))
            )
        else:
            missed.append(labels[target])
    if missed:
        text = marked("Nothing here meets the {year} {targets} target.")
        said.append(tr(text, year=settings.target_year, targets=tr(" or ").join(missed)))
    if future.base_year != settings.base_year:
        said.append(tr("The fall in infections is counted from {year}.", year=view.base_year))
    return " ".join(said)


def scenario_summary(view: PlanView, position: int) -> dict[str, Any]:
    """One scenario for `--json`; null for whatever the model lacks."""
    comparison, advice = view.comparison, view.advice[position]
    outcomes, costed = comparison.outcomes[position], comparison.has("cost")
    keys = {name: "infections" if name == INFECTIONS else name for name in outcomes.flows}
    standing = comparison.standings[position] if costed else None

    def ratio(name: str) -> float | None:
        return (
            comparison.cost_per_averted(name)[position] if costed and comparison.has(name) else None
        )

    return {
        "name": view.names[position],
        **dict.fromkeys(["cost", "infections", "congenital_cases", "dalys"]),
        **{key: outcomes.total(name)[0] for name, key in keys.items()},
        "infections_averted": comparison.averted(INFECTIONS)[position, 0],
        "mean_extra_cost": advice.mean_extra_cost,
        "mean_dalys_averted": advice.mean_averted if comparison.has("dalys") else None,
        "worth": advice.worth,
        "cuts": advice.cuts,
        "chance_of_worse_health": advice.chance_of_worse_health,
        "chance_best": advice.chance_best,
        "chance_of_harm": advice.chance_of_harm,
        "fading": advice.fading and vars(advice.fading) | {"fades": advice.fading.fades},
        "icer": standing and standing.icer,
        "standing": standing and standing.status,
        "cost_per_infection_averted": ratio(INFECTIONS),
        "cost_per_daly_averted": ratio("dalys"),
        "intervals": {key: comparison.interval(outcomes.total(name)) for name, key in keys.items()},
        "targets": {target: vars(found) for target, found in advice.targets.items()},
        "ramp_years": comparison.scenarios[position].ramp_years,
        "levers": comparison.scenarios[position].values,
        "yearly": {"period": view.horizon.labels}
        | {key: outcomes.flows[name][0] for name, key in keys.items()},
    }
