"""Every file's records as one table, with the user's decisions applied. Adding never removes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine.arrays import Booleans, Integers
from engine.data.choices import Figure
from engine.data.indicators import FIGURES, SHARES
from engine.data.limits import MOST_AREAS, MOST_YEARS
from engine.data.periods.period import Period
from engine.data.place_names import full_name
from engine.data.records.annual import by_year
from engine.data.records.gazetteer import Gazetteer, gazetteer_of
from engine.data.records.stored import AreaTable, Decision, Names, Records, unpacked
from engine.data.records.succession import Lives, Succession, successions_seen
from engine.errors import InputError
from engine.language import tr

CORRECTED = -1  # the origin of a figure that the user has corrected
_INDEX = ["area", "when"]
_recent: list["Ledger"] = []


def ledger_of(files: tuple[Records, ...], decisions: tuple[Decision, ...]) -> "Ledger":
    """The last few are kept, since most edits of a project leave its records as they were."""
    for ledger in list(_recent):
        if ledger.files == files and ledger.decisions == decisions:
            return ledger
    ledger = _build(files, decisions)
    _recent[:] = [ledger, *_recent[:2]]
    return ledger


@dataclass(frozen=True, eq=False)
class Ledger:
    """`values` has a column for each figure, and is indexed by `area` and `when`, which are
    positions in `areas` and `periods`. `origins` has the position in `files` of each one's file.

    Where files differ, the later one counts.
    """

    files: tuple[Records, ...]
    decisions: tuple[Decision, ...]
    places: Gazetteer
    periods: Sequence[Period]
    values: pd.DataFrame
    origins: pd.DataFrame

    @property
    def areas(self) -> Sequence[Names]:
        return self.places.areas

    @cached_property
    def _positions(self) -> dict[Names, int]:
        known = {names: k for k, names in enumerate(self.areas)}
        return {old: known[new] for old, new in self.places.spellings.items()} | known

    def position_of(self, names: Names) -> int | None:
        """By any of an area's spellings; a decision may date from before its parents were known."""
        if names in self._positions:
            return self._positions[names]
        ending = {k for own, k in self._positions.items() if own[-len(names) :] == names}
        return ending.pop() if len(ending) == 1 else None

    def within(self, names: Names) -> list[int]:
        """An area, or those of which it is the parent."""
        inside = [k for k, own in enumerate(self.areas) if own[: len(names)] == names]
        return inside or [k for k in [self.position_of(names)] if k is not None]

    def row(self, area: Names, period: Period) -> dict[Figure, float]:
        """The figures of one area and period."""
        when = self.periods.index(period) if period in self.periods else None
        if (spot := (self._positions.get(area), when)) not in self.values.index:
            return {}
        return dict(self.values.loc[spot].dropna().to_dict())

    def decided(self, kind: str) -> list[tuple[int, Decision]]:
        """The decisions of one kind, after their areas; without those whose areas are gone."""
        found = ((self.position_of(x.area), x) for x in self.decisions if x.kind == kind)
        return [(area, decision) for area, decision in found if area is not None]

    @cached_property
    def lives(self) -> Lives:
        return Lives.of(self.values, len(self.areas), self.periods)

    @cached_property
    def successions(self) -> list[Succession]:
        found = []
        for area, decision in self.decided("split"):
            new = [self.position_of(names) for names in decision.others]
            if heirs := [k for k in new if k not in (None, area) and self.lives.first[k] >= 0]:
                found.append(self.lives.succession([area], heirs, self.periods, said=True))
        settled = {k for each in found for k in (*each.old, *each.new)}
        settled |= {area for kind in ("keep", "retire") for area, _ in self.decided(kind)}
        found += successions_seen(self.areas, self.lives, self.periods, settled)
        return sorted(found, key=lambda each: each.period)

    def to_frame(self) -> pd.DataFrame:
        """A row for each record: `place`, `start`, `end`, `indicator`, `value` and `origin`."""
        values = self.values.stack().dropna()
        area, when, figure = (values.index.get_level_values(k) for k in range(3))
        sources = [*(records.source or "typed" for records in self.files), "corrected"]
        origin = self.origins.stack().reindex(values.index).to_numpy(int)
        return pd.DataFrame(
            {
                "place": np.array(list(map(full_name, self.areas)), object)[area],
                "start": pd.to_datetime([period.start for period in self.periods])[when],
                "end": pd.to_datetime([period.end for period in self.periods])[when],
                "indicator": figure,
                "value": values.to_numpy(),
                "origin": np.array(sources, object)[origin],
            }
        )

    @cached_property
    def table(self) -> AreaTable | None:
        """By area and year; None if every figure was left out."""
        if self.values.empty:
            return None
        rows = by_year(self._handed_on(), self.periods).reset_index()
        absent = self._absent(rows)
        rows["area"], used = pd.factorize(rows["area"], sort=True)
        position = {area: k for k, area in enumerate(used.tolist())}
        if len(used) > MOST_AREAS or rows["year"].nunique() > MOST_YEARS:
            text = tr(
                "It has more than the limit of {areas:,} areas or {years} years. Export fewer.",
                areas=MOST_AREAS,
                years=MOST_YEARS,
            )
            raise InputError(text)
        names = [self.areas[k] for k in used]
        sources = dict.fromkeys(each.source or tr("typed figures") for each in self.files)
        return AreaTable.model_construct(
            source=", ".join(sources),
            levels=self.places.levels,
            areas=tuple(x if any(x) else (*x[1:], tr("All areas")) for x in names),
            area=tuple(rows["area"].tolist()),
            year=tuple(rows["year"].tolist()),
            part=() if (rows["part"] == 1).all() else tuple(rows["part"].tolist()),
            figures={
                figure: tuple(None if x != x else x for x in rows[figure].tolist())
                for figure in self.values
            },
            codes=tuple(self.places.codes[k] for k in used) if any(self.places.codes) else (),
            absent={
                year: tuple(sorted(position[k] for k in areas if k in position))
                for year, areas in absent.items()
            },
            columns={x: figure for each in self.files for x, figure in each.columns.items()},
            warnings=tuple(dict.fromkeys(text for each in self.files for text in each.warnings)),
        )

    def _handed_on(self) -> pd.DataFrame:
        """In the year of a change, what the old areas reported is shared among the new."""
        if not self.successions:
            return self.values
        rows, years = self.values.reset_index(), np.array([x.year for x in self.periods])
        counts = [figure for figure in self.values if figure not in SHARES]
        for each in self.successions:
            late = rows["area"].isin(each.old) & (years[rows["when"]] >= each.period.year)
            if late.any():
                moved = rows[late & ~rows["when"].isin(rows["when"][rows["area"].isin(each.new)])]
                parts = [
                    moved.assign(area=area, **{x: share * moved[x] for x in counts})
                    for area, share in zip(each.new, each.shares, strict=True)
                ]
                rows = pd.concat([rows[~late], *parts], ignore_index=True)
        return _added_up(rows)

    def _absent(self, rows: pd.DataFrame) -> dict[int, set[int]]:
        years = sorted(set(rows["year"].tolist()))
        absent: dict[int, set[int]] = defaultdict(set)
        for year in years:
            for each in self.successions:
                absent[year].update(each.old if year >= each.period.year else each.new)
            for area, decision in self.decided("retire"):
                if decision.period and year >= Period(*decision.period).year:
                    absent[year].add(area)
        # A region, or the country, stands in for its parts only in years that they lack.
        for wide, names in enumerate(self.areas):
            parent = names[: max((k + 1 for k, name in enumerate(names) if name), default=0)]
            if parent != names and (parts := set(self.within(parent)) - {wide}):
                alone = set(rows["year"][rows["area"] == wide]) - set(
                    rows["year"][rows["area"].isin(parts)]
                )
                for year in years:
                    absent[year].update(parts if year in alone else [wide])
        return {year: areas for year, areas in absent.items() if areas}


