import numpy as np
import pytest
from scipy.stats import norm

import engine
from engine import Change
from engine.planning.advice import advice_of
from engine.planning.comparison import compare, future_of
from engine.planning.economics import best_values
from engine.planning.information import information_shares
from engine.project.sections.plan import Scenario
from engine.project.sources import open_source

MONITOR = engine.Monitor()


def test_the_best_value_is_by_ratio_then_by_saving_and_else_current_practice():
    costs = np.array([[0, 0, 0, 0], [10, 10, -1, 5], [100, 100, -9, 5.0]])
    gains = np.array([[0, 0, 0, 0], [2, 0.5, 4, -1], [10, 10, 1, 0.0]])
    assert best_values(costs, gains, np.zeros(4)).tolist() == [1, 2, 1, 0]


def test_the_worth_of_knowing_a_normal_part_is_its_share_of_the_deviation():
    """For a toss-up whose gain is normal, information is worth its deviation over root 2 pi."""
    big, small, idle = np.random.default_rng(1).permuted(
        np.tile(norm.ppf((np.arange(2000) + 0.5) / 2000), (3, 1)), axis=1
    )
    benefits = np.array([[0 * big, 0.8 * big + 0.6 * small]])
    shares = information_shares(benefits, [big, small, idle])
    assert shares == pytest.approx([0.8, 0.6, 0], abs=0.04)
    assert not information_shares(benefits + np.array([[0], [99]]), [big]).any()


def test_chances_follow_the_draws_and_name_what_to_find_out():
    scenarios = [
        Scenario(name="Fewer condoms", values={"condom_casual": 0.1}),
        Scenario(name="Tests", values={"anc_test": 0.9}),
    ]
    project = open_source("programme")
    advice = advice_of(compare(future_of(project, 80, MONITOR), scenarios, MONITOR), ["price_dual"])
    usual, worse, tests = advice.scenarios
    assert [each.chance_best for each in advice.scenarios] == [0, 0, 1]
    assert (usual.chance_of_harm, worse.chance_of_harm) == (0, 1)
    assert tests.tests[-1] - usual.tests[-1] == pytest.approx(300_000 * 0.85 * 0.3)
    # Whether more antenatal tests pay depends above all on how many women are infected.
    first = advice.worth_knowing[0]
    assert first.name == "prevalence_women" and "pregnant women" in first.where
    assert "price_dual" in advice.placeholders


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
