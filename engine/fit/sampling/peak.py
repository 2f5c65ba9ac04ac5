"""The posterior's peak in standard normals, which is never at a bound, as the best fit can be."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from engine.arrays import Floats
from engine.errors import RunError
from engine.fit.optimum import Optimum
from engine.fit.problem import Problem
from engine.language import tr
from engine.monitor import Monitor

_TOLERANCE, _STEP, _MOST_ITERATIONS = 1e-8, 1e-4, 25


class Tangent(NamedTuple):
    """The model's `levels` at a `point`, and their `slopes` (level, coordinate)."""

    point: Floats
    levels: Floats
    slopes: Floats


def at_the_peak(problem: Problem, optimum: Optimum, monitor: Monitor) -> Tangent:
    states, start = optimum.states, problem.priors.standardised(optimum.point)
    tangents: dict[bytes, Tangent] = {}

    def levels(points: Floats) -> Floats:
        return problem.levels(problem.priors.points(points), _TOLERANCE, monitor)

    def tangent(point: Floats) -> Tangent:
        if (key := point.tobytes()) not in tangents:
            near = levels(np.vstack([point, point + _STEP * np.eye(len(point))]))
            tangents[key] = Tangent(point, near[0], np.nan_to_num((near[1:] - near[0]).T / _STEP))
        return tangents[key]

    def residuals(point: Floats) -> Floats:
        return np.append(problem.residuals(levels(point[None])[0], states), point)

    def slopes(point: Floats) -> Floats:
        weighted = problem.linearised(*tangent(point.copy())[1:], states)[1]
        return np.vstack([weighted, np.eye(len(point))])

    if not np.isfinite(residuals(start)).all():
        raise RunError(
            tr(
                "The uncertainty could not be sampled: the model cannot be run near the "
                "best fit. Narrow the bounds, or free fewer values."
            )
        )
    return tangent(least_squares(residuals, start, slopes, ftol=3e-3, max_nfev=_MOST_ITERATIONS).x)
