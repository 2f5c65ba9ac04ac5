"""Giving a value its source and a note, and reading or clearing what was changed."""

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from engine.country.audit import with_note, without_history
from engine.language import tr
from engine.project.sections.assumptions import Assumptions, Note
from syphgui.features.review.findings.record import record_tables, value_titles
from syphgui.findings.parts import Table
from syphgui.widgets.basics import STRETCH, FormDialog, button, column, drop_down, row
from syphgui.widgets.table_view import TableView
from syphgui.workspace.document import Document


class RecordDialog(FormDialog):
    """Each entry is applied as it is made, and can be undone."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self.setWindowTitle(tr("Record of assumptions"))
        self.author, self.source, self.note = (QLineEdit(maxLength=500) for _ in range(3))
        self.names = drop_down(tr("Value"), 30)
        for name, title in value_titles(document.project).items():
            self.names.addItem(title, name)
        form = QFormLayout()
        for title, field in {
            tr("Your name"): self.author,
            tr("Value"): self.names,
            tr("Source"): self.source,
            tr("Note"): self.note,
        }.items():
            form.addRow(title, field)
            field.setAccessibleName(title)
        self.tables = [TableView(), TableView()]
        self.clear_button = button(
            tr("Clear names and changes"),
            lambda: document.edit(tr("Clear names and changes"), without_history),
            tr("Before you share the project. Sources and notes stay."),
        )
        close = button(tr("Close"), self.accept, primary=True)
        self.setLayout(
            column(form, *self.tables, row(self.clear_button, STRETCH, close), margin=12)
        )
        self.author.editingFinished.connect(self._sign)
        for field in (self.source, self.note):
            field.editingFinished.connect(self._annotate)
        self.names.currentIndexChanged.connect(self._show)
        document.changed.connect(self._show)
        self.finished.connect(self.deleteLater)
        self.resize(760, 560)
        self._show()

    def _sign(self) -> None:
        change = {"author": self.author.text().strip()}
        self._document.edit(tr("Your name"), lambda p: p.with_changes(Assumptions, change))

    def _annotate(self) -> None:
        entry = self.names.currentData(), self.source.text(), self.note.text()
        self._document.edit(tr("Note"), lambda project: with_note(project, *entry))

    def _show(self) -> None:
        project = self._document.project
        record = project.section(Assumptions)
        note = record.notes.get(self.names.currentData(), Note())
        self.author.setText(record.author)
        self.source.setText(note.source)
        self.note.setText(note.note)
        tables = list(record_tables(project)) or [
            Table("", tr("Nothing has been changed yet."), [])
        ]
        for k, view in enumerate(self.tables):
            view.setVisible(k < len(tables))
            view.show_table(tables[min(k, len(tables) - 1)])
        self.clear_button.setEnabled(bool(record.changes or record.author))
