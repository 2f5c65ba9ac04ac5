"""Holds the programme model against trials, natural experiments and WHO's estimates.

    python -m scripts.programme_trials
    python -m scripts.programme_trials --who ESTIMATES.csv --series ANTENATAL.csv

Each setting is fitted to its own figures from before the measure. The measure is then run on the
fit's draws, against the same draws without it. docs/programme.md has the sources and the results.

The estimates are supplement 2 of Korenromp 2019, with the columns `iso3`, `year`, `prevalence`,
`anc1_pct`, `tested_pct`, `treated_pct`, `pregnancies` and `congenital_cases`. The series are as
scripts/forecast_scores.py reads them, already corrected for their tests, and named by country.
"""

import argparse
import math
import sys
from datetime import date

import numpy as np
import pandas as pd

import engine
from engine import Change
from engine.countries import find_country
from engine.country.starting import started
from engine.fit.adoption import current_fit
from engine.fit.fitting import fitted_project
from engine.planning.comparison import plan_samples
from engine.project.sections.data import DataSection, DataSeries, Observation
from engine.project.sections.fit import FitSettings
from engine.project.sources import open_source
from engine.results.situation import situation_of

MONITOR = engine.Monitor()
EARLY, ACTIVE, SYMPTOMS = ("I1", "I2", "L1"), ("I1", "I2", "L1", "L2", "X"), ("I1", "I2")
EVERYONE = ("WS", "WC", "FSW", "MS", "MC", "MSM")
# Assumed for East Africa and Thailand around 1990.
BEFORE_HIV = {"anc_test": 0.1, "condom_casual": 0.05, "condom_paid": 0.14, "condom_steady": 0.01}


def seen(year, value, size=None, origin="survey"):
    tested = {"sample_size": size, "test_type": "both", "origin": origin} if value < 1 else {}
    return Observation(start=date(year, 1, 1), end=date(year, 12, 31), value=value, **tested)


def fitted(project, figures, years=10):
    series = [
        DataSeries(
            name=output,
            output=output,
            observations=own,
            measure="prevalence" if own[0].value < 1 else "cases",
        )
        for output, own in figures.items()
    ]
    last = max(one.end.year for own in figures.values() for one in own)
    project = project.with_section(DataSection(series=series))
    return fitted_project(
        project.with_changes(FitSettings, {"until_year": max(last + years, 2018)})
    )


def setting(values, figures):
    return fitted(started("", values={"adults": 1e6, **values}), figures)


def ratio(project, year, changes, after, stages, groups=EVERYONE):
    """Of the people in `stages`, `after` so many years. `changes` are (years, level, ramp)."""
    usual, start = project.setup, project.setup.time_at(year)
    changed = usual
    for name, knots in changes.items():
        later = [Change(start + wait, level, ramp) for wait, level, ramp in knots]
        changed = changed.with_schedule(name, [Change(start - 1e-3, None), *later])
    names = [
        name
        for name in usual.model.compartments
        if name.partition("_")[0] in stages
        and name.partition("_")[2].removesuffix("h").replace("CL", "MC") in groups
    ]
    samples = plan_samples(project, 500, MONITOR)
    runs = [
        engine.simulate_many(x, samples, times=[start + after], series=names)
        for x in (changed, usual)
    ]
    assert all(run.succeeded.all() for run in runs)
    with_it, without = (sum(run.series.values())[:, 0] for run in runs)
    return "{:.2f} ({:.2f} to {:.2f})".format(*np.quantile(with_it / without, [0.5, 0.025, 0.975]))


def rounds(project, groups, share, *when):
    """Mass treatment of a `share` of each group, as the fastest screening for just long enough."""
    values = project.setup.values
    length = -math.log(1 - share) / (12 * values["sensitivity"] * values["treated"])
    knots = [knot for time in when for knot in ((time, 12, False), (time + length, None, False))]
    return {f"screen_{group}": knots for group in groups}


