"""The Data page: the project's own series, to look at and to correct."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QApplication, QInputDialog, QTabBar, QWidget

from engine.errors import InputError
from engine.fit.choices import with_series_renamed
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.data import DataSection, DataSeries
from syphgui.export.delimited import csv_bytes
from syphgui.features.data.findings import series_findings, series_table
from syphgui.features.data.importing import import_data, paste_data
from syphgui.features.data.new_series_dialog import NewSeriesDialog
from syphgui.features.data.series_facts import SeriesFacts
from syphgui.features.data.series_table import SeriesTable
from syphgui.widgets.basics import STRETCH, button, column, drop_down, label, row
from syphgui.widgets.file_dialogs import export_file
from syphgui.widgets.findings_view import FindingsView
from syphgui.widgets.page import Page
from syphgui.workspace.document import Document
from syphgui.workspace.tasks import TaskRunner


class DataPage(Page):
    key = "data"

    def __init__(self, document: Document, runner: TaskRunner) -> None:
        super().__init__(document, runner)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._names: list[str] = []
        self._shown: DataSeries | None = None
        self.picker = drop_down(tr("Series"), 16)
        self.picker.activated.connect(self.refresh)
        self.table = SeriesTable(self._edit)
        self.about = SeriesFacts(self._replace)
        self.dismiss_button = button(
            tr("Dismiss warnings"), self._dismiss, tr("Once you have checked or mended them")
        )
        self.view = FindingsView(
            row(
                self.dismiss_button,
                button(tr("Rename…"), self._ask_for_name),
                button(tr("Remove"), self._remove, tr("Take this series out of the project")),
            )
        )
        self._content, self._welcome = QWidget(), QWidget()
        self._lay_out()

    def _ways_in(self, *, primary: bool) -> list[QWidget]:
        sources = (self, self.document, self.runner)
        return [
            button(tr("Open a file…"), lambda: import_data(*sources), primary=primary),
            button(tr("Paste a table"), lambda: paste_data(*sources)),
            button(tr("Type a series…"), lambda: NewSeriesDialog(self, self._add).open()),
        ]

    def _lay_out(self) -> None:
        top = row(label(tr("Series")), self.picker, *self._ways_in(primary=False))
        top.setStretch(1, 1)
        hint = tr("Type over a value to correct it. Delete marks it as missing.")
        side = QWidget()
        side.setLayout(
            column(
                self.about,
                self.table,
                label(hint, "muted", wrap=True),
                row(
                    button(
                        tr("Remove periods"), self.table.remove_periods, tr("The selected rows")
                    ),
                    button(tr("Save as CSV…"), self._save),
                ),
            )
        )
        usual = self.fontMetrics().horizontalAdvance("0" * 38)
        side.setFixedWidth(max(usual, side.minimumSizeHint().width()))
        self._content.setLayout(column(top, row(self.view, side, spacing=12), spacing=8))
        lines = [
            label(tr("Bring your own data"), "title"),
            label(
                tr(
                    "Add the reported cases, rates or prevalence that a model should match, then "
                    "go to Fit. The data are saved inside the project."
                ),
                wrap=True,
            ),
            label(
                tr(
                    "Open an export from DHIS2, TabNet or another portal as it came (CSV, Excel or "
                    "ODS), or drop it on this window."
                ),
                "muted",
                wrap=True,
            ),
        ]
        for line in lines:
            line.setAlignment(Qt.AlignmentFlag.AlignCenter)
        buttons = row(STRETCH, *self._ways_in(primary=True), STRETCH)
        self._welcome.setLayout(
            column(STRETCH, *lines, buttons, STRETCH, STRETCH, spacing=14, margin=40)
        )
        self.setLayout(column(self._welcome, self._content))

    @property
    def series(self) -> DataSeries | None:
        """The one in view."""
        return self._shown

    def refresh(self) -> None:
        every = self.document.project.section(DataSection).series
        if (names := [series.name for series in every]) != self._names:
            new = [position for position, name in enumerate(names) if name not in self._names]
            position = new[-1] if new else min(self.picker.currentIndex(), len(names) - 1)
            self._names = names
            self.picker.clear()
            self.picker.addItems(names)
            self.picker.setCurrentIndex(position)
        self._welcome.setVisible(not every)
        self._content.setVisible(bool(every))
        series = every[self.picker.currentIndex()] if every else None
        if series is not self._shown:
            self._shown, self.findings = series, series_findings(series) if series else None
            if series and self.findings:
                self.view.show_findings(replace(self.findings, tables=()))
                self.table.show_series(series)
                self.about.show_series(series)
                self.dismiss_button.setVisible(bool(series.warnings))

    def showEvent(self, event: QShowEvent) -> None:
        """Ctrl+V on this page must bring in data, not overwrite the parameters beside it."""
        if not event.spontaneous() and not isinstance(QApplication.focusWidget(), QTabBar):
            self.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            paste_data(self, self.document, self.runner)
        else:
            super().keyPressEvent(event)

    def _add(self, series: DataSeries) -> None:
        self.document.edit(
            tr("New series"), lambda p: p.with_section(p.section(DataSection).with_added(series))
        )
        self.table.setFocus()

    def _replace(self, name: str, change: Callable[[DataSeries], DataSeries | None]) -> bool:
        if (old := self._shown) is None:
            return False

        def replaced(project: Project) -> Project:
            new = change(old)
            project = project.with_section(
                project.section(DataSection).with_replaced(old.name, new)
            )
            if new and new.name != old.name:
                return with_series_renamed(project, old.name, new.name)
            return project

        return self.document.edit(name, replaced)

    def _edit(self, name: str, change: Callable[[DataSeries], DataSeries]) -> bool:
        """The source of a series says so once its figures are no longer just the file's."""

        def marked(old: DataSeries) -> DataSeries:
            new, mark = change(old), tr(", edited by hand")
            if old.of_areas:
                raise InputError(
                    tr(
                        "This series adds up the figures by area. Correct those, with “Type "
                        "figures…” on the Districts page."
                    )
                )
            if new == old or not old.source or old.source.endswith(mark):
                return new
            return new.model_copy(update={"source": old.source + mark})

        return self._replace(name, marked)

    def _dismiss(self) -> None:
        self._replace(tr("Dismiss warnings"), lambda old: old.model_copy(update={"warnings": ()}))

    def _remove(self) -> None:
        self._replace(tr("Remove series"), lambda _: None)

    def _ask_for_name(self) -> None:
        dialog = QInputDialog(self.window())
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle(tr("Rename"))
        dialog.setLabelText(tr("Name of the series"))
        dialog.setTextValue(self.picker.currentText())
        dialog.textValueSelected.connect(self._rename)
        dialog.resize(460, dialog.height())
        dialog.open()

    def _rename(self, text: str) -> None:
        if name := text.strip()[:100]:
            self._replace(tr("Rename series"), lambda old: old.model_copy(update={"name": name}))

    def _save(self) -> None:
        if series := self._shown:
            export_file(self, tr("Save table"), "data.csv", lambda: csv_bytes(series_table(series)))


PAGE = DataPage
