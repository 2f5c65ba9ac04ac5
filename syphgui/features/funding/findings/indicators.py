"""The targets, and WHO's tables."""

from collections.abc import Iterator

import numpy as np

from engine.funding.reporting import Criterion
from engine.funding.targets import Target
from engine.language import tr
from engine.results.funding import FundedPlan
from syphgui.charts.description import Axis, Bars, Chart, Mark
from syphgui.features.antenatal.findings.words import tier_titles
from syphgui.features.funding.findings.titles import indicator_titles, scale_of
from syphgui.findings.parts import Column, Table
from syphgui.text.number_format import rounded


def targets_table(funded: FundedPlan) -> Table:
    targets, names = funded.targets, indicator_titles()
    scales = np.array([scale_of(each.indicator) for each in targets])
    columns = [
        Column(tr("Indicator"), [names[each.indicator][0] for each in targets]),
        Column(tr("Baseline"), scales * [each.baseline for each in targets], 3),
        *(
            Column(str(year), scales * [each.targets[k] for each in targets], 3)
            for k, year in enumerate(funded.budget.years)
        ),
    ]
    return Table("targets", tr("Targets"), columns, tr("Targets"))


def _source(target: Target) -> str:
    usual = {
        None: tr("The model's estimate, by WHO's method"),
        "typed": tr("Entered by the analyst"),
        "assumed": tr("Assumed"),
    }
    return usual.get(target.origin) or tr(target.source) or tr("The table of areas")


def tables(funded: FundedPlan) -> Iterator[Table]:
    names, years = indicator_titles(), funded.budget.years
    yield targets_table(funded)
    rows = [(each, part) for each in funded.targets for part in (1, 2)]
    counts = np.array([(each.numerators, each.denominators)[k - 1] for each, k in rows]).round()
    kinds = {1: tr("Numerator: {what}"), 2: tr("Denominator: {what}")}
    columns = [
        Column(tr("Indicator"), [names[each.indicator][0] for each, _ in rows]),
        Column(tr("Counts"), [kinds[k].format(what=names[each.indicator][k]) for each, k in rows]),
        *(Column(str(year), counts[:, k] if rows else []) for k, year in enumerate(years)),
        Column(tr("Source of the baseline"), [_source(each) for each, _ in rows]),
    ]
    yield Table("target-counts", tr("Numerators and denominators"), columns, tr("Targets"))
    yield _scorecard(funded)
    if reported := [each for each in funded.reported if each.indicator != "attended"]:
        sources = {True: tr("Not confirmed"), False: tr("UNAIDS Indicator Registry")}
        columns = [
            Column(tr("Indicator"), [names[each.indicator][0] for each in reported]),
            Column(tr("Year"), [each.year for each in reported], 4, grouped=False),
            Column(tr("Numerator"), [round(each.numerator) for each in reported]),
            Column(tr("Denominator"), [each.denominator for each in reported]),
            Column(tr("Value"), [x.value and x.value * scale_of(x.indicator) for x in reported], 3),
            Column(tr("Definition"), [sources[x.indicator == "congenital_rate"] for x in reported]),
        ]
        title = tr("Global AIDS Monitoring: reported figures only")
        yield Table("global-aids-monitoring", title, columns, tr("WHO"))


def _missing(criterion: Criterion) -> str:
    if criterion.missing is None:
        return tr("No figure")
    if not criterion.missing:
        return tr("Met") if criterion.year else tr("Met by the estimate; reports must show it")
    count = rounded(criterion.missing * scale_of(criterion.indicator), 3)
    if criterion.indicator == "congenital_rate":
        return tr("{count} too many", count=count)
    return tr("{count} points short", count=count)


def _scorecard(funded: FundedPlan) -> Table:
    criteria = funded.criteria
    scales = [scale_of(each.indicator) for each in criteria]
    bases = [
        tr("Reported for {year}", year=x.year)
        if x.year
        else tr("The plan's baseline") * (x.level is not None)
        for x in criteria
    ]
    columns = [
        Column(tr("Criterion"), [indicator_titles()[each.indicator][0] for each in criteria]),
        Column(tr("Needed"), [k * x.needed for k, x in zip(scales, criteria, strict=True)], 3),
        Column(
            tr("Reached"),
            [x.level and k * x.level for k, x in zip(scales, criteria, strict=True)],
            3,
        ),
        Column(tr("Source"), bases),
        Column(tr("What is missing"), list(map(_missing, criteria))),
    ]
    title = tr("WHO's criteria for elimination")
    if funded.tier:
        title = tr(
            "WHO's criteria for elimination. Level reached: {tier} (the lower tiers' limits are "
            "not confirmed)",
            tier=tier_titles()[funded.tier],
        )
    return Table("scorecard", title, columns, tr("WHO"))


def cascade(funded: FundedPlan) -> Iterator[Chart]:
    """The babies lost at each step of antenatal care."""
    if funded.babies_lost is None:
        return
    steps = [
        tr("No antenatal visit"),
        tr("A visit, but no test"),
        tr("Positive, but not treated"),
        tr("Despite treatment"),
    ]
    (planned, usual), rows = funded.babies_lost, np.arange(4.0)
    bars: list[Mark] = [
        Bars(tr("Current practice"), rows - 0.2, usual, None, 0.38, horizontal=True),
        Bars(tr("With the plan"), rows + 0.2, planned, 0, 0.38, horizontal=True),
    ]
    title = tr("Babies who die or are harmed in {year}", year=funded.budget.years[-1])
    axes = Axis(tr("Babies"), from_zero=True), Axis("", categories=steps)
    yield Chart("cascade", title, *axes, bars, tr("Charts"))
