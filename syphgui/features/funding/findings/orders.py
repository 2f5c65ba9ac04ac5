"""The order as tables: for the nation, by delivery and by area."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.funding.stock_files import StockFile
from engine.funding.supplies import Supply
from engine.language import tr, with_note
from engine.project.sections.antenatal import AntenatalSettings
from engine.results.funding import FundedPlan
from syphgui.features.funding.findings import money, titles
from syphgui.findings.parts import Column, Table
from syphgui.text.number_format import percent, rounded


def wanted(funded: FundedPlan) -> list[Supply]:
    return [supply for supply in funded.supplies if supply.bought.need.any()]


def packs_table(funded: FundedPlan) -> Table:
    supplies = wanted(funded)
    columns = [
        Column(tr("Packs to order"), [titles.product_titles()[x.product] for x in supplies]),
        Column(tr("In a pack"), [x.pack for x in supplies]),
        *money.by_year(funded, (x.bought.packs for x in supplies)),
    ]
    return Table("packs", tr("What to order"), columns, tr("Order"))


def tables(funded: FundedPlan) -> Iterator[Table]:
    yield packs_table(funded)
    rows: list[tuple[str, str, Floats]] = []
    for supply in wanted(funded):
        name, bought = titles.product_titles()[supply.product], supply.bought
        rows += [(name, titles.use_titles()[use], x) for use, x in supply.uses.items() if x.any()]
        steps = {
            tr("Need in all"): bought.need,
            tr("Plus wastage"): bought.wastage,
            tr("Plus buffer at the year's end"): bought.buffer,
            tr("Less stock on hand and on order"): bought.opening,
            tr("To buy, in whole packs"): bought.packs * supply.pack,
        }
        rows += [(name, step, counts) for step, counts in steps.items()]
    columns = [
        Column(tr("Product"), [row[0] for row in rows]),
        Column(tr("Tests or vials"), [row[1] for row in rows]),
        *money.by_year(funded, (row[2].round() for row in rows), summed=False),
    ]
    yield Table("quantification", tr("From need to order"), columns, tr("Order"))
    due = sorted((d.arrives, k, d) for k, x in enumerate(funded.supplies) for d in x.deliveries)
    columns = [
        Column(tr("Order by"), [each.order_by.isoformat() for *_, each in due]),
        Column(tr("To arrive by"), [each.arrives.isoformat() for *_, each in due]),
        Column(
            tr("Product"), [titles.product_titles()[funded.supplies[k].product] for _, k, _ in due]
        ),
        Column(tr("Packs"), [each.packs for *_, each in due]),
    ]
    yield Table("deliveries", tr("Deliveries"), columns, tr("Deliveries"))


def against_who(funded: FundedPlan) -> str:
    """Why there are more vials than WHO's one for each positive woman."""
    treated = next((target for target in funded.targets if target.indicator == "treated"), None)
    vials = next(x for x in funded.supplies if x.product == "penicillin").bought.need.sum()
    if treated is None or not treated.denominators.sum():
        return ""
    return tr(
        "WHO's tool counts one dose for each positive woman, or {women} vials in all. This order "
        "needs {vials}, as it gives {doses} doses where the duration is unknown, and also treats "
        "partners, infants and any other adults in the plan.",
        women=rounded(float(f"{treated.denominators.sum():.3g}")),
        vials=rounded(float(f"{vials:.3g}")),
        doses=rounded(funded.project.section(AntenatalSettings).doses),
    )


