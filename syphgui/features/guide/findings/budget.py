"""The Budget step: what the plan needs in cash, with its targets, order and areas."""

from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from syphgui.features.funding.findings import funding_findings, period_of
from syphgui.features.funding.findings.money import currency_of
from syphgui.features.guide.findings.estimate import Answer
from syphgui.findings.parts import Findings
from syphgui.text.number_format import money

_DETAILS = ("lines", "order-settings")


def budget_findings(project: Project, monitor: Monitor) -> Findings[Answer]:
    details = funding_findings(project, monitor.part(0, 1))
    funded = details.answer
    total, extra, gap = (
        money(float(each.sum()), currency_of(funded))
        for each in (funded.budget.total, funded.budget.extra, funded.budget.gap)
    )
    lead = tr(
        "For {period} the plan costs {total}, of which {extra} is new. The gap is {gap}.",
        period=period_of(funded),
        total=total,
        extra=extra,
        gap=gap,
    )
    return Findings(
        failure=details.failure,
        charts=details.charts,
        tables=[table for table in details.tables if table.key not in _DETAILS],
        first_tab=details.first_tab,
        result=Answer("" if details.failure else lead, details),
    )
