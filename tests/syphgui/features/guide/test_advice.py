"""What a director reads of Zambia's options, against the draws that it comes from."""

import numpy as np
import pytest

from engine.monitor import Monitor
from engine.planning.comparison import compare, future_of
from engine.planning.scenarios import scenarios_of
from engine.project.sections.plan import PlanSettings, Scenario
from engine.project.sources import open_source
from syphgui.features.guide.findings import advice
from syphgui.features.plan.findings.scenarios import describe_comparison, gain_headlines
from syphgui.features.plan.findings.words import Words
from syphgui.features.report.findings.plan_summary import plan_summary
from syphgui.features.report.findings.results import Results

ANTENATAL, CARE = 1, 3


@pytest.fixture(scope="module")
def words():
    project = open_source("zambia")
    return Words(
        project, compare(future_of(project, 100, Monitor()), scenarios_of(project), Monitor())
    )


def test_a_slight_change_of_doubtful_direction_is_not_given_one(words):
    today, tested = (words.comparison.outcomes[k].flows["incidence"][1:] for k in (0, ANTENATAL))
    assert 0.1 < np.mean(tested.sum(axis=1) > today.sum(axis=1)) < 0.9
    assert "no clear difference to the number of infections" in advice.effects(words, ANTENATAL)
    [infections] = [c for c in advice.options_table(words).columns if c.title == "New infections"]
    assert infections.cells[ANTENATAL - 1] == "no clear change"
    assert infections.cells[CARE - 1].endswith(" fewer")


def test_a_close_rival_is_named(words):
    chances = [each.chance_best for each in words.advice.scenarios]
    chances[advice.recommended(words)] = 0
    assert max(chances) > 0.2
    assert words.names[np.argmax(chances)] in advice.close_rival(words)
    assert "by a narrow margin" in advice.recommendation(words)


def test_an_option_that_often_comes_first_is_not_dismissed_nor_a_slight_rise_alarming(words):
    tables = {table.key: table.columns for table in describe_comparison(words).tables}
    assert words.comparison.standings[ANTENATAL].status in ("dominated", "extended")
    assert tables["plan-overview"][-1].cells[ANTENATAL].startswith("Close: first in ")
    today, tested = (words.comparison.totals("incidence")[k, 1:] for k in (0, ANTENATAL))
    size = tables["plan-chances"][2].cells[ANTENATAL - 1].partition("by up to ")[2]
    assert f"by up to {size}" in advice.sureness(words, ANTENATAL)
    assert float(size.rstrip("%")) == pytest.approx(
        100 * np.quantile(tested / today - 1, 0.975), rel=0.06
    )


def test_no_table_or_headline_shows_a_signed_or_fractional_person(words):
    shown = {
        table.key: [column.shown(cell) for column in table.columns for cell in column.cells]
        for table in describe_comparison(words).tables
    }
    for key in ("plan-overview", "plan-chances", "plan-targets", "plan-totals"):
        assert not [text for text in shown[key] if text.startswith("−")], key
    assert words.comparison.averted("incidence")[ANTENATAL, 0] < 0
    first = gain_headlines(words, ANTENATAL)[0]
    assert first.label == "Infections added" and "−" not in first.value + first.note


def test_a_budget_is_costed_at_the_run_that_keeps_it(words):
    project, scenarios = words.project, scenarios_of(words.project)[:1]
    mixed = compare(words.comparison.future.with_own_costs(), scenarios, Monitor())
    own = compare(future_of(project, 0, Monitor(), medians=False), scenarios, Monitor())
    assert mixed.totals("cost")[:, 0] == pytest.approx(own.totals("cost")[:, 0], rel=1e-4)
    cases = mixed.totals("congenital_cases")
    assert cases[:, 0] == pytest.approx(np.median(cases[:, 1:], axis=1))


def test_the_first_page_gives_a_budgets_size_and_all_that_it_cuts(words):
    cutting = Scenario(name="Best plan", values={"care": 0.5, "screen_MS": 0, "screen_MSM": 0})
    project = words.project.with_changes(PlanSettings, {"budget": 1.5e8})
    budget = Words(project, compare(words.comparison.future, [cutting], Monitor()))
    summary = plan_summary(Results(project, [], budget=budget), words)
    assert "US$150 million" in summary.advice.lines[0]
    assert "cuts “Tests, MSM” and “Tests, low-risk men”" in summary.advice.lines[0]
    assert summary.table.columns[0].cells[0] == "Best plan"
