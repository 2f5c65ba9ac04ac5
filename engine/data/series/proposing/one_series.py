"""The reading of one series: the user's choices, with what they leave open settled or asked."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from engine.data import words
from engine.data.choices import ADDED, COUNTS, PREVALENCES, Choices, Question
from engine.data.indicators import meaning
from engine.data.naming import LEVELS
from engine.data.series import running_sums, subjects
from engine.data.series.adding_up import gather, without
from engine.data.series.annual_rates import recorded_factor
from engine.data.series.fields import Field
from engine.data.series.layout import VALUES, Layout, Selection
from engine.data.series.proposing import pairs, units
from engine.data.series.proposing.laying_out import Layouts, dated
from engine.data.series.proposing.options import check_after, check_before
from engine.data.series.proposing.selection import check_places, is_chosen, select
from engine.data.series.proposing.totals import total_of_kinds, totals_in
from engine.data.series.reading import USUAL_PER, Reading
from engine.errors import InputError
from engine.language import marked, tr
from engine.monitor import Monitor

_generic = words.Vocabulary(
    r"cases|cas|casos|count|value|valeur|valor|number|nombre|numero|n|no|of|de|total|new|reported"
    r"|notifi\w+|nouveaux|nuevos|novos|syphilis|sifilis"
)


def propose(
    layouts: Layouts, choices: Choices, monitor: Monitor, *, strict: bool = True
) -> Reading:
    """Raises `Question` where two readings remain, and `InputError` if there is none.

    Unless `strict`, a choice that suits only other series of the file is not refused.
    """
    check_before(choices)
    proposer = _Proposer(layouts.given(choices, monitor), choices, monitor)
    reading = proposer.reading()
    if strict:
        check_after([reading])
    return reading


class _Proposer:
    def __init__(self, layout: Layout, choices: Choices, monitor: Monitor) -> None:
        self.layout, self.monitor = layout, monitor
        self.choices = (
            choices.but(calendar=layout.style.calendar.name) if choices.calendar else choices
        )
        self.warnings: list[str] = []
        self.notes: list[str] = []
        self.warn, self.note = self.warnings.append, self.notes.append

    def reading(self) -> Reading:
        layout, choices = self.layout, self.choices
        if not (layout.headings.labels or layout.register):
            raise InputError(
                tr("No column holds numbers. The table needs a count or a rate in each row.")
            )
        values = select(layout, choices, self.note)
        dated(layout, choices)
        values, tested = pairs.named_tested(layout, values, choices, self.note)
        if tested is None and choices.measure in (None, "positives") and choices.tested != ():
            values = values if layout.register else pairs.only_positives(layout, values)
        if (column := self._usual_column(values)) is not None:
            values = values.having(column[0], [column[1]])
            tested = tested and tested.having(column[0], [column[1]])
        reading = self._with_unit(Reading(layout, choices, values, tested))
        self.monitor.check()
        parts = gather(reading).parts
        check_places(layout, values, parts, self.warn)
        reading = self._with_source(reading)
        reading, parts = self._with_sums(reading, parts)
        self._check_running(reading, parts)
        reading = self._with_rate(reading, parts) if reading.kind == "rate" else reading
        name = self._name(reading)
        if (encoding := layout.table.encoding) and not name.isascii():
            self.note(
                tr(
                    "The text was read as {encoding}; if names look wrong, set the encoding.",
                    encoding=encoding,
                )
            )
        warnings, notes = (tuple(dict.fromkeys(said)) for said in (self.warnings, self.notes))
        return replace(
            reading, name=name, output=self._output(reading), warnings=warnings, notes=notes
        )

    def _usual_column(self, values: Selection) -> tuple[Field, str] | None:
        """The column to read if the user names none, and only one could be meant."""
        layout = self.layout
        for key in layout.keys:
            if not key.across or key.role in ADDED or is_chosen(layout, values, key):
                continue
            names = pairs.offered(layout, values, key)
            if key is not layout.headings and not any(map(words.names_a_figure, names)):
                continue
            in_periods = {key.labels[key.codes[k]] for k in layout.across}
            counts = [
                x for x in names if words.names_value(x) and units.kind_named(x) in (None, "cases")
            ]
            plain = (
                all(
                    x in counts or not _generic.removed_from(counts[0]) or _is_no_count(x)
                    for x in names
                )
                if counts
                else False
            )
            doubtful = (
                any(map(pairs.is_tested, names))
                and units.kind_named(counts[0] if counts else "") == "cases"
            )
            for candidates in (
                names,
                [x for x in names if x in in_periods],
                counts if plain and not doubtful else [],
                [] if counts else pairs.lone_positives(names),
            ):
                if len(candidates) == 1:
                    return key, candidates[0]
            raise Question(
                "value", tr("Several columns hold numbers. Which one is the series?"), names
            )
        return None

    def _with_unit(self, reading: Reading) -> Reading:
        layout, choices, values = self.layout, self.choices, reading.values
        name = " ".join(x for key, labels in values.labels.items() if key.across for x in labels)
        named = [x for key, labels in values.labels.items() if key.role == "kind" for x in labels]
        mark = self._mark(reading, " ".join(named))
        records = layout.records(values, mark)
        if records.empty:
            raise InputError(
                tr("No row matches all of the filters together. Remove or change one.")
            )
        if (records := records[records["when"] >= 0]).empty:
            raise InputError(
                tr("None of the chosen rows has a period that can be read. Check the dates.")
            )
        self.descriptions = [name, *self._shared_words(records)]
        if layout.register:
            return replace(reading, kind="cases")
        shown = units.kind_of(self.descriptions, layout, records)
        if shown in ("cases", "cumulative") and choices.cumulative:
            shown = "cumulative" if choices.cumulative == "yes" else "cases"
        kind, tested = choices.measure or shown, reading.tested
        positives = any(map(pairs.is_positives, named))
        if (
            not choices.measure
            and choices.per
            and units.kind_named(name) != "cases"
            and kind in (None, "cases")
        ):
            kind = "rate"
        elif not choices.measure and tested:
            is_share = shown == "percent" or units.kind_named(name) in ("percent", "proportion")
            kind = shown if is_share and not (positives and shown != "percent") else "positives"
        elif choices.tested is None and not tested:
            as_counts = kind == "positives" or (
                positives and not choices.measure and units.kind_named(name) != "percent"
            )
            if as_counts or kind in PREVALENCES:
                tested = pairs.tested_beside(layout, values, counts=as_counts)
                kind = "positives" if tested and as_counts else kind
        if kind == "positives" and not tested:
            others = [
                x for key in pairs.measured_fields(layout) for x in key.labels if x not in named
            ]
            raise Question("tested", tr("Where is the number of people tested?"), others)
        self._warn_of_unit(kind, name, positives)
        said = choices.cumulative
        running = said == "yes" if said else words.names_cumulative(" ".join(named))
        reading = replace(
            reading, kind=kind, tested=tested, running=kind == "positives" and running
        )
        mark = self._mark(reading, " ".join(named)) if tested else mark
        guessed = kind in ("cases", "cumulative") and choices.blanks is None
        zeros: frozenset[tuple[int, int]] = frozenset()
        if choices.blanks == "zero" or (guessed and records["value"].isna().any()):
            zeros = units.blanks_that_are_zero(layout, values, mark, all_of_them=not guessed)
        return replace(reading, mark=mark, zeros=zeros)

    def _mark(self, reading: Reading, name: str) -> str:
        if self.layout.register:
            return "."
        mark = "."
        for selection, heading in ((reading.values, name), (reading.tested, "tested")):
            if selection and mark == ".":
                columns = self.layout.rows_and_columns(selection)[1].tolist()
                choices = (
                    self.choices.but(measure="cases")
                    if selection is reading.tested
                    else self.choices
                )
                mark = units.decimal_mark(self.layout, columns, heading, choices, self.warn)
        return mark

    def _warn_of_unit(self, kind: str | None, name: str, positives: bool) -> None:
        headed = units.kind_named(name)
        if kind == "cases" and headed not in ("cases", None):
            self.warn(
                tr(
                    "These were read as cases, but their heading suggests otherwise: {headed}.",
                    headed=headed,
                )
            )
        elif kind == "cases" and positives and not self.choices.measure:
            self.warn(
                tr(
                    "These positive tests were read as cases. For a prevalence, say where the "
                    "number tested is."
                )
            )

    def _shared_words(self, records: pd.DataFrame) -> list[str]:
        """What the file says of all these cells, the most specific first."""
        layout, rows, shared = self.layout, records["row"].unique(), []
        for k, role in enumerate(layout.roles):
            name = layout.table.names[k]
            said = role in ("kind", "group") or (role == "ignored" and not layout.register)
            if said and k not in layout.personal and not words.names_remark(name):
                codes, column = layout.column(k).codes[rows], layout.column(k)
                shared += [column.labels[codes[0]]] if (codes == codes[0]).all() else []
        return [*shared, *(title for title in layout.table.titles if len(title) < 150)]

    def _with_source(self, reading: Reading) -> Reading:
        if reading.kind not in PREVALENCES:
            return reading
        choices, texts = self.choices, [*self.descriptions, *reading.tested_labels]
        test = next(filter(None, map(subjects.test_type_named, texts)), None)
        origin = choices.origin or next(filter(None, map(subjects.origin_named, texts)), None)
        if test and not choices.test_type:
            self.note(
                tr("The type of test, “{test}”, was taken from the table's words.", test=test)
            )
        each_row = (
            origin == "survey" or "dxcode" in self.layout.positions
        ) and choices.repeats != "sum"
        return replace(
            reading, test_type=choices.test_type or test, origin=origin, each_row=each_row
        )

    def _with_sums(self, reading: Reading, parts: pd.DataFrame) -> tuple[Reading, pd.DataFrame]:
        """Which totals stand in for their parts, and over which fields the rest are added up."""
        layout, counts, found = self.layout, reading.kind in COUNTS, []
        summed = [
            key for key in layout.keys if key.role != "test-type" or reading.kind not in PREVALENCES
        ]
        for key in sorted(
            summed, key=lambda key: (key.role in ADDED, not words.names_country(key.name))
        ):
            self.monitor.check()
            chosen = is_chosen(layout, reading.values, key)
            is_kind = key.role not in ADDED and not chosen
            if not layout.varies(key, parts):
                self._check_succession(key, parts) if is_kind else None
                continue
            if is_kind:
                totals = (
                    total_of_kinds(layout, key, parts) if counts and not layout.register else None
                )
                if totals is None:
                    raise _which(
                        layout,
                        key,
                        parts,
                        marked(
                            "“{column}” has {count:,} kinds of row, which may measure different "
                            "things. Which one?"
                        ),
                    )
            elif layout.register:
                continue
            else:
                totals = totals_in(reading, key, parts, self.warn, counts=counts, chosen=chosen)
            if totals.whole is not None:
                whole = key.labels[totals.whole][:80]
                self.note(
                    tr(
                        "In “{name}”, “{whole}” is the total of the others, so they were not "
                        "added to it.",
                        name=key.name,
                        whole=whole,
                    )
                )
            found.append(totals)
            parts = without(layout, parts, totals, counts=counts)
        added = [key for key in summed if layout.varies(key, parts)]
        for key in sorted(
            summed,
            key=lambda key: (not words.names_country(key.name), -len(layout.labels_in(key, parts))),
        ):
            self._check_sum(reading, key, parts, key in added)
        return replace(reading, totals=found, added=() if reading.each_row else added), parts

    def _check_running(self, reading: Reading, parts: pd.DataFrame) -> None:
        """Tests that only ever add up through the year, under a heading that does not say so."""
        if reading.kind != "positives" or reading.running or self.choices.cumulative:
            return
        periods = self.layout.periods_of(parts)
        tested = parts.groupby("when")["size"].sum(min_count=1)
        order = [periods.index(self.layout.periods[when]) for when in tested.index]
        index = pd.MultiIndex.from_product([[0], order], names=["area", "when"])
        if running_sums.looks_cumulative(tested.set_axis(index).sort_index(), periods):
            raise running_sums.question(reading.tested_labels[0])

    def _check_succession(self, key: Field, parts: pd.DataFrame) -> None:
        """One kind of row may follow another, as when an indicator is renamed."""
        labels = self.layout.labels_in(key, parts)
        if len(labels) < 2:
            return
        meanings = {
            (
                subjects.output_named(x, prevalence=True),
                subjects.output_named(x, prevalence=False),
                subjects.is_about_something_else(x),
                subjects.origin_named(x),
                units.kind_named(x),
            )
            for x in labels
        }
        if len(meanings) > 1:
            raise _which(
                self.layout,
                key,
                parts,
                marked(
                    "“{column}” has {count:,} kinds of row, which measure different things. Which "
                    "one?"
                ),
            )
        self.warn(
            tr(
                "In “{name}”, {labels} follow one another, and were read as one series.",
                name=key.name,
                labels=words.quoted(labels, 3),
            )
        )

    def _check_sum(self, reading: Reading, key: Field, parts: pd.DataFrame, added: bool) -> None:
        layout = self.layout
        labels, asked = layout.labels_in(key, parts), is_chosen(layout, reading.values, key)
        if len(labels) > 1 and not asked and reading.kind in PREVALENCES:
            if any(words.names_country(name.name) for name in (key, *key.aliases)):
                raise _which(
                    layout,
                    key,
                    parts,
                    marked(
                        "“{column}” has {count:,} kinds of row, and each has its own prevalence. "
                        "Which one?"
                    ),
                )
            if reading.each_row and subjects.are_sexes(labels):
                raise _which(
                    layout,
                    key,
                    parts,
                    marked(
                        "“{column}” has {count:,} kinds of row, and each has its own surveys. "
                        "Which one?"
                    ),
                )
        if added and reading.kind not in COUNTS and not reading.each_row:
            if key is layout.headings:
                raise Question("value", tr("Only counts can be added up. Which column?"), labels)
            raise _which(
                layout,
                key,
                parts,
                marked(
                    "“{column}” has {count:,} kinds of row, and only counts can be added. Which "
                    "one?"
                ),
            )
        if added and not asked and key in layout.unsure:
            self.warn(
                tr("{labels} were taken for places, and added up.", labels=words.quoted(labels, 3))
            )

    def _with_rate(self, reading: Reading, parts: pd.DataFrame) -> Reading:
        layout, choices, said = self.layout, self.choices, self.descriptions
        annualised, per = recorded_factor(layout, parts, reading.mark) or (None, None)
        per = choices.per or per or next(filter(None, map(units.per_in, said)), None)
        if per is None:
            self.warn(tr("The rate was taken to be per 100,000 people; the file does not say."))
        if any(map(words.names_births, said)):
            self.warn(
                tr("This rate may be for live births, not for all people; prefer the counts.")
            )
        if choices.annualised:
            annualised = choices.annualised == "yes"
        elif annualised is None and any(map(words.says_annualised, said)):
            annualised = True
        elif (
            annualised is None
            and layout.is_dhis2
            and min(p.days for p in layout.periods_of(parts)) < 360
        ):
            text = tr("DHIS2 can scale a month's rate up to a whole year. Is this one annualised?")
            raise Question("annualised", text, ["yes", "no"])
        if annualised:
            self.note(tr("The rate is annualised, so it was scaled back to each period."))
        return replace(reading, per=per or USUAL_PER, annualised=bool(annualised))

    def _name(self, reading: Reading) -> str:
        layout = self.layout
        ordered = sorted(reading.values.labels.items(), key=lambda pair: pair[0].across)
        named = [[x.replace(LEVELS, " ") for x in labels if x != VALUES] for _, labels in ordered]
        groups = [" + ".join(labels) for labels in named if any(labels)]
        if all(words.folded(group) == "total" for group in groups):
            stem = (
                tr("Cases in the register") if layout.register else Path(layout.table.origin).stem
            )
            groups.insert(0, stem.replace("_", " "))
        return ", ".join(groups)[:100].strip() or VALUES

    def _output(self, reading: Reading) -> str | None:
        """From the chosen labels and headings; failing those, from the title or the file's name."""
        layout, prevalence = self.layout, reading.kind in PREVALENCES
        titles = len([title for title in layout.table.titles if len(title) < 150])
        own = self.descriptions[: len(self.descriptions) - titles]
        own += [
            x
            for key, labels in reading.values.labels.items()
            if key.role in ("kind", "group")
            for x in labels
        ]
        own = [
            x
            for x in own
            if not (words.is_total(x) and not words.names_a_figure(x)) and len(x) < 150
        ]
        if reading.kind is None or any(map(subjects.is_about_something_else, own)):
            return None
        if reading.kind == "rate" and any(map(words.names_births, own)):
            return None  # for live births
        if any(
            words.names_age(key.name) and not any(map(words.is_total, x))
            for key, x in reading.values.labels.items()
        ):
            return None
        output = subjects.output_named(
            " , ".join([*own, *reading.tested_labels]), prevalence=prevalence
        )
        around = " , ".join(
            [
                *self.descriptions[len(self.descriptions) - titles :][:1],
                layout.table.sheet,
                Path(layout.table.origin).stem,
            ]
        )
        if output in (None, "reported_cases") and not any(map(words.names_syphilis, own)):
            if words.names_other_disease(around):
                return None
            if subjects.names_a_population(around) and (prevalence or output):
                return subjects.output_named(around, prevalence=prevalence)
        beside = (meaning(x) for key in pairs.measured_fields(layout) for x in key.labels)
        antenatal = any(x.figure in ("pregnancies", "visits") for x in beside)
        if reading.kind == "positives" and not output and antenatal:
            return "prevalence_women"
        return output


def _is_no_count(name: str) -> bool:
    return units.kind_named(name) not in (None, "cases") or subjects.is_about_something_else(name)


def _which(layout: Layout, key: Field, parts: pd.DataFrame, reason: str) -> Question:
    labels = sorted(layout.labels_in(key, parts))
    if key is layout.headings:
        return Question(
            "value", tr("Several columns hold numbers. Which one is the series?"), labels
        )
    text = tr(reason, column=key.name, count=len(labels))
    unknown = key.role == "kind" and not any(map(words.names_a_figure, labels))
    instead = (
        [("role", f"{key.name}=place")]
        if unknown and not any(map(subjects.names_a_population, labels))
        else []
    )
    text += (
        " " + tr("If they are places or groups, give the column that role to add them up.")
    ) * len(instead)
    return Question("where", text, [f"{key.name}={label}" for label in labels], instead)
