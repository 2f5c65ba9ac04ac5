"""The comparison's names, and its answer in sentences."""

import re
from collections.abc import Iterator, Sequence

from engine.comparison import verdict as rules
from engine.comparison.common_form import flows_of
from engine.comparison.effects import ModelAnswer
from engine.comparison.study import ModelComparison
from engine.comparison.verdict import Flag, Side, Verdict
from engine.language import all_of, tr
from engine.model.definition import Model
from engine.model.entries import Measure
from engine.model.expression import names_in
from engine.project.sections.compare import Scaled
from engine.threshold.reproduction import IMPLAUSIBLE_R0
from syphgui.findings.parts import Headline
from syphgui.text.number_format import beside_one, percent, rounded

_MOST_SHARED = 4


def measure_titles() -> dict[Measure, str]:
    return {
        "transmission": tr("Transmission"),
        "early_treatment": tr("Early treatment"),
        "late_treatment": tr("Late treatment"),
    }


def title_of(scaled: Scaled) -> str:
    return f"{measure_titles()[scaled.measure]} {signed(scaled.factor - 1, 3)}"


def signed(change: float, digits: int = 2) -> str:
    return ("+" if change > 0 else "") + percent(change, digits)


def names_of(models: Sequence[ModelAnswer]) -> list[str]:
    """A paper's model goes by its author and year. No two names are the same."""
    names = []
    for each in models:
        title = tr(each.setup.model.header.title)
        cited = re.search(r"\(([^()]*\d{4})\)$", title)
        names.append((cited[1] if cited else re.sub(r" \([^()]*\)$", "", title))[:60])
    return [f"{n} ({k})" if names.count(n) > 1 else n for k, n in enumerate(names, 1)]


def headline(verdict: Verdict) -> Headline:
    if not verdict.sides:
        return Headline(title_of(verdict.scaled), "–", tr("no model has this measure"))
    low, high = (signed(verdict.sides[k].effect.infections) for k in (0, -1))
    note = {
        "fall": tr("infections fall in every model"),
        "rise": tr("infections rise in every model"),
        "none": tr("infections hardly change"),
        "fall_or_none": tr("infections fall in some models only"),
        "mixed": tr("the models disagree on the direction"),
    }[verdict.direction]
    value = low if low == high else tr("{low} to {high}", low=low, high=high)
    agreed = verdict.direction == "fall"
    tone = "good" if agreed else "bad" if verdict.direction == "mixed" else "plain"
    return Headline(title_of(verdict.scaled), value, note, tone)  # type: ignore[arg-type]


def reading(comparison: ModelComparison) -> str:
    """What they agree on, and then the two ends of their widest disagreement."""
    judged = [verdict for verdict in comparison.verdicts if len(verdict.sides) > 1]
    start = tr(
        "Each model starts with {prevalence} of people infected, and runs for {years} years.",
        prevalence=percent(comparison.prevalence, 3),
        years=rounded(comparison.settings.years),
    )
    if not judged:
        return " ".join([start, *_lacking(comparison)])
    groups = {
        tr("They agree on direction and size for: {measures}."): [v for v in judged if v.alike],
        tr("They agree on direction, but not on size, for: {measures}."): [
            v for v in judged if not v.alike and v.direction in ("fall", "rise")
        ],
        tr("They disagree on whether this helps: {measures}."): [
            v for v in judged if v.direction in ("mixed", "fall_or_none")
        ],
    }
    sentences = [start]
    for text, members in groups.items():
        if members:
            sentences.append(text.format(measures=all_of(title_of(v.scaled) for v in members)))
    if differing := [verdict for verdict in judged if not verdict.alike]:
        widest = max(
            differing, key=lambda v: v.sides[-1].effect.infections - v.sides[0].effect.infections
        )
        names = dict(zip(comparison.models, names_of(comparison.models), strict=True))
        sentences += [
            tr(
                "{measure} changes infections by {change} in {model}. {cause}",
                measure=title_of(widest.scaled),
                change=signed(side.effect.infections),
                model=names[side.model],
                cause=cause_in_words(side),
            )
            for side in (widest.sides[0], widest.sides[-1])
        ]
    return " ".join([*sentences, *_lacking(comparison)])


