"""Pairing by hand the names that two files spell differently."""

from collections.abc import Mapping
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QWidget

from engine.antenatal.matching import Matches
from engine.data.place_names import full_name
from engine.data.words import folded
from engine.language import tr
from engine.project.sections.antenatal import AntenatalSettings, Names, Pair
from syphgui.widgets.basics import STRETCH, FormDialog, button, column, drop_down, label, row
from syphgui.widgets.fields import SectionFields

File = Literal["boundaries", "births"]


class PairingDialog(FormDialog):
    """Lists the areas that were matched loosely, by hand or not at all."""

    def __init__(
        self,
        parent: QWidget,
        fields: SectionFields[AntenatalSettings],
        files: Mapping[File, Matches],
    ) -> None:
        super().__init__(parent.window())
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Pair names"))
        self._fields, self._files = fields, files
        self._pairs = {(pair.file, pair.area): pair.other for pair in fields.settings.pairs}
        self._doubtful = {file: self._doubts(file) for file in files}
        self._offered: list[Names] = []
        self.file, self.areas, self.others = drop_down(tr("File")), QListWidget(), QListWidget()
        titles = {"boundaries": tr("Boundaries"), "births": tr("Births")}
        self.file.addItems([titles[file] for file in files])
        self.areas.setAccessibleName(tr("Name in the table"))
        self.others.setAccessibleName(tr("Name in that file"))
        lists = [column(label(x.accessibleName(), "heading"), x) for x in (self.areas, self.others)]
        last = row(
            button(tr("Pair these two"), self._pair),
            button(tr("It is not there"), lambda: self._give(())),
            STRETCH,
            button(tr("Cancel"), self.reject),
            button(tr("Keep"), self._keep, primary=True),
        )
        self.setLayout(
            column(row(label(tr("File")), self.file, STRETCH), row(*lists), last, margin=12)
        )
        self.resize(900, 520)
        self.file.activated.connect(lambda: self._list_areas(0))
        self.areas.currentRowChanged.connect(self._list_others)
        self.others.itemDoubleClicked.connect(self._pair)
        self._list_areas(0)

    def _doubts(self, file: File) -> dict[Names, Names]:
        matches = self._files[file]
        found = {
            area: entry
            for entry, area in matches.found.items()
            if entry in matches.loose or (file, area) in self._pairs
        }
        return dict.fromkeys(sorted(matches.unmatched_areas), ()) | found

    @property
    def _file(self) -> File:
        return list(self._files)[self.file.currentIndex()]

    def _list_areas(self, current: int) -> None:
        self.areas.clear()
        for area, other in self._doubtful[self._file].items():
            self.areas.addItem(
                f"{full_name(area)}  =  {full_name(other)}" if other else full_name(area)
            )
        self.areas.setCurrentRow(min(current, self.areas.count() - 1))

    def _list_others(self, position: int) -> None:
        """The free names, with those that share most words with the area's first."""
        self.others.clear()
        if position < 0:
            return
        matches, doubtful = self._files[self._file], self._doubtful[self._file]
        area = list(doubtful)[position]
        settled = {entry for entry, own in matches.found.items() if own not in doubtful}
        free = set(matches.entries) - settled - set(doubtful.values())
        own = set(folded(" ".join(area)).split())
        self._offered = sorted(
            free, key=lambda x: (-len(own & set(folded(" ".join(x)).split())), x)
        )
        self.others.addItems(list(map(full_name, self._offered)))
        self.others.setCurrentRow(0)

    def _pair(self) -> None:
        if self.others.currentRow() >= 0:
            self._give(self._offered[self.others.currentRow()])

    def _give(self, other: Names) -> None:
        if (position := self.areas.currentRow()) >= 0:
            area = list(self._doubtful[self._file])[position]
            self._doubtful[self._file][area] = self._pairs[self._file, area] = other
            self._list_areas(position + 1)

    def _keep(self) -> None:
        pairs = [Pair(file=file, area=area, other=x) for (file, area), x in self._pairs.items()]
        self._fields.set(self.windowTitle(), pairs=pairs)
        self.accept()
