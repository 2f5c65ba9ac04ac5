"""A small adopted plan, whose review can be worked out by hand."""

from datetime import date

import pytest

import engine
import syphgui
from engine.country.audit import recorded, with_note, without_history
from engine.country.facts import with_fact
from engine.country.following import followed
from engine.project.sections.assumptions import Assumptions
from engine.project.sections.funding import FundingSettings
from engine.project.sections.plan import PlanSettings
from engine.project.sections.review import AdoptedPlan, AdoptedPlans
from engine.results.adopting import adopt_plan
from engine.results.funding import fund, with_years
from engine.results.review import review, with_plan_chosen
from tests.engine.funding.countries import table_of_areas, zambia_with_areas

HEADINGS = "District,Period,Expected pregnancies,First antenatal visits,Tested,Positive,Treated"


def place(path, pregnant, tested):
    need = [pregnant * 0.8 * share for share in tested[1:]]
    return {
        "path": path,
        "pregnant": [pregnant] * 2,
        "prevalence": 0.02,
        "positivity": 0.02,
        "courses": {
            "attended": {"baseline": 0.8, "targets": [0.8, 0.8]},
            "tested": {"baseline": tested[0], "targets": tested[1:]},
            "treated": {"baseline": 0.75, "targets": [0.75, 0.75]},
        },
        "supplies": {"single_test": {"need": need, "packs": [x / 10 for x in need]}},
    }


PLAN = AdoptedPlan(
    name="Ours",
    day=date(2026, 12, 1),
    first_year=2027,
    currency="US$",
    total=[2, 3],
    extra=[1, 2],
    nation=place([], 40_000, [0.4, 0.6, 0.8]),
    areas=[place(["Hill"], 20_000, [0.2, 0.4, 0.7]), place(["Lake"], 20_000, [0.6, 0.8, 0.9])],
    shipping={
        "single_test": {
            "pack": 10,
            "antenatal": 1,
            "arrivals": [(date(2027, 1, 1), 1920), (date(2028, 1, 1), 2560)],
        }
    },
    wastage=0,
    buffer=0,
    harm_averted=0.4,
    forecast={"low": [0.01, 0.01], "high": [0.03, 0.03]},
)


def reviewed(folder, *rows):
    (path := folder / "new.csv").write_text("\n".join([HEADINGS, *rows]))
    project = syphgui.add("programme", syphgui.read(path))
    return review(project.with_section(AdoptedPlans(plans=(PLAN,))), engine.Monitor())


def test_a_quarter_is_held_against_the_target_for_its_date(tmp_path):
    found = reviewed(
        tmp_path, "Hill,2027 Q1,5000,4000,800,16,12", "Lake,2027 Q1,5000,4000,2600,52,39"
    )
    attended, tested, treated = found.indicators
    # The quarter's middle is a quarter of the way from the start to the first mid-year target.
    assert (tested.actual, tested.target) == pytest.approx((0.425, 0.45))
    assert [x.status for x in (attended, tested, treated)] == ["on_track", "on_track", "too_early"]
    assert list(found.areas) == [("Hill",), ("Lake",)]
    hill = found.areas["Hill",][1]
    assert (hill.actual, hill.target, hill.status) == (0.2, pytest.approx(0.25), "behind")
    # Each area is 5 points: of 5,000 women × 2% infected × 80% attending × 75% treated × 0.4.
    assert found.babies == pytest.approx((1.2, 1.2))
    assert found.forecast.held and found.forecast.positivity == pytest.approx(0.02)


def test_an_area_that_has_not_reported_does_not_put_the_nation_behind(tmp_path):
    earlier = ["Hill,2026 Q4,5000,4000,800,16,12", "Lake,2026 Q4,5000,4000,2400,48,36"]
    found = reviewed(tmp_path, *earlier, "Hill,2027 Q1,5000,4000,1000,20,15")
    tested = found.indicators[1]
    assert (tested.actual, tested.target, tested.reporting) == pytest.approx((0.25, 0.25, 0.5))
    assert tested.status != "behind" and found.areas["Lake",][1].status == "too_early"
    assert [(x.kind, x.area) for x in found.alerts] == [("no_report", ("Lake",))]


