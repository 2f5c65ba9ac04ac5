"""The format and size of a chart's file."""

from dataclasses import dataclass
from pathlib import Path

from engine.errors import InputError
from engine.language import tr

FORMATS = ("png", "svg", "pdf")
PIXELS_PER_INCH = 96  # of the layout, so that 11-pixel text prints at about 8 points
_SMALLEST, _LARGEST = 5, 60  # centimetres


@dataclass(frozen=True)
class ChartOptions:
    """`size` is the width and height in centimetres, or None for one that suits a page."""

    format: str = "png"
    size: tuple[float, float] | None = None

    @property
    def pixels(self) -> tuple[int, int]:
        """Of the layout, or zeros if the size is left open."""
        width, height = (round(each * PIXELS_PER_INCH / 2.54) for each in self.size or (0, 0))
        return width, height


def checked_size(width: float, height: float) -> tuple[float, float]:
    if not all(_SMALLEST <= each <= _LARGEST for each in (width, height)):
        raise InputError(
            tr(
                "A chart cannot be {width:g} cm by {height:g} cm; give a width and a height from "
                "{least} to {most} cm.",
                width=width,
                height=height,
                least=_SMALLEST,
                most=_LARGEST,
            )
        )
    return width, height


def format_of(path: Path) -> str:
    if (suffix := path.suffix[1:].lower()) not in FORMATS:
        raise InputError(
            tr("A chart cannot be saved as {name}; end it in .png, .svg or .pdf.", name=path.name)
        )
    return suffix
