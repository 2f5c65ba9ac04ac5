"""The brief after its first page: results, data, assumptions, warnings and record."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.language import tr
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.data import DataSection
from engine.results.funding import FundedPlan
from syphgui.features.funding.findings import decision
from syphgui.features.guide.findings import situation
from syphgui.features.report.findings import background
from syphgui.features.report.findings.condensing import for_print
from syphgui.features.report.findings.content import (
    Bullet,
    Cards,
    Figures,
    Grid,
    Heading,
    Notice,
    Paragraph,
    Part,
    Point,
    shortened,
    words_in,
)
from syphgui.features.report.findings.results import Results
from syphgui.features.report.findings.topics import Chapter

_MOST_ROWS, _MOST_CHARTS, _MOST_ASSUMPTIONS = 45, 10, 400


def later_pages(results: Results, date: str, first_page: Sequence[Part]) -> list[Part]:
    """The analyst's comments lead, unless `first_page` has them."""
    parts: list[Part] = []
    lines = [line for line in results.settings.comments.splitlines() if line.strip()]
    if lines and not any(isinstance(part, Point) and part.voice == "own" for part in first_page):
        parts += [Heading(tr("Analyst's comments"), 1), *(Paragraph(x, "own") for x in lines)]
    parts.append(Heading(tr("Results"), 1))
    if results.situation:
        parts.append(Figures([situation.chart(results.situation)]))
    for chapter in results.chapters:
        parts += _chapter(chapter)
    terms = background.terms_in(" ".join(words_in([*first_page, *parts])))
    parts += [*_data(results), *_assumptions(results), *_warnings(results)]
    if terms:
        parts += [Heading(tr("Terms"), 1), *(replace(term, voice="fine") for term in terms)]
    return [*parts, *_record(results, date)]


def _chapter(chapter: Chapter) -> Iterator[Part]:
    findings = chapter.findings
    yield Heading(chapter.title)
    if findings.failure:
        yield Notice(tr("Do not rely on this section"), [findings.failure], "error")
    yield from (Cards(findings.headlines), Paragraph(findings.reading))
    if isinstance(funded := findings.result, FundedPlan) and funded.plan:
        yield from map(Bullet, decision.actions(funded))
    # One chart for each compartment is more than a brief needs.
    charts = [chart for chart in findings.charts if not chart.key.startswith("compartment-")]
    yield Figures(charts[:_MOST_CHARTS])
    elsewhere = []
    for table in findings.tables:
        file = f"tables/{chapter.file_stem(table.key)}.csv"
        if (printed := for_print(table)) and 0 < printed.row_count <= _MOST_ROWS:
            yield Grid(printed, file)
        else:
            elsewhere.append(f"{table.title} ({file})")
    if len(findings.charts) > len(charts[:_MOST_CHARTS]):
        elsewhere.append(tr("more charts"))
    if elsewhere:
        text = tr("Also in this report's folder: {parts}.", parts="; ".join(elsewhere))
        yield Paragraph(text, "muted")


def _data(results: Results) -> Iterator[Part]:
    every = results.project.section(DataSection).series
    yield Heading(tr("Data"), 1)
    if areas := results.project.section(AntenatalSettings).table:
        yield Point(tr("Antenatal care by area"), areas.source, "fine")
    if not every:
        yield Paragraph("" if areas else tr("No surveillance data were used."), "fine")
        return
    yield Grid(replace(background.data_sources(every), title=""))
    side_by_side = background.data_side_by_side(every)
    if 0 < side_by_side.row_count <= 2 * _MOST_ROWS:
        yield Grid(side_by_side, "tables/data-*.csv")
    else:
        yield Paragraph(tr("The values are in tables/data-*.csv."), "muted")


def _assumptions(results: Results) -> Iterator[Part]:
    header = results.project.setup.model.header
    yield Heading(tr("Assumptions and their sources"), 1)
    for text in (
        f"{tr(header.title)}. {tr(header.description) or tr(header.purpose)}",
        header.citation,
    ):
        yield Paragraph(shortened(text, 3000), "fine")
    yield from (Bullet(shortened(tr(note), 1000)) for note in header.notes[:30])
    yield Paragraph(background.uncertainty_in_words(results), "fine")
    for table in background.printed_assumptions(results.project):
        if table.row_count <= _MOST_ASSUMPTIONS:
            yield Grid(table, f"tables/{table.key}.csv")
        else:
            yield Paragraph(f"{table.title}: tables/{table.key}.csv", "fine")


def _warnings(results: Results) -> Iterator[Part]:
    lines = [*results.failures, *results.warnings]
    yield Heading(tr("Warnings"), 1)
    yield from (Bullet(shortened(line, 2000)) for line in lines)
    if not lines:
        yield Paragraph(tr("There were none."), "fine")


def _record(results: Results, date: str) -> Iterator[Part]:
    table = background.record_table(results, date)
    yield Heading(table.title, 1)
    for item, detail in zip(*(column.cells for column in table.columns), strict=True):
        yield Point(str(item), shortened(str(detail), 400), "fine")
    text = tr(
        "Every figure here was computed from project.syphgui, in this report's folder. To get them "
        "again, open that file in SyphGUI and go to the Report page."
    )
    yield Paragraph(text, "fine")