def test_faster_use_empties_the_stock_and_raises_the_order(tmp_path):
    rows = [
        f"{a},2027 Q{q},5000,4000,{n},40,30"
        for a, n in (("Hill", 3600), ("Lake", 2800))
        for q in (1, 2)
    ]
    found = reviewed(tmp_path, *rows)
    assert [(x.kind, x.area) for x in found.alerts] == [("stock_low", ("Hill",))]
    [order] = found.orders
    assert order.pace == pytest.approx(12_800 / 8000)
    assert order.corrected == pytest.approx([1920 * (1 + 0.6 * 181 / 365), 2560], abs=1)


def test_figures_from_before_the_plan_judge_nothing(tmp_path):
    found = reviewed(tmp_path, "Hill,2026 Q1,5000,4000,800,16,12", "Lake,2026 Q1,5000,4000,90,2,1")
    assert found.period is None and found.status == "too_early" and found.babies is None


def test_an_adopted_plan_outlives_edits_and_a_revised_one_stands_beside_it(tmp_path):
    funded = fund(zambia_with_areas(tmp_path), engine.Monitor())
    project = adopt_plan(funded, "First")
    [first] = project.section(AdoptedPlans).plans
    assert first.total == tuple(funded.budget.total) and len(first.areas) == 6
    assert first.forecast.low[0] < first.nation.positivity < first.forecast.high[0]
    edited = project.with_changes(PlanSettings, {"new_money": 1e6})
    engine.save_project(adopt_plan(fund(edited, engine.Monitor())), tmp_path / "p.syphgui")
    opened = engine.load_project(tmp_path / "p.syphgui")
    kept, revised = opened.section(AdoptedPlans).plans
    assert kept == first and revised.total < first.total
    assert review(opened, engine.Monitor()).plan == revised
    assert review(with_plan_chosen(opened, "First"), engine.Monitor()).plan == first
    with pytest.raises(engine.InputError, match="choose from: First"):
        with_plan_chosen(opened, "Third")


@pytest.mark.parametrize("country", [False, True])
def test_an_export_with_no_pregnancies_is_held_against_the_areas_own(tmp_path, country):
    table = table_of_areas(tmp_path, 140_000)
    project = zambia_with_areas(tmp_path, 140_000) if country else syphgui.add("programme", table)
    funded = fund(with_years(project, 2027, 2029), engine.Monitor())
    assert (funded.plan is not None) == country  # no plan is made for a country of assumed size
    (path := tmp_path / "new.csv").write_text(
        "Province,District,Period,First antenatal visits,Tested,Positive\nNorth,Alba,2027 "
        "Q1,31500,9000,99"
    )
    found = review(syphgui.add(adopt_plan(funded), path), engine.Monitor())
    # The table's births are 140,000 a year, and pregnancies are taken to be 2% more.
    assert found.areas["North", "Alba"][0].actual == pytest.approx(31_500 / (35_000 * 1.02))


def test_the_record_keeps_what_was_typed_and_not_what_followed():
    project = syphgui.start("Malawi", gdp_per_head=500, per_dollar=1750)
    project, day = project.with_changes(Assumptions, {"author": "Planning unit"}), date(2027, 1, 5)
    usual = project.setup.values["anc_test"]
    for change in (
        lambda p: with_fact(p, "anc_test", 0.3, "typed"),
        lambda p: with_fact(p, "anc_test", 0.35, "typed"),
        lambda p: p.with_changes(type(p.sections["country"]), {"gdp_per_head": 900}),
        lambda p: p.with_changes(FundingSettings, {"inflation": 0.1}),
        lambda p: p.with_changes(FundingSettings, {"inflation": 0.03}),
        lambda p: with_note(p, "anc_test", "DHS 2024", ""),
    ):
        project = recorded(project, followed(project, change(project)), day)
    assert [tuple(dict(x).values()) for x in project.section(Assumptions).changes] == [
        ("anc_test", usual, 0.35, day, "Planning unit"),
        ("country.gdp_per_head", 500, 900, day, "Planning unit"),
    ]
    shared = without_history(project).section(Assumptions)
    assert not (shared.changes or shared.author) and shared.notes["anc_test"].source == "DHS 2024"
