"""Every page, run to its end and painted, on absurd values and on damaged projects."""

import json
import random
from dataclasses import replace

import pytest

import engine
from engine.project.sections.fit import FitSettings
from engine.project.storage import project_bytes, project_from_text
from syphgui.features import page_titles
from tests.faults.mutations import TIMES, mutated_json
from tests.faults.projects import PAGES, QUESTIONS, full_project
from tests.faults.soundness import assert_clear, assert_sound, result_or_message

ABSURD = {
    "nobody": ({"S": 0, "I": 0, "N": 0}, 25),
    "nothing moves": ({"beta": 0, "gamma": 0, "mu": 0}, 1000),
    "huge": ({"beta": 1e15, "I": 1e15}, 25),
    "tiny": ({"N": 1e-300, "S": 1e-300, "I": 5e-324}, 1e-6),
}


@pytest.fixture
def visit(user, tmp_path, caplog):
    def visit(project, page):
        engine.save_project(replace(project, page=page), tmp_path / "p.syphgui")
        user.bench and user.bench.document.history.setClean()
        user.open(tmp_path / "p.syphgui")
        user.menu("run")
        assert user.page.key == page and not user.window.grab().isNull()
        assert not [record.exc_info for record in caplog.records if record.levelname == "ERROR"]
        assert project_from_text(project_bytes(user.project).decode(), "again")
        if user.page.findings:
            assert_sound(user.page.findings)
        elif page in PAGES:
            assert_clear(user.page.status.text)

    return visit


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("case", ABSURD)
def test_absurd_values(visit, case):
    values, until = ABSURD[case]
    project = full_project().with_changes(FitSettings, {"posterior": False})
    project = project.with_setup(project.setup.with_values(values).with_until(until))
    questions = random.Random(case).sample(QUESTIONS, len(QUESTIONS))
    for page in page_titles():
        for _, choice in [each for each in questions if each[0] == page][:TIMES]:
            _, kind, field = PAGES[page]
            visit(project.with_changes(kind, {field: choice}), page)
        if page not in PAGES:
            visit(project, page)


@pytest.mark.parametrize(
    ("part", "page"),
    [("fit_result", "fit"), ("data", "data"), ("scenarios", "plan"), ("control", "control")],
)
def test_damaged_projects_that_still_open(visit, part, page):
    document, chance, seen = json.loads(project_bytes(full_project())), random.Random(part), 0
    while seen < 2 * TIMES:
        changed, told = mutated_json(document, ("sections", part), chance)
        if project := result_or_message(project_from_text, json.dumps(changed), "p.syphgui"):
            print(told)
            visit(project, page)
            seen += 1
