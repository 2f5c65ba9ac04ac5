"""Each part of a brief in Word's own terms: headings, tables, and pictures with a description."""

import io
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any

from docx.document import Document
from docx.table import Table as WordTable

from engine.language import tr
from engine.monitor import Monitor
from syphgui.charts.in_words import described
from syphgui.features.report.findings.content import (
    Bullet,
    Cards,
    Figures,
    Grid,
    Heading,
    Notice,
    Paragraph,
    Part,
    Point,
    Title,
)
from syphgui.features.report.paper.blocks import WIDTH, card_rows, figures
from syphgui.features.report.paper.brief import Booklet
from syphgui.features.report.paper.ink import Figure
from syphgui.features.report.paper.setting import FILLS
from syphgui.features.report.paper.tables import cells_of, column_widths
from syphgui.features.report.word.styles import blank_document, element, length, storable
from syphgui.workspace.colours import LIGHT

_VOICES = {"body": "Normal", "own": "Normal", "fine": "Fine print", "muted": "Note"}


def word_bytes(booklet: Booklet, png_of: Callable[[Figure], bytes], monitor: Monitor) -> bytes:
    document, parts = (
        blank_document(booklet),
        [part for section in booklet.sections for part in section],
    )
    breaks = set(accumulate(map(len, booklet.sections)))
    for done, part in enumerate(parts):
        monitor.report(done / len(parts), tr("Writing the brief"))
        _add(document, part, png_of)
        if done in breaks:  # which is a heading
            document.paragraphs[-1].paragraph_format.page_break_before = True
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def _add(document: Document, part: Part, png_of: Callable[[Figure], bytes]) -> None:
    def write(text: str, style: str) -> None:
        if text.strip():
            document.add_paragraph(storable(text), style)

    match part:
        case Title():
            write(part.text, "Title")
            write(part.byline, "Subtitle")
        case Heading():
            write(part.text, f"Heading {part.level}")
        case Paragraph():
            write(part.text, _VOICES[part.voice])
        case Point(voice="fine"):
            paragraph = document.add_paragraph(style="Fine print")
            paragraph.add_run(storable(tr("{name}:", name=part.heading)), "Strong")
            paragraph.add_run(f" {storable(part.text)}")
        case Point():
            write(part.heading, "Heading 3")
            write(part.text, "Box text")
        case Bullet():
            write(part.text, "List Bullet")
        case Notice():
            _notice(document, part)
        case Cards():
            _cards(document, part)
        case Figures():
            for row in figures(part.charts, part.height):
                _pictures(document, [ink for ink in row.inks if isinstance(ink, Figure)], png_of)
        case Grid():
            write(part.table.title, "Caption")
            _grid(document, part)


def _table(document: Document, widths: Sequence[float]) -> WordTable:
    """Word would join it to a table just above it, so a thin paragraph goes between."""
    document.add_paragraph(style="Gap").paragraph_format.keep_with_next = True
    table: WordTable = document.add_table(0, len(widths))
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = length(width)
    return table


def _row(table: WordTable, *, heading: bool = False) -> Sequence[Any]:
    row = table.add_row()  # type: ignore[no-untyped-call]
    for tag in ["cantSplit", *["tblHeader"] * heading]:
        row._tr.get_or_add_trPr().append(element(tag))
    cells: Sequence[Any] = row.cells
    return cells


def _fill(cell: Any, lines: Sequence[tuple[str, str]], colour: str = "") -> None:
    """`lines` are each a text and its style."""
    for position, (text, style) in enumerate(lines):
        paragraph = cell.add_paragraph() if position else cell.paragraphs[0]
        paragraph.add_run(storable(text))
        # By its id: python-docx looks a name up afresh for each of thousands of cells.
        paragraph._p.style = style.replace(" ", "")
    if colour:
        cell._tc.get_or_add_tcPr().append(element("shd", val="clear", fill=colour[1:]))


def _notice(document: Document, notice: Notice) -> None:
    [cell] = _row(_table(document, [WIDTH]))
    style = "Box text" if notice.tone == "advice" else "Table text"
    lines = [(notice.title, "Heading 3"), *((line, style) for line in notice.lines)]
    _fill(cell, lines, FILLS[notice.tone])
    cell.paragraphs[0].paragraph_format.space_before = length(4)


def _cards(document: Document, cards: Cards) -> None:
    for row in card_rows(cards.headlines):
        cells = _row(_table(document, [WIDTH / len(row)] * len(row)))
        for cell, each in zip(cells, row, strict=True):
            value = "Key figure" if len(each.value) * len(row) <= 64 else "Heading 3"
            _fill(
                cell,
                [(each.label, "Note"), (each.value, value), (each.note, "Table text")],
                LIGHT.window,
            )


def _pictures(document: Document, row: Sequence[Figure], png_of: Callable[[Figure], bytes]) -> None:
    paragraph = document.add_paragraph()
    for figure in row:
        picture = paragraph.add_run().add_picture(
            io.BytesIO(png_of(figure)), length(figure.width - 2)
        )
        for side in "LRTB":  # or LibreOffice adds margins, and two no longer fit across
            picture._inline.set(f"dist{side}", "0")
        picture._inline.docPr.set("title", storable(figure.chart.title))
        picture._inline.docPr.set("descr", storable(described(figure.chart)))


def _grid(document: Document, grid: Grid) -> None:
    titles, texts, right = cells_of(grid.table.columns, grid.figures)
    table = _table(document, column_widths(titles, texts, right))
    rules = element("tblBorders")
    for edge in ("bottom", "insideH"):
        rules.append(element(edge, val="single", sz="4", color=LIGHT.border[1:]))
    table._tbl.tblPr.insert_element_before(
        rules, "w:shd", "w:tblLayout", "w:tblCellMar", "w:tblLook"
    )
    styles = ["Table number" if is_number else "Table text" for is_number in right]
    for cell, title, style in zip(_row(table, heading=True), titles, styles, strict=True):
        _fill(cell, [(title, style)], LIGHT.window)
        cell.paragraphs[0].runs[0].bold = True
        cell.paragraphs[0].paragraph_format.keep_with_next = True
    for line in zip(*texts, strict=True):
        for cell, text, style in zip(_row(table), line, styles, strict=True):
            _fill(cell, [(text, style)])
