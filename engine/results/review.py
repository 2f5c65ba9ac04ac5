"""The review: where an adopted plan stands, what needs a call, and what a new fit has changed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from engine.data.periods.period import Period
from engine.data.records.stored import Names
from engine.errors import InputError, RunError
from engine.fit.adoption import fingerprint, fit_in_use
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.review import AdoptedPlan, AdoptedPlans, Basis
from engine.results.adopting import basis_of
from engine.results.fit import assess_fit, using
from engine.results.funding import fund, has_national_plan
from engine.review.alerts import Alert, alerts_in, in_order
from engine.review.panel import panel_of
from engine.review.progress import Standing, Status, Tracks, babies, standing, tracks_of
from engine.review.stock import CorrectedOrder, corrected_orders, stock_alerts

_SAME_LEVEL = 0.1  # of a lever's adopted level, within which the advice stands; assumed


@dataclass(frozen=True)
class ForecastCheck:
    """The share of this year's tests that were positive, and the adopted band for it."""

    positivity: float
    low: float
    high: float

    @property
    def held(self) -> bool:
        return self.low <= self.positivity <= self.high


@dataclass(frozen=True)
class Revised:
    """What a new fit has changed. `series` has the number of figures that are new or different, and
    `values` and `levers` each changed one as it was and as it is; None is unset, or not advised."""

    year: int
    before: float
    after: float
    series: Mapping[str, int]
    values: Mapping[str, tuple[float | None, float | None]]
    levers: Mapping[str, tuple[float | None, float | None]]

    @property
    def advice_stands(self) -> bool:
        return not self.levers


@dataclass(frozen=True, eq=False)
class Review:
    """Standings are for the `period`: the latest year of the plan that has figures, so far. With no
    period, the figures end before the plan or start after it. `history` is by single period.
    `babies` are those saved and those lost to the shortfall."""

    project: Project
    plan: AdoptedPlan
    indicators: Sequence[Standing]
    period: Period | None = None
    areas: Mapping[Names, Sequence[Standing]] = field(default_factory=dict)
    history: Mapping[Period, Sequence[Standing]] = field(default_factory=dict)
    alerts: Sequence[Alert] = ()
    babies: tuple[float, float] | None = None
    orders: Sequence[CorrectedOrder] = ()
    forecast: ForecastCheck | None = None
    revised: Revised | None = None

    @property
    def status(self) -> Status:
        """Of the whole plan: that of its weakest step which can be judged."""
        order: list[Status] = ["behind", "on_track", "ahead"]
        found = {each.status for each in self.indicators}
        return next((status for status in order if status in found), "too_early")

    @property
    def collapsed(self) -> bool:
        """Whether tests, or reports of them, have fallen in most areas."""
        return any(
            x.kind in ("testing_fell", "no_report") and x.areas > 1 and not x.area
            for x in self.alerts
        )

    @property
    def awaits_a_fit(self) -> bool:
        """Whether the estimate is yet to be made again from the figures as they now are."""
        return self.plan.basis is not None and not fit_in_use(self.project)


def _in_review(project: Project) -> AdoptedPlan:
    if (plan := project.section(AdoptedPlans).in_review) is None:
        raise InputError(
            tr("No plan is adopted yet. Adopt one on the Review step, or with “budget --adopt”.")
        )
    return plan


def with_plan_chosen(project: Project, name: str | None) -> Project:
    """With the adopted plan of that name in review. None leaves the choice as it is."""
    name = _in_review(project).name if name is None else name
    names = [plan.name for plan in project.section(AdoptedPlans).plans]
    if name not in names:
        text = tr("No plan is adopted as “{name}”; choose from: {known}.")
        raise InputError(text.format(name=name, known=", ".join(names)))
    return project.with_changes(AdoptedPlans, {"chosen": "" if name == names[-1] else name})


def refitted(project: Project, monitor: Monitor) -> Project:
    """Using a fit to its figures as they now are."""
    if fit_in_use(project):
        return project
    assessed = assess_fit(project, monitor)
    if assessed.failure:
        raise RunError(assessed.failure)
    return using(project, assessed.fit)


