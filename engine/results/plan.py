"""A plan: the scenarios, the ladder and what it recommends, and any search that was asked for."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.country.prices import placeholders
from engine.diagnostics.catalogue import Diagnostic
from engine.diagnostics.of_plan import of_plan
from engine.errors import InputError
from engine.figures import rounded
from engine.funding.activity import can_budget
from engine.funding.costing import extra_cash
from engine.language import marked, tr
from engine.monitor import Monitor
from engine.planning.advice import Appraisal, appraise, benefits_of
from engine.planning.comparison import compare, future_of
from engine.planning.economics import Threshold, ceilings_of, threshold_of
from engine.planning.evppi import WorthKnowing, worth_knowing
from engine.planning.ladder import Ladder, has_ladder, ladder_of
from engine.planning.optimiser import BudgetTooSmall, Optimiser, Optimum, spending
from engine.planning.scenarios import scenarios_of
from engine.planning.targets import Elimination, elimination_today
from engine.project.document import Project
from engine.project.sections.country import Country
from engine.project.sections.plan import CURRENT_PRACTICE, PlanSettings
from engine.results.fit import fitted_first, needs_fit


@dataclass(frozen=True, eq=False)
class Allocation:
    """The optimiser's plan for a `budget` or, with none, for a target. Spending is by lever."""

    optimum: Optimum
    objective: str
    budget: float | None
    appraisal: Appraisal
    spending_now: Mapping[str, float]
    spending: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class BudgetCurve:
    """The best plan at each of a range of budgets, and for what current practice costs."""

    objective: str
    plans: tuple[Optimum, ...]
    same_money: Optimum


@dataclass(frozen=True, eq=False)
class PlanResult:
    """`project` is the one that was asked about, fitted first if it had to be.

    `scenarios` are its own, after current practice. A model with levers and costs also has a
    `ladder`, and `recommended` is then current practice and the ladder's funded rungs, as one
    scenario. `allocation` and `curve` answer those questions, if one was asked. `elimination` is
    where current practice stands. `failure`, if set, says why a search cannot be trusted.
    """

    project: Project
    scenarios: Appraisal
    threshold: Threshold | None
    ladder: Ladder | None = None
    recommended: Appraisal | None = None
    allocation: Allocation | None = None
    curve: BudgetCurve | None = None
    elimination: Elimination | None = None
    worth_knowing: tuple[WorthKnowing, ...] = ()
    placeholders: tuple[str, ...] = ()
    failure: str = ""
    diagnostics: tuple[Diagnostic, ...] = ()


def make_plan(project: Project, monitor: Monitor) -> PlanResult:
    """The scenarios at the project's own values come first, as a partial result with no ladder."""
    start = 0.7 if needs_fit(project) else 0.0
    project, rest = fitted_first(project, monitor.part(0, start)), monitor.part(start, 1)
    settings = project.section(PlanSettings)
    if settings.question != "scenarios":
        searched = _searched(project, rest.part(0, 0.6))
        return _finished(_with_ladder(searched, rest.part(0.6, 1)))
    if settings.draws and monitor.shows_partials:
        monitor.partial(_finished(_compared(project, 0, monitor.silent())))
    compared = _compared(project, settings.draws, rest.part(0, 0.3))
    return _finished(_with_ladder(compared, rest.part(0.3, 1)))


def _compared(project: Project, draws: int, monitor: Monitor) -> PlanResult:
    future, threshold = future_of(project, draws, monitor.part(0, 0.4)), threshold_of(project)
    comparison = compare(future, scenarios_of(project), monitor.part(0.4, 1))
    return PlanResult(project, appraise(comparison, project, threshold), threshold)


