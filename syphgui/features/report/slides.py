"""The brief as six slides, whose text, tables and charts can be edited in PowerPoint."""

import io
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from pptx import Presentation
from pptx.chart.data import CategoryChartData
from pptx.dml.color import RGBColor
from pptx.enum.chart import XL_CHART_TYPE, XL_LEGEND_POSITION, XL_TICK_LABEL_POSITION
from pptx.enum.text import PP_ALIGN
from pptx.util import Cm, Pt

from engine.language import tr
from syphgui.charts.description import Bars, Chart
from syphgui.features.report.findings.content import shortened
from syphgui.features.report.findings.director import Pitch, footnote
from syphgui.features.report.word.styles import storable
from syphgui.findings.parts import Table
from syphgui.workspace.colours import LIGHT

_WIDTH, _HEIGHT, _MARGIN, _TOP = 33.867, 19.05, 1.6, 3.8  # centimetres, for a wide screen
_INNER = _WIDTH - 2 * _MARGIN
_TITLE, _WITH_TEXT, _TITLE_ONLY = 0, 1, 5  # layouts of the library's own template


def slides_bytes(pitch: Pitch, author: str) -> bytes:
    deck = Presentation()
    deck.slide_width, deck.slide_height = Cm(_WIDTH), Cm(_HEIGHT)
    about = deck.core_properties
    about.title, about.author = storable(pitch.title.text), storable(author)
    about.last_modified_by, about.comments = about.author, ""
    about.created = about.modified = datetime.now()

    slide = _slide(deck, _TITLE, pitch.title.text, 36, 4.5)
    _write(_placed(slide.placeholders[1], 9, 7), [pitch.lead, pitch.title.byline], 22)

    slide = _slide(deck, _WITH_TEXT, tr("The situation"))
    _write(_placed(slide.placeholders[1], _TOP, 3.4), [pitch.situation], 16)
    _chart(slide, pitch.cascade, _TOP + 3.4, _HEIGHT - _TOP - 4.2)

    slide = _slide(deck, _WITH_TEXT, tr("The decision"))
    _write(_placed(slide.placeholders[1], _TOP, 9.4), [pitch.lead, *pitch.actions[:7]], 18)
    width = _INNER / len(pitch.figures)
    for k, figure in enumerate(pitch.figures):
        box = slide.shapes.add_textbox(Cm(_MARGIN + k * width), Cm(13.8), Cm(width - 0.4), Cm(4))
        _write(box, [figure.value, figure.label, figure.note], 14)
        font = box.text_frame.paragraphs[0].runs[0].font
        font.size, font.bold, font.color.rgb = Pt(20), True, _colour(LIGHT.accent)

    slide = _slide(deck, _TITLE_ONLY, tr("What it costs"))
    _table(slide, pitch.cash, _TOP)
    _chart(slide, pitch.spending, _TOP + 6.2, _HEIGHT - _TOP - 6.7)

    slide = _slide(deck, _TITLE_ONLY, tr("Targets and supplies"))
    _table(slide, pitch.targets, _TOP)
    _table(slide, pitch.order, _TOP + 7.2)

    slide = _slide(deck, _WITH_TEXT, tr("What could change this advice"))
    _write(_placed(slide.placeholders[1], _TOP, 12), [*pitch.alarms, *pitch.doubts], 16)
    _write(slide.shapes.add_textbox(Cm(_MARGIN), Cm(16.4), Cm(_INNER), Cm(2)), [footnote()], 12)
    content = io.BytesIO()
    deck.save(content)
    return content.getvalue()


def _colour(code: str) -> Any:
    return RGBColor.from_string(code.removeprefix("#"))


def _placed(shape: Any, top: float, height: float) -> Any:
    shape.left, shape.top, shape.width, shape.height = Cm(_MARGIN), Cm(top), Cm(_INNER), Cm(height)
    return shape


def _slide(deck: Any, layout: int, title: str, points: int = 28, top: float = 1.0) -> Any:
    slide = deck.slides.add_slide(deck.slide_layouts[layout])
    _write(_placed(slide.shapes.title, top, 4 if layout == _TITLE else 2.4), [title], points)
    slide.shapes.title.text_frame.paragraphs[0].runs[0].font.bold = True
    return slide


def _write(shape: Any, lines: Sequence[str], points: int, right: bool = False) -> None:
    frame = shape.text_frame
    frame.word_wrap = True
    for k, line in enumerate(list(filter(None, lines)) or [" "]):
        paragraph = frame.add_paragraph() if k else frame.paragraphs[0]
        paragraph.alignment = PP_ALIGN.RIGHT if right else PP_ALIGN.LEFT
        run = paragraph.add_run()
        run.text, run.font.size = storable(shortened(line, 600)), Pt(points)
        if not hasattr(shape, "is_merge_origin"):  # a table's style colours its own cells
            run.font.color.rgb = _colour(LIGHT.text)


def _table(slide: Any, table: Table, top: float) -> None:
    rows, count = table.row_count + 1, len(table.columns)
    made = slide.shapes.add_table(
        rows, count, Cm(_MARGIN), Cm(top), Cm(_INNER), Cm(0.95 * rows)
    ).table
    for k, column in enumerate(table.columns):
        made.columns[k].width = Cm(0.34 * _INNER if k == 0 else 0.66 * _INNER / (count - 1))
        for row, text in enumerate([column.title, *map(column.shown, column.cells)]):
            _write(made.cell(row, k), [text], 14 if count <= 5 else 11, right=k > 0)


def _chart(slide: Any, chart: Chart, top: float, height: float) -> None:
    """Of horizontal bars."""
    data, bars = (
        CategoryChartData(number_format="#,##0"),
        [m for m in chart.marks if isinstance(m, Bars)],
    )
    data.categories = list(chart.y.categories)
    for each in bars:
        data.add_series(each.label or chart.title, [float(f"{x:.3g}") for x in each.lengths])
    place = Cm(_MARGIN), Cm(top), Cm(_INNER), Cm(height)
    made = slide.shapes.add_chart(XL_CHART_TYPE.BAR_CLUSTERED, *place, data).chart
    made.font.size, made.has_title, made.has_legend = Pt(12), True, len(bars) > 1
    _write(
        made.chart_title, [chart.title if len(bars) > 1 else f"{chart.title} ({chart.x.label})"], 14
    )
    if made.has_legend:
        made.legend.position, made.legend.include_in_layout = XL_LEGEND_POSITION.BOTTOM, False
    made.category_axis.reverse_order, made.value_axis.visible = True, False
    made.category_axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    made.value_axis.has_major_gridlines = False
    plot = made.plots[0]
    plot.gap_width, plot.vary_by_categories, plot.has_data_labels = 50, False, True
    plot.data_labels.show_value = True
    for series, each in zip(plot.series, bars, strict=True):
        series.invert_if_negative = False
        series.format.fill.solid()
        series.format.fill.fore_color.rgb = _colour(LIGHT.of_series(each.colour))
