"""The analyses that a report can hold, and which of them a project calls for."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar, get_args

from engine.funding.activity import can_budget
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.area_cases import AreaCases
from engine.project.sections.compare import CompareSettings
from engine.project.sections.control import ControlSettings
from engine.project.sections.data import DataSection
from engine.project.sections.fit import FitSettings
from engine.project.sections.fit_result import SavedFit
from engine.project.sections.funding import FundingSettings
from engine.project.sections.plan import PlanSettings, Scenarios
from engine.project.sections.report import ReportSettings, Topic
from engine.project.sections.sensitivity import SensitivitySettings
from engine.project.sections.simulate import SimulateSettings
from engine.project.sections.threshold import ThresholdSettings
from engine.results.fit import needs_fit
from syphgui.features.antenatal.findings import antenatal_findings
from syphgui.features.antenatal.findings.trends import trend_findings
from syphgui.features.compare.findings import comparison_findings
from syphgui.features.control.findings import control_findings
from syphgui.features.fit.findings import fit_findings
from syphgui.features.funding.findings import funding_findings
from syphgui.features.plan.findings import plan_findings
from syphgui.features.sensitivity.findings import sensitivity_findings
from syphgui.features.simulate.findings import simulation_findings
from syphgui.features.threshold.findings import threshold_findings
from syphgui.findings.parts import Findings

R = TypeVar("R")
TOPICS: tuple[Topic, ...] = get_args(Topic)
PLAN_TOPICS = ("scenarios", "budget", "target", "curve")


def topic_titles() -> dict[Topic, str]:
    return {
        "scenarios": tr("Scenarios compared"),
        "funding": tr("Budget, targets and order"),
        "budget": tr("The best use of the budget"),
        "target": tr("The cost of the target"),
        "curve": tr("What more money buys"),
        "antenatal": tr("Congenital syphilis by area"),
        "trends": tr("Reported cases by area"),
        "fit": tr("The model against the data"),
        "simulate": tr("The epidemic over time"),
        "threshold": tr("Will it die out?"),
        "sensitivity": tr("What matters most"),
        "control": tr("The best effort over time"),
        "compare": tr("The models compared"),
    }


def obstacle(project: Project, topic: Topic) -> str:
    """Why the project cannot have this topic; nothing if it can."""
    model = project.setup.model
    if topic in ("budget", "target", "curve") and not model.levers:
        return tr("It needs a model with costs, such as the national programme.")
    if topic == "funding" and not (
        can_budget(model) or project.section(AntenatalSettings).has_figures
    ):
        return tr("It needs a model with costs, such as the national programme.")
    if topic == "fit" and not project.section(DataSection).series:
        return tr("It needs data: import some on the Data page.")
    if topic == "antenatal" and not project.section(AntenatalSettings).table:
        return tr("It needs antenatal figures: import some on the Districts page.")
    if topic == "trends" and not project.section(AreaCases).trends:
        return tr("It needs cases by area: fit some on the Districts page.")
    if topic == "control" and not model.controls:
        return tr("This model has no controls.")
    return ""


def chosen_topics(project: Project) -> tuple[Topic, ...]:
    """The user's choice, or else what they have worked on; never none."""
    wanted = project.section(ReportSettings).topics
    if wanted is None:
        wanted = tuple(topic for topic, used in _worked_on(project).items() if used)
    possible = [topic for topic in TOPICS if topic in wanted and not obstacle(project, topic)]
    return tuple(possible) or ("simulate",)


def _worked_on(project: Project) -> dict[Topic, bool]:
    plan, has = project.section(PlanSettings), project.sections.__contains__
    by_area = project.section(AntenatalSettings).table or project.section(AreaCases).trends
    # Figures by area say nothing of the model, whose scenarios would be for no real country.
    untouched = by_area and not (has(SavedFit.key) or has(PlanSettings.key) or needs_fit(project))
    return {
        "scenarios": bool(project.setup.model.levers and not untouched) or has(Scenarios.key),
        "funding": (can_budget(project.setup.model) and not untouched) or has(FundingSettings.key),
        "compare": has(CompareSettings.key),
        "antenatal": True,
        "trends": True,
        "budget": plan.question == "budget" or plan.budget is not None,
        "target": plan.question == "target",
        "curve": plan.question == "curve",
        "fit": has(SavedFit.key) or has(FitSettings.key) or needs_fit(project),
        "simulate": has(SimulateSettings.key) or bool(project.pins),
        "threshold": has(ThresholdSettings.key),
        "sensitivity": has(SensitivitySettings.key),
        "control": has(ControlSettings.key),
    }


def topic_findings(project: Project, topic: Topic, monitor: Monitor) -> Findings:
    """As on the topic's own page, except that a run over time always has its bands."""
    if topic in PLAN_TOPICS:
        return plan_findings(project.with_changes(PlanSettings, {"question": topic}), monitor)
    if topic == "simulate":
        project = project.with_changes(SimulateSettings, {"bands": True})
    compute: dict[Topic, Callable[[Project, Monitor], Findings]] = {
        "funding": funding_findings,
        "compare": comparison_findings,
        "antenatal": antenatal_findings,
        "trends": trend_findings,
        "fit": fit_findings,
        "simulate": simulation_findings,
        "threshold": threshold_findings,
        "sensitivity": sensitivity_findings,
        "control": control_findings,
    }
    return compute[topic](project, monitor)


@dataclass(frozen=True, eq=False)
class Chapter:
    topic: Topic
    findings: Findings

    @property
    def title(self) -> str:
        return topic_titles()[self.topic]

    def file_stem(self, key: str) -> str:
        """The name of a chart's or a table's file, which no other chapter has."""
        key = key.removeprefix("plan-").removeprefix(f"{self.topic}-")
        return key if key == self.topic else f"{self.topic}-{key}"


def results_of(chapters: Iterable[Chapter], kind: type[R]) -> dict[Topic, R]:
    """Those of one type, from the chapters that can be relied on."""
    found = {x.topic: x.findings.result for x in chapters if not x.findings.failure}
    return {topic: result for topic, result in found.items() if isinstance(result, kind)}
