"""The one question that the Compare page asks of several models."""

from typing import Annotated, Literal

from pydantic import Field

from engine.model.entries import Measure
from engine.project.sections import Section
from engine.schema import Number, Record

MOST_MODELS, MOST_MEASURES = 12, 6


class Scaled(Record):
    """A common measure: its flows are multiplied by `factor`."""

    measure: Measure
    factor: Annotated[Number, Field(ge=0, le=100)]


class OwnModel(Record):
    """A model file, kept whole and line by line, as the project's own model is."""

    text: tuple[str, ...]


class CompareSettings(Section):
    """Every built-in model, the project's and `own_models` are compared, but for those whose ids
    are `left_out`. With no `prevalence`, they start from the project's own estimate."""

    key = "compare"
    suits_any_model = True

    prevalence: Annotated[Number, Field(ge=1e-5, le=0.6)] | None = 0.02
    measures: Annotated[tuple[Scaled, ...], Field(min_length=1, max_length=MOST_MEASURES)] = (
        Scaled(measure="transmission", factor=0.8),
        Scaled(measure="early_treatment", factor=1.5),
        Scaled(measure="late_treatment", factor=1.5),
    )
    years: Annotated[Number, Field(ge=1, le=100)] = 10
    durations: Literal["published", "common"] = "published"
    left_out: tuple[str, ...] = ()
    own_models: Annotated[tuple[OwnModel, ...], Field(max_length=MOST_MODELS - 7)] = ()
