"""One record of a country's figures, each with its origin."""

import json
from pathlib import Path

import pytest

import engine
from engine.countries import country_named, find_country
from engine.country.facts import fact_of, with_fact
from engine.country.following import followed, with_set
from engine.country.prices import area_prices, placeholders, price_of, with_area_price, with_price
from engine.country.starting import with_country
from engine.data.periods.period import Period
from engine.intake.typed import with_typed
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.country import Country
from engine.project.sources import open_source
from engine.project.storage import project_bytes, project_from_text

RELEASED = Path(__file__).parents[1] / "project" / "released"


def edited(project, kind, **values):
    return followed(project, project.with_changes(kind, values))


def chosen(name):
    return with_country(open_source("programme"), name, country_named(name))


@pytest.mark.parametrize(
    ("name", "code"),
    [("zmb", "ZMB"), ("Zâmbia", "ZMB"), ("cote d'ivoire", "CIV"), ("Estados Unidos", "USA"),
     ("République démocratique du Congo", "COD"), ("Niger", "NER"), ("NA", "NAM")],
)  # fmt: skip
def test_a_country_is_found_in_any_language(name, code):
    assert find_country(name).code == code


def test_a_listed_country_follows_the_projections_on_any_calendar():
    project = chosen("Zambia")
    births = fact_of(project, "births")
    # The UN's own yearly figure for 2027, which the table is not made from.
    assert (births.origin, births.year) == ("looked_up", 2027)
    assert births.value == pytest.approx(732320, rel=0.02)
    assert project.section(Country).currency == "ZMW"
    earlier = followed(project, project.with_setup(project.setup.with_start_year(2000)))
    assert fact_of(earlier, "births") == births
    assert earlier.setup.values["adults"] < 0.6 * project.setup.values["adults"]
    assert fact_of(project_from_text(project_bytes(earlier).decode(), "p"), "births") == births
    with pytest.raises(engine.InputError, match="Did you mean “Zambia”"):
        country_named("Zambiaa")


def test_what_is_typed_overrules_what_is_looked_up_and_can_be_taken_back():
    project = chosen("Zambia")
    own = with_fact(project, "adults", 9e6)
    assert (fact_of(own, "adults").value, fact_of(own, "adults").origin) == (9e6, "typed")
    assert with_fact(own, "adults", None).setup == project.setup
    direct = with_set(project, project.setup.with_values({"adults": 9e6}), ["adults"])
    assert fact_of(direct, "adults").value == 9e6 and "adults" not in direct.setup.schedules
    province = with_country(own, "Lusaka", None)
    assert fact_of(province, "adults").value == 9e6 and not province.setup.schedules
    assert fact_of(province, "births").origin == "assumed"


def test_derived_coverage_follows_its_data_and_typed_coverage_does_not():
    def with_tests(project, tested):
        figures = {"pregnancies": 1000, "visits": 800, "tested": tested, "positive": 10}
        return with_typed(project, ("Hill",), Period.of_months(2024, 1, 12), figures)

    project = with_tests(with_fact(open_source("programme"), "anc_attend", 0.9), 400)
    assert (fact_of(project, "anc_test").value, fact_of(project, "anc_test").origin) == (
        0.5,
        "derived",
    )
    project = with_tests(project, 600)
    assert [project.setup.values[x] for x in ("anc_attend", "anc_test")] == [0.9, 0.75]
    usual = with_set(project, project.setup.with_values({"anc_test": 0.6}), ["anc_test"])
    assert (fact_of(usual, "anc_test").value, fact_of(usual, "anc_test").origin) == (0.6, "typed")
    assert fact_of(edited(project, AntenatalSettings, files=()), "anc_test").origin == "assumed"


def test_assumed_prices_follow_gdp_and_the_rate_and_typed_ones_stay():
    project = with_price(open_source("programme"), "price_partner", 70)
    project = edited(project, Country, gdp_per_head=1244, per_dollar=20)
    # US$1.08 and twice US$1.28 in 2019, when this GDP was US$1,000, and 25.9% more in 2025.
    test = price_of(project, "price_anc_test")
    assert (test.supplies, test.delivery) == pytest.approx((20 * 1.36, 20 * 3.223), rel=0.002)
    assert project.setup.values["price_dual"] == pytest.approx(19.6)
    assert project.setup.values["price_partner"] == 70
    assert "price_partner" not in placeholders(project) and "price_dual" in placeholders(project)


@pytest.mark.parametrize("model", ["programme", "gumel2018"])
def test_areas_and_the_plan_have_the_same_prices(model):
    project = with_price(open_source(model), "price_anc_test", 4)
    project = with_area_price(with_area_price(project, "price_kit", 2), "price_visit", 7)
    prices = area_prices(project)
    assert (prices.price_kit, prices.price_testing) == pytest.approx((2, 4 - 1.36))
    assert price_of(project, "price_anc_visit").value == prices.price_visit == 7
    assert price_of(project, "price_visit").origin == "assumed"


def test_the_risk_after_treatment_follows_the_timing_of_first_visits():
    project = edited(open_source("programme"), Country, first_trimester=0.5)
    assert project.setup.values["residual"] == pytest.approx(0.0435)
    assert edited(project, Country, first_trimester=None).setup.values["residual"] == 0.0822


def test_an_older_project_keeps_what_was_typed_in_either_place():
    saved = json.loads((RELEASED / "format-2-guided.syphgui").read_text("utf-8"))
    sections = saved["sections"]
    sections.setdefault("plan", {})["currency"] = "ZMW"
    sections["antenatal"] = {"price_dose": 33.0, "price_visit": 44.0}
    sections["country"]["entered"].append("price_dose")
    saved["setup"]["values"]["price_dose"] = 22.0
    project = project_from_text(json.dumps(saved), "old")
    country, prices = project.section(Country), area_prices(project)
    assert (country.currency, prices.price_dose, prices.price_visit) == ("ZMW", 22, 44)
    assert [(x.name, x.kept, x.dropped) for x in country.merged] == [
        ("price_dose", 22, 33),
        ("price_anc_visit", 44, None),
    ]
