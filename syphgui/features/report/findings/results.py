"""Computing a report's chapters, all from the same state of the project."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from engine.country.facts import suits_guide
from engine.diagnostics.catalogue import Diagnostic, ranked
from engine.diagnostics.of_plan import of_basis
from engine.errors import InputError, RunError
from engine.fit.adoption import current_fit, fit_in_use, rests_on_a_fit, with_fit
from engine.language import chosen_language, tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.country import Country
from engine.project.sections.report import ReportSettings, Topic
from engine.results.fit import FitAssessment, assessment_of, needs_fit, using
from engine.results.funding import FundedPlan
from engine.results.situation import Situation, situation_of
from syphgui.features.report.findings.topics import (
    PLAN_TOPICS,
    Chapter,
    chosen_topics,
    results_of,
    topic_findings,
    topic_titles,
)
from syphgui.findings.parts import Findings


@dataclass(frozen=True, eq=False)
class Results:
    """`project` reproduces `chapters`. It differs from the user's only by a fit."""

    project: Project
    chapters: Sequence[Chapter]
    refitted: bool = False
    situation: Situation | None = None  # for a programme that is using a sound fit
    assessed: FitAssessment | None = None  # of that fit
    language: str | None = field(default_factory=chosen_language)  # that they were worded in

    @property
    def settings(self) -> ReportSettings:
        return self.project.section(ReportSettings)

    @property
    def title(self) -> str:
        return self.settings.title or usual_title(self.project)

    @property
    def funded(self) -> FundedPlan | None:
        return results_of(self.chapters, FundedPlan).get("funding")

    @property
    def failures(self) -> list[str]:
        return [f"{c.title}: {c.findings.failure}" for c in self.chapters if c.findings.failure]

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """Those of every chapter, ranked together."""
        others = any(chapter.topic != "fit" for chapter in self.chapters)
        basis = of_basis(self.project) if others else []
        return ranked(basis, *(chapter.findings.diagnostics for chapter in self.chapters))

    @property
    def warnings(self) -> list[str]:
        """Each once: the diagnostics, and then what the analyses of the model itself say."""
        each = [warning for chapter in self.chapters for warning in chapter.findings.warnings]
        return list(dict.fromkeys([*(x.text for x in self.diagnostics), *each]))


def usual_title(project: Project) -> str:
    if name := project.section(Country).name:
        return tr("{country}: what to do about syphilis", country=name)
    return tr(project.title or project.setup.model.header.title)[:160]


def analysed(project: Project) -> object:
    """What the chapters depend on, which of the report's own settings is only the language."""
    sections = project.sections_but(ReportSettings)
    return replace(project, sections=sections), project.section(ReportSettings).language


def needs_fitting(project: Project) -> bool:
    """Whether the report must first make a fit, which can take minutes."""
    return _fits(project) and current_fit(project) is None


def _fits(project: Project) -> bool:
    topics = chosen_topics(project)
    return "fit" in topics or (
        needs_fit(project) and any(x in (*PLAN_TOPICS, "funding") for x in topics)
    )


def compute_results(
    project: Project, monitor: Monitor, known: Mapping[Topic, Findings] | None = None
) -> Results:
    """`known` has findings already computed from this very project.

    An analysis that fails becomes a chapter that says so. A project that needs a fit is fitted
    first, and the other chapters use its values; if that fails, they give no advice.
    """
    topics, found, refitted = chosen_topics(project), dict(known or {}), False
    project = project.with_changes(ReportSettings, {"topics": topics})
    start = 0.8 if needs_fitting(project) else 0.0
    if _fits(project):
        if "fit" not in found:
            found["fit"] = _attempt(project, "fit", monitor.part(0, start))
        if isinstance(assessed := found["fit"].result, FitAssessment):
            refitted = assessed.fit.converged and (
                needs_fit(project) or bool(start and rests_on_a_fit(project))
            )
            # Alone, a fit is used too, so that the assumptions listed are its own.
            keep = using if refitted or topics == ("fit",) else with_fit
            project = keep(project, assessed.fit)
            found = {"fit": found["fit"]} if refitted else found
    left = [topic for topic in topics if topic not in found]
    for done, topic in enumerate(left):
        first, last = (start + (1 - start) * k / len(left) for k in (done, done + 1))
        found[topic] = _attempt(project, topic, monitor.part(first, last))
    results = Results(project, [Chapter(topic, found[topic]) for topic in topics], refitted)
    planned = any(x in topics and not found[x].failure for x in ("scenarios", "funding"))
    if not (planned and suits_guide(project.setup.model) and (fit := fit_in_use(project))):
        return results
    known_before = results.funded and results.funded.situation
    situation = known_before or situation_of(project, fit, monitor.silent())
    return replace(results, situation=situation, assessed=assessment_of(project, fit))


def _attempt(project: Project, topic: Topic, monitor: Monitor) -> Findings:
    monitor.report(0, topic_titles()[topic])
    try:
        return topic_findings(project, topic, monitor)
    except (InputError, RunError) as error:
        return Findings(failure=" ".join(str(error).splitlines()))
