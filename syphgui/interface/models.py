"""The analyses of a model by itself: its course, threshold, sensitivity and optimal control.

Each takes a project, or anything that `open_project` opens, and a `monitor` for progress and
cancelling. A setting that is left out is as the project has it.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from engine.arrays import Floats
from engine.control.solution import Solution
from engine.errors import InputError
from engine.language import tr
from engine.monitor import Monitor
from engine.project.sections.control import ControlSettings
from engine.project.sections.sensitivity import SensitivitySettings
from engine.project.sections.simulate import SimulateSettings
from engine.project.sections.threshold import ThresholdSettings
from engine.sensitivity.spread import Spread
from syphgui.features.control.findings import control_findings
from syphgui.features.sensitivity.findings import sensitivity_findings
from syphgui.features.simulate.findings import Simulated, simulation_findings
from syphgui.features.threshold.findings import analysis_findings, threshold_findings
from syphgui.interface.projects import Source, open_project, with_settings
from syphgui.interface.result import Result, frame

if TYPE_CHECKING:
    import pandas as pd

Ranges = str | Sequence[str] | Mapping[str, tuple[float, float]]


class SimulationResult(Result[Simulated]):
    """A run: `time`, `series` (by name, in the model's own units), `r0`, and any `bands`."""

    @property
    def peak(self) -> tuple[float, float]:
        """When the most people are infected at once, and how many."""
        course = self._findings.answer.course
        return course.peak_time, course.peak

    @property
    def samples(self) -> Mapping[str, Floats]:
        """The runs behind the bands: by series, a row for each run. Empty without bands."""
        runs = self._findings.answer.samples
        return runs.series if runs else {}

    def to_frame(self, table: str | None = None) -> "pd.DataFrame":
        """Every series by its name, indexed by time; or one of `tables`."""
        return (
            super().to_frame(table) if table else frame({"time": self.time} | self.series, "time")
        )


class ThresholdResult(Result[object]):
    """`r0`, its `elasticities`, the `thresholds` at which it is 1, and the `equilibria`."""


class BifurcationResult(Result[object]):
    """`threshold`, `direction`, `folds`, `hopf` and `elimination`; the table has the branches."""


class SensitivityResult(Result[object]):
    """By method: `mean`, `interval` and `prcc`; or `elasticities`, `sweeps`, `maps` or `boxes`."""

    @property
    def samples(self) -> "pd.DataFrame":
        """From "sampling": each sample's values, and its `response` (NaN if it failed)."""
        if not isinstance(spread := self._findings.result, Spread):
            raise AttributeError("samples")
        return frame({**spread.samples, "response": spread.outcomes.values})


class ControlResult(Result[object]):
    """The best schedule, or that of the best strategy. A sweep has only its tables and keys."""

    @property
    def states(self) -> "pd.DataFrame":
        """Each compartment, output and control under the schedule, indexed by time."""
        if not isinstance(solution := self._findings.result, Solution):
            raise AttributeError("states")
        outcome, model = solution.outcome, solution.problem.setup.model
        time, own = outcome.run.time, {*model.compartments, *model.outputs}
        columns = {name: values for name, values in outcome.run.series.items() if name in own}
        controls = {name: outcome.control(name, time) for name in solution.problem.controls}
        return frame({"time": time, **columns, **controls}, "time")


def simulate(
    project: Source, *, bands: bool | None = None, monitor: Monitor | None = None
) -> SimulationResult:
    """The model's course over time, with the middle 95% of 200 uncertain runs if `bands`."""
    project = with_settings(project, SimulateSettings, {"bands": bands})
    return SimulationResult(project, simulation_findings(project, monitor or Monitor()))


def analyse(
    project: Source, *, starts: int | None = None, monitor: Monitor | None = None
) -> ThresholdResult:
    """R0, the equilibria and what would end the epidemic; also runs from so many `starts`."""
    asked = {} if starts is None else {"question": "starts", "starts": starts}
    project = with_settings(project, ThresholdSettings, asked)
    return ThresholdResult(project, analysis_findings(project, monitor or Monitor()))


def bifurcate(
    project: Source,
    vary: str | None = None,
    *,
    low: float | None = None,
    high: float | None = None,
    show: str | None = None,
    against_r0: bool | None = None,
    monitor: Monitor | None = None,
) -> BifurcationResult:
    """The equilibria of the series `show`, as the parameter `vary` goes from `low` to `high`."""
    project = open_project(project)
    saved = project.section(ThresholdSettings)
    if (vary or saved.vary) is None:
        names = ", ".join(project.setup.model.parameters)
        raise InputError(tr("Say what to vary, from: {parameters}.", parameters=names))
    project = project.with_section(saved.bifurcating(vary, low, high, show, against_r0))
    project.section(ThresholdSettings).check(project.setup.model)
    return BifurcationResult(project, threshold_findings(project, monitor or Monitor()))


def sensitivity(
    project: Source,
    method: str | None = None,
    *,
    vary: Ranges | None = None,
    monitor: Monitor | None = None,
    **settings: Any,
) -> SensitivityResult:
    """How a `response` (by default "r0") depends on the model's values.

    `method` is "sampling", "elasticities", "sweep", "map" or "boxes". Left out, it is a sweep or a
    map if `vary` has one or more names, and otherwise the project's, or sampling. `vary` may map
    each name to its (low, high). Other `settings` are those of the project file's `sensitivity`.
    """
    project = open_project(project)
    if vary is not None:
        ranges = vary if isinstance(vary, Mapping) else {}
        names = [vary] if isinstance(vary, str) else list(vary)
        ends = [dict(zip(("low", "high"), ranges.get(name, ()), strict=False)) for name in names]
        settings["vary"] = [{"name": name, **end} for name, end in zip(names, ends, strict=True)]
        method = method or ("sweep" if len(names) == 1 else "map")
    if method is None and SensitivitySettings.key not in project.sections:
        method = "sampling"
    project = with_settings(project, SensitivitySettings, {**settings, "method": method})
    return SensitivityResult(project, sensitivity_findings(project, monitor or Monitor()))


def control(project: Source, *, monitor: Monitor | None = None, **settings: Any) -> ControlResult:
    """Optimal control. `settings` are those of the project file's `control`, such as
    `task="strategies"`, `only=["u1"]`, `weights={"u1": 500}` or `cap=1e4`."""
    project = with_settings(project, ControlSettings, settings)
    return ControlResult(project, control_findings(project, monitor or Monitor()))
