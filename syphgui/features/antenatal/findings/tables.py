"""The areas, the order list, the budget, and what to check, as tables."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.antenatal.coverage import STEPS, Basis
from engine.antenatal.estimate import Area, Estimate
from engine.antenatal.matching import Matches
from engine.antenatal.titles import flaw_titles
from engine.data.indicators import figure_titles
from engine.data.place_names import full_name
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.country import Country
from syphgui.features.antenatal.findings.settings import described_settings, is_entered, value_of
from syphgui.features.antenatal.findings.words import (
    figure_names,
    kinds_of_test,
    measure_titles,
    shown,
    tier_titles,
)
from syphgui.findings.parts import Cell, Column, Table
from syphgui.text.number_format import exact


def _rows(result: Estimate) -> Sequence[Area]:
    return [result.total, *result.areas] if len(result.areas) > 1 else result.areas


def _named(result: Estimate, rows: Sequence[Area]) -> list[Column]:
    """Each area's name, and then its parents'."""
    levels = result.grid.table.levels[: result.depth]
    parents = [
        Column(level, [area.path[k] if area.path else "" for area in rows])
        for k, level in enumerate(levels[:-1])
    ]
    return [Column(levels[-1], [x.path[-1] if x.path else x.name for x in rows]), *parents[::-1]]


def areas(result: Estimate) -> Table:
    rows = _rows(result)
    ranks = [area.rank if area.path else None for area in rows]
    columns = [Column(tr("Rank"), [rank and rank.value for rank in ranks]), *_named(result, rows)]
    titles = measure_titles()
    for measure in sorted(titles, key=lambda measure: measure != result.measure):
        found = [shown(area, measure) for area in rows]
        headings = [
            titles[measure],
            tr("{name}, low", name=titles[measure]),
            tr("{name}, high", name=titles[measure]),
        ]
        columns += [Column(x, [own and own[k] for own in found], 3) for k, x in enumerate(headings)]
    for name, title in (
        ("stillbirths", tr("Fetal deaths and stillbirths")),
        ("neonatal_deaths", tr("Neonatal deaths")),
    ):
        columns.append(Column(title, [getattr(getattr(x, name), "value", None) for x in rows], 3))
    tiers, figures = tier_titles(), figure_titles()
    columns += [
        Column(tr("Tier"), [area.tier and tiers[area.tier] for area in rows]),
        Column(tr("Could rank from"), [rank and rank.low for rank in ranks]),
        Column(tr("Could rank to"), [rank and rank.high for rank in ranks]),
        *(
            Column(figures[x], [getattr(area, x) for area in rows])
            for x in ("pregnancies", "tested", "positive")
        ),
        *(Column(figures[x], [_in_percent(getattr(area, x)) for area in rows], 3) for x in STEPS),
        Column(tr("Borrowed"), _borrowings(rows)),
    ]
    columns = [column for column in columns if any(cell not in (None, "") for cell in column.cells)]
    return Table(
        "antenatal-areas", tr("Areas ranked, {year}", year=result.year), columns, tr("Areas")
    )


def _in_percent(share: float | None) -> float | None:
    return None if share is None else 100 * share


def _borrowings(rows: Sequence[Area]) -> list[Cell]:
    names = figure_names()
    sources = {
        Basis.OTHER_YEARS: tr("other years"),
        Basis.OTHER_AREAS: tr("other areas"),
        Basis.ENTERED: tr("entered"),
    }
    return [
        "; ".join(f"{names[name]}: {sources[basis]}" for name, basis in area.borrowed.items())
        for area in rows
    ]


def orders(result: Estimate, currency: str) -> Iterator[Table]:
    if not result.total.orders:
        return
    rows = _rows(result)
    columns = _named(result, rows)
    for k, order in enumerate(result.total.orders):
        titles = [
            tr("Tests, {year}", year=order.year),
            tr("Vials, {year}", year=order.year),
            tr("Cost, {year} ({currency})", year=order.year, currency=currency),
        ]
        for j, title in enumerate(titles, 1):
            columns.append(Column(title, [x.orders[k][j] if x.orders else None for x in rows]))
    title = tr("Tests, and vials of benzathine penicillin (2.4 million units)")
    yield Table("antenatal-orders", title, columns, tr("Order list"))


def budget(result: Estimate, currency: str) -> Iterator[Table]:
    funded = [(area, area.spending) for area in _rows(result) if area.spending]
    if not funded:
        return
    funded.sort(key=lambda pair: -pair[1].spend)
    titles = [
        tr("Spend ({currency})", currency=currency),
        tr("Outcomes averted"),
        tr("To treat those found"),
        tr("To test more"),
        tr("To bring more to a visit"),
        tr("Spend, if split by births"),
        tr("Averted, if split by births"),
    ]
    cells = [(x.spend, x.averted, *x.by_step, x.equal_spend, x.equal_averted) for _, x in funded]
    columns = [Column(title, own, 3) for title, own in zip(titles, np.array(cells).T, strict=True)]
    named = _named(result, [area for area, _ in funded])
    yield Table("antenatal-budget", tr("One year's extra money"), [*named, *columns], tr("Budget"))


def checks(result: Estimate, boundaries: Matches | None) -> Iterator[Table]:
    grid, titles, tab = result.grid, flaw_titles(), tr("Checks")
    found = sorted(
        (k, at, flaw) for flaw, own in grid.flaws.items() for k, at in np.argwhere(own).tolist()
    )
    if found:
        area, year, flaws = zip(*found, strict=True)
        names, figures = grid.levels[-1].titles, figure_titles()
        columns = [
            Column(tr("Area"), [names[k] for k in area]),
            Column(tr("Year"), grid.years[list(year)].tolist(), grouped=False),
            Column(tr("Problem"), [titles[flaw] for flaw in flaws]),
        ]
        for figure in ("pregnancies", "visits", "tested", "positive", "treated"):
            values = grid.figures[figure][area, year]
            if np.isfinite(values).any():
                columns.append(
                    Column(figures[figure], [None if x != x else x for x in values.tolist()])
                )
        yield Table("antenatal-impossible", tr("Figures that cannot be true"), columns, tab)
    yield from odd_names(boundaries, grid.births_matches)


def odd_names(boundaries: Matches | None, births: Matches | None = None) -> Iterator[Table]:
    rows: list[tuple[str, str | None, str | None]] = []
    for file, matches in ((tr("Boundaries"), boundaries), (tr("Births"), births)):
        if matches:
            rows += [(file, full_name(x), None) for x in matches.unmatched_areas]
            rows += [
                (file, full_name(matches.found[x]), full_name(x)) for x in sorted(matches.loose)
            ]
            rows += [(file, None, full_name(x)) for x in matches.unmatched_entries]
    if rows:
        headings = tr("File"), tr("Name in the table"), tr("Name in that file")
        columns = list(map(Column, headings, zip(*rows, strict=True)))
        yield Table("antenatal-names", tr("Names that do not match exactly"), columns, tr("Checks"))


def assumptions(result: Estimate, project: Project, matches: Matches | None) -> Table:
    settings, currency = project.section(AntenatalSettings), project.section(Country).currency
    table, figures = result.grid.table, figure_titles()
    rows = [
        (figures[figure], label, own.source)
        for own in filter(None, (table, settings.births))
        for label, figure in own.columns.items()
    ] or [(tr("Figures"), "", table.source)]
    source = "Ham 2015" if settings.test_type in ("one", "both") else "Spectrum-STI"
    rows.append((tr("Type of test"), kinds_of_test()[settings.test_type], source))
    if matches and (shapes := settings.boundaries):
        rows.append(
            (tr("Names of the shapes"), list(shapes.properties)[matches.column], shapes.source)
        )
    for group in described_settings(currency).values():
        for each in group:
            if (value := value_of(project, each.field)) is not None:
                source = tr("Entered") if is_entered(project, each.field) else each.source
                rows.append((each.title, exact(each.scale * value, 8), source))
    rows += [
        (tr("Risks to the baby"), tr("WHO's method"), tr("As in Spectrum-STI")),
        (
            tr("Tiers: gold, silver, bronze"),
            "250, 500, 750",
            tr("Assumed to be as for HIV; only WHO validates"),
        ),
        (tr("Prevalence in women not tested"), tr("As in those tested"), tr("Assumed")),
    ]
    columns = list(map(Column, (tr("Item"), tr("Value"), tr("Source")), zip(*rows, strict=True)))
    return Table(
        "antenatal-assumptions", tr("What the figures rest on"), columns, tr("Assumptions")
    )
