"""The columns and rows that a user's names pick out of a table."""

import re
from dataclasses import replace
from difflib import SequenceMatcher

import pandas as pd

from engine.data import words
from engine.data.choices import Choices, Question, Refusal, Warn
from engine.data.naming import matches, one_of
from engine.data.periods.spellings import parse_period
from engine.data.series.fields import Field
from engine.data.series.layout import VALUES, Layout, Selection
from engine.language import marked, tr


def names_with_role(layout: Layout, choices: Choices, role: str) -> list[str]:
    """The columns of numbers that the user has given this role, by their names as values."""
    names, headings = layout.table.names, layout.headings
    found = (matches(name, names)[0] for name, given in choices.roles if given == role)
    codes = [headings.codes[names.index(each[0])] for each in found if each]
    return [headings.labels[code] for code in codes if code >= 0]


def select(layout: Layout, choices: Choices, note: Warn) -> Selection:
    chooser = _Chooser(layout, note)
    for column, label in choices.where:
        chooser.add_filter(column, label)
    for wanted in (*choices.value, *names_with_role(layout, choices, "value")):
        chooser.add_value(wanted)
    return chooser.selection


class _Chooser:
    def __init__(self, layout: Layout, note: Warn) -> None:
        self.layout, self.note, self.selection = layout, note, Selection()
        self.halves = [key for key in layout.keys if key.across and key is not layout.headings]

    def _add(self, where: Field, label: str) -> None:
        self.selection = self.selection.having(
            where, [*self.selection.labels.get(where, ()), label]
        )

    def _add_period(self, text: str) -> bool:
        style = replace(self.layout.style, dhis2=False)
        years = re.fullmatch(r"(\d{4}) ?[-–] ?(\d{4})", text.strip())
        period = parse_period(f"{years[1]} to {years[2]}" if years else text, style)
        if period and re.fullmatch(r"\d{4}[-/]\d\d", text) and period.days > 31:
            raise Question(
                "where",
                tr("“{words}” could be one year or two. Write 2021-2022 for two.", words=text),
            )
        if period:
            self.selection = replace(self.selection, periods=(*self.selection.periods, period))
        return bool(period)

    def _columns(self) -> list[Field]:
        """All that have labels to choose from. Nothing that names a person is among them."""
        layout = self.layout
        ignored = [
            k for k, role in enumerate(layout.roles) if role == "ignored" and not layout.register
        ]
        usable = [
            k
            for k in ignored
            if k not in layout.personal and not words.names_remark(layout.table.names[k])
        ]
        labelled = [
            k for k, role in enumerate(layout.roles) if role not in ("ignored", "value", "period")
        ]
        return [*map(layout.column, sorted(labelled + usable)), *self.halves]

    def _having(self, label: str, fields: list[Field]) -> tuple[list[Field], bool]:
        """Those of the fields that match `label` best, and whether they do so in full."""
        found = {where: matches(label, where.labels) for where in fields}
        in_full = [where for where, (_, whole) in found.items() if whole]
        best = in_full or [where for where, (names, _) in found.items() if names]
        return [x for x in best if x in self.layout.keys and len(x.labels) > 1] or best, bool(
            in_full
        )

    def add_value(self, wanted: str) -> None:
        """Where periods run across or indicators run down, a series is named by its row."""
        layout, names = self.layout, self.layout.headings.labels
        found, in_full = matches(wanted, names)
        if not in_full or (self.halves and len(found) > 1):
            for k, name in enumerate(layout.table.names):
                if matches(wanted, [name])[1] and layout.roles[k] not in ("value", "tested"):
                    text = tr(
                        "“{name}” does not seem to hold counts. If it does, give it that role.",
                        name=name,
                    )
                    raise Question("role", text, [f"{name}=value"], [("count_rows", "")])
            fields, whole = self._having(wanted, self._columns())
            if fields and (whole or not found or (len(found) > 1 and fields[0] in self.halves)):
                return self.add_filter("", wanted)
            if not found and self._add_period(wanted):
                return None
            if not found and names == [VALUES] and words.names_value(wanted):
                return None
        return self._add(layout.headings, one_of(wanted, names, "value", self.note))

    def add_filter(self, column: str, label: str) -> None:
        layout, names = self.layout, self.layout.table.names
        known = [*names, *(half.name for half in self.halves)]
        found, in_full = matches(column, known) if column else ([], False)
        if layout.register and any(
            x in names and layout.roles[names.index(x)] == "ignored" for x in found if in_full
        ):
            raise Refusal(
                "where",
                tr(
                    "“{found}” may describe a person. To filter on it, give it the role group.",
                    found=found[0],
                ),
            )
        fields = [x for x in self.halves if x.name in found]
        fields += [
            layout.column(names.index(x))
            for x in found
            if x in names and not (layout.register and layout.roles[names.index(x)] == "ignored")
        ]
        dating = [x for x in fields if x.role == "period"]
        if dating or (not found and words.names_time(column)):
            written = [x for x in dating if label in x.labels]
            if not written and self._add_period(label):
                return
            fields = written or fields
        if not (in_full and len(fields) == 1):
            fields = self._having(label, fields or self._columns())[0] or fields
        if not fields:
            if not column and self._add_period(label):
                return
            offered = [
                f"{key.name}={x}"
                for key in layout.keys
                if key is not layout.headings and len(key.labels) > 1
                for x in key.in_order()
            ]
            text = marked("No row is labelled “{label}”.")
            if column:
                text = marked("No column is called “{column}”, and no row is labelled “{label}”.")
            raise Question("where", tr(text, column=(column or "")[:80], label=label[:80]), offered)
        if len(fields) > 1:
            text = tr("“{label}” could be in several columns. Which one?", label=label[:80])
            raise Question("where", text, [f"{where.name}={label}" for where in fields])
        [where] = fields
        if column and not found:
            self.note(
                tr(
                    "No column is called “{column}”; “{label}” was found in “{name}”.",
                    column=column[:80],
                    label=label[:80],
                    name=where.name,
                )
            )
        try:
            self._add(where, one_of(label, where.labels, "where", self.note))
        except Question as question:
            answers = [f"{where.name}={answer}" for answer in question.answers]
            raise Question(
                "where", tr("In “{name}”: {question}", name=where.name, question=question), answers
            ) from None


