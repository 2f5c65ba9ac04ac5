"""A plan's findings: the ladder and the scenarios, or the optimiser's answer."""

from dataclasses import replace

from engine.monitor import Monitor
from engine.project.document import Project
from engine.results.plan import PlanResult, make_plan
from syphgui.features.plan.findings.budget import describe_allocation, describe_curve
from syphgui.features.plan.findings.scenarios import describe_comparison
from syphgui.findings.parts import Findings


def plan_findings(project: Project, monitor: Monitor) -> Findings[PlanResult]:
    """The answer to the question that the project's plan asks."""
    return describe_plan(make_plan(project, monitor.describing(describe_plan)))


def describe_plan(result: PlanResult) -> Findings[PlanResult]:
    shown = compared = describe_comparison(result)
    if result.allocation:
        shown = describe_allocation(result, result.allocation)
    elif result.curve:
        shown = describe_curve(result, result.curve)
    summary = {**compared.summary, **shown.summary}
    shown = replace(shown, summary=summary, failure=result.failure, result=result)
    return shown.diagnosed(result.diagnostics)
