"""Writes docs/images/*.png from the real window: `python -m scripts.screenshots [SCENE …]`.

It works the window through the tests' driver, so it needs the `test` extra, but no display.
It fails if a step of the tutorial does, or if the tutorial names a label that is not on the screen.
"""

import os
import re
import sys
import tempfile
from functools import partial
from pathlib import Path

os.environ.update(QT_QPA_PLATFORM="offscreen", QT_SCALE_FACTOR="1.5", OPENBLAS_NUM_THREADS="1")

import numpy as np
import pytest
from PySide6.QtCore import QLocale, qInstallMessageHandler
from PySide6.QtGui import QImage
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QTabBar,
    QWidget,
)
from pytestqt.qt_compat import qt_api
from pytestqt.qtbot import QtBot

from engine.language import LANGUAGES, tr
from syphgui.text.manual_pages import in_language
from syphgui.workspace.qt_start import start_qt
from tests.driver import User

DOCS = Path(__file__).parents[1] / "docs"


def with_palette(image: QImage) -> QImage:
    """In 256 colours, which makes the file about a third of the size.

    Each colour taken is the one that the palette so far serves worst, counting its pixels. Qt's
    own palette would tint the backgrounds.
    """
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    colours, counts = np.unique(np.frombuffer(image.constBits(), np.uint32), return_counts=True)
    parts = colours.view(np.uint8).reshape(-1, 4).astype(float)
    palette, error = [], np.ones(len(colours)) * 1e6
    while len(palette) < 256 and error.any():
        worst = np.argmax(error * counts)
        palette.append(int(colours[worst]))
        error = np.minimum(error, ((parts - parts[worst]) ** 2).sum(axis=1))
    return image.convertToFormat(QImage.Format.Format_Indexed8, palette)


def photograph(widget: QWidget, name: str) -> None:
    if focused := QApplication.focusWidget():
        focused.clearFocus()
    QtBot(None).wait(300)  # for layouts to settle
    path = DOCS / "images" / f"{name}.png"
    if not with_palette(widget.grab().toImage()).save(str(path), quality=0):
        sys.exit(f"{path} could not be written.")
    print(f"{path.name}: {path.stat().st_size // 1000} kB", flush=True)


def examples(user: User) -> None:
    user.qtbot.waitUntil(lambda: "zambia" in user.window.start.tiles, timeout=60_000)
    photograph(user.window, "start")
    user.click(user.window.start.tiles["zambia"])
    photograph(user.window, "estimate")
    user.open("more-condoms")
    user.select("epsilon")
    photograph(user.window, "workbench")


class Reader:
    """Follows the tutorial in the window's language, and notes the text on each screen."""

    def __init__(self, user: User) -> None:
        self.user, self._page = user, in_language("tutorial.md")
        self.tutorial = (DOCS / self._page).read_text("utf-8")
        self._typed = iter(re.findall(r"`([^`]+)`", self.tutorial))
        self._seen: set[str] = set()

    def look(self, picture: str = "") -> None:
        """A picture is taken if the tutorial shows it."""
        name = picture + self._page.removeprefix("tutorial").removesuffix(".md")
        if f"images/{name}.png" in self.tutorial:
            photograph(self.user.window, name)
        for part in filter(QWidget.isVisible, self.user.window.findChildren(QWidget)):
            self._seen.update(text.lstrip("✓1234567 ") for text in _texts(part))

    def type(self, *fields: QLineEdit) -> None:
        """The tutorial's next values. Key events cannot carry every accent."""
        self.user.window.activateWindow()
        self.user.qtbot.wait(50)
        for field in fields:
            field.setFocus()
            field.selectAll()
            field.insert(next(self._typed))
            if (names := field.completer()) and (popup := names.popup()):
                popup.hide()
                self.user.window.activateWindow()
                self.user.qtbot.wait(50)
            field.clearFocus()
            self.user.wait()

    def go_on(self, picture: str = "") -> None:
        self.look(picture)
        guide, step = self.user.window.guide, self.user.window.guide.key
        self.user.click(guide.next_button)
        if guide.key == step:
            sys.exit(f"The tutorial stops at: {guide.refusal.text}")

    def unseen_labels(self) -> list[str]:
        """The tutorial puts the program's own words in bold."""
        labels = (" ".join(each.split()) for each in re.findall(r"\*\*([^*]+)\*\*", self.tutorial))
        return [
            label
            for label in labels
            if not any(text == label or text.startswith(f"{label} (") for text in self._seen)
        ]


def _texts(widget: QWidget) -> list[str]:
    if isinstance(widget, QLabel | QAbstractButton):
        return [widget.text()]
    if isinstance(widget, QComboBox):
        return [widget.currentText()]
    if isinstance(widget, QTabBar):
        return [widget.tabText(position) for position in range(widget.count())]
    return []


def _enter_figures(reader: Reader) -> None:
    user = reader.user
    reader.look()
    user.click(user.window.start.plan_tile)
    step = user.window.guide.page
    reader.type(step.name, step.gdp, step.rate)
    reader.go_on()
    step = user.window.guide.page
    reader.type(step.positive, step.year, step.tested, *step.coverage)
    user.choose(step.test, tr("One test only"))
    reader.go_on("data")


def _choose_and_report(reader: Reader) -> None:
    user = reader.user
    reader.go_on()
    step = user.window.guide.page
    reader.type(step.funding.new_money)
    reader.look("options")
    if not step.findings or step.findings.failure:
        sys.exit(f"The tutorial stops at: {step.status.text}")
    reader.go_on()
    reader.go_on("budget")
    reader.look("brief")
    user.files.append(Path(os.environ["SYPHGUI_DATA"]))
    user.press(tr("Save the brief…"))
    reader.look()


def tutorial(code: str, user: User) -> None:
    user.choose(user.window.start.languages, LANGUAGES[code])
    user.qtbot.wait(50)  # the window is built again
    reader = Reader(user)
    _enter_figures(reader)
    _choose_and_report(reader)
    if unseen := reader.unseen_labels():
        sys.exit(f"The tutorial names what was not on the screen: {'; '.join(unseen)}")


SCENES = {"examples": examples, **{code: partial(tutorial, code) for code in LANGUAGES}}


def main(names: list[str]) -> None:
    if unknown := set(names) - set(SCENES):
        sys.exit(
            f"There is no scene {', '.join(sorted(unknown))}. Choose from {', '.join(SCENES)}."
        )
    QLocale.setDefault(QLocale("en_US"))
    start_qt(on_screen=False)
    qInstallMessageHandler(lambda *_: None)  # the offscreen platform lists what it cannot do
    qt_api.set_qt_api("pyside6")
    for name in names or SCENES:
        with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
            patch.setenv("SYPHGUI_DATA", folder)
            user = User(QtBot(None), patch)
            try:
                SCENES[name](user)
            finally:
                user.leave()


if __name__ == "__main__":
    main(sys.argv[1:])
