"""Prints the comparisons of the programme model that docs/programme.md reports.

    python -m scripts.programme_evidence
    python -m scripts.programme_evidence --surveys TABLE.csv [--half first|second]

The table of surveys has Spectrum-STI's columns. Each country is fitted to its antenatal rows since
2008, and its surveys of sex workers and MSM are then held against the fit's bands.
"""

import argparse
import sys
from datetime import date

import numpy as np
import pandas as pd

import engine
from engine.fit.adoption import current_fit
from engine.fit.fitting import fit
from engine.planning.advice import appraise
from engine.planning.calibration import match_level
from engine.planning.comparison import compare, future_of
from engine.project.document import Project
from engine.project.sections.data import DataSection, DataSeries, Observation
from engine.project.sections.fit import FitSettings
from engine.project.sections.plan import Scenario
from engine.project.sources import open_source
from engine.project.uncertainty import project_samples

MONITOR, DRAWS, FIRST_YEAR = engine.Monitor(), 500, 2008
GROUPS = [f"prevalence_{group}" for group in ("women", "men", "FSW", "MSM")]
MEASURES = {
    "Care-seeking from 30% to 60%": {"care": 0.6},
    "Notifying 0.4 partners a case": {"partners": 0.4},
    "0.25 more tests a year: sex workers": {"screen_FSW": 0.45},
    "0.25 more tests a year: MSM": {"screen_MSM": 0.35},
    "0.25 more tests a year: medium risk": {"screen_WC": 0.3, "screen_MC": 0.27},
    "0.25 more tests a year: low risk": {"screen_WS": 0.3, "screen_MS": 0.27},
    "Sex workers tested 1.5 times a year": {"screen_FSW": 1.5},
    "MSM tested 1.5 times a year": {"screen_MSM": 1.5},
    "MSM tested 4 times a year": {"screen_MSM": 4},
    "Doxycycline for 30% of MSM": {"doxy_MSM": 0.3},
}


def at_level(women: float) -> Project:
    project = open_source("programme")
    return project.with_setup(match_level(project.setup, GROUPS[0], women, MONITOR))


def groups() -> None:
    for women in (0.001, 0.005, 0.02, 0.08):
        project = at_level(women)
        samples = project_samples(project, DRAWS)
        run = engine.simulate_many(project.setup, samples, times=[0], series=GROUPS).series
        ratio, workers, msm = (
            np.median(values)
            for values in (run[GROUPS[1]] / run[GROUPS[0]], *map(run.get, GROUPS[2:]))
        )
        print(f"| {women:.1%} | {workers:.1%} | {msm:.1%} | {ratio:.2f} |")


def effects() -> None:
    scenarios = [Scenario(name=name, values=values) for name, values in MEASURES.items()]
    project = open_source("high-burden")
    found = compare(future_of(project, DRAWS, MONITOR), scenarios, MONITOR)
    changes = -found.share_averted("incidence")[1:, found.draws]
    for advice, change in zip(appraise(found, project, None).advice[1:], changes, strict=True):
        middle, low, high = np.quantile(change, [0.5, 0.025, 0.975])
        cells = f"{middle:+.1%} ({low:+.1%} to {high:+.1%}) | {advice.chance_of_harm:.0%}"
        print(f"| {advice.name} | {cells} |")


def totals() -> None:
    result = current_fit(open_source("united-states"))
    curve = result.outlook[0]
    k = curve.start.index(2018)
    print(
        f"United States, 2018: {curve.fitted[k]:,.0f} ({curve.low[k]:,.0f} to {curve.high[k]:,.0f})"
    )
    setup = at_level(0.0069).setup
    rate = engine.simulate(setup, times=[0]).series["incidence"][0] / setup.values["adults"]
    print(f"At the world's 0.69% in pregnancy: {1000 * rate:.2f} infections per 1,000 adults")
    stopped = Scenario(name="No antenatal tests", ramp_years=0, values={"anc_test": 0})
    found = compare(future_of(open_source("zambia"), DRAWS, MONITOR), [stopped], MONITOR)
    ratios = (-found.averted("cost") / found.averted("dalys").clip(max=-1e-9))[1, found.draws]
    print(
        "Zambia's antenatal testing, US$ a DALY:", np.quantile(ratios, [0.5, 0.025, 0.975]).round()
    )


def antenatal_project(rows: pd.DataFrame) -> Project:
    """The prevalences are already corrected for their tests."""
    series = [
        DataSeries(
            name=kind,
            measure="prevalence",
            output=GROUPS[0],
            observations=[
                Observation(
                    start=date(int(row.Year), 1, 1),
                    end=date(int(row.Year), 12, 31),
                    value=row.Prevalence / 100,
                    sample_size=row.N_tested if row.N_tested > 0 else None,
                    test_type="both",
                    origin="survey" if "Survey" in kind else "routine",
                )
                for row in own.sort_values("Year").itertuples()
            ],
        )
        for kind, own in rows.groupby("Data_type")
    ]
    quick = FitSettings(starts=1)
    return open_source("programme").with_section(DataSection(series=series)).with_section(quick)


def surveys(table: pd.DataFrame, half: str | None) -> None:
    table = table[(table.Year >= FIRST_YEAR) & (table.Weight_for_Spectrum_fitting > 0)]
    antenatal = table[table.Data_type.str.startswith("ANC")]
    implied = {}
    for group in ("FSW", "MSM"):
        seen = table[table.Data_type == group].groupby("Country").Prevalence.median() / 100
        seen = seen[seen.index.isin(antenatal.Country)]
        sides = []
        for country, value in {"first": seen[::2], "second": seen[1::2], None: seen}[half].items():
            rows = antenatal[antenatal.Country == country]
            if not rows.Prevalence.any():
                print(f"{country}: no positives, so no fit", file=sys.stderr)
                continue
            if country not in implied:
                implied[country] = fit(antenatal_project(rows)).implied
            band = implied[country][f"prevalence_{group}"]
            sides.append(int(value > band.high) - int(value < band.low))
        below, held, above = (sides.count(side) for side in (-1, 0, 1))
        print(f"| {group} | {held} of {len(sides)} | {below} below | {above} above |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--surveys")
    parser.add_argument("--half", choices=["first", "second"])
    arguments = parser.parse_args()
    if arguments.surveys:
        surveys(pd.read_csv(arguments.surveys), arguments.half)
    else:
        for part in (groups, effects, totals):
            part()
