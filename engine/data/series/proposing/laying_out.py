"""A table's `Layout`, from the roles that the user gives and those that its columns show."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

import numpy as np

from engine.arrays import Booleans
from engine.data import words
from engine.data.cells import number_in, text_of
from engine.data.choices import ADDED, Choices, Question, Refusal, Role
from engine.data.files.joining import period_in_name
from engine.data.files.table import Table
from engine.data.naming import one_of
from engine.data.periods.calendars import CALENDAR_NAMES, calendar_named_in
from engine.data.periods.label_columns import read_periods, style_of
from engine.data.periods.period import Period
from engine.data.periods.spellings import Part, parse_period
from engine.data.series import time_axis
from engine.data.series.fields import (
    Field,
    column_field,
    combinations,
    filled_down,
    heading_field,
    is_code,
)
from engine.data.series.layout import HEADINGS, VALUES, Layout, is_dhis2
from engine.data.series.proposing import roles as guess
from engine.data.series.proposing.headings import split_in_two
from engine.errors import InputError
from engine.language import marked, tr
from engine.monitor import Monitor

HALVES = ("Indicator in the headings", "Place or group in the headings")
_LAYING_OUT = {"roles", "period", "period_column", "dates", "calendar", "week_start", "year_start"}
_LAYING_OUT |= {"hidden", "count_rows"}


class Layouts:
    """Keeps a table's layouts, since most choices do not change them."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._made: dict[object, Layout] = {}
        self._wholes = {words.folded(name) for name in table.names}

    def given(self, choices: Choices, monitor: Monitor) -> Layout:
        """Raises `Question` if the dates, or what a row is, cannot be settled."""
        named = [
            *choices.value,
            *(choices.tested or ()),
            *(x for x, role in choices.roles if role in ("value", "tested")),
        ]
        whole = frozenset(self._wholes & set(map(words.folded, named)))
        options = choices.model_dump_json(include=_LAYING_OUT)
        usual = self._made.get((options, frozenset()))
        if (
            usual
            and usual.headings in usual.keys
            and whole <= set(map(words.folded, usual.headings.labels))
        ):
            return usual
        if (options, whole) not in self._made:
            self._made = dict(list(self._made.items())[-3:])
            self._made[options, whole] = _Maker(self.table, choices, whole, monitor).layout()
        return self._made[options, whole]


