"""What an option would do, what it costs, and how sure that is, for a reader with no statistics."""

from collections.abc import Iterator

import numpy as np

from engine.country.facts import BABIES
from engine.language import all_of, marked, sentences, tr, tr_n
from engine.planning.future import INFECTIONS
from syphgui.charts.description import Axis, Band, Chart, Line, Mark, Points
from syphgui.features.guide.findings.situation import between
from syphgui.features.plan.findings.scenarios import most_effective
from syphgui.features.plan.findings.words import (
    CLOSE_CHANCE,
    Words,
    chance_in_words,
    level_in_words,
)
from syphgui.findings.parts import Column, Headline, Table
from syphgui.text.number_format import percent
from syphgui.text.plain_numbers import (
    Range,
    amount,
    fewer,
    fewer_range,
    people,
    people_range,
    with_range,
)

_SAME_COST = 1e-3  # as a share of what today's services cost
_NOTABLE_CHANCE, _MOST_NAMED = 0.05, 3
_NOTICEABLE = 0.02
_SLIGHT, _CLEAR = 0.01, 0.9  # a share of today's total; a share of the draws


def recommended(words: Words) -> int:
    """The position of the best value or, with no costs, of what does most; 0 if nothing helps."""
    comparison = words.comparison
    if not comparison.has("cost"):
        return most_effective(words)
    ratios, gains = (
        comparison.cost_per_averted(comparison.benefit),
        comparison.averted(comparison.benefit),
    )
    # Of those that save money, the one that gains most.
    ranked = [
        (max(ratio, 0), -gains[k, 0], k) for k, ratio in enumerate(ratios) if ratio is not None
    ]
    return min(ranked)[2] if ranked else 0


def recommendation(words: Words) -> str:
    if len(words.names) < 2:
        return tr("There are no options to compare.")
    if not (best := recommended(words)):
        return tr("None of these options does better than today's services.")
    text = marked("“{name}” is the best value.")
    if words.advice.placeholders:
        text = marked("On stand-in prices, “{name}” is the best value.")
        if close_rival(words):
            text = marked("On stand-in prices, “{name}” is the best value by a narrow margin.")
    elif not words.comparison.has("cost"):
        text = marked("“{name}” prevents the most infections.")
    elif close_rival(words):
        text = marked("“{name}” is the best value by a narrow margin.")
    return tr(text, name=words.names[best])


def _gain(words: Words, outcome: str, position: int, unclear: bool) -> tuple[float, str, str]:
    """What is averted, that as whole people, and its range."""
    values = words.comparison.averted(outcome)[position] * words.scale
    span = between(words.comparison, values)
    same_side = span is not None and all(end * values[0] >= 0 for end in span)
    ends = span and (min(map(abs, span)), max(map(abs, span)))
    return (
        round(values[0]),
        people(abs(values[0]), span),
        people_range(ends) if same_side and not unclear else fewer_range(span),
    )


def _is_unclear(words: Words, outcome: str, position: int) -> bool:
    """Whether a change is both slight and of doubtful direction, so that its sign would mislead."""
    comparison = words.comparison
    values = comparison.averted(outcome)[position]
    if not comparison.draws.any() or not round(values[0] * words.scale):
        return False
    agreeing = np.mean(values[comparison.draws] * values[0] > 0)
    return bool(abs(values[0]) < _SLIGHT * comparison.totals(outcome)[0, 0] and agreeing < _CLEAR)


def moves(words: Words, position: int) -> dict[str, float]:
    """What an option noticeably changes, as a share of each value's scale, the largest first."""
    levers, future, shares = words.model.levers, words.comparison.future, {}
    for name, level in words.comparison.scenarios[position].values.items():
        present = future.present(name)
        scale = levers[name].ceiling if name in levers else max(abs(level), abs(present))
        if abs(level - present) > _NOTICEABLE * scale or level < present / 2:
            shares[name] = (level - present) / scale
    return dict(sorted(shares.items(), key=lambda each: -abs(each[1])))


def means(words: Words, position: int) -> str:
    """What the option changes, the largest changes first."""
    model, future, levels = (
        words.model,
        words.comparison.future,
        words.comparison.scenarios[position].values,
    )
    changed = list(moves(words, position))
    each = [
        tr(
            "“{name}” from {now} to {then}",
            name=model.title_of(name),
            now=level_in_words(model, name, round(future.present(name), 2)),
            then=level_in_words(model, name, round(levels[name], 2)),
        )
        for name in changed[:_MOST_NAMED]
    ]
    if more := len(changed) - len(each):
        each.append(tr_n("{count} other service", "{count} other services", more))
    return tr("It takes {changes}.", changes=all_of(each)) if each else ""


