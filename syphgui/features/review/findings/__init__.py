"""The review in words, charts and tables."""

from dataclasses import asdict
from typing import Any

from engine.data.place_names import full_name
from engine.language import sentences, tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.results.review import Review, review
from syphgui.features.review.findings import charts, record, tables, words
from syphgui.findings.parts import Findings


def review_findings(project: Project, monitor: Monitor) -> Findings[Review]:
    found = review(project, monitor)
    every = [
        tables.alerts_table(found),
        tables.indicators_table(found),
        tables.areas_table(found, list(found.areas)),
        tables.orders_table(found),
        *tables.revision_tables(found),
        *tables.plan_tables(found),
        *record.record_tables(project),
    ]
    return Findings(
        headlines=words.headlines(found),
        reading=sentences(words.lead(found), words.babies(found), *words.changes(found)),
        warnings=list(words.cautions(found)),
        charts=[*charts.courses(found), *charts.shortfall_map(found)],
        tables=[table for table in every if table.row_count],
        summary=_summary(found),
        result=found,
        first_tab=tr("Progress"),
    )


def _summary(found: Review) -> dict[str, Any]:
    saved, lost = found.babies or (None, None)
    revised, forecast = found.revised, found.forecast
    return {
        "plan": {
            "name": found.plan.name,
            "adopted": str(found.plan.day),
            "years": list(found.plan.years),
        },
        "period": found.period and str(found.period),
        "indicators": list(map(asdict, found.indicators)),
        "areas": [
            {
                "name": path[-1] or full_name(path),
                "path": path,
                "indicators": list(map(asdict, own)),
            }
            for path, own in found.areas.items()
        ],
        "alerts": [
            asdict(alert)
            | {
                "area": alert.area[-1] if any(alert.area) else full_name(alert.area),
                "path": alert.area,
                "period": str(alert.period),
                "text": words.alert_text(alert),
                "next_step": words.next_step(alert),
            }
            for alert in found.alerts
        ],
        "babies_saved": saved,
        "babies_lost": lost,
        "order": list(map(asdict, found.orders)),
        "forecast": forecast and asdict(forecast) | {"held": forecast.held},
        "revised": revised and asdict(revised) | {"advice_stands": revised.advice_stands},
    }
