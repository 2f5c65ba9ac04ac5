import threading
import time

import numpy as np
import pytest

from engine.control import solution
from engine.monitor import Monitor
from engine.project.sections.control import ControlSettings
from engine.project.storage import load_project
from tests.models import PUBLISHED, SIR_FILE


def go_to(user, title):
    tabs = user.bench.tabs
    tabs.setCurrentIndex([tabs.tabText(k) for k in range(tabs.count())].index(title))
    user.wait()


def start(user, model):
    user.open(model)
    go_to(user, "Control")
    return user.page


def run(user):
    user.press("Run", user.bench.run_panel)


@pytest.mark.parametrize("model", [*PUBLISHED, "programme"])
def test_each_model_gives_an_answer_that_fits_the_screen(user, model):
    page = start(user, model)
    assert page.editor.isVisible() and "press Run" in page.status.text
    run(user)
    assert user.headlines()["Search"] == "Converged" and not page.editor.isVisible()
    assert {"controls", "incidence", "prevalence"} <= user.charts().keys()
    user.click(page.editor_button)
    user.choose(page.task, "Sweep")
    assert user.needs_no_scrolling()


def test_edits_match_the_command_and_survive_saving(user, command, tmp_path):
    page = start(user, "jing2021")
    user.click(page.editor.boxes["u2"])
    user.type(page.editor.fields["weights", "u1"], "2e3")
    user.type(page.editor.fields["highs", "u1"], "60%")
    user.type(page.editor.fields["burdens", "I_p"], "3")
    user.choose(page.changes, "yearly")
    user.type(page.begin, "2008")
    user.type(page.cap, "900")
    run(user)
    words = (
        "--only u1 --weight u1=2e3 --high u1=0.6 --burden I_p=3 --changes year --begin 2 --cap 900"
    )
    objective = command("control", "jing2021", *words.split(), "--json").json["objective"]
    assert page.findings.summary["objective"] == objective
    assert "Lost by fixed steps" in user.headlines()
    user.save(tmp_path / "plan.syphgui")
    saved = load_project(tmp_path / "plan.syphgui").section(ControlSettings)
    assert saved == user.project.section(ControlSettings) and saved.highs == {"u1": 0.6}


def test_a_bad_bound_is_refused_and_reset_restores(user):
    page = start(user, "gumel2018")
    field = page.editor.fields["lows", "c_F"]
    user.type(field, "0.9")
    assert "above its highest" in user.bench.refusal.text and field.text() == "0.1"
    user.type(field, "0.2")
    user.press("Reset", page)
    assert field.text() == "0.1" and user.project.section(ControlSettings) == ControlSettings()


def test_the_editor_follows_the_model(user):
    page = start(user, "gumel2018")
    user.type(page.editor.fields["weights", "c_F"], "5")
    user.choose(user.bench.picker.findChild(type(page.task)), "Donkor")
    assert list(page.editor.boxes) == ["u1", "u2"]
    assert page.editor.fields["weights", "u1"].text() == "100"


def test_adopting_puts_the_schedule_on_the_simulate_page(user):
    user.open("gumel2018-figure-6")
    cases = user.page.findings.summary["cumulative_new_cases"]
    user.press("Adopt as schedule")
    assert "Adopted" in user.page.status.text and not user.page.adopt_button.isEnabled()
    go_to(user, "Simulate")
    assert user.page.findings.summary["series"]["cumulative_new_cases"][-1] == pytest.approx(cases)
    user.bench.document.history.undo()
    assert not user.project.setup.schedules and user.project.pinned is None


def test_an_unconverged_result_looks_it_and_cannot_be_adopted(user):
    page = start(user, "jing2021")
    user.choose(page.editor.method, "sweep")
    run(user)
    assert user.headlines()["Search"] == "Not converged" and "not converge" in page.status.text
    assert not page.adopt_button.isEnabled() and "provisional" in page.view.reading.text()


def test_the_log_axis_needs_no_new_run(user):
    user.open("limited-budget")
    result = user.page.findings.result
    user.click(user.page.log_axis)
    assert user.charts()["incidence"].y.log and not user.charts()["controls"].y.log
    assert user.page.findings.result is result


def test_curves_show_while_it_runs_and_cancel_clears_them(user, monkeypatch):
    monkeypatch.setattr(solution, "_SECONDS_BETWEEN_DRAFTS", 0)
    page = start(user, "saadroy2016")
    user.choose(user.bench.picker.findChildren(type(page.task))[1], "waves")
    user.type(page.cap, "20")
    send = Monitor.partial

    def send_and_linger(monitor, findings):
        send(monitor, findings)
        while not monitor.cancelled:
            time.sleep(0.01)

    monkeypatch.setattr(Monitor, "partial", send_and_linger)
    page.run()
    user.qtbot.waitUntil(lambda: "controls" in user.charts(), timeout=60_000)
    assert user.headlines()["Search"] == "Running…" and not page.adopt_button.isEnabled()
    user.cancel()
    assert "cancelled" in page.status.text and not user.charts()


def test_a_sweep_fills_in(user, monkeypatch):
    page, filled = start(user, "gumel2018"), []
    show, send, drawn = page.view.show_findings, Monitor.partial, threading.Event()

    def send_slowly(monitor, findings):
        """As a long sweep does; of results that pile up, only the newest is drawn."""
        drawn.clear()
        send(monitor, findings)
        drawn.wait(30)

    def record(findings):
        if findings.charts:
            filled.append(int(np.isfinite(findings.charts[0].marks[0].y).sum()))
            drawn.set()
        show(findings)

    monkeypatch.setattr(page.view, "show_findings", record)
    user.choose(page.task, "Sweep")
    user.type(page.sweep_count, "4")
    monkeypatch.setattr(Monitor, "partial", send_slowly)
    run(user)
    assert filled == sorted(filled) and set(filled) == {0, 1, 2, 3, 4}


def test_every_combination_is_ranked(user):
    page = start(user, "momoh2021")
    user.choose(page.task, "Rank")
    user.click(page.every_combination)
    run(user)
    names = page.view.table_views[0].isVisible() and page.findings.tables[0].columns[0].cells
    assert len(names) == 8 and names[0] == "D: all three" and names[-1] == "Current practice"


def test_a_model_without_controls_says_what_it_needs(user):
    page = start(user, SIR_FILE)
    assert "[[controls]]" in page.status.text and not page.editor.isVisible()


def test_gumels_figure_7_has_new_cases_by_sex_and_its_table_has_what_is_charted(user):
    user.open("gumel2018-figure-6")
    assert "By group" in user.window.banner.text
    charts = {chart.key: chart for chart in user.page.findings.charts}
    women, men, both = (charts[f"incidence{sex}"].marks[0].y for sex in ("_F", "_M", ""))
    assert women + men == pytest.approx(both)
    table = next(table for table in user.page.findings.tables if table.key == "control")
    listed = {tuple(column.cells) for column in table.columns}
    charted = [c for key, c in charts.items() if key.startswith(("compartment", "incidence"))]
    assert len(charted) == 13 and all(tuple(m.y) in listed for c in charted for m in c.marks)
    user.open("jing2021")
    assert not user.window.banner.isVisible()
