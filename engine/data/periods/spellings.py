"""The ways in which a period is spelled."""

import functools
import re
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from engine.data.periods.calendars import (
    FOREIGN_MONTHS,
    GREGORIAN,
    SHORT_MONTHS,
    Calendar,
    romanised,
)
from engine.data.periods.period import DAY, Period
from engine.data.words import plain

SUNDAY = 6
MONTHS = (
    "january janvier enero janeiro",
    "february fevrier febrero fevereiro",
    "march mars marzo marco",
    "april avril abril",
    "may mai mayo maio",
    "june juin junio junho",
    "july juillet julio julho",
    "august aout agosto",
    "september septembre septiembre setiembre setembro",
    "october octobre octubre outubro",
    "november novembre noviembre novembro",
    "december decembre diciembre dezembro",
)
_MONTH_NAMED = {
    name[:length]: month
    for month, names in enumerate(MONTHS, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
} | {name: month for name, (_, month) in FOREIGN_MONTHS.items()}
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
FINANCIAL_MONTHS = "feb|april|july|aug|sep|oct|nov"  # as DHIS2 spells them
_YEAR = r"(?:19|20)\d\d"
_REMARK = re.compile(r"\s*(\(.*\)|\[.*\]|[*†‡§¶^]+|(?<=\d) (ytd|partial|provisional|prelim\w*))$")
_CLOCK = re.compile(r"[t ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?$")
_FILLER = re.compile(
    r"\b(of|del?|du|year|ano|annee|cy|iso|ec|bs|epidemiolog\w+)\b|[年第]|(?<=\d)(st|nd|rd|th|ere?|eme|e|o|a)\b"
)
_MONTH_RANGE = re.compile(
    rf"([^\W\d]+)\.?(?: ?[-/] ?| (?:to|a|au) )([^\W\d]+)\.?[ ,]+(?:de )?'?({_YEAR}|\d\d)"
)
_UNITS = {
    "month": "m|month|mes|mois|月",
    "two months": "b|bimestre",
    "quarter": "q|qtr|quarter|t|tri|trim|trimestre|季度",
    "half": "h|s|half|semester|semestre",
    "week": "w|wk|week|epi ?week|mmwr week|ew|se|sem|semana|semaine|週|周",
    "two weeks": "biw",
}
_MONTHS_IN = {"month": 1, "two months": 2, "quarter": 3, "half": 6}


@dataclass(frozen=True)
class Style:
    """What one cell cannot show, though its column or the user can.

    `year_start` is the first month of "2019/20". With `split_years`, "2004-05" is such a year and
    not a month. Without `dhis2`, "2004July" is a month and not a financial year.
    """

    day_first: bool = True
    week_start: int | None = None
    year_start: int = 1
    split_years: bool = False
    dhis2: bool = True
    s_is_week: bool = False
    calendar: Calendar = GREGORIAN


class Part(NamedTuple):
    """A month, quarter or week of a year that is named elsewhere."""

    unit: str
    number: int
    week_start: int = 0

    def of_year(self, year: int, style: Style, *, running: bool = False) -> Period | None:
        """With `running`, the numbers may go on into later years, as quarter 5 does."""
        calendar = style.calendar
        if months := _MONTHS_IN.get(self.unit):
            first = (self.number - 1) * months + 1
            known = first >= 1 and (
                running or first <= (calendar.last_month if months == 1 else 12)
            )
            return calendar.months(year, first, months) if known else None
        if calendar != GREGORIAN or self.number < 1:
            return None
        weekday = self.week_start if style.week_start is None else style.week_start
        days, after = 7 if self.unit == "week" else 14, _first_week(year + 1, weekday)
        start = _first_week(year, weekday) + (self.number - 1) * days * DAY
        if running:
            return Period(start, start + (days - 1) * DAY)
        # The 27th fortnight of a year with 53 weeks has only one.
        return Period(start, min(start + days * DAY, after) - DAY) if start < after else None


def _first_week(year: int, weekday: int) -> date:
    """Week 1 is the first with four days in the year, in ISO 8601, DHIS2 and the CDC's MMWR."""
    fourth = date(year, 1, 4)
    return fourth - (fourth.weekday() - weekday) % 7 * DAY


def remark_in(text: str) -> str:
    """What follows the period in "2020 (provisional)" or "2021*"."""
    found = _REMARK.search(plain(text))
    return found[1] if found else ""


def bare(text: str) -> str:
    """A period's spelling without its remark or time of day."""
    text = re.sub("[–—−~]", "-", _REMARK.sub("", plain(romanised(text[:100])))).strip("' ")
    return re.sub(r"^(\d+)[.,]0$", r"\1", _CLOCK.sub("", text))


def _words(text: str) -> str:
    return " ".join(re.findall(r"\d+|[^\W\d_]+", _FILLER.sub(" ", text)))


@functools.lru_cache(maxsize=20_000)
def parse_part(text: str, unit: str = "", s_is_week: bool = False) -> Part | None:
    """ "March", "Q1" or "week 10"; a number alone is one of `unit`."""
    words = _words(bare(text))
    if month := _MONTH_NAMED.get(re.sub(r"^\d\d? ", "", words) if unit == "month" else words):
        return Part("month", month)
    words = re.sub(r"\b(iv|i{1,3})\b", lambda roman: str(_roman(roman[0])), words)
    if not (found := re.fullmatch(r"(\D*?) ?(\d\d?) ?(\D*)", words)):
        return None
    name, number = found[1] + found[3], int(found[2])
    if name == "s" and (s_is_week or number > 2):  # semaine or semana, rather than semester
        return Part("week", number)
    if name[3:] == "w" and name[:3] in _WEEKDAYS:
        return Part("week", number, _WEEKDAYS.index(name[:3]))
    if name:
        unit = next((key for key, names in _UNITS.items() if re.fullmatch(names, name)), "")
    sunday = re.search(r"^(se|ew|epi ?week|mmwr week)$", name) or "semana epi" in plain(text)
    return Part(unit, number, SUNDAY if sunday else 0) if unit else None


def _roman(numeral: str) -> int:
    return 4 if numeral == "iv" else len(numeral)


def is_split_year(text: str) -> bool:
    """Whether this could be a year that runs across two, as "2019/20" and "FY2019-2020" do."""
    found = re.fullmatch(rf"(?:fy ?)?({_YEAR}) ?[-/] ?(\d\d|{_YEAR})", bare(text))
    return bool(found and int(found[2]) in (int(found[1]) + 1, (int(found[1]) + 1) % 100))


@functools.lru_cache(maxsize=100_000)
def parse_period(text: str, style: Style = Style()) -> Period | None:
    """The period that `text` spells, or None. A date is a period of one day."""
    text = bare(text)
    if re.search("[<>≤≥+]", text):
        return None
    # DHIS2 names a week "Week 1 - 2023-01-02 - 2023-01-08".
    text = re.sub(r"^\D*\d\d?\W+(?=\d{4}-\d\d-\d\d - \d{4}-\d\d-\d\d$)", "", text)
    try:
        if is_split_year(text) and (style.split_years or not _in_digits(text, style)):
            return style.calendar.months(int(re.findall(_YEAR, text)[0]), style.year_start, 12)
        return _single(text, style) or _range(text, style)
    except ValueError:  # no such day
        return None


def _single(text: str, style: Style) -> Period | None:
    if not re.search(r"[^\d\s./-]", text):
        return _in_digits(text, style)
    if found := re.fullmatch(rf"({_YEAR})({FINANCIAL_MONTHS})(?:([sq])([1-4]))?", text):
        year, month = int(found[1]), _MONTH_NAMED[found[2]]
        count, number = {"s": 6, "q": 3, None: 12}[found[3]], int(found[4] or 1)
        if (found[3] or style.dhis2) and number * count <= 12:
            year -= month == 11  # DHIS2 names a year from November after the one it ends in
            return style.calendar.months(year, month + count * (number - 1), count)
    text = re.sub(rf"^({_YEAR})(?=\d\db$)", r"\1 ", text)
    # Excel shortens January 2004 to "Jan-04", and its first day to "1-Jan-04".
    text = re.sub(r"(?<=[a-z]{3})\.?[-/](\d\d)$", lambda short: f" {_in_full(short[1])}", text)
    if found := _MONTH_RANGE.fullmatch(text):
        first, last = (_MONTH_NAMED.get(x) or SHORT_MONTHS.get(x) for x in found.group(1, 2))
        if first and last and first != last:  # the year is that in which it ends
            year, count = _in_full(found[3]) - (last < first), (last - first) % 12 + 1
            return style.calendar.months(year, first, count)
    years = re.findall(rf"(?<!\d){_YEAR}(?!\d)", text)
    return _in_year(int(years[0]), text.replace(years[0], " "), style) if len(years) == 1 else None


def _in_year(year: int, rest: str, style: Style) -> Period | None:
    words = _words(rest)
    if not words:
        return style.calendar.months(year, 1, 12)
    if part := parse_part(rest, "", style.s_is_week):
        return part.of_year(year, style)
    if found := re.fullmatch(r"(\d\d?) 月 (\d\d?) 日", words):
        return _day(style, year, int(found[1]), int(found[2]))
    names = [word for word in words.split() if word not in ("to", "a")]
    months = [_MONTH_NAMED[word] for word in names if word in _MONTH_NAMED]
    days = [int(word) for word in names if word.isdecimal() and len(word) <= 2]
    if len(names) == 2 and months and days:
        return _day(style, year, months[0], days[0])
    if len(names) == len(months) == 2 and months[0] != months[1]:
        return style.calendar.months(year, months[0], (months[1] - months[0]) % 12 + 1)
    return None


def _in_digits(text: str, style: Style) -> Period | None:
    found = (
        re.fullmatch(rf"(?P<y>{_YEAR})(?:(?P<m>\d\d)(?P<d>\d\d)?)?", text)
        or re.fullmatch(rf"(?P<y>{_YEAR})[-/.](?P<m>\d\d?)[-/.](?P<d>\d\d?)", text)
        or re.fullmatch(rf"(?P<y>{_YEAR})(?:[-/ ]|\.(?=\d\d))(?P<m>\d\d?)", text)
        or re.fullmatch(rf"(?P<m>\d\d?)(?:[-/ ]|(?<=\d\d)\.)(?P<y>{_YEAR})", text)
    )
    if found:
        year, month, day = (found.groupdict().get(key) for key in "ymd")
        if day and month:
            return _day(style, int(found["y"]), int(month), int(day))
        if month:
            return Part("month", int(month)).of_year(int(found["y"]), style)
        return style.calendar.months(int(year or 0), 1, 12)
    if found := re.fullmatch(rf"(\d\d?)[-/.](\d\d?)[-/.]({_YEAR}|\d\d)", text):
        first, second = int(found[1]), int(found[2])
        return _day(
            style, _in_full(found[3]), *((second, first) if style.day_first else (first, second))
        )
    return None


def _range(text: str, style: Style) -> Period | None:
    sides = re.split(r" (?:-|to|a|au) ", text)
    if len(sides) != 2:
        sides = re.split(rf"(?<=^{_YEAR})-(?={_YEAR}$)|(?<=^{_YEAR}-\d\d-\d\d)/", text)
    if len(sides) == 2:
        first, last = (_single(side, style) for side in sides)
        if first and last and first.start <= last.start:
            return Period(first.start, last.end)
    return None


def _day(style: Style, year: int, month: int, day: int) -> Period:
    found = style.calendar.day(year, month, day)
    return Period(found, found)


def _in_full(year: str) -> int:
    """A two-digit year is taken to be at most ten years ahead."""
    if len(year) > 2:
        return int(year)
    return 2000 + int(year) - (100 if 2000 + int(year) > date.today().year + 10 else 0)


def could_be_period(text: str, *more: Style) -> bool:
    return any(parse_period(text, style) for style in (Style(), Style(day_first=False), *more))