class _Maker:
    def __init__(
        self, table: Table, choices: Choices, named: frozenset[str], monitor: Monitor
    ) -> None:
        """`named` are the columns whose numbers the user has asked for by their whole names."""
        self.table, self.names, self.named, self.monitor = table, table.names, named, monitor
        self.choices = choices = _with_calendar(table, choices)
        self.warnings = list(table.warnings)
        self.warn = self.warnings.append
        self.said: dict[str, Role] = {}
        for name, role in choices.roles:
            found = one_of(name, [*self.names, *HALVES], "role", self.warn)
            if self.said.setdefault(found, role) != role:
                raise Refusal("role", tr("“{found}” was given two roles.", found=found))
        self.given = {k: self.said[x] for k, x in enumerate(self.names) if x in self.said}
        self.roles: dict[int, Role | None] = {}
        self.personal: list[int] = []
        self.unsure: list[Field] = []

    def layout(self) -> Layout:
        table, choices = self.table, self.choices
        self._find_periods()
        self._find_others()
        columns = self._label_columns()
        dating = [column for column in columns.values() if column.role == "period"]
        down = time_axis.times_down(table, dating, choices, self.warn)
        self._check_times(down)
        keys = self._keys(columns, down)
        quantities = self._quantities(down)
        headings = heading_field(HEADINGS, "kind", quantities, len(self.names))
        layout = Layout(
            table,
            [self.roles[k] or "kind" for k in range(len(self.names))],
            columns,
            [*keys, *self._heading_keys(headings, quantities)],
            headings,
            down,
            self.across,
            style_of(choices, (x for column in dating for x in column.labels)),
            left_out=self._left_out(),
            unsure=self.unsure,
            personal=self.personal,
            register=choices.count_rows,
            warnings=self.warnings,
        )
        if any(isinstance(a.time, Part) and a.time.number == 13 for a in self.across.values()):
            layout.style = style_of(choices, ["13"])
        return layout

    def _find_periods(self) -> None:
        table, choices, given = self.table, self.choices, self.given
        across = time_axis.times_across(table, choices, self.warn)
        self.across = {
            k: a for k, a in across.items() if given.get(k, "value") in ("value", "tested")
        }
        dated_across = sum(isinstance(a.time, Period) for a in self.across.values()) > 1
        free = [k for k in range(len(self.names)) if k not in given and k not in self.across]
        free = [k for k in free if words.folded(self.names[k]) not in self.named]
        found = guess.period_columns(table, free, choices, dated_across=dated_across)
        chosen = [k for k, role in given.items() if role == "period"]
        if choices.period_column:
            chosen.append(
                self.names.index(
                    one_of(choices.period_column, self.names, "period_column", self.warn)
                )
            )
            if given.get(chosen[-1], "period") != "period":
                raise Refusal(
                    "period_column",
                    tr("“{names}” was given another role.", names=self.names[chosen[-1]]),
                )
        whole = {
            k
            for k in (*found, *chosen)
            if time_axis.are_periods(map(text_of, table.sample(k)), self.names[k], choices)
        }
        stated = choices.period and parse_period(choices.period)
        for k in found:
            replaced = any((j in whole) == (k in whole) for j in chosen)
            replaced = replaced or bool(chosen and stated)
            overruled = k not in whole and stated and stated.days < 360 and not whole
            self.roles[k] = "ignored" if replaced else None if overruled else "period"
        self.roles |= dict.fromkeys(chosen, "period")
        beside = any(
            guess.other_role(table, k) == "value" and not words.is_total(self.names[k])
            for k in free
            if k not in found
        )
        if dated_across and not (whole and (beside or chosen)):
            self.roles |= dict.fromkeys(whole)
        elif whole:  # such as "Population 2010" beside a column of years
            self.across = {k: a for k, a in self.across.items() if isinstance(a.time, Part)}

    def _find_others(self) -> None:
        table, roles, choices = self.table, self.roles, self.choices
        days = guess.has_days(table, roles)
        for k, name in enumerate(self.names):
            self.monitor.check()
            if k in self.given:
                roles[k] = "value" if self.given[k] == "tested" else self.given[k]
            elif k in self.across:
                roles[k] = "value"
            elif k not in roles and guess.is_identifier(table, k, has_days=days):
                roles[k] = "ignored"
                self.personal.append(k)
            elif k not in roles:
                roles[k] = guess.other_role(table, k)
                asked = words.folded(name) in self.named and not guess.is_age(table, k)
                if asked and any(number_in(cell) is not None for cell in table.sample(k)):
                    roles[k] = "value"
        if choices.count_rows:
            self._as_register()
        elif self.across or self._has_named_values():
            return
        elif guess.looks_like_register(table, roles, numbered=bool(self.personal)):
            text = tr("Each row seems to be one patient, with no column of counts. Count the rows?")
            raise Question("count_rows", text)

    def _has_named_values(self) -> bool:
        return any(
            role == "value" and (k in self.given or words.folded(self.names[k]) in self.named)
            for k, role in self.roles.items()
        )

    def _as_register(self) -> None:
        """Only columns that are surely places, sexes or kinds of case may reach a project."""
        self.across = {}
        for k, role in self.roles.items():
            name = self.names[k]
            if role == "value" and words.names_value(name):
                self.warn(
                    tr(
                        "Each row was counted as one case, though “{name}” may hold counts.",
                        name=name,
                    )
                )
            many = role != "place" and role != "period" and len(set(self.table.sample(k))) > 40
            free = role == "kind" and guess.is_sparse(column_field(self.table, k, "kind"))
            unknown = (role is None or free) and not words.names_indicator(name)
            private = many or unknown or role in ("value", "test-type") or words.names_age(name)
            if private and k not in self.given and role != "period":
                self.roles[k] = "ignored"

    def _label_columns(self) -> dict[int, Field]:
        """Labels before the first column of values may be written only where they change."""
        roles = self.roles
        labelled = [k for k in sorted(roles) if roles[k] not in ("value", "ignored")]
        columns = {k: column_field(self.table, k, roles[k] or "kind") for k in labelled}
        first = min((k for k in roles if roles[k] == "value"), default=0)
        leading = [k for k in labelled if k < first]
        for at, k in enumerate(leading):
            left, right = ([columns[j] for j in side] for side in (leading[:at], leading[at + 1 :]))
            if k not in self.table.merged and (filled := filled_down(columns[k], left, right)):
                columns[k] = filled
                self.warn(
                    tr(
                        "Each blank in “{name}” was taken to repeat the label above it.",
                        name=filled.name,
                    )
                )
        return columns

    def _check_times(self, down: time_axis.Down) -> None:
        periods = [time for time in down.times if isinstance(time, Period)]
        if periods and not all(map(time_axis.is_year, periods)):
            self.across = {}  # months cannot have months of their own
        elif periods and all(period.start.month == 1 for period in periods):
            time_axis.warn_of_financial_year([a.time for a in self.across.values()], self.warn)
        periods += [a.time for a in self.across.values() if isinstance(a.time, Period)]
        if periods and not self.choices.calendar and min(periods).year > date.today().year + 25:
            text = tr(
                "The periods start in {year}. In which calendar are they?", year=min(periods).year
            )
            raise Question("calendar", text, ["nepali", "gregorian"])

    def _keys(self, columns: dict[int, Field], down: time_axis.Down) -> list[Field]:
        """Of columns that say the same thing, such as a name and its code, the most readable."""
        dated = np.array([bool(time) or not down.sources for time in down.times])[down.codes]
        alike: dict[object, list[int]] = {}
        for k, column in columns.items():
            if column.role != "period":
                same = combinations([column.codes[dated]])
                alone = column.role == "test-type" or not same.any()
                alike.setdefault(k if alone else same.tobytes(), []).append(k)
        keys: dict[int, Field] = {}
        for group in alike.values():
            said = [j for j in group if j in self.given]
            deciding = said or [j for j in group if self.roles[j] == "kind"] or group
            k = min(deciding, key=lambda j: self._oddness(j, columns[j]))
            role = self.roles[k] or next(filter(None, map(self.roles.get, group)), None)
            self.roles |= dict.fromkeys(group, role)
            keys[k] = columns[k]
            keys[k].role, keys[k].aliases = role or "kind", [columns[j] for j in group if j != k]
        for k in sorted(keys, key=lambda j: (-len(keys[j].labels), -j)):
            remarks = k not in self.given and self.roles[k] == "kind" and guess.is_sparse(keys[k])
            if self.roles[k] is None or remarks:
                others = [down.codes, *(key.codes for j, key in keys.items() if j != k)]
                self._settle(
                    k, keys, combinations([codes[dated] for codes in others]), dated, columns
                )
        return [keys[k] for k in sorted(keys)]

    def _oddness(self, position: int, column: Field) -> tuple[bool, bool, bool]:
        is_foreign = max("".join(column.labels[:50]), default="") > "\u02ff"
        return is_code(column), self.roles[position] is None, is_foreign

    def _settle(
        self,
        k: int,
        keys: dict[int, Field],
        others: np.ndarray,
        dated: Booleans,
        columns: dict[int, Field],
    ) -> None:
        """A column that nothing explains is ignored if the rest already tell the rows apart."""
        key = keys[k]
        role: Role = "kind"
        if combinations([others, key.codes[dated]]).max(initial=0) == others.max(initial=0):
            role = "ignored"
            del keys[k]
        elif guess.looks_like_places(key.name, key.labels):
            role = "place"
            self.unsure.append(key)
        elif words.names_code(key.name) and any(
            x.role == "place" and 1 < len(x.labels) <= len(key.labels) < 1.5 * len(x.labels)
            for x in keys.values()
        ):
            role = "place"
        key.role = role
        self.roles |= {j: role for j, column in columns.items() if column in (key, *key.aliases)}

    def _quantities(self, down: time_axis.Down) -> dict[int, str]:
        """The name of each column of values, apart from its period."""
        values = [k for k in sorted(self.roles) if self.roles[k] == "value"]
        if self.across and not any(isinstance(time, Period) for time in down.times):
            undated = [k for k in values if k not in self.across]
            self.roles |= dict.fromkeys(undated, "ignored")
            values = [k for k in values if k in self.across]
            if names := [self.names[k] for k in undated if not words.is_total(self.names[k])]:
                self.warn(
                    tr("Columns with no period were left out: {names}.", names=words.quoted(names))
                )
        return {
            k: (self.across[k].quantity or VALUES) if k in self.across else self.names[k]
            for k in values
        }

    def _heading_keys(self, headings: Field, quantities: dict[int, str]) -> list[Field]:
        """The headings whole or, if they join an indicator and a place, in two halves."""
        if self.choices.count_rows:
            return []
        halves = {} if self._has_named_values() else split_in_two(headings.labels)
        sides = [list(dict.fromkeys(pair[k] for pair in halves.values())) for k in (0, 1)]
        roles = [guess.label_role("", side) for side in sides]
        if halves and is_dhis2(self.table) and roles.count(None) == 1:
            roles = [role or "place" for role in roles]
        # India's HMIS has a total and its parts for each district.
        if (
            halves
            and set(roles) == {None, "group"}
            and any(map(words.is_total, sides[roles.index("group")]))
        ):
            roles = [role or "place" for role in roles]
        if not halves or not (None in roles or set(roles) & set(ADDED)):
            if self.said.keys() & set(HALVES):
                raise Refusal("role", tr("The headings of this table are not in two parts."))
            return [headings]
        order = sorted((0, 1), key=lambda k: ["kind", "group", None, "place"].index(roles[k]))
        keys = []
        for name, side in zip(HALVES, order, strict=True):
            whole = ("" if name == HALVES[1] else x for x in quantities.values())
            labels = {
                k: halves[x][side] if x in halves else rest
                for (k, x), rest in zip(quantities.items(), whole, strict=True)
            }
            keys.append(
                heading_field(
                    name, self.said.get(name) or roles[side] or "kind", labels, len(self.names)
                )
            )
        return keys[::-1] if keys[0].role in ADDED else keys

    def _left_out(self) -> dict[str, Booleans]:
        table, found = self.table, {}
        if self.choices.hidden == "skip":
            found[marked("Rows that are hidden were left out: {count:,}.")] = np.isin(
                np.arange(len(table.row_numbers)), table.hidden
            )
        for k, name in enumerate(map(words.folded, self.names)):
            if k not in self.given and (name == "deleted" or name.startswith("weight for")):
                codes, cells = table.coded(k)
                marks = ("true", "t", "1", "yes", "vrai", "verdadero", "verdadeiro")
                gone = [
                    text_of(x).lower() in marks if name == "deleted" else number_in(x) == 0
                    for x in cells
                ]
                reason = marked("Rows that the file marks as deleted were left out: {count:,}.")
                if name != "deleted":
                    reason = marked("Rows that have a weight of 0 were left out: {count:,}.")
                found[reason] = np.array(gone)[codes]
        return found


