"""The report's files, read back by other programs' readers."""

import csv
import errno
import os
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import pypdf
import pytest
from PySide6.QtGui import QImage
from python_calamine import CalamineWorkbook

from engine.diagnostics.catalogue import Diagnostic
from engine.fit.adoption import current_fit, is_adopted
from engine.monitor import Monitor
from engine.project.sections.data import DataSection
from engine.project.sections.fit_result import AdoptedFit
from engine.project.sections.plan import PlanSettings, Scenario, Scenarios
from engine.project.sections.report import LONGEST_COMMENTS, ReportSettings
from engine.project.sources import example_names, open_source
from engine.project.storage import load_project, save_project
from syphgui.features.report.findings.results import compute_results
from syphgui.features.report.findings.topics import TOPICS
from syphgui.features.report.paper.brief import lay_out
from syphgui.features.report.paper.ink import Text
from tests.models.series import fitted_ningxia


def pdf_pages(folder):
    """Of the brief, and then of its annex if it has one."""
    books = [pypdf.PdfReader(path) for path in sorted(folder.glob("*.pdf"), reverse=True)]
    return [" ".join(page.extract_text().split()) for book in books for page in book.pages]


def rows(path):
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def saved(project, tmp_path):
    save_project(project, tmp_path / "work.syphgui")
    return tmp_path / "work.syphgui"


def quick_plan(**report):
    project = open_source("high-burden").with_changes(PlanSettings, {"draws": 40, "budget": None})
    return project.with_changes(ReportSettings, report)


def assert_nothing_leaves_the_page(brief):
    width, height = brief.size
    for page in brief.pages:
        for ink in page:
            lines = isinstance(ink, Text) and ink.lines
            tall = len(lines) * ink.face.leading if lines else ink.height
            assert 30 < ink.x < ink.x + ink.width < width - 30, ink
            assert 30 < ink.y <= ink.y + tall < height - 25, ink


@pytest.mark.parametrize("name", example_names())
def test_every_example_has_a_brief_of_two_pages_or_a_one_page_summary(name, qapp):
    project = open_source(name)
    if PlanSettings.key in project.sections or Scenarios.key in project.sections:
        project = project.with_changes(PlanSettings, {"draws": 20})
    results = compute_results(project, Monitor())
    assert not results.failures
    assert results.refitted == (name == "mid-plan")  # whose figures are newer than its plan
    brief = lay_out(results, "1 May 2027", Monitor())
    planned = ("high-burden", "mid-plan", "ningxia-programme", "united-states", "zambia")
    assert bool(brief.annex) == (name in planned)
    assert len(brief.main.pages) == 2 if brief.annex else brief.pages[1][0].text == "Results"
    assert_nothing_leaves_the_page(brief)


