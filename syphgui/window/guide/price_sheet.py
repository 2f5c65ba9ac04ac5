"""The prices, in the country's currency, with those that matter most first."""

from PySide6.QtWidgets import QLabel, QWidget

from engine.country.prices import (
    price_names,
    price_of,
    price_title,
    prices_of,
    with_price,
)
from engine.language import marked, sentences, tr
from engine.project.document import Project
from engine.project.sections.country import Country
from syphgui.features.guide.findings.prices import prices_by_weight
from syphgui.text.number_format import rounded
from syphgui.widgets.basics import STRETCH, button, column, label, panel, row, tip
from syphgui.widgets.fields import NumberField
from syphgui.workspace.document import Document
from syphgui.workspace.tasks import TaskRunner

_FIRST = 6


class PriceSheet(QWidget):
    """The order is worked out on arrival, so that no row moves while the user types."""

    def __init__(self, document: Document, runner: TaskRunner) -> None:
        super().__init__()
        self._document, self._runner = document, runner
        self.fields: dict[str, NumberField] = {}
        self.order: list[str] = []
        self._splits: dict[str, QLabel] = {}
        self._lines: dict[str, QWidget] = {}
        self._rows, self._hint = column(spacing=4), label(role="muted", wrap=True)
        self.all_button = button(tr("Show all the prices"), self.refresh)
        self.all_button.setCheckable(True)
        self.setLayout(column(self._hint, self._rows, self.all_button, STRETCH, spacing=8))

    def arrive(self) -> None:
        project = self._document.project
        self._runner.submit(
            "prices", lambda m: prices_by_weight(project, m), self._arrange, self._hint.setText
        )

    def _arrange(self, weights: dict[str, float]) -> None:
        self.order = list(dict.fromkeys([*weights, *price_names(self._document.setup.model)]))
        last: QWidget = self._hint
        for name in self.order:
            if name not in self._lines:
                self._lines[name] = self._line(name)
            self._rows.removeWidget(self._lines[name])
            self._rows.addWidget(self._lines[name])
            self.setTabOrder(last, last := self.fields[name])
        self.setTabOrder(last, self.all_button)
        self.refresh()

    def _line(self, name: str) -> QWidget:
        def given(project: Project) -> float | None:
            if name not in price_names(project.setup.model):
                return None
            return price.value if (price := price_of(project, name)).origin == "typed" else None

        entry, title = (
            self._document.setup.model.parameters.get(name),
            price_title(self._document.project, name),
        )
        field = self.fields[name] = NumberField(
            self._document,
            title,
            given,
            lambda project, value: with_price(project, name, value),
            " ",
        )
        if entry:
            title = tr("{name}, {unit}", name=title, unit=tr(entry.unit))
        self._splits[name] = label(role="muted", wrap=True)
        line = row(column(label(title, wrap=True), self._splits[name], spacing=0), field)
        line.setStretch(0, 1)
        made = panel(line)
        made.setToolTip(
            tip(sentences(tr(entry.meaning), tr(entry.source) or tr("Assumed")) if entry else "")
        )
        return made

    def refresh(self) -> None:
        project = self._document.project
        prices, year = prices_of(project), project.setup.model.plan.price_year
        text = marked("In {currency}. The first matter most; those in grey are placeholders.")
        said = tr(text, currency=project.section(Country).currency)
        self._hint.setText(
            sentences(said, tr("Prices are those of {year}.", year=year) * bool(year))
        )
        shown = self.order if self.all_button.isChecked() else self.order[:_FIRST]
        for name, line in self._lines.items():
            line.setVisible(name in shown and name in prices)
            if price := prices.get(name):
                self.fields[name].setPlaceholderText(rounded(price.value, 3))
                parts = {
                    "supplies": rounded(price.supplies, 3),
                    "delivery": rounded(price.delivery, 3),
                }
                self._splits[name].setText(
                    tr("{supplies} for supplies, {delivery} for delivery", **parts)
                )
                self._splits[name].setVisible(0 < price.supplies < price.value)
