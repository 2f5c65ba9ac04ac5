import csv
import re
import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

import engine
from engine.project.uncertainty import project_samples
from engine.solve import jit
from syphgui.charts.description import Band
from syphgui.features.simulate.findings import bands

EDITS = {
    "gumel2018": ("c_M", "80%", 0.8, "7.77"),
    "momoh2021": ("psi", "1,5", 1.5, "3.38"),
    "saadroy2016": ("tau_1", "1/20", 0.05, "2.36"),
    "donkor2024": ("alpha", "4e-3", 0.004, "2,717"),
    "jing2021": ("beta_1", "1.2e-6", 1.2e-6, "1.11"),
}


@pytest.mark.parametrize("model", EDITS)
def test_pick_edit_save_reopen_and_export(user, tmp_path, model):
    name, typed, value, r0 = EDITS[model]
    user.click(user.window.start.tiles[model])
    assert next(iter(user.headlines().values())) == r0
    before = user.charts()["prevalence"].marks[0].y
    user.set(name, typed)
    after = user.charts()["prevalence"].marks[0].y
    assert not np.array_equal(before, after)
    user.save(tmp_path / "mine.syphgui")

    user.launch()
    user.click(user.window.start.tiles[str(tmp_path / "mine.syphgui")])
    assert user.project.setup.values[name] == value
    assert np.array_equal(user.charts()["prevalence"].marks[0].y, after)

    user.files.append(tmp_path / "out")
    user.menu("export")
    with (tmp_path / "out" / "simulation.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))
    truth = engine.simulate(engine.Setup.of(engine.load_model(model)).with_values({name: value}))
    assert rows[0][2].startswith("People infected")
    assert [float(row[2]) for row in rows[1:]] == pytest.approx(truth.series["prevalence"])
    assert QImage(str(tmp_path / "out" / "incidence.png")).width() == 2000


def test_a_pinned_run_stays_for_comparison(user):
    user.open("jing2021")
    original = user.charts()["incidence"].marks[0].y
    user.press("Pin this run")
    user.set("u1", "0.1")
    now, pinned = user.charts()["incidence"].marks[:2]
    assert np.array_equal(pinned.y, original)
    assert now.y[-1] < pinned.y[-1] / 2
    assert "below pinned" in user.page.view.cards[1].note.text()
    assert band(user) is None
    user.click(user.page.chips[0])
    assert band(user)
    assert "Pinned run" not in [mark.label for mark in user.charts()["incidence"].marks]


def test_rates_per_100k_and_log_axis(user):
    user.open("jing2021")
    user.click(user.page.bands)
    user.click(user.page.per_100k)
    user.click(user.page.log_axis)
    chart = user.charts()["prevalence"]
    assert chart.marks[0].y[0] == pytest.approx(1e5 * 368 / (1_391_194 + 368))
    low, high = user.page.view.chart_views[1].plot.box.shown[1]
    assert low < np.log10(chart.marks[0].y.min()) < np.log10(chart.marks[0].y.max()) < high < 4


def test_daily_rates_are_shown_per_year_on_a_long_run(user):
    user.open("saadroy2016")
    chart = user.charts()["incidence"]
    assert chart.y.label.endswith("per year")
    assert chart.marks[0].x[-1] == 10
    assert chart.marks[0].y[0] == pytest.approx(0.0353888 * 0.001 * 0.999 * 365)


def test_hovering_reads_out_the_curve(user):
    user.open("jing2021")
    view = user.page.view.chart_views[1]
    plot = view.plot.box.geometry().toRect()
    user.qtbot.mouseMove(view.plot.viewport(), QPoint(plot.left() + 1, plot.center().y()))
    user.qtbot.waitUntil(view.read_out.isVisible)
    when, unit, infected, interval = view.read_out.text().splitlines()
    value = float(infected.split(": ")[1])
    low, high = map(float, interval.removeprefix("95% of runs: ").split(" to "))
    assert low < value < high
    assert (when, unit) == ("Year: Jan 2006", "People")
    line = view.chart.marks[0]
    assert any(value == pytest.approx(y, rel=1e-3) for y in line.y[line.x < 2006.09])
    assert all(other.cursor_line.isVisible() for other in user.page.view.chart_views)


def test_chart_and_table_copy_to_the_clipboard(user):
    user.open("jing2021")
    user.page.view.chart_views[0].copy_action.trigger()
    assert QApplication.clipboard().image().width() == 2000
    user.page.view.tabs.setCurrentIndex(1)
    table = user.page.view.table_views[0]
    table.view.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    user.click(table.copy_button)
    lines = QApplication.clipboard().text().splitlines()
    assert [line.split("\t")[0] for line in lines[:3]] == ["Year", "2018", "2017.95"]


def test_a_failed_run_leaves_no_result_on_screen(user):
    user.open("momoh2021")
    user.bench.document.edit_setup(
        "Empty", lambda setup: setup.with_values(dict.fromkeys(setup.model.compartments, 0))
    )
    user.wait()
    assert "no usable number" in user.page.status.text
    assert not user.headlines() and not user.charts() and user.page.findings is None
    user.menu("undo")
    assert user.charts() and not user.page.status.isVisible()


def test_an_implausible_r0_is_warned_of(user):
    user.open("donkor2024")
    assert "far above" in user.page.view.warnings.text
    user.choose(user.bench.picker.presets, "Plausible")
    assert not user.page.view.warnings.isVisible()


def band(user):
    return next((m for m in user.charts()["prevalence"].marks if isinstance(m, Band)), None)


def test_a_published_models_band_holds_95_percent_of_200_runs_and_follows_the_slider(user):
    user.open("gumel2018")
    assert user.page.bands.isChecked() and not user.window.isWindowModified()
    before = band(user)
    user.qtbot.keyClick(user.select("c_M").slider.slider, Qt.Key.Key_PageUp)
    user.wait()
    setup, samples = user.project.setup, project_samples(user.project, 200)
    runs = [
        dict(zip(samples, values, strict=True)) for values in zip(*samples.values(), strict=True)
    ]
    ends = [engine.simulate(setup.with_values(run)).series["prevalence"][-1] for run in runs]
    shown = band(user).low[-1], band(user).high[-1]
    assert shown == pytest.approx(np.quantile(ends, [0.025, 0.975]), rel=1e-4)
    assert shown[1] != pytest.approx(before.high[-1], rel=0.01)

    user.click(user.page.bands)
    assert band(user) is None
    user.menu("undo")
    assert band(user) and user.page.bands.isChecked()


def test_an_interval_from_tens_to_millions_is_written_in_full(user):
    user.open("jing2021")
    assert re.search(r"95%: [\d.]+ to \d,\d\d0,000$", user.page.view.cards[1].note.text())


def test_a_band_from_assumed_ranges_says_so(user):
    user.open("momoh2021")
    assert band(user) and "only an illustration" in user.page.view.reading.text()


def test_the_band_waits_for_the_fast_solver_and_the_curve_does_not(user, monkeypatch):
    assert jit.available()
    monkeypatch.setattr(jit, "_available", False)
    user.open("jing2021")
    assert user.page.findings and band(user) is None and not user.page.bands.isChecked()
    user.window.runner.submit("solver", lambda _: setattr(jit, "_available", True), id, id)
    user.wait()
    assert band(user) and user.page.bands.isChecked()


def test_a_slow_band_holds_up_neither_the_curve_nor_the_next_edit(user, monkeypatch):
    user.open("jing2021")
    released, asked = threading.Event(), []

    def slowly(setup, *more, **options):
        asked.append(setup.values["u1"])
        released.wait(30)
        return engine.simulate_many(setup, *more, **options)

    monkeypatch.setattr(bands, "simulate_many", slowly)
    user.bench.document.edit_setup("", lambda setup: setup.with_values({"u1": 0.1}))
    user.qtbot.waitUntil(lambda: band(user) is None)
    assert user.page.findings is None
    user.bench.document.edit_setup("", lambda setup: setup.with_values({"u1": 0.2}))
    user.qtbot.waitUntil(lambda: asked == [0.1, 0.2])
    released.set()
    user.wait()
    assert band(user) and user.page.findings
