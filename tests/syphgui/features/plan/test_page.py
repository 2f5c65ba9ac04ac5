import pytest
from PySide6.QtWidgets import QTableWidgetItem

import engine
from engine.project.sections.plan import PlanSettings, Scenarios
from syphgui.features.plan.country_dialog import CountryDialog
from syphgui.features.plan.scenario_dialog import FIRST_LEVER, NAME, START, ScenarioDialog
from tests.engine.planning.test_programme import RELEASED


@pytest.fixture
def planner(user):
    user.open("programme")
    user.menu("plan")
    user.page.fields.set("Draws", draws=10)
    return user


def test_the_page_waits_for_run_and_goes_out_of_date(planner):
    assert "waits for Run" in planner.page.status.text
    planner.menu("run")
    assert planner.headlines()["Recommended plan"].endswith(" steps")
    assert "placeholders" in planner.page.view.warnings.text
    planner.set("births", "200000")
    assert "Out of date" in planner.page.status.text and planner.page.findings is None


def test_setting_up_a_country(planner):
    planner.click(planner.page.country_button)
    dialog = planner.window.findChild(CountryDialog)
    for name, field in dialog.fields.items():
        if name in ("adults", "care") or name.startswith("price_"):
            field.selectAll()
            planner.qtbot.keyClicks(field, {"adults": "12 000 000", "care": "35%"}.get(name, "7"))
    dialog.growth["adults"].selectAll()
    planner.qtbot.keyClicks(dialog.growth["adults"], "2%")
    planner.qtbot.keyClicks(dialog.level, "3%")
    planner.choose(dialog.test, "one type")
    planner.press("OK", dialog)
    setup = planner.project.setup
    assert (setup.values["adults"], setup.values["care"]) == (12e6, 0.35)
    assert engine.simulate(setup).series["prevalence_women"][0] == pytest.approx(0.03 * 0.53)
    people = engine.simulate(setup, times=[7, 17]).series["population"]
    assert people == pytest.approx([12e6, 12e6 * 1.02**10], rel=0.01)
    assert planner.page.findings and "are placeholders" not in planner.page.view.warnings.text


def test_scenarios_are_edited_saved_and_reopened(planner, tmp_path):
    planner.click(planner.page.scenarios_button)
    dialog = planner.window.findChild(ScenarioDialog)
    planner.click(dialog.add_button)
    new, care = dialog.table.columnCount() - 1, FIRST_LEVER + dialog.levers.index("care")
    for position, text in ((NAME, "<b>Mine"), (START, "2029"), (care, "140%")):
        dialog.table.setItem(position, new, QTableWidgetItem(text))
    planner.press("OK", dialog)
    assert "Scenario “<b>Mine”: Seek care for symptoms (care) is 1.4" in dialog.message.text
    dialog.table.item(care, new).setText("90%")
    planner.press("OK", dialog)
    mine = planner.project.section(Scenarios).scenarios[-1]
    assert (mine.name, mine.start, mine.values) == ("<b>Mine", 2029, {"care": 0.9})
    assert "beyond the 61%" in planner.page.view.warnings.text
    before = planner.headlines()
    planner.save(tmp_path / "p.syphgui")
    planner.launch()
    planner.open(tmp_path / "p.syphgui")
    planner.menu("run")
    assert planner.headlines() == before


def test_a_budget_is_split_and_kept_as_a_scenario(planner):
    planner.press("Split a budget")
    planner.type(planner.page.budget, "50,000,000")
    planner.menu("run")
    assert planner.headlines()["The best plan spends"] == "US$50 million"
    assert "plan-allocation" in planner.charts()
    planner.click(planner.page.adopt_button)
    assert planner.project.section(PlanSettings).question == "scenarios"
    # The search keeps a margin of twice its precision, so as never to end over the budget.
    assert 5e7 * (1 - 3e-4) < planner.page.findings.summary["scenarios"][-1]["cost"] <= 5e7


@pytest.mark.parametrize("page", ["fit", "plan"])
def test_a_saved_project_keeps_its_model_until_it_is_moved(user, page):
    user.open(RELEASED)
    user.menu(page)
    old = user.project
    assert "anc_dual" not in old.setup.values and user.page.newer_model.isVisible()
    user.press("Move to the new model")
    moved = user.project
    assert moved.setup.model is engine.load_model("programme")
    assert moved.setup.values["births"] == old.setup.values["births"]
    assert moved.section(Scenarios) == old.section(Scenarios)
    assert not user.page.newer_model.isVisible()
    user.menu("undo")
    assert user.project.setup == old.setup and user.page.newer_model.isVisible()


def test_a_published_model_has_scenarios_but_no_budget(user):
    user.open("gumel2018")
    user.menu("plan")
    user.menu("run")
    assert "Infections averted" in user.headlines()
    user.press("Split a budget")
    assert "need a model with costs" in user.page.status.text


def test_long_headlines_are_not_clipped(user):
    user.open("united-states")
    user.click(user.bench.run_panel.run_button)
    assert "US$" in user.headlines()["Extra cost"]
    for card in user.page.view.cards:
        value = card.value
        fits = value.fontMetrics().horizontalAdvance(value.text()) <= value.width()
        assert fits or value.font().pointSizeF() == card.font().pointSizeF(), value.text()
        for text in (card.name, value):
            assert text.heightForWidth(text.width()) <= text.height(), text.text()
