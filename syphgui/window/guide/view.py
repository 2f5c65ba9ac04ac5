"""The frame of the guided path: the list of steps, the step in view, progress, Back and Next."""

import importlib
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy, QStackedWidget, QWidget

from engine.diagnostics.catalogue import Remedy
from engine.fit.adoption import current_fit, fit_in_use
from engine.fit.choices import fitted_series
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.fit_result import SavedFit
from engine.project.sections.review import AdoptedPlans
from syphgui.widgets.basics import STRETCH, button, column, row
from syphgui.widgets.messages import MessageStrip
from syphgui.widgets.page import Page
from syphgui.widgets.task_progress import TaskProgress
from syphgui.window.guide.country_step import still_to_enter
from syphgui.window.guide.steps import step_titles
from syphgui.workspace.document import Document
from syphgui.workspace.tasks import TaskRunner

if TYPE_CHECKING:
    from syphgui.window.guide.answer_step import AnswerStep
    from syphgui.window.guide.data_step import DataStep
    from syphgui.window.guide.review_step import ReviewStep

_KEYS = tuple(step_titles())


class Guide(QWidget):
    """It computes only while it is `active`, since the workbench shares its project."""

    workbench_wanted = Signal()

    def __init__(self, document: Document, runner: TaskRunner) -> None:
        super().__init__()
        self.document, self._runner = document, runner
        self.key, self.active = _KEYS[0], False
        self._steps: dict[str, Page] = {}
        self._stack, self.refusal = QStackedWidget(), MessageStrip()
        self.step_buttons = {key: button("", partial(self.go, key)) for key in _KEYS}
        for each in self.step_buttons.values():
            each.setObjectName("step")
            each.setCheckable(True)
        self.explore_button = button(
            tr("Explore a model"),
            self.workbench_wanted.emit,
            tr("The same project, with every value of the model and every analysis"),
        )
        self.back_button = button(tr("Back"), lambda: self._move(-1))
        self.next_button = button(tr("Next"), lambda: self._move(1), primary=True)
        for each, keys in ((self.back_button, "Alt+Left"), (self.next_button, "Alt+Right")):
            each.setShortcut(QKeySequence(keys))
        self.progress = TaskProgress(runner, self.cancel, hides=True)
        self._lay_out()
        document.changed.connect(self.refresh)
        document.refused.connect(self._refuse)

    def _lay_out(self) -> None:
        rail = QFrame()
        rail.setObjectName("card")
        rail.setLayout(
            column(*self.step_buttons.values(), STRETCH, self.explore_button, spacing=2, margin=8)
        )
        rail.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 21))
        area = self.area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setWidget(self._stack)
        for each in (self.back_button, self.next_button):
            each.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 13))
        bottom = row(self.progress, self.back_button, self.next_button)
        bottom.setStretch(0, 1)
        main = column(area, self.refusal, bottom)
        main.setStretch(0, 1)
        layout = row(rail, main, spacing=18, margin=12)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    @property
    def page(self) -> Page:
        """The step in view. Each is imported when it is first shown."""
        if self.key not in self._steps:
            module = importlib.import_module(f"{__package__}.{self.key}_step")
            step = self._steps[self.key] = module.STEP(self.document, self._runner)
            step.place_wanted.connect(self._go_to_place)
            self._stack.addWidget(step)
        return self._steps[self.key]

    def select_page(self, key: str) -> None:
        """Bring a step to the front, without computing it."""
        self.key = key if key in _KEYS else _KEYS[0]

    def go(self, key: str) -> None:
        """To a step, unless an earlier one still lacks something; then to that one."""
        self.next_button.setFocus()  # which takes in whatever is half typed
        if self.active and not self.page.leave():
            return
        lacking = _obstacles(self.document.project)
        blocked = next((each for each in _KEYS[: _KEYS.index(key)] if each in lacking), None)
        if key == "review" and self.document.project.section(AdoptedPlans).plans:
            blocked = None  # new figures put the estimate out of date, but not the adopted plan
        self.key = blocked or key
        self.page.opened_on = None
        self.refresh()
        self.page.arrive()
        if blocked and blocked != "estimate":
            self.refusal.say(lacking[blocked], "warning")

    def _go_to_place(self, place: str) -> None:
        """A remedy's place is a step, or else a part of Options."""
        self.go(place if place in _KEYS else "options")
        if place not in _KEYS and self.key == "options":
            cast("AnswerStep", self.page).apply(Remedy("", place=place))

    def add_files(self, paths: Sequence[Path]) -> None:
        """Files may be dropped on any step. With none, the user is asked for some."""
        self.key = self.key if self.key == "review" else "data"
        self.refresh()
        cast("DataStep | ReviewStep", self.page).add_files(paths)

    def _move(self, by: int) -> None:
        self.go(_KEYS[_KEYS.index(self.key) + by])

    def run(self) -> None:
        self.page.run()

    def cancel(self) -> None:
        for step in self._steps.values():
            step.cancel()
        self._runner.cancel_shown()

    def refresh(self) -> None:
        if not self.active:
            return
        self.refusal.clear()
        self._stack.setCurrentWidget(self.page)
        for step in self._steps.values():  # so that only the step in view claims room
            kinds = QSizePolicy.Policy
            policy = kinds.Preferred if step is self.page else kinds.Ignored
            step.setSizePolicy(policy, policy)
        self._mark_steps(self.document.project)
        self.page.refresh()

    def _mark_steps(self, project: Project) -> None:
        lacking = _obstacles(project)
        stale = project.section(SavedFit).result is not None and not current_fit(project)
        for position, (key, title) in enumerate(step_titles().items()):
            done = key not in lacking and position < max(3, _KEYS.index(self.key))
            text = f"{'✓' if done else position + 1}   {title}"
            if stale and _KEYS.index("estimate") <= position < _KEYS.index("review"):
                text = f"{position + 1}   {title}\n     {tr('out of date')}"
            self.step_buttons[key].setText(text)
            self.step_buttons[key].setChecked(key == self.key)
        self.back_button.setEnabled(self.key != _KEYS[0])
        self.next_button.setVisible(self.key != _KEYS[-1])
        self.next_button.setEnabled(self.key != "estimate" or "estimate" not in lacking)

    def _refuse(self, message: str) -> None:
        self.refusal.say(message, "error", {tr("Dismiss"): self.refusal.clear})


def _obstacles(project: Project) -> dict[str, str]:
    """What each step still needs before those after it can be answered."""
    found = {"country": still_to_enter(project)}
    if not fitted_series(project):
        found["data"] = tr("Add a file, or type one prevalence, to go on.")
    if not fit_in_use(project):
        found["estimate"] = tr("The estimate comes first.")
    return {key: text for key, text in found.items() if text}
