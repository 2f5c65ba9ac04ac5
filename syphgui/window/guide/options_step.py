"""Step 4: what could be done, and at what cost. The result follows each edit."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QFrame, QLayout, QScrollArea, QStackedWidget, QTabBar, QWidget

from engine.diagnostics.catalogue import Remedy
from engine.errors import InputError
from engine.fit.adoption import fit_in_use
from engine.language import tr
from engine.planning.horizon import Horizon
from engine.planning.titles import base_year_in_words
from engine.project.document import Project
from engine.project.sections.country import Country
from engine.project.sections.draws import Draws
from engine.project.sections.plan import PlanSettings, Scenarios
from syphgui.features.guide.findings.estimate import Answer
from syphgui.features.guide.findings.options import options_findings
from syphgui.findings.parts import Findings
from syphgui.text.number_format import percent, rounded
from syphgui.widgets.basics import STRETCH, column, label, panel, row
from syphgui.widgets.fields import SectionFields
from syphgui.widgets.newer_model import NewerModelOffer
from syphgui.window.guide.answer_step import AnswerStep
from syphgui.window.guide.funding import Funding
from syphgui.window.guide.option_sliders import OptionSliders
from syphgui.window.guide.price_sheet import PriceSheet

_MONEY, _OWN, _TARGET, _PRICES = range(4)
_PLACES = {"money": _MONEY, "options": _OWN, "prices": _PRICES}


class OptionsStep(AnswerStep):
    key = "guide-options"
    compute = options_findings
    most_in_view = 2
    sections = (PlanSettings, Scenarios, Draws, Country)

    _whole = Findings[Answer]()  # with every option, of which one is in view

    def options(self) -> QLayout:
        self.fields = fields = SectionFields(self.document, PlanSettings)
        self.sliders, self.prices = (
            OptionSliders(self.document),
            PriceSheet(self.document, self.runner),
        )
        self.funding, self._newer = (
            Funding(self.document),
            NewerModelOffer(self.document, self.runner),
        )
        self._newer.setParent(self)  # it stays hidden, as a warning makes its offer
        self.sliders.chosen.connect(lambda: self.show_findings(self._whole))
        self.tabs, self._panels = (
            QTabBar(drawBase=False, expanding=False, usesScrollButtons=False),
            QStackedWidget(),
        )
        self.tabs.setAccessibleName(tr("Question"))
        panels = {
            tr("Advice"): self.funding,
            tr("Options"): self.sliders,
            tr("Target"): self._target(),
            tr("Prices"): self.prices,
        }
        for title, each in panels.items():
            self.tabs.addTab(title)
            self._panels.addWidget(_scrolling(each))
        self.tabs.currentChanged.connect(self._choose)
        self.first_year = fields.number("first_year", tr("First year"), " ")
        self.last_year = fields.number("last_year", tr("Last year"), " ")
        for year in (self.first_year, self.last_year):
            year.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 7))
        years = row(label(tr("Years")), self.first_year, label(tr("to")), self.last_year, STRETCH)
        return column(self.tabs, self._panels, years, margin=8)

    def _target(self) -> QWidget:
        goals = [
            (tr("Congenital syphilis"), "congenital"),
            (tr("New infections"), "incidence"),
            (tr("Both"), "both"),
        ]
        self.goal = self.fields.choice("goal", tr("Target"), lambda _: goals, 10)
        self.target_year = self.fields.number("target_year", tr("Target year"))
        self._target_hint = label(role="muted", wrap=True)
        keep = self.fields.check_box(
            "keep_present", tr("Cut nothing"), tr("Keep every present service")
        )
        year = row(label(tr("Target year")), self.target_year, STRETCH)
        return panel(column(self.goal, year, self._target_hint, keep, STRETCH))

    def body(self, options: QLayout) -> QLayout:
        side = QFrame()
        side.setObjectName("card")
        side.setLayout(options)
        side.setFixedWidth(
            max(self.fontMetrics().horizontalAdvance("0" * 42), self.tabs.sizeHint().width() + 20)
        )
        layout = row(side, self.view, spacing=12)
        layout.setStretch(1, 1)
        return layout

    def _choose(self, position: int) -> None:
        self._panels.setCurrentIndex(position)
        if position == _PRICES:
            self.prices.arrive()
        elif position == _TARGET:
            self.fields.set(self.tabs.tabText(position), question="target", keep_present=True)
        elif self.fields.settings.question == "target":
            self.fields.set(self.tabs.tabText(position), question="scenarios")
        self.view.forget_tabs()
        self.show_findings(self._whole)

    def apply(self, remedy: Remedy) -> None:
        if remedy.place in _PLACES:
            self.tabs.setCurrentIndex(_PLACES[remedy.place])
        elif remedy.place == "newer":
            self._newer.move_project()
        else:
            super().apply(remedy)

    def refresh(self) -> None:
        project, settings, shown = (
            self.document.project,
            self.fields.settings,
            self.tabs.currentIndex(),
        )
        if shown != _PRICES and (shown == _TARGET) != (settings.question == "target"):
            with QSignalBlocker(self.tabs):
                self.tabs.setCurrentIndex(_MONEY if shown == _TARGET else _TARGET)
            self._panels.setCurrentIndex(self.tabs.currentIndex())
        self.funding.refresh()
        self.sliders.refresh()
        self.prices.refresh()
        self._show_hints(project, settings)
        if fit_in_use(project):
            super().refresh()
            return
        self._forget()
        self.findings = None
        text = tr(
            "Out of date: the estimate must be made again before the options can be compared."
        )
        self.status.say(
            text, "warning", {tr("Update the estimate"): lambda: self.place_wanted.emit("estimate")}
        )

    def _show_hints(self, project: Project, settings: PlanSettings) -> None:
        with suppress(InputError):  # which the result reports
            years = Horizon.of(project).labels
            self.first_year.setPlaceholderText(f"{years[0]:.0f}")
            self.last_year.setPlaceholderText(f"{years[-1]:.0f}")
        targets = {
            "congenital": tr(
                "At most {limit} congenital cases per 100,000 births, with {share} attending, "
                "tested and treated.",
                limit=rounded(settings.congenital_limit),
                share=percent(settings.coverage_needed, 3),
            ),
            "incidence": tr(
                "{share} fewer infections than in {year}.",
                share=percent(settings.incidence_cut, 3),
                year=base_year_in_words(project),
            ),
        }
        self._target_hint.setText(targets.get(settings.goal) or " ".join(targets.values()))

    def is_live(self, project: Project) -> bool:
        return project is not self.opened_on

    def invitation(self, project: Project) -> str:
        return tr("Comparing the options takes a few seconds.")

    def first_step(self, project: Project) -> dict[str, Callable[[], None]]:
        return {tr("Compare the options"): self.run}

    def subject(self, project: Project) -> object:
        return project.setup.model, project.section(PlanSettings).question == "target"

    def show_findings(self, findings: Findings[Answer]) -> None:
        self._whole, picker = findings, self.sliders.picker
        each = findings.result.each if findings.result else ()
        if self.tabs.currentIndex() == _OWN and 0 <= picker.currentIndex() < len(each):
            findings = replace(each[picker.currentIndex()], result=findings.result)
        super().show_findings(findings)


def _scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(content)
    content.setAutoFillBackground(False)
    area.viewport().setAutoFillBackground(False)
    return area


STEP = OptionsStep
