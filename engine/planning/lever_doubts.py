"""Doubt about where a service stands today, and about how much of a planned rise comes about."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.model.definition import Model
from engine.model.entries import Parameter
from engine.planning.courses import Course

_FURTHEST = 0.9  # of a planned rise, either way


@dataclass(frozen=True, eq=False)
class LeverDoubt:
    """For each sample: what is added to the log `odds` of today's level, and the `factor` on a
    rise. Sample 0 has no doubt."""

    parameter: Parameter
    odds: Floats
    factor: Floats

    def only(self, rows: np.ndarray) -> "LeverDoubt":
        return replace(self, odds=self.odds[rows], factor=self.factor[rows])

    def today(self, course: Course) -> Course:
        ratio = np.exp(self.odds)
        return Course(tuple(replace(k, values=_by_odds(k.values, ratio)) for k in course.knots))

    def reached(self, planned: Floats, entered: Floats, actual: Floats) -> Floats:
        """Where a lever gets to, if it is `planned` from a level `entered` that is really `actual`.

        A proportion closes a share of the gap to its maximum, and `factor` multiplies that share's
        odds. A cut comes about in full, and in proportion.
        """
        low, high = self.parameter.limits()
        risen = actual + self.factor * (planned - entered)
        if self.parameter.unit == "proportion":
            share = np.clip((planned - entered) / np.maximum(high - entered, 1e-300), 0, 1)
            risen = actual + (high - actual) * _by_odds(share, self.factor)
        cut = planned * actual / np.maximum(entered, 1e-300)
        return np.asarray(np.clip(np.where(planned < entered, cut, risen), low, high))


def _by_odds(share: Floats, ratio: Floats) -> Floats:
    return np.asarray(share * ratio / (1 - share + share * ratio))


def lever_doubts(model: Model, draws: int, seed: int) -> dict[str, LeverDoubt]:
    """Normal, and stratified so that each has the same mean whatever the seed."""
    from scipy.special import ndtri

    random, scores, found = (
        np.random.default_rng([seed, 2]),
        ndtri((np.arange(draws) + 0.5) / draws),
        {},
    )
    for name, lever in model.levers.items():
        entry = model.parameters[name]
        spread = lever.spread * (entry.limits() == (0, 1))
        odds, rise = (np.append(0, random.permutation(scores)) for _ in range(2))
        if spread or model.plan.rise_spread:
            factor = 1 + np.clip(model.plan.rise_spread * rise, -_FURTHEST, _FURTHEST)
            found[name] = LeverDoubt(entry, spread * odds, factor)
    return found
