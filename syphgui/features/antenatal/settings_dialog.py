"""The targets, the order list's settings, the prices and the budget."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QWidget

from engine.country.prices import AREA_PRICES
from engine.errors import InputError
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.country import Country
from syphgui.features.antenatal.findings.settings import (
    Setting,
    described_settings,
    value_of,
    with_setting,
)
from syphgui.widgets.basics import STRETCH, FormDialog, button, column, drop_down, label, row, tip
from syphgui.widgets.fields import NumberField, SectionFields
from syphgui.widgets.messages import MessageStrip
from syphgui.workspace.document import Document


class SettingsDialog(FormDialog):
    """Each entry is an edit of the project, and can be undone."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent.window())
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Targets, prices and budget"))
        self.fields: dict[str, NumberField] = {}
        self.refusal = MessageStrip()
        sides = [QFormLayout(), QFormLayout()]
        groups = described_settings(document.project.section(Country).currency)
        for side, (title, group) in zip((0, 0, 1, 1, 0), groups.items(), strict=True):
            sides[side].addRow(label(title, "heading"))
            for each in group:
                self.fields[each.field] = _field(document, each)
                sides[side].addRow(label(each.title), self.fields[each.field])
        self._list_files(sides[0], SectionFields(document, AntenatalSettings))
        for form in sides:
            form.setSpacing(6)
        note = label(
            tr("These are the plan's prices too. They are placeholders until you enter your own."),
            "muted",
        )
        last = row(note, STRETCH, button(tr("Close"), self.accept, primary=True))
        self.setLayout(column(row(*sides, spacing=28), self.refusal, last, spacing=10, margin=14))
        document.refused.connect(self._refuse)
        document.changed.connect(self.refusal.clear)

    def _list_files(self, form: QFormLayout, fields: SectionFields[AntenatalSettings]) -> None:
        if fields.settings.boundaries:
            form.addRow(label(tr("Files"), "heading"))
        if shapes := fields.settings.boundaries:
            title = tr("Names of the shapes")
            names, chosen = [None, *shapes.properties], fields.settings.name_property
            self.naming = drop_down(title, 12)
            self.naming.addItems([tr("As the file shows"), *shapes.properties])
            self.naming.setCurrentIndex(names.index(chosen) if chosen in names else 0)
            self.naming.activated.connect(lambda k: fields.set(title, name_property=names[k]))
            form.addRow(label(title), self.naming)
            text = tr("Remove boundaries")
            remove = button(text, partial(fields.set, text, boundaries=None))
            remove.clicked.connect(remove.hide)
            form.addRow(label(shapes.source[:40]), remove)

    def _refuse(self, message: str) -> None:
        self.refusal.say(message, "error")


def _field(document: Document, each: Setting) -> NumberField:
    def read(project: Project) -> float | None:
        value = value_of(project, each.field)
        return None if value is None else float(each.scale * value)

    def write(project: Project, value: float | None) -> Project:
        if value is not None and not field.text().strip().endswith("%"):
            value /= each.scale
        try:
            return with_setting(project, each.field, value, each.title)
        except InputError:
            if each.scale == 1:
                raise
            raise InputError(
                tr("{name}: that percentage is out of range.", name=each.title)
            ) from None

    optional = (
        each.field in AREA_PRICES or AntenatalSettings.model_fields[each.field].default is None
    )
    field = NumberField(document, each.title, read, write, tr("none") * optional)
    field.setToolTip(tip(each.source))
    return field
