"""The dated series that follows from a reading, with every doubt reported."""

import math
from collections import Counter
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from engine.arrays import Integers
from engine.data.choices import COUNTS, PREVALENCES, Question, TestType
from engine.data.limits import MOST_PERIODS
from engine.data.periods.label_columns import last_complete_day
from engine.data.periods.period import Period, listed
from engine.data.series import pitfalls
from engine.data.series.accounting import Account, account_for
from engine.data.series.adding_up import gather, to_add_up
from engine.data.series.annual_rates import within_periods
from engine.data.series.observations import DataSeries, Measure, Observation
from engine.data.series.pitfalls import Figures
from engine.data.series.plausibility import warn_if_implausible
from engine.data.series.reading import Reading
from engine.data.series.registers import counted
from engine.data.series.subjects import test_type_named
from engine.errors import InputError
from engine.language import marked, tr
from engine.monitor import Monitor

PLAIN_KINDS = ["cases", "rate", "percent", "proportion"]


@dataclass(frozen=True, eq=False)
class Found:
    """`rows` are in the file's own unit, so 0.54 for 0.54%. `warnings` stay with the figures.

    `cells` has, in order, each cell that was used: its row times the width, plus its column.
    """

    reading: Reading
    rows: tuple[Observation, ...]
    warnings: tuple[str, ...]
    account: Account
    cells: Integers

    @property
    def sentence(self) -> str:
        """How the table was read, and what became of its rows."""
        return f"{self.reading.description()}: {self.account}."

    def uses(self, row: int, column: int) -> bool:
        layout = self.reading.layout
        cell = row * len(layout.roles) + (0 if layout.register else column)
        position = np.searchsorted(self.cells, cell)
        return bool(position < len(self.cells) and self.cells[position] == cell)

    def series(self) -> DataSeries:
        """As a project keeps it. Raises `Question` if what the numbers measure is not known."""
        reading, rows = self.reading, self.rows
        if reading.kind is None:
            text = tr(
                "Nothing shows whether these are counts, rates or percentages. Which are they?"
            )
            raise Question("measure", text, PLAIN_KINDS)
        if reading.kind in ("percent", "positives"):
            rows = tuple(r.model_copy(update={"value": r.value and r.value / 100}) for r in rows)
        measures: dict[str, Measure] = {"cases": "cases", "cumulative": "cases", "rate": "rate"}
        return DataSeries(
            name=reading.name,
            measure=measures.get(reading.kind, "prevalence"),
            per=reading.per,
            observations=rows,
            output=reading.output,
            source=reading.source(),
            warnings=self.warnings,
            reading=reading.saved(),
        )


def follow(reading: Reading, monitor: Monitor, today: date | None = None) -> Found:
    """Raises `Question` if the figures contradict the reading."""
    layout, warnings = reading.layout, list(reading.warnings)
    gathered = gather(reading)
    if gathered.parts["when"].nunique() > MOST_PERIODS and not layout.register:
        raise InputError(
            tr(
                "The series has more than the limit of {most_periods:,} periods.",
                most_periods=MOST_PERIODS,
            )
        )
    monitor.check()
    parts = to_add_up(reading, gathered.parts, warnings.append)
    if reading.annualised:
        parts = parts.assign(value=within_periods(layout, parts, reading.per, reading.mark))
    monitor.check()
    series = _Series(reading, today or date.today(), later := list[str]())
    rows = series.rows(parts)
    parts = parts[
        ~parts["when"].isin([k for k, p in enumerate(layout.periods) if p in series.dropped])
    ]
    used = gathered.records[gathered.records["part"].isin(parts.index)]
    account = account_for(reading, gathered.records, used, warnings.append)
    warnings += later
    warn_if_implausible(reading, rows, parts["value"].to_numpy(), warnings.append)
    cells = np.sort(used["row"] * len(layout.roles) + np.maximum(used["column"], 0))
    return Found(reading, rows, tuple(dict.fromkeys([*warnings, *layout.warnings])), account, cells)