def review(project: Project, monitor: Monitor) -> Review:
    """It never fits. If the project has a newer fit than the plan's, it says what that changed."""
    plan, settings = _in_review(project), project.section(AntenatalSettings)
    monitor.report(0, tr("Reviewing the plan"))
    waiting = [Standing(k, None, x.baseline, "too_early") for k, x in plan.nation.courses.items()]
    found = Review(project, plan, waiting)
    if (ledger := settings.ledger) and (panel := panel_of(ledger, plan.data_until)):
        places = {ledger.position_of(place.path): place for place in plan.areas}
        own = [places.get(ledger.position_of(path)) for path in panel.areas]
        found = _against(found, tracks_of(panel, plan, own), monitor.part(0, 0.2))
    newer = plan.basis and fit_in_use(project) and fingerprint(project) != plan.basis.fit
    if plan.basis and newer and has_national_plan(project):
        return replace(found, revised=_revised(project, plan, plan.basis, monitor.part(0.2, 1)))
    return found


def _against(found: Review, tracks: Tracks, monitor: Monitor) -> Review:
    panel, now, steps = tracks.panel, tracks.this_year, list(tracks.targets)
    periods, areas = [panel.periods[k] for k in np.flatnonzero(now)], {}
    for k, path in enumerate(panel.areas):
        monitor.check()
        if (panel.expected[k] & now).any() or panel.expected[k, -1]:
            areas[path] = [standing(tracks, step, [k], now) for step in steps]
    positions = np.arange(len(now))
    found = replace(
        found,
        indicators=[standing(tracks, step, None, now) for step in steps],
        period=Period(periods[0].start, periods[-1].end) if periods else None,
        areas=dict(sorted(areas.items(), key=lambda pair: _need(pair[1]))),
        history={
            panel.periods[k]: [standing(tracks, step, None, positions == k) for step in steps]
            for k in positions
            if -2 <= panel.periods[k].year - found.plan.first_year < len(found.plan.years)
        },
        alerts=alerts_in(panel),
        forecast=_forecast(tracks, periods[-1].year) if periods else None,
    )
    if found.collapsed:  # an order must not be cut, or deaths be counted, on missing reports
        return found
    alerts = in_order([*found.alerts, *stock_alerts(tracks)])
    return replace(
        found, alerts=alerts, babies=babies(tracks), orders=list(corrected_orders(tracks))
    )


def _need(standings: Sequence[Standing]) -> float:
    """Areas are ranked by the share of their women that the steps which are behind have lost."""
    behind = [(x.actual or 0) / x.target for x in standings if x.status == "behind"]
    return float(np.prod(behind)) + all(x.status == "too_early" for x in standings)


def _forecast(tracks: Tracks, year: int) -> ForecastCheck | None:
    positive, tested = (tracks.panel.counts[x][:, tracks.this_year] for x in ("positive", "tested"))
    known, band = np.isfinite(positive + tested), tracks.plan.forecast
    if band is None or not (count := tested[known].sum()) > 0:
        return None
    share, k = float(positive[known].sum() / count), year - tracks.plan.first_year
    return ForecastCheck(share, band.low[k], band.high[k])


def _revised(project: Project, plan: AdoptedPlan, old: Basis, monitor: Monitor) -> Revised:
    funded = fund(project, monitor)
    new = basis_of(funded, old.year)
    assert new and funded.plan and funded.plan.ladder
    advised = funded.plan.ladder.recommended.values

    def differing(
        before: Mapping[str, float], after: Mapping[str, float], within: float
    ) -> dict[str, tuple[float | None, float | None]]:
        pairs = {name: (before.get(name), after.get(name)) for name in {**before, **after}}
        return {
            name: (a, b)
            for name, (a, b) in pairs.items()
            if a is None or b is None or abs(a - b) > within * abs(a)
        }

    figures = {
        name: len(
            {
                day
                for day, _ in {*old.series.get(name, {}).items()}
                ^ {*new.series.get(name, {}).items()}
            }
        )
        for name in {**old.series, **new.series}
    }
    return Revised(
        old.year,
        old.prevalence,
        new.prevalence,
        {name: count for name, count in figures.items() if count},
        differing(old.values, new.values, 1e-6),
        differing(plan.levers, advised, _SAME_LEVEL),
    )
