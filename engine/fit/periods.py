"""Series as periods of calendar time, and a model's outputs summed or averaged over them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from engine.arrays import Booleans, Floats
from engine.data.series.observations import DataSeries, Measure
from engine.errors import InputError
from engine.language import tr
from engine.model.setup import Setup
from engine.monitor import Monitor
from engine.project.sections.fit import LeftOut
from engine.solve.simulation import simulate_many
from engine.solve.system import running_total

_MOST_PROJECTED = 300  # periods
_POPULATION = running_total("population")


def calendar_time(day: date, *, at_end: bool = False) -> float:
    """In years, at the start or the end of `day`: 2006.0 is the start of 1 January 2006."""
    first, last = date(day.year, 1, 1), date(day.year, 12, 31)
    return day.year + ((day - first).days + at_end) / ((last - first).days + 1)


def first_and_last_day(start: float, end: float) -> tuple[date, date]:
    """Of the period between two calendar times."""

    def day_at(time: float) -> date:
        first, last = date(int(time), 1, 1), date(int(time), 12, 31)
        return first + timedelta(round(time % 1 * ((last - first).days + 1)))

    return day_at(start), day_at(end) - timedelta(1)


@dataclass(frozen=True, eq=False)
class Periods:
    """Periods from `start` to `end`, in calendar years, over which `output` is measured.

    `observed` and `tested` are NaN where they are not known, and `test_type` and `origin` are
    empty. Only what is `used` is fitted. Prevalences may share a period.
    """

    name: str
    output: str
    measure: Measure
    per: float
    start: Floats
    end: Floats
    observed: Floats
    tested: Floats
    used: Booleans
    test_type: np.ndarray
    origin: np.ndarray

    @staticmethod
    def of(
        series: DataSeries, output: str, first: float, last: float, left_out: Sequence[LeftOut] = ()
    ) -> "Periods":
        """A period belongs to the year of its middle. Those before the `first` year are dropped."""
        rows = [
            (calendar_time(o.start), calendar_time(o.end, at_end=True), o.value, o.sample_size)
            for o in series.observations
        ]
        start, end, observed, tested = np.array(rows, dtype=float).reshape(-1, 4).T
        year = np.floor((start + end) / 2)
        unwanted = {(each.start, each.value) for each in left_out if each.series == series.name}
        wanted = np.array([(o.start, o.value) not in unwanted for o in series.observations], bool)
        used = ~np.isnan(observed) & (year <= last) & wanted
        tests = np.array([o.test_type or "" for o in series.observations], str)
        origins = np.array([o.origin or "" for o in series.observations], str)
        columns = start, end, observed, tested, used, tests, origins
        whole = Periods(series.name, output, series.measure, series.per, *columns)
        return whole.only(year >= first)

    @staticmethod
    def yearly(output: str, measure: Measure, first: float, last: float) -> "Periods":
        start = np.arange(first, max(last - 1 + 1e-6, first + 0.5), dtype=np.float64)
        blank = np.full(len(start), np.nan)
        unsaid = np.full(len(start), "")
        columns = start, start + 1, blank, blank, start < 0, unsaid, unsaid
        return Periods(output, output, measure, 1, *columns)

    @property
    def middles(self) -> Floats:
        return (self.start + self.end) / 2

    @property
    def fitted_years(self) -> Floats:
        """The year of each period that is used."""
        return np.floor(self.middles)[self.used]

    @property
    def none_positive(self) -> bool:
        """Whether it is a prevalence among known numbers of people, of whom none was positive."""
        observed, tested = self.observed[self.used], self.tested[self.used]
        known = self.measure == "prevalence" and len(tested) > 0 and not np.isnan(tested).any()
        return known and not observed.any()

    def only(self, rows: Booleans) -> "Periods":
        columns = ("start", "end", "observed", "tested", "used", "test_type", "origin")
        return replace(self, **{name: getattr(self, name)[rows] for name in columns})

    def continued(self, until: float) -> "Periods":
        """With further periods like the last ones, as far as the calendar time `until`."""
        length = _tidy(np.median((self.end - self.start)[-12:]))
        length = min(length, 1.0) if self.measure == "prevalence" else length
        gaps, last = np.diff(np.unique(self.start))[-12:], self.end.max()
        step = _tidy(np.median(gaps)) if len(gaps) else 1.0
        step = max(min(step, 1.0), length)
        room = until - last
        step *= max(1, np.ceil(room / step / _MOST_PROJECTED))
        ends = last + step * np.arange(1, room / step + 0.25)
        blank = np.full(len(ends), np.nan)
        return replace(
            self,
            start=np.append(self.start, ends - length),
            end=np.append(self.end, ends),
            observed=np.append(self.observed, blank),
            tested=np.append(self.tested, blank),
            used=np.append(self.used, ends < 0),
            test_type=np.pad(self.test_type, (0, len(ends)), "edge"),
            origin=np.pad(self.origin, (0, len(ends)), "edge"),
        )


def _tidy(length: float | np.floating) -> float:
    """Months, quarters and halves of a year, as equal parts of one."""
    return next((1 / n for n in (1, 2, 4, 6, 12) if abs(length * n - 1) < 0.09), float(length))


def unit_base(unit: str) -> float | None:
    """How much of an output's own unit makes a whole: 100 for "%". None if it is a count."""
    unit = unit.strip().lower()
    if unit.startswith(("proportion", "share", "fraction")):
        return 1.0
    if unit.startswith(("%", "percent", "per cent")):
        return 100.0
    found = re.search(r"\bper (\d[\d, ]*)", unit)
    return float(re.sub(r"\D", "", found[1])) if found else None


