"""The main window, which shows the start screen, the guided path or the workbench."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMessageBox, QStackedWidget, QWidget

from engine.errors import InputError
from engine.language import language, tr
from syphgui.features import page_titles
from syphgui.widgets.basics import column
from syphgui.widgets.file_dialogs import ask_for_folder, ask_for_tables, is_data_file, is_map_file
from syphgui.widgets.messages import message_box, show_error
from syphgui.window.catalogue import Catalogue, read_catalogue
from syphgui.window.guide.steps import PREFIX
from syphgui.window.help_key import HelpKey
from syphgui.window.menus import Menus
from syphgui.window.project_files import ProjectFiles
from syphgui.window.shell import Shell
from syphgui.window.start_screen import StartScreen
from syphgui.workspace.preferences import settings
from syphgui.workspace.window_language import choose_language

if TYPE_CHECKING:
    from engine.project.document import Project
    from syphgui.window.guide.view import Guide
    from syphgui.window.workbench import Workbench

_USUAL_SIZE = QSize(1440, 860)


class MainWindow(Shell):
    """It shows at once; the engine and the charts are imported when they are first needed."""

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("SyphGUI")
        self.setAcceptDrops(True)
        self.catalogue: Catalogue | None = None
        self._waiting: Callable[[], None] | None = None
        self._stack = QStackedWidget()
        central = QWidget()
        self._introduction = ""
        central.setLayout(column(self.banner, self._stack, spacing=0))
        self.setCentralWidget(central)
        self.files = ProjectFiles(self)
        self.help_key = HelpKey(self)
        self._build_start()
        geometry = settings().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            room = self.screen().availableSize()
            self.resize(_USUAL_SIZE.boundedTo(room * 0.92))
            if room.height() < _USUAL_SIZE.height() + 60:
                self.setWindowState(Qt.WindowState.WindowMaximized)
        self.runner.submit(
            "catalogue",
            read_catalogue,
            self._show_catalogue,
            lambda message: self.banner.say(message, "error"),
            quiet=True,
        )
        self.files.offer_recovery()

    def _build_start(self) -> None:
        self.start = StartScreen()
        self._stack.addWidget(self.start)
        self.menus = Menus(self, self.files, self.help_key)
        self.start.source_chosen.connect(self.files.open_source)
        self.start.file_chosen.connect(self.files.open_file)
        self.start.plan_wanted.connect(self.start_plan)
        self.start.tutorial_wanted.connect(lambda: self.help_key.show("tutorial.md"))
        self.start.language_chosen.connect(
            self._change_language, Qt.ConnectionType.QueuedConnection
        )

    def _change_language(self, code: str) -> None:
        """Everything is built afresh. An open project stays open, without its steps to undo."""
        if not self.files.may_interrupt():
            self.start.languages.setCurrentIndex(self.start.languages.findData(language()))
            return
        project, modified = self.workbench and self.files.project(), self.files.modified
        self.runner.cancel_shown()
        choose_language(code)
        if self.workbench:
            self.workbench.document.history.blockSignals(True)
            self.workbench.document.deleteLater()
        self._use(None)
        for old in filter(None, (self.start, self.workbench, self.guide)):
            self._stack.removeWidget(old)
            old.deleteLater()
        self.workbench, self.guide, self._waiting = None, None, None
        self.menus.remove()
        self._build_start()
        self.files.offer_recovery()
        if self.catalogue:
            self._show_catalogue(self.catalogue)
        if project:
            self.show_project(project)
            if modified:
                self.bench.document.history.resetClean()
        self.show_start()
        self.start.languages.setFocus()

    def _show_catalogue(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.start.show_catalogue(catalogue)
        self.menus.list_examples(catalogue)
        if self._waiting:
            self._waiting()

    def when_ready(self, action: Callable[[], None]) -> None:
        """Do `action` as soon as the built-in models have been read."""
        if self.catalogue:
            action()
        else:
            self._waiting = action

    def show_start(self) -> None:
        self.start.show_recent()
        self.start.back_button.setVisible(self.workbench is not None)
        self._stack.setCurrentWidget(self.start)

    def show_page(self, position: int | None = None) -> None:
        bench = self.bench
        bench.tabs.setFocus()  # which takes in whatever is half typed
        if position is not None:
            bench.select_page(list(page_titles())[position])
        self._use(bench)
        bench.refresh()

    def show_guide(self, step: str = "") -> None:
        """For the open project or, if its model cannot plan a programme, for a new one."""
        if self.workbench is None or not _suits_guide(self.bench.document.project):
            self.start_plan()
            return
        guide = self._guide()
        self._use(guide)
        guide.go(step or guide.key)

    def start_plan(self, *paths: Path) -> None:
        """A new plan, at its first step or, with files, taking them in."""
        self.files.open_source(
            "programme",
            then=lambda: self.import_data(*paths) if paths else None,
            page=f"{PREFIX}country",
        )

    def show_project(self, project: Project, *, run: bool = False) -> None:
        """Costly work waits for Run, unless `run` says that its result is what was asked for."""
        bench = self.workbench or self._build_workbench(project)
        guided = project.page.startswith(PREFIX) and _suits_guide(project)
        self._use(None)
        self.runner.cancel_shown()  # whatever they are reading was meant for the project before
        bench.document.open(project)
        bench.select_page("plan" if guided else project.page)
        if self.guide:
            self.guide.select_page("")
        way = self._guide() if guided else bench
        way.select_page(project.page.removeprefix(PREFIX) if guided else project.page)
        way.page.opened_on = None if run else project
        self._use(way)
        way.refresh()
        if not guided:
            bench.parameters.table.setFocus()
            if run and bench.page.key not in self.runner.tasks:
                bench.run()
        elif run:
            way.page.arrive()
        self._introduce(tr(project.description) if run and not guided else "")
        self.show_title()

    def _introduce(self, text: str) -> None:
        """What an example shows, and where it differs from its paper, until another is opened."""
        if text or self.banner.text == self._introduction:
            self.banner.say(text, "note", {tr("Dismiss"): self.banner.clear})
        self._introduction = text

    def _use(self, way: Workbench | Guide | None) -> None:
        if self.workbench:
            self.workbench.active = self.workbench is way
        if self.guide:
            self.guide.active = self.guide is way
        if way:
            self._stack.setCurrentWidget(way)

    def _guide(self) -> Guide:
        from syphgui.window.guide.view import Guide

        if self.guide is None:
            self.guide = Guide(self.bench.document, self.runner)
            self.guide.workbench_wanted.connect(self.show_page)
            self._stack.addWidget(self.guide)
        return self.guide

    def _build_workbench(self, project: Project) -> Workbench:
        from syphgui.window.workbench import Workbench
        from syphgui.workspace.document import Document

        assert self.catalogue is not None
        document = Document(project, self)
        self.workbench = bench = Workbench(document, self.runner, self.catalogue.models)
        self._stack.addWidget(bench)
        self.menus.history.addStack(document.history)
        self.menus.history.setActiveStack(document.history)
        self.menus.enable_project_actions()
        self.start.back_button.clicked.connect(lambda: self._use(self.way))
        bench.guide_wanted.connect(self.show_guide)
        bench.picker.file_wanted.connect(self.files.open_file)
        document.history.indexChanged.connect(self.files.follow_edits)
        document.history.cleanChanged.connect(self.files.follow_edits)
        return bench

    def show_title(self) -> None:
        self.setWindowTitle(f"{self.files.name.replace('[*]', '')[:100]}[*] – SyphGUI")
        self.setWindowModified(self.files.modified)

    def export_page(self) -> None:
        from syphgui.export.folder import file_names, write_folder
        from syphgui.widgets.chart_dialogs import saved_options

        options = saved_options()
        title, findings = tr("Export charts and tables"), self.way.page.findings
        if findings is None:
            show_error(self, title, tr("This page has no finished result to export. Run it first."))
        elif (folder := ask_for_folder(self, title)) and self._may_overwrite(
            [name for name in file_names(findings, options) if os.path.exists(folder / name)]
        ):
            try:
                count = len(write_folder(findings, folder, options))
            except InputError as error:
                show_error(self, title, str(error))
            else:
                done = tr("{count} files were saved in {folder}.", count=count, folder=folder)
                self.banner.say(done, "note", {tr("Dismiss"): self.banner.clear})

    def _may_overwrite(self, names: list[str]) -> bool:
        if not names:
            return True
        text = tr("This folder already has {names}. Replace them?", names=", ".join(names))
        box = message_box(self, tr("Replace files?"), text)
        box.setStandardButtons(QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.Cancel)
        return box.exec() == QMessageBox.StandardButton.Yes

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        guided = self.guide is not None and self.guide.isVisible()
        if all(is_data_file(x) or (guided and is_map_file(x)) for x in paths):
            self.import_data(*paths)
        else:
            self.files.open_file(paths[0])

    def import_data(self, *paths: Path) -> None:
        """Add data files to the open project or, if there is none, to a new national programme."""
        from syphgui.features.data.importing import import_data

        if self.workbench is None:
            self.start_plan(*(paths or ask_for_tables(self, tr("Import data"))))
            return
        if self.guide and self.guide.active:
            self._use(self.guide)
            self.guide.add_files(paths)
            return
        self.show_page(list(page_titles()).index("data"))
        import_data(self, self.workbench.document, self.runner, paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_replace():
            event.ignore()
            return
        settings().setValue("geometry", self.saveGeometry())
        self.runner.shut_down()
        if self.workbench:
            self.workbench.document.history.blockSignals(True)  # it signals as it is destroyed
        self.files.close()
        event.accept()


def _suits_guide(project: Project) -> bool:
    from engine.country.facts import suits_guide

    return suits_guide(project.setup.model)
