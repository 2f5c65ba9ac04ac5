"""Every way of asking gives the same answer, and one project's state stays its own."""

import os
import threading
from pathlib import Path

import docx
import pytest
from PySide6.QtCore import Qt

import engine
import syphgui
from engine.country.prices import area_prices
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.country import Country
from engine.project.sections.data import DataSection
from engine.project.sections.fit import FitSettings
from engine.project.sections.plan import PlanSettings, Scenarios
from engine.project.sources import open_source
from engine.results.plan import make_plan
from syphgui.features.guide.findings.sources import with_typed_prevalence
from syphgui.features.report import folder as report_folder
from syphgui.features.report import page as report_page
from tests.driver import Button
from tests.syphgui.window.guide.test_path import DISTRICTS, add_file, begin, saved_brief


def text_of(brief):
    cells = [cell.text for table in brief.tables for row in table.rows for cell in row.cells]
    return " ".join([*(each.text for each in brief.paragraphs), *cells]).replace("\xa0", " ")


def test_the_guide_the_pages_the_commands_and_the_brief_agree(user, command, tmp_path):
    guide = begin(user)
    add_file(user, tmp_path / "districts.csv", DISTRICTS)
    user.click(guide.step_buttons["estimate"])
    user.click(guide.next_button)
    step = guide.page
    user.type(step.funding.new_money, "100,000")
    step.tabs.setCurrentIndex(3)
    user.wait()
    user.click(step.prices.all_button)
    user.type(step.prices.fields["price_dose"], "3")
    user.type(step.prices.fields["price_kit"], "2")
    guided, lead = step.findings.answer.details, step.lead.text()
    user.click(guide.next_button)
    funded = guide.page.findings.answer.details.answer
    user.click(guide.next_button)
    brief = text_of(saved_brief(user, tmp_path))
    brief += text_of(docx.Document(next(tmp_path.glob("*/annex.docx"))))
    user.save(path := tmp_path / "plan.syphgui")
    user.click(guide.explore_button)
    user.menu("plan")
    user.menu("run")
    page = user.page.findings
    user.menu("antenatal")
    districts = user.page.findings
    planned, areas = (command(name, path, "--json").json for name in ("plan", "antenatal"))
    direct = make_plan(engine.load_project(path), engine.Monitor())

    levels = direct.ladder.recommended.values
    assert levels and levels == planned["recommended"]["levers"]
    scripted = syphgui.plan(path)
    assert (scripted.recommended["levers"], scripted.warnings) == (levels, page.warnings)
    assert (
        levels == guided.answer.ladder.recommended.values == page.answer.ladder.recommended.values
    )
    assert lead in page.reading and lead in brief
    assert (
        guided.warnings
        == page.warnings
        == planned["warnings"]
        == [x.text for x in direct.diagnostics]
    )
    assert all(text.replace("\xa0", " ") in brief for text in [*page.warnings, *districts.warnings])
    assert (
        districts.warnings == areas["warnings"]
        and vars(area_prices(user.project)) == areas["prices"]
    )
    order = areas["total"]["orders"][0]
    [penicillin] = [x for x in funded.supplies if x.product == "penicillin"]
    assert order["vials"] == penicillin.pack * round(funded.areas.part * penicillin.bought.packs[0])
    assert {x.price for x in funded.budget.lines if x.item == "penicillin"} == {3 * penicillin.pack}
    assert command("budget", path, "--json").json["total"] == pytest.approx(funded.budget.total)
    assert districts.answer.estimate.total.orders[0].vials == order["vials"]
    assert guided.summary["recommended"]["penicillin_doses"] == pytest.approx(
        planned["recommended"]["penicillin_doses"]
    )
    assert "stand-in" not in brief and "oday's services" not in brief


def test_a_project_with_data_but_no_fit_is_fitted_first_or_gets_no_advice(user, command, tmp_path):
    project = with_typed_prevalence(open_source("programme"), 2024, 0.15, 20_000, "both")
    project = project.with_changes(PlanSettings, {"draws": 40})
    engine.save_project(
        project.with_changes(FitSettings, {"effective_draws": 100}), tmp_path / "a.syphgui"
    )
    user.open(tmp_path / "a.syphgui")
    user.menu("report")
    user.files.append(tmp_path)
    user.click(user.page.write_button)
    [path] = tmp_path.glob("*/brief.docx")
    said = text_of(docx.Document(path))
    assert (
        float(said.split("In 2024, about ")[1].split("%")[0]) > 6 and "not been fitted" not in said
    )

    hurried = project.with_changes(FitSettings, {"most_runs": 2000, "effective_draws": 20_000})
    engine.save_project(hurried, tmp_path / "b.syphgui")
    result = command("report", tmp_path / "b.syphgui", "--out", tmp_path / "b")
    said = text_of(docx.Document(tmp_path / "b" / "brief.docx"))
    assert result.code == 1 and "there is no advice" in said and "What to order" not in said


