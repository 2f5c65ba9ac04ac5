"""Which question the Threshold page answers, and how."""

from typing import Annotated, Literal

from pydantic import Field

from engine.errors import InputError
from engine.language import tr
from engine.model.definition import LONGEST_YEARS, Model
from engine.project.sections import Section
from engine.schema import Number, Record, suggestion

Question = Literal["r0", "targets", "equilibria", "bifurcation", "starts", "final_size"]

MOST_STARTS = 100


class Range(Record):
    """An end left out is chosen automatically."""

    low: Number | None = None
    high: Number | None = None

    def check(self, model: Model, name: str) -> None:
        entry = model.input(name)
        if name not in model.parameters:
            raise InputError(
                tr(
                    "{title} ({name}) is a compartment; vary a parameter instead.",
                    title=entry.title,
                    name=name,
                )
            )
        least, most = entry.limits()
        low, high = (
            least if self.low is None else self.low,
            most if self.high is None else self.high,
        )
        entry.check(low)
        entry.check(high)
        if not high - low > 1e-6 * abs(high):
            raise InputError(
                tr(
                    "{title} ({name}) would go from {low:g} to {high:g}; make the range end above "
                    "its start.",
                    title=entry.title,
                    name=name,
                    low=low,
                    high=high,
                )
            )


class ThresholdSettings(Section):
    """The bifurcation diagram shows `series` as `vary` crosses its entry in `ranges`.

    With None, `vary` and the length of the runs from many starts are chosen automatically.
    """

    key = "threshold"

    question: Question = "r0"
    vary: str | None = None
    ranges: dict[str, Range] = {}
    series: str = "prevalence"
    against_r0: bool = False
    starts: Annotated[int, Field(ge=2, le=MOST_STARTS)] = 12
    starts_years: Annotated[Number, Field(ge=0.001, le=LONGEST_YEARS)] | None = None

    def bifurcating(
        self,
        vary: str | None,
        low: float | None,
        high: float | None,
        series: str | None,
        against_r0: bool | None,
    ) -> "ThresholdSettings":
        """Those of one diagram. What is None is as it is here."""
        name = vary or self.vary or ""
        ends = {
            end: value for end, value in {"low": low, "high": high}.items() if value is not None
        }
        return ThresholdSettings(
            question="bifurcation",
            vary=name,
            ranges={name: self.ranges.get(name, Range()).model_copy(update=ends)},
            series=series or self.series,
            against_r0=self.against_r0 if against_r0 is None else against_r0,
        )

    def check(self, model: Model) -> None:
        for name in {*self.ranges, *([] if self.vary is None else [self.vary])}:
            self.ranges.get(name, Range()).check(model, name)
        if self.series not in (known := steady_series(model)):
            hint = suggestion(self.series, known) or " " + tr(
                "Choose one of: {known}.", known=", ".join(known)
            )
            raise InputError(
                tr(
                    "{id} has no series “{series}” that settles.{hint}",
                    id=model.id,
                    series=self.series,
                    hint=hint,
                )
            )


def steady_series(model: Model) -> list[str]:
    """The outputs and compartments that have a value at an equilibrium."""
    outputs = [name for name, output in model.outputs.items() if output.kind != "cumulative"]
    return [*outputs, *model.compartments]
