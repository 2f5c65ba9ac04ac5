"""Output times close enough to show a run as it is: adaptive sampling, and peaks between points."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.arrays import Floats

MOST_TIMES = 12_000
# Of a series' greatest size: how far a straight line between two points may stray from the curve,
# and how far a turn may hide between two points that still describe the curve well.
_STRAY, _HIDDEN, _HIDDEN_ELSEWHERE = 0.002, 0.01, 0.05
_PROBE = (3 - 5**0.5) / 2  # irrational, so that no cycle keeps step with both grids
_MOST_ROUNDS, _MOST_PIECES = 7, 16

Solve = Callable[[Floats], Floats]  # times to values (run, time, series)


def refined(
    solve: Solve, times: Floats, jumps: Sequence[float] = (), most: int = MOST_TIMES
) -> tuple[Floats, Floats, bool]:
    """`times` and more, their values, and whether no more were needed than the `most` allowed.

    Each round probes every interval. Linear interpolation errs as the square of the spacing, so one
    that strays by e is cut into √(e / tolerance) pieces. A series may jump at `jumps`, and each
    gets a point just before it.
    """
    least = 1e-9 * times[-1]
    times = np.union1d(times, [at - least for at in jumps if times[0] + least < at <= times[-1]])
    edges = np.array([*jumps, *(at - least for at in jumps)])
    for round_ in range(_MOST_ROUNDS):
        widths = np.diff(times)
        both = np.append(np.column_stack([times[:-1], times[:-1] + _PROBE * widths]), times[-1])
        solved = solve(both)
        values, stray = solved[:, ::2], _strays(both, solved, edges)
        # The error midway is the greatest; a tenth more makes another round rare.
        wanted = np.where(stray > _STRAY, np.ceil(1.15 * np.sqrt(stray / _STRAY)), 1)
        pieces = np.where(widths > 4 * least, np.minimum(wanted, _MOST_PIECES), 1).astype(int)
        extra, room = int(pieces.sum()) - len(widths), most - len(times)
        if extra > room:
            pieces = 1 + (pieces - 1) * max(room, 0) // extra
        if (pieces == 1).all() or round_ == _MOST_ROUNDS - 1:
            break
        within = np.arange(pieces.sum()) - np.repeat(np.cumsum(pieces) - pieces, pieces)
        starts, steps = np.repeat(times[:-1], pieces), np.repeat(widths / pieces, pieces)
        times = np.append(starts + within * steps, times[-1])
    return times, values, extra <= room or bool(stray.max() < _HIDDEN)


def _strays(both: Floats, solved: Floats, edges: Floats) -> Floats:
    """For each interval, how far its probe or either end lies from the chord of its neighbours.

    The ends count too, as a probe alone is blind where the curve bends both ways.
    """
    shares = ((both[1:-1] - both[:-2]) / np.maximum(both[2:] - both[:-2], 1e-300))[:, None]
    chords = solved[:, :-2] + shares * (solved[:, 2:] - solved[:, :-2])
    strays = (np.abs(solved[:, 1:-1] - chords) / _sizes(solved)).max(axis=(0, 2), initial=0.0)
    ends = np.pad(np.where(np.isin(both[2:-1:2], edges), 0.0, strays[1::2]), 1)
    return np.asarray(np.maximum(strays[::2], np.maximum(ends[:-1], ends[1:])))


def describes(
    few: Floats, times: Floats, values: Floats, main: int, jumps: Sequence[float] = ()
) -> bool:
    """Whether no peak or trough of the `refined` run hides between `few` of its times.

    The `main` series is held closest. The rest are excused the first interval, in which arbitrary
    starting values often overshoot.
    """
    at = np.searchsorted(times, few)
    if len(at) == len(times):
        return True
    left, right = values[:, at[:-1]], values[:, at[1:]]
    above = np.maximum.reduceat(values, at[:-1], axis=1) - np.maximum(left, right)
    below = np.minimum(left, right) - np.minimum.reduceat(values, at[:-1], axis=1)
    hidden = np.maximum(above, below) / _sizes(values)
    hidden[:, np.isin(few[1:], jumps)] = 0
    return bool((hidden[..., main] <= _HIDDEN).all() and (hidden[:, 1:] <= _HIDDEN_ELSEWHERE).all())


def _sizes(values: Floats) -> Floats:
    """Of each series in each run. One that is next to nothing is only the solver's noise."""
    sizes = np.abs(values).max(axis=1, keepdims=True)
    return np.asarray(np.maximum(sizes, 1e-9 * sizes.max(axis=2, keepdims=True)) + 1e-300)


def peak(times: Floats, values: Floats, kinks: Sequence[float] = ()) -> tuple[Floats, Floats]:
    """When each row of `values` is highest, and how high.

    It is the top of the parabola through the highest point and its neighbours, unless that point is
    at an end of the run or beside one of the `kinks`.
    """
    rows = np.atleast_2d(values)
    top, each = rows.argmax(axis=1), np.arange(len(rows))
    around = np.clip(top + np.array([[-1], [0], [1]]), 0, len(times) - 1)
    (t0, t1, t2), (y0, y1, y2) = times[around], rows[each, around]
    with np.errstate(all="ignore"):
        rise, fall = (y1 - y0) / (t1 - t0), (y2 - y1) / (t2 - t1)
        bend = (fall - rise) / (t2 - t0)
        slope = rise + bend * (t1 - t0)
        shift = -slope / (2 * bend)
    edges = np.sort(kinks)
    smooth = np.isfinite(shift) & (
        np.searchsorted(edges, t0) == np.searchsorted(edges, t2, "right")
    )
    shift = np.where(smooth, shift, 0.0)
    return t1 + shift, y1 + np.where(smooth, slope, 0.0) * shift / 2
