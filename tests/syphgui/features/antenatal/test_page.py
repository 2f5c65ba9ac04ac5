"""The Districts page, through its controls."""

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QDialog

from engine.project.sections.antenatal import AntenatalSettings
from tests.area_tables import DISTRICTS, squares


def dialog_of(user):
    [dialog] = [each for each in user.window.findChildren(QDialog) if each.isVisible()]
    return dialog


@pytest.fixture
def page(user):
    user.open("programme")
    user.menu("antenatal")
    return user.page


def test_from_a_table_to_a_map_and_a_budget(user, page, tmp_path):
    table = tmp_path / "districts.csv"
    table.write_text(DISTRICTS.replace("Positive", "Found") + DISTRICTS.splitlines()[1] + "0")
    user.files.append(table)
    user.press("Choose a file…")
    dialog = dialog_of(user)
    assert "tested positive" in dialog.question.text and not dialog.add_button.isEnabled()
    user.choose(dialog.columns.boxes["Found"], "Positive")
    user.choose(dialog.panel.control("repeats"), "Use the first")
    user.press("Add to project")
    assert user.charts()["antenatal-ranks"].y.categories[0] == "Riverside, North"
    cases = page.findings.result.estimate.total.congenital_cases.value
    user.choose(page.test_type, "One test")
    assert page.findings.result.estimate.total.congenital_cases.value == pytest.approx(0.53 * cases)

    names = [
        ("North", "Riverside"),
        ("North", "Hilltop"),
        ("South", "Riverside"),
        ("South", "<b>Lac"),
    ]
    user.files.append(squares(tmp_path / "map.geojson", names))
    user.press("Boundaries…")
    assert user.charts()["antenatal-map"].marks[0].names[3] == "<b>Lac"
    user.press("Pair names…")
    user.press("Pair these two")
    user.press("Keep")
    view = page.view.chart_views[1]
    spot = view.plot.box.geometry().center() + QPointF(0.4 * view.plot.box.width(), 0)
    user.qtbot.mouseMove(view.plot.viewport(), spot.toPoint())
    user.qtbot.waitUntil(lambda: view.read_out.text().startswith("Lakeview\n"))

    user.press("Settings…")
    dialog = dialog_of(user)
    user.type(dialog.fields["target_testing"], "140")
    assert "out of range" in dialog.refusal.text
    user.type(dialog.fields["floor"], "50")
    user.type(dialog.fields["budget"], "9000")
    user.press("Remove boundaries")
    user.press("Close")
    assert "antenatal-map" not in user.charts()
    assert user.project.section(AntenatalSettings).floor == 0.5
    assert page.findings.result.estimate.total.spending.spend == pytest.approx(9000)
    user.choose(page.level, "Region")
    assert user.charts()["antenatal-ranks"].y.categories == ["North", "South"]
    assert user.needs_no_scrolling()


def test_a_country_can_be_typed(user, page):
    user.press("Type figures…")
    dialog = dialog_of(user)
    user.press("Use these figures")
    assert "at least" in dialog.problem.text
    for field, text in zip(
        dialog.form.fields.values(), ["100000", "90%", "80%", "2%", "85%"], strict=True
    ):
        user.type(field, text)
    user.press("Use these figures")
    assert user.headlines()["Congenital cases"] == "877"
    assert set(user.charts()) == {"antenatal-cascade", "antenatal-gaps"}


def test_cases_by_area_wait_for_run_and_are_then_kept(user, page, tmp_path, monkeypatch):
    from engine.project.sections.fit import FitSettings
    from engine.project.sources import open_source
    from engine.results import area_fits

    quick = open_source("programme").with_section(FitSettings(posterior=False, starts=1))
    monkeypatch.setattr(area_fits, "open_source", lambda _: quick)
    (tmp_path / "cases.csv").write_text(
        "State,2019,2020,2021,2022\nFlat,900,900,900,300\nUp,500,600,720,90\n"
    )
    user.press("Reported cases")
    user.files.append(tmp_path / "cases.csv")
    user.press("Import table…")
    user.type(dialog_of(user).panel.control("complete_until"), "2021")
    user.press("Add to project")
    assert page.findings is None
    user.press("Run", page)
    assert user.headlines()["Rising fastest"] == "Up"
    user.save(tmp_path / "saved.syphgui")
    monkeypatch.setattr(area_fits, "fit_each_area", None)
    user.open(tmp_path / "saved.syphgui")
    assert user.headlines()["Rising fastest"] == "Up"


def test_a_later_file_shows_its_changes_and_figures_can_be_mended(user, page, tmp_path):
    def ledger():
        return user.project.section(AntenatalSettings).ledger

    later = DISTRICTS.replace("41,38", "41,58") + "North,Hilltop,2025,6200,5300,3000,44,40\n"
    for name, text in (("first.csv", DISTRICTS), ("later.csv", later)):
        (tmp_path / name).write_text(text)
        user.files.append(tmp_path / name)
        user.press("Import table…")
        dialog = dialog_of(user)
        assert "“Treated” as “Treated”" in dialog.summary.text()
        if name == "later.csv":
            assert [x.cells[0] for x in dialog.revisions.table.columns[3:]] == [38, 58]
            assert dialog.revisions.isVisible()
        user.click(dialog.add_button)

    user.press("Type figures…")
    dialog = dialog_of(user)
    dialog.tabs.setCurrentIndex(1)
    dialog.problems.setCurrentRow(dialog.problems.count() - 1)
    assert "more treated (58) than positive (41)" in dialog.problems.currentItem().text()
    user.wait()
    user.press("Correct…")
    user.type(dialog.form.fields["treated"], "39")
    user.press("Use these figures")
    assert ledger().values["treated"].sum() == 251 + 39 + 40 + 20 + 74

    dialog.tabs.setCurrentIndex(2)
    user.choose(dialog.changes.area, "Lakeview")
    user.press("Apply to every file")
    assert "Tick one" in dialog.changes.problem.text
    dialog.changes.others.setCurrentRow(3)
    user.qtbot.keyClick(dialog.changes.others, Qt.Key.Key_Space)
    user.press("Apply to every file")
    assert len(ledger().table.areas) == 3

    dialog.tabs.setCurrentIndex(3)
    dialog.decisions.setCurrentRow(1)
    user.press("Undo this decision")
    dialog.files.setCurrentRow(1)
    user.press("Remove this file")
    assert ledger().values["treated"].tolist() == [251, 39, 20, 74]
