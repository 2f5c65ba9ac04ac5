import pytest

import engine
from engine.country.facts import fact_of
from engine.fit.adoption import fit_in_use

AREAS = """Area,Year,Pregnancies,First visits,Tested,Positive,Treated
Hill,2024,300000,270000,216000,6480,5508
Lake,2024,400000,360000,288000,5760,4896
"""


def test_the_first_three_steps(command, tmp_path):
    (tmp_path / "areas.csv").write_text(AREAS)
    words = "--country", "Zambie", "--gdp-per-head", 1300, "--per-dollar", 25, "--test-type", "both"
    files = "--data", tmp_path / "areas.csv", "--save", tmp_path / "p.syphgui"
    result = command(
        "start", *words, *files, "--set", "price_dose=9", "--set", "anc_attend=85%", "--json"
    )
    facts = result.json["facts"]
    names = [
        "adults",
        "life_expectancy",
        "anc_attend",
        "anc_test",
        "care",
        "price_dose",
        "price_dual",
    ]
    assert result.code == 0 and [facts[name]["origin"] for name in names] == [
        "looked_up", "looked_up", "typed", "derived", "assumed", "typed", "assumed",
    ]  # fmt: skip
    assert (facts["anc_test"]["value"], facts["price_dual"]["value"]) == (0.8, 24.5)
    assert (result.json["currency"], result.json["threshold"]) == ("ZMW", 0.38 * 1300 * 25)
    project = engine.load_project(tmp_path / "p.syphgui")
    assert fit_in_use(project) and fact_of(project, "adults").value == facts["adults"]["value"]
    # The fit moved the start, and the population is still the UN's in every year.
    people = engine.simulate(project.setup, times=[project.setup.time_at(2027.5)]).series
    assert people["population"][0] == pytest.approx(facts["adults"]["value"], rel=0.01)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--country Zambiaa", "Did you mean “Zambia”?"),
        ("--place Lusaka", "--set adults=N"),
        ("--country ZMB --gdp-per-head 1.3", "greater than or equal to 50"),
        ("--country USA --per-dollar 5", "no exchange rate"),
        ("--country ZMB --currency ZMW", "needs its exchange rate"),
        ("--country ZMB --set adult=5", "adults"),
    ],
)
def test_a_bad_start_is_refused(command, words, message):
    result = command("start", *words.split())
    assert result.code == 2 and message in result.err


def test_a_province_is_typed(command):
    facts = command("start", "--place", "Lusaka", "--set", "adults=2e6", "--json").json["facts"]
    assert (facts["adults"]["origin"], facts["births"]["origin"]) == ("typed", "assumed")
    assert facts["births"]["value"] == 120_000
