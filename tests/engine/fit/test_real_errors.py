"""The usual errors, corrections and futures, against dense algebra, quadrature and simulation."""

from datetime import date

import numpy as np
import pytest
from scipy import signal, stats

from engine.fit.adoption import adopt
from engine.fit.choices import with_series_renamed
from engine.fit.errors.drifting import CHANCES, MULTIPLIERS, Drifting
from engine.fit.fitting import back_test, fit
from engine.fit.leaving_out import every_observation, with_left_out
from engine.fit.periods import Periods
from engine.fit.priors import Priors
from engine.fit.quality import grade, level_sureness, trend_direction
from engine.fit.wandering import PERSISTENCE, covariance, fading_slope
from engine.medians import smooth_median
from engine.model.recipe import Free
from engine.monitor import Monitor
from engine.planning.comparison import compare, future_of
from engine.project.sections.data import DataSeries, Observation
from engine.project.sections.fit import FitSettings
from engine.project.sections.plan import PlanSettings, Scenario
from engine.project.storage import project_bytes, project_from_text
from tests.models import SIR, built_in, setup_from
from tests.models.series import RISING, fitted_ningxia, to_fit, yearly

# Nobody is infected or cured, so the prevalence is I / (990 + I) for ever.
STILL = setup_from(SIR.replace("value = 0.5", "value = 0").replace('"1/5"', "0")).with_until(1)
LEVEL = [Free(name="I", prior="log_uniform", low=0.01, high=1000)]


def surveys(rows, name="Surveys", tested=1e5, **kind):
    observations = [
        Observation(
            start=date(year, 1, 1), end=date(year, 12, 31), value=value, sample_size=tested, **kind
        )
        for year, value in rows
    ]
    return DataSeries(name=name, measure="prevalence", observations=observations)


def errors_of(series, output="prevalence"):
    periods = Periods.of(series, output, 0, 9999)
    counted = series.measure == "cases"
    return Drifting(periods, np.ones(len(periods.start)) if counted else periods.tested)


def test_a_fading_slope_has_the_covariance_of_a_simulated_one():
    fade, random = PERSISTENCE**0.05, np.random.default_rng(1)
    shocks = random.standard_normal((20_000, 120)) * np.sqrt(1 - fade**2)
    shocks[:, 0] /= np.sqrt(1 - fade**2)
    paths = signal.lfilter([1], [1, -fade], shocks).cumsum(axis=1)
    simulated = np.cov((paths[:, [0, 59, 119]] - paths[:, [39]]).T)
    exact = covariance(fading_slope, np.array([0.05, 3, 6]), 2)
    assert simulated / simulated[1, 1] == pytest.approx(exact, rel=0.04)


def test_priors_are_drawn_as_scipy_has_them():
    ends = np.array([-0.5, 2.0]), np.array([4.0, 3.0])
    priors = Priors(np.array([1.0, 0]), np.array([2.0, np.inf]), *ends, np.eye(2))
    standard = np.linspace(-4, 4, 9)[:, None] * [1, 1]
    shares, points = stats.norm.cdf(standard[:, 0]), priors.points(standard)
    assert points[:, 0] == pytest.approx(stats.truncnorm(-0.75, 1.5, 1, 2).ppf(shares))
    assert points[:, 1] == pytest.approx(2 + shares)
    assert priors.standardised(points) == pytest.approx(standard, abs=1e-6)


def test_the_likelihood_and_the_drift_are_those_of_the_dense_normal_distribution():
    years, seen = np.array([2010, 2010, 2011, 2014, 2014, 2015]), np.array([3, 5, 4, 2, 3, 6]) / 100
    noise = errors_of(surveys(zip(years.tolist(), seen, strict=True), tested=None))
    level, walk, gaps = np.full(6, np.log(0.04)), np.minimum.outer(2015 - years, 2015 - years), []
    for scatter, step, odd in [(0.1, 0.2, 1), (0.4, 0.05, 9), (0.2, 0.3, 3)]:
        multipliers = np.array([1, odd, 1, 1, 1, odd])
        state = np.append(np.log([scatter, step]), multipliers)
        whole = step**2 * walk + np.diag((scatter * multipliers) ** 2)
        exact = stats.multivariate_normal(level, whole).logpdf(np.log(seen))
        gaps.append(noise.log_likelihood(level, state) - exact)
    assert np.ptp(gaps) < 1e-6
    gain = step**2 * walk @ np.linalg.inv(whole)
    many = [np.tile(each, (20_000, 1)) for each in (level, state)]
    drift = noise.drift(*many, np.random.default_rng(1))
    assert drift[:, 0].mean() == pytest.approx((gain @ (np.log(seen) - level))[0], abs=0.005)
    assert drift[:, 0].var() == pytest.approx(step**2 * (walk - gain @ walk)[0, 0], rel=0.04)
    assert drift[:, noise.times == 2019.5].var() == pytest.approx(4 * step**2, rel=0.04)


