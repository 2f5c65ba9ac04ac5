"""Arithmetic as a second witness to what a table's headings say.

Each function takes `cells`, which has a column for each figure and is indexed by `area` and
`when`, the position of its period. Where words and numbers disagree, the user is asked.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from engine.data.choices import Choices, Figure, Question, Warn
from engine.data.indicators import meaning
from engine.data.periods.period import Period, lengths_of
from engine.data.series.running_sums import steps_in
from engine.language import tr

# The ratio of one figure to another, over a whole table, beyond which one of them is something
# else. The highest prevalence in pregnancy among the surveys compiled for Spectrum-STI is 31%. The
# others are assumed, and wide: women are tested twice, and expected pregnancies are often wrong.
_BELIEVABLE: dict[tuple[Figure, Figure], tuple[float, float]] = {
    ("positive", "tested"): (0, 0.35),
    ("positive", "visits"): (0, 0.35),
    ("treated", "positive"): (0, 2.5),
    ("visits", "tested"): (0.3, np.inf),
    ("pregnancies", "tested"): (0.3, np.inf),
    ("births", "tested"): (0.25, np.inf),
    ("visits", "pregnancies"): (0.1, 1.8),
    ("visits", "births"): (0.1, 2.2),
    ("births", "pregnancies"): (0.55, 1.3),
}
_FEWEST = 30  # women, below which a ratio shows nothing
_LOW_ATTENDANCE, _FULL_ATTENDANCE = 0.4, 1.3


def _sums(cells: pd.DataFrame, some: Figure, whole: Figure) -> tuple[float, float]:
    """Over the rows that have both."""
    if some not in cells or whole not in cells:
        return 0.0, 0.0
    both = cells[some].notna() & cells[whole].notna()
    return float(cells[some][both].sum()), float(cells[whole][both].sum())


def check_order(cells: pd.DataFrame, read: Mapping[str, Figure], said: Sequence[str]) -> None:
    """Pregnancies, visits, tests, positives and treatments fall in that order.

    A pair is not questioned once the user has `said` what one of its columns is.
    """
    labels = {figure: label for label, figure in read.items()}
    for (some, whole), (least, most) in _BELIEVABLE.items():
        count, among = _sums(cells, some, whole)
        pair = [labels[figure] for figure in (some, whole) if figure in labels]
        guessed = len(pair) == 2 and not set(pair) & set(said)
        if guessed and max(count, among) >= _FEWEST and not least * among <= count <= most * among:
            text = tr(
                "“{one}” adds up to {count:,.0f} and “{other}” to {among:,.0f}, which is hard to "
                "believe. Is each what its heading says?",
                one=pair[0][:80],
                other=pair[1][:80],
                count=count,
                among=among,
            )
            answers = [f"{pair[0]}={some}", *(f"{label}=ignored" for label in pair)]
            raise Question("figure", text, answers)


def is_for_the_year(
    cells: pd.DataFrame, label: str, figure: Figure, periods: Sequence[Period], choices: Choices
) -> bool:
    """Whether pregnancies or births, in rows for months or quarters, are those of a whole year."""
    length = lengths_of(periods)[cells.index.get_level_values("when")]
    if not (short := cells[length < 0.9])[figure].notna().any():
        return False
    if choices.annualised:
        return choices.annualised == "yes"
    steps, headed = steps_in(short[figure], periods), "annual" in meaning(label).concepts
    repeated = (steps["now"] == steps["before"]).sum() >= 0.6 * len(steps)
    women: Figure = "visits" if "visits" in cells else "tested"
    reached, stated = _sums(short, women, figure)
    scaled = _sums(short.assign(**{figure: short[figure] * length[length < 0.9]}), women, figure)[1]
    fits_year = reached <= _FULL_ATTENDANCE * scaled
    fits_period = reached >= _LOW_ATTENDANCE * stated
    if headed and fits_year:
        return True
    if not headed and (fits_period or not fits_year or not repeated):
        return False
    if not headed and women == "visits" and len(steps) and reached >= 0.6 * scaled:
        return True
    text = tr("Is “{column}” for a whole year, in each row?", column=label[:80])
    raise Question("annualised", text, ["yes", "no"])


def per_period(
    cells: pd.DataFrame,
    read: Mapping[str, Figure],
    periods: Sequence[Period],
    choices: Choices,
    warn: Warn,
) -> pd.DataFrame:
    """With each row's own share of a yearly figure that stands on every row."""
    length = np.minimum(lengths_of(periods), 1)[cells.index.get_level_values("when")]
    for figure, label in {figure: label for label, figure in read.items()}.items():
        if figure in ("pregnancies", "births") and is_for_the_year(
            cells, label, figure, periods, choices
        ):
            cells = cells.assign(**{figure: cells[figure] * length})
            text = tr(
                "“{column}” is for a whole year in each row, so it was shared among the periods.",
                column=label[:80],
            )
            warn(text)
    return cells
