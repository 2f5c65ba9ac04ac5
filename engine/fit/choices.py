"""A project's choices, laid over its model's recipe. Nothing here is slow to run or to import."""

import re

from engine.data.series.observations import DataSeries
from engine.errors import InputError
from engine.fit.population import is_entered
from engine.language import in_english, tr
from engine.model.definition import Model
from engine.model.entries import LARGEST_VALUE
from engine.model.expression import names_in
from engine.model.recipe import Free
from engine.model.setup import Setup
from engine.project.document import Project
from engine.project.sections import Section
from engine.project.sections.data import DataSection
from engine.project.sections.fit import ErrorModel, FitChoices, FitSettings
from engine.sensitivity.distributions import present_values

_EMPTY_WORDS = {"all", "and", "cases", "prevalence", "rate", "reported", "syphilis", "total"}


def output_for(project: Project, series: DataSeries) -> str | None:
    """The output that a series is compared with; None if it is left out."""
    chosen, model = project.section(FitChoices).observe, project.setup.model
    if series.name in chosen:
        return chosen[series.name]
    if series.output in outputs_for(model, series):
        return series.output
    for name in outputs_for(model, series):
        if series.name.casefold() in (name.casefold(), _english(model, name)):
            return name
    recipe = model.recipe
    usual = recipe.observe_prevalence if series.measure == "prevalence" else recipe.observe
    return _part_named(model, series) or usual


def _english(model: Model, output: str) -> str:
    """A project must give the same results in every language."""
    return in_english(model.title_of(output)).casefold()


def _part_named(model: Model, series: DataSeries) -> str | None:
    """The stage or group that a series' name gives. Any other word, such as "excluding", could
    change its meaning, and then it gives none."""

    def words(text: str) -> set[str]:
        return set(re.findall(r"[^\W_]+", text.casefold())) - _EMPTY_WORDS

    named = words(series.name)
    for name in outputs_for(model, series):
        is_part = name.startswith(("reported_", "prevalence_")) or name == "congenital_cases"
        if is_part and named and named == words(_english(model, name)):
            return name
    return None


def is_cost(output: str) -> bool:
    return output == "cost" or output.startswith("cost_")


def _is_valued(output: str) -> bool:
    """Money and DALYs, which no surveillance system counts."""
    return output.partition("_")[0] == "dalys" or is_cost(output)


def valuations(model: Model) -> set[str]:
    """The parameters that only put a price on the epidemic, and so cannot change a fit."""

    def find() -> set[str]:
        counted = [model.expanded[name] for name in model.outputs if not _is_valued(name)]
        starts = model.expand(list(model.starts.values()))
        unused = model.parameters.keys() - names_in(*model.derivatives, *starts, *counted)
        return unused if any(map(_is_valued, model.outputs)) else set()

    return model.derived("valuations", find)


def outputs_for(model: Model, series: DataSeries) -> list[str]:
    """The outputs that could be compared with a series. A rate may be a ratio of two flows."""
    return [
        name
        for name, output in model.outputs.items()
        if (output.kind == "flow" and series.measure != "prevalence" and not _is_valued(name))
        or (output.kind == "stock" and series.measure == "prevalence")
        or (output.kind == "stock" and series.measure == "rate" and output.unit)
    ]


def errors_for(series: DataSeries) -> list[ErrorModel]:
    """The error models that suit a series, its default first."""
    if series.measure == "cases":
        return ["drifting", "negative_binomial", "poisson", "log_least_squares"]
    if series.measure == "rate":
        return ["drifting", "log_least_squares", "negative_binomial", "poisson"]
    if all(seen.sample_size for seen in series.observations if seen.value is not None):
        return ["drifting", "binomial", "negative_binomial", "poisson", "log_least_squares"]
    return ["drifting", "log_least_squares"]


def error_for(project: Project, series: DataSeries) -> ErrorModel:
    return project.section(FitSettings).errors.get(series.name) or errors_for(series)[0]


