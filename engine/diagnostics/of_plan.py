"""What a reader must know before relying on a plan's numbers."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.diagnostics.catalogue import Diagnostic, Remedy, for_a_director, ranked
from engine.diagnostics.of_country import of_money, of_people
from engine.diagnostics.of_fit import of_failure, of_fit, of_r0
from engine.diagnostics.of_scenarios import of_scenarios
from engine.errors import RunError
from engine.figures import brief, money, percent
from engine.fit.adoption import is_adopted, standing_fit
from engine.language import all_of, marked, quote, tr
from engine.planning.advice import Appraisal
from engine.planning.comparison import Comparison
from engine.planning.future import INFECTIONS
from engine.planning.ladder import Ladder
from engine.planning.newer_model import newer_model, older_model_note
from engine.planning.targets import targets_of
from engine.planning.titles import outcome_noun
from engine.project.document import Project
from engine.project.sections.country import Country
from engine.project.sections.fit_result import AdoptedFit
from engine.project.sections.plan import PlanSettings
from engine.project.uncertainty import ASSUMED_SPREAD, has_fit, project_ranges, uses_fit
from engine.threshold.reproduction import basic_reproduction_number

_NOTABLE_GAP = 0.05  # between two shares of infections prevented
_UNSEEN = 1e-3  # a relative gap that three digits would hardly show
_FAR_BELOW = 0.5


def of_plan(
    project: Project, appraisals: Sequence[Appraisal], ladder: Ladder | None
) -> tuple[Diagnostic, ...]:
    """The first of `appraisals` is of the project's own scenarios."""
    comparison = appraisals[0].comparison
    unfitted = tr("The model has not been fitted to data, so the epidemic's course is assumed.")
    fitted = standing_fit(project) or project.section(AdoptedFit).setup or has_fit(project)
    return ranked(
        of_basis(project) if fitted else [Diagnostic("not_fitted", unfitted)],
        of_people(project),
        of_money(project),
        [Diagnostic("older_model", older_model_note())] * bool(newer_model(project)),
        _of_r0(project),
        of_ranges(project) if comparison.draws.any() else (),
        _of_draws(comparison),
        _of_targets(project, comparison),
        _of_deaths(project, comparison),
        of_scenarios(project, appraisals),
        _of_ladder(project, ladder, comparison) if ladder else (),
    )


def of_basis(project: Project) -> list[Diagnostic]:
    """Where results made from the project's values do not rest on a sound, current fit."""
    fitted = standing_fit(project)
    if fitted and not fitted.converged:
        return [of_failure(fitted)]
    if fitted and not is_adopted(project, fitted):
        text = tr(
            "The results do not use the values that were fitted to the data. To base them on the "
            "fit, press “Use these values” on the Fit page."
        )
        return [Diagnostic("fit_unused", text)]
    if project.section(AdoptedFit).setup and not fitted:
        text = tr(
            "The data or the assumptions have changed since the model was fitted, so it may no "
            "longer follow the data. Fit it again."
        )
        return [Diagnostic("fit_stale", text)]
    return for_a_director(of_fit(project, fitted)) if fitted else []


def of_ranges(project: Project) -> list[Diagnostic]:
    """What a reader must know before trusting an interval from `project_samples`."""
    if uses_fit(project) or all(r.origin != "assumed" for r in project_ranges(project).values()):
        return []
    text = tr(
        "This model gives no ranges, so ±{spread} is assumed and the interval is only an "
        "illustration. Enter your own under Ranges on the Sensitivity page, or fit the model.",
        spread=percent(ASSUMED_SPREAD),
    )
    return [Diagnostic("ranges_assumed", text)]


def _of_r0(project: Project) -> list[Diagnostic]:
    try:
        return [] if project.setup.model.levers else of_r0(basic_reproduction_number(project.setup))
    except RunError as error:
        return [Diagnostic("r0_undefined", str(error))]


