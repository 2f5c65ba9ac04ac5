"""`syphgui bifurcate`"""

import argparse

from engine.errors import InputError
from engine.language import tr
from engine.monitor import Monitor
from engine.project.sections.threshold import ThresholdSettings
from syphgui.cli.options import add_output_options, add_source_options, number, project_from
from syphgui.cli.output import deliver
from syphgui.features.threshold.findings import threshold_findings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source_options(parser)
    add = parser.add_argument
    add("--vary", metavar="NAME", help=tr("the parameter; needed unless the project names one"))
    add("--from", dest="low", type=number, metavar="VALUE", help=tr("its lowest value to draw"))
    add("--to", dest="high", type=number, metavar="VALUE", help=tr("its highest value to draw"))
    add(
        "--show",
        metavar="NAME",
        help=tr("the output or compartment to draw; by default prevalence"),
    )
    add("--against-r0", action="store_true", help=tr("put R0 on the horizontal axis"))
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    project = project_from(arguments)
    saved, model = project.section(ThresholdSettings), project.setup.model
    name = saved.vary if arguments.vary is None else arguments.vary
    if name is None:
        raise InputError(
            tr(
                "Add --vary NAME, with one of: {parameters}.",
                parameters=", ".join(model.parameters),
            )
        )
    settings = saved.bifurcating(
        name, arguments.low, arguments.high, arguments.show, arguments.against_r0 or None
    )
    settings.check(model)
    return deliver(threshold_findings(project.with_section(settings), Monitor()), arguments)
