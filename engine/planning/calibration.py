"""Setting a model up for a country: its size, its growth and its level of infection."""

import math
from collections.abc import Mapping

from engine.errors import InputError
from engine.fit.population import scaled
from engine.language import tr
from engine.model.definition import Model
from engine.model.schedule import Change
from engine.model.setup import Setup
from engine.monitor import Monitor
from engine.solve.simulation import simulate

_WIDEST_FACTOR = 1e6
_GROWTH_KNOTS = (5, 10, 15, 20, 25, 30, 40, 50)  # years; a size runs straight between them
_FASTEST_FALL, _FASTEST_RISE = -0.025, 0.1  # a year; only ageing makes a population fall


def sizes_of(model: Model) -> tuple[str, ...]:
    """The parameters that can grow: the population, and those that go with it, such as births."""
    recipe = model.recipe
    return (recipe.population, *recipe.scale_with_population) if recipe.population else ()


def with_growth(setup: Setup, name: str, rate: float, year: float) -> Setup:
    """With one of the sizes level until the calendar time `year`, and then growing by `rate`."""
    if not _FASTEST_FALL <= rate <= _FASTEST_RISE:
        raise InputError(
            tr(
                "The growth of “{title}” is {rate:g}% a year; enter one from −2.5% to 10%.",
                title=setup.model.title_of(name),
                rate=100 * rate,
            )
        )
    start, unit = max(setup.time_at(year), 0.0), setup.model.units_per_year
    knots = [
        Change(start + years * unit, setup.values[name] * (1 + rate) ** years, True)
        for years in _GROWTH_KNOTS
    ]
    waiting = [Change(start, None)] if start else []
    return setup.with_schedule(name, [*waiting, *knots] if rate else [])


def growth_of(setup: Setup, name: str) -> float:
    """The mean yearly growth over a size's schedule; 0 if it has none."""
    changes, own = setup.schedules.get(name, ()), setup.values[name]
    start = changes[0].time if changes and not changes[0].ramp else 0.0
    if not (changes and own and changes[-1].value and changes[-1].time > start):
        return 0.0
    years = (changes[-1].time - start) / setup.model.units_per_year
    return float((changes[-1].value / own) ** (1 / years) - 1)


def with_country_values(setup: Setup, values: Mapping[str, float]) -> Setup:
    """As `Setup.with_values`, but a size that grows keeps its rate of growth."""
    setup.with_values(values)  # which refuses a bad value by its own name
    for name in sizes_of(setup.model):
        if name in values and setup.values[name]:
            setup = scaled(setup, name, values[name] / setup.values[name])
    return setup.with_values(values)


def match_level(setup: Setup, output: str, wanted: float, monitor: Monitor) -> Setup:
    """`setup`, starting from an equilibrium at which `output` is `wanted`.

    The model's `calibrate` parameters go back to their preset. Then each in turn is moved, as far
    as its range allows, until one gets there. The output is taken to rise with each of them.
    """
    from scipy.optimize import brentq

    model = setup.model
    title = model.title_of(output)
    if not wanted > 0:
        raise InputError(
            tr("{title} is {wanted:g}; enter a figure above 0.", title=title, wanted=wanted)
        )
    setup = setup.with_defaults(model.plan.calibrate).with_equilibrium_start()

    def miss(log_value: float, name: str) -> float:
        start = simulate(moved(log_value, name), times=[0], series=[output], monitor=monitor)
        return float(start.series[output][0]) / wanted - 1

    def moved(log_value: float, name: str) -> Setup:
        low, high = model.parameters[name].limits()
        return setup.with_values({name: min(max(math.exp(log_value), low), high)})

    for name in model.plan.calibrate:
        here = math.log(setup.values[name] or 1.0)
        too_high = miss(here, name) > 0
        far = here + math.log(_WIDEST_FACTOR) * (-1 if too_high else 1)
        if (miss(far, name) > 0) != too_high:
            return moved(brentq(miss, *sorted((here, far)), args=(name,), xtol=1e-8), name)
        setup = moved(far, name)
    raise InputError(
        tr(
            "The model cannot reach {wanted:g} for “{title}” with these values. Check "
            "that figure and the population; a prevalence is a share, such as 0.02 or "
            "2%.",
            wanted=wanted,
            title=title,
        )
    )
