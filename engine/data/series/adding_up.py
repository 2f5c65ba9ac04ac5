"""From a reading's cells to one figure for each period, or for each survey."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Integers
from engine.data import cells, words
from engine.data.choices import COUNTS, PREVALENCES, Question, Warn
from engine.data.periods.period import listed
from engine.data.series.fields import combinations
from engine.data.series.layout import Layout
from engine.data.series.reading import Reading, Totals
from engine.data.series.running_sums import without_running_sums
from engine.language import all_of, tr


@dataclass(frozen=True, eq=False)
class Gathered:
    """`records` are the chosen cells, each with the `part` that it belongs to, if it has a period.

    `parts` has a line, by that number, for each figure that may be added to others. Its `size` is
    the number of people tested.
    """

    records: pd.DataFrame
    parts: pd.DataFrame


def gather(reading: Reading) -> Gathered:
    layout, sides = reading.layout, list[pd.DataFrame]()
    for selection in filter(None, (reading.values, reading.tested)):
        records = layout.records(selection, reading.mark)
        sides.append(records.assign(value=_values(reading, records), tested=len(sides) == 1))
    records = pd.concat(sides, ignore_index=True) if len(sides) > 1 else sides[0]
    if reading.tested is None:
        parts = records.assign(size=np.nan)
        return Gathered(records.assign(part=records.index), parts[parts["when"] >= 0])
    records["part"] = part = _parts_of(reading, records)
    parts = records.drop_duplicates("part").set_index("part")
    for name, side in (("value", ~records["tested"]), ("size", records["tested"])):
        found = np.bincount(part[side], minlength=len(parts)) > 0
        sums = np.bincount(part[side], records["value"][side], len(parts))
        parts[name] = np.where(found, sums, np.nan)[parts.index]
    return Gathered(records, parts[parts["when"] >= 0])


def _values(reading: Reading, records: pd.DataFrame) -> pd.Series:
    values = records["value"]
    if reading.zeros:
        spots = zip(records["row"].tolist(), records["column"].tolist(), strict=True)
        values = values.mask(np.array([spot in reading.zeros for spot in spots], bool), 0.0)
    if reading.kind == "proportion":  # a cell that shows 2.1% holds 0.021
        shown = list(map(cells.is_percentage, reading.layout.cells_of(records)))
        values = values / np.where(shown, 100, 1)
    return values


def _parts_of(reading: Reading, records: pd.DataFrame) -> Integers:
    """A number that positives share with those whom they were among."""
    assert reading.tested is not None
    layout, own, others = reading.layout, reading.values.labels, reading.tested.labels
    across = any(key.across for key, labels in others.items() if labels != own.get(key))
    tested, apart = records["tested"].to_numpy(), list[int | str]()
    shared: list[int | str] = ["when", "row"] if across else ["when"]
    for position, key in enumerate(layout.keys):
        codes = records[position].to_numpy()
        # Those tested may be the positives and the negatives together.
        more = set(others.get(key, ())) > set(own.get(key, ()))
        common = not more and np.isin(codes[tested], codes[~tested]).any()
        (shared if common else apart).append(position)
    repeat = records.groupby([*shared, *apart, "tested"], sort=False).cumcount()
    return combinations([*(records[name].to_numpy() for name in shared), repeat.to_numpy()])


def without(
    layout: Layout,
    parts: pd.DataFrame,
    totals: Totals,
    *,
    counts: bool,
    in_each_place: bool = False,
) -> pd.DataFrame:
    """A total alone, wherever it has a figure; otherwise its parts, without their subtotals."""
    position = layout.keys.index(totals.key)
    if totals.whole is None:
        return parts[~parts[position].isin(totals.subtotals)]
    is_total = parts[position] == totals.whole
    others = [k for k, key in enumerate(layout.keys) if key.role == "place" and in_each_place]
    within = [parts[k] for k in dict.fromkeys(["when", *range(position), *others])]
    stands = (is_total & parts["value"].notna()).groupby(within, sort=False).transform("any")
    alone = is_total.groupby(within, sort=False).transform("all")
    return parts[np.where(stands | alone | (not counts), is_total, ~is_total)]


def to_add_up(reading: Reading, parts: pd.DataFrame, warn: Warn) -> pd.DataFrame:
    """The parts that count. Those with the same `when` and `stream` make one figure."""
    layout, counts = reading.layout, reading.kind in COUNTS
    if layout.register:
        return parts.assign(stream=0)
    for totals in reading.totals:
        parts = without(layout, parts, totals, counts=counts)
    parts = without_repeats(reading, parts, warn)
    if reading.kind == "positives":
        if reading.running:
            keys = [*range(len(layout.keys)), "stream"]
            parts = without_running_sums(parts, keys, ["size", "value"], layout.periods, warn)
        parts = _with_both(layout, parts, warn)
    elif counts:
        _warn_of_missing_parts(layout, parts, warn)
    return parts


def without_repeats(reading: Reading, parts: pd.DataFrame, warn: Warn) -> pd.DataFrame:
    """Rows that nothing tells apart count once if they agree. If they do not, prevalences are
    separate observations, and other figures are not used."""
    layout, wanted, counts = reading.layout, reading.choices.repeats, reading.kind in COUNTS
    parts = parts.assign(stream=0)
    keys = ["when", *range(len(layout.keys))]
    repeated = parts[parts.duplicated(keys, keep=False)]
    if wanted == "sum" and counts:
        return parts
    if wanted in ("first", "last"):
        parts = parts.drop_duplicates(keys, keep=wanted)
    if reading.each_row:
        return parts.assign(stream=np.arange(len(parts)))
    if repeated.empty or wanted in ("first", "last"):
        return parts
    figures = repeated.groupby(keys, sort=False)[["value", "size"]].transform("nunique")
    differing = repeated[(figures > 1).any(axis=1)]
    shown = repeated if differing.empty else differing
    first = next(iter(shown.groupby(keys, sort=False)))[1].head(3)
    rows = all_of(
        tr("“{cell}” in row {row}", cell=cells.text_of(cell), row=layout.table.place_of(row))
        for row, cell in zip(first["row"], layout.cells_of(first), strict=True)
    )
    periods, example = (
        listed(layout.periods_of(shown)),
        tr("{first} has {rows}", first=layout.periods_of(first)[0], rows=rows),
    )
    if wanted is None and not differing.empty and reading.kind in PREVALENCES and not reading.added:
        warn(
            tr(
                "Several rows for one period were kept as separate observations: {example}. If "
                "they are parts of one, or corrections, set repeats to sum, first or last.",
                example=example,
            )
        )
        parts = parts.drop_duplicates([*keys, "value", "size"])
        return parts.assign(stream=parts.groupby(keys, sort=False).cumcount())
    if wanted or differing["when"].nunique() > parts["when"].nunique() / 2:
        text = tr(
            "Nothing tells apart the rows of one period: {example}. Which should be used?",
            example=example,
        )
        raise Question("repeats", text, ["sum", "first", "last"] if counts else ["first", "last"])
    if differing.empty:
        warn(
            tr(
                "Duplicate rows were counted once, for {periods}: {example}.",
                periods=periods,
                example=example,
            )
        )
    else:
        warn(
            tr(
                "Duplicate rows disagree for {periods}, so neither was used: {example}. Set "
                "repeats to first or last, or correct the value.",
                periods=periods,
                example=example,
            )
        )
    parts = parts.assign(value=parts["value"].mask(parts.index.isin(differing.index)))
    return parts.loc[parts["value"].isna().sort_values(kind="stable").index].drop_duplicates(keys)


def _with_both(layout: Layout, parts: pd.DataFrame, warn: Warn) -> pd.DataFrame:
    """A place counts only if it has both its positives and its number tested."""
    lacking = parts["value"].isna() | parts["size"].isna()
    if lacking.any():
        places = [key for key in layout.keys if key.role == "place" and layout.varies(key, parts)]
        named = (
            f" ({words.quoted(layout.labels_in(places[-1], parts[lacking]), 3)})" if places else ""
        )
        warn(
            tr(
                "Left out, for want of either the positives or the number tested: {count:,} of "
                "{all:,} figures{named}, in {periods}.",
                count=lacking.sum(),
                all=len(parts),
                named=named,
                periods=listed(layout.periods_of(parts[lacking])),
            )
        )
    if not (over := parts[parts["value"] > parts["size"]]).empty:
        warn(
            tr(
                "More are positive than were tested in {count:,} of {all:,} figures (first in "
                "row {row}). Check the file.",
                count=len(over),
                all=len(parts),
                row=layout.table.place_of(over["row"].iloc[0]),
            )
        )
    return parts.assign(value=parts["value"].mask(lacking), size=parts["size"].mask(lacking))


def _warn_of_missing_parts(layout: Layout, parts: pd.DataFrame, warn: Warn) -> None:
    if not any(layout.varies(key, parts) for key in layout.keys):
        return
    known = parts.groupby("when")["value"].count()
    most = parts.groupby("when").size().max()
    if short := sorted(layout.periods[k] for k in known[(known < most) & (known > 0)].index):
        warn(
            tr(
                "The sum may be too low for {short}: as few as {known:,} of its {most:,} parts "
                "have a figure. The rest are suppressed, missing or absent.",
                short=listed(short),
                known=known[known > 0].min(),
                most=most,
            )
        )
