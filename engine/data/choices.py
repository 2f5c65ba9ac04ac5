"""What a user may say about how to read a table, and how the reader asks for it."""

from collections.abc import Callable, Sequence
from typing import Annotated, Literal

from pydantic import Field

from engine.errors import InputError
from engine.schema import Record

# What the numbers in a file are. Three of them become a prevalence.
Kind = Literal["cases", "cumulative", "rate", "percent", "proportion", "positives"]
COUNTS = ("cases", "cumulative", "positives")
PREVALENCES = ("percent", "proportion", "positives")
# What a column is for. Rows of several places or groups (sexes, ages) may be added up; rows of
# several kinds are different series.
Role = Literal["period", "place", "group", "kind", "value", "tested", "test-type", "ignored"]
ADDED = ("place", "group")
# A treponemal and a non-treponemal test both positive; one of the two alone; unknown or mixed.
TestType = Literal["both", "one", "unknown"]
Origin = Literal["routine", "survey", "blood_donors"]
# The figures of antenatal care. Negatives are read only to be added to the positives.
Count = Literal["pregnancies", "births", "visits", "tested", "positive", "negative", "treated"]
Share = Literal["attendance", "testing", "positivity", "treatment"]
Figure = Count | Share
CalendarName = Literal["gregorian", "ethiopian", "nepali"]
NO_TOTAL = "none"  # answers the question whether a place is a total
Warn = Callable[[str], None]


class Choices(Record):
    """Whatever is left out is proposed from the table, or asked for. Names need not be exact.

    `value` and `tested` name the columns or rows to read, which are added up; an empty `tested`
    says that there is none. `where` has (column, label) pairs that rows must match, any one of
    them for each column; an empty column means whichever has the label. `period` dates a table
    that has no dates. `week_start` counts from Monday as 0. `figures` says which antenatal figure
    a heading, or a row's label, is. `totals` are the places that are sums of others; if it is
    empty, none is, unless its name says so.
    """

    roles: tuple[tuple[str, Role], ...] = ()
    value: tuple[str, ...] = ()
    tested: tuple[str, ...] | None = None
    figures: tuple[tuple[str, Figure | Literal["ignored"]], ...] = ()
    totals: tuple[str, ...] | None = None
    cumulative: Literal["yes", "no"] | None = None
    where: tuple[tuple[str, str], ...] = ()
    yearly: bool = False
    measure: Kind | None = None
    per: Annotated[float, Field(gt=0)] | None = None
    annualised: Literal["yes", "no"] | None = None
    test_type: TestType | None = None
    origin: Origin | None = None
    count_rows: bool = False
    count_by: Literal["year", "quarter", "month"] | None = None
    period: str = ""
    period_column: str = ""
    complete_until: str = ""
    blanks: Literal["zero", "missing"] | None = None
    repeats: Literal["sum", "first", "last"] | None = None
    hidden: Literal["include", "skip"] | None = None
    decimal: Literal["point", "comma"] | None = None
    dates: Literal["day-first", "month-first"] | None = None
    calendar: CalendarName | None = None
    week_start: Annotated[int, Field(ge=0, le=6)] | None = None
    year_start: Annotated[int, Field(ge=1, le=12)] | None = None

    def but(self, **changes: object) -> "Choices":
        return self.model_copy(update=changes)


class Question(InputError):
    """The table is ambiguous. `topic` is the choice that settles it, and `answers` are on offer.

    `instead` has (topic, answer) pairs that would settle it in another way.
    """

    def __init__(
        self,
        topic: str,
        text: str,
        answers: Sequence[str] = (),
        instead: Sequence[tuple[str, str]] = (),
    ) -> None:
        super().__init__(text)
        self.topic, self.answers, self.instead = topic, tuple(answers), tuple(instead)


class Refusal(Question):
    """The choice `topic` cannot be obeyed, and must be taken back."""
