"""How heavily and in which colours a chart is drawn."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QPen

from syphgui.workspace.colours import Colours
from syphgui.workspace.theme import pixel_font

_DASHES = {"dashed": [3.0, 2.0], "dotted": [1.0, 2.0]}


@dataclass(frozen=True)
class Style:
    """On a screen, `pixel_ratio` is its own pixels to each of the layout's. It is None on paper."""

    colours: Colours
    pixel_ratio: float | None = None

    def font(self, *, title: bool = False) -> QFont:
        return pixel_font(13, bold=True) if title else pixel_font(11)

    def pen(self, colour: str | QColor, width: float, dashes: str = "") -> QPen:
        pen = QPen(QColor(colour), width)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap if dashes in _DASHES else Qt.PenCapStyle.RoundCap)
        if dashes in _DASHES:
            pen.setDashPattern(_DASHES[dashes])
        return pen

    def stroke(self, colour: str | QColor, width: float, dashes: str = "") -> QPen:
        """A pen for use among the data. On screen, its width does not follow the view's scale."""
        pen = self.pen(colour, width * (self.pixel_ratio or 1), dashes)
        pen.setCosmetic(self.pixel_ratio is not None)
        return pen

    def fill(self, colour: int | None, opacity: float = 1.0) -> QColor:
        fill = QColor(self.colours.of_series(colour))
        fill.setAlphaF(opacity)
        return fill