def _lacking(comparison: ModelComparison) -> Iterator[str]:
    asked = dict.fromkeys(scaled.measure for scaled in comparison.settings.measures)
    for name, model in zip(names_of(comparison.models), comparison.models, strict=True):
        if lacks := [measure_titles()[m] for m in asked if not flows_of(model.setup.model, m)]:
            yield tr("{model} lacks: {measures}.", model=name, measures=all_of(lacks))


def cause_in_words(side: Side) -> str:
    start = side.start
    text = {
        "ends_epidemic": tr("Its R0 goes from {r0} to {after}, so the epidemic ends."),
        "ends_slowly": tr(
            "Its R0 goes from {r0} to {after}, so the epidemic fades, but has not ended by the "
            "last year."
        ),
        "renews_susceptibles": tr("Cure returns people to risk, and they are infected again."),
        "not_infectious": tr("The stages that are treated do not transmit in it."),
        "imports": tr("{imported} of its infections come from outside, whatever is done."),
        "core_groups": tr(
            "Groups at high risk hold its R0 at {r0}, and it is still {after} afterwards."
        ),
        "few_susceptible": tr(
            "Only {susceptible} of its people are fully susceptible, so it takes an R0 of {r0} to "
            "keep this prevalence; that becomes {after}."
        ),
        "stays_endemic": tr("Its R0 goes from {r0} to {after}, so infection remains."),
    }[side.cause]
    return text.format(
        r0=beside_one(start.r0),
        after=beside_one(side.effect.r0),
        imported=percent(start.imported),
        susceptible=percent(start.susceptible),
    )


def flag_titles() -> dict[Flag, str]:
    days = rounded(365 * rules.SHORTEST_YEARS)
    return {
        "near_threshold": tr("R0 is under {r0}", r0=rounded(rules.NEAR_THRESHOLD)),
        "below_threshold": tr("infection lasts although R0 is below 1"),
        "high_r0": tr("R0 is over {r0}", r0=rounded(IMPLAUSIBLE_R0)),
        "short_infection": tr(
            "infection lasts under {days} days, so incidence is too high", days=days
        ),
        "long_infection": tr(
            "infection lasts over {years} years", years=rounded(rules.LONGEST_YEARS)
        ),
    }


def warnings(comparison: ModelComparison) -> Iterator[str]:
    named = list(zip(names_of(comparison.models), comparison.models, strict=True))
    for name, model in named:
        if model.start is None:
            yield _why_left_out(name, model, comparison.prevalence)
        elif any(e and e.infections != e.infections for e in model.effects):
            yield tr("A run of {model} failed, and is left out.", model=name)
    for flag, title in flag_titles().items():
        if names := [name for name, m in named if m.start and flag in rules.flags_of(m.start)]:
            text = tr("No real epidemic is like {models} at this prevalence: {flag}.")
            if flag == "near_threshold":
                text = tr("In {models}, {flag}, so almost any measure ends the epidemic.")
            yield text.format(models=all_of(names), flag=title)


def _why_left_out(name: str, model: ModelAnswer, prevalence: float) -> str:
    low, high = model.reach
    if low <= prevalence <= high or high != high:
        text = tr("{model} is left out: it has no stable state at this prevalence. Try another.")
    elif prevalence > high:
        text = tr("{model} is left out: no level of transmission infects more than {high} in it.")
    else:
        text = tr("{model} is left out: infections from outside alone give {low} in it.")
    return text.format(model=name, low=percent(low), high=percent(high))


def what_changes(model: Model, measure: Measure) -> str:
    """The flows that are scaled, and any parameter of theirs that also drives one that is not."""
    flows = flows_of(model, measure)
    if not flows:
        return tr("It has no such measure.")
    sources = [model.compartments[flow.source] for flow in flows if flow.source]
    stages = dict.fromkeys(tr(each.stage) or each.title for each in sources)
    text = (
        tr("The rate of infection of: {stages}.")
        if measure == "transmission"
        else tr("The rate of treatment of: {stages}.")
    )
    own = {name for flow in flows for name in names_in(flow.rate)}
    others = {name for flow in model.flows if flow not in flows for name in names_in(flow.rate)}
    shared = [name for name in model.parameters if name in own & others][:_MOST_SHARED]
    note = tr(
        "Other flows that {parameters} drive are left as they are.", parameters=all_of(shared)
    )
    return " ".join([text.format(stages="; ".join(stages) or "–"), *[note] * bool(shared)])
