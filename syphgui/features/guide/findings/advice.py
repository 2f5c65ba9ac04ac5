"""What an option would do, what it costs, and how sure that is, for a reader with no statistics."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Floats
from engine.country.facts import BABIES
from engine.diagnostics.of_scenarios import NOTABLE_CHANCE
from engine.figures import chance_in_words
from engine.language import all_of, marked, sentences, tr, tr_n
from engine.planning.comparison import Comparison
from engine.planning.future import INFECTIONS
from engine.planning.titles import level_in_words
from syphgui.charts.description import Axis, Band, Chart, Line, Mark, Points
from syphgui.features.plan.findings.tables import cost_of_each, worth_in_words
from syphgui.features.plan.findings.view import PlanView
from syphgui.findings.parts import Column, Headline, Table
from syphgui.text.plain_numbers import (
    Range,
    amount,
    fewer,
    fewer_range,
    people,
    people_range,
    with_range,
)

_SAME_COST = 1e-3  # as a share of what current practice cost
_MOST_NAMED = 3


def between(comparison: Comparison, values: Floats) -> Range:
    interval = comparison.interval(values)
    return None if interval is None else (float(interval[0]), float(interval[1]))


def _gain(view: PlanView, outcome: str, position: int, unclear: bool) -> tuple[float, str, str]:
    """What is averted, that as whole people, and its range."""
    values = view.comparison.averted(outcome)[position] * view.scale
    span = between(view.comparison, values)
    same_side = span is not None and all(end * values[0] >= 0 for end in span)
    ends = span and (min(map(abs, span)), max(map(abs, span)))
    return (
        round(values[0]),
        people(abs(values[0]), span),
        people_range(ends) if same_side and not unclear else fewer_range(span),
    )


def means(view: PlanView, position: int) -> str:
    """What the option changes, the largest changes first. A cut is called one, and comes first."""
    model, future, advice = view.model, view.comparison.future, view.advice[position]
    levels = view.comparison.scenarios[position].values

    def listed(names: list[str]) -> str:
        each = [
            tr(
                "“{name}” from {now} to {then}",
                name=model.title_of(name),
                now=level_in_words(model, name, float(f"{future.present(name):.3g}")),
                then=level_in_words(model, name, float(f"{levels[name]:.3g}")),
            )
            for name in names[:_MOST_NAMED]
        ]
        more = len(names) - len(each)
        return all_of(
            [*each, *[tr_n("{count} other service", "{count} other services", more)] * bool(more)]
        )

    others = [name for name in advice.changes if name not in advice.cuts]
    return sentences(
        tr("It cuts {changes}.", changes=listed(list(advice.cuts))) * bool(advice.cuts),
        tr("It takes {changes}.", changes=listed(others)) * bool(others),
    )


def effects(view: PlanView, position: int) -> str:
    texts = {
        BABIES: (
            marked("It would save about {count} babies from death or harm."),
            marked("About {count} more babies would die or be harmed."),
            marked("It would not change how many babies are harmed."),
            marked("It would make no clear difference to how many babies are harmed."),
        ),
        INFECTIONS: (
            marked("It would prevent about {count} infections."),
            marked("It would add about {count} infections."),
            marked("It would not change the number of infections."),
            marked("It would make no clear difference to the number of infections."),
        ),
    }
    said = []
    for outcome in filter(view.comparison.has, texts):
        saves, adds, same, doubtful = texts[outcome]
        unclear = outcome in view.advice[position].unclear
        gain, count, span = _gain(view, outcome, position, unclear)
        text = tr(
            doubtful if unclear else saves if gain > 0 else adds if gain else same, count=count
        )
        said.append(with_range(text, span if gain else ""))
    return sentences(*said, tr("These numbers are for each 100,000 people.") * (view.scale != 1))


def _costs_the_same(view: PlanView, extra: float) -> bool:
    return bool(abs(extra) < _SAME_COST * view.comparison.totals("cost")[0, 0])


def cost(view: PlanView, position: int) -> str:
    comparison, currency = view.comparison, view.currency
    if not comparison.has("cost"):
        return ""
    extra = comparison.extra_costs[position]
    if _costs_the_same(view, extra[0]):
        return tr("It would cost about the same as current practice.")
    span = between(comparison, extra * np.sign(extra[0]))
    text = marked("Over {period}, it would cost about {amount} more than current practice.")
    if extra[0] < 0:
        text = marked("Over {period}, it would cost about {amount} less than current practice.")
    said = tr(text, period=view.period, amount=amount(abs(extra[0]), currency, span))
    if span is None:
        return said
    low, high = (amount(abs(end), currency, span) for end in span)
    if span[0] < 0:  # the cost could go either way, so each end says which
        low, high = (_extra(view, end, span) for end in between(comparison, extra) or span)
    return with_range(said, tr("{low} to {high}", low=low, high=high))


def sureness(view: PlanView, position: int) -> str:
    """Harm is worse health. What reinfection does to adults' infections is left to the details."""
    chance = view.advice[position].chance_of_worse_health
    if chance is None:
        return ""
    if chance < NOTABLE_CHANCE:
        return tr(
            "The chance that it improves health is {chance}.", chance=chance_in_words(1 - chance)
        )
    return tr("The chance that it leaves health worse is {chance}.", chance=chance_in_words(chance))


