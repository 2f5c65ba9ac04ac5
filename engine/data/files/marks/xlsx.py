"""Excel 2007 and later.

openpyxl reads the styles. The sheets are only searched, since loading their cells through it takes
several times as long as all the rest, and its streaming mode does not report hidden rows.
"""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from engine.data.cells import NOT_CALCULATED
from engine.data.files.marks.parts import linked_parts, read_part
from engine.data.files.sheet import Marks, Spot, is_percent_format
from engine.data.limits import check_size
from engine.monitor import Monitor

_CELL = rb'<(?:\w+:)?c (?=[^>]*?\br="([A-Z]{1,3})(\d{1,9})")'
_FILLED = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
_FORMULA = rb"<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</[^>]*>)\s*"
_RESULT = rb"(?:<(?:\w+:)?v>([^<]*))?"
_FORMULAS = re.compile(_CELL + rb"([^>]*)>\s*" + _FORMULA + _RESULT)
_ERRORS = re.compile(_CELL + rb'[^>]*\bt="e"[^>]*>\s*(?:' + _FORMULA + rb")?" + _RESULT)
_HIDDEN = re.compile(rb'<(?:\w+:)?row (?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d{1,9})"')
_NO_ADDRESS = re.compile(rb'<(?:\w+:)?(?:row|c)(?:>| (?![^>]*?\br="))')


def marks(archive: zipfile.ZipFile, monitor: Monitor) -> dict[str, Marks]:
    workbook, parts = read_part(archive, "xl/workbook.xml"), linked_parts(archive, "workbook.xml")
    percent = _percent_styles(read_part(archive, "xl/styles.xml"))
    # Programs that cannot calculate ask for it to be done on opening, and write 0 meanwhile.
    deferred = bool(re.search(rb'fullCalcOnLoad="(1|true)"', workbook))
    found = {}
    for sheet in ElementTree.fromstring(workbook).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        if link in parts:
            pieces = _pieces(archive, parts[link], monitor)
            found[sheet.get("name", "")] = _sheet_marks(pieces, percent, deferred)
    return found


def _percent_styles(styles: bytes) -> list[int]:
    if b"%" not in styles and not re.search(rb'numFmtId="(9|10)"', styles):
        return []
    from openpyxl.styles.numbers import BUILTIN_FORMATS

    root = ElementTree.fromstring(styles)
    codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
    for own in root.iterfind("{*}numFmts/{*}numFmt"):
        codes[own.get("numFmtId", "")] = own.get("formatCode", "")
    used = (codes.get(style.get("numFmtId", ""), "") for style in root.iterfind("{*}cellXfs/{*}xf"))
    return [position for position, code in enumerate(used) if is_percent_format(code)]


def _pieces(archive: zipfile.ZipFile, name: str, monitor: Monitor) -> Iterator[bytes]:
    """Whole rows at a time."""
    rest = b""
    with archive.open(name) as part:
        while chunk := part.read(1_000_000):
            monitor.check()
            rest += chunk
            end = rest.rfind(b"row>") + 4 if b"row>" in rest else 0
            yield rest[:end]
            rest = rest[end:]
    yield rest


def _addressed(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """With an `r` on each row and cell. A writer may leave it off those that follow the last."""
    row = column = 0

    def with_address(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = re.search(rb'\br="([A-Z]{0,3})(\d{1,9})"', tag[3])
        if tag[2] == b"row":
            row, column = int(given[2]) if given else row + 1, 0
            address = b"%d" % row
        else:
            column = _column_number(given[1]) if given else column + 1
            check_size(row, column, 0)
            address = b"%s%d" % (get_column_letter(max(column, 1)).encode(), row)
        return tag[0] if given else b'<%s%s r="%s"%s>' % (tag[1], tag[2], address, tag[3])

    for piece in pieces:
        if _NO_ADDRESS.search(piece):
            from openpyxl.utils import get_column_letter

            piece = re.sub(rb"<(\w+:|)(row|c)\b([^>]*)>", with_address, piece)
        yield piece


def _sheet_marks(pieces: Iterator[bytes], percent: list[int], deferred: bool) -> Marks:
    found, rows, columns = Marks(), 0, 0
    styled = re.compile(_CELL + rb'[^>]*\bs="(?:%s)"' % "|".join(map(str, percent)).encode())
    zeros: list[Spot] = []
    for piece in _addressed(pieces):
        # python-calamine sets memory aside for a sheet's whole rectangle, however empty that is.
        places = _FILLED.findall(piece)
        rows = max([rows, *map(int, {row for _, row in places})])
        columns = max([columns, *map(_column_number, {name for name, _ in places})])
        check_size(rows, columns, rows * columns)
        if percent:
            found.percentages += (_spot(*place) for place in styled.findall(piece))
        if b'hidden="' in piece:
            found.hidden.update(int(row) - 1 for row in _HIDDEN.findall(piece))
        for name, row, text in _ERRORS.findall(piece) if b't="e"' in piece else ():
            found.errors[_spot(name, row)] = text.decode("utf-8", "replace") or NOT_CALCULATED
        has_formulas = b"<f" in piece or b":f" in piece
        for name, row, kind, result in _FORMULAS.findall(piece) if has_formulas else ():
            if not result and b't="str"' not in kind:
                found.errors[_spot(name, row)] = NOT_CALCULATED
            elif result == b"0":
                zeros.append(_spot(name, row))
            elif b't="e"' not in kind:
                deferred = False
    found.errors |= dict.fromkeys(zeros if deferred else (), NOT_CALCULATED)
    return found


def _spot(letters: bytes, row: bytes) -> Spot:
    return max(int(row) - 1, 0), _column_number(letters) - 1


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - 64
    return number
