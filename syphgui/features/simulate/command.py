"""`syphgui simulate`"""

import argparse

from engine.errors import InputError
from engine.language import tr
from engine.model.definition import Model
from engine.monitor import Monitor
from engine.project.sections.simulate import MOST_OWN_SERIES, OwnChart, SimulateSettings
from engine.project.sources import open_source
from engine.schema import suggestion
from engine.solve import jit
from syphgui.cli.options import add_output_options, add_source_options, project_from
from syphgui.cli.output import deliver
from syphgui.features.simulate.findings import simulation_findings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source_options(parser)
    parser.add_argument("--bands", action="store_true", help=tr("add the middle 95%% of runs"))
    parser.add_argument(
        "--chart",
        action="append",
        default=[],
        metavar="NAME[,NAME][:ACROSS]",
        help=tr("also chart these series, over time or against another; repeatable"),
    )
    parser.add_argument(
        "--pin",
        action="append",
        default=[],
        metavar="SOURCE",
        help=tr("draw this model's or project's run beside it; repeatable"),
    )
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if not jit.is_cached():
        jit.do_not_wait()
    project = project_from(arguments)
    if arguments.bands:
        project = project.with_changes(SimulateSettings, {"bands": True})
    if arguments.chart:
        added = [_own_chart(text, project.setup.model) for text in arguments.chart]
        charts = tuple(dict.fromkeys([*project.section(SimulateSettings).own_charts, *added]))
        project = project.with_changes(SimulateSettings, {"own_charts": charts}, "--chart")
    project = project.with_pins([*project.pins, *(open_source(s).setup for s in arguments.pin)])
    return deliver(simulation_findings(project, Monitor()), arguments)


def _own_chart(text: str, model: Model) -> OwnChart:
    listed, _, across = (part.strip() for part in text.partition(":"))
    up, known = [name.strip() for name in listed.split(",")], [*model.outputs, *model.compartments]
    for name in [*up, *filter(None, [across])]:
        if name not in known:
            cause = tr(
                "--chart: {id} has no output or compartment “{name}”.", id=model.id, name=name
            )
            raise InputError(cause + suggestion(name, known))
    if len(up) > MOST_OWN_SERIES:
        raise InputError(tr("Choose from 1 to {most} series for a chart.", most=MOST_OWN_SERIES))
    return OwnChart(up=tuple(dict.fromkeys(up)), across=across or None)
