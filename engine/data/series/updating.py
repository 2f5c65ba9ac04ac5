"""Reading a later export as a project's series were read, and what that changes in them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from engine.data import words
from engine.data.choices import Choices, Question
from engine.data.periods.period import Period, listed
from engine.data.series.figures import Found
from engine.data.series.observations import DataSeries, Observation
from engine.data.series.proposing.laying_out import Layouts
from engine.data.series.reading import columns_of
from engine.data.series.whole_file import read_one
from engine.errors import InputError
from engine.language import tr
from engine.monitor import Monitor


@dataclass(frozen=True, eq=False)
class Update:
    """`series` is `old` with what was `found`. Periods that the file lacks stay as they were.

    `revised` has each period whose figure changed, with that figure before and after.
    """

    old: DataSeries
    found: Found
    series: DataSeries
    added: Sequence[Period]
    revised: Sequence[tuple[Period, float | None, float | None]]

    @property
    def is_alike(self) -> bool:
        """False if most shared periods changed by over a fifth, as another series would."""
        shared = len({row.period for row in self.found.rows}) - len(self.added)
        far = sum(
            a is not None and b is not None and abs(b - a) > a / 5 for _, a, b in self.revised
        )
        return 2 * far <= shared

    @property
    def changes(self) -> str:
        scale, sign = (100, "%") if self.series.measure == "prevalence" else (1, "")

        def shown(value: float | None) -> str:
            if value is None:
                return tr("missing")
            return (
                tr("{value:,.3g}%", value=scale * value)
                if sign
                else tr("{value:,.9g}", value=value)
            )

        each = [
            tr("{period} from {old} to {new}", period=period, old=shown(a), new=shown(b))
            for period, a, b in self.revised[:4]
        ]
        more = (
            " " + tr("and {count:,} more", count=len(self.revised) - 4)
            if len(self.revised) > 4
            else ""
        )
        said = [tr("New: {periods}.", periods=listed(self.added))] if self.added else []
        said += [tr("Revised: {changes}.", changes=", ".join(each) + more)] if each else []
        return " ".join(said) or tr("Nothing has changed.")


def updates(
    layouts: Layouts,
    series: Sequence[DataSeries],
    choices: Choices,
    monitor: Monitor,
    today: date | None = None,
) -> tuple[list[Update], list[str]]:
    """For each series that came from a table of this shape; and why any other of those has none.

    What `choices` set goes before what was saved.
    """
    said = {key: getattr(choices, key) for key in choices.model_dump(exclude_defaults=True)}
    names = {words.folded(name) for name in layouts.table.names}
    found, problems = [], []
    for old in series:
        if not (old.reading and names & set(old.reading.columns)):
            continue
        saved = old.reading.choices.but(**said)
        try:
            if columns_of(layouts.given(saved, monitor)) != old.reading.columns:
                continue
        except InputError:
            continue
        try:
            found.append(_update(old, read_one(layouts, saved, monitor, today)))
        except Question as question:
            if question.topic == "period":
                raise
            problems.append(
                tr(
                    "“{name}” cannot be read from this file as before. {question}",
                    name=old.name,
                    question=question,
                )
            )
        except InputError as error:
            problems.append(
                tr(
                    "“{name}” cannot be read from this file as before. {error}",
                    name=old.name,
                    error=error,
                )
            )
    return found, problems


def _update(old: DataSeries, found: Found) -> Update:
    series = old.with_later(found.series())
    before, after = _by_period(old.observations), _by_period(series.observations)
    revised = [
        (period, rows[0].value, after[period][0].value if period in after else None)
        for period, rows in before.items()
        if _figures(after.get(period, [])) != _figures(rows)
    ]
    return Update(old, found, series, [period for period in after if period not in before], revised)


def _by_period(rows: Sequence[Observation]) -> dict[Period, list[Observation]]:
    found: dict[Period, list[Observation]] = {}
    for row in rows:
        found.setdefault(row.period, []).append(row)
    return found


def _figures(rows: list[Observation]) -> list[tuple[float | None, float | None]]:
    return [(row.value, row.sample_size) for row in rows]
