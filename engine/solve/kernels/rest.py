"""The equilibrium that a run would come to, solved for by pseudo-transient continuation.

Linearly implicit Euler steps follow the run roughly, and lengthen until they are Newton's method
(Kelley and Keyes, SIAM Journal on Numerical Analysis 35, 1998). They keep any conserved total. A
root need not be where the run ends, so a lane gives up, and is left to integration, if

- it lingers by a saddle, where a small error could choose the other of two outcomes;
- a compartment drains away, as when an outbreak ends at a size that depends on its whole course;
- or the root is not shown to be stable, as in the middle of a cycle.
"""

import math

from engine.arrays import Booleans, Floats
from engine.solve import outcome
from engine.solve.kernels.calls import call, entry_point, inlined
from engine.solve.kernels.group import (
    SLOPE,
    STATE,
    TRIAL,
    Group,
    Layout,
    group_in,
    row,
    take_runs,
    work_out_constants,
)
from engine.solve.kernels.lanes import WIDTH, Lanes, Mask, every, lane, larger, smaller, some, where
from engine.solve.kernels.linear import Pattern, back_substitute, factorise, fastest_rate

_MOST_STEPS, _MOST_NEWTON_STEPS = 120, 10
_STEPS_ON_ONE_JACOBIAN = 2  # to factorise it costs several times as much as a step
_AIM, _MOST_CHANGE = 0.4, 0.8  # in one step, as a share of a compartment
_AT_REST = 1e-9  # Newton's method leaves an error far below its last change
_DAMPED, _SHIFTS = 1e-4, 12


@entry_point
def solve_for_rest(
    model: Layout,
    pattern: Pattern,
    inputs: Floats,
    longest: float,
    stop: Floats,
    memory: Floats,
    solved: Booleans,
) -> None:
    """Replace the starting values of the rows of `inputs` that get `solved`.

    `longest` is a time by which any run has come to rest.
    """
    g = group_in(model, memory)
    for run in range(0, len(inputs), WIDTH):
        if stop[0]:
            return
        take_runs(g, inputs, run)
        work_out_constants(g)
        found = _find_root(g, pattern, longest, stop)
        g.seen[0] = where(_is_stable(g, pattern, longest, found), 1.0, 0.0)
        for which in range(min(WIDTH, len(inputs) - run)):
            if lane(g.seen, 0, which):
                solved[run + which] = True
                for i in range(model.people):
                    inputs[run + which, model.parameters + i] = lane(row(g, STATE), i, which)


@inlined
def _find_root(g: Group, pattern: Pattern, longest: float, stop: Floats) -> Mask:
    state, change, people = row(g, STATE), row(g, SLOPE), g.model.people
    smallest, newton_steps = every(math.inf), every(0.0)
    for i in range(people):
        smallest = where(state[i] > 0.0, smaller(state[i], smallest), smallest)
    h = smaller(_AIM / fastest_rate(g, pattern), longest)
    going = smallest < math.inf
    found = going & ~going
    for _ in range(_MOST_STEPS):
        if stop[0] or not some(going):
            break
        going &= factorise(g, pattern, 1.0 / h) > 0.0
        kept, size = going, every(0.0)
        for _ in range(_STEPS_ON_ONE_JACOBIAN):
            call(g.model.derivative, state, g.parameters, change)
            back_substitute(g, pattern, change)
            size, resting = every(0.0), going
            for i in range(people):
                size = larger(abs(change[i]) / (state[i] + smallest), size)
                resting &= abs(change[i]) <= _AT_REST * state[i]
                kept &= (state[i] + change[i] > outcome.TINY) | (change[i] == 0.0)
            kept &= size <= _MOST_CHANGE
            for i in range(people):
                state[i] = where(kept, state[i] + change[i], state[i])
            found |= kept & resting & (h == longest)
        newton_steps += where(h == longest, 1.0, 0.0)
        going &= ~found & (newton_steps < _MOST_NEWTON_STEPS)
        h = smaller(h * where(kept, smaller(_AIM / size, 1e3), 0.25), longest)
    return found


@inlined
def _is_stable(g: Group, pattern: Pattern, longest: float, going: Mask) -> Mask:
    """Whether a disturbance of every compartment that has people dies away.

    For any s > 0, (s + J)/(s − J) shrinks each decaying mode of the Jacobian J, most of all those
    with a rate near s, and shrinks no other. So if a ladder of shifts s leaves next to nothing of
    the disturbance, it had no growing mode. Modes that swing need the second, longer try.
    """
    stable, state, probe = going & ~going, row(g, STATE), row(g, TRIAL)
    if not some(going):
        return stable
    fastest = fastest_rate(g, pattern)
    for i in range(g.model.states):
        uneven = 0.5 + (i * 0.6180339887) % 1.0
        probe[i] = state[i] * (uneven if i % 2 else -uneven)
    # J/(s − J) with the least shift takes out only what would change a conserved total.
    factorise(g, pattern, every(1.0 / longest))
    _transform(g, pattern, every(1.0 / longest))
    for repeats in (16, 64):
        shift = fastest / 2
        for _ in range(_SHIFTS):
            factorise(g, pattern, shift)
            for _ in range(repeats):
                _transform(g, pattern, 2 * shift)
            damped = going
            for i in range(g.model.people):
                damped &= abs(probe[i]) <= _DAMPED * state[i]
            stable |= damped
            if not some(going & ~stable):
                return stable
            shift /= 4
    return stable


@inlined
def _transform(g: Group, pattern: Pattern, weight: Lanes) -> None:
    """Multiply TRIAL by weight/(s − J) − 1, for the shift s last factorised."""
    probe, solution = row(g, TRIAL), row(g, SLOPE)
    for i in range(g.model.states):
        solution[i] = probe[i]
    back_substitute(g, pattern, solution)
    for i in range(g.model.people):
        probe[i] = weight * solution[i] - probe[i]
