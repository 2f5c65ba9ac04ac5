"""What to beware of in an estimate by area."""

from collections.abc import Iterator

import numpy as np

from engine.antenatal.coverage import Basis
from engine.antenatal.estimate import Estimate
from engine.antenatal.matching import Matches
from engine.antenatal.titles import figure_names, flaw_titles, measure_titles
from engine.data.words import quoted
from engine.diagnostics.catalogue import Diagnostic, ranked
from engine.diagnostics.of_country import of_merged_prices
from engine.figures import money, percent, rounded
from engine.language import tr
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.country import Country

_MANY, _NOTABLE, _FAR_APART = 0.25, 0.05, 0.25


def of_districts(
    project: Project, result: Estimate, matches: Matches | None
) -> tuple[Diagnostic, ...]:
    settings = project.section(AntenatalSettings)
    births, shapes = settings.births, settings.boundaries
    untested = tr(
        "Every positive was taken as an active infection. If one test alone was used, "
        "only about half are: choose the type of test."
    )
    said = [*result.grid.table.warnings, *(births.warnings if births else ())]
    return ranked(
        _needs(result, settings),
        [Diagnostic("area_test_unknown", untested)] * (settings.test_type is None),
        _entered(result, settings),
        _impossible(result),
        _borrowed(result),
        _reporting(result),
        unmatched_names(result.grid.births_matches, births.source if births else ""),
        unmatched_names(matches, shapes.source if shapes else ""),
        _unused(result, settings, project.section(Country).currency),
        of_merged_prices(project),
        (Diagnostic("reading", text) for text in said),
    )


def _needs(result: Estimate, settings: AntenatalSettings) -> Iterator[Diagnostic]:
    total = result.total
    if total.pregnancies is None:
        yield Diagnostic(
            "area_figures_missing",
            tr(
                "Cases and orders need each area's pregnancies or births. Add them to the table, "
                "or from a second file."
            ),
        )
    elif left := [area.name for area in result.by_depth[-1] if area.pregnancies is None]:
        yield Diagnostic(
            "area_figures_missing",
            tr(
                "Some areas have no pregnancies or births, and are left out of the totals: "
                "{areas}.",
                areas=quoted(left),
            ),
        )
    if total.treatment is None:
        yield Diagnostic(
            "area_figures_missing",
            tr(
                "Cases and a budget need the share of positive women who are treated. Add it to "
                "the table, or enter one share for all areas."
            ),
        )
    if total.pregnancies is not None and total.attendance is None:
        yield Diagnostic(
            "area_figures_missing",
            tr(
                "Attendance is unknown, so no tier is given. Add first visits to the table, or "
                "enter one share for all areas."
            ),
        )


def _impossible(result: Estimate) -> Iterator[Diagnostic]:
    flaws = result.grid.flaws
    each = np.sum([flaw.sum(axis=1) for flaw in flaws.values()], axis=0)
    if each.any():
        kinds = (f"{flaw_titles()[k]}: {rounded(x.sum())}" for k, x in flaws.items() if x.any())
        names = result.grid.levels[-1].titles
        yield Diagnostic(
            "area_impossible",
            tr(
                "Some figures cannot be true. {counts}. Coverage was capped at 100%, and results "
                "with more positive than tested were left out. “Checks” lists them, in: {areas}.",
                counts=". ".join(kinds),
                areas=quoted(names[k] for k in np.argsort(-each, kind="stable") if each[k]),
            ),
        )


def _borrowed(result: Estimate) -> Iterator[Diagnostic]:
    borrowed = (Basis.OTHER_YEARS, Basis.OTHER_AREAS)
    counts = {name: np.isin(basis, borrowed).sum() for name, basis in result.bases.items()}
    if parts := [f"{figure_names()[name]}: {rounded(n)}" for name, n in counts.items() if n]:
        yield Diagnostic(
            "area_borrowed",
            tr(
                "Some areas lack figures for {year}, which were borrowed from other years or "
                "areas, and are marked. {counts}.",
                year=result.year,
                counts=". ".join(parts),
            ),
        )
    total = result.coverage.pregnancies
    if (lent := total.value[np.isin(total.basis, borrowed)].sum()) > _NOTABLE * np.nansum(
        total.value
    ):
        yield Diagnostic(
            "area_borrowed",
            tr(
                "Borrowed pregnancies are {share} of the total. If those women are counted in "
                "other areas, cases and orders are too high.",
                share=percent(lent / np.nansum(total.value)),
            ),
        )


