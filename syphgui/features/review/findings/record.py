"""The record of assumptions, as tables."""

from collections.abc import Iterator

from engine.language import tr
from engine.project.document import Project
from engine.project.sections.assumptions import Assumptions
from syphgui.features.funding.findings.settings import order_settings
from syphgui.findings.parts import Column, Table


def value_titles(project: Project) -> dict[str, str]:
    """Of every value that can have a source and a note."""
    model = project.setup.model
    return {
        "country.gdp_per_head": tr("GDP per head, in US$"),
        "country.per_dollar": tr("Exchange rate"),
        "country.first_trimester": tr("First visits in the first trimester"),
        "country.reported_deaths": tr("Reported deaths of babies"),
        "plan.threshold": tr("Worth of a year of healthy life"),
        "plan.new_money": tr("New money a year"),
        "funding.inflation": tr("Inflation a year"),
        **{f"{kind.key}.{field}": title for kind, field, title, _ in order_settings()},
        **{name: model.title_of(name) for name in model.parameters},
    }


def record_tables(project: Project) -> Iterator[Table]:
    """Those that have any rows."""
    record, titles, tab = project.section(Assumptions), value_titles(project), tr("Record")
    if changes := record.changes[::-1]:
        columns = [
            Column(tr("Name"), [titles.get(x.name, x.name) for x in changes]),
            Column(tr("Before"), [x.before for x in changes], 12),
            Column(tr("After"), [x.after for x in changes], 12),
            Column(tr("Date"), [str(x.day) for x in changes]),
            Column(tr("Changed by"), [x.author or None for x in changes]),
        ]
        yield Table("record-changes", tr("Changes of assumptions"), columns, tab)
    if notes := record.notes:
        columns = [
            Column(tr("Name"), [titles.get(name, name) for name in notes]),
            Column(tr("Source"), [x.source for x in notes.values()]),
            Column(tr("Note"), [x.note for x in notes.values()]),
        ]
        yield Table("record-notes", tr("Your sources and notes"), columns, tab)
