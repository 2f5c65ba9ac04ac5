"""What would spoil a fit without anyone noticing, found in a series of figures by period."""

import re
from collections.abc import Mapping
from datetime import date
from itertools import pairwise
from statistics import fmean, median

from engine.data import words
from engine.data.choices import Warn
from engine.data.limits import MOST_PERIODS
from engine.data.periods.calendars import GREGORIAN, Calendar
from engine.data.periods.period import DAY, Period, listed
from engine.data.periods.spellings import Style
from engine.errors import InputError
from engine.language import tr

# In date order, with None for what is missing.
Figures = dict[Period, float | None]
SMALL_COUNT = 5  # where counts get this low, some periods will have had none
_STEEP_FALL = 0.35
# A Poisson count with this mean is zero once in 20,000 periods.
_NEVER_ZERO = 10


def without_overlaps(figures: Figures, warn: Warn, *, prefer_years: bool = False) -> Figures:
    """Where a period holds shorter ones, those are kept only if they leave nothing of it out."""
    ordered = sorted(figures, key=lambda period: (period.start, -period.days))
    kept: list[Period] = []
    longer, shorter, position = list[Period](), list[Period](), 0
    while position < len(ordered):
        period, position = ordered[position], position + 1
        end = position
        while end < len(ordered) and period.holds(ordered[end]):
            end += 1
        inside = ordered[position:end]
        is_wanted = prefer_years and 360 < period.days < 370 and figures[period] is not None
        if inside and not is_wanted and _make_up(period, inside, figures):
            longer.append(period)
            continue
        if kept and period.start <= kept[-1].end:
            raise InputError(
                tr(
                    "The periods {kept} and {period} overlap. Filter the rows so that only one "
                    "kind of period remains.",
                    kept=kept[-1],
                    period=period,
                )
            )
        kept.append(period)
        shorter, position = shorter + ([] if is_wanted else inside), end
    if longer:
        warn(
            tr(
                "Left out, because shorter periods cover the same time: {longer}.",
                longer=listed(longer),
            )
        )
    if shorter:
        warn(
            tr(
                "Left out, as incomplete parts of a longer period with a figure: {shorter}.",
                shorter=listed(shorter),
            )
        )
    return {period: figures[period] for period in kept}


def _make_up(whole: Period, parts: list[Period], figures: Figures) -> bool:
    known = {period: value for period in parts if (value := figures[period]) is not None}
    if (total := figures[whole]) is None or not known:
        return total is None
    days = {period.start + k * DAY for period in known for k in range(period.days)}
    # Weeks do not fit a year exactly.
    return sum(known.values()) == total or (len(days) > whole.days - 13 and any(known.values()))


def gaps_in(figures: Figures, calendar: Calendar = GREGORIAN) -> list[Period]:
    """The periods that have no row at all, between the first and the last."""

    def following(period: Period) -> Period:
        if calendar == GREGORIAN or period.days < 28:
            return period.following()
        return calendar.months(
            *calendar.year_and_month(period.end + DAY), round(period.days / 30.4)
        )

    gaps: list[Period] = []
    for period, later in pairwise(figures):
        while period.end + DAY < later.start and (period := following(period)).end < later.start:
            gaps.append(period)
            if len(gaps) > MOST_PERIODS:
                raise InputError(
                    tr("There is a very long gap before {later}. Check that date.", later=later)
                )
    return gaps


def without_unfinished(
    figures: Figures, remarks: Mapping[Period, str], last_day: date, warn: Warn, *, sums: bool
) -> Figures:
    """With None for each period that is known to be unfinished. A prevalence is no `sum`."""
    late = [
        p for p, v in figures.items() if v is not None and (p.end if sums else p.start) > last_day
    ]
    if late:
        warn(
            tr(
                "Unfinished on {last_day}, and so treated as missing: {late}.",
                last_day=last_day,
                late=listed(late),
            )
        )
    for remark in dict.fromkeys(remarks.values()):
        flagged = [period for period in figures if remarks.get(period) == remark]
        if flagged and sums and _says_unfinished(remark, flagged[-1]):
            warn(
                tr(
                    "Marked “{remark}”, so unfinished, and treated as missing: {flagged}.",
                    remark=remark,
                    flagged=listed(flagged),
                )
            )
            late += flagged
        elif flagged:
            warn(
                tr(
                    "Marked “{remark}” in the file: {flagged}. Check that this is complete.",
                    remark=remark,
                    flagged=listed(flagged),
                )
            )
    return figures | dict.fromkeys(late)


def _says_unfinished(remark: str, period: Period) -> bool:
    later = any(int(year) > period.end.year for year in re.findall(r"\d{4}", remark))
    whole = later or bool(re.search(r"\b(dec|dez|dic)", remark))
    return words.says_partial(remark) or (words.says_until(remark) and not whole)


