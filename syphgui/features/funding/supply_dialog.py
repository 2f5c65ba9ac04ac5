"""What the order rests on: doses, packs, stock, wastage, buffer and deliveries."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QGridLayout, QWidget

from engine.antenatal.quantification import PRODUCTS, pack_size
from engine.funding.stock_files import StockFile, read_stock, with_stock
from engine.language import tr
from engine.project.document import Project
from engine.project.sections import Section
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.funding import FundingSettings, Product, Stock
from syphgui.features.funding.findings.orders import stock_in_words
from syphgui.features.funding.findings.settings import order_settings
from syphgui.features.funding.findings.titles import product_titles
from syphgui.widgets.basics import STRETCH, FormDialog, button, column, label, row
from syphgui.widgets.fields import NumberField
from syphgui.widgets.file_dialogs import ask_for_table
from syphgui.widgets.messages import MessageStrip
from syphgui.workspace.document import Document
from syphgui.workspace.tasks import TaskRunner


class SupplyDialog(FormDialog):
    """Each entry is an edit of the project, and can be undone."""

    def __init__(self, parent: QWidget, document: Document, runner: TaskRunner) -> None:
        super().__init__(parent.window())
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Supplies and stock"))
        self._document, self._runner, self.message = document, runner, MessageStrip()
        self.fields: dict[str, NumberField] = {}
        sides = QFormLayout(), QFormLayout()
        for position, (kind, name, title, percent) in enumerate(order_settings()):
            read, write = partial(_setting, kind, name), partial(_with_setting, kind, name, title)
            self.fields[name] = NumberField(document, title, read, write, percent=percent)
            sides[position >= 6].addRow(label(title), self.fields[name])
        self.import_button = button(
            tr("Import stock by area…"),
            self._import,
            tr("A table with a column of areas, and one for each product, in tests or vials"),
        )
        self.import_button.setEnabled(document.project.section(AntenatalSettings).has_figures)
        self.clear_button = button(tr("Remove stock by area"), self._clear)
        close = button(tr("Close"), self.accept, primary=True)
        last = row(self.import_button, self.clear_button, STRETCH, close)
        note = label(tr("Every value is assumed until you change it."), "muted")
        parts = note, row(*sides, spacing=28), self._products(), self.message, last
        self.setLayout(column(*parts, spacing=12, margin=14))
        document.refused.connect(self._refuse)
        document.changed.connect(self._follow)
        self.finished.connect(lambda: runner.cancel("stock file"))
        self._follow()

    def _products(self) -> QGridLayout:
        grid = QGridLayout()
        titles = {
            "pack": tr("In a pack"),
            "on_hand": tr("Central stock"),
            "on_order": tr("On order"),
        }
        grid.addWidget(label(tr("In single tests or vials"), "muted"), 0, 0)
        for place, (field, heading) in enumerate(titles.items(), 1):
            grid.addWidget(label(heading, "muted"), 0, place)
            for line, product in enumerate(PRODUCTS, 1):
                title = f"{product_titles()[product]}, {heading}"
                read, write = (
                    partial(_count, product, field),
                    partial(_with_count, product, field, title),
                )
                self.fields[f"{product} {field}"] = made = NumberField(
                    self._document, title, read, write
                )
                grid.addWidget(made, line, place)
        for line, product in enumerate(PRODUCTS, 1):
            grid.addWidget(label(product_titles()[product]), line, 0)
        grid.setColumnStretch(0, 1)
        return grid

    def _refuse(self, message: str) -> None:
        self.message.say(message, "error")

    def _follow(self) -> None:
        self.message.clear()
        stock = self._document.project.section(FundingSettings).stock
        self.clear_button.setVisible(any(each.area for each in stock))

    def _import(self) -> None:
        project, title = self._document.project, tr("Import stock by area")

        def add(found: StockFile) -> None:
            if self._document.edit(title, lambda now: with_stock(now, found.stock)):
                self.message.say(stock_in_words(found))

        if path := ask_for_table(self, title):
            self._runner.submit("stock file", partial(read_stock, path, project), add, self._refuse)

    def _clear(self) -> None:
        central = [x for x in self._document.project.section(FundingSettings).stock if not x.area]
        change: Callable[[Project], Project] = partial(
            _with_setting, FundingSettings, "stock", "", value=central
        )
        self._document.edit(self.clear_button.text(), change)


def _setting(kind: type[Section], name: str, project: Project) -> float:
    return float(getattr(project.section(kind), name))


def _with_setting(
    kind: type[Section], name: str, title: str, project: Project, value: object
) -> Project:
    return project.with_changes(kind, {name: value}, title)


def _central(project: Project, product: Product) -> Stock:
    stock = project.section(FundingSettings).stock
    return next((x for x in stock if x.product == product and not x.area), Stock(product=product))


def _count(product: Product, field: str, project: Project) -> float:
    if field == "pack":
        return pack_size(product, project.section(FundingSettings))
    return float(getattr(_central(project, product), field))


def _with_count(
    product: Product, field: str, title: str, project: Project, value: float
) -> Project:
    settings, central = project.section(FundingSettings), _central(project, product)
    if field == "pack":
        return project.with_changes(
            FundingSettings, {"packs": settings.packs | {product: value}}, title
        )
    stock = [*(each for each in settings.stock if each != central), dict(central) | {field: value}]
    return project.with_changes(FundingSettings, {"stock": stock}, title)
