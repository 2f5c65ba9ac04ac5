"""What health is worth, and how likely each option is to be the best buy at that price."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.language import marked
from engine.planning.horizon import Horizon
from engine.project.document import Project
from engine.project.sections.country import Country, Origin
from engine.project.sections.plan import PlanSettings

# Up to each GDP per head in US dollars, the median share of it that averting a DALY costs a
# country's health system at the margin.
_SHARES_OF_GDP = ((1100, 0.26), (4100, 0.38), (np.inf, 0.73))
_SOURCE = marked("What health systems at this GDP per head pay at the margin (Ochalek 2018)")


@dataclass(frozen=True)
class Threshold:
    """The most that averting one DALY is worth, in the country's currency."""

    value: float
    origin: Origin
    source: str = ""


def threshold_of(project: Project) -> Threshold | None:
    """None if the model has no DALYs and the user has put no price on an infection."""
    typed, country = project.section(PlanSettings).threshold, project.section(Country)
    if typed is not None:
        return Threshold(typed, "typed")
    if "dalys" not in project.setup.model.outputs:
        return None
    gdp = country.gdp_per_head or project.setup.model.plan.gdp_per_head
    share = next(share for most, share in _SHARES_OF_GDP if gdp <= most)
    origin: Origin = "derived" if country.gdp_per_head else "assumed"
    return Threshold(share * gdp * (country.per_dollar or 1), origin, _SOURCE)


def ceilings_of(project: Project, horizon: Horizon) -> Floats:
    """The new money in each of the plan's periods; infinite where there is no limit."""
    settings = project.section(PlanSettings)
    usual = np.inf if settings.new_money is None else settings.new_money
    yearly = [settings.new_money_by_year.get(int(year), usual) for year in horizon.labels]
    return np.asarray(np.array(yearly) * np.diff(horizon.edges) / horizon.units_per_year)


def net_benefits(costs: Floats, gains: Floats, threshold: Threshold | None) -> Floats:
    """Net monetary benefit, threshold × gain − cost; with no threshold, health alone."""
    return gains if threshold is None else threshold.value * gains - costs


def acceptability(costs: Floats, gains: Floats, thresholds: Floats) -> Floats:
    """The share of draws in which each option has the greatest net benefit, as (option, threshold).

    `costs` and `gains` are (option, draw); a threshold is what one unit of gain is worth.
    """
    best = (thresholds[:, None, None] * gains - costs).argmax(axis=1)
    return np.array([(best == option).mean(axis=1) for option in range(len(costs))])
