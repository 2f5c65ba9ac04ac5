"""Moving a saved project from an earlier version of a built-in planning model to today's."""

from dataclasses import replace

from engine.errors import InputError
from engine.fit.adoption import before_adoption
from engine.language import tr
from engine.model.definition import Model
from engine.model.library import built_in_models, load_model
from engine.model.setup import Setup
from engine.monitor import Monitor
from engine.planning.calibration import match_level
from engine.project.document import Project
from engine.project.sections.draws import Draws
from engine.project.sections.fit import FitChoices
from engine.project.sections.fit_result import AdoptedFit, SavedFit
from engine.solve.simulation import simulate


def newer_model(project: Project) -> Model | None:
    """The built-in model of the same id, if it is of a later format or has more parameters."""
    own = project.setup.model
    if not own.levers or own.id not in built_in_models():
        return None
    current = load_model(own.id)
    later = own.header.format < current.header.format or len(own.parameters) < len(
        current.parameters
    )
    return current if later and own.parameters.keys() <= current.parameters.keys() else None


def older_model_note() -> str:
    return tr(
        "This project keeps the model that it was saved with. A newer one has better evidence, "
        "and corrected prices."
    )


def with_newer_model(project: Project, monitor: Monitor) -> Project:
    """With what the user entered, but without the old model's defaults, fit and starting values.

    A project that was fitted must be fitted again. Any other keeps its level of infection.
    """
    model, old = newer_model(project), before_adoption(project).setup
    if model is None:
        return project
    usual = Setup.of(old.model, old.preset).values
    entered = [name for name in old.model.parameters if old.values[name] != usual[name]]
    setup = Setup.of(model).with_start_year(old.start_year).with_until(old.until)
    setup = setup.with_values({name: old.values[name] for name in entered})
    for name, schedule in old.schedules.items():
        setup = setup.with_schedule(name, schedule)
    dropped = (SavedFit.key, AdoptedFit.key, Draws.key)
    sections = {}
    for key, section in project.sections.items():
        try:
            section.check(model)
        except InputError:
            continue  # it names a compartment or an output that is gone
        if key not in dropped:
            sections[key] = section
    output = model.recipe.observe_prevalence
    level = simulate(project.setup, times=[0], series=[output], monitor=monitor).series[output][0]
    if level > 0 and not project.section(AdoptedFit).setup:
        setup = match_level(setup, output, float(level), monitor)
    moved = replace(project, setup=setup, sections=sections)
    return moved.with_changes(FitChoices, {"free": None})
