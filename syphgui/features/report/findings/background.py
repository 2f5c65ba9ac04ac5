"""What a report's results rest on: the data, the assumptions, and the words that it uses."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

from engine import __version__
from engine.data.periods.period import Period
from engine.data.series.observations import DataSeries
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.data import DataSection
from engine.project.uncertainty import uses_fit
from syphgui.features.data.findings import series_table
from syphgui.features.report.findings.content import Point
from syphgui.features.report.findings.results import Results
from syphgui.features.review.findings.record import record_tables
from syphgui.findings.inputs import inputs_table, origin_of
from syphgui.findings.parts import Column, Table
from syphgui.findings.uncertainty_source import uncertainty_source
from syphgui.text.number_format import long_date


def data_tables(project: Project) -> list[Table]:
    tables = []
    for position, series in enumerate(project.section(DataSection).series, 1):
        table = series_table(series)
        name = Column(tr("Series"), [series.name] * table.row_count)
        tables.append(Table(f"data-{position}", series.name, [name, *table.columns]))
    return tables


def data_side_by_side(every: Sequence[DataSeries]) -> Table:
    """A period has as many rows as any series has observations in it."""

    def rows_of(series: DataSeries) -> list[tuple[Period, int]]:
        counters = defaultdict[Period, Iterator[int]](count)
        return [(seen.period, next(counters[seen.period])) for seen in series.observations]

    rows = sorted({row for series in every for row in rows_of(series)})
    columns = [Column(tr("Period"), [str(period) for period, _ in rows])]
    for series in every:
        value = series_table(series).columns[1]
        values = dict(zip(rows_of(series), value.cells, strict=True))
        title = series.name if series.measure == "cases" else f"{series.name}: {value.title}"
        columns.append(Column(title, [values.get(row) for row in rows], value.digits))
    counts = all(series.measure == "cases" for series in every)
    return Table("data", tr("Reported cases") if counts else tr("Values"), columns)


def data_sources(every: Sequence[DataSeries]) -> Table:
    periods = [[str(seen.period) for seen in series.observations] or ["–"] for series in every]
    columns = [
        Column(tr("Series"), [series.name for series in every]),
        Column(tr("From"), [each[0] for each in periods]),
        Column(tr("To"), [each[-1] for each in periods]),
        Column(tr("Source"), [series.source or tr("Typed in") for series in every]),
    ]
    return Table("data-sources", tr("Sources of the data"), columns)


def assumption_tables(project: Project) -> list[Table]:
    model = project.setup.model
    return [
        inputs_table(project, "parameters", tr("Parameters"), list(model.parameters)),
        inputs_table(
            project, "starting-population", tr("Starting population"), list(model.compartments)
        ),
    ]


def count_assumed(project: Project) -> tuple[int, int]:
    """How many parameters rest on neither a source nor the data, and how many there are."""
    names = project.setup.model.parameters
    defaults = project.setup.with_defaults(names)
    origins = [origin_of(project, defaults, name) for name in names]
    return sum(origin not in ("fit", "source", "record") for origin in origins), len(names)


def printed_assumptions(project: Project) -> list[Table]:
    """Without the columns that only a modeller needs, or compartments that follow from formulas."""
    parameters, population = assumption_tables(project)
    name, _, value, unit, _, source, schedule, _ = parameters.columns
    tables = [replace(parameters, columns=[name, value, unit, source])]
    if scheduled := [k for k, words in enumerate(schedule.cells) if words]:
        columns = [Column(c.title, [c.cells[k] for k in scheduled]) for c in (name, schedule)]
        tables.append(replace(parameters, title=tr("Changes over time"), columns=columns))
    if not project.setup.from_equilibrium:
        name, _, value, unit, _, source, _, _ = population.columns
        tables.append(replace(population, columns=[name, value, unit, source]))
    return [*record_tables(project), *tables]


def uncertainty_in_words(results: Results) -> str:
    """Nothing, if no result of the report uses the project's uncertainty."""
    topics, fitted = {chapter.topic for chapter in results.chapters}, uses_fit(results.project)
    planned = topics & {"scenarios", "budget", "target"}
    if not (planned or "simulate" in topics or (fitted and "fit" in topics)):
        return ""
    text = uncertainty_source(results.project)
    if planned and fitted and results.project.setup.model.levers:
        text += " " + tr("Costs and health losses also vary over their own ranges.")
    return text


