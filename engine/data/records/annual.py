"""Figures for months, quarters or years, as one row for each area and year."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from engine.data.indicators import COUNTS, SHARES
from engine.data.periods.period import Period, lengths_of

_WHOLE = 0.97  # 52 weeks are a year


def by_year(cells: pd.DataFrame, periods: Sequence[Period]) -> pd.DataFrame:
    """`cells` has a column for each figure, and is indexed by `area` and `when`.

    Counts are for the `part` of the year in which both tests and results were reported, so that a
    month with one and not the other cannot bend the prevalence.
    """
    when = cells.index.get_level_values("when").to_numpy()
    length = lengths_of(periods)[when]
    year = np.array([period.year for period in periods])[when]
    cells = cells.set_axis(
        pd.MultiIndex.from_arrays(
            [cells.index.get_level_values("area"), year], names=["area", "year"]
        )
    )

    def grouped(values: pd.DataFrame) -> "pd.api.typing.DataFrameGroupBy":
        return values.groupby(level=["area", "year"])

    covered = grouped(cells.notna().mul(length, axis=0)).sum()
    sums = grouped(cells).sum(min_count=1)
    rows = sums / covered
    for share in set(SHARES) & set(cells):
        rows[share] = grouped(cells[[share]]).mean()[share]
    part = covered["tested"] if "tested" in cells else covered.max(axis=1)
    for whole, some in (("tested", "positive"), ("positive", "treated")):
        if whole in cells and some in cells:
            both = cells[[whole, some]].assign(length=length)
            paired = grouped(both[both.notna().all(axis=1).to_numpy()]).sum().reindex(rows.index)
            share = paired[some] / paired[whole].where(paired[whole] > 0)
            rows[some] = (rows[whole] * share).fillna(rows[some])
            part = paired["length"].fillna(part) if whole == "tested" else part
    part = part.where((part > 0) & ((part - 1).abs() > 1 - _WHOLE), 1.0)
    for count in set(COUNTS) & set(cells):
        rows[count] *= part
    return rows.round(6).assign(part=part.round(6))
