"""`syphgui antenatal`"""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from engine import intake
from engine.antenatal.boundaries import read_boundaries
from engine.country.following import followed
from engine.data.choices import Choices, Question, TestType
from engine.data.naming import one_of
from engine.data.records.changes import Changes
from engine.errors import InputError
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings, Measure
from engine.project.sources import example_names, open_source
from engine.project.storage import SUFFIX, load_project, save_project
from engine.schema import suggestion
from syphgui.cli.data_options import (
    add_settling_options,
    asked,
    choices_from,
    column_figure,
    column_role,
    imported,
)
from syphgui.cli.options import add_output_options, assignments, number
from syphgui.cli.output import deliver
from syphgui.features.antenatal.findings import antenatal_findings
from syphgui.features.antenatal.findings.settings import described_settings, with_setting
from syphgui.features.antenatal.findings.words import measure_titles, shown
from syphgui.features.data.findings import records_in_words
from syphgui.text.number_format import brief

_MOST_PRINTED = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    many: dict[str, Any] = {"action": "append", "default": []}
    measures = [name.replace("_", "-") for name in get_args(Measure)]
    add("source", metavar="FILE", help=tr("a table of areas, a project file or an example"))
    add("more", nargs="*", type=Path, metavar="FILE", help=tr("more tables, the latest last"))
    add("--project", type=Path, metavar="PROJECT", help=tr("add the tables to this project's"))
    add(
        "--births", type=Path, metavar="FILE", help=tr("births or pregnancies, from a second table")
    )
    add(
        "--boundaries",
        type=Path,
        metavar="FILE",
        help=tr("GeoJSON, TopoJSON or a shapefile, for a map"),
    )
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
    add(
        "--births-figure",
        **many,
        type=column_figure,
        metavar="COLUMN=FIGURE",
        help=tr("as --figure"),
    )
    add_settling_options(parser)
    parser.set_defaults(tested=None, origin=None)


def _settable() -> list[str]:
    return [each.field for group in described_settings("").values() for each in group]


def run(arguments: argparse.Namespace) -> int:
    project, changes, warnings = _with_files(arguments)
    project = followed(project, _with_settings(project, arguments))
    findings = antenatal_findings(project, Monitor())
    findings = replace(findings, warnings=[*findings.warnings, *warnings])
    if changes:
        findings = replace(findings, summary={**findings.summary, "changes": changes.as_dict()})
    if not arguments.json:
        read = map(records_in_words, project.section(AntenatalSettings).files)
        print(*read, *[changes] * bool(changes), sep="\n")
    if arguments.save and not findings.failure:
        save_project(replace(project, page="antenatal"), arguments.save)
    code = deliver(findings, arguments)
    if not arguments.json:
        result = findings.answer.estimate
        print(f"{measure_titles()[result.measure]}:")
        for area in result.areas[:_MOST_PRINTED]:
            value, low, high = (brief(x) for x in shown(area, result.measure) or [float("nan")] * 3)
            print(f"  {area.name}: {value}" + tr(" (95%: {low} to {high})", low=low, high=high))
    return code


def _with_files(arguments: argparse.Namespace) -> tuple[Project, Changes | None, list[str]]:
    """And what the tables change in a project that had some, and any warnings about the files."""
    source, paths = arguments.source, [Path(arguments.source), *arguments.more]
    choices, changes, warnings = choices_from(arguments).but(test_type=None), None, []
    if source in example_names() or paths[0].suffix.lower() in (SUFFIX, ".json"):
        if arguments.project:
            raise InputError(tr("--project adds a table to a project; give the table as FILE."))
        project, paths = open_source(source), paths[1:]
        if not paths and (choices != Choices() or arguments.sheet or arguments.encoding):
            raise InputError(
                tr("A project's table is already read. Leave out the options for reading one.")
            )
    else:
        project = load_project(arguments.project) if arguments.project else open_source("programme")
    if paths:
        found = imported(paths, arguments, project, "areas")
        if project.section(AntenatalSettings).files:
            changes = intake.changes_of(project, found)
        project, warnings = intake.add(project, found), found.warnings
    if arguments.births:
        project = intake.add(project, found := _births(arguments, project))
        warnings += found.warnings
    elif arguments.births_figure or arguments.births_sheet:
        raise InputError(tr("--births-sheet and --births-figure need --births FILE."))
    if arguments.boundaries:
        areas = [x for records in project.section(AntenatalSettings).files for x in records.areas]
        shapes = read_boundaries(arguments.boundaries, Monitor(), areas)
        project = intake.add(project, intake.Import(boundaries=shapes))
    return project, changes, warnings


def _births(arguments: argparse.Namespace, project: Project) -> intake.Import:
    path, sheet = arguments.births, arguments.births_sheet
    choices = Choices(repeats=arguments.repeats, figures=arguments.births_figure)
    try:
        return intake.read([path], choices, project=project, content="births", sheet=sheet)
    except Question as question:
        if question.topic not in ("sheet", "figure", "repeats"):
            remedy = tr("Add this file in the window, which can ask, or correct it.")
            raise InputError(f"{path.name}: {question} {remedy}") from None
        question.topic = "births_" * (question.topic != "repeats") + question.topic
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
