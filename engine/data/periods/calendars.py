"""The Gregorian, Ethiopian and Nepali (Bikram Sambat) calendars."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from engine.data.choices import CalendarName
from engine.data.periods.period import DAY, Period
from engine.data.words import folded
from engine.language import marked

CALENDAR_NAMES = {
    "gregorian": marked("Gregorian"),
    "ethiopian": marked("Ethiopian"),
    "nepali": marked("Nepali"),
}
_NAMES: dict[CalendarName, tuple[str, ...]] = {
    "ethiopian": (
        "meskerem meskrem maskaram መስከረም",
        "tikimt tikemet tikimit tekemt tikemt tiqimt ጥቅምት",
        "hidar hedar ኅዳር ህዳር ሕዳር",
        "tahsas tahesas tahisas ታኅሣሥ ታህሳስ ታኅሳስ",
        "tir ter ጥር",
        "yekatit yakatit የካቲት",
        "megabit magabit መጋቢት",
        "miazia miyazya miyazia miaziya ሚያዝያ ሚያዚያ",
        "ginbot genbot ግንቦት",
        "sene senie ሰኔ",
        "hamle hamlie ሐምሌ",
        "nehase nehasse nehassie ነሐሴ",
        "pagume pagumen ጳጉሜ ጳጉሜን",
    ),
    "nepali": (
        "baisakh baishakh baishak",
        "jestha jeth jyestha",
        "ashadh asar ashar asadh ashad",
        "shrawan shravan sawan saun srawan",
        "bhadra bhadau",
        "ashwin ashoj asoj aswin",
        "kartik",
        "mangsir mangshir marga mansir",
        "poush paush push",
        "magh mangh maagh",
        "falgun phalgun fagun",
        "chaitra chait",
    ),
}
FOREIGN_MONTHS = {
    name: (calendar, month)
    for calendar, months in _NAMES.items()
    for month, names in enumerate(months, 1)
    for name in names.split()
}
# DHIS2 shortens Ethiopia's months in a quarter's name. Alone, "mes" is Spanish for month.
SHORT_MONTHS = {names[:3]: month for month, names in enumerate(_NAMES["ethiopian"][:12], 1)}
_DEVANAGARI = (
    "बैशाख वैशाख बैसाख|जेठ जेष्ठ ज्येष्ठ|असार आषाढ अषाढ|साउन श्रावण|भदौ भाद्र|असोज आश्विन|कात्तिक कार्तिक"
    "|मंसिर मङ्सिर मंग्सिर मार्ग|पुष पुस पौष|माघ|फागुन फाल्गुन फाल्गुण|चैत चैत्र"
)
_ROMAN = {
    name: roman.split()[0]
    for names, roman in zip(_DEVANAGARI.split("|"), _NAMES["nepali"], strict=True)
    for name in names.split()
}
_COPTIC_LAG = 276  # the Ethiopian calendar is the Coptic one, with its years counted from earlier


@dataclass(frozen=True)
class Calendar:
    """Ethiopia's five or six last days go with month 12, unless `last_month` is 13."""

    name: CalendarName = "gregorian"
    last_month: int = 12

    def day(self, year: int, month: int, day: int) -> date:
        """As a Gregorian date. Raises `ValueError` if there is no such day."""
        if self.name == "gregorian":
            return date(year, month, day)
        if self.name == "nepali":
            import nepali_datetime

            found: date = nepali_datetime.date(year, month, day).to_datetime_date()
            return found
        from convertdate import coptic

        if not 1 <= day <= coptic.month_length(year - _COPTIC_LAG, month) or month < 1:
            raise ValueError("no such day")
        return date(*coptic.to_gregorian(year - _COPTIC_LAG, month, day))

    def months(self, year: int, month: int, count: int) -> Period:
        """`count` months from this one. Months past the twelfth run on into the next year."""
        if self.last_month == 13 and count == 1 and month in (12, 13):
            after = self.day(year, 13, 1) if month == 12 else self.day(year + 1, 1, 1)
            return Period(self.day(year, month, 1), after - DAY)
        first, after = (
            self.day(year + k // 12, k % 12 + 1, 1) for k in (month - 1, month - 1 + count)
        )
        return Period(first, after - DAY)

    def year_and_month(self, day: date) -> tuple[int, int]:
        if self.name == "gregorian":
            return day.year, day.month
        if self.name == "nepali":
            import nepali_datetime

            found = nepali_datetime.date.from_datetime_date(day)
            return found.year, found.month
        from convertdate import coptic

        year, month, _ = coptic.from_gregorian(day.year, day.month, day.day)
        return year + _COPTIC_LAG, min(month, 12)

    def around(self, period: Period, count: int = 12, first_month: int = 1) -> Period:
        """The year, or the `count` months of one, that holds the middle of `period`."""
        year, month = self.year_and_month(period.start + (period.end - period.start) / 2)
        return self.months(year, month - (month - first_month) % count, count)


GREGORIAN = Calendar()


def romanised(text: str) -> str:
    """With Devanagari digits and names of months in Latin letters."""
    if text.isascii():
        return text
    text = re.sub("[०-९]", lambda digit: str(int(digit[0])), text)
    return re.sub("[\u0900-\u0963]+", lambda word: _ROMAN.get(word[0], word[0]), text)


def calendar_named_in(texts: Iterable[str]) -> CalendarName | None:
    """The calendar whose months these name: beside a year, or else at least two of them."""
    found: dict[CalendarName, set[int]] = {}
    for text in texts:
        parts = folded(romanised(text)).split()
        if len(short := [part for part in parts if part in SHORT_MONTHS]) == 2 < len(parts) < 5:
            found.setdefault("ethiopian", set()).update(SHORT_MONTHS[part] for part in short)
        dated = any(re.fullmatch(r"(19|20)\d\d", part) for part in parts)
        for part in parts if dated or len(parts) == 1 else ():
            if part in FOREIGN_MONTHS:
                name, month = FOREIGN_MONTHS[part]
                found.setdefault(name, set()).update(
                    {month, 0} if dated and len(parts) == 2 else {month}
                )
    return next((name for name, months in found.items() if len(months) > 1), None)


def month_names(name: CalendarName | None) -> list[str]:
    """Nothing for the Gregorian calendar."""
    return [names.split()[0].title() for names in _NAMES.get(name or "gregorian", ())[:12]]
