"""Antenatal figures by area, their boundaries, and the settings of the plan made from them."""

import re
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from engine.data.choices import Figure, TestType
from engine.data.limits import MOST_FILES, MOST_LEVELS
from engine.data.records.stored import AreaTable, Decision, Names, Records
from engine.project.sections import Section
from engine.schema import Number, Record

if TYPE_CHECKING:
    from engine.data.records.ledger import Ledger

__all__ = ["AntenatalSettings", "AreaTable", "Boundaries", "Figure", "Measure", "Names", "Pair"]

Measure = Literal["adverse_outcomes", "congenital_cases", "rate", "prevalence"]

_Proportion = Annotated[Number, Field(ge=0, le=1)]
_Coverage = Annotated[Number, Field(gt=0, le=1)]
_RING = re.compile(r"\d{1,5} \d{1,5}(?: \d{1,5} \d{1,5})*+")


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
    """`files` are the records of each import, oldest first, and `decisions` what the user has said
    about them. `ledger`, `table` and `births` are views of those.

    `year` None is the latest with tests, `level` None the finest (0 is the widest), and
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
    files: Annotated[tuple[Records, ...], Field(max_length=5 * MOST_FILES)] = ()
    decisions: tuple[Decision, ...] = ()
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

    @model_validator(mode="before")
    @classmethod
    def _from_yearly_tables(cls, saved: Any) -> Any:
        """Formats 1 and 2 kept one table of areas by year, and one of births."""
        if not (isinstance(saved, dict) and saved.keys() & {"table", "births"}):
            return saved
        rest = {key: value for key, value in saved.items() if key not in ("table", "births")}
        files = [
            Records.of_table(AreaTable.model_validate(saved[key]), births=key == "births")
            for key in ("table", "births")
            if saved.get(key) is not None
        ]
        return rest | {"files": files}

    @property
    def has_figures(self) -> bool:
        """Whether there is a `table`. This takes no time to find out."""
        return any(not records.births for records in self.files)

    @property
    def ledger(self) -> "Ledger | None":
        """The figures of antenatal care by area and period, from all the files together."""
        return self._ledger(births=False)

    @property
    def table(self) -> AreaTable | None:
        """The `ledger` by year."""
        return ledger.table if (ledger := self.ledger) else None

    @property
    def births(self) -> AreaTable | None:
        """From the files of births alone, whose areas are matched with the table's by name."""
        return ledger.table if (ledger := self._ledger(births=True)) else None

    def _ledger(self, *, births: bool) -> "Ledger | None":
        if not (files := tuple(records for records in self.files if records.births == births)):
            return None
        from engine.data.records.ledger import ledger_of

        return ledger_of(files, () if births else self.decisions)
