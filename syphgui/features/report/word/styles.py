"""The Word file's page, styles and properties. Its look is all in styles, for users to change."""

import re
from datetime import UTC, datetime
from typing import Any

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu, Pt, RGBColor

from engine import __version__
from engine.language import language
from syphgui.features.report.findings.content import shortened
from syphgui.features.report.paper.blocks import WIDTH
from syphgui.features.report.paper.brief import Booklet
from syphgui.workspace.colours import LIGHT

_FONT = "Calibri"
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
# Size, whether bold, colour, and the points above and below.
_STYLES = {
    "Normal": (10, False, LIGHT.text, 5, 0),
    "Title": (21, True, LIGHT.text, 0, 0),
    "Subtitle": (9.5, False, LIGHT.muted, 0, 2),
    "Heading 1": (16, True, LIGHT.accent, 20, 2),
    "Heading 2": (13, True, LIGHT.text, 14, 2),
    "Heading 3": (10.5, True, LIGHT.text, 7, 0),
    "Caption": (9.5, True, LIGHT.text, 10, 3),
    "List Bullet": (9.5, False, LIGHT.text, 3, 0),
    "Footer": (8, False, LIGHT.muted, 0, 0),
    "Fine print": (9.5, False, LIGHT.text, 4, 0),
    "Note": (8, False, LIGHT.muted, 4, 0),
    "Box text": (10, False, LIGHT.text, 2, 2),
    "Key figure": (15, True, LIGHT.text, 0, 0),
    "Table text": (8.5, False, LIGHT.text, 1, 1),
    "Table number": (8.5, False, LIGHT.text, 1, 1),
    "Gap": (3, False, LIGHT.text, 0, 0),
}


def length(pixels: float) -> Emu:
    """From 96ths of an inch, as the PDF measures."""
    return Emu(round(pixels * 9525))


def storable(text: str) -> str:
    return _NOT_XML.sub(" ", text)


def element(tag: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): v for name, v in attributes.items()})


def blank_document(booklet: Booklet) -> Document:
    document, title = docx.Document(), storable(booklet.title)
    section, (width, height) = document.sections[0], booklet.size
    section.page_width, section.page_height = length(width), length(height)
    section.left_margin = section.right_margin = length((width - WIDTH) / 2)
    section.top_margin, section.bottom_margin = length(48), length(58)
    section.header_distance = section.footer_distance = length(28)
    _define_styles(document)
    _number_pages(document, shortened(title, 90))
    about = document.core_properties
    about.title, about.author = title, storable(booklet.settings.author)
    about.last_modified_by, about.comments = about.author, f"SyphGUI {__version__}"
    about.language = language()
    about.created = about.modified = datetime.now(UTC)
    # Without this, Word opens the file in its compatibility mode for Word 2007.
    for compatibility in document.settings.element.findall(qn("w:compat")):
        for old in compatibility.findall(qn("w:compatSetting")):
            if old.get(qn("w:name")) == "compatibilityMode":
                old.set(qn("w:val"), "15")
    return document


def _define_styles(document: Document) -> None:
    styles = document.styles
    for name, (size, bold, colour, above, below) in _STYLES.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        style = styles[name]
        for inherited in style.element.xpath(
            "w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs | w:pPr/w:contextualSpacing"
        ):
            inherited.getparent().remove(inherited)
        font, spacing = style.font, style.paragraph_format
        font.name, font.size, font.bold = _FONT, Pt(size), bold
        font.color.rgb = RGBColor.from_string(colour[1:].upper())
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(above), Pt(below), 1.0
    styles["Table number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    styles["Caption"].paragraph_format.keep_with_next = True
    styles["Footer"].paragraph_format.tab_stops.add_tab_stop(length(WIDTH), WD_TAB_ALIGNMENT.RIGHT)
    for spelling in styles.element.xpath("w:docDefaults//w:lang"):
        spelling.set(
            qn("w:val"), {"en": "en-GB", "fr": "fr-FR", "es": "es-MX", "pt": "pt-BR"}[language()]
        )


def _number_pages(document: Document, title: str) -> None:
    footer = document.sections[0].footer.paragraphs[0]
    footer.text = f"{title}\t"
    field = element("fldSimple", instr="PAGE")
    field.append(footer.add_run("1").element)
    footer._p.append(field)
