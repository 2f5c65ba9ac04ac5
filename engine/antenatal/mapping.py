"""A project's boundaries, matched with its areas."""

from collections.abc import Sequence

from engine.antenatal.grid import grid_of, pairs_for
from engine.antenatal.matching import Matches, match
from engine.project.sections.antenatal import AntenatalSettings, Names
from engine.project.sections.area_cases import AreaCases


def boundary_matches(settings: AntenatalSettings) -> Matches | None:
    """At the level in view, or else at the nearest one that the boundaries have."""
    depth = None if settings.level is None else settings.level + 1
    if not (settings.boundaries and settings.table):
        return None
    table = grid_of(settings).table if settings.table.absent else settings.table
    return _matched(table.areas, settings, depth, table.codes)


def case_matches(settings: AntenatalSettings, cases: AreaCases) -> Matches | None:
    return _matched([(series.name,) for series in cases.series], settings, None)


def _matched(
    areas: Sequence[Names], settings: AntenatalSettings, depth: int | None, codes: Names = ()
) -> Matches | None:
    if not (areas and settings.boundaries):
        return None
    properties, pairs = settings.boundaries.properties, pairs_for(settings, "boundaries")
    naming = properties.get(settings.name_property or "")
    return match(areas, list(properties.values()), pairs, depth, naming, codes)
