"""The options that commands share, and the project that they describe."""

import argparse
from collections.abc import Iterable
from pathlib import Path

from engine.country.adjusting import adjusted
from engine.errors import InputError
from engine.language import marked, tr
from engine.model.setup import Setup
from engine.numbers import parse_number
from engine.project.document import Project
from engine.project.sources import open_source
from syphgui.export.chart_files import FORMATS, ChartOptions, checked_size


def number(text: str) -> float:
    """An argparse type for a number as people type it."""
    try:
        return parse_number(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def assignments(option: str, texts: Iterable[str]) -> dict[str, float]:
    """The values of a repeatable NAME=VALUE option."""
    values = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals:
            raise InputError(
                tr(
                    "{option} {words}: there is no “=”; write {option} NAME=VALUE.",
                    option=option,
                    words=text,
                )
            )
        try:
            values[name.strip()] = parse_number(value)
        except InputError as error:
            raise InputError(f"{option} {name}: {error}") from error
    return values


def add_source_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "source",
        metavar="SOURCE",
        help=tr("a model id, an example, a model file or a project file"),
    )
    add("--preset", metavar="NAME", help=tr("start from this preset of the model"))
    add(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help=tr("a parameter, or a compartment's starting value; repeatable"),
    )
    end = parser.add_mutually_exclusive_group().add_argument
    end("--until", type=number, metavar="T", help=tr("time from the start, in the model's unit"))
    end("--until-year", type=number, metavar="Y", help=tr("end on 1 January of this year"))
    add("--start-year", type=number, metavar="Y", help=tr("the calendar year at time 0"))
    add(
        "--from-equilibrium",
        action="store_true",
        help=tr("start from where the model comes to rest"),
    )
    add("--seed", type=int, metavar="N", help=tr("for everything random"))


def add_output_options(
    parser: argparse.ArgumentParser,
    writes: str = marked("charts and CSV files"),
    *,
    charts: bool = True,
) -> None:
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help=tr("write {writes} here", writes=tr(writes))
    )
    if charts:
        add_chart_options(parser)
    parser.add_argument("--json", action="store_true", help=tr("print one JSON object"))


def add_chart_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--format", type=str.lower, choices=FORMATS, help=tr("of the charts; png by default"))
    add("--chart-size", type=_size, metavar="WxH", help=tr("in centimetres, such as 17x10"))


def _size(text: str) -> tuple[float, float]:
    width, by, height = text.lower().replace("×", "x").removesuffix("cm").partition("x")
    try:
        if not by:
            raise InputError(tr("Give a width and a height in centimetres, such as 17x10."))
        return checked_size(parse_number(width), parse_number(height))
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def chart_options(arguments: argparse.Namespace) -> ChartOptions:
    return ChartOptions(arguments.format or "png", arguments.chart_size)


def check_output_options(arguments: argparse.Namespace) -> None:
    """Refuse, before any work, an option that could only be ignored."""
    given = vars(arguments)
    if (given.get("format") or given.get("chart_size")) and not given.get("out"):
        raise InputError(tr("--format and --chart-size are for charts' files; add --out DIR."))


def project_from(arguments: argparse.Namespace) -> Project:
    project = adjusted(
        open_source(arguments.source),
        preset=arguments.preset,
        values=assignments("--set", arguments.set),
        until=arguments.until,
        start_year=arguments.start_year,
        from_equilibrium=arguments.from_equilibrium,
        seed=arguments.seed,
    )
    if arguments.until_year is None:
        return project
    setup = project.setup
    return project.with_setup(setup.with_until(_time_until(setup, arguments.until_year)))


def _time_until(setup: Setup, year: float) -> float:
    if setup.start_year is None:
        raise InputError(
            tr(
                "--until-year: {id} has no start year; add --start-year, or use --until.",
                id=setup.model.id,
            )
        )
    if year <= setup.start_year:
        raise InputError(
            tr(
                "--until-year is {year:g}, but the run starts in {start_year:g}; make it later.",
                year=year,
                start_year=setup.start_year,
            )
        )
    return setup.time_at(year)
