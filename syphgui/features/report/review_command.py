"""`syphgui review`"""

import argparse
from dataclasses import replace
from pathlib import Path

from engine.country.audit import without_history
from engine.errors import InputError
from engine.intake import add
from engine.language import sentences, tr
from engine.monitor import Monitor
from engine.project.storage import save_project
from engine.results.review import refitted, with_plan_chosen
from syphgui.cli.data_options import add_data_options, imported, refuse_data_options
from syphgui.cli.options import add_output_options, add_source_options, chart_options, project_from
from syphgui.cli.output import deliver
from syphgui.features.data.findings import records_in_words
from syphgui.features.review.findings import review_findings, words
from syphgui.workspace.qt_start import start_qt


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source_options(parser)
    option = parser.add_argument
    option(
        "--data",
        type=Path,
        action="extend",
        nargs="+",
        metavar="FILE",
        help=tr("new figures by area, to add first"),
    )
    option("--plan", metavar="NAME", help=tr("an adopted plan; by default the latest"))
    option("--fit", action="store_true", help=tr("fit again, and say what that changes"))
    option("--clear-record", action="store_true", help=tr("remove the names and changes on record"))
    option(
        "--save", type=Path, metavar="PROJECT", help=tr("write the project, with these settings")
    )
    add_data_options(parser)
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    project, read, doubts = with_plan_chosen(project_from(arguments), arguments.plan), [], []
    if arguments.data:
        found = imported(arguments.data, arguments, project)
        if not found.records:
            raise InputError(
                tr("These files have no antenatal figures by area, which a review needs.")
            )
        project, doubts = add(project, found), list(found.warnings)
        read = list(map(records_in_words, found.records))
    else:
        refuse_data_options(arguments)
    project = without_history(project) if arguments.clear_record else project
    project = refitted(project, Monitor()) if arguments.fit else project
    findings, files = review_findings(project, Monitor()), []
    if arguments.save:
        save_project(replace(project, page="guide-review"), arguments.save)
    if arguments.out:
        start_qt(on_screen=False)
        from syphgui.features.report.review_folder import write_review

        files = write_review(findings, arguments.out, Monitor(), options=chart_options(arguments))
    alerts = [
        f"{words.alert_place(x)} · {x.period}. {words.alert_text(x)} {words.next_step(x)}"
        for x in findings.answer.alerts
    ]
    reading = "\n".join([sentences(*read, findings.reading), *alerts])
    shown = replace(findings, reading=reading, warnings=[*findings.warnings, *doubts])
    return deliver(shown, arguments, files)
