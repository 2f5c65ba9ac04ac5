"""What is worth finding out: the expected value of partial perfect information (EVPPI).

EVPPI(φ) = E_φ[max_d E(NB_d | φ)] − max_d E(NB_d), for the net benefit NB of each option d. The
inner expectation is estimated by regression on φ's rank among the draws (Strong and Oakley's
method), and the result is given as a share of the expected value of perfect information (EVPI).
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.model.definition import Model
from engine.planning.comparison import Comparison

_MOST_LISTED, _LEAST_DRAWS = 5, 50
_DEGREE, _SHUFFLES = 3, 200


@dataclass(frozen=True)
class WorthKnowing:
    """A parameter or an output, the `share` of the worth of knowing everything that knowing it
    alone would bring, and `where` to learn it; that is blank if the model does not say."""

    name: str
    share: float
    where: str


def worth_knowing(comparison: Comparison, benefits: Floats) -> list[WorthKnowing]:
    """The most valuable first. Those that chance alone could have put there are left out.

    `benefits` are the net benefits of all that could be chosen, as (option, sample).
    """
    draws = comparison.draws & np.isfinite(benefits).all(axis=0)
    if draws.sum() < _LEAST_DRAWS:
        return []
    candidates = _candidates(comparison)
    shares = evppi_shares(benefits[:, draws], [values[draws] for values in candidates.values()])
    model = comparison.future.setup.model
    found = [
        WorthKnowing(name, float(share), _where(model, name))
        for name, share in zip(candidates, shares, strict=True)
        if share > 0
    ]
    return sorted(found, key=lambda each: -each.share)[:_MOST_LISTED]


def evppi_shares(benefits: Floats, candidates: list[Floats]) -> Floats:
    """EVPPI over EVPI, for each candidate's draws. `benefits` are as (option, draw)."""
    count, blind = benefits.shape[-1], benefits.mean(axis=1).max()
    evpi = benefits.max(axis=0).mean() - blind
    if not (evpi > 1e-6 * np.abs(benefits).mean() and candidates):
        return np.zeros(len(candidates))
    basis = np.linalg.qr(np.vander(np.linspace(-1, 1, count), _DEGREE + 1)).Q

    def share(order: np.ndarray) -> float:
        evppi = (benefits[:, order] @ basis @ basis.T).max(axis=0).mean() - blind
        return float(evppi / evpi)

    random = np.random.default_rng(0)
    by_chance = max(share(random.permutation(count)) for _ in range(_SHUFFLES))
    shares = np.array([share(np.argsort(values, kind="stable")) for values in candidates])
    return np.where(shares > max(by_chance, 1e-3), np.minimum(shares, 1), 0.0)


def _candidates(comparison: Comparison) -> dict[str, Floats]:
    """All that varies between the draws as the plan starts, and that can be found out."""
    future, stocks = comparison.future, comparison.outcomes[0].stocks
    model = future.setup.model
    values = {name: course.at(0.0) for name, course in future.courses.items()}
    if model.plan.find_out:
        values |= {name: stock[:, 0] for name, stock in stocks.items()}
        values = {name: each for name, each in values.items() if _where(model, name)}
    return {n: v for n, v in values.items() if len(v) > 1 and np.ptp(v[comparison.draws]) > 0}


def _where(model: Model, name: str) -> str:
    places = {key: each.where for each in model.plan.find_out for key in each.names}
    topic = model.parameters[name].topic if name in model.parameters else ""
    return places.get(name, places.get(topic, ""))
