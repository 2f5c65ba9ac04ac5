"""Charts as print-quality images and drawings. These need a Qt application, and its thread."""

import functools
from collections.abc import Callable

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from syphgui.charts.description import Chart
from syphgui.charts.plot import Plot
from syphgui.charts.style import Style
from syphgui.export.chart_files import PIXELS_PER_INCH, ChartOptions
from syphgui.workspace.colours import LIGHT

DOTS_PER_INCH = 300
_DENSITY = DOTS_PER_INCH / PIXELS_PER_INCH
_WIDTH, _HEIGHT = 640, 384  # 17 cm by 10 cm: the text width of an A4 or Letter page
_FIGURE_SCALE = 0.85


@functools.cache
def _easel() -> Plot:
    return Plot()


def _on_paper(chart: Chart, width: int, height: int, caption: str) -> Plot:
    plot = _easel()
    plot.chart = None
    plot.resize(width or _WIDTH, height or max(_HEIGHT, 110 + 16 * len(chart.y.categories)))
    plot.draw(chart, Style(LIGHT), caption=caption)
    return plot


def chart_image(chart: Chart, width: int = 0, height: int = 0, *, caption: str = "") -> QImage:
    """The chart drawn afresh for paper: on white, with lines and text in proportion."""
    plot = _on_paper(chart, width, height, caption)
    return print_image(QSizeF(plot.size()), plot.print)


def chart_bytes(chart: Chart, options: ChartOptions, caption: str = "") -> bytes:
    """The chart's file. In SVG and PDF its curves and text stay curves and text."""
    if options.format == "png":
        return png_bytes(chart_image(chart, *options.pixels, caption=caption))
    plot, buffer = _on_paper(chart, *options.pixels, caption), QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    area = QRectF(QPointF(), QSizeF(plot.size()))
    device = (_svg if options.format == "svg" else _pdf)(buffer, area, chart.title)
    with QPainter(device) as painter:
        plot.print(painter, area)
    return bytes(buffer.data().data())


def _svg(buffer: QBuffer, area: QRectF, title: str) -> QPaintDevice:
    svg = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the default version cannot clip
    svg.setOutputDevice(buffer)
    svg.setResolution(PIXELS_PER_INCH)
    svg.setSize(area.size().toSize())
    svg.setViewBox(area)
    svg.setTitle(title)
    svg.setDescription("SyphGUI")
    return svg


def _pdf(buffer: QBuffer, area: QRectF, title: str) -> QPaintDevice:
    pdf, inches = QPdfWriter(buffer), area.size() * (1 / PIXELS_PER_INCH)
    pdf.setResolution(PIXELS_PER_INCH)
    pdf.setPageSize(
        QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
    )
    pdf.setPageMargins(QMarginsF())
    pdf.setTitle(title)
    pdf.setCreator("SyphGUI")
    return pdf


def figure_image(chart: Chart, width: int, height: int) -> QImage:
    """For that much of a page, with lettering as small as the page's own tables."""
    return chart_image(chart, round(width / _FIGURE_SCALE), round(height / _FIGURE_SCALE))


def print_image(size: QSizeF, paint: Callable[[QPainter, QRectF], object]) -> QImage:
    """A 300 dpi image of something that is `size` screen pixels large."""
    image = QImage((size * _DENSITY).toSize(), QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        painter.setRenderHints(
            QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing
        )
        paint(painter, QRectF(image.rect()))
    image.setDotsPerMeterX(round(DOTS_PER_INCH / 0.0254))
    image.setDotsPerMeterY(round(DOTS_PER_INCH / 0.0254))
    return image


def png_bytes(image: QImage) -> bytes:
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())
