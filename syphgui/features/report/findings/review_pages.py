"""The review's two pages, in versions of which the fullest that fits is printed."""

from collections.abc import Iterator
from dataclasses import replace

from engine.data.periods.period import in_words
from engine.language import sentences, tr
from engine.project.sections.country import Country
from engine.project.sections.report import ReportSettings
from engine.results.review import Review
from syphgui.features.report.findings.content import (
    Bullet,
    Cards,
    Figures,
    Grid,
    Heading,
    Notice,
    Paragraph,
    Part,
    Title,
    shortened,
)
from syphgui.features.review.findings import tables, words
from syphgui.findings.parts import Findings

_VERSIONS = [(7, 12, True), (5, 8, True), (4, 8, False), (2, 3, False)]  # alerts, areas, the map


def review_title(review: Review) -> str:
    place = review.project.section(Country).name or review.project.title or review.plan.name
    return tr("{place}: review of the syphilis plan", place=shortened(place, 60))


def review_pages(findings: Findings[Review], date: str) -> Iterator[list[list[Part]]]:
    review, author = findings.answer, findings.answer.project.section(ReportSettings).author
    byline = " · ".join(filter(None, [date, author, tables.adopted_as(review)]))
    behind = [path for path, own in review.areas.items() if any(x.status == "behind" for x in own)]
    for alerts, areas, mapped in _VERSIONS:
        first: list[Part] = [
            Title(review_title(review), byline),
            Notice(words.lead(review), list(filter(None, [words.babies(review)])), "advice"),
            Cards(findings.headlines),
            Figures(findings.charts[:1], 250),
            Heading(tr("Alerts")),
        ]
        for each in review.alerts[:alerts]:
            where = f"{shortened(words.alert_place(each), 80)} · {in_words(each.period)}."
            first.append(Bullet(sentences(where, words.alert_text(each), words.next_step(each))))
        if len(review.alerts) > alerts:
            first.append(Paragraph(tr("The regions' tables have every alert."), "muted"))
        first += [Paragraph(tr("There were none."))] * (not review.alerts)
        second: list[Part] = []
        if behind:
            table = tables.areas_table(review, behind[:areas])
            shown = [x for k, x in enumerate(table.columns) if k % 3 or not k]
            second += [
                Heading(table.title),
                Grid(replace(table, title="", columns=shown), figures=True),
            ]
        second += [Figures(findings.charts[1:], 300)] * bool(mapped and findings.charts[1:])
        if (order := tables.orders_table(review)).row_count:
            second += [Heading(order.title), Grid(replace(order, title=""), figures=True)]
        if changes := list(words.changes(review)):
            second += [Heading(tr("What changed")), Paragraph(shortened(sentences(*changes), 900))]
        if findings.warnings:
            second.append(Notice(tr("Read with care"), list(findings.warnings)))
        yield list(filter(None, [first, second]))
