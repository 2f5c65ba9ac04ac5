"""The parts of the sampler on which its exactness rests, each against the model itself."""

import numpy as np
import pytest
from scipy import stats

from engine.fit.fitting import fit
from engine.fit.optimum import search
from engine.fit.problem import Problem
from engine.fit.sampling.emulator import Emulator
from engine.fit.sampling.factors import Factors
from engine.fit.sampling.peak import Tangent, at_the_peak
from engine.fit.sampling.ridge import Ridge
from engine.model.recipe import Free
from engine.monitor import Monitor
from engine.solve.simulation import simulate_many
from tests.models import SIR, built_in, setup_from
from tests.models.counted import RIDGE_COUNTS, TREATED, counted
from tests.models.series import RISING, to_fit, yearly


@pytest.mark.parametrize(
    ("formula", "power"),
    [
        ("k * R", 1),
        ("k * R + k * S / 100", 1),
        ("k * k * R", 2),
        ("R / k", -1),
        ("R", 0),
        ("k * R + S / 100", None),
        ("min(k, 5) * R", None),
        ("exp(k) * R", None),
    ],
)
def test_a_factor_is_a_value_whose_effect_needs_no_run(formula, power):
    text = SIR + '[[parameters]]\nname = "k"\nvalue = 1\n'
    text += f'[[outputs]]\nname = "seen"\nkind = "flow"\nformula = "{formula}"\n'
    free = [Free(name="k"), Free(name="beta")]
    project = to_fit(setup_from(text), yearly([200, 300]), free=free, observe={"Cases": "seen"})
    problem = Problem(project)
    factors = Factors(problem, problem.priors.centre)
    assert factors.others.tolist() == [power is None, True]
    if power is not None:
        assert factors.slopes.ravel().tolist() == [power, power]
        others, moved = np.array([[0.7]]), factors.usual[None] + 1.3
        assert factors.scaled(factors.run(others, 1e-9, Monitor()), moved) == pytest.approx(
            problem.levels(factors.points(others, moved), 1e-9, Monitor())
        )


def test_a_factor_against_its_bound_is_sampled_as_quadrature_has_it():
    free = Free(name="reporting", centre=0.8, spread=5), Free(name="I_p", centre=300, spread=5)
    found = fit(counted(RIDGE_COUNTS, *free, effective_draws=2500)).estimates
    sd, shares, seeds = np.log(5) / 1.96, np.geomspace(0.01, 1, 1500), np.geomspace(3, 3e4, 900)
    runs = simulate_many(built_in("jing2021"), {"I_p": seeds}, times=range(4), series=[TREATED])
    expected = shares[:, None, None] * np.diff(runs.series[TREATED])
    density = stats.poisson.pmf(RIDGE_COUNTS, expected).prod(axis=2)
    density *= stats.norm.pdf(np.log(shares / 0.8) / sd)[:, None]
    density *= stats.norm.pdf(np.log(seeds / 300) / sd)
    margins = (shares, density.sum(axis=1)), (seeds, density.sum(axis=0))
    for estimate, (grid, margin) in zip(found, margins, strict=True):
        below = np.interp([estimate.low, estimate.value, estimate.high], grid, margin.cumsum())
        assert below / margin.sum() == pytest.approx([0.025, 0.5, 0.975], abs=0.025)


@pytest.fixture(scope="module")
def trained():
    """An emulator of `jing2021`, some points that it has not seen, and what runs the model."""
    problem = Problem(to_fit(built_in("jing2021"), yearly(RISING), errors={"Cases": "poisson"}))
    random, monitor = np.random.default_rng(1), Monitor()
    best = search(problem, 1, random, monitor).best
    peak = at_the_peak(problem, best, monitor)
    factors = Factors(problem, problem.priors.points(peak.point))
    tangent = Tangent(peak.point[factors.others], peak.levels, peak.slopes[:, factors.others])
    points = tangent.point + 0.1 * random.standard_normal((800, len(tangent.point)))
    levels = factors.run(points, 1e-8, monitor)
    linear = Emulator.linear(factors, tangent, best.states, levels)
    emulator = linear.trained(points[20:], levels[20:], random)
    return linear, emulator, points[:20], lambda at: factors.run(at, 1e-8, monitor)


def test_an_emulator_learns_the_curvature_and_has_its_own_slopes(trained):
    linear, emulator, points, run = trained
    truth = emulator.components(run(points))
    assert np.abs(emulator(points) - truth).mean() < np.abs(linear(points) - truth).mean() / 5
    components, slopes = emulator.with_slopes(points)
    for k, nudge in enumerate(1e-7 * np.eye(points.shape[1])):
        change = (emulator(points + nudge) - components) / 1e-7
        assert slopes[:, k] == pytest.approx(change, rel=1e-3, abs=1e-3)


def test_a_bend_can_be_undone_and_keeps_volumes(trained):
    linear, _, points, run = trained
    ridge = Ridge(linear, 10 * (run(points) - linear.levels(points)), points, run)
    bent, size = ridge.bent(points), points.shape[1]
    assert np.abs(bent - points).max() > 1e-3
    assert ridge.straight(bent) == pytest.approx(points, abs=1e-7)
    stretch = (ridge.bent(points[0] + 1e-5 * np.eye(size)) - bent[0]) / 1e-5
    assert np.linalg.det(stretch) == pytest.approx(1, abs=0.01)
