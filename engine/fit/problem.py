"""A project as a statistical problem: what is observed, what is unknown, and how likely each is.

A point has the model's unknowns first, and then the corrections for tests and origins. What is
unknown about each series' errors is in a state of its own.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.data.series.observations import DataSeries
from engine.errors import InputError
from engine.fit.adoption import before_adoption, has_own_start_year
from engine.fit.choices import (
    error_for,
    errors_for,
    free_values,
    output_for,
    outputs_for,
    population_given,
)
from engine.fit.corrections import Corrections
from engine.fit.errors.drifting import Drifting
from engine.fit.errors.independent import INDEPENDENT
from engine.fit.errors.noise import Noise
from engine.fit.periods import Observer, Periods, unit_base
from engine.fit.population import resized
from engine.fit.ranges import ranged_values
from engine.fit.trends import Extent
from engine.fit.unknowns import Unknowns
from engine.language import marked, tr
from engine.model.recipe import Free
from engine.model.setup import Setup
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.country import Country
from engine.project.sections.data import DataSection
from engine.project.sections.fit import ErrorModel, FitChoices, FitSettings
from engine.project.sizes import projected_again

MOST_OBSERVATIONS = 5000
MOST_UNKNOWNS = 200
YEARS_AHEAD = 5  # at least, unless the user says when the projection ends
TOLERANCE = 1e-6  # of the solver, for draws: far below any data's noise
_SMALLEST = 1e-30  # expected value, so that its logarithm is finite


@dataclass(frozen=True, eq=False)
class Target:
    """A series: all of its `periods`, and the `noise` of those in the `columns` that are fitted."""

    periods: Periods
    error: ErrorModel
    noise: Noise
    columns: slice


class Problem:
    def __init__(self, project: Project) -> None:
        project = before_adoption(project)
        settings, model = project.section(FitSettings), project.setup.model
        self.notes: list[str] = []
        matched = self._matched(project)
        fitted = [periods.only(periods.used) for _, periods in matched]
        self._extent = Extent.of(fitted)
        self.span = self._extent.span
        free = free_values(project)
        setup = self._on_calendar(project, free)
        setup = projected_again(project.setup, setup, project.section(Country))
        if settings.population:
            setup = resized(setup, settings.population)
        in_fractions = model.header.population == "fractions"
        self.population = settings.population or (
            None if in_fractions else float(setup.starting_values.sum())
        )
        self.population_given = population_given(project)
        self.people = (settings.population or 1.0) if in_fractions else 1.0
        self.targets: list[Target] = []
        self.size = 0
        for (series, periods), used in zip(matched, fitted, strict=True):
            self._add_target(project, series, periods, used)
        ranged = ranged_values(project, free)
        self.ranged = tuple(each.name for each in ranged)
        self.unknowns = Unknowns(setup, (*free, *ranged), _untouched(project.setup), self._extent)
        self.setup = self.unknowns.setup
        self.count = len(self.unknowns.each)
        if self.count > MOST_UNKNOWNS:
            raise InputError(
                tr(
                    "There are {count} values to fit, counting the knots of trends; at most "
                    "{most} can be. Free fewer.",
                    count=self.count,
                    most=MOST_UNKNOWNS,
                )
            )
        self.corrections = Corrections(fitted)
        self.priors = self.unknowns.priors.joined(self.corrections.priors)
        self.observer = Observer(self.setup, fitted, self.people)
        self.runs = 0
        self._note_choices(project, setup)

    def _matched(self, project: Project) -> list[tuple[DataSeries, Periods]]:
        settings, matched = project.section(FitSettings), []
        first, last = settings.first_year or -math.inf, settings.last_year or math.inf
        every = project.section(DataSection).series
        if not every:
            raise InputError(
                tr("There are no data to fit. Import a series first (on the command line, --data).")
            )
        for series in every:
            if output := output_for(project, series):
                _check_match(project, series, output)
                periods = Periods.of(series, output, first, last, settings.left_out)
                if (periods.observed[periods.used] > 0).any() or periods.none_positive:
                    matched.append((series, periods))
                else:
                    self.notes.append(
                        tr(
                            "“{name}” is left out: it has no value above 0 to fit.",
                            name=series.name,
                        )
                    )
        if not matched:
            raise InputError(
                *self.notes, tr("No series is left to fit; include one, or widen the years to fit.")
            )
        if (count := sum(int(periods.used.sum()) for _, periods in matched)) > MOST_OBSERVATIONS:
            raise InputError(
                tr(
                    "There are {count:,} observations, and at most {most:,} can be fitted. Fit "
                    "fewer years, or add the data up by year.",
                    count=count,
                    most=MOST_OBSERVATIONS,
                )
            )
        return matched

    def _on_calendar(self, project: Project, free: Sequence[Free]) -> Setup:
        """The setup from before the first observation to the end of the projection."""
        before, choices = project.setup, project.section(FitChoices)
        model, recipe = before.model, before.model.recipe
        lead_in = recipe.lead_in_years if choices.lead_in_years is None else choices.lead_in_years
        start = self.span[0] - lead_in
        self.own_start_year = choices.lead_in_years is None and has_own_start_year(project)
        if self.own_start_year and before.start_year is not None:
            self.own_start_year = before.start_year <= self.span[0]
            start = before.start_year if self.own_start_year else start
        setup = before.with_start_year(start)
        for entry in free:
            name = entry.input_name
            if "@" in entry.name and len(setup.schedules.get(name, ())) != len(
                before.schedules.get(name, ())
            ):
                raise InputError(
                    tr(
                        "The fit starts in {start:g}, which renumbers the changes of {name}. Set "
                        "the start year to {start:g}, then choose the change to fit again.",
                        start=start,
                        name=name,
                    )
                )
        asked = (before.start_year or start) + before.until / model.units_per_year
        end = project.section(FitSettings).until_year or max(asked, self.span[1] + YEARS_AHEAD)
        end = max(end, self.span[1])
        at_rest = (choices.start or recipe.start) == "equilibrium"
        at_rest |= choices.start is None and before.from_equilibrium
        return setup.with_until(setup.time_at(end)).with_equilibrium_start(at_rest)

    def _add_target(
        self, project: Project, series: DataSeries, periods: Periods, used: Periods
    ) -> None:
        error = error_for(project, series)
        counted = error not in ("log_least_squares", "drifting")
        if self.population is None and (
            series.measure == "cases" or (series.measure == "rate" and counted)
        ):
            raise InputError(
                tr(
                    "This model is in fractions of a population, so it cannot be fitted to the "
                    "counts of “{name}” without one. Enter the population (--population).",
                    name=series.name,
                )
            )
        exposure = np.ones(len(used.observed))
        if series.measure == "prevalence":
            exposure = used.tested
        elif series.measure == "rate":
            # The model's own population is no guide to the counts behind a rate.
            is_ratio = unit_base(project.setup.model.outputs[periods.output].unit)
            known = counted or (self.population_given and not is_ratio)
            exposure *= (self.population or 0.0) / series.per if known else np.nan
        noise = (
            Drifting(used, exposure)
            if error == "drifting"
            else INDEPENDENT[error](used.observed, exposure)
        )
        columns = slice(self.size, self.size + len(exposure))
        self.targets.append(Target(periods, error, noise, columns))
        self.size = columns.stop

    def _note_choices(self, project: Project, unfitted: Setup) -> None:
        model, choices = self.setup.model, project.section(FitChoices)
        if not model.recipe.free and choices.free is None:
            self.notes.append(
                tr(
                    "This model's file has no recipe for fitting, so what to estimate was "
                    "guessed from its flows. Check the list of estimates."
                )
            )
        for name in self.unknowns.trends:
            if name in unfitted.schedules:
                self.notes.append(
                    tr(
                        "The fitted trend replaces the schedule of {title} ({name}).",
                        title=model.title_of(name),
                        name=name,
                    )
                )
        for target in self.targets:
            self._note_series(target)
        # A survey and routine testing may well measure the same thing, and are told apart.
        outputs = [t.periods.output for t in self.targets if not all(t.periods.origin)]
        for output in dict.fromkeys(outputs):
            if outputs.count(output) > 1:
                self.notes.append(
                    tr(
                        "{count} series are compared with “{title}”, as if they measured the same "
                        "thing. If not, give each its own output.",
                        count=outputs.count(output),
                        title=model.title_of(output),
                    )
                )

    def _note_series(self, target: Target) -> None:
        periods, noise = target.periods, target.noise
        if isinstance(noise, Drifting) and (jump := noise.sharp_break):
            rises = marked(
                "“{name}” rises {fold:.1f}-fold in {year}. That is taken as a jump in "
                "reporting, not in infections. If it was not, fit only the years on one "
                "side."
            )
            falls = marked(
                "“{name}” falls {fold:.1f}-fold in {year}. That is taken as a jump in "
                "reporting, not in infections. If it was not, fit only the years on one "
                "side."
            )
            text, fold = (rises, jump.factor) if jump.factor > 1 else (falls, 1 / jump.factor)
            self.notes.append(tr(text, name=periods.name, fold=fold, year=round(jump.year)))
        untyped = periods.measure == "prevalence" and not all(periods.test_type[periods.used])
        if untyped and not periods.none_positive:
            self.notes.append(
                tr(
                    "“{name}” has no type of test, so it is fitted as entered. If it counts "
                    "positives on one test alone, only about half are active infections, and "
                    "the estimates are nearly twice too high. Give its type of test with the "
                    "data.",
                    name=periods.name,
                )
            )

    def levels(self, points: Floats, tolerance: float, monitor: Monitor) -> Floats:
        """The logarithms of the expected observations, a row for each point; NaN if a run fails.

        They are on the scale of the data as entered, and have no drift.
        """
        self.runs += len(points)
        values = self.observer(self.unknowns.samples(points), tolerance, monitor)
        shifts = [self.shifts(points, periods) for periods in self.observer.periods]
        return np.asarray(np.log(values + _SMALLEST) + np.hstack(shifts))

    def shifts(self, points: Floats, periods: Periods) -> Floats:
        return self.corrections.shifts(points[:, self.count :], periods)

    def residuals(self, levels: Floats, states: Sequence[Floats]) -> Floats:
        with np.errstate(all="ignore"):
            pairs = zip(self.targets, states, strict=True)
            return np.concatenate([t.noise.residuals(levels[t.columns], s) for t, s in pairs])

    def linearised(
        self, levels: Floats, slopes: Floats, states: Sequence[Floats]
    ) -> tuple[Floats, Floats]:
        """The residuals and their slopes, given the levels' own; for each chain, if states are."""
        parts = [
            target.noise.linearised(levels[target.columns], slopes[target.columns], state)
            for target, state in zip(self.targets, states, strict=True)
        ]
        residuals, weighted = zip(*parts, strict=True)
        return np.concatenate(residuals, axis=-1), np.concatenate(weighted, axis=-2)

    def log_density(self, levels: Floats, states: Sequence[Floats]) -> Floats:
        """Of the data and the errors' sizes, up to a constant; minus infinity where undefined."""
        with np.errstate(all="ignore"):
            pairs = zip(self.targets, states, strict=True)
            total = sum(t.noise.log_density(levels[..., t.columns], s) for t, s in pairs)
        return np.where(np.isfinite(total), total, -np.inf)

    def log_posterior(self, points: Floats, levels: Floats, states: Sequence[Floats]) -> Floats:
        """Up to a constant, for points within their bounds."""
        strain = (self.priors.residuals(points) ** 2).sum(axis=-1)
        return np.asarray(self.log_density(levels, states) - strain / 2)


