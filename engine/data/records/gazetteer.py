"""One list of areas for several files, which spell, code and nest them in their own ways."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Integers
from engine.data import words
from engine.data.place_names import key_of
from engine.data.records.stored import Names, Records, unpacked
from engine.language import tr


@dataclass(frozen=True, eq=False)
class Gazetteer:
    """File j's area k is `areas[positions[j][k]]`, under the name that it first had.

    An area wider than the finest level ends in blank names. `spellings` has each other name.
    """

    levels: Names
    areas: Sequence[Names]
    codes: Sequence[str]
    positions: Sequence[Integers]
    spellings: Mapping[Names, Names]


def gazetteer_of(files: Sequence[Records], same: Mapping[Names, Names]) -> Gazetteer:
    """`same` has the names that the user says are other spellings."""
    deepest = max(files, key=lambda records: len(records.levels))
    levels = deepest.levels or (tr("Area"),)
    full = [names for each in files if len(each.levels) == len(levels) for names in each.areas]
    known: dict[Names, int] = {}
    codes: dict[int, str] = {}
    spelt: dict[tuple[Names, str], str] = {}  # by a parent, and a name's key or its letters
    positions, spellings = [], dict[Names, Names]()
    same = {_aligned_to(len(levels), old): _aligned_to(len(levels), x) for old, x in same.items()}
    for records in files:
        given = _aligned(records, levels, full)
        named = [same.get(names, names) for names in _as_first_spelt(given, records, spelt)]
        own_codes = [key_of(code) for code in records.codes] or [""] * len(named)
        named = _by_code(named, own_codes, list(known), codes)
        positions.append(np.array([known.setdefault(names, len(known)) for names in named]))
        codes |= {
            k: code for k, code in zip(positions[-1].tolist(), own_codes, strict=True) if code
        }
        spellings |= {old: new for old, new in zip(given, named, strict=True) if old != new}
    listed = [codes.get(k, "") for k in range(len(known))]
    return Gazetteer(levels, list(known), listed, positions, spellings)


def _aligned_to(depth: int, names: Names) -> Names:
    return ("",) * (depth - len(names)) + names


def _aligned(records: Records, levels: Names, full: Sequence[Names]) -> list[Names]:
    """A file's areas with a name for each of `levels`. Parents that it lacks come from `full`."""
    depth = len(records.levels)
    if depth in (0, len(levels)):
        return [names or ("",) * len(levels) for names in records.areas]
    own, heading = {key_of(names[-1]) for names in records.areas}, words.folded(records.levels[-1])
    level = max(
        range(depth - 1, len(levels)),
        key=lambda k: (
            words.folded(levels[k]) == heading,
            len(own & {key_of(names[k]) for names in full}),
            k,
        ),
    )
    parents: dict[Names, dict[Names, Names]] = defaultdict(dict)
    for names in full:
        keys, cut = tuple(map(key_of, names[: level + 1])), level + 1 - depth
        parents[keys[cut:]].setdefault(keys[:cut], names[:cut])
    found = []
    for names in records.areas:
        above = parents.get(tuple(map(key_of, names)), {}).values()
        whole = _aligned_to(level + 1, (*min(above), *names) if len(above) == 1 else names)
        found.append(whole + ("",) * (len(levels) - 1 - level))
    return found


def _as_first_spelt(
    areas: Sequence[Names], records: Records, spelt: dict[tuple[Names, str], str]
) -> list[Names]:
    """ "Amber District" is "Amber", unless the file has both for one period."""
    found: list[Names] = [()] * len(areas)
    for level in range(len(areas[0])):
        rivals: dict[tuple[Names, str], dict[str, list[int]]] = defaultdict(dict)
        for k, names in enumerate(areas):
            name = names[level]
            rivals[found[k], key_of(name)].setdefault(f"={words.folded(name)}", []).append(k)
        rows = None
        for (parent, key), variants in rivals.items():
            if len(variants) > 1:
                rows = rows or _periods_by_area(records)
            apart = rows and _share_a_period([[rows[k] for k in x] for x in variants.values()])
            for letters, members in variants.items():
                name = areas[members[0]][level]
                if (parent, letters) not in spelt and name:
                    first = spelt.setdefault((parent, key), name)
                    spelt[parent, letters] = name if apart else first
                for k in members:
                    found[k] = (*parent, spelt.get((parent, letters), name))
    return found


def _periods_by_area(records: Records) -> list[set[int]]:
    found: list[set[int]] = [set() for _ in records.areas]
    for area, period in zip(
        *(unpacked(x).astype(int).tolist() for x in (records.area, records.period)), strict=True
    ):
        found[area].add(period)
    return found


def _share_a_period(variants: Sequence[Sequence[set[int]]]) -> bool:
    each = [set[int]().union(*periods) for periods in variants]
    return sum(map(len, each)) > len(set[int]().union(*each))


def _by_code(
    named: list[Names], own: Sequence[str], known: Sequence[Names], codes: Mapping[int, str]
) -> list[Names]:
    """An area with a new name and a known code is the known one, if the codes are of one list."""
    coded = {code: known[k] for k, code in codes.items()}
    bare = [key_of(names[-1]) for names in named]
    if not any(own) and sum(code in coded for code in bare) > len(bare) / 2:  # it has codes alone
        return [coded.get(code, names) for code, names in zip(bare, named, strict=True)]
    shared = [coded[code] == names for code, names in zip(own, named, strict=True) if code in coded]
    if sum(shared) < len(shared) / 2:
        return named
    here, before = set(named), set(known)
    return [
        coded[code] if code in coded and coded[code] not in here and names not in before else names
        for code, names in zip(own, named, strict=True)
    ]
