"""Reported cases by area, as the Districts page has them: fitted once, and mapped."""

from dataclasses import replace

from engine.antenatal.mapping import case_matches
from engine.diagnostics.catalogue import ranked
from engine.diagnostics.of_districts import unmatched_names
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings, Names
from engine.results.area_fits import AreaFits, area_trends
from syphgui.features.antenatal.findings.charts import area_map
from syphgui.features.antenatal.findings.tables import odd_names
from syphgui.features.fit.findings.by_area import (
    change_title,
    describe_trends,
)
from syphgui.findings.parts import Findings


def trend_findings(project: Project, monitor: Monitor) -> Findings[AreaFits]:
    found, settings = (
        describe_trends(area_trends(project, monitor)),
        project.section(AntenatalSettings),
    )
    cases = found.answer.cases
    if not (settings.boundaries and (matches := case_matches(settings, cases))):
        return found
    values: dict[Names, tuple[str, float]] = {
        (x.name,): (x.name, 100 * x.change.value) for x in cases.trends if x.change
    }
    return replace(
        found,
        charts=[*found.charts, *area_map("trends-map", change_title(), values, settings, matches)],
        tables=[*found.tables, *odd_names(matches)],
    ).diagnosed(ranked(found.diagnostics, unmatched_names(matches, settings.boundaries.source)))
