"""What limits the advice: the new money, the threshold, and how fast each service can grow."""

from functools import partial

from PySide6.QtWidgets import QWidget

from engine.errors import InputError
from engine.language import tr
from engine.planning.economics import threshold_of
from engine.planning.horizon import Horizon
from engine.project.document import Project
from engine.project.sections.country import Country
from engine.project.sections.plan import PlanSettings, Scenarios
from syphgui.text.number_format import percent, rounded
from syphgui.widgets.basics import STRETCH, button, column, label, panel, row
from syphgui.widgets.fields import NumberField, SectionFields
from syphgui.workspace.document import Document


class Funding(QWidget):
    """A year's own ceiling, and a limit on growth, get their fields when they are first shown."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, fields = document, SectionFields(document, PlanSettings)
        self.new_money = fields.number("new_money", tr("New money a year"), tr("no limit"))
        self.threshold = fields.number("threshold", tr("Worth of a year of healthy life"), " ")
        for field in (self.new_money, self.threshold):
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 20))
        self._money_hint, self._threshold_hint = (label(role="muted", wrap=True) for _ in range(2))
        self.years_button = button(tr("Different in some years"), self.refresh)
        self.limits_button = button(tr("Limits on growth"), self.refresh)
        for each in (self.years_button, self.limits_button):
            each.setCheckable(True)
        self.years: dict[int, NumberField] = {}
        self.limits: dict[str, NumberField] = {}
        self._lines: dict[int | str, QWidget] = {}
        self._year_rows, self._limit_rows = column(spacing=4), column(spacing=4)
        self._limits_hint = label(
            tr("The most that each service can rise in a year. Those in grey are assumed."),
            "muted",
            wrap=True,
        )
        self.setLayout(
            column(
                label(self.new_money.accessibleName(), "heading"),
                self.new_money,
                self._money_hint,
                self.years_button,
                self._year_rows,
                label(self.threshold.accessibleName(), "heading", wrap=True),
                self.threshold,
                self._threshold_hint,
                self.limits_button,
                self._limits_hint,
                self._limit_rows,
                STRETCH,
                spacing=8,
            )
        )

    def refresh(self) -> None:
        project = self._document.project
        settings, currency = project.section(PlanSettings), project.section(Country).currency
        self._money_hint.setText(
            tr("In {currency}, beyond what is spent now. Nothing is cut.", currency=currency)
        )
        if usual := threshold_of(project.with_changes(PlanSettings, {"threshold": None})):
            self.threshold.setPlaceholderText(rounded(usual.value, 3))
            self._threshold_hint.setText(
                tr("In {currency}. {source}.", currency=currency, source=tr(usual.source))
            )
        self.years_button.setChecked(
            self.years_button.isChecked() or bool(settings.new_money_by_year)
        )
        try:
            years = (
                list(map(int, Horizon.of(project).labels)) if self.years_button.isChecked() else []
            )
        except InputError:  # which the result reports
            years = []
        levers = project.setup.model.levers if self.limits_button.isChecked() else {}
        for year in years:
            self._year(year).setPlaceholderText(self.new_money.text() or tr("no limit"))
        for name, lever in levers.items():
            share = project.setup.model.parameters[name].unit == "proportion"
            self._limit(name, share).setPlaceholderText(
                (percent if share else rounded)(lever.growth, 3)
            )
        self._limits_hint.setVisible(bool(levers))
        for key, line in self._lines.items():
            line.setVisible(key in years or key in levers)

    def _year(self, year: int) -> NumberField:
        if year not in self.years:
            title = tr("New money in {year}", year=year)
            self.years[year] = field = NumberField(
                self._document,
                title,
                lambda project: project.section(PlanSettings).new_money_by_year.get(year),
                partial(_with_entry, PlanSettings, "new_money_by_year", year, title),
                " ",
            )
            field.setFixedWidth(self.new_money.width())
            self._lines[year] = panel(row(label(str(year)), field, STRETCH))
            self._year_rows.insertWidget(sorted(self.years).index(year), self._lines[year])
            self.setTabOrder(self.years.get(year - 1, self.years_button), field)
        return self.years[year]

    def _limit(self, name: str, share: bool) -> NumberField:
        if name not in self.limits:
            title, last = (
                self._document.setup.model.title_of(name),
                [self.limits_button, *self.limits.values()][-1],
            )
            self.limits[name] = field = NumberField(
                self._document,
                title,
                lambda project: project.section(Scenarios).growth.get(name),
                partial(_with_entry, Scenarios, "growth", name, title),
                " ",
                percent=share,
            )
            line = row(label(title, wrap=True), field)
            line.setStretch(0, 1)
            self._lines[name] = panel(line)
            self._limit_rows.addWidget(self._lines[name])
            self.setTabOrder(last, field)
        return self.limits[name]


def _with_entry(
    kind: type[PlanSettings | Scenarios],
    field: str,
    key: int | str,
    title: str,
    project: Project,
    value: float | None,
) -> Project:
    entries = {**getattr(project.section(kind), field), key: value}
    return project.with_changes(
        kind, {field: {k: v for k, v in entries.items() if v is not None}}, title
    )
