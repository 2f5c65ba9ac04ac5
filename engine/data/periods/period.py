"""A stretch of whole days."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.language import tr

DAY = timedelta(days=1)


class Period(NamedTuple):
    """From `start` to `end`, both included."""

    start: date
    end: date

    @staticmethod
    def of_months(year: int, month: int, count: int) -> "Period":
        first, after = 12 * year + month - 1, 12 * year + month - 1 + count
        return Period(
            date(first // 12, first % 12 + 1, 1), date(after // 12, after % 12 + 1, 1) - DAY
        )

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1

    @property
    def months(self) -> int:
        """How many whole calendar months it is; 0 if it is not made of them."""
        if self.start.day != 1 or self.end == date.max or (self.end + DAY).day != 1:
            return 0
        return 12 * (self.end.year - self.start.year) + self.end.month - self.start.month + 1

    @property
    def year(self) -> int:
        """That of its middle day."""
        return (self.start + (self.end - self.start) / 2).year

    def holds(self, other: "Period") -> bool:
        return self.start <= other.start and other.end <= self.end

    def following(self) -> "Period":
        """The next period of the same length."""
        start = self.end + DAY
        if self.months:
            return Period.of_months(start.year, start.month, self.months)
        return Period(start, self.end + self.days * DAY)

    def __str__(self) -> str:
        """A short spelling, which `parse_period` reads back."""
        year, month = self.start.year, self.start.month
        if self.months == 12 and month == 1:
            return str(year)
        if self.months == 3 and month % 3 == 1:
            return f"{year} Q{month // 3 + 1}"
        if self.months == 1:
            return f"{year}-{month:02}"
        if self.days == 7 and self.start.weekday() == 0:
            return "{}-W{:02}".format(*self.start.isocalendar()[:2])
        return str(self.start) if self.days == 1 else f"{self.start} to {self.end}"


def lengths_of(periods: Sequence[Period]) -> Floats:
    """In years."""
    return np.array([period.months / 12 or period.days / 365.25 for period in periods])


def in_words(period: Period) -> str:
    """In the user's language, by its quarters or months if it is made of them."""
    if " to " not in str(period):
        return str(period)
    if not period.months:
        return tr("{first} to {last}", first=period.start, last=period.end)
    step = 3 if period.months % 3 == 0 and period.start.month % 3 == 1 else 1
    first = Period.of_months(period.start.year, period.start.month, step)
    last = Period.of_months(period.end.year, period.end.month - step + 1, step)
    return tr("{first} to {last}", first=first, last=last)


def listed(periods: Sequence[Period]) -> str:
    """Periods in date order, for a message."""
    if len(periods) > 8:
        return tr(
            "{count:,} periods between {first} and {last}",
            count=len(periods),
            first=periods[0],
            last=periods[-1],
        )
    return ", ".join(map(str, periods))