def to_find_out(view: PlanView) -> Iterator[str]:
    """Where to look, for what could most change the choice."""
    places = dict.fromkeys(tr(each.where) for each in view.result.worth_knowing if each.where)
    yield from places


def _figures(view: PlanView, position: int) -> dict[str, tuple[str, str]]:
    """Each change from current practice, with its range."""
    comparison, figures = view.comparison, {}
    titles = {BABIES: tr("Babies who die or are harmed"), INFECTIONS: tr("New infections")}
    for outcome in filter(comparison.has, titles):
        values = comparison.averted(outcome)[position] * view.scale
        span = between(comparison, values)
        unclear = outcome in view.advice[position].unclear
        change = tr("no clear change") if unclear else fewer(values[0], span)
        figures[titles[outcome]] = change, fewer_range(span)
    if comparison.has("cost"):
        extra = comparison.extra_costs[position]
        span = between(comparison, extra)
        value, *ends = (_extra(view, each, span) for each in (extra[0], *(span or ())))
        if _costs_the_same(view, extra[0]):
            value = tr("no change")
        figures[tr("Cost")] = (
            value,
            tr("{low} to {high}", low=ends[0], high=ends[1]) if ends else "",
        )
    return figures


def _extra(view: PlanView, extra: float, span: Range) -> str:
    figure = amount(abs(extra), view.currency, span)
    return tr("{count} more", count=figure) if extra >= 0 else tr("{amount} less", amount=figure)


def option_headlines(view: PlanView, position: int) -> list[Headline]:
    return [
        Headline(
            tr("{name}, {period}", name=title, period=view.period),
            value,
            span and tr("could be {range}", range=span),
        )
        for title, (value, span) in _figures(view, position).items()
    ]


def options_table(view: PlanView) -> Table:
    """Each against current practice, over the whole plan."""
    rows = [_figures(view, k) for k in range(1, len(view.names))]
    columns = [Column(tr("Option, {period}", period=view.period), view.names[1:])]
    if view.comparison.has("cost"):
        ratios = [cost_of_each(view, each) for each in view.advice[1:]]
        columns.append(Column(tr("Verdict"), [worth_in_words(each) for each in view.advice[1:]]))
        columns.append(Column(tr("Cost {per}", per=view.per_benefit), ratios))
    columns += [Column(title, [row[title][0] for row in rows]) for title in rows[0]]
    return Table("options", "", columns, tr("All options"))


def option_chart(view: PlanView, position: int, outcome: str) -> Chart:
    """Current practice beside one option.

    The band is the doubt about the option's effect. Doubt about the level moves both curves alike,
    and would hide it.
    """
    comparison, x, today = view.comparison, view.horizon.labels, view.comparison.outcomes[0]
    usual = today.flows[outcome] * view.scale
    ratios = comparison.outcomes[position].flows[outcome] * view.scale / np.maximum(usual, 1e-300)
    curves, marks = today.centred(ratios) * usual[0] if position else usual, list[Mark]()
    if interval := comparison.interval(curves):
        marks.append(
            Band(tr("Range of its effect") if position else tr("Likely range"), x, *interval)
        )
    lines = [Line(tr("Current practice"), x, usual[0], None, "dashed")]
    lines += [Line(view.names[position], x, curves[0])] if position else []
    marks += [line if len(x) > 1 else Points(line.label, x, line.y, line.colour) for line in lines]
    title = tr("Babies who die or are harmed") if outcome == BABIES else tr("New infections")
    unit = tr("Each year") if view.horizon.unit == "year" and view.scale == 1 else ""
    return Chart(
        f"option-{outcome}",
        title,
        view.time_axis(),
        Axis(unit, from_zero=True),
        marks,
        tr("Charts"),
    )
