"""The estimate by area against WHO's figures, the programme model, simulation and brute force."""

import itertools

import numpy as np
import pytest

import engine
from engine.antenatal.coverage import Basis
from engine.antenatal.estimate import estimate
from engine.antenatal.orders import AreaPrices
from engine.monitor import Monitor
from engine.project.sections.antenatal import AntenatalSettings, AreaTable
from engine.project.sources import open_source
from tests.area_tables import simulated

FIGURES = ("pregnancies", "visits", "tested", "positive", "treated")


def table_of(rows, figures=FIGURES):
    """`rows` has the figures by area and year."""
    areas = list(dict.fromkeys(area for area, _ in rows))
    return AreaTable(
        levels=("Area",),
        areas=[(area,) for area in areas],
        area=[areas.index(area) for area, _ in rows],
        year=[year for _, year in rows],
        figures=dict(zip(figures, zip(*rows.values(), strict=True), strict=True)),
    )


def estimated(table, **settings):
    return estimate(
        AntenatalSettings(table=table, **settings), 1, Monitor(), AreaPrices(1, 0.62, 2, 5, 10)
    )


COUNTRY = table_of({("A", 2024): (100_000, 90_000, 72_000, 1440, 1224)})


def test_one_country_has_whos_figures_and_its_orders():
    total = estimated(COUNTRY).total
    assert total.congenital_cases.value == pytest.approx(876.61, abs=0.01)
    assert total.adverse_outcomes.value == pytest.approx(504.13, abs=0.01)
    assert total.gaps == pytest.approx((200, 360, 216, 100.61), abs=0.01)
    assert total.prevalence[1:] == pytest.approx((0.01898, 0.02102), rel=0.006)  # Wald's
    assert total.tier == "none"
    corrected = estimated(COUNTRY, test_type="one", growth=0.1).total
    assert corrected.congenital_cases.value == pytest.approx(0.53 * 876.61, abs=0.01)
    tests = 100_000 * 0.95**2 * 1.1
    vials = tests * 0.02 * (0.95 * 3 * 1.5 + 1)
    bought = np.array([1.1 * 1.25, 1.21 + 0.25 * 0.11])
    assert [x.tests for x in corrected.orders[:2]] == pytest.approx(tests * bought, abs=1)
    assert [x.vials for x in corrected.orders[:2]] == pytest.approx(vials * bought, abs=1)


def test_the_programme_model_has_the_same_outcomes():
    values = {"anc_attend": 0.9, "anc_test": 0.8, "anc_treat": 0.85}
    run = engine.simulate(open_source("programme").setup.with_values(values).with_until(1))
    total = estimated(COUNTRY).total
    for name in ("adverse_outcomes", "stillbirths", "neonatal_deaths"):
        theirs = run.series[name][-1] / run.series["congenital_cases"][-1]
        assert getattr(total, name).value / total.congenital_cases.value == pytest.approx(theirs)


def test_one_positive_of_eight_does_not_top_the_list():
    rows = {(f"D{k}", 2024): (2000, 20 + 4 * k) for k in range(12)} | {("Tiny", 2024): (8, 1)}
    result = estimated(table_of(rows, ("tested", "positive")))
    assert result.areas[0].name == "D11"
    [tiny] = [area for area in result.areas if area.name == "Tiny"]
    assert tiny.prevalence.value < 0.03 and tiny.rank.high - tiny.rank.low > 8
    assert result.total.congenital_cases is None and not result.total.orders


@pytest.mark.parametrize(("shape", "tables"), [((8, 40, 4), 2), ((1, 12, 1), 25)])
def test_intervals_cover_the_truth(shape, tables):
    inside = []
    for seed in range(tables):
        table, truth = simulated(*shape, seed)
        result = estimated(table)
        assert result.converged
        inside += [x.prevalence.low <= truth[x.path] <= x.prevalence.high for x in result.areas]
    assert 0.89 < np.mean(inside) < 0.985  # so few areas leave about 2 points to chance


