from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine import Change
from engine.frontier import standings
from engine.planning.comparison import compare, future_of, plan_samples
from engine.planning.economics import acceptability
from engine.planning.optimiser import Optimiser, spending
from engine.planning.scenarios import scenarios_of
from engine.planning.targets import verdict
from engine.project.sections.draws import Draws
from engine.project.sections.plan import PlanSettings, Scenario
from engine.project.sources import open_source
from syphgui.features.plan.findings import plan_findings
from syphgui.text.number_format import read_number
from tests.models import SIR, setup_from

MONITOR = engine.Monitor()


def compared(project, scenarios, draws=0):
    return compare(future_of(project, draws, MONITOR), scenarios, MONITOR)


def test_a_published_frontier_has_one_option_left():
    found = standings(
        np.array([163771.0, 164848.7, 163765.1]), np.array([6.48273, 6.52861, 6.52861])
    )
    assert [each.status for each in found] == ["dominated", "dominated", "frontier"]


def test_extended_dominance_is_applied_repeatedly():
    found = standings(np.array([0, 30, 61, 70.0]), np.array([0, 1, 2, 10.0]))
    assert [each.status for each in found] == ["frontier", "extended", "extended", "frontier"]
    assert (found[3].icer, found[3].against) == (7, 0)


@given(st.integers(0, 2**32 - 1), st.integers(1, 12))
def test_the_frontier_is_what_wins_at_some_price(seed, count):
    costs, gains = np.random.default_rng(seed).normal(size=(2, count))
    ties = [(costs[a] - costs[b]) / (gains[a] - gains[b]) for a in range(count) for b in range(a)]
    prices = [0, *(tie * nudge for tie in ties if tie > 0 for nudge in (1 - 1e-9, 1 + 1e-9))]
    winners = {int(np.argmax(price * gains - costs)) for price in prices}
    found = standings(costs, gains)
    assert {k for k in range(count) if found[k].status == "frontier"} == winners
    for k in range(count):
        beaten = ((costs < costs[k]) & (gains > gains[k])).any()
        assert (found[k].status == "dominated") == beaten


def test_acceptability_is_the_share_of_draws_won():
    costs, gains = np.array([[0, 0, 0, 0], [10, 20, 30, 40.0]]), np.array([[0] * 4, [1.0] * 4])
    assert acceptability(costs, gains, np.array([5, 25, 50.0]))[1].tolist() == [0, 0.5, 1]


def test_a_scenario_is_the_same_as_scheduling_it_by_hand():
    """Across a fitted kind of history: a ramp that is still going when the plan starts."""
    project = open_source("programme")
    setup = project.setup.with_schedule("care", [Change(12, 0.37, ramp=True)])
    setup = setup.with_schedule("transmission", [Change(2, 1.2), Change(9, None)])
    scenario = Scenario(name="x", start=2029, ramp_years=2, values={"care": 0.6})
    outcomes = compared(project.with_setup(setup), [scenario]).outcomes[1]
    by_hand = setup.with_schedule("care", [Change(9, 0.34, ramp=True), Change(11, 0.6, ramp=True)])
    names = ["cumulative_new_cases", "total:cost"]
    run = engine.simulate(by_hand, times=np.arange(7, 18), series=names).series
    assert outcomes.flows["incidence"][0] == pytest.approx(np.diff(run[names[0]]), rel=1e-5)
    assert outcomes.total("cost")[0] == pytest.approx(
        np.diff(run[names[1]]) @ 1.03 ** -np.arange(10), rel=1e-6
    )


def test_draws_are_paired_and_seeded():
    project, same = open_source("programme"), Scenario(name="No change")
    first, again = (compared(project, [same], 30) for _ in range(2))
    assert first.totals("cost")[0].std() > 0.05 * first.totals("cost")[0, 0]
    assert not first.averted("cost").any() and not first.averted("dalys").any()
    assert np.array_equal(first.totals("dalys"), again.totals("dalys"))


