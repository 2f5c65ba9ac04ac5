"""What is assumed about a country, and what its data lack."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from engine.country.facts import known, size_names, suits_guide
from engine.country.prices import lacks_rate, placeholders, price_title
from engine.data.choices import TestType
from engine.data.series.editing import with_source
from engine.data.series.observations import DataSeries
from engine.diagnostics.catalogue import Diagnostic, Remedy, accepting, is_accepted
from engine.diagnostics.of_records import of_coverage, of_problems, of_reach, problems_of
from engine.figures import brief, percent, rounded
from engine.fit.choices import fitted_series, years_of
from engine.language import marked, tr, tr_n
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.country import Country
from engine.project.sections.data import DataSection
from engine.project.sections.fit_result import FitResult

TESTS: dict[str, TestType] = {
    marked("Confirmed by two tests"): "both",
    marked("One test only"): "one",
    marked("Not known"): "unknown",
}
OLD_AFTER_YEARS = 3


def of_people(project: Project) -> list[Diagnostic]:
    """For a national programme: its sizes and its antenatal care."""
    model, values = project.setup.model, project.setup.values
    if not suits_guide(model):
        return []
    texts = (
        marked("The number of adults is assumed to be {count}. Every count depends on it."),
        marked(
            "Births are assumed to be {count} a year. The number of babies harmed depends on it."
        ),
    )
    found = [
        Diagnostic("size_assumed", tr(text, count=brief(values[name])))
        for name, text in zip(size_names(model), texts, strict=True)
        if known(project, name) is None
    ]
    if any(known(project, name) is None for name in model.plan.coverage):
        attend, tested, treated = (
            percent(round(values[name], 2), 3) for name in model.plan.coverage
        )
        text = tr(
            "Antenatal care is partly or wholly assumed: {attend} attend, {tested} of them are "
            "tested, and {treated} of positives are treated.",
            attend=attend,
            tested=tested,
            treated=treated,
        )
        found.append(
            Diagnostic("coverage_assumed", text, (Remedy(tr("Enter yours"), place="data"),))
        )
    return [*found, *of_reach(project), *of_coverage(project)]


def of_money(project: Project) -> Iterator[Diagnostic]:
    country, year = project.section(Country), project.setup.model.plan.price_year
    if lacks_rate(project):
        text = marked(
            "There is no exchange rate for {currency}, so the placeholder prices are still in US "
            "dollars. Enter the rate."
        )
        yield Diagnostic("rate_missing", tr(text, currency=country.currency))
    if count := len(placeholders(project)):
        text = tr_n(
            "{count} price is a placeholder. Enter yours before you budget.",
            "{count} prices are placeholders. Enter yours before you budget.",
            count,
        )
        if year and country.gdp_per_head:
            text = tr_n(
                "{count} price is a placeholder, from GDP per head, in the prices of {year}. Enter "
                "yours before you budget.",
                "{count} prices are placeholders, from GDP per head, in the prices of {year}. "
                "Enter yours before you budget.",
                count,
                year=year,
            )
        yield Diagnostic("prices_placeholders", text)
    yield from of_merged_prices(project)


def of_merged_prices(project: Project) -> Iterator[Diagnostic]:
    for each in project.section(Country).merged:
        text = marked(
            "“{name}” is now {kept} in the plan too, as you had typed it for the districts."
        )
        if each.dropped is not None:
            text = marked(
                "You had typed “{name}” as {kept} for the plan, and as {dropped} for the "
                "districts. Both now use {kept}."
            )
        amounts = {"kept": rounded(each.kept), "dropped": rounded(each.dropped or 0)}
        read = Remedy(tr("Dismiss"), lambda p: p.with_changes(Country, {"merged": ()}))
        text = tr(text, name=price_title(project, each.name), **amounts)
        yield Diagnostic("prices_merged", text, (Remedy(tr("Enter prices"), place="prices"), read))


def of_data(project: Project, fit: FitResult) -> Iterator[Diagnostic]:
    every, table = fitted_series(project), project.section(AntenatalSettings).table
    for curve in fit.series:
        if curve.output == "congenital_cases":
            text = marked(
                "“{name}” is taken to count every untreated infected pregnancy, as WHO does. If "
                "your reports miss many, leave this series out."
            )
            yield Diagnostic("congenital_definition", tr(text, name=curve.name))
    yield from filter(None, map(upper_limit, every))
    said = [(series.name, text) for series in every for text in series.warnings]
    for name, text in (
        [*said, *((table.source, text) for text in table.warnings)] if table else said
    ):
        if not is_accepted(project, text):
            read = accepting(tr("Dismiss"), text)
            yield Diagnostic("reading", tr("{name}: {text}", name=name, text=text), (read,))
    if any(series.of_areas for series in every):
        yield from of_problems(problems_of(project))
    if suits_guide(project.setup.model):
        yield from (*_of_tests(project), *_of_extent(project, fit))


def upper_limit(series: DataSeries) -> Diagnostic | None:
    """For a prevalence in which nobody was positive: Clopper and Pearson's, on one side."""
    seen = [each for each in series.observations if each.value is not None]
    tested = round(sum(each.sample_size or 0 for each in seen))
    if series.measure != "prevalence" or not tested or any(each.value for each in seen):
        return None
    text = tr(
        "In “{name}”, none of the {tested:,} tested was positive. That gives only an upper "
        "limit: under {limit:.2g}% of them are infected, with 95% confidence. How far "
        "below it the estimate lies is the model's assumption.",
        name=series.name,
        tested=tested,
        limit=100 * (1 - 0.05 ** (1 / tested)),
    )
    return Diagnostic("none_positive", text)


def _of_tests(project: Project) -> Iterator[Diagnostic]:
    for series in fitted_series(project):
        if series.measure == "prevalence" and not any(x.test_type for x in series.observations):
            text = tr(
                "Which test gave “{name}”? One test alone finds nearly twice as many as have "
                "active syphilis.",
                name=series.name,
            )
            answers = (
                Remedy(tr(x), partial(_with_test, series.name, test)) for x, test in TESTS.items()
            )
            yield Diagnostic("test_unknown", text, tuple(answers))


def _with_test(name: str, test: TestType, project: Project) -> Project:
    data, areas = project.section(DataSection), project.section(AntenatalSettings)
    [series] = (each for each in data.series if each.name == name)
    if areas.table and areas.table.source == series.source:
        project = project.with_changes(AntenatalSettings, {"test_type": test})
    return project.with_section(data.with_replaced(name, with_source(series, test_type=test)))


def _of_extent(project: Project, fit: FitResult) -> Iterator[Diagnostic]:
    add = (Remedy(tr("Add data"), place="data"),)
    last = max((year for series in fitted_series(project) for year in years_of(series)), default=0)
    if 0 < last < date.today().year - OLD_AFTER_YEARS:
        text = tr(
            "The latest data are from {year}, so today's figures are a projection.", year=last
        )
        yield Diagnostic("data_old", text, add)
    if all(curve.measure != "prevalence" for curve in fit.series):
        text = tr(
            "With reported cases alone, the level of infection rests on an assumed share that is "
            "reported."
        )
        yield Diagnostic("counts_only", text, add)
