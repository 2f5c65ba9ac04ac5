"""Fitting: what is compared with what, the recipes, adoption and the back-test."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from engine.checks.fit import reference_project, squared_error
from engine.errors import Cancelled, InputError, RunError
from engine.fit.adoption import adopt, current_fit, is_adopted, with_fit
from engine.fit.choices import free_values, output_for, with_series_renamed
from engine.fit.fitting import back_test, fit, fitted_project
from engine.fit.forecasts import log_linear, same_as_last_year
from engine.fit.population import resized
from engine.fit.problem import Problem
from engine.fit.quality import error_of, fitted_part, grade
from engine.medians import smooth_median
from engine.model.recipe import Free
from engine.model.schedule import Change
from engine.monitor import Monitor
from engine.project.sections.data import DataSection, DataSeries, Observation
from engine.project.sections.draws import Draws
from engine.project.sources import open_source
from engine.project.storage import project_bytes, project_from_text
from engine.project.uncertainty import project_samples
from engine.solve.simulation import simulate, simulate_many
from engine.threshold.reproduction import basic_reproduction_number
from tests.models import PUBLISHED, SIR, built_in, setup_from
from tests.models.series import RISING, to_fit, yearly

REPORTED = "total:reported_cases"
DECAY = SIR.replace("value = 0.5", "value = 0").replace('"1/5"', "0.002")


def yearly_totals(setup, series, first, count):
    times = [setup.time_at(first + k) for k in range(count + 1)]
    return np.diff(simulate(setup, times=times, series=[series]).series[series])


def values(result):
    return {estimate.name: estimate.value for estimate in result.estimates}


@pytest.fixture(scope="module")
def ningxia():
    project = open_source("ningxia")
    return project, fit(project)


def test_the_reference_fit(either_solver):
    project = reference_project()
    result = fit(project.with_section(project.sections["fit"].model_copy(update={"starts": 1})))
    assert squared_error(result) <= 0.12572 and result.converged
    expected = {"beta_1": 1.01948e-6, "I_p": 282.15, "theta": 1 / 0.91372 - 1}
    assert values(result) == pytest.approx(expected, rel=3e-4)
    assert error_of(result.series[0]) == pytest.approx(0.077, abs=5e-4)


def test_the_example_fits_with_enough_draws(ningxia):
    _, result = ningxia
    [curve] = result.series
    assert result.converged and result.sampling.effective_draws >= 400 and error_of(curve) < 0.08
    assert np.all(np.diff([curve.predicted_low, curve.low, curve.high], axis=0)[:, :13] > 0)
    assert curve.end[-1] == 2024


@pytest.mark.parametrize("unit, per_year", [("day", 365), ("month", 12), ("year", 1)])
def test_cases_rates_and_prevalence_are_read_over_calendar_periods(unit, per_year):
    """With no transmission, the infected fall as exp(−kt), and the cases are their loss."""
    edges = [date(2019, 1, 1), date(2019, 2, 1), date(2019, 8, 15), date(2021, 1, 1)]
    years, k = np.array([0, 31 / 365, 226 / 365, 2]), 0.7
    cases = -np.diff(300 * np.exp(-k * years))
    measures = {
        "cases": cases,
        "rate": 1e5 * cases / 1290,
        "prevalence": cases / k / np.diff(years) / 1290,
    }
    series = [
        DataSeries(
            name=measure,
            measure=measure,
            observations=[
                Observation(start=a, end=date.fromordinal(b.toordinal() - 1), value=v)
                for a, b, v in zip(edges, edges[1:], seen, strict=False)
            ],
        )
        for measure, seen in measures.items()
    ]
    setup = (
        setup_from(DECAY.replace('"day"', f'"{unit}"'))
        .with_values({"gamma": 1 / per_year})
        .with_until(1)
    )
    free = [Free(name=name, prior="log_uniform") for name in ("gamma", "I")]
    errors = {"cases": "poisson", "rate": "log_least_squares", "prevalence": "log_least_squares"}
    result = fit(to_fit(setup, *series, free=free, errors=errors, lead_in_years=0, posterior=False))
    assert values(result) == pytest.approx({"gamma": k / per_year, "I": 300}, rel=1e-4)
    assert max(map(error_of, result.series)) < 1e-4


@pytest.mark.parametrize("model", PUBLISHED)
def test_each_recipe_follows_a_series_in_one_step(model):
    for counts in [RISING, RISING[::-1]][: 1 if model == "gumel2018" else 2]:
        result = fit(to_fit(built_in(model), yearly(counts), population=4e6, posterior=False))
        assert result.converged and error_of(result.series[0]) < 0.06
        assert result.setup.start_year < 2010


def test_a_break_in_the_reports_is_put_down_to_reporting_and_named():
    counts = [1000] * 5 + [5000] * 7
    project = to_fit(built_in("programme"), yearly(counts), posterior=False, starts=1)
    result = fit(project)
    assert error_of(result.series[0]) < 0.01
    assert any("rises 5.0-fold in 2015" in note for note in result.notes)
    infections = result.outlook[0].fitted
    assert infections[5] == pytest.approx(infections[4], rel=0.03)
    assert result.series[0].model_alone[0] == pytest.approx(5000, rel=0.05)


@pytest.mark.parametrize(
    "counts", [[1, 0, 6, 2, 9, 3, 1], [100, 200, 400, 800, 1600, 3200], [90, 90, 900, 90, 90]]
)
def test_chance_fast_growth_and_one_odd_year_are_no_break(counts):
    assert not Problem(to_fit(built_in("programme"), yearly(counts))).notes


def test_a_population_entered_as_a_parameter_counts_as_given():
    setup = built_in("programme")
    assert not Problem(to_fit(setup, yearly(RISING))).population_given
    assert Problem(to_fit(setup.with_values({"adults": 2e6}), yearly(RISING))).population_given


def test_of_two_entries_in_a_recipe_for_one_value_the_first_is_used():
    series = yearly(RISING, name="reported_cases"), yearly(RISING, name="reported_primary")
    free = free_values(to_fit(built_in("programme"), *series))
    assert [each.spread for each in free if each.name == "reporting"] == [1.6]


def test_a_model_that_cannot_follow_the_data_is_graded_poor():
    """Relapses keep gumel2018's cases from falling fast, and no model has more ill than people."""
    falling = yearly([9000, 6000, 3500, 2000, 1200, 700, 400, 250])
    options = {"population": 4e6, "posterior": False, "errors": {"Cases": "negative_binomial"}}
    assert grade(fit(to_fit(built_in("gumel2018"), falling, **options)).series[0]) == "poor"
    too_many = to_fit(built_in("programme"), yearly([90_000] * 8), population=1e4, posterior=False)
    assert grade(fit(too_many).series[0]) == "poor"


