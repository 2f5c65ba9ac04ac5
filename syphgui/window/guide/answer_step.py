"""A step that leads with an answer: a sentence, a chart, at most three warnings, and details."""

from collections.abc import Sequence
from functools import partial
from itertools import zip_longest

from PySide6.QtWidgets import QLayout, QWidget

from engine.diagnostics.catalogue import Diagnostic, Remedy, for_a_director
from engine.language import tr
from syphgui.features.guide.findings.estimate import Answer
from syphgui.findings.parts import Findings
from syphgui.widgets.basics import button, column, label, row
from syphgui.widgets.messages import MessageStrip
from syphgui.widgets.page import AnalysisPage

MOST_IN_VIEW = 3
# Those that the guided path has. Any other remedy is in the words of its warning.
_PLACES = ("country", "data", "estimate", "prices", "options", "money", "funds", "stock", "newer")


class AnswerStep(AnalysisPage[Answer]):
    most_in_view = MOST_IN_VIEW

    def tools(self) -> QLayout:
        self.lead = label(role="title", wrap=True)
        self.strips = [MessageStrip() for _ in range(self.most_in_view)]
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
        self._show_diagnostics(() if detailed else self.diagnostics)

    @property
    def diagnostics(self) -> Sequence[Diagnostic]:
        answer = self._shown.result
        return for_a_director(answer.details.diagnostics) if answer else ()

    def _show_diagnostics(self, every: Sequence[Diagnostic]) -> None:
        in_view = every[self._first : self._first + self.most_in_view]
        for strip, each in zip_longest(self.strips, in_view):
            usable = [x for x in each.remedies if x.change or x.place in _PLACES] if each else []
            actions = {remedy.label: partial(self.apply, remedy) for remedy in usable}
            strip.say(each.text if each else "", "warning", actions)
        left = len(every) - self._first - len(in_view)
        self.more_button.setText(
            tr("More warnings ({count})", count=left) if left else tr("First warnings")
        )
        self.more_button.setVisible(len(every) > self.most_in_view)

    def _show_more(self) -> None:
        following = self._first + self.most_in_view
        self._first = following * (following < len(self.diagnostics))
        self._show_diagnostics(self.diagnostics)

    def apply(self, remedy: Remedy) -> None:
        if remedy.change is None:
            self.place_wanted.emit(remedy.place)
        elif self.document.edit(remedy.label, remedy.change):
            self.arrive()
