"""Adopting a funded plan, which keeps its figures in the project as they are today."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from engine.antenatal.burden import HARM
from engine.arrays import Floats
from engine.country.audit import assumed_values
from engine.country.facts import PREGNANT
from engine.errors import InputError
from engine.fit.adoption import fingerprint
from engine.fit.choices import fitted_series
from engine.funding.cash import SERVICE_OF_USE
from engine.funding.sharing import stock_by_area
from engine.funding.supplies import Supply
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.country import Country
from engine.project.sections.review import (
    MOST_PLANS,
    AdoptedPlan,
    AdoptedPlans,
    Allotment,
    Basis,
    Course,
    Forecast,
    PlacePlan,
    Shipping,
    Step,
)
from engine.results.districts import residual_risk
from engine.results.funding import FundedPlan
from engine.review.progress import STEPS

_WOMEN = ("pregnant", "attending"), ("attending", "tested"), ("positive", "treated")


def _kept(values: Floats) -> tuple[float, ...]:
    return tuple(float(f"{x:.7g}") for x in np.maximum(np.nan_to_num(values), 0))


def adopt_plan(funded: FundedPlan, name: str = "", day: date | None = None) -> Project:
    """The funded plan's project, with that plan beside any that were adopted before."""
    project, years = funded.project, funded.budget.years
    earlier, day = project.section(AdoptedPlans).plans, day or date.today()
    if funded.failure:
        raise InputError(tr("This plan cannot be adopted. {cause}", cause=funded.failure))
    if len(earlier) >= MOST_PLANS:
        text = tr("A project keeps at most {most} adopted plans. Start a new one.", most=MOST_PLANS)
        raise InputError(text)
    taken = {plan.name for plan in earlier}
    if (name := name.strip()[:160]) in taken:
        raise InputError(tr("A plan is already adopted as “{name}”. Give another name.", name=name))
    usual = tr("Plan for {first}–{last}", first=years[0], last=years[-1])
    names = (usual, *(f"{usual} ({k})" for k in range(2, MOST_PLANS + 2)))
    areas, ladder = project.section(AntenatalSettings), funded.plan and funded.plan.ladder
    plan = AdoptedPlan(
        name=name or next(str(each) for each in names if each not in taken),
        day=day,
        first_year=years[0],
        currency=project.section(Country).currency,
        total=tuple(funded.budget.total.tolist()),
        extra=tuple(funded.budget.extra.tolist()),
        nation=(nation := _nation(funded)),
        areas=tuple(_areas(funded, nation)),
        shipping={supply.product: _shipping(supply) for supply in funded.supplies},
        wastage=areas.wastage,
        buffer=areas.buffer,
        harm_averted=HARM - residual_risk(project),
        levers=dict(ladder.recommended.values) if ladder else {},
        forecast=_forecast(funded),
        basis=basis_of(funded),
        data_until=max(x.end for x in areas.ledger.periods) if areas.ledger else None,
    )
    return project.with_section(AdoptedPlans(plans=(*earlier, plan)))


def _nation(funded: FundedPlan) -> PlacePlan:
    courses: dict[Step, Course] = {
        step: Course(baseline=each.baseline, targets=_kept(each.targets))
        for each in funded.targets
        for step in STEPS
        if each.indicator == step
    }
    if funded.costed:
        figures, served = funded.costed.activities[0].figures, funded.costed.served[0]
        pregnant, prevalence = figures["births"], float(figures["prevalence"][0])
        positive, tested = served.positive, served.tested + served.dual
    else:
        assert funded.areas and funded.districts
        women = {name: counts.sum(axis=0) for name, counts in funded.areas.women.items()}
        pregnant, prevalence = women["pregnant"], funded.districts.estimate.total.prevalence.value
        positive, tested = women["positive"], women["tested"]
    return PlacePlan(
        pregnant=_kept(pregnant),
        prevalence=prevalence,
        positivity=float(positive[0] / max(tested[0], 1e-300)),
        courses=courses,
        supplies={
            x.product: Allotment(
                need=_kept(x.bought.need), packs=_kept(x.bought.packs), stock=x.on_hand + x.on_order
            )
            for x in funded.supplies
        },
    )


