"""The advice and the optimiser's answers, each with its findings, as the Plan page does."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import engine
from benchmarks import Row, median_seconds
from engine.planning.comparison import future_of
from engine.planning.ladder import ladder_of
from engine.project.document import Project
from engine.project.sections.plan import PlanSettings
from engine.project.sources import open_source
from syphgui.features.plan.findings import plan_findings

_SEEDS = count(2)  # a new one for each run, since the same draws' results are remembered


def _ladder(project: Project, monitor: engine.Monitor) -> object:
    return ladder_of(project, future_of(project, 500, monitor), monitor)


def measure() -> Iterator[Row]:
    for example, question, work, task, target in [
        ("zambia", "scenarios", _ladder, "The ladder of 20 levers, on 500 draws of a fit", 5),
        (
            "zambia",
            "scenarios",
            plan_findings,
            "The same, with five scenarios and all findings",
            None,
        ),
        ("united-states", "scenarios", plan_findings, "The same, after a 28-year history", None),
        ("high-burden", "budget", plan_findings, "All that, and a budget's optimum", None),
    ]:
        project = open_source(example).with_changes(PlanSettings, {"question": question})
        seconds = median_seconds(
            lambda p=project, work=work: work(replace(p, seed=next(_SEEDS)), engine.Monitor()), 3
        )
        yield Row(
            task, f"{seconds:.2f} s", f"{target} s" if target else "", target and seconds <= target
        )
