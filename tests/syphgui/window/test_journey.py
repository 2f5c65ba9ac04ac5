"""The whole journey, from the keyboard alone, in dark mode and with French numbers."""

import pypdf
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialog, QPushButton

from engine.planning.scenarios import scenarios_of
from engine.project.sections.data import DataSection
from engine.project.sections.plan import PlanSettings, Scenarios
from engine.project.sources import open_source
from syphgui.features.plan.scenario_dialog import FIRST_LEVER
from syphgui.workspace.theme import apply_theme

Key, CONTROL = Qt.Key, Qt.KeyboardModifier.ControlModifier


class Typist:
    def __init__(self, user):
        self.user, self.qtbot = user, user.qtbot

    def key(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.qtbot.keyClick(QApplication.focusWidget(), key, modifier)
        self.user.wait()

    def reach(self, widget):
        widget.window().activateWindow()
        self.qtbot.waitUntil(widget.window().isActiveWindow)
        for _ in range(80):
            if widget.hasFocus():
                return
            self.qtbot.keyClick(QApplication.focusWidget() or widget.window(), Key.Key_Tab)
        pytest.fail(f"Tab never reaches {widget.accessibleName() or widget}")

    def press(self, text):
        within = self.dialog() or self.user.window
        [button] = [
            b for b in within.findChildren(QPushButton) if b.isVisible() and b.text() == text
        ]
        self.reach(button)
        self.key(Key.Key_Space if self.dialog() else Key.Key_Return)

    def type(self, field, text):
        self.reach(field)
        self.qtbot.keyClicks(field, text)
        self.key(Key.Key_Tab)

    def choose(self, box, text):
        self.reach(box)
        for _ in range(box.count()):
            if text not in box.currentText():
                self.key(Key.Key_Down)
        assert text in box.currentText()

    def go_to(self, number):
        self.reach(self.user.bench.tabs)
        self.key(Key.Key_0 + number, CONTROL)

    def dialog(self):
        return next((d for d in self.user.window.findChildren(QDialog) if d.isVisible()), None)


def export(folder):
    """CDC's primary and secondary cases, as a French Excel saves a portal's table."""
    series = open_source("united-states").section(DataSection).series[0]
    lines = [f"{s.start.year};{s.value:,.0f}".replace(",", "\xa0") for s in series.observations]
    text = "\r\n".join(
        ["Syphilis récente;", ";", "Année;Cas déclarés", *lines[-12:], "Source : CDC;"]
    )
    (folder / "export.csv").write_bytes(text.encode("cp1252"))
    return folder / "export.csv"


def test_from_an_export_to_a_report_and_back(french, user, tmp_path):
    apply_theme("dark")
    keys = Typist(user)
    keys.reach(user.window.start.tiles["programme"])
    keys.key(Key.Key_Return)
    user.files.append(export(tmp_path))
    keys.key(Key.Key_I, CONTROL)
    keys.press("Add to project")
    assert user.headlines()["Latest"] == "53\u202f007"

    keys.go_to(3)
    keys.type(user.page.population, "150 000 000")
    keys.press("Fit options…")
    [observed] = keys.dialog().outputs.values()
    keys.choose(observed, "Reported, primary and secondary")
    keys.press("OK")
    keys.reach(user.page.population)
    keys.key(Key.Key_F5)
    assert user.headlines()["Fit to the data"] == "Good", user.page.status.text
    assert user.needs_no_scrolling()
    keys.press("Use these values")

    user.bench.document.edit("", lambda project: project.with_changes(PlanSettings, {"draws": 30}))
    keys.go_to(9)
    before = len(scenarios_of(user.project))
    keys.press("Edit scenarios…")
    dialog = keys.dialog()
    keys.press("Remove this scenario")
    keys.reach(dialog.table)
    for key in [Key.Key_Home, *[Key.Key_Down] * (FIRST_LEVER + dialog.levers.index("care"))]:
        keys.key(key)
    keys.key(Key.Key_F2)
    user.qtbot.keyClicks(QApplication.focusWidget(), "47,5%")
    keys.key(Key.Key_Return)
    keys.press("OK")
    scenarios = user.project.section(Scenarios).scenarios
    assert len(scenarios) == before - 1 and scenarios[0].values["care"] == 0.475
    assert "Congenital cases averted" in user.headlines()
    assert "fitted" not in user.page.view.warnings.text and user.needs_no_scrolling()

    keys.reach(user.page.questions["scenarios"])
    keys.key(Key.Key_Right)
    keys.type(user.page.budget, "2 000 000 000")
    keys.key(Key.Key_F5)
    optimised = user.headlines()
    assert optimised["The best plan spends"] == "US$2 billion"
    assert "plan-allocation" in user.charts() and user.needs_no_scrolling()

    keys.go_to(0)
    keys.type(user.page.form.title, "Plan national")
    user.files.append(tmp_path)
    keys.press("Save the brief…")
    [folder] = tmp_path.glob("* Plan national")
    summary = "".join(pypdf.PdfReader(folder / "brief.pdf").pages[0].extract_text().split())
    annex = "".join(page.extract_text() for page in pypdf.PdfReader(folder / "annex.pdf").pages)
    for figure in ("The best plan spends", "Infections averted"):
        assert "".join(optimised[figure].split()) in "".join(annex.split())
    assert "Thesituation" in summary and user.needs_no_scrolling()
    assert "Cas déclarés;2023;53007" in (folder / "tables/data-1.csv").read_text("utf-8-sig")

    user.files.append(tmp_path / "plan.syphgui")
    keys.key(Key.Key_S, CONTROL)
    keys.key(Key.Key_Q, CONTROL)
    assert not user.window.isVisible() and not user.questions

    user.launch()
    keys.reach(user.window.start.tiles[str(tmp_path / "plan.syphgui")])
    keys.key(Key.Key_Return)
    assert user.page.form.title.text() == "Plan national"
    keys.go_to(9)
    keys.key(Key.Key_F5)
    assert user.headlines() == optimised
