from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.diagnostics.of_plan import of_basis
from engine.fit.adoption import adopt, current_fit, is_adopted
from engine.fit.choices import output_for
from engine.fit.corrections import TEST_CORRECTIONS
from engine.fit.population import resized
from engine.fit.quality import error_of
from engine.model.expression import symbol
from engine.planning.calibration import growth_of, match_level, with_country_values, with_growth
from engine.project.sections.data import DataSection
from engine.project.sources import open_source
from engine.project.uncertainty import project_samples
from syphgui.features.model.flow_layout import diagram_parts
from tests.models import built_in

RELEASED = Path(__file__).parents[1] / "project" / "released" / "format-1-programme.syphgui"
GROUPS = ["WS", "WC", "FSW", "MS", "MC", "MSM"]
PAIRS = {
    "steady": ("WS", "MS"),
    "mixed": ("WS", "MC"),
    "casual": ("WC", "MC"),
    "mixed_men": ("MS", "WC"),
    "wives": ("CL", "WS"),
    "paid": ("FSW", "CL"),
    "msm": ("MSM", "MSM"),
    "bridge": ("MSM", "WS"),
}
seeds = st.integers(0, 2**32 - 1)


def at_start(setup):
    return {name: values[0] for name, values in engine.simulate(setup, times=[0]).series.items()}


def shaken(seed):
    """The model with every parameter moved at random within its range."""
    setup, random = built_in("programme"), np.random.default_rng(seed)
    values = {
        name: np.clip((entry.value or 0.3) * random.uniform(0.5, 1.5), *entry.limits())
        for name, entry in setup.model.parameters.items()
    }
    return setup.with_values(values), random


def test_whos_worked_example_of_congenital_outcomes():
    values = {"births": 100_000, "anc_attend": 0.9, "anc_test": 0.8, "anc_treat": 0.85}
    setup = built_in("programme").with_values(values)
    start = at_start(match_level(setup, "prevalence_women", 0.02, engine.Monitor()))
    assert start["congenital_cases"] == pytest.approx(876.61, abs=0.005)
    assert start["adverse_outcomes"] == pytest.approx(504.13, abs=0.005)
    untreated, treated = 2000 * 0.388, 2000 * 0.612
    assert start["stillbirths"] == pytest.approx(untreated * 0.21 + treated * 0.0378)
    assert start["neonatal_deaths"] == pytest.approx(untreated * 0.09 + treated * 0.018)
    assert start["preterm_births"] == pytest.approx(untreated * 0.06 + treated * 0.0216)
    assert start["congenital_disease"] == pytest.approx(untreated * 0.16 + treated * 0.0048)


@pytest.mark.parametrize(("prevalence", "met"), [(0.0023, True), (0.0024, False)])
def test_95_95_95_meets_the_congenital_rate_only_up_to_0_23_per_cent(prevalence, met):
    setup = built_in("programme").with_values(
        dict.fromkeys(["anc_attend", "anc_test", "anc_treat"], 0.95)
    )
    start = at_start(match_level(setup, "prevalence_women", prevalence, engine.Monitor()))
    assert (1e5 * start["congenital_cases"] / start["live_births"] <= 50) == met


@pytest.mark.parametrize(("rate", "years"), [(0, 70), (0.03, (1 - 1.03**-70) / np.log(1.03))])
def test_a_stillbirth_costs_a_discounted_life(rate, years):
    setup = built_in("programme").with_values({"discount_rate": rate})
    counted, left_out = (at_start(setup.with_values({"count_stillbirths": k})) for k in (1, 0))
    assert counted["dalys"] - left_out["dalys"] == pytest.approx(
        counted["stillbirths"] * years, rel=1e-5
    )


@given(seeds, st.sampled_from(list(PAIRS)))
def test_partnerships_balance(seed, pair):
    """If everyone on one side were infectious, the other would be exposed once a partnership."""
    setup, _ = shaken(seed)
    model = setup.model
    only = {f"new_{other}": 0 for other in PAIRS if other != pair}
    setup = setup.with_values(only | {"networks": 1, "doxy_MSM": 0})
    values, starts = setup.parameter_values, setup.starting_values
    risk = {m[0].name: m[0].attributes["pool"] for m in model.members.values() if m}
    sizes = dict.fromkeys(risk, 0.0)
    for name, start in zip(model.compartments, starts, strict=True):
        if model.members[name]:
            sizes[model.members[name][0].name] += start

    def exposure_of(group, partners):
        state = np.zeros(len(model.compartments))
        for layer, size in sizes.items():
            stage = "I1" if risk[layer] == partners else "S"
            state[list(model.compartments).index(f"{stage}_{layer}")] = size
        layers = [layer for layer in sizes if risk[layer] == group]
        forces = model.tape(model.expand([symbol(f"lambda_{each}") for each in layers]))
        return forces(state, values) @ [sizes[layer] for layer in layers]

    a, b = PAIRS[pair]
    kind = pair if pair in ("casual", "paid", "msm") else "steady"
    v = setup.values
    first_side = sum(size for layer, size in sizes.items() if risk[layer] == a)
    chance = (
        v["transmission"] * v[f"risk_{kind}"] * (1 - v["condom_efficacy"] * v[f"condom_{kind}"])
    )
    assert exposure_of(a, b) == pytest.approx(v[f"new_{pair}"] * first_side * chance)
    assert exposure_of(b, a) == pytest.approx(exposure_of(a, b))


