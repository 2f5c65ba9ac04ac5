"""Tables as the sheets of an Excel workbook."""

import io
import math
import re
from collections.abc import Sequence
from typing import Any

from syphgui.findings.parts import Table

_WIDEST = 60  # characters


def workbook_bytes(tables: Sequence[Table]) -> bytes:
    """Numbers are stored as numbers, and text as text, never as a formula or a link.

    A sheet is named as its table's CSV file is.
    """
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        add_sheets(book, tables)
    return content.getvalue()


def add_sheets(book: Any, tables: Sequence[Table], *, titled: bool = False) -> None:
    """To an XlsxWriter workbook. A sheet is named by its table's title if `titled`, or else its
    key."""
    bold = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
    large, middling = (book.add_format({"num_format": f}) for f in ("#,##0", "0.0##"))
    for table in tables:
        name = re.sub(r"[\[\]:*?/\\']", " ", table.title if titled else table.key)[:31].strip()
        taken = name.lower() in {sheet.name.lower() for sheet in book.worksheets()}
        sheet = book.add_worksheet(None if taken else name or None)
        sheet.freeze_panes(1, 0)
        for k, column in enumerate(table.columns):
            sheet.write_string(0, k, storable(column.title), bold)
            lengths = [len(cell) for cell in column.cells if isinstance(cell, str)]
            width = max(12, len(column.title) // 2 + 4, *lengths) + 2
            sheet.set_column(k, k, min(width, _WIDEST))
            for row, cell in enumerate(column.cells, 1):
                if isinstance(cell, str):
                    sheet.write_string(row, k, storable(cell))
                elif cell is not None and math.isfinite(cell):
                    look = large if abs(cell) >= 1000 else middling if abs(cell) > 1 else None
                    plain = not column.grouped or (abs(cell) < 1000 and cell % 1 == 0)
                    sheet.write_number(row, k, cell, None if plain else look)


def storable(text: str) -> str:
    text = text.encode(errors="replace").decode()
    # XlsxWriter would take this for its own markup for rich text.
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text
