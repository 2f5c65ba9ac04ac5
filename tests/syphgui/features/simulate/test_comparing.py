"""Pinned runs and the user's own charts."""

import csv

import numpy as np
import pytest
from PySide6.QtCore import Qt

import engine
from syphgui.features.simulate.own_chart_dialog import OwnChartDialog


def differences(user):
    table = next(t for t in user.page.findings.tables if t.key == "pinned-differences")
    return list(zip(*(column.cells for column in table.columns), strict=True))


def test_each_pinned_run_lists_what_differs(user):
    user.open("jing2021")
    user.press("Pin this run")
    user.set("u1", "0.1")
    user.press("Pin this run")
    user.set("epsilon", "0.7")
    assert [(pin[-1], what.split("(")[-1], *rest) for pin, what, *rest in differences(user)] == [
        ("1", "epsilon)", "0.8", "0.7"),
        ("1", "u1)", "0", "0.1"),
        ("2", "epsilon)", "0.8", "0.7"),
    ]
    user.click(user.page.chips[0])
    assert [pin.values["u1"] for pin in user.project.pins] == [0.1]


def test_a_pin_outlives_a_change_of_model_and_of_time_unit(user, tmp_path):
    user.open("saadroy2016")
    pinned = user.project.setup
    user.press("Pin this run")
    jing = engine.Setup.of(engine.load_model("jing2021"))
    user.bench.document.edit_setup("", lambda _: jing)
    user.save(tmp_path / "both.syphgui")
    user.open(tmp_path / "both.syphgui")
    chart = user.charts()["incidence"]
    assert chart.y.label == "Per 100,000 people per year" and not user.page.per_100k.isEnabled()
    line, truth = chart.marks[1], engine.simulate(pinned, times=[12 * 365]).series
    assert line.x[[0, -1]] == pytest.approx([2006, 2018])
    assert line.y[-1] == pytest.approx(365e5 * truth["incidence"][0] / truth["population"][0])
    assert differences(user)[0][1] == "Model"


def test_a_phase_plane_is_added_saved_and_removed(user, tmp_path):
    user.open("waves")
    user.press("Add a chart…")
    dialog = user.page.findChild(OwnChartDialog)
    user.click(dialog.ok)
    assert "Choose from 1" in dialog.message.text
    dialog.series.findItems("(I_1)", Qt.MatchFlag.MatchContains)[0].setCheckState(Qt.Checked)
    user.choose(dialog.across, "(S)")
    user.click(dialog.ok)
    line = user.charts()["own-I_1-by-S"].marks[0]
    start = user.project.setup.values
    assert line.y[0] == pytest.approx(1e5 * start["I_1"]) and (np.diff(line.x) < 0).any()
    user.save(tmp_path / "plane.syphgui")
    user.open(tmp_path / "plane.syphgui")
    assert "own-I_1-by-S" in [chart.key for chart in user.page.findings.charts]
    user.click(user.page.chips[0])
    assert len(user.page.findings.charts) == 4


def test_the_command_pins_charts_and_writes_the_format_asked_for(command, tmp_path):
    words = ["simulate", "jing2021", "--pin", "gumel2018", "--chart", "incidence:prevalence"]
    assert command(*words, "--format", "svg", "--out", tmp_path).code == 0
    assert (tmp_path / "own-incidence-by-prevalence.svg").read_bytes().startswith(b"<?xml")
    with (tmp_path / "pinned-differences.csv").open(encoding="utf-8-sig") as file:
        assert "Gumel" in list(csv.reader(file))[1][2]
    assert command("simulate", "jing2021", "--format", "pdf").code == 2
    assert command("simulate", "jing2021", "--chart", "incidense").code == 2
