"""Why a fit may mislead."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from engine.diagnostics.catalogue import Diagnostic, Remedy, accepting, is_accepted, ranked
from engine.diagnostics.of_country import of_data, of_people
from engine.figures import beside_one, brief, percent, rounded
from engine.fit.choices import output_for
from engine.fit.leaving_out import left_out, observation_of, with_all_taken_back, with_left_out
from engine.fit.periods import Periods
from engine.fit.quality import (
    LITTLE,
    error_of,
    grade,
    is_unproven,
    misses_in_runs,
    observation_count,
    outliers,
)
from engine.fit.titles import period_title, plain_title, title_of
from engine.language import marked, quote, tr
from engine.model.definition import Model
from engine.project.document import Project
from engine.project.sections.data import DataSection
from engine.project.sections.fit import FitSettings
from engine.project.sections.fit_result import BackTest, FitResult
from engine.threshold.reproduction import IMPLAUSIBLE_R0

_LONG_YEARS = 40
_IMPROBABLE = 0.001
_MOST_NAMED = 3
_MOST_RUNS = 2_000_000
# A trend in the data of at least this factor, of which the estimate follows under this share.
_NOTABLE_TREND, _FOLLOWED = 1.5, 0.75


def fit_failure(result: FitResult, tested: BackTest | None) -> str:
    if not result.optimum_found:
        return tr(
            "The search for the best fit did not converge. Free fewer values, or give them "
            "narrower priors."
        )
    if result.sampling and not result.sampling.converged:
        return tr(
            "The sampler did not converge in {runs} runs of the model ({draws} effective draws, "
            "R-hat {r_hat}), so the intervals cannot be trusted. Allow more runs under “Fit "
            "options…”, free fewer values, or give them narrower priors.",
            runs=rounded(result.sampling.runs),
            draws=rounded(result.sampling.effective_draws, 2),
            r_hat=rounded(result.sampling.r_hat, 3),
        )
    if tested and not tested.converged:
        return tr(
            "The back-test's own fit did not converge. Hold out fewer years, or allow more runs."
        )
    return ""


def of_failure(result: FitResult) -> Diagnostic:
    text = tr("The model could not settle on an answer for these data, so there is no estimate.")
    if not (result.sampling and result.optimum_found and result.sampling.runs < _MOST_RUNS):
        return Diagnostic("fit_failed", text)
    longer = {"most_runs": min(4 * max(result.sampling.runs, 500), _MOST_RUNS)}
    again = Remedy(tr("Try for longer"), lambda p: p.with_changes(FitSettings, longer))
    return Diagnostic("fit_failed", text, (again, Remedy(tr("Check the data"), place="data")))


def of_fit(project: Project, result: FitResult) -> tuple[Diagnostic, ...]:
    return ranked(
        of_people(project) or _of_population(result),
        of_data(project, result),
        of_span(project),
        _of_few_data(result),
        _of_series(result),
        _of_outliers(project, result),
        _of_trends(result),
        _of_estimates(project.setup.model, result),
        of_r0(result.r0_latest.value) if result.r0_latest else (),
        (Diagnostic("fit_note", note) for note in result.notes),
    )


def of_r0(r0: float) -> list[Diagnostic]:
    text = tr(
        "An R0 of {r0} is far above that of any real syphilis epidemic, so do not plan with "
        "these results. Check that the transmission rates suit the size of the population, or "
        "choose another preset.",
        r0=beside_one(r0),
    )
    return [Diagnostic("r0_implausible", text)] if r0 > IMPLAUSIBLE_R0 else []


def of_span(project: Project) -> list[Diagnostic]:
    """Known before the fit is run."""
    settings = project.section(FitSettings)
    first, last = settings.first_year or -math.inf, settings.last_year or math.inf
    years: list[int] = []
    for series in project.section(DataSection).series:
        if output := output_for(project, series):
            years += map(int, Periods.of(series, output, first, last).fitted_years)
    if not years or max(years) - min(years) < _LONG_YEARS:
        return []
    text = marked(
        "The years to fit run from {first} to {last}, and few values stay true for so long. "
        "Fitting the last 10 to 25 years is quicker, and says more about today."
    )
    return [Diagnostic("long_span", tr(text, first=min(years), last=max(years)))]


def _of_population(result: FitResult) -> Iterator[Diagnostic]:
    counted = any(curve.measure == "cases" for curve in result.series)
    if counted and result.population and not result.population_given:
        text = tr(
            "No population was entered, so the model's own is used: {count} people. Enter yours "
            "unless that is right.",
            count=brief(result.population),
        )
        yield Diagnostic("size_assumed", text)


def _of_few_data(result: FitResult) -> Iterator[Diagnostic]:
    if not is_unproven(result):
        return
    text = tr("With so few figures, the estimate rests mostly on the model's assumptions.")
    if all(curve.error != "drifting" for curve in result.series):
        text = tr(
            "There are no more observations ({observations}) than fitted values ({count}), so a "
            "close fit proves nothing. Add data, or free fewer values.",
            observations=observation_count(result),
            count=len(result.estimates),
        )
    yield Diagnostic("few_data", text, (Remedy(tr("Add data"), place="data"),))


def _of_series(result: FitResult) -> Iterator[Diagnostic]:
    for curve in result.series:
        if curve.error == "drifting":
            if grade(curve) == "poor":
                yield Diagnostic(
                    "fit_poor",
                    tr(
                        "The model cannot follow “{name}”, so do not plan with this estimate. "
                        "Check those figures and the number of adults.",
                        name=curve.name,
                    ),
                )
        elif grade(curve) == "poor":
            yield Diagnostic(
                "fit_poor",
                tr(
                    "The fit to “{name}” is poor: it is off by {miss} on average. Check the "
                    "population and the output that it is compared with, fit fewer years, or try "
                    "another model.",
                    name=curve.name,
                    miss=percent(error_of(curve)),
                ),
            )
        elif curve.misfit is not None and curve.misfit < _IMPROBABLE:
            yield Diagnostic(
                "errors_unsuited",
                tr(
                    "“{name}” scatters more than chance alone allows, so the intervals are too "
                    "narrow. Choose “Scatter and drift” as its errors.",
                    name=curve.name,
                ),
            )
        elif misses_in_runs(curve):
            yearly = curve.end[0] - curve.start[0] > 0.9
            yield Diagnostic(
                "errors_unsuited",
                tr(
                    "The model stays above or below “{name}” for long stretches, so the intervals "
                    "are too narrow. {remedy}",
                    name=curve.name,
                    remedy=tr("Try fewer years, or a trend in another value.")
                    if yearly
                    else tr("Add the data up by year, or give the trend more knots."),
                ),
            )


def _of_outliers(project: Project, result: FitResult) -> Iterator[Diagnostic]:
    found = [(curve, k, ratio, observation_of(curve, k)) for curve, k, ratio in outliers(result)]
    keyed = {f"{each[3].series} {each[3].start} {each[3].value}": each for each in found}
    unread = [(key, *each) for key, each in keyed.items() if not is_accepted(project, key)]
    for key, curve, k, ratio, odd in unread[:_MOST_NAMED]:
        text = marked("In {period}, “{name}” is far below what the other figures suggest.")
        if ratio > 1:
            text = marked("In {period}, “{name}” is {ratio} times what the other figures suggest.")
        period = period_title(curve, k)
        leave = Remedy(tr("Leave out {period}", period=period), partial(with_left_out, more=[odd]))
        text = tr(text, period=period, name=curve.name, ratio=rounded(ratio, 2))
        yield Diagnostic("outlier", text, (leave, accepting(tr("Keep it"), key)))
    if len(unread) > _MOST_NAMED:
        yield Diagnostic("fit_note", tr("The charts mark all {count} outliers.", count=len(found)))
    if each := left_out(project):
        names = [tr("“{name}” from {day}", name=one.series, day=one.start) for one in each]
        text = tr("You have left out of the fit: {observations}.", observations=_listed(names))
        yield Diagnostic("left_out", text, (Remedy(tr("Take back"), with_all_taken_back),))


def _of_trends(result: FitResult) -> Iterator[Diagnostic]:
    """The data's log-linear trend, against the model's over the same periods."""
    for curve in result.series:
        used = [k for k, seen in enumerate(curve.observed) if curve.used[k] and seen]
        used = [k for k in used if k not in curve.outliers]
        times = np.array(curve.start)[used]
        if not curve.model_alone or len(set(times)) < 3:
            continue
        own, modelled = (
            np.polyfit(times, np.log(np.array(each, float)[used] + 1e-30), 1)[0] * np.ptp(times)
            for each in (curve.observed, curve.model_alone)
        )
        if abs(own) < math.log(_NOTABLE_TREND) or modelled / own >= _FOLLOWED:
            continue
        text = marked(
            "“{name}” rose {fold}-fold from {first} to {last}, but the estimate follows that only "
            "in part: such figures also move with who is tested and reported, and other sources "
            "seldom confirm their trends."
        )
        if own < 0:
            text = marked(
                "“{name}” fell {fold}-fold from {first} to {last}, but the estimate follows that "
                "only in part: such figures also move with who is tested and reported, and other "
                "sources seldom confirm their trends."
            )
        fold, years = (
            rounded(math.exp(abs(own)), 2),
            {"first": int(times[0]), "last": int(times[-1])},
        )
        yield Diagnostic("trend_not_followed", tr(text, name=curve.name, fold=fold, **years))


def _listed(names: list[str]) -> str:
    if len(names) <= _MOST_NAMED + 1:
        return ", ".join(names)
    some = ", ".join(names[:_MOST_NAMED])
    return tr("{some} and {count} more", some=some, count=len(names) - _MOST_NAMED)


def _of_estimates(model: Model, result: FitResult) -> Iterator[Diagnostic]:
    # A value that is only drawn from its range is not expected to be settled by the data.
    named = {e.name: e for e in result.estimates if e.name not in result.setup.ranged}
    if bound := [quote(title_of(model, e)) for e in result.estimates if e.at_bound]:
        yield Diagnostic(
            "at_bound",
            tr(
                "The fit is at a bound for {names}. The data would go further; widen it, or doubt "
                "the model.",
                names=", ".join(bound),
            ),
        )
    if result.rivals:
        yield Diagnostic(
            "rivals",
            tr(
                "Quite different values fit nearly as well, and the intervals may leave them out. "
                "Fix a value that you know, or narrow its prior."
            ),
        )
    pairs = [
        [named[name] for name in pair] for pair in result.confounded if {*pair} <= named.keys()
    ]
    if pairs:
        listed = [
            tr(
                "“{one}” from “{other}”",
                one=plain_title(model, one),
                other=plain_title(model, other),
            )
            for one, other in pairs
        ]
        yield Diagnostic(
            "confounded",
            tr(
                "The data cannot tell {pairs}: a change in one makes up for the other. Those "
                "estimates lean on their priors, so enter what you know of them.",
                pairs=tr(", nor ").join(listed),
            ),
        )
    told = {name for pair in result.confounded for name in pair}
    vague = [e for e in named.values() if e.narrowed < LITTLE and not e.year and e.name not in told]
    if vague:
        yield Diagnostic(
            "prior_decides",
            tr(
                "The data say little about {names}: the prior decides the estimate.",
                names=_listed([quote(title_of(model, estimate)) for estimate in vague]),
            ),
        )
