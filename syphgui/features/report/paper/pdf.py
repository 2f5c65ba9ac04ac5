"""A brief as a PDF file, with real text and 300 dpi charts."""

import re
import unicodedata
from collections.abc import Callable

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter

from engine import __version__
from engine.language import tr
from engine.monitor import Monitor
from syphgui.features.report.paper.brief import Booklet
from syphgui.features.report.paper.ink import Figure, paint

_LETTER_MAP = re.compile(rb"(?<=<0001> <[0-9A-F]{4}> \[)(<[0-9A-F]{4}> )+\]")
_STAND_IN = re.compile(rb"<(0009|2[EF][0-9A-F]{2}|F[B-E][0-9A-F]{2})>")


def pdf_bytes(booklet: Booklet, image_of: Callable[[Figure], QImage], monitor: Monitor) -> bytes:
    settings, buffer = booklet.settings, QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId[settings.paper]))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(96)
    writer.setTitle(booklet.title)
    writer.setAuthor(settings.author)
    writer.setCreator(f"SyphGUI {__version__}")
    with QPainter(writer) as painter:
        for done, page in enumerate(booklet.pages):
            monitor.report(done / len(booklet.pages), tr("Writing the brief"))
            if done:
                writer.newPage()
            paint(page, painter, image_of)
    return _LETTER_MAP.sub(_with_plain_letters, bytes(buffer.data().data()))


def _with_plain_letters(letter_map: re.Match[bytes]) -> bytes:
    """So that text can be searched for and copied. The length stays, as the PDF's index needs.

    Qt records a space as a tab, an Arabic letter as its joined shape, and some Chinese characters
    as the radicals that look like them.
    """

    def plain(code: re.Match[bytes]) -> bytes:
        letter = unicodedata.normalize("NFKC", chr(int(code[1], 16))).replace("\t", " ")
        return b"<%04X>" % ord(letter) if len(letter) == 1 and letter <= "\uffff" else code[0]

    return _STAND_IN.sub(plain, letter_map[0])
