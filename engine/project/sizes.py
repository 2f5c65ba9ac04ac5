"""A listed country's adults and births, as schedules that follow the UN's projections."""

import math

from engine.countries import Projected, listed_countries
from engine.model.definition import Model
from engine.model.schedule import Change
from engine.model.setup import Setup
from engine.project.sections.country import Country

_NEAR = 1e-6  # years


def projections_of(model: Model) -> dict[str, Projected]:
    """The parameters for adults and for births, in a planning model that has both."""
    recipe = model.recipe
    if not (recipe.population and recipe.scale_with_population and model.plan.coverage):
        return {}
    return {recipe.population: "adults", recipe.scale_with_population[0]: "births"}


def projected(setup: Setup, country: Country, name: str) -> Setup | None:
    """With a size on the course that the record gives it; None if it gives none."""
    fact, what = country.facts.get(name), projections_of(setup.model).get(name)
    if not (fact and fact.year and what and country.code and setup.start_year):
        return None
    listed, start = listed_countries()[country.code], setup.start_year
    scale = fact.value / listed.at(what, fact.year + 0.5)
    changes = [
        Change(setup.time_at(year + 0.5), scale * listed.at(what, year + 0.5), ramp=True)
        for year in listed.years
        if year + 0.5 > start + _NEAR
    ]
    return setup.with_values({name: scale * listed.at(what, start)}).with_schedule(name, changes)


def same_course(one: Setup, other: Setup, name: str) -> bool:
    def numbers(setup: Setup) -> list[float]:
        changes = setup.schedules.get(name, ())
        return [setup.values[name], *(x for c in changes for x in (c.time, c.value or 0.0))]

    own, others = numbers(one), numbers(other)
    return len(own) == len(others) and all(map(math.isclose, own, others))


def is_projected(setup: Setup, country: Country, name: str) -> bool:
    wanted = projected(setup, country, name)
    return wanted is not None and same_course(setup, wanted, name)


def projected_again(before: Setup, after: Setup, country: Country) -> Setup:
    """`after`, which is on another calendar, with the projections that `before` followed."""
    for name in projections_of(after.model):
        if is_projected(before, country, name) and same_course(
            before.with_start_year(after.start_year), after, name
        ):
            after = projected(after, country, name) or after
    return after
