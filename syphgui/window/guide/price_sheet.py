"""The prices, in the country's currency, with those that matter most first."""

from PySide6.QtWidgets import QWidget

from engine.country.prices import placeholders, with_price
from engine.language import tr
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
        self.order = list(weights)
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
        entry = self._document.setup.model.parameters[name]

        def given(project: Project) -> float | None:
            return None if name in placeholders(project) else project.setup.values.get(name)

        field = self.fields[name] = NumberField(
            self._document,
            entry.title,
            given,
            lambda project, value: with_price(project, name, value),
            " ",
        )
        title = label(tr("{name}, {unit}", name=entry.title, unit=tr(entry.unit)), wrap=True)
        title.setToolTip(tip(tr(entry.meaning)))
        line = row(title, field)
        line.setStretch(0, 1)
        return panel(line)

    def refresh(self) -> None:
        project = self._document.project
        text = tr(
            "In {currency}. The first matter most; those in grey are stand-ins.",
            currency=project.section(Country).currency,
        )
        self._hint.setText(text)
        shown = self.order if self.all_button.isChecked() else self.order[:_FIRST]
        for name, line in self._lines.items():
            line.setVisible(name in shown)
            self.fields[name].setPlaceholderText(rounded(project.setup.values.get(name, 0), 3))
