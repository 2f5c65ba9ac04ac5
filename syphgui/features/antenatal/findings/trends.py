"""Reported cases by area, as the Districts page has them: fitted once, and mapped."""

from dataclasses import replace

from engine.antenatal.mapping import case_matches
from engine.errors import InputError
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings, Names
from engine.project.sections.area_cases import AreaCases
from engine.project.sources import open_source
from syphgui.features.antenatal.findings.cautions import unmatched_names
from syphgui.features.antenatal.findings.charts import area_map
from syphgui.features.antenatal.findings.tables import odd_names
from syphgui.features.fit.findings.by_area import (
    change_title,
    describe_trends,
    fit_each_area,
    for_many_areas,
)
from syphgui.findings.parts import Findings


def trend_findings(project: Project, monitor: Monitor) -> Findings[AreaCases]:
    """From the saved trends or else, by fitting the programme model as it is shipped, new ones.

    `result` is the section with its trends.
    """
    cases, settings = project.section(AreaCases), project.section(AntenatalSettings)
    if not cases.series:
        raise InputError(tr("There are no cases by area yet. Import a table of them."))
    if cases.trends:
        found = describe_trends(cases)
    else:
        shipped = replace(for_many_areas(open_source("programme")), seed=project.seed)
        found = fit_each_area(cases.series, shipped.with_section, monitor)
    if not (settings.boundaries and (matches := case_matches(settings, cases))):
        return found
    values: dict[Names, tuple[str, float]] = {
        (x.name,): (x.name, 100 * x.change.value) for x in found.answer.trends if x.change
    }
    return replace(
        found,
        charts=[*found.charts, *area_map("trends-map", change_title(), values, settings, matches)],
        tables=[*found.tables, *odd_names(matches)],
        warnings=[*found.warnings, *unmatched_names(matches, settings.boundaries.source)],
    )
