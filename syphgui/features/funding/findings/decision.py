"""The funded plan as a director reads it: actions, what they buy, and what could change them.

Nothing here quotes a parameter's label, or tells the analyst what to do.
"""

from collections.abc import Iterator

import numpy as np

from engine.country.facts import BABIES
from engine.funding.costing import DUAL
from engine.language import all_of, marked, sentences, tr, tr_n
from engine.project.sections.country import Country
from engine.results.funding import FundedPlan
from syphgui.features.funding.findings import period_of
from syphgui.features.funding.findings.money import currency_of
from syphgui.features.funding.findings.orders import about_areas
from syphgui.findings.parts import Headline
from syphgui.text.number_format import money, percent, rounded
from syphgui.text.plain_numbers import people, people_range

# By lever. Those of antenatal care go by the indicator that they raise.
_ACTIONS = {
    "anc_attend": marked(
        "Bring {level} of pregnant women to antenatal care by {year} (now {now})."
    ),
    "anc_test": marked(
        "Test {level} of women at their first antenatal visit by {year} (now {now})."
    ),
    "anc_treat": marked("Treat {level} of the women who test positive by {year} (now {now})."),
    "anc_dual": marked(
        "Use dual HIV/syphilis tests for {level} of the women tested by {year} (now {now})."
    ),
    "anc_retest": marked(
        "Test {level} of those women again late in pregnancy by {year} (now {now})."
    ),
    "anc_early": marked("Bring {level} of first visits forward to the first trimester by {year}."),
    "penicillin_supply": marked(
        "Have penicillin in stock {level} of the time by {year} (now {now})."
    ),
    "care": marked("Bring {level} of people with symptoms to a clinic by {year} (now {now})."),
    "partners": marked("Trace {level} partners for every 100 patients by {year} (now {now})."),
}
_INDICATORS = {"anc_attend": "attended", "anc_test": "tested", "anc_treat": "treated"}
_MOST_AREAS = 5


def actions(funded: FundedPlan) -> list[str]:
    """What is reached in the budget's last year, with what does most for health first."""
    assert funded.plan and funded.plan.ladder and funded.costed
    (planned, usual), model = funded.costed.activities, funded.project.setup.model
    gains: dict[str, float] = {}
    for rung in funded.plan.ladder.funded:
        # The switch to dual tests does its good by testing more women, so that is said first.
        for name in [*["anc_test"] * ("anc_dual" in rung.levers), *rung.levers]:
            gains[name] = gains.get(name, 0) + rung.dalys_averted / len(rung.levers)
    said = []
    for name in sorted(gains, key=lambda name: -gains[name]):
        if name not in planned.levels:
            said.append(next(f"{r.name}." for r in funded.plan.ladder.funded if name in r.levers))
            continue
        then, now = (
            each.figures[_INDICATORS[name]] if name in _INDICATORS else each.levels[name]
            for each in (planned, usual)
        )
        if name == DUAL:
            target = next(each for each in funded.targets if each.indicator == "dual")
            then, now = target.targets, np.array([target.baseline])
        share = model.parameters[name].unit == "proportion"
        level, today = (percent(x) if share else rounded(100 * x, 2) for x in (then[-1], now[0]))
        usually = marked("{action}: {level} by {year} (now {now}).")
        if not share:
            usually = marked("{action}: {level} for every 100 people a year by {year} (now {now}).")
        action = tr(model.levers[name].action) or model.title_of(name)
        text, year = _ACTIONS.get(name, usually), funded.budget.years[-1]
        said.append(tr(text, action=action, level=level, now=today, year=year))
    return list(dict.fromkeys(said))


