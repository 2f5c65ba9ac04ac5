"""`syphgui antenatal`"""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from engine.antenatal.boundaries import read_boundaries
from engine.antenatal.indicators import FIGURES
from engine.antenatal.loading import read_areas, with_table
from engine.antenatal.reading import Request
from engine.data.choices import Choices, Question, TestType
from engine.data.naming import one_of
from engine.errors import InputError
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings, AreaTable, Measure
from engine.project.sources import example_names, open_source
from engine.project.storage import SUFFIX, save_project
from engine.schema import suggestion
from syphgui.cli.data_options import add_settling_options, asked, choices_from, column_role
from syphgui.cli.options import add_output_options, assignments, number
from syphgui.cli.output import deliver
from syphgui.features.antenatal.findings import antenatal_findings
from syphgui.features.antenatal.findings.settings import described_settings, with_setting
from syphgui.features.antenatal.findings.words import measure_titles, shown
from syphgui.text.number_format import brief

_MOST_PRINTED = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    many: dict[str, Any] = {"action": "append", "default": []}
    measures = [name.replace("_", "-") for name in get_args(Measure)]
    add("source", metavar="FILE", help=tr("a table of areas, a project file or an example"))
    add(
        "--births", type=Path, metavar="FILE", help=tr("births or pregnancies, from a second table")
    )
    add("--boundaries", type=Path, metavar="FILE", help=tr("GeoJSON, for a map"))
    add("--names", metavar="PROPERTY", help=tr("which property of the boundaries has their names"))
    add("--year", type=int, metavar="Y", help=tr("by default the latest with tests"))
    add("--level", metavar="COLUMN", help=tr("the level of areas to list; by default the finest"))
    add("--rank-by", choices=measures, help=tr("by default adverse outcomes, if they can be had"))
    add("--test-type", choices=get_args(TestType), help=tr("corrects the prevalence, as WHO does"))
    add("--budget", type=number, metavar="B", help=tr("split this extra money for one year"))
    add(
        "--set",
        **many,
        metavar="NAME=VALUE",
        help=tr("one of: {names}", names=", ".join(_settable())),
    )
    add("--save", type=Path, metavar="PROJECT", help=tr("write a project with all of this"))
    add_output_options(parser)
    add = parser.add_argument_group(tr("reading the table")).add_argument
    figures = ", ".join([*FIGURES, "ignored"])
    add(
        "--figure",
        **many,
        type=_figure,
        metavar="COLUMN=FIGURE",
        help=tr("one of: {names}", names=figures),
    )
    add(
        "--role",
        action="append",
        type=column_role,
        metavar="COLUMN=ROLE",
        help=tr("such as place or group"),
    )
    add("--where", action="append", metavar="COLUMN=VALUE", help=tr("keep the rows that match"))
    add("--measure", choices=["percent", "proportion"], help=tr("what shares of 1 or less are"))
    add("--births-sheet", metavar="NAME", help=tr("which sheet of the second table"))
    add("--births-figure", **many, type=_figure, metavar="COLUMN=FIGURE", help=tr("as --figure"))
    add_settling_options(parser, rates=False)
    parser.set_defaults(tested=None, origin=None)


def _settable() -> list[str]:
    return [each.field for group in described_settings("").values() for each in group]


def _figure(text: str) -> tuple[str, str]:
    column, _, figure = text.rpartition("=")
    if not column or figure not in (*FIGURES, "ignored"):
        raise argparse.ArgumentTypeError(
            tr(
                "it is “{words}”; write COLUMN=FIGURE, with one of: {names}.",
                words=text,
                names=", ".join([*FIGURES, "ignored"]),
            )
        )
    return column, figure


def run(arguments: argparse.Namespace) -> int:
    project = _with_settings(_with_files(arguments), arguments)
    findings = antenatal_findings(project, Monitor())
    if arguments.save and not findings.failure:
        save_project(replace(project, page="antenatal"), arguments.save)
    code = deliver(findings, arguments)
    if not arguments.json:
        result = findings.answer
        print(f"{measure_titles()[result.measure]}:")
        for area in result.areas[:_MOST_PRINTED]:
            value, low, high = (brief(x) for x in shown(area, result.measure) or [float("nan")] * 3)
            print(f"  {area.name}: {value}" + tr(" (95%: {low} to {high})", low=low, high=high))
    return code


def _with_files(arguments: argparse.Namespace) -> Project:
    source, path = arguments.source, Path(arguments.source)
    choices = choices_from(arguments).but(test_type=None)
    request = Request(choices, dict(arguments.figure), arguments.sheet, arguments.encoding or "")
    if source in example_names() or path.suffix.lower() in (SUFFIX, ".json"):
        if request != Request():
            raise InputError(
                tr("A project's table is already read. Leave out the options for reading one.")
            )
        project = open_source(source)
    else:
        project = with_table(open_source("programme"), _read(path, request))
    files: dict[str, object] = {}
    if arguments.births:
        request = Request(
            Choices(repeats=choices.repeats),
            dict(arguments.births_figure),
            arguments.births_sheet,
            births=True,
        )
        files["births"] = _read(arguments.births, request)
    elif arguments.births_figure or arguments.births_sheet:
        raise InputError(tr("--births-sheet and --births-figure need --births FILE."))
    if arguments.boundaries:
        files |= {
            "boundaries": read_boundaries(arguments.boundaries, Monitor()),
            "name_property": None,
        }
    return project.with_changes(AntenatalSettings, files)


def _read(path: Path, request: Request) -> AreaTable:
    try:
        return read_areas(path, request, Monitor())
    except Question as question:
        if request.births and question.topic not in ("sheet", "figure", "repeats"):
            remedy = tr("Add this file in the window, which can ask, or correct it.")
            raise InputError(f"{path.name}: {question} {remedy}") from None
        question.topic = (
            "births_" * (request.births and question.topic != "repeats") + question.topic
        )
        raise asked(path.name, question, "") from None


def _with_settings(project: Project, arguments: argparse.Namespace) -> Project:
    table = project.section(AntenatalSettings).table
    given = {
        "--year": ("year", arguments.year),
        "--test-type": ("test_type", arguments.test_type),
        "--budget": ("budget", arguments.budget),
        "--rank-by": ("measure", arguments.rank_by and arguments.rank_by.replace("-", "_")),
    }
    if arguments.level is not None and table:
        level = _one_of(arguments.level, table.levels, "level")
        given["--level"] = "level", table.levels.index(level)
    if arguments.names is not None:
        if not (shapes := project.section(AntenatalSettings).boundaries):
            raise InputError(tr("--names needs --boundaries FILE."))
        given["--names"] = (
            "name_property",
            _one_of(arguments.names, list(shapes.properties), "names"),
        )
    for name, value in assignments("--set", arguments.set).items():
        if name not in _settable():
            hint = suggestion(name, _settable()) or f" {', '.join(_settable())}."
            raise InputError(tr("--set {name}: there is no such setting.", name=name) + hint)
        given[f"--set {name}"] = name, value
    for option, (field, value) in given.items():
        if value is not None:
            project = with_setting(project, field, value, option)
    return project


def _one_of(wanted: str, names: Sequence[str], topic: str) -> str:
    try:
        return one_of(wanted, names, topic, lambda _: None)
    except Question as question:
        raise asked(f"--{topic}", question, "") from None
