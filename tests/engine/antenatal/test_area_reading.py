"""Tables of areas and boundaries, in the shapes that ministries have."""

import pytest

from engine import intake
from engine.antenatal import boundaries, boundary_files
from engine.antenatal.matching import match
from engine.data.choices import Choices, Question
from engine.data.indicators import meaning
from engine.errors import InputError
from engine.monitor import Monitor
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.data import DataSection
from engine.project.sources import open_source
from tests.area_tables import DISTRICTS, squares


@pytest.fixture
def read(tmp_path):
    def rows(text, **choices):
        (tmp_path / "areas.csv").write_text(text, "utf-8")
        found = intake.read([tmp_path / "areas.csv"], Choices(**choices), content="areas")
        table = AntenatalSettings(files=found.records).table
        return {
            (*table.areas[area], year): {name: own[k] for name, own in table.figures.items()}
            for k, (area, year) in enumerate(zip(table.area, table.year, strict=True))
        }

    return rows


@pytest.mark.parametrize(
    "headings",
    [
        "Expected pregnancies,ANC 1st visit,Tested for syphilis,Tested positive,Positives treated",
        "Grossesses attendues,CPN1,Femmes enceintes dépistées,Tests positifs,Positives traitées",
        "Embarazos,Primera consulta,Gestantes tamizadas,Reactivas,Tratadas",
        "Gravidezes,Primeira consulta,Gestantes testadas,Reagentes,Tratadas",
    ],
)
def test_headings_are_known_in_four_languages(headings):
    named = [meaning(heading).sure for heading in headings.split(",")]
    assert named == ["pregnancies", "visits", "tested", "positive", "treated"]


@pytest.mark.parametrize(
    "heading", ["HIV tested", "ANC 4th visit", "Partners treated", "Not tested"]
)
def test_other_figures_are_not_taken(heading):
    assert meaning(heading).sure is None


@pytest.mark.parametrize(
    "text",
    [
        "Area,Year,Tested,Positive\nHill,2022,1200,30\nLake,2022,500,4\nTotal,2022,1700,34\n",
        "Area;Year;Tested;Positive (%)\nHill;2022;1.200;2,5\nLake;2022;500;0,8\n",
        "dataelement,period,orgunit,value\nSyphilis tested,2022,Hill,1200\n"
        "Syphilis positive,2022,Hill,30\nSyphilis tested,2022,Lake,500\n"
        "Syphilis positive,2022,Lake,4\nHIV positive,2022,Lake,90\n",
        "periodid,ANC syphilis tested Hill,ANC syphilis tested Lake,ANC syphilis positive Hill,"
        "ANC syphilis positive Lake\n2022S1,700,200,20,1\n2022S2,500,300,10,3\n",
        "District,Tested 2021,Positive 2021,Tested 2022,Positive 2022\n"
        "Hill,900,9,1200,30\nLake,400,8,500,4\n",
        "Area,Age,Year,Tested,Positive\nHill,15-24,2022,700,20\nHill,25-49,2022,500,10\n"
        "Hill,Total,2022,1200,30\nLake,15-24,2022,500,4\n",
    ],
)
def test_every_layout_gives_the_same_figures(read, text):
    found = {
        area: (own["tested"], own.get("positive") or own["tested"] * own["positivity"])
        for (area, year), own in read(text).items()
        if year == 2022
    }
    assert found == {"Hill": (1200, 30), "Lake": (500, 4)}


def test_namesakes_stay_apart_and_subtotals_go(read):
    rows = read(DISTRICTS + "North,Total,2024,18500,16300,11200,431,289\n")
    assert len(rows) == 4
    assert rows["North", "Riverside", 2024]["positive"] == 390
    assert rows["South", "Riverside", 2024]["positive"] == 33


def test_areas_may_be_numbered(read):
    assert list(read("Ward,Year,Tested,Positive\n101,2024,800,16\n205,2024,90,3\n")) == [
        ("101", 2024),
        ("205", 2024),
    ]


def test_a_period_without_results_does_not_dilute_the_prevalence(read):
    text = "Area,Period,Tested,Positive\nHill,2022Q1,100,4\nHill,2022Q2,900,\nHill,2022Q3,100,2\n"
    [row] = read(text).values()
    assert row["positive"] / row["tested"] == pytest.approx(0.03)
    [row] = read(text, blanks="zero").values()
    assert row == {"tested": 1100, "positive": 6}
    with pytest.raises(Question, match="DHIS2"):
        read(text.replace("Period", "periodid"))


def test_rival_columns_and_repeated_rows_are_asked_about(read):
    text = "Area,Year,Tested RPR,Tested rapid,Positive\nHill,2022,700,500,30\n"
    with pytest.raises(Question) as asked:
        read(text)
    assert asked.value.answers == ("Tested RPR=tested", "Tested rapid=tested")
    both = {"Tested RPR": "tested", "Tested rapid": "tested"}
    assert read(text, figures=tuple(both.items()))["Hill", 2022]["tested"] == 1200
    assert read(DISTRICTS + DISTRICTS.splitlines()[1]) == read(DISTRICTS)
    with pytest.raises(Question, match="“390” in row 2 and “391” in row 6"):
        read(DISTRICTS + DISTRICTS.splitlines()[1].replace("390", "391"))


def test_a_file_is_recognised_and_gives_a_national_series(tmp_path):
    project, path = open_source("programme"), tmp_path / "file.csv"
    for other in ("Year,Tested,Positive\n2020,900,9\n2021,800,7\n", "Area,Year,Cases\nA,2020,5\n"):
        path.write_text(other)
        assert not intake.read([path]).records
    path.write_text(DISTRICTS)
    [series] = intake.add(project, intake.read([path])).section(DataSection).series
    [seen] = series.observations
    assert (seen.start.year, seen.sample_size, seen.value) == (2024, 18100, 539 / 18100)


def test_names_match_loosely_but_never_across_parents_or_directions():
    areas = [("North", x) for x in ("São José", "Riverside", "Upper East", "Huayllati")]
    areas += [("South", "Riverside"), ("South", "Ward 11")]
    others = [("NORTH", x) for x in ("SAO JOSE District", "Upper West", "Huaillati")]
    others += [("South Region", "Riverside"), ("South Region", "Ward 12")]
    found = match(areas, list(zip(*others, strict=True)), {})
    assert found.found == {others[0]: areas[0], others[2]: areas[3], others[3]: areas[4]}
    assert found.loose == {others[2]}
    paired = match(areas, list(zip(*others, strict=True)), {areas[2]: others[1], areas[3]: ()})
    assert paired.unmatched_areas == [areas[1], areas[3], areas[5]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("}]}", "", "cut short"),
        ("Polygon", "Point", "no outlines"),
        ("[1, 1]", '[1, "x"]', "shape 1 is damaged"),
        ("[1, 1]", "[1, NaN]", "shape 1 is damaged"),
        ("properties", "other", "does not name"),
        ("Hill", "H" * 3000, "larger than the limit"),
    ],
    ids=range(6),
)
def test_bad_boundaries_are_refused(tmp_path, monkeypatch, old, new, message):
    monkeypatch.setattr(boundary_files, "LARGEST_FILE", 2000)
    path = squares(tmp_path / "map.geojson", [("North", "Hill")])
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        boundaries.read_boundaries(path, Monitor())
