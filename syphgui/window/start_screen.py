"""The first thing a user sees: the way to a plan, examples, models and recent projects."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QWidget,
)

from engine.language import LANGUAGES, language, tr
from syphgui.features import page_titles
from syphgui.widgets.basics import STRETCH, button, column, drop_down, empty, label, row, tip
from syphgui.window.catalogue import Catalogue
from syphgui.window.guide.steps import PREFIX
from syphgui.workspace.preferences import recent_files
from syphgui.workspace.theme import program_icon

_ACROSS = 3
_PLANS = ("antenatal", "plan")  # pages


class Tile(QPushButton):
    """A large button with a title and a line or two about it."""

    def __init__(self, title: str, description: str) -> None:
        super().__init__()
        self.setObjectName("tile")
        self.setAccessibleName(title)
        self.setAccessibleDescription(description)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAutoDefault(True)  # so that Enter presses it
        texts = label(title, "heading", wrap=True), label(description, "muted", wrap=True)
        self._texts = column(*texts, STRETCH, spacing=2, margin=10)
        self.setLayout(self._texts)
        self.setSizePolicy(self.sizePolicy().Policy.Ignored, self.sizePolicy().Policy.Minimum)

    def sizeHint(self) -> QSize:
        return QSize(280, self._texts.heightForWidth(280))


class StartScreen(QScrollArea):
    source_chosen = Signal(str)  # a model's id or an example's name
    plan_wanted = Signal()
    tutorial_wanted = Signal()
    file_chosen = Signal(object)  # a path, or None to ask for one
    language_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.tiles: dict[str, Tile] = {}
        self._plans, self._models, self._examples = QGridLayout(), QGridLayout(), QGridLayout()
        self._recent = column()
        self.plan_tile = Tile(
            tr("Start with your own data"),
            tr("From your tables to a budget and a brief. One antenatal prevalence is enough."),
        )
        self.plan_tile.setProperty("leading", True)
        self.plan_tile.clicked.connect(self.plan_wanted)
        self._plans.addWidget(self.plan_tile, 0, 0)
        left = column(
            column(label(tr("Plan a programme"), "title"), self._plans),
            column(label(tr("Explore a model"), "title"), self._models),
            column(label(tr("Explore a question"), "heading"), self._examples),
            STRETCH,
            spacing=16,
        )
        self.open_button = button(tr("Open a project…"), lambda: self.file_chosen.emit(None))
        self.tutorial_button = button(tr("Ten-minute tutorial"), self.tutorial_wanted.emit)
        right = column(
            column(label(tr("Your own work"), "heading"), self.open_button, self.tutorial_button),
            column(label(tr("Recent projects"), "heading"), self._recent),
            STRETCH,
            spacing=16,
        )
        body = row(left, right, spacing=28)
        body.setStretch(0, 7)
        body.setStretch(1, 2)
        content = QWidget(maximumWidth=1300)
        content.setLayout(column(self._brand(), body, spacing=14, margin=22))
        self.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self.setWidget(content)
        self.show_recent()

    def _brand(self) -> QLayout:
        self.back_button = QPushButton(tr("Back to your project"))
        self.back_button.setVisible(False)
        self.languages = drop_down(tr("Language"))
        for code, name in LANGUAGES.items():
            self.languages.addItem(name, code)
        self.languages.setCurrentIndex(self.languages.findData(language()))
        self.languages.activated.connect(
            lambda: self.language_chosen.emit(self.languages.currentData())
        )
        tagline = tr("How much syphilis there is, and what your options would achieve.")
        return row(
            QLabel(pixmap=program_icon().pixmap(56, 56)),
            column(label("SyphGUI", "brand"), label(tagline, "muted"), spacing=0),
            STRETCH,
            self.back_button,
            self.languages,
            spacing=14,
        )

    def show_catalogue(self, catalogue: Catalogue) -> None:
        # The examples on the guided path lead, and then the other plans.
        pages = list(dict.fromkeys([*_PLANS, *page_titles()]))
        featured = sorted(
            (e for e in catalogue.examples if e.featured),
            key=lambda e: pages.index(e.page) if e.page in pages else -1,
        )
        plans = [e for e in featured if e.page in _PLANS or e.page.startswith(PREFIX)]
        self._fill(self._plans, [(e.name, e.title, e.description) for e in plans])
        self._fill(
            self._models, [(m.id, m.header.title, m.header.purpose) for m in catalogue.models]
        )
        others = [e for e in featured if e not in plans]
        self._fill(self._examples, [(e.name, e.title, e.description) for e in others])

    def _fill(self, grid: QGridLayout, entries: Sequence[tuple[str, str, str]]) -> None:
        grid.setSpacing(10)
        for position, (source, title, description) in enumerate(entries, grid.count()):
            tile = self.tiles[source] = Tile(tr(title), tr(description))
            tile.clicked.connect(lambda _=False, chosen=source: self.source_chosen.emit(chosen))
            grid.addWidget(tile, *divmod(position, _ACROSS))
            grid.setColumnStretch(position % _ACROSS, 1)

    def show_recent(self) -> None:
        empty(self._recent)
        for path in recent_files()[:6]:
            self._recent.addWidget(self._recent_tile(path))
        if not recent_files():
            self._recent.addWidget(
                label(tr("Projects that you save appear here."), "muted", wrap=True)
            )

    def _recent_tile(self, path: Path) -> Tile:
        elide = self.fontMetrics().elidedText
        name, folder = (
            elide(t, Qt.TextElideMode.ElideMiddle, 200) for t in (path.stem, str(path.parent))
        )
        tile = self.tiles[str(path)] = Tile(name, folder)
        tile.setToolTip(tip(str(path)))
        tile.clicked.connect(lambda: self.file_chosen.emit(path))
        return tile
