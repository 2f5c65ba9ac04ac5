"""What a chart must say for itself once it has left the program."""

from datetime import date

from engine import __version__
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.country import Country
from engine.project.sections.data import DataSection
from syphgui.text.number_format import long_date

_MOST_SOURCES, _LONGEST = 3, 120


def caption(project: Project | None) -> str:
    """Its place, its sources and today's date."""
    made = tr("SyphGUI {version}, {date}.", version=__version__, date=long_date(date.today()))
    if project is None:
        return made
    header, place = project.setup.model.header, project.section(Country).name or project.title
    files = dict.fromkeys(each.source for each in project.section(DataSection).series)
    sources = [_short(source) for source in files if source][:_MOST_SOURCES]
    parts = [
        f"{_short(tr(place))}." if place else "",
        tr("Model: {model}.", model=_short(tr(header.title))),
        tr("Data: {sources}.", sources="; ".join(sources)) if sources else "",
        made,
    ]
    return " ".join(filter(None, parts))


def _short(text: str) -> str:
    return f"{text[:_LONGEST]}…" if len(text) > _LONGEST else text.rstrip(".")
