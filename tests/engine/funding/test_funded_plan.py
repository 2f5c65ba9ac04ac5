"""A funded plan adds up, keeps its ceilings, and agrees with the model that it comes from."""

import numpy as np
import pytest

import syphgui
from engine.errors import InputError
from engine.funding.stock_files import read_stock, with_stock
from engine.monitor import Monitor
from engine.project.sections.funding import FundingSettings
from engine.project.sections.plan import PlanSettings
from engine.results.funding import carried_districts, fund
from tests.engine.funding.countries import table_of_areas, zambia_with_areas

approx = pytest.approx


@pytest.fixture(scope="module")
def zambia(tmp_path_factory):
    return zambia_with_areas(tmp_path_factory.mktemp("areas"))


@pytest.mark.parametrize("seed", range(6))
def test_no_year_passes_its_ceiling_and_every_total_equals_its_parts(seed, tmp_path):
    random = np.random.default_rng(seed)
    years = range(2027, 2027 + random.integers(1, 6))
    ceilings = {year: 10 ** random.uniform(5.3, 6.7) for year in years}
    own = {year: random.uniform(0, 0.6) * most for year, most in ceilings.items()}
    settings = {
        "years": len(years),
        "inflation": random.uniform(0, 0.2),
        "own_lines": [{"name": "Training", "amounts": own}],
        "funds": [{"source": "Government", "amounts": dict.fromkeys(years, 1e6)}],
        "stock": [{"product": "penicillin", "area": ["North"], "on_hand": random.uniform(0, 4e5)}],
        "floor": random.uniform(),
    }
    project = zambia_with_areas(tmp_path, births=[110_000, 30_000][seed % 2])
    project = project.with_changes(FundingSettings, settings)
    funded = fund(project.with_changes(PlanSettings, {"new_money_by_year": ceilings}), Monitor())
    budget, areas = funded.budget, funded.areas
    assert not funded.failure and (budget.extra <= list(ceilings.values())).all()
    for parts in (budget.by("service"), budget.by("category")):
        assert sum(parts.values()) == approx(budget.total)
    assert budget.funded + budget.gap == approx(budget.total)
    assert (areas.part < 0.4) == bool(seed % 2)
    assert areas.money.sum(axis=0) == approx(areas.part * budget.total)
    for supply in funded.supplies:
        assert areas.needs[supply.product].sum(axis=0) == approx(areas.part * supply.bought.need)
        assert areas.packs[supply.product].sum(axis=0) == approx(
            areas.part * supply.bought.packs, abs=0.5
        )
        assert sum(each.packs for each in supply.deliveries) == supply.bought.packs.sum()
    for target, counted in zip(funded.targets, ("attending", "tested", "treated"), strict=False):
        assert areas.women[counted].sum(axis=0) == approx(areas.part * target.numerators)
    assert (areas.women["tested"] <= areas.women["attending"] * (1 + 1e-9)).all()


def test_the_quantities_price_up_to_the_models_own_cost():
    project = syphgui.open_project("programme").with_changes(PlanSettings, {"draws": 0})
    funded = fund(project, Monitor())
    for activity, outcomes in zip(
        funded.costed.activities, funded.plan.recommended.comparison.outcomes[::-1], strict=True
    ):
        prices = project.setup.values
        cost = sum(
            prices[name] * (count + activity.effort[name])
            for name, count in activity.quantities.items()
        )
        assert cost == approx(outcomes.flows["cost"][0, :3], rel=0.01)


def test_other_programmes_condoms_and_visits_are_left_out(zambia):
    funded = fund(zambia.with_changes(PlanSettings, {"new_money": 0}), Monitor())
    assert not {"price_condom", "price_anc_visit"} & {line.item for line in funded.budget.lines}


def test_the_districts_page_carries_the_national_order(zambia):
    vials = next(x for x in fund(zambia, Monitor()).supplies if x.product == "penicillin")
    orders = carried_districts(zambia, Monitor()).estimate.total.orders
    assert [(x.year, x.vials) for x in orders] == list(
        zip(range(2027, 2030), 50 * vials.bought.packs, strict=True)
    )


def test_lines_that_alone_pass_the_ceiling_are_a_failure(zambia):
    project = zambia.with_changes(
        FundingSettings, {"own_lines": [{"name": "A", "amounts": {2028: 5e6}}]}
    )
    assert (
        "In 2028" in fund(project.with_changes(PlanSettings, {"new_money": 1e6}), Monitor()).failure
    )


def test_a_table_with_no_model_gets_its_order_and_whos_tables(tmp_path):
    project = syphgui.open_project("jing2021")
    project = project.with_section(
        syphgui.add(project, table_of_areas(tmp_path)).sections["antenatal"]
    )
    funded, [first, *_] = fund(project, Monitor()), syphgui.districts(project).total["orders"]
    vials = next(x for x in funded.supplies if x.product == "penicillin")
    assert funded.plan is None and funded.budget.years[0] == 2022
    assert 50 * vials.bought.packs[0] == approx(first["vials"], abs=50)
    tested = next(x for x in funded.reported if (x.indicator, x.year) == ("tested", 2021))
    assert (tested.numerator, tested.denominator) == (280_500, 6 * 99_000)
    assert funded.criteria[1].missing == approx(0.95 - 280_500 / 594_000) and funded.tier is None


@pytest.mark.parametrize(
    "text",
    [
        "District,Penicillin,Dual tests on order,HIV rapid "
        "tests\nAlba,1200,300,9\nTotal,1200,300,9",
        "District;Pénicilline benzathine;Tests duo commandés\nALBA;1.200;300",
        'Area,Product,Stock on hand,On order\nAlba,Benzathine penicillin,"1,200",\n'
        "Alba,HIV/syphilis dual test,,300",
    ],
)
def test_stock_is_read_however_it_is_laid_out(zambia, tmp_path, text):
    (tmp_path / "stock.csv").write_text(text, "utf-8")
    found = read_stock(tmp_path / "stock.csv", zambia, Monitor()).stock
    assert {(x.product, x.area[-1], x.on_hand, x.on_order) for x in found} == {
        ("penicillin", "Alba", 1200, 0),
        ("dual_test", "Alba", 0, 300),
    }


def test_a_cell_with_no_figure_is_counted(zambia, tmp_path):
    (tmp_path / "stock.csv").write_text("District,Penicillin\nAlba,n/a\nBrava,0\nCorva,8", "utf-8")
    assert read_stock(tmp_path / "stock.csv", zambia, Monitor()).blanks == 1


def test_new_stock_replaces_only_its_own_and_a_stranger_is_named(zambia, tmp_path):
    path, project = tmp_path / "stock.csv", zambia
    for rows in ("Alba,5\nBrava,7", "Alba,6"):
        path.write_text(f"District,Penicillin\n{rows}", "utf-8")
        project = with_stock(project, read_stock(path, project, Monitor()).stock)
    assert {x.area[-1]: x.on_hand for x in project.section(FundingSettings).stock} == {
        "Alba": 6,
        "Brava": 7,
    }
    path.write_text("District,Penicillin\nAlba,5\nNowhere,7", "utf-8")
    with pytest.raises(InputError, match="row 3: “Nowhere”"):
        read_stock(path, project, Monitor())
