"""How sure a plan's advice is: each scenario's chances, and what is worth finding out."""

from engine.diagnostics.of_scenarios import NOTABLE_CHANCE
from engine.figures import chance_in_words
from engine.language import tr, with_note
from engine.planning.advice import ScenarioAdvice
from syphgui.features.plan.findings.view import PlanView
from syphgui.findings.parts import Column, Table
from syphgui.text.number_format import percent
from syphgui.text.plain_numbers import share_fewer


def doubt_tables(view: PlanView) -> list[Table]:
    others, tab = view.advice[1:], tr("How sure")
    if not others or not view.comparison.draws.any():
        return []
    best = tr("Chance of being the best buy")
    if view.result.placeholders:
        best = tr("Chance of being the best buy, on placeholder prices")
    if not (view.comparison.has("cost") and view.result.threshold):
        best = tr("Chance of doing the most")
    worse = [chance_in_words(each.chance_of_worse_health or 0) for each in others]
    columns = [
        Column(tr("Scenario"), view.names[1:]),
        Column(best, [chance_in_words(each.chance_best or 0) for each in others]),
        *[Column(tr("Chance of worse health"), worse)] * view.comparison.has("dalys"),
        Column(
            tr("Chance of more infections in adults"),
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
    if worth := view.result.worth_knowing:
        columns = [
            Column(tr("Value"), [_value_title(view, each.name) for each in worth]),
            Column(tr("Doubt settled (share)"), [percent(e.share, 2) for e in worth]),
        ]
        if any(each.where for each in worth):
            columns.append(Column(tr("Where to get it"), [tr(each.where) for each in worth]))
        tables.append(Table("plan-worth-knowing", tr("Worth finding out"), columns, tab))
    return tables


def _harm_in_words(advice: ScenarioAdvice) -> str:
    """With its size, since a slight rise can be likely and yet no reason for alarm."""
    chance = chance_in_words(advice.chance_of_harm or 0)
    if (advice.chance_of_harm or 0) < NOTABLE_CHANCE or not advice.worst_rise:
        return chance
    share = percent(max(advice.worst_rise, 0.001))
    return tr("{chance}, by up to {share}", chance=chance, share=share)


def _value_title(view: PlanView, name: str) -> str:
    title, parameter = view.model.title_of(name), view.model.parameters.get(name)
    return with_note(title, tr("price")) if parameter and parameter.placeholder else title
