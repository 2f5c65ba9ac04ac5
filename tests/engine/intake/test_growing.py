"""Records as files are added, revised and removed, and the user's decisions about them."""

import pytest

import engine
from engine import intake
from engine.antenatal.grid import grid_of
from engine.country.facts import fact_of, with_fact
from engine.country.following import followed
from engine.country.reach import contradicted_coverage, reach_of
from engine.data.periods.period import Period
from engine.data.records.problems import problems_in
from engine.data.records.stored import Decision
from engine.data.series.editing import with_source
from engine.diagnostics.of_country import upper_limit
from engine.fit.problem import Problem
from engine.intake.typed import with_typed
from engine.project.sections.data import DataSection

HEAD = "Region,District,Period,Pregnancies,First visits,Tested,Positive,Treated\n"
SIZES = {"East,Oak": 1000, "East,Ash": 630, "West,Yew": 470, "West,Elm": 310, "West,Fir": 820}


def export(*quarters, sizes=SIZES):
    return HEAD + "".join(
        f"{area},{quarter},{size},{0.9 * size:.0f},{0.45 * size:.0f},{size // 50},{size // 100}\n"
        for area, size in sizes.items()
        for quarter in quarters
    )


def year(number):
    return [f"{number}Q{k}" for k in (1, 2, 3, 4)]


def national(analyst):
    [series] = analyst.project.section(DataSection).series
    return {str(seen.period): seen.sample_size for seen in series.observations}


def problems(analyst):
    return [(x.code, x.area[-1:], str(x.period)) for x in problems_in(analyst.settings.ledger)]


def areas_in(analyst, number):
    grid = grid_of(analyst.settings.model_copy(update={"year": number}))
    return sorted(names[-1] for names in grid.table.areas)


def test_new_quarters_are_appended_and_revised_ones_shown(analyst, tmp_path):
    analyst.add(export(*year(2023)))
    later = export("2023Q4", "2024Q1").replace("Oak,2023Q4,1000,900,450", "Oak,2023Q4,1000,900,455")
    changes = intake.changes_of(analyst.project, analyst.read(later))
    assert (list(map(str, changes.periods)), changes.added) == (["2024 Q1"], 25)
    assert list(map(str, changes.revisions)) == ["Oak, East, 2023 Q4: “Tested” from 450 to 455"]
    assert national(analyst.add(later)) == {"2023": 4 * 1455 + 5, "2024 Q1": 1455}
    engine.save_project(analyst.project, tmp_path / "p.syphgui")
    assert engine.load_project(tmp_path / "p.syphgui") == analyst.project


def test_removing_a_file_removes_all_that_came_from_it(analyst):
    first = export("2023")
    analyst.add(first).add(first.replace(",450,", ",900,"))
    assert fact_of(analyst.project, "anc_test").value == pytest.approx(1905 / 2907, abs=1e-3)
    analyst.project = intake.without_file(analyst.project, analyst.settings.files[1])
    assert national(analyst) == {"2023": 1455}
    assert fact_of(analyst.project, "anc_test").value == pytest.approx(0.5, abs=2e-3)
    analyst.project = intake.without_file(analyst.project, analyst.settings.files[0])
    assert not analyst.project.section(DataSection).series
    assert fact_of(analyst.project, "anc_test").origin == "assumed"


def test_months_quarters_and_years_are_never_counted_twice(analyst):
    analyst.add(export("2023-01", "2023-02", "2023-03")).add(export("2023Q2"))
    assert analyst.total("tested") == 4 * 1455
    assert analyst.add(export("2023")).total("tested") == 1455
    assert analyst.add(export(*year(2023))).total("tested") == 4 * 1455


