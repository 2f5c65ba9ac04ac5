"""A column's labels as periods. Together they settle much that each alone leaves open."""

import math
import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import date
from itertools import pairwise

from engine.data.cells import number_in
from engine.data.choices import Choices, Question, Warn
from engine.data.periods.calendars import Calendar, month_names
from engine.data.periods.period import DAY, Period
from engine.data.periods.spellings import (
    MONTHS,
    SUNDAY,
    Style,
    bare,
    is_split_year,
    parse_period,
)
from engine.data.words import (
    names_date,
    names_end,
    names_month,
    names_sunday_week,
    names_time,
    names_week,
)
from engine.language import tr

_THIRTEENTH = re.compile(r"(?i)pagum|ጳጉሜ|^(\d{4}[-/]?)?13$")
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)


def spelled_out(text: str, heading: str) -> str:
    """Undoes what a spreadsheet does to a column of dates or years that it takes for numbers."""
    if not names_time(heading) or (number := number_in(text)) is None:
        return text
    if re.fullmatch(r"[12]\.\d{3}|(19|20)\d\.\d{3}", text):
        return text.replace(".", "")
    if 20_000 < number < 60_000 and names_date(heading):
        return str(_SPREADSHEET_DAY_ZERO + int(number) * DAY)
    return f"{number:.0f}" if number.is_integer() else text


def read_periods(
    labels: Iterable[str], heading: str, choices: Choices, warn: Warn, *, widen: bool = True
) -> dict[str, Period]:
    """The period of each label that has one. With `widen`, monthly dates stand for their months."""
    texts = {label: spelled_out(label, heading) for label in labels}
    if names_week(heading):
        texts = {k: re.sub(r"^(\d{4})[-/ ]?(\d\d?)$", r"\1W\2", v) for k, v in texts.items()}
    style = _style(texts.values(), heading, choices)
    if choices.year_start:
        texts = {k: _as_split_year(text) for k, text in texts.items()}
    day_first = _parsed(texts, style)
    month_first = _parsed(texts, replace(style, day_first=False))
    if choices.dates or day_first == month_first:
        periods = month_first if choices.dates == "month-first" else day_first
    else:
        periods = _likelier(day_first, month_first, warn)
    days = {period.start for period in periods.values() if period.days == 1}
    widen = widen and style.calendar.name == "gregorian"
    wider = (widen and _widened(days, names_end(heading))) or {}
    return {k: wider.get(p.start, p) if p.days == 1 else p for k, p in periods.items()}


def last_complete_day(choices: Choices, latest: date) -> date:
    """The end of the period until which the user says that the data are complete, or `latest`."""
    if not (stated := choices.complete_until):
        return latest
    if not (period := read_periods([stated], "", choices, lambda _: None).get(stated)):
        text = tr(
            "“{stated}” is not a period; write one such as 2020 or 2021-06.", stated=stated[:60]
        )
        raise Question("complete_until", text)
    return min(latest, period.end)


def _as_split_year(text: str) -> str:
    year = bare(text)
    return f"{year}/{int(year) + 1}" if re.fullmatch(r"[0-9]{4}", year) else text


def style_of(choices: Choices, labels: Iterable[str] = ()) -> Style:
    """What the user's choices say. `labels` show whether Ethiopia's 13th month is kept apart."""
    apart = choices.calendar == "ethiopian" and any(map(_THIRTEENTH.search, labels))
    return Style(
        week_start=choices.week_start,
        year_start=choices.year_start or 1,
        calendar=Calendar(choices.calendar or "gregorian", 13 if apart else 12),
    )


def _parsed(texts: dict[str, str], style: Style) -> dict[str, Period]:
    return {label: found for label, text in texts.items() if (found := parse_period(text, style))}


def _style(texts: Collection[str], heading: str, choices: Choices) -> Style:
    spellings = {bare(text) for text in texts}
    split = sorted(filter(is_split_year, spellings))
    two_numbers = [text for text in spellings if re.fullmatch(r"(fy ?)?\d{4} ?[-/] ?\d+", text)]
    # "2004-05" alone is May, but not in a column where every label is like it.
    split_years = len(split) == len(two_numbers) and (
        len(split) > 1 or any(not re.fullmatch(r"\d{4}[-/](0\d|1[012])", text) for text in split)
    )
    if split_years and choices.year_start is None:
        raise Question(
            "year_start",
            tr(
                "“{split}” runs across two calendar years. In which month does it start?",
                split=split[0],
            ),
            month_names(choices.calendar) or [names.split()[0].title() for names in MONTHS],
        )
    joined = {found[1] for text in spellings if (found := re.fullmatch(r"\d{4}([a-z]{3,})", text))}
    sunday = choices.week_start is None and names_sunday_week(heading)
    return replace(
        style_of(choices, spellings),
        week_start=SUNDAY if sunday else choices.week_start,
        split_years=split_years,
        # Financial years all start in one month, which months themselves do not.
        dhis2=len(joined) == 1 and not names_month(heading),
        s_is_week=names_week(heading)
        or any(re.search(r"(?<![a-z])s ?(0?[3-9]|[1-5]\d)\b", text) for text in spellings),
    )


def _likelier(
    day_first: dict[str, Period], month_first: dict[str, Period], warn: Warn
) -> dict[str, Period]:
    if day_first.keys() > month_first.keys():
        return day_first
    if month_first.keys() > day_first.keys():
        return month_first
    label = next(k for k in day_first | month_first if day_first.get(k) != month_first.get(k))
    regular = [
        reading
        for reading in (day_first, month_first)
        if day_first.keys() == month_first.keys()
        and len(reading) > 2
        and _widened({period.start for period in reading.values()}, False)
    ]
    if len(regular) != 1:
        text = tr("Does the day or the month come first in dates such as “{label}”?", label=label)
        raise Question("dates", text, ["day-first", "month-first"])
    day = regular[0][label].start
    warn(
        tr(
            "“{label}” was read as day {day} of month {month}, since that spaces the dates evenly.",
            label=label,
            day=day.day,
            month=day.month,
        )
    )
    return regular[0]


def _widened(days: Collection[date], are_ends: bool) -> dict[date, Period]:
    """The weeks, months, quarters or years that evenly spaced dates stand for; else nothing."""
    ordered = sorted(days)
    if len(ordered) < 2:
        return {}
    month_ends = all((day + DAY).day == 1 for day in ordered)
    if month_ends or len({day.day for day in ordered}) == 1:
        step = math.gcd(
            12, *(12 * (b.year - a.year) + b.month - a.month for a, b in pairwise(ordered))
        )
        if month_ends:
            return {day: Period.of_months(day.year, day.month - step + 1, step) for day in ordered}
        if ordered[0].day == 1:
            return {day: Period.of_months(day.year, day.month, step) for day in ordered}
        return {
            day: Period.of_months(day.year, day.month - (day.month - 1) % step, step)
            for day in ordered
        }
    if math.gcd(*((later - day).days for day, later in pairwise(ordered))) == 7:
        back = 6 * DAY * are_ends
        return {day: Period(day - back, day - back + 6 * DAY) for day in ordered}
    return {}