def trials():
    figures = {
        "prevalence_women": [seen(1992, 0.091, 6000)],
        "prevalence_men": [seen(1992, 0.075, 6000)],
    }
    mwanza, care = setting(BEFORE_HIV | {"care": 0.1}, figures), {"care": [(0.25, 0.35, True)]}
    yield "Mwanza, early stages", ratio(mwanza, 1992.5, care, 2, EARLY)
    yield "Mwanza, all active", ratio(mwanza, 1992.5, care, 2, ACTIVE)

    figures = {f"prevalence_{sex}": [seen(1995, 0.068, 2640)] for sex in ("women", "men")}
    rakai = setting(BEFORE_HIV | {"care": 0.1}, figures)
    yield "Rakai", ratio(rakai, 1995, rounds(rakai, EVERYONE, 0.7, 0, 10 / 12), 20 / 12, ACTIVE)

    figures = {
        "prevalence_women": [seen(1989, 0.01, 1000)],
        "prevalence_FSW": [seen(1989, 0.1, 200)],
    }
    condoms = {"condom_paid": [(4, 0.94, True)]}
    yield (
        "Thailand",
        ratio(setting(BEFORE_HIV, figures), 1989.5, condoms, 4, SYMPTOMS, ("MS", "MC", "MSM")),
    )

    karnataka = setting({"condom_paid": 0.73}, {"prevalence_FSW": [seen(2005, 0.059, 2277)]})
    both = {"condom_paid": [(6, 0.91, True)], "screen_FSW": [(3, 1.2, True)]}
    yield "Karnataka, early stages", ratio(karnataka, 2005.5, both, 6, EARLY, ["FSW"])
    yield "Karnataka, all active", ratio(karnataka, 2005.5, both, 6, ACTIVE, ["FSW"])

    for uptake in (0.2, 0.4):
        taking = {"doxy_MSM": [(13 / 12, uptake, True)]}
        found = ratio(open_source("united-states"), 2022.8, taking, 13 / 12, SYMPTOMS, ["MSM"])
        yield f"San Francisco, {uptake:.0%} taking it", found

    vancouver = setting(
        {"adults": 3e5, "births": 6000}, {"reported_primary_secondary": [seen(1999, 70)]}
    )
    for months in (3, 18):
        once = rounds(vancouver, ["FSW"], 0.73, 0)
        yield (
            f"Vancouver, after {months} months",
            ratio(vancouver, 2000.1, once, months / 12, SYMPTOMS),
        )


def against_who(estimates, series):
    """With WHO's own coverage. WHO had the same reports, so this is a check and no validation."""
    estimates, rows = estimates[estimates.year == 2016].set_index("iso3"), []
    for name, own in series.groupby("series", sort=False):
        if not (listed := find_country(name)) or listed.code not in estimates.index:
            print(f"{name}: not listed", file=sys.stderr)
            continue
        who = estimates.loc[listed.code]
        shares = who[["anc1_pct", "tested_pct", "treated_pct"]] / 100
        project = started(
            listed, values=dict(zip(("anc_attend", "anc_test", "anc_treat"), shares, strict=True))
        )
        reports = [
            seen(x.year, x.positive / x.tested, x.tested, "routine")
            for x in own.sort_values("year").itertuples()
        ]
        project = fitted(project, {"prevalence_women": reports})
        found = situation_of(project, current_fit(project), MONITOR)
        row = []
        for output, theirs in (
            ("prevalence_women", who.prevalence),
            ("congenital_cases", who.congenital_cases),
        ):
            level = found.level(output, 2016)
            row += [level.value / theirs, level.low <= theirs <= level.high]
        rows.append(row)
        print("| {} | {:.2f} | {} | {:.2f} | {} |".format(listed.name, *row), flush=True)
    ratios = np.array(rows, float)
    print("Median ratios:", np.median(ratios[:, ::2], axis=0), "held:", ratios[:, 1::2].sum(axis=0))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--who")
    parser.add_argument("--series")
    arguments = parser.parse_args()
    if arguments.who:
        against_who(pd.read_csv(arguments.who), pd.read_csv(arguments.series))
    else:
        for name, found in trials():
            print(f"| {name} | {found} |", flush=True)
