"""Any plan's supplies and budget, beside those of current practice."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.antenatal.quantification import Served, needs_of
from engine.arrays import Floats
from engine.funding.activity import Activity, activity_of
from engine.funding.cash import Budget, Line, budget_of
from engine.funding.supplies import Supply, served_by, supplies_for, type_of_test
from engine.monitor import Monitor
from engine.planning.future import Future
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.funding import FundingSettings
from engine.project.sections.plan import CURRENT_PRACTICE, Scenario

DUAL = "anc_dual"
Payer = Literal["dual_kits", "single_kits", "staff", "treatment"]


@dataclass(frozen=True, eq=False)
class Costed:
    """Each pair is of the plan, and then of current practice."""

    activities: tuple[Activity, Activity]
    served: tuple[Served, Served]
    supplies: list[Supply]
    budget: Budget


def budget_years(project: Project, future: Future) -> list[int]:
    return [int(year) for year in future.horizon.labels[: project.section(FundingSettings).years]]


def costed(project: Project, future: Future, scenario: Scenario, monitor: Monitor) -> Costed:
    years, settings = budget_years(project, future), project.section(FundingSettings)
    doses = project.section(AntenatalSettings).model_copy(
        update={"test_type": type_of_test(project)}
    )
    plan, usual = (
        activity_of(future, each, len(years), monitor) for each in (scenario, CURRENT_PRACTICE)
    )
    served = served_by(plan, project), served_by(usual, project)
    planned, today = (supplies_for(needs_of(x, doses, settings), project, years[0]) for x in served)
    budget = budget_of(project, years, (planned, today), (plan, usual))
    return Costed((plan, usual), served, planned, budget)


def extra_cash(project: Project, future: Future, scenario: Scenario, monitor: Monitor) -> Floats:
    """In each of the plan's years; minus infinity after the budget's last, where it sets no
    limit."""
    extra = costed(project, future, scenario, monitor).budget.extra
    return np.append(extra, np.full(len(future.horizon.middles) - len(extra), -np.inf))


def dual_switch(
    project: Project, future: Future, scenario: Scenario, monitor: Monitor
) -> dict[Payer, Floats]:
    """What the plan's switch to dual tests adds to each bill, against the same plan without it.
    A saving is negative. It is empty if the plan has no switch."""
    if DUAL not in scenario.values:
        return {}
    rest = {name: level for name, level in scenario.values.items() if name != DUAL}
    changes: dict[Payer, Floats] = {}
    for sign, each in ((1, scenario), (-1, scenario.model_copy(update={"values": rest}))):
        budget = costed(project, future, each, monitor).budget
        for line in budget.lines:
            payer = _payer(line)
            changes[payer] = changes.get(payer, 0) + sign * line.amounts(budget.index)
    order: list[Payer] = ["dual_kits", "single_kits", "staff", "treatment"]
    return {payer: changes[payer] for payer in order if payer in changes}


def _payer(line: Line) -> Payer:
    if line.service != "antenatal_testing":
        return "treatment"
    if line.category != "products":
        return "staff"
    return "dual_kits" if line.item == "dual_test" else "single_kits"
