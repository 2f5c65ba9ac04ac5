"""Finding a table's areas among the names in another file, such as one of boundaries."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from engine.data import words
from engine.data.place_names import MOST_COMPARED, are_alike, key_of
from engine.project.sections.antenatal import Names


@dataclass(frozen=True, eq=False)
class Matches:
    """The other file's entry k is called `entries[k]`, and `found` has each such name's area.

    Areas are cut to their first `depth` names. `loose` names were spelt differently. `column` is
    the position of the one that had the names.
    """

    depth: int
    entries: Sequence[Names]
    areas: Sequence[Names]
    found: Mapping[Names, Names]
    loose: frozenset[Names]
    column: int

    @property
    def unmatched_areas(self) -> list[Names]:
        taken = set(self.found.values())
        return [area for area in self.areas if area not in taken]

    @property
    def unmatched_entries(self) -> list[Names]:
        return [entry for entry in dict.fromkeys(self.entries) if entry not in self.found]


def _letters(name: str) -> str:
    """GADM writes names without their spaces."""
    return words.folded(name).replace(" ", "")


def columns_by_level(areas: Sequence[Names], columns: Sequence[Names]) -> dict[int, Names]:
    """For each level that the other file has, the column whose names are most like its own."""
    spellings = (key_of, _letters)
    known = [
        (level, spell, {spell(names[level]) for names in areas})
        for level in range(len(areas[0]))
        for spell in spellings
    ]
    best: dict[int, tuple[float, Names]] = {}
    for column in columns:
        own = {spell: set(map(spell, column)) - {""} for spell in spellings}
        score, level = max((len(own[by] & x) / len(own[by] | x), k) for k, by, x in known)
        if score > best.get(level, (0.0,))[0]:
            best[level] = score, column
    top = max((score for score, _ in best.values()), default=0)
    return {level: best[level][1] for level in sorted(best) if best[level][0] >= min(0.2, top / 4)}


def match(
    areas: Sequence[Names],
    columns: Sequence[Names],
    pairs: Mapping[Names, Names],
    most_depth: int | None = None,
    naming: Names | None = None,
    codes: Names = (),
) -> Matches:
    """At the finest level that both have, down to `most_depth`.

    `pairs` are the user's own, and so is `naming`, the column that has the names. The areas'
    `codes` go before their names, if a column has them.
    """
    by_level = columns_by_level(areas, columns)
    if naming:
        own_level = max(columns_by_level(areas, [naming]), default=len(areas[0]) - 1)
        by_level = {k: x for k, x in by_level.items() if k < own_level} | {own_level: naming}
    finest = len(areas[0]) - 1
    coded = _by_code(areas, codes, columns) if most_depth in (None, finest + 1) else {}
    if not by_level or (coded and finest not in by_level):  # its names are left to the user
        by_level[finest] = max(columns, key=lambda column: len(set(column)))
    levels = [k for k in by_level if most_depth is None or k < most_depth] or list(by_level)
    depth, column = levels[-1] + 1, columns.index(by_level[levels[-1]])
    wanted = list(dict.fromkeys(names[:depth] for names in areas))
    if depth > 1 and depth - 2 not in levels and (parents := _parents(wanted, columns, column)):
        by_level[depth - 2], levels = parents, sorted([*levels, depth - 2])
    entries = list(zip(*(by_level[k] for k in levels), strict=True))
    if len(levels) == 1 and depth == finest + 1:
        entries = _told_apart(entries, columns)
    distinct, own = dict.fromkeys(entries), set(wanted)
    found = {entries[k]: area for k, area in coded.items()}
    found = {entry: area for entry, area in found.items() if area not in pairs}
    found |= {other: area for area, other in pairs.items() if other in distinct and area in own}
    barred = {area for area, other in pairs.items() if not other}
    loose: set[Names] = set()

    def left() -> tuple[dict[Names, Names], list[Names]]:
        taken = barred | set(found.values())
        free = {x: tuple(x[k] for k in levels) for x in wanted if x not in taken}
        return free, [entry for entry in distinct if entry not in found]

    # Each pass forgets more: spelling, then the parents in between, which are often redrawn.
    for spell, ends_only in (
        (words.folded, False),
        (_letters, False),
        (key_of, False),
        (key_of, True),
    ):
        free, others = left()
        sides: dict[Names, tuple[list[Names], list[Names]]] = defaultdict(lambda: ([], []))
        for side, named in enumerate((free.items(), ((x, x) for x in others))):
            for whole, names in named:
                kept = (names[0], names[-1]) if ends_only else names
                sides[tuple(map(spell, kept))][side].append(whole)
        for mine, theirs in sides.values():
            if len(mine) == 1 and (len(theirs) == 1 or spell is words.folded):
                found |= dict.fromkeys(theirs, mine[0])
                loose |= set(theirs) if ends_only else set()
    similar = _similar(*left())
    return Matches(depth, entries, wanted, found | similar, frozenset(loose | {*similar}), column)


def _by_code(areas: Sequence[Names], codes: Names, columns: Sequence[Names]) -> dict[int, Names]:
    """Each entry's area, by the column that has most of the areas' codes."""
    known = {key_of(code): area for code, area in zip(codes, areas, strict=False) if code}
    each = (
        {k: known[code] for k, code in enumerate(map(key_of, column)) if code in known}
        for column in (columns if known else ())
    )
    found = max(each, key=lambda own: len(set(own.values())), default={})
    if len(set(found.values())) < min(len(known), len(columns[0])) / 2:
        return {}
    # Two lists may number their areas alike by chance, which the names then show.
    names = columns_by_level(areas, columns).get(len(areas[0]) - 1)
    here = {key_of(area[-1]) for area in areas}
    same = [
        key_of(names[k]) == key_of(x[-1])
        for k, x in found.items()
        if names and key_of(names[k]) in here
    ]
    return found if sum(same) >= len(same) / 2 else {}


def _parents(areas: Sequence[Names], columns: Sequence[Names], named: int) -> Names | None:
    """Each entry's parent, from a column of ids such as DHIS2's. An id is known by its children."""
    keys = list(map(key_of, columns[named]))
    mine, theirs = Counter(key_of(area[-1]) for area in areas), Counter(keys)
    parent_of = {key_of(area[-1]): area[-2] for area in areas}
    sure = [k for k, key in enumerate(keys) if mine[key] == theirs[key] == 1]
    if len(sure) == sum(key in mine for key in keys):  # no namesakes
        return None
    for column in sorted(columns, key=lambda column: len(set(column))):
        pairs = {(column[k], parent_of[keys[k]]) for k in sure}
        ids, names = ({pair[side] for pair in pairs} for side in (0, 1))
        if len(pairs) == len(ids) == len(names) > 0 and 1 < len(set(column)) < len(column):
            known = dict(pairs)
            return tuple(known.get(each, each) for each in column)
    return None


def _told_apart(entries: list[Names], columns: Sequence[Names]) -> list[Names]:
    """Namesakes take a code after their name, unless they are all pieces of one shape."""
    rows: dict[Names, list[int]] = defaultdict(list)
    for k, entry in enumerate(entries):
        rows[entry].append(k)
    found = list(entries)
    for (name,), own in rows.items():
        differing = (x for x in columns if len({x[k] for k in own}) > 1)
        for column in itertools.islice(differing, len(own) > 1):
            for k in own:
                found[k] = (f"{name} ({column[k]})",)
    return found


def _similar(areas: Mapping[Names, Names], entries: Sequence[Names]) -> dict[Names, Names]:
    """Pairs in one parent that differ by a few letters, where neither has another such."""
    sides: dict[Names, tuple[list[Names], list[Names]]] = defaultdict(lambda: ([], []))
    for area, names in areas.items():
        sides[tuple(map(key_of, names[:-1]))][0].append(area)
    for entry in entries:
        sides[tuple(map(key_of, entry[:-1]))][1].append(entry)
    found = {}
    for mine, theirs in sides.values():
        if max(len(mine), len(theirs)) <= MOST_COMPARED:
            alike = [(a, e) for a in mine for e in theirs if are_alike(a[-1], e[-1])]
            for area, entry in alike:
                if sum(a == area or e == entry for a, e in alike) == 1:
                    found[entry] = area
    return found