@pytest.mark.parametrize("model", [name for name in PUBLISHED if name != "saadroy2016"])
def test_resizing_keeps_r0_and_holds_the_population(model):
    setup = resized(built_in(model), 3e6)
    assert basic_reproduction_number(setup) == pytest.approx(
        basic_reproduction_number(built_in(model))
    )
    assert setup.starting_values.sum() == pytest.approx(3e6)
    infected, first = setup.model.with_role("infected"), setup.model.with_role("susceptible")[0]
    cured = {first: sum(setup.values[name] for name in [first, *infected])}
    healthy = setup.with_values(dict.fromkeys(infected, 0) | cured)
    end = simulate(healthy, times=[1000 * setup.model.units_per_year], series=["population"])
    assert end.series["population"][0] == pytest.approx(3e6, rel=1e-6)


def test_several_series_find_a_scheduled_change_and_a_reporting_share():
    truth = (
        built_in("jing2021")
        .with_values({"beta_1": 1e-6, "reporting": 0.4})
        .with_schedule("m_1", [Change(4, 1.2)])
    )
    infected = yearly_totals(truth, "total:prevalence", 2006, 8) / yearly_totals(
        truth, "total:population", 2006, 8
    )
    series = [
        yearly(yearly_totals(truth, REPORTED, 2006, 8), 2006),
        yearly(infected, 2006, "Survey", "prevalence", tested=1e7),
    ]
    free = [Free(name=name, prior="log_uniform") for name in ("beta_1", "reporting", "m_1@1")]
    guess = built_in("jing2021").with_schedule("m_1", [Change(4, 0.5)])
    result = fit(to_fit(guess, *series, free=free, lead_in_years=0, posterior=False))
    assert values(result) == pytest.approx(
        {"beta_1": 1e-6, "reporting": 0.4, "m_1@1": 1.2}, rel=1e-3
    )
    assert [curve.error for curve in result.series] == ["drifting", "drifting"]
    late = truth.with_start_year(2014).with_values({"reporting": 1})
    assert result.r0_latest.value == pytest.approx(basic_reproduction_number(late), rel=1e-3)


