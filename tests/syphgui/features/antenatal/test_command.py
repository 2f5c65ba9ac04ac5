"""`syphgui antenatal`, `syphgui fit --by`, and their place in the report."""

import pytest

from engine.project.sections.area_cases import AreaCases
from engine.project.sources import open_source
from tests.area_tables import DISTRICTS, HEADINGS, squares


@pytest.fixture
def districts(tmp_path):
    (tmp_path / "districts.csv").write_text(DISTRICTS)
    return tmp_path / "districts.csv"


def test_a_plain_table_needs_no_options(command, tmp_path):
    path = tmp_path / "country.csv"
    path.write_text(HEADINGS + "Here,2024,100000,90000,72000,1440,1224\n")
    said = command("antenatal", path, "--budget", 1000, "--json").json
    [area] = said["areas"]
    assert area["name"] == "Here" and area["spend"] == pytest.approx(1000) and area["averted"] > 0
    assert said["total"]["congenital_cases"]["value"] == pytest.approx(876.61, abs=0.01)
    assert area["tests_needed"] == 124_094
    path.write_text("Area,Year,Tested,Positive\nA,2024,900,9\nB,2024,800,40\nC,2024,3,7\n")
    said = command("antenatal", path, "--json").json
    assert [area["name"] for area in said["areas"]] == ["B", "C", "A"]
    assert [said["total"][x] for x in ("congenital_cases", "doses_needed", "spend")] == [None] * 3
    assert "pregnancies or births" in said["warnings"][0]
    assert sum("cannot be true" in text and "“C”" in text for text in said["warnings"]) == 1


def test_a_share_that_contradicts_its_counts_is_named(command, tmp_path):
    rows = "A,2024,1000,7,900,9\nB,2024,1000,85,800,9\n"
    (tmp_path / "t.csv").write_text("Area,Year,First visits,Tested (%),Tested,Positive\n" + rows)
    assert "was used, in: “A”." in command("antenatal", tmp_path / "t.csv").err


def test_a_saved_project_gives_the_same_figures_and_files(command, districts, tmp_path):
    shapes = squares(tmp_path / "map.geojson", [("North", "Riverside"), ("South", "Lakeview")])
    saved, out = tmp_path / "saved.syphgui", tmp_path / "out"
    options = ["--boundaries", shapes, "--set", "floor=50%", "--budget", 9000, "--save", saved]
    first = command("antenatal", districts, *options, "--json").json
    assert first["areas"][0]["name"] == "Riverside, North"
    assert command("antenatal", saved, "--json").json == first
    by_code = command("antenatal", saved, "--names", "code", "--json").json
    assert any("not found in map.geojson: 4" in text for text in by_code["warnings"])
    by_region = command("antenatal", saved, "--level", "region", "--out", out, "--json").json
    assert [area["name"] for area in by_region["areas"]] == ["North", "South"]
    assert {"antenatal-map.png", "antenatal-orders.csv"} <= {path.name for path in out.iterdir()}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--year", 2001], "no tests for 2001"),
        (["--budget", -5], "--budget"),
        (["--set", "wastag=1"], "wastage"),
        (["--level", "village"], "District"),
        (["--figure", "Positive=ignored"], '--figure "Positive=positive"'),
    ],
)
def test_a_bad_option_is_explained(command, districts, options, message):
    done = command("antenatal", districts, *options)
    assert done.code == 2 and message in done.err


def test_each_area_is_fitted_on_its_own(command, tmp_path):
    path, saved = tmp_path / "cases.csv", tmp_path / "saved.syphgui"
    path.write_text(
        "State,2018,2019,2020,2021,2022\nFlat,900,900,900,900,900\nRising,1000,1200,1440,1728,2074\n"
        "Total,1900,2100,2340,2628,2974\n"
    )
    fit = ["fit", "programme", "--data", path, "--point", "--starts", 1, "--json"]
    done = command(*fit, "--by", "state", "--save", saved)
    rising, flat = done.json["areas"]
    assert (done.code, rising["name"], flat["name"]) == (0, "Rising", "Flat")
    assert rising["change"]["value"] == pytest.approx(0.2, abs=1e-3)
    assert flat["change"]["low"] < 0 < flat["change"]["high"] and "Area 2 of 2" in done.err
    assert rising["series"] == command(*fit, "--where", "Rising").json["series"]
    assert list(open_source(str(saved)).section(AreaCases).trends[0].forecast) == [
        "2023",
        "2024",
        "2025",
    ]
    assert command("report", saved, "--out", tmp_path / "brief", "--json").json["sections"] == [
        "trends"
    ]
    assert "--population" in command(*fit, "--by", "state", "--population", 1e6).err


@pytest.mark.parametrize("name", ["antenatal", "data"])
def test_a_table_is_added_to_a_project(command, districts, tmp_path, name):
    saved, later = tmp_path / "saved.syphgui", tmp_path / "later.csv"
    first = command("antenatal", districts, "--save", saved)
    assert "Read: “Pregnancies” as “Pregnancies”" in first.out
    later.write_text(
        "Region,District,Year,Tested,Positive\nNorth,Hilltop,2024,2900,45\nNorth,Hilltop,2025,900,9"
    )
    changes = command(name, later, "--project", saved, "--save", saved, "--json").json["changes"]
    assert changes["periods"] == ["2025"]
    assert [(x["figure"], x["old"], x["new"]) for x in changes["revisions"]] == [
        ("positive", 41, 45)
    ]
    said = command("antenatal", saved, "--year", 2024, "--json").json
    assert (said["total"]["positive"], len(said["areas"])) == (543, 4)
    assert said["problems"][0]["code"] == "testing_collapsed"
