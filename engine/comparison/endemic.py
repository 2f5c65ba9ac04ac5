"""Scaling a model's transmission until its stable endemic state has a given prevalence."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.comparison import common_form
from engine.model.setup import Setup
from engine.monitor import Monitor
from engine.solve.simulation import simulate_many
from engine.threshold.reproduction import reproduction_numbers

TRANSMISSION = common_form.factor_name("transmission")
# The values of R0 that are tried first. Below 1, infection lasts only by import or bistability.
_R0_GRID = np.concatenate([np.geomspace(0.01, 0.9, 6), 1 + np.geomspace(1e-5, 3e3, 26)])
_TOLERANCE, _MOST_ROUNDS = 1e-8, 40


@dataclass(frozen=True, eq=False)
class Endemic:
    """For each prevalence that was asked for: the `scale` of transmission, and each of `series`
    there. All are NaN where no stable state has that prevalence. `reach` is the least and the
    greatest prevalence that the model was seen to settle at."""

    scale: Floats
    series: Mapping[str, Floats]
    reach: tuple[float, float]


def series_of(setup: Setup) -> list[str]:
    """The one list that every run asks for, so that a model is compiled once."""
    c = common_form
    counts = [c.INFECTIONS, c.REINFECTIONS, c.IMPORTED, c.INFECTIONS_SO_FAR, c.INFECTED_YEARS]
    return [*setup.model.compartments, "prevalence", "population", *counts]


def endemic_states(setup: Setup, prevalences: Sequence[float], monitor: Monitor) -> Endemic:
    """`setup` is in common form. Each root is bracketed on a grid, and found by the Illinois
    variant of regula falsi, all at once. A bracket that holds a jump never converges."""
    wanted, at_rest = np.array(prevalences), setup.with_equilibrium_start()

    def settled(scales: Floats) -> tuple[Floats, dict[str, Floats]]:
        names, samples = series_of(setup), {TRANSMISSION: scales}
        runs = simulate_many(at_rest, samples, times=[0], series=names, monitor=monitor.silent())
        found = {name: np.full(len(scales), np.nan) for name in names}
        for name in names:
            found[name][runs.succeeded] = runs.series[name][:, 0]
        with np.errstate(all="ignore"):
            return found["prevalence"] / found["population"], found

    r0 = float(reproduction_numbers(setup, {})[0])
    grid = _R0_GRID / r0 if 1e-9 < r0 < np.inf else np.geomspace(1e-4, 1e4, len(_R0_GRID))
    levels = settled(grid)[0]
    grid, levels = grid[np.isfinite(levels)], levels[np.isfinite(levels)]
    if len(grid) < 2:
        missing = np.full(len(wanted), np.nan)
        return Endemic(missing, dict.fromkeys(series_of(setup), missing), (np.nan, np.nan))
    above = np.maximum((levels >= wanted[:, None]).argmax(axis=1), 1)
    a, b, miss_a, miss_b = grid[above - 1], grid[above], levels[above - 1], levels[above]
    miss_a, miss_b = miss_a - wanted, miss_b - wanted
    searching = (miss_a < 0) & (miss_b >= 0)
    for _ in range(_MOST_ROUNDS):
        with np.errstate(all="ignore"):
            tried = np.where(searching, b - miss_b * (b - a) / (miss_b - miss_a), b)
        shares, series = settled(tried)
        miss = shares - wanted
        crossed = miss * miss_b < 0
        a, miss_a = np.where(crossed, b, a), np.where(crossed, miss_b, miss_a / 2)
        b, miss_b = tried, miss
        searching &= (np.abs(miss) > _TOLERANCE * wanted) & (np.abs(b - a) > 1e-13 * b)
        if not searching.any():
            break
    found = np.where(np.abs(miss_b) <= 1e-4 * wanted, 1.0, np.nan)
    reach = float(levels.min()), float(levels.max())
    return Endemic(found * b, {name: found * each for name, each in series.items()}, reach)
