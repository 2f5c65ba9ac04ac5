"""Numbers written and read in the user's own conventions."""

import functools
import math
import sys
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING

from engine.errors import InputError
from engine.figures import beside_one as beside_one
from engine.figures import brief as brief
from engine.figures import money as money
from engine.figures import percent as percent
from engine.figures import rounded as rounded
from engine.language import chosen_language, language, tr, write_numbers_with
from engine.numbers import parse_number

if TYPE_CHECKING:
    from PySide6.QtCore import QLocale

_SCALES = {
    **dict.fromkeys(["billion", "milliard", "milliards", "mil millones", "bilhão", "bilhões"], 1e9),
    **dict.fromkeys(["million", "millions", "millón", "millones", "milhão", "milhões"], 1e6),
}


@dataclass(frozen=True)
class Conventions:
    decimal: str = "."
    thousands: str = ","
    csv_separator: str = ","


def conventions() -> Conventions:
    """Those of the language being spoken."""
    return _conventions_of(chosen_language())


def regional_conventions() -> Conventions:
    """Those of the system's regional settings, which Excel follows too."""
    return _conventions_of(None)


def locale_of(code: str | None) -> "QLocale":
    """The system's own, unless that is of another language than `code`."""
    from PySide6.QtCore import QLocale

    system = QLocale()
    if code is None or system.name().startswith(f"{code}_"):
        return system
    return QLocale("en_GB" if code == "en" else code)


@functools.cache
def _conventions_of(code: str | None) -> Conventions:
    try:
        locale = locale_of(code)
    except ImportError:  # the commands work without Qt's system libraries
        return Conventions() if code in (None, "en") else Conventions(",", "\u202f", ";")
    decimal = "," if locale.decimalPoint() == "," else "."
    thousands = locale.groupSeparator()
    # A point between thousands is too easily read as a decimal point; a thin space never is.
    if thousands not in (",", "’") or thousands == decimal:
        thousands = "\u202f"
    separator = _windows_list_separator()
    if separator in ("", decimal):
        separator = ";" if decimal == "," else ","
    return Conventions(decimal, thousands, separator)


def _windows_list_separator() -> str:
    if sys.platform != "win32":
        return ""
    import winreg

    try:
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, r"Control Panel\International") as key:
            return str(winreg.QueryValueEx(key, "sList")[0])[:1]
    except OSError:
        return ""


def _localised(text: str, marks: Conventions | None = None) -> str:
    marks = marks or conventions()
    mantissa, e, exponent = text.partition("e")
    mantissa = mantissa.translate({ord("."): marks.decimal, ord(","): marks.thousands})
    return mantissa + (f"e{int(exponent)}" if e else "")


write_numbers_with(_localised)


def read_number(text: str) -> float:
    """A number as this user types it; raises `InputError` for anything else."""
    words = " ".join(text.casefold().split())
    # With Spanish chosen on an English system, "250,000" could be in the ways of either.
    own = conventions().decimal
    mark = own if own == regional_conventions().decimal or "," not in text else None
    for word, size in _SCALES.items():
        # A French or Spanish billion is a million million.
        if words.endswith(word) and (word != "billion" or language() == "en"):
            with suppress(InputError):
                return size * parse_number(words.removesuffix(word), mark)
    return parse_number(text, mark)


def read_percentage(text: str) -> float:
    """As a proportion, from "85", "85%" or "17/20"."""
    return read_number(text) / (1 if text.strip().endswith(("%", "％")) or "/" in text else 100)


def exact(value: float, digits: int = 15, marks: Conventions | None = None) -> str:
    """For editing, copying and CSV: no thousands separators."""
    return _localised(f"{value + 0.0:.{digits}g}", marks)


def long_date(day: date) -> str:
    """Such as "24 December 2026", with the month in the language being spoken."""
    month = locale_of(language()).monthName(day.month)
    return tr("{day} {month} {year}", day=day.day, month=month, year=day.year)


def month_of(year: float) -> str:
    """Such as "Jul 2027" for 2027.5, in the language being spoken."""
    whole, month = divmod(math.floor(12 * year + 1e-6), 12)
    locale = locale_of(language())
    return f"{locale.monthName(month + 1, locale.FormatType.ShortFormat)} {whole}"