def _with_ladder(result: PlanResult, monitor: Monitor) -> PlanResult:
    project, listed = result.project, result.scenarios.comparison
    if not has_ladder(project.setup.model):
        return result
    future, cash = listed.future, None
    if can_budget(project.setup.model) and np.isfinite(ceilings_of(project, future.horizon)).any():
        cash = partial(extra_cash, project, future, monitor=monitor.silent())
    ladder = ladder_of(project, future, monitor.part(0, 0.9), cash)
    chosen = compare(listed.future, [ladder.recommended], monitor.part(0.9, 1))
    return replace(
        result, ladder=ladder, recommended=appraise(chosen, project, result.threshold, listed)
    )


def _finished(result: PlanResult) -> PlanResult:
    project, listed, ladder = result.project, result.scenarios.comparison, result.ladder
    benefits = benefits_of(listed, result.threshold)
    if ladder and ladder.rungs:
        affordable = len(ladder.funded) if ladder.limited_by == "money" else None
        benefits = np.vstack(
            [benefits if affordable is None else benefits[:1], ladder.net_benefits[:affordable]]
        )
    appraisals = (
        result.scenarios,
        result.recommended,
        result.allocation and result.allocation.appraisal,
    )
    return replace(
        result,
        elimination=elimination_today(
            listed.future, listed.outcomes[0], project.section(PlanSettings)
        ),
        worth_knowing=tuple(worth_knowing(listed, benefits)),
        placeholders=tuple(placeholders(project)),
        diagnostics=of_plan(project, [each for each in appraisals if each], ladder),
    )


def _searched(project: Project, monitor: Monitor) -> PlanResult:
    optimiser = Optimiser(project, monitor.part(0.2, 0.5))
    settings = optimiser.settings
    result = _compared(project, settings.draws, monitor.part(0, 0.2))
    listed, budget = result.scenarios.comparison, None
    future, usual = listed.future, float(listed.totals("cost")[0, 0])
    if settings.question == "curve":
        plans = [*optimiser.curve(), optimiser.within(optimiser.present_cost, "")]
        *shown, same_money = (optimiser.shown(plan, future) for plan in plans)
        curve = BudgetCurve(optimiser.objective, tuple(shown), same_money)
        return replace(result, curve=curve, failure=_failure(plans))
    if settings.question == "budget":
        budget = settings.budget or (usual if future.centre.means else optimiser.present_cost)
        try:
            optimum = optimiser.for_budget(budget, tr("Best plan"), future, monitor.part(0.5, 0.9))
        except BudgetTooSmall as error:
            raise InputError(_too_small(project, budget, error.least)) from error
    else:
        optimum = optimiser.meeting(tr("Cheapest plan"))
        if not optimum.feasible:
            nearest = optimum.scenario.model_copy(update={"name": tr("Nearest miss")})
            optimum = replace(optimum, scenario=nearest)
        # The plan only just meets the target in one run, so medians might seem to miss it.
        future = future_of(project, settings.draws, monitor.part(0.5, 0.9), medians=False)
        optimum = optimiser.shown(optimum, future)
    chosen = compare(future, [optimum.scenario], monitor.part(0.9, 1))
    now, then = (
        spending(future, each, monitor.silent()) for each in (CURRENT_PRACTICE, optimum.scenario)
    )
    appraisal = appraise(chosen, project, result.threshold)
    allocation = Allocation(optimum, optimiser.objective, budget, appraisal, now, then)
    return replace(result, allocation=allocation, failure=_failure([optimum]))


def _failure(plans: list[Optimum]) -> str:
    text = tr(
        "The search did not converge, so a better plan may exist. Try a slightly different budget, "
        "or another seed."
    )
    return "" if all(plan.converged for plan in plans) else text


def _too_small(project: Project, budget: float, least: float) -> str:
    """The least is given in full, so that it can be typed in."""
    text = marked(
        "No plan costs as little as {budget}: the cheapest costs {least} ({currency}), as not "
        "every service can be cut. Give the total for the whole plan, not for one year{or_cut}."
    )
    return tr(
        text,
        budget=rounded(budget),
        least=rounded(least),
        currency=project.section(Country).currency,
        or_cut=tr(", or let it cut present services")
        if project.section(PlanSettings).keep_present
        else "",
    )
