"""Reported cases in several areas, and the trend that a fit found in each."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from engine.data.limits import MOST_FITTED
from engine.data.series.observations import DataSeries
from engine.errors import InputError
from engine.language import tr
from engine.project.sections import Section
from engine.project.sections.fit_result import Interval
from engine.schema import Record


class AreaTrend(Record):
    """`change` is the yearly change in its reports over the last years of data, as a share.

    `latest` is the last period that was fitted, with its figure, and `forecast` has the later
    ones. With a `failure`, there are no figures.
    """

    name: str
    failure: str = ""
    warnings: tuple[str, ...] = ()
    latest: tuple[str, float] | None = None
    change: Interval | None = None
    forecast: dict[str, Interval] = {}


class AreaCases(Section):
    """Each of `series` is named for its area. `trends` are theirs, once they have been fitted."""

    key = "area_cases"
    suits_any_model = True

    series: Annotated[tuple[DataSeries, ...], Field(max_length=MOST_FITTED)] = ()
    trends: Annotated[tuple[AreaTrend, ...], Field(max_length=MOST_FITTED)] = ()

    def with_added(self, more: Sequence[DataSeries]) -> "AreaCases":
        """Areas and periods that `more` lacks stay as they were. The trends must be refitted."""
        every = {series.name: series for series in self.series}
        for series in more:
            old = every.get(series.name)
            every[series.name] = old.with_later(series) if old and old.observations else series
        if len(every) > MOST_FITTED:
            text = tr(
                "It has {count} areas, and from 1 to {most} can be fitted. Choose a wider level, "
                "or keep some rows only.",
                count=len(every),
                most=MOST_FITTED,
            )
            raise InputError(text)
        return AreaCases(series=tuple(every.values()))
