"""The import dialog's work off the window's thread."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from engine.data.choices import Choices, Question
from engine.data.series.observations import DataSeries
from engine.data.words import quoted
from engine.errors import InputError
from engine.language import sentences, tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.data import DataSection
from syphgui.features.data.findings import records_in_words, revisions_table
from syphgui.findings.parts import Table

if TYPE_CHECKING:
    from engine.data.series.proposing.laying_out import Layouts
    from engine.intake.reading import Content, Import

_MOST_FILTERS = 12


@dataclass(eq=False)
class Preview:
    """What was `found`, and for figures by area what they would do to the project.

    `whole` is the areas' tests added up, and `revisions` the figures that would be replaced.
    """

    found: Import
    filters: dict[str, list[str]] = field(default_factory=dict)
    tested: list[str] = field(default_factory=list)
    summary: str = ""
    warnings: list[str] = field(default_factory=list)
    whole: DataSeries | None = None
    revisions: Table | None = None

    @property
    def topic(self) -> str:
        """The choice that the user is being asked to make."""
        return self.found.problem.topic if isinstance(self.found.problem, Question) else ""


def tables_in(
    source: list[Path] | str, encoding: str, monitor: Monitor
) -> dict[str, list[Layouts]]:
    """What can be read, by name: all the tables together, and each alone.

    `source` is some files, or pasted text.
    """
    from engine.data.files.opening import open_tables, tables_apart, with_joined
    from engine.data.files.tables import read_tables
    from engine.data.series.proposing.laying_out import Layouts

    if isinstance(source, str):
        tables = together = read_tables(
            source.encode(errors="replace"), tr("Pasted table"), monitor
        )
    elif len(source) > 1:
        tables = together = tables_apart(source, monitor, encoding)
    else:
        tables = open_tables(source, monitor, encoding)
        together = with_joined([table for table in tables if not table.pieces])
    several = len({table.origin for table in tables}) > 1
    alone = {
        ", ".join(filter(None, [x.origin, x.sheet])) if several else x.name: [Layouts(x)]
        for x in tables
    }
    return ({tr("All together"): list(map(Layouts, together))} if together[1:] else {}) | alone


def preview_of(
    tables: Sequence[Layouts],
    choices: Choices,
    project: Project,
    content: Content | None,
    by: str | None,
    monitor: Monitor,
) -> Preview:
    from engine.data.series.proposing.pairs import measured_fields
    from engine.intake.reading import examine

    preview = Preview(found := examine(tables, choices, monitor, project, content, by))
    if layout := found.layout:
        keys = [key for key in layout.keys if key is not layout.headings and len(key.labels) > 1]
        preview.filters = {key.name: key.in_order() for key in keys[:_MOST_FILTERS]}
        preview.tested = [label for key in measured_fields(layout) for label in key.labels]
    if every := found.area_series:
        names = quoted(series.name for series in every)
        preview.summary = tr("Areas: {count}: {names}.", count=len(every), names=names)
        preview.warnings = [f"{series.name}: {x}" for series in every for x in series.warnings]
    if found.records and not found.problem:
        try:
            _with_effects(preview, project)
        except InputError as error:
            found.problem = error
    return preview


def _with_effects(preview: Preview, project: Project) -> None:
    from engine.data.records.headings import doubt_about
    from engine.data.records.problems import in_brief, problems_in
    from engine.intake import add, changes_of

    found, had = preview.found, project.section(AntenatalSettings).files
    changes, after = changes_of(project, found), add(project, found)
    preview.summary = sentences(*map(records_in_words, found.records[:3]), str(changes) * bool(had))
    preview.revisions = revisions_table(changes) if changes.revised else None
    preview.whole = next((x for x in after.section(DataSection).series if x.of_areas), None)
    listed = {doubt_about(*pair) for pair in found.proposed.items()}  # beside their columns
    preview.warnings = [x for each in found.records for x in each.warnings if x not in listed]
    if found.content == "areas" and (ledger := after.section(AntenatalSettings).ledger):
        preview.warnings += in_brief(problems_in(ledger)).values()