def test_the_folder_has_every_part_and_its_project_reproduces_it(command, tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    outcome = command(
        "report", saved(quick_plan(), tmp_path), "--out", first, "--json", "--seed", 7
    )
    assert outcome.code == 0
    files = set(map(Path, outcome.json["files"]))
    assert files == {first / name for name in contents(first)}
    assert {path.suffix for path in files} == {
        ".pdf",
        ".docx",
        ".pptx",
        ".png",
        ".csv",
        ".xlsx",
        ".syphgui",
        ".txt",
    }
    assert round(QImage(first / "charts/scenarios-frontier.png").dotsPerMeterX() * 0.0254) == 300

    pages = pdf_pages(first)
    parts = ["Results", "Data No surv", "Assumptions and their", "Warnings", "About this report"]
    places = [" ".join(pages).index(part) for part in parts]
    assert places == sorted(places)
    assert "Seed 7" in " ".join(pages[-2:]) and "placeholders" in pages[0]

    best = command("plan", first / "project.syphgui", "--json").json["scenarios"][0]
    book = CalamineWorkbook.from_path(first / "tables.xlsx")
    assert set(book.sheet_names) == {path.stem for path in first.glob("tables/*.csv")}
    cost = book.get_sheet_by_name("scenarios-overview").to_python()[1][1]
    assert cost == pytest.approx(best["cost"], rel=1e-12)
    assert float(rows(first / "tables/scenarios-overview.csv")[1][1]) == pytest.approx(cost)

    assert command("report", first / "project.syphgui", "--out", second).code == 0
    dated_checksums = re.compile(rb"[.](pdf|docx|pptx|xlsx)\t[0-9a-f]{64}")  # in contents.txt
    for name, content in contents(first).items():
        if name.suffix not in (".pdf", ".docx", ".pptx", ".xlsx"):
            again = (second / name).read_bytes()
            assert dated_checksums.sub(b"", again) == dated_checksums.sub(b"", content), name
    assert pdf_pages(second) == pages


def test_users_text_stays_text_in_every_format(command, tmp_path):
    names = ["=1+1", "<b>Dépistage</b>", "梅毒筛查", "فحص الزهري"]
    project = quick_plan(title="<b>São Tomé</b> 梅毒", author="=1+1", comments="وزارة الصحة")
    scenarios = [Scenario(name=name, values={"care": 0.4 + k / 20}) for k, name in enumerate(names)]
    project = project.with_changes(Scenarios, {"scenarios": scenarios})
    out = tmp_path / "报告 é"
    outcome = command("report", saved(project, tmp_path), "--out", out, "--json")
    assert outcome.code == 0 and "no font" not in outcome.err, "install fonts-wqy-microhei"

    summary = " ".join(pdf_pages(out))
    for text in ("<b>São Tomé</b>", "梅毒", *names[:3]):
        assert text in summary
    # A PDF holds Arabic in the order in which it is drawn, and readers differ in turning it round.
    assert all(word in summary or word[::-1] in summary for word in ("وزارة", "الصحة", "الزهري"))
    assert pypdf.PdfReader(out / "brief.pdf").metadata.title == "<b>São Tomé</b> 梅毒"

    listed = [row[0] for row in rows(out / "tables/scenarios-overview.csv")[2:]]
    assert listed == ["'=1+1", *names[1:]]
    book = CalamineWorkbook.from_path(out / "tables.xlsx")
    assert [row[0] for row in book.get_sheet_by_name("scenarios-overview").to_python()[2:]] == names
    assert ["Analyst's comments", "وزارة الصحة"] in book.get_sheet_by_name("about").to_python()
    with zipfile.ZipFile(out / "tables.xlsx") as archive:
        sheets = [archive.read(name) for name in archive.namelist() if "worksheets/" in name]
    assert sheets and not any(b"<f>" in sheet for sheet in sheets)
    assert load_project(out / "project.syphgui").section(Scenarios).scenarios == tuple(scenarios)


def test_a_letter_that_no_font_has_is_reported(command, tmp_path):
    outcome = command("report", "waves", "--out", tmp_path, "--title", "Plan \U000e0fff\U0003ff00")
    assert outcome.code == 0 and "no font for some letters of “Plan" in outcome.err


def test_the_fullest_report_still_has_a_brief_of_two_pages(qapp):
    comments = ("梅毒" * 2000 + "\n" + "word " * 2000)[:LONGEST_COMMENTS]
    topics = [topic for topic in TOPICS if topic not in ("curve", "control")]
    project = quick_plan(title="W" * 160, comments=comments, topics=topics, paper="Letter")
    scenarios = [
        Scenario(name=f"{k} " + "long name " * 7, values={"care": k / 20}) for k in range(11)
    ]
    project = project.with_changes(Scenarios, {"scenarios": scenarios})
    brief = lay_out(compute_results(project, Monitor()), "1 May 2027", Monitor())
    assert len(brief.main.pages) == 2
    assert "Analyst's comments" in [x.text for x in brief.annex.pages[0] if isinstance(x, Text)]
    assert_nothing_leaves_the_page(brief)


def test_a_fit_that_is_out_of_date_is_made_again_and_used_throughout(command, tmp_path):
    project = fitted_ningxia()
    [series] = project.section(DataSection).series
    more = [seen.model_copy(update={"value": 1.5 * seen.value}) for seen in series.observations]
    changed = project.with_changes(
        DataSection, {"series": [series.model_copy(update={"observations": tuple(more)})]}
    )
    source, out = saved(changed, tmp_path), tmp_path / "out"

    unfitted = command("report", source, "--out", out, "--sections", "simulate")
    assert "have changed since the model was fitted" in unfitted.err
    before = float(rows(out / "tables/simulate-simulation.csv")[-1][1])

    outcome = command("report", source, "--out", out, "--sections", "fit,simulate", "--json")
    assert outcome.code == 0 and outcome.json["refitted"]
    assert "have changed since" not in outcome.err
    written = load_project(out / "project.syphgui")
    assert is_adopted(written, current_fit(written))
    assert float(rows(out / "tables/simulate-simulation.csv")[-1][1]) > 1.1 * before
    assert load_project(source).section(AdoptedFit) == project.section(AdoptedFit)


def test_a_new_fit_does_not_overrule_a_value_that_the_user_changed():
    project = fitted_ningxia().with_changes(ReportSettings, {"topics": ["fit", "threshold"]})
    name, value = next(iter(project.section(AdoptedFit).setup.centre.items()))
    project = project.with_setup(project.setup.with_values({name: 0.9 * value}))
    results = compute_results(project, Monitor())
    assert results.project.setup == project.setup
    assert "do not use the values that were fitted" in results.warnings[0]


def test_a_failed_analysis_gives_no_figure_and_exit_1(command, tmp_path):
    project = quick_plan(topics=["scenarios", "threshold"])
    project = project.with_changes(PlanSettings, {"first_year": 2040, "last_year": 2030})
    outcome = command("report", saved(project, tmp_path), "--out", tmp_path / "out")
    assert outcome.code == 1 and "Scenarios compared: " in outcome.err
    summary, results, *_ = pdf_pages(tmp_path / "out")
    assert "No result can be relied on" in summary and "averted" not in summary
    assert "Do not rely on this section" in results


def test_a_new_report_replaces_the_old_one_whole_and_nothing_else(command, tmp_path):
    assert command("report", "waves", "--out", tmp_path).code == 0
    (tmp_path / "charts/mine.png").write_text("mine")
    outcome = command("report", "below-one", "--out", tmp_path, "--json")
    left = {str(tmp_path / name) for name in contents(tmp_path)}
    assert left == {*outcome.json["files"], str(tmp_path / "charts/mine.png")}


def test_a_file_of_the_users_is_never_overwritten(command, tmp_path):
    (tmp_path / "project.syphgui").write_text("a week's work")
    outcome = command("report", "waves", "--out", tmp_path)
    assert outcome.code == 2 and "project.syphgui is not part of an earlier report" in outcome.err
    assert contents(tmp_path) == {Path("project.syphgui"): b"a week's work"}


@pytest.mark.parametrize("failing_move", [2, 20])
def test_a_failure_while_saving_leaves_the_old_report(command, tmp_path, monkeypatch, failing_move):
    assert command("report", "waves", "--out", tmp_path).code == 0
    before, moves, replace = contents(tmp_path), [], os.replace

    def locked(source, target):
        moves.extend({source} - set(moves))
        if moves.index(source) + 1 == failing_move:
            raise PermissionError(errno.EACCES, "in use")
        replace(source, target)

    monkeypatch.setattr(os, "replace", locked)
    outcome = command("report", "campaign", "--out", tmp_path)
    assert outcome.code == 2 and "open in another program" in outcome.err
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--sections", "budgets"], "there is no “budgets”"),
        (["--sections", "budget"], "needs a model with costs"),
        (["--title", "x" * 161], "--title"),
    ],
)
def test_bad_options_are_refused(command, tmp_path, words, message):
    outcome = command("report", "waves", "--out", tmp_path, *words)
    assert outcome.code == 2 and message in outcome.err


