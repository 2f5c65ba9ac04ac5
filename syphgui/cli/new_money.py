"""The option `--new-money`."""

import argparse
from collections.abc import Sequence

from engine.errors import InputError
from engine.language import tr
from engine.numbers import parse_number
from engine.planning.horizon import Horizon
from engine.project.document import Project
from engine.project.sections.plan import PlanSettings


def add_new_money(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--new-money",
        action="append",
        default=[],
        metavar="[YEAR=]AMOUNT",
        help=tr("the most to spend in a year beyond current practice; repeatable"),
    )


def with_new_money(project: Project, texts: Sequence[str]) -> Project:
    """AMOUNT is for every year, in place of all that was saved, and YEAR=AMOUNT for one."""
    for text in sorted(texts, key=lambda each: "=" in each):
        year, _, amount = text.rpartition("=")
        try:
            money = parse_number(amount)
        except InputError as error:
            raise InputError(f"--new-money {text}: {error}") from error
        changes = {"new_money": money, "new_money_by_year": {}}
        if year:
            if not (
                year.strip().isdecimal() and Horizon.of(project).position(int(year)) is not None
            ):
                raise InputError(
                    tr("--new-money {words}: that is not one of the plan's years.", words=text)
                )
            changes = {
                "new_money_by_year": project.section(PlanSettings).new_money_by_year
                | {int(year): money}
            }
        project = project.with_changes(PlanSettings, changes, "--new-money")
    return project