@settings(max_examples=15)
@given(seeds)
def test_people_are_conserved_in_all_and_in_each_group(seed):
    setup, _ = shaken(seed)
    run = engine.simulate(setup.with_equilibrium_start(False), times=[0, 3, 40]).series
    assert run["population"] == pytest.approx(setup.values["adults"], rel=1e-9)
    for group in GROUPS:
        names = [
            n for n, m in setup.model.members.items() if m and m[0].attributes["risk"] == group
        ]
        size = sum(run[name] for name in names)
        assert size == pytest.approx(size[0], rel=1e-9)


def test_the_share_who_seek_care_is_the_share_who_leave_a_stage_that_way():
    quiet = dict.fromkeys(
        ["transmission", "imported", "routine", "screen_MS", "relapse", "to_tertiary"], 0
    )
    setup = built_in("programme").with_equilibrium_start(False)
    empty = dict.fromkeys(setup.model.compartments, 0)
    values = {"treated": 1, "care": 0.4, "years_adult": 1e9, "share_MC": 0, "I1_MS": 1000}
    run = engine.simulate(
        setup.with_values(quiet | empty | values),
        times=[9],
        series=["total:treated_cases", "total:reported_primary"],
    )
    assert run.series["total:reported_primary"] == pytest.approx(0.6 * 400, rel=1e-5)
    assert run.series["total:treated_cases"] == pytest.approx(400 + 0.4 * 600, rel=1e-5)


@pytest.mark.parametrize(
    ("output", "wanted"),
    [
        ("prevalence_women", 1e-5),
        ("prevalence_women", 0.1 * TEST_CORRECTIONS["one"]),
        ("reported_cases", 2500),
    ],
)
def test_one_figure_sets_the_level_of_infection(output, wanted):
    run = engine.simulate(match_level(built_in("programme"), output, wanted, engine.Monitor()))
    assert run.series[output] == pytest.approx(wanted, rel=1e-5)


def test_a_level_beyond_the_model_is_refused():
    with pytest.raises(engine.InputError, match="a prevalence is a share"):
        match_level(built_in("programme"), "prevalence_women", 2, engine.Monitor())


@pytest.mark.parametrize("name", ["united-states", "ningxia-programme"])
def test_the_fitted_examples_are_current_and_follow_their_data(name):
    project = open_source(name)
    result = current_fit(project)
    assert result and result.converged, "run: python -m scripts.fit_examples"
    for curve in result.series:
        edges = [project.setup.time_at(year) for year in (*curve.start, curve.end[-1])]
        [totals] = engine.simulate(
            project.setup, times=edges, series=[f"total:{curve.output}"]
        ).series.values()
        known = sum(curve.used)
        assert np.diff(totals)[:known] == pytest.approx(curve.model_alone[:known], rel=0.03)
        assert np.diff(totals)[known - 1] == pytest.approx(curve.fitted[known - 1], rel=0.02)
        assert error_of(curve) <= 0.15
    chosen = len(result.estimates) - len(result.setup.ranged)
    assert chosen < sum(len(curve.observed) for curve in result.series) / 2


def test_zambia_is_current_and_near_its_surveys():
    result = current_fit(open_source("zambia"))
    assert result and result.converged, "run: python -m scripts.fit_examples"
    # The household survey of 2016, and those of sex workers and MSM in 2020, as WHO corrects them.
    surveys = {"women": 0.0336, "men": 0.027, "FSW": 0.147, "MSM": 0.093}
    for group, seen in surveys.items():
        found = result.implied[f"prevalence_{group}"]
        assert found.low < seen < found.high


@pytest.mark.parametrize(
    ("women", "workers", "msm"),
    [
        (0.001, (0.001, 0.072), (0.006, 0.115)),
        (0.005, (0.007, 0.076), (0.008, 0.138)),
        (0.02, (0.014, 0.146), (0.007, 0.094)),
        (0.08, (0.08, 1), (0.08, 1)),
    ],
)
def test_the_median_draw_lies_within_countries_surveys(women, workers, msm):
    setup = match_level(built_in("programme"), "prevalence_women", women, engine.Monitor())
    project = open_source("programme").with_setup(setup)
    names = [f"prevalence_{group}" for group in ("women", "men", "FSW", "MSM")]
    run = engine.simulate_many(setup, project_samples(project, 100), times=[0], series=names)
    middle = [np.median(run.series[name]) for name in names]
    assert workers[0] < middle[2] < workers[1] and msm[0] < middle[3] < msm[1]
    assert women < 0.02 or 0.6 < middle[1] / middle[0] < 1.5