def test_levels_add_up_and_later_years_are_not_seen():
    table, _ = simulated(3, 5, 3, 0)
    result = estimated(table, year=2023, budget=2000)
    for areas in result.by_depth[1:]:
        assert sum(x.congenital_cases.value for x in areas) == pytest.approx(
            result.total.congenital_cases.value
        )
        assert sum(x.orders[0].vials for x in areas) == result.total.orders[0].vials
        assert sum(x.spending.spend for x in areas) == pytest.approx(2000)
    positive = np.where(np.equal(table.year, 2024), 0, table.figures["positive"])
    changed = table.model_copy(update={"figures": table.figures | {"positive": tuple(positive)}})
    assert estimated(changed, year=2023).total.prevalence == result.total.prevalence


def test_missing_figures_are_borrowed_and_impossible_ones_set_aside():
    rows = {
        ("Whole", 2024): (1000, 900, 720, 20, 15),
        ("Lapsed", 2023): (2000, 1000, 500, 10, 10),
        ("Untreated", 2024): (1000, 1200, 600, 12, None),
        ("Wrong", 2024): (1000, 800, 5, 50, None),
    }
    result = estimated(table_of(rows))
    areas = {area.name: area for area in result.areas}
    assert areas["Whole"].borrowed == {}
    assert (areas["Lapsed"].pregnancies, areas["Lapsed"].attendance) == (2000, 0.5)
    assert set(areas["Lapsed"].borrowed.values()) == {Basis.OTHER_YEARS}
    assert areas["Untreated"].borrowed == {"treatment": Basis.OTHER_AREAS}
    assert areas["Untreated"].attendance == 1 and 0.75 < areas["Untreated"].treatment < 1
    assert areas["Wrong"].borrowed["prevalence"] == Basis.OTHER_AREAS
    assert areas["Wrong"].prevalence.value < 0.05
    counts = {flaw: own.sum() for flaw, own in result.grid.flaws.items() if own.any()}
    assert counts == {"positive": 1, "visits": 1}


@pytest.mark.parametrize(
    ("row", "tier"),
    [
        ((0.96, 0.96, 0.002), "elimination"),
        ((0.96, 0.96, 0.01), "gold"),
        ((0.91, 0.96, 0.01), "silver"),
    ],
)
def test_a_tier_needs_both_its_rate_and_its_coverage(row, tier):
    figures = ("births", "treatment", "attendance", "testing", "positivity")
    assert estimated(table_of({("A", 2024): (1e6, 0.97, *row)}, figures)).total.tier == tier


def test_births_of_a_wider_area_are_shared_out():
    table, _ = simulated(2, 3, 1, 0)
    births = table_of({("region 0", 2024): (5000,), ("REGION 1", 2024): (700,)}, ("births",))
    regions = estimated(table, births=births, level=0).areas
    assert {x.name: round(x.births) for x in regions} == {"Region 0": 5000, "Region 1": 700}


@pytest.mark.parametrize("budget", [300, 8000, 30_000])
def test_no_split_beats_the_budgets(budget):
    rows = {("A", 2024): (9000, 6000, 3000, 150, 80), ("B", 2024): (5000, 4500, 1500, 15, 12)}
    result = estimated(table_of(rows), budget=budget)
    options = []
    for area in result.areas:
        now = (area.attendance, area.testing, area.treatment)
        grid = np.array(list(itertools.product(*(np.linspace(x, 0.95, 13) for x in now))))
        came, tested, treated = area.pregnancies * grid.cumprod(axis=1).T
        share, vial = area.prevalence.value, 0.62 * 1.1
        cost = 2 * came + (5 + 1.1 + share * vial) * tested + (10 + 4.5 * vial) * share * treated
        options.append((cost - cost[0], (0.52 - 0.0822) * share * (treated - treated[0])))
    (cost, gain), (other_cost, other_gain) = options
    best = np.add.outer(gain, other_gain)[np.add.outer(cost, other_cost) <= budget].max()
    spending = result.total.spending
    assert spending.spend == pytest.approx(budget)
    assert best <= spending.averted <= 1.08 * best
    assert spending.equal_averted < spending.averted
    floored = estimated(table_of(rows), budget=budget, floor=0.8)
    assert all(x.spending.spend >= 0.8 * x.spending.equal_spend - 1e-6 for x in floored.areas)
    assert floored.total.spending.spend == pytest.approx(budget)
