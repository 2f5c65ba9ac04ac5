"""The options with which commands read data files."""

import argparse
import contextlib
import typing
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from engine.data.choices import (
    NO_TOTAL,
    CalendarName,
    Choices,
    Kind,
    Question,
    Refusal,
    Role,
    TestType,
)
from engine.data.indicators import FIGURES
from engine.data.periods.spellings import parse_part
from engine.data.series.observations import DataSeries
from engine.errors import InputError
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.data import DataSection
from syphgui.cli.options import number

if TYPE_CHECKING:
    from engine.data.series.figures import Found
    from engine.data.series.proposing.laying_out import Layouts
    from engine.intake.reading import Content, Import

_WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
_MOST_LISTED = 200
_NOT_CHOICES = ("all", "sheet", "encoding")


class _Once(argparse.Action):
    """argparse would keep the last of two values, and ignore the first."""

    def __call__(
        self, parser: argparse.ArgumentParser, found: Any, value: Any, _: Any = None
    ) -> None:
        if getattr(found, self.dest) not in (None, value):
            raise argparse.ArgumentError(self, tr("it is given twice; keep one."))
        setattr(found, self.dest, value)


def _adder(parser: argparse.ArgumentParser, title: str) -> Callable[..., None]:
    group = parser.add_argument_group(title)

    def add(name: str, hint: str, metavar: str | None = None, **more: Any) -> None:
        if metavar:
            more["metavar"] = metavar
        group.add_argument(name, help=hint, **{"action": _Once, "default": None, **more})

    return add


def add_data_options(parser: argparse.ArgumentParser) -> None:
    """The options that `choices_from` and `reading` use."""
    add = _adder(parser, tr("choosing the series"))
    add("--all", tr("every series that the table holds"), action="store_true")
    add(
        "--value",
        tr("a column of values, or a row's label; repeat it to add up"),
        "COLUMN",
        action="append",
    )
    add(
        "--tested",
        tr("the number of people tested; repeat it to add up"),
        "COLUMN",
        action="append",
    )
    add("--where", tr("keep the rows that match; repeatable"), "COLUMN=VALUE", action="append")
    roles = ", ".join(typing.get_args(Role))
    add(
        "--role",
        tr("what a column is for: {roles}", roles=roles),
        "COLUMN=ROLE",
        action="append",
        type=column_role,
    )
    add("--yearly", tr("combine shorter periods into years"), action="store_true")
    add("--measure", tr("what the values are"), choices=typing.get_args(Kind))
    add("--per", tr("the number of people that a rate is for"), "N", type=_positive)
    add("--test-type", tr("the test behind a prevalence"), choices=typing.get_args(TestType))
    add("--origin", tr("the source of a prevalence"), choices=["routine", "survey", "blood-donors"])
    add("--count-rows", tr("each row is one case, as in a register"), action="store_true")
    add(
        "--count-by", tr("the periods of a register's counts"), choices=["year", "quarter", "month"]
    )
    add_settling_options(parser)


def add_settling_options(parser: argparse.ArgumentParser) -> None:
    add = _adder(parser, tr("settling what a file leaves open"))
    add("--sheet", tr("which sheet or table, by name or number"), "NAME")
    add("--period", tr("for a table without dates, such as 2013-06"), "PERIOD")
    add("--period-column", tr("which of several columns of dates"), "COLUMN")
    add("--blanks", tr("what blanks, dashes and absent periods are"), choices=["zero", "missing"])
    add("--repeats", tr("for rows that nothing tells apart"), choices=["sum", "first", "last"])
    add("--hidden", tr("for a workbook's hidden rows"), choices=["include", "skip"])
    yes_or_no = ["yes", "no"]
    add("--annualised", tr("whether a rate, or births, are for a whole year"), choices=yes_or_no)
    add("--cumulative", tr("whether counts are running totals"), choices=yes_or_no)
    add("--totals", tr("a place that is the sum of others, or none"), "NAME", action="append")
    add("--complete-until", tr("treat later periods as unfinished"), "PERIOD")
    add(
        "--figure",
        tr("one of: {names}", names=", ".join([*FIGURES, "ignored"])),
        "COLUMN=FIGURE",
        action="append",
        type=column_figure,
    )
    add("--decimal", tr("the decimal mark"), choices=["point", "comma"])
    add("--dates", tr("the order in 01/02/2024"), choices=["day-first", "month-first"])
    add("--calendar", tr("for dates without month names"), choices=typing.get_args(CalendarName))
    add("--week-start", tr("such as sunday"), "DAY", type=str.lower, choices=_WEEKDAYS)
    add("--year-start", tr("the first month of a year like 2019/20"), "MONTH", type=_month)
    add("--encoding", tr("such as cp1252"), "NAME")


def column_role(text: str) -> tuple[str, str]:
    column, _, role = text.rpartition("=")
    if not column or role.strip().lower() not in typing.get_args(Role):
        roles = ", ".join(typing.get_args(Role))
        raise argparse.ArgumentTypeError(
            tr("it is “{words}”; write COLUMN=ROLE, with one of: {roles}.", words=text, roles=roles)
        )
    return column, role.strip().lower()


