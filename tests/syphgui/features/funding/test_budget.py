"""The Budget step, the command, and the files that are handed over."""

import re

import openpyxl
import pytest
from pptx import Presentation
from pypdf import PdfReader

import syphgui
from engine.project.sections.funding import FundingSettings
from syphgui.features.funding.money_dialog import MoneyDialog
from syphgui.features.funding.supply_dialog import SupplyDialog
from tests.engine.funding.countries import zambia_with_areas

TRICKY = "=1+1 <b>&"


@pytest.fixture
def saved(tmp_path):
    syphgui.save_project(zambia_with_areas(tmp_path), path := tmp_path / "zambia.syphgui")
    return path


def test_the_step_takes_money_lines_and_stock_and_the_command_agrees(
    user, command, saved, tmp_path
):
    user.open(saved)
    user.window.show_guide()
    guide = user.window.guide
    user.click(guide.step_buttons["budget"])
    step = guide.page
    user.type(step.new_money, "2 million")
    user.type(step.last_year, "2030")
    user.click(step.money_button)
    dialog = user.window.findChild(MoneyDialog)
    dialog.lines.rows[0][2][2028].setText("300,000")
    user.click(dialog.ok)
    assert "no name" in dialog.message.text
    user.qtbot.keyClicks(dialog.lines.rows[0][0], "Midwives")
    user.qtbot.keyClicks(dialog.funds.rows[0][0], "Treasury")
    dialog.funds.rows[0][2][2027].setText("1e6")
    user.click(dialog.ok)
    user.click(step.supply_button)
    dialog = user.window.findChild(SupplyDialog)
    user.type(dialog.fields["penicillin on_hand"], "5000")
    (stock := tmp_path / "stock.csv").write_text("District,Penicillin\nAlba,700\n", "utf-8")
    user.files.append(stock)
    user.click(dialog.import_button)
    assert "Benzathine" in dialog.message.text
    dialog.accept()
    user.wait()
    shown = step.findings.answer.details.summary
    assert "2027–2030" in step.lead.text() and max(shown["extra"]) <= 2e6
    user.save(tmp_path / "funded.syphgui")
    found = command("budget", tmp_path / "funded.syphgui", "--json").json
    assert found["total"] == pytest.approx(shown["total"]) and found["funded"] == [1e6, 0, 0, 0]
    assert found["lines"][-1]["amounts"] == [0, 3e5, 0, 0]
    assert found["supplies"][-1]["opening"][0] == pytest.approx(5700)
    ladder = command("plan", tmp_path / "funded.syphgui", "--json").json["ladder"]
    assert {
        k: v for x in ladder if x["funded"] for k, v in x["levers"].items()
    } == step.findings.answer.details.answer.plan.ladder.recommended.values


@pytest.mark.parametrize(
    "words", [["--last-year", "2020"], ["--line", "x=-1"], ["--inflation", "9"]]
)
def test_bad_options_are_refused(command, words):
    assert command("budget", "zambia", *words).code == 2


def value_of(sheet, cell):
    """The workbook's arithmetic, done here from its formulas and never from their stored values."""
    formula = sheet[cell].value
    if not isinstance(formula, str):
        return formula or 0

    def column(span):
        return [value_of(sheet, each.coordinate) for row in sheet[span] for each in row]

    text = formula[1:].replace("$", "").replace("^", "**")
    text = re.sub(
        r"[A-Z]+\d+(:[A-Z]+\d+)?",
        lambda m: repr(column(m[0]) if m[1] else value_of(sheet, m[0])),
        text,
    )
    names = {
        "SUM": sum,
        "SUMPRODUCT": lambda xs, ys: sum(x * y for x, y in zip(xs, ys, strict=True)),
    }
    return eval(text, names)  # noqa: S307


def test_the_brief_slides_and_workbook_give_the_budgets_figures(saved, tmp_path, qapp):
    lines = [{"name": TRICKY, "amounts": {2027: 1e5}}]
    project = syphgui.open_project(saved).with_changes(FundingSettings, {"own_lines": lines})
    budget = syphgui.budget(project, new_money=2e6)
    syphgui.write_brief(budget.project, folder := tmp_path / "report", title=TRICKY)
    first, second = (
        " ".join(page.extract_text().split()) for page in PdfReader(folder / "brief.pdf").pages
    )
    tested = next(target for target in budget.targets if target["indicator"] == "tested")
    action = f"Test {tested['targets'][-1]:.0%} of women at their first antenatal visit by 2029"
    assert action in first and "“" not in first and "Enter" not in first + second
    assert f"{budget.total.sum() / 1e3:,.0f}" in second
    assert len(PdfReader(folder / "annex.pdf").pages) > 5

    slides = list(Presentation(folder / "slides.pptx").slides)
    shapes = [shape for slide in slides for shape in slide.shapes]
    assert len(slides) == 6 and slides[0].shapes.title.text == TRICKY
    assert sum(shape.has_chart for shape in shapes) == 2
    assert any(shape.has_text_frame and action in shape.text_frame.text for shape in shapes)

    sheet = openpyxl.load_workbook(folder / "budget.xlsx")["Budget"]
    rows = {row[0].value: row[0].row for row in reversed(list(sheet.rows))}
    for name, amounts in {
        "Total cost": budget.total,
        "New spending": budget.extra,
        "Funding gap": budget.gap,
    }.items():
        assert [value_of(sheet, f"{k}{rows[name]}") for k in "EFG"] == pytest.approx(amounts)
    assert next(row[2] for row in sheet.rows if row[2].value == TRICKY).data_type == "s"
    sheet["D8"] = 2 * sheet["D8"].value
    doubled = budget.total[0] + budget.lines[0]["amounts"][0]
    assert value_of(sheet, f"E{rows['Total cost']}") == pytest.approx(doubled)
