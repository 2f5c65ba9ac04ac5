import errno
import json
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine import Change
from engine.country.prices import area_prices
from engine.numbers import parse_number
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.country import Country
from engine.project.sections.simulate import SimulateSettings
from engine.project.sources import open_source
from engine.project.storage import project_bytes, project_from_text
from tests.models import SIR, built_in, setup_from

RELEASED = Path(__file__).with_name("released")
_STAMPS = ("saved_by", "version")  # of the program that wrote a file


@pytest.fixture
def project():
    plain = built_in("jing2021")
    setup = (
        plain.with_values({"beta_1": 1e-6 / 3, "I_p": 12.5})
        .with_schedule("aware", [])
        .with_schedule("m_1", [Change(1 / 3, 2, ramp=True), Change(5, None)])
        .with_start_year(None)
        .with_until(20)
        .with_equilibrium_start()
    )
    made = engine.Project(setup, title="Équipe 梅毒", pinned=plain, seed=7, page="model")
    return made.with_section(SimulateSettings(log_axis=True))


@pytest.fixture
def saved(project, tmp_path):
    engine.save_project(project, tmp_path / "p.syphgui")
    return tmp_path / "p.syphgui"


def test_a_project_reopens_whole_and_untouched(project, saved):
    before = saved.stat().st_mtime_ns
    assert engine.load_project(saved) == project
    assert saved.stat().st_mtime_ns == before
    assert "Équipe 梅毒" in saved.read_text("utf-8")


def test_pins_outlive_a_change_of_model_and_reopen_with_their_own_models(project, tmp_path):
    own, other = project.pinned, built_in("gumel2018")
    moved = project.with_pins([own, project.setup, own]).with_setup(other)
    moved = moved.with_pins([*moved.pins, other])
    engine.save_project(moved, tmp_path / "p.syphgui")
    assert engine.load_project(tmp_path / "p.syphgui").pins == (own, project.setup, other)
    with pytest.raises(engine.InputError, match="At most 6 runs"):
        moved.with_pins(other.with_until(days) for days in range(1, 8))


def test_a_project_carries_its_own_model(tmp_path):
    (tmp_path / "mine.toml").write_text(SIR)
    project = open_source(str(tmp_path / "mine.toml"))
    engine.save_project(project, tmp_path / "p.syphgui")
    (tmp_path / "mine.toml").unlink()
    again = engine.load_project(tmp_path / "p.syphgui").setup
    assert np.array_equal(*(engine.simulate(s).series["I"] for s in (again, project.setup)))
    assert engine.simulate(again.with_values({"N": 500})).series["S"][0] == 490


@pytest.mark.parametrize("name", sorted(path.name for path in RELEASED.glob("*.syphgui")))
def test_files_saved_by_earlier_releases_open_whole(name):
    """Each file in released/, with the model inside it, is as a release wrote it. Change none."""
    project = engine.load_project(RELEASED / name)
    old, new = json.loads((RELEASED / name).read_bytes()), json.loads(project_bytes(project))
    sections, country = old["sections"], project.section(Country)
    assert sections.get("plan", {}).pop("currency", "US$") == country.currency
    for entered in sections.get("country", {}).pop("entered", []):
        assert country.facts[entered].origin == "typed"
    for key in ("table", "births"):
        if table := sections.get("antenatal", {}).pop(key, None):
            view = getattr(project.section(AntenatalSettings), key)
            assert _within(table, json.loads(view.model_dump_json()))
    for field, price in vars(area_prices(project)).items():
        # None of these files has a price that was typed for its areas.
        assert sections.get("antenatal", {}).pop(field, price) > 0 and not country.merged
    assert _within(old, new)
    assert engine.simulate(project.setup).series["prevalence"].max() > 0


def _within(old, new):
    if isinstance(old, dict):
        return all(key in _STAMPS or _within(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(_within, old, new))
    return old == new


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: "", "is empty"),
        (lambda text: text[:300], "damaged or cut short"),
        (lambda text: '{"cells": []}', "not a SyphGUI project"),
        (lambda text: "year,cases", "not a SyphGUI project"),
        (lambda text: "[" * 100_000, "not a SyphGUI project"),
        (lambda text: text.replace('"version": 3', '"version": 99'), "newer SyphGUI"),
        (lambda text: text.replace('"simulate": {', '"later": {'), "newer SyphGUI"),
        (lambda text: text.replace('"until": 20.0', '"until": NaN'), "setup.until"),
        (lambda text: text.replace('"epsilon": 0.8', '"epsilon": 8'), "Protection by condoms"),
        (lambda text: text.replace('"log_axis": true', '"log_axis": 3'), "simulate, log_axis"),
        (lambda text: text.replace("[[flows]]", "[[flow]]"), "the model in p.syphgui"),
    ],
)
def test_a_bad_file_is_explained(saved, damage, message):
    saved.write_text(damage(saved.read_text("utf-8")), "utf-8")
    with pytest.raises(engine.InputError, match=message):
        engine.load_project(saved)


@given(st.integers(0, 600), st.integers(0, 8), st.text('"{}[]:,-0e', max_size=2))
def test_a_damaged_project_loads_or_is_explained(start, length, junk):
    text = project_bytes(engine.Project(setup_from(SIR))).decode()
    try:
        project = project_from_text(text[:start] + junk + text[start + length :], "p.syphgui")
    except engine.InputError as error:
        assert "p.syphgui" in str(error)
    else:
        assert project.setup.until > 0


@pytest.mark.parametrize(
    ("step", "code", "message"),
    [("fsync", errno.ENOSPC, "disk is full"), ("replace", errno.EACCES, "read-only")],
)
def test_a_failed_save_loses_nothing(saved, monkeypatch, step, code, message):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    before = saved.read_bytes()
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(engine.InputError, match=message):
        engine.save_project(engine.Project(built_in("gumel2018")), saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


def test_a_read_only_file_is_not_replaced(project, saved):
    saved.chmod(0o444)
    with pytest.raises(engine.InputError, match="read-only"):
        engine.save_project(project, saved)


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("1.2e-6", ".", 1.2e-6),
        (" 1/28 ", ".", 1 / 28),
        ("80 %", ",", 0.8),
        ("0.02", ",", 0.02),
        ("0,020", ".", 0.02),
        ("1,234", ".", 1234),
        ("1,234", ",", 1.234),
        ("1\u202f234,5", ",", 1234.5),
        ("1.234.567,8", ".", 1_234_567.8),
        ("91,186,775", ",", 91_186_775),
        ("−５", ".", -5),
    ],
)
def test_numbers_as_people_type_them(text, mark, value):
    assert parse_number(text, mark) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1/0", "1.234", "1,2,3", "1 2", "1_0"])
def test_what_is_not_clearly_a_number_is_refused(text):
    with pytest.raises(engine.InputError):
        parse_number(text, ",")
