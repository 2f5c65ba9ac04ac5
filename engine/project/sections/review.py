"""Plans as they were adopted. They hold figures only, so no later edit or release can move them."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine.data.limits import MOST_AREAS
from engine.language import tr
from engine.project.sections import Section
from engine.project.sections.funding import LONGEST_BUDGET, Product
from engine.project.sections.plan import Year
from engine.schema import Number, Record

Step = Literal["attended", "tested", "treated"]
MOST_PLANS = 12

_Count = Annotated[Number, Field(ge=0, le=1e18)]
_Counts = Annotated[tuple[_Count, ...], Field(min_length=1, max_length=LONGEST_BUDGET)]


class Course(Record):
    """A share at the plan's start, and at the middle of each of its years."""

    baseline: _Count
    targets: _Counts


class Allotment(Record):
    """Of one product: the `need` and the `packs` by year, and the `stock` at the start."""

    need: _Counts
    packs: _Counts
    stock: _Count = 0


class PlacePlan(Record):
    """Of the nation, whose `path` is empty, or of an area. `prevalence` is of active syphilis,
    and `positivity` is the share of tests that were expected to be positive. `counted` is the
    pregnancies a year in the area's own figures, which the plan's `pregnant` may differ from."""

    path: tuple[str, ...] = ()
    pregnant: _Counts
    counted: _Count | None = None
    prevalence: _Count
    positivity: _Count
    courses: dict[Step, Course]
    supplies: dict[Product, Allotment]


class Shipping(Record):
    """`antenatal` is the share of a product's need that follows pregnant women's care."""

    pack: Annotated[int, Field(ge=1)]
    antenatal: _Count
    arrivals: tuple[tuple[date, _Count], ...]


class Forecast(Record):
    """The 95% band of the share of routine antenatal tests that are positive, by year."""

    low: _Counts
    high: _Counts


class Basis(Record):
    """What the advice rested on: the `prevalence` in `year`, each series' figures by the day on
    which they start, and the values that the user had set."""

    fit: str
    year: Year
    prevalence: _Count
    series: dict[str, dict[date, Number]]
    values: dict[str, Number]


class AdoptedPlan(Record):
    """`levers` are the levels that were advised. `harm_averted` is the fall in the chance of harm
    when an infected woman is treated. `data_until` is the last day of the figures it knew."""

    name: Annotated[str, Field(min_length=1, max_length=160)]
    day: date
    first_year: Year
    currency: str
    total: tuple[Number, ...]
    extra: tuple[Number, ...]
    nation: PlacePlan
    areas: Annotated[tuple[PlacePlan, ...], Field(max_length=MOST_AREAS)] = ()
    shipping: dict[Product, Shipping]
    wastage: _Count
    buffer: _Count
    harm_averted: Number
    levers: dict[str, Number] = {}
    forecast: Forecast | None = None
    basis: Basis | None = None
    data_until: date | None = None

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + len(self.total))

    @model_validator(mode="after")
    def _has_every_year(self) -> Self:
        lists = [self.extra, *((self.forecast.low, self.forecast.high) if self.forecast else ())]
        for place in (self.nation, *self.areas):
            lists += [place.pregnant, *(each.targets for each in place.courses.values())]
            lists += [x for each in place.supplies.values() for x in (each.need, each.packs)]
        known = self.nation.supplies.keys() == self.shipping.keys()
        if not known or any(len(each) != len(self.total) for each in lists):
            raise ValueError(tr("this adopted plan lacks some figures; restore an earlier copy."))
        return self


class AdoptedPlans(Section):
    """Oldest first. A review is of the one that is `chosen` or, by default, of the latest."""

    key = "review"
    suits_any_model = True

    plans: Annotated[tuple[AdoptedPlan, ...], Field(max_length=MOST_PLANS)] = ()
    chosen: str = ""

    @property
    def in_review(self) -> AdoptedPlan | None:
        named = [plan for plan in self.plans if plan.name == self.chosen]
        return (named or self.plans)[-1] if self.plans else None