def all_tables(results: Results, date: str) -> list[Table]:
    """Every table of a report, each keyed by the name of its file."""
    rows = [(c.title, each) for c in results.chapters for each in c.findings.headlines]
    headlines = [
        Column(tr("Section"), [title for title, _ in rows]),
        Column(tr("Figure"), [each.label for _, each in rows]),
        Column(tr("As printed"), [each.value for _, each in rows]),
        Column(tr("Note"), ["; ".join(each.note.splitlines()) for _, each in rows]),
    ]
    record, comments = record_table(results, date), results.settings.comments
    notes = [
        *([(tr("Analyst's comments"), comments)] if comments else []),
        *((tr("Failure"), text) for text in results.failures),
        *((tr("Warning"), text) for text in results.warnings),
    ]
    about = [
        replace(column, cells=[*column.cells, *(note[k] for note in notes)])
        for k, column in enumerate(record.columns)
    ]
    return [
        replace(record, columns=about),
        Table("headlines", tr("Headline figures"), headlines),
        *record_tables(results.project),
        *(
            replace(table, key=chapter.file_stem(table.key))
            for chapter in results.chapters
            for table in chapter.findings.tables
        ),
        *data_tables(results.project),
        *assumption_tables(results.project),
    ]


def today() -> str:
    return long_date(datetime.date.today())


def record_table(results: Results, date: str) -> Table:
    """What it takes to make the report again."""
    setup = results.project.setup
    model, preset = setup.model, setup.model.presets[setup.preset]
    start = tr("At equilibrium") if setup.from_equilibrium else tr("From the starting population")
    rows = {
        tr("Title"): results.title,
        tr("Author"): results.settings.author,
        tr("Written on"): date,
        tr("Program"): f"SyphGUI {__version__}",
        tr("Seed"): str(results.project.seed),
        tr("Model"): f"{tr(model.header.title)} [{model.id}]",
        tr("Default values"): tr("The preset “{name}”", name=tr(preset.label) or setup.preset),
        tr("The model starts"): f"{start}, {setup.start_year:g}" if setup.start_year else start,
    }
    rows = {item: detail for item, detail in rows.items() if detail}
    columns = [Column(tr("Item"), list(rows)), Column(tr("Detail"), list(rows.values()))]
    return Table("about", tr("About this report"), columns)


def terms_in(text: str) -> list[Point]:
    """The technical words that `text` uses, explained. A word is known by its first letters."""
    terms = {
        tr("95%"): Point(
            tr("95% interval"),
            tr(
                "The middle 95% of the results when the uncertain values are varied. It does not "
                "cover errors in the model's structure, or in the values that were held fixed."
            ),
        ),
        tr("DALY"): Point(
            tr("DALY"),
            tr("Disability-adjusted life year: one year of healthy life lost to death or illness."),
        ),
        tr("MSM"): Point(tr("MSM"), tr("Men who have sex with men.")),
        tr("congenital"): Point(
            tr("Congenital case"),
            tr("An untreated pregnancy with syphilis, whether or not the baby is harmed."),
        ),
        tr("discounted"): Point(
            tr("Discounted"),
            tr("Money and health in later years count for less, at the model's discount rate."),
        ),
        tr("dominated"): Point(
            tr("Dominated"),
            tr("Another option, or a mix of two, gives more health for less money."),
        ),
        tr("draws"): Point(
            tr("Draw"), tr("One run of the model, with one plausible set of the uncertain values.")
        ),
        tr("R0"): Point(
            tr("R0"),
            tr("How many people one case infects on average, where nobody else is infected."),
        ),
    }
    return [point for word, point in terms.items() if word[:5].lower() in text.lower()]
