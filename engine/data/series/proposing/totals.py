"""Totals that stand beside their parts, known by their names or by their figures."""

import re

import numpy as np
import pandas as pd

from engine.data import words
from engine.data.choices import NO_TOTAL, Choices, Question, Warn
from engine.data.naming import matches
from engine.data.series import subjects
from engine.data.series.fields import Field
from engine.data.series.layout import Layout
from engine.data.series.reading import Reading, Totals
from engine.language import tr

_FEWEST_CASES = 20  # below this, figures add up by chance
_FEWEST_PERIODS = 3
_UNASSIGNED = 0.1  # the share by which a total may exceed its parts; assumed
_MOST_NAMES = 3000
_LARGEST_GRID = 2_000_000


def totals_in(
    reading: Reading, key: Field, parts: pd.DataFrame, warn: Warn, *, counts: bool, chosen: bool
) -> Totals:
    """The label of `key` that stands for all the others, if one does; or else its subtotals.

    Among labels that the user has `chosen` to add up, only one named as a total is taken for one.
    """
    layout = reading.layout
    figures = parts[["when", "value"]].assign(code=parts[layout.keys.index(key)])
    if reading.kind == "positives":  # a total is that of both
        sizes = figures.assign(when=figures["when"] + len(layout.periods), value=parts["size"])
        figures = pd.concat([figures, sizes], ignore_index=True)
    sums = figures.groupby("code", sort=False)["value"].sum()
    named = [code for code in sums.index if _is_named_total(key, code)]
    proper = [code for code in named if _may_be_a_place(layout, key, key.labels[code])]
    if proper and counts:
        shown = {
            *_subtotals(key, figures, lambda _: None, fewest=1),
            *(x for x in proper if _is_sum(figures, x)),
        }
        proper = [code for code in proper if code not in shown]
    named = [code for code in named if code not in proper]
    others = sums.drop(named)
    named = [code for code in named if _could_be_total(figures, code, others.index, counts)]
    if chosen and not named and not any(words.names_syphilis(key.labels[x]) for x in sums.index):
        return Totals(key)
    if named and not others.empty:
        if len(named) == 1 or (counts and sums[named].max() >= 0.99 * others.sum()):
            return Totals(key, int(sums[named].idxmax()))
        return Totals(key, subtotals=tuple(named) if counts else ())
    if not counts:
        return Totals(key)
    blank = [code for code in sums.index if not key.labels[code]]
    if blank and key.role == "place" and sums[blank[0]] > 1.2 * sums.drop(blank).sum() > 0:
        return Totals(key, subtotals=tuple(blank))  # the rows of its parents, at several levels
    largest = parts[parts[layout.keys.index(key)] == sums.idxmax()]
    has_parts = any(x.role == "place" and layout.varies(x, largest) for x in layout.keys)
    return sums_among(key, figures, reading.choices, warn, near=not has_parts)


def sums_among(
    key: Field,
    figures: pd.DataFrame,
    choices: Choices,
    warn: Warn,
    *,
    near: bool = True,
    of_areas: bool = False,
) -> Totals:
    """The labels that `figures` show to be sums of others, or that the user says are.

    Each `when` is one witness: a period, or one indicator in a period. With `near`, a place that
    is nearly the sum of the rest counts too. In a table `of_areas`, no one row can be chosen.
    """
    present = figures["code"].unique()
    if choices.totals is not None and key.role == "place":
        said = {x for name in choices.totals for x in matches(name, key.labels)[0]}
        return Totals(key, subtotals=tuple(k for k in present if key.labels[k] in said))
    largest = int(figures.groupby("code")["value"].sum().idxmax())
    both, label = _against_the_rest(figures, largest), key.labels[largest]
    outermost = largest in (present[0], present[-1]) and len(present) > 3
    exact = len(both) >= _FEWEST_PERIODS and outermost and (both["own"] == both["rest"]).all()
    question = Question(
        "totals",
        tr(
            "“{label}” is about as large as all the others together. Is it their total?",
            label=label[:80],
        ),
        [label, NO_TOTAL],
    )
    if _is_sum(figures, largest) or (exact and both["parts"].min() > 2):
        if len(present) > 3 or len(both) > (4 if of_areas else 1):
            return Totals(key, largest)
        if of_areas and len(both) > 1:
            raise question
        text = tr("“{labels}” equals the other two together. Is it their total?", labels=label[:80])
        if of_areas:
            warn(text)
            return Totals(key)
        raise Question(
            "where",
            tr("{words} Choose it alone, or all that are to be added.", words=text),
            [f"{key.name}={key.labels[code]}" for code in sorted(present)],
        )
    if subtotals := _subtotals(key, figures, warn) or _wider_level(key, figures, largest, warn):
        return Totals(key, subtotals=tuple(subtotals))
    own, rest = both["own"], both["rest"]
    if key.role == "place" and near and len(both) > 1 and both["parts"].min() > 2:
        if outermost and own.sum() > 4 and (own == rest).all():
            raise question
        if len(present) > 6 and any((rest == times * own).all() for times in (2, 3)):
            text = tr(
                "“{name}” may mix regions with their districts, as “{label}” is exactly a half or "
                "a third of the rest. If so, they are counted twice: export one level only.",
                name=key.name,
                label=label[:80],
            )
            warn(text)
    chance = 2 + np.sqrt(rest)  # cases whose area is not known are in the total alone
    close = (own >= 0.97 * rest - 1) & (own <= (1 + _UNASSIGNED) * rest + chance)
    if both["parts"].median() > 2 and own.sum() > _FEWEST_CASES:
        if near and key.role == "place" and close.mean() >= 0.9:
            if len(both) < 2 or not outermost:
                raise question
            text = tr(
                "“{label}” is nearly the sum of all the others, so it was taken for their total.",
                label=label[:80],
            )
            warn(text)
            return Totals(key, subtotals=(largest,))
        if (own >= rest).all():
            text = tr(
                "In “{name}”, “{labels}” outweighs all the others together. If it is their total, "
                "choose it alone.",
                name=key.name,
                labels=label[:80],
            )
            warn(text)
    return Totals(key)


