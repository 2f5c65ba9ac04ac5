"""How far a comparison's advice can be trusted, as plain data."""

from dataclasses import dataclass

import numpy as np

from engine.planning.comparison import Comparison
from engine.planning.economics import best_values
from engine.planning.fading import Fading
from engine.planning.future import INFECTIONS
from engine.planning.information import WorthKnowing, worth_knowing

_NOISE = 1e-5  # a relative difference that the solver's error could make


@dataclass(frozen=True)
class ScenarioAdvice:
    """`chance_best` is the share of draws in which it is the best value or, with no costs, does
    most. `chance_of_harm` is the share in which it adds to infections, and `worst_rise` what it
    adds in the worst draw of 40, as a share. All are None with no draws. `tests` and
    `penicillin_doses` are for each period, and empty if the model does not count them.
    """

    name: str
    chance_best: float | None
    chance_of_harm: float | None
    worst_rise: float | None
    fading: Fading | None
    tests: tuple[float, ...]
    penicillin_doses: tuple[float, ...]


@dataclass(frozen=True)
class Advice:
    """The first of `scenarios` is current practice. `placeholders` are prices, by name."""

    scenarios: tuple[ScenarioAdvice, ...]
    worth_knowing: tuple[WorthKnowing, ...]
    placeholders: tuple[str, ...]


def advice_of(comparison: Comparison, left: list[str]) -> Advice:
    draws, count = comparison.draws, len(comparison.scenarios)
    best = harm = worst = [None] * count
    if draws.any():
        gains = comparison.averted(comparison.benefit)[:, draws]
        costs = -comparison.averted("cost")[:, draws] if comparison.has("cost") else 0 * gains
        winners = best_values(
            costs, gains, _NOISE * comparison.totals(comparison.benefit)[0, draws]
        )
        infections = comparison.totals(INFECTIONS)[:, draws]
        rises = (infections - infections[0]) / np.maximum(infections[0], 1e-300)
        best = (np.bincount(winners, minlength=count) / len(winners)).tolist()
        harm = (rises > _NOISE).mean(axis=1).tolist()
        worst = np.maximum(np.quantile(rises, 0.975, axis=1), 0).tolist()

    def yearly(position: int, name: str) -> tuple[float, ...]:
        flows = comparison.outcomes[position].flows
        return tuple(flows[name][0].tolist()) if name in flows else ()

    scenarios = tuple(
        ScenarioAdvice(
            scenario.name,
            best[k],
            harm[k],
            worst[k],
            comparison.fadings[k],
            yearly(k, "tests"),
            yearly(k, "penicillin_doses"),
        )
        for k, scenario in enumerate(comparison.scenarios)
    )
    return Advice(scenarios, tuple(worth_knowing(comparison)), tuple(left))
