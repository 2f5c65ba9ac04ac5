"""Model time as people count it: calendar years where there are any, and years for long runs."""

import math
from dataclasses import dataclass
from typing import TypeVar

from engine.arrays import Floats
from engine.language import capitalised, tr
from engine.model.definition import UNITS_PER_YEAR
from engine.model.setup import Setup
from engine.model.time_units import unit_name as unit_name
from syphgui.charts.description import Axis
from syphgui.findings.parts import Column
from syphgui.text.number_format import exact, rounded

T = TypeVar("T", float, Floats)


@dataclass(frozen=True)
class Clock:
    """Shows time in `unit`s, each `length` of the model's own, counted from `start_year` if set."""

    unit: str
    length: float
    start_year: float | None = None

    @staticmethod
    def of(setup: Setup) -> "Clock":
        """The clock that suits this setup's period."""
        model = setup.model
        if model.header.time_unit == "year" or setup.until > 2.5 * model.units_per_year:
            return Clock("year", model.units_per_year, setup.start_year)
        return Clock(model.header.time_unit, 1.0)

    @staticmethod
    def in_unit(setup: Setup, unit: str) -> "Clock":
        return Clock(unit, setup.model.units_per_year / UNITS_PER_YEAR[unit])

    def shown(self, time: T) -> T:
        return time / self.length + (self.start_year or 0.0)

    def model_time(self, shown: float) -> float:
        return (shown - (self.start_year or 0.0)) * self.length

    @property
    def label(self) -> str:
        if self.start_year is not None:
            return tr("Year")
        return tr("{units} from the start", units=capitalised(unit_name(self.unit, 2)))

    @property
    def per(self) -> str:
        """For rates, once multiplied by `length`."""
        return tr("per {unit}", unit=unit_name(self.unit))

    def axis(self) -> Axis:
        elapsed = self.start_year is None
        return Axis(self.label, grouped=elapsed, tight=True, elapsed=elapsed)

    def column(self, time: Floats) -> Column:
        return Column(self.label, self.shown(time), digits=7, grouped=False)

    def duration(self, time: float) -> str:
        count = time / self.length
        return f"{rounded(count, 3)} {unit_name(self.unit, count)}"

    def moment(self, time: float) -> str:
        """When `time` is, to follow a verb: "in 2013", "after 12 days"."""
        if time == 0:
            return tr("at the start")
        if self.start_year is None:
            return tr("after {duration}", duration=self.duration(time))
        year = round(self.shown(time), 6)
        if year == math.floor(year):
            return tr("at the start of {year}", year=exact(year))
        return tr("in {year}", year=math.floor(year))