def figures(funded: FundedPlan) -> list[Headline]:
    """Lives saved, the cost of a healthy year, the new money and the gap."""
    assert funded.plan and funded.plan.recommended and funded.plan.ladder
    comparison, budget, currency = (
        funded.plan.recommended.comparison,
        funded.budget,
        currency_of(funded),
    )
    found, period, count = [], period_of(funded), len(budget.years)
    if rungs := funded.plan.ladder.funded:
        today, planned = (
            comparison.outcomes[k].flows[BABIES][:, :count].sum(axis=1) for k in (0, -1)
        )
        saved = comparison.outcomes[0].centred(today - planned, BABIES)
        ends = comparison.interval(saved)
        span = None if ends is None else (max(float(ends[0]), 0.0), float(ends[1]))
        label = tr("Babies saved from death or harm, {period}", period=period)
        note = tr("could be {range}", range=people_range(span)) if span else ""
        found.append(Headline(label, people(max(saved[0], 0), span), note))
        each = sum(x.extra_cost for x in rungs) / sum(x.dalys_averted for x in rungs)
        limit = funded.plan.threshold
        note = tr("worth it up to {amount}", amount=money(limit.value, currency)) if limit else ""
        value = money(float(f"{each:.2g}"), currency) if each > 0 else tr("Saves money")
        found.append(Headline(tr("Cost of a year of healthy life"), value, note))
    rate = funded.project.section(Country).per_dollar
    for name, amounts in {tr("New spending"): budget.extra, tr("Funding gap"): budget.gap}.items():
        total = float(amounts.sum())
        label = tr("{name}, {period}", name=name, period=period)
        found.append(
            Headline(label, money(total, currency), money(total / rate, "US$") if rate else "")
        )
    return found


def where(funded: FundedPlan) -> str:
    """The areas in most need, and their share of the money."""
    if not (funded.areas and funded.districts):
        return ""
    estimate = funded.districts.estimate
    level = estimate.grid.levels[estimate.depth]
    spent = level.add_up(funded.areas.money).sum(axis=1)
    if len(spent) <= _MOST_AREAS or not spent.any():
        return ""
    first = [area for area in estimate.areas if area.rank][:_MOST_AREAS]
    rows = [level.areas.index(area.path) for area in first]
    text = tr(
        "Need is greatest in {areas}. They get {share} of the money that is shared among areas.",
        areas=all_of(area.name[:40] for area in first),
        share=percent(spent[rows].sum() / spent.sum()),
    )
    return sentences(text, about_areas(funded) if funded.areas.part < 1 else "")


def alarms(funded: FundedPlan) -> Iterator[str]:
    """What a reader of the first page alone must still know."""
    assert funded.plan
    if any(each.severity == "serious" for each in funded.diagnostics):
        yield tr(
            "The estimate has a serious weakness, set out in the annex. Do not commit money on it"
            " yet."
        )
    if funded.plan.placeholders:
        yield tr(
            "Some prices are placeholders, not yet the country's own. The real cost "
            "may differ widely."
        )
    yield from (each.text for each in funded.diagnostics if each.code == "deaths_far_below")


def doubts(funded: FundedPlan) -> Iterator[str]:
    """What else could change the advice."""
    assert funded.plan and funded.plan.ladder
    ladder, codes = funded.plan.ladder, {each.code: each for each in funded.diagnostics}
    if "coverage_assumed" in codes:
        yield tr(
            "Some of today's coverage is assumed and not measured, so the gain could be larger or"
            " smaller."
        )
    if assumed := sum(rung.evidence == "assumption" for rung in ladder.funded):
        yield tr_n(
            "{count} of the steps rests on an assumed effect, not on trials or observation.",
            "{count} of the steps rest on an assumed effect, not on trials or observation.",
            assumed,
        )
    if ladder.funded and ladder.counts_stillbirths:
        resting = any(rung.needs_stillbirths for rung in ladder.funded)
        yield (
            tr("Some steps are worth their cost only because stillbirths are counted as deaths.")
            if resting
            else tr("The advice holds even if stillbirths are not counted.")
        )
    if following := [rung for rung in ladder.rungs if rung.tier == "next"]:
        more = np.sum([rung.extra_by_year for rung in following], axis=0).max()
        text = tr(
            "The money runs out before the steps worth funding do. All would need about {amount} "
            "more a year."
        )
        yield text.format(amount=money(float(f"{more:.2g}"), currency_of(funded)))
    if "baseline_assumed" in codes:
        yield codes["baseline_assumed"].text
    if "no_funds" in codes:
        yield tr("No funds are yet recorded as committed, so the gap is the whole cost.")