def _untouched(setup: Setup) -> set[str]:
    """The inputs and scheduled changes that are as in the preset."""
    preset = setup.with_defaults(setup.model.inputs)
    same = {
        name for name in setup.model.inputs if setup.values.get(name) == preset.values.get(name)
    }
    for name, schedule in setup.schedules.items():
        if schedule == preset.schedules.get(name):
            same |= {f"{name}@{position + 1}" for position in range(len(schedule))}
    return same


def _check_match(project: Project, series: DataSeries, output: str) -> None:
    model, error = project.setup.model, error_for(project, series)
    if output not in (suitable := outputs_for(model, series)):
        text = {
            "cases": marked(
                "“{name}” counts cases, so it cannot be compared with “{output}”; choose "
                "one of: {outputs}."
            ),
            "rate": marked(
                "“{name}” is a rate, so it cannot be compared with “{output}”; choose one "
                "of: {outputs}."
            ),
            "prevalence": marked(
                "“{name}” is a prevalence, so it cannot be compared with “{output}”; choose "
                "one of: {outputs}."
            ),
        }[series.measure]
        raise InputError(tr(text, name=series.name, output=output, outputs=", ".join(suitable)))
    allowed = errors_for(series)
    if series.measure == "rate" and unit_base(model.outputs[output].unit):
        allowed = ["drifting", "log_least_squares"]  # the number behind such a rate is not known
    if error not in allowed:
        raise InputError(
            tr(
                "{error} errors do not suit “{name}”; choose one of: {allowed}.",
                error=error,
                name=series.name,
                allowed=", ".join(allowed),
            )
        )
