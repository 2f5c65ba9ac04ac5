"""Reading and writing a country's figures, each with its origin."""

import contextlib
import math
from collections.abc import Mapping

from engine.countries import SOURCE, Listed, listed_countries
from engine.errors import InputError
from engine.fit.population import is_assumed_size, is_entered
from engine.model.definition import Model
from engine.model.schedule import value_at
from engine.planning.calibration import with_country_values
from engine.planning.horizon import Horizon
from engine.project.document import Project
from engine.project.sections.country import Country, Fact, Origin
from engine.project.sections.fit import FitSettings
from engine.project.sections.fit_result import AdoptedFit
from engine.project.sizes import is_projected, projected, projections_of

PREGNANT, BABIES = "prevalence_women", "adverse_outcomes"
LIFE_EXPECTANCY, RESIDUAL = "life_expectancy", "residual"


def suits_guide(model: Model) -> bool:
    """Whether a model has what the steps ask about: people, births, costs and antenatal care."""
    sizes = model.recipe.population and model.recipe.scale_with_population
    outputs = {PREGNANT, BABIES, "congenital_cases", "cost"} <= model.outputs.keys()
    return bool(sizes and outputs and model.levers and len(model.plan.coverage) == 3)


def size_names(model: Model) -> tuple[str, str]:
    """The parameters for adults and for births."""
    return model.recipe.population or "", model.recipe.scale_with_population[0]


def first_year(project: Project) -> int | None:
    """The plan's, if it goes by the calendar."""
    with contextlib.suppress(InputError):  # which the plan itself reports
        return Horizon.of(project).first_year
    return project.setup.model.plan.first_year


def fact_of(project: Project, name: str) -> Fact:
    """A parameter as the user knows it, before any fit moved it; a size as the plan starts."""
    setup, country = project.setup, project.section(Country)
    if name == setup.model.recipe.population and project.section(FitSettings).population:
        return Fact(value=project.section(FitSettings).population or 0, origin="typed")
    noted, fitted = country.facts.get(name), project.section(AdoptedFit).setup
    if noted and is_projected(setup, country, name):
        year = first_year(project) or noted.year or 0
        value = value_at(
            setup.schedules.get(name, ()), setup.values[name], setup.time_at(year + 0.5)
        )
        return noted.model_copy(update={"value": float(round(value)), "year": year})
    if fitted and fitted.centre.get(name) == setup.values[name] and name in fitted.before:
        setup = setup.with_values({name: fitted.before[name]})
    value = setup.values[name]
    if noted and not noted.year and math.isclose(noted.value, value):
        return noted
    if is_entered(setup, name) and not is_assumed_size(setup, name):
        return Fact(value=value, origin="typed")
    return Fact(value=value, origin="assumed", source=setup.model.parameters[name].source)


def facts_of(project: Project) -> dict[str, Fact]:
    """Those that describe a country, its prices among them."""
    model, noted = project.setup.model, project.section(Country).facts
    prices = [name for name, entry in model.parameters.items() if entry.placeholder]
    names = [*model.plan.inputs, LIFE_EXPECTANCY, RESIDUAL, *noted, *prices]
    return {name: fact_of(project, name) for name in names if name in model.parameters}


def known(project: Project, name: str) -> float | None:
    """A parameter's value, unless it is only assumed."""
    found = fact_of(project, name)
    return None if found.origin == "assumed" else found.value


def typed(project: Project, name: str) -> float | None:
    found = fact_of(project, name)
    return found.value if found.origin == "typed" else None


def noting(project: Project, facts: Mapping[str, Fact | None]) -> Project:
    """With the record's entries changed, and None ones removed; the model is left as it is."""
    every = {**project.section(Country).facts, **facts}
    return project.with_changes(Country, {"facts": {n: x for n, x in every.items() if x}})


def with_fact(
    project: Project, name: str, value: float | None, origin: Origin = "typed", source: str = ""
) -> Project:
    """None goes back to the UN's figure, if there is one, and otherwise to the model's own.

    A listed country's adults and births keep the UN's course, through `value` as the plan starts.
    Elsewhere, births that nobody gave follow the adults.
    """
    setup, recipe = project.setup, project.setup.model.recipe
    listed, year = listed_countries().get(project.section(Country).code), first_year(project)
    what = projections_of(setup.model).get(name)
    if value is not None:
        setup.model.input(name).check(value)
    elif listed and year and (what or name == LIFE_EXPECTANCY) and getattr(listed, what or name):
        value = round(listed.at(what or "life_expectancy", year + 0.5), 1)
        origin, source = "looked_up", SOURCE
    if name == recipe.population:
        project = project.with_changes(FitSettings, {"population": None})
    if listed and what and value and setup.start_year:
        project = noting(
            project, {name: Fact(value=value, origin=origin, source=source, year=year)}
        )
        return project.with_setup(projected(setup, project.section(Country), name) or setup)
    usual = setup.with_defaults(setup.model.parameters).values
    values = {name: usual[name] if value is None else value}
    if recipe.population:
        people = values.get(recipe.population, setup.values[recipe.population])
        for size in recipe.scale_with_population:
            given = value if size == name else known(project, size)
            if given is None and name in (size, recipe.population):
                values[size] = usual[size] * people / (usual[recipe.population] or 1)
    fact = None if value is None else Fact(value=value, origin=origin, source=source)
    return noting(project.with_setup(with_country_values(setup, values)), {name: fact})


def with_place(project: Project, name: str, listed: Listed | None) -> Project:
    """For a `listed` country, with all that was not typed looked up. For any other place, without
    what was looked up before."""
    model, before = project.setup.model, project.section(Country)
    names = [x for x in (*projections_of(model), LIFE_EXPECTANCY) if x in model.parameters]
    given = {each: typed(project, each) for each in names}
    project = project.with_changes(Country, {"name": name, "code": listed.code if listed else ""})
    if project.section(Country).code == before.code:
        return project
    following = [each for each in names if is_projected(project.setup, before, each)]
    project = noting(
        project.with_setup(project.setup.with_defaults(following)), dict.fromkeys(following)
    )
    for each in names:
        project = with_fact(project, each, given[each])
    return project
