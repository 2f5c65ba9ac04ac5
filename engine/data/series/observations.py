"""A dated series of observations, as a project keeps it."""

from bisect import bisect_left
from datetime import date
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine.data.choices import Choices, Origin, TestType
from engine.data.periods.period import Period
from engine.errors import InputError
from engine.language import tr
from engine.schema import Record

__all__ = ["DataSeries", "Measure", "Observation", "Origin", "SavedReading", "TestType"]

Measure = Literal["cases", "rate", "prevalence"]


class Observation(Record):
    """What was seen from `start` to `end`, both included.

    `value` is None if it is missing, or known to cover only a part of the period. `sample_size`
    is the number of people tested for a prevalence. A prevalence is as entered, not corrected for
    its `test_type`. That and its `origin` are None where nobody has said what they are.
    """

    start: date
    end: date
    value: Annotated[float, Field(ge=0)] | None
    sample_size: Annotated[float, Field(gt=0)] | None = None
    test_type: TestType | None = None
    origin: Origin | None = None

    @property
    def period(self) -> Period:
        return Period(self.start, self.end)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.end < self.start:
            raise ValueError(
                tr(
                    "it ends on {end}, before it starts on {start}; swap them.",
                    end=self.end,
                    start=self.start,
                )
            )
        return self


class SavedReading(Record):
    """How a series was read, so that a later file with the same `columns` is read alike."""

    columns: tuple[str, ...]
    choices: Choices


class DataSeries(Record):
    """Observations of one quantity, in date order. Only prevalences may share a period.

    A rate is the cases in each period for each `per` people. A prevalence is a proportion from
    0 to 1. `source` says where the figures came from, and `warnings` what to beware of in them.
    `output` is the programme model's name for what they measure, if that is known. A series
    `of_areas` is a view of the records by area, and is made anew whenever they change.
    """

    name: Annotated[str, Field(min_length=1)]
    measure: Measure
    per: Annotated[float, Field(gt=0)] = 100_000
    observations: tuple[Observation, ...]
    output: str | None = None
    source: str = ""
    warnings: tuple[str, ...] = ()
    reading: SavedReading | None = None
    of_areas: bool = False

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for earlier, later in pairwise(self.observations):
            may_overlap = self.measure == "prevalence" and earlier.start <= later.start
            if later.start <= earlier.end and not may_overlap:
                raise ValueError(
                    tr(
                        "the period from {start} does not follow the one that ends on {end}; "
                        "periods must be in date order and must not overlap.",
                        start=later.start,
                        end=earlier.end,
                    )
                )
        for seen in self.observations if self.measure == "prevalence" else ():
            if seen.value is not None and seen.value > 1:
                raise ValueError(
                    tr(
                        "the prevalence from {start} is {value:g}%; it cannot be more than 100%.",
                        start=seen.start,
                        value=100 * seen.value,
                    )
                )
        return self

    def with_later(self, later: "DataSeries") -> "DataSeries":
        """As `later`, with this one's figures for the periods that it lacks or leaves empty."""
        if later.observations and (later.measure, later.per) != (self.measure, self.per):
            raise InputError(tr("Its figures are in another unit."))
        own = {seen.period for seen in self.observations}
        new = [x for x in later.observations if x.value is not None or x.period not in own]
        periods = sorted({seen.period for seen in new})
        kept = [seen for seen in self.observations if not _overlaps(seen.period, periods)]
        rows = tuple(sorted([*kept, *new], key=lambda seen: seen.period))
        same = {"name": self.name, "output": self.output, "measure": self.measure, "per": self.per}
        return DataSeries.model_validate(dict(later) | same | {"observations": rows})


def _overlaps(period: Period, ordered: list[Period]) -> bool:
    at = bisect_left(ordered, period)
    return any(
        p.start <= period.end and period.start <= p.end for p in ordered[max(at - 1, 0) : at + 1]
    )