def area_rows(funded: FundedPlan) -> list[dict[str, Any]]:
    """At the level that the user chose, worst first. Lists are by year."""
    if not (funded.areas and funded.districts):
        return []
    areas, estimate = funded.areas, funded.districts.estimate
    level = estimate.grid.levels[estimate.depth]
    row_of = {path: k for k, path in enumerate(level.areas)}
    women = {name: level.add_up(counts) for name, counts in areas.women.items()}
    with np.errstate(all="ignore"):
        shares = {
            "attended": women["attending"] / women["pregnant"],
            "tested": women["tested"] / women["attending"],
            "treated": women["treated"] / women["positive"],
        }
    spent = level.add_up(areas.money)
    supplies = {
        x: (level.add_up(areas.needs[x]), level.add_up(areas.packs[x])) for x in areas.needs
    }
    return [
        {
            "name": area.name,
            "path": area.path,
            "rank": area.rank and area.rank.value,
            "prevalence": area.prevalence.value,
            "money": spent[k],
            "women": {name: counts[k] for name, counts in women.items()},
            "targets": {name: values[k] for name, values in shares.items()},
            "supplies": [
                {"product": product, "need": need[k], "packs": packs[k]}
                for product, (need, packs) in supplies.items()
            ],
        }
        for area in estimate.areas
        for k in [row_of[area.path]]
    ]


def area_table(funded: FundedPlan, rows: Sequence[dict[str, Any]]) -> Table:
    """A row for each area and year."""
    each = [(row, k) for row in rows for k in range(len(funded.budget.years))]
    indicators = titles.indicator_titles()
    columns = [
        Column(tr("Area"), [row["name"] for row, _ in each]),
        Column(tr("Rank"), [row["rank"] for row, _ in each], 4),
        Column(tr("Year"), [funded.budget.years[k] for _, k in each], 4, grouped=False),
        Column(
            with_note(tr("Budget"), money.currency_of(funded)),
            [round(r["money"][k], 2) for r, k in each],
        ),
        *(
            Column(indicators[name][0], [100 * row["targets"][name][k] for row, k in each], 3)
            for name in ("tested", "treated")
        ),
    ]
    for position, supply in enumerate(funded.supplies):
        if supply.bought.need.any():
            title = tr("{product}: packs", product=titles.product_titles()[supply.product])
            columns.append(Column(title, [r["supplies"][position]["packs"][k] for r, k in each]))
    return Table("by-area", tr("Each area's share of the plan"), columns, tr("Areas"))


def about_areas(funded: FundedPlan) -> str:
    """What part of the plan they carry, and how their estimate stands to the national one."""
    if not (funded.areas and funded.plan):
        return ""
    said = [tr("The areas add up to the national plan.")]
    if funded.areas.part < 1:
        text = tr("The areas have {part} of the country's births, and carry that part of the plan.")
        said = [text.format(part=percent(funded.areas.part))]
    if found := funded.agreement:
        why = {
            None: tr("Their own tests agree with the national estimate of prevalence."),
            "part": tr(
                "Their own tests give a prevalence of {areas}, and the nation's estimate is "
                "{national}, since they are only a part of it."
            ),
            "other_data": tr(
                "Their own tests give a prevalence of {areas}; the plan uses the national estimate "
                "of {national}, which also weighs your other data."
            ),
            "smooths": tr(
                "Their own tests give a prevalence of {areas} in {year}; the plan uses the "
                "national estimate of {national}, which corrects routine tests for their usual "
                "bias and smooths over the years."
            ),
        }[found.cause]
        said.append(
            why.format(
                areas=percent(found.areas), national=percent(found.national), year=found.year
            )
        )
    return " ".join(said)


def stock_in_words(found: StockFile) -> str:
    """What was read from a file, and as what."""
    kinds = {"on_hand": tr("on hand"), "on_order": tr("on order")}
    read = [
        f"“{name}” → {with_note(titles.product_titles()[product], kinds[field])}"
        for name, (product, field) in found.read.items()
    ]
    areas = len({each.area for each in found.stock})
    said = tr("Areas with stock: {count}. Read: {columns}.", count=areas, columns="; ".join(read))
    left = tr("Not read: {columns}.", columns="; ".join(found.ignored))
    blanks = tr("Cells with no figure, which count as no stock: {count}.", count=found.blanks)
    return " ".join([said, *[left] * bool(found.ignored), *[blanks] * bool(found.blanks)])
