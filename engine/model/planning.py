"""What a model offers to a plan: its `[[levers]]` and `[plan]`. See docs/model-files.md."""

from typing import Annotated, Literal

from pydantic import Field

from engine.model.entries import Name, Names, Positive
from engine.schema import Number, Record

Evidence = Literal["trials", "observation", "assumption"]
_Spread = Annotated[Number, Field(ge=0, le=3)]


class Lever(Record):
    """A parameter that money can raise: up to `ceiling`, and by at most `growth` in a year.

    `cost` is the output with what is spent on it. Levers with the same `package` make one of the
    scenarios that a new plan starts with. The optimiser does not lower one that is `never_cut`.
    A plan that raises it repeats its `caution`. `action` names its rung of the ladder, and
    `evidence` is what its effect rests on. `spread` is the doubt about a proportion's level today,
    as the standard deviation of its log odds.
    """

    parameter: Name
    ceiling: Number
    growth: Positive
    cost: Name | None = None
    package: str = ""
    never_cut: bool = False
    caution: str = ""
    action: str = ""
    evidence: Evidence = "assumption"
    spread: _Spread = 0.0


class FindOut(Record):
    """`where` to learn the parameters, topics or stock outputs in `names`; blank if nowhere."""

    names: tuple[str, ...]
    where: str


class PlanOutline(Record):
    """`inputs` are the few parameters that describe a country, and `calibrate` those that are
    moved, in turn, to match its level of infection. `coverage` must reach 95% for the congenital
    target. `outcomes` (flows) and `prevalences` (stocks) are reported beside the standard ones.
    `achieved` names the stock output to judge in place of a parameter of `coverage`.
    A new plan starts no earlier than `first_year`. Placeholder prices are in US dollars of
    `price_year`, for a country with `gdp_per_head`. `rise_spread` is the doubt about how much of a
    lever's planned rise comes about, as a standard deviation and a share of that rise.
    """

    first_year: Annotated[int, Field(ge=1000, le=3000)] | None = None
    price_year: Annotated[int, Field(ge=1000, le=3000)] | None = None
    gdp_per_head: Positive = 2000.0
    rise_spread: _Spread = 0.0
    inputs: Names = ()
    calibrate: Names = ()
    coverage: Names = ()
    achieved: dict[Name, Name] = {}
    outcomes: Names = ()
    prevalences: Names = ()
    find_out: tuple[FindOut, ...] = ()