def _build(files: tuple[Records, ...], decisions: tuple[Decision, ...]) -> Ledger:
    places = gazetteer_of(files, {x.area: x.others[0] for x in decisions if x.kind == "same"})
    periods = sorted({Period(*span) for records in files for span in records.periods})
    order = {period: k for k, period in enumerate(periods)}
    frames = []
    for records, positions in zip(files, places.positions, strict=True):
        when = np.array([order[Period(*span)] for span in records.periods])
        columns = {
            "area": positions[unpacked(records.area).astype(int)],
            "when": when[unpacked(records.period).astype(int)],
            **{str(figure): unpacked(text) for figure, text in records.figures.items()},
        }
        frames.append(_added_up(pd.DataFrame(columns)))
    values = pd.concat(frames)
    values = values[[figure for figure in FIGURES if figure in values]]
    file = np.repeat(np.arange(len(files), dtype=np.int16), list(map(len, frames)))
    origins = pd.DataFrame(np.where(values.notna(), file[:, None], 0), values.index, values.columns)
    if len(files) > 1:
        values, origins = values.groupby(_INDEX).last(), origins.groupby(_INDEX).max()
    values = _without_overlaps(values, origins, periods)
    return _with_decisions(Ledger(files, decisions, places, periods, values, origins))


def _added_up(rows: pd.DataFrame) -> pd.DataFrame:
    """Indexed and in order, with the rows of one area and period as one. Shares are averaged."""
    table = rows.set_index(_INDEX).sort_index()
    if table.index.is_unique:
        return table
    groups, shares = table.groupby(_INDEX), [figure for figure in table if figure in SHARES]
    return groups.sum(min_count=1).assign(**groups[shares].mean())


