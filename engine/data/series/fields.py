"""What tells a table's figures apart: a column of labels, or a part of the headings."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from engine.arrays import Booleans, Integers
from engine.data import words
from engine.data.cells import number_in, text_of
from engine.data.choices import Role
from engine.data.files.table import Table


@dataclass(eq=False)
class Field:
    """Row k has the label `labels[codes[k]]`; or column k has, if the field runs `across`.

    `aliases` are other columns that divide the rows in just this way, such as their codes.
    """

    name: str
    role: Role
    labels: list[str]
    codes: Integers
    across: bool = False
    aliases: list["Field"] = field(default_factory=list)

    def having(self, labels: Iterable[str]) -> Booleans:
        """Which rows, or columns, have one of these."""
        wanted = set(labels)
        return np.array([label in wanted for label in self.labels] + [False])[self.codes]

    def sample(self) -> list[str]:
        """The labels of a few hundred rows from all over the table."""
        return [self.labels[code] for code in self.codes[:: len(self.codes) // 300 + 1]]

    def in_order(self) -> list[str]:
        """The labels in alphabetical order, after any totals; headings keep their own order."""
        if self.across:
            return self.labels
        return sorted(self.labels, key=lambda text: (not words.is_total(text), words.plain(text)))

    def names_of(self, code: int) -> list[str]:
        """A label, and what the aliases call it."""
        row = int(np.argmax(self.codes == code)) if self.aliases else 0
        return [self.labels[code], *(alias.labels[alias.codes[row]] for alias in self.aliases)]


def is_code(column: Field) -> bool:
    """By its heading, or as its labels are numbers or the eleven characters of DHIS2's ids."""
    some = column.labels[:20]
    ids = all(re.fullmatch(r"[a-zA-Z](?=.*[a-z]?[A-Z\d])[a-zA-Z\d]{10}", x) for x in some)
    ids = ids and any(re.search(r"\d[a-zA-Z]|[a-z][A-Z]{2}", x) for x in some)
    return words.names_code(column.name) or number_in(column.labels[0]) is not None or ids


def column_field(table: Table, position: int, role: Role) -> Field:
    """With merged cells filled in, and one spelling for labels that differ in case or accents."""
    codes, cells = table.coded(position)
    texts = list(map(text_of, cells))
    if merged := table.merged.get(position):
        codes, texts = codes.copy(), texts + list(map(text_of, merged.values()))
        codes[list(merged)] = len(cells) + np.arange(len(merged))
    first: dict[str, str] = {}
    if role != "period":
        texts = [first.setdefault(words.folded(text) or text, text) for text in texts]
    return coded_field(table.names[position], role, texts, codes)


def coded_field(name: str, role: Role, texts: Sequence[str], codes: Integers) -> Field:
    """With each label that is in use once, in the order of first use."""
    same, distinct = pd.factorize(np.array(texts, dtype=object))
    codes, used = pd.factorize(same[codes])
    return Field(name, role, distinct[used].tolist(), codes)


def heading_field(name: str, role: Role, labels: dict[int, str], width: int) -> Field:
    """`labels` are by column. Other columns have the code -1."""
    positions = {label: code for code, label in enumerate(dict.fromkeys(labels.values()))}
    codes = np.array([positions[labels[k]] if k in labels else -1 for k in range(width)])
    return Field(name, role, list(positions), codes, across=True)


def combinations(codes: Sequence[Integers]) -> Integers:
    """A number for each distinct combination of these codes, in the order of first use."""
    combined = np.zeros(len(codes[0]), np.int64)
    for each in codes:
        combined = pd.factorize(combined * (each.max(initial=0) + 2) + each)[0]
    return combined


def filled_down(column: Field, left: Sequence[Field], right: Sequence[Field]) -> Field | None:
    """With its blanks repeating the label above, if labels are written only where they change.

    A blank does so in a row that goes on the same group: nothing new to its `left`, and a label to
    its `right`. None if there is no such blank.
    """
    blank, codes = column.having([""]), column.codes
    same = ~blank[1:] & (codes[1:] == codes[:-1])
    if blank[0] or not (blank.any() and right) or same.any():
        return None
    goes_on = blank & np.any([~other.having([""]) for other in right], axis=0)
    for other in left:
        goes_on[1:] &= other.codes[1:] == other.codes[:-1]
    above = np.maximum.accumulate(np.where(goes_on, 0, np.arange(len(codes))))
    if not goes_on.any():
        return None
    return coded_field(column.name, column.role, column.labels, codes[above])