def test_a_fits_draws_are_joined_by_prices_but_not_by_other_ranges():
    draws = Draws(values={"networks": (0.04, 0.06, 0.08)}, centre={"networks": 0.06})
    samples = plan_samples(open_source("programme").with_section(draws), 500, MONITOR)
    assert sorted(samples["networks"]) == [0.04, 0.06, 0.08] and len(samples["price_test"]) == 3
    assert not {"transmission", "reach"} & samples.keys()
    assert "doxy_efficacy" in samples  # in the equations, but idle until a scenario uses it


def test_the_high_burden_example_has_the_prevalence_that_it_says():
    run = engine.simulate(open_source("high-burden").setup, times=[0])
    assert run.series["prevalence_women"][0] == pytest.approx(0.02, rel=0.01)


def test_a_target_is_met_from_the_year_that_it_stays_met():
    """Infections fall as exp(−0.1·t) from 2022, so they are halved on 2020's after 6.9 years."""
    text = SIR.replace('"day"', '"year"\nstart_year = 2020').replace("until = 100", "until = 15")
    text = text.replace('per_person = "beta * I / population"', 'total = "beta * I"')
    setup = setup_from(text).with_values({"beta": 0.2, "N": 1e6})
    project = engine.Project(setup).with_changes(PlanSettings, {"incidence_cut": 0.5})
    result = compared(
        project, [Scenario(name="x", start=2022, ramp_years=0, values={"gamma": 0.3})]
    )
    usual, better = (
        verdict("incidence", result.future, o, project.section(PlanSettings))
        for o in result.outcomes
    )
    assert (usual.met, usual.first_year) == (False, None)
    assert (better.met, better.first_year) == (True, 2029)
    assert better.level == pytest.approx(1 - (np.exp(-0.8) - np.exp(-0.9)) / 0.1, rel=1e-5)


def test_the_congenital_target_needs_coverage_as_well_as_the_rate():
    project = open_source("programme")
    project = project.with_setup(project.setup.with_values({"networks": 0.001}))
    full = Scenario(name="x", values=dict.fromkeys(project.setup.model.plan.coverage, 0.95))
    result = compared(project, [full])
    low, high = (verdict("congenital", result.future, o, PlanSettings()) for o in result.outcomes)
    assert low.level < 50 and not low.met
    assert (high.met, high.first_year) == (True, 2030)


@pytest.fixture(scope="module")
def optimiser():
    return Optimiser(open_source("high-burden"), MONITOR)


@pytest.fixture(scope="module")
def optima(optimiser):
    return {
        share: optimiser.within(share * optimiser.present_cost, "x") for share in (0.8, 1, 1.4, 9)
    }


def test_more_budget_never_gives_a_worse_optimum(optimiser, optima):
    assert all(
        o.converged and o.cost <= share * optimiser.present_cost for share, o in optima.items()
    )
    assert (np.diff([optimum.burden for optimum in optima.values()]) < 0).all()


def test_the_optimum_beats_a_dense_random_search(optimiser, optima):
    random = np.random.default_rng(5)
    spread = random.random((2000, len(optimiser.levers))) ** random.uniform(0.3, 12, (2000, 1))
    nearby = [
        np.clip(o.position + random.normal(0, 0.03, (300, len(o.position))), 0, 1)
        for o in optima.values()
    ]
    levels = optimiser.levels(np.vstack([spread, *nearby]))
    targets = dict(zip(optimiser.levers, levels.T, strict=True))
    tried = optimiser.future.run_many(Scenario(name="x"), targets, ["cost", "dalys"], [], MONITOR)
    for share, optimum in optima.items():
        affordable = tried.total("cost") <= share * optimiser.present_cost
        assert affordable.sum() > 20
        assert optimum.burden <= tried.total("dalys")[affordable].min() * (1 + 1e-5)


def test_a_budget_split_over_the_draws_does_better_on_average(optimiser, optima):
    project, central, budget = open_source("high-burden"), optima[1], optimiser.present_cost
    future = future_of(project, 8, MONITOR)
    hedged = optimiser.for_budget(budget, "x", future, MONITOR)
    dalys = compare(future, [central.scenario, hedged.scenario], MONITOR).totals("dalys")[1:]
    assert dalys[1, 1:].mean() < dalys[0, 1:].mean() and dalys[0, 0] < dalys[1, 0]
    assert hedged.cost <= budget


