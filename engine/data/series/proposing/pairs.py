"""Positives, and the number tested that they are among: in two columns, or in two kinds of row."""

from collections.abc import Sequence

import numpy as np

from engine.data import words
from engine.data.choices import Choices, Question, Warn
from engine.data.indicators import meaning
from engine.data.naming import matches, one_of
from engine.data.series import subjects
from engine.data.series.adding_up import gather
from engine.data.series.fields import Field
from engine.data.series.layout import Layout, Selection
from engine.data.series.proposing.selection import names_with_role
from engine.data.series.proposing.units import kind_named
from engine.data.series.reading import Reading
from engine.language import tr


def _is_count_of_people(label: str) -> bool:
    other = words.names_treated(label) or words.says_negation(label)
    return kind_named(label) in (None, "cases", "cumulative") and not other


def is_positives(label: str) -> bool:
    return words.names_positive(label) and _is_count_of_people(label)


def is_tested(label: str) -> bool:
    return (
        words.names_tested(label) and not words.names_positive(label) and _is_count_of_people(label)
    )


def measured_fields(layout: Layout) -> list[Field]:
    """Those whose labels may name positives and tested: the headings first, and then rows."""
    kinds = [key for key in layout.keys if key.role == "kind" and len(key.labels) > 1]
    return sorted(kinds, key=lambda key: not key.across)


def offered(layout: Layout, selection: Selection, key: Field) -> list[str]:
    """The labels of `key` that go with all else that is chosen."""
    others = {where: x for where, x in selection.labels.items() if where not in (key, *key.aliases)}
    rows, columns = layout.rows_and_columns(Selection(others))
    codes = key.codes[columns if key.across else rows]
    return [key.labels[code] for code in dict.fromkeys(codes.tolist())]


def chosen(layout: Layout, selection: Selection, key: Field) -> list[str]:
    """The labels of `key` that the selection names; nothing if it names none."""
    for name in (key, *key.aliases):
        if labels := selection.labels.get(name):
            return [
                key.labels[code] for code in dict.fromkeys(key.codes[name.having(labels)].tolist())
            ]
    return []


def with_labels(selection: Selection, key: Field, labels: Sequence[str]) -> Selection:
    rest = {where: x for where, x in selection.labels.items() if where not in key.aliases}
    return Selection(rest, selection.periods).having(key, labels)


def partner(label: str, labels: Sequence[str]) -> str | None:
    """The one of `labels` that has the number tested for `label`, by the words that they share."""

    def rest(text: str) -> set[str]:
        return set(words.names_tested.removed_from(words.names_positive.removed_from(text)).split())

    def score(other: str) -> tuple[int, int]:
        return len(rest(label) & rest(other)), -len(rest(label) ^ rest(other))

    fitting = [x for x in labels if is_tested(x) and _are_about_the_same(label, x)]
    best = sorted(fitting, key=score, reverse=True)
    return best[0] if len(best) == 1 or (best and score(best[0]) > score(best[1])) else None


def _are_about_the_same(label: str, tested: str) -> bool:
    """Words that are not understood must be in both, unless they say who the people are."""

    def subject(text: str) -> set[str]:
        return {x for x in meaning(text).unknown if x != text and not subjects.names_people(x)}

    own, other = subject(label), subject(tested)
    same = own == other or (other < own and not (other or is_positives(label)))
    return same and words.names_other_disease(label) == words.names_other_disease(tested)


def denominator(label: str, labels: Sequence[str]) -> list[str]:
    """The labels that add up to those tested for `label`: its partner, or it and the negatives."""
    if found := partner(label, labels):
        return [found]
    negatives = [x for x in labels if meaning(x).figure == "negative"]
    negatives = [x for x in negatives if _are_about_the_same(label, x)]
    return [label, *negatives] if len(negatives) == 1 and is_positives(label) else []


def lone_positives(labels: Sequence[str]) -> list[str]:
    """Those positive for syphilis, if all the other labels are plainly not of cases."""
    found = [x for x in labels if meaning(x).sure == "positive"]
    others = [x for x in labels if x not in found]
    plain = all(meaning(x).foreign or meaning(x).sure not in (None, "tested") for x in others)
    return found if plain else []


