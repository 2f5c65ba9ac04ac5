"""Adopting a plan, and reviewing it against new figures."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from engine import intake
from engine.monitor import Monitor
from engine.project.document import Project
from engine.results import review as reviews
from engine.results.adopting import adopt_plan
from engine.results.funding import fund
from syphgui.features.review.findings import review_findings
from syphgui.interface.planning import Budget, File, add
from syphgui.interface.projects import Source, open_project
from syphgui.interface.result import Result
from syphgui.workspace.qt_start import start_qt

if TYPE_CHECKING:
    import pandas as pd


class Review(Result[reviews.Review]):
    """`indicators`, `areas` and `alerts`, as `syphgui review` prints them."""

    def to_frame(self, table: str | None = None) -> "pd.DataFrame":
        """The nation's indicators; or one of `tables`."""
        return super().to_frame(table or "review-indicators")

    def write(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write the review's folder, and return its files. Call it from the main thread."""
        start_qt(on_screen=False)
        from syphgui.features.report.review_folder import write_review

        return write_review(self._findings, Path(folder), Monitor())


def adopt(plan: Budget | Source, name: str = "", *, monitor: Monitor | None = None) -> Project:
    """The project, with this budget's plan, or else its own, kept as it is today."""
    if isinstance(plan, Budget):
        return adopt_plan(plan._findings.answer, name)
    return adopt_plan(fund(open_project(plan), monitor or Monitor()), name)


def review(
    project: Source,
    *data: intake.Import | File,
    plan: str | None = None,
    fit: bool = False,
    monitor: Monitor | None = None,
) -> Review:
    """Where an adopted `plan` stands, with these new `data`. With `fit`, it also fits again, and
    says what that changes."""
    project, monitor = reviews.with_plan_chosen(open_project(project), plan), monitor or Monitor()
    for each in data:
        project = add(project, each)
    project = reviews.refitted(project, monitor.part(0, 0.6)) if fit else project
    return Review(project, review_findings(project, monitor.part(0.6 * fit, 1)))