def test_the_whole_posterior_is_that_of_quadrature():
    """The level, both sizes and every combination of outliers, for four observations."""
    seen, years = np.array([0.02, 0.09, 0.022, 0.025]), np.arange(2010, 2014)
    series = surveys(zip(years.tolist(), seen, strict=True), tested=None)
    result = fit(to_fit(STILL, series, free=LEVEL, lead_in_years=0, effective_draws=2500))
    seeds = np.geomspace(2, 400, 300)
    misses = np.log(seen) - np.log(seeds / (990 + seeds))[:, None]
    nodes, weights = np.polynomial.hermite_e.hermegauss(13)
    scatter, step = (s.usual * np.exp(s.sd * nodes) for s in errors_of(series).sizes)
    walk, density, odd = np.minimum.outer(2013 - years, 2013 - years), 0, 0
    for kinds in map(list, np.ndindex(3, 3, 3, 3)):
        own = scatter[:, None, None, None] ** 2 * np.diag(MULTIPLIERS[kinds] ** 2)
        whole = own + step[:, None, None] ** 2 * walk
        squares = ((misses @ np.linalg.inv(whole)) * misses).sum(axis=-1)
        heights = np.exp(-squares / 2) / np.sqrt(np.linalg.det(whole))[..., None]
        part = CHANCES[kinds].prod() * np.einsum("i,j,ijk->k", weights, weights, heights)
        density, odd = density + part, odd + part.sum() * (kinds[1] > 0)
    [found], below = result.estimates, (density.cumsum() - density / 2) / density.sum()
    shares = np.interp([found.low, found.value, found.high], seeds, below)
    assert shares == pytest.approx([0.025, 0.5, 0.975], abs=0.02)
    assert odd / density.sum() > 0.65 and result.series[0].outliers == (1,)


