"""Zooming, panning and saving charts, through the real mouse and keys."""

import re
import threading
from datetime import date

import numpy as np
import pyqtgraph as pg
import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QScrollArea

import engine
from engine.monitor import Monitor
from syphgui.widgets.chart_dialogs import LimitsDialog, SizeDialog

LEFT, SHIFT, PLAIN = (
    Qt.MouseButton.LeftButton,
    Qt.KeyboardModifier.ShiftModifier,
    Qt.KeyboardModifier.NoModifier,
)


@pytest.fixture
def views(user):
    user.open("jing2021")
    return user.page.view.chart_views


def drag(user, view, start, end, keys=PLAIN):
    surface = view.plot.viewport()
    start, end = (view.plot.box.point_at(*each).toPoint() for each in (start, end))
    user.qtbot.mousePress(surface, LEFT, keys, start)
    for point in ((start + end) / 2, end):
        user.qtbot.mouseMove(surface, point)
    user.qtbot.mouseRelease(surface, LEFT, keys, end)


def turn_wheel(view, clicks):
    """As the system sends it: to the window, which finds the widget under the pointer."""
    spot = view.plot.viewport().mapTo(view.window(), view.plot.box.geometry().center().toPoint())
    QTest.wheelEvent(view.window().windowHandle(), QPointF(spot), QPoint(0, 120 * clicks))


def type_limits(user, view, side, low, high):
    view.setFocus()
    user.qtbot.keyClick(view, "a")
    dialog = [d for d in view.findChildren(LimitsDialog) if d.isVisible()][-1]
    for field, text in zip(dialog.fields[side], (low, high), strict=True):
        field.setText(text)
    user.qtbot.mouseClick(dialog.ok, LEFT)
    return dialog


def test_curves_are_pyqtgraph_items_that_outlive_a_slider_move(user, views):
    def curves():
        return {i for i in views[1].plot.scene().items() if isinstance(i, pg.PlotCurveItem)}

    before = curves()
    user.qtbot.keyClick(user.select("c_e").slider.slider, Qt.Key.Key_Right)
    user.wait()
    assert curves() == before
    line = views[1].chart.marks[0]
    assert any(c.getData()[1][-1] == line.y[-1] for c in before if c.isVisible())


def test_a_box_zooms_every_chart_of_the_page_and_survives_the_slider(user, views):
    drag(user, views[1], (2010, 10_000), (2014, 50_000), SHIFT)
    user.wait()
    shown = views[1].plot.box.shown
    assert shown[0] == pytest.approx((2010, 2014), abs=0.1)
    assert shown[1] == pytest.approx((10_000, 50_000), abs=1500)
    assert {view.plot.box.shown[0] for view in views} == {shown[0]}
    user.qtbot.keyClick(user.select("c_e").slider.slider, Qt.Key.Key_PageUp)
    user.wait()
    assert views[1].plot.box.shown == shown
    user.qtbot.mouseDClick(views[1].plot.viewport(), LEFT, pos=QPoint(200, 80))
    assert {view.plot.box.shown[0] for view in views} == {(2006, 2018)}
    assert not views[1].reset_button.isVisible()


def test_dragging_pans(user, views):
    drag(user, views[0], (2014, 20_000), (2011, 20_000))
    assert views[0].plot.box.shown[0] == pytest.approx((2009, 2021), abs=0.1)


def test_the_wheel_scrolls_the_page_until_the_chart_has_the_focus(user, views):
    for view in views:
        view.setMinimumHeight(500)
    QApplication.processEvents()
    bar = user.page.view.findChild(QScrollArea).verticalScrollBar()
    turn_wheel(views[0], -1)
    assert bar.value() > 0 and views[0].plot.box.shown[0] == (2006, 2018)
    scrolled = bar.value()
    user.qtbot.mouseClick(views[0].plot.viewport(), LEFT, pos=QPoint(200, 200))
    turn_wheel(views[0], 1)
    low, high = views[0].plot.box.shown[0]
    assert 2006 < low < high < 2018 and bar.value() == scrolled


