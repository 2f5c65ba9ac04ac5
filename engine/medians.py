"""A median that does not jump as draws change places."""

import numpy as np

from engine.arrays import Floats

_WIDTH = 0.06  # of the kernel, as a share of the draws


def smooth_median(draws: Floats) -> Floats:
    """Along the first axis, by a kernel quantile estimator (a weighted mean of order statistics).

    The plain median of curves follows one draw until another crosses it, so it is jagged. Here the
    draw of rank i of n has the weight exp(−((i − ½)/n − ½)² / 2w²). Positive values are averaged
    as logarithms, so that a skewed quantity's median is not pulled upwards.
    """
    places = (np.arange(len(draws)) + 0.5) / len(draws) - 0.5
    weights = np.exp(-0.5 * (places / _WIDTH) ** 2) * (np.abs(places) < 0.3)
    ordered = np.sort(draws, axis=0)[weights > 0]
    weights, middle = weights[weights > 0] / weights.sum(), ordered[len(ordered) // 2]
    if ordered.min(initial=1) > 0:
        return np.asarray(middle * np.exp(np.tensordot(weights, np.log(ordered / middle), 1)))
    return np.asarray(middle + np.tensordot(weights, ordered - middle, 1))
