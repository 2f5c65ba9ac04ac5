"""A setup's schedules as segments of time in which every parameter is constant or linear.

A run's inputs are one row of numbers: the parameters, the starting values, then the value of each
scheduled change that has one. Segments refer to that row by position, so the runs of an ensemble
can differ in any of them.
"""

import bisect
import functools
import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.model.definition import Model
from engine.model.schedule import Schedule
from engine.model.setup import Setup

_LEAST_POINTS_IN_A_SEGMENT = 8


def change_name(parameter: str, position: int) -> str:
    """The input that is the value of a parameter's scheduled change, counted from 1."""
    return f"{parameter}@{position}"


@dataclass(frozen=True, eq=False)
class Timeline:
    """Segment s runs from `breaks[s]` to `breaks[s + 1]`.

    `table[s]` has a row (parameter, left, right, weight, slope) for each scheduled parameter: its
    value is x[left] + (x[right] − x[left])·(weight + slope·time since the break) for inputs x.
    """

    breaks: Floats
    table: Floats
    changes: dict[str, float]

    @functools.cached_property
    def ramps(self) -> tuple[int | None, ...]:
        """For each row of a segment, its parameter if that ever ramps, and otherwise None."""
        ramping = np.count_nonzero(self.table[:, :, 4], axis=0)
        return tuple(
            int(p) if r else None for p, r in zip(self.table[0, :, 0], ramping, strict=True)
        )

    @staticmethod
    def of(setup: Setup, end: float) -> "Timeline":
        if not setup.schedules:
            return Timeline.constant(end)
        return Timeline._scheduled(setup.model, tuple(setup.schedules.items()), end)

    @staticmethod
    @functools.lru_cache(maxsize=16)  # a fit asks for the same one thousands of times
    def _scheduled(model: Model, items: tuple[tuple[str, Schedule], ...], end: float) -> "Timeline":
        schedules = dict(items)
        if any(change.time == end for schedule in schedules.values() for change in schedule):
            end *= 1 + 1e-12  # so that the last point has the new value, as any other point would
        breaks = [0.0, *_change_times(schedules, end), end]
        table = np.empty((len(breaks) - 1, len(schedules), 5))
        changes: dict[str, float] = {}
        for row, (name, schedule) in enumerate(schedules.items()):
            own = list(model.parameters).index(name)
            times, slots = [0.0], [own]
            for position, change in enumerate(schedule, 1):
                times.append(change.time)
                slots.append(own if change.value is None else len(model.inputs) + len(changes))
                if change.value is not None:
                    changes[change_name(name, position)] = change.value
            for segment, start in enumerate(breaks[:-1]):
                k = bisect.bisect_right(times, start) - 1
                if k < len(schedule) and schedule[k].ramp:
                    slope = 1 / (times[k + 1] - times[k])
                    weight = (start - times[k]) * slope
                    table[segment, row] = own, slots[k], slots[k + 1], weight, slope
                else:
                    table[segment, row] = own, slots[k], slots[k], 0.0, 0.0
        return Timeline(np.array(breaks), table, changes)

    @staticmethod
    @functools.lru_cache(maxsize=64)
    def constant(end: float) -> "Timeline":
        return Timeline(np.array([0.0, end]), np.empty((1, 0, 5)), {})


def _change_times(schedules: Mapping[str, Schedule], end: float) -> list[float]:
    return sorted({c.time for s in schedules.values() for c in s if c.time < end})


def change_times(setup: Setup) -> list[float]:
    """When, within the run, a schedule jumps or turns."""
    return _change_times(setup.schedules, setup.until * (1 + 1e-12))


def output_times(setup: Setup) -> Floats:
    """Some hundreds of round times, with more wherever a short campaign would fall between them."""
    times = _round_times(setup.until)
    if not setup.schedules:
        return times.copy()
    breaks = [0.0, *_change_times(setup.schedules, setup.until), setup.until]
    extra = [np.array(breaks)]
    if len(breaks) < 100:
        for start, end in itertools.pairwise(breaks):
            if end - start < _LEAST_POINTS_IN_A_SEGMENT * times[1]:
                extra.append(np.linspace(start, end, _LEAST_POINTS_IN_A_SEGMENT + 1))
    return np.unique(np.concatenate([times, *extra]))


@functools.lru_cache(maxsize=64)
def _round_times(until: float) -> Floats:
    power = math.floor(math.log10(until / 200))
    digit = next(d for d in (5, 2, 1) if until / (d * 10.0**power) >= 200 or d == 1)
    count = math.ceil(until / (digit * 10.0**power) - 1e-6)
    return np.append(np.round(np.arange(count) * digit * 10.0**power, max(0, -power)), until)
