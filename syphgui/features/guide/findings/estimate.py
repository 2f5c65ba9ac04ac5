"""The Estimate step: fitting the model, using that fit, and saying what it shows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from engine.language import sentences, tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.results.districts import estimate_districts
from engine.results.fit import FitAssessment, using
from engine.results.funding import FundedPlan
from engine.results.plan import PlanResult
from engine.results.situation import situation_of
from syphgui.features.antenatal.findings import describe_districts
from syphgui.features.fit.findings import fit_findings
from syphgui.features.guide.findings import situation
from syphgui.findings.parts import Findings

_AREA_CHARTS = ("ranks", "map")


@dataclass(frozen=True, eq=False)
class Answer:
    """What a step leads with, and the workbench's fuller `details` of it, with its diagnostics."""

    lead: str
    details: Findings[FitAssessment | PlanResult | FundedPlan]
    each: Sequence["Findings[Answer]"] = ()  # for each option, if the user chooses which to see


def estimate_findings(project: Project, monitor: Monitor) -> Findings[Answer]:
    details = fit_findings(project, monitor.part(0, 0.9))
    assessed = details.answer
    if not assessed.fit.converged:
        return Findings(result=Answer("", details))
    project = using(project, assessed.fit)
    found = situation_of(project, assessed.fit, monitor.part(0.9, 0.95))
    charts, where = [situation.chart(found)], ""
    if project.section(AntenatalSettings).table:
        areas = describe_districts(estimate_districts(project, monitor.part(0.95, 1)))
        if where := situation.worst_areas(areas.answer.estimate):
            shown = [chart for chart in areas.charts if chart.key.endswith(_AREA_CHARTS)]
            charts += [replace(chart, tab=tr("Areas")) for chart in shown]
    return Findings(
        headlines=situation.headlines(found),
        reading=sentences(situation.sureness(found, assessed), where),
        charts=charts,
        tables=situation.own_figures_tables(found),
        result=Answer(sentences(situation.level(found), situation.trend(assessed)), details),
    )
