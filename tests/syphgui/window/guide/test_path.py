"""The steps, through their real controls."""

import io

import docx
import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QPushButton, QTableView

from engine.country.prices import area_prices, placeholders, with_price
from engine.fit.leaving_out import left_out
from engine.planning.economics import threshold_of
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.data import DataSection
from engine.project.sections.fit import FitSettings
from engine.project.sections.plan import PlanSettings, Scenarios
from engine.project.storage import load_project
from syphgui.features.data.import_dialog import ImportDialog

TESTS = """Year,Tested,Positive,Test type
2018,50000,1010,both
2019,52000,1090,both
2020,48000,930,both
2021,51000,9180,both
2022,55000,1120,both
2023,56000,1090,both
2024,58000,1190,both
"""
DISTRICTS = """Area,Year,Pregnancies,First visits,Tested,Positive,Treated
Hill,2024,10000,9000,7200,360,306
Lake,2024,30000,27000,21600,216,184
Port,2024,20000,18000,14400,144,122
"""


def begin(user, adults="2,000,000"):
    """At the Data step, with fewer draws than usual to keep the test short."""
    user.click(user.window.start.plan_tile)
    guide = user.window.guide
    user.type(guide.page.name, "Northland")
    user.type(guide.page.adults, adults)
    quick = guide.document.project.with_changes(PlanSettings, {"draws": 60})
    guide.document.edit("", lambda _: quick.with_changes(FitSettings, {"effective_draws": 100}))
    user.click(guide.next_button)
    return guide


def add_file(user, path, text=None):
    if text:
        path.write_text(text)
    user.files.append(path)
    user.click(user.window.guide.page.choose_button)


def in_view(step):
    return [strip.text for strip in step.strips if strip.isVisible()]


def saved_brief(user, folder):
    user.files.append(folder)
    user.click(user.window.guide.page.write_button)
    [path] = folder.glob("*/brief.docx")
    return docx.Document(path)


def test_a_table_becomes_a_word_brief_and_changes_are_marked(user, tmp_path):
    guide = begin(user)
    add_file(user, tmp_path / "tests.csv", TESTS)
    user.click(user.window.findChild(ImportDialog).add_button)
    user.type(guide.page.coverage[1], "45")
    assert user.project.setup.values["anc_test"] == 0.45
    user.click(guide.next_button)

    step = guide.page
    share = float(step.lead.text().split("about ")[1].split("%")[0])
    assert step.lead.text().startswith("In 2024") and 1.4 < share < 2.9
    assert len(in_view(step)) == 3 and step.more_button.isVisible() == (len(step.diagnostics) > 3)
    assert any("In 2021" in text for text in in_view(step))
    user.press("Leave out 2021")
    assert [each.start.year for each in left_out(user.project)] == [2021]
    assert step.findings and not any("In 2021" in text for text in in_view(step))

    user.click(guide.next_button)
    step = guide.page
    assert step.lead.text().startswith("On placeholder prices, fund")
    step.tabs.setCurrentIndex(1)
    user.choose(step.sliders.picker, "Antenatal care")
    service = step.sliders.services["anc_test"]
    assert service.today.text() == "45%"
    spared = step.view.cards[0].value.text()
    user.qtbot.keyClick(service.slider, Qt.Key.Key_Home)
    user.wait()
    [own] = [s for s in user.project.section(Scenarios).scenarios if s.name == "Antenatal care"]
    together = user.project.section(Scenarios).scenarios[-1]
    assert own.values["anc_test"] == together.values["anc_test"] == pytest.approx(0.45)
    fewer = [
        int(text.split()[0].replace(",", "")) for text in (step.view.cards[0].value.text(), spared)
    ]
    assert fewer[0] < fewer[1]
    user.press("Enter prices")
    first = step.prices.order[0]
    user.type(step.prices.fields[first], "3")
    assert first not in placeholders(user.project) and step.findings

    user.click(guide.next_button)
    assert guide.page.lead.text().startswith("For 2027")
    for _ in range([x.code for x in guide.page.diagnostics].index("prices_placeholders")):
        user.click(guide.page.more_button)
    user.press("Enter prices")
    assert guide.key == "options" and step.prices.isVisible()
    user.click(guide.next_button)
    user.click(guide.next_button)
    assert not any(table.isVisible() for table in user.window.findChildren(QTableView))
    brief = saved_brief(user, tmp_path)
    assert brief.paragraphs[0].text == "Northland: what to do about syphilis"

    # Reopening returns to the step, even if the user moved on after saving.
    user.save(tmp_path / "plan.syphgui")
    assert load_project(tmp_path / "plan.syphgui").page == "guide-brief"
    user.click(guide.step_buttons["estimate"])
    user.open(tmp_path / "plan.syphgui")
    assert guide.isVisible() and guide.key == "estimate" and guide.page.findings

    user.click(guide.step_buttons["country"])
    user.type(guide.page.adults, "3,000,000")
    marked = [key for key, each in guide.step_buttons.items() if "out of date" in each.text()]
    assert marked == ["estimate", "options", "budget", "brief"]
    assert own in user.project.section(Scenarios).scenarios
    user.menu("undo")
    assert not any("out of date" in each.text() for each in guide.step_buttons.values())

    user.click(guide.explore_button)
    user.menu("fit")
    assert user.page.population.text() == "2,000,000"
    user.click(user.bench.guide_button)
    assert guide.isVisible() and guide.key == "country"


