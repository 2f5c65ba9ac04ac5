"""Every series that a table holds, each paired with what it measures."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from engine.data import words
from engine.data.choices import PREVALENCES, Choices, Question, Refusal
from engine.data.indicators import meaning
from engine.data.series import subjects
from engine.data.series.fields import Field
from engine.data.series.figures import Found, follow
from engine.data.series.layout import Layout, Selection
from engine.data.series.proposing import pairs
from engine.data.series.proposing.laying_out import Layouts, dated
from engine.data.series.proposing.one_series import propose
from engine.data.series.proposing.options import check_after, check_before
from engine.data.series.proposing.selection import is_chosen, names_with_role, select
from engine.errors import InputError
from engine.language import tr
from engine.monitor import Monitor

MOST_PROPOSED = 60


@dataclass(frozen=True, eq=False)
class Proposal:
    """`suggested` are those of `series` that are about syphilis, and do not repeat one another."""

    series: Sequence[Found]
    suggested: Sequence[Found]
    warnings: Sequence[str] = ()


def read_one(
    layouts: Layouts, choices: Choices, monitor: Monitor, today: date | None = None
) -> Found:
    """Raises `Question` for what is ambiguous, and `InputError` for what cannot be read."""
    return follow(propose(layouts, choices, monitor), monitor, today)


def read_all(
    layouts: Layouts, choices: Choices, monitor: Monitor, today: date | None = None
) -> Proposal:
    """A series for each kind of figure that `choices` leave open, and for each sex and stage."""
    check_before(choices)
    layout = dated(layouts.given(choices, monitor), choices)
    selection, warnings = select(layout, choices, lambda _: None), list[str]()
    _check_one_country(layout, selection)
    wanted = _candidates(layout, selection, choices, warnings)
    families: list[list[Found]] = []
    problems: list[tuple[str, InputError]] = []
    for done, labels in enumerate(wanted):
        monitor.report(done / len(wanted))
        families.append([])
        for more in (labels, *_groups(layout, selection, labels)):
            try:
                reading = propose(layouts, _narrowed(layout, choices, more), monitor, strict=False)
                if reading.kind == "positives" and more.keys() - {layout.headings}:
                    reading = replace(reading, name=_without_heading(reading.name, layout, wanted))
                families[-1].append(follow(reading, monitor, today))
            except Refusal:
                raise
            except InputError as error:
                problems.append((", ".join(more.values()), error))
    found = [
        each
        for family in families
        for each in family
        if any(row.value is not None for row in each.rows)
    ]
    found = found or [each for family in families for each in family]
    suggested = _suggested([[each for each in family if each in found] for family in families])
    wanted_problems = [x for x in problems if not subjects.is_about_something_else(x[0])]
    problems = wanted_problems if found else wanted_problems or problems
    questions: list[InputError] = [error for _, error in problems if isinstance(error, Question)]
    if not found or (questions and not suggested):
        raise (questions or [problems[0][1]])[0]
    check_after([each.reading for each in found])
    warnings += [
        tr(
            "“{name}” is not listed. {error} Choose it alone to settle that.",
            name=name[:80],
            error=error,
        )
        for name, error in problems[:3]
        if name
    ]
    warnings += (
        [tr("{count} more series are not listed.", count=len(problems) - 3)]
        if len(problems) > 3
        else []
    )
    if len(found) == 1 and not suggested and _is_unexplained_share(found[0]):
        text = tr(
            "Nothing says that “{name}” is a share who tested positive. Use it only if it is.",
            name=found[0].reading.name,
        )
        return Proposal(found, [], [text, *warnings])
    return Proposal(found, suggested or (found if len(found) == 1 else []), warnings)


def _is_unexplained_share(found: Found) -> bool:
    reading = found.reading
    labels = reading.values.labels.get(reading.layout.headings, ())
    return (
        reading.kind in ("percent", "proportion")
        and not reading.choices.measure
        and any(meaning(x).unknown and meaning(x).figure != "positivity" for x in labels)
        and not words.names_syphilis(reading.name)
    ) or (reading.kind in PREVALENCES and subjects.is_about_something_else(reading.name))


def _is_understood(found: Found) -> bool:
    """Whether all the words that tell a count from the table's others are about syphilis."""
    reading = found.reading
    kinds = [x for key, own in reading.values.labels.items() if key.role == "kind" for x in own]
    if any(map(words.names_syphilis, kinds)) or reading.each_row:
        return True
    if reading.tested is None and any(meaning(x).sure == "pregnancies" for x in kinds):
        return any(map(words.names_value, kinds))
    known: list[Callable[[str], object]] = [subjects.names_people, subjects.is_kind_of_case]
    known += [subjects.origin_named, words.names_a_figure, words.says_group, str.isdecimal]
    return all(any(test(word) for test in known) for x in kinds for word in meaning(x).unknown)


def _without_heading(name: str, layout: Layout, wanted: list[dict[Field, str]]) -> str:
    """A series' name, without the column's if all are from one column."""
    columns = {labels.get(layout.headings) for labels in wanted}
    return name.removesuffix(f", {columns.pop()}") if len(columns) == 1 else name


