"""The budget as tables and a chart."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.language import tr, with_note
from engine.project.sections.country import Country
from engine.results.funding import FundedPlan
from syphgui.charts.description import Axis, Bars, Chart, Mark
from syphgui.features.funding.findings import titles
from syphgui.findings.parts import Column, Table
from syphgui.text.number_format import percent

Row = tuple[str, Floats]


def currency_of(funded: FundedPlan) -> str:
    return funded.project.section(Country).currency


def by_year(funded: FundedPlan, rows: Iterable[Floats], *, summed: bool = True) -> list[Column]:
    """Whole amounts on screen, and a last column for all the years."""
    years = funded.budget.years
    cells = np.array(list(rows), float).reshape(-1, len(years))
    columns = [Column(str(year), cells[:, k].round(2), 4) for k, year in enumerate(years)]
    return columns + [Column(tr("Total"), cells.sum(axis=1).round(2), 4)] * summed


def _table(funded: FundedPlan, key: str, title: str, rows: Sequence[Row], unit: str = "") -> Table:
    first = Column(unit or currency_of(funded), [name for name, _ in rows])
    return Table(key, title, [first, *by_year(funded, (x for _, x in rows))], tr("Budget"))


def overview_rows(funded: FundedPlan) -> list[Row]:
    budget = funded.budget
    rows = [(tr("Current practice"), budget.today), (tr("New spending"), budget.extra)]
    rows += [(tr("Total cost"), budget.total), (tr("Already funded"), budget.funded)]
    return [*rows, (tr("Funding gap"), budget.gap)]


def overview(funded: FundedPlan) -> Table:
    return _table(funded, "cash", tr("Cash by year"), overview_rows(funded))


def _large_unit(funded: FundedPlan) -> tuple[float, str]:
    """Millions or thousands, where that leaves three digits, and its name."""
    currency, most = currency_of(funded), funded.budget.total.max()
    if most >= 1e8:
        return 1e6, tr("{currency}, millions", currency=currency)
    return (1e3, tr("{currency}, thousands", currency=currency)) if most >= 1e5 else (1, currency)


def rounded_overview(funded: FundedPlan) -> Table:
    """For a director, without the digits that mean nothing."""
    (unit, name), table = _large_unit(funded), overview(funded)
    first, *years = table.columns
    cells = [replace(each, cells=(np.array(each.cells) / unit).round()) for each in years]
    return replace(table, columns=[replace(first, title=name), *cells])


def tables(funded: FundedPlan) -> Iterator[Table]:
    budget, rate = funded.budget, funded.project.section(Country).per_dollar
    yield overview(funded)
    services = [(titles.service_titles()[key], x) for key, x in budget.by("service").items()]
    kinds = [(titles.category_titles()[key], x) for key, x in budget.by("category").items()]
    total = [(tr("Total cost"), budget.total)]
    yield _table(funded, "by-service", tr("By service"), services + total)
    yield _table(funded, "by-category", tr("By cost category"), kinds + total)
    if rate:
        rows = [(name, x / rate) for name, x in [*services, *overview_rows(funded)[1:]]]
        yield _table(funded, "dollars", tr("In US dollars"), rows, "US$")
    if budget.funds:
        yield _table(funded, "funds", tr("Committed funds"), budget.funds)
    if funded.dual_switch:
        payers = {
            "dual_kits": tr("Whoever buys the HIV tests pays for dual ones"),
            "single_kits": tr("The syphilis programme buys fewer single and laboratory tests"),
            "staff": tr("Clinics spend less staff time on a second test"),
            "treatment": tr("The syphilis programme treats the further women found"),
        }
        rows = [(payers[payer], amounts) for payer, amounts in funded.dual_switch.items()]
        yield _table(funded, "dual-switch", tr("Dual tests: who pays (+) and who saves (−)"), rows)
    lines = budget.lines
    columns = [
        Column(tr("Service"), [titles.service_titles()[line.service] for line in lines]),
        Column(tr("Cost category"), [titles.category_titles()[line.category] for line in lines]),
        Column(tr("Item"), [titles.item_title(funded.project, line) for line in lines]),
        *by_year(funded, (line.amounts(budget.index) for line in lines)),
    ]
    yield Table("lines", with_note(tr("Every line"), currency_of(funded)), columns, tr("Lines"))


def basis(funded: FundedPlan, inflation: float) -> str:
    text = tr(
        "Amounts are cash, not discounted, with inflation of {inflation} a year from {year}. They "
        "leave out the condoms and antenatal visits that other programmes already pay for, and "
        "hospital care of babies."
    )
    if funded.plan is None:
        text = tr(
            "With no fitted model, this covers supplies only, for the targets set for the areas. "
            "Inflation is {inflation} a year from {year}."
        )
    return text.format(inflation=percent(inflation, 3), year=funded.budget.price_year)


def chart(funded: FundedPlan) -> Chart:
    """New spending by service."""
    budget, extra = funded.budget, dict[str, float]()
    for line in budget.lines:
        change = line.amounts(budget.index) - line.today * line.price * budget.index
        name = titles.service_titles()[line.service]
        extra[name] = extra.get(name, 0) + float(change.sum())
    extra = {name: change for name, change in extra.items() if change} or extra
    names = sorted(extra, key=lambda name: -extra[name])
    unit, label = _large_unit(funded)
    lengths = np.array([extra[name] for name in names]) / unit
    bars: list[Mark] = [Bars("", np.arange(len(names), dtype=float), lengths, horizontal=True)]
    axes = Axis(label, from_zero=True), Axis("", categories=names)
    return Chart("new-spending", tr("Where the new money goes"), *axes, bars, tr("Charts"))