def _areas(funded: FundedPlan, nation: PlacePlan) -> Iterator[PlacePlan]:
    if not (funded.areas and funded.districts):
        return
    shared, estimate = funded.areas, funded.districts.estimate
    paths, women = estimate.grid.levels[-1].areas, shared.women
    prevalence = {area.path: area.prevalence.value for area in estimate.by_depth[-1]}
    stock = {
        x: stock_by_area(funded.project, x, paths, need[:, 0]) for x, need in shared.needs.items()
    }
    counted = estimate.coverage.pregnancies.value
    for k, path in enumerate(paths):
        courses = {}
        for row, (step, (among, some)) in enumerate(zip(STEPS, _WOMEN, strict=True)):
            if step in nation.courses and women[among][k].all():
                own, usual = estimate.coverage.shares[row][k], nation.courses[step].baseline
                unknown = np.isnan(own) or (row == 0 and estimate.coverage.merged)
                targets = _kept(women[some][k] / women[among][k])
                courses[step] = Course(baseline=usual if unknown else float(own), targets=targets)
        yield PlacePlan(
            path=path,
            pregnant=_kept(women["pregnant"][k]),
            counted=None if np.isnan(counted[k]) else float(counted[k]),
            prevalence=prevalence[path],
            positivity=float(women["positive"][k, 0] / max(women["tested"][k, 0], 1e-300)),
            courses=courses,
            supplies={
                x: Allotment(
                    need=_kept(need[k]), packs=_kept(shared.packs[x][k]), stock=stock[x][k]
                )
                for x, need in shared.needs.items()
                if need[k].any()
            },
        )


def _shipping(supply: Supply) -> Shipping:
    own = sum(x.sum() for use, x in supply.uses.items() if "antenatal" in SERVICE_OF_USE[use])
    return Shipping(
        pack=supply.pack,
        antenatal=float(own / max(supply.bought.need.sum(), 1e-300)),
        arrivals=tuple((each.arrives, each.packs) for each in supply.deliveries),
    )


def _forecast(funded: FundedPlan) -> Forecast | None:
    """The fit's band for a new routine figure, lowered by as much as the plan lowers prevalence."""
    if not (funded.plan and funded.plan.recommended and funded.situation):
        return None
    routine = [
        series.name
        for series in sorted(fitted_series(funded.project), key=lambda x: not x.of_areas)
        if any(each.origin == "routine" for each in series.observations)
    ]
    curves = {x.name: x for x in funded.situation.fit.series if x.output == PREGNANT}
    curve = next((curves[name] for name in routine if name in curves), None)
    times = np.array(funded.budget.years) + 0.5
    if curve is None or not curve.predicted_low or curve.end[-1] < times[-1]:
        return None
    outcomes, middles = (
        funded.plan.recommended.comparison.outcomes,
        np.add(curve.start, curve.end) / 2,
    )
    today, planned = (outcomes[k].stocks[PREGNANT][0, : len(times)] for k in (0, -1))
    low, high = (
        _kept(np.interp(times, middles, end) * planned / today)
        for end in (curve.predicted_low, curve.predicted_high)
    )
    return Forecast(low=low, high=high)


def basis_of(funded: FundedPlan, year: int | None = None) -> Basis | None:
    """With the prevalence in `year`, which by default is the last of the data."""
    if (situation := funded.situation) is None:
        return None
    project, year = funded.project, year or situation.last_year
    return Basis(
        fit=fingerprint(project),
        year=year,
        prevalence=float(situation.level(PREGNANT, year).value),
        series={
            series.name: {x.start: x.value for x in series.observations if x.value is not None}
            for series in fitted_series(project)
        },
        values=assumed_values(project),
    )
