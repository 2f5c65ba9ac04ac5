"""A plan's scenarios, period, targets and budget."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine.errors import InputError
from engine.language import tr
from engine.model.definition import Model
from engine.project.sections import Section
from engine.schema import Number, Record

MOST_SCENARIOS, LONGEST_PLAN = 11, 100

Year = Annotated[int, Field(ge=1000, le=3000)]
Share = Annotated[Number, Field(ge=0, le=1)]
_Money = Annotated[Number, Field(ge=0, le=1e18)]
Question = Literal["scenarios", "budget", "target", "curve"]
Objective = Literal["dalys", "infections", "congenital_cases"]
Goal = Literal["incidence", "congenital", "both"]


class Scenario(Record):
    """From `start`, each parameter in `values` moves to that value over `ramp_years`, and stays.

    `start` is a calendar year or, in a run with no calendar, years from its start. None is the
    start of the plan. The levers of a `relative` one move with today's levels, when those change.
    """

    name: Annotated[str, Field(min_length=1, max_length=80)]
    start: Annotated[Number, Field(ge=0, le=3000)] | None = None
    ramp_years: Annotated[Number, Field(ge=0, le=LONGEST_PLAN)] = 3.0
    values: dict[str, Number] = {}
    relative: bool = False


CURRENT_PRACTICE = Scenario(name="Current practice")


class Scenarios(Section):
    """None stands for those that follow from the model's levers or controls.

    `growth` is the most that a lever can rise in a year, where that is not as the model assumes.
    """

    key = "scenarios"

    scenarios: Annotated[tuple[Scenario, ...], Field(max_length=MOST_SCENARIOS)] | None = None
    growth: dict[str, Annotated[Number, Field(ge=0, le=1e15)]] = {}

    def check(self, model: Model) -> None:
        for name in self.growth:
            model.input(name)
        names = [scenario.name for scenario in self.scenarios or ()]
        for scenario in self.scenarios or ():
            if names.count(scenario.name) > 1:
                raise InputError(
                    tr("Two scenarios are called “{name}”; rename one.", name=scenario.name)
                )
            for name, value in scenario.values.items():
                try:
                    if model.input(name).name not in model.parameters:
                        raise InputError(
                            tr("{name} is a compartment; change a parameter instead.", name=name)
                        )
                    model.parameters[name].check(value)
                except InputError as error:
                    raise InputError(
                        tr("Scenario “{name}”: {error}", name=scenario.name, error=error)
                    ) from error


class PlanSettings(Section):
    """The plan covers `first_year` to `last_year`, both whole.

    By `target_year`, yearly infections should be down by `incidence_cut` on `base_year`, and
    congenital cases at most `congenital_limit` per 100,000 live births, with `coverage_needed` in
    antenatal care. The optimiser moves levers over `ramp_years`; with `keep_present`, only upwards.

    Money is in the country's currency. `threshold` is the most that averting a DALY is worth; None
    takes it from GDP per head. `new_money` is the most to spend in a year beyond current practice,
    in the years that `new_money_by_year` does not name; None is no limit.
    """

    key = "plan"
    suits_any_model = True

    question: Question = "scenarios"
    first_year: Year | None = None
    last_year: Year | None = None
    draws: Annotated[int, Field(ge=0, le=5000)] = 500
    base_year: Year = 2020
    target_year: Year = 2030
    incidence_cut: Annotated[Number, Field(gt=0, lt=1)] = 0.9
    congenital_limit: Annotated[Number, Field(gt=0)] = 50.0
    coverage_needed: Share = 0.95
    threshold: Annotated[Number, Field(ge=0, le=1e15)] | None = None
    new_money: _Money | None = None
    new_money_by_year: dict[Year, _Money] = {}
    budget: Annotated[Number, Field(gt=0, le=1e18)] | None = None
    objective: Objective = "dalys"
    goal: Goal = "congenital"
    ramp_years: Annotated[Number, Field(gt=0, le=LONGEST_PLAN)] = 3.0
    keep_present: bool = False

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.base_year >= self.target_year:
            raise ValueError(
                tr("the base year is not before the target year; correct one of them.")
            )
        return self
