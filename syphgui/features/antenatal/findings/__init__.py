"""Congenital syphilis by area: the burden, the ranks, the map, the orders and the budget."""

from typing import Any

from engine.antenatal.estimate import Area, Estimate
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.country import Country
from engine.results.districts import DistrictResult
from engine.results.funding import carried_districts
from syphgui.features.antenatal.findings import charts, tables, words
from syphgui.features.antenatal.findings.records import MOST_PROBLEMS, problems_table
from syphgui.findings.parts import Findings

_INTERVALS = "prevalence congenital_cases adverse_outcomes stillbirths neonatal_deaths rate rank"
_PLAIN = "name path tested positive pregnancies attendance testing treatment tier"


def antenatal_findings(project: Project, monitor: Monitor) -> Findings[DistrictResult]:
    return describe_districts(carried_districts(project, monitor))


def describe_districts(found: DistrictResult) -> Findings[DistrictResult]:
    project = found.project
    settings, currency = project.section(AntenatalSettings), project.section(Country).currency
    result, matches, problems = found.estimate, found.matches, found.problems
    pictures = [
        *charts.ranking(result),
        *charts.burden_map(result, settings, matches),
        *charts.cascade(result),
        *charts.budget(result, currency),
    ]
    listed = [
        tables.areas(result),
        *tables.orders(result, currency),
        *tables.budget(result, currency),
        *problems_table(problems),
        *tables.checks(result, matches),
        tables.assumptions(result, project, matches),
    ]
    return Findings(
        headlines=words.headlines(result, currency),
        reading=words.reading(result, currency),
        failure=found.failure,
        charts=pictures,
        tables=listed,
        summary=_summary(result)
        | {
            "prices": vars(found.prices),
            "problems": [problem.as_dict() for problem in problems[:MOST_PROBLEMS]],
        },
        result=found,
    ).diagnosed(found.diagnostics)


def _summary(result: Estimate) -> dict[str, Any]:
    return {
        "year": result.year,
        "level": result.grid.table.levels[result.depth - 1],
        "ranked_by": result.measure,
        "converged": result.converged,
        "columns": result.grid.table.columns,
        "areas": [_area_summary(area) for area in result.areas],
        "total": _area_summary(result.total),
    }


def _area_summary(area: Area) -> dict[str, Any]:
    intervals = {name: getattr(area, name) for name in _INTERVALS.split()}
    summary = {name: getattr(area, name) for name in _PLAIN.split()}
    summary |= {name: each and each._asdict() for name, each in intervals.items()}
    first, spending = area.orders[0] if area.orders else None, area.spending
    return summary | {
        "tests_needed": first and first.tests,
        "doses_needed": first and first.vials,
        "orders": [order._asdict() for order in area.orders],
        **{
            x: getattr(spending, x, None)
            for x in ("spend", "averted", "equal_spend", "equal_averted")
        },
        "borrowed": {name: basis.name.lower() for name, basis in area.borrowed.items()},
    }
