"""The whole brief, laid out in pages."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from engine.language import speaking, tr
from engine.monitor import Monitor
from engine.project.sections.report import Paper, ReportSettings
from syphgui.features.report.findings.content import Part, shortened
from syphgui.features.report.findings.director import Pitch, pitch_of, two_pages
from syphgui.features.report.findings.first_page import first_pages
from syphgui.features.report.findings.outline import later_pages
from syphgui.features.report.findings.results import Results
from syphgui.features.report.paper.blocks import MUTED, WIDTH, height_of, paginate
from syphgui.features.report.paper.ink import Figure, Ink, Text
from syphgui.features.report.paper.setting import blocks_of, within_width

PAPER_SIZES: dict[Paper, tuple[float, float]] = {"A4": (793.7, 1122.5), "Letter": (816, 1056)}
_TOP, _BOTTOM = 48, 62


@dataclass(frozen=True, eq=False)
class Booklet:
    """One printed document. Each of its `sections` starts a page."""

    title: str
    settings: ReportSettings
    sections: Sequence[Sequence[Part]]
    pages: Sequence[Sequence[Ink]]

    @property
    def size(self) -> tuple[float, float]:
        return PAPER_SIZES[self.settings.paper]


@dataclass(frozen=True, eq=False)
class Brief:
    """A funded plan has two pages for a director, from its `pitch`, and the rest in an `annex`.
    Any other report is one booklet, which starts with a page of answers."""

    results: Results
    date: str
    main: Booklet
    annex: Booklet | None = None
    pitch: Pitch | None = None
    warnings: Sequence[str] = ()  # about the printing, not the results

    @property
    def size(self) -> tuple[float, float]:
        return self.main.size

    @cached_property
    def pages(self) -> Sequence[Sequence[Ink]]:
        return [*self.main.pages, *(self.annex.pages if self.annex else ())]

    @property
    def figures(self) -> list[Figure]:
        return [ink for page in self.pages for ink in page if isinstance(ink, Figure)]


def lay_out(results: Results, date: str, monitor: Monitor) -> Brief:
    with speaking(results.language):
        brief = _laid_out(results, date, monitor)
        return replace(brief, warnings=_missing_letters(brief.pages))


def _laid_out(results: Results, date: str, monitor: Monitor) -> Brief:
    settings, funded = results.settings, results.funded
    pitch = pitch_of(results, funded, date) if funded and funded.plan else None
    versions = (
        two_pages(pitch, settings.comments) if pitch else ([x] for x in first_pages(results, date))
    )
    pages = fullest(versions, settings, monitor)
    body = within_width(later_pages(results, date, [part for page in pages for part in page]))
    if pitch is None:
        return Brief(results, date, booklet(results.title, settings, [*pages, body], monitor))
    title = tr("Annex. {title}", title=results.title)
    annex = booklet(title, settings, [[replace(pitch.title, text=title), *body]], monitor)
    return Brief(results, date, booklet(results.title, settings, pages, monitor), annex, pitch)


def fullest(
    versions: Iterable[list[list[Part]]], settings: ReportSettings, monitor: Monitor
) -> list[list[Part]]:
    """The first version in which every page fits the paper; or else the last."""
    room = PAPER_SIZES[settings.paper][1] - _TOP - _BOTTOM
    for version in versions:
        pages = list(map(within_width, version))
        if all(height_of(blocks_of(page, monitor)) <= room for page in pages):
            break
    return pages


def booklet(
    title: str, settings: ReportSettings, sections: Sequence[Sequence[Part]], monitor: Monitor
) -> Booklet:
    width, height = PAPER_SIZES[settings.paper]
    room = height - _TOP - _BOTTOM
    inks = [page for parts in sections for page in paginate(blocks_of(parts, monitor), room)]
    pages = [
        [
            replace(ink, x=ink.x + (width - WIDTH) / 2, y=ink.y + _TOP)
            for ink in [*page, *_footer(title, number, len(inks), room + 16)]
        ]
        for number, page in enumerate(inks, 1)
    ]
    return Booklet(title, settings, sections, pages)


def _missing_letters(pages: Sequence[Sequence[Ink]]) -> list[str]:
    texts = (ink for page in pages for ink in page if isinstance(ink, Text))
    if (lacking := next((text for text in texts if text.lacks_letters), None)) is None:
        return []
    warning = tr(
        "This computer has no font for some letters of “{words}”, so the PDF and the charts show "
        "boxes for them. Install a font for that script, and write the report again.",
        words=shortened(lacking.text, 60),
    )
    return [warning]


def _footer(title: str, number: int, count: int, top: float) -> list[Ink]:
    page = tr("Page {number} of {count}", number=number, count=count)
    return [
        Text(0, top, WIDTH - 110, shortened(title, 90), MUTED, lines=range(1)),
        Text(WIDTH - 110, top, 110, page, MUTED, right=True),
    ]