def _without_overlaps(
    values: pd.DataFrame, origins: pd.DataFrame, periods: Sequence[Period]
) -> pd.DataFrame:
    """A year's quarters count if they are complete, and it is no later revision; else it does."""
    area, when = (values.index.get_level_values(name).to_numpy() for name in _INDEX)
    starts, ends = np.array([[p.start.toordinal(), p.end.toordinal()] for p in periods]).T
    days, count = (ends - starts + 1)[when], int(area.max()) + 1
    for k in np.argsort(ends - starts, kind="stable").tolist():
        inner = (starts >= starts[k]) & (ends <= ends[k])
        inner[k] = False
        for figure in values if inner.any() else ():
            own, file = values[figure].to_numpy(), origins[figure].to_numpy()
            whole, parts = (when == k) & ~np.isnan(own), inner[when] & ~np.isnan(own)

            def by_area(weights: Integers, rows: Booleans) -> Integers:
                return np.bincount(area[rows], weights[rows], count)

            same = np.isclose(by_area(own, parts), by_area(own, whole))
            complete = by_area(days, parts) > periods[k].days - 13  # weeks do not fit a year
            newest = np.zeros(count)
            np.maximum.at(newest, area[parts], file[parts])
            kept = (same | (complete & (newest >= by_area(file, whole)))) & (
                by_area(days, parts) > 0
            )
            stands = (by_area(days, whole) > 0) & ~kept
            gone = (whole & kept[area]) | (parts & stands[area])
            values = values.assign(**{figure: values[figure].mask(gone)})
    return values


def _with_decisions(ledger: Ledger) -> Ledger:
    """In the order in which they were taken."""
    values, origins = ledger.values, ledger.origins
    if ledger.decisions:
        values, origins = values.copy(), origins.copy()
    for decision in ledger.decisions:
        area, when = (values.index.get_level_values(name).to_numpy() for name in _INDEX)
        figures = [x for x in values if decision.figure in (None, x)]
        if decision.kind == "merge":
            old, new = map(ledger.position_of, (decision.area, decision.others[0]))
            if old is not None and new is not None:
                moved = np.where(area == old, new, area)
                values = _added_up(values.reset_index().assign(area=moved))
                origins = origins.reset_index().assign(area=moved).groupby(_INDEX).max()
        elif decision.kind in ("correct", "leave_out") and decision.period:
            period, exact = Period(*decision.period), decision.kind == "correct"
            times = np.array([x == period if exact else period.holds(x) for x in ledger.periods])
            rows = np.isin(area, ledger.within(decision.area)) & times[when]
            if exact and not figures and rows.any():
                figures = [decision.figure]
                values[figures], origins[figures] = np.nan, 0
            values.loc[rows, figures] = decision.value if exact else np.nan
            origins.loc[rows, figures] = CORRECTED
    known = values.notna().any(axis=1)
    return Ledger(
        ledger.files, ledger.decisions, ledger.places, ledger.periods, values[known], origins[known]
    )
