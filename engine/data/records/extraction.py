"""A laid-out table's cells as records. The rules for each cell are those of any series."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Literal, Self

import numpy as np
import pandas as pd

from engine.data import cells, words
from engine.data.choices import Choices, Figure, Question
from engine.data.files.joining import shape_of
from engine.data.indicators import SHARES, meaning
from engine.data.limits import MOST_AREAS, MOST_LEVELS, MOST_PERIODS, MOST_YEARS
from engine.data.naming import matches, one_of
from engine.data.periods.label_columns import last_complete_day
from engine.data.periods.period import Period, lengths_of, listed
from engine.data.place_names import full_name
from engine.data.records import places, witness
from engine.data.records.headings import BIRTHS, Headings, Said, doubt_about, settled
from engine.data.records.stored import Names, Records, packed
from engine.data.series import running_sums
from engine.data.series.accounting import account_for
from engine.data.series.adding_up import without, without_repeats
from engine.data.series.fields import Field
from engine.data.series.layout import VALUES, Selection
from engine.data.series.observations import SavedReading
from engine.data.series.proposing.laying_out import Layouts, dated
from engine.data.series.proposing.selection import select
from engine.data.series.proposing.totals import totals_in
from engine.data.series.proposing.units import decimal_mark
from engine.data.series.reading import Reading
from engine.errors import InputError
from engine.language import tr
from engine.monitor import Monitor

_STRAY = 0.01  # of a table of births' rows: late registrations, rather than a file pasted twice
_MOST_LABELS = 5000


class Extraction:
    """`levels` are the columns of a table's areas, and `headings` its kinds of number."""

    def __init__(self, layouts: Layouts, choices: Choices, monitor: Monitor) -> None:
        self.choices, self.warnings, self._monitor = choices, list[str](), monitor
        self.warn = self.warnings.append
        self._said: dict[str, Figure | Literal["ignored"]] = {}
        layout = layouts.given(choices, monitor)
        if numbered := places.numbered_places(layout, choices):
            roles = (*choices.roles, *((name, "place") for name in numbered))
            layout = layouts.given(choices.but(roles=roles), monitor)
        self.layout = layout
        self._selection = select(layout, choices, self.warn)
        named = [key for key in layout.keys if key.role == "place"]
        kinds = [key for key in layout.keys if key.role == "kind"]
        unknown = [key for key in kinds if self._is_unexplained(key)]
        self._unknown = unknown if named else []
        self.levels = places.level_fields(layout, named or unknown, choices)
        self._selections = self._labelled([key for key in kinds if key not in unknown])

    def _is_unexplained(self, key: Field) -> bool:
        said = dict(self.choices.roles).get(key.name) or key in self._selection.labels
        said = said or any(label in key.labels for label, _ in self.choices.figures)
        if key.across or said or len(key.labels) == 1 or words.names_indicator(key.name):
            return False
        return not any(meaning(label).figure for label in key.labels[:_MOST_LABELS])

    def _labelled(self, kinds: Sequence[Field]) -> dict[str, Selection]:
        """The cells of each kind of number, by its label: a heading, a row's label, or both."""
        layout, several = self.layout, [key for key in kinds if len(key.labels) > 1]
        several = several or [x for x in kinds if x.labels and meaning(x.labels[0]).figure]
        rows, columns = layout.rows_and_columns(self._selection)
        if not several:
            around = [layout.table.sheet, *layout.table.titles, *layout.headings.labels]
            label = next((x for x in around if meaning(x).sure), around[-1] or VALUES)
            return {label: self._selection} if len(rows) and len(columns) else {}
        down, across = ([key for key in several if key.across == side] for side in (False, True))
        pairs = itertools.product(
            places.areas_in(down, pd.DataFrame({"row": rows}))[1],
            places.areas_in(across, pd.DataFrame({"column": columns}))[1],
        )
        found = {}
        for first, second in itertools.islice(pairs, _MOST_LABELS):
            own = {key: (x,) for key, x in zip(down + across, first + second, strict=True)}
            selection = replace(self._selection, labels={**self._selection.labels, **own})
            found[" ".join(first + second)] = selection
        return found

    @cached_property
    def _in_percent(self) -> set[str]:
        """The labels whose cells have a per cent sign."""
        found, table = set[str](), self.layout.table
        for label, selection in self._selections.items():
            if label in self._said or (meaning(label).figure and not meaning(label).foreign):
                rows, columns = self.layout.rows_and_columns(selection)
                some = rows[:: len(rows) // 50 + 1]
                if any(cells.is_percentage(table.columns[k][j]) for k in columns for j in some):
                    found.add(label)
        return found

    def knowing(self, earlier: Said, *, strict: bool) -> Self:
        """With what was said of `earlier` files' headings, and then what `choices` say.

        Unless `strict`, a name that the table lacks may be another table's.
        """
        labels = list(self._selections)
        self._said = {label: earlier[label] for label in labels if label in earlier}
        for name, figure in self.choices.figures:
            if strict or matches(name, labels)[1]:
                self._said[one_of(name, labels, "figure", self.warn)] = figure
        return self

    @property
    def is_of_surveys(self) -> bool:
        """Or of other groups than pregnant women, or with a row for each patient."""
        layout = self.layout
        kinds = [x for x in layout.keys if x.role == "kind" and not x.across and len(x.labels) > 1]
        mixed = (
            any(meaning(x).figure for x in layout.headings.labels)
            and len(layout.headings.labels) > 1
        )
        return (
            "test-type" in layout.roles
            or layout.register
            or bool(kinds and mixed and not self._unknown)
        )

    @cached_property
    def headings(self) -> Headings:
        table = self.layout.table
        around = " ".join([*table.titles[:2], table.sheet, table.origin])
        return settled(list(self._selections), self._in_percent, self._said, around)

    def records(self, *, births: bool = False) -> Records:
        """Raises `Question` for what is ambiguous, and `InputError` for what cannot be read."""
        layout, choices = dated(self.layout, self.choices), self.choices
        for key in self._unknown:
            text = tr("What is “{column}”: a place, or a group such as an age?", column=key.name)
            raise Question("role", text, [f"{key.name}={x}" for x in ("place", "group", "kind")])
        read = {x: own for x, own in self.headings.read.items() if own in BIRTHS or not births}
        parts = pd.concat(
            [
                self._parts(x, own, births).assign(label=k)
                for k, (x, own) in enumerate(read.items())
            ],
            ignore_index=True,
        )
        if parts["value"].isna().all():
            raise InputError(tr("It has no numbers. Check that it is the right file."))
        parts["area"], areas = places.areas_in(self.levels, parts)
        codes = places.codes_of(layout, parts["area"].to_numpy(), parts["row"].to_numpy())
        periods = layout.periods_of(parts)
        order = {period: k for k, period in enumerate(periods)}
        parts["when"] = np.array([order.get(x, -1) for x in layout.periods])[parts["when"]]
        table = self._by_figure(parts, read)
        table = self._without_totals(table, areas)
        table = self._with_zeros(self._finished(table, periods))
        table = self._as_new(table, read, periods)
        if "negative" in table:
            both = table.pop("negative") + table.get("positive", np.nan)
            table["tested"] = table["tested"].fillna(both) if "tested" in table else both
        table = witness.per_period(table, read, periods, choices, self.warn)
        witness.check_order(table, read, list(self._said))
        return self._stored(table, areas, codes, periods, read).model_copy(
            update={"births": births}
        )

    def _parts(self, label: str, figure: Figure, births: bool) -> pd.DataFrame:
        """A label's dated cells, once each, with a group's total in place of its parts."""
        self._monitor.check()
        layout, selection, share = self.layout, self._selections[label], figure in SHARES
        choices = self.choices.but(measure="percent" if share else "cases")
        columns = layout.rows_and_columns(selection)[1].tolist()
        mark = decimal_mark(layout, columns, label, choices, self.warn)
        found = layout.records(selection, mark)
        parts = found[found["when"] >= 0].assign(size=np.nan)
        keys = ["when", *range(len(layout.keys))]
        if births and not choices.repeats and 0 < parts.duplicated(keys).mean() < _STRAY:
            choices = choices.but(repeats="sum")
            text = tr(
                "{file}: a few rows repeat an area and a period, such as row {row}. They "
                "were added up.",
                file=layout.table.origin,
                row=layout.table.place_of(parts["row"][parts.duplicated(keys)].iloc[0]),
            )
            self.warn(text)
        reading = Reading(layout, choices.but(blanks="missing"), selection, kind="cases", mark=mark)
        written = parts[parts["value"].notna() | ~self._is_blank(parts)]
        account_for(reading, found, written, self.warn)
        for key in layout.keys:
            if key.role == "group" and layout.varies(key, parts):
                totals = totals_in(reading, key, parts, self.warn, counts=not share, chosen=False)
                parts = without(layout, parts, totals, counts=not share, in_each_place=True)
        parts = without_repeats(reading, parts, self.warn)
        scale = self._scale(label, figure, parts["value"]) if share else 1
        return parts[["row", "column", "when"]].assign(value=parts["value"] / scale)

    def _is_blank(self, parts: pd.DataFrame) -> pd.Series:
        """Of the cells with no number. Blanks are common by area, and are listed as problems."""
        empty = parts[parts["value"].isna()]
        blank = pd.Series(list(map(cells.is_blank, self.layout.cells_of(empty))), empty.index, bool)
        return blank.reindex(parts.index, fill_value=False)

    def _scale(self, label: str, figure: Figure, values: pd.Series) -> float:
        """100 for percentages, and 1 for proportions."""
        if label in self._in_percent or not values.max() <= 1.5:
            return 100
        if self.choices.measure in ("percent", "proportion"):
            return 100 if self.choices.measure == "percent" else 1
        if figure != "positivity":
            self.warn(tr("“{column}” was read as a share from 0 to 1.", column=label[:80]))
            return 1
        if words.names_percent(label):
            return 100
        text = tr("Is “{column}” in per cent, or a share from 0 to 1?", column=label[:80])
        raise Question("measure", text, ["percent", "proportion"])

    def _by_figure(self, parts: pd.DataFrame, read: dict[str, Figure]) -> pd.DataFrame:
        """A column for each figure, and a row for each area and period, with groups added up."""
        width, columns = int(parts["when"].max()) + 1, {}
        spots, row = np.unique(parts["area"] * width + parts["when"], return_inverse=True)
        for figure in dict.fromkeys(read.values()):
            labels = [k for k, own in enumerate(read.values()) if own == figure]
            known = (parts["label"].isin(labels) & parts["value"].notna()).to_numpy()
            count = np.bincount(row[known], minlength=len(spots))
            sums = np.bincount(row[known], parts["value"][known], len(spots))
            if figure in SHARES and count.max() > 1:
                self.warn(tr("Shares for several groups in one area were averaged."))
                sums = sums / np.maximum(count, 1)
            columns[figure] = np.where(count > 0, sums, np.nan)
        index = pd.MultiIndex.from_arrays(np.divmod(spots, width), names=["area", "when"])
        return pd.DataFrame(columns, index)

    def _without_totals(self, table: pd.DataFrame, areas: list[Names]) -> pd.DataFrame:
        """Expected pregnancies are rounded area by area, so they are the last to be asked."""
        area, when = (table.index.get_level_values(name).to_numpy() for name in ("area", "when"))
        counts = [x for x in table if x not in SHARES]
        tests, full = ("tested", "positive", "negative"), table.notna().all()
        counts = [x for x in counts if x in tests or (x == "visits" and full[x])] or counts
        figures = pd.DataFrame(
            {
                "code": np.tile(area, len(counts)),
                "when": np.add.outer(np.arange(len(counts)), len(counts) * when).ravel(),
                "value": table[counts].to_numpy().T.ravel(),
            }
        ).dropna()
        said = list[str]()
        totals = places.totals_among(
            self.layout, self.levels, areas, figures, self.choices, said.append
        )
        if totals.any():
            left = (full_name(areas[k]) for k in np.flatnonzero(totals))
            self.warn(tr("Totals of other rows were left out: {areas}.", areas=words.quoted(left)))
        self.warnings += said
        return table[~totals[area]]

    def _finished(self, table: pd.DataFrame, periods: list[Period]) -> pd.DataFrame:
        """Without periods after the last that is complete, or to come and filled with zeros."""
        when = table.index.get_level_values("when").to_numpy()
        last_day = last_complete_day(self.choices, date.max)
        done = table.drop(columns=list(BIRTHS), errors="ignore").fillna(0).to_numpy().any(axis=1)
        reported = np.bincount(when, done, len(periods)) > 0
        late = [
            period.end > last_day or (period.start > date.today() and not any_figure)
            for period, any_figure in zip(periods, reported | (not done.any()), strict=True)
        ]
        if any(late):
            text = tr(
                "Unfinished on {last_day}, and so treated as missing: {late}.",
                last_day=min(last_day, date.today()),
                late=listed(list(itertools.compress(periods, late))),
            )
            self.warn(text)
        return table[~np.array(late)[when]]

    def _with_zeros(self, table: pd.DataFrame) -> pd.DataFrame:
        """DHIS2 omits zeros, and to skip those periods would raise the prevalence."""
        for whole, some in (
            ("tested", "positive"),
            ("negative", "positive"),
            ("positive", "treated"),
        ):
            if whole in table and some in table:
                blank = table[some].isna() & table[whole].notna()
                omitted = self.layout.is_dhis2 and not (table == 0).any(axis=None)
                if self.choices.blanks == "zero":
                    table = table.assign(**{some: table[some].mask(blank, 0.0)})
                elif some == "positive" and omitted and blank.any() and not self.choices.blanks:
                    text = tr(
                        "Some periods have tests and no number of positives. DHIS2 often leaves "
                        "out zeros. Are these blanks zero, or missing?"
                    )
                    raise Question("blanks", text, ["zero", "missing"])
        return table

    def _as_new(
        self, table: pd.DataFrame, read: dict[str, Figure], periods: list[Period]
    ) -> pd.DataFrame:
        """With each period's own figure in place of a running sum. It may lengthen `periods[0]`."""
        counts = {figure: label for label, figure in read.items() if figure not in SHARES}
        running = [x for x, label in counts.items() if "cumulative" in meaning(label).concepts]
        shown = [x for x in counts if running_sums.looks_cumulative(table[x], periods)]
        large: list[Figure] = [
            x for x in shown if x not in ("positive", "treated") and x not in running
        ]
        doubtful = large or [x for x in running if running_sums.falls(table[x], periods)]
        if doubtful and not self.choices.cumulative:
            raise running_sums.question(counts[doubtful[0]])
        if self.choices.cumulative == "yes" and (large or not running):
            steady = [
                x for x in counts if x not in BIRTHS and not running_sums.falls(table[x], periods)
            ]
            running = [x for x in counts if x in (*running, *shown, *steady)]
        if self.choices.cumulative == "no" or not running:
            return table
        first = periods[0]
        if first.year == periods[-1].year == first.start.year and first.start.month > 1:
            # A later quarter's export, by itself, begins with the sum of the year so far.
            periods[0] = span = Period(date(first.year, 1, 1), first.end)
            longer = np.where(
                table.index.get_level_values("when") == 0, np.divide(*lengths_of([span, first])), 1
            )
            table = table.assign(**{x: table[x] * longer for x in counts if x not in running})
            self.warn(tr("The figure is cumulative, and was taken to cover {span}.", span=span))
        found = running_sums.without_running_sums(
            table.reset_index(), ["area"], running, periods, self.warn
        )
        return found.set_index(["area", "when"])

    def _stored(
        self,
        table: pd.DataFrame,
        areas: list[Names],
        codes: Names,
        periods: list[Period],
        read: dict[str, Figure],
    ) -> Records:
        if (table := table.dropna(how="all")).empty:
            raise InputError(tr("It has no numbers. Check that it is the right file."))
        (area, used), (when, times) = (
            pd.factorize(table.index.get_level_values(x), sort=True) for x in ("area", "when")
        )
        years = {periods[k].year for k in times}
        if len(used) > MOST_AREAS or len(years) > MOST_YEARS or len(times) > MOST_PERIODS:
            text = tr(
                "It has more than the limit of {areas:,} areas or {years} years. Export fewer.",
                areas=MOST_AREAS,
                years=MOST_YEARS,
            )
            raise InputError(text)
        levels = tuple(tr("Area") if key.across else key.name for key in self.levels)
        if len(levels) > MOST_LEVELS:
            text = tr(
                "It has more than {most} levels of areas, so the widest were joined: {levels}.",
                most=MOST_LEVELS,
                levels=words.quoted(levels[: 1 - MOST_LEVELS], 8),
            )
            self.warn(text)
        parents = {
            names[:depth]
            for names in (areas[k] for k in used)
            for depth in range(len(names))
            if names[depth]
        }
        self.warnings += itertools.starmap(doubt_about, self.headings.proposed.items())
        source = self.layout.table
        kept = self.choices.but(
            period="", complete_until="", test_type=None, figures=tuple(self._said.items())
        )
        return Records.model_construct(
            source=source.origin,
            sheet=source.sheet,
            levels=_shortened(levels),
            areas=tuple(_shortened(_named(areas[k], parents)) for k in used),
            codes=tuple(codes[k] for k in used) if codes else (),
            periods=tuple((periods[k].start, periods[k].end) for k in times),
            area=packed(area),
            period=packed(when),
            figures={figure: packed(table[figure]) for figure in table},
            columns=read,
            unread=tuple(x[:200] for x in self._selections if x not in read)[:200],
            warnings=tuple(dict.fromkeys([*self.layout.warnings, *self.warnings])),
            reading=SavedReading(columns=tuple(sorted(shape_of(source))), choices=kept),
        )


def _named(names: Names, parents: set[Names]) -> Names:
    """A blank beside named areas is one more of them, and not their parent."""
    if all(names):
        return names
    return tuple(x or (tr("(blank)") if names[:k] in parents else "") for k, x in enumerate(names))


def _shortened(names: Names) -> Names:
    if len(names) <= MOST_LEVELS:
        return names
    return (" / ".join(names[: 1 - MOST_LEVELS]), *names[1 - MOST_LEVELS :])