def _entered(result: Estimate, settings: AntenatalSettings) -> Iterator[Diagnostic]:
    for step, filled in result.coverage.steps.items():
        if (share := getattr(settings, step)) is not None:
            name = figure_names()[step]
            if (filled.basis == Basis.ENTERED).any():
                yield Diagnostic(
                    "area_share_entered",
                    tr(
                        "{figure} is assumed to be {share} in every area.",
                        figure=name,
                        share=percent(share, 3),
                    ),
                )
            else:
                yield Diagnostic(
                    "area_share_entered",
                    tr(
                        "{figure}: the table has its own figures, so the share entered was not "
                        "used.",
                        figure=name,
                    ),
                )


def _reporting(result: Estimate) -> Iterator[Diagnostic]:
    grid = result.grid
    at = grid.position_of(result.year)
    if short := int((grid.part[:, at] < 1).sum()):
        yield Diagnostic(
            "area_reporting",
            tr(
                "{year} is incomplete in {count} of {areas} areas. Their counts were scaled up to "
                "a whole year.",
                year=result.year,
                count=rounded(short),
                areas=rounded(len(grid.part)),
            ),
        )
    if grid.flaws["tested"][:, at].mean() > _MANY:
        yield Diagnostic(
            "area_reporting",
            tr(
                "Tests exceed visits or pregnancies in many areas. Women may be tested twice, or "
                "births counted where they occur. Rank by prevalence, or view a wider level."
            ),
        )
    own = {name: values[:, at] for name, values in grid.figures.items()}
    visits = np.where(
        np.isnan(own["visits"]), own["pregnancies"] * own["attendance"], own["visits"]
    )
    counted = np.minimum(own["tested"] / np.maximum(visits, 1), 1)
    if len(odd := np.flatnonzero(np.abs(counted - own["testing"]) > _FAR_APART)):
        yield Diagnostic(
            "area_reporting",
            tr(
                "The share tested is far from what the counts give, and was used, in: {areas}.",
                areas=quoted(grid.levels[-1].titles[k] for k in odd),
            ),
        )
    tests = np.nansum(grid.figures["tested"], axis=0)
    if at and 0 < tests[at] < tests[at - 1] / 2:
        yield Diagnostic(
            "area_reporting",
            tr(
                "{year} has under half the tests of the year before. If reports are missing, "
                "coverage is too low and cases too high: choose another year.",
                year=result.year,
            ),
        )


def unmatched_names(matches: Matches | None, file: str) -> Iterator[Diagnostic]:
    if matches and (matches.unmatched_areas or matches.loose):
        yield Diagnostic(
            "area_names",
            tr(
                "Areas not found in {file}: {missing}. Found under a similar name: {loose}. "
                "“Checks” lists them; pair them by hand.",
                file=file,
                missing=rounded(len(matches.unmatched_areas)),
                loose=rounded(len(matches.loose)),
            ),
        )


def _unused(result: Estimate, settings: AntenatalSettings, currency: str) -> Iterator[Diagnostic]:
    if settings.measure not in (None, result.measure):
        yield Diagnostic(
            "area_unused",
            tr(
                "Only “{measure}” can be had, so areas are ranked by it.",
                measure=measure_titles()[result.measure],
            ),
        )
    spending = result.total.spending
    if settings.budget and not spending:
        yield Diagnostic(
            "area_unused", tr("The budget cannot be split until cases can be estimated.")
        )
    elif settings.budget and spending and spending.needed < settings.budget:
        yield Diagnostic(
            "area_unused",
            tr(
                "{needed} meets every coverage target, so the rest of the budget is not spent.",
                needed=money(spending.needed, currency),
            ),
        )
