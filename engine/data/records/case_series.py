"""A table of reported cases, as one series for each of its areas."""

import numpy as np

from engine.data.choices import Choices, Question
from engine.data.limits import MOST_FITTED
from engine.data.naming import matches, one_of
from engine.data.place_names import titles_of
from engine.data.records.places import areas_in, level_fields, totals_among
from engine.data.series.fields import Field
from engine.data.series.layout import Layout
from engine.data.series.observations import DataSeries
from engine.data.series.proposing.laying_out import Layouts, dated
from engine.data.series.proposing.selection import select
from engine.data.series.whole_file import read_one
from engine.errors import InputError
from engine.language import tr
from engine.monitor import Monitor


def series_by_area(
    layouts: Layouts, choices: Choices, column: str | None, monitor: Monitor
) -> tuple[DataSeries, ...]:
    """By `column`; with None, by the only column of places. Totals are left out.

    An area that cannot be read has no observations, and a warning that says why.
    """
    layout = dated(layouts.given(choices, monitor), choices)
    levels = _levels(layout, choices, column)
    records = layout.records(select(layout, choices, lambda _: None))
    area, names = areas_in(levels, records)
    figures = records[["when", "value"]].assign(code=area).dropna()
    totals = totals_among(layout, levels, names, figures, choices, lambda _: None)
    kept = [names[k] for k in np.flatnonzero(~totals)]
    if not 0 < len(kept) <= MOST_FITTED:
        text = tr(
            "It has {count} areas, and from 1 to {most} can be fitted. Choose a wider level, or "
            "keep some rows only.",
            count=len(kept),
            most=MOST_FITTED,
        )
        raise InputError(text)
    found, problems = [], []
    for done, (path, title) in enumerate(zip(kept, titles_of(kept), strict=True)):
        monitor.report(done / len(kept), title)
        own = [(level.name, name) for level, name in zip(levels, path, strict=True)]
        others = [pair for pair in choices.where if not _is_about(pair, levels)]
        try:
            read = read_one(layouts, choices.but(where=(*others, *own)), monitor.silent())
            found.append(read.series().model_copy(update={"name": title, "reading": None}))
        except Question:
            raise
        except InputError as error:
            problems.append(error)
            found.append(
                DataSeries(name=title, measure="cases", observations=(), warnings=(str(error),))
            )
    if len(problems) == len(found):
        raise problems[0]
    return tuple(found)


def _is_about(pair: tuple[str, str], levels: list[Field]) -> bool:
    """Whether a filter picks among the areas, which has been done already."""
    columns = [x for level in levels for x in (level, *level.aliases)]
    if pair[0]:
        return bool(matches(pair[0], [x.name for x in columns])[0])
    return any(matches(pair[1], x.labels)[0] for x in columns)


def _levels(layout: Layout, choices: Choices, column: str | None) -> list[Field]:
    """The column of areas, after those of their parents."""
    keys = [key for key in layout.keys if key is not layout.headings]
    places = level_fields(layout, [key for key in keys if key.role == "place"], choices)
    offered = {x.name: x for x in (*(x for key in keys for x in (key, *key.aliases)), *places)}
    if not offered:
        raise InputError(tr("It has no column of areas. Check that it is the right file."))
    if column is None and len(places) != 1:
        raise Question("by", tr("Which column has the areas?"), [x.name for x in places or keys])
    chosen = (
        places[0]
        if column is None
        else offered[one_of(column, list(offered), "by", lambda _: None)]
    )
    return places[: places.index(chosen) + 1] if chosen in places else [chosen]