def without_filler_zeros(figures: Figures, warn: Warn) -> Figures:
    """With None for zeros at the end of counts that are otherwise far from zero."""
    known = [(period, value) for period, value in figures.items() if value is not None]
    zeros: list[Period] = []
    while known and known[-1][1] == 0:
        zeros.insert(0, known.pop()[0])
    if not (zeros and known):
        return figures
    if median(value for _, value in known[-6:]) < _NEVER_ZERO:
        if len(zeros) > 1:
            warn(
                tr(
                    "The series ends in zeros: {zeros}. If these were not yet reported, say until "
                    "when the data are complete.",
                    zeros=listed(zeros),
                )
            )
        return figures
    warn(
        tr(
            "The zeros at the end look like periods not yet reported, and are treated as missing: "
            "{zeros}. If they are real, say until when the data are complete.",
            zeros=listed(zeros),
        )
    )
    return figures | dict.fromkeys(zeros)


def warn_of_last_fall(figures: Figures, warn: Warn, *, counts: bool) -> None:
    known = [
        (period, value / period.days) for period, value in figures.items() if value is not None
    ]
    if len(known) > 2:
        (last, rate), before = known[-1], min(rate for _, rate in known[-3:-1])
        beyond_chance = not counts or before * last.days >= 3 * _NEVER_ZERO
        if beyond_chance and rate < (1 - _STEEP_FALL) * before:
            warn(
                tr(
                    "The last period, {last}, is {fall:.0%} below the one before. It may be "
                    "unfinished or incomplete; if so, say until when the data are complete.",
                    last=last,
                    fall=1 - rate / known[-2][1],
                )
            )


def warn_if_cumulative(figures: Figures, warn: Warn) -> None:
    known = [(period, value) for period, value in figures.items() if value is not None]
    steps = [b - a for (p, a), (q, b) in pairwise(known) if p.year == q.year]
    if len(steps) >= 5 and min(steps) >= 0 and sum(step > 0 for step in steps) > len(steps) / 2:
        warn(
            tr(
                "The values never fall within a year, as if they were cumulative. If they are, "
                "set the measure to cumulative."
            )
        )


def new_cases(figures: Figures, warn: Warn, restart: int | None = None) -> Figures:
    """The differences of a running total, which may start again with each year.

    `restart` is the month in which other series of the same table start again, if that is known.
    """
    if len(figures) == 1 and restart is None:
        [(period, total)] = figures.items()
        span = Period(min(date(period.year, 1, 1), period.start), period.end)
        warn(tr("The figure is cumulative, and was taken to cover {span}.", span=span))
        return {span: total}
    known = [(period, value) for period, value in figures.items() if value is not None]
    restarts = any(p.year != q.year and b < a for (p, a), (q, b) in pairwise(known))
    new: Figures = {}
    for before, period in zip([None, *figures], figures, strict=False):
        opens_year = (
            period.days < 360 and (period.start - (period.days // 2 + 1) * DAY).year < period.year
        )
        follows = before is not None and before.end + DAY == period.start
        earlier = figures[before] if before and follows else None
        alone = before is None and known and known[-1][0].year == period.year
        if (period.start.month == restart and period.start.day <= min(period.days, 28)) or (
            opens_year and restart in (None, 1) and (restarts or alone or restart)
        ):
            earlier = 0.0
        total = figures[period]
        new[period] = (
            None if total is None or earlier is None or total < earlier else total - earlier
        )
    unknown = [p for p, value in new.items() if value is None and figures[p] is not None]
    warn(
        tr("The figures are cumulative, so each period's new cases were found by subtraction.")
        + (
            " " + tr("That was not possible for {unknown}.", unknown=listed(unknown))
            if unknown
            else ""
        )
    )
    return new


def by_year(
    figures: Figures, weights: Figures | None, style: Style, warn: Warn
) -> tuple[Figures, Figures]:
    """Sums over whole years; or, with `weights`, means and the weight of each."""

    def year_of(period: Period) -> Period:
        return style.calendar.around(period, 12, style.year_start)

    years: dict[Period, list[Period]] = {}
    for period in figures:
        crosses = period.days > 14 and not year_of(period).holds(period)
        if crosses and period.days < 360:
            raise InputError(
                tr(
                    "{period} runs across two years, so it cannot be added to either.",
                    period=period,
                )
            )
        years.setdefault(period if crosses else year_of(period), []).append(period)
    yearly: Figures = dict.fromkeys(years)
    weighed: Figures = {}
    partial = []
    for year, periods in years.items():
        known = {period: value for period in periods if (value := figures[period]) is not None}
        if known and weights is not None:
            sizes = [weights.get(period) or 0.0 for period in known]
            weighed[year] = sum(sizes) if all(sizes) else None
            yearly[year] = fmean(known.values(), sizes if all(sizes) else None)
        elif known and _is_whole(year, list(known)):
            yearly[year] = sum(known.values())
        elif known:
            partial.append(year)
    if partial:
        warn(
            tr(
                "Incomplete years are treated as missing, since a part of a year would look like "
                "a fall: {partial}.",
                partial=listed(partial),
            )
        )
    if any(period.days in (7, 14) for period in figures):
        warn(tr("Each week was counted in the year of its middle day, so a year has 52 or 53."))
    return yearly, weighed


def _is_whole(year: Period, periods: list[Period]) -> bool:
    """A week belongs to the year of its middle day."""
    first, last = periods[0], periods[-1]
    starts = first.start - (first.days // 2 if first.days <= 14 else 0) * DAY <= year.start
    ends = last.end + ((last.days - 1) // 2 if last.days <= 14 else 0) * DAY >= year.end
    return starts and ends and all(a.end + DAY == b.start for a, b in pairwise(periods))
