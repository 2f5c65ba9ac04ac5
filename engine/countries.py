"""The countries that can be chosen by name, with the UN's projections for each.

scripts/countries.py derives the table, and says from what.
"""

import functools
import json
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.errors import InputError
from engine.folders import RESOURCES
from engine.language import language, marked, tr
from engine.schema import suggestion

SOURCE = marked("UN World Population Prospects 2024")
Projected = Literal["adults", "births", "life_expectancy"]


@dataclass(frozen=True)
class Listed:
    """`code` is ISO 3166's, of three letters. Each projection has a value for each of `years`."""

    code: str
    names: Mapping[str, str]
    aliases: Sequence[str]
    currency: str
    years: Sequence[int]
    adults: Sequence[float]
    births: Sequence[float]
    life_expectancy: Sequence[float]

    @property
    def name(self) -> str:
        return self.names[language()]

    def at(self, what: Projected, time: float) -> float:
        """At a calendar time. A year's figure is that of its middle."""
        return float(np.interp(time - 0.5, self.years, getattr(self, what)))


@functools.cache
def listed_countries() -> dict[str, Listed]:
    table = json.loads((RESOURCES / "countries.json").read_text("utf-8"))
    years, _ = table.pop("years"), table.pop("source")
    return {code: Listed(code, years=years, **each) for code, each in table.items()}


def _key(name: str) -> str:
    """Without case, accents, punctuation or the small words that spellings differ in."""
    letters = (x for x in unicodedata.normalize("NFKD", name) if not unicodedata.combining(x))
    words = re.findall(r"\w+", "".join(letters).casefold())
    small = ("the", "and", "et", "y", "e", "le", "la", "l") if len(words) > 1 else ()
    return "".join("saint" if word == "st" else word for word in words if word not in small)


@functools.cache
def _by_key() -> dict[str, Listed]:
    every = listed_countries().values()
    aliases = {_key(name): each for each in every for name in each.aliases}
    return aliases | {_key(x): each for each in every for x in (each.code, *each.names.values())}


def find_country(name: str) -> Listed | None:
    """By its code, or its name in any of the program's languages."""
    return _by_key().get(_key(name))


def country_named(name: str) -> Listed:
    if found := find_country(name):
        return found
    names = [each for country in listed_countries().values() for each in country.names.values()]
    text = tr("“{name}” is not in the list of countries.", name=name[:80])
    raise InputError(text + suggestion(name, names))