def is_chosen(layout: Layout, selection: Selection, key: Field) -> bool:
    """Whether the user has picked this key's labels, by any of its names."""
    names = [key, *key.aliases, *([layout.headings] if key.across else [])]
    return any(name in selection.labels for name in names)


def check_places(layout: Layout, selection: Selection, records: pd.DataFrame, warn: Warn) -> None:
    """Asks if a chosen name belongs to several places, and warns if it has another spelling."""
    places = [key for key in layout.keys if key.role == "place" and not key.across]
    for key in places:
        for label in selection.labels.get(key, ()):
            own = records[records[layout.keys.index(key)] == key.labels.index(label)]
            for other in places:
                unsettled = not is_chosen(layout, selection, other) and not words.is_total(label)
                if (
                    unsettled
                    and _tells_namesakes_apart(other, key, places)
                    and layout.varies(other, own)
                ):
                    text = tr(
                        "Several places are called “{label}”. In which “{name}” is it?",
                        label=label[:80],
                        name=other.name,
                    )
                    raise Question(
                        "where", text, [f"{other.name}={x}" for x in layout.labels_in(other, own)]
                    )
    for key, wanted in selection.labels.items():
        if not key.across and key.role != "period":
            _warn_of_other_spellings(layout, key, wanted, warn)


def _tells_namesakes_apart(other: Field, key: Field, places: list[Field]) -> bool:
    """Whether `other` has the parents of the places in `key`, or their codes."""
    levels = [words.level_named(x.name) for x in (other, key)]
    if words.names_code(other.name) and len(other.labels) < 1.5 * len(key.labels):
        return True
    if levels[0] is not None and levels[1] is not None and levels[0] != levels[1]:
        return levels[0] < levels[1]
    return (len(other.labels), places.index(other)) < (len(key.labels), places.index(key))


def _warn_of_other_spellings(
    layout: Layout, key: Field, wanted: tuple[str, ...], warn: Warn
) -> None:
    """A place that was renamed or misspelled has rows only where its usual name has none."""
    for label in wanted:
        times = layout.down.codes
        beside = set(
            key.codes[pd.Series(times).isin(set(times[key.having([label])].tolist()))].tolist()
        )
        apart = [x for code, x in enumerate(key.labels) if code not in beside and x not in wanted]
        if alike := [other for other in apart[:500] if _resembles(label, other)]:
            warn(
                tr(
                    "{alike} has rows only for periods that “{label}” lacks. If it is another "
                    "spelling, choose both.",
                    alike=words.quoted(alike),
                    label=label[:80],
                )
            )


def _resembles(label: str, other: str) -> bool:
    one, two = words.folded(label), words.folded(other)
    return bool(one and two) and (one in two or SequenceMatcher(None, one, two).ratio() > 0.7)
