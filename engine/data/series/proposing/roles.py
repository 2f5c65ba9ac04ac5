"""What each column is for, where its heading and its cells agree on that."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from engine.data import words
from engine.data.cells import Cell, number_in, stands_for_no_value, text_of
from engine.data.choices import Choices, Role
from engine.data.files.table import Table
from engine.data.periods.calendars import FOREIGN_MONTHS
from engine.data.periods.spellings import parse_part, parse_period, remark_in
from engine.data.series import subjects
from engine.data.series.fields import Field, combinations
from engine.data.series.time_axis import are_periods, unit_named

_MOST_IN_A_YEAR = {"week": 53, "month": 13, "quarter": 4, "half": 2}
_only_time = words.Vocabulary(
    r"(epi|iso)?weeks?|wk|semaine|semana|se|months?|mois|mes|quarters?|qtr|trimestre|trim|semester"
    r"|semestre|half|epi\w*|iso|mmwr|calendar|number|num|no|nr|n|numero|of|the|year|de|du|do|del?"
    r"|report\w*|notific\w*|diagnos\w*|onset|sintomas|code|id|running",
    "[月週周季]",
)
_only_name = words.Vocabulary(r"^(column \d+|heading above|names?|nom|nombre|nome)$")


def _texts(cells: Sequence[Cell]) -> list[str]:
    return [x for x in map(text_of, cells) if x and not words.is_total(x)]


def period_columns(
    table: Table, free: Sequence[int], choices: Choices, *, dated_across: bool
) -> list[int]:
    """Those of the `free` columns that hold years or dates, and parts of years."""
    names, whole, parts = table.names, [], []
    for k in free:
        name, texts = names[k], _texts(table.sample(k))
        numeric = any(number_in(text) is not None for text in texts)
        measured = words.names_a_figure(name) or words.is_total(name)
        if words.names_remark(name) or (words.names_life_time(name) and len(free) > 2):
            whole += [k] if _is_only_date(table, k, choices) else []
        elif measured and numeric and not words.names_date(name):
            continue
        elif are_periods(texts, name, choices):
            whole.append(k)
        elif _are_parts(name, texts, choices):
            parts.append(k)
    # Counts of about 2,000 look like years, so a column of bare numbers is a last resort.
    sure = [k for k in whole if words.names_time(names[k]) or not _is_numeric(table.sample(k))]
    whole = sure if sure or dated_across or choices.period else whole[:1]
    plain = [k for k in parts if not (_says_more(names[k]) and _is_numeric(table.sample(k)))]
    rest = [k for k in free if k in (*whole, *plain) or not _is_numeric(table.sample(k))]
    return whole + plain + [k for k in parts if k not in plain and _is_needed(table, k, rest)]


def _says_more(heading: str) -> bool:
    """Than which part of a year its numbers are. "SE" is as often a standard error."""
    return bool(_only_time.removed_from(heading)) or words.folded(heading) == "se"


def _is_only_date(table: Table, position: int, choices: Choices) -> bool:
    """A table of births, or of congenital cases, may be dated by the year of birth."""
    if words.names_remark(name := table.names[position]) or not words.names_time(name):
        return False
    others = (k for k, other in enumerate(table.names) if k != position and words.names_time(other))
    dated = [
        k
        for k in (position, *others)
        if are_periods(_texts(table.sample(k)), table.names[k], choices)
    ]
    return dated == [position] and not _has_days(table, position)


def _are_parts(name: str, texts: list[str], choices: Choices) -> bool:
    """Numbers need a heading that says which part they are, and must be in its range."""
    unit = unit_named(name)
    parts = [
        parse_part(text, unit) for text in texts if words.names_time(name) or not remark_in(text)
    ]
    found = [part for part in parts if part]
    if len(found) <= 0.6 * len(texts):
        return False
    if not words.names_time(name) and not unit:  # Maio is an island, and "M1" a section
        coded = any(re.fullmatch(r"[^qt\W]\d+", words.plain(text)) for text in texts)
        calendars = {FOREIGN_MONTHS.get(words.folded(text), ("",))[0] for text in texts}
        labelled = words.names_place(name) or len(found) < 0.9 * len(texts)
        return len(set(found)) > 1 and len(calendars) == 1 and not (coded or labelled)
    over = sum(not 1 <= part.number <= _MOST_IN_A_YEAR.get(part.unit, 53) for part in found)
    numbers = sorted({part.number for part in found})
    running = not _only_time.removed_from(name) and numbers == list(range(1, len(numbers) + 1))
    return over <= 0.05 * len(found) or running


def _is_needed(table: Table, position: int, others: list[int]) -> bool:
    """Whether a column tells apart rows that the `others` do not, by numbers that count up."""
    codes, cells = table.coded(position)
    known = [table.coded(k)[0] for k in others] or [np.zeros(len(codes), np.int64)]
    before, after = (combinations(each).max() + 1 for each in (known, [*known, codes]))
    numbers = {number for cell in cells if (number := number_in(cell)) is not None}
    counts_up = sum(number + 1 in numbers for number in numbers) >= 0.7 * (len(numbers) - 1)
    return bool(after >= 1.5 * before and after >= 0.95 * len(codes) and counts_up)


def _is_numeric(cells: Sequence[Cell]) -> bool:
    written = [cell for cell in dict.fromkeys(cells) if not stands_for_no_value(cell)]
    return sum(number_in(cell) is not None for cell in written) >= len(written) / 2 > 0


def _has_days(table: Table, position: int) -> bool:
    """Whether a column has dates that are not all the first, or the last, of a month."""
    days = {
        p.start for x in _texts(table.sample(position)) if (p := parse_period(x)) and p.days == 1
    }
    return len({day.day for day in days if day.day < 28}) > 1


def is_identifier(table: Table, position: int, *, has_days: bool) -> bool:
    """Whether a column numbers the rows, or names a person."""
    name, cells = table.names[position], [x for x in table.columns[position][:300] if x != ""]
    numbers = [number for cell in cells if (number := number_in(cell)) is not None]
    serial = len(numbers) > 1 and all(b - a == 1 for a, b in pairwise(numbers))
    if not words.names_identifier(name):
        return (
            serial
            and len(numbers) > 4
            and not words.names_a_figure(name)
            and (position == 0 or has_days)
        )
    plain = len(words.folded(name).split()) == 1 and len(numbers) == len(cells)
    return len(set(cells)) > 0.5 * len(cells) and (not plain or serial or has_days)


def is_age(table: Table, position: int) -> bool:
    """Whether a column has ages in years, rather than the count for some age."""
    name = table.names[position]
    if (
        not words.names_age(name)
        or words.names_a_figure(name)
        or re.search(r"\d|ignor|nknown", name)
    ):
        return False
    return _is_numeric(table.sample(position)) and not words.is_total(name)


def other_role(table: Table, position: int) -> Role | None:
    """Of a column that is not about time. None if it has labels, and nothing shows what of."""
    name, cells = table.names[position], table.coded(position)[1][:500]
    texts = list(map(text_of, cells))
    if words.names_working(name):
        return "ignored"
    if words.names_test_type(name) and any(subjects.test_type_named(x, name) for x in texts):
        return "test-type"
    if is_age(table, position):
        return "group"
    numbers = [number for cell in cells if (number := number_in(cell)) is not None]
    if words.names_coordinate(name) and any(number % 1 for number in numbers):
        return "ignored"
    headed = words.names_count(name) or words.names_a_figure(name)
    coded = words.names_code(name) or words.names_coded_label(name)
    if (headed and numbers and not (coded and len(numbers) < len(cells))) or (
        _is_numeric(cells) and not coded
    ):
        return "value"
    if words.names_remark(name) or all(map(stands_for_no_value, cells)):
        return "ignored"
    return label_role(name, texts)


def label_role(name: str, labels: Sequence[str]) -> Role | None:
    """None if neither the heading nor the labels show it."""
    named = [
        x
        for x in labels
        if x and not (words.is_total(x) and (len(x.split()) < 3 or not words.names_a_figure(x)))
    ]
    named = [x for x in named if not words.says_unknown(x)]
    figures = sum(map(words.names_a_figure, named))
    if subjects.are_stages(named) and not words.names_place(name):
        return "group"
    if words.names_place(name) and figures < max(len(named), 1) / 2:
        return "place"
    if any(map(subjects.names_a_population, named)) or any(map(subjects.origin_named, named)):
        return "kind"
    headed = words.names_sex(name) or words.names_age(name) or words.names_group(name)
    if headed and figures <= len(named) / 2:
        return "group"
    if figures or (words.names_indicator(name) and not subjects.are_sexes(named)):
        return "kind"
    if (
        named
        and all(words.says_group(x) and number_in(x) is None for x in named)
        and len(named) > 1
        and not _are_numbered(named)
    ):
        return "group"
    return "place" if sum(map(words.names_place, named)) > len(named) / 2 else None


def _are_numbered(labels: Sequence[str]) -> bool:
    """As "Round 1" and "Round 2" are."""
    return all(re.fullmatch(r"\D+ \d+", label) for label in labels)


def is_sparse(column: Field) -> bool:
    """Whether half or more of its rows are blank, as in a column of remarks."""
    return bool(column.having([""]).mean() >= 0.5)


def looks_like_places(name: str, labels: Sequence[str]) -> bool:
    """Proper names, under no heading or in a long list."""
    proper = [
        x
        for x in labels
        if len(x.split()) <= 4
        and all(w[0].isupper() or len(w) < 4 for w in x.lstrip("_0123456789 ").split())
    ]
    return len(proper) >= 0.9 * len(labels) and (_only_name(name) or len(labels) > 12)


def has_days(table: Table, roles: Mapping[int, Role | None]) -> bool:
    return any(_has_days(table, k) for k, role in roles.items() if role == "period")


def looks_like_register(table: Table, roles: Mapping[int, Role | None], *, numbered: bool) -> bool:
    """Whether each row seems to be a person. `numbered` says that a column identifies the rows."""
    names = table.names
    values = [names[k] for k, role in roles.items() if role == "value"]
    if any(
        words.names_value(x) or words.names_count(x) or words.is_total(x) or words.names_syphilis(x)
        for x in values
    ):
        return False
    personal = any(
        words.names_sex(name) or words.names_age(name)
        for k, name in enumerate(names)
        if roles.get(k) != "value"
    )
    if not values:
        return "period" in roles.values() or personal
    measured = any(words.names_a_figure(name) for name in values)
    return personal + numbered + has_days(table, roles) > 1 + measured
