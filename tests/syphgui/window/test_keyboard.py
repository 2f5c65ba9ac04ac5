"""Whoever has no mouse can see where they are, and gets about in few keys."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QPushButton

from syphgui.workspace.theme import apply_theme

Key = Qt.Key


def key(user, which, modifier=Qt.KeyboardModifier.NoModifier):
    user.qtbot.keyClick(QApplication.focusWidget(), which, modifier)
    user.wait()


def luminance(widget):
    """Of each pixel, as WCAG 2 defines it."""
    window = widget.window()
    area = widget.rect().translated(widget.mapTo(window, widget.rect().topLeft()))
    image = window.grab(area).toImage().convertToFormat(QImage.Format.Format_RGBX8888)
    rgb = np.array(image.constBits()).reshape(-1, 4)[:, :3] / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return linear @ [0.2126, 0.7152, 0.0722]


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_every_stop_of_the_tab_key_is_marked(user, theme):
    apply_theme(theme)
    user.open("campaign")
    seen, unmarked = set(), set()
    for page in ("model", "simulate", "report"):
        user.menu(page)
        key(user, Key.Key_Tab)
        stops = []
        while (widget := QApplication.focusWidget()) not in stops:
            stops.append(widget)
            focused = luminance(widget) + 0.05
            key(user, Key.Key_Tab)
            ratio = focused / (luminance(widget) + 0.05)
            # More than a caret: as much as the outline of a check box, clearly changed.
            if (np.maximum(ratio, 1 / ratio) >= 2).sum() < 36:
                unmarked.add(f"{type(widget).__name__} {widget.accessibleName()}")
        seen |= {type(each).__name__ for each in stops}
    assert {"QComboBox", "QLineEdit", "QTabBar", "QCheckBox"} <= seen
    assert not unmarked, ", ".join(sorted(unmarked))


def test_no_two_commands_share_a_shortcut(user):
    actions = user.window.menus.actions
    keys = [key.toString() for action in actions.values() for key in action.shortcuts()]
    assert len(set(keys)) == len(keys) > 10
    assert actions["report"].shortcut().toString() == "Ctrl+0"


def test_a_pages_shortcut_takes_the_keyboard_there(user):
    user.open("jing2021")
    key(user, Key.Key_3, Qt.KeyboardModifier.ControlModifier)
    key(user, Key.Key_Tab)
    assert user.page.population.hasFocus()


def test_down_goes_from_the_search_to_what_it_found(user):
    user.open("programme")
    key(user, Key.Key_F, Qt.KeyboardModifier.ControlModifier)
    user.qtbot.keyClicks(QApplication.focusWidget(), "live births")
    key(user, Key.Key_Down)
    key(user, Key.Key_F2)
    user.type(QApplication.focusWidget(), "123000")
    assert user.project.setup.values["births"] == 123_000


def test_a_messages_button_is_reached_where_it_stands(user):
    user.open("jing2021")
    user.page.status.say("Look", "note", {"Here": lambda: None})
    user.bench.tabs.setFocus()
    for _ in range(40):
        key(user, Key.Key_Tab)
        widget = QApplication.focusWidget()
        assert not user.page.view.isAncestorOf(widget)
        if isinstance(widget, QPushButton) and widget.text() == "Here":
            return
    pytest.fail("Tab never reaches the button")
