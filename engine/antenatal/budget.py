"""The split of one year's extra money that averts the most adverse outcomes.

Costs and benefits are both in proportion to the women reached. In any area it is then cheapest to
treat those already found, next to test those who already come, and last to bring more to a visit.
So each area offers three purchases of falling worth, and buying in order of worth is the optimum.
"""

from dataclasses import dataclass

import numpy as np

from engine.antenatal.coverage import Coverage
from engine.antenatal.orders import AreaPrices, targets_for, vials_for_each_treated
from engine.arrays import Floats
from engine.project.sections.antenatal import AntenatalSettings


@dataclass(frozen=True, eq=False)
class Split:
    """A row for each area. `spend` has a column each for treatment, testing and attendance.

    Money for a step includes the later steps of the women whom it brings in. `equal_spend` and
    `equal_averted` are for a split by births, and `needed` would meet every target.
    """

    spend: Floats
    averted: Floats
    equal_spend: Floats
    equal_averted: Floats
    needed: Floats


def split_budget(
    budget: float,
    coverage: Coverage,
    positivity: Floats,
    avertable: Floats,
    settings: AntenatalSettings,
    prices: AreaPrices,
) -> Split:
    """`avertable` is the outcomes averted for each pregnancy that passes through all of care."""
    cost, gain = _purchases(coverage, positivity, avertable, settings, prices)
    unknown = np.where(np.isnan(cost).any(axis=1), np.nan, 0)
    cost, gain = (np.where(np.isnan(unknown)[:, None], 0, x) for x in (cost, gain))
    worth = np.divide(gain, cost, out=np.zeros_like(cost), where=cost > 0)
    needed = cost.sum(axis=1)
    equal = _in_order(_by_births(budget, np.nan_to_num(coverage.births + unknown), needed), cost)
    spend = _in_order(settings.floor * equal.sum(axis=1), cost)
    spend += best_first(budget - spend.sum(), cost - spend, worth)
    return Split(
        spend + unknown[:, None],
        (spend * worth).sum(axis=1) + unknown,
        equal.sum(axis=1) + unknown,
        (equal * worth).sum(axis=1) + unknown,
        needed + unknown,
    )


def _purchases(
    coverage: Coverage,
    positivity: Floats,
    avertable: Floats,
    settings: AntenatalSettings,
    prices: AreaPrices,
) -> tuple[Floats, Floats]:
    """The cost of raising each step to its target, the last first, and the outcomes averted."""
    waste = 1 + settings.wastage
    vial = prices.price_dose * waste
    test = prices.price_testing + prices.price_kit * waste + positivity * settings.infants * vial
    course = prices.price_treating + vials_for_each_treated(settings) * vial
    shares, targets, costs, gains = coverage.shares, targets_for(coverage, settings), [], []
    for step in (None, 2, 1, 0):
        if step is not None:
            shares[step] = targets[step]
        attending, tested, treated = coverage.pregnancies.value * np.cumprod(shares, axis=0)
        costs.append(attending * prices.price_visit + tested * test + treated * positivity * course)
        gains.append(treated * avertable)
    return np.diff(costs, axis=0).T, np.diff(gains, axis=0).T


def _in_order(money: Floats, cost: Floats) -> Floats:
    return np.asarray(np.clip(money[:, None] - (cost.cumsum(axis=1) - cost), 0, cost))


def _by_births(budget: float, births: Floats, needed: Floats) -> Floats:
    """The same for each birth. What an area cannot use goes to the others."""
    full = np.divide(needed, births, out=np.zeros_like(needed), where=births > 0)
    order = np.argsort(full)
    spent = needed[order].cumsum() + full[order] * (births.sum() - births[order].cumsum())
    each = np.interp(budget, [0, *spent], [0, *full[order]])
    return np.asarray(np.minimum(each * births, needed))


def best_first(money: float, cost: Floats, worth: Floats) -> Floats:
    """Purchases of equal worth get equal shares of their cost."""
    rank = np.unique(-np.round(np.log(worth.ravel() + 1e-300), 7), return_inverse=True)[1]
    sums = np.bincount(rank, cost.ravel())
    share = np.clip((money - (sums.cumsum() - sums)) / np.maximum(sums, 1e-12), 0, 1)
    return np.asarray(cost * share[rank].reshape(cost.shape))