def _with_calendar(table: Table, choices: Choices) -> Choices:
    columns: list[Sequence[str]] = [
        [x for heading in table.headings for x in heading],
        [choices.period],
    ]
    for k, name in enumerate(table.names[:30]):
        labels = [cell for cell in dict.fromkeys(table.sample(k)) if isinstance(cell, str)]
        if (
            not words.names_place(name)
            and not words.names_identifier(name)
            and (words.names_time(name) or k < 2)
        ):
            columns.append(labels)
    named = next(filter(None, map(calendar_named_in, columns)), None)
    if named and choices.calendar not in (None, named):
        raise Refusal(
            "calendar",
            tr("The table's months have {calendar} names.", calendar=tr(CALENDAR_NAMES[named])),
        )
    return choices.but(calendar=choices.calendar or named)


def dated(layout: Layout, choices: Choices) -> Layout:
    """With the period that the user gives, or else that its title is, if it has none of its own."""
    table, text = layout.table, choices.period
    choices = choices.but(calendar=layout.style.calendar.name)
    stated = read_periods([text], "", choices, lambda _: None).get(text) if text else None
    if text and not stated:
        raise Question(
            "period", tr("“{words}” is not a period; write 2013 or 2013-06.", words=text[:60])
        )
    if layout.has_dates:
        own = [
            t
            for t in (*layout.down.times, *(a.time for a in layout.across.values()))
            if isinstance(t, Period)
        ]
        if stated and not all(map(stated.holds, own)):
            raise Refusal(
                "period", tr("The table has dates of its own. To keep some, filter its rows.")
            )
        return layout
    if layout.stated:
        return layout
    titles = {
        p: title
        for title in table.titles
        if (p := parse_period(title, layout.style)) and p.days > 1
    }
    if not stated and len(titles) == 1:
        [(stated, title)] = titles.items()
        layout.warnings = [
            *layout.warnings,
            tr(
                "The period, {stated}, was taken from the title “{title}”.",
                stated=stated,
                title=title[:80],
            ),
        ]
    if stated:
        layout.stated = stated
        return layout
    if financial := next(
        (x.labels[0] for x in layout.columns.values() if x.labels[0][:2] == "FY"), ""
    ):
        raise InputError(
            tr(
                "“{financial}” does not say which two years it spans. Write such years as 2019/20.",
                financial=financial,
            )
        )
    hint = parse_period(period_in_name(table.sheet) or period_in_name(Path(table.origin).stem))
    raise Question(
        "period",
        tr("No column or heading has years or dates. Which period does the table cover?")
        + (" " + tr("Its name suggests {hint}.", hint=hint) if hint else ""),
        [str(hint)] if hint else [],
    )