def caveats(words: Words, position: int) -> str:
    """What the model file says of the services that the option expands."""
    levels, future = words.comparison.scenarios[position].values, words.comparison.future
    raised = [
        x
        for name, x in words.model.levers.items()
        if levels.get(name, 0) > future.present(name) + 0.01
    ]
    return sentences(*(tr(lever.caution) for lever in raised))


def effects(words: Words, position: int) -> str:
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
    for outcome in filter(words.comparison.has, texts):
        saves, adds, same, doubtful = texts[outcome]
        unclear = _is_unclear(words, outcome, position)
        gain, count, span = _gain(words, outcome, position, unclear)
        text = tr(
            doubtful if unclear else saves if gain > 0 else adds if gain else same, count=count
        )
        said.append(with_range(text, span if gain else ""))
    return sentences(*said, tr("These numbers are for each 100,000 people.") * (words.scale != 1))


def _costs_the_same(words: Words, extra: float) -> bool:
    return bool(abs(extra) < _SAME_COST * words.comparison.totals("cost")[0, 0])


def cost(words: Words, position: int) -> str:
    comparison, currency = words.comparison, words.currency
    if not comparison.has("cost"):
        return ""
    extra = -comparison.averted("cost")[position]
    if _costs_the_same(words, extra[0]):
        return tr("It would cost about the same as today's services.")
    span = between(comparison, extra * np.sign(extra[0]))
    text = marked("Over {period}, it would cost about {amount} more than today's services.")
    if extra[0] < 0:
        text = marked("Over {period}, it would cost about {amount} less than today's services.")
    said = tr(text, period=words.period, amount=amount(abs(extra[0]), currency, span))
    if span is None:
        return said
    low, high = (amount(abs(end), currency, span) for end in span)
    text = marked("{low} to {high}") if span[0] >= 0 else marked("up to {high}")
    return with_range(said, tr(text, low=low, high=high))


def sureness(words: Words, position: int) -> str:
    advice, said = words.advice.scenarios[position], []
    if advice.chance_best is not None and len(words.names) > 2:
        text = marked("The chance that it comes first among these options is {chance}.")
        said.append(tr(text, chance=chance_in_words(advice.chance_best)))
    elif words.comparison.draws.any():
        gains = words.comparison.averted(words.comparison.benefit)[position, words.comparison.draws]
        text = marked("The chance that it does better than today's services is {chance}.")
        said.append(tr(text, chance=chance_in_words(float(np.mean(gains > 0)))))
    if (advice.chance_of_harm or 0) >= _NOTABLE_CHANCE and (advice.worst_rise or 0) > 0.01:
        text = marked(
            "The chance that it raises infections, by up to {share}, is {chance}: people who are "
            "cured can be infected again."
        )
        chance, share = chance_in_words(advice.chance_of_harm or 0), percent(advice.worst_rise or 0)
        said.append(tr(text, chance=chance, share=share))
    if advice.fading and advice.fading.fades:
        said.append(tr("Its effect on infections weakens in later years, even if it is kept up."))
    return sentences(*said)


def close_rival(words: Words) -> str:
    """The other option that most often comes first, if it does so often."""
    best, chances = recommended(words), [each.chance_best or 0 for each in words.advice.scenarios]
    others = [k for k in range(1, len(chances)) if k != best and chances[k] >= CLOSE_CHANCE]
    if not (best and others):
        return ""
    rival = max(others, key=chances.__getitem__)
    return tr(
        "It is a close choice: “{name}” comes first with a chance of {chance}.",
        name=words.names[rival],
        chance=chance_in_words(chances[rival]),
    )


def larger_option(words: Words) -> str:
    """Nothing if the best value also gains most."""
    best, most = recommended(words), most_effective(words)
    if not most or most == best or not words.comparison.has("dalys"):
        return ""
    extra = -words.comparison.averted("cost")[most]
    return tr(
        "With more money, “{name}” would gain the most years of healthy life, for about {amount} "
        "more than today's services.",
        name=words.names[most],
        amount=amount(max(extra[0], 0), words.currency, between(words.comparison, extra)),
    )