def with_series_renamed(project: Project, old: str, new: str) -> Project:
    """With what was chosen for a series kept under its new name."""
    sections: dict[str, Section] = {
        "observe": project.section(FitChoices),
        "errors": project.section(FitSettings),
    }
    for field, section in sections.items():
        if old in (chosen := getattr(section, field)):
            renamed = {new if name == old else name: v for name, v in chosen.items() if name != new}
            project = project.with_section(section.model_copy(update={field: renamed}))
    left_out = [
        each.model_copy(update={"series": new}) if each.series == old else each
        for each in project.section(FitSettings).left_out
    ]
    return project.with_changes(FitSettings, {"left_out": left_out})


def population_given(project: Project) -> bool:
    """Whether the user has entered one, for the fit or as the model's own parameter."""
    setup, name = project.setup, project.setup.model.recipe.population
    changed = name is not None and is_entered(setup, name)
    return changed or project.section(FitSettings).population is not None


def free_values(project: Project) -> tuple[Free, ...]:
    """What is to be estimated: the user's list, or else the recipe's, or else a guess."""
    chosen = project.section(FitChoices).free
    return recipe_values(project) if chosen is None else chosen


def recipe_values(project: Project) -> tuple[Free, ...]:
    """Of a recipe's entries for one value, the first that suits the data is used."""
    model = project.setup.model
    observed = {output_for(project, series) for series in project.section(DataSection).series}
    suitable: dict[str, Free] = {}
    for free in model.recipe.free or _guessed(project):
        if not free.when_observed or observed.intersection(free.when_observed):
            suitable.setdefault(free.name, free)
    return tuple(suitable.values())


def new_free(setup: Setup, name: str) -> Free:
    """A value made free with no more said: within a factor of three, or anywhere if it is 0."""
    entry, values = setup.model.input(name.partition("@")[0]), present_values(setup)
    if name not in values:
        raise InputError(
            tr(
                "{title} has no scheduled value “{name}”; check its schedule.",
                title=entry.title,
                name=name,
            )
        )
    if values[name] > 0:
        return Free(name=name)
    low, high = entry.limits()
    return Free(
        name=name, prior="uniform", low=low, high=high if high < LARGEST_VALUE else max(low, 0) + 1
    )


def _guessed(project: Project) -> list[Free]:
    """For a model with no recipe: a trend in transmission, and the number infected at the start."""
    setup, guesses = project.setup, []
    model = setup.model
    if rates := transmission_parameters(project):
        guesses.append(
            Free(name=rates[0], along=tuple(rates[1:]), r0=1.05, trend=True, drift=0.025)
        )
    starts = dict(zip(model.compartments, setup.starting_values, strict=True))
    if seeds := [name for name in model.with_role("infected") if starts[name] > 0]:
        guesses.append(Free(name=seeds[0], along=tuple(seeds[1:]), share=2e-4, spread=100))
    return guesses


def transmission_parameters(project: Project) -> list[str]:
    """A few parameters, found only in infection flows, that together scale all transmission.

    They are chosen one by one for how much transmission is lost without them, preferring those
    that have no upper limit.
    """
    setup = project.setup
    model, names = setup.model, list(setup.model.parameters)
    infections = model.expand([flow.rate for flow in model.flows if flow.kind == "infection"])
    others = model.expand([flow.rate for flow in model.flows if flow.kind != "infection"])
    own = names_in(*infections) - names_in(*others)
    tape, values = model.tape(infections), setup.parameter_values.copy()
    state = setup.starting_values + setup.starting_values.mean()

    def without(name: str) -> float:
        rest = values.copy()
        rest[names.index(name)] = 0
        total = float(tape(state, rest).sum())
        return total if total >= 0 else float("inf")

    chosen: list[str] = []
    candidates = [name for name in names if name in own and setup.values[name] > 0]
    while candidates and (left := tape(state, values).sum()) > 0:
        best = min(candidates, key=lambda n: (without(n), -model.parameters[n].limits()[1]))
        if not without(best) < left:
            break
        values[names.index(best)] = 0
        chosen.append(best)
        candidates.remove(best)
    return chosen


def years_of(series: DataSeries) -> list[int]:
    return sorted({seen.end.year for seen in series.observations if seen.value is not None})


def fitted_series(project: Project) -> list[DataSeries]:
    every = project.section(DataSection).series
    return [series for series in every if years_of(series) and output_for(project, series)]