def test_the_keyboard_zooms_pans_changes_scale_and_resets(user, views):
    view = views[3]
    view.setFocus()
    user.qtbot.keyClick(view, "+")
    assert view.plot.box.shown[0] == pytest.approx((2008, 2016))
    user.qtbot.keyClick(view, Qt.Key.Key_Right)
    assert view.plot.box.shown[0] == pytest.approx((2008.8, 2016.8))
    user.qtbot.keyClick(view, Qt.Key.Key_Home)
    user.qtbot.keyClicks(view, "xy")
    user.wait()
    assert view.plot.box.shown[0] == pytest.approx(np.log10([2006, 2018]), abs=0.51)
    assert 47_700 < 10 ** view.plot.box.shown[1][1] < 200_000


def test_limits_can_be_typed_and_bad_ones_are_explained(user, views):
    assert "below the highest" in type_limits(user, views[0], 1, "9", "2").message.text
    type_limits(user, views[0], 1, "1,000", "5e3")
    assert views[0].plot.box.shown == ((2006, 2018), (1000, 5000))


def test_zooming_into_a_long_run_shows_its_true_detail(user):
    user.open("waves")
    user.bench.document.edit_setup("", lambda setup: setup.with_until(200 * 365))
    user.wait()
    assert user.headlines()["Most infected at once"] == "17,300"
    type_limits(user, user.page.view.chart_views[1], 0, "150", "150.5")
    user.wait()
    years, line = np.linspace(150, 150.5, 37), user.charts()["prevalence"].marks[0]
    truth = engine.simulate(user.project.setup, times=365 * years).series
    rate = 1e5 * truth["prevalence"] / truth["population"]
    assert np.interp(years, line.x, line.y) == pytest.approx(rate, rel=1e-4)


def test_a_saved_chart_is_what_its_name_says_at_the_chosen_size(user, views, tmp_path):
    views[0].menu.sizing.trigger()
    dialog = views[0].findChild(SizeDialog)
    for field, text in zip(dialog.fields, ("12,7", "7.62"), strict=True):
        field.setText(text)
    user.click(dialog.ok)
    for name in ("chart.png", "chart.svg", "chart.pdf", "chart.jpg"):
        user.files.append(tmp_path / name)
        views[0].save_action.trigger()
    assert "end it in .png, .svg or .pdf" in user.error_dialog()
    assert QImage(str(tmp_path / "chart.png")).size().toTuple() == (1500, 900)
    svg = (tmp_path / "chart.svg").read_text("utf-8")
    assert 'width="127mm"' in svg and "New infections (incidence)</text>" in svg
    [page] = PdfReader(tmp_path / "chart.pdf").pages
    assert (page.mediabox.width, page.mediabox.height) == (360, 216) and not page.images
    for text in (" ".join(re.findall(">([^<]+)</text>", svg)), page.extract_text()):
        assert "Jing" in text and str(date.today().year) in text


def test_a_running_sweep_can_be_zoomed_and_follows_the_log_axis(user, monkeypatch):
    send, seen = Monitor.partial, threading.Event()

    def send_and_wait(monitor, findings):
        send(monitor, findings)
        seen.wait(30)

    monkeypatch.setattr(Monitor, "partial", send_and_wait)
    user.window.files.open_source("gumel2018-table-3")
    user.qtbot.waitUntil(lambda: bool(user.bench and user.charts()), timeout=60_000)
    view = user.page.view.chart_views[0]
    assert user.page.running and view.chart.y.log
    user.click(user.page.log_axis, wait=False)
    assert not view.chart.y.log
    user.qtbot.keyClick(view, "+")
    shown = view.plot.box.shown
    seen.set()
    user.wait()
    assert user.page.findings and view.plot.box.shown == shown and not view.chart.y.log
