"""Congenital syphilis by area, at the country's own prices."""

from dataclasses import dataclass

from engine.antenatal.burden import harm_despite_treatment
from engine.antenatal.estimate import Estimate, estimate
from engine.antenatal.mapping import boundary_matches
from engine.antenatal.matching import Matches
from engine.antenatal.orders import AreaPrices
from engine.country.facts import RESIDUAL, known
from engine.country.prices import area_prices
from engine.data.records.problems import Problem
from engine.diagnostics.catalogue import Diagnostic, ranked
from engine.diagnostics.of_districts import of_districts
from engine.diagnostics.of_records import of_problems, of_reach, problems_of
from engine.language import tr
from engine.monitor import Monitor
from engine.project.document import Project
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sections.country import Country


@dataclass(frozen=True, eq=False)
class DistrictResult:
    """`matches` pairs the areas with their boundaries, if the project has any."""

    project: Project
    estimate: Estimate
    prices: AreaPrices
    matches: Matches | None
    problems: list[Problem]
    failure: str
    diagnostics: tuple[Diagnostic, ...]


def residual_risk(project: Project) -> float:
    """Of an adverse outcome despite treatment: the model's, unless that is only assumed."""
    own = known(project, RESIDUAL) if RESIDUAL in project.setup.model.parameters else None
    return harm_despite_treatment(project.section(Country).first_trimester) if own is None else own


def estimate_districts(project: Project, monitor: Monitor) -> DistrictResult:
    settings, prices = project.section(AntenatalSettings), area_prices(project)
    found = estimate(settings, project.seed, monitor, prices, residual_risk(project))
    matches = boundary_matches(settings)
    problems = list(problems_of(project))
    diagnostics = ranked(
        of_districts(project, found, matches), of_problems(problems), of_reach(project)
    )
    unsettled = tr("The pooling of areas did not settle, so these figures cannot be trusted.")
    failure = "" if found.converged else unsettled
    return DistrictResult(project, found, prices, matches, problems, failure, diagnostics)
