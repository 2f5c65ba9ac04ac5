"""Each step of care against its target for the date, and the babies that this has saved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from engine.arrays import Booleans, Floats
from engine.data.periods.period import Period, lengths_of
from engine.project.sections.review import AdoptedPlan, Course, PlacePlan, Step
from engine.review.panel import Panel

Status = Literal["ahead", "on_track", "behind", "too_early"]
STEPS: tuple[Step, ...] = get_args(Step)

# Assumed: how near is on track, the widest interval that can say so, and the least reporting.
_MARGIN, _WIDEST, _LEAST_REPORTING, _Z = 0.03, 0.2, 0.5, 1.96


@dataclass(frozen=True)
class Standing:
    """`low` and `high` are Wilson's 95% interval. `reporting` is the share of the expected reports,
    by pregnancies, that have this figure."""

    indicator: Step
    actual: float | None
    target: float
    status: Status
    numerator: float = 0
    denominator: float = 0
    low: float | None = None
    high: float | None = None
    reporting: float = 0


@dataclass(frozen=True, eq=False)
class Tracks:
    """A panel beside its plan. Arrays are (area, period), and mappings are by step.

    `some` of `among` women had each step. Where its own denominator was not reported, the plan's
    stands in. Periods outside the plan's years are not `inside`.
    """

    panel: Panel
    plan: AdoptedPlan
    places: Sequence[PlacePlan | None]
    inside: Booleans
    pregnant: Floats
    planned: Floats  # the pregnancies that the order was for
    prevalence: Floats
    some: Mapping[Step, Floats]
    among: Mapping[Step, Floats]
    targets: Mapping[Step, Floats]
    baselines: Mapping[Step, Floats]
    national: Mapping[Step, Floats]

    @property
    def this_year(self) -> Booleans:
        """The periods of the latest year that is reviewed."""
        years = np.array([period.year for period in self.panel.periods])
        return np.asarray(self.inside & (years == years[self.inside].max(initial=0)))


def middles_of(periods: Sequence[Period]) -> Floats:
    """In calendar years."""
    starts = [p.start.year + (p.start.month - 1) / 12 + (p.start.day - 1) / 365 for p in periods]
    return np.asarray(starts + lengths_of(periods) / 2)


def target_at(course: Course, times: Floats) -> Floats:
    """`times` are years since the plan's start."""
    knots = [0, *(k + 0.5 for k in range(len(course.targets)))]
    return np.interp(times, knots, [course.baseline, *course.targets])


def tracks_of(panel: Panel, plan: AdoptedPlan, places: Sequence[PlacePlan | None]) -> Tracks:
    """`places` has each area's own plan. One that has none is held to the nation's targets."""
    counts, nation, lengths = panel.counts, plan.nation, panel.lengths
    times = middles_of(panel.periods) - plan.first_year
    year = np.clip(times.astype(int), 0, len(plan.years) - 1)
    own = [
        x or (nation if not any(path) else None)
        for x, path in zip(places, panel.areas, strict=True)
    ]
    planned = np.array([np.array(x.pregnant)[year] if x else np.nan * year for x in own]) * lengths
    scale = np.array(
        [[x.counted / x.pregnant[0] if x and x.counted and x.pregnant[0] else 1] for x in own]
    )
    pregnant = np.where(np.isnan(counts["pregnancies"]), scale * planned, counts["pregnancies"])
    courses = {
        step: [(x or nation).courses.get(step, course) for x in own]
        for step, course in nation.courses.items()
    }
    targets = {s: np.array([target_at(x, times) for x in each]) for s, each in courses.items()}
    attending = pregnant * targets.get("attended", 1)
    among: dict[Step, Floats] = {
        "attended": pregnant,
        "tested": np.where(np.isnan(counts["visits"]), attending, counts["visits"]),
        "treated": counts["positive"],
    }
    return Tracks(
        panel=panel,
        plan=plan,
        places=own,
        inside=(times > 0) & (times < len(plan.years)),
        pregnant=pregnant,
        planned=planned,
        prevalence=np.array([[(x or nation).prevalence] for x in own]),
        some={
            "attended": counts["visits"],
            "tested": counts["tested"],
            "treated": counts["treated"],
        },
        among=among,
        targets=targets,
        baselines={s: np.array([[x.baseline] for x in each]) for s, each in courses.items()},
        national={step: target_at(course, times) for step, course in nation.courses.items()},
    )


