"""Step 7: adopting the plan, and holding it against each quarter's figures."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QLayout, QLineEdit

from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.report import ReportSettings
from engine.project.sections.review import AdoptedPlans
from engine.results.adopting import adopt_plan
from engine.results.funding import fund
from engine.results.review import Review, refitted, with_plan_chosen
from syphgui.features.report.folder import REVIEW, WORD_REVIEW, new_folder
from syphgui.features.report.review_folder import write_review
from syphgui.features.report.window_thread import WindowThread
from syphgui.features.review.findings import review_findings
from syphgui.features.review.record_dialog import RecordDialog
from syphgui.widgets.basics import STRETCH, button, column, drop_down, row
from syphgui.widgets.file_dialogs import ask_for_folder, open_outside
from syphgui.widgets.messages import MessageStrip
from syphgui.widgets.page import AnalysisPage
from syphgui.window.guide.adding_files import add_files


class ReviewStep(AnalysisPage[Review]):
    key = "guide-review"
    compute = review_findings

    def options(self) -> QLayout:
        self._window_thread, self.outcome = WindowThread(self), MessageStrip()
        self.plans = drop_down(tr("Adopted plan"), 16)
        self.plans.activated.connect(self._choose)
        self.name = QLineEdit(placeholderText=tr("Name, to adopt the plan"), maxLength=160)
        self.name.setAccessibleName(self.name.placeholderText())
        self.name.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 28))
        self.adopt_button = button(
            tr("Adopt"),
            self._adopt,
            tr("Keeps today's targets, forecast, budget and order, beside any earlier plan"),
        )
        self.add_button = button(tr("Add new figures…"), self.add_files)
        self.save_button = button(tr("Save the review…"), self._save, primary=True)
        self.record_button = button(tr("Record of assumptions…"), self._show_record)
        self.fit_button = button(tr("Update the estimate"), self._refit)
        self.document.opened.connect(self.outcome.clear)
        return column(
            row(
                self.plans, self.name, self.adopt_button, STRETCH, self.add_button, self.save_button
            ),
            self.outcome,
        )

    def tools(self) -> QLayout:
        return row(self.fit_button, self.record_button)

    def is_live(self, project: Project) -> bool:
        return project.section(AdoptedPlans).in_review is not None

    def invitation(self, project: Project) -> str:
        return tr(
            "Once the plan is agreed, adopt it. That keeps its targets, forecast, budget and "
            "order as they are today. Then add each quarter's export here, to see where you "
            "stand."
        )

    def first_step(self, project: Project) -> dict[str, Callable[[], None]]:
        return {tr("Record of assumptions…"): self._show_record}

    def subject(self, project: Project) -> object:
        return project.section(AdoptedPlans).in_review

    def inputs(self, project: Project) -> object:
        return project.setup, project.seed, project.sections_but(ReportSettings)

    def running_note(self) -> str:
        return tr("Reviewing the plan")

    def arrive(self) -> None:
        (self.add_button if self.is_live(self.document.project) else self.name).setFocus()

    def on_findings(self) -> None:
        adopted = self.document.project.section(AdoptedPlans)
        self.plans.clear()
        self.plans.addItems([plan.name for plan in adopted.plans])
        self.plans.setCurrentText(adopted.in_review.name if adopted.in_review else "")
        for part in (self.plans, self.add_button, self.save_button):
            part.setVisible(bool(adopted.plans))
        self.save_button.setEnabled(self.findings is not None)
        self.fit_button.setVisible(bool(self.findings and self.findings.answer.awaits_a_fit))

    def _choose(self) -> None:
        name = self.plans.currentText()
        self.document.edit(tr("Adopted plan"), lambda project: with_plan_chosen(project, name))

    def _change(self, name: str, work: Callable[[Project, Monitor], Project]) -> None:
        """An edit that takes time. If another is made meanwhile, it starts again."""
        project, key = self.document.project, f"{self.key} change"

        def done(changed: Project) -> None:
            if self.document.project is project:
                self.name.clear()
                self.document.edit(name, lambda _: changed)
            else:
                self._change(name, work)

        self.outcome.clear()
        self.runner.submit(key, partial(work, project), done, self._refuse)

    def _refuse(self, message: str) -> None:
        self.outcome.say(message, "error")

    def _adopt(self) -> None:
        name = self.name.text()
        self._change(tr("Adopt"), lambda project, monitor: adopt_plan(fund(project, monitor), name))

    def _refit(self) -> None:
        self._change(tr("Update the estimate"), refitted)

    def add_files(self, paths: Sequence[Path] = ()) -> None:
        add_files(self, self.outcome, paths)

    def _show_record(self) -> None:
        RecordDialog(self, self.document).open()

    def _save(self) -> None:
        findings = self.findings
        parent = findings and ask_for_folder(self, tr("Choose where to put the report's folder"))
        if not (findings and parent):
            return
        folder = new_folder(parent, tr("Review"))
        findings = replace(findings, result=replace(findings.answer, project=self.document.project))

        def work(monitor: Monitor) -> object:
            in_window = partial(self._window_thread.call, monitor=monitor)
            return write_review(findings, folder, monitor, in_window)

        def written(_: object) -> None:
            offered = {
                tr("Open in Word"): folder / WORD_REVIEW,
                tr("Open the PDF"): folder / REVIEW,
                tr("Open the folder"): folder,
            }
            actions = {name: partial(open_outside, self, path) for name, path in offered.items()}
            self.outcome.say(tr("The report is in {folder}", folder=folder), "note", actions)

        self.outcome.say(tr("Writing the review…"))
        lost = tr("The review is still being written, and would be lost. Cancel to let it finish.")
        self.runner.submit(f"{self.key} writing", work, written, self._refuse, loses=lost)


STEP = ReviewStep
