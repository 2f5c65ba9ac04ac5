"""`syphgui data`"""

import argparse
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from engine.data.choices import PREVALENCES
from engine.data.records.problems import in_brief, problems_in
from engine.data.series.figures import Found
from engine.data.series.updating import updates
from engine.data.series.whole_file import read_all, read_one
from engine.errors import InputError
from engine.intake import Import, add, changes_of
from engine.language import sentences, tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.data import DataSection
from engine.project.storage import load_project, save_project
from syphgui.cli.data_options import add_data_options, choices_from, imported, reading
from syphgui.cli.options import add_output_options
from syphgui.cli.output import deliver
from syphgui.features.data.findings import found_findings, records_in_words
from syphgui.findings.parts import Findings
from syphgui.text.number_format import rounded


def add_arguments(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument
    option(
        "file",
        type=Path,
        nargs="+",
        metavar="FILE",
        help=tr("CSV files or workbooks, to be joined"),
    )
    option(
        "--project", type=Path, metavar="PROJECT", help=tr("read the files as its series were read")
    )
    option(
        "--save",
        type=Path,
        metavar="PROJECT",
        help=tr("write that project, with its series updated"),
    )
    add_data_options(parser)
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.project:
        return _update(arguments)
    if arguments.save:
        raise InputError(tr("--save writes an updated project; add --project PROJECT."))
    choices = choices_from(arguments)
    with reading(arguments.file, arguments) as layouts:
        if arguments.all:
            proposal = read_all(layouts, choices, Monitor())
            more = [{"suggested": found in proposal.suggested} for found in proposal.series]
            return _deliver_several(proposal.series, more, proposal.warnings, arguments)
        found = read_one(layouts, choices, Monitor())
    if not arguments.json:
        _print_rows(found)
    summary = _summary(found)
    findings = replace(found_findings(found), summary=summary, warnings=summary["warnings"])
    return deliver(replace(findings, reading=found.sentence), arguments)


def _update(arguments: argparse.Namespace) -> int:
    choices, project = choices_from(arguments), load_project(arguments.project)
    if given := [
        name for name in ("all", "value", "tested", "where", "role") if getattr(arguments, name)
    ]:
        raise InputError(
            tr("--{given} cannot be used with --project, which chooses the series.", given=given[0])
        )
    section = project.section(DataSection)
    with reading(arguments.file, arguments) as layouts:
        found, problems = updates(layouts, section.series, choices, Monitor())
    if not found and (areas := imported(arguments.file, arguments, project)).records:
        return _add_records(project, replace(areas, chosen=[]), arguments)
    if not found:
        raise InputError(
            *problems or [tr("--project: none of its series came from a table like this.")]
        )
    if arguments.save:
        save_project(add(project, Import(updates=found)), arguments.save)
    more = [{"name": update.old.name, "changes": update.changes} for update in found]
    return _deliver_several([update.found for update in found], more, problems, arguments)


def _add_records(project: Project, found: Import, arguments: argparse.Namespace) -> int:
    """Antenatal figures by area go to the project's records, as `syphgui antenatal` adds them."""
    changes, project = changes_of(project, found), add(project, found)
    if arguments.save:
        save_project(project, arguments.save)
    ledger = project.section(AntenatalSettings).ledger
    warnings = [*found.warnings, *(text for each in found.records for text in each.warnings)]
    warnings += in_brief(problems_in(ledger)).values() if ledger else ()
    series = [
        {
            "name": each.name,
            "measure": "percent",
            "output": each.output,
            "rows": [
                row.model_dump(mode="json") | {"value": row.value and 100 * row.value}
                for row in each.observations
            ],
            "changes": str(changes),
        }
        for each in project.section(DataSection).series
        if each.of_areas
    ]
    text = sentences(*map(records_in_words, found.records), str(changes))
    summary = {"series": series, "columns": found.columns, "changes": changes.as_dict()}
    return deliver(Findings([], text, warnings, summary=summary), arguments)


def _summary(found: Found) -> dict[str, Any]:
    reading, kind = found.reading, found.reading.kind or ""
    keys = None if kind in PREVALENCES else {"start", "end", "value"}
    warnings = [*found.warnings, *reading.notes]
    if not kind:
        warnings.append(tr("These may be rates or percentages, not counts; give --measure."))
    return {
        "name": reading.name,
        "measure": {"cumulative": "cases", "positives": "percent"}.get(kind, kind) or None,
        **({"per": reading.per} if kind == "rate" else {}),
        "output": reading.output,
        "rows": [row.model_dump(mode="json", include=keys) for row in found.rows],
        "reading": found.sentence,
        "roles": dict(zip(reading.layout.table.names, reading.roles, strict=True)),
        "row_counts": asdict(found.account),
        "warnings": warnings,
    }


def _print_rows(found: Found) -> None:
    sign = "%" if found.reading.kind in ("percent", "positives") else ""
    for row in found.rows:
        value = tr("missing") if row.value is None else rounded(row.value, 6) + sign
        size = (
            " " + tr("of {count} tested", count=rounded(row.sample_size, 9))
            if row.sample_size
            else ""
        )
        print(f"{row.period!s:<10} {value:>12}{size}")


def _deliver_several(
    series: Sequence[Found],
    more: Sequence[dict[str, Any]],
    warnings: Sequence[str],
    arguments: argparse.Namespace,
) -> int:
    summaries = [_summary(found) | own for found, own in zip(series, more, strict=True)]
    charts, tables = [], []
    for number, (found, summary) in enumerate(zip(series, summaries, strict=True), 1):
        own = found_findings(found)
        charts += [replace(chart, key=f"data-{number}") for chart in own.charts]
        tables += [replace(table, key=f"data-{number}") for table in own.tables]
        if not arguments.json:
            print(f"{number}. {summary['name']} ({summary['output'] or tr('not paired')})")
            _print_rows(found)
            print(found.sentence, summary.get("changes", ""), end="\n\n")
            warnings = [*warnings, *(f"{summary['name']}: {x}" for x in summary["warnings"])]
    text = tr("{count} series.", count=len(series))
    findings = Findings(
        [], text, warnings, charts=charts, tables=tables, summary={"series": summaries}
    )
    return deliver(findings, arguments)