@pytest.mark.parametrize(
    ("values", "treated", "harm"),
    [
        ({"penicillin_supply": 0.5}, 0.306, 0.0822),
        # 95% are tested, 94% of their infections found, and 95.5% of those treated.
        ({"anc_dual": 1}, 0.9 * 0.95 * 0.94 * 0.955, 0.0822),
        ({"anc_early": 0.5}, 0.612, 0.0822 * (0.5 + 0.5 * 0.34)),
        # 15% of the tested were missed; 85% of them are treated now, with 60% of the effect.
        ({"anc_retest": 1}, 0.612 + 0.72 * 0.15 * 0.85 * 0.6, 0.0822),
    ],
)
def test_each_antenatal_option_by_hand(values, treated, harm):
    usual = {"anc_attend": 0.9, "anc_test": 0.8, "anc_treat": 0.85}
    start = at_start(built_in("programme").with_values(usual | values))
    infected = start["live_births"] * start["prevalence_women"]
    assert start["congenital_cases"] / infected == pytest.approx(1 - treated + treated * harm)


def test_doxycycline_for_all_is_a_cut_in_the_risk_between_men():
    alone = {"reach": 1, "new_bridge": 0, "imported": 0}
    setup = built_in("programme").with_values(alone)
    taken = at_start(setup.with_values({"doxy_MSM": 1, "doxy_efficacy": 0.2}))
    cut = at_start(setup.with_values({"risk_msm": 0.8 * setup.values["risk_msm"]}))
    assert taken["prevalence_MSM"] == pytest.approx(cut["prevalence_MSM"]) != 0
    assert taken["cost_doxy"] > cut["cost_doxy"] == 0


def test_the_population_and_births_grow_and_keep_their_rate_when_resized():
    setup = with_growth(built_in("programme"), "adults", 0.03, 2025)
    setup = with_country_values(with_growth(setup, "births", 0.01, 2025), {"adults": 1e7})
    run = engine.simulate(setup, times=[5, 15]).series
    assert run["population"] == pytest.approx([1e7, 1e7 * 1.03**10], rel=0.01)
    assert run["live_births"] == pytest.approx([3e5, 3e5 * 1.01**10])
    assert growth_of(resized(setup, 2e7), "adults") == pytest.approx(0.03)
    with pytest.raises(engine.InputError, match="is 300% a year"):
        with_growth(setup, "adults", 3, 2025)


def test_every_released_parameter_and_output_is_still_there():
    old, new = engine.load_project(RELEASED).setup.model, engine.load_model("programme")
    assert old.parameters.keys() < new.parameters.keys() and old.outputs.keys() < new.outputs.keys()


def test_prices_leave_a_fit_in_force_and_other_values_do_not():
    project = open_source("ningxia-programme")
    prices = {n: 3 * p.value for n, p in project.setup.model.parameters.items() if p.placeholder}
    priced = project.with_setup(project.setup.with_values(prices | {"discount_rate": 0.05}))
    result = current_fit(priced)
    assert result and is_adopted(priced, result) and "fit_stale" not in codes(priced)
    assert adopt(priced, result).setup == priced.setup
    assert "fit_stale" not in codes(priced.with_setup(priced.setup.with_until(50)))
    changed = priced.with_setup(priced.setup.with_values({"anc_test": 0.1}))
    assert current_fit(changed) is None and codes(changed) == ["fit_stale"]


def test_stages_are_not_taken_for_groups_of_people():
    model = engine.load_model("programme")
    parts = diagram_parts(model)
    assert [len(names) for names in parts.values()] == [8] * 11 + [1]
    assert [member.name for member in model.strata["I2_FSW"]] == ["FSW"]
    assert engine.load_model("gumel2018").strata == engine.load_model("gumel2018").members


@pytest.mark.parametrize(
    ("entered", "births"),
    [({}, 1_200_000), ({"births": 500_000}, 500_000), ({"adults": 1e7, "births": 4e5}, 800_000)],
)
def test_births_follow_the_population_unless_they_were_entered_alone(entered, births):
    setup = engine.Setup.of(engine.load_model("programme")).with_values(entered)
    assert resized(setup, 20_000_000).values["births"] == pytest.approx(births)


@pytest.mark.parametrize(
    ("name", "output"),
    [
        ("Primary and Secondary Syphilis Cases", "reported_primary_secondary"),
        ("primary_syphilis", "reported_primary"),
        ("Congenital syphilis", "congenital_cases"),
        ("Syphilis, women", "reported_women"),
        ("Total Syphilis Cases", "reported_cases"),
        ("Positive tests", "reported_cases"),
        ("Syphilis, excluding congenital", "reported_cases"),
        ("Non-congenital syphilis", "reported_cases"),
        ("Acquired and congenital syphilis", "reported_cases"),
        ("Primary, secondary and early latent", "reported_cases"),
    ],
)
def test_a_series_named_for_one_stage_or_group_is_compared_with_it(name, output):
    project = open_source("united-states")
    series = project.section(DataSection).series[0].model_copy(update={"name": name})
    assert output_for(project, series) == output


def codes(project):
    return [each.code for each in of_basis(project)]
