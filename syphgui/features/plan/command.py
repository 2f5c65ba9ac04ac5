"""`syphgui plan`"""

import argparse
from typing import get_args

from engine.language import tr
from engine.monitor import Monitor
from engine.planning.horizon import last_year_of
from engine.project.sections.plan import Goal, Objective, PlanSettings
from syphgui.cli.new_money import add_new_money, with_new_money
from syphgui.cli.options import add_output_options, add_source_options, number, project_from
from syphgui.cli.output import deliver
from syphgui.features.plan.findings import plan_findings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source_options(parser)
    ask = parser.add_mutually_exclusive_group().add_argument
    ask("--budget", type=number, metavar="B", help=tr("the best plan for this discounted total"))
    ask("--meet", choices=get_args(Goal), help=tr("the least budget that meets this target"))
    ask("--curve", action="store_true", help=tr("the best outcome at each of a range of budgets"))
    add = parser.add_argument
    add(
        "--minimise",
        choices=get_args(Objective),
        help=tr("what a budget is to lower; by default dalys"),
    )
    add("--threshold", type=number, metavar="T", help=tr("the most that averting a DALY is worth"))
    add_new_money(parser)
    add("--keep-present", action="store_true", help=tr("let the optimiser cut no present service"))
    add("--first-year", type=int, metavar="Y", help=tr("the plan's first year"))
    add("--last-year", type=int, metavar="Y", help=tr("its last; --until-year Y+1 is the same"))
    add("--draws", type=int, metavar="N", help=tr("for the intervals; 0 for none"))
    add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    project = project_from(arguments)
    setup, last_year = project.setup, arguments.last_year
    if setup.start_year and last_year is None and (arguments.until or arguments.until_year):
        last_year = last_year_of(setup)
    asked = {
        "budget": arguments.budget is not None,
        "target": arguments.meet,
        "curve": arguments.curve,
    }
    given = {
        "question": next((question for question in asked if asked[question]), "scenarios"),
        "budget": arguments.budget,
        "goal": arguments.meet,
        "objective": arguments.minimise,
        "keep_present": arguments.keep_present or None,
        "first_year": arguments.first_year,
        "last_year": last_year,
        "draws": arguments.draws,
        "threshold": arguments.threshold,
    }
    project = project.with_changes(PlanSettings, {k: v for k, v in given.items() if v is not None})
    findings = plan_findings(with_new_money(project, arguments.new_money), Monitor())
    code = deliver(findings, arguments)
    if not arguments.json and (
        table := next((x for x in findings.tables if x.key == "plan-ladder"), None)
    ):
        step, *others = table.columns[:5]
        for row, name in enumerate(step.cells):
            print(f"  {row + 1}. {name}: {'; '.join(x.shown(x.cells[row]) for x in others)}")
    return code
