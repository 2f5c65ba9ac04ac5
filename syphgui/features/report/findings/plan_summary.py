"""The first page of a brief that compares options. It has no symbol or statistical term."""

from dataclasses import replace

import numpy as np

from engine.country.facts import BABIES
from engine.diagnostics.catalogue import for_a_director
from engine.language import all_of, quote, sentences, tr
from engine.planning.future import INFECTIONS
from engine.planning.targets import targets_of
from engine.results.districts import DistrictResult
from engine.results.plan import PlanResult
from syphgui.features.guide.findings import advice, situation
from syphgui.features.guide.findings.sources import most_helpful
from syphgui.features.plan.findings import ladder
from syphgui.features.plan.findings.view import PlanView
from syphgui.features.report.findings.content import Notice, Point, Summary
from syphgui.features.report.findings.results import Results
from syphgui.features.report.findings.topics import results_of
from syphgui.text.number_format import percent, rounded
from syphgui.text.plain_numbers import people, people_range, share_fewer, with_range

_MOST_RUNGS = 6


def plan_summary(results: Results, plan: PlanResult) -> Summary:
    """It recommends the ladder's funded steps or, where there are no costs, what does most."""
    listed, steps = PlanView(plan, plan.scenarios), plan.ladder
    if steps and plan.recommended:
        view, position = PlanView(plan, plan.recommended), int(bool(steps.funded))
        lead, limits = ladder.recommendation(view, steps), ladder.limits(view, steps)
        table = ladder.ladder_table(view, steps.rungs[:_MOST_RUNGS]) if steps.rungs else None
        table = table and replace(table, title="", columns=table.columns[:5])
    else:
        view, position, limits = listed, plan.scenarios.most_effective, ""
        lead = tr("None of these options does better than current practice.")
        if position:
            lead = tr("“{name}” does the most.", name=view.names[position])
        table = advice.options_table(view) if len(view.names) > 2 else None
    lines = [ladder.elimination(view)]
    if position:
        lines += [
            sentences(advice.means(view, position), advice.effects(view, position)),
            sentences(advice.cost(view, position), advice.sureness(view, position)),
        ]
    closing = [
        Point(tr("What to find out next"), _to_find_out(results, view)),
        Point(tr("The {year} targets", year=view.settings.target_year), _targets(view)),
    ]
    outcome = BABIES if view.comparison.has(BABIES) else INFECTIONS
    if outcome == BABIES and _matters_less(view, position):
        outcome = INFECTIONS
    return Summary(
        opening=[Point(tr("The situation"), _situation(results, view))],
        headlines=situation.headlines(results.situation) if results.situation else (),
        charts=[advice.option_chart(view, position, outcome)],
        advice=Notice(lead, list(filter(None, [*lines, limits])), "advice"),
        table=table,
        closing=[point for point in closing if point.text],
        cautions=[each.text for each in for_a_director(results.diagnostics)],
    )


def _matters_less(view: PlanView, position: int) -> bool:
    """Whether an option does far more for adults than for babies."""
    babies, adults = (
        view.comparison.share_averted(name)[position, 0] for name in (BABIES, INFECTIONS)
    )
    return bool(adults > 2 * babies)


def _situation(results: Results, view: PlanView) -> str:
    areas = results_of(results.chapters, DistrictResult).get("antenatal")
    where = situation.worst_areas(areas.estimate) if areas else ""
    if (found := results.situation) and (assessed := results.assessed):
        return sentences(
            situation.level(found),
            situation.trend(assessed),
            situation.sureness(found, assessed),
            where,
        )
    values = view.comparison.totals(INFECTIONS)[0] * view.scale
    span = advice.between(view.comparison, values)
    text = tr(
        "If nothing changes, there will be about {count} new infections over {period}.",
        count=people(values[0], span),
        period=view.period,
    )
    text = with_range(text, people_range(span))
    return sentences(
        text, tr("These numbers are for each 100,000 people.") * (view.scale != 1), where
    )


def _to_find_out(results: Results, view: PlanView) -> str:
    if places := list(advice.to_find_out(view))[:2]:
        return tr("What could most change this advice: {sources}.", sources=". ".join(places))
    return most_helpful(results.project) if results.situation else ""


def _targets(view: PlanView) -> str:
    future = view.comparison.future
    if future.horizon.position(view.settings.target_year) is None or not view.model.levers:
        return ""
    return sentences(*(_target(view, target) for target in reversed(targets_of(future))))


def _target(view: PlanView, target: str) -> str:
    """Who meets the target, or else who comes nearest."""
    settings, names = view.settings, view.names
    found = [each.targets[target] for each in view.advice]
    levels = [each.level or 0.0 for each in found]
    if target == "incidence":
        nearest = int(np.argmax(levels))
        goal = tr(
            "{share} fewer infections than in {year}",
            share=percent(settings.incidence_cut, 3),
            year=view.base_year,
        )
        reached = share_fewer(levels[nearest])
    else:
        nearest = int(np.argmin(levels))
        goal = tr(
            "At most {limit} congenital cases per 100,000 births",
            limit=rounded(settings.congenital_limit),
        )
        reached = tr("{count} per 100,000", count=people(levels[nearest], (0, levels[nearest])))
        if levels[nearest] <= settings.congenital_limit:
            reached = tr("{level} but with too little antenatal coverage", level=reached)
    if meeting := [quote(name) for name, each in zip(names, found, strict=True) if each.met]:
        return tr("{goal}: more likely than not with {names}.", goal=goal, names=all_of(meeting))
    return tr(
        "{goal}: not met; the nearest is “{name}”, at {reached}.",
        goal=goal,
        name=names[nearest],
        reached=reached,
    )
