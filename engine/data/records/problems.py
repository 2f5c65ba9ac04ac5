"""What is wrong with a project's records, by name, each with the decisions that would settle it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, get_args

import numpy as np

from engine.data.periods.period import DAY, Period, in_words, lengths_of
from engine.data.place_names import MOST_COMPARED, are_alike, full_name
from engine.data.records.stored import Decision, Names
from engine.language import all_of, marked, quote, tr

if TYPE_CHECKING:  # it loads pandas, which the first curve would wait for
    from engine.data.records.ledger import Ledger

# The most serious first.
Code = Literal[
    "more_positive",
    "testing_collapsed",
    "area_split",
    "spelt_two_ways",
    "area_ended",
    "more_treated",
    "missing_period",
    "area_began",
]
# Assumed: testing has collapsed at half of its usual level, where that is too many for chance.
_COLLAPSE, _FEWEST_TESTS, _PERIODS_BEFORE = 0.5, 40, 4
_MOST = 0.6  # the share of a parent's areas from which a problem is the parent's
_TEXTS: dict[Code, tuple[str, str]] = {
    "more_positive": (
        marked("{area}, {period}: more positive ({some:,.0f}) than tested ({among:,.0f})."),
        marked("Correct the figures, or leave them out."),
    ),
    "testing_collapsed": (
        marked("{area}, {period}: testing fell to {some:,.0f}, from about {among:,.0f}."),
        marked("If tests ran out, keep the figures. If reports are missing, leave them out."),
    ),
    "area_split": (
        marked("{area} ends, and is followed from {period} by {others}."),
        marked("It is no longer ranked or supplied. If it still exists, say so."),
    ),
    "spelt_two_ways": (
        marked("{area} and {others} may be one area, spelt two ways."),
        marked("If they are, join them."),
    ),
    "area_ended": (
        marked("{area}: no figures from {period} on."),
        marked("Add its reports. If it no longer exists, retire it, or it is still supplied."),
    ),
    "more_treated": (
        marked("{area}, {period}: more treated ({some:,.0f}) than positive ({among:,.0f})."),
        marked("Partners or doses may have been counted. Correct the figure, or leave it out."),
    ),
    "missing_period": (
        marked("{area}: no tests or no results for {period}."),
        marked("Add that report. Until then, the rest of the year stands in for it."),
    ),
    "area_began": (
        marked("{area}: no figures before {period}."),
        marked("If it was part of another area, say which was split."),
    ),
}


@dataclass(frozen=True)
class Problem:
    """`area` is a parent, or empty for the whole table, where most of its areas have the problem.

    `some` of `among` are the figures concerned, and `others` the areas.
    """

    code: Code
    area: Names
    period: Period
    some: float = 0
    among: float = 0
    others: Sequence[Names] = field(default=())

    @property
    def text(self) -> str:
        shown = (x[-1:] if x[:-1] == self.area[:-1] else x for x in self.others[:6])
        others = all_of(quote(full_name(names)) for names in shown)
        return tr(
            _TEXTS[self.code][0],
            area=full_name(self.area),
            period=in_words(self.period),
            some=self.some,
            among=self.among,
            others=others,
        )

    @property
    def remedy(self) -> str:
        return tr(_TEXTS[self.code][1])

    @property
    def fixes(self) -> dict[str, Decision]:
        """By what each does, in the user's words."""

        def decision(kind: Any, **more: Any) -> Decision:
            return Decision(kind=kind, area=self.area, **more)

        found, period = {}, self.period
        if self.code in ("more_positive", "testing_collapsed"):
            found[tr("Leave it out")] = decision("leave_out", period=period)
        elif self.code == "more_treated":
            found[tr("Leave it out")] = decision("leave_out", period=period, figure="treated")
        elif self.code == "area_split":
            found[tr("It still exists")] = decision("keep")
        elif self.code == "spelt_two_ways":
            found[tr("They are one area")] = Decision(
                kind="same", area=self.others[0], others=(self.area,)
            )
        elif self.code == "area_ended" and self.area:
            found[tr("Retire it")] = decision("retire", period=period)
        return found | {tr("Keep as it is"): decision("accept", period=period, problem=self.code)}

    def as_dict(self) -> dict[str, object]:
        return {
            "code": self.code,
            "area": full_name(self.area),
            "path": self.area,
            "start": str(self.period.start),
            "end": str(self.period.end),
            "text": self.text,
            "remedy": self.remedy,
        }


