"""Opening, saving and recovering the window's project, without ever losing work."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QMessageBox

from engine.errors import InputError
from engine.files import remove_old_drafts, write_atomically
from engine.language import tr
from syphgui.widgets.file_dialogs import ask_to_open, ask_to_save, is_data_file
from syphgui.widgets.messages import message_box, show_error
from syphgui.window.autosave import Autosave, Origin
from syphgui.window.shell import Shell
from syphgui.workspace.preferences import last_page, remember_file, remember_page

if TYPE_CHECKING:
    from engine.project.document import Project

Button = QMessageBox.StandardButton
AUTOSAVE_MILLISECONDS = 2000
_GONE = "gone"


@dataclass(frozen=True)
class _Opened:
    project: Project
    path: Path | None = None
    stamp: str = ""
    is_example: bool = False  # chosen for its result, which takes seconds at most


def _stamp(path: Path) -> str:
    """Of the file's content, because some drives keep its time only to the nearest two seconds."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except FileNotFoundError:
        return _GONE
    except OSError:
        return "unreadable"


class ProjectFiles(QObject):
    """The engine's file modules are imported where they are used, to keep the start quick."""

    def __init__(self, window: Shell) -> None:
        super().__init__(window)
        self._window = window
        self.path: Path | None = None
        self._stamp = ""
        self._autosave_warning = ""
        self.autosave = Autosave.new()
        self._abandoned: Autosave | None = None
        self._timer = QTimer(self, singleShot=True, interval=AUTOSAVE_MILLISECONDS)
        self._timer.timeout.connect(self._write_autosave)

    @property
    def modified(self) -> bool:
        bench = self._window.workbench
        return bench is not None and not bench.document.history.isClean()

    @property
    def name(self) -> str:
        if self.path:
            return self.path.stem
        from engine.project.sections.country import Country

        project = self.project()
        return tr(project.title) or project.section(Country).name or tr("Untitled")

    def project(self) -> Project:
        bench = self._window.workbench
        assert bench is not None
        return replace(bench.document.project, page=self._window.way.page.key)

    def open_source(
        self, source: str, then: Callable[[], None] | None = None, page: str = ""
    ) -> None:
        """Open a model's id, an example's name or a path; one of the first two on `page`."""
        if not page and (Path(source).stem != source or os.path.isfile(source)):
            self.open_file(Path(source))
            return

        def read() -> _Opened:
            from engine.project.sources import open_source

            project = open_source(source)
            return _Opened(replace(project, page=page or project.page), is_example=True)

        self._open(read, then)

    def open_file(self, path: Path | None = None) -> None:
        """Open a project or model file, or import a data file; ask for one if none is given."""
        kinds = tr("Projects and models") + " (*.syphgui *.json *.toml)"
        if not (chosen := path or ask_to_open(self._window, tr("Open"), kinds)):
            return
        if is_data_file(chosen):
            self._window.import_data(chosen)
            return

        def read() -> _Opened:
            from engine.project.sources import open_file
            from engine.project.storage import LARGEST_FILE

            # Stamped first: if the file changes in between, Save asks rather than overwrites.
            small = os.path.isfile(chosen) and os.path.getsize(chosen) <= LARGEST_FILE
            stamp = _stamp(chosen) if small else ""
            project, is_project = open_file(chosen)
            return _Opened(project, chosen.absolute(), stamp) if is_project else _Opened(project)

        self._open(read)

    def _open(self, read: Callable[[], _Opened], then: Callable[[], None] | None = None) -> None:
        """The file is read first, so that a bad one leaves the open work alone."""

        def show(opened: _Opened) -> None:
            if self.may_replace():
                self.path, self._stamp = opened.path, opened.stamp
                self._forget_autosave()
                project = replace(
                    opened.project, page=last_page(opened.stamp) or opened.project.page
                )
                self._window.show_project(project, run=opened.is_example)
                if opened.path:
                    remember_file(opened.path)
                if then:
                    then()

        self._window.runner.submit(
            "open",
            lambda _: read(),
            lambda opened: self._window.when_ready(lambda: show(opened)),
            lambda message: show_error(self._window, tr("This file cannot be opened"), message),
        )

    def may_interrupt(self) -> bool:
        """True unless something is being written that the user wants to wait for."""
        text = next((task.loses for task in self._window.runner.tasks.values() if task.loses), "")
        if not text:
            return True
        box = message_box(self._window, tr("Unfinished work"), text)
        box.setStandardButtons(Button.Discard | Button.Cancel)
        box.setDefaultButton(Button.Cancel)
        return box.exec() == Button.Discard

    def may_replace(self) -> bool:
        """True once there is no unsaved work, or the user has given it up."""
        self._window.finish_typing()
        if not self.may_interrupt():
            return False
        if not self.modified:
            if self.path:
                remember_page(self._stamp, self.project().page)
            return True
        box = message_box(
            self._window,
            tr("Unsaved changes"),
            tr("Save your changes to “{name}”?", name=self.name),
        )
        box.setStandardButtons(Button.Save | Button.Discard | Button.Cancel)
        box.setDefaultButton(Button.Save)
        answer = box.exec()
        return self.save() if answer == Button.Save else answer == Button.Discard

    def save(self) -> bool:
        if self.path is None:
            return self.save_as()
        if _stamp(self.path) not in (self._stamp, _GONE):
            text = tr(
                "{name} has been changed by another window or program. Replace that version with "
                "yours? Choose No to save yours under another name.",
                name=self.path.name,
            )
            box = message_box(self._window, tr("The file has changed"), text)
            box.setStandardButtons(Button.Yes | Button.No | Button.Cancel)
            box.setDefaultButton(Button.No)
            if (answer := box.exec()) != Button.Yes:
                return answer == Button.No and self.save_as()
        return self._write(self.path)

    def save_as(self) -> bool:
        name = re.sub(r'[\\/:*?"<>|.\x00-\x1f]', "", self.name)[:80].strip() or tr("Untitled")
        path = ask_to_save(self._window, tr("Save project"), f"{name}.syphgui")
        return path is not None and self._write(path)

    def _write(self, path: Path) -> bool:
        from engine.project.storage import project_bytes

        self._window.finish_typing()
        try:
            content = project_bytes(self.project())
            write_atomically(path, content)
        except InputError as error:
            show_error(self._window, tr("The project was not saved"), str(error))
            return False
        self.path, self._stamp = path, hashlib.sha256(content).hexdigest()
        remove_old_drafts(path.parent)
        remember_file(path)
        remember_page(self._stamp, self.project().page)
        assert self._window.workbench is not None
        self._window.workbench.document.history.setClean()
        self.follow_edits()
        return True

    def follow_edits(self) -> None:
        """Keep the title and the autosaved copy in step with the project."""
        self._window.show_title()
        if not self.modified:
            self._forget_autosave()
        elif not self._timer.isActive():
            self._timer.start()

    def _forget_autosave(self) -> None:
        self._timer.stop()
        self.autosave.discard()

    @property
    def origin(self) -> Origin:
        return Origin(self.path, self._stamp)

    def _write_autosave(self) -> None:
        from engine.project.storage import project_bytes

        project, origin, copy = self.project(), self.origin, self.autosave
        generation = copy.supersede()
        self._window.runner.submit(
            "autosave",
            lambda _: copy.write(project_bytes(project), origin, generation),
            lambda _: self._autosave_worked(),
            self._autosave_failed,
            quiet=True,
        )

    def _autosave_worked(self) -> None:
        if self._autosave_warning and self._window.banner.text == self._autosave_warning:
            self.offer_recovery()
        self._autosave_warning = ""

    def _autosave_failed(self, message: str) -> None:
        """It is tried again until it works, but the user is told only once."""
        if self.modified:
            self._timer.start()
        if self._autosave_warning:
            return
        text = tr("Autosave is not working, so save your project often. {cause}", cause=message)
        self._autosave_warning, banner = text, self._window.banner
        banner.say(text, "warning", {tr("Dismiss"): banner.clear})

    def offer_recovery(self) -> None:
        self._abandoned = found = self._abandoned or Autosave.abandoned(self.autosave)
        if found is None:
            self._window.banner.clear()
            return
        origin = found.origin().path
        text = tr(
            "SyphGUI closed before your work on “{name}” was saved. A copy from {time} was kept.",
            name=origin.stem if origin else tr("Untitled"),
            time=f"{datetime.fromtimestamp(found.written):%Y-%m-%d %H:%M}",
        )
        actions = {
            tr("Recover"): lambda: self._recover(found),
            tr("Discard"): lambda: self._give_up(found),
        }
        self._window.banner.say(text, "note", actions)

    def _recover(self, found: Autosave) -> None:
        def read() -> _Opened:
            from engine.project.storage import load_project

            origin = found.origin()
            return _Opened(load_project(found.path), origin.path, origin.stamp)

        def adopt() -> None:
            assert self._window.workbench is not None
            self._window.workbench.document.history.resetClean()
            self.autosave, self._abandoned = found, None
            self.offer_recovery()

        self._open(read, adopt)

    def _give_up(self, found: Autosave) -> None:
        found.discard()
        self._abandoned = None
        self.offer_recovery()

    def close(self) -> None:
        self._forget_autosave()
        if self._abandoned:
            self._abandoned.release()
