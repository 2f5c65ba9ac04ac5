"""A finished fit in its project: saving it, knowing if it is current, and using its values."""

import hashlib
from dataclasses import replace

from engine.errors import InputError
from engine.fit.choices import valuations
from engine.fit.ranges import uses_ranges
from engine.language import tr
from engine.model.definition import Model
from engine.model.schedule import Schedule
from engine.project.document import Project
from engine.project.sections.data import DataSection
from engine.project.sections.draws import Draws
from engine.project.sections.fit import FitChoices, FitSettings
from engine.project.sections.fit_result import AdoptedFit, FitResult, FittedSetup, SavedFit
from engine.project.sections.uncertainty import UncertaintySettings


def fingerprint(project: Project) -> str:
    """The same for any two projects that give the same fit, back-test aside."""
    setup = project.setup
    schedules = {
        name: [(float(c.time), c.value if c.value is None else float(c.value), c.ramp) for c in s]
        for name, s in setup.schedules.items()
    }
    ignored = {name: setup.model.parameters[name].value for name in valuations(setup.model)}
    parts = [
        setup.model.text,
        setup.preset,
        sorted((name, float(value)) for name, value in {**setup.values, **ignored}.items()),
        sorted(schedules.items()),
        (float(setup.until), float(setup.start_year or 0), setup.from_equilibrium, project.seed),
        project.section(FitSettings).model_dump_json(
            exclude={"back_test", "back_test_years"}, exclude_defaults=True
        ),
        project.section(FitChoices).model_dump_json(exclude_defaults=True),
        project.section(DataSection).model_dump_json(exclude_defaults=True),
    ]
    edited = project.section(UncertaintySettings).ranges if uses_ranges(project) else {}
    if ranges := sorted((n, repr(r)) for n, r in edited.items() if n not in ignored):
        parts.append(ranges)
    return hashlib.sha256(repr(parts).encode(errors="replace")).hexdigest()[:32]


def current_fit(project: Project) -> FitResult | None:
    """The saved fit, unless something that it depends on has changed since."""
    result = project.section(SavedFit).result
    return result if result and result.fingerprint == fingerprint(project) else None


def with_fit(project: Project, result: FitResult) -> Project:
    return project.with_section(SavedFit(result=result))


def adopt(project: Project, result: FitResult) -> Project:
    """The project at the fit's values, population and calendar, with its draws for other pages."""
    if result.fingerprint != fingerprint(project):
        raise InputError(tr("The fit is out of date; run it again before using its values."))
    fitted = result.setup
    setup = replace(project.setup, start_year=fitted.start_year)
    setup = setup.with_values(_epidemic_values(setup.model, fitted))
    for name in [*setup.schedules, *fitted.schedules]:
        setup = setup.with_schedule(name, _schedule(fitted, name))
    setup = setup.with_until(fitted.until).with_equilibrium_start(fitted.from_equilibrium)
    own = has_own_start_year(project) and project.setup.start_year == fitted.start_year
    # Draws from chains that have not converged would lend other pages a false precision.
    usable = result.draws if result.converged else {}
    sections = [
        AdoptedFit(setup=fitted, own_start_year=own, seed=project.seed),
        Draws(
            values=usable,
            centre={name: fitted.centre[name] for name in usable},
            drifts=result.drifts if usable else {},
            medians=result.medians,
        ),
        project.section(UncertaintySettings).model_copy(update={"source": "fit"}),
    ]
    project = project.with_setup(setup)
    for section in sections:
        project = project.with_section(section)
    return with_fit(project, result.model_copy(update={"fingerprint": fingerprint(project)}))


def is_adopted(project: Project, result: FitResult) -> bool:
    values = _epidemic_values(project.setup.model, result.setup)
    return project.section(AdoptedFit).setup == result.setup and all(
        project.setup.values.get(name) == value for name, value in values.items()
    )


def fit_in_use(project: Project) -> FitResult | None:
    """The fit that the project's values are from, if it is sound and up to date."""
    fit = current_fit(project)
    return fit if fit and fit.converged and is_adopted(project, fit) else None


def standing_fit(project: Project) -> FitResult | None:
    """The saved fit if it is current, or would be but for the seed or the length of the run."""
    adopted = project.section(AdoptedFit)
    if (found := current_fit(project)) or adopted.setup is None:
        return found
    as_long = project.with_setup(replace(project.setup, until=adopted.setup.until))
    return current_fit(as_long) or current_fit(replace(as_long, seed=adopted.seed))


def rests_on_a_fit(project: Project) -> bool:
    """Whether it took a fit's estimates, and the user has overruled none of them."""
    fitted, values = project.section(AdoptedFit).setup, project.setup.values
    return fitted is not None and all(values.get(n, v) == v for n, v in fitted.centre.items())


def _epidemic_values(model: Model, fitted: FittedSetup) -> dict[str, float]:
    return {name: value for name, value in fitted.values.items() if name not in valuations(model)}


def before_adoption(project: Project) -> Project:
    """With each adopted estimate that the user has not changed put back to its prior's centre.

    A prior centred on an earlier estimate would count the same data twice.
    """
    fitted, setup = project.section(AdoptedFit).setup, project.setup
    if fitted is None:
        return project
    present = setup.with_start_year(fitted.start_year)
    for name, schedule in present.schedules.items():
        if name in fitted.trends:
            if schedule == _schedule(fitted, name):
                setup = setup.with_schedule(name, ())
        elif schedule == _schedule(fitted, name) == setup.schedules.get(name):
            earlier = [
                replace(change, value=fitted.before.get(f"{name}@{position}", change.value))
                for position, change in enumerate(schedule, 1)
            ]
            setup = setup.with_schedule(name, earlier)
    kept = [
        n for n in fitted.before if n in setup.values and setup.values[n] == fitted.centre.get(n)
    ]
    return project.with_setup(setup.with_values({name: fitted.before[name] for name in kept}))


def has_own_start_year(project: Project) -> bool:
    """Whether the user chose the start year, rather than the model file or an earlier fit."""
    adopted, year = project.section(AdoptedFit), project.setup.start_year
    if adopted.setup and adopted.setup.start_year == year:
        return adopted.own_start_year
    return year not in (None, project.setup.model.header.start_year)


def _schedule(fitted: FittedSetup, name: str) -> Schedule:
    return tuple(entry.change() for entry in fitted.schedules.get(name, ()))
