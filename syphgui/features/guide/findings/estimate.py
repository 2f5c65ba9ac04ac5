"""The Estimate step: fitting the model, using that fit, and saying what it shows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from engine.fit.adoption import adopt, is_adopted, with_fit
from engine.language import sentences, tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.fit_result import FitResult
from syphgui.features.antenatal.findings import antenatal_findings
from syphgui.features.fit.findings import fit_findings
from syphgui.features.guide.findings.concerns import Concern, estimate_concerns, failure_concern
from syphgui.features.guide.findings.situation import situation_of, worst_areas
from syphgui.findings.parts import Findings

_AREA_CHARTS = ("ranks", "map")


@dataclass(frozen=True, eq=False)
class Answer:
    """What a step leads with, and the workbench's fuller `details` of it."""

    lead: str
    concerns: Sequence[Concern]
    details: Findings[Any]
    each: Sequence[Findings[Any]] = ()  # for each option, if the user chooses which to see


def using(project: Project, fit: FitResult) -> Project:
    """With a sound fit's values in use. A failed one is kept too, so that it is not run again."""
    if not fit.converged:
        return with_fit(project, fit)
    return project if is_adopted(project, fit) else adopt(project, fit)


def estimate_findings(project: Project, monitor: Monitor) -> Findings[Answer]:
    """`result` is an `Answer`, and the fit is the `result` of its details."""
    details = fit_findings(project, monitor.part(0, 0.9))
    fit = details.answer
    if not fit.converged:
        return Findings(result=Answer("", [failure_concern(project, fit)], details))
    project = using(project, fit)
    situation = situation_of(project, fit, monitor.part(0.9, 0.95))
    charts, where = [situation.chart], ""
    if project.section(AntenatalSettings).table:
        areas = antenatal_findings(project, monitor.part(0.95, 1))
        if where := worst_areas(areas.answer):
            shown = [chart for chart in areas.charts if chart.key.endswith(_AREA_CHARTS)]
            charts += [replace(chart, tab=tr("Areas")) for chart in shown]
    return Findings(
        headlines=situation.headlines,
        reading=sentences(situation.sureness, where),
        charts=charts,
        result=Answer(
            sentences(situation.level, situation.trend), estimate_concerns(project, fit), details
        ),
    )
