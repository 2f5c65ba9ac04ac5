"""The funded plan in words, tables and charts."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from engine.language import sentences, tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.country import Country
from engine.project.sections.funding import FundingSettings
from engine.results.funding import FundedPlan, fund
from syphgui.features.antenatal.findings.charts import burden_map, ranking
from syphgui.features.funding.findings import indicators, money, orders
from syphgui.features.funding.findings.settings import settings_table
from syphgui.findings.parts import Findings, Headline
from syphgui.text.number_format import money as in_money


def funding_findings(project: Project, monitor: Monitor) -> Findings[FundedPlan]:
    return describe_funding(fund(project, monitor))


def describe_funding(funded: FundedPlan) -> Findings[FundedPlan]:
    rows, charts = orders.area_rows(funded), [money.chart(funded), *indicators.cascade(funded)]
    tables = [*money.tables(funded), *orders.tables(funded), *indicators.tables(funded)]
    tables.append(settings_table(funded.project))
    if districts := funded.districts:
        areas = funded.project.section(AntenatalSettings)
        where = [
            *ranking(districts.estimate),
            *burden_map(districts.estimate, areas, districts.matches),
        ]
        charts += [replace(chart, tab=tr("Areas")) for chart in where]
        tables.append(orders.area_table(funded, rows))
    inflation = funded.project.section(FundingSettings).inflation
    return Findings(
        headlines=headlines(funded),
        reading=sentences(
            money.basis(funded, inflation), orders.against_who(funded), orders.about_areas(funded)
        ),
        failure=funded.failure,
        charts=charts,
        tables=tables,
        summary=_summary(funded, rows),
        result=funded,
        first_tab=tr("Budget"),
    ).diagnosed(funded.diagnostics)


def period_of(funded: FundedPlan) -> str:
    years = funded.budget.years
    return str(years[0]) if len(years) == 1 else f"{years[0]}–{years[-1]}"


def headlines(funded: FundedPlan) -> list[Headline]:
    budget, country = funded.budget, funded.project.section(Country)
    sums = {
        tr("Total cost"): budget.total,
        tr("New spending"): budget.extra,
        tr("Funding gap"): budget.gap,
    }
    return [
        Headline(
            tr("{name}, {period}", name=name, period=period_of(funded)),
            in_money(float(amounts.sum()), country.currency),
            in_money(float(amounts.sum()) / country.per_dollar, "US$")
            if country.per_dollar
            else "",
        )
        for name, amounts in sums.items()
    ]


def _summary(funded: FundedPlan, areas: list[dict[str, Any]]) -> dict[str, Any]:
    budget, country = funded.budget, funded.project.section(Country)
    return {
        "years": list(budget.years),
        "currency": country.currency,
        "per_dollar": country.per_dollar,
        "lines": [
            {"service": x.service, "category": x.category, "item": x.item, "price": x.price}
            | {"quantities": x.quantities, "amounts": x.amounts(budget.index)}
            for x in budget.lines
        ],
        **{key: getattr(budget, key) for key in ("total", "extra", "funded", "gap")},
        "ceilings": np.where(np.isfinite(funded.ceilings), funded.ceilings, np.nan),
        "supplies": [
            {"product": x.product, "pack_size": x.pack, "uses": x.uses, **asdict(x.bought)}
            | {
                "deliveries": [
                    {k: v if k == "packs" else v.isoformat() for k, v in asdict(d).items()}
                    for d in x.deliveries
                ]
            }
            for x in funded.supplies
        ],
        "targets": [asdict(target) for target in funded.targets],
        "areas": areas,
        "areas_part": funded.areas and funded.areas.part,
        "dual_switch": funded.dual_switch or {},
        "reported": [asdict(each) | {"value": each.value} for each in funded.reported],
        "scorecard": [asdict(each) | {"missing": each.missing} for each in funded.criteria],
        "tier": funded.tier,
    }
