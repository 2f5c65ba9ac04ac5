"""What a plan does in each year: the people that it serves, and how much of each priced thing.

Each figure is the model's own formula at mid-year. Levers are as planned, prices as entered, and
the epidemic is the median of draws that stand for them all.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.language import tr
from engine.model.definition import Model
from engine.model.expression import ONE, Expr, gradient, names_in, substitute, symbol, total
from engine.model.formula import FormulaReader
from engine.model.tape import Tape
from engine.monitor import Monitor
from engine.planning.future import INFECTIONS, Future
from engine.project.sections.plan import Scenario

_DRAWS, _LAST_MILE = 61, "last_mile"
# In the names of the national programme's file, which a model must share to be budgeted.
_FIGURES = {
    "births": "live_births",
    "attended": "anc_attend",
    "tested": "anc_tested",
    "treated": "anc_treated",
    "as_today": "tested_present",
    "dual": "tested_dual",
    "dual_sensitivity": "dual_sensitivity",
    "retested": "anc_retest",
    "prevalence": "prevalence_women",
    "screened": "tests - tests_antenatal",
    "screened_cured": "sensitivity * cured",
    "with_symptoms": "visits",
    "other_ulcers": "other_ulcers * adults * care",
    "partners": "partners * visits",
}


@dataclass(frozen=True, eq=False)
class Activity:
    """By year. `quantities` are by price, and `effort` has the further amount of each that stands
    for the rising cost of reaching the last people. `levels` are by lever."""

    figures: Mapping[str, Floats]
    quantities: Mapping[str, Floats]
    effort: Mapping[str, Floats]
    levels: Mapping[str, Floats]


def _formulas(model: Model) -> dict[str, Expr]:
    reader = FormulaReader({})
    found = {name: reader.formula(text, {}) for name, text in _FIGURES.items()}
    groups = [name.removeprefix("screen_") for name in model.levers if name.startswith("screen_")]
    tests = (symbol(f"tests_{group}") * symbol(f"prevalence_{group}") for group in groups)
    return found | {"screened_infected": total(tests), "cost": symbol("cost")}


def can_budget(model: Model) -> bool:
    return names_in(*_formulas(model).values()) <= {*model.expanded, *model.parameters}


def _prices(model: Model) -> list[str]:
    return [name for name, entry in model.parameters.items() if entry.placeholder]


def _tape(model: Model) -> Tape:
    """Cost is linear in each price, so its derivative is the quantity that the price is paid on."""
    *figures, cost = model.expand(list(_formulas(model).values()))
    [plain] = substitute([cost], {_LAST_MILE: ONE})
    return model.tape([*figures, *gradient(plain, _prices(model)), *gradient(cost, _prices(model))])


def activity_of(future: Future, scenario: Scenario, years: int, monitor: Monitor) -> Activity:
    """In the plan's first `years`."""
    key = "activity", years, scenario.start, scenario.ramp_years, *sorted(scenario.values.items())
    if (known := future.memo.get(key)) is not None:
        return known  # type: ignore[no-any-return]
    model, horizon = future.setup.model, future.horizon
    if not can_budget(model) or horizon.first_year is None:
        raise InputError(
            tr("A budget needs the national programme model, or one made from it. Choose that.")
        )
    rows = future.spread_out(INFECTIONS, _DRAWS, monitor)
    few = future.as_planned(rows if len(rows) else np.zeros(1, int))
    targets = {name: np.array([level]) for name, level in scenario.values.items()}
    run = few.run_many(scenario, targets, [], list(model.compartments), monitor)
    states = np.array([run.stocks[name][run.sound, :years] for name in model.compartments])
    courses, middles = few.courses_under(scenario, targets), horizon.middles[:years]
    parameters = np.array(
        [
            np.column_stack([np.broadcast_to(courses[name].at(t), few.count) for t in middles])
            for name in model.parameters
        ]
    )[:, run.sound]
    values = np.median(model.derived("activity", lambda: _tape(model))(states, parameters), axis=1)
    names, prices = list(_formulas(model))[:-1], _prices(model)
    plain, weighted = values[len(names) :].reshape(2, len(prices), years)
    levels = {name: np.array([courses[name].at(t)[0] for t in middles]) for name in model.levers}
    found = Activity(
        dict(zip(names, values, strict=False)),
        dict(zip(prices, plain, strict=True)),
        dict(zip(prices, np.maximum(weighted - plain, 0), strict=True)),
        levels,
    )
    future.remember(key, found)
    return found
