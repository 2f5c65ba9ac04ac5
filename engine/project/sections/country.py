"""The country record: who it is, its money, and where each of its figures came from."""

from typing import Annotated, Literal

from pydantic import Field

from engine.countries import listed_countries
from engine.errors import InputError
from engine.language import tr
from engine.model.definition import Model
from engine.project.sections import Section
from engine.schema import Number, Record

Origin = Literal["typed", "derived", "looked_up", "assumed"]
_Year = Annotated[int, Field(ge=1000, le=3000)]


class Fact(Record):
    """A figure and its origin. With a `year`, it is a size that follows the UN's projection, scaled
    to have `value` in that year."""

    value: Annotated[Number, Field(ge=-1e15, le=1e15)]
    origin: Origin
    source: str = ""
    year: _Year | None = None


class MergedPrice(Record):
    """An older project had this price twice. `dropped` is the other, if that too was typed."""

    name: str
    kept: Number
    dropped: Number | None = None


class Country(Section):
    """`code` is that of a listed country, and blank for any other place. `per_dollar` is how much
    of `currency` one US dollar buys; `gdp_per_head` is in US dollars.

    `facts` are by parameter. One holds only while the model still has its value: whatever has been
    set over it was typed. `first_trimester` is the share of first antenatal visits that are made
    then, and `reported_deaths` a recent year's stillbirths and infant deaths from syphilis.
    `accepted` are the keys of diagnostics that the user has read and set aside.
    """

    key = "country"
    suits_any_model = True

    name: Annotated[str, Field(max_length=80)] = ""
    code: str = ""
    currency: Annotated[str, Field(max_length=12)] = "US$"
    per_dollar: Annotated[Number, Field(ge=1e-3, le=1e7)] | None = None
    gdp_per_head: Annotated[Number, Field(ge=50, le=500_000)] | None = None
    first_trimester: Annotated[Number, Field(ge=0, le=1)] | None = None
    reported_deaths: Annotated[Number, Field(ge=0, le=1e7)] | None = None
    facts: dict[str, Fact] = {}
    merged: tuple[MergedPrice, ...] = ()
    accepted: tuple[str, ...] = ()

    def check(self, model: Model) -> None:
        if self.code and self.code not in listed_countries():
            raise InputError(tr("“{name}” is not in the list of countries.", name=self.code[:80]))
