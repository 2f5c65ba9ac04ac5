"""A fit's estimates, and a record of how they were made."""

import numpy as np

from engine.fit.quality import LITTLE, MUCH, now_position
from engine.fit.titles import plain_title, title_of
from engine.language import marked, tr, tr_n
from engine.model.definition import Model
from engine.model.setup import Setup
from engine.project.sections.fit_result import Estimate, FitResult, Interval
from syphgui.charts.description import Axis, Band, Chart, Line, Mark
from syphgui.features.fit.findings.curves import CurveView
from syphgui.findings.inputs import unit_of
from syphgui.findings.parts import Cell, Column, Table
from syphgui.text.number_format import exact, percent, rounded


def error_names() -> dict[str, str]:
    return {
        "drifting": tr("Scatter and drift"),
        "negative_binomial": tr("Negative binomial"),
        "poisson": tr("Poisson"),
        "binomial": tr("Binomial"),
        "log_least_squares": tr("Least squares on logarithms"),
    }


def correction_title(correction: Estimate) -> str:
    return {
        "one": tr("Correction for one test alone"),
        "unknown": tr("Correction for an unknown test"),
        "routine": tr("Correction for routine testing"),
        "blood_donors": tr("Correction for blood donors"),
    }.get(correction.name, correction.name)


def prior_names() -> dict[str, str]:
    return {
        "lognormal": tr("Lognormal"),
        "log_uniform": tr("Log-uniform"),
        "normal": tr("Normal"),
        "uniform": tr("Uniform"),
    }


def _basis(estimate: Estimate) -> str:
    if estimate.at_bound:
        return tr("its bound") if estimate.best_fit is None else tr("data and bound")
    if estimate.narrowed < LITTLE:
        return tr("the prior")
    return tr("the data") if estimate.narrowed > MUCH else tr("data and prior")


def _prior(estimate: Estimate) -> str:
    if estimate.year is not None:
        return tr("Near the value before it")
    kind = prior_names()[estimate.prior]
    if "uniform" not in estimate.prior:
        kind = tr("{kind} about {centre}", kind=kind, centre=rounded(estimate.centre, 3))
    return f"{kind} ({tr(estimate.source) or tr('assumed')})"


def estimates_table(setup: Setup, result: FitResult) -> Table:
    own, model = result.estimates, setup.model
    each, factors = [*own, *result.corrections], result.corrections
    one_run = result.centred and not result.medians
    derived = [
        (tr("R0 at the start"), result.r0_start),
        (tr("R0 at the end of the data"), result.r0_latest),
    ]
    r0 = {title: found for title, found in derived if found}
    rows: list[Interval] = [*each, *r0.values()]

    def column(title: str, cells: list[Cell], digits: int = 3) -> Column:
        return Column(
            title,
            [*cells, *[""] * len(r0)] if isinstance(cells[0], str) else [*cells, *[None] * len(r0)],
            digits,
        )

    columns = [
        Column(
            tr("Name"), [*(title_of(model, e) for e in own), *map(correction_title, factors), *r0]
        ),
        Column(tr("Estimate"), [row.value for row in rows]),
        Column(tr("2.5%"), [row.low for row in rows]),
        Column(tr("97.5%"), [row.high for row in rows]),
        column(
            tr("Unit"),
            [
                *(unit_of(setup, e.name.partition("@")[0]) for e in own),
                *[tr("times")] * len(factors),
            ],
        ),
        column(tr("Set mostly by"), [_basis(e) for e in each]),
        *([column(tr("Best fit"), [e.best_fit for e in each], 4)] if one_run else []),
        column(tr("Symbol"), [e.name for e in each]),
        column(tr("Moves with it"), [", ".join(e.along) for e in each]),
        column(tr("Prior"), [_prior(e) for e in each]),
        column(tr("Lowest allowed"), [e.lowest for e in each]),
        column(tr("Highest allowed"), [e.highest for e in each]),
        column(tr("R-hat"), [e.r_hat for e in each], 4),
        column(tr("Effective draws"), [e.effective_draws for e in each]),
    ]
    title = tr("Estimates, with 95% intervals") if result.sampling else tr("Estimates")
    return Table("fit-estimates", title, columns, tab=tr("Estimates"))