def supplies(words: Words, position: int) -> str:
    advice, years = words.advice.scenarios[position], words.horizon.labels
    if not (advice.tests and advice.penicillin_doses and words.horizon.first_year):
        return ""
    reached = min(int(np.ceil(words.comparison.scenarios[position].ramp_years)), len(years) - 1)
    said = [
        tr(
            "For {year}: about {tests} syphilis tests and {doses} doses of benzathine penicillin.",
            year=int(years[k]),
            tests=people(advice.tests[k], (0, advice.tests[k])),
            doses=people(advice.penicillin_doses[k], (0, advice.penicillin_doses[k])),
        )
        for k in dict.fromkeys([0, reached if position else 0])
    ]
    return sentences(*said, tr("Add your own allowance for wastage and buffer stock."))


def to_find_out(words: Words) -> Iterator[str]:
    """Where to look, for what could most change the choice."""
    places = dict.fromkeys(tr(each.where) for each in words.advice.worth_knowing if each.where)
    yield from places


def _figures(words: Words, position: int) -> dict[str, tuple[str, str]]:
    """Each change from today's services, with its range."""
    comparison, figures = words.comparison, {}
    titles = {BABIES: tr("Babies who die or are harmed"), INFECTIONS: tr("New infections")}
    for outcome in filter(comparison.has, titles):
        values = comparison.averted(outcome)[position] * words.scale
        span = between(comparison, values)
        unclear = _is_unclear(words, outcome, position)
        change = tr("no clear change") if unclear else fewer(values[0], span)
        figures[titles[outcome]] = change, fewer_range(span)
    if comparison.has("cost"):
        extra = -comparison.averted("cost")[position]
        span = between(comparison, extra)
        value, *ends = (_extra(words, each, span) for each in (extra[0], *(span or ())))
        if _costs_the_same(words, extra[0]):
            value = tr("no change")
        figures[tr("Cost")] = (
            value,
            tr("{low} to {high}", low=ends[0], high=ends[1]) if ends else "",
        )
    return figures


def _extra(words: Words, extra: float, span: Range) -> str:
    figure = amount(abs(extra), words.currency, span)
    return tr("{count} more", count=figure) if extra >= 0 else tr("{amount} less", amount=figure)


def option_headlines(words: Words, position: int) -> list[Headline]:
    return [
        Headline(
            tr("{name}, {period}", name=title, period=words.period),
            value,
            span and tr("could be {range}", range=span),
        )
        for title, (value, span) in _figures(words, position).items()
    ]


def options_table(words: Words, budget: Words | None = None) -> Table:
    """Against today's services, over the whole plan. The best use of a `budget` comes first."""
    every = [(each, k) for each in (budget, words) if each for k in range(1, len(each.names))]
    rows = [_figures(each, k) for each, k in every]
    names = [each.names[k] for each, k in every]
    columns = [Column(tr("Option, {period}", period=words.period), names)]
    columns += [Column(title, [row[title][0] for row in rows]) for title in rows[0]]
    if words.comparison.has("cost"):
        title = tr("Cost of an infection prevented")
        if words.comparison.has("dalys"):
            title = tr("Cost of a year of healthy life")
        columns.append(Column(title, [_cost_of_each(each, k) for each, k in every]))
    return Table("options", "", columns, tr("All options"))


def _cost_of_each(words: Words, position: int) -> str:
    ratio = words.comparison.cost_per_averted(words.comparison.benefit)[position]
    if ratio is None:
        return tr("No gain")
    return tr("Saves money") if ratio < 0 else amount(ratio, words.currency, (0, ratio))


def option_chart(words: Words, position: int, outcome: str) -> Chart:
    """Today's services beside one option.

    The band is the doubt about the option's effect. Doubt about the level moves both curves alike,
    and would hide it.
    """
    comparison, x, today = words.comparison, words.horizon.labels, words.comparison.outcomes[0]
    usual = today.flows[outcome] * words.scale
    ratios = comparison.outcomes[position].flows[outcome] * words.scale / np.maximum(usual, 1e-300)
    curves, marks = today.centred(ratios) * usual[0] if position else usual, list[Mark]()
    if interval := comparison.interval(curves):
        marks.append(
            Band(tr("Range of its effect") if position else tr("Likely range"), x, *interval)
        )
    lines = [Line(tr("Today's services"), x, usual[0], None, "dashed")]
    lines += [Line(words.names[position], x, curves[0])] if position else []
    marks += [line if len(x) > 1 else Points(line.label, x, line.y, line.colour) for line in lines]
    title = tr("Babies who die or are harmed") if outcome == BABIES else tr("New infections")
    unit = tr("Each year") if words.horizon.unit == "year" and words.scale == 1 else ""
    return Chart(
        f"option-{outcome}",
        title,
        words.time_axis(),
        Axis(unit, from_zero=True),
        marks,
        tr("Charts"),
    )
