"""The first page of a brief that compares options. It has no symbol or statistical term."""

import numpy as np

from engine.country.facts import BABIES
from engine.fit.adoption import fit_in_use
from engine.language import all_of, quote, sentences, tr
from engine.planning.future import INFECTIONS
from engine.planning.targets import targets_of, verdict
from syphgui.features.guide.findings import advice
from syphgui.features.guide.findings.concerns import estimate_concerns
from syphgui.features.guide.findings.options import (
    budget_lead,
    budget_size,
    cut_concerns,
    option_concerns,
)
from syphgui.features.guide.findings.situation import between, worst_areas
from syphgui.features.guide.findings.sources import most_helpful
from syphgui.features.plan.findings.words import Words
from syphgui.features.report.findings.content import Notice, Point, Summary
from syphgui.features.report.findings.results import Results
from syphgui.text.number_format import percent, rounded
from syphgui.text.plain_numbers import people, people_range, share_fewer, with_range


def plan_summary(results: Results, words: Words) -> Summary:
    """It recommends the best use of the budget if there is one, and otherwise the best value."""
    chosen, position, lead = words, advice.recommended(words), advice.recommendation(words)
    if results.budget:
        chosen, position, lead = results.budget, 1, budget_lead(results.budget)
    lines, cuts = [], [each.text for each in cut_concerns(chosen)] if results.budget else []
    if position:
        lines = [
            sentences(budget_size(chosen), *cuts) if results.budget else "",
            sentences(advice.means(chosen, position), advice.effects(chosen, position)),
            advice.cost(chosen, position),
            sentences(
                advice.sureness(chosen, position),
                advice.caveats(chosen, position),
                "" if results.budget else advice.close_rival(words),
            ),
            "" if results.budget else advice.larger_option(words),
        ]
    closing = [
        Point(tr("What to order"), advice.supplies(chosen, position)),
        Point(tr("What to find out next"), _to_find_out(results, words)),
        Point(
            tr("The {year} targets", year=words.settings.target_year),
            _targets(words, results.budget),
        ),
    ]
    outcome = BABIES if words.comparison.has(BABIES) else INFECTIONS
    if outcome == BABIES and _matters_less(chosen, position):
        outcome = INFECTIONS
    return Summary(
        opening=[Point(tr("The situation"), _situation(results, words))],
        headlines=results.situation.headlines if results.situation else (),
        charts=[advice.option_chart(chosen, position, outcome)],
        advice=Notice(lead, list(filter(None, lines)), "advice"),
        table=advice.options_table(words, results.budget) if len(words.names) > 2 else None,
        closing=[point for point in closing if point.text],
        cautions=_cautions(results, words),
    )


def _matters_less(words: Words, position: int) -> bool:
    """Whether an option does far more for adults than for babies."""
    babies, adults = (
        words.comparison.share_averted(name)[position, 0] for name in (BABIES, INFECTIONS)
    )
    return bool(adults > 2 * babies)


def _situation(results: Results, words: Words) -> str:
    areas = [
        c.findings for c in results.chapters if c.topic == "antenatal" and not c.findings.failure
    ]
    where = worst_areas(areas[0].answer) if areas else ""
    if results.situation:
        return sentences(
            results.situation.level, results.situation.sureness, results.situation.trend, where
        )
    values = words.comparison.totals(INFECTIONS)[0] * words.scale
    span = between(words.comparison, values)
    text = tr(
        "If nothing changes, there will be about {count} new infections over {period}.",
        count=people(values[0], span),
        period=words.period,
    )
    text = with_range(text, people_range(span))
    return sentences(
        text, tr("These numbers are for each 100,000 people.") * (words.scale != 1), where
    )


def _to_find_out(results: Results, words: Words) -> str:
    if places := list(advice.to_find_out(words))[:2]:
        return tr("What could most change this advice: {sources}.", sources=". ".join(places))
    return most_helpful(results.project) if results.situation else ""


def _cautions(results: Results, words: Words) -> list[str]:
    if not (results.situation and (fit := fit_in_use(results.project))):
        return results.warnings
    of_estimate = estimate_concerns(results.project, fit)
    ranked = sorted([*of_estimate, *option_concerns(words)], key=lambda concern: -concern.gravity)
    return list(dict.fromkeys(concern.text for concern in ranked if concern.gravity >= 0))


def _targets(words: Words, budget: Words | None) -> str:
    future = words.comparison.future
    if future.horizon.position(words.settings.target_year) is None or not words.model.levers:
        return ""
    return sentences(*(_target(words, budget, target) for target in reversed(targets_of(future))))


def _target(words: Words, budget: Words | None, target: str) -> str:
    """Who meets the target, or else who comes nearest."""
    future, settings = words.comparison.future, words.settings
    names, outcomes = words.names, list(words.comparison.outcomes)
    if budget:
        names, outcomes = [*names, budget.names[1]], [*outcomes, budget.comparison.outcomes[1]]
    found = [verdict(target, future, each, settings) for each in outcomes]
    levels = [each.level or 0.0 for each in found]
    if target == "incidence":
        nearest = int(np.argmax(levels))
        goal = tr(
            "{share} fewer infections than in {year}",
            share=percent(settings.incidence_cut, 3),
            year=future.base_year,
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
