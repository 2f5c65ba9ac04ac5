"""The decision rule, against brute force and its own promises."""

import itertools

import numpy as np
import pytest
from scipy.integrate import quad

import engine
from engine.country.following import followed
from engine.funding.costing import extra_cash
from engine.medians import smooth_median
from engine.planning.comparison import compare, future_of
from engine.planning.ladder import ladder_of
from engine.planning.scenarios import scenarios_of
from engine.project.sections.country import Country
from engine.project.sections.plan import PlanSettings, Scenario, Scenarios
from engine.project.sources import open_source
from engine.results.plan import make_plan
from tests.models import setup_from

MONITOR = engine.Monitor()
# A steady burden, of which each lever takes a share. Tests and drugs do nothing without each other.
SMALL = """
id = "small"
title = "Small"
time_unit = "year"
start_year = 2020
until = 15
compartments = [
  { name = "S", role = "susceptible", start = 1000 }, { name = "I", role = "infected", start = 1 },
]
parameters = [
  { name = "tests", value = 0, unit = "proportion" }, { name = "drugs", value = 0, unit = "proportion" },
  { name = "nets", value = 0, unit = "proportion" }, { name = "talks", value = 0, unit = "proportion" },
  { name = "switch", value = 0, unit = "proportion" }, { name = "luck", value = 1 },
]
flows = [{ name = "new", kind = "infection", from = "S", to = "I", total = "0.01 * I" }]
levers = [
  { parameter = "tests", ceiling = 1, growth = 1 }, { parameter = "drugs", ceiling = 1, growth = 1 },
  { parameter = "nets", ceiling = 1, growth = 1, evidence = "trials" },
  { parameter = "talks", ceiling = 1, growth = 1 }, { parameter = "switch", ceiling = 1, growth = 1 },
]

[[outputs]]
name = "dalys"
kind = "flow"
formula = "100 * luck * (1 - 0.5 * tests * drugs) * (1 - 0.3 * nets) * (1 - 0.1 * talks) * (1 - 0.05 * switch)"

[[outputs]]
name = "cost"
kind = "flow"
formula = "1000 + 200 * tests + 300 * drugs + 600 * nets + 900 * talks - 100 * switch"
"""  # noqa: E501


def small(**settings):
    return engine.Project(setup_from(SMALL)).with_changes(PlanSettings, {"draws": 0, **settings})


def ladder(project):
    draws = project.section(PlanSettings).draws
    return ladder_of(project, future_of(project, draws, MONITOR), MONITOR)


@pytest.mark.parametrize("threshold", [0, 15, 30, 100, 1000])
def test_a_small_case_matches_brute_force(threshold):
    project = small(threshold=threshold)
    levers = list(project.setup.model.levers)
    every = [names for k in range(len(levers) + 1) for names in itertools.combinations(levers, k)]
    plans = [Scenario(name="x", values=dict.fromkeys(names, 1)) for names in every]
    tried = compare(future_of(project, 0, MONITOR), plans, MONITOR)
    benefits = (threshold * tried.averted("dalys") + tried.averted("cost"))[1:, 0]
    assert ladder(project).recommended.values == plans[benefits.argmax()].values


def test_savings_come_first_and_complements_go_together():
    rungs = ladder(small(threshold=100)).rungs
    assert [set(x.levers) for x in rungs] == [{"switch"}, {"tests", "drugs"}, {"nets"}, {"talks"}]
    assert [x.evidence for x in rungs] == ["assumption", "assumption", "trials", "assumption"]
    assert [x.tier for x in rungs] == ["first", "first", "first", "not"]
    # Three years on the way, and seven at full effect.
    on_the_way = quad(lambda s: 100 * (1 - 0.5 * s**2) * (1 - 0.05 * s) * 0.3 * s, 0, 1)[0]
    assert rungs[2].extra_cost == pytest.approx(600 * 8.5)
    assert rungs[2].dalys_averted == pytest.approx(3 * on_the_way + 7 * 0.3 * 47.5)


@pytest.mark.parametrize(
    ("threshold", "saved", "order"),
    [(10, 100, ["switch", "nets"]), (10, 20, ["nets"]), (100, 100, ["nets"])],
)
def test_one_saving_does_not_crowd_out_another_that_is_worth_having(threshold, saved, order):
    # Alone, the switch averts 5 DALYs a year. After the nets it loses 5, but still saves money.
    model = SMALL[: SMALL.index("[[outputs]]")] + (
        '[[outputs]]\nname = "dalys"\nkind = "flow"\n'
        'formula = "100 - 30 * nets - 5 * switch + 10 * nets * switch"\n'
        '[[outputs]]\nname = "cost"\nkind = "flow"\n'
        f'formula = "1000 - nets - {saved} * switch"\n'
    )
    settings = {"draws": 0, "threshold": threshold}
    rungs = ladder(engine.Project(setup_from(model)).with_changes(PlanSettings, settings)).funded
    assert [name for rung in rungs for name in rung.levers] == order
    assert all(rung.dalys_averted > 0 for rung in rungs)


