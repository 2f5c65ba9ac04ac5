"""The order of a table of areas that has no model: for its targets, by the same quantification."""

import numpy as np

from engine.antenatal.estimate import Estimate
from engine.antenatal.orders import served_in
from engine.antenatal.quantification import Needs, Served, needs_of
from engine.arrays import Floats
from engine.funding.cash import Budget, budget_of
from engine.funding.sharing import AreaPlans, table_by_area
from engine.funding.supplies import Supply, supplies_for
from engine.funding.targets import Indicator, Target
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.funding import FundingSettings
from engine.project.sections.plan import PlanSettings


def from_areas(
    project: Project, estimate: Estimate
) -> tuple[Budget, list[Supply], list[Target], AreaPlans]:
    """From the plan's first year if that is set, and otherwise from the year after the data."""
    areas, settings = project.section(AntenatalSettings), project.section(FundingSettings)
    first = project.section(PlanSettings).first_year or estimate.year + 1
    years = list(range(first, first + settings.years))
    ahead, coverage = np.array(years) - estimate.year, estimate.coverage
    (women, served), (_, usual) = (
        served_in(coverage, estimate.positivity, areas, settings, ahead, at_targets=wanted)
        for wanted in (True, False)
    )

    def needs(people: Served) -> Needs:
        found = needs_of(people, areas, settings).items()
        return {p: {use: np.nan_to_num(x) for use, x in uses.items()} for p, uses in found}

    def supplies(people: Served) -> list[Supply]:
        summed = {
            p: {use: x.sum(axis=0) for use, x in uses.items()} for p, uses in needs(people).items()
        }
        return supplies_for(summed, project, first)

    planned, women = supplies(served), {name: np.nan_to_num(x) for name, x in women.items()}
    budget = budget_of(project, years, (planned, supplies(usual)))
    whole: dict[str, Floats] = {name: counts.sum(axis=0) for name, counts in women.items()}
    steps: list[tuple[Indicator, float | None, str, str]] = [
        ("attended", estimate.total.attendance, "attending", "pregnant"),
        ("tested", estimate.total.testing, "tested", "attending"),
        ("treated", estimate.total.treatment, "treated", "positive"),
    ]
    targets = [
        Target(
            name,
            today,
            whole[top] / whole[among],
            whole[top],
            whole[among],
            "derived",
            estimate.grid.table.source,
        )
        for name, today, top, among in steps
        if today is not None and whole[among].all()
    ]
    return (
        budget,
        planned,
        targets,
        table_by_area(project, estimate, women, needs(served), planned, budget),
    )
