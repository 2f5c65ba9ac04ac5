"""What a director reads, against the draws that it comes from."""

import numpy as np
import pytest

from engine.country.following import followed
from engine.country.prices import with_price
from engine.diagnostics.catalogue import CODES
from engine.monitor import Monitor
from engine.project.sections.country import Country
from engine.project.sections.plan import PlanSettings, Scenario, Scenarios
from engine.project.sources import open_source
from engine.results.plan import make_plan
from syphgui.features.guide.findings import advice
from syphgui.features.plan.findings import describe_plan
from syphgui.features.plan.findings.view import PlanView

TESTING, CARE, DUAL, CUT = range(1, 5)


@pytest.fixture(scope="module")
def view():
    levels = [{"anc_test": 0.8}, {"care": 0.45}, {"anc_dual": 0.9}, {"anc_test": 0.3, "care": 0.5}]
    scenarios = [Scenario(name=f"Option {k}", values=each) for k, each in enumerate(levels, 1)]
    project = open_source("zambia").with_changes(Scenarios, {"scenarios": scenarios})
    plan = make_plan(project.with_changes(PlanSettings, {"draws": 100}), Monitor())
    return PlanView(plan, plan.scenarios)


def test_harm_is_worse_health_and_a_slight_doubtful_change_has_no_direction(view):
    today, tested = (view.comparison.outcomes[k].flows["incidence"][1:] for k in (0, TESTING))
    assert 0.1 < np.mean(tested.sum(axis=1) > today.sum(axis=1)) < 0.9
    assert "no clear difference to the number of infections" in advice.effects(view, TESTING)
    assert advice.sureness(view, TESTING) == "The chance that it improves health is over 99%."
    assert CODES["reinfection"][0] == "detail"


def test_a_cost_that_could_go_either_way_shows_both_ends(view):
    low, high = view.comparison.interval(view.comparison.extra_costs[DUAL])
    assert low < 0 < high
    assert advice.cost(view, DUAL).endswith(" more).") and " less to US$" in advice.cost(view, DUAL)


def test_a_cut_is_called_one(view):
    assert advice.means(view, CUT).startswith("It cuts “Tested in antenatal care” from ")
    [cuts] = [each for each in view.result.diagnostics if each.code == "cuts"]
    assert cuts.text.startswith("“Option 4” cuts “Tested in antenatal care”")


def test_no_table_shows_a_signed_person(view):
    for table in describe_plan(view.result).tables:
        counts = [x for x in table.columns if "averted" in x.title or "nfections" in x.title]
        assert not [x.shown(cell) for x in counts for cell in x.cells if x.shown(cell)[0] == "−"]


def planned(values, **settings):
    project = open_source("programme").with_changes(PlanSettings, {"draws": 0, **settings})
    return followed(project, project.with_setup(project.setup.with_values(values)))


def test_a_country_at_elimination_is_told_how_to_stay_there():
    coverage = dict.fromkeys(["anc_attend", "anc_test", "anc_treat"], 0.99)
    project = planned({"networks": 1e-4, "networks_FSW": 1e-3, **coverage}, threshold=50)
    findings = describe_plan(make_plan(with_price(project, "price_dual", 9), Monitor()))
    assert "To stay there" in findings.reading and "ask WHO to validate" in findings.reading
    assert "Keep current practice" in findings.reading
    assert findings.summary["recommended"]["levers"] == {}


@pytest.mark.parametrize(("reported", "said"), [(20, True), (400, False)])
def test_reported_deaths_far_below_the_method_are_said(reported, said):
    plan = make_plan(planned({}).with_changes(Country, {"reported_deaths": reported}), Monitor())
    assert ("deaths_far_below" in [each.code for each in plan.diagnostics]) == said


def test_a_base_year_that_moves_says_so_on_the_same_line():
    project = planned({})
    project = project.with_setup(project.setup.with_start_year(2023))
    [table] = [
        x for x in describe_plan(make_plan(project, Monitor())).tables if x.key == "plan-targets"
    ]
    assert "2023 (the model does not go back to 2020)" in table.columns[0].cells[0]
