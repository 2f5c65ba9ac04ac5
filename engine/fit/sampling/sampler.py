"""Draws from the posterior: a warm-up, and then steps of the `Chains` until there are enough.

The emulator that steers them is made again from time to time, ever more seldom, so the draws still
tend to the exact posterior (Chimisov, Łatuszyński and Roberts 2018, arXiv:1801.09309).
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.fit.optimum import Optimum
from engine.fit.problem import Problem
from engine.fit.sampling.chains import Chains
from engine.fit.sampling.diagnostics import diagnose
from engine.language import tr
from engine.monitor import Monitor

LARGEST_R_HAT = 1.05
_WARM_UP = (4, 6, 10, 8)  # steps after each of which the emulator is made again; none is kept
_SETTLING = 6  # nor are these
_LEAST_STEPS = 10  # between checks
# The steps before the next emulator, as a share of those so far.
_LESSON, _LESSON_IF_STUCK = 0.8, 0.15


@dataclass(frozen=True, eq=False)
class Posterior:
    """`points`, and each series' `states`, have a row for each draw.

    The diagnostics are for each coordinate, and then for each size of the errors.
    """

    points: Floats
    states: list[Floats]
    r_hat: Floats
    effective_draws: Floats
    runs: int
    converged: bool


def usual_budget(problem: Problem) -> int:
    """The most runs of the model to spend: fewer where each is costly, and never by the clock."""
    alone = np.clip(15_000_000 // len(problem.setup.model.compartments), 20_000, 200_000)
    return int(alone * min(len(problem.targets), 3))


def sample(
    problem: Problem,
    optimum: Optimum,
    wanted: int,
    budget: int,
    random: np.random.Generator,
    monitor: Monitor,
) -> Posterior:
    """Draws worth `wanted` independent ones, or as many as `budget` runs of the model give."""
    runs_before = problem.runs
    monitor.report(0, learning := tr("Learning the shape of the uncertainty"))
    chains = Chains(problem, optimum, random, monitor.silent())
    for done, steps in enumerate(_WARM_UP):
        monitor.report(0.2 * done / len(_WARM_UP), learning)
        for _ in range(steps):
            chains.step(warming_up=True)
        chains.learn()
    for _ in range(_SETTLING):
        chains.step()
    kept: list[list[Floats]] = []
    progress, learnt_at, check_at = 0.0, sum(_WARM_UP), _LEAST_STEPS
    while True:
        kept.append(chains.step())
        spent = problem.runs - runs_before
        if len(kept) >= check_at or (spent >= budget and len(kept) >= _LEAST_STEPS):
            posterior = _judged(problem, kept, wanted, spent)
            if posterior.converged or spent >= budget:
                return posterior
            share = _share_done(posterior, wanted)
            progress = min(max(progress, 0.95 * share, spent / budget), 0.99)
            check_at += max(_LEAST_STEPS, int(len(kept) * np.clip((1 / share - 1) / 2, 0.1, 1)))
        monitor.report(0.2 + 0.8 * progress, tr("Working out how sure the estimates are"))
        wait = _LESSON_IF_STUCK if chains.are_stuck else _LESSON
        if (steps := sum(_WARM_UP) + len(kept)) >= (1 + wait) * learnt_at:
            chains.learn()
            learnt_at = steps


def _judged(problem: Problem, kept: list[list[Floats]], wanted: int, runs: int) -> Posterior:
    points, *states = (np.array(part) for part in zip(*kept, strict=True))
    sizes = [s[..., : len(t.noise.sizes)] for s, t in zip(states, problem.targets, strict=True)]
    r_hat, effective = diagnose(np.concatenate([points, *sizes], axis=2))
    converged = bool(effective.min() >= wanted and r_hat.max() <= LARGEST_R_HAT)
    points, *states = (np.concatenate(each) for each in (points, *states))
    return Posterior(points, states, r_hat, effective, runs, converged)


def _share_done(posterior: Posterior, wanted: int) -> float:
    """Of the steps that will be needed, as R-hat squared, less 1, falls with their number."""
    mixed = (LARGEST_R_HAT**2 - 1) / max(posterior.r_hat.max() ** 2 - 1, 1e-9)
    return float(np.clip(min(posterior.effective_draws.min() / wanted, mixed), 1e-3, 1))
