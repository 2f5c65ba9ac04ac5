"""A project's comparison: which models, from which prevalence, and what they answer."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.arrays import Floats
from engine.comparison.effects import ModelAnswer, answer_of, times_of
from engine.comparison.verdict import Verdict, verdict_of
from engine.errors import InputError
from engine.fit.adoption import fit_in_use
from engine.language import tr
from engine.model.library import built_in_models, load_model, model_from_text
from engine.model.setup import Setup
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.compare import MOST_MODELS, CompareSettings
from engine.project.sections.data import DataSection
from engine.solve.simulation import simulate


@dataclass(frozen=True, eq=False)
class ModelComparison:
    """`verdicts` follow the settings' measures. `times` are those of each course, in years."""

    settings: CompareSettings
    prevalence: float
    times: Floats
    models: Sequence[ModelAnswer]
    verdicts: Sequence[Verdict]


def offered_setups(project: Project) -> list[Setup]:
    """The built-in models, the project's with its own values, and the files that the user added.
    A later one stands in for an earlier one with its id."""
    texts = ["\n".join(own.text) for own in project.section(CompareSettings).own_models]
    added = [model_from_text(text, tr("A model on the Compare page")) for text in texts]
    setups = [*(Setup.of(load_model(name)) for name in built_in_models()), project.setup]
    setups += [Setup.of(model) for model in added if model is not project.setup.model]
    return list({setup.model.id: setup for setup in setups}.values())


def estimated_prevalence(project: Project, monitor: Monitor) -> float:
    """The share of the project's people who are infected when its data end."""
    if not fit_in_use(project):
        raise InputError(
            tr("This project has no estimate of prevalence. Fit it to data first, or type one.")
        )
    setup, series = project.setup, project.section(DataSection).series
    last = max(seen.end for each in series for seen in each.observations)
    time = max(setup.time_at(last.year + last.timetuple().tm_yday / 366), 0)
    run = simulate(setup, times=[time], series=["prevalence", "population"], monitor=monitor)
    return float(run.series["prevalence"][0] / run.series["population"][0])


def compare_models(
    project: Project, monitor: Monitor, setups: Sequence[Setup] | None = None
) -> ModelComparison:
    """Of `setups`, or else of those that the project offers and has not left out."""
    settings = project.section(CompareSettings)
    if setups is None:
        setups = [s for s in offered_setups(project) if s.model.id not in settings.left_out]
    if not 1 <= len(setups) <= MOST_MODELS:
        raise InputError(tr("Choose from 1 to {most} models to compare.", most=MOST_MODELS))
    prevalence = settings.prevalence or estimated_prevalence(project, monitor)
    models = []
    for done, setup in enumerate(setups):
        monitor.report(done / len(setups), tr(setup.model.header.title))
        models.append(answer_of(setup, prevalence, settings, monitor))
    verdicts = [verdict_of(models, k, scaled) for k, scaled in enumerate(settings.measures)]
    return ModelComparison(settings, prevalence, times_of(settings.years), models, verdicts)


def among(projects: Sequence[Project]) -> tuple[Project, list[Setup] | None]:
    """The arguments of `compare_models` for these. One that was saved with a comparison has chosen
    its own models, and with none at all every built-in model is compared."""
    first = projects[0] if projects else Project(Setup.of(load_model(built_in_models()[0])))
    chosen = not projects or (len(projects) == 1 and CompareSettings.key in first.sections)
    return first, None if chosen else [project.setup for project in projects]
