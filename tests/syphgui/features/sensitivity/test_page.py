import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication

from engine.project.document import Project
from engine.project.sections.draws import Draws
from engine.project.sources import example_names, open_source
from engine.project.storage import save_project
from syphgui.charts.contours import contour, levels_for
from syphgui.charts.description import Band, Contour
from syphgui.features.sensitivity.ranges_dialog import RangesDialog
from syphgui.widgets.chart_view import ChartView
from tests.models import PUBLISHED, SIR_FILE

EXAMPLES = [name for name in example_names() if open_source(name).page == "sensitivity"]


def show(user, page):
    tabs = user.bench.tabs
    place = [tabs.tabData(k) for k in range(tabs.count())].index(page)
    user.qtbot.mouseClick(tabs, Qt.MouseButton.LeftButton, pos=tabs.tabRect(place).center())
    user.wait()


def start(user, source, method):
    user.open(source)
    show(user, "sensitivity")
    user.press(method)


def on_map(user, x, y):
    plot = user.page.view.chart_views[0].plot
    return plot.viewport(), plot.box.point_at(x, y)


@pytest.mark.parametrize("model", PUBLISHED)
def test_every_method_answers_for_every_model(user, model):
    start(user, model, "What matters most")
    for method in user.page.methods.values():
        user.click(method)
        assert user.page.findings and user.charts() and not user.page.status.text
        assert user.needs_no_scrolling()


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_gives_its_figure_in_one_click(user, example):
    user.open(example)
    assert user.charts() and not user.page.findings.warnings


def test_the_ranking_follows_an_edit(user):
    start(user, "jing2021", "What matters most")
    assert user.charts()["elasticities"].y.categories[0] == "Protection by condoms (epsilon)"
    assert user.headlines()["Lowers it most"] == "−4% per 1%"
    user.set("epsilon", "0.9")
    assert user.headlines()["Lowers it most"] == "−9% per 1%"


def test_a_family_of_curves(user):
    start(user, SIR_FILE, "Vary one")
    user.choose(user.page.varied.rows[0].name, "gamma")
    user.choose(user.page.response, "Infectious at the end")
    user.type(user.page.varied.rows[0].high, "0.04")
    user.set("beta", "0")
    lines = user.charts()["family-gamma"].marks
    assert [line.label for line in lines] == ["0", "0.01", "0.02", "0.03", "0.04"]
    assert [line.y[-1] for line in lines] == pytest.approx(10 * np.exp(-np.arange(5)), rel=1e-4)
    user.type(user.page.varied.rows[0].low, "0.05")
    assert "make the first value smaller" in user.page.status.text and not user.charts()


def test_a_click_on_the_map_sets_both_values_and_can_be_undone(user):
    start(user, "saadroy2016", "Vary two")
    before = user.charts()["map-tau_1-tau_2"].marks[0]
    surface, spot = on_map(user, 0.015, 0.005)
    user.qtbot.mouseClick(surface, Qt.MouseButton.LeftButton, pos=spot.toPoint())
    user.wait()
    values = user.project.setup.values
    assert (values["tau_1"], values["tau_2"]) == pytest.approx((0.015, 0.005), abs=1.1e-4)
    after, *_, point = user.charts()["map-tau_1-tau_2"].marks
    assert np.array_equal(before.x, after.x) and np.array_equal(before.values, after.values)
    assert (point.x[0], point.y[0]) == (values["tau_1"], values["tau_2"])
    user.bench.document.history.undo()
    assert user.project.setup.values["tau_1"] == user.project.setup.values["tau_2"] == 0.01


def test_the_threshold_line_and_the_value_under_the_pointer(user):
    user.open("saadroy2016-figure-2")
    [line] = [m for m in user.charts()["map-tau_1-tau_2"].marks if m.label == "R0 = 1"]
    assert isinstance(line, Contour)
    assert line.x[np.abs(line.y - 0.01).argmin()] == pytest.approx(0.0533375, rel=1e-4)
    surface, spot = on_map(user, 0.01, 0.01)
    none = Qt.MouseButton.NoButton
    move = QMouseEvent(QMouseEvent.Type.MouseMove, spot, spot, none, none, Qt.KeyboardModifier(0))
    QApplication.sendEvent(surface, move)
    assert user.page.view.chart_views[0].read_out.text().endswith(": 2.363")


def test_choosing_the_other_axis_swaps_them_and_a_third_value_gives_three_maps(user):
    start(user, "saadroy2016", "Vary two")
    user.choose(user.page.varied.rows[0].name, "tau_2")
    assert list(user.charts()) == ["map-tau_2-tau_1"]
    user.press("Add")
    assert len(user.page.findings.charts) == 3
    user.click(user.page.varied.rows[0].remove)
    assert list(user.charts()) == ["map-tau_1-beta_1"]


def open_ranges(user, name):
    user.press("Ranges…")
    [dialog] = [each for each in user.page.findChildren(RangesDialog) if each.isVisible()]
    dialog.table.setCurrentCell(list(user.project.setup.model.inputs).index(name), 0)
    return dialog