class Observer:
    """Runs a setup, and reads it as each of `periods` would be recorded.

    `people` is how many people one unit of the model stands for.
    """

    def __init__(self, setup: Setup, periods: Sequence[Periods], people: float = 1.0) -> None:
        self.setup, self.periods, self.people = setup, periods, people
        edges = [edge for each in periods for edge in (each.start, each.end)]
        years = np.unique(np.concatenate(edges))
        self._times = np.maximum([setup.time_at(year) for year in years], 0.0)
        self._edges = [np.searchsorted(years, [each.start, each.end]) for each in periods]
        self.failures: list[str] = []  # why runs failed, in the last call
        self._series = [running_total(each.output) for each in periods]
        self._bases = [unit_base(setup.model.outputs[each.output].unit) for each in periods]
        for each, base in zip(periods, self._bases, strict=True):
            if each.measure != "cases" and base is None:
                self._series.append(_POPULATION)
            elif each.measure == "cases" and base is not None:
                raise InputError(
                    tr(
                        "“{name}” counts cases, but “{output}” is a rate or a share; compare the "
                        "series with an output that counts cases.",
                        name=each.name,
                        output=each.output,
                    )
                )

    def __call__(self, samples: Mapping[str, Floats], tolerance: float, monitor: Monitor) -> Floats:
        """A row for each sample, with the periods of every series in turn; NaN if its run fails."""
        runs = simulate_many(
            self.setup,
            samples,
            times=self._times,
            series=self._series,
            tolerance=tolerance,
            monitor=monitor.silent(),
        )
        self.failures = list(runs.failures)
        readings = [
            self._read(runs.series, each, edges[0], edges[1], base)
            for each, edges, base in zip(self.periods, self._edges, self._bases, strict=True)
        ]
        values = np.full((len(runs.succeeded), sum(r.shape[1] for r in readings)), np.nan)
        values[runs.succeeded] = np.maximum(np.hstack(readings), 0.0)
        return values

    def _read(
        self,
        totals: Mapping[str, Floats],
        periods: Periods,
        left: np.ndarray,
        right: np.ndarray,
        base: float | None,
    ) -> Floats:
        def summed(name: str) -> Floats:
            return np.asarray(totals[name][:, right] - totals[name][:, left])

        output, duration = (
            summed(running_total(periods.output)),
            np.diff(self._times[[left, right]], axis=0),
        )
        if periods.measure == "cases":
            return output * self.people
        is_stock = self.setup.model.outputs[periods.output].kind == "stock"
        whole = base or np.maximum(summed(_POPULATION) / duration, 1e-300)
        share = (output / duration if is_stock else output) / whole
        return np.asarray(share * (periods.per if periods.measure == "rate" else 1.0))