def test_a_recipe_can_start_at_equilibrium_and_size_the_model_by_one_parameter():
    recipe = """
[fit]
population = "N"
start = "equilibrium"
[[fit.free]]
name = "beta"
r0 = 1.5
prior = "log_uniform"
"""
    setup = setup_from(SIR + recipe).with_values({"mu": 0.01})
    r0, people = 2.0, 50_000
    infected = people * 0.01 * (1 - 1 / r0) / 0.21
    result = fit(
        to_fit(setup, yearly([365 * 0.2 * infected] * 4), population=people, posterior=False)
    )
    assert result.r0_start.value == pytest.approx(r0, rel=1e-3)
    assert result.setup.from_equilibrium and result.setup.values["N"] == people


def test_a_model_with_no_recipe_gets_a_guessed_one():
    text = built_in("jing2021").model.text.partition("[fit]")[0]
    result = fit(to_fit(setup_from(text), yearly(RISING), population=2e6, posterior=False))
    assert error_of(result.series[0]) < 0.06 and "no recipe" in result.notes[0]


def test_a_value_that_the_user_entered_centres_its_prior():
    setup = built_in("jing2021").with_values({"reporting": 0.3})
    result = fit(to_fit(setup, yearly(RISING), population=4e6, posterior=False))
    assert values(result)["reporting"] == pytest.approx(0.3, rel=0.1)


def test_bounds_and_confounding_are_found():
    free = [Free(name="beta_1"), Free(name="c_e"), Free(name="I_p", low=1, high=100)]
    result = fit(
        reference_project().with_section(
            to_fit(None, free=free, lead_in_years=0).sections["fit_choices"]
        )
    )
    assert [e.name for e in result.estimates if e.at_bound] == ["I_p"]
    assert {"beta_1", "c_e"} in map(set, result.confounded)
    reference = fit(reference_project())
    assert not reference.confounded and not any(e.at_bound for e in reference.estimates)


def test_adopted_values_and_draws_give_the_fitted_curve_on_other_pages(ningxia):
    project, result = ningxia
    adopted, [curve] = adopt(project, result), result.series
    assert is_adopted(adopted, result) and not is_adopted(project, result)
    own = yearly_totals(adopted.setup, REPORTED, 2006, 13)
    assert own == pytest.approx(curve.model_alone[:13], rel=0.03)
    assert own[-1] == pytest.approx(curve.fitted[12], rel=0.01)
    times = [adopted.setup.time_at(year) for year in (2023, 2024)]
    runs = simulate_many(
        adopted.setup, project_samples(adopted, 1000), times=times, series=["total:incidence"]
    )
    drawn = np.diff(runs.series["total:incidence"]).ravel()
    band = [np.quantile(drawn, 0.025), smooth_median(drawn), np.quantile(drawn, 0.975)]
    ahead = result.outlook[0]
    assert band == pytest.approx([ahead.low[-1], ahead.fitted[-1], ahead.high[-1]], rel=1e-4)
    assert adopted.setup.starting_values.sum() == pytest.approx(1_391_194)


@pytest.mark.parametrize("model", ["jing2021", "momoh2021"])
def test_fitting_again_after_adoption_does_not_count_the_data_twice(model):
    project = to_fit(built_in(model), yearly(RISING), population=4e6, posterior=False)
    first, again = fit(project), fit(fitted_project(project))
    assert values(again) == pytest.approx(values(first), rel=2e-3)
    assert [e.centre for e in again.estimates] == pytest.approx([e.centre for e in first.estimates])
    assert again.notes == () and again.setup.start_year == first.setup.start_year


def test_a_saved_fit_is_current_until_something_changes(ningxia):
    project, result = ningxia
    for kept in (with_fit(project, result), adopt(project, result)):
        reopened = project_from_text(project_bytes(kept).decode(), "saved")
        assert current_fit(reopened) == current_fit(kept) is not None
        assert current_fit(replace(reopened, seed=2)) is None
        assert current_fit(reopened.with_setup(kept.setup.with_values({"m_1": 0.5}))) is None
    with pytest.raises(InputError, match="out of date"):
        adopt(replace(project, seed=2), result)


def test_the_seed_decides_the_draws(ningxia):
    project, result = ningxia
    assert fit(project) == result
    assert fit(replace(project, seed=2)).draws != result.draws


def test_a_sampler_short_of_runs_says_so_and_lends_no_draws():
    project = to_fit(built_in("jing2021"), yearly(RISING), most_runs=2000, effective_draws=5000)
    result = fit(project)
    assert result.optimum_found and not result.converged and result.sampling.runs < 4000
    assert not adopt(project, result).section(Draws).values
    with pytest.raises(RunError, match="did not converge"):
        fitted_project(with_fit(project, result))


