"""Holds the ladder against the optimiser, and against itself with other seeds.

    python -m scripts.ladder_checks

docs/advice.md has the results. The last two countries are given one invented prevalence each.
"""

from dataclasses import replace

import engine
from engine.countries import country_named
from engine.country.starting import started
from engine.planning.comparison import future_of
from engine.planning.ladder import ladder_of
from engine.project.sections.plan import PlanSettings
from engine.project.sources import open_source
from engine.results.plan import make_plan
from scripts.programme_trials import fitted, seen

MONITOR = engine.Monitor()


def projects():
    for name in ("zambia", "united-states", "ningxia-programme"):
        yield name, open_source(name)
    for name, gdp, prevalence, tested in (("Liberia", 850, 0.05, 0.1), ("Peru", 8500, 0.004, 0.85)):
        project = started(country_named(name), gdp_per_head=gdp, values={"anc_test": tested})
        yield (
            name,
            fitted(project, {"prevalence_women": [seen(2024, prevalence, 20_000, "routine")]}, 13),
        )


def against_the_optimiser(project):
    """The share of the optimiser's gain, for the same discounted money and with no cuts."""
    plan = make_plan(project, MONITOR)
    budget = float(plan.recommended.comparison.totals("cost")[1, 0])
    asked = {"question": "budget", "budget": budget, "keep_present": True}
    best = make_plan(project.with_changes(PlanSettings, asked), MONITOR).allocation.appraisal
    return plan.ladder, plan.recommended.advice[1].mean_averted / best.advice[1].mean_averted


def unforeseen_changes(project, first):
    """Rungs that another seed funds otherwise or reorders, although neither ladder calls them
    close. Savings have no order that matters."""
    count = 0
    for seed in range(2, 6):
        other = replace(project, seed=seed)
        rungs = ladder_of(other, future_of(other, 500, MONITOR), MONITOR).rungs
        close = {name for rung in (*rungs, *first.rungs) if rung.close for name in rung.levers}
        one, another = (
            [(x.levers, x.tier) for x in each if x.icer > 0 and not close & x.levers.keys()]
            for each in (first.rungs, rungs)
        )
        if one != another:
            print(
                "   ",
                seed,
                [x for x in one if x not in another],
                [x for x in another if x not in one],
            )
            count += 1
    return count


if __name__ == "__main__":
    for name, project in projects():
        ladder, share = against_the_optimiser(project)
        spent = ladder.extra_by_year.max()
        tight = project.with_changes(PlanSettings, {"new_money": max(spent, 0) / 3})
        figures = f"{share:.1%} | {against_the_optimiser(tight)[1]:.1%}"
        close = f"{sum(rung.close for rung in ladder.rungs)} of {len(ladder.rungs)}"
        print(
            f"| {name} | {figures} | {close} | {unforeseen_changes(project, ladder)} |", flush=True
        )
