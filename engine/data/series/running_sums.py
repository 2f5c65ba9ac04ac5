"""Counts that add up through the year: how they show, and each period's own figure.

`values` are indexed by `area` and `when`, the position of a period among `periods`, in order.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from engine.data.choices import Question, Warn
from engine.data.periods.period import Period
from engine.data.series.pitfalls import new_cases
from engine.language import tr

_FEWEST = 30  # below this, counts rise by chance


def question(label: str) -> Question:
    text = tr(
        "Is “{column}” a running total, which adds each period to those before it?",
        column=label[:80],
    )
    return Question("cumulative", text, ["yes", "no"])


def steps_in(values: pd.Series, periods: Sequence[Period]) -> pd.DataFrame:
    """Each figure that follows another in its area and year: `now`, `before` and its `place`."""
    known = values.dropna()
    area, when = (known.index.get_level_values(name).to_numpy() for name in ("area", "when"))
    groups = known.groupby([area, np.array([period.year for period in periods])[when]], sort=False)
    steps = {"now": known, "before": groups.shift(), "place": groups.cumcount() + 1}
    return pd.DataFrame(steps).dropna()


def looks_cumulative(values: pd.Series, periods: Sequence[Period]) -> bool:
    """A running sum never falls within its year, and its k-th figure is about k/(k-1) of the last.

    A fiscal year starts again within a calendar year, so a fall to under half is not counted.
    """
    steps = steps_in(values, periods)
    steps = steps[steps["now"] >= 0.5 * steps["before"]]
    if len(steps) < 3 or steps["now"].sum() < _FEWEST or (steps["now"] < steps["before"]).any():
        return False
    expected = steps["before"] / (steps["place"] - 1)
    usual = steps["now"] - steps["before"] > 0.5 * expected
    return bool(expected[usual].sum() > 0.75 * expected.sum())


def falls(values: pd.Series, periods: Sequence[Period]) -> bool:
    """Whether it often falls a little within a year, as no running sum does."""
    steps = steps_in(values, periods)
    fell = (steps["now"] < steps["before"]) & (steps["now"] > 0.6 * steps["before"])
    return bool(fell.sum() > 0.1 * len(steps))


def without_running_sums(
    parts: pd.DataFrame,
    keys: Sequence[int | str],
    columns: Sequence[str],
    periods: Sequence[Period],
    warn: Warn,
) -> pd.DataFrame:
    """With each period's own figure in `columns`, for each series that `keys` tell apart."""
    starts = np.array([period.start.toordinal() for period in periods])
    parts = parts.iloc[np.argsort(starts[parts["when"]], kind="stable")]
    groups = parts.groupby(list(keys), sort=False)
    largest = parts[list(columns)].sum().idxmax()
    fallen = parts["when"][parts[largest] < 0.6 * groups[largest].shift()]
    years = {periods[when].year for when in parts["when"].unique()}
    restart = periods[fallen.mode()[0]].start.month if len(fallen) else int(len(years) == 1)
    when, said = parts["when"].to_numpy(), list[str]()
    values = {column: parts[column].to_numpy(copy=True) for column in columns}
    for rows in groups.indices.values():
        own = [periods[k] for k in when[rows]]
        for each in values.values():
            figures = {p: None if x != x else x for p, x in zip(own, each[rows], strict=True)}
            new = new_cases(figures, said.append, restart)
            each[rows] = np.array([new[period] for period in own], float)
    warn(max(said, key=len))
    return parts.assign(**values).sort_index()