def _wider_level(key: Field, figures: pd.DataFrame, largest: int, warn: Warn) -> list[int]:
    """In any order, the places called provinces, say, if they add up to as much as the others."""
    present = figures["code"].unique().tolist()
    if key.role != "place" or not 4 < len(present) <= _MOST_NAMES:
        return []
    levels = {code: words.level_named(key.labels[code]) for code in present}
    for level in set(levels.values()) - {None}:
        for whole in ([], [largest]):
            sides = [
                [k for k in present if (levels[k] == level) == named and k not in whole]
                for named in (True, False)
            ]
            wider, finer = sorted(sides, key=len)
            if not 1 < len(wider) < len(finer):
                continue
            sums = [
                _by_period(figures[figures["code"].isin(x)], "sum")
                for x in (wider, finer, whole or wider)
            ]
            gaps = (x.sub(sums[0], fill_value=0).abs() for x in sums)
            equal = all((gap <= 0.005 * sums[0].reindex(gap.index)).all() for gap in gaps)
            if equal and sums[0].sum() > _FEWEST_CASES and (whole or len(sums[0]) > 1):
                warn(
                    tr(
                        "In “{name}”, subtotals of the rows beside them were left out: {found}.",
                        name=key.name,
                        found=words.quoted(key.labels[code] for code in whole + wider),
                    )
                )
                return whole + wider
    return []


def total_of_kinds(layout: Layout, key: Field, parts: pd.DataFrame) -> Totals | None:
    """Kinds of row have a total only if they are parts of one thing, and their figures show it."""
    figures = parts[["when", "value"]].assign(code=parts[layout.keys.index(key)])
    largest = int(figures.groupby("code")["value"].sum().idxmax())
    label = key.labels[largest]
    others = [key.labels[code] for code in figures["code"].unique() if code != largest]
    stages = all(map(subjects.is_kind_of_case, others)) and not subjects.names_a_population(label)
    if (
        stages
        and (words.is_total(label) or words.names_syphilis(label))
        and not subjects.stages_in(label)
    ):
        return (
            Totals(key, largest)
            if _could_be_total(figures, largest, figures["code"].unique(), True)
            else None
        )
    unlike = any(words.names_a_figure(x) or subjects.names_a_population(x) for x in others)
    return Totals(key, largest) if not unlike and _is_sum(figures, largest) else None


def _is_named_total(key: Field, code: int) -> bool:
    """India's HMIS marks a state among its districts with an underscore."""
    if key.across and any(word.startswith("_") for word in key.labels[code].split()):
        return True
    return any(
        map(words.is_total, key.names_of(code) if len(key.labels) < 300 else [key.labels[code]])
    )


def is_total_by_name(layout: Layout, key: Field, label: str) -> bool:
    return words.is_total(label) and not _may_be_a_place(layout, key, label)


