import pytest

import engine
from tests.models import PUBLISHED


def test_scenarios_have_the_documented_keys(command):
    usual, *others = command("plan", "high-burden", "--json", "--draws", 20).json["scenarios"]
    care = min((each for each in others if each["icer"]), key=lambda each: each["icer"])
    assert (usual["name"], usual["icer"]) == ("Current practice", None)
    assert care["icer"] == pytest.approx(
        (care["cost"] - usual["cost"]) / (usual["dalys"] - care["dalys"])
    )
    assert care["infections"] == pytest.approx(sum(care["yearly"]["infections"]))
    low, high = care["intervals"]["congenital_cases"]
    assert low < care["congenital_cases"] < high


def test_a_budget_gives_an_optimum_whose_allocation_adds_up(command):
    result = command("plan", "high-burden", "--budget", "6e7", "--draws", 0, "--json")
    optimum, scenarios = result.json["optimum"], result.json["scenarios"]
    assert result.code == 0 and 5.99e7 < optimum["cost"] <= 6e7
    assert sum(optimum["allocation"].values()) == pytest.approx(optimum["cost"])
    assert optimum["dalys"] < min(s["dalys"] for s in scenarios if s["cost"] <= 6e7)
    assert "placeholders" in result.err


@pytest.mark.parametrize("model", PUBLISHED)
def test_published_models_compare_the_outcomes_that_they_have(command, tmp_path, model):
    result = command("plan", model, "--draws", 10, "--json", "--out", tmp_path).json
    usual, *others = result["scenarios"]
    simulated = command("simulate", model, "--json").json["series"]["cumulative_new_cases"][-1]
    assert usual["infections"] == pytest.approx(simulated, rel=1e-5)
    assert others and usual["cost"] is usual["dalys"] is None
    assert (tmp_path / "plan-infections.png").exists()


def test_until_year_ends_the_plan(command):
    result = command("plan", "programme", "--until-year", 2031, "--draws", 0, "--json").json
    assert result["scenarios"][0]["yearly"]["period"] == [2027, 2028, 2029, 2030]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("jing2021 --budget 100", "no levers with costs"),
        ("programme --budget 0", "greater than 0"),
        ("programme --first-year 1990", "before the model does"),
        ("programme --last-year 2500", "end it between"),
        ("programme --new-money -5", "--new-money"),
        ("programme --new-money 1999=5", "not one of the plan's years"),
        ("programme --threshold -1", "greater than or equal to 0"),
        ("programme --draws 1000000", "5,000"),
        ("programme --meet both --last-year 2028", "include the target year"),
    ],
)
def test_bad_plans_are_refused(command, words, message):
    result = command("plan", *words.split())
    assert result.code == 2 and message in result.err


def test_a_plan_says_how_likely_it_is_that_doing_more_raises_infections(command):
    result = command("plan", "united-states", "--draws", 100, "--json")
    scenarios = {each["name"]: each for each in result.json["scenarios"]}
    assert scenarios["Screening MSM"]["chance_of_harm"] > 0.25
    assert sum(each["chance_best"] for each in scenarios.values()) == pytest.approx(1)
    assert result.err.count("do not cut a service") == 1
    assert "of raising infections, by up to" in result.err.partition("“Screening MSM”")[2]
    assert all(0 < each["share"] <= 1 and each["where"] for each in result.json["worth_knowing"])


@pytest.mark.parametrize("priced", [False, True])
def test_the_advice_names_placeholder_prices_in_the_same_sentence(command, priced):
    prices = [n for n, p in engine.load_model("programme").parameters.items() if p.placeholder]
    words = [word for name in prices if priced for word in ("--set", f"{name}=1")]
    said = command("plan", "programme", "--draws", 0, *words).out
    assert ("On placeholder prices, fund" in said) != priced


@pytest.mark.parametrize(("births", "warned"), [(300_000, True), (600_000, True), (410_000, False)])
def test_births_that_were_not_entered_with_the_population_are_flagged(command, births, warned):
    words = "--set", "adults=10000000", "--set", f"births={births}", "--draws", 0
    assert ("Births are assumed" in command("plan", "programme", *words).err) == warned


def test_the_ladder_has_the_documented_keys_and_adds_up_to_what_is_recommended(command):
    words = "--draws", 20, "--threshold", 200, "--new-money", "1e6", "--new-money", "2027=5e5"
    result = command("plan", "high-burden", *words, "--json").json
    funded, chosen = [x for x in result["ladder"] if x["funded"]], result["recommended"]
    assert result["threshold"] == 200 and result["new_money"][:2] == [5e5, 1e6]
    assert 0 < len(funded) < len(result["ladder"]) and funded == result["ladder"][: len(funded)]
    assert {x["evidence"] for x in result["ladder"]} <= {"trials", "observation", "assumption"}
    assert all(x["extra_cost"] <= 200 * x["dalys_averted"] for x in funded)
    assert chosen["levers"] == {name: x for rung in funded for name, x in rung["levers"].items()}
    assert chosen.keys() >= result["scenarios"][0].keys()
    for key in ("extra_cost", "dalys_averted"):
        assert chosen[f"mean_{key}"] == pytest.approx(sum(x[key] for x in funded), rel=1e-4)