def problems_in(ledger: "Ledger") -> list[Problem]:
    """The most serious kind first, and within it the latest. Accepted ones are left out."""
    if ledger.values.empty:
        return []
    finder = _Finder(ledger)
    found = [*finder.impossible(), *finder.collapses(), *finder.of_areas(), *finder.gaps()]
    accepted = {(x.problem, x.area, x.period) for x in ledger.decisions if x.kind == "accept"}
    order = get_args(Code).index
    return sorted(
        (x for x in found if (x.code, x.area, x.period) not in accepted),
        key=lambda x: (order(x.code), len(x.area), -x.period.end.toordinal(), -x.among),
    )


def in_brief(problems: Sequence[Problem], most: int = 3) -> dict[Code, str]:
    """A line for each kind: the first few by name, and the remedy."""
    kinds: dict[Code, list[Problem]] = defaultdict(list)
    for problem in problems:
        kinds[problem.code].append(problem)
    return {
        code: " ".join(
            [
                *(problem.text for problem in own[:most]),
                *[tr("({count:,} more are listed.)", count=len(own) - most)] * (len(own) > most),
                own[0].remedy,
            ]
        )
        for code, own in kinds.items()
    }


class _Finder:
    def __init__(self, ledger: "Ledger") -> None:
        self.ledger, self.areas, self.periods = ledger, ledger.areas, ledger.periods
        self.values, self.lives = ledger.values, ledger.lives
        self.area, self.when = (
            self.values.index.get_level_values(name).to_numpy() for name in ("area", "when")
        )
        self.starts, self.ends = np.array(
            [[period.start.toordinal(), period.end.toordinal()] for period in self.periods]
        ).T
        self._members: dict[Names, list[int]] = defaultdict(list)
        for k in np.flatnonzero(self.lives.first >= 0).tolist():
            for depth in range(len(self.areas[k])):
                self._members[self.areas[k][:depth]].append(k)

    def _column(self, figure: str) -> np.ndarray:
        if figure not in self.values:
            return np.full(len(self.values), np.nan)
        return np.asarray(self.values[figure].to_numpy())

    def impossible(self) -> Iterator[Problem]:
        steps: list[tuple[Code, str, str]] = [
            ("more_positive", "positive", "tested"),
            ("more_treated", "treated", "positive"),
        ]
        for code, part, whole in steps:
            some, among = self._column(part), self._column(whole)
            for k in np.flatnonzero(some > among + 1e-6).tolist():
                area, period = self.areas[self.area[k]], self.periods[self.when[k]]
                yield Problem(code, area, period, float(some[k]), float(among[k]))

    def collapses(self) -> Iterator[Problem]:
        """Against the median of the area's last few periods."""
        known = ~np.isnan(self._column("tested"))
        area, when, tested = self.area[known], self.when[known], self._column("tested")[known]
        length = lengths_of(self.periods)[when]
        earlier = np.full((_PERIODS_BEFORE, len(area)), np.nan)
        for lag in range(1, _PERIODS_BEFORE + 1):
            same = area[lag:] == area[:-lag]
            earlier[lag - 1, lag:] = np.where(same, (tested / length)[:-lag], np.nan)
        earlier.sort(axis=0)
        count, columns = (~np.isnan(earlier)).sum(axis=0), np.arange(len(area))
        usual = length * (earlier[(count - 1) // 2, columns] + earlier[count // 2, columns]) / 2
        gone = [k for each in self.ledger.successions for k in each.old]
        gone += [k for k, _ in self.ledger.decided("retire")]
        judged = (usual >= _FEWEST_TESTS) & ~(np.isin(area, gone) & (when > self.lives.last[area]))
        for k in np.unique(when[judged & (tested < _COLLAPSE * usual)]).tolist():
            rows = judged & (when == k)
            pairs = zip(tested[rows].tolist(), usual[rows].tolist(), strict=True)
            figures = dict(zip(area[rows].tolist(), pairs, strict=True))
            fallen = [x for x, (now, before) in figures.items() if now < _COLLAPSE * before]
            for names, members in self._widest(fallen, set(figures)).items():
                now, before = np.sum([figures[x] for x in members], axis=0).tolist()
                yield Problem("testing_collapsed", names, self.periods[k], now, before)

    def _widest(
        self, having: Sequence[int], among: set[int] | None = None
    ) -> dict[Names, list[int]]:
        """The areas `having` a problem, each under its widest parent in which most have it."""
        counts = Counter(self.areas[k][:d] for k in having for d in range(len(self.areas[k])))
        parents, branches = {}, Counter(names[:-1] for names in counts if names)
        for names, count in counts.items():
            members = self._members[names] if count > 1 else []
            members = members if among is None else [k for k in members if k in among]
            spread = branches[names] != 1 or count == len(members)  # and not in one part of it
            if members and spread and count >= _MOST * len(members):
                parents[names] = members
        found: dict[Names, list[int]] = {}
        for k in having:
            own = self.areas[k]
            widest = next((own[:d] for d in range(len(own)) if own[:d] in parents), own)
            found[widest] = parents.get(widest, [k])
        return found

    def _grouped(self, code: Code, found: Mapping[Period, Sequence[int]]) -> Iterator[Problem]:
        for period, having in found.items():
            yield from (Problem(code, names, period) for names in self._widest(having))

    def gaps(self) -> Iterator[Problem]:
        tests = ~np.isnan(np.fmax(self._column("tested"), self._column("testing")))
        known = tests & ~np.isnan(np.fmax(self._column("positive"), self._column("positivity")))
        area, when = self.area[known], self.when[known]
        gap = (area[1:] == area[:-1]) & (self.starts[when[1:]] > self.ends[when[:-1]] + 6)
        left_out = defaultdict(list)
        for decision in self.ledger.decisions:
            if decision.kind == "leave_out" and decision.period:
                for k in self.ledger.within(decision.area):
                    left_out[k].append(Period(*decision.period))
        found: dict[Period, list[int]] = defaultdict(list)
        for k in np.flatnonzero(gap).tolist():
            period = Period(self.periods[when[k]].end + DAY, self.periods[when[k + 1]].start - DAY)
            if not any(own.start <= period.start <= own.end for own in left_out.get(area[k], ())):
                found[period].append(int(area[k]))
        return self._grouped("missing_period", found)

    def of_areas(self) -> Iterator[Problem]:
        ledger, lives = self.ledger, self.lives
        twins = list(self._twins())
        yield from twins
        spelt = {names for twin in twins for names in (twin.area, *twin.others)}
        for each in ledger.successions:
            for old in () if each.said else each.old:
                if self.areas[old] not in spelt:
                    others = [self.areas[k] for k in each.new]
                    yield Problem("area_split", self.areas[old], each.period, others=others)
        gone = {k for each in ledger.successions for k in each.old}
        gone |= {area for kind in ("retire", "keep") for area, _ in ledger.decided(kind)}
        come = {k for each in ledger.successions for k in each.new}
        ended, began = defaultdict(list), defaultdict(list)
        finest = self.when[np.array([bool(names[-1]) for names in self.areas])[self.area]]
        first_day, last_day = (
            self.starts[finest].min(initial=2**31),
            self.ends[finest].max(initial=0),
        )
        for k in np.flatnonzero(lives.first >= 0).tolist():
            if self.areas[k][-1] and self.areas[k] not in spelt:
                if self.ends[lives.last[k]] < last_day - 6 and k not in gone:
                    ended[self.periods[lives.last[k]].following()].append(k)
                if self.starts[lives.first[k]] > first_day + 6 and k not in come:
                    began[self.periods[lives.first[k]]].append(k)
        yield from self._grouped("area_ended", ended)
        yield from self._grouped("area_began", began)

    def _twins(self) -> Iterator[Problem]:
        """Like names in one parent, which no file has together for any period."""
        file, rows = self.ledger.origins.max(axis=1).to_numpy(), np.bincount(self.area)
        bounds = np.concatenate([[0], rows.cumsum()])
        spots = file.astype(np.int64) * len(self.periods) + self.when
        first_files = np.full(len(self.areas), len(self.ledger.files))
        for j, positions in reversed(list(enumerate(self.ledger.places.positions))):
            first_files[positions] = j
        for parent, members in self._members.items():
            if len(parent) < len(self.areas[0]) - 1:
                continue
            most = rows[members].max()
            late = [k for k in members[1:] if rows[k] < most or first_files[k]]
            for new in late if len(late) * len(members) <= MOST_COMPARED**2 else ():
                for old in (k for k in members if k < new or k not in late):
                    if are_alike(self.areas[old][-1], self.areas[new][-1]):
                        one, other = (spots[bounds[k] : bounds[k + 1]] for k in (old, new))
                        if not len(np.intersect1d(one, other)):
                            period = self.periods[self.lives.first[new]]
                            others = [self.areas[new]]
                            yield Problem("spelt_two_ways", self.areas[old], period, others=others)
