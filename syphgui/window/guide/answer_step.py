"""A step that leads with an answer: a sentence, a chart, at most three warnings, and details."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QLayout, QWidget

from engine.language import tr
from syphgui.features.guide.findings.concerns import Concern, Remedy
from syphgui.features.guide.findings.estimate import Answer
from syphgui.findings.parts import Findings
from syphgui.widgets.basics import button, column, label, row
from syphgui.widgets.messages import MessageStrip
from syphgui.widgets.page import AnalysisPage

MOST_IN_VIEW = 3


class AnswerStep(AnalysisPage[Answer]):
    """The `result` of its findings is an `Answer`."""

    def tools(self) -> QLayout:
        self.lead = label(role="title", wrap=True)
        self.strips = [MessageStrip() for _ in range(MOST_IN_VIEW)]
        self._shown, self._first = Findings[Answer](), 0
        self.more_button = button("", self._show_more)
        self.details_button = button(
            tr("Details"),
            lambda: self.show_findings(self._shown),
            tr("Methods, tables and every warning"),
        )
        self.details_button.setCheckable(True)
        return row(self.more_button, self.details_button)

    def lay_out(self, options: QLayout) -> QLayout:
        layout = column(self.lead, self.status, self.body(options), column(*self.strips, spacing=3))
        layout.setStretch(2, 1)
        return layout

    def body(self, options: QLayout) -> QLayout | QWidget:
        return self.view

    def show_findings(self, findings: Findings[Answer]) -> None:
        self._first *= findings is self._shown
        self._shown = findings
        answer: Answer | None = findings.result
        detailed = self.details_button.isChecked()
        self.view.show_findings(answer.details if answer and detailed else findings)
        self.lead.setText(answer.lead if answer else "")
        self.lead.setVisible(bool(self.lead.text()))
        self.details_button.setVisible(answer is not None)
        self._show_concerns(answer.concerns if answer and not detailed else ())

    def _show_concerns(self, concerns: Sequence[Concern]) -> None:
        in_view = concerns[self._first : self._first + MOST_IN_VIEW]
        for strip, concern in zip(
            self.strips, [*in_view, *[Concern("")] * MOST_IN_VIEW], strict=False
        ):
            actions = {remedy.label: partial(self.apply, remedy) for remedy in concern.remedies}
            strip.say(concern.text, "warning", actions)
        left = len(concerns) - self._first - len(in_view)
        self.more_button.setText(
            tr("More warnings ({count})", count=left) if left else tr("First warnings")
        )
        self.more_button.setVisible(len(concerns) > MOST_IN_VIEW)

    def _show_more(self) -> None:
        concerns = self._shown.answer.concerns
        self._first = (self._first + MOST_IN_VIEW) * (self._first + MOST_IN_VIEW < len(concerns))
        self._show_concerns(concerns)

    def apply(self, remedy: Remedy) -> None:
        if remedy.change is None:
            self.place_wanted.emit(remedy.place)
        elif self.document.edit(remedy.label, remedy.change):
            self.arrive()
