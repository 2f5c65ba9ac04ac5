"""Congenital syphilis by area: the burden, the ranks, the map, the orders and the budget."""

from typing import Any

from engine.antenatal.estimate import Area, Estimate, estimate
from engine.antenatal.mapping import boundary_matches
from engine.country.prices import area_prices
from engine.data.records.problems import in_brief, problems_in
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.country import Country
from syphgui.features.antenatal.findings import cautions, charts, tables, words
from syphgui.features.antenatal.findings.records import MOST_PROBLEMS, problems_table
from syphgui.findings.parts import Findings

_INTERVALS = "prevalence congenital_cases adverse_outcomes stillbirths neonatal_deaths rate rank"
_PLAIN = "name path tested positive pregnancies attendance testing treatment tier"


def antenatal_findings(project: Project, monitor: Monitor) -> Findings[Estimate]:
    settings, currency = project.section(AntenatalSettings), project.section(Country).currency
    result = estimate(settings, project.seed, monitor, area_prices(project))
    matches = boundary_matches(settings)
    problems = problems_in(settings.ledger) if settings.ledger else []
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
    unsettled = tr("The pooling of areas did not settle, so these figures cannot be trusted.")
    return Findings(
        headlines=words.headlines(result, currency),
        reading=words.reading(result, currency),
        warnings=[
            *cautions.warnings(result, settings, matches, currency),
            *in_brief(problems).values(),
        ],
        failure="" if result.converged else unsettled,
        charts=pictures,
        tables=listed,
        summary=_summary(result)
        | {"problems": [problem.as_dict() for problem in problems[:MOST_PROBLEMS]]},
        result=result,
    )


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