def test_the_optimum_keeps_to_ceilings_growth_and_protected_services(optimiser, optima):
    project = open_source("high-burden")
    for optimum in optima.values():
        for name, level in optimum.scenario.values.items():
            lever, present = project.setup.model.levers[name], project.setup.values[name]
            assert abs(level - present) <= 3 * lever.growth + 1e-12 and level <= lever.ceiling
            assert level >= present or not lever.never_cut
    assert min(spending(optimiser.future, optima[1].scenario, MONITOR).values()) >= 0


def test_the_last_people_cost_more_than_the_first():
    setup = open_source("programme").setup
    levels = np.array([0, 0.01, 0.99, 1])
    cost = engine.simulate_many(setup, {"anc_test": levels}, times=[0], series=["cost_anc_test"])
    first, _, last = np.diff(cost.series["cost_anc_test"][:, 0])
    assert last / first == pytest.approx(setup.values["last_mile"], rel=0.02)


def test_too_small_a_budget_is_refused_with_the_least_that_would_do(optimiser):
    with pytest.raises(engine.InputError, match="the cheapest costs"):
        optimiser.within(1000, "x")


def test_the_least_budget_for_a_target_only_just_meets_it():
    project = open_source("programme")
    least = Optimiser(project, MONITOR).meeting("x")
    result = compared(project, [least.scenario, scenarios_of(project)[-1]])
    cheapest, everything = (
        verdict("congenital", result.future, o, PlanSettings()) for o in result.outcomes[1:]
    )
    assert least.feasible and cheapest.met and cheapest.level == pytest.approx(50, rel=1e-3)
    assert everything.met and least.cost < result.totals("cost")[2, 0]


def test_a_target_out_of_reach_is_said_to_be():
    project = open_source("high-burden").with_changes(PlanSettings, {"target_year": 2028})
    assert not Optimiser(project, MONITOR).meeting("x").feasible


def test_a_plan_can_be_cancelled():
    monitor = engine.Monitor(lambda *_: monitor.cancel())
    with pytest.raises(engine.Cancelled):
        Optimiser(replace(open_source("programme"), seed=2), monitor).curve()


def warnings_with_draws(low, high):
    """The draws of transmission run from `low` to `high` times its central value."""
    project = open_source("high-burden")
    centre = project.setup.values["transmission"]
    draws = {"transmission": tuple(centre * np.linspace(low, high, 20))}
    project = project.with_section(Draws(values=draws, centre={"transmission": centre}))
    return plan_findings(project, MONITOR).warnings


@pytest.mark.parametrize(("low", "high", "warned"), [(1.2, 1.6, True), (0.9, 1.1, False)])
def test_central_figures_that_promise_more_than_their_draws_are_flagged(low, high, warned):
    """Where transmission is higher, the same scenario prevents a smaller share."""
    warnings = warnings_with_draws(low, high)
    assert any("on the hopeful side" in warning for warning in warnings) == warned


@pytest.mark.parametrize(
    ("low", "high", "warned"), [(1.02, 1.3, True), (0.7, 0.98, True), (0.9, 1.1, False)]
)
def test_a_central_figure_outside_its_own_interval_is_flagged(low, high, warned):
    warnings = warnings_with_draws(low, high)
    assert any("outside their intervals" in warning for warning in warnings) == warned


def test_the_least_budget_is_named_in_the_users_numbers_and_is_enough(french):
    def findings(budget):
        changes = {"question": "budget", "budget": budget, "keep_present": True, "draws": 0}
        return plan_findings(
            open_source("high-burden").with_changes(PlanSettings, changes), MONITOR
        )

    with pytest.raises(engine.InputError, match="as little as 500\u202f000: ") as refusal:
        findings(500_000)
    least = read_number(str(refusal.value).split("cheapest costs ")[1].split(" (US$)")[0])
    assert findings(least).result.allocation.optimum.cost == pytest.approx(least, rel=1e-4)
