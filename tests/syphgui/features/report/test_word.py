"""The Word brief, read as a word processor does."""

import zipfile
from xml.etree import ElementTree

import docx
import pypdf

from engine.project.sections.plan import PlanSettings, Scenario, Scenarios
from engine.project.sections.report import ReportSettings
from engine.project.sources import open_source
from engine.project.storage import save_project

DRAWING = "{http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing}"


def test_it_has_the_pdfs_words_in_real_headings_tables_and_described_pictures(command, tmp_path):
    project = (
        open_source("high-burden")
        .with_changes(PlanSettings, {"draws": 20, "budget": None})
        .with_changes(ReportSettings, {"title": "<b>São Tomé</b> & 梅毒", "comments": "A\x0bB"})
        .with_changes(
            Scenarios,
            {
                "scenarios": [
                    Scenario(name=n, values={"care": v}) for n, v in [("=1", 0.5), ("<i>", 0.6)]
                ]
            },
        )
    )
    save_project(project, tmp_path / "plan.syphgui")
    assert command("report", tmp_path / "plan.syphgui", "--out", tmp_path / "out").code == 0
    brief, annex = (docx.Document(tmp_path / f"out/{name}.docx") for name in ("brief", "annex"))

    title = brief.paragraphs[0]
    assert (title.text, title.style.name) == ("<b>São Tomé</b> & 梅毒", "Title")
    parts = [each.text for each in annex.paragraphs if each.style.name == "Heading 1"]
    assert {"Results", "Warnings", "About this report"} <= set(parts)
    first_cells = [row.cells[0].text for table in annex.tables for row in table.rows]
    assert "=1" in first_cells and "<i>" in first_cells

    with zipfile.ZipFile(tmp_path / "out/annex.docx") as archive:
        body = ElementTree.fromstring(archive.read("word/document.xml"))
    pictures = list(body.iter(f"{DRAWING}docPr"))
    assert len(pictures) >= 3 and all(len(each.get("descr", "")) > 20 for each in pictures)

    pages = pypdf.PdfReader(tmp_path / "out/brief.pdf").pages
    printed = "".join("".join(page.extract_text().split()) for page in pages)
    for paragraph in brief.paragraphs[1:12]:
        assert "".join(paragraph.text.split()) in printed