def implied_tables(model: Model, result: FitResult) -> list[Table]:
    """Prevalence by group, for a model that has groups."""
    shares = {name: each for name, each in result.implied.items() if name != "incidence"}
    if not shares:
        return []
    titles = {"value": tr("Estimate (%)"), "low": tr("95% from"), "high": tr("95% to")}
    columns = [Column(tr("Name"), [model.title_of(name) for name in shares])]
    for key, title in titles.items():
        cells = [getattr(each, key) for each in shares.values()]
        columns.append(Column(title, [cell and 100 * cell for cell in cells], 2))
    measured = {curve.output for curve in result.series}
    basis = [
        tr("Its own data") if name in measured else tr("The model's assumptions") for name in shares
    ]
    columns.append(Column(tr("Rests mainly on"), basis))
    year = int(result.outlook[0].start[now_position(result)])
    return [Table("fit-groups", tr("Active syphilis in {year}", year=year), columns, tr("Groups"))]


def _corners(result: FitResult, first: Estimate) -> list[tuple[float, Interval]]:
    """The times at which a trend turns or jumps, each with the estimate that holds there."""
    named: dict[str, Interval] = {e.name: e for e in result.estimates}
    corners: list[tuple[float, Interval]] = [(0.0, first)]
    for position, change in enumerate(result.setup.schedules[first.name], 1):
        if change.time > result.setup.until:
            return corners
        if not change.ramp:
            corners.append((change.time, corners[-1][1]))
        name = f"{first.name}@{position}"
        corners.append((change.time, named.get(name) or _ahead(result, name) or first))
    return [*corners, (result.setup.until, corners[-1][1])]


def _ahead(result: FitResult, name: str) -> Interval | None:
    """A knot after the data, which is drawn and not estimated."""
    if name in result.draws:
        value, low, high = np.quantile(result.draws[name], [0.5, 0.025, 0.975])
        return Interval(value=value, low=low, high=high)
    return Interval(value=result.setup.centre[name]) if name in result.setup.centre else None


def trend_charts(model: Model, result: FitResult) -> list[Chart]:
    charts = []
    for first in result.estimates:
        if any(e.year and e.name.startswith(f"{first.name}@") for e in result.estimates):
            times, rows = zip(*_corners(result, first), strict=True)
            x = result.setup.start_year + np.array(times) / model.units_per_year
            value, low, high = np.array([(e.value, e.low, e.high) for e in rows], dtype=float).T
            marks: list[Mark] = (
                [Band(tr("95% interval"), x, low / first.value, high / first.value)]
                if result.sampling
                else []
            )
            marks.append(Line(tr("Estimate"), x, value / first.value))
            across, up = (
                Axis(tr("Year"), grouped=False, tight=True),
                Axis(tr("Times the first value")),
            )
            title = tr("Fitted trend: {title}", title=plain_title(model, first))
            charts.append(
                Chart(f"fit-trend-{first.name}", title, across, up, marks, tab=tr("Trend"))
            )
    return charts


def method_table(model: Model, result: FitResult) -> Table:
    setup, sampling = result.setup, result.sampling
    population = tr("Not needed") if result.population is None else rounded(result.population)
    if result.population and not result.population_given:
        population = tr("{count}, the model's own", count=population)
    start = (
        marked("{year}, at equilibrium")
        if setup.from_equilibrium
        else marked("{year}, from the starting values")
    )
    rows = [
        (tr("Population"), population),
        (tr("The model starts in"), tr(start, year=exact(round(setup.start_year, 2)))),
    ]
    for curve in result.series:
        how = tr_n(
            "{count} value to {year}, against {output}",
            "{count} values to {year}, against {output}",
            sum(curve.used),
            year=CurveView(curve).last_fitted_year,
            output=model.title_of(curve.output),
        )
        rows.append((curve.name, how))
        how = error_names()[curve.error or "poisson"]
        if curve.scatter and curve.drift:
            how = tr(
                "A scatter of {scatter} beyond counting, and a drift of {drift} a year",
                scatter=percent(curve.scatter),
                drift=percent(curve.drift),
            )
        elif curve.scatter:
            how = tr("{how}, with a scatter of {scatter}", how=how, scatter=percent(curve.scatter))
        rows.append((tr("Errors of {name}", name=curve.name), how))
    agreed = tr(
        "{some} of {all} reached the best fit", some=result.starts_agreeing, all=result.starts
    )
    rows.append((tr("Starts"), agreed))
    if sampling:
        central = tr("The middle of the draws, as the best fit lies to one side of them")
        basis = central if result.centred else tr("The best fit")
        rows += [
            (tr("Estimates are from"), tr("The medians of the draws") if result.medians else basis),
            (tr("Fewest effective draws"), rounded(sampling.effective_draws, 3)),
            (tr("Largest R-hat"), rounded(sampling.r_hat)),
            (tr("Runs of the model while sampling"), rounded(sampling.runs)),
        ]
    columns = [
        Column(tr("Item"), [row[0] for row in rows]),
        Column(tr("Detail"), [row[1] for row in rows]),
    ]
    return Table("fit-method", tr("How the fit was made"), columns, tab=tr("Method"))