def agree(layout: Layout, values: Selection, tested: Selection) -> bool:
    """Whether hardly any of the positives exceed their number tested."""
    found = []
    for mark in ",.":
        parts = gather(Reading(layout, Choices(), values, tested, mark=mark)).parts
        both = parts[parts["value"].notna() & (parts["size"] > 0)]
        found.append(len(both) and np.mean(both["value"] > both["size"]) <= 0.25)
        if found[-1]:
            break
    return any(found)


def named_tested(
    layout: Layout, values: Selection, choices: Choices, note: Warn
) -> tuple[Selection, Selection | None]:
    """The values, and the number tested where the user says that it is."""
    wanted = [*(choices.tested or ()), *names_with_role(layout, choices, "tested")]
    if not wanted:
        return values, None
    fields = measured_fields(layout)
    found = [(key, [matches(name, key.labels) for name in wanted]) for key in fields]
    holding = [
        (key, all(whole for _, whole in each)) for key, each in found if all(x for x, _ in each)
    ]
    if not holding:
        labels = [label for key in fields for label in key.labels]
        for name in wanted:
            one_of(name, labels, "tested", note)
        raise Question("tested", tr("Those tested must all be columns, or all be rows."), labels)
    key = max(holding, key=lambda pair: pair[1])[0]
    tested = [one_of(name, key.labels, "tested", note) for name in wanted]
    if not (own := chosen(layout, values, key)):
        others = [label for label in offered(layout, values, key) if label not in tested]
        own = others if len(others) == 1 else list(filter(is_positives, others))
        if len(own) != 1:
            raise Question("value", tr("Which are the positives, or the prevalence?"), others)
    if all(meaning(label).figure == "negative" for label in tested):
        note(tr("Those tested were taken to be the positives and the negatives together."))
        tested = [*own, *tested]
    if (twice := set(own) & set(tested)) and not set(tested) > set(own):
        text = tr("“{name}” cannot be both the values and the number tested.", name=twice.pop())
        raise Question("tested", text, [label for label in key.labels if label not in own])
    return with_labels(values, key, own), with_labels(values, key, tested)


def tested_beside(layout: Layout, values: Selection, *, counts: bool) -> Selection | None:
    """The number tested for the chosen values, if the table plainly has it.

    With `counts`, the values must be no larger than it.
    """
    for key in measured_fields(layout):
        own, labels = chosen(layout, values, key), offered(layout, values, key)
        partners = [denominator(label, labels) for label in own if not is_tested(label)]
        shares_of_others = not counts and any(map(subjects.is_about_something_else, own))
        if own and len(partners) == len(own) and all(partners) and not shares_of_others:
            tested = with_labels(values, key, [x for each in partners for x in each])
            if not counts or agree(layout, values, tested):
                return tested
    return None


def only_positives(layout: Layout, values: Selection) -> Selection:
    """With the positives chosen, if they and the number tested are all that could be meant."""
    for key in measured_fields(layout):
        if chosen(layout, values, key) or (key.across and layout.headings in values.labels):
            continue
        labels = offered(layout, values, key)
        positives = [label for label in labels if is_positives(label)]
        positives = [x for x in positives if not words.names_other_disease(x)]
        positives = [x for x in positives if meaning(x).sure] or positives
        if not positives and len(labels) == 2:  # a prevalence, and the size of its sample
            shares = [x for x in labels if words.names_share(x) and partner(x, labels)]
            if len(shares) == 1 and not words.names_other_disease(shares[0]):
                return with_labels(values, key, shares)
        if len(positives) != 1 or not (tested := denominator(positives[0], labels)):
            continue
        others = [
            x for x in labels if x not in (*positives, *tested) and kind_named(x) in (None, "cases")
        ]
        rivals = [
            x
            for x in others
            if not (key.across or meaning(x).figure or meaning(x).foreign)
            or (words.is_total(x) and not key.across)
            or words.names_value(x)
            or (words.names_syphilis(x) and not words.names_treated(x))
        ]
        own = with_labels(values, key, positives)
        if not rivals and agree(layout, own, with_labels(values, key, tested)):
            return own
    return values