class _Series:
    def __init__(self, reading: Reading, today: date, warnings: list[str]) -> None:
        self.reading, self.layout, self.choices = reading, reading.layout, reading.choices
        self.kind, self.warn = reading.kind, warnings.append
        self.last_day = last_complete_day(self.choices, today)
        self.dropped: set[Period] = set()  # in favour of longer or shorter ones

    def rows(self, parts: pd.DataFrame) -> tuple[Observation, ...]:
        origin = self.reading.origin if self.kind in PREVALENCES else None
        self.remarks = {} if self.choices.complete_until else self._remarks(parts)
        rows = []
        for (_, test), (figures, sizes) in self._streams(parts).items():
            figures, sizes = self._screened(figures, sizes)
            rows += [
                Observation(
                    start=period.start,
                    end=period.end,
                    value=value,
                    sample_size=sizes.get(period) or None,
                    test_type=test,
                    origin=origin,
                )
                for period, value in figures.items()
            ]
        if len(rows) > MOST_PERIODS:
            raise InputError(
                tr(
                    "The series has more than the limit of {most_periods:,} periods.",
                    most_periods=MOST_PERIODS,
                )
            )
        return self._possible(sorted(rows, key=lambda row: row.period))

    def _remarks(self, parts: pd.DataFrame) -> dict[Period, str]:
        layout, (codes, said) = self.layout, self.layout.remarks
        flagged = parts[codes[parts["row"]] > 0].drop_duplicates("when")
        found = {when: said[codes[row]] for when, row in flagged[["when", "row"]].to_numpy()}
        for when, k in parts.drop_duplicates("column")[["when", "column"]].to_numpy():
            if k in layout.across and layout.across[k].remark:
                found[when] = layout.across[k].remark
        return {layout.periods[when]: remark for when, remark in found.items()}

    def _streams(
        self, parts: pd.DataFrame
    ) -> dict[tuple[int, TestType | None], tuple[Figures, Figures]]:
        """Figures and sample sizes. Results of unlike tests are never added up."""
        layout, tests = self.layout, [self.reading.test_type]
        if layout.register:
            return {(0, None): (counted(self.reading, parts, self.warn), {})}
        parts = parts.assign(test=0)
        for position, key in enumerate(layout.keys):
            if key.role == "test-type" and self.kind in PREVALENCES and not self.choices.test_type:
                named = [test_type_named(label, key.name) or "unknown" for label in key.labels]
                tests = list(dict.fromkeys(named))
                parts["test"] = np.array(list(map(tests.index, named)))[parts[position]]
        sums = parts.groupby(["stream", "test", "when"])[["value", "size"]].sum(min_count=1)
        streams: dict[tuple[int, TestType | None], tuple[Figures, Figures]] = {}
        for (stream, test, when), value, size in zip(
            sums.index, sums["value"], sums["size"], strict=True
        ):
            figures, sizes = streams.setdefault((stream, tests[test]), ({}, {}))
            figures[layout.periods[when]] = None if math.isnan(value) else float(value)
            sizes[layout.periods[when]] = None if math.isnan(size) else float(size)
        return streams

    def _screened(self, figures: Figures, sizes: Figures) -> tuple[Figures, Figures]:
        warn, stated, sums = self.warn, self.choices.complete_until, self.kind not in PREVALENCES
        given = figures
        figures = pitfalls.without_overlaps(given, warn, prefer_years=self.choices.yearly)
        self.dropped |= given.keys() - figures.keys()
        if self.kind in ("cases", "rate") and not self.reading.values.periods:
            figures = self._with_gaps(figures)
        if self.kind == "positives":
            figures = {
                period: 100 * count / size
                if (size := sizes[period]) and count is not None
                else None
                for period, count in figures.items()
            }
        sums = sums and self.kind is not None
        figures = pitfalls.without_unfinished(figures, self.remarks, self.last_day, warn, sums=sums)
        if sums and not stated:
            figures = pitfalls.without_filler_zeros(figures, warn)
        if self.kind == "cumulative":
            figures = pitfalls.new_cases(figures, warn)
        elif self.kind == "cases" and self.choices.measure is None:
            pitfalls.warn_if_cumulative(figures, warn)
        if sums and not stated:
            pitfalls.warn_of_last_fall(figures, warn, counts=self.kind in COUNTS)
        return self._yearly(figures, sizes) if self.choices.yearly else (figures, sizes)

    def _with_gaps(self, figures: Figures) -> Figures:
        if not (gaps := pitfalls.gaps_in(figures, self.layout.style.calendar)):
            return figures
        dhis2 = self.layout.is_dhis2 and self.choices.blanks is None
        low = self.kind == "cases" and any(x <= pitfalls.SMALL_COUNT for x in figures.values() if x)
        if self.choices.blanks == "zero" or (dhis2 and low):
            text = marked("Periods with no row were read as zero: {periods}.")
            if dhis2:
                text = marked(
                    "Periods with no row were read as zero, because DHIS2 omits zeros: {periods}."
                )
            self.warn(tr(text, periods=listed(gaps)))
            return dict(sorted((figures | dict.fromkeys(gaps, 0.0)).items()))
        remedy = (
            " " + tr("DHIS2 omits zeros; if there were no cases, set blanks to zero.")
            if dhis2
            else ""
        )
        self.warn(
            tr("There is a gap, with no row for {gaps}.{remedy}", gaps=listed(gaps), remedy=remedy)
        )
        return figures

    def _yearly(self, figures: Figures, sizes: Figures) -> tuple[Figures, Figures]:
        if self.kind is None and any(period.days < 360 for period in figures):
            text = tr("Counts are added up over a year, and prevalences averaged. Which are these?")
            raise Question("measure", text, PLAIN_KINDS)
        weights = sizes if self.kind in PREVALENCES else None
        return pitfalls.by_year(figures, weights, self.layout.style, self.warn)

    def _possible(self, rows: list[Observation]) -> tuple[Observation, ...]:
        """A prevalence over 100% is a slip if it is rare, and otherwise not a prevalence."""
        most = {"percent": 100, "positives": 100, "proportion": 1}.get(self.kind or "", math.inf)
        over = Counter((row.value or 0) > most for row in rows)
        if not over[True]:
            return tuple(rows)
        periods = listed([row.period for row in rows if (row.value or 0) > most])
        if self.kind != "positives" or 4 * over[True] > len(rows):
            text = tr(
                "The prevalence would be over 100% for {periods}. What are the numbers?",
                periods=periods,
            )
            raise Question("measure", text, [kind for kind in PLAIN_KINDS if kind != self.kind])
        self.warn(
            tr(
                "The prevalence would be over 100%, and is treated as missing: {periods}.",
                periods=periods,
            )
        )
        return tuple(
            row.model_copy(update={"value": None}) if (row.value or 0) > most else row
            for row in rows
        )
