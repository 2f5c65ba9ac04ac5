"""One explicit reading of a table. `proposing` arrives at it; what follows from it is plain."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.data import words
from engine.data.choices import ADDED, Choices, Kind, Origin, Role, TestType
from engine.data.files.joining import PERIODS
from engine.data.naming import LEVELS
from engine.data.periods.calendars import CALENDAR_NAMES
from engine.data.series.fields import Field
from engine.data.series.layout import VALUES, Layout, Selection
from engine.data.series.observations import SavedReading
from engine.language import all_of, any_of, marked, quote, tr

USUAL_PER = 100_000.0


@dataclass(frozen=True)
class Totals:
    """The codes in a field that are sums of its others: the `whole`, or `subtotals`."""

    key: Field
    whole: int | None = None
    subtotals: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Reading:
    """`values` are the cells to read, and `tested` those with the number of people tested.

    `kind` is None if nothing shows what the numbers are. `mark` is the decimal mark. `zeros` are
    the rows and columns of blanks that mean none. Rows are added up over the fields in `added`,
    after `totals` have been taken out; with `each_row` they are separate surveys instead. Tests
    and positives may be `running` sums. `output` is what the series measures.
    `warnings` are doubts, and `notes` say how names were understood.
    """

    layout: Layout
    choices: Choices
    values: Selection
    tested: Selection | None = None
    kind: Kind | None = None
    per: float = USUAL_PER
    annualised: bool = False
    running: bool = False
    mark: str = "."
    zeros: frozenset[tuple[int, int]] = frozenset()
    totals: Sequence[Totals] = ()
    added: Sequence[Field] = ()
    each_row: bool = False
    test_type: TestType | None = None
    origin: Origin | None = None
    name: str = ""
    output: str | None = None
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()

    @property
    def roles(self) -> list[Role]:
        """Each column's part in this series."""
        layout = self.layout
        roles: list[Role] = ["ignored" if role == "value" else role for role in layout.roles]
        chosen: list[tuple[Selection | None, Role]] = [
            (self.tested, "tested"),
            (self.values, "value"),
        ]
        for selection, role in chosen:
            for k in (
                layout.rows_and_columns(selection)[1] if selection and not layout.register else ()
            ):
                roles[k] = role
        return roles

    @property
    def tested_labels(self) -> tuple[str, ...]:
        """The columns, or the rows, that have the number tested."""
        labels = self.tested.labels if self.tested else {}
        return next((x for key, x in labels.items() if x != self.values.labels.get(key)), ())

    def description(self) -> str:
        """How the table was read, as the start of a sentence."""
        layout = self.layout
        chosen = self.values.labels.items()
        named = {key: x for key, x in chosen if key.across and key.role == "kind"}
        columns = [x for labels in named.values() for x in labels if x != VALUES]
        what = _both(columns) or tr("the values")
        clauses = [tr("Read {values} as {meaning}", values=what, meaning=self._meaning())]
        clauses = [tr("Counted each row as one case")] if layout.register else clauses
        sources = [column.name for column in layout.down.sources if column.name != PERIODS]
        dates = [_both(sources)] * bool(sources) + [tr("the headings")] * bool(layout.across)
        dates += [tr("the names of the files or sheets")] * (
            len(sources) < len(layout.down.sources)
        )
        dates += [tr("the period {period}", period=layout.stated)] if layout.stated else []
        dated = marked("dated by {sources} in the {calendar} calendar")
        if (calendar := layout.style.calendar.name) == "gregorian":
            dated = marked("dated by {sources}")
        clauses.append(tr(dated, sources=all_of(dates), calendar=tr(CALENDAR_NAMES[calendar])))
        filters = [
            tr("{column} is {labels}", column=key.name, labels=_both(x, either=True))
            for key, x in chosen
            if key not in named
        ]
        clauses += [tr("where {conditions}", conditions=all_of(filters))] if filters else []
        if self.added:
            clauses.append(
                tr("added up over {columns}", columns=_both([key.name for key in self.added]))
            )
        clauses += [tr("with each row as a separate observation")] if self.each_row else []
        return ", ".join(clauses)

    def _meaning(self) -> str:
        rate = (
            marked("an annualised rate per {per:,.0f}")
            if self.annualised
            else marked("a rate per {per:,.0f}")
        )
        meaning = {
            "cases": tr("counts of cases"),
            "cumulative": tr("a running total of cases"),
            "rate": tr(rate, per=self.per),
            "percent": tr("a prevalence in per cent"),
            "proportion": tr("a prevalence from 0 to 1"),
            "positives": tr("positive tests"),
            None: tr("numbers of an unknown kind"),
        }[self.kind]
        tested = _both(self.tested_labels)
        return tr("{meaning} among {tested}", meaning=meaning, tested=tested) if tested else meaning

    def _filters(self) -> dict[Field, tuple[str, ...]]:
        return {k: x for k, x in self.values.labels.items() if k is not self.layout.headings}

    def source(self) -> str:
        table = self.layout.table
        filters = [f"{key.name}: {' + '.join(x)}" for key, x in self._filters().items()]
        columns = (x for x in self.values.labels.get(self.layout.headings, ()) if x != VALUES)
        details = "; ".join(filter(None, [table.sheet, " + ".join(columns), *filters]))
        return f"{table.origin} ({details[:300]})" if details else table.origin

    def as_choices(self) -> Choices:
        """What gives this reading of any table with these columns, with no guess about them."""
        layout, names = self.layout, self.layout.table.names
        roles = {names[k]: x for k, x in enumerate(layout.roles) if x in ("period", "kind", *ADDED)}
        roles |= {key.name: key.role for key in layout.keys if key.across and key.role in ADDED}
        roles.pop(PERIODS, None)
        periods = [pair for pair in self.choices.where if self._is_about_time(pair)]
        return self.choices.but(
            roles=tuple((roles | dict(self.choices.roles)).items()),
            value=() if layout.register else self.values.labels.get(layout.headings, ()),
            where=(
                *((k.name, x) for k, labels in self._filters().items() for x in labels),
                *periods,
            ),
            tested=self.tested_labels or self.choices.tested,
            measure=None if layout.register else self.kind,
        )

    def _is_about_time(self, pair: tuple[str, str]) -> bool:
        return (
            bool(self.values.periods)
            and any(map(str.isdigit, pair[1]))
            and words.names_time(pair[0])
        )

    def saved(self) -> SavedReading:
        """Without what is true of this file alone."""
        choices = self.as_choices().but(period="", complete_until="")
        return SavedReading(columns=columns_of(self.layout), choices=choices)


def columns_of(layout: Layout) -> tuple[str, ...]:
    """The names of a table's columns, without the periods and places that a later export adds."""
    across = [key for key in layout.keys if key.across and key.role == "kind"] or [layout.headings]
    names = [x for k, x in enumerate(layout.table.names) if layout.headings.codes[k] < 0]
    names += [label for key in across for label in key.labels]
    return tuple(sorted({words.folded(name) for name in names if name != PERIODS}))


def _both(names: Sequence[str], *, either: bool = False) -> str:
    shown = [name.replace(LEVELS, " ") or tr("(blank)") for name in names]
    if len(shown) > 3:
        return words.quoted(shown, 3)
    return (any_of if either else all_of)(quote(name[:80]) for name in shown)
