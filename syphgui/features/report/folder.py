"""A report's folder: the brief, each chart and table, a workbook, and the project."""

import contextlib
import hashlib
import operator
import os
import re
import shutil
import uuid
from collections.abc import Callable, Mapping, Sequence
from contextvars import copy_context
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from PySide6.QtGui import QImage

from engine.errors import InputError
from engine.files import file_name, file_names, make_folder, replace_patiently, write_failure
from engine.language import marked, speaking, tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.data import DataSection
from engine.project.sections.report import ReportSettings
from engine.project.storage import SUFFIX, project_bytes
from syphgui.charts.description import Chart
from syphgui.export.chart_files import ChartOptions
from syphgui.export.delimited import csv_bytes
from syphgui.export.images import chart_bytes, figure_image, png_bytes
from syphgui.export.workbook import workbook_bytes
from syphgui.features.data.findings import series_chart
from syphgui.features.report.budget_workbook import budget_workbook
from syphgui.features.report.findings.background import all_tables, today
from syphgui.features.report.findings.results import compute_results
from syphgui.features.report.paper.brief import Booklet, Brief, lay_out
from syphgui.features.report.paper.ink import Figure
from syphgui.features.report.paper.pdf import pdf_bytes

BRIEF, WORD_BRIEF, CONTENTS = "brief.pdf", "brief.docx", "contents.txt"
BUDGET, SLIDES = "budget.xlsx", "slides.pptx"
_FOR_A_PLAN = ("annex.pdf", "annex.docx", BUDGET, SLIDES)
REVIEW, WORD_REVIEW = "review.pdf", "review.docx"
_FIXED_NAMES = (BRIEF, WORD_BRIEF, *_FOR_A_PLAN, "tables.xlsx", f"project{SUFFIX}", CONTENTS)
_MARK, _CHECKSUM = "SyphGUI report", "sha256"
_SLACK_SECONDS = 5
_PART = re.compile(r"charts/[^/\\:]+\.(png|svg|pdf)|tables/[^/\\:]+\.csv|regions/[^/\\:]+\.xlsx")

_USUAL = ChartOptions()

Draw = Callable[[Callable[[], Any]], Any]


@dataclass(frozen=True, eq=False)
class Written:
    """`kept` are the new names of an earlier report's files that had been edited."""

    brief: Brief
    files: list[Path]
    kept: list[Path]

    @property
    def warnings(self) -> list[str]:
        text = marked("A file of the earlier report had been edited, and is kept as {path}.")
        kept = [tr(text, path=path) for path in self.kept]
        return [*kept, *self.brief.warnings, *self.brief.results.warnings]


def write_report(
    brief: Brief,
    folder: Path,
    monitor: Monitor,
    draw: Draw = operator.call,
    options: ChartOptions = _USUAL,
) -> Written:
    """Write every file or none. An earlier report in `folder` is replaced whole, except that a
    file of it that was edited since is kept under another name.

    Off Qt's own thread, give a `draw` that calls its argument on that thread.
    """

    def in_its_language(action: Callable[[], Any]) -> Any:
        return draw(partial(copy_context().run, action))

    with speaking(brief.results.language):
        files = _report_files(brief, in_its_language, options, monitor)
    monitor.report(1, tr("Saving the report"))
    kept = replace_report(folder, files, CONTENTS)
    return Written(brief, [folder / name for name in files], kept)


def write_brief(
    project: Project,
    folder: Path,
    monitor: Monitor,
    language: str | None = None,
    options: ChartOptions = _USUAL,
) -> Written:
    """Compute a project's report, and write it. Call it on the thread that has started Qt."""
    check_folder(folder)
    with speaking(language or project.section(ReportSettings).language):
        brief = lay_out(compute_results(project, monitor.part(0, 0.7)), today(), monitor.silent())
    return write_report(brief, folder, monitor.part(0.7, 1), options=options)


def check_folder(folder: Path) -> None:
    """Refuse, before any work, a folder where a report would overwrite something else."""
    make_folder(folder)
    _refuse_strangers(folder, _FIXED_NAMES, _earlier_report(folder, CONTENTS))


def _report_files(
    brief: Brief, draw: Draw, options: ChartOptions, monitor: Monitor
) -> dict[str, bytes]:
    results = brief.results
    tables = all_tables(results, brief.date)
    charts: dict[str, Chart] = {
        chapter.file_stem(chart.key): chart
        for chapter in results.chapters
        for chart in chapter.findings.charts
    }
    for position, series in enumerate(results.project.section(DataSection).series, 1):
        if series.observations:
            charts[f"data-{position}"] = series_chart(series)
    made = _documents(brief, draw, monitor.part(0, 0.4))
    made["tables.xlsx"] = tr("All the tables"), workbook_bytes(tables)
    project = project_bytes(replace(results.project, page="report"))
    made[f"project{SUFFIX}"] = tr("The project that gives these results"), project
    titles, files = (
        [title for title, _ in made.values()],
        {name: x for name, (_, x) in made.items()},
    )
    for table in tables:
        files[f"tables/{table.key}.csv"] = csv_bytes(table, for_programs=True)
    named = zip(file_names(charts, f".{options.format}"), charts.values(), strict=True)
    for done, (name, chart) in enumerate(named):
        monitor.report(0.4 + 0.6 * done / len(charts), tr("Drawing the charts"))
        files[f"charts/{name}"] = draw(partial(chart_bytes, chart, options))
    titles += [table.title for table in tables] + [chart.title for chart in charts.values()]
    return files | {CONTENTS: listing_of(files, titles)}


