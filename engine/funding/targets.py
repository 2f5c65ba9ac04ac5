"""A baseline and a yearly target for each indicator, and the babies lost at each step of care."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.antenatal.burden import cases_by_gap
from engine.arrays import Floats
from engine.country.facts import BABIES, RESIDUAL, fact_of
from engine.funding.costing import DUAL, Costed
from engine.planning.comparison import Comparison
from engine.project.document import Project
from engine.project.sections.country import Origin

Indicator = Literal["attended", "tested", "treated", "dual", "congenital_rate"]


@dataclass(frozen=True, eq=False)
class Target:
    """Shares are proportions, and the rate is for 100,000 live births. `baseline` is current
    practice in the first year. `origin` is where that comes from; None is the model's estimate."""

    indicator: Indicator
    baseline: float
    targets: Floats
    numerators: Floats
    denominators: Floats
    origin: Origin | None
    source: str = ""


def targets_of(project: Project, plan: Costed, comparison: Comparison) -> list[Target]:
    """The last of the comparison's scenarios is the plan."""
    (then, now), (served, usual) = (a.figures for a in plan.activities), plan.served
    births, tested = then["births"], served.tested + served.dual
    rows: list[tuple[Indicator, str, float, Floats, Floats]] = [
        ("attended", "anc_attend", now["attended"][0], then["attended"], births),
        ("tested", "anc_test", now["tested"][0], then["tested"], births * then["attended"]),
        ("treated", "anc_treat", now["treated"][0], then["treated"], served.positive),
    ]
    if np.any(served.dual):
        start = np.asarray(usual.dual / np.maximum(usual.tested + usual.dual, 1e-300))[0]
        rows.append(("dual", DUAL, start, served.dual / np.maximum(tested, 1e-300), tested))
    found = []
    for indicator, name, baseline, shares, among in rows:
        fact = fact_of(project, name)
        found.append(
            Target(
                indicator, float(baseline), shares, shares * among, among, fact.origin, fact.source
            )
        )
    today, planned = (comparison.outcomes[k].congenital_rate()[0, : len(births)] for k in (0, -1))
    cases = planned * births / 1e5
    return [*found, Target("congenital_rate", float(today[0]), planned, cases, births, None)]


def babies_lost(project: Project, plan: Costed, comparison: Comparison) -> tuple[Floats, Floats]:
    """In the budget's last year, under the plan and then under current practice: with no visit,
    with no test, found but not treated, and despite treatment. They add up to the model's total."""
    found, setup = [], project.setup
    harm = sum(value for name, value in setup.values.items() if name.startswith("untreated_"))
    for activity, outcomes in zip(plan.activities, comparison.outcomes[::-1], strict=False):
        f, last = activity.figures, len(plan.budget.years) - 1
        finding = f["as_today"] + f["dual"] * f["dual_sensitivity"]
        shares = np.array([f["attended"], finding, f["treated"]])[:, last]
        gaps = np.array(cases_by_gap(np.ones(()), shares, setup.values[RESIDUAL] / (harm or 1)))
        found.append(gaps / gaps.sum() * outcomes.flows[BABIES][0, last])
    return found[0], found[1]
