"""Keeping whatever the user did not type in step with what it comes from."""

from collections.abc import Iterable

from engine.antenatal.burden import harm_despite_treatment
from engine.antenatal.national import with_national_series
from engine.country.facts import RESIDUAL, fact_of, noting, suits_guide, with_fact
from engine.country.prices import price_names, repriced
from engine.country.reach import implied_coverage
from engine.language import marked
from engine.model.setup import Setup
from engine.planning.scenarios import with_relative_scenarios_moved
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.country import Country, Fact
from engine.project.sections.data import DataSection
from engine.project.sizes import is_projected, projected_again, projections_of

_TIMING = marked("The timing of first visits, by Spectrum-STI's rule")


def followed(before: Project, after: Project) -> Project:
    """`after`, an edit of `before`, with every derived, looked-up and assumed value up to date.

    It is quick unless the table of areas has changed, so every edit can pass through it.
    """
    return with_relative_scenarios_moved(before, _with_facts_followed(before, after))


def _with_facts_followed(before: Project, after: Project) -> Project:
    old, new = before.section(Country), after.section(Country)
    after = with_national_series(before, after)
    other_model = after.setup.model is not before.setup.model
    if other_model or after.setup.preset != before.setup.preset:
        after = _with_record_applied(after)
    elif after.setup != before.setup:
        after = _with_sizes_followed(before, after)
    if after.setup != before.setup or old != new:
        after = repriced(after)
    if not suits_guide(after.setup.model):
        return after
    if old.first_trimester != new.first_trimester and RESIDUAL in after.setup.values:
        early = new.first_trimester
        risk = None if early is None else harm_despite_treatment(early)
        after = _derived(after, RESIDUAL, risk, _TIMING)
    names = [
        x
        for x in after.setup.model.plan.coverage
        if after.setup.values[x] != before.setup.values.get(x)
    ]
    if names or _area_figures(before) != _area_figures(after):
        after = with_area_coverage(after)
    return after


def with_set(project: Project, setup: Setup, names: Iterable[str]) -> Project:
    """With `setup`, in which `names` were typed, even if they equal what was assumed."""
    model = setup.model
    figures = {*model.plan.inputs, *price_names(model), *project.section(Country).facts}
    figures = (figures - projections_of(model).keys()) & model.parameters.keys()
    facts = {x: Fact(value=setup.values[x], origin="typed") for x in names if x in figures}
    return followed(project, noting(project.with_setup(setup), facts))


def _area_figures(project: Project) -> object:
    areas = project.section(AntenatalSettings)
    entered = areas.attendance, areas.testing, areas.treatment
    setup = project.setup
    sizes = [
        (setup.values[x], setup.schedules.get(x)) for x in setup.model.recipe.scale_with_population
    ]
    series = project.section(DataSection).series
    return areas.files, areas.decisions, areas.pairs, entered, series, sizes[:1]


def with_area_coverage(project: Project) -> Project:
    """The latest coverage that the data imply, wherever none was typed."""
    found = implied_coverage(project)
    for name in project.setup.model.plan.coverage:
        value, source = (found[name].value, found[name].source) if name in found else (None, "")
        project = _derived(project, name, value, source)
    return project


def _derived(project: Project, name: str, value: float | None, source: str) -> Project:
    now = fact_of(project, name)
    if now.origin == "typed" or (now.origin == "assumed" and value is None):
        return project
    if (now.origin, now.value, now.source) == ("derived", value, source):
        return project
    return with_fact(project, name, value, "derived", source)


def _with_sizes_followed(before: Project, after: Project) -> Project:
    """A projected size follows a change of calendar. One that is set directly stays at that."""
    country = after.section(Country)
    setup = projected_again(before.setup, after.setup, country)
    for name in projections_of(setup.model):
        if is_projected(before.setup, country, name) and not is_projected(setup, country, name):
            shifted = before.setup.with_start_year(setup.start_year)
            if setup.schedules.get(name) == shifted.schedules.get(name):
                setup = setup.with_schedule(name, ())
            after = noting(after, {name: None})
    return after.with_setup(setup)


def _with_record_applied(project: Project) -> Project:
    """For another model or preset, whose own values would otherwise pass for typed ones."""
    model = project.setup.model
    for name, fact in project.section(Country).facts.items() if suits_guide(model) else ():
        if name in model.parameters and fact_of(project, name).origin == "assumed":
            low, high = model.parameters[name].limits()
            if fact.origin != "assumed" and low <= fact.value <= high:
                project = with_fact(project, name, fact.value, fact.origin, fact.source)
    return project