def _check_one_country(layout: Layout, selection: Selection) -> None:
    """Surveys are of one country at a time."""
    rows = layout.rows_and_columns(selection)[0]
    for key in layout.keys if "dxcode" in layout.positions else ():
        is_open = words.names_country(key.name) and not is_chosen(layout, selection, key)
        if is_open and len(set(key.codes[rows].tolist())) > 1:
            text = tr("“{name}” has several countries. Which one?", name=key.name)
            raise Question("where", text, [f"{key.name}={x}" for x in key.in_order()])


def _candidates(
    layout: Layout, selection: Selection, choices: Choices, warnings: list[str]
) -> list[dict[Field, str]]:
    """The combinations of kinds that have cells. Numbers tested are not series of their own."""
    kinds = [k for k in layout.keys if k.role == "kind" and not is_chosen(layout, selection, k)]
    named = [*(choices.tested or ()), *names_with_role(layout, choices, "tested")]
    found: list[dict[Field, str]] = [{}]
    for key in sorted(kinds, key=lambda key: key.across):
        longer = []
        for labels in found:
            own = pairs.offered(layout, _with(selection, labels), key)
            wanted = own if named else _without_pairs(own, choices)
            wanted = [
                x for x in wanted if not any(words.folded(x) == words.folded(t) for t in named)
            ]
            longer += [labels | {key: x} if len(key.labels) > 1 else labels for x in wanted]
        about = [labels for labels in longer if any(map(words.names_syphilis, labels.values()))]
        if len(longer) > MOST_PROPOSED and 0 < len(about) <= MOST_PROPOSED:
            warnings.append(
                tr(
                    "Of {count:,} series, only those that name syphilis are listed.",
                    count=len(longer),
                )
            )
            longer = about
        if len(longer) > MOST_PROPOSED:
            text = tr(
                "The table holds too many series to list. Which of “{name}” is wanted?",
                name=key.name,
            )
            if key is layout.headings:
                raise Question("value", text, key.labels)
            raise Question("where", text, [f"{key.name}={x}" for x in key.in_order()])
        found = longer
    return found or [{}]


def _without_pairs(labels: list[str], choices: Choices) -> list[str]:
    """Without those tested, or the percentage positive, beside the positives that they go with."""
    if choices.measure not in (None, "positives") or choices.tested == ():
        return labels
    tested = {
        other
        for x in labels
        if pairs.is_positives(x) or words.names_share(x)
        for other in pairs.denominator(x, labels)
        if other != x
    }
    paired = any(pairs.is_positives(x) and pairs.denominator(x, labels) for x in labels)
    return [
        x for x in labels if x not in tested and not (paired and meaning(x).sure == "positivity")
    ]


def _with(selection: Selection, labels: dict[Field, str]) -> Selection:
    return replace(selection, labels={**selection.labels, **{k: (x,) for k, x in labels.items()}})


def _groups(
    layout: Layout, selection: Selection, labels: dict[Field, str]
) -> Iterator[dict[Field, str]]:
    """The same, for each sex and each stage apart."""
    if any(map(subjects.is_about_something_else, labels.values())):
        return
    for key in layout.keys:
        if key.role == "group" and not is_chosen(layout, selection, key):
            own = pairs.offered(layout, _with(selection, labels), key)
            own = [x for x in own if x and not (words.is_total(x) or words.says_unknown(x))]
            if len(own) > 1 and (subjects.are_sexes(own) or subjects.are_stages(own)):
                yield from (labels | {key: label} for label in own)


def _narrowed(layout: Layout, choices: Choices, labels: dict[Field, str]) -> Choices:
    value = [label for key, label in labels.items() if key is layout.headings]
    where = [(key.name, label) for key, label in labels.items() if key is not layout.headings]
    return choices.but(value=(*choices.value, *value), where=(*choices.where, *where))


def _suggested(families: list[list[Found]]) -> list[Found]:
    """Each family is a whole and then its groups. A count stands in for its rate."""
    found: list[Found] = []
    for family in families:
        paired = [each for each in family if each.reading.output]
        whole = [
            each
            for each in paired[:1]
            if each.account.used >= sum(x.account.used for x in paired[1:3])
        ]
        found += whole if whole and not (paired[0].reading.each_row and len(paired) > 1) else paired
    found = [each for each in found if len(families) == 1 or _is_understood(each)]
    counted = {each.reading.output for each in found if each.reading.kind == "cases"}
    found = [x for x in found if x.reading.kind == "cases" or x.reading.output not in counted]
    if len(families) > 1:
        found = [
            x for x in found if x.reading.output != "reported_cases" or _says_cases(x.reading.name)
        ]
    stages = [
        x
        for x in found
        if x.reading.output
        not in ("reported_cases", "congenital_cases", "reported_women", "reported_men")
        and x.reading.kind not in PREVALENCES
    ]
    if any(x.reading.output == "reported_cases" for x in found):
        found = [x for x in found if x not in stages]
    return found


def _says_cases(name: str) -> bool:
    return words.names_syphilis(name) or words.names_value(name) or words.is_total(name)
