"""The colours of heat maps and maps of areas."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from engine.arrays import Floats

# After Cynthia Brewer's colour-blind-safe YlGnBu, kept light enough for dark lines and text. The
# map is the same in light and dark mode, so its ink is too.
RAMP = ("#ffffd9", "#edf8b1", "#c7e9b4", "#7fcdbb", "#41b6c4", "#2f97c8", "#3f78c0")
_MISSING, INK, STRONG_INK = "#9a9a9a", "#1b2430", "#c43c00"


def shades(values: Floats, levels: Sequence[float]) -> NDArray[np.uint8]:
    """Each value's red, green, blue and opacity."""
    shade = np.interp(values, levels, np.linspace(0, len(RAMP) - 1, len(levels)))
    pixels = np.full((*shade.shape, 4), 255, np.uint8)
    ramp = np.array([QColor(colour).getRgb() for colour in (*RAMP, _MISSING)])
    for channel in range(3):
        blend = np.interp(shade, range(len(RAMP)), ramp[:-1, channel])
        pixels[..., channel] = np.where(np.isnan(values), ramp[-1, channel], blend)
    return pixels
