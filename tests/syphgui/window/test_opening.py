"""Opening a file starts no costly work."""

from dataclasses import replace

import pytest

import engine
from engine.fit.adoption import with_fit
from engine.fit.fitting import fit
from engine.project.sections.fit import FitSettings
from engine.project.sources import open_source


def opened(user, project, tmp_path):
    engine.save_project(project, tmp_path / "p.syphgui")
    user.open(tmp_path / "p.syphgui")


@pytest.mark.parametrize(
    ("example", "page"),
    [
        ("ningxia", "fit"),
        ("limited-budget", "control"),
        ("high-burden", "plan"),
        ("waves", "report"),
    ],
)
def test_a_costly_page_offers_run(user, tmp_path, monkeypatch, example, page):
    keys, submit = [], user.window.runner.submit
    monkeypatch.setattr(
        user.window.runner, "submit", lambda key, *a, **k: (keys.append(key), submit(key, *a, **k))
    )
    opened(user, replace(open_source(example), page=page), tmp_path)
    assert user.page.key == page and page not in keys
    user.press("Run", user.page)
    assert page in keys


def test_a_saved_fit_is_shown_but_a_missing_back_test_waits(user, tmp_path):
    project = open_source("ningxia").with_changes(FitSettings, {"posterior": False})
    project = with_fit(project, fit(project))
    opened(user, project, tmp_path)
    assert user.page.findings.result.fit == fit(project)
    opened(user, project.with_changes(FitSettings, {"back_test": True}), tmp_path)
    assert user.page.findings is None and "Press Run" in user.page.status.text
