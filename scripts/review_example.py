"""Writes the example `mid-plan`: an invented country, three quarters into its adopted plan."""

import json
import tempfile
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

import syphgui
from engine.country.starting import started
from engine.fit.adoption import before_adoption
from engine.folders import RESOURCES
from engine.monitor import Monitor
from engine.project.storage import project_bytes
from engine.results.adopting import adopt_plan
from engine.results.funding import fund, with_years
from scripts.fit_examples import compact

_REGIONS = {
    "Coast": ["Baypoint", "Saltmarsh", "Sandcove", "Westport"],
    "Highlands": ["Cragside", "Fernhill", "Highfield", "Stonepass"],
    "Plains": ["Eastfold", "Greenlea", "Longacre", "Millbrook"],
}
_OF_THE_FIT = ("fit_result", "fit_adopted", "draws", "uncertainty")  # the new figures outdate it
_HEADINGS = (
    "Region,District,Period,Expected pregnancies,First antenatal visits,Tested,Positive,Treated"
)


def quarters(years: dict[int, int], folder: Path) -> Path:
    """In the plan's first year care improves, but in its third quarter Fernhill runs out of tests,
    Longacre out of penicillin, and Sandcove sends no report."""
    rows, random = [_HEADINGS], np.random.default_rng(min(years))
    places = [(region, name) for region, names in _REGIONS.items() for name in names]
    for year, count in years.items():
        for quarter in range(1, count + 1):
            gain, last = 0.035 * quarter * (year == 2026), (year, quarter) == (2026, 3)
            for k, (region, name) in enumerate(places):
                pregnant = 1500 + 250 * (5 * k % 12)
                testing = 0.15 if last and name == "Fernhill" else 0.45 + 0.02 * k + gain
                treating = 0.2 if last and name == "Longacre" else 0.72 + gain
                visits = random.binomial(pregnant, 0.84 + gain / 4)
                tested = random.binomial(visits, testing * random.lognormal(0, 0.06))
                positive = random.binomial(tested, 0.015 + 0.003 * (7 * k % 12))
                counts = pregnant, visits, tested, positive, random.binomial(positive, treating)
                if not (last and name == "Sandcove"):
                    rows.append(",".join(map(str, [region, name, f"{year} Q{quarter}", *counts])))
    (path := folder / f"invented figures {min(years)}.csv").write_text("\n".join(rows), "utf-8")
    return path


def main() -> None:
    sizes = {"adults": 2_200_000, "births": 138_000}
    project = started("Northland (invented)", gdp_per_head=900, values=sizes)
    with tempfile.TemporaryDirectory() as folder:
        past = quarters({2023: 4, 2024: 4, 2025: 4}, Path(folder))
        project = syphgui.add(project, syphgui.read(past, test_type="both"))
        funded = fund(with_years(project, 2026, 2028), Monitor())
        project = before_adoption(adopt_plan(funded, "2026–2028", date(2025, 12, 15)))
        project = syphgui.add(project, quarters({2026: 3}, Path(folder)))
    project = replace(
        project,
        title="Is the plan on track? (invented)",
        description="An invented country, three quarters into its plan. Find the three districts "
        "that need a call.",
        page="guide-review",
        sections={key: x for key, x in project.sections.items() if key not in _OF_THE_FIT},
    )
    saved = json.loads(project_bytes(project))
    del saved["model"]["text"], saved["saved_by"]
    (RESOURCES / "examples" / "mid-plan.json").write_text(compact(saved) + "\n", "utf-8")


if __name__ == "__main__":
    main()
