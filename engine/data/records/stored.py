"""Records as a project keeps them: each file's figures, and the user's decisions about them."""

import math
import re
from collections.abc import Callable, Iterable
from datetime import date
from itertools import compress
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from engine.arrays import Floats
from engine.data import words
from engine.data.choices import Figure
from engine.data.limits import LARGEST_VALUE, MOST_AREAS, MOST_LEVELS, MOST_PERIODS, MOST_YEARS
from engine.data.periods.period import DAY, Period
from engine.data.series.observations import SavedReading
from engine.schema import Record

Names = tuple[str, ...]  # an area's, from the widest level down
_Value = Annotated[float, Field(ge=0, le=1000 * LARGEST_VALUE)]
_Day = Annotated[date, Field(ge=date(1000, 1, 1), le=date(3000, 12, 31))]
_NUMBERS = re.compile(r"(?:(?:\d++(?:\.\d++)?+(?:e[-+]\d++)?+|nan)(?: |$))++")
_DISAGREE = "its rows and its areas do not agree; import the table again."


def packed(values: Iterable[float]) -> str:
    """Numbers as one text, which takes a fifth of the room of a list in a project's file."""
    import pandas as pd  # opening a project must not wait for it

    positions, distinct = pd.factorize(np.asarray(values, float) + 0.0, use_na_sentinel=False)
    return " ".join(np.array([f"{x:.15g}" for x in distinct.tolist()], object)[positions])


def unpacked(text: str) -> Floats:
    if "." in text or "e" in text:
        return np.fromstring(text, sep=" ")
    counts = np.fromstring(text.replace("nan", "-1"), np.int64, sep=" ")  # several times as quick
    return np.where(counts < 0, np.nan, counts)


class AreaTable(Record):
    """Row k is of `areas[area[k]]` in `year[k]`. An area has a name for each of `levels`, from the
    widest down.

    A row's counts cover `part[k]` of its year; with no `part`, all of it. Shares are proportions,
    and None is a missing figure. `columns` says which heading was read as which figure.
    `absent` has, by year, the areas that did not exist then, or whose parts stand in for them.
    """

    source: str = ""
    levels: Annotated[Names, Field(min_length=1, max_length=MOST_LEVELS)]
    areas: Annotated[tuple[Names, ...], Field(min_length=1, max_length=MOST_AREAS)]
    area: Annotated[tuple[int, ...], Field(min_length=1)]
    year: tuple[Annotated[int, Field(ge=1000, le=3000)], ...]
    part: tuple[Annotated[float, Field(ge=1e-3, le=1000)], ...] = ()
    figures: dict[Figure, tuple[_Value | None, ...]]
    codes: Names = ()
    absent: dict[int, tuple[int, ...]] = {}
    columns: dict[str, Figure] = {}
    warnings: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        lengths = map(len, (self.area, self.year, self.part or self.area, *self.figures.values()))
        if (
            len(set(lengths)) > 1
            or {len(names) for names in self.areas} != {len(self.levels)}
            or len(set(self.areas)) < len(self.areas)
            or not 0 <= min(self.area) <= max(self.area) < len(self.areas)
            or len(set(self.year)) > MOST_YEARS
        ):
            raise ValueError(_DISAGREE)
        return self

    def as_of(self, year: int) -> "AreaTable":
        """With only the areas that exist in that year."""
        if not 0 < len(absent := set(self.absent.get(year, ()))) < len(self.areas):
            return self
        present = [k not in absent for k in range(len(self.areas))]
        rows, positions = [present[k] for k in self.area], (np.cumsum(present) - 1).tolist()
        changes = {
            "areas": tuple(compress(self.areas, present)),
            "codes": tuple(compress(self.codes, present)),
            "area": tuple(positions[k] for k in compress(self.area, rows)),
            "year": tuple(compress(self.year, rows)),
            "part": tuple(compress(self.part, rows)),
            "figures": {x: tuple(compress(own, rows)) for x, own in self.figures.items()},
            "absent": {},
        }
        return self.model_copy(update=changes)


