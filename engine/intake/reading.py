"""From files to what they hold: records by area, series, or boundaries."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import pandas as pd

from engine.antenatal.boundaries import read_boundaries
from engine.antenatal.boundary_files import is_boundary_file
from engine.data import words
from engine.data.choices import Choices, Figure, Question, Refusal
from engine.data.files.joining import joined, named_period, shape_of
from engine.data.files.opening import tables_apart
from engine.data.naming import matches
from engine.data.records.case_series import series_by_area
from engine.data.records.extraction import Extraction
from engine.data.records.headings import BIRTHS, RESULTS, TESTS
from engine.data.records.ledger import ledger_of
from engine.data.records.stored import Records
from engine.data.series.figures import Found
from engine.data.series.layout import Layout
from engine.data.series.observations import DataSeries
from engine.data.series.proposing.laying_out import Layouts
from engine.data.series.updating import Update, updates
from engine.data.series.whole_file import read_all
from engine.errors import InputError
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings, Boundaries
from engine.project.sections.data import DataSection

# Antenatal figures by area; births by area; series for a fit; reported cases by area.
Content = Literal["areas", "births", "series", "cases"]
_OF_SERIES = ("value", "tested", "yearly", "per", "origin", "count_rows")
_names_cases = words.Vocabulary("cases|cas|casos")


@dataclass(eq=False)
class Import:
    """What some files hold, as far as it could be read. `problem` is what stopped the rest.

    `series` are all that are on offer, and `chosen` those to add. `updates` are to the project's
    own. `labels` are the kinds of number in the tables of areas: `columns` has those that were
    read, and `proposed` those that wait for the user's word. `layout` is of the table in question,
    or else the first.
    """

    choices: Choices = field(default_factory=Choices)
    content: Content = "series"
    records: list[Records] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    columns: dict[str, Figure] = field(default_factory=dict)
    proposed: dict[str, Figure] = field(default_factory=dict)
    series: list[Found] = field(default_factory=list)
    chosen: list[DataSeries] = field(default_factory=list)
    suggested: list[Found] = field(default_factory=list)
    updates: list[Update] = field(default_factory=list)
    area_series: tuple[DataSeries, ...] = ()
    boundaries: Boundaries | None = None
    layouts: Layouts | None = None
    layout: Layout | None = None
    warnings: list[str] = field(default_factory=list)
    problem: InputError | None = None

    def to_frame(self) -> pd.DataFrame:
        """A row for each record: `place`, `start`, `end`, `indicator`, `value` and `origin`."""
        groups = (tuple(x for x in self.records if x.births == births) for births in (False, True))
        frames = [ledger_of(files, ()).to_frame() for files in groups if files]
        named = [("", x.name, x) for x in (*self.chosen, *(each.series for each in self.updates))]
        rows = [
            (place, pd.Timestamp(seen.start), pd.Timestamp(seen.end), name, seen.value, x.source)
            for place, name, x in (*named, *((x.name, x.measure, x) for x in self.area_series))
            for seen in x.observations
        ]
        own = pd.DataFrame(rows, columns=["place", "start", "end", "indicator", "value", "origin"])
        return pd.concat([*frames, own] if rows or not frames else frames, ignore_index=True)

    def __repr__(self) -> str:
        areas = len({names for records in self.records for names in records.areas})
        count = len(self.chosen) + len(self.updates) + len(self.area_series)
        return f"<Import: {areas} areas, {count} series, columns {self.columns}>"


def read(
    paths: Sequence[Path],
    choices: Choices | None = None,
    monitor: Monitor | None = None,
    *,
    project: Project | None = None,
    content: Content | None = None,
    sheet: str | None = None,
    encoding: str = "",
) -> Import:
    """All that the files hold, for `add`. With a `project`, they are read as its own files were.

    Raises `Question` for what is ambiguous, which `choices` or `sheet` settle, and `InputError`
    for what cannot be read. Without `content`, each table is read as what it seems to be.
    """
    monitor, maps = monitor or Monitor(), [path for path in paths if is_boundary_file(path)]
    tables = tables_apart(
        [x for x in paths if x not in maps], monitor.part(0, 0.5), encoding, sheet
    )
    found = examine(list(map(Layouts, tables)), choices or Choices(), monitor, project, content)
    if found.problem:
        raise found.problem
    if tables and not (found.records or found.suggested or found.area_series):
        names = [each.reading.name for each in found.series]
        raise Question("value", tr("No series says that it is of syphilis. Which one is?"), names)
    fresh = [x for x in found.suggested if all(x is not each.found for each in found.updates)]
    found.chosen = [each.series() for each in fresh]
    areas = [names for records in found.records for names in records.areas]
    if maps and project:
        areas += [x for records in project.section(AntenatalSettings).files for x in records.areas]
    for path in maps:
        found.boundaries = read_boundaries(path, monitor, areas)
    return found


def examine(
    tables: Sequence[Layouts],
    choices: Choices,
    monitor: Monitor,
    project: Project | None = None,
    content: Content | None = None,
    by: str | None = None,
) -> Import:
    """As much as can be made of tables that come in together. `by` is the column of areas in a
    table of cases."""
    said = [key for key in _OF_SERIES if getattr(choices, key)]
    said += ["measure"] * (choices.measure not in (None, "percent", "proportion"))
    content = content or ("series" if said else None)
    found = Import(choices, content or "series", layouts=tables[0] if tables else None)
    try:
        if said and content in ("areas", "births"):
            raise Refusal(said[0], tr("It is for a series, and not for antenatal figures by area."))
        if content == "cases":
            found.layout = tables[0].given(choices, monitor)
            found.area_series = series_by_area(_as_one(tables)[0], choices, by, monitor)
            return found
        reader = _Reader(found, monitor, project, several=len(tables) > 1)
        rest = [x for x in tables if content or not reader.update(x)]
        if content != "series":
            rest = reader.read_areas(rest, content)
        if content in (None, "series"):
            for layouts in _as_one(rest):
                reader.read_series(layouts, update=content is None and layouts not in tables)
        reader.finish(rest if content in ("areas", "births") else ())
    except InputError as error:
        found.problem = error
    return found


def _as_one(tables: Sequence[Layouts]) -> list[Layouts]:
    """With like tables from several files joined, as those of one year each are."""
    alike: dict[frozenset[str], list[Layouts]] = {}
    for layouts in tables:
        own = frozenset(shape_of(layouts.table))
        shape = next((x for x in alike if len(x & own) >= 0.6 * len(x | own)), own)
        alike.setdefault(shape, []).append(layouts)
    return [
        each
        for group in alike.values()
        for each in (
            [Layouts(joined([x.table for x in group]))]
            if len({x.table.origin for x in group}) == len(group) > 1
            else group
        )
    ]


class _Reader:
    def __init__(
        self, found: Import, monitor: Monitor, project: Project | None, *, several: bool
    ) -> None:
        self.found, self.monitor, self.several = found, monitor, several
        self.files = project.section(AntenatalSettings).files if project else ()
        self.saved = project.section(DataSection).series if project else ()
        self.passed_over: list[tuple[Layouts, InputError]] = []

    def _choices(self, layouts: Layouts) -> Choices:
        """Of several tables, each takes the choices that name its own columns."""
        choices, table = self.found.choices, layouts.table
        if not self.several:
            return choices

        def has(name: str) -> bool:
            return bool(not name or matches(name, table.names)[0])

        return choices.but(
            roles=tuple(pair for pair in choices.roles if has(pair[0])),
            where=tuple(pair for pair in choices.where if has(pair[0])),
            period_column=choices.period_column * has(choices.period_column),
        )

    def _extraction(self, layouts: Layouts) -> Extraction:
        """What the user said of an earlier file like this one, or of its headings, still holds."""
        choices, shape = self._choices(layouts), tuple(sorted(shape_of(layouts.table)))
        readings = [records.reading for records in self.files if records.reading]
        earlier = next((x.choices for x in reversed(readings) if x.columns == shape), Choices())
        said = {key: getattr(choices, key) for key in choices.model_dump(exclude_defaults=True)}
        merged = earlier.but(where=(), figures=()).but(**said)
        found = Extraction(layouts, merged, self.monitor)
        if self.several and not (found.layout.has_dates or merged.period):
            found = Extraction(
                layouts, merged.but(period=named_period(layouts.table)), self.monitor
            )
        remembered = {x: own for each in readings for x, own in each.choices.figures}
        return found.knowing(remembered, strict=not self.several)

    def read_areas(self, tables: Sequence[Layouts], content: Content | None) -> list[Layouts]:
        """Returns the tables that are of another kind."""
        found, opened = self.found, dict[Layouts, Extraction]()
        for layouts in tables:
            try:
                opened[layouts] = self._extraction(layouts)
            except InputError as error:
                if content:
                    self.passed_over.append((layouts, error))
        kinds = self._contents(opened, content)
        for layouts, kind in kinds.items():
            headings = opened[layouts].headings
            shown = BIRTHS if kind == "births" else headings.figures
            found.content = "areas" if "areas" in kinds.values() else kind
            found.labels += [x for x in headings.labels if x not in found.labels]
            found.columns |= {x: own for x, own in headings.read.items() if own in shown}
            found.proposed |= {x: own for x, own in headings.proposed.items() if own in shown}
        has = {*found.columns.values(), *(x for each in self.files for x in each.figures)}
        for name, _ in found.choices.figures if kinds else ():
            if not matches(name, found.labels)[0]:
                text = tr("Nothing is called “{wanted}”.{hint}", wanted=name[:80], hint="")
                raise Question("figure", text, found.labels)
        for layouts, kind in kinds.items():
            own = opened[layouts]
            found.layouts, found.layout = layouts, own.layout
            figures = set(own.headings.read.values())
            wanted = [x for x in (RESULTS, TESTS) if not x & has or not figures - BIRTHS]
            own.headings.check([BIRTHS] if kind == "births" else wanted)
            found.records.append(own.records(births=kind == "births"))
        _check_sheets(found.records)
        return [layouts for layouts in tables if layouts not in kinds]

    def _contents(
        self, opened: Mapping[Layouts, Extraction], content: Content | None
    ) -> dict[Layouts, Content]:
        """Which tables are of areas. One step of care is enough beside the others."""
        kinds: dict[Layouts, Content] = {}
        usable = {x: own for x, own in opened.items() if content or not own.is_of_surveys}
        figures = {figure for own in usable.values() for figure in own.headings.figures}
        beside = any(not x.births for x in self.files) or (figures & RESULTS and figures & TESTS)
        for layouts, own in usable.items():
            sure, all_of = set(own.headings.read.values()), own.headings.figures
            places = any(len(level.labels) > 1 or (beside and self.files) for level in own.levels)
            results = all_of & RESULTS and all_of & TESTS
            care = sure - RESULTS - TESTS
            of_cases = any(map(words.names_value, set(own.headings.labels) - {*own.headings.read}))
            if content == "births":
                kinds |= {layouts: content} if all_of & BIRTHS else {}
            elif results and (care or places or content):
                kinds[layouts] = "areas"
            elif sure and sure <= BIRTHS and places and not (of_cases or all_of & RESULTS):
                kinds |= {layouts: "births"} if beside or not content else {}
            elif sure and places and not of_cases:
                kinds |= {layouts: "areas"} if beside else {}
        if content and not kinds and opened:
            if len(opened) > 1:
                names = [layouts.table.name for layouts in opened]
                raise Question("sheet", tr("It has several tables. Which one?"), names)
            return dict.fromkeys(opened, content)
        return kinds

    def update(self, layouts: Layouts) -> bool:
        """Whether the project has series from a table like this one, which are then updated."""
        found, choices = self.found, self._choices(layouts)
        if choices.but(period="", complete_until="") != Choices():
            return False
        own, problems = updates(layouts, self.saved, choices, self.monitor)
        found.warnings += problems
        if not any(update.is_alike for update in own):
            return False
        found.updates += own
        found.series += [update.found for update in own]
        found.suggested += [update.found for update in own]
        return True

    def read_series(self, layouts: Layouts, *, update: bool) -> None:
        found, choices = self.found, self._choices(layouts)
        if update and self.update(layouts):
            return
        try:
            if not (found.layout and (found.records or found.series)):
                found.layouts = layouts
                found.layout = layouts.given(choices, self.monitor)
            proposal = read_all(layouts, choices, self.monitor)
        except InputError as error:
            self.passed_over.append((layouts, error))
            return
        found.series += proposal.series
        found.suggested += [x for x in proposal.suggested if not self.several or _is_named(x)]
        found.warnings += proposal.warnings

    def finish(self, left: Sequence[Layouts]) -> None:
        """A table that cannot be read stops the import, unless it is one sheet among others."""
        found = self.found
        sources = {records.source for records in found.records}
        sources |= {each.reading.layout.table.origin for each in found.series}
        for layouts, error in self.passed_over:
            if layouts.table.origin not in sources:
                found.layouts = layouts
                raise error
        unread = dict.fromkeys([*left, *(layouts for layouts, _ in self.passed_over)])
        if unread:
            text = tr(
                "These tables were not read: {tables}. To read one, choose it alone.",
                tables=words.quoted(
                    x.table.name if x.table.sheet or x.table.pieces else x.table.origin
                    for x in unread
                ),
            )
            found.warnings.append(text)


def _is_named(found: Found) -> bool:
    """Among several tables, a column called "Total" or "Value" could be of anything."""
    reading, table = found.reading, found.reading.layout.table
    said = " ".join([reading.name, table.sheet, table.origin, *table.titles[:2]])
    return (
        bool(reading.tested)
        or reading.output != "reported_cases"
        or words.names_syphilis(said)
        or _names_cases(said)
    )


def _check_sheets(records: Sequence[Records]) -> None:
    """A later file revises an earlier one, but two sheets of one file have no such order."""
    for source, births in dict.fromkeys((each.source, each.births) for each in records):
        own = tuple(x for x in records if (x.source, x.births) == (source, births))
        if len(own) > 1:
            forwards, backwards = (ledger_of(x, ()).values.sum() for x in (own, own[::-1]))
            if not (forwards - backwards).abs().max() < 1e-6:
                text = tr("Its sheets give different figures for one area and period. Which one?")
                raise Question("sheet", text, [each.sheet for each in own])
