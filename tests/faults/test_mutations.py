"""Each damaged file loads and runs, or is refused clearly."""

import json
import random

import pytest

import engine
from engine.fit.adoption import adopt, current_fit
from engine.project.sections import known_sections
from engine.project.sections.data import DataSection
from engine.project.sections.fit import FitSettings
from engine.project.sources import example_text, open_file
from engine.project.storage import project_bytes, project_from_text
from engine.sbml import to_sbml
from syphgui.features.model.findings import equations_html
from syphgui.features.review.findings import review_findings
from tests import data_files
from tests.faults.mutations import TIMES, mutated_bytes, mutated_json, mutated_toml
from tests.faults.projects import MODEL, PAGES, QUESTIONS, ask, full_project, with_few_runs
from tests.faults.soundness import assert_clear, assert_counts, assert_sound, result_or_message
from tests.models import setup_from
from tests.models.series import RISING, to_fit, yearly

# The pages that read a section, where that is not the page of the same name.
READERS = {
    "setup": list(PAGES),
    "pinned": ["simulate"],
    "report": [],
    "scenarios": ["plan"],
    "uncertainty": ["simulate", "sensitivity"],
    "draws": ["simulate", "sensitivity", "plan"],
    **{key: ["fit"] for key in ("data", "fit_choices", "fit_adopted")},
}


def seeds(label, count):
    return (random.Random(f"{label} {k}") for k in range(count * TIMES))


def opened(path, content, told):
    """The file's project or None. A failed test's output ends with what was done to the file."""
    print(told)
    path.write_bytes(content)
    try:
        project = open_file(path)[0]
    except engine.InputError as error:
        assert_clear(str(error))
        assert path.name in str(error)
        return None
    saved = project_bytes(project)
    assert project_bytes(project_from_text(saved.decode(), "again")) == saved
    return project


def run(project, page, choice):
    if page == "fit" and not current_fit(project):
        project = project.with_changes(FitSettings, {"posterior": False, "starts": 1})
    if findings := result_or_message(ask, project, page, choice):
        assert_sound(findings, signed=project.setup.model.outputs)


@pytest.fixture(scope="module")
def document():
    return json.loads(project_bytes(full_project()))


def test_the_undamaged_project_has_every_section_and_answers_every_question():
    assert full_project().sections.keys() == known_sections().keys()
    for page, choice in QUESTIONS:
        findings = ask(full_project(), page, choice)
        assert findings.headlines and not findings.failure
        assert_sound(findings)


@pytest.mark.parametrize(
    "part", ["setup", "pinned", *sorted(known_sections().keys() - {"fit_result"})]
)
def test_a_projects_settings(document, tmp_path, part):
    within = (part,) if part in document else ("sections", part)
    questions = [each for each in QUESTIONS if each[0] in READERS.get(part, [part])]
    for chance in seeds(part, 8):
        changed, told = mutated_json(document, within, chance)
        project = opened(tmp_path / "p.syphgui", json.dumps(changed).encode(), told)
        if project and questions:
            run(project, *chance.choice(questions))


def test_an_adopted_plan(tmp_path):
    document, reviewed = json.loads(example_text("mid-plan")), 0
    for chance in seeds("adopted", 120):
        changed, told = mutated_json(document, ("sections", "review"), chance)
        if project := opened(tmp_path / "p.syphgui", json.dumps(changed).encode(), told):
            reviewed += bool(result_or_message(review_findings, project, engine.Monitor()))
    assert reviewed > 20 * TIMES


def test_a_projects_saved_fit(document, tmp_path):
    shown = 0
    for chance in seeds("fit", 100):
        changed, told = mutated_json(document, ("sections", "fit_result"), chance)
        project = opened(tmp_path / "p.syphgui", json.dumps(changed).encode(), told)
        if project and (result := current_fit(project)):
            run(project, "fit", bool(result.back_test and result.back_test.years == 3))
            result_or_message(adopt, project, result)
            shown += 1
    assert 20 * TIMES < shown < 80 * TIMES


