"""The estimate by area: its speed from a file, how that scales, and its intervals' coverage."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import Row
from engine.antenatal.estimate import estimate
from engine.intake import add, read
from engine.monitor import Monitor
from engine.project.sections.antenatal import AntenatalSettings
from engine.project.sources import open_source
from syphgui.features.antenatal.findings import antenatal_findings
from tests.area_tables import simulated


def _seconds(regions: int) -> float:
    """Of processor time, for 75 districts in each region and 12 years."""
    table, _ = simulated(regions, 75, 12, 0)
    rows = pd.DataFrame([table.areas[k] for k in table.area], columns=table.levels)
    project = open_source("programme").with_section(AntenatalSettings(budget=1e5))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "districts.csv"
        rows.assign(year=table.year, **table.figures).to_csv(path, index=False)
        start = time.process_time()
        antenatal_findings(add(project, read([path])), Monitor())
        return time.process_time() - start


def _monthly(areas: int) -> float:
    """Seconds of processor time from a file of twelve months to the project's records."""
    random, area = np.random.default_rng(0), np.repeat(np.arange(areas), 12)
    women = np.ceil(60 * random.lognormal(0, 0.8, areas)).astype(int)[area]
    tested = random.binomial(women, 0.6)
    rows = {
        "District": [f"District {k // 50}" for k in area],
        "Facility": [f"Clinic {k}" for k in area],
        "Period": np.tile(np.arange(202401, 202413), areas),
        "Pregnancies": women,
        "Tested": tested,
        "Positive": random.binomial(tested, 0.02),
    }
    project = open_source("programme")
    with tempfile.TemporaryDirectory() as folder:
        pd.DataFrame(rows).to_csv(path := Path(folder) / "clinics.csv", index=False)
        start = time.process_time()
        add(project, read([path]))
        return time.process_time() - start


def _coverage(shape: tuple[int, int, int], tables: int) -> float:
    inside = []
    for seed in range(100, 100 + tables):
        table, truth = simulated(*shape, seed)
        areas = estimate(AntenatalSettings(table=table), 1, Monitor()).areas
        inside += [x.prevalence.low <= truth[x.path] <= x.prevalence.high for x in areas]
    return float(np.mean(inside))


def measure() -> Iterator[Row]:
    small, large = _seconds(25), _seconds(250)
    yield Row("1,875 districts over 12 years, from the file", f"{small:.1f} s", "10 s", small <= 10)
    ratio = large / small
    yield Row("Ten times as many", f"{ratio:.1f} times as long", "12 times", ratio <= 12)
    took = _monthly(20_000)
    yield Row("20,000 clinics over 12 months, into a project", f"{took:.1f} s", "10 s", took <= 10)
    for shape, tables in [((10, 30, 5), 10), ((4, 10, 1), 40), ((1, 6, 3), 100)]:
        share = _coverage(shape, tables)
        task = f"95% intervals that hold the truth: {shape[0] * shape[1]} areas, {shape[2]} years"
        yield Row(task, f"{share:.1%}", "92% to 98%", 0.92 <= share <= 0.98)
