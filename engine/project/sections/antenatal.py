"""Antenatal figures by area, their boundaries, and the settings of the plan made from them."""

import re
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine.data.choices import TestType
from engine.data.limits import LARGEST_VALUE
from engine.project.sections import Section
from engine.schema import Number, Record

MOST_AREAS, MOST_LEVELS, MOST_YEARS = 50_000, 8, 60

Count = Literal["pregnancies", "births", "visits", "tested", "positive", "treated"]
Share = Literal["attendance", "testing", "positivity", "treatment"]
Figure = Count | Share
Measure = Literal["adverse_outcomes", "congenital_cases", "rate", "prevalence"]
Names = tuple[str, ...]

_Proportion = Annotated[Number, Field(ge=0, le=1)]
_Coverage = Annotated[Number, Field(gt=0, le=1)]
_Value = Annotated[float, Field(ge=0, le=1000 * LARGEST_VALUE)]
_RING = re.compile(r"\d{1,5} \d{1,5}(?: \d{1,5} \d{1,5})*+")


class AreaTable(Record):
    """Row k is of `areas[area[k]]` in `year[k]`. An area has a name for each of `levels`, from the
    widest down.

    A row's counts cover `part[k]` of its year; with no `part`, all of it. Shares are proportions,
    and None is a missing figure. `columns` says which heading was read as which figure.
    """

    source: str = ""
    levels: Annotated[Names, Field(min_length=1, max_length=MOST_LEVELS)]
    areas: Annotated[tuple[Names, ...], Field(min_length=1, max_length=MOST_AREAS)]
    area: Annotated[tuple[int, ...], Field(min_length=1)]
    year: tuple[Annotated[int, Field(ge=1000, le=3000)], ...]
    part: tuple[Annotated[float, Field(ge=1e-3, le=1000)], ...] = ()
    figures: dict[Figure, tuple[_Value | None, ...]]
    columns: dict[str, Figure] = {}
    warnings: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        lengths = map(len, (self.area, self.year, self.part or self.area, *self.figures.values()))
        if (
            len(set(lengths)) > 1
            or {len(names) for names in self.areas} != {len(self.levels)}
            or len(set(self.areas)) < len(self.areas)
            or not 0 <= min(self.area) <= max(self.area) < len(self.areas)
            or len(set(self.year)) > MOST_YEARS
        ):
            raise ValueError("its rows and its areas do not agree; import the table again.")
        return self


class Boundaries(Record):
    """Shape k is called `properties[name][k]`, and `outlines[k]` has its rings.

    A ring is "x y x y…" in whole steps of a square grid, with y rising to the north.
    """

    source: str = ""
    properties: dict[str, Names]
    outlines: tuple[Names, ...]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        named = {len(names) for names in self.properties.values()} == {len(self.outlines)}
        if not (named and all(_RING.fullmatch(x) for rings in self.outlines for x in rings)):
            raise ValueError("its shapes are damaged; import the boundaries again.")
        return self


class Pair(Record):
    """The user says that the boundaries, or the table of births, call `area` by `other`.

    With no `other`, that it is not there.
    """

    file: Literal["boundaries", "births"]
    area: Names
    other: Names = ()


class AntenatalSettings(Section):
    """`year` None is the latest with tests, `level` None the finest (0 is the widest), and
    `measure` None the first that can be had. `name_property` overrules the guess at which of the
    boundaries' properties has their names.

    `attendance`, `testing` and `treatment` stand in where no area has that figure. `partners` are
    those treated for each woman treated, and `infants` the vials for each woman who tests
    positive. `buffer` is a share of a year's use. `floor` is the share of an equal split by births
    that every area keeps.
    """

    key = "antenatal"
    suits_any_model = True

    question: Literal["antenatal", "cases"] = "antenatal"
    table: AreaTable | None = None
    births: AreaTable | None = None
    boundaries: Boundaries | None = None
    name_property: str | None = None
    pairs: tuple[Pair, ...] = ()

    year: int | None = None
    level: Annotated[int, Field(ge=0, lt=MOST_LEVELS)] | None = None
    measure: Measure | None = None
    test_type: TestType | None = None
    attendance: _Coverage | None = None
    testing: _Proportion | None = None
    treatment: _Proportion | None = None

    target_attendance: _Coverage = 0.95
    target_testing: _Coverage = 0.95
    target_treatment: _Coverage = 0.95
    order_years: Annotated[int, Field(ge=1, le=10)] = 3
    growth: Annotated[Number, Field(ge=-0.2, le=0.2)] = 0.0
    doses: Annotated[Number, Field(ge=1, le=3)] = 3.0
    partners: Annotated[Number, Field(ge=0, le=5)] = 0.5
    infants: Annotated[Number, Field(ge=0, le=2)] = 1.0
    wastage: _Proportion = 0.1
    buffer: Annotated[Number, Field(ge=0, le=2)] = 0.25

    budget: Annotated[Number, Field(gt=0, le=1e18)] | None = None
    floor: _Proportion = 0.0
