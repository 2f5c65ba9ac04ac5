"""The sampler against nutpie's No-U-Turn sampler, which follows the model's own gradient.

That gradient is by differences, with a value in each vector lane. An adjoint would give it for
the cost of about three runs, so the last row is the most that exact gradients could gain. The
peer has the easier problem, as the errors' sizes are held at their best fit.
"""

import time
from collections.abc import Iterator

import numpy as np

from benchmarks import Row
from engine.fit.adoption import before_adoption
from engine.fit.optimum import Optimum, search
from engine.fit.problem import Problem
from engine.fit.sampling.diagnostics import diagnose
from engine.fit.sampling.peak import at_the_peak
from engine.fit.sampling.sampler import sample, usual_budget
from engine.monitor import Monitor
from engine.project.sections.data import DataSection
from engine.project.sections.fit import FitSettings
from engine.project.sources import open_source

_STEP, _TOLERANCE, _TUNE, _DRAWS, _RUNS_FOR_AN_ADJOINT = 1e-4, 1e-8, 120, 120, 3


def no_u_turn(problem: Problem, best: Optimum) -> tuple[np.ndarray, int]:
    """Draws in the priors' standard normals, and the gradients that they took after tuning."""
    import nutpie
    from nutpie.compiled_pyfunc import from_pyfunc

    peak = at_the_peak(problem, best, Monitor())
    size = len(peak.point)
    # It starts from the linear model's posterior, as ours does.
    weighted = problem.linearised(peak.levels, peak.slopes, best.states)[1]
    root = np.linalg.inv(np.linalg.cholesky(weighted.T @ weighted + np.eye(size)))
    nudges = np.vstack([np.zeros(size), _STEP * np.eye(size)])

    def with_gradient(place: np.ndarray) -> tuple[float, np.ndarray]:
        point = peak.point + place @ root
        levels = problem.levels(problem.priors.points(point + nudges), _TOLERANCE, Monitor())
        slopes = (levels[1:] - levels[0]).T / _STEP
        misses, weighted = problem.linearised(levels[0], slopes, best.states)
        return -(misses @ misses + point @ point) / 2, -root @ (misses @ weighted + point)

    model = from_pyfunc(
        size,
        lambda: with_gradient,
        lambda *_: lambda place: {"point": peak.point + place @ root},
        [np.dtype(float)],
        [(size,)],
        ["point"],
        make_initial_point_fn=lambda seed: np.random.default_rng(seed).normal(0, 0.01, size),
    )
    found = nutpie.sample(model, draws=_DRAWS, tune=_TUNE, chains=1, seed=1, progress_bar=False)
    return found.posterior.point.to_numpy()[0], int(found.sample_stats.n_steps.sum())


def measure() -> Iterator[Row]:
    example = before_adoption(open_source("united-states"))
    first = DataSection(series=example.section(DataSection).series[:1])
    project = open_source("programme").with_section(first)
    problem = Problem(project.with_section(FitSettings(population=example.setup.values["adults"])))
    random = np.random.default_rng(1)
    best, began = search(problem, 1, random, Monitor()).best, time.process_time()
    ours = sample(problem, best, 400, usual_budget(problem), random, Monitor())
    switched, least = time.process_time(), ours.effective_draws.min()
    draws, gradients = no_u_turn(problem, best)
    # From one short chain, the least of many values' effective draws would be unfairly low.
    theirs = np.median(diagnose(draws[:, None])[1])
    gain = least / (switched - began) / (theirs / (time.process_time() - switched))
    yield Row("Effective draws a second on one series, against nutpie", f"{gain:.0f}×")
    yield Row(
        "Runs for each effective draw, against nutpie's if it had an adjoint",
        f"{ours.runs / least:.0f} against {_RUNS_FOR_AN_ADJOINT * gradients / theirs:.0f}",
    )