def _may_be_a_place(layout: Layout, key: Field, label: str) -> bool:
    """As "All Saints" and "Port Total" may, unlike "All districts", or North's "North Total"."""
    label = words.folded(label)
    found = re.fullmatch(r"(?:all|todos|todas|tous|toutes) (.+)|(.+?) (?:sub ?)?totals?", label)
    if key.role != "place" or not found or (found[1] and _is_plural_of_places(found[1], key)):
        return False
    known = {words.folded(x) for other in layout.keys for x in other.labels[:2000]}
    return not (
        found[2] in known
        or found[2] in ("grand", "sub", "sous")
        or words.names_place(found[2] or "")
    )


def _is_plural_of_places(text: str, key: Field) -> bool:
    stems = [word.rstrip("s") for word in text.split() if len(word) > 2]
    return words.names_place(text) or any(
        words.names_place(x) or x in words.folded(key.name) for x in stems
    )


def _by_period(figures: pd.DataFrame, how: str) -> pd.Series:
    return figures.dropna().groupby("when", sort=False)["value"].agg(how)


def _could_be_total(figures: pd.DataFrame, code: int, parts: pd.Index, counts: bool) -> bool:
    """A count is no less than each of its parts, and a rate is of their order."""
    own, rest = figures[figures["code"] == code], figures[figures["code"].isin(parts)]
    most = _by_period(own, "max")
    least = _by_period(rest, "max") if counts else 0.1 * _by_period(rest, "min")
    outside = most < least.reindex(most.index)
    return not (len(most) and outside.mean() >= 0.5)


def _against_the_rest(figures: pd.DataFrame, code: int) -> pd.DataFrame:
    own, others = figures[figures["code"] == code], figures[figures["code"] != code]
    both = pd.DataFrame({"own": _by_period(own, "sum"), "rest": _by_period(others, "sum")}).dropna()
    both["parts"] = others.groupby("when")["code"].nunique().reindex(both.index)
    return both[both["own"] > 0]


def _is_sum(figures: pd.DataFrame, code: int) -> bool:
    both = _against_the_rest(figures, code)
    equal = np.isclose(both["own"], both["rest"], rtol=0.005 * (len(both) >= _FEWEST_PERIODS))
    equal &= both["parts"] > 1
    return bool(both["own"].sum() > _FEWEST_CASES and equal.mean() >= 0.8)


def _subtotals(
    key: Field, records: pd.DataFrame, warn: Warn, fewest: int = _FEWEST_PERIODS
) -> list[int]:
    """A subtotal equals, in every period, the sum of some rows just above it or just below."""
    (rows, labels), (columns, periods) = records["code"].factorize(), records["when"].factorize()
    if len(labels) * len(periods) > _LARGEST_GRID:
        return []
    grid = np.zeros((len(labels), len(periods)))
    np.add.at(grid, (rows, columns), records["value"].fillna(0).to_numpy())
    filled = grid.any(axis=1)
    grid, labels = grid[filled], labels[filled]
    before = np.vstack([np.zeros(len(periods)), grid.cumsum(axis=0)])
    place = {sums.tobytes(): position for position, sums in enumerate(before)}
    subtotals = [
        k
        for k, row in enumerate(grid)
        if row.sum() > _FEWEST_CASES
        and (
            place.get((before[k + 1] + row).tobytes(), -1) > k + 2
            or place.get((before[k] - row).tobytes(), k) < k - 1
        )
    ]
    if not subtotals:
        return []

    def leave_no_row_out(chosen: list[int]) -> bool:
        """But perhaps their own total. One sum may be chance; several such are not."""
        sums, rest = grid[chosen].sum(axis=0), np.delete(grid, chosen, axis=0)
        others = rest.sum(axis=0) - sums
        whole = (rest == others).all(axis=1).any() and (others >= sums).all()
        return len(chosen) > 1 and bool(whole or not others.any())

    # A parent with one part repeats it.
    twins = np.flatnonzero((grid[:-1] == grid[1:]).all(axis=1)).tolist()
    both = [*subtotals, *(k for k in twins if not {k, k + 1} & set(subtotals))]
    sure = next(filter(leave_no_row_out, (subtotals, both)), [])
    subtotals = sure or subtotals
    found = words.quoted(key.labels[code] for code in labels[subtotals])
    if np.count_nonzero(grid[subtotals], axis=1).min() < fewest and not sure:
        warn(
            tr(
                "In “{name}”, {found} may be a subtotal of the rows beside it. If so, omit it.",
                name=key.name,
                found=found,
            )
        )
        return []
    warn(
        tr(
            "In “{name}”, subtotals of the rows beside them were left out: {found}.",
            name=key.name,
            found=found,
        )
    )
    left = records[~records["code"].isin(labels[subtotals])]
    above = sums_among(key, left, Choices(), warn)
    return [*labels[subtotals].tolist(), *above.subtotals, *{above.whole} - {None}]  # type: ignore[list-item]
