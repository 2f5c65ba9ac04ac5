"""Cells as numbers: their decimal mark, what they measure, and what a blank stands for."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from engine.data import cells, words
from engine.data.choices import COUNTS, Choices, Kind, Question, Warn
from engine.data.series.layout import Layout, Selection
from engine.data.series.pitfalls import SMALL_COUNT
from engine.language import tr


def decimal_mark(
    layout: Layout, columns: Sequence[int], name: str, choices: Choices, warn: Warn
) -> str:
    """The decimal mark with which to read these columns, which `name` describes."""
    if choices.decimal:
        return "." if choices.decimal == "point" else ","
    table = layout.table
    distinct = [cell for k in columns for cell in table.coded(k)[1]]
    marked = [cell for cell in distinct if isinstance(cell, str) and ("," in cell or "." in cell)]
    if not (doubtful := [cell for cell in marked if cells.is_ambiguous(cell)]):
        return "."
    values = (k for k, role in enumerate(layout.roles) if role == "value")
    nearby = (cell for k in values for cell in table.coded(k)[1][:2000])
    marks = set(map(cells.decimal_mark_shown, marked)) - {""}
    marks = marks or set(map(cells.decimal_mark_shown, nearby)) - {""}
    signs = {"," if "," in cell else "." for cell in doubtful}
    named = next(filter(None, map(kind_named, [name, *table.titles[:1]])), None)
    named = named or ("cases" if words.names_tested(name) or words.names_positive(name) else None)
    counted = choices.measure in COUNTS or (choices.measure is None and named in COUNTS)
    # Counts are whole, and a table that wrote decimals for them would write them for all.
    plain = [n for c in distinct if not cells.is_ambiguous(c) and (n := cells.number_in(c))]
    whole = all(number.is_integer() for number in plain)
    unnamed = not marks and named is None and choices.measure is None
    grouped = not all(cell.endswith("000") for cell in doubtful) and (
        (counted and whole) or (unnamed and max(plain, default=0) >= 100)
    )
    if grouped and signs == {"."} and marks != {","}:
        warn(
            tr(
                "“{doubtful}” was read as {number}, as counts are whole.",
                doubtful=doubtful[0],
                number=doubtful[0].replace(".", ""),
            )
        )
        return ","
    if len(marks) == 1:
        return marks.pop()
    among_whole = unnamed and len(plain) > 1 and signs == {"."}
    is_english = table.separator == "," or (grouped and signs == {","})
    if is_english and not marks and len(signs) == 1 and not among_whole:
        return "."
    text = tr(
        "The mark in “{doubtful}” could be for decimals or thousands. Which marks decimals?",
        doubtful=doubtful[0],
    )
    raise Question("decimal", text, ["point", "comma"])


def kind_named(name: str) -> Kind | None:
    """What a heading says that its numbers are."""
    if words.names_cumulative(name):
        return "cumulative"
    if words.names_percent(name):
        return "percent"
    if words.names_share(name):
        return "proportion"
    if words.names_rate(name):
        return "rate"
    return "cases" if words.names_count(name) else None


def kind_of(descriptions: Sequence[str], layout: Layout, records: pd.DataFrame) -> Kind | None:
    """What the numbers are, by the first description that says and that the numbers agree with.

    None if that has to be asked.
    """
    values = records["value"].dropna()
    whole = bool((values % 1 == 0).all())
    written = set(layout.cells_of(records.loc[values.index[:: len(values) // 2000 + 1]]))
    if any(map(cells.is_percentage, written)):
        return "percent"
    for position, text in enumerate(descriptions):
        kind = kind_named(text)
        if kind == "proportion":  # or is it a percentage, or a number for each 100,000?
            return "percent" if 1 < values.max() <= 100 and not (whole or per_in(text)) else None
        if kind == "percent" and values.max() > 100:
            return None
        stored = any(isinstance(cell, float) for cell in written)
        if kind == "percent" and position == 0 and values.max() < 1 and stored:
            return None  # the cells may have lost a format that showed 0.005 as 0.5%
        if kind and (whole or kind != "cases" or (position == 0 and values.median() > 20)):
            return kind
    return "cases" if whole else None


def per_in(text: str) -> float | None:
    """The 100,000 of "per 100,000"."""
    found = re.search(
        r"(?:per|pour|por|cada|/|\bx) ?(1(?:[ ,.]?0)*) ?(k\b|mil\b|万|million)?",
        words.plain(text).replace("_", " "),
    )
    if not found:
        return 1000.0 if "‰" in text else None
    scale = {None: 1, "k": 1e3, "mil": 1e3, "万": 1e4, "million": 1e6}[found[2]]
    return float(re.sub(r"\D", "", found[1])) * scale


def blanks_that_are_zero(
    layout: Layout, chosen: Selection, mark: str, *, all_of_them: bool
) -> frozenset[tuple[int, int]]:
    """The rows and columns of blanks and dashes: all, or those that the table shows to be zero."""
    records = layout.records(Selection({k: x for k, x in chosen.labels.items() if k.across}), mark)
    records = records[records["when"] >= 0]
    empty = records[records["value"].isna()]
    written = pd.Series(layout.cells_of(empty), empty.index, object)
    zero = written.map(cells.is_blank).astype(bool)
    if zero.any() and not all_of_them:
        shown = (written == "-") & (
            bool(layout.across) and records["value"].min() > 0
        )  # as in TabNet
        if 0 < records["value"].min() <= SMALL_COUNT:
            shown |= layout.is_dhis2 or _add_up(layout, records, mark)[empty.index]
        # Blanks after the table's last figure are periods that were still to come.
        last = max(layout.periods_of(records.drop(empty.index)), default=None)
        reached = np.array([bool(last and period <= last) for period in layout.periods])
        zero &= shown & reached[empty["when"]]
    return frozenset(zip(empty["row"][zero].tolist(), empty["column"][zero].tolist(), strict=True))


def _add_up(layout: Layout, records: pd.DataFrame, mark: str) -> pd.Series:
    """Which records are in a row, or a group of rows, whose total is met without its blanks."""
    found, names = pd.Series(False, records.index), layout.table.names
    totals = [k for k, name in enumerate(names) if words.is_total(name) and k not in layout.across]
    if layout.across and totals:
        stated = layout.numbers(totals[0], mark)[records["row"]]
        found |= records.groupby("row")["value"].transform("sum") == stated
    positions = range(len(layout.keys))
    for k in (k for k in positions if len(layout.keys[k].labels) > 2):
        group = records.groupby(["when", *(j for j in positions if j != k)], sort=False)["value"]
        several = group.transform("count") > 2
        adds_up = np.isclose(2 * group.transform("max"), group.transform("sum"))
        if several.sum() > 3 and adds_up[several].mean() > 0.9:
            found |= adds_up & (group.transform("count") > 1)
    return found