def test_edited_ranges_and_the_seed_are_saved_and_match_the_command(user, command, tmp_path):
    start(user, SIR_FILE, "Uncertainty")
    assert "±20% is assumed" in user.page.view.warnings.text
    dialog = open_ranges(user, "beta")
    assert dialog.table.item(1, 3).text() == "assumed"
    user.press("Hold all fixed", dialog)
    user.choose(dialog.kind, "Triangular")
    user.type(dialog.fields["high"], "0.1")
    assert "not below high" in dialog.message.text
    assert not dialog.buttons.button(dialog.buttons.StandardButton.Ok).isEnabled()
    for field, text in [("low", "0.1"), ("high", "0.6"), ("mode", "1/5")]:
        user.type(dialog.fields[field], text)
    user.press("OK", dialog)
    assert user.headlines()["Mean R0"] == "1.5"
    assert user.headlines()["Chance that R0 is above 1"] == "80%"
    assert "your ranges for 1 value" in user.page.view.reading.text()
    assert not user.page.view.warnings.text

    user.press("Method settings")
    user.type(user.page.seed, "1.5")
    assert "whole number" in user.bench.refusal.text
    user.type(user.page.seed, "77")
    user.type(user.page.samples, "300")
    user.click(user.page.maximin)
    user.save(tmp_path / "mine.syphgui")
    printed = command("sensitivity", tmp_path / "mine.syphgui", "--json").json
    assert (printed["seed"], printed["samples"]) == (77, 300)
    assert printed["mean"] == user.page.findings.summary["mean"]


def test_cancelling_the_dialog_changes_nothing(user):
    start(user, "saadroy2016", "Uncertainty")
    before = user.project
    dialog = open_ranges(user, "gamma_1")
    user.click(dialog.duration)
    assert [float(dialog.fields[end].text()) for end in ("low", "high")] == [14, 84]
    user.press("Cancel", dialog)
    assert user.project is before


def test_a_long_run_waits_for_run_and_can_be_cancelled(user):
    start(user, "gumel2018", "Uncertainty")
    user.press("Method settings")
    user.type(user.page.samples, "1000000")
    assert "Out of date" in user.page.status.text
    user.click(user.bench.run_panel.run_button, wait=False)
    user.cancel()
    assert "cancelled" in user.page.status.text and not user.charts()


def band(user):
    return next(mark for mark in user.charts()["prevalence"].marks if isinstance(mark, Band))


def test_bands_use_the_fits_draws_and_follow_the_slider(user, tmp_path):
    setup = open_source(str(SIR_FILE)).setup.with_values({"beta": 0}).with_until(5)
    draws = Draws(values={"gamma": tuple(np.linspace(0.1, 0.3, 200))}, centre={"gamma": 0.2})
    save_project(Project(setup).with_section(draws), tmp_path / "fitted.syphgui")
    user.open(tmp_path / "fitted.syphgui")
    user.click(user.page.bands)
    assert "that of the fit" in user.page.view.reading.text()
    ends = np.array([0.295, 0.105])
    assert [band(user).low[-1], band(user).high[-1]] == pytest.approx(10 * np.exp(-5 * ends), 1e-4)

    slider = user.select("gamma").slider.slider
    user.qtbot.keyClick(slider, Qt.Key.Key_PageUp)
    user.wait()
    factor = user.project.setup.values["gamma"] / 0.2
    assert factor > 1.05
    assert band(user).low[-1] == pytest.approx(10 * np.exp(-5 * factor * ends[0]), rel=1e-4)
    user.click(user.page.per_100k)
    assert band(user).low[-1] == pytest.approx(1000 * np.exp(-5 * factor * ends[0]), rel=1e-4)

    show(user, "sensitivity")
    user.press("Uncertainty")
    assert user.page.findings.summary["samples"] == 200
    user.choose(user.page.source, "ranges")
    show(user, "simulate")
    assert "assumed ±20%" in user.page.view.reading.text()


def test_contours_of_a_cone_are_circles_and_skip_missing_cells():
    axis = np.linspace(-1, 1, 81)
    distance = np.hypot(axis, axis[:, None])
    x, y = contour(axis, axis, distance, 0.51)
    assert np.hypot(x, y) == pytest.approx(0.51, abs=1e-3)
    assert np.hypot(x[::2] - x[1::2], y[::2] - y[1::2]).sum() == pytest.approx(np.pi * 1.02, 1e-3)
    x, _ = contour(axis, axis, np.where(axis > 0, np.nan, distance), 0.51)
    assert x.max() <= 0


@pytest.mark.parametrize("values", [[0, 0], [3, 3], [-2, 7], [1e-9, 1e-8, 1e-7, 5], [0, 0, 0, 1e6]])
def test_levels_rise_and_enclose_the_values(values):
    levels = levels_for(np.array([*values, np.nan]))
    assert (np.diff(levels) > 0).all() and len(levels) <= 13
    assert levels[0] <= min(values) and max(values) <= levels[-1]


def test_a_log_scale_gives_up_a_start_at_zero_and_a_schedule_is_pointed_out(user):
    start(user, "campaign", "Vary one")
    row = user.page.varied.rows[0]
    user.type(row.low, "0")
    user.click(row.log)
    assert user.charts()["sweep-tau_1"].marks[0].x[[0, 50, -1]] == pytest.approx([0.001, 0.01, 0.1])
    assert "follows a schedule" in user.page.view.warnings.text


def test_a_chart_can_be_shown_before_it_has_anything_to_draw(qtbot):
    qtbot.addWidget(view := ChartView())
    view.resize(400, 300)
    view.show()
    assert view.grab().toImage().pixelColor(200, 150).lightness() > 0


def test_the_arrow_keys_change_the_method(user):
    start(user, "jing2021", "Vary one")
    user.page.methods["sweep"].setFocus()
    user.qtbot.keyClick(user.page.methods["sweep"], Qt.Key.Key_Right)
    user.wait()
    assert user.page.methods["map"].isChecked() and list(user.charts()) == ["map-u1-u2"]
