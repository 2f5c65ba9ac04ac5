"""What the import dialog calls each of the reader's choices."""

from typing import Any

from PySide6.QtCore import QLocale

from engine.data.choices import NO_TOTAL, Role
from engine.language import tr


def role_names() -> dict[Role, tuple[str, str]]:
    """A word for under a heading, and the entry in the list."""
    return {
        "period": (tr("period"), tr("Period: years or dates")),
        "place": (tr("place"), tr("Place: may be added up")),
        "group": (tr("group"), tr("Sex, age or stage: may be added up")),
        "kind": (tr("kind"), tr("Kind of figure: never added up")),
        "value": (tr("values"), tr("Values")),
        "tested": (tr("tested"), tr("Number tested")),
        "test-type": (tr("type of test"), tr("Type of test")),
        "ignored": (tr("not used"), tr("Not used")),
    }


def test_types() -> dict[str | None, str]:
    return {
        None: tr("From the file, or choose…"),
        "both": tr("Two, both positive (RPR and TPHA)"),
        "one": tr("One: a rapid test, or RPR alone"),
        "unknown": tr("Unknown or mixed"),
    }


def contents() -> dict[str | None, str]:
    return {
        "areas": tr("Antenatal figures by area"),
        "births": tr("Births by area"),
        "series": tr("Series for a fit"),
        "cases": tr("Reported cases by area"),
    }


def register_periods() -> dict[str | None, str]:
    return {None: tr("Year"), "quarter": tr("Quarter"), "month": tr("Month")}


def kinds() -> dict[str | None, str]:
    return {
        None: tr("Choose…"),
        "cases": tr("Cases in each period"),
        "cumulative": tr("Cumulative cases (a running total)"),
        "rate": tr("A rate: cases for so many people"),
        "percent": tr("Prevalence, as a percentage"),
        "proportion": tr("Prevalence, as a proportion (0 to 1)"),
        "positives": tr("Positive tests, out of those tested"),
    }


def rare_choices() -> dict[str, tuple[str, dict[Any, str]]]:
    names = QLocale(QLocale.Language.English)
    return {
        "blanks": (
            tr("Blanks, dashes and absent periods"),
            {"zero": tr("Zero"), "missing": tr("Missing")},
        ),
        "repeats": (
            tr("Repeats of a row"),
            {"sum": tr("Add them up"), "first": tr("Use the first"), "last": tr("Use the last")},
        ),
        "decimal": (
            tr("Decimal mark"),
            {"point": tr("Point, as in 1,234.5"), "comma": tr("Comma, as in 1.234,5")},
        ),
        "dates": (
            tr("Dates such as 01/02/2024"),
            {"day-first": tr("Day first: 1 February"), "month-first": tr("Month first: January 2")},
        ),
        "period_column": (tr("Column of dates"), {}),
        "calendar": (
            tr("Calendar"),
            {"gregorian": tr("Gregorian"), "ethiopian": tr("Ethiopian"), "nepali": tr("Nepali")},
        ),
        "annualised": (
            tr("A rate, or births, for a month or a quarter"),
            {"no": tr("Is for that period"), "yes": tr("Is annualised: scaled up to a year")},
        ),
        "cumulative": (
            tr("Running totals"),
            {"no": tr("Each figure is its own period's"), "yes": tr("Each adds to those before")},
        ),
        "totals": (tr("Rows that look like totals"), {NO_TOTAL: tr("None is a total")}),
        "hidden": (tr("Hidden rows"), {"include": tr("Include them"), "skip": tr("Skip them")}),
        "week_start": (tr("Weeks start on"), {k: tr(names.dayName(k + 1)) for k in range(7)}),
        "year_start": (
            tr("A year such as 2019/20 starts in"),
            {k: tr(names.monthName(k)) for k in range(1, 13)},
        ),
        "encoding": (
            tr("Encoding of the text"),
            {
                "utf-8": tr("Unicode (UTF-8)"),
                "cp1252": tr("Western European"),
                "cp1250": tr("Central European"),
                "cp1251": tr("Cyrillic"),
                "cp1254": tr("Turkish"),
                "cp1256": tr("Arabic"),
                "cp874": tr("Thai"),
                "cp1258": tr("Vietnamese"),
                "gb18030": tr("Simplified Chinese"),
                "big5": tr("Traditional Chinese"),
                "cp932": tr("Japanese"),
                "cp949": tr("Korean"),
            },
        ),
    }
