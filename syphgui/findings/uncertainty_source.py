"""Where a project's uncertainty comes from, in plain words."""

from engine.diagnostics.of_plan import of_ranges
from engine.language import all_of, tr
from engine.project.document import Project
from engine.project.sections.draws import Draws
from engine.project.uncertainty import ASSUMED_SPREAD, project_ranges, uses_fit
from engine.sensitivity.distributions import present_values
from syphgui.text.number_format import percent


def uncertainty_source(project: Project) -> str:
    """A sentence on what `project_samples` varies."""
    if uses_fit(project):
        fitted = project.section(Draws).values.keys() & present_values(project.setup).keys()
        text = tr(
            "The uncertainty is that of the fit to your data, in {values}; all others are held "
            "fixed."
        )
        if project.section(Draws).medians and any("@" in name for name in fitted):
            fitted = {name.partition("@")[0] for name in fitted}
            text = tr(
                "The uncertainty is that of the fit to your data, in {values} and their trends; "
                "all others are held fixed."
            )
        return text.format(values=_values(len(fitted)))
    origins = [each.origin for each in project_ranges(project).values()]
    sources = {
        "model": tr("the model's ranges for {values}"),
        "user": tr("your ranges for {values}"),
        "assumed": tr("an assumed ±{spread} on {values}"),
    }
    parts = [
        text.format(values=_values(origins.count(origin)), spread=percent(ASSUMED_SPREAD))
        for origin, text in sources.items()
        if origin in origins
    ]
    if not parts:
        return tr("No value is uncertain.")
    return tr("The uncertainty comes from {sources}.", sources=all_of(parts))


def uncertainty_warnings(project: Project) -> list[str]:
    return [each.text for each in of_ranges(project)]


def _values(count: int) -> str:
    return tr("1 value") if count == 1 else tr("{count} values", count=count)