def test_an_option_moves_with_todays_level_and_the_user_can_add_one(user):
    user.open("zambia")
    guide = user.window.guide
    guide.document.edit("", lambda p: p.with_changes(PlanSettings, {"draws": 0}))
    user.click(guide.step_buttons["options"])
    step = guide.page
    step.tabs.setCurrentIndex(1)
    user.click(step.sliders.new_button)
    user.type(step.sliders.name, "Ours")
    user.choose(step.sliders.more, "Tested in antenatal care")
    service = step.sliders.services["anc_test"]
    user.qtbot.keyClick(service.slider, Qt.Key.Key_PageDown)
    user.wait()
    assert step.view.reading.text().startswith("Ours: Worth its cost")
    user.type(service.today, "96")
    assert user.project.section(Scenarios).scenarios[-1].values["anc_test"] == pytest.approx(0.978)


def test_nothing_meant_for_one_project_reaches_the_next(user, tmp_path, monkeypatch):
    from syphgui.features.guide import intake

    guide, read, go_on = begin(user), intake.take_in, threading.Event()
    monkeypatch.setattr(intake, "take_in", lambda *given: go_on.wait(60) and read(*given))
    (tmp_path / "districts.csv").write_text(DISTRICTS)
    user.qtbot.keyClicks(guide.page.positive, "3")
    user.files.append(tmp_path / "districts.csv")
    user.click(guide.page.choose_button, wait=False)
    user.answers.append(Button.Discard)
    user.window.start_plan()
    user.qtbot.waitUntil(lambda: guide.key == "country")
    go_on.set()
    user.type(guide.page.adults, "1,000,000")
    for _ in range(2):
        user.click(guide.next_button)
    assert guide.key == "data" and not user.project.section(DataSection).series
    assert not user.project.section(AntenatalSettings).table


def test_a_brief_being_written_is_not_dropped_without_a_word(user, tmp_path, monkeypatch):
    write, go_on = report_page.write_report, threading.Event()
    monkeypatch.setattr(
        report_page, "write_report", lambda *given: go_on.wait(60) and write(*given)
    )
    user.open("saadroy2016")
    user.menu("report")
    user.files.append(tmp_path)
    user.click(user.page.write_button, wait=False)
    user.answers += [Button.Cancel] * 2
    assert not user.window.close()
    user.window.start.language_chosen.emit("fr")
    user.qtbot.waitUntil(lambda: len(user.questions) == 2)
    go_on.set()
    user.wait()
    assert all("still being written" in text for text in user.questions)
    assert list(tmp_path.glob("*/brief.docx"))


def test_an_edited_brief_is_kept_and_an_interrupted_swap_loses_nothing(
    command, tmp_path, monkeypatch
):
    def contents():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    words = "report", "saadroy2016", "--out", tmp_path
    command(*words)
    (tmp_path / "brief.docx").write_bytes(b"edited")
    before, moves = contents(), []

    def interrupted(source, target):
        os.replace(source, target)
        moves.append(source)
        if len(moves) == 3:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(report_folder, "replace_patiently", interrupted)
        assert command(*words).code == 130
    assert contents() == before
    assert "brief (edited 1).docx" in command(*words).err
    assert (tmp_path / "brief (edited 1).docx").read_bytes() == b"edited"
    assert "edited" not in command(*words).err


def test_an_older_project_gets_the_ladder_and_is_offered_the_corrected_prices(user, tmp_path):
    released = Path(engine.__file__).parents[1] / "tests/engine/project/released"
    old = engine.load_project(released / "format-2-guided.syphgui")
    engine.save_project(old.with_changes(PlanSettings, {"draws": 0}), tmp_path / "old.syphgui")
    user.open(tmp_path / "old.syphgui")
    guide = user.window.guide
    user.click(guide.step_buttons["options"])
    assert "fund" in guide.page.lead.text()
    user.press("Move to the new model")
    rate = user.project.section(Country).per_dollar
    assert user.project.setup.values["price_dual"] == pytest.approx(0.98 * rate)
    assert "Out of date" in guide.page.status.text


def test_a_target_in_the_guided_path_cuts_nothing_unless_asked(user):
    user.open("zambia")
    guide = user.window.guide
    guide.document.edit("", lambda p: p.with_changes(PlanSettings, {"draws": 0}))
    user.click(guide.step_buttons["options"])
    guide.page.tabs.setCurrentIndex(2)
    user.wait()
    plan = guide.page.findings.answer.details.answer
    assert "this target" in guide.page.lead.text() and not plan.allocation.appraisal.advice[1].cuts
    guide.page.tabs.setCurrentIndex(0)
    user.wait()
    assert "fund" in guide.page.lead.text()
