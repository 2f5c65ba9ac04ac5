"""The entries of a model file, after groups are expanded. docs/model-files.md describes each."""

import math
import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from engine.errors import InputError
from engine.language import tr
from engine.model.formula import FUNCTIONS, KEYWORDS
from engine.model.schedule import Change
from engine.schema import Number, Record

FORMAT_VERSION = 3
LARGEST_VALUE = 1e15


def _usable_name(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,63}", name):
        raise ValueError(
            tr(
                "“{name}” cannot be a name; start with a letter from A to Z, and go on with up to "
                "63 letters, digits or _.",
                name=name[:80],
            )
        )
    if name in {*FUNCTIONS, *KEYWORDS, "time"}:
        raise ValueError(tr("“{name}” is a reserved word; choose another name.", name=name))
    return name


def _usable_id(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z][\w-]{0,63}", name):
        raise ValueError(
            tr(
                "“{name}” cannot be an id; start with a letter from A to Z, and go on with up to "
                "63 letters, digits, - or _.",
                name=name[:80],
            )
        )
    return name


def _formula_text(value: Any) -> Any:
    return repr(value) if type(value) in (int, float) else value


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


Name = Annotated[str, AfterValidator(_usable_name)]
Names = Annotated[tuple[Name, ...], BeforeValidator(_as_list)]
Formula = Annotated[str, BeforeValidator(_formula_text)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]


class Header(Record):
    format: int = FORMAT_VERSION
    id: Annotated[str, AfterValidator(_usable_id)]
    title: str
    purpose: str = ""
    description: str = ""
    citation: str = ""
    time_unit: Literal["day", "week", "month", "year"]
    until: Positive
    start_year: Annotated[Number, Field(ge=1000, le=3000)] | None = None
    from_equilibrium: bool = False
    population: Literal["people", "fractions"] = "people"
    notes: tuple[str, ...] = ()


class Quantity(Record):
    """Anything with a name that formulas can use."""

    name: Name
    label: str = ""
    meaning: str = ""

    @property
    def title(self) -> str:
        """In the user's language, if it is a built-in model's."""
        return tr(self.label) or self.name


class Input(Quantity):
    """A quantity that the user can set. With no `source` it is shown as assumed."""

    source: str = ""

    def limits(self) -> tuple[float, float]:
        return 0.0, LARGEST_VALUE

    def rule(self) -> str:
        low, high = self.limits()
        return tr("enter a value from {low:g} to {high:g}", low=low, high=high)

    def check(self, value: float) -> None:
        low, high = self.limits()
        if not low <= value <= high:
            shown = f"{value:.10g}" if math.isfinite(value) else tr("not a finite number")
            rule = self.rule()
            if value < low and high == LARGEST_VALUE:
                rule = tr("enter a value of {low:g} or more", low=low)
            raise InputError(
                tr(
                    "{title} ({name}) is {shown}; {rule}.",
                    title=self.title,
                    name=self.name,
                    shown=shown,
                    rule=rule,
                )
            )


class Compartment(Input):
    role: Literal["susceptible", "infected", "other"]
    stage: str = ""
    start: Formula = "0"


class Uncertainty(Record):
    """A distribution, cut off at `low` and `high`; with `duration`, that of 1/value."""

    distribution: Literal["uniform", "normal", "gamma", "lognormal", "triangular"]
    low: Number | None = None
    high: Number | None = None
    mean: Number | None = None
    sd: Positive | None = None
    mode: Number | None = None
    duration: bool = False

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.low is None or self.high is None:
            if self.distribution in ("uniform", "triangular"):
                raise ValueError(
                    tr(
                        "a {distribution} distribution needs low and high.",
                        distribution=self.distribution,
                    )
                )
            if self.sd is None:
                raise ValueError(
                    tr(
                        "a {distribution} distribution needs sd, or low and high.",
                        distribution=self.distribution,
                    )
                )
        elif self.low >= self.high:
            raise ValueError(tr("low is not below high; swap or correct them."))
        return self


class Parameter(Input):
    """A `placeholder` is a price in US dollars. Of it, `supplies` cost the same everywhere, and the
    rest is delivery, which follows GDP per head to the power `elasticity`."""

    value: Number
    unit: str = ""
    topic: str = ""
    placeholder: bool = False
    supplies: NotNegative = 0.0
    elasticity: Annotated[Number, Field(ge=0, le=2)] = 0.0
    min: Number = 0.0
    max: Number | None = None
    uncertainty: Uncertainty | None = None
    schedule: tuple["ChangeEntry", ...] = ()

    def limits(self) -> tuple[float, float]:
        if self.max is not None:
            return self.min, self.max
        return self.min, 1.0 if self.unit == "proportion" else LARGEST_VALUE

    def rule(self) -> str:
        rule = super().rule()
        return tr("it is a proportion, so {rule}", rule=rule) if self.unit == "proportion" else rule

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        self.check(self.value)
        return self


class ChangeEntry(Record):
    time: Number
    value: Number | None = None
    ramp: bool = False

    def change(self) -> Change:
        return Change(self.time, self.value, self.ramp)


class Term(Quantity):
    formula: Formula


class Output(Term):
    kind: Literal["stock", "flow", "cumulative"]
    unit: str = ""


Measure = Literal["transmission", "early_treatment", "late_treatment"]
Stage = Literal["primary", "secondary", "latent"]


class FlowEntry(Record):
    """For comparing models, `measure` is the common one that scales it, and `ends` the stages of
    untreated infection that it brings to an end."""

    name: Name | None = None
    label: str = ""
    kind: Literal["infection", "treatment", "other"] = "other"
    sources: Names = Field((), alias="from")
    to: Name | None = None
    per_person: Formula | None = None
    total: Formula | None = None
    measure: Measure | None = None
    ends: Annotated[tuple[Stage, ...], BeforeValidator(_as_list)] = ()

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.sources and not self.to:
            raise ValueError(tr("it goes nowhere; give from, to or both."))
        if (self.per_person is None) == (self.total is None):
            raise ValueError(tr("it needs one rate; give per_person or total, and not both."))
        if self.per_person is not None and not self.sources:
            raise ValueError(
                tr("people come from outside, so the rate is not per_person; use total.")
            )
        if self.ends and not self.sources:
            raise ValueError(tr("it ends a stage, so it needs the compartment that it is from."))
        if self.to in self.sources:
            raise ValueError(tr("it goes from {to} to itself; change from or to.", to=self.to))
        return self


class Control(Record):
    """A parameter that optimal control may vary; it costs ½·weight·value² per unit of time."""

    parameter: Name
    low: Number = 0.0
    high: Number = 1.0
    weight: NotNegative
    source: str = ""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.low > self.high:
            raise ValueError(tr("low is above high; swap them."))
        return self


class Burden(Record):
    """What optimal control counts against a person in these compartments, per unit of time."""

    compartments: Names
    weight: NotNegative
    source: str = ""


class Strategy(Record):
    label: str
    controls: Names


class Preset(Record):
    name: Annotated[str, Field(min_length=1, max_length=64)]
    label: str = ""
    description: str = ""
    source: str = ""
    values: dict[str, Number] = {}
    assumed: dict[str, Number] = {}
    until: Positive | None = None

    @property
    def all_values(self) -> dict[str, float]:
        return self.values | self.assumed


class Difference(Record):
    """A place where the model's paper and this program disagree."""

    paper: str
    here: str