def test_each_step_says_what_it_lacks(user):
    user.click(user.window.start.plan_tile)
    guide = user.window.guide
    user.click(guide.step_buttons["brief"])
    assert guide.key == "country" and "number of adults" in guide.refusal.text
    user.type(guide.page.adults, "5,000,000")  # which happens to be the model's own
    user.type(guide.page.currency, "FCFA")
    user.click(guide.next_button)
    assert guide.key == "country" and "exchange rate" in guide.refusal.text
    dollars = user.project.setup.values["price_dose"]
    user.type(guide.page.rate, "600")
    assert user.project.setup.values["price_dose"] == pytest.approx(600 * dollars)
    assert "price_dose" in placeholders(user.project)
    user.type(guide.page.births, "2,000,000")
    assert "unusual" in guide.page.doubt.text
    user.click(guide.next_button)
    user.click(guide.next_button)
    assert guide.key == "data" and "one prevalence" in guide.refusal.text
    user.qtbot.keyClicks(guide.page.positive, "250")
    user.click(guide.next_button)
    assert guide.key == "data" and "below 50" in guide.refusal.text


def test_the_keyboard_moves_between_steps(user):
    guide = begin(user)
    for key, step in ((Qt.Key.Key_Left, "country"), (Qt.Key.Key_Right, "data")):
        user.qtbot.keyClick(user.window.focusWidget(), key, Qt.KeyboardModifier.AltModifier)
        user.qtbot.waitUntil(lambda step=step: guide.key == step)


def test_one_typed_prevalence_is_enough(user):
    guide = begin(user)
    user.choose(guide.page.test, "two tests")
    user.qtbot.keyClicks(guide.page.positive, "3")
    user.click(guide.next_button)
    [series] = user.project.section(DataSection).series
    assert series.observations[0].value == 0.03
    assert 1.5 < float(guide.page.lead.text().split("about ")[1].split("%")[0]) < 4.5
    assert "Births are assumed" in in_view(guide.page)[0]
    user.press("Enter it")
    assert guide.key == "country"


def test_case_counts_alone_are_enough(user, tmp_path):
    guide = begin(user)
    add_file(
        user,
        tmp_path / "cases.csv",
        "Year,Cases\n2020,900\n2021,1000\n2022,1150\n2023,1240\n2024,1400\n",
    )
    user.click(user.window.findChild(ImportDialog).add_button)
    assert "pregnant women who test positive" in guide.page.helpful.text
    user.click(guide.next_button)
    assert "people caught syphilis" in guide.page.lead.text() and guide.next_button.isEnabled()


def test_a_table_of_districts_gives_coverage_and_areas(user, tmp_path):
    guide = begin(user)
    add_file(user, tmp_path / "districts.csv", DISTRICTS)
    values = user.project.setup.values
    assert [values[name] for name in ("anc_attend", "anc_test", "anc_treat")] == pytest.approx(
        [0.9, 0.8, 0.85], abs=0.005
    )
    [series] = user.project.section(DataSection).series
    assert series.observations[0].value == pytest.approx(720 / 43200)
    user.click(guide.next_button)
    assert "are Hill, Lake and Port" in guide.page.view.reading.text()
    assert any("Which test" in text for text in in_view(guide.page))


