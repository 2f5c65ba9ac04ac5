"""A review's folder: its two pages, a workbook for each region, and its charts and tables."""

import operator
from collections import defaultdict
from functools import partial
from pathlib import Path

from engine.data.records.stored import Names
from engine.files import file_names
from engine.language import tr
from engine.monitor import Monitor
from engine.project.sections.report import ReportSettings
from engine.results.review import Review
from syphgui.export.chart_files import ChartOptions
from syphgui.export.delimited import csv_bytes
from syphgui.export.images import chart_bytes
from syphgui.export.workbook import workbook_bytes
from syphgui.features.report.findings.background import today
from syphgui.features.report.findings.review_pages import review_pages, review_title
from syphgui.features.report.folder import (
    REVIEW,
    WORD_REVIEW,
    Draw,
    listing_of,
    printed,
    replace_report,
)
from syphgui.features.report.paper.brief import booklet, fullest
from syphgui.features.review.findings import tables
from syphgui.findings.parts import Findings

_LISTING, _MOST_REGIONS = "review.txt", 150
_USUAL = ChartOptions()


def write_review(
    findings: Findings[Review],
    folder: Path,
    monitor: Monitor,
    draw: Draw = operator.call,
    options: ChartOptions = _USUAL,
) -> list[Path]:
    """As `write_report` does. A brief in the same folder is left alone. An earlier review's file
    that had been edited is kept, and comes last."""
    review = findings.answer
    settings, title = review.project.section(ReportSettings), review_title(review)
    pages = fullest(review_pages(findings, today()), settings, monitor.silent())
    pdf, word = printed(
        booklet(title, settings, pages, monitor.silent()), draw, monitor.part(0, 0.5)
    )
    made = {REVIEW: (title, pdf), WORD_REVIEW: (title, word)}
    regions = _regions(review)
    for name, (region, paths) in zip(file_names(regions, ".xlsx"), regions.items(), strict=True):
        monitor.report(0.6, tr("Writing the review…"))
        alerts = [x for x in review.alerts if any(path[: len(x.area)] == x.area for path in paths)]
        own = [tables.areas_table(review, paths), tables.alerts_table(review, alerts)]
        made[f"regions/{name}"] = region, workbook_bytes(own)
    for table in (x for x in findings.tables if x.key.startswith("review-")):  # not the record
        made[f"tables/{table.key}.csv"] = table.title, csv_bytes(table, for_programs=True)
    for chart in findings.charts:
        content = draw(partial(chart_bytes, chart, options))
        made[f"charts/{chart.key}.{options.format}"] = chart.title, content
    files = {name: content for name, (_, content) in made.items()}
    files[_LISTING] = listing_of(files, [title for title, _ in made.values()])
    kept = replace_report(folder, files, _LISTING)
    return [*(folder / name for name in files), *kept]


def _regions(review: Review) -> dict[str, list[Names]]:
    """By the widest level that has several. A long list with no such level is a single table."""
    paths = list(review.areas)
    levels = range(len(paths[0]) if paths else 0)
    depth = next((k for k in levels if 1 < len({x[k] for x in paths}) <= _MOST_REGIONS), None)
    found: dict[str, list[Names]] = defaultdict(list)
    for path in paths:
        found[("" if depth is None else path[depth]) or tr("All areas")].append(path)
    return found