class Records(Record):
    """What one sheet of the file `source` says; with no source, what was typed.

    Row k is of `areas[area[k]]` in `periods[period[k]]`. Those two and each of `figures` are
    `packed`, with NaN for what is missing. Shares are proportions. A table for the whole country
    has no `levels`. `codes` are the areas' own, if the file has them. `columns` says which heading
    was read as which figure, and `unread` lists the others. A file of `births` has nothing else.
    """

    source: str = ""
    sheet: str = ""
    births: bool = False
    levels: Annotated[Names, Field(max_length=MOST_LEVELS)]
    areas: Annotated[tuple[Names, ...], Field(min_length=1, max_length=MOST_AREAS)]
    codes: Names = ()
    periods: Annotated[tuple[tuple[_Day, _Day], ...], Field(max_length=MOST_PERIODS)]
    area: str
    period: str
    figures: Annotated[dict[Figure, str], Field(min_length=1)]
    columns: dict[str, Figure] = {}
    unread: Names = ()
    warnings: tuple[str, ...] = ()
    reading: SavedReading | None = None

    @model_validator(mode="wrap")
    @classmethod
    def _checked_once(cls, given: Any, validate: Callable[[Any], Self]) -> Self:
        """And not again at each edit of the section that holds it."""
        return given if isinstance(given, cls) else validate(given)._consistent()

    def _consistent(self) -> Self:
        texts = (self.area, self.period, *self.figures.values())
        if not all(map(_NUMBERS.fullmatch, texts)):
            raise ValueError("its figures are damaged; import the table again.")
        area, period, *figures = map(unpacked, texts)
        if (
            {len(each) for each in (period, *figures)} != {len(area)}
            or not np.isin(area, np.arange(len(self.areas))).all()
            or not np.isin(period, np.arange(len(self.periods))).all()
            or any((each > 1000 * LARGEST_VALUE).any() for each in figures)
            or {len(names) for names in self.areas} != {len(self.levels)}
            or len(self.codes) not in (0, len(self.areas))
            or any(end < start for start, end in self.periods)
        ):
            raise ValueError(_DISAGREE)
        return self

    @property
    def span(self) -> tuple[Period, Period]:
        """The first and the last of its periods."""
        return Period(*min(self.periods)), Period(*max(self.periods))

    @staticmethod
    def of_table(table: AreaTable, *, births: bool = False) -> "Records":
        """A yearly table does not say which part of a year it has: here that is the first."""
        spans = list(map(_span, table.year, table.part or [1.0] * len(table.year)))
        periods = {span: k for k, span in enumerate(sorted(set(spans)))}
        whole = len(table.areas) == len(table.levels) == 1 and words.is_total(table.areas[0][0])
        return Records(
            source=table.source,
            births=births,
            levels=() if whole else table.levels,
            areas=((),) if whole else table.areas,
            periods=tuple(periods),
            area=packed(table.area),
            period=packed([periods[span] for span in spans]),
            figures={
                figure: packed([math.nan if x is None else x for x in values])
                for figure, values in table.figures.items()
            },
            columns=table.columns,
            warnings=table.warnings,
        )


def _span(year: int, part: float) -> Period:
    months = round(12 * min(part, 100))
    if months and abs(months - 12 * min(part, 100)) < 1e-3:
        return Period.of_months(year, 1 - max(months - 12, 0) // 2, months)
    days = max(round(365.25 * min(part, 100)), 1)
    start = date(year, 1, 1) - max(days - 365, 0) // 2 * DAY
    return Period(start, start + (days - 1) * DAY)


class Decision(Record):
    """What the user says about `area`. It holds for every file, earlier or later.

    | `kind` | Meaning |
    |---|---|
    | correct | Its `figure` for `period` is `value` |
    | leave_out | Its `figure`, or all, within `period` do not count; nor do those of its parts |
    | same | It is another spelling of `others[0]` |
    | merge | Its figures are added to those of `others[0]` |
    | split | It became `others`, from the time when they begin |
    | retire | It does not exist from the year of `period` on |
    | keep | It still exists, whatever the figures suggest |
    | accept | The `problem` that it has in `period` is no mistake |
    """

    kind: Literal["correct", "leave_out", "same", "merge", "split", "retire", "keep", "accept"]
    area: Names
    others: tuple[Names, ...] = ()
    period: tuple[_Day, _Day] | None = None
    figure: Figure | None = None
    value: _Value | None = None
    problem: str = ""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needs = {
            "correct": self.period and self.figure and self.value is not None,
            **dict.fromkeys(["leave_out", "retire"], self.period),
            **dict.fromkeys(["same", "merge", "split"], self.others),
        }
        if not needs.get(self.kind, True):
            raise ValueError("it is incomplete; remove it.")
        return self
