"""The table as arrays of areas by years, with its births, and the figures that cannot be true."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.antenatal.matching import Matches, match
from engine.antenatal.nesting import Level
from engine.arrays import Booleans, Floats, Integers
from engine.data.indicators import COUNTS, FIGURES
from engine.errors import InputError
from engine.language import tr
from engine.project.sections.antenatal import AntenatalSettings, AreaTable, Figure, Names

STILLBIRTHS = 0.02  # for each live birth, as in Spectrum-STI
Flaw = Literal["positive", "treated", "tested", "visits", "share"]


@dataclass(frozen=True, eq=False)
class Grid:
    """Each array has a row for each area and a column for each of `years`; NaN is missing.

    Counts are scaled up to whole years from the `part` that was reported. `levels` run from the
    whole down. `flaws` mark the figures that cannot be true.
    """

    table: AreaTable
    years: Integers
    levels: Sequence[Level]
    figures: Mapping[Figure, Floats]
    part: Floats
    flaws: Mapping[Flaw, Booleans]
    births_matches: Matches | None

    @property
    def tests(self) -> tuple[Floats, Floats]:
        """The numbers tested and positive as reported; 0 unless both are known and possible."""
        tested, positive = (self.figures[name] * self.part for name in ("tested", "positive"))
        sound = (positive <= tested) & ~self.flaws["positive"]
        return np.where(sound, tested, 0), np.where(sound, positive, 0)

    def position_of(self, year: int | None) -> int:
        """Among `years`; for None, of the latest with tests."""
        tested = self.years[self.tests[0].any(axis=0)].tolist()
        if not tested:
            raise InputError(
                tr(
                    "No area has both the number tested and a possible number positive. Check "
                    "which columns were read."
                )
            )
        if year is not None and (year not in self.years or year < tested[0]):
            text = tr(
                "The table has no tests for {year}. Choose one of: {years}.",
                year=year,
                years=", ".join(map(str, tested)),
            )
            raise InputError(text)
        return int(np.searchsorted(self.years, tested[-1] if year is None else year))


def grid_of(settings: AntenatalSettings, *, every_area: bool = False) -> Grid:
    """Of the areas that exist in the chosen year, unless `every_area` is wanted."""
    if (table := settings.table) is None:
        raise InputError(tr("There are no antenatal figures yet. Import a table, or type them."))
    years = np.unique([*table.year, *(settings.births.year if settings.births else ())])
    if table.absent and not every_area:
        whole = grid_of(settings, every_area=True)
        table = table.as_of(int(years[whole.position_of(settings.year)]))
    figures, part = _arrays(table, years)
    levels = [Level.of(table.areas, depth) for depth in range(len(table.levels) + 1)]
    matches = None
    if births := settings.births:
        columns = [*zip(*births.areas, strict=True), *[births.codes] * bool(births.codes)]
        matches = match(table.areas, columns, pairs_for(settings, "births"), codes=table.codes)
        _add_births(figures, _arrays(births, years)[0], matches, levels[matches.depth])
    _complete(figures)
    pregnancies, visits, tested = figures["pregnancies"], figures["visits"], figures["tested"]
    shares = np.array([figures[x] for x in ("attendance", "testing", "treatment")])
    flaws: dict[Flaw, Booleans] = {
        "positive": _exceeds(figures["positive"], tested),
        "treated": _exceeds(figures["treated"], figures["positive"]),
        "tested": _exceeds(tested, np.where(np.isnan(visits), pregnancies, visits)),
        "visits": _exceeds(visits, pregnancies),
        "share": np.asarray((shares > 1).any(axis=0)),
    }
    return Grid(table, years, levels, figures, part, flaws, matches)


def pairs_for(settings: AntenatalSettings, file: str) -> dict[Names, Names]:
    return {pair.area: pair.other for pair in settings.pairs if pair.file == file}


def _exceeds(some: Floats, whole: Floats) -> Booleans:
    return some > whole * (1 + 1e-6)


def _arrays(table: AreaTable, years: Integers) -> tuple[dict[Figure, Floats], Floats]:
    spots = np.array(table.area), np.searchsorted(years, table.year)
    part = np.ones((len(table.areas), len(years)))
    part[spots] = table.part or 1
    figures = {figure: np.full(part.shape, np.nan) for figure in FIGURES}
    for figure, values in table.figures.items():
        figures[figure][spots] = np.array(values, float)
        figures[figure] /= part if figure in COUNTS else 1
    return figures, part


def _add_births(
    figures: dict[Figure, Floats], other: Mapping[Figure, Floats], matches: Matches, level: Level
) -> None:
    """In place of the table's own. Those of a wider area are shared out as its tests are."""
    positions = {names: k for k, names in enumerate(level.areas)}
    rows = [k for k, entry in enumerate(matches.entries) if entry in matches.found]
    holders = np.array([positions[matches.found[matches.entries[k]]] for k in rows], int)
    size = np.nansum(figures["tested"], axis=1) + 1
    share = (size / level.add_up(size)[level.holder])[:, None]
    found: dict[Figure, Floats] = {}
    for figure in ("pregnancies", "births"):
        sums = np.zeros((len(level.areas), other[figure].shape[1]))
        np.add.at(sums, holders, np.nan_to_num(other[figure][rows]))
        found[figure] = np.where(sums > 0, sums, np.nan)[level.holder] * share
    given = ~np.isnan(np.fmax(*found.values()))
    for figure, values in found.items():
        figures[figure] = np.where(given, values, figures[figure])


def _complete(figures: dict[Figure, Floats]) -> None:
    """Adds the counts that follow from other figures of the same area and year."""

    def fill(figure: Figure, values: Floats) -> None:
        figures[figure] = np.where(np.isnan(figures[figure]), values, figures[figure])

    for figure in ("pregnancies", "births"):  # no area has none: it was not reported
        figures[figure][figures[figure] == 0] = np.nan
    fill("pregnancies", figures["births"] * (1 + STILLBIRTHS))
    fill("births", figures["pregnancies"] / (1 + STILLBIRTHS))
    visits = figures["pregnancies"] * np.minimum(figures["attendance"], 1)
    visits = np.where(np.isnan(figures["visits"]), visits, figures["visits"])
    # Only beside a percentage positive, as a count of positives may be from a few sites.
    implied = visits * np.minimum(figures["testing"], 1)
    fill("tested", np.where(np.isnan(figures["positivity"]), np.nan, implied))
    fill("positive", figures["tested"] * figures["positivity"])
