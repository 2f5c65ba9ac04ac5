"""How unusual each area's count is, given its own recent periods.

It follows Farrington et al. (1996) and Noufaily et al. (2012): an overdispersed baseline with an
offset, past aberrations left out, and a negative binomial tail. Series are short here, so there is
no trend or season, and the dispersion is pooled over areas, from earlier periods only.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, stats

from engine.arrays import Floats

_ABERRANT, _ENOUGH = 1.6, 20  # times the median rate, where this many were expected
_LEAST_SCATTER, _UNKNOWN_SCATTER = 0.08, 0.2  # standard deviations of a log rate; assumed
_FEWEST_RESIDUALS, _PAST = 12, 8
_SUREST_SHARE = 50  # women whom a past share counts as, at most; assumed


@dataclass(frozen=True, eq=False)
class Departure:
    """For each area, the count that was `expected`, and the chances of one as low and as high as
    was seen. All are NaN where there is nothing to judge by."""

    expected: Floats
    as_low: Floats
    as_high: Floats


def _baseline(counts: Floats, offsets: Floats) -> tuple[Floats, Floats, Floats]:
    """The sums of counts and of offsets over the usual periods, and how many those were."""
    known = ~np.isnan(counts) & (offsets > 0)
    rates, medians = counts / np.where(known, offsets, np.nan), np.zeros((len(counts), 1))
    medians[known.any(axis=1), 0] = np.nanmedian(rates[known.any(axis=1)], axis=1)
    usual = medians * offsets
    known &= ~((usual >= _ENOUGH) & ((counts * _ABERRANT < usual) | (counts > _ABERRANT * usual)))
    total, among = (np.where(known, x, 0).sum(axis=1) for x in (counts, offsets))
    return total, np.where(among > 0, among, np.nan), np.maximum(known.sum(axis=1), 1)


def _predicted(
    counts: Floats, offsets: Floats, t: int, window: int
) -> tuple[Floats, Floats, Floats]:
    past = slice(max(t - window, 0), t)
    total, among, periods = _baseline(counts[:, past], offsets[:, past])
    offset = np.where(offsets[:, t] > 0, offsets[:, t], np.nan)
    return (total + 0.5) / among * offset, 1 / (total + 0.5), 1 + 1 / periods


def _scatter(counts: Floats, offsets: Floats, until: int, window: int) -> float:
    """That at which four in five earlier residuals are as small as normal ones would be."""
    rows = [np.empty((3, 0))]
    for t in range(max(until - _PAST, 1), until):
        mean, doubt, growth = _predicted(counts, offsets, t, window)
        found = np.array([np.log((counts[:, t] + 0.5) / (mean + 0.5)), 1 / mean + doubt, growth])
        rows.append(found[:, np.isfinite(found).all(axis=0) & (mean >= 5)])
    residuals, sampling, growth = np.hstack(rows)
    if len(residuals) < _FEWEST_RESIDUALS:
        return _UNKNOWN_SCATTER

    def excess(scatter: float) -> float:
        sizes = np.abs(residuals) / np.sqrt(sampling + growth * scatter**2)
        return float(np.quantile(sizes, 0.8) - stats.norm.ppf(0.9))

    if excess(_LEAST_SCATTER) <= 0:
        return _LEAST_SCATTER
    return float(optimize.brentq(excess, _LEAST_SCATTER, 100, xtol=1e-4))


def of_counts(counts: Floats, offsets: Floats, t: int, first_new: int, window: int) -> Departure:
    """Of period `t`, against the `window` before it. Scatter is learnt before `first_new`."""
    mean, doubt, growth = _predicted(counts, offsets, t, window)
    size = 1 / (doubt + growth * _scatter(counts, offsets, first_new, window) ** 2)
    seen, chance = np.round(counts[:, t]), size / (size + mean)
    return Departure(
        mean, stats.nbinom.cdf(seen, size, chance), stats.nbinom.sf(seen - 1, size, chance)
    )


def of_shares(counts: Floats, among: Floats, t: int, window: int) -> Departure:
    """The same for a part of few people, by a beta-binomial tail."""
    past = slice(max(t - window, 0), t)
    total, whole, _ = _baseline(counts[:, past], among[:, past])
    share, weight = (total + 0.5) / (whole + 1), np.minimum(whole + 1, _SUREST_SHARE)
    seen, size = np.round(counts[:, t]), np.round(among[:, t])
    known = np.isfinite(seen + size + share) & (size > 0)
    low, high = np.full((2, len(seen)), np.nan)
    shape = size[known], (share * weight)[known], ((1 - share) * weight)[known]
    low[known] = stats.betabinom.cdf(seen[known], *shape)
    high[known] = 1 - low[known] + stats.betabinom.pmf(seen[known], *shape)
    return Departure(share * size, low, high)


def discoveries(chances: Floats, rate: float) -> np.ndarray:
    """Benjamini and Hochberg's (1995), at that false discovery rate. NaN is not a test."""
    found, known = np.zeros(len(chances), bool), ~np.isnan(chances)
    if known.any():
        found[known] = stats.false_discovery_control(np.clip(chances[known], 0, 1)) <= rate
    return found
