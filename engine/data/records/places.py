"""Which columns of a table name its areas, and which of those areas are totals of others."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from engine.arrays import Booleans, Integers
from engine.data import words
from engine.data.cells import number_in
from engine.data.choices import Choices, Warn
from engine.data.records.stored import Names
from engine.data.series.fields import Field, combinations, is_code
from engine.data.series.layout import Layout
from engine.data.series.proposing.totals import is_total_by_name, sums_among


def level_fields(layout: Layout, places: Sequence[Field], choices: Choices) -> list[Field]:
    """From the widest down, with any column of parents that the rows could do without."""
    names, given = layout.table.names, {words.folded(name) for name, _ in choices.roles}
    found = [key if key.across else _most_readable(key, names) for key in places]
    last = max((names.index(key.name) for key in found if not key.across), default=0)
    for k, name in enumerate(names[:last]):
        other = words.names_code(name) or words.names_remark(name) or words.names_time(name)
        if layout.roles[k] == "ignored" and not other and words.folded(name) not in given:
            column = layout.column(k)
            if len(column.labels) > 1 and all(number_in(x) is None for x in column.labels[:50]):
                found.append(column)
    # A region with one district in the file divides the rows as that does, and is still its parent.
    found += [
        other
        for key in places
        for other in (key, *key.aliases)
        if other not in found and _is_parent(other, found)
    ]
    found = [key for key in found if any(key.labels)]
    named = [key for key in found if not is_code(key)] or found
    named.sort(key=lambda key: len(names) if key.across else names.index(key.name))
    ranks = [words.level_named(key.name) for key in named]
    if None not in ranks and len(set(ranks)) == len(ranks):
        return sorted(named, key=lambda key: words.level_named(key.name) or 0)
    return sorted(named, key=lambda key: len(key.labels))


def _is_parent(column: Field, others: Sequence[Field]) -> bool:
    level, known = words.level_named(column.name), [words.level_named(x.name) for x in others]
    return level is not None and level not in known and not is_code(column)


def numbered_places(layout: Layout, choices: Choices) -> list[str]:
    """Columns such as "Ward", which were taken for figures because their areas are numbered."""
    given = {words.folded(name) for name, _ in choices.roles}
    named = any(role == "place" for role in layout.roles)
    return [
        name
        for name, role in zip(layout.table.names, layout.roles, strict=True)
        if (role == "value" or (role == "ignored" and not named))
        and words.names_place(name)
        and not words.names_code.removed_from(words.names_place.removed_from(name))
        and words.folded(name) not in given
    ]


def _most_readable(key: Field, names: list[str]) -> Field:
    """Of columns that divide the rows alike, the last that has names rather than codes."""
    alike = [key, *(x for x in key.aliases if x.role == "place" or words.names_place(x.name))]
    return max(alike, key=lambda column: (not is_code(column), names.index(column.name)))


def areas_in(levels: Sequence[Field], cells: pd.DataFrame) -> tuple[Integers, list[Names]]:
    """Each cell's position among the distinct areas, and their names."""
    if not levels:
        return np.zeros(len(cells), np.int64), [()]
    codes = [level.codes[cells["column" if level.across else "row"].to_numpy()] for level in levels]
    area = combinations(codes)
    first = np.unique(area, return_index=True)[1]
    names = [
        [level.labels[k] for k in own[first]] for level, own in zip(levels, codes, strict=True)
    ]
    return area, list(zip(*names, strict=True))


def codes_of(layout: Layout, area: Integers, rows: Integers) -> Names:
    """Each area's code, if a column has one for each. A row's number is none."""
    first = np.unique(area, return_index=True)[1]
    for k, name in enumerate(layout.table.names):
        if layout.roles[k] in ("place", "ignored") and words.names_code(name):
            column = layout.column(k)
            codes = column.codes[rows]
            serial = column.labels[:3] == ["1", "2", "3"][: len(column.labels)]
            own = (codes == codes[first][area]).all() and len(set(codes[first])) > 0.9 * len(first)
            if own and not (serial or words.names_time(name)):
                return tuple(column.labels[code] for code in codes[first])
    return ()


def totals_among(
    layout: Layout,
    levels: Sequence[Field],
    areas: Sequence[Names],
    figures: pd.DataFrame,
    choices: Choices,
    warn: Warn,
) -> Booleans:
    """The areas that are sums of others, by their names or by their `figures`.

    Those have the area's position as `code`, a `value`, and a `when` for each period and indicator.
    """
    named = [{x for x in key.labels if is_total_by_name(layout, key, x)} for key in levels]
    heads = [
        names[: next((k for k, x in enumerate(names) if not x or x in named[k]), len(names))]
        for names in areas
    ]
    sizes = np.bincount(figures["code"], figures["value"], len(areas))
    parts: dict[Names, float] = defaultdict(float)
    for names, head, size in zip(areas, heads, sizes, strict=True):
        for depth in range(len(head)):
            parts[head[:depth]] += size * (head == names)
    # A blank name is a total's, unless its figures are too small: then they are of no known area.
    totals = np.array(
        [
            head in parts and (any(names[len(head) :]) or size >= 0.5 * parts[head] or not size)
            for names, head, size in zip(areas, heads, sizes, strict=True)
        ]
    )
    labels = [next(filter(None, reversed(names)), "") for names in areas]
    key = Field(levels[-1].name if levels else "", "place", labels, np.arange(len(areas)))
    while len(rest := figures[~totals[figures["code"]]]):
        found = sums_among(key, rest, choices, warn, of_areas=True)
        totals[[*found.subtotals, *([] if found.whole is None else [found.whole])]] = True
        if found.whole is None:
            break
    return totals
