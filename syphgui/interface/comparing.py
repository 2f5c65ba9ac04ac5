"""The same measures in several models."""

from collections.abc import Mapping
from typing import Literal

from engine.comparison.study import ModelComparison, among
from engine.monitor import Monitor
from engine.project.sections.compare import CompareSettings
from syphgui.features.compare.findings import comparison_findings
from syphgui.interface.projects import Source, open_project, with_settings
from syphgui.interface.result import Result


class ComparisonResult(Result[ModelComparison]):
    """`models`, each with its `r0` and the changes that its `measures` make; and the `verdicts`."""


def compare(
    *sources: Source,
    prevalence: float | Literal["estimate"] | None = None,
    measures: Mapping[str, float] | None = None,
    years: float | None = None,
    durations: Literal["published", "common"] | None = None,
    monitor: Monitor | None = None,
) -> ComparisonResult:
    """These models, or every built-in one, from the same endemic `prevalence` (a proportion).

    `measures` are factors, by name: "transmission", "early_treatment" or "late_treatment".
    """
    project, setups = among([open_project(source) for source in sources])
    scaled = measures and [{"measure": name, "factor": f} for name, f in measures.items()]
    settings = {"measures": scaled, "years": years, "durations": durations}
    project = with_settings(project, CompareSettings, settings)
    if prevalence is not None:
        start = {"prevalence": None if prevalence == "estimate" else prevalence}
        project = project.with_changes(CompareSettings, start)
    return ComparisonResult(project, comparison_findings(project, monitor or Monitor(), setups))