def test_an_area_is_known_by_other_spellings_its_code_or_without_its_parent(analyst):
    head = "Region,District,District code,Year,Tested,Positive\n"
    analyst.add(
        head + "East,Oak,0101,2021,900,9\nEast,Ash,0102,2021,500,4\nWest,Yew,0201,2021,70,1"
    )
    analyst.add(
        head + "EAST,Oak District,101,2022,910,9\nEAST,Rowan,102,2022,510,4\nWest,Yew,201,2022,75,1"
    )
    analyst.add("District,Year,Tested,Positive\nOak,2023,920,9\nAsh,2023,520,4\nYew,2023,80,2\n")
    assert analyst.settings.table.areas == (("East", "Oak"), ("East", "Ash"), ("West", "Yew"))
    assert national(analyst) == {"2021": 1470, "2022": 1495, "2023": 1520}


def test_the_whole_country_is_not_added_to_its_districts(analyst):
    analyst.add("Year,First visits,Tested,Positive\n2022,9000,5000,90\n2023,9100,5200,95\n")
    analyst.add(export("2023", "2024"))
    assert national(analyst) == {"2022": 5000, "2023": 5200, "2024": 1455}
    assert (areas_in(analyst, 2022), len(areas_in(analyst, 2023))) == (["All areas"], 5)


@pytest.mark.parametrize("halves", [("Oak North", "Oak South"), ("Hazel", "Holly")])
def test_a_split_area_is_not_supplied_beside_its_halves(analyst, halves):
    later = {x: size for x, size in SIZES.items() if x != "East,Oak"}
    later |= {f"East,{halves[0]}": 600, f"East,{halves[1]}": 400}
    analyst.add(export(*year(2022), *year(2023)[:2])).add(export(*year(2023)[2:], sizes=later))
    assert problems(analyst) == [("area_split", ("Oak",), "2023 Q3")]
    assert "Oak" in areas_in(analyst, 2022) and len(areas_in(analyst, 2022)) == 5
    assert "Oak" not in areas_in(analyst, 2023) and len(areas_in(analyst, 2023)) == 6
    assert national(analyst) == {"2022": 4 * 1455, "2023": 4 * 1455}
    assert grid_of(analyst.settings).figures["pregnancies"][:, -1].sum() == pytest.approx(4 * 3230)
    analyst.decide(problems_in(analyst.settings.ledger)[0].fixes["It still exists"])
    assert len(areas_in(analyst, 2023)) == 7


def test_each_problem_is_named_once_and_its_remedy_outlasts_an_import(analyst):
    lines = export(*year(2023)).splitlines()
    lines = [x for x in lines if not x.startswith(("East,Ash,2023Q2", "West,Elm,2023Q4"))]
    text = "\n".join(lines).replace(
        "Oak,2023Q1,1000,900,450,20,10", "Oak,2023Q1,1000,900,450,20,31"
    )
    for tested in (212, 140, 369):
        text = text.replace(*(f"2023Q3,{x}" for x in _falling(tested)))
    assert problems(analyst.add(text)) == [
        ("testing_collapsed", ("West",), "2023 Q3"),
        ("area_ended", ("Elm",), "2023 Q4"),
        ("more_treated", ("Oak",), "2023 Q1"),
        ("missing_period", ("Ash",), "2023 Q2"),
    ]
    analyst.decide(*(next(iter(x.fixes.values())) for x in problems_in(analyst.settings.ledger)))
    analyst.add(text + "\nEast,Oak,2024Q1,1000,900,450,20,10")
    assert "Elm" not in areas_in(analyst, 2024)
    assert ("Yew, West", "2023-07-01") not in analyst.figures("tested")
    assert ("Oak, East", "2023-01-01") not in analyst.figures("treated")
    assert {code for code, _, _ in problems(analyst)} == {"area_ended"}


def _falling(tested):
    size = next(size for size in SIZES.values() if round(0.45 * size) == tested)
    return [f"{size},{0.9 * size:.0f},{count}," for count in (tested, 20)]


