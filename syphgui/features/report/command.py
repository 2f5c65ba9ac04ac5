"""`syphgui report`"""

import argparse
import json
import sys
from pathlib import Path

from engine.errors import InputError
from engine.language import tr
from engine.monitor import Monitor
from engine.project.sections.report import ReportSettings
from syphgui.cli.options import add_chart_options, add_source_options, chart_options, project_from
from syphgui.features.report.findings.topics import TOPICS, obstacle
from syphgui.workspace.qt_start import start_qt


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source_options(parser)
    add = parser.add_argument
    add("--out", type=Path, required=True, metavar="DIR", help=tr("the report's folder"))
    add("--title", metavar="TEXT", help=tr("by default the project's"))
    add("--author", metavar="TEXT")
    add("--comments", metavar="TEXT", help=tr("the analyst's own words"))
    add("--sections", metavar="A,B", help=tr("any of: {topics}", topics=", ".join(TOPICS)))
    add("--paper", choices=["A4", "Letter"])
    add_chart_options(parser)
    add("--json", action="store_true", help=tr("print one JSON object"))


def run(arguments: argparse.Namespace) -> int:
    project = project_from(arguments)
    for name in ("title", "author", "comments", "paper"):
        if (value := getattr(arguments, name)) is not None:
            project = project.with_changes(ReportSettings, {name: value}, f"--{name}")
    if arguments.sections is not None:
        topics = [word.strip() for word in arguments.sections.split(",")]
        for topic in topics:
            if topic not in TOPICS:
                raise InputError(
                    tr(
                        "--sections: there is no “{topic}”; use {topics}.",
                        topic=topic,
                        topics=", ".join(TOPICS),
                    )
                )
            if reason := obstacle(project, topic):
                raise InputError(
                    tr(
                        "--sections: “{topic}” cannot be included. {reason}",
                        topic=topic,
                        reason=reason,
                    )
                )
        project = project.with_changes(ReportSettings, {"topics": topics})
    start_qt(on_screen=False)
    from syphgui.features.report.folder import write_brief

    written = write_brief(
        project, arguments.out, Monitor(), arguments.language, chart_options(arguments)
    )
    brief, files, warnings = written.brief, written.files, written.warnings
    results = brief.results
    if arguments.json:
        summary = {
            "files": list(map(str, files)),
            "sections": [chapter.topic for chapter in results.chapters],
            "refitted": results.refitted,
            "warnings": warnings,
            "failures": results.failures,
        }
        print(json.dumps(summary))
    else:
        print(
            tr(
                "Wrote {file} ({pages} pages) and {others} more files.",
                file=files[0],
                pages=len(brief.main.pages),
                others=len(files) - 1,
            )
        )
    for line in [*(tr("Warning: {text}", text=warning) for warning in warnings), *results.failures]:
        print(line, file=sys.stderr)
    return 1 if results.failures else 0