def test_files_of_districts_add_up_and_are_held_against_what_was_typed(user, tmp_path):
    step = begin(user, "20,000,000").page
    user.type(step.coverage[1], "40")
    add_file(user, tmp_path / "first.csv", DISTRICTS)
    add_file(user, tmp_path / "later.csv", DISTRICTS.replace(",2024,", ",2025,"))
    [series] = user.project.section(DataSection).series
    assert len(series.observations) == 2
    assert "set to 40%, but your data imply 80%" in step.caution.text
    assert "% of the country's births" in step.caution.text
    user.press("Follow the data")
    assert user.project.setup.values["anc_test"] == 0.8 and "imply" not in step.caution.text
    for _ in range(2):
        user.click(
            [x for x in step.findChildren(QPushButton) if x.text() == "Remove" and x.isVisible()][
                -1
            ]
        )
    assert not user.project.section(DataSection).series and not step.caution.text


def test_a_blank_workbook_is_filled_in_and_loaded(user, tmp_path):
    guide, path = begin(user), tmp_path / "blank.xlsx"
    user.files.append(path)
    user.click(guide.page.blank_button)
    add_file(user, path)
    assert "nothing new" in guide.page.problem.text

    book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()))
    book["Country"]["B5"], book["Country"]["B6"] = 90_000, 0.97
    for cell, value in zip("ABCDE", [2023, "Sex workers: survey", 400, 500, None], strict=True):
        book["Tests"][f"{cell}4"] = value
    book["Cases"]["A4"], book["Cases"]["B4"] = 2022, 310
    for row, line in enumerate(DISTRICTS.splitlines()[1:], 4):
        for column, cell in enumerate(line.split(","), 1):
            book["Areas"].cell(row, column, int(cell) if cell.isdigit() else cell)
    book.save(path)
    add_file(user, path)
    assert "Sheet “Tests”, cell D4" in guide.page.problem.text
    assert not user.project.section(DataSection).series

    book["Tests"]["D4"] = 36
    book.save(path)
    add_file(user, path)
    values, every = user.project.setup.values, user.project.section(DataSection).series
    assert (values["births"], values["anc_attend"]) == (90_000, 0.97)
    found = {series.output: series.observations[0].value for series in every}
    assert found == {
        "prevalence_FSW": 0.09,
        "reported_cases": 310,
        "prevalence_women": pytest.approx(720 / 43200),
    }
    assert len(user.project.section(AntenatalSettings).table.areas) == 3


def test_going_back_to_dollars_converts_what_was_entered(user):
    user.click(user.window.start.plan_tile)
    step = user.window.guide.page
    user.type(step.currency, "MWK")
    user.type(step.rate, "1750")
    assert area_prices(user.project).price_kit == 1750 * 1.36
    step.document.edit("", lambda p: with_price(p, "price_test", 3500))
    step.document.edit("", lambda p: p.with_changes(PlanSettings, {"budget": 7e10}))
    user.type(step.currency, "ZMW")
    assert "not converted" in step.doubt.text
    user.type(step.currency, "US$")
    assert user.project.setup.values["price_test"] == 2 and not step.doubt.text
    assert user.project.section(PlanSettings).budget == 4e7
    assert area_prices(user.project).price_kit == 1.36


def test_coverage_without_births_is_all_tests_over_all_visits(user, tmp_path):
    guide = begin(user)
    table = "Area,Year,First visits,Tested,Positive\nHill,2024,1000,200,9\nLake,2024,1000,900,20\n"
    add_file(user, tmp_path / "districts.csv", table)
    assert user.project.setup.values["anc_test"] == 0.55
    assert guide.page.coverage[1].placeholderText() == "55%"


def test_a_country_chosen_by_name_fills_in_its_people_and_currency(user):
    user.click(user.window.start.plan_tile)
    step = user.window.guide.page
    user.type(step.name, "mocambique")
    assert (step.name.text(), step.currency.text()) == ("Mozambique", "MZN")
    assert 15e6 < float(step.adults.placeholderText().replace(",", "")) < 20e6
    shown = [each.text() for each in step.findChildren(QLabel) if each.isVisible()]
    # Adults, births and life expectancy.
    assert sum("For 2027, from UN World Population Prospects 2024" in text for text in shown) == 3
    user.type(step.gdp, "650")
    user.type(step.rate, "64")
    user.click(user.window.guide.next_button)
    assert user.window.guide.key == "data"
    assert threshold_of(user.project).value == pytest.approx(0.26 * 650 * 64)
