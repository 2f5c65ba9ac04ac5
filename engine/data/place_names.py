"""When two spellings name one place."""

import difflib
import functools
import re
from collections import Counter
from collections.abc import Sequence

from engine.data import words
from engine.language import tr

MOST_COMPARED = 300  # names in one parent that are compared letter by letter
_LIKENESS = 0.8
_generic = words.Vocabulary(
    r"districts?|distrito|region|regiao|provinc(e|ia)|county|state|estado|departa?e?mento?|zone"
    r"|municip(io|ality)|commune|woreda|lga|health|sanitaire|ds|of|de|del|du|do|da|the"
)


@functools.lru_cache(maxsize=100_000)
def core(name: str) -> str:
    """Without case, accents, a leading code or words such as "district"."""
    bare = re.sub(r"^(\d{2,} |[a-z]{2} (?=[A-Z]))(?=\D)", "", name)
    return _generic.removed_from(words.folded(bare)) or words.folded(name)


def key_of(name: str) -> str:
    """What the spellings of one name, or of one code, have in common."""
    key = core(name).replace(" ", "")
    return key.lstrip("0") if key.isdecimal() and key.strip("0") else key


def full_name(names: tuple[str, ...]) -> str:
    """With its parents', as in an address."""
    return ", ".join(filter(None, reversed(names))) or tr("All areas")


def are_alike(one: str, other: str) -> bool:
    """Word by word, so that Upper East is not Upper West, nor Ward 11 Ward 12."""
    first, second = core(one[:100]).split(), core(other[:100]).split()
    return len(first) == len(second) > 0 and all(
        a == b
        or (
            a.isalpha()
            and abs(len(a) - len(b)) < 2
            and difflib.SequenceMatcher(None, a, b).ratio() >= _LIKENESS
        )
        for a, b in zip(first, second, strict=True)
    )


def titles_of(areas: Sequence[tuple[str, ...]]) -> list[str]:
    """Each area's name, and as many of its parents' as tell it from its namesakes."""
    depth = len(areas[0])
    counts = Counter(names[k:] for names in areas for k in range(depth))
    tails = (
        next((x[k:] for k in reversed(range(depth)) if x[k] and counts[x[k:]] == 1), x)
        for x in areas
    )
    return [", ".join(filter(None, reversed(tail))) or "–" for tail in tails]
