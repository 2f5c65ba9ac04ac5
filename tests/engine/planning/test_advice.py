import numpy as np
import pytest
from scipy.stats import norm

import engine
from engine import Change
from engine.planning.comparison import compare, future_of
from engine.planning.evppi import evppi_shares
from engine.project.sections.plan import PlanSettings, Scenario, Scenarios
from engine.project.sources import open_source
from engine.results.plan import make_plan

MONITOR = engine.Monitor()


def test_the_worth_of_knowing_a_normal_part_is_its_share_of_the_deviation():
    """For a toss-up whose gain is normal, information is worth its deviation over root 2 pi."""
    big, small, idle = np.random.default_rng(1).permuted(
        np.tile(norm.ppf((np.arange(2000) + 0.5) / 2000), (3, 1)), axis=1
    )
    benefits = np.array([0 * big, 0.8 * big + 0.6 * small])
    shares = evppi_shares(benefits, [big, small, idle])
    assert shares == pytest.approx([0.8, 0.6, 0], abs=0.04)
    assert not evppi_shares(benefits + np.array([[0], [99]]), [big]).any()


def test_chances_follow_the_draws_and_name_what_to_find_out():
    scenarios = [
        Scenario(name="Fewer condoms", values={"condom_casual": 0.1}),
        Scenario(name="Tests", values={"anc_test": 0.9}),
    ]
    project = open_source("programme").with_changes(Scenarios, {"scenarios": scenarios})
    plan = make_plan(project.with_changes(PlanSettings, {"draws": 80, "threshold": 1e4}), MONITOR)
    usual, worse, tests = advice = plan.scenarios.advice
    assert [each.chance_best for each in advice] == [0, 0, 1]
    assert (usual.chance_of_harm, worse.chance_of_harm) == (0, 1)
    assert (worse.chance_of_worse_health, tests.chance_of_worse_health) == (1, 0)
    assert (worse.worth, worse.cuts, tests.worth) == ("worse", ("condom_casual",), "worthwhile")
    assert tests.tests[-1] - usual.tests[-1] == pytest.approx(300_000 * 0.85 * 0.3)
    free = make_plan(project.with_changes(PlanSettings, {"draws": 80, "threshold": 0}), MONITOR)
    assert [each.chance_best for each in free.scenarios.advice][2] < 0.2
    assert "price_dual" in plan.placeholders


@pytest.mark.parametrize(
    ("name", "level", "fades"), [("screen_WC", 0.2, True), ("care", 0.6, False)]
)
def test_a_gain_is_followed_for_ten_years_after_the_plan(name, level, fades):
    project = open_source("high-burden")
    scenario = Scenario(name="x", values={name: level})
    fading = compare(future_of(project, 0, MONITOR), [scenario], MONITOR).fadings[1]
    by_hand = project.setup.with_schedule(name, [Change(7, None), Change(10, level, True)])
    after, usual = (
        np.diff(engine.simulate(setup, times=[26, 27]).series["cumulative_new_cases"])[0]
        for setup in (by_hand, project.setup)
    )
    assert (fading.year, fading.fades) == (2046, fades)
    assert fading.later == pytest.approx(1 - after / usual, abs=1e-4)