def test_a_misspelt_name_is_offered_for_joining(analyst):
    sizes = {"East,Manjaka": 900, "East,Ash": 400}
    analyst.add(export("2023", sizes=sizes)).add(
        export("2023", "2024", sizes=sizes).replace("jaka", "jakka")
    )
    [problem] = problems_in(analyst.settings.ledger)
    assert problem.code == "spelt_two_ways"
    analyst.decide(problem.fixes["They are one area"])
    assert national(analyst) == {"2023": 585, "2024": 585} and not problems(analyst)


def test_merged_areas_are_added_up_in_later_files_too(analyst):
    analyst.add(export("2023"))
    analyst.decide(Decision(kind="merge", area=("West", "Elm"), others=[("West", "Yew")]))
    tested = analyst.add(export("2024")).figures("tested")
    assert tested["Yew, West", "2024-01-01"] == 212 + 140 and len(tested) == 8


def test_typing_edits_the_table(analyst):
    period, area = Period.of_months(2023, 1, 12), ("East", "Oak")
    row = analyst.add(export("2023")).settings.ledger.row(area, period)
    del row["treated"]
    analyst.project = with_typed(analyst.project, area, period, row | {"tested": 500})
    analyst.project = with_typed(analyst.project, area, period.following(), row)
    assert national(analyst.add(export("2023"))) == {"2023": 1505, "2024": 450}
    assert analyst.settings.ledger.row(area, period) == row | {"tested": 500}


def with_figure(analyst, name, value):
    analyst.project = followed(analyst.project, with_fact(analyst.project, name, value))


def test_a_part_keeps_its_own_coverage_and_says_what_it_covers(analyst):
    assert reach_of(analyst.add(export("2023")).project) is None
    with_figure(analyst, "births", 12_000)
    assert reach_of(analyst.project).share == pytest.approx(3230 / 1.02 / 12_000)
    assert fact_of(analyst.project, "anc_test").value == pytest.approx(0.5, abs=2e-3)
    assert not contradicted_coverage(analyst.project)
    with_figure(analyst, "anc_test", 0.9)
    assert list(contradicted_coverage(analyst.project)) == ["anc_test"]


def test_testing_follows_from_tests_and_births_but_not_from_a_sample(analyst):
    analyst.add("Year,Pregnant women tested,Positive\n2022,15000,300\n2023,20400,350\n")
    with_figure(analyst, "anc_attend", 0.8)
    assert fact_of(analyst.project, "anc_test").origin == "assumed"
    with_figure(analyst, "births", 100_000)
    assert fact_of(analyst.project, "anc_test").value == 0.25
    with_figure(analyst, "births", 2_000_000)
    assert fact_of(analyst.project, "anc_test").origin == "assumed"


def test_no_positives_give_an_upper_limit(analyst):
    rows = "".join(f"{number},6000,0\n" for number in range(2020, 2025))
    project = analyst.add("Year,Pregnant women tested,Positive\n" + rows).project
    [series] = project.section(DataSection).series
    assert Problem(project).size == 5 and "under 0.01%" in upper_limit(series).text  # 3 / 30,000


def test_a_running_sum_can_come_a_quarter_at_a_time(analyst):
    head = "District,Period,Tested (cumulative),Positive (cumulative)\n"
    for quarter, tested in enumerate((100, 230, 320), 1):
        analyst.add(
            head + f"Oak,2023Q{quarter},{tested},{quarter}\nAsh,2023Q{quarter},{2 * tested},7"
        )
        assert (analyst.total("tested"), analyst.total("positive")) == (3 * tested, quarter + 7)
    assert analyst.settings.table.part == (0.75, 0.75)


def test_the_areas_and_their_series_have_one_type_of_test(analyst):
    project = analyst.add(export("2023"), test_type="one").project
    data = project.section(DataSection)
    [series] = data.series
    assert series.observations[0].test_type == "one"
    changed = data.with_replaced(series.name, with_source(series, test_type="both"))
    analyst.project = followed(project, project.with_section(changed))
    [series] = analyst.add(export("2024")).project.section(DataSection).series
    assert {analyst.settings.test_type, *(x.test_type for x in series.observations)} == {"both"}
