"""What a fit says about its unknowns and about R0."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.fit.corrections import Correction
from engine.fit.optimum import Optimum
from engine.fit.problem import Problem
from engine.fit.sampling.sampler import Posterior
from engine.fit.unknowns import Unknown
from engine.medians import smooth_median
from engine.model.recipe import Free
from engine.model.schedule import value_at
from engine.model.setup import Setup
from engine.monitor import Monitor
from engine.project.sections.fit_result import Estimate, Interval
from engine.solve.timeline import change_name
from engine.threshold.reproduction import reproduction_numbers

TAILS = (0.025, 0.975)
_AT_BOUND = 0.02  # posterior standard deviations from it
_CROWDED = 0.05  # the share of the prior, next to a bound, that half of the draws must be in


def interval(best: float, draws: Floats | None) -> Interval:
    """The median and the middle 95% of `draws`; without any, the `best` fit's value."""
    if draws is None or not len(draws):
        return Interval(value=best)
    low, high = np.quantile(draws, TAILS)
    return Interval(value=float(smooth_median(draws)), low=low, high=high)


def _covariance(problem: Problem, optimum: Optimum, posterior: Posterior | None) -> Floats:
    if posterior is None or not posterior.converged:
        return optimum.covariance
    return np.atleast_2d(np.cov(posterior.points.T))


def estimates(problem: Problem, optimum: Optimum, posterior: Posterior | None) -> list[Estimate]:
    """Of the model's unknowns, and then of the corrections."""
    priors, best, found = problem.priors, optimum.point, []
    covariance = _covariance(problem, optimum, posterior)
    margin = np.minimum(best - priors.low, priors.high - best) / np.sqrt(np.diag(covariance))
    at_bound, narrowed = margin < _AT_BOUND, _narrowed(problem, covariance)
    if posterior:
        # A peak at a bound is harmless, unless the draws crowd against it too.
        middle = np.median(posterior.points, axis=0)
        before = priors.points(np.random.default_rng(0).standard_normal((2000, len(best))))
        at_bound &= np.abs((before < middle).mean(axis=0) - 0.5) > 0.5 - _CROWDED
    for k, unknown in enumerate(
        [*problem.unknowns.each, *map(_as_unknown, problem.corrections.each)]
    ):
        draws = unknown.value(posterior.points[:, k]) if posterior else None
        best_fit = float(unknown.value(best[k]))
        found.append(
            Estimate(
                **dict(interval(best_fit, draws)),
                best_fit=best_fit if posterior else None,
                name=unknown.name,
                label=unknown.free.label,
                along=unknown.free.along,
                year=unknown.year,
                prior=unknown.free.prior,
                centre=unknown.centre,
                lowest=unknown.lowest,
                highest=unknown.highest,
                source=unknown.free.source,
                at_bound=bool(at_bound[k]),
                narrowed=narrowed[k],
                r_hat=posterior.r_hat[k] if posterior else None,
                effective_draws=posterior.effective_draws[k] if posterior else None,
            )
        )
    return found


def _as_unknown(correction: Correction) -> Unknown:
    free = Free(name=correction.kind, source=correction.source)
    return Unknown(free, free.name, {}, correction.factor, *correction.bounds)


def _narrowed(problem: Problem, covariance: Floats) -> Floats:
    before = np.diag(np.linalg.inv(problem.priors.precision))
    return np.asarray(np.clip(1 - np.sqrt(np.diag(covariance) / before), 0, 1))


def confounded(
    problem: Problem, optimum: Optimum, posterior: Posterior | None
) -> list[tuple[str, str]]:
    """Pairs of unknowns that the data cannot tell apart. The knots of one trend are not a pair.

    Either they are almost perfectly correlated, or the first would be well known if the others
    were, but is not, and the second is what it trades against most.
    """
    each, whole = problem.unknowns.each, _covariance(problem, optimum, posterior)
    vague, covariances = _narrowed(problem, whole) < 0.5, [whole[: len(each), : len(each)]]
    if posterior and posterior.converged:  # ranks see a curved ridge too
        ranks = posterior.points[:, : problem.count].argsort(axis=0).argsort(axis=0)
        covariances.append(np.atleast_2d(np.cov(ranks.T)))
    pairs: dict[frozenset[str], tuple[str, str]] = {}
    for covariance in covariances:
        correlation = covariance / np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))
        inflation = np.sqrt(np.abs(np.diag(np.linalg.pinv(correlation, hermitian=True))))
        for k, unknown in enumerate(each):
            strength = np.abs(correlation[k]) * [other.free != unknown.free for other in each]
            loose = vague[k] and inflation[k] > 3 and not unknown.year
            if strength.max() > (0.3 if loose else 0.98):
                pair = unknown.free.name, each[strength.argmax()].free.name
                pairs.setdefault(frozenset(pair), pair)
    return list(pairs.values())


def r0_at(
    setup: Setup, time: float, samples: Mapping[str, Floats], monitor: Monitor
) -> Interval | None:
    """R0 with every schedule held at its value at `time`. Any samples after the first are draws."""
    count, frozen = len(next(iter(samples.values()))), dict(samples)
    for name, schedule in setup.schedules.items():
        # A scheduled value is linear in its knots, so one knot at a time gives the weights.
        knots = {name: setup.values[name]}
        knots |= {
            change_name(name, k): c.value for k, c in enumerate(schedule, 1) if c.value is not None
        }
        total = np.full(count, value_at(schedule, setup.values[name], time))
        for knot in filter(samples.__contains__, knots):
            alone = tuple(
                c if c.value is None else replace(c, value=float(change_name(name, k) == knot))
                for k, c in enumerate(schedule, 1)
            )
            total += value_at(alone, float(knot == name), time) * (samples[knot] - knots[knot])
        frozen[name] = total
    values = reproduction_numbers(setup, frozen, monitor.silent())
    if not np.isfinite(values[0]):
        return None
    return interval(values[0], values[1:][np.isfinite(values[1:])])