def test_a_serious_weakness_is_on_the_directors_first_page(qapp):
    results = compute_results(quick_plan(), Monitor())

    def first_page(code):
        doubted = replace(results.funded, diagnostics=(Diagnostic(code, "Doubt"),))
        chapters = [
            replace(x, findings=replace(x.findings, result=doubted))
            if x.findings.result is results.funded
            else x
            for x in results.chapters
        ]
        page = lay_out(replace(results, chapters=chapters), "1 May 2027", Monitor()).pages[0]
        return " ".join(ink.text for ink in page if isinstance(ink, Text))

    assert "serious weakness" not in first_page("few_data")
    text = first_page("fit_poor")
    assert "serious weakness" in text and "placeholders" in text


def test_other_warnings_cannot_push_placeholder_prices_off_the_first_page(qapp):
    results = compute_results(quick_plan(topics=["scenarios"]), Monitor())
    first, *rest = results.chapters
    doubts = [
        *(Diagnostic("fit_poor", f"Doubt {k}") for k in range(6)),
        *first.findings.diagnostics,
    ]
    crowded = replace(first, findings=first.findings.diagnosed(doubts))
    page = lay_out(replace(results, chapters=[crowded, *rest]), "1 May 2027", Monitor()).pages[0]
    text = " ".join(ink.text for ink in page if isinstance(ink, Text))
    assert "Doubt 0" in text and "Doubt 5" not in text and "placeholders" in text
