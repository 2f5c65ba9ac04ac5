"""The window's look, following the system's light or dark mode unless the user chooses one."""

from PySide6.QtCore import QDir, Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from engine.folders import RESOURCES
from syphgui.workspace.colours import DARK, LIGHT, Colours

_STYLE = """
QFrame#card, QFrame#chart {{
    background: {surface}; border: 1px solid {border}; border-radius: 8px; }}
QFrame#chart:focus {{ border-color: {accent}; }}
QLabel[role="muted"] {{ color: {muted}; }}
QLabel[role="heading"] {{ font-weight: 600; }}
QLabel[role="title"] {{ font-size: {large}pt; font-weight: 600; }}
QLabel[role="brand"] {{ font-size: {huge}pt; font-weight: 600; }}
QLabel[tone="good"] {{ color: {good}; }}
QLabel[tone="bad"] {{ color: {bad}; }}
QFrame#message {{ border-radius: 6px; background: {selection}; }}
QFrame#message[level="warning"] {{ background: {warning_fill}; }}
QFrame#message[level="error"] {{ background: {error_fill}; }}
QPushButton {{
    background: {surface}; border: 1px solid {border}; border-radius: 5px; padding: 4px 12px; }}
QPushButton:hover, QPushButton:checked {{ background: {selection}; }}
QPushButton:focus {{ border-color: {accent}; outline: none; }}
QPushButton[primary="true"] {{
    background: {accent}; color: {on_accent}; border-color: {accent}; font-weight: 600; }}
QPushButton[primary="true"]:focus {{ border: 3px double {on_accent}; padding: 2px 10px; }}
QPushButton:disabled {{ background: {window}; color: {faint}; border-color: {border}; }}
QPushButton#tile {{ border-radius: 8px; padding: 0; }}
QPushButton#tile[leading="true"] {{ background: {selection}; border: 2px solid {accent}; }}
QPushButton#step {{ border-color: transparent; text-align: left; padding: 9px 10px; }}
QPushButton#step:checked {{ color: {accent}; font-weight: 600; }}
QPushButton#step:focus {{ border-color: {accent}; }}
QFrame#drop {{ background: {surface}; border: 2px dashed {border}; border-radius: 8px; }}
QToolButton#menu {{ border: 1px solid transparent; border-radius: 4px; color: {muted}; }}
QToolButton#menu:hover {{ background: {selection}; }}
QToolButton#menu:focus {{ border-color: {accent}; }}
QToolButton#menu::menu-indicator {{ image: none; }}
QTabWidget::pane {{ border: none; }}
QTabBar::tab {{
    color: {muted}; padding: 5px 11px 6px;
    border: 1px solid transparent; border-bottom-width: 2px; }}
QTabBar::tab:hover {{ color: {text}; }}
QTabBar::tab:selected {{ color: {accent}; border-bottom-color: {accent}; }}
QTabBar::tab:selected:focus {{
    border: 1px solid {accent}; border-bottom-width: 2px; border-radius: 4px; outline: none; }}
QTabBar#pages::tab {{ font-weight: 600; padding: 7px 8px 8px; }}
QTableView {{ border: 1px solid {border}; border-radius: 4px; gridline-color: {grid}; }}
QHeaderView {{ background: {surface}; }}
QHeaderView::section {{
    background: {surface}; color: {muted}; border: none; padding: 3px 6px;
    border-bottom: 1px solid {border}; }}
QTextBrowser {{ border: 1px solid {border}; border-radius: 8px; }}
QLineEdit, QPlainTextEdit {{
    background: {surface}; border: 1px solid {border}; border-radius: 3px; padding: 1px; }}
QLineEdit:disabled {{ background: {window}; }}
QSlider, #drawing {{ border: 1px solid transparent; border-radius: 4px; }}
QLineEdit:focus, QPlainTextEdit:focus, QTableView:focus, QTextBrowser:focus, QSlider:focus,
#drawing:focus {{ border-color: {accent}; }}
/* Qt outlines a focused drop-down list in its selection colour. */
QComboBox:focus {{ selection-background-color: {accent}; selection-color: {on_accent}; }}
QProgressBar {{ border: none; background: {grid}; border-radius: 2px; max-height: 4px; }}
QProgressBar::chunk {{ background: {accent}; border-radius: 2px; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QCheckBox {{ border: 1px solid transparent; border-radius: 4px; padding: 0 1px; outline: none; }}
QCheckBox:focus {{ border-color: {accent}; }}
QCheckBox::indicator {{
    background: {surface}; border: 1px solid {muted}; border-radius: 2px;
    width: 12px; height: 12px; }}
QCheckBox::indicator:disabled {{ background: {window}; border-color: {border}; }}
QCheckBox::indicator:checked {{
    background: {ticked}; border-color: {accent}; image: url(icons:tick.svg); }}
QCheckBox::indicator:checked:disabled {{ background: {faint}; border-color: {faint}; }}
QSplitter::handle {{ background: {window}; }}
QToolTip {{ background: {surface}; color: {text}; border: 1px solid {border}; padding: 4px; }}
"""
_ICONS = RESOURCES / "icons"
_current = LIGHT


def colours() -> Colours:
    """The colours in use. Widgets that paint with them repaint on a `PaletteChange` event."""
    return _current


def program_icon() -> QIcon:
    return QIcon(str(_ICONS / "syphgui.svg"))


def pixel_font(pixels: float, *, bold: bool = False) -> QFont:
    """For drawings: sized in pixels, so that it scales with the lines on any device."""
    font = QFont(QApplication.font())
    font.setPixelSize(round(pixels))
    font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    return font


def apply_theme(mode: str) -> None:
    """`mode` is "light", "dark" or "system"."""
    global _current
    system_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _current = c = DARK if mode == "dark" or (mode != "light" and system_dark) else LIGHT
    faint = QColor(c.muted).lighter(160) if c is LIGHT else QColor(c.muted).darker(160)
    palette = QPalette(QColor(c.surface), QColor(c.window))
    role = QPalette.ColorRole
    for colour, roles in [
        (c.text, [role.WindowText, role.Text, role.ButtonText, role.HighlightedText]),
        (c.surface, [role.Base, role.Button]),
        (c.window, [role.AlternateBase]),
        (c.selection, [role.Highlight]),
        (c.accent, [role.Link, role.Accent]),
        (c.muted, [role.PlaceholderText]),
    ]:
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faint)
    QApplication.setPalette(palette)
    size = QApplication.font().pointSizeF()
    sizes = {"large": round(size * 1.65), "huge": round(size * 2.6), "faint": faint.name()}
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    QDir.setSearchPaths("icons", [str(_ICONS)])
    application.setStyleSheet(_STYLE.format(**vars(c), **sizes, ticked=LIGHT.accent))
