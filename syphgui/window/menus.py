"""The menu bar."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QUndoGroup
from PySide6.QtWidgets import QMenu, QMessageBox

from engine import __version__
from engine.language import tr
from syphgui.features import page_titles
from syphgui.widgets.file_dialogs import open_outside
from syphgui.widgets.support import notices_file, open_log_folder
from syphgui.window.catalogue import Catalogue
from syphgui.window.guide.steps import PREFIX
from syphgui.window.help_key import HELP_KEY, HelpKey
from syphgui.window.project_files import ProjectFiles
from syphgui.window.shell import Shell
from syphgui.workspace.preferences import recent_files, settings
from syphgui.workspace.theme import apply_theme

if TYPE_CHECKING:
    from syphgui.window.guide.view import Guide
    from syphgui.window.workbench import Workbench

Key = QKeySequence.StandardKey


class Menus:
    """`actions` has each item by a fixed name."""

    def __init__(self, window: Shell, files: ProjectFiles, help_key: HelpKey) -> None:
        self._window, self._files = window, files
        self.actions: dict[str, QAction] = {}
        self._need_a_project: list[QAction] = []
        self.history = QUndoGroup(window)
        self.help_key = help_key
        bar = window.menuBar()
        self._file(bar.addMenu(tr("&File")))
        self._edit(bar.addMenu(tr("&Edit")))
        self._view(bar.addMenu(tr("&View")))
        run = bar.addMenu(tr("&Run"))
        self._add(run, "run", tr("&Run this page"), lambda: self._way().run(), "F5")
        self._add(run, "cancel", tr("&Cancel"), lambda: self._way().cancel(), "Shift+F5")
        self.help = bar.addMenu(tr("&Help"))
        self._help(self.help)

    def remove(self) -> None:
        bar = self._window.menuBar()
        for menu in bar.findChildren(QMenu, options=Qt.FindChildOption.FindDirectChildrenOnly):
            if menu.menuAction() in bar.actions():
                menu.deleteLater()
        bar.clear()
        self.history.deleteLater()

    def _way(self) -> Workbench | Guide:
        self._window.finish_typing()
        return self._window.way

    def _add(
        self,
        menu: QMenu,
        name: str,
        text: str,
        action: Callable[[], object],
        keys: str | Key = "",
        *,
        always: bool = False,
    ) -> QAction:
        made = self.actions[name] = menu.addAction(text)
        made.setShortcut(QKeySequence(keys))
        made.triggered.connect(lambda: action())
        if not always:
            made.setEnabled(False)
            self._need_a_project.append(made)
        return made

    def enable_project_actions(self) -> None:
        for action in self._need_a_project:
            action.setEnabled(True)

    def _file(self, menu: QMenu) -> None:
        window, files = self._window, self._files
        self._add(
            menu, "start", tr("&New, or start screen"), window.show_start, Key.New, always=True
        )
        self._add(
            menu, "open", tr("&Open project or model…"), files.open_file, Key.Open, always=True
        )
        self._recent = menu.addMenu(tr("Open &recent"))
        menu.aboutToShow.connect(self._list_recent)
        self.examples = menu.addMenu(tr("Open an e&xample"))
        self._add(menu, "import", tr("Import &data…"), window.import_data, "Ctrl+I", always=True)
        menu.addSeparator()
        self._add(menu, "save", tr("&Save"), files.save, Key.Save)
        self._add(menu, "save as", tr("Save &as…"), files.save_as, "Ctrl+Shift+S")
        self._add(
            menu,
            "export",
            tr("&Export this page's charts and tables…"),
            window.export_page,
            "Ctrl+E",
        )
        menu.addSeparator()
        self._add(menu, "quit", tr("&Quit"), window.close, "Ctrl+Q", always=True)

    def _list_recent(self) -> None:
        self._recent.clear()
        self._recent.setEnabled(bool(recent_files()))
        for path in recent_files():
            item = self._recent.addAction(str(path).replace("&", "&&"))
            item.triggered.connect(lambda _=False, chosen=path: self._files.open_file(chosen))

    def list_examples(self, catalogue: Catalogue) -> None:
        for page, title in {PREFIX: tr("Plan a programme"), **page_titles()}.items():
            examples = [example for example in catalogue.examples if example.page.startswith(page)]
            if examples:
                menu = self.examples.addMenu(title)
                for example in sorted(examples, key=lambda each: not each.featured):
                    opener = partial(self._files.open_source, example.name)
                    self._add(menu, example.name, tr(example.title), opener, always=True)

    def _edit(self, menu: QMenu) -> None:
        undo = self.actions["undo"] = self.history.createUndoAction(menu, tr("&Undo"))
        redo = self.actions["redo"] = self.history.createRedoAction(menu, tr("&Redo"))
        undo.setShortcuts(Key.Undo)
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        menu.addActions([undo, redo])
        menu.addSeparator()
        self._add(menu, "find", tr("&Find a parameter"), self._find, Key.Find)

    def _find(self) -> None:
        self._window.show_page()
        bench = self._window.bench
        bench.editors.setCurrentWidget(bench.parameters)
        bench.parameters.search.setFocus()
        bench.parameters.search.selectAll()

    def _view(self, menu: QMenu) -> None:
        self._add(
            menu, "guide", tr("Plan a programme"), self._window.show_guide, "Ctrl+G", always=True
        )
        menu.addSeparator()
        pages = page_titles()
        # There are more pages than digits, and a shortcut that is given twice does nothing.
        keys = {k: f"Ctrl+{k + 1}" for k in range(9)} | {len(pages) - 1: "Ctrl+0"}
        for position, (key, title) in enumerate(pages.items()):
            show = partial(self._window.show_page, position)
            self._add(menu, key, title, show, keys.get(position, ""))
        menu.addSeparator()
        group = QActionGroup(menu)
        modes = {
            "system": tr("Follow the &system's colours"),
            "light": tr("&Light"),
            "dark": tr("&Dark"),
        }
        for mode, text in modes.items():
            item = self._add(menu, mode, text, partial(_choose_theme, mode), always=True)
            item.setCheckable(True)
            item.setChecked(settings().value("theme", "system") == mode)
            group.addAction(item)

    def _help(self, menu: QMenu) -> None:
        window = self._window
        explain = self.help_key.explain_screen
        self._add(menu, "manual", tr("&Manual"), explain, HELP_KEY, always=True)
        tutorial = partial(self.help_key.show, "tutorial.md")
        self._add(menu, "tutorial", tr("Ten-minute t&utorial"), tutorial, always=True)
        menu.addSeparator()
        self._add(menu, "verify", tr("&Verify installation"), self._verify, always=True)
        show_log = partial(open_log_folder, window)
        self._add(menu, "log", tr("Open the &log folder"), show_log, always=True)
        if notices_file().exists():
            show_notices = partial(open_outside, window, notices_file())
            self._add(menu, "licences", tr("&Third-party licences"), show_notices, always=True)
        menu.addSeparator()
        self._add(menu, "about", tr("&About SyphGUI"), self._about, always=True)

    def _verify(self) -> None:
        from syphgui.features.installation.dialog import VerificationDialog

        VerificationDialog(self._window, self._window.runner).open()

    def _about(self) -> None:
        text = tr(
            "SyphGUI {version}\n\nSyphilis transmission models for health-ministry analysts. It "
            "works offline, and sends nothing anywhere.\n\nA model is a simplification: read its "
            "Model page before you rely on its numbers.",
            version=__version__,
        )
        translations = tr(
            "The French, Spanish and Portuguese were written by a language model, and no native "
            "speaker has reviewed them. To correct one, send the wrong and the right words to the "
            "place where you got SyphGUI."
        )
        QMessageBox.about(self._window, tr("About SyphGUI"), f"{text}\n\n{translations}")


def _choose_theme(mode: str) -> None:
    settings().setValue("theme", mode)
    apply_theme(mode)