def column_figure(text: str) -> tuple[str, str]:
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


def _positive(text: str) -> float:
    if (value := number(text)) <= 0:
        raise argparse.ArgumentTypeError(tr("it is {words}; give a number above 0.", words=text))
    return value


def _month(text: str) -> int:
    part = parse_part(text, "month")
    if not (part and part.unit == "month" and 1 <= part.number <= 12):
        raise argparse.ArgumentTypeError(
            tr("“{words}” is not a month; write July, or 7.", words=text)
        )
    return part.number


def choices_from(arguments: argparse.Namespace) -> Choices:
    given = {name: getattr(arguments, name, None) for name in Choices.model_fields}
    pairs = (text.partition("=") for text in arguments.where or ())
    given |= {
        "roles": arguments.role,
        "figures": arguments.figure,
        "totals": arguments.totals and [name for name in arguments.totals if name != NO_TOTAL],
        "tested": arguments.tested and [name for name in arguments.tested if name],
        "where": [(left, right) if equals else ("", left) for left, equals, right in pairs],
        "origin": arguments.origin and arguments.origin.replace("-", "_"),
        "week_start": arguments.week_start and _WEEKDAYS.index(arguments.week_start),
    }
    return Choices.model_validate({name: x for name, x in given.items() if x is not None})


def refuse_data_options(arguments: argparse.Namespace) -> None:
    """For a command that was given no file to read."""
    given = [*choices_from(arguments).model_dump(exclude_defaults=True)]
    given += [name for name in _NOT_CHOICES if getattr(arguments, name)]
    if given:
        raise InputError(
            tr(
                "{given} says how to read a file; add --data FILE, or leave it out.",
                given=_option(given[0]),
            )
        )


@contextlib.contextmanager
def reading(paths: Sequence[Path], arguments: argparse.Namespace) -> Iterator["Layouts"]:
    """The table in the files. A `Question` in the block becomes an error that lists the options."""
    # Imported here so that a command that only offers these options does not wait for pandas.
    from engine.data.files.opening import only_table, open_tables
    from engine.data.series.proposing.laying_out import Layouts

    guessed = ""
    try:
        table = only_table(open_tables(paths, Monitor(), arguments.encoding or "", arguments.sheet))
        guessed = table.encoding
        yield Layouts(table)
    except Question as question:
        raise asked(
            paths[0].name if len(paths) == 1 else tr("These files"), question, guessed
        ) from None


def imported(
    paths: Sequence[Path],
    arguments: argparse.Namespace,
    project: Project | None,
    content: "Content | None" = None,
) -> "Import":
    """All that the files hold, for `engine.intake.add`. A question lists the options."""
    from engine.intake import read

    choices, sheet, encoding = choices_from(arguments), arguments.sheet, arguments.encoding or ""
    try:
        return read(
            paths, choices, project=project, content=content, sheet=sheet, encoding=encoding
        )
    except Question as question:
        raise asked(paths[0].name if len(paths) == 1 else tr("These files"), question, "") from None


def with_notes(found: "Found") -> DataSeries:
    """With how it was read among its warnings, since a command shows no preview."""
    series = found.series()
    return series.model_copy(update={"warnings": (*series.warnings, *found.reading.notes)})


def series_from(paths: Sequence[Path], arguments: argparse.Namespace) -> DataSection:
    """The series that the options pick; with `--all`, those that suit a fit together."""
    from engine.data.series.whole_file import read_all, read_one

    choices, section = choices_from(arguments), DataSection()
    with reading(paths, arguments) as layouts:
        if not arguments.all:
            return section.with_added(with_notes(read_one(layouts, choices, Monitor())))
        proposal = read_all(layouts, choices, Monitor())
        if not proposal.suggested:
            names = [found.reading.name for found in proposal.series]
            raise Question(
                "value", tr("No series says that it is of syphilis. Which one is?"), names
            )
        for found in proposal.suggested:
            section = section.with_added(with_notes(found))
    return section


def _option(topic: str) -> str:
    return f"--{topic.replace('_', '-').replace('roles', 'role').replace('figures', 'figure')}"


def asked(name: str, question: Question, encoding: str) -> InputError:
    option, answers = _option(question.topic), question.answers
    if isinstance(question, Refusal):
        return InputError(
            tr(
                "{name}: {option} cannot be used. {question} Change it, or leave it out.",
                name=name,
                option=option,
                question=question,
            )
        )
    lines = [f'  {option} "{answer}"' for answer in answers[:_MOST_LISTED]]
    if len(answers) > _MOST_LISTED:
        lines.append("  " + tr("and {count:,} more", count=len(answers) - _MOST_LISTED))
    lines += [f"  {_option(topic)}" + f' "{x}"' * bool(x) for topic, x in question.instead]
    remedy = (
        tr("Give one of:")
        if len(lines) > 1
        else tr("Give:")
        if lines
        else tr("Give {option}.", option=option)
    )
    if encoding and question.topic in ("value", "where"):
        remedy = tr(
            "(If names look wrong, give --encoding; {encoding} was a guess.) {remedy}",
            encoding=encoding,
            remedy=remedy,
        )
    return InputError(f"{name}: {question} {remedy}", *lines)