def standing(tracks: Tracks, step: Step, rows: Sequence[int] | None, periods: Booleans) -> Standing:
    """Of these areas or, with None, of the nation. Only those that reported are counted, against
    their own targets; the nation's target moves by as much as theirs differ from all areas'."""
    chosen = (slice(None) if rows is None else np.array(rows)[:, None], np.flatnonzero(periods))
    some, among, targets = (x[step][chosen] for x in (tracks.some, tracks.among, tracks.targets))
    sizes = tracks.pregnant[chosen]
    sizes = (
        np.nan_to_num(sizes, nan=float(np.nanmean(sizes)) if np.isfinite(sizes).any() else 1) + 1e-9
    )
    known = np.isfinite(some + among)
    sizes = sizes * (known | tracks.panel.expected[chosen])
    national = tracks.national[step][periods]
    if not (among[known].sum() > 0):
        due = targets if rows is not None else national
        return Standing(
            step, None, float(due.mean()) if due.size else _start(tracks, step, rows), "too_early"
        )
    target = float(np.average(targets[known], weights=sizes[known]))
    if rows is None:
        target += national.mean() - np.average(targets, weights=sizes)
    top, whole = float(some[known].sum()), float(among[known].sum())
    actual, reporting = top / whole, float(sizes[known].sum() / sizes.sum())
    low, high = _wilson(min(actual, 1), whole)
    status: Status = "on_track" if high - low <= _WIDEST else "too_early"
    if actual < target - _MARGIN and high < target:
        status = "behind"
    elif actual > target + _MARGIN and (low > target or actual > 1):
        status = "ahead"
    if reporting < _LEAST_REPORTING:
        status = "too_early"
    return Standing(step, actual, float(target), status, top, whole, low, high, reporting)


def _start(tracks: Tracks, step: Step, rows: Sequence[int] | None) -> float:
    own = tracks.plan.nation.courses[step].baseline
    return own if rows is None else float(tracks.baselines[step][list(rows)].mean())


def _wilson(share: float, count: float) -> tuple[float, float]:
    pull = _Z**2 / count
    half = _Z * np.sqrt(share * (1 - share) / count + pull / (4 * count))
    return float((share + pull / 2 - half) / (1 + pull)), float(
        (share + pull / 2 + half) / (1 + pull)
    )


def babies(tracks: Tracks) -> tuple[float, float] | None:
    """Saved since the plan began, against its baseline, and lost by falling short of its targets.

    It counts only what was reported, and only the direct effect of treating infected mothers. A
    step that has no figure is taken to be unchanged.
    """
    reported = ~np.isnan(tracks.some["tested"] + tracks.pregnant) & tracks.inside
    if not reported.any():
        return None
    actual, usual, planned = (np.ones(reported.shape) for _ in range(3))
    for step, targets in tracks.targets.items():
        with np.errstate(all="ignore"):
            shares = np.minimum(tracks.some[step] / tracks.among[step], 1)
        baseline, known = tracks.baselines[step], np.isfinite(shares)
        actual *= np.where(known, shares, baseline)
        planned *= np.where(known, targets, baseline)
        usual *= baseline
    worth = (tracks.pregnant * tracks.prevalence * tracks.plan.harm_averted)[reported]
    saved, lost = (float(worth @ x[reported]) for x in (actual - usual, planned - actual))
    return saved, max(lost, 0.0)