@pytest.mark.parametrize(
    "damage",
    [
        lambda fit: fit["series"].clear(),
        lambda fit: fit["outlook"].pop(),
        lambda fit: fit["series"][0].update(output="gone"),
        lambda fit: fit["series"][0]["fitted"].__setitem__(0, -5),
        lambda fit: fit["series"][0]["end"].__setitem__(0, 1e30),
        lambda fit: fit["back_test"]["forecasts"][0]["model"].pop(),
        lambda fit: fit["draws"]["beta"].pop(),
        lambda fit: fit["setup"]["centre"].pop("beta"),
    ],
)
def test_a_fit_whose_parts_disagree_is_refused(damage):
    changed = json.loads(project_bytes(full_project()))
    damage(changed["sections"]["fit_result"]["result"])
    with pytest.raises(engine.InputError, match="saved fit is damaged"):
        project_from_text(json.dumps(changed), "p.syphgui")


def test_an_odd_but_real_fit_is_not_taken_for_a_damaged_one():
    """It has a gap, a series that is left out, and a back-test with nothing to predict."""
    series = [
        yearly([410, None, 0, 590, 700]),
        yearly([0, 0], name="Zeros"),
        yearly([900, 1000], 2020, "Late"),
    ]
    project = to_fit(setup_from(MODEL), *series, posterior=False, starts=1)
    project = project.with_changes(FitSettings, {"back_test": True})
    project = adopt(project, ask(project, "fit", True).result.fit)
    assert current_fit(project).back_test.forecasts == ()
    assert project_from_text(project_bytes(project).decode(), "p.syphgui") == project


def test_a_projects_bytes(tmp_path):
    content = project_bytes(engine.Project(full_project().setup, pinned=full_project().pinned))
    for chance in seeds("bytes", 60):
        if project := opened(tmp_path / "p.syphgui", *mutated_bytes(content, chance)):
            run(project, "simulate", False)


@pytest.mark.parametrize("name", ["own", "gumel2018", "jing2021"])
def test_model_files(tmp_path, name):
    text, loaded = MODEL if name == "own" else engine.load_model(name).text, 0
    questions = QUESTIONS if name == "own" else [("threshold", "r0")]
    for chance in seeds(name, 40 if name == "own" else 12):
        changed, told = mutated_toml(text, chance)
        if project := opened(tmp_path / "m.toml", changed.encode(), told):
            project = with_few_runs(project).with_section(DataSection(series=[yearly(RISING)]))
            assert equations_html(project.setup.model) and to_sbml(project.setup)
            run(project, "simulate", False)
            run(project, *chance.choice(questions))
            loaded += 1
    assert loaded


ROWS = [["Year", "Cases"], *([year, cases] for year, cases in enumerate(RISING, 2010))]
DATA_FILES = {
    "stages.csv": (data_files.BY_STAGE.encode, "--value", "Total Syphilis Cases"),
    "grid.csv": (lambda: data_files.MONTH_GRID.encode("cp1252"),),
    "states.csv": (lambda: data_files.BY_STATE.encode("utf-16"),),
    "page.xls": (data_files.HTML.encode,),
    "book.xlsx": (lambda: data_files.xlsx(Cases=ROWS),),
    "book.ods": (lambda: data_files.ods(ROWS),),
    "book.xls": (lambda: data_files.xls(ROWS),),
}


@pytest.mark.parametrize("name", DATA_FILES)
def test_data_files(command, tmp_path, name):
    (make, *options), path = DATA_FILES[name], tmp_path / name
    path.write_bytes(content := make())
    assert command("data", path, *options).code == 0
    for chance in seeds(name, 20):
        changed, told = mutated_bytes(content, chance)
        path.write_bytes(changed)
        done = command("data", path, *options, "--json")
        assert done.code in (0, 2), told
        if done.code:
            assert_clear(done.err)
        else:
            assert_counts([row["value"] for row in done.json["rows"]], place="series")


def test_a_workbook_whose_directory_points_outside_it(command, tmp_path):
    content = data_files.xlsx(Cases=ROWS)
    (tmp_path / "book.xlsx").write_bytes(content[:-6] + b"\xff\xff\xff\x7f" + content[-2:])
    done = command("data", tmp_path / "book.xlsx")
    assert done.code == 2 and "damaged" in done.err
