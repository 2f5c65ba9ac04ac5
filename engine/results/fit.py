"""A fit with its verdict, and when a project must be fitted before it is planned with."""

from dataclasses import dataclass

from engine.country.facts import suits_guide
from engine.diagnostics.catalogue import Diagnostic, ranked
from engine.diagnostics.of_fit import fit_failure, of_failure, of_fit
from engine.errors import InputError, RunError
from engine.fit.adoption import (
    adopt,
    current_fit,
    is_adopted,
    rests_on_a_fit,
    standing_fit,
    with_fit,
)
from engine.fit.choices import fitted_series
from engine.fit.population import is_entered
from engine.fit.quality import FitVerdict, verdict_of
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.fit import FitSettings
from engine.project.sections.fit_result import AdoptedFit, BackTest, FitResult


@dataclass(frozen=True, eq=False)
class FitAssessment:
    """`fit` is of `project`. `failure`, if set, says why it cannot be trusted."""

    project: Project
    fit: FitResult
    verdict: FitVerdict
    back_test: BackTest | None
    failure: str
    diagnostics: tuple[Diagnostic, ...]


def assess_fit(project: Project, monitor: Monitor) -> FitAssessment:
    """Of the project's saved fit if that is current, and otherwise of a new one.

    The best fit alone comes first, as a partial result.
    """
    settings, result = project.section(FitSettings), current_fit(project)
    if not (result and is_complete(project, result)):
        from engine.fit.fitting import back_test, fit  # SciPy is slow to import

        share = 0.0 if result else 0.5 if settings.back_test else 1.0
        result = result or fit(
            project,
            monitor.part(0, share),
            on_best_fit=lambda best: monitor.partial(assessment_of(project, best)),
        )
        if settings.back_test:
            monitor.partial(assessment_of(project, result.model_copy(update={"back_test": None})))
            tested = back_test(project, monitor.part(share, 1))
            result = result.model_copy(update={"back_test": tested})
    return assessment_of(project, result)


def is_complete(project: Project, result: FitResult) -> bool:
    """Whether `result` has the back-test that the project asks for, if it asks for one."""
    settings, tested = project.section(FitSettings), result.back_test
    return not settings.back_test or bool(tested and tested.years == settings.back_test_years)


def assessment_of(project: Project, result: FitResult) -> FitAssessment:
    tested = result.back_test if project.section(FitSettings).back_test else None
    diagnostics = ranked(of_fit(project, result), [] if result.converged else [of_failure(result)])
    failure = fit_failure(result, tested)
    return FitAssessment(project, result, verdict_of(result), tested, failure, diagnostics)


def using(project: Project, fit: FitResult) -> Project:
    """With a sound fit's values in use. A failed one is kept too, so that it is not run again."""
    if not fit.converged:
        return with_fit(project, fit)
    return (
        project if is_adopted(project, fit) and current_fit(project) == fit else adopt(project, fit)
    )


def needs_fit(project: Project) -> bool:
    """Whether its values must first be fitted to its data, or be taken from a saved fit.

    They need not if the user has overruled an estimate, or set the level of infection by hand.
    """
    setup, fit = project.setup, standing_fit(project)
    if not fitted_series(project) or (fit and fit.converged and is_adopted(project, fit)):
        return False
    if project.section(AdoptedFit).setup:
        return rests_on_a_fit(project)
    by_hand = any(is_entered(setup, name) for name in setup.model.plan.calibrate)
    return suits_guide(setup.model) and not by_hand


def fitted_first(project: Project, monitor: Monitor) -> Project:
    """The project that advice may be given on. Raises `RunError` if it needs a fit that fails."""
    if not needs_fit(project):
        return project
    from engine.fit.fitting import fitted_project

    try:
        return fitted_project(project, monitor)
    except (InputError, RunError) as error:
        text = tr(
            "The model could not be fitted to the data, so there is no advice. {cause}", cause=error
        )
        raise type(error)(text) from error
