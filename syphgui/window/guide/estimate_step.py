"""Step 3: how much syphilis there is. The model is fitted on arrival, and that fit is used."""

from collections.abc import Callable

from engine.fit.adoption import current_fit, fingerprint
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.country import Country
from engine.project.sections.fit_result import SavedFit
from engine.project.sections.plan import PlanSettings
from engine.results.fit import FitAssessment, using
from syphgui.features.guide.findings.estimate import Answer, estimate_findings
from syphgui.findings.parts import Findings
from syphgui.window.guide.answer_step import AnswerStep


class EstimateStep(AnswerStep):
    key = "guide-estimate"
    compute = estimate_findings

    def invitation(self, project: Project) -> str:
        if project.section(SavedFit).result:
            return tr("Out of date: something has changed since this estimate was made.")
        return tr("The estimate usually takes under a minute.")

    def first_step(self, project: Project) -> dict[str, Callable[[], None]]:
        return {tr("Make the estimate"): self.run}

    def running_note(self) -> str:
        return tr("Working out what your data show. This usually takes under a minute.")

    def is_live(self, project: Project) -> bool:
        return current_fit(project) is not None

    def inputs(self, project: Project) -> object:
        plan, accepted = project.section(PlanSettings), project.section(Country).accepted
        years = plan.first_year, plan.last_year
        return fingerprint(project), years, accepted, project.section(AntenatalSettings)

    def arrive(self) -> None:
        current = self.inputs(self.document.project) == self._asked
        if not (current and (self.running or self.findings)):
            self.run()

    def _finish(self, findings: Findings[Answer]) -> None:
        project, assessed = self.document.project, findings.answer.details.answer
        assert isinstance(assessed, FitAssessment)
        fit = assessed.fit
        if fit.fingerprint == fingerprint(project) and self.inputs(project) == self._asked:
            after = using(project, fit)
            self._asked, self._result = self.inputs(after), findings
            self.document.edit(tr("Estimate"), lambda _: after)
        super()._finish(findings)


STEP = EstimateStep