def _of_draws(comparison: Comparison) -> Iterator[Diagnostic]:
    if not comparison.draws.any():
        return
    future = comparison.future
    if future.lost or not comparison.draws[1:].all():
        text = marked("Some draws failed, and the intervals rest on the other {count}. {cause}")
        count, cause = int(comparison.draws.sum()), next(iter(future.failures))
        yield Diagnostic("draws_failed", tr(text, count=count, cause=cause))
    # The project's own values may have nearly all their draws on one side.
    for name in filter(comparison.has, (INFECTIONS, "congenital_cases", "dalys")):
        totals = comparison.totals(name)[0] * comparison.scale
        low, middle, high = np.quantile(totals[comparison.draws], [0.025, 0.5, 0.975])
        if not low - _UNSEEN * totals[0] <= totals[0] <= high + _UNSEEN * totals[0]:
            text = tr(
                "Some central figures lie outside their intervals. Current practice gives "
                "{central} {things} with the central values, but {middle} in the middle draw. "
                "Plan on the intervals.",
                central=brief(totals[0]),
                middle=brief(middle),
                things=outcome_noun(future.setup.model, name),
            )
            yield Diagnostic("off_centre", text)
            break
    cuts = comparison.share_averted(INFECTIONS)
    middle, upper = np.quantile(cuts[:, comparison.draws], [0.5, 0.75], axis=1)
    gaps = np.where(cuts[:, 0] > upper, cuts[:, 0] - middle, 0.0)
    if gaps[worst := int(gaps.argmax())] >= _NOTABLE_GAP:
        text = tr(
            "The central figures are on the hopeful side. “{name}” prevents {central} of "
            "infections with the central values, but {middle} or less in half of the draws. Plan "
            "on the intervals.",
            name=comparison.scenarios[worst].name,
            central=percent(cuts[worst, 0]),
            middle=percent(middle[worst]),
        )
        yield Diagnostic("off_centre", text)


def _of_targets(project: Project, comparison: Comparison) -> Iterator[Diagnostic]:
    future, settings = comparison.future, project.section(PlanSettings)
    if not (targets_of(future) and project.setup.model.levers):
        return
    if future.horizon.position(settings.target_year) is None:
        text = marked("The target year, {year}, is outside the plan's years, so it is not judged.")
        yield Diagnostic("target_year", tr(text, year=settings.target_year))
    if future.base_year != settings.base_year:
        text = marked(
            "The model starts after {year}, so the fall in infections is counted from {used}."
        )
        yield Diagnostic("base_year", tr(text, year=settings.base_year, used=future.base_year))


def _of_deaths(project: Project, comparison: Comparison) -> Iterator[Diagnostic]:
    reported, flows = project.section(Country).reported_deaths, comparison.outcomes[0].flows
    if reported is None or not {"stillbirths", "neonatal_deaths"} <= flows.keys():
        return
    modelled = flows["stillbirths"][0, 0] + flows["neonatal_deaths"][0, 0]
    if reported < _FAR_BELOW * modelled:
        text = tr(
            "Reported deaths of babies, {reported} a year, are far below the {modelled} of WHO's "
            "method, which also counts early fetal deaths. If the reports are right, the gains "
            "shown for babies are too large.",
            reported=brief(reported),
            modelled=brief(round(float(f"{modelled:.2g}"))),
        )
        yield Diagnostic("deaths_far_below", text)


def _of_ladder(project: Project, ladder: Ladder, comparison: Comparison) -> Iterator[Diagnostic]:
    settings, currency = project.section(PlanSettings), project.section(Country).currency
    if ladder.threshold and ladder.threshold.origin == "assumed":
        text = marked(
            "GDP per head is assumed to be {amount}. It sets the placeholder prices, and what a "
            "year of healthy life is worth."
        )
        gdp = money(project.setup.model.plan.gdp_per_head, "US$")
        yield Diagnostic("gdp_assumed", tr(text, amount=gdp))
    total = comparison.mean(comparison.totals("cost")[0]) + sum(x.extra_cost for x in ladder.funded)
    if settings.budget and total > settings.budget and np.isinf(ladder.ceilings).all():
        text = tr(
            "With current practice, the recommended plan costs {cost}, which is over the total "
            "budget of {budget}. Give the new money for each year to hold it to that.",
            cost=money(float(total), currency),
            budget=money(settings.budget, currency),
        )
        yield Diagnostic("over_budget", text, (Remedy(tr("Enter it"), place="money"),))
    if resting := [quote(rung.name) for rung in ladder.funded if rung.needs_stillbirths]:
        text = marked(
            "If fetal deaths and stillbirths are not counted, these are not worth their cost: "
            "{names}."
        )
        yield Diagnostic("needs_stillbirths", tr(text, names=all_of(resting)))
