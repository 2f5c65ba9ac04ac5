"""Sweeps: a response over a grid of two inputs, and as box plots along one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.language import tr
from engine.model.setup import Setup
from engine.monitor import Monitor
from engine.sensitivity.distributions import present_values
from engine.sensitivity.responses import R0, Response, evaluate, require_some


@dataclass(frozen=True)
class Sweep:
    """The values of the input `name` from `low` to `high`: in equal ratios, with `log`."""

    name: str
    low: float
    high: float
    log: bool = False

    @staticmethod
    def of(
        setup: Setup,
        name: str,
        low: float | None = None,
        high: float | None = None,
        log: bool = False,
    ) -> "Sweep":
        """A checked sweep. An end that is not given is a round value beyond the present one."""
        entry = setup.model.input(name)
        least, most = entry.limits()
        value = present_values(setup)[name]
        reach = max(abs(value), abs(low or 0.0)) or (1.0 if high is None else abs(high) or 1.0)
        if high is None:
            high = most if most == 1 and reach >= 0.05 else _round_up((10 if log else 2) * reach)
            high = min(high, most)
        if low is None:
            below = min(reach, high) / 10 if log else -_round_up(2 * reach) * (min(value, high) < 0)
            low = max(below + 0.0, least)
        entry.check(low)
        entry.check(high)
        place = tr(
            "{title} ({name}) would go from {low:g} to {high:g}",
            title=entry.title,
            name=name,
            low=low,
            high=high,
        )
        if not high - low > 1e-9 * max(abs(low), abs(high), 1e-200):
            raise InputError(
                tr("{place}; make the first value smaller than the second.", place=place)
            )
        if log and low <= 0:
            raise InputError(tr("{place}; a log scale must start above 0.", place=place))
        return Sweep(name, low, high, log)

    def values(self, count: int) -> Floats:
        spaced = (np.geomspace if self.log else np.linspace)(self.low, self.high, count)
        return np.clip(spaced, self.low, self.high)


def _round_up(value: float) -> float:
    power = math.floor(math.log10(max(value, 1e-200)))
    return next(v for digit in (1, 2, 5, 10) if (v := float(f"{digit}e{power}")) >= value)


@dataclass(frozen=True, eq=False)
class Grid:
    """`values` and `r0` have a row for each of `y` and a column for each of `x`; NaN is failure."""

    x: Floats
    y: Floats
    values: Floats
    r0: Floats
    failures: Mapping[str, int]


def grid_of(
    setup: Setup, response: Response, across: Sweep, up: Sweep, steps: int, monitor: Monitor
) -> Grid:
    x, y = across.values(steps), up.values(steps)
    samples = {across.name: np.tile(x, steps), up.name: np.repeat(y, steps)}
    found = evaluate(setup, response, samples, monitor.part(0, 1 if response == R0 else 0.9))
    require_some(found)
    r0 = found if response == R0 else evaluate(setup, R0, samples, monitor.part(0.9, 1))
    return Grid(x, y, found.values.reshape(steps, -1), r0.values.reshape(steps, -1), found.failures)


@dataclass(frozen=True, eq=False)
class BoxPlots:
    """`boxes` has a column for each of `x`: lower whisker, three quartiles and upper whisker.

    A whisker ends at the last sample within 1.5 box heights of its box, and `outliers` counts those
    beyond, whose x and value are the rows of `beyond`. `failed` counts the samples with no result,
    of `count` at each value.
    """

    x: Floats
    boxes: Floats
    outliers: Floats
    failed: Floats
    count: int
    failures: Mapping[str, int]
    beyond: Floats


def box_plots(
    setup: Setup,
    response: Response,
    samples: Mapping[str, Floats],
    along: Sweep,
    steps: int,
    monitor: Monitor,
) -> BoxPlots:
    """The same `samples` at each step, with the swept input put in place of its own samples."""
    x, count = along.values(steps), len(next(iter(samples.values())))
    every = {name: np.tile(column, steps) for name, column in samples.items()}
    found = evaluate(setup, response, every | {along.name: np.repeat(x, count)}, monitor)
    rows = found.values.reshape(steps, count)
    boxes, outliers = np.full((5, steps), np.nan), np.zeros(steps)
    for step, row in enumerate(rows):
        if len(known := row[~np.isnan(row)]):
            first, median, third = np.quantile(known, [0.25, 0.5, 0.75])
            reach = 1.5 * (third - first)
            within = known[(first - reach <= known) & (known <= third + reach)]
            ends = within.min(initial=first), within.max(initial=third)
            boxes[:, step] = ends[0], first, median, third, ends[1]
            outliers[step] = len(known) - len(within)
    steps_of, samples_of = np.nonzero((rows < boxes[0, :, None]) | (rows > boxes[4, :, None]))
    beyond, failed = np.array([x[steps_of], rows[steps_of, samples_of]]), np.isnan(rows).sum(axis=1)
    return BoxPlots(x, boxes, outliers, failed * 1.0, count, found.failures, beyond)
