"""One run of a model, or many at once."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Booleans, Floats
from engine.errors import InputError
from engine.language import tr
from engine.model.definition import LONGEST_YEARS
from engine.model.setup import Setup
from engine.monitor import Monitor
from engine.solve import jit, outcome
from engine.solve.batch import run_batch
from engine.solve.outcome import CULPRIT, STATUS, TIME, TOLERANCE
from engine.solve.resolution import MOST_TIMES, describes, refined
from engine.solve.system import System
from engine.solve.timeline import Timeline, change_times, output_times

MOST_VALUES = 250_000_000  # in one result: 2 GB
# Always watched: no outbreak, however brief, can hide from the second between two times.
_WITNESSES = ("prevalence", "cumulative_new_cases")
_SCOUTS = 16  # the samples whose runs choose an ensemble's times
_POINTS_IN_A_WINDOW = 300


@dataclass(frozen=True, eq=False)
class Simulation:
    """`series` has each compartment and output at each `time`. Flows are per unit of model time."""

    time: Floats
    series: Mapping[str, Floats]


@dataclass(frozen=True, eq=False)
class Ensemble:
    """`series` has a row for each sample that `succeeded`, and a column for each `time`.

    `failures` explains the rest: one message for each kind of failure, with how many had it.
    """

    time: Floats
    series: Mapping[str, Floats]
    succeeded: Booleans
    failures: Mapping[str, int]


@dataclass(frozen=True, eq=False)
class Trace:
    """One run, sampled twice. `close` has enough times for its curves to be drawn truly.

    `plain` has a few hundred round times if no peak or trough hides between those, and otherwise
    more. `resolved` is false if the run turns too often for any number of times that is allowed.
    """

    plain: Simulation
    close: Simulation
    resolved: bool


def trace(
    setup: Setup,
    *,
    series: Sequence[str] | None = None,
    window: tuple[float, float] | None = None,
    tolerance: float = TOLERANCE,
    monitor: Monitor | None = None,
) -> Trace:
    """Run `setup` at times chosen to suit its curves, and closer still within `window`."""
    asked = None if series is None else [*series, *_WITNESSES]
    system = System.of(setup.model, None if asked is None else tuple(dict.fromkeys(asked)))

    def solve(times: Floats) -> Floats:
        return _one_run(setup, times, asked, tolerance, monitor)[2]

    def named(times: Floats, values: Floats) -> Simulation:
        found = dict(zip(system.series, values[0].T, strict=True))
        return Simulation(times, found if series is None else {n: found[n] for n in series})

    few, jumps = output_times(setup), change_times(setup)
    start = few
    if not jit.available(monitor, worth_waiting=False):  # SciPy is slow to run again, not to sample
        start = np.union1d(few, few[:-1] + np.outer(np.arange(1, 8) / 8, np.diff(few)))
    times, values, resolved = refined(solve, start, jumps)
    close = plain = named(times, values)
    if describes(few, times, values, system.series.index("prevalence"), jumps):
        plain = named(few, values[:, np.searchsorted(times, few)])
    if window and (low := max(window[0], 0.0)) < (high := min(window[1], setup.until)):
        inside = refined(solve, np.linspace(low, high, _POINTS_IN_A_WINDOW), jumps)[0]
        times = np.union1d(times, inside)
        close = named(times, solve(times))
    return Trace(plain, close, resolved)


def simulate(
    setup: Setup,
    *,
    times: ArrayLike | None = None,
    series: Sequence[str] | None = None,
    tolerance: float = TOLERANCE,
    monitor: Monitor | None = None,
) -> Simulation:
    """Run `setup`, to a relative `tolerance` per step.

    `times` (rising, from 0 or later) defaults to a few hundred up to `setup.until`, or more if
    peaks would hide between those. `series` defaults to every compartment and output. Raises
    `RunError` rather than return NaN or negative people.
    """
    if times is None:
        return trace(setup, series=series, tolerance=tolerance, monitor=monitor).plain
    system, time, out = _one_run(setup, times, series, tolerance, monitor)
    return Simulation(time, dict(zip(system.series, out[0].T, strict=True)))


def _one_run(
    setup: Setup,
    times: ArrayLike,
    series: Sequence[str] | None,
    tolerance: float,
    monitor: Monitor | None,
) -> tuple[System, Floats, Floats]:
    system, timeline, time = _prepare(setup, times, series, tolerance, 1)
    inputs = np.concatenate(
        (setup.parameter_values, setup.starting_values, tuple(timeline.changes.values()))
    )
    _check_starts(setup, setup.starting_values)
    out, reports = _run(setup, system, timeline, inputs[None], time, tolerance, monitor)
    if reports[0, STATUS] != outcome.DONE:
        raise _failure(setup, reports[0])
    return system, time, out


def simulate_many(
    setup: Setup,
    samples: Mapping[str, ArrayLike],
    *,
    times: ArrayLike | None = None,
    series: Sequence[str] | None = None,
    tolerance: float = TOLERANCE,
    monitor: Monitor | None = None,
) -> Ensemble:
    """Run `setup` once for each sample, on all cores.

    `samples` gives equally long lists of values for parameters, for starting values, and for
    scheduled changes ("tau_1@2" is the second change of tau_1). The rest is as in `simulate`;
    ask only for the `series` and `times` that you need, as each value takes 8 bytes.
    """
    columns = checked_samples(setup, samples)
    count = len(next(iter(columns.values())))
    if times is None:
        times, few = close_times(setup, columns, series, tolerance, monitor)
        times = times if few is None else few
    system, timeline, time = _prepare(setup, times, series, tolerance, count)
    parameters, starts = setup.sampled(columns)
    _check_starts(setup, starts.min(axis=1))
    changes = [columns.get(name, np.full(count, v)) for name, v in timeline.changes.items()]
    inputs = np.ascontiguousarray(np.vstack([parameters, starts, *changes]).T)
    out, reports = _run(setup, system, timeline, inputs, time, tolerance, monitor)
    succeeded = reports[:, STATUS] == outcome.DONE
    failed = reports[~succeeded]
    failures = {
        str(_failure(setup, failed[failed[:, STATUS] == status][0])): count
        for status, count in Counter(failed[:, STATUS]).items()
    }
    if failures:
        out = out[succeeded]
    named = dict(zip(system.series, out.transpose(2, 0, 1), strict=True))
    return Ensemble(time, named, succeeded, failures)


def close_times(
    setup: Setup,
    samples: Mapping[str, Floats],
    series: Sequence[str] | None,
    tolerance: float = TOLERANCE,
    monitor: Monitor | None = None,
    start: Floats | None = None,
) -> tuple[Floats, Floats | None]:
    """Times that resolve the runs of some of the samples, from those of `start` or the usual ones.

    The second result is those first times if they describe the runs well, and otherwise None.
    """
    count = len(next(iter(samples.values())))
    rows = np.unique(np.linspace(0, count - 1, _SCOUTS).round().astype(int))
    scouts = {name: values[rows] for name, values in samples.items()}
    asked, quiet = None if series is None else [*series, *_WITNESSES], monitor and monitor.silent()

    def solve(times: Floats) -> Floats:
        runs = simulate_many(
            setup, scouts, times=times, series=asked, tolerance=tolerance, monitor=quiet
        )
        return np.stack(list(runs.series.values()), axis=2)

    few, jumps = output_times(setup) if start is None else start, change_times(setup)
    names = System.of(setup.model, None if asked is None else tuple(dict.fromkeys(asked))).series
    width, main = len(names), names.index("prevalence")
    times, values, _ = refined(solve, few, jumps, min(MOST_TIMES, MOST_VALUES // (count * width)))
    return times, few if describes(few, times, values, main, jumps) else None


def checked_samples(setup: Setup, samples: Mapping[str, ArrayLike]) -> dict[str, Floats]:
    """`samples` as arrays, once their names, lengths and ranges are known to be right."""
    columns = {name: np.asarray(values, dtype=float) for name, values in samples.items()}
    shapes = {column.shape for column in columns.values()}
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1 or shape == (0,):
        raise InputError(tr("The samples must be one or more lists of numbers, all equally long."))
    changes, every = Timeline.of(setup, setup.until).changes, np.array(list(columns.values()))
    for name, least, most in zip(
        columns, every.min(1).tolist(), every.max(1).tolist(), strict=True
    ):
        entry = setup.model.input(name.partition("@")[0])
        if name != entry.name and name not in changes:
            raise InputError(
                tr(
                    "{title} has no scheduled value “{name}”; check its schedule.",
                    title=entry.title,
                    name=name,
                )
            )
        entry.check(least)
        entry.check(most)
    return columns


def _prepare(
    setup: Setup, times: ArrayLike, series: Sequence[str] | None, tolerance: float, runs: int
) -> tuple[System, Timeline, Floats]:
    if not 1e-13 <= tolerance <= 1e-2:
        raise InputError(
            tr("The tolerance is {tolerance:g}; enter one from 1e-13 to 0.01.", tolerance=tolerance)
        )
    time = _checked_times(setup, times)
    system = System.of(setup.model, None if series is None else tuple(dict.fromkeys(series)))
    if runs * len(time) * len(system.series) > MOST_VALUES:
        raise InputError(
            tr(
                "The result would hold over {most_values:,} values; ask for fewer samples, times "
                "or series.",
                most_values=MOST_VALUES,
            )
        )
    # A run of no length still takes one step, to report its starting point.
    return system, Timeline.of(setup, float(time[-1]) or 1e-12), time


def _checked_times(setup: Setup, times: ArrayLike) -> Floats:
    time = np.array(times, dtype=float)
    longest = LONGEST_YEARS * setup.model.units_per_year
    within = time.ndim == 1 and len(time) and time[0] >= 0 and time[-1] <= longest
    if within and (time[1:] >= time[:-1]).all():
        return time
    raise InputError(
        tr("The times must be a list that rises, within 0 to {longest:,.0f}.", longest=longest)
    )


def _check_starts(setup: Setup, lowest: Floats) -> None:
    """Entered values were checked on entry, but a formula can still give a negative start."""
    if not lowest.min() >= 0:
        for entry, value in zip(setup.model.compartments.values(), lowest, strict=True):
            entry.check(value)


def _run(
    setup: Setup,
    system: System,
    timeline: Timeline,
    inputs: Floats,
    times: Floats,
    tolerance: float,
    monitor: Monitor | None,
) -> tuple[Floats, Floats]:
    monitor, from_rest = monitor or Monitor(), setup.from_equilibrium
    return run_batch(
        system, timeline, inputs, times, float(tolerance), monitor, from_rest=from_rest
    )


def _failure(setup: Setup, report: Floats) -> Exception:
    return outcome.failure(setup.model, int(report[STATUS]), report[TIME], int(report[CULPRIT]))
