"""What an analyst must know before relying on an answer: the gravest first, with remedies."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

from engine.country.facts import known, size_names
from engine.data.choices import TestType
from engine.data.series.editing import with_source
from engine.fit.leaving_out import left_out, observation_of, with_all_taken_back, with_left_out
from engine.fit.quality import grade, is_unproven
from engine.language import tr, tr_n
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.country import Country
from engine.project.sections.data import DataSection
from engine.project.sections.fit import FitSettings
from engine.project.sections.fit_result import FitResult
from syphgui.features.fit.findings.curves import CurveView
from syphgui.features.fit.findings.warnings import congenital_warnings, outliers
from syphgui.features.guide.findings.sources import OLD_AFTER_YEARS, TESTS, fitted_series, years_of
from syphgui.text.number_format import brief, rounded
from syphgui.text.plain_numbers import share

_MOST_RUNS = 2_000_000


@dataclass(frozen=True)
class Remedy:
    """A button, which either makes a `change` or leads to the `place` where the user can."""

    label: str
    change: Callable[[Project], Project] | None = None
    place: str = ""


@dataclass(frozen=True)
class Concern:
    """`gravity` ranks it for the reader of a brief, whose first page leaves out those below 0."""

    text: str
    remedies: Sequence[Remedy] = ()
    gravity: int = 0


def failure_concern(project: Project, fit: FitResult) -> Concern:
    text = tr("The model could not settle on an answer for these data, so there is no estimate.")
    remedies = [Remedy(tr("Check the data"), place="data")]
    if fit.sampling and fit.optimum_found and fit.sampling.runs < _MOST_RUNS:
        longer = {"most_runs": min(4 * max(fit.sampling.runs, 500), _MOST_RUNS)}
        remedies.insert(
            0, Remedy(tr("Try for longer"), lambda p: p.with_changes(FitSettings, longer))
        )
    return Concern(text, remedies)


def estimate_concerns(project: Project, fit: FitResult) -> list[Concern]:
    return [
        *_of_fit(fit),
        *_of_sizes(project),
        *(
            Concern(text, [Remedy(tr("Check the data"), place="data")], 2)
            for text in congenital_warnings(fit)
        ),
        *_of_tests(project),
        *_of_outliers(project, fit),
        *_of_coverage(project),
        *_of_extent(project, fit),
        *_of_reading(project),
    ]


def _of_fit(fit: FitResult) -> Iterator[Concern]:
    for curve in fit.series:
        if grade(curve) == "poor":
            text = tr(
                "The model cannot follow “{name}”, so do not plan with this estimate. Check those "
                "figures and the number of adults.",
                name=curve.name,
            )
            yield Concern(text, [Remedy(tr("Check the data"), place="data")], 5)


def _of_sizes(project: Project) -> Iterator[Concern]:
    adults, births = size_names(project.setup.model)
    texts = {
        adults: tr(
            "The number of adults is assumed to be {count}. Every count depends on it.",
            count=brief(project.setup.values[adults]),
        ),
        births: tr(
            "Births are assumed to be {count} a year. The number of babies harmed depends on it.",
            count=brief(project.setup.values[births]),
        ),
    }
    for name, text in texts.items():
        if known(project, name) is None:
            yield Concern(text, [Remedy(tr("Enter it"), place="country")], 4)


def _of_tests(project: Project) -> Iterator[Concern]:
    for series in fitted_series(project):
        if series.measure == "prevalence" and not any(
            seen.test_type for seen in series.observations
        ):
            text = tr(
                "Which test gave “{name}”? One test alone finds nearly twice as many as have "
                "active syphilis.",
                name=series.name,
            )
            yield Concern(
                text,
                [
                    Remedy(tr(name), partial(_with_test, series.name, test))
                    for name, test in TESTS.items()
                ],
            )


def _with_test(name: str, test: TestType, project: Project) -> Project:
    data, areas = project.section(DataSection), project.section(AntenatalSettings)
    [series] = (each for each in data.series if each.name == name)
    if areas.table and areas.table.source == series.source:
        project = project.with_changes(AntenatalSettings, {"test_type": test})
    return project.with_section(data.with_replaced(name, with_source(series, test_type=test)))


def _accepting(key: str, project: Project) -> Project:
    return project.with_changes(Country, {"accepted": [*project.section(Country).accepted, key]})


def _of_outliers(project: Project, fit: FitResult) -> Iterator[Concern]:
    for curve, k, ratio in outliers(fit):
        odd = observation_of(curve, k)
        if (key := f"{odd.series} {odd.start} {odd.value}") in project.section(Country).accepted:
            continue
        fields = {"period": CurveView(curve).period(k), "name": curve.name}
        text = tr("In {period}, “{name}” is far below what the other figures suggest.", **fields)
        if ratio > 1:
            text = tr(
                "In {period}, “{name}” is {ratio} times what the other figures suggest.",
                ratio=rounded(ratio, 2),
                **fields,
            )
        leave = Remedy(tr("Leave it out"), partial(with_left_out, more=[odd]))
        yield Concern(text, [leave, Remedy(tr("Keep it"), partial(_accepting, key))])


def _of_coverage(project: Project) -> Iterator[Concern]:
    names = project.setup.model.plan.coverage
    if any(known(project, name) is None for name in names):
        attend, tested, treated = (share(project.setup.values[name]) for name in names)
        text = tr(
            "Antenatal care is partly or wholly assumed: {attend} attend, {tested} of them are "
            "tested, and {treated} of positives are treated.",
            attend=attend,
            tested=tested,
            treated=treated,
        )
        yield Concern(text, [Remedy(tr("Enter yours"), place="data")], 2)


def _of_extent(project: Project, fit: FitResult) -> Iterator[Concern]:
    add = [Remedy(tr("Add data"), place="data")]
    last = max((year for series in fitted_series(project) for year in years_of(series)), default=0)
    if 0 < last < date.today().year - OLD_AFTER_YEARS:
        yield Concern(
            tr("The latest data are from {year}, so today's figures are a projection.", year=last),
            add,
            1,
        )
    if all(curve.measure != "prevalence" for curve in fit.series):
        text = tr(
            "With reported cases alone, the level of infection rests on an assumed share that is "
            "reported."
        )
        yield Concern(text, add, 1)
    if is_unproven(fit):
        yield Concern(
            tr("With so few figures, the estimate rests mostly on the model's assumptions."), add, 1
        )


def _of_reading(project: Project) -> Iterator[Concern]:
    table = project.section(AntenatalSettings).table
    said = [(series.name, text) for series in fitted_series(project) for text in series.warnings]
    said += [(table.source, text) for text in table.warnings] if table else []
    for name, text in said:
        if text not in project.section(Country).accepted:
            yield Concern(
                tr("{name}: {text}", name=name, text=text),
                [Remedy(tr("Dismiss"), partial(_accepting, text))],
            )
    if count := len(left_out(project)):
        text = tr_n(
            "{count} figure was left out of the estimate.",
            "{count} figures were left out of the estimate.",
            count,
        )
        yield Concern(text, [Remedy(tr("Take back"), with_all_taken_back)])
