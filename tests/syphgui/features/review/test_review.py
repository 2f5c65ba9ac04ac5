"""The review, through the window and the command."""

import docx
import pypdf
from python_calamine import CalamineWorkbook

import engine
from engine.project.sections.assumptions import Assumptions
from engine.project.sections.fit import FitSettings
from engine.project.sections.plan import PlanSettings
from engine.project.sections.review import AdoptedPlans
from engine.project.sources import open_source
from syphgui.features.review.record_dialog import RecordDialog

PLANTED = [("testing_fell", "Fernhill"), ("no_report", "Sandcove"), ("untreated", "Longacre")]
NEXT = """Region,District,Period,Expected pregnancies,First antenatal visits,Tested,Positive,Treated
Coast,Baypoint,2026 Q4,1500,1300,780,12,10
Coast,Saltmarsh,2026 Q4,2750,2400,1450,50,42
Coast,Sandcove,2026 Q4,4000,3500,2200,46,40
Coast,Westport,2026 Q4,2250,1950,1250,52,44
"""


def test_the_command_finds_what_was_planted_and_keeps_an_edited_review(command, tmp_path):
    found = command("review", "mid-plan", "--json", "--out", tmp_path).json
    assert [(x["kind"], x["area"]) for x in found["alerts"]] == PLANTED
    assert {x["period"] for x in found["alerts"]} == {"2026 Q3"} and len(found["areas"]) == 12
    pages = [
        " ".join(x.extract_text().split()) for x in pypdf.PdfReader(tmp_path / "review.pdf").pages
    ]
    assert len(pages) == 2 and all(name in pages[0] for _, name in PLANTED)
    assert "invented" in docx.Document(tmp_path / "review.docx").paragraphs[0].text
    book = CalamineWorkbook.from_path(tmp_path / "regions/Highlands.xlsx")
    areas, alerts = (book.get_sheet_by_index(k).to_python()[1:] for k in (0, 1))
    assert len(areas) == 4 and [row[0] for row in alerts] == ["Fernhill, Highlands"]
    (tmp_path / "review.docx").write_bytes(b"edited")
    assert command("review", "mid-plan", "--out", tmp_path).code == 0
    assert (tmp_path / "review (edited 1).docx").read_bytes() == b"edited"


def test_it_says_what_is_needed_first(command):
    assert "No plan is adopted" in command("review", "zambia").err
    assert "needs --save" in command("budget", "zambia", "--adopt").err


def test_from_a_new_export_to_a_saved_review_a_new_fit_and_a_revised_plan(user, tmp_path):
    project = open_source("mid-plan").with_changes(PlanSettings, {"draws": 30})
    project = project.with_changes(FitSettings, {"effective_draws": 100})
    engine.save_project(project, tmp_path / "p.syphgui")
    user.open(tmp_path / "p.syphgui")
    step = user.window.guide.page
    (tmp_path / "q4.csv").write_text(NEXT)
    user.files.append(tmp_path / "q4.csv")
    user.click(step.add_button)
    assert [(x.kind, x.area) for x in step.findings.answer.alerts] == [("no_report", ())]
    assert "in most areas at once" in step.findings.warnings[0]
    user.files.append(tmp_path)
    user.click(step.save_button)
    assert list(tmp_path.glob("*/review.docx"))

    user.click(step.fit_button)
    revised = step.findings.answer.revised
    assert list(revised.series.values()) == [1] and not step.fit_button.isVisible()
    assert "and is now" in step.view.reading.text()
    user.type(step.name, "Revised")
    user.click(step.adopt_button)
    first, second = user.project.section(AdoptedPlans).plans
    assert first == project.section(AdoptedPlans).plans[0] and second.name == "Revised"
    user.choose(step.plans, first.name)
    assert step.findings.answer.plan == first


def test_a_value_is_given_a_source_and_the_record_is_cleared(user):
    user.open("mid-plan")
    guide = user.window.guide
    user.click(guide.page.record_button)
    dialog = user.window.findChild(RecordDialog)
    user.type(dialog.author, "Planning unit")
    user.choose(dialog.names, "GDP per head")
    user.type(dialog.source, "=Treasury")
    dialog.accept()
    user.click(guide.step_buttons["country"])
    user.type(guide.page.gdp, "950")
    user.click(guide.step_buttons["review"])
    tables = {x.key: [c.cells[0] for c in x.columns] for x in guide.page.findings.tables}
    assert (
        tables["record-changes"][1:3] == [900, 950] and "Planning unit" in tables["record-changes"]
    )
    assert tables["record-notes"][1] == "=Treasury"
    user.click(guide.page.record_button)
    user.press("Clear names and changes")
    assert not user.project.section(Assumptions).changes
