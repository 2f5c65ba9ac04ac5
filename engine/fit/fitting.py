"""Fitting a project's model to its data.

`fit` gives a `FitResult`, `fitted_project` a project that has adopted one, and `back_test` shows
how well such a fit predicts. All are decided by the project, its seed included.
"""

from collections.abc import Callable, Mapping

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError, RunError
from engine.fit.adoption import adopt, current_fit, fingerprint
from engine.fit.centre import typical_point
from engine.fit.curves import Projection
from engine.fit.estimates import confounded, estimates, r0_at
from engine.fit.forecasts import forecast
from engine.fit.optimum import Search, search
from engine.fit.problem import Problem
from engine.fit.sampling.sampler import Posterior, sample, usual_budget
from engine.fit.unknowns import with_inputs
from engine.language import tr
from engine.model.entries import ChangeEntry
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.fit import FitSettings
from engine.project.sections.fit_result import BackTest, FitResult, FittedSetup, Sampling
from engine.sensitivity.distributions import present_values

SAVED_DRAWS = 500  # as many as a plan usually takes, so that it takes them all
_LEAST_TO_BACK_TEST = 3  # observations left to fit


def fit(
    project: Project,
    monitor: Monitor | None = None,
    on_best_fit: Callable[[FitResult], None] | None = None,
) -> FitResult:
    """The best fit and, unless the settings decline it, the posterior. See that it `converged`.

    `on_best_fit` receives the best fit alone, before the posterior is sampled.
    """
    monitor, settings = monitor or Monitor(), project.section(FitSettings)
    problem, random = Problem(project), np.random.default_rng(project.seed)
    found = search(
        problem, settings.starts, random, monitor.part(0, 0.25 if settings.posterior else 1)
    )
    result = _result(project, problem, found, None, random, monitor.silent())
    if not settings.posterior:
        return result
    if on_best_fit:
        on_best_fit(result)
    budget = settings.most_runs or usual_budget(problem)
    posterior = sample(
        problem, found.best, settings.effective_draws, budget, random, monitor.part(0.25, 0.88)
    )
    return _result(project, problem, found, posterior, random, monitor.part(0.88, 1))


def fitted_project(project: Project, monitor: Monitor | None = None) -> Project:
    """`project` at its fitted values, with the fit and its draws saved in it.

    A saved fit that is still current is reused. Raises `RunError` if the fit does not converge.
    """
    result = current_fit(project) or fit(project, monitor)
    if not result.converged:
        raise RunError(tr("The fit did not converge. Free fewer values, or allow it more runs."))
    return adopt(project, result)


def back_test(project: Project, monitor: Monitor | None = None) -> BackTest:
    """Fit afresh without the last `back_test_years` of data, and predict them."""
    settings = project.section(FitSettings)
    every = {target.periods.name: target.periods for target in Problem(project).targets}
    years = np.concatenate([periods.fitted_years for periods in every.values()])
    last_year = int(years.max()) - settings.back_test_years
    if (years <= last_year).sum() < _LEAST_TO_BACK_TEST:
        raise InputError(
            tr(
                "Holding out {years} years leaves under {least} observations for the "
                "back-test to fit; hold out fewer years, or add earlier data.",
                years=settings.back_test_years,
                least=_LEAST_TO_BACK_TEST,
            )
        )
    earlier = project.with_section(settings.model_copy(update={"last_year": last_year}))
    result = fit(earlier, monitor)
    forecasts = [forecast(curve, every[curve.name].used) for curve in result.series]
    return BackTest(
        years=settings.back_test_years,
        last_year=last_year,
        converged=result.converged,
        forecasts=tuple(filter(None, forecasts)),
    )


def _result(
    project: Project,
    problem: Problem,
    found: Search,
    posterior: Posterior | None,
    random: np.random.Generator,
    monitor: Monitor,
) -> FitResult:
    best, setup = found.best, problem.setup
    points, states, sampling = best.point[None], [state[None] for state in best.states], None
    if posterior:
        chosen = random.permutation(len(posterior.points))[:SAVED_DRAWS]
        points, states = posterior.points[chosen], [state[chosen] for state in posterior.states]
        sampling = Sampling(
            converged=posterior.converged,
            effective_draws=posterior.effective_draws.min(),
            r_hat=posterior.r_hat.max(),
            runs=posterior.runs,
        )
    projection = Projection(problem, points, states, random if posterior else None, monitor)
    centre = best.point
    if posterior:
        centre = typical_point(problem, projection.points, projection.levels, monitor.silent())
    unknowns, every = problem.unknowns, estimates(problem, best, posterior)
    samples = unknowns.samples(centre[None]) | unknowns.samples_ahead(centre[None], None)
    if posterior:
        samples = {name: np.append(own, projection.samples[name]) for name, own in samples.items()}
    series, drifts = projection.series()
    return FitResult(
        fingerprint=fingerprint(project),
        setup=_fitted_setup(problem, samples),
        population=problem.population,
        population_given=problem.population_given,
        estimates=tuple(every[: problem.count]),
        corrections=tuple(every[problem.count :]),
        series=tuple(series),
        outlook=tuple(projection.outlook()),
        implied=projection.implied(),
        r0_start=r0_at(setup, 0.0, samples, monitor),
        r0_latest=r0_at(setup, setup.time_at(problem.span[1]), samples, monitor),
        optimum_found=best.converged,
        starts=found.starts,
        starts_agreeing=found.agreeing,
        rivals=found.rivals,
        confounded=tuple(confounded(problem, best, posterior)),
        notes=tuple(problem.notes),
        sampling=sampling,
        draws={name: tuple(values[1:].tolist()) for name, values in samples.items() if posterior},
        drifts=drifts,
        medians=posterior is not None,
        trends_carry_on=bool(unknowns.trends)
        or any(t.error == "drifting" for t in problem.targets),
    )


def _fitted_setup(problem: Problem, samples: Mapping[str, Floats]) -> FittedSetup:
    centre = {name: float(values[0]) for name, values in samples.items()}
    setup, before = with_inputs(problem.setup, centre), present_values(problem.setup)
    assert setup.start_year is not None
    return FittedSetup(
        start_year=setup.start_year,
        until=setup.until,
        from_equilibrium=setup.from_equilibrium,
        values=dict(setup.values),
        schedules={
            name: tuple(ChangeEntry(**vars(change)) for change in schedule)
            for name, schedule in setup.schedules.items()
        },
        before={name: before[name] for name in centre},
        centre=centre,
        trends=tuple(problem.unknowns.trends),
        ranged=problem.ranged,
    )
