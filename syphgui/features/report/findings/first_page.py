"""The brief's first page, in versions of which the fullest that fits is printed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.language import tr
from syphgui.features.report.findings.background import count_assumed
from syphgui.features.report.findings.content import (
    Cards,
    Figures,
    Grid,
    Notice,
    Paragraph,
    Part,
    Point,
    Title,
    shortened,
)
from syphgui.features.report.findings.results import Results
from syphgui.features.report.findings.summary import summarise

_ALWAYS = ("prices_placeholders", "deaths_far_below")
_SHORT_COMMENTS = 500  # characters
# The chart's height, whether the table and the comments are there, the number of warnings, and the
# characters in a point. Every version has its chart.
_VERSIONS = [
    (270, True, True, 3, 900),
    (225, True, True, 3, 900),
    (190, True, True, 3, 900),
    (170, True, True, 2, 900),
    (230, False, True, 3, 900),
    (190, False, False, 3, 900),
    (170, False, False, 2, 420),
    (160, False, False, 1, 170),
    (140, False, False, 1, 80),
]


def first_pages(results: Results, date: str) -> Iterator[list[Part]]:
    """From the fullest to the barest. What one leaves out is still on a later page."""
    summary = summarise(results)
    title = Title(results.title, " · ".join(filter(None, [date, results.settings.author])))
    comments = " ".join(results.settings.comments.split())
    for height, has_table, has_comments, warnings, longest in _VERSIONS:
        opening, closing = (
            [replace(each, text=shortened(each.text, longest)) for each in points]
            for points in (summary.opening, summary.closing)
        )
        parts: list[Part] = [title, *opening, Cards(summary.headlines)]
        parts.append(Figures(summary.charts[: 2 if has_comments else 1], height))
        parts += [summary.advice] if summary.advice else []
        parts += [Grid(summary.table, figures=True)] if summary.table and has_table else []
        parts += closing
        if has_comments and 0 < len(comments) <= _SHORT_COMMENTS:
            parts.append(Point(tr("Analyst's comments"), comments, "own"))
        parts += _cautions(results, summary.cautions, warnings)
        yield [*parts, Paragraph(_footnote(results), "muted")]


def _cautions(results: Results, warnings: Sequence[str], most: int) -> list[Part]:
    """The first `most` warnings and those that a reader who sets budgets must always see."""
    prices = [x.text for x in results.diagnostics if x.code in _ALWAYS]
    shown = [warning for k, warning in enumerate(warnings) if k < most or warning in prices]
    title = tr("Read with care")
    if len(results.warnings) > len(shown):
        title = tr("Read with care (more warnings are at the end)")
    return [Notice(title, [f"• {shortened(warning, 330)}" for warning in shown])] if shown else []


def _footnote(results: Results) -> str:
    assumed, count = count_assumed(results.project)
    return tr(
        "These are a model's estimates, not observations. If the model is right, a figure falls "
        "within its range 19 times in 20. Of the model's {count} values, {assumed} are assumed or "
        "were set for this project.",
        count=count,
        assumed=assumed,
    )
