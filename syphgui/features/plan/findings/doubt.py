"""How sure a plan's advice is: each scenario's chances, and what is worth finding out."""

from engine.language import all_of, marked, quote, sentences, tr, with_note
from engine.planning.advice import ScenarioAdvice
from engine.planning.future import INFECTIONS
from engine.planning.scenarios import present_value
from engine.project.sections.plan import Scenario
from syphgui.features.plan.findings.words import Words, chance_in_words
from syphgui.findings.parts import Column, Table
from syphgui.text.number_format import percent
from syphgui.text.plain_numbers import share_fewer

_NOTABLE_CHANCE, _NOTABLE_RISE = 0.05, 0.02


def doubt_tables(words: Words) -> list[Table]:
    others, tab = words.advice.scenarios[1:], tr("How sure")
    if not others or not words.comparison.draws.any():
        return []
    best = tr("Chance of being the best value")
    if words.advice.placeholders:
        best = tr("Chance of being the best value (on placeholder prices)")
    elif not words.comparison.has("cost"):
        best = tr("Chance of doing the most")
    columns = [
        Column(tr("Scenario"), words.names[1:]),
        Column(best, [chance_in_words(each.chance_best or 0) for each in others]),
        Column(
            tr("Chance of harm (more infections)"),
            [_harm_in_words(each) for each in others],
        ),
    ]
    if years := [each.fading.year for each in others if each.fading]:
        for title, key in [
            (tr("Infections (best year)"), "best"),
            (tr("Infections ({year}, if kept up)", year=years[0]), "later"),
        ]:
            cuts = [share_fewer(getattr(e.fading, key)) if e.fading else None for e in others]
            columns.append(Column(title, cuts))
    tables = [Table("plan-chances", tr("Each scenario's chances"), columns, tab)]
    if worth := words.advice.worth_knowing:
        columns = [
            Column(tr("Value"), [_value_title(words, each.name) for each in worth]),
            Column(tr("Doubt settled (share)"), [percent(e.share, 2) for e in worth]),
        ]
        if any(each.where for each in worth):
            columns.append(Column(tr("Where to get it"), [tr(each.where) for each in worth]))
        tables.append(Table("plan-worth-knowing", tr("Worth finding out"), columns, tab))
    return tables


def _harm_in_words(advice: ScenarioAdvice) -> str:
    """With its size, since a slight rise can be likely and yet no reason for alarm."""
    chance = chance_in_words(advice.chance_of_harm or 0)
    if (advice.chance_of_harm or 0) < _NOTABLE_CHANCE or not advice.worst_rise:
        return chance
    share = percent(max(advice.worst_rise, 0.001))
    return tr("{chance}, by up to {share}", chance=chance, share=share)


def _value_title(words: Words, name: str) -> str:
    title, parameter = words.model.title_of(name), words.model.parameters.get(name)
    return with_note(title, tr("price")) if parameter and parameter.placeholder else title


def harm_cautions(words: Words) -> list[str]:
    """For scenarios that only add to services, and yet may add to infections."""
    rises, cautions = -words.comparison.share_averted(INFECTIONS)[:, 0], []
    if not words.comparison.totals(INFECTIONS)[0, 0] > 0:
        return []
    gains = words.comparison.averted(words.comparison.benefit)[:, 0]
    every = zip(words.comparison.scenarios, words.advice.scenarios, rises, gains, strict=True)
    for scenario, advice, rise, gain in every:
        if not _only_adds(words, scenario):
            continue
        if advice.chance_of_harm is None or advice.worst_rise is None:
            if rise > _NOTABLE_RISE:
                text = marked("“{name}” does more, and yet raises infections by {share}.")
                cautions.append(tr(text, name=scenario.name, share=percent(rise)))
        elif advice.chance_of_harm >= _NOTABLE_CHANCE and advice.worst_rise > _NOTABLE_RISE:
            text = marked(
                "“{name}” has a chance of {chance} of raising infections, by up to {share}."
            )
            if gain > 0 and words.comparison.benefit == "dalys":
                text = marked(
                    "“{name}” gains health, but has a chance of {chance} of raising infections, by "
                    "up to {share}."
                )
            cautions.append(
                tr(
                    text,
                    name=scenario.name,
                    chance=chance_in_words(advice.chance_of_harm),
                    share=percent(advice.worst_rise, 2),
                )
            )
    why = tr(
        "Where transmission is intense, people cured of a latent infection are soon infected "
        "again. Models disagree about this: do not cut a service on this result alone."
    )
    return [sentences(*cautions, why)] if cautions else []


def _only_adds(words: Words, scenario: Scenario) -> bool:
    setup = words.project.setup
    return all(
        name in setup.model.levers and level >= present_value(setup, words.horizon, name)
        for name, level in scenario.values.items()
    )


def fading_cautions(words: Words) -> list[str]:
    """In full for the scenario that has most to lose, and by name for any others."""
    found = [(e.name, e.fading) for e in words.advice.scenarios if e.fading and e.fading.fades]
    if not found:
        return []
    name, fading = max(found, key=lambda each: each[1].best - each[1].later)
    text = tr(
        "The gain from “{name}” fades, even if it is kept up: it prevents {best} of infections in "
        "its best year, but {later} in {year}.",
        name=name,
        best=percent(round(fading.best, 2)),
        later=percent(max(round(fading.later, 2), 0.0) + 0.0),
        year=fading.year,
    )
    others = [quote(other) for other, _ in found if other != name]
    more = tr("The gain also fades for {names}.", names=all_of(others)) if others else ""
    return [sentences(text, more)]


def lever_cautions(words: Words) -> list[str]:
    """What the model file says of the levers that are raised."""
    setup = words.project.setup
    return [
        tr(lever.caution)
        for name, lever in setup.model.levers.items()
        if lever.caution
        and any(
            scenario.values.get(name, 0) > present_value(setup, words.horizon, name) + 1e-3
            for scenario in words.comparison.scenarios
        )
    ]