def listing_of(files: Mapping[str, bytes], titles: Sequence[str]) -> bytes:
    """Each file's title and checksum, by which a later report knows what it may replace."""
    listed = [f"{name}\t{' '.join(t.split())}" for name, t in zip(files, titles, strict=True)]
    listed += [f"{_CHECKSUM}\t{name}\t{hashlib.sha256(files[name]).hexdigest()}" for name in files]
    return "\r\n".join([_MARK, *listed, ""]).encode("utf-8-sig", "replace")


def new_folder(parent: Path, title: str) -> Path:
    """Named by the date and the title, and not yet there."""
    name = file_name(f"{date.today()} {title}")
    folder, copy = parent / name, 1
    while os.path.exists(folder):
        copy += 1
        folder = parent / f"{name} ({copy})"
    return folder


def _documents(brief: Brief, draw: Draw, monitor: Monitor) -> dict[str, tuple[str, bytes]]:
    """By name, what each is and its content."""
    pdf, word = printed(brief.main, draw, monitor.part(0, 0.3 if brief.annex else 1))
    made = {BRIEF: (tr("The brief"), pdf), WORD_BRIEF: (tr("The brief, to edit"), word)}
    if brief.annex:
        pdf, word = printed(brief.annex, draw, monitor.part(0.3, 1))
        made |= {
            "annex.pdf": (tr("The annex"), pdf),
            "annex.docx": (tr("The annex, to edit"), word),
        }
    if funded := brief.results.funded:
        made[BUDGET] = tr("The budget, with formulas"), budget_workbook(funded)
    if brief.pitch:
        from syphgui.features.report.slides import slides_bytes

        slides = slides_bytes(brief.pitch, brief.results.settings.author)
        made[SLIDES] = tr("The slides"), slides
    return made


def printed(booklet: Booklet, draw: Draw, monitor: Monitor) -> tuple[bytes, bytes]:
    """As PDF and for Word, with each chart drawn once."""
    from syphgui.features.report.word.document import word_bytes

    pictures: dict[tuple[Chart, int, int], bytes] = {}

    def image_of(figure: Figure) -> QImage:
        key = (figure.chart, figure.width, figure.height)
        image: QImage = draw(partial(figure_image, *key))
        pictures[key] = png_bytes(image)
        return image

    pdf = pdf_bytes(booklet, image_of, monitor.part(0, 0.6))
    return pdf, word_bytes(
        booklet, lambda f: pictures[f.chart, f.width, f.height], monitor.part(0.6, 1)
    )


def _contents(listing: Path) -> list[str]:
    try:
        with listing.open(encoding="utf-8-sig", errors="replace") as file:
            return file.read(1_000_000).splitlines()
    except OSError:
        return []


def _edited(folder: Path, names: list[str], listing: str) -> list[str]:
    """By their checksums. A report from before it had any goes by the files' times."""
    rows = [line.split("\t") for line in _contents(folder / listing)]
    sums = {row[1]: row[2] for row in rows if len(row) == 3 and row[0] == _CHECKSUM}

    def differs(name: str) -> bool:
        if name in sums:
            return hashlib.sha256((folder / name).read_bytes()).hexdigest() != sums[name]
        return (folder / name).stat().st_mtime > (folder / listing).stat().st_mtime + _SLACK_SECONDS

    return [name for name in names if differs(name)]


def _kept_name(path: Path) -> Path:
    names = (
        path.with_stem(tr("{name} (edited {number})", name=path.stem, number=k)) for k in count(1)
    )
    return next(name for name in names if not os.path.lexists(name))


def _earlier_report(folder: Path, listing: str) -> list[str]:
    """The files of the report that is in `folder`, by its own list of them."""
    mark, *lines = _contents(folder / listing) or [""]
    names = (line.partition("\t")[0] for line in lines)
    fixed = (*_FIXED_NAMES, REVIEW, WORD_REVIEW)
    own = [name for name in names if name in fixed or _PART.fullmatch(name)]
    return [*own, listing] if mark == _MARK else []


def _refuse_strangers(folder: Path, names: tuple[str, ...], earlier: list[str]) -> None:
    for name in names:
        if name not in earlier and os.path.lexists(folder / name):
            raise InputError(
                tr(
                    "{path} is not part of an earlier report, and would be overwritten. Choose "
                    "another folder, or move that file.",
                    path=folder / name,
                )
            )


def replace_report(folder: Path, files: Mapping[str, bytes], listing: str) -> list[Path]:
    """All is written aside first, and then moved into place. Whatever stops that undoes the
    moves."""
    make_folder(folder)
    earlier, aside = _earlier_report(folder, listing), folder / f".{uuid.uuid4().hex[:12]}.saving"
    _refuse_strangers(folder, tuple(files), earlier)
    present = [name for name in dict.fromkeys(earlier) if os.path.isfile(folder / name)]
    begun, path = list[tuple[Path, Path]](), folder
    try:
        kept = {name: _kept_name(folder / name) for name in _edited(folder, present, listing)}
        moves = [(folder / x, kept.get(x, aside / f"old-{k}")) for k, x in enumerate(present)]
        moves += [(aside / f"new-{k}", folder / name) for k, name in enumerate(files)]
        aside.mkdir()
        for k, content in enumerate(files.values()):
            (aside / f"new-{k}").write_bytes(content)
        for source, target in moves:
            path = target if source.parent == aside else source
            target.parent.mkdir(exist_ok=True)
            begun.append((source, target))
            replace_patiently(source, target)
    except BaseException as error:
        for source, target in reversed(begun):
            with contextlib.suppress(OSError):
                if not os.path.lexists(source):
                    replace_patiently(target, source)
        if not any(aside.glob("old-*")):  # otherwise it holds what could not be put back
            shutil.rmtree(aside, ignore_errors=True)
        if isinstance(error, OSError):
            raise write_failure(path, error) from error
        raise
    shutil.rmtree(aside, ignore_errors=True)
    return list(kept.values())
