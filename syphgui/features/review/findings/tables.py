"""A review's tables."""

from collections.abc import Iterator, Sequence

from engine.data.periods.period import in_words
from engine.data.place_names import full_name
from engine.data.records.stored import Names
from engine.language import tr
from engine.results.review import Review
from engine.review.alerts import Alert
from syphgui.features.funding.findings.titles import product_titles
from syphgui.features.review.findings import words
from syphgui.features.review.findings.record import value_titles
from syphgui.findings.parts import Cell, Column, Table


def _percentages(title: str, shares: Sequence[float | None]) -> Column:
    return Column(title, [None if x is None else 100 * x for x in shares], 3)


def alerts_table(review: Review, alerts: Sequence[Alert] | None = None) -> Table:
    alerts = review.alerts if alerts is None else alerts
    columns = [
        Column(tr("Area"), list(map(words.alert_place, alerts))),
        Column(tr("Period"), [in_words(each.period) for each in alerts]),
        Column(tr("What happened"), list(map(words.alert_text, alerts))),
        Column(tr("Next step"), list(map(words.next_step, alerts))),
    ]
    return Table("review-alerts", tr("Alerts"), columns, tr("Alerts"))


def indicators_table(review: Review) -> Table:
    every = review.indicators
    columns = [
        Column(tr("Indicator"), [words.step_titles()[x.indicator] for x in every]),
        _percentages(tr("Actual (%)"), [x.actual for x in every]),
        _percentages(tr("Target (%)"), [x.target for x in every]),
        Column(tr("Status"), list(map(words.status_of, every))),
        Column(tr("Numerator"), [round(x.numerator) for x in every], 9),
        Column(tr("Denominator"), [round(x.denominator) for x in every], 9),
        _percentages(tr("Reports in (%)"), [x.reporting for x in every]),
    ]
    return Table("review-indicators", tr("Against the targets"), columns, tr("Targets"))


def areas_table(review: Review, paths: Sequence[Names]) -> Table:
    columns = [Column(tr("Area"), list(map(full_name, paths)))]
    for k, each in enumerate(review.indicators):
        own, name = [review.areas[path][k] for path in paths], words.step_titles()[each.indicator]
        if any(x.actual is not None for x in own):
            columns += [
                _percentages(f"{name} (%)", [x.actual for x in own]),
                _percentages(tr("{name}: target (%)", name=name), [x.target for x in own]),
                Column(tr("{name}: status", name=name), list(map(words.status_of, own))),
            ]
    return Table("review-areas", tr("Areas, the furthest behind first"), columns, tr("Areas"))


def orders_table(review: Review) -> Table:
    orders = [each for each in review.orders if each.adopted.any()]
    columns = [
        Column(tr("Packs"), [product_titles()[x.product] for x in orders]),
        _percentages(tr("Use, against the plan (%)"), [x.pace for x in orders]),
    ]
    for k, year in enumerate(review.plan.years):
        if review.period and review.period.end.year <= year <= review.period.end.year + 1:
            columns += [
                Column(tr("{year}: adopted", year=year), [x.adopted[k] for x in orders], 9),
                Column(tr("{year}: corrected", year=year), [x.corrected[k] for x in orders], 9),
            ]
    return Table("review-order", tr("The corrected order"), columns, tr("Order"))


def revision_tables(review: Review) -> Iterator[Table]:
    if not (revised := review.revised):
        return
    titles = value_titles(review.project)
    for key, title, pairs in [
        ("review-advice", tr("Levels advised"), revised.levers),
        ("review-values", tr("Assumptions changed since adoption"), revised.values),
    ]:
        columns = [
            Column(tr("Name"), [titles.get(name, name) for name in pairs]),
            Column(tr("Before"), [before for before, _ in pairs.values()]),
            Column(tr("After"), [after for _, after in pairs.values()]),
        ]
        yield Table(key, title, columns, tr("What changed"))


def plan_tables(review: Review) -> Iterator[Table]:
    """The plan as it was adopted."""
    plan = review.plan
    rows: list[tuple[str, Sequence[Cell]]] = [
        (f"{tr('Total cost')} ({plan.currency})", list(map(round, plan.total))),
        (f"{tr('New spending')} ({plan.currency})", list(map(round, plan.extra))),
        *(
            (
                tr("{name}: target (%)", name=words.step_titles()[step]),
                [round(100 * x, 1) for x in own.targets],
            )
            for step, own in plan.nation.courses.items()
        ),
        *(
            (tr("{product}: packs", product=product_titles()[product]), own.packs)
            for product, own in plan.nation.supplies.items()
        ),
    ]
    columns = [Column(tr("Item"), [title for title, _ in rows])]
    columns += [Column(str(y), [x[k] for _, x in rows], 15) for k, y in enumerate(plan.years)]
    yield Table("review-plan", adopted_as(review), columns, tr("Targets"))


def adopted_as(review: Review) -> str:
    return tr("“{name}”, adopted on {day}", name=review.plan.name, day=review.plan.day)