@pytest.mark.parametrize("mean", [0.5, 3])
def test_small_counts_and_zeros_give_their_mean(mean):
    counts = np.random.default_rng(2).poisson(mean, 120)
    months = [date(2010 + k // 12, k % 12 + 1, 1) for k in range(121)]
    observations = [
        Observation(start=a, end=date.fromordinal(b.toordinal() - 1), value=count)
        for a, b, count in zip(months, months[1:], counts, strict=False)
    ]
    series = DataSeries(name="Cases", measure="cases", observations=observations)
    [curve] = fit(to_fit(built_in("jing2021"), series, posterior=False)).series
    assert np.mean(curve.fitted[:120]) == pytest.approx(counts.mean(), rel=0.06)
    assert grade(curve) == "good" and not curve.outliers


def test_one_odd_year_hardly_moves_the_fit_and_leaving_it_out_is_kept():
    def fitted(project):
        return fit(project).series[0]

    usual, odd = (
        to_fit(built_in("jing2021"), yearly(counts), population=4e6, posterior=False)
        for counts in (RISING, [*RISING[:7], 6000, *RISING[8:]])
    )
    assert fitted(odd).outliers == (7,) and not fitted(usual).outliers
    assert fitted(odd).fitted[:12] == pytest.approx(fitted(usual).fitted[:12], rel=0.12)
    without = with_left_out(odd, every_observation(odd)[7:8])
    assert not fitted(project_from_text(project_bytes(without).decode(), "saved")).used[7]
    assert back_test(without).forecasts[0].observed == tuple(RISING[8:])
    assert (
        with_series_renamed(without, "Cases", "New").section(FitSettings).left_out[0].series
        == "New"
    )


def test_the_type_of_test_corrects_the_estimate_and_not_the_curve():
    rows = [(year, 0.04) for year in range(2010, 2018)]
    untyped, both, one = (
        fit(to_fit(STILL, surveys(rows, test_type=kind), free=LEVEL))
        for kind in (None, "both", "one")
    )
    assert "no type of test" in untyped.notes[-1] and "no type of test" not in str(both.notes)
    for result, factor in [(untyped, 1), (both, 1), (one, 0.53)]:
        assert result.series[0].fitted == pytest.approx([0.04] * 13, rel=0.03)
        assert result.outlook[1].fitted[7] == pytest.approx(0.04 * factor, rel=0.04)
    widths = [np.log(r.outlook[1].high[7] / r.outlook[1].low[7]) for r in (both, one)]
    assert widths[1] == pytest.approx(np.hypot(widths[0], 2 * 1.96 * 0.17), rel=0.15)
    assert level_sureness(both) == "sure" and trend_direction(both) == "steady"


def test_surveys_set_the_level_and_other_origins_their_offsets():
    years = [year for year in range(2008, 2018) for _ in range(2)]
    series = [
        surveys([(year, value) for year in years], origin, origin=origin, test_type="both")
        for origin, value in [("survey", 0.03), ("routine", 0.045), ("blood_donors", 0.01)]
    ]
    project = to_fit(STILL, *series, free=LEVEL, posterior=False)
    result = fit(project)
    assert result.outlook[1].fitted[9] == pytest.approx(0.03, rel=0.01)
    factors = {each.name: each.value for each in result.corrections}
    assert factors == pytest.approx({"routine": 2 / 3, "blood_donors": 3}, rel=0.02)
    assert [curve.fitted[-1] for curve in result.series] == pytest.approx([0.03, 0.045, 0.01], 0.02)
    assert result.series[0].start[19:22] == (2017, 2018, 2019) and "same thing" not in str(
        result.notes
    )
    saved = project_from_text(project_bytes(adopt(project, result)).decode(), "saved")
    assert saved.sections["fit_result"].result.series == result.series
    assert back_test(project).forecasts[0].same_as_last_year == pytest.approx([0.03] * 6)


def test_huge_samples_that_scatter_get_a_wide_band_and_a_good_verdict():
    seen = [0.039, 0.038, 0.031, 0.052, 0.033, 0.034, 0.019, 0.024, 0.044, 0.026]
    [curve] = fit(to_fit(STILL, surveys(enumerate(seen, 2008), tested=4e5), free=LEVEL)).series
    assert grade(curve) == "good"
    assert curve.predicted_low[10] < 0.019 and curve.predicted_high[10] > 0.044


@pytest.mark.parametrize(("most", "verdict"), [(1000, "good"), (50, "poor")])
def test_drift_does_not_hide_a_level_that_the_model_cannot_reach(most, verdict):
    series = surveys((year, 0.25 + year % 2 / 40) for year in range(2010, 2018))
    free = [Free(name="I", prior="log_uniform", low=1, high=most)]
    assert grade(fit(to_fit(STILL, series, free=free, effective_draws=100)).series[0]) == verdict


def test_a_high_burden_is_not_at_a_bound_and_not_taken_for_a_rise():
    series = surveys(
        [(year, 0.05 + year % 2 / 200) for year in range(2010, 2018)], test_type="both"
    )
    result = fit(to_fit(built_in("programme"), series, starts=1, most_runs=2000))
    assert not any(each.at_bound for each in result.estimates)
    assert trend_direction(result) != "rising" and grade(result.series[0]) == "good"


def test_a_steady_rise_carries_on_fades_and_grows_less_certain():
    project = to_fit(
        built_in("programme"), yearly(RISING), until_year=2030, starts=1, most_runs=2000
    )
    result = fit(project)
    [curve], infections = result.series, result.outlook[0]
    growth = np.diff(np.log(curve.fitted))[9:]
    assert 0.07 < growth[0] < 0.17 and 0 < growth[-3:].mean() < growth[0] * 0.6
    for low, high in [
        (curve.predicted_low, curve.predicted_high),
        (infections.low, infections.high),
    ]:
        widths = np.log(np.divide(high, low))
        assert widths[-1] > widths[14] > widths[10]


def test_the_plans_current_practice_is_the_fits_projection_and_scenarios_share_it():
    project = fitted_ningxia().with_changes(PlanSettings, {"last_year": 2023})
    result = project.sections["fit_result"].result
    same = Scenario(name="The same", values={"m_1": project.setup.values["m_1"]})
    future = future_of(project, project.section(PlanSettings).draws, Monitor())
    comparison = compare(future, [same], Monitor())
    for name, curve in [("reported_cases", result.series[0]), ("incidence", result.outlook[0])]:
        flows = comparison.outcomes[0].flows[name]
        ours = np.array([flows[0], *comparison.interval(flows)])
        assert ours == pytest.approx(np.array([curve.fitted, curve.low, curve.high])[:, -5:], 1e-3)
        totals = comparison.totals(name)[0]
        assert totals[0] == smooth_median(totals[1:])
        assert np.abs(comparison.share_averted(name)[1]).max() < 1e-4
