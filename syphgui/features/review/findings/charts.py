"""A review's charts."""

from collections.abc import Iterator

import numpy as np

from engine.antenatal.mapping import boundary_matches
from engine.data.periods.period import Period
from engine.language import tr
from engine.project.sections.antenatal import AntenatalSettings, Names
from engine.results.review import Review
from engine.review.progress import middles_of, target_at
from syphgui.charts.description import Axis, Chart, Line, Mark, Points, Rule
from syphgui.features.antenatal.findings.charts import area_map
from syphgui.features.review.findings.words import step_titles


def courses(review: Review) -> Iterator[Chart]:
    """One chart, with each step's reports as points and its target as a line."""
    plan = review.plan
    times = np.array([0, *(k + 0.5 for k in range(len(plan.years)))])
    marks: list[Mark] = [Rule(tr("The plan begins"), x=plan.first_year)]
    for k, (step, course) in enumerate(plan.nation.courses.items()):
        seen: dict[Period, float] = {
            period: share
            for period, own in review.history.items()
            if (share := own[k].actual) is not None
        }
        name, shares = step_titles()[step], 100 * np.array(list(seen.values()))
        marks.append(Points(name, middles_of(list(seen)), shares, k, names=list(map(str, seen))))
        marks.append(
            Line(name, plan.first_year + times, 100 * target_at(course, times), k, "dashed")
        )
    title = tr("Reported (points) and planned (lines)")
    across, up = Axis(tr("Year"), grouped=False), Axis("%", from_zero=True)
    yield Chart("review-progress", title, across, up, marks, tr("Progress"))


def shortfall_map(review: Review) -> Iterator[Chart]:
    settings = review.project.section(AntenatalSettings)
    if not (review.period and (matches := boundary_matches(settings))):
        return
    sums: dict[Names, np.ndarray] = {}
    for path, own in review.areas.items():
        for each in own:
            if each.indicator == "tested" and each.actual is not None:
                gap = np.array([each.target - each.actual, 1]) * each.denominator
                sums[path[: matches.depth]] = sums.get(path[: matches.depth], 0) + gap
    values = {
        path: (path[-1], float(np.clip(100 * x[0] / x[1], 0, 100))) for path, x in sums.items()
    }
    yield from area_map(
        "review-map", tr("Testing: points short of the target"), values, settings, matches
    )