def test_the_money_stops_it_part_way_through_a_rung():
    found = ladder(small(threshold=100, new_money=700))
    assert found.limited_by == "money" and [x.tier for x in found.rungs[2:4]] == ["first", "next"]
    assert found.recommended.values["nets"] == pytest.approx(0.5, abs=0.005)
    assert 695 < found.extra_by_year.max() <= 700
    # With no new money, what the switch saves is all that there is to spend.
    none = ladder(small(threshold=100, new_money=0)).recommended.values
    assert none == pytest.approx({"switch": 1, "tests": 0.2, "drugs": 0.2}, abs=0.002)
    lean_year = ladder(small(threshold=100, new_money_by_year={2026: 400.5}))
    assert "nets" not in lean_year.recommended.values


def test_an_option_of_the_users_own_is_judged_by_the_same_rule_however_often_it_is_listed():
    own = [Scenario(name=name, values={"luck": 0.9, "talks": 1}) for name in ("Mine", "Mine too")]
    once, twice = (
        ladder(small(threshold=100).with_changes(Scenarios, {"scenarios": own[:k]})) for k in (1, 2)
    )
    assert once.rungs == twice.rungs and "Mine" in [rung.name for rung in once.rungs]


@pytest.fixture(scope="module")
def zambia():
    return open_source("zambia").with_changes(PlanSettings, {"draws": 60, "new_money": 5e5})


def test_a_plan_has_one_cost_and_keeps_its_ceiling_in_the_mean(zambia):
    plan = make_plan(zambia, MONITOR)
    levels = plan.ladder.recommended.values
    entered = zambia.with_changes(Scenarios, {"scenarios": [Scenario(name="x", values=levels)]})
    usual, outcomes = compare(
        future_of(entered, 60, MONITOR), scenarios_of(entered), MONITOR
    ).outcomes
    extra = (outcomes.flows["cost"] - usual.flows["cost"])[1:].mean(axis=0)
    # The ceiling holds in the budget's cash too, and is used up in one or the other.
    cash = extra_cash(zambia, future_of(zambia, 60, MONITOR), plan.ladder.recommended, MONITOR)
    assert 0.97 * 5e5 < max(extra.max(), cash.max()) <= 5e5
    costs = [
        extra @ 1.03 ** -np.arange(10),
        sum(rung.extra_cost for rung in plan.ladder.funded),
        plan.recommended.advice[1].mean_extra_cost,
        outcomes.total("cost")[0] - usual.total("cost")[0],
    ]
    assert costs == pytest.approx([costs[0]] * 4, abs=100)
    assert all(level > zambia.setup.values[name] for name, level in levels.items())
    assert "anc_test" in levels and plan.ladder.rungs[0].levers.keys() == {"anc_dual"}


def test_another_currency_changes_nothing(zambia):
    local = followed(zambia, zambia.with_changes(Country, {"currency": "ZMW", "per_dollar": 25}))
    dollars, kwacha = (
        ladder(zambia),
        ladder(local.with_changes(PlanSettings, {"new_money": 25 * 5e5})),
    )
    assert [(x.name, x.tier) for x in dollars.rungs] == [(x.name, x.tier) for x in kwacha.rungs]
    assert [25 * x.icer for x in dollars.rungs] == pytest.approx(
        [x.icer for x in kwacha.rungs], rel=1e-3
    )


def test_a_limit_on_growth_can_be_changed():
    slow = small(threshold=100).with_changes(Scenarios, {"growth": {"nets": 0.1, "switch": 0}})
    assert ladder(slow).recommended.values == {"tests": 1, "drugs": 1, "nets": 0.3}


def test_todays_coverage_and_its_rise_are_uncertain_about_what_was_entered(zambia):
    future = future_of(zambia, 400, MONITOR)
    outcomes = compare(future, [Scenario(name="x", values={"anc_test": 0.7})], MONITOR).outcomes
    for outcome, level in zip(outcomes, (zambia.setup.values["anc_test"], 0.7), strict=True):
        own, *drawn = outcome.coverage["anc_test"][:, -1]
        assert own == pytest.approx(level) and np.median(drawn) == pytest.approx(level, abs=0.02)
        assert np.std(drawn) > 0.05


def test_a_median_over_time_is_smooth_and_is_still_the_median():
    random, time = np.random.default_rng(0), np.linspace(0, 1, 30)
    draws = np.exp(random.normal(size=(500, 1)) + random.normal(size=(500, 1)) * time)
    plain, smooth = np.median(draws, axis=0), smooth_median(draws)
    assert np.abs(np.diff(smooth, 2)).mean() < np.abs(np.diff(plain, 2)).mean() / 5
    assert smooth == pytest.approx(plain, rel=0.05)


def test_it_gains_nearly_what_the_optimiser_does_for_the_same_money(zambia):
    plan = make_plan(zambia, MONITOR).recommended
    budget = plan.comparison.totals("cost")[1, 0]
    asked = {"question": "budget", "budget": budget, "keep_present": True}
    best = make_plan(zambia.with_changes(PlanSettings, asked), MONITOR).allocation
    assert best.optimum.cost == best.appraisal.comparison.totals("cost")[1, 0] <= budget
    assert 0.95 < plan.advice[1].mean_averted / best.appraisal.advice[1].mean_averted < 1.1
