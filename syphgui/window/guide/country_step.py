"""Step 1: the country, by name, and its people and money."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCompleter, QGridLayout, QLabel, QLineEdit

from engine.countries import find_country, listed_countries
from engine.country.facts import (
    LIFE_EXPECTANCY,
    fact_of,
    first_year,
    known,
    size_names,
    suits_guide,
    typed,
    with_fact,
)
from engine.country.prices import DOLLARS, has_own_money, lacks_rate, with_currency
from engine.country.starting import with_country
from engine.language import sentences, tr
from engine.project.document import Project
from engine.project.sections.country import Country
from syphgui.features.guide.findings.sources import fact_titles
from syphgui.text.number_format import percent, rounded
from syphgui.widgets.basics import STRETCH, button, column, label, row
from syphgui.widgets.fields import NumberField, SectionFields
from syphgui.widgets.messages import MessageStrip
from syphgui.widgets.page import Page
from syphgui.workspace.document import Document
from syphgui.workspace.tasks import TaskRunner

# Live births for each adult aged 15 to 49. Wide enough for any country; a slip of a digit is not.
_FEWEST_BIRTHS, _MOST_BIRTHS = 0.007, 0.14


def still_to_enter(project: Project) -> str:
    if known(project, size_names(project.setup.model)[0]) is None:
        return tr("Enter the number of adults to go on. Every count depends on it.")
    if lacks_rate(project):
        return tr("Enter the exchange rate to go on, or leave the currency as US$.")
    return ""


class FactField(NumberField):
    """What was typed. Whatever stands in for it is in grey, and comes back if it is emptied."""

    def __init__(
        self, document: Document, title: str, name: Callable[[Project], str], share: bool = False
    ) -> None:
        self._name = name
        super().__init__(document, title, self._typed, self._with, " ", percent=share)

    def _typed(self, project: Project) -> float | None:
        if (name := self._name(project)) not in project.setup.model.parameters:
            return None
        fact = fact_of(project, name)
        figure = percent(fact.value, 3) if self._percent else rounded(fact.value, 3)
        if fact.origin == "assumed":
            figure = tr("{share}, assumed", share=figure) if self._percent else " "
        self.setPlaceholderText(figure)
        return typed(project, name)

    def _with(self, project: Project, value: float | None) -> Project:
        return with_fact(project, self._name(project), value)

    def origin(self, project: Project) -> str:
        """Where its figure is from, if that was looked up."""
        if self._name(project) not in project.setup.model.parameters:
            return ""
        fact = fact_of(project, self._name(project))
        if fact.origin != "looked_up":
            return ""
        if fact.year:
            return tr(
                "For {year}, from {source}. Other years follow it too.",
                year=fact.year,
                source=tr(fact.source),
            )
        return tr("For {year}, from {source}.", year=first_year(project), source=tr(fact.source))


def fact_field(document: Document, position: int, *, percent: bool = False) -> FactField:
    """For one of `fact_titles`, by its position, since the model may change."""

    def name(project: Project) -> str:
        model = project.setup.model
        return [*size_names(model), *model.plan.coverage][position] if suits_guide(model) else ""

    title = list(fact_titles(document.setup.model).values())[position]
    return FactField(document, title, name, percent)


class CountryStep(Page):
    key = "guide-country"

    def __init__(self, document: Document, runner: TaskRunner) -> None:
        super().__init__(document, runner)
        fields = SectionFields(document, Country)
        self.name = self._text(tr("Country or region"), 80, self._with_name)
        names = QCompleter(sorted(each.name for each in listed_countries().values()), self)
        names.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        names.setFilterMode(Qt.MatchFlag.MatchContains)
        self.name.setCompleter(names)
        names.activated.connect(lambda _: self.name.editingFinished.emit())
        self.adults, self.births = fact_field(document, 0), fact_field(document, 1)
        self.life = FactField(document, tr("Life expectancy at birth"), lambda _: LIFE_EXPECTANCY)
        self.gdp = fields.number("gdp_per_head", tr("GDP per head, in US$"), " ")
        self.currency = self._text(tr("Currency"), 12, self._with_currency)
        self.currency.textEdited.connect(self._offer_rate)
        self.rate = fields.number("per_dollar", tr("Exchange rate"), " ")
        early = tr("First visits in the first trimester")
        self.early = NumberField(
            document,
            early,
            lambda project: project.section(Country).first_trimester,
            lambda project, value: project.with_changes(Country, {"first_trimester": value}, early),
            " ",
            percent=True,
        )
        self.deaths = fields.number("reported_deaths", tr("Reported deaths of babies"), " ")
        self.doubt, self._relabelled = MessageStrip(), False
        self._hints: dict[QLineEdit, tuple[QLabel, str]] = {}
        main = {
            self.name: tr(
                "A listed country's people are filled in. For any other place, type them."
            ),
            self.adults: tr("Women and men together. In most countries, about half of all people."),
            self.births: tr("If you leave it empty, it is assumed from the number of adults."),
            self.life: tr("The years of life that a baby's death takes."),
            self.gdp: tr(
                "It sets the placeholder prices, and what a year of healthy life is worth."
            ),
            self.currency: tr("Its sign or code, such as US$, ZMW or FCFA."),
            self.rate: tr("What one US dollar buys. It converts the placeholder prices."),
        }
        more: dict[QLineEdit, str] = {
            self.early: tr("Treatment protects a baby better when it comes early."),
            self.deaths: tr("Stillbirths and infant deaths from syphilis in a recent year."),
        }
        self.more_button = button(tr("More, if you know it"), self.refresh)
        self.more_button.setCheckable(True)
        grid = self._grid(main, more)
        title = label(tr("Which country is this plan for?"), "title")
        self._optional = [
            part for field in more for part in (field, self._hints[field][0], self._titles[field])
        ]
        self.setLayout(
            column(title, grid, row(self.more_button, STRETCH), self.doubt, STRETCH, spacing=14)
        )

    def _grid(self, *groups: dict[QLineEdit, str]) -> QGridLayout:
        grid, self._titles = QGridLayout(), dict[QLineEdit, QLabel]()
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(12)
        grid.setColumnStretch(2, 1)
        for line, (field, hint) in enumerate(pair for group in groups for pair in group.items()):
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 24))
            self._titles[field] = label(field.accessibleName(), "heading")
            self._hints[field] = label(hint, "muted", wrap=True), hint
            for place, part in enumerate((self._titles[field], field, self._hints[field][0])):
                grid.addWidget(part, line, place)
        return grid

    def _text(self, title: str, longest: int, change: Callable[[Project], Project]) -> QLineEdit:
        field = QLineEdit(maxLength=longest)
        field.setAccessibleName(title)
        field.editingFinished.connect(partial(self.document.edit, title, change))
        return field

    def _with_name(self, project: Project) -> Project:
        name = self.name.text().strip()
        if name == project.section(Country).name:
            return project
        return with_country(project, name, find_country(name))

    def _with_currency(self, project: Project) -> Project:
        currency = self.currency.text().strip()
        if currency != project.section(Country).currency:
            self._relabelled = currency.upper() not in DOLLARS and has_own_money(project)
        return with_currency(project, currency)

    def _offer_rate(self, currency: str) -> None:
        self.rate.setEnabled(currency.strip().upper() not in DOLLARS)

    def arrive(self) -> None:
        self.name.setFocus()

    def refresh(self) -> None:
        project = self.document.project
        self.name.setText(project.section(Country).name)
        self.currency.setText(project.section(Country).currency)
        self._offer_rate(self.currency.text())
        for field, (shown, hint) in self._hints.items():
            shown.setText((field.origin(project) if isinstance(field, FactField) else "") or hint)
        for part in self._optional:
            part.setVisible(self.more_button.isChecked())
        adults, births = (known(project, name) for name in size_names(project.setup.model))
        odd = adults and births and not _FEWEST_BIRTHS < births / adults < _MOST_BIRTHS
        text = tr("Those births are unusual for that many adults. Check both numbers.")
        money = tr(
            "The prices and budget that you entered were not converted to this currency. Check "
            "them under Options."
        )
        self.doubt.say(sentences(text if odd else "", money * self._relabelled), "warning")


STEP = CountryStep
