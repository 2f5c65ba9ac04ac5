"""What became of each row of a table, and of each chosen cell that is not a number."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.data import cells, words
from engine.data.choices import Warn
from engine.data.periods.period import listed
from engine.data.series.layout import Layout
from engine.data.series.reading import Reading
from engine.language import sentences, tr, tr_n


@dataclass(frozen=True)
class Account:
    """Numbers of rows, which add up to the table's."""

    used: int
    filtered_out: int
    not_understood: int

    def __str__(self) -> str:
        return tr_n(
            "{count:,} row was used, {filtered:,} filtered out and {lost:,} not understood",
            "{count:,} rows were used, {filtered:,} filtered out and {lost:,} not understood",
            self.used,
            filtered=self.filtered_out,
            lost=self.not_understood,
        )


def account_for(reading: Reading, records: pd.DataFrame, used: pd.DataFrame, warn: Warn) -> Account:
    """`used` are those of the chosen `records` that make the series."""
    layout, count = reading.layout, len(reading.layout.table.row_numbers)
    puzzling = _undated_rows(layout, records, warn)
    understood = used if layout.register else used.drop(_report_cells(reading, used, warn))
    puzzling |= set(used["row"].unique().tolist()) if len(understood) < len(used) else set()
    rows = understood["row"].unique()
    _report_rows(reading, rows, warn)
    lost = len(np.setdiff1d(list(puzzling), rows)) if puzzling else 0
    return Account(len(rows), count - len(rows) - lost, lost)


def _undated_rows(layout: Layout, records: pd.DataFrame, warn: Warn) -> set[int]:
    table, sources = layout.table, layout.down.sources
    undated = records[(records["when"] < 0) & records["value"].notna()]["row"].unique().tolist()
    labelled = [*sources, *(key for key in layout.keys if not key.across)]
    lost = [
        row
        for row in undated
        if not any(words.is_total(column.labels[column.codes[row]]) for column in labelled)
    ]
    if lost:
        written = " ".join(column.labels[column.codes[lost[0]]] for column in sources)
        cause = (
            tr("“{written}” is not a period", written=written[:60])
            if written.strip()
            else tr("it has no period")
        )
        cause = tr("its date is missing or cannot be read") if layout.register else cause
        row, more = table.place_of(lost[0]), len(lost) - 1
        text = tr("Row {row} was left out: {cause}. Check the file.", row=row, cause=cause)
        if more:
            text = tr(
                "Row {row} was left out, as were {more:,} more: {cause}. Check the file.",
                row=row,
                more=more,
                cause=cause,
            )
        weeks = tr("If it is week 53, say on which day weeks start.") * written.endswith("53")
        warn(sentences(text, weeks))
    return set(lost)


def _report_rows(reading: Reading, rows: np.ndarray, warn: Warn) -> None:
    layout, table = reading.layout, reading.layout.table
    if (
        table.hidden
        and not reading.choices.hidden
        and len(hidden := np.intersect1d(table.hidden, rows))
    ):
        warn(
            tr(
                "{count:,} of the rows that were used are hidden in the workbook (first row "
                "{row}). To leave them out, set hidden rows to skip.",
                count=len(hidden),
                row=table.place_of(int(hidden[0])),
            )
        )
    chosen = [key.having(x) for key, x in reading.values.labels.items() if not key.across]
    for reason, unwanted in layout.left_out.items():
        if count := int(np.all([unwanted, *chosen], axis=0).sum()):
            warn(tr(reason, count=count))


def _report_cells(reading: Reading, used: pd.DataFrame, warn: Warn) -> pd.Index:
    """Returns the records whose cells mean nothing to the reader."""
    layout = reading.layout

    def those(of: pd.DataFrame, test: Callable[[cells.Cell], bool]) -> pd.DataFrame:
        return of[np.array(list(map(test, layout.cells_of(of))), bool)]

    def periods(of: pd.DataFrame) -> str:
        return listed(layout.periods_of(of))

    guessed = reading.choices.blanks is None and reading.zeros
    if guessed and not (zeros := those(used[used["value"] == 0], cells.is_blank)).empty:
        warn(
            tr(
                "Blanks and dashes were read as zero for {zeros}, because this table never writes "
                "a zero. If they are unknown, set blanks to missing.",
                zeros=periods(zeros),
            )
        )
    missing = used[used["value"].isna()]
    if not (blank := those(missing, cells.is_blank)).empty:
        remedy = (
            " " + tr("If they mean none, set blanks to zero.")
            if reading.choices.blanks is None
            else ""
        )
        warn(
            tr(
                "Blanks and dashes are treated as missing: {blank}.{remedy}",
                blank=periods(blank),
                remedy=remedy,
            )
        )
    if not (other := missing.drop(blank.index)).empty:
        said = dict.fromkeys(map(cells.text_of, layout.cells_of(other)))
        remedy = (" " + tr("Open the workbook, let it calculate, and save it.")) * (
            cells.NOT_CALCULATED in said
        )
        warn(
            tr(
                "Cells that say {said} (first in row {row}) are treated as missing, not as zero: "
                "{periods}.{remedy}",
                said=words.quoted(said, 3),
                row=layout.table.place_of(other["row"].iloc[0]),
                periods=periods(other),
                remedy=remedy,
            )
        )
    distinct = (cell for k in used["column"].unique() for cell in layout.table.coded(k)[1])
    footnoted = set(filter(cells.has_footnote, distinct))
    if (
        footnoted
        and not (noted := those(used.dropna(subset="value"), footnoted.__contains__)).empty
    ):
        warn(
            tr(
                "Only the number in “{cell}” was read; see the file's footnotes for {periods}.",
                cell=layout.cells_of(noted.head(1))[0],
                periods=periods(noted),
            )
        )
    return those(other, lambda x: cells.is_error(x) or not cells.stands_for_no_value(x)).index
