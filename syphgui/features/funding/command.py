"""`syphgui budget`"""

import argparse
from dataclasses import replace
from pathlib import Path

from engine.country.audit import recorded
from engine.errors import InputError
from engine.funding.stock_files import read_stock, with_stock
from engine.language import tr
from engine.monitor import Monitor
from engine.project.sections.funding import FundingSettings
from engine.project.sections.review import AdoptedPlans
from engine.project.storage import save_project
from engine.results.adopting import adopt_plan
from engine.results.funding import with_yearly, with_years
from syphgui.cli.new_money import add_new_money, with_new_money
from syphgui.cli.options import (
    add_output_options,
    add_source_options,
    assignments,
    number,
    project_from,
)
from syphgui.cli.output import deliver
from syphgui.features.funding.findings import funding_findings
from syphgui.features.funding.findings.orders import stock_in_words


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source_options(parser)
    add = parser.add_argument
    add_new_money(parser)
    add("--first-year", type=int, metavar="Y", help=tr("of the budget, and of the plan"))
    add("--last-year", type=int, metavar="Y", help=tr("of the budget"))
    add("--inflation", type=number, metavar="SHARE", help=tr("a year, such as 5%%"))
    for option, purpose in {
        "--line": tr("a cost of your own, in each year"),
        "--fund": tr("money that is committed, in each year"),
    }.items():
        add(
            option,
            action="append",
            default=[],
            metavar="NAME=AMOUNT",
            help=tr("{purpose}; repeatable", purpose=purpose),
        )
    add("--stock", type=Path, metavar="FILE", help=tr("a table of stock by area"))
    add(
        "--adopt",
        nargs="?",
        const="",
        metavar="NAME",
        help=tr("keep this plan, to review it later"),
    )
    add("--save", type=Path, metavar="PROJECT", help=tr("write the project, with these settings"))
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.adopt is not None and not arguments.save:
        raise InputError(tr("--adopt needs --save, to keep the plan."))
    opened = project_from(arguments)
    project = with_years(opened, arguments.first_year, arguments.last_year)
    project, said = with_new_money(project, arguments.new_money), ""
    if arguments.inflation is not None:
        change = {"inflation": arguments.inflation}
        project = project.with_changes(FundingSettings, change, "--inflation")
    lines, funds = assignments("--line", arguments.line), assignments("--fund", arguments.fund)
    project = with_yearly(project, lines, funds)
    if arguments.stock:
        found = read_stock(arguments.stock, project, Monitor())
        project, said = with_stock(project, found.stock), f"\n{stock_in_words(found)}"
    findings = funding_findings(recorded(opened, project), Monitor())
    project = findings.answer.project
    if arguments.adopt is not None and not findings.failure:
        project = replace(adopt_plan(findings.answer, arguments.adopt), page="guide-review")
        said += "\n" + tr("Adopted as “{name}”.", name=project.section(AdoptedPlans).plans[-1].name)
    if arguments.save:
        save_project(project, arguments.save)
    return deliver(replace(findings, reading=findings.reading + said), arguments)
