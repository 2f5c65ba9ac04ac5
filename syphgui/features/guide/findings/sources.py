"""What data a project has, in a line each, and which missing figure would help most."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import partial

from engine.country.facts import PREGNANT, known, size_names
from engine.data.choices import TestType
from engine.data.records.stored import Records
from engine.data.series.observations import DataSeries, Observation
from engine.diagnostics.catalogue import Diagnostic, accepting, is_accepted, ranked
from engine.diagnostics.of_country import OLD_AFTER_YEARS
from engine.diagnostics.of_country import TESTS as TESTS
from engine.errors import InputError
from engine.fit.choices import fitted_series, output_for, years_of
from engine.language import marked, sentences, tr, tr_n
from engine.model.definition import Model
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.data import DataSection
from syphgui.features.data.findings import columns_in_words, extent_of, source_of
from syphgui.text.number_format import percent

_YEARS_FOR_A_TREND = 4


@dataclass(frozen=True)
class Source:
    name: str
    extent: str
    without: Callable[[Project], Project] | None  # None for what follows from the others


def fact_titles(model: Model) -> dict[str, str]:
    titles = [
        tr("Adults aged 15 to 49"),
        tr("Live births a year"),
        tr("Pregnant women who attend antenatal care"),
        tr("Of those, tested for syphilis"),
        tr("Of those who test positive, treated"),
    ]
    return dict(zip([*size_names(model), *model.plan.coverage], titles, strict=True))


def sources_of(project: Project) -> Iterator[Source]:
    for series in project.section(DataSection).series:
        without = None if series.of_areas else partial(_without, series.name)
        yield Source(series.name, _extent(project, series), without)
    areas = project.section(AntenatalSettings)
    for records in areas.files:
        extent = sentences(f"{extent_of(records)}.", columns_in_words(records))
        yield Source(source_of(records), extent, partial(_without_file, records))
    if areas.boundaries:
        yield Source(
            tr("Boundaries for the map"), areas.boundaries.source, partial(_emptied, "boundaries")
        )


def _span(years: list[int]) -> str:
    first, last = years[0], years[-1]
    return str(first) if first == last else tr("{first} to {last}", first=first, last=last)


def _extent(project: Project, series: DataSeries) -> str:
    known = [seen.value for seen in series.observations if seen.value is not None]
    if not (known and (output := output_for(project, series))):
        return tr("Not used")
    what = project.setup.model.title_of(output)
    if len(known) == 1 and series.measure == "prevalence":
        return tr(
            "{what}: {share} in {year}",
            what=what,
            share=percent(known[0], 3),
            year=years_of(series)[0],
        )
    return tr_n(
        "{what}: {count:,} figure, {years}",
        "{what}: {count:,} figures, {years}",
        len(known),
        what=what,
        years=_span(years_of(series)),
    )


def _without(name: str, project: Project) -> Project:
    return project.with_section(project.section(DataSection).with_replaced(name, None))


def _without_file(records: Records, project: Project) -> Project:
    from engine.intake import without_file

    return without_file(project, records)


def _emptied(field: str, project: Project) -> Project:
    return project.with_changes(AntenatalSettings, {field: None})


def with_series(project: Project, series: DataSeries) -> Project:
    """Added to the one with its name and source, if there is one."""
    data = project.section(DataSection)
    for old in data.series:
        if (old.name, old.source) == (series.name, series.source):
            return project.with_section(data.with_replaced(old.name, old.with_later(series)))
    return project.with_section(data.with_added(series))


def with_typed_prevalence(
    project: Project, year: float, share: float, tested: float | None, test: TestType
) -> Project:
    """A figure for a year that has one takes its place."""
    if year % 1 or not 1900 <= year <= date.today().year:
        raise InputError(
            tr("Enter the year of the tests, such as {year}.", year=date.today().year - 1)
        )
    if not 0 <= share < 0.5:
        raise InputError(tr("Enter the percentage who were positive, below 50."))
    if not (share or tested):
        raise InputError(tr("If nobody was positive, enter how many were tested."))
    if tested is not None and not 1 <= tested < 1e10:
        raise InputError(tr("Enter how many were tested, or leave that empty."))
    new = Observation(
        start=date(int(year), 1, 1),
        end=date(int(year), 12, 31),
        value=share,
        sample_size=tested,
        test_type=test,
        origin="routine",
    )
    name = tr("Pregnant women, typed in")
    return with_series(
        project,
        DataSeries(name=name, measure="prevalence", observations=(new,), output=PREGNANT),
    )


def notes_on(project: Project) -> tuple[list[str], list[Diagnostic]]:
    """How much the figures by area cover and how many problems they have; and what to mend."""
    from engine.country.reach import reach_of
    from engine.diagnostics.of_records import of_coverage, of_reach, problems_of

    read = [
        Diagnostic("reading", text, (accepting(tr("Dismiss"), text),))
        for records in project.section(AntenatalSettings).files
        for text in records.warnings
        if not is_accepted(project, text)
    ]
    notes, warnings = [], ranked(of_reach(project), of_coverage(project), read)
    if (reach := reach_of(project)) and not any(of_reach(project)):
        text = marked("The table's areas have {share} of the country's births.")
        notes.append(tr(text, share=percent(reach.share)))
    if count := len(problems_of(project)):
        text = tr_n(
            "{count:,} problem was found in the figures by area.",
            "{count:,} problems were found in the figures by area.",
            count,
        )
        notes.append(text)
    return notes, list(warnings)


def most_helpful(project: Project) -> str:
    """The first gap in a fixed order: the level of infection, care, the trend, and then who."""
    every, model = fitted_series(project), project.setup.model
    outputs = {output_for(project, series) for series in every}
    years = sorted({year for series in every for year in years_of(series)})
    assumed = [name for name in model.plan.coverage if known(project, name) is None]
    gaps = [
        (
            not every,
            tr(
                "The share of pregnant women who test positive, in any recent year. That one "
                "figure is enough to go on."
            ),
        ),
        (
            PREGNANT not in outputs,
            tr(
                "The share of pregnant women who test positive. Reported cases miss most "
                "infections, so they say little about the level."
            ),
        ),
        (
            assumed == [*model.plan.coverage[:1]],
            tr("The share of pregnant women who attend antenatal care."),
        ),
        (
            bool(assumed),
            tr(
                "How many pregnant women attend, are tested and are treated. These decide how "
                "many babies are harmed."
            ),
        ),
        (
            max(years, default=0) < date.today().year - OLD_AFTER_YEARS,
            tr(
                "A recent antenatal figure. Your latest data are from {year}.",
                year=max(years, default=0),
            ),
        ),
        (
            len(years) < _YEARS_FOR_A_TREND,
            tr("Figures for earlier years, to show whether syphilis is rising or falling."),
        ),
        (
            "prevalence_FSW" not in outputs,
            tr("A survey of sex workers, to judge the options that reach them."),
        ),
        (
            "prevalence_MSM" not in outputs,
            tr("A survey of men who have sex with men, to judge the options that reach them."),
        ),
        (
            not project.section(AntenatalSettings).has_figures,
            tr("Antenatal tests by district, to show where to act first."),
        ),
    ]
    return next((text for lacking, text in gaps if lacking), "")
