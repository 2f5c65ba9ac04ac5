"""`syphgui compare`"""

import argparse
from typing import Any

from engine.comparison.common_form import MEASURES
from engine.comparison.study import among
from engine.errors import InputError
from engine.language import tr
from engine.monitor import Monitor
from engine.numbers import parse_number
from engine.project.sections.compare import CompareSettings
from engine.project.sources import open_source
from syphgui.cli.options import add_output_options, assignments, number
from syphgui.cli.output import deliver
from syphgui.features.compare.findings import comparison_findings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("sources", nargs="*", metavar="SOURCE", help=tr("by default, every built-in model"))
    add("--prevalence", metavar="SHARE", help=tr("such as 2%%; or “estimate”, the first project's"))
    add(
        "--measure",
        action="append",
        default=[],
        metavar="NAME=FACTOR",
        help=tr("{purpose}; repeatable", purpose=", ".join(MEASURES)),
    )
    add("--years", type=number, metavar="N", help=tr("how long the measures run; 10 by default"))
    add("--durations", choices=["published", "common"], help=tr("of the stages of infection"))
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    project, setups = among([open_source(source) for source in arguments.sources])
    given: dict[str, Any] = {"years": arguments.years, "durations": arguments.durations}
    given = {name: value for name, value in given.items() if value is not None}
    if arguments.prevalence is not None:
        given["prevalence"] = _prevalence(arguments.prevalence)
    if arguments.measure:
        given["measures"] = [_measure(text) for text in arguments.measure]
    for name, value in given.items():
        project = project.with_changes(
            CompareSettings, {name: value}, f"--{name}".replace("measures", "measure")
        )
    return deliver(comparison_findings(project, Monitor(), setups), arguments)


def _prevalence(text: str) -> float | None:
    try:
        return None if text == "estimate" else parse_number(text)
    except InputError as error:
        raise InputError(f"--prevalence: {error}") from error


def _measure(text: str) -> dict[str, object]:
    [(name, factor)] = assignments("--measure", [text]).items()
    return {"measure": name.replace("-", "_"), "factor": factor}
