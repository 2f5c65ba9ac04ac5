"""Computing a report's chapters, all from the same state of the project."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from engine.country.facts import suits_guide
from engine.errors import InputError, RunError
from engine.fit.adoption import adopt, current_fit, fit_in_use, with_fit
from engine.language import chosen_language, tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.country import Country
from engine.project.sections.fit_result import AdoptedFit, FitResult
from engine.project.sections.plan import PlanSettings
from engine.project.sections.report import ReportSettings, Topic
from syphgui.features.guide.findings.options import optimum_words
from syphgui.features.guide.findings.situation import Situation, situation_of
from syphgui.features.plan.findings.words import Words
from syphgui.features.report.findings.topics import (
    Chapter,
    chosen_topics,
    topic_findings,
    topic_titles,
)
from syphgui.findings.parts import Findings
from syphgui.findings.uncertainty_source import fit_cautions


@dataclass(frozen=True, eq=False)
class Results:
    """`project` reproduces `chapters`. It differs from the user's only by a fit."""

    project: Project
    chapters: Sequence[Chapter]
    refitted: bool = False
    situation: Situation | None = None  # for a programme that is using a sound fit
    budget: Words | None = None  # the best use of a budget that the user entered
    language: str | None = field(default_factory=chosen_language)  # that they were worded in

    @property
    def settings(self) -> ReportSettings:
        return self.project.section(ReportSettings)

    @property
    def title(self) -> str:
        return self.settings.title or usual_title(self.project)

    @property
    def failures(self) -> list[str]:
        return [f"{c.title}: {c.findings.failure}" for c in self.chapters if c.findings.failure]

    @property
    def warnings(self) -> list[str]:
        """Each once, with those that bear on every figure first."""
        each = [warning for chapter in self.chapters for warning in chapter.findings.warnings]
        only_fit = all(chapter.topic == "fit" for chapter in self.chapters)
        return list(dict.fromkeys([*([] if only_fit else fit_cautions(self.project)), *each]))


def usual_title(project: Project) -> str:
    if name := project.section(Country).name:
        return tr("{country}: what to do about syphilis", country=name)
    return tr(project.title or project.setup.model.header.title)[:160]


def analysed(project: Project) -> object:
    """What the chapters depend on, which of the report's own settings is only the language."""
    sections = {key: s for key, s in project.sections.items() if key != ReportSettings.key}
    return replace(project, sections=sections), project.section(ReportSettings).language


def needs_fitting(project: Project) -> bool:
    """Whether the report must first make a fit, which can take minutes."""
    return "fit" in chosen_topics(project) and current_fit(project) is None


def compute_results(
    project: Project, monitor: Monitor, known: Mapping[Topic, Findings] | None = None
) -> Results:
    """`known` has findings already computed from this very project.

    An analysis that fails becomes a chapter that says so. A fit that is out of date is made again
    and, if the project was using its values, the other chapters use the new ones.
    """
    topics, found, refitted = chosen_topics(project), dict[Topic, Findings[Any]](known or {}), False
    project = project.with_changes(ReportSettings, {"topics": topics})
    start = 0.8 if needs_fitting(project) else 0.0
    if "fit" in topics:
        if "fit" not in found:
            found["fit"] = _attempt(project, "fit", monitor.part(0, start))
        result: FitResult | None = found["fit"].result
        if result and start and result.converged and _rests_on_a_fit(project):
            project, found, refitted = adopt(project, result), {"fit": found["fit"]}, True
        elif result and result.converged and topics == ("fit",):
            project = adopt(project, result)  # so that the assumptions listed are the fit's
        elif result:
            project = with_fit(project, result)
    left = [topic for topic in topics if topic not in found]
    for done, topic in enumerate(left):
        first, last = (start + (1 - start) * k / len(left) for k in (done, done + 1))
        found[topic] = _attempt(project, topic, monitor.part(first, last))
    fit = (
        fit_in_use(project) if suits_guide(project.setup.model) and "scenarios" in topics else None
    )
    spent = (
        found.get("budget") if "budget" in topics and project.section(PlanSettings).budget else None
    )
    return Results(
        project,
        [Chapter(topic, found[topic]) for topic in topics],
        refitted,
        situation_of(project, fit, monitor.silent())
        if fit and not found["scenarios"].failure
        else None,
        optimum_words(project, spent.answer, monitor.silent())
        if spent and not spent.failure
        else None,
    )


def _rests_on_a_fit(project: Project) -> bool:
    """Whether it took an earlier fit's estimates, and the user has overruled none of them."""
    fitted, values = project.section(AdoptedFit).setup, project.setup.values
    return fitted is not None and all(values.get(n, v) == v for n, v in fitted.centre.items())


def _attempt(project: Project, topic: Topic, monitor: Monitor) -> Findings:
    monitor.report(0, topic_titles()[topic])
    try:
        return topic_findings(project, topic, monitor)
    except (InputError, RunError) as error:
        return Findings(failure=" ".join(str(error).splitlines()))
