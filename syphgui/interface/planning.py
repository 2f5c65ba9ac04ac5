"""From a country's files to its brief: reading, fitting, planning, the budget and the districts.

Each analysis takes a project, or anything that `open_project` opens, and a `monitor` for progress
and cancelling. A setting that is left out is as the project has it.
"""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from engine import intake
from engine.countries import country_named
from engine.country.following import followed
from engine.country.starting import started
from engine.data.choices import Choices
from engine.errors import InputError
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.fit import FitSettings
from engine.project.sections.funding import FundingSettings
from engine.project.sections.plan import PlanSettings
from engine.project.sections.report import ReportSettings
from engine.results.districts import DistrictResult
from engine.results.fit import FitAssessment, using
from engine.results.funding import FundedPlan, with_years
from engine.results.plan import PlanResult
from engine.schema import explain
from syphgui.features.antenatal.findings import antenatal_findings
from syphgui.features.fit.findings import fit_findings
from syphgui.features.funding.findings import funding_findings
from syphgui.features.plan.findings import plan_findings
from syphgui.interface.projects import Source, open_project, with_settings
from syphgui.interface.result import Result, frame
from syphgui.workspace.qt_start import start_qt

if TYPE_CHECKING:
    import pandas as pd

File = str | os.PathLike[str]
Money = float | Mapping[int, float]


class Fit(Result[FitAssessment]):
    """The estimates, as `syphgui fit` prints them. Its `project` uses the fitted values."""

    @property
    def draws(self) -> "pd.DataFrame":
        """The posterior: a row for each draw, and a column for each value that was estimated."""
        return frame(self._findings.answer.fit.draws)


class Plan(Result[PlanResult]):
    """`scenarios`, the `ladder`, what is `recommended`, and the `threshold`."""

    def draws(self, outcome: str, scenario: str | None = None) -> "pd.DataFrame":
        """An outcome, such as "dalys" or "cost", by draw and year, and not discounted. It is under
        the scenario of that name or, with none, under the recommended plan."""
        plan = self._findings.answer
        comparison = (
            plan.recommended if plan.recommended and not scenario else plan.scenarios
        ).comparison
        named = {each.name: k for k, each in enumerate(comparison.scenarios)}
        flows = comparison.outcomes[named[scenario] if scenario else -1].flows[outcome]
        years = comparison.future.horizon.labels.astype(int).tolist()
        return frame(dict(zip(years, flows[comparison.draws].T, strict=True)))


class Districts(Result[DistrictResult]):
    """`areas`, worst first, and their `total`."""


class Budget(Result[FundedPlan]):
    """`years`, `lines`, `total`, `extra`, `funded`, `gap`, `supplies`, `targets` and `areas`."""

    def to_frame(self, table: str | None = None) -> "pd.DataFrame":
        """The budget's lines; or one of `tables`."""
        return super().to_frame(table or "lines")


def read(
    *files: File,
    project: Project | None = None,
    sheet: str | None = None,
    monitor: Monitor | None = None,
    **choices: Any,
) -> intake.Import:
    """What these files hold, to see with `to_frame()` or to `add` to a project.

    With a `project`, they are read as its own files were. What is ambiguous raises `InputError`,
    and `choices` settle it: they are the options of `syphgui data`, such as `yearly=True`,
    `value="Cases"` or `where={"Country": "Zambia"}`.
    """
    for name, given in choices.items():
        if isinstance(given, Mapping):
            choices[name] = tuple(given.items())
        elif isinstance(given, str) and name in ("value", "tested", "totals"):
            choices[name] = (given,)
    try:
        chosen = Choices.model_validate(choices)
    except ValidationError as error:
        raise InputError(*(f"{key}: {why}" for key, why in explain(error, Choices))) from error
    return intake.read(list(map(Path, files)), chosen, monitor, project=project, sheet=sheet)


def add(project: Source, data: intake.Import | File) -> Project:
    """The project with what `read` found, or with a file. Nothing that it had is removed."""
    project = open_project(project)
    found = data if isinstance(data, intake.Import) else read(data, project=project)
    return followed(project, intake.add(project, found))


def start(
    country: str,
    *data: intake.Import | File,
    gdp_per_head: float | None = None,
    per_dollar: float | None = None,
    values: Mapping[str, float] | None = None,
) -> Project:
    """A national programme for a country, by its name or ISO code, with these data.

    `gdp_per_head` is in US dollars, and `per_dollar` is what one buys of the country's currency.
    """
    money = {"gdp_per_head": gdp_per_head, "per_dollar": per_dollar}
    project = started(country_named(country), values=values or {}, **money)  # type: ignore[arg-type]
    for each in data:
        project = add(project, each)
    return project


def fit(project: Source, *, monitor: Monitor | None = None, **settings: Any) -> Fit:
    """Fit the model to the project's data. `settings` are those of the project file's `fit`."""
    project = with_settings(project, FitSettings, settings)
    findings = fit_findings(project, monitor or Monitor())
    return Fit(project if findings.failure else using(project, findings.answer.fit), findings)


def _money(new_money: Money | None) -> dict[str, object]:
    if isinstance(new_money, Mapping):
        return {"new_money_by_year": dict(new_money)}
    return {} if new_money is None else {"new_money": new_money, "new_money_by_year": {}}


def plan(
    project: Source,
    *,
    new_money: Money | None = None,
    monitor: Monitor | None = None,
    **settings: Any,
) -> Plan:
    """The scenarios and the ladder. A project with data is fitted first, if it needs to be.

    `new_money` is the most to spend in a year beyond current practice, or that by year. Other
    `settings` are those of the project file's `plan`, such as `threshold`, `draws` or `budget`.
    """
    settings.setdefault("question", "scenarios" if settings.get("budget") is None else "budget")
    project = with_settings(project, PlanSettings, settings | _money(new_money))
    findings = plan_findings(project, monitor or Monitor())
    return Plan(findings.answer.project, findings)


def districts(project: Source, *, monitor: Monitor | None = None, **settings: Any) -> Districts:
    """Congenital syphilis by area. `settings` are those of the project file's `antenatal`."""
    before = open_project(project)
    project = followed(before, with_settings(before, AntenatalSettings, settings))
    return Districts(project, antenatal_findings(project, monitor or Monitor()))


def budget(
    project: Source,
    *,
    new_money: Money | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
    monitor: Monitor | None = None,
    **settings: Any,
) -> Budget:
    """The plan as cash, targets and an order. `settings` are those of the project file's
    `funding`, such as `inflation`, `own_lines`, `funds` or `stock`."""
    project = with_years(with_settings(project, FundingSettings, settings), first_year, last_year)
    project = with_settings(project, PlanSettings, _money(new_money))
    findings = funding_findings(project, monitor or Monitor())
    return Budget(findings.answer.project, findings)


def write_brief(
    project: Source,
    folder: File,
    *,
    language: str | None = None,
    monitor: Monitor | None = None,
    **settings: Any,
) -> list[Path]:
    """Write the report's folder, and return its files, the brief first. Call it from the main
    thread. `settings` are those of the project file's `report`, such as `title` or `topics`."""
    project = with_settings(project, ReportSettings, {**settings, "language": language})
    start_qt(on_screen=False)
    from syphgui.features.report import folder as report

    written = report.write_brief(project, Path(folder), monitor or Monitor())
    for failure in written.brief.results.failures:
        warnings.warn(failure, RuntimeWarning, stacklevel=2)
    return written.files
