"""The charts of a comparison of scenarios."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.arrays import Floats
from engine.language import tr
from engine.planning.economics import acceptability
from engine.planning.future import INFECTIONS, Outcomes
from engine.planning.targets import targets_of
from syphgui.charts.description import Axis, Band, Bars, Chart, Line, Mark, Points, Rule
from syphgui.features.plan.findings.view import PlanView
from syphgui.findings.clock import unit_name

_THRESHOLDS = 81


def _colour(position: int) -> int | None:
    """Current practice is grey."""
    return position - 1 if position else None


def outcome_charts(view: PlanView, focus: int) -> list[Chart]:
    """Each scenario over time, with intervals for current practice and the one at `focus`."""
    comparison, settings, future = view.comparison, view.settings, view.comparison.future
    per = tr("per {unit}", unit=unit_name(view.horizon.unit))
    targets = targets_of(future)
    tabs = {"prevalence": tr("Prevalence"), "cost": tr("Spending"), "reported": tr("Prevalence")}

    def chart(
        key: str, title: str, unit: str, of: Callable[[Outcomes], Floats], goal: float | None = None
    ) -> Chart:
        x, marks = view.horizon.labels, list[Mark]()
        for position, (name, outcomes) in enumerate(
            zip(view.names, comparison.outcomes, strict=True)
        ):
            values, colour = of(outcomes), _colour(position)
            if position in (0, focus) and (interval := comparison.interval(values)):
                marks.append(Band("" if position else tr("95% interval"), x, *interval, colour))
            line = Line(name, x, values[0], colour, "solid" if position else "dashed")
            marks.append(line if len(x) > 1 else Points(name, x, values[0], colour))
        if goal is not None:
            marks.append(Rule(tr("{year} target", year=settings.target_year), y=goal))
        axis = Axis(unit, from_zero=True)
        return Chart(
            f"plan-{key}", title, view.time_axis(), axis, marks, tabs.get(key, tr("Outcomes"))
        )

    people = tr("People") if view.scale == 1 else tr("Per 100,000")
    goal = None
    if "incidence" in targets and future.base_infections is not None and view.model.levers:
        goal = float(future.base_infections[0]) * (1 - settings.incidence_cut) * view.scale
    charts = [
        chart(
            "infections",
            tr("New infections"),
            f"{people} {per}",
            lambda o: o.flows[INFECTIONS] * view.scale,
            goal,
        )
    ]
    if "congenital" in targets:
        title, unit = tr("Congenital syphilis"), tr("Per 100,000 births")
        charts.append(
            chart("congenital", title, unit, Outcomes.congenital_rate, settings.congenital_limit)
        )
    charts.append(
        chart(
            "prevalence",
            tr("People infected"),
            people,
            lambda o: o.stocks["prevalence"] * view.scale,
        )
    )
    if comparison.has("cost"):
        unit = f"{view.currency} {per}"
        charts.append(
            chart("cost", tr("Cost, before discounting"), unit, lambda o: o.flows["cost"])
        )
    elif comparison.has("reported_cases"):
        unit = f"{people} {per}"
        charts.append(
            chart(
                "reported",
                tr("Reported cases"),
                unit,
                lambda o: o.flows["reported_cases"] * view.scale,
            )
        )
    return charts


def group_charts(view: PlanView, focus: int) -> list[Chart]:
    groups, outcomes = view.model.plan.prevalences, view.comparison.outcomes
    shown = list(dict.fromkeys([0, focus]))
    if not groups:
        return []
    shares = all(view.model.outputs[name].unit == "proportion" for name in groups)
    bars = [
        Bars(
            view.names[position],
            np.arange(len(groups), dtype=float) + 0.36 * (order - (len(shown) - 1) / 2),
            np.array([outcomes[position].stocks[name][0, -1] for name in groups])
            * (100 if shares else 1),
            _colour(position),
            0.34,
            horizontal=True,
        )
        for order, position in enumerate(shown)
    ]
    title = tr("By group, in the last year")
    x = Axis(tr("Per cent infected") if shares else "", from_zero=True)
    y = Axis("", categories=[_group(view.model.title_of(name)) for name in groups])
    return [Chart("plan-groups", title, x, y, bars, tr("Prevalence"))]


def _group(title: str) -> str:
    """The part of "Prevalence, all women" that the chart has not said already."""
    return title.partition(", ")[2] or title


def value_charts(view: PlanView) -> list[Chart]:
    comparison = view.comparison
    if not comparison.has("cost") or len(comparison.scenarios) < 2:
        return []
    gains, extra = comparison.averted(comparison.benefit), comparison.extra_costs
    frontier = [k for k, each in enumerate(comparison.standings) if each.status == "frontier"]
    frontier.sort(key=lambda k: gains[k, 0])
    marks: list[Mark] = [Line(tr("Frontier"), gains[frontier, 0], extra[frontier, 0], None, "thin")]
    marks += [
        Points(name, gains[k, :1], extra[k, :1], _colour(k), hollow=k not in frontier, size=10)
        for k, name in enumerate(view.names)
    ]
    x = Axis(tr("{things} averted", things=view.title(comparison.benefit)))
    y = Axis(tr("Extra cost ({currency})", currency=view.currency))
    tab = tr("Value for money")
    charts = [Chart("plan-frontier", tr("Cost against health gained"), x, y, marks, tab)]
    if comparison.draws.any():
        threshold_value = view.result.threshold.value if view.result.threshold else None
        thresholds = _thresholds([threshold_value, *(each.icer for each in comparison.standings)])
        chances = acceptability(extra[:, comparison.draws], gains[:, comparison.draws], thresholds)
        lines: list[Mark] = [
            Line(name, thresholds, 100 * chances[k], _colour(k), "solid" if k else "dashed")
            for k, name in enumerate(view.names)
        ]
        if threshold := view.result.threshold:
            lines.append(Rule(tr("Threshold"), x=max(threshold.value, thresholds[0])))
        worth = tr(
            "Willingness to pay ({currency} {per})",
            currency=view.currency,
            per=view.per_benefit,
        )
        x, y = Axis(worth, log=True, tight=True), Axis(tr("Per cent of draws"), limits=(-2, 102))
        title = tr("Chance of being the best buy")
        if view.result.placeholders:
            title = tr("Chance of being the best buy, on placeholder prices")
        charts.append(Chart("plan-acceptability", title, x, y, lines, tab))
    return charts


def _thresholds(icers: Sequence[float | None]) -> Floats:
    """From well below the cheapest step along the frontier to well above the dearest."""
    steps = [icer for icer in icers if icer] or [100.0]
    return np.geomspace(min(steps) / 10, max(steps) * 10, _THRESHOLDS)
