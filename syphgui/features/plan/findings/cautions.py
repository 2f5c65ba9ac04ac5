"""What a reader must know before relying on a plan's numbers."""

import numpy as np

from engine.country.prices import placeholders
from engine.fit.population import is_assumed_size
from engine.language import marked, tr
from engine.model.setup import Setup
from engine.planning.future import INFECTIONS
from engine.planning.scenarios import highest_reachable
from engine.planning.targets import targets_of
from engine.project.document import Project
from engine.project.sections.fit_result import AdoptedFit
from engine.project.uncertainty import has_fit
from syphgui.features.plan.findings.doubt import fading_cautions, harm_cautions, lever_cautions
from syphgui.features.plan.findings.words import Words, level_in_words
from syphgui.findings.reproduction import r0_or_reason
from syphgui.findings.uncertainty_source import fit_cautions, uncertainty_warnings
from syphgui.text.number_format import brief, percent

_NOTABLE_GAP = 0.05  # between two shares of infections prevented
_UNSEEN = 1e-3  # a relative gap that three digits would hardly show


def model_cautions(project: Project) -> list[str]:
    cautions = fit_cautions(project)
    unfitted = not (cautions or project.section(AdoptedFit).setup or has_fit(project))
    cautions += [*_assumed_sizes(project.setup), *price_cautions(project)]
    if not project.setup.model.levers:
        cautions += r0_or_reason(project.setup)[1]
    if unfitted:
        cautions.append(
            tr("The model has not been fitted to data, so the epidemic's course is assumed.")
        )
    return cautions


def price_cautions(project: Project) -> list[str]:
    text = marked(
        "{count} unit costs are still placeholders, in US dollars of about 2017. Replace them with "
        "your own before you budget with these figures."
    )
    return [tr(text, count=len(left))] if (left := placeholders(project)) else []


def _assumed_sizes(setup: Setup) -> list[str]:
    text = marked(
        "“{name}” is assumed to be {value}. Enter the true number under “Your country…”, since the "
        "results scale with it."
    )
    return [
        tr(text, name=setup.model.title_of(name), value=brief(setup.values[name]))
        for name in setup.model.recipe.scale_with_population
        if is_assumed_size(setup, name)
    ]


def comparison_cautions(words: Words) -> list[str]:
    comparison, settings = words.comparison, words.settings
    future = comparison.future
    cautions = [*_off_centre(words), *_too_hopeful(words), *harm_cautions(words)]
    cautions += [*fading_cautions(words), *lever_cautions(words)]
    cautions += model_cautions(words.project)
    if comparison.draws.any():
        cautions += uncertainty_warnings(words.project)
    if future.failures:
        cautions.append(
            tr(
                "Some draws failed, and the intervals rest on the other {count}. {cause}",
                count=int(comparison.draws.sum()),
                cause=next(iter(future.failures)),
            )
        )
    if targets_of(future) and words.model.levers:
        if future.horizon.position(settings.target_year) is None:
            text = marked(
                "The target year, {year}, is outside the plan's years, so it is not judged."
            )
            cautions.append(tr(text, year=settings.target_year))
        if future.base_year != settings.base_year:
            text = marked(
                "The model starts after {year}, so the fall in infections is counted from {used}."
            )
            cautions.append(tr(text, year=settings.base_year, used=future.base_year))
    return cautions + _scenario_cautions(words)


def _off_centre(words: Words) -> list[str]:
    """The project's own values may have nearly all their draws on one side."""
    comparison = words.comparison
    for name in filter(comparison.has, (INFECTIONS, "congenital_cases", "dalys")):
        totals = comparison.totals(name)[0] * words.scale
        if (interval := comparison.interval(totals)) is None:
            break
        noise = _UNSEEN * totals[0]
        if not interval[0] - noise <= totals[0] <= interval[1] + noise:
            text = marked(
                "Some central figures lie outside their intervals. Current practice gives "
                "{central} {things} with the central values, but {middle} in the middle draw. "
                "Plan on the intervals."
            )
            central, middle = brief(totals[0]), brief(np.median(totals[comparison.draws]))
            return [tr(text, central=central, middle=middle, things=words.noun(name))]
    return []


def _too_hopeful(words: Words) -> list[str]:
    """Central values can lie at the edge of their draws, and then their figures over-promise."""
    comparison = words.comparison
    if not comparison.draws.any():
        return []
    cuts = comparison.share_averted(INFECTIONS)
    middle, upper = np.quantile(cuts[:, comparison.draws], [0.5, 0.75], axis=1)
    gaps = np.where(cuts[:, 0] > upper, cuts[:, 0] - middle, 0.0)
    if gaps[worst := int(gaps.argmax())] < _NOTABLE_GAP:
        return []
    text = marked(
        "The central figures are on the hopeful side. “{name}” prevents {central} of infections "
        "with the central values, but {middle} or less in half of the draws. Plan on the intervals."
    )
    shares = {"central": percent(cuts[worst, 0]), "middle": percent(middle[worst])}
    return [tr(text, name=words.names[worst], **shares)]


def _scenario_cautions(words: Words) -> list[str]:
    setup, horizon, cautions = words.project.setup, words.horizon, []
    for scenario in words.comparison.scenarios:
        if horizon.time_of(scenario.start) >= horizon.edges[-1]:
            text = marked("“{name}” starts after the plan ends, so it changes nothing.")
            cautions.append(tr(text, name=scenario.name))
        for name in filter(setup.model.levers.__contains__, scenario.values):
            most = highest_reachable(setup, horizon, name, scenario.ramp_years)
            if scenario.values[name] > most * (1 + 1e-5):
                cautions.append(
                    tr(
                        "“{name}” takes “{lever}” beyond the {most} that is assumed possible in "
                        "that time.",
                        name=scenario.name,
                        lever=setup.model.title_of(name),
                        most=level_in_words(setup.model, name, most),
                    )
                )
    return cautions