def test_the_back_test_never_sees_the_years_it_predicts():
    def tested(counts, adopted=False):
        project = to_fit(built_in("jing2021"), yearly(counts), population=4e6, posterior=False)
        return back_test(fitted_project(project) if adopted else project).forecasts[0]

    usual, surprise = tested(RISING), tested([*RISING[:-3], 300, 100, 50], adopted=True)
    assert surprise.model == pytest.approx(usual.model, rel=2e-3)
    assert surprise.observed == (300, 100, 50) and usual.same_as_last_year == (930,) * 3


def test_simple_forecasts():
    months = 2010 + (np.arange(96) + 0.5) / 12
    season = np.tile(np.arange(1.0, 13), 8)
    assert same_as_last_year(months[:70], season[:70], months[70:]) == pytest.approx(season[70:])
    growth = np.where(months < 2011, 5, 50 * 1.2 ** (months - 2011))
    assert log_linear(months[:72], growth[:72], months[72:]) == pytest.approx(growth[72:])


def test_missing_values_and_years_left_out_are_not_fitted():
    counts = [99_999, *RISING[1:4], None, *RISING[5:9], 1]
    project = to_fit(
        built_in("jing2021"), yearly(counts), first_year=2011, last_year=2018, posterior=False
    )
    [curve] = fit(project).series
    assert fitted_part(curve)[0].tolist() == [*RISING[1:4], *RISING[5:9]] and error_of(curve) < 0.05


def test_series_are_matched_by_name_and_keep_their_choices_when_renamed():
    named, other = yearly(RISING, name="treated, primary"), yearly(RISING)
    project = to_fit(built_in("jing2021"), named, other, observe={"Cases": "incidence"})
    assert output_for(project, named) == "treated_primary"
    assert (
        output_for(with_series_renamed(project, "Cases", "New"), yearly(RISING, name="New"))
        == "incidence"
    )


def test_a_fit_can_be_cancelled_at_any_stage():
    for stage in ("Finding", "Learning", "Working out", "Projecting"):
        monitor = Monitor(lambda _, step, stage=stage: step.startswith(stage) and monitor.cancel())  # noqa: B023
        with pytest.raises(Cancelled):
            fit(to_fit(built_in("jing2021"), yearly(RISING[:4])), monitor)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"free": []}, "Nothing is free"),
        ({"free": [Free(name="theta")]}, "not above 0"),
        ({"free": [Free(name="m_1"), Free(name="m_2", along="m_1")]}, "fitted twice"),
        ({"free": [Free(name="m_1@1")]}, "no scheduled value"),
        ({"observe": {"Cases": "prevalence"}}, "counts cases"),
        ({"observe": {"Cases": None}}, "No series is left"),
        ({"errors": {"Cases": "binomial"}}, "do not suit"),
        ({"first_year": 2050}, "no value above 0"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        fit(to_fit(built_in("jing2021"), yearly(RISING), **options))


def test_counts_need_data_and_a_model_in_fractions_needs_a_population():
    project = to_fit(built_in("saadroy2016"), yearly(RISING))
    with pytest.raises(InputError, match="Enter the population"):
        fit(project)
    with pytest.raises(InputError, match="no data"):
        fit(project.with_section(DataSection()))


@pytest.mark.parametrize(
    "recipe, message",
    [
        ('[fit]\nobserve = "cases"', r"line \d+, fit “recipe”, observe: “cases” is not an output"),
        ('[fit]\nstart = "soon"', "start: it is 'soon'"),
        ('[[fit.free]]\nname = "betta"', r"line \d+, fit.free “betta”.*Did you mean “beta”"),
        ('[[fit.free]]\nname = "I"\ntrend = true', "is a starting value"),
        ('[[fit.free]]\nname = "beta"\nlow = 2\nhigh = 1', "not below the highest"),
        ('[[fit.free]]\nname = "beta"\nprior = "normal"', "needs a standard deviation"),
    ],
)
def test_mistakes_in_a_recipe_are_placed(recipe, message):
    with pytest.raises(InputError, match=message):
        setup_from(f"{SIR}\n{recipe}\n")


def test_a_search_that_creeps_along_a_flat_ridge_has_converged():
    """Pernambuco's reports to SINAN. The first is from before reporting began."""
    counts = [5, 370, 399, 352, 465, 1220, 2431, 3039, 7372, 8074, 4468, 3087]
    assert fit(to_fit(built_in("programme"), yearly(counts), posterior=False, starts=1)).converged
