"""What turns a plan into a funding request and an order."""

from typing import Annotated, Literal

from pydantic import Field

from engine.data.limits import MOST_AREAS
from engine.project.sections import Section
from engine.project.sections.plan import Share, Year
from engine.schema import Number, Record

Product = Literal["single_test", "dual_test", "laboratory_test", "penicillin"]
OwnCategory = Literal["training", "supervision", "freight", "other"]
MOST_ROWS, LONGEST_BUDGET = 60, 10

_Name = Annotated[str, Field(min_length=1, max_length=120)]
_Amount = Annotated[Number, Field(ge=0, le=1e18)]
_Count = Annotated[Number, Field(ge=0, le=1e12)]


class OwnLine(Record):
    """New spending that the user adds, in cash of each year."""

    name: _Name
    category: OwnCategory = "other"
    amounts: dict[Year, _Amount] = {}


class Fund(Record):
    """Money that is committed, in cash of each year."""

    source: _Name
    amounts: dict[Year, _Amount] = {}


class Stock(Record):
    """In single tests or vials, at the start of the budget. An `area` is named as the table of
    areas has it; with none, this is the central store's."""

    product: Product
    area: tuple[str, ...] = ()
    on_hand: _Count = 0
    on_order: _Count = 0


class FundingSettings(Section):
    """The budget covers the plan's first `years`. Every default is assumed.

    `laboratory` is the share of today's kind of test that is done in a laboratory, and `confirmed`
    the share of positive rapid tests that one repeats. `false_positives` is the least share of
    uninfected women whom a dual test finds positive. Each area keeps the `floor` of an even share
    of the plan's gains. `packs` are sizes, where not the usual ones. Doses, wastage and the buffer
    are in the settings of areas.
    """

    key = "funding"
    suits_any_model = True

    years: Annotated[int, Field(ge=1, le=LONGEST_BUDGET)] = 3
    inflation: Annotated[Number, Field(ge=-0.2, le=2)] = 0.03
    own_lines: Annotated[tuple[OwnLine, ...], Field(max_length=MOST_ROWS)] = ()
    funds: Annotated[tuple[Fund, ...], Field(max_length=MOST_ROWS)] = ()

    laboratory: Share = 0.25
    confirmed: Share = 0.5
    false_positives: Annotated[Number, Field(ge=0, le=0.2)] = 0.002
    packs: dict[Product, Annotated[int, Field(ge=1, le=100_000)]] = {}
    stock: Annotated[tuple[Stock, ...], Field(max_length=4 * MOST_AREAS + 4)] = ()
    lead_months: Annotated[int, Field(ge=0, le=36)] = 6
    deliveries: Literal[1, 2, 3, 4, 6, 12] = 2
    floor: Share = 0.5
