"""Numbers in sentences and tables, in the conventions of the language being spoken."""

import math

from engine.language import language, localised, tr, tr_n


def rounded(value: float, digits: int = 4) -> str:
    """For tables and axes: `digits` significant digits, but whole numbers in full."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞" if value > 0 else "−∞"
    if 10 ** (digits - 1) <= abs(value) < 1e15:
        text = localised(f"{abs(value):,.0f}")
    else:
        text = localised(f"{abs(value):,.{digits}g}")
    return f"−{text}" if value < 0 else text


def brief(value: float) -> str:
    """For headlines and sentences: three significant digits, with millions in words.

    The other languages need a word between "million" and its noun, so they keep to digits.
    """
    if language() == "en" or not abs(value) < 1e9:
        return _in_words(value)
    return rounded(float(f"{value:.3g}"), 3)


def _in_words(value: float) -> str:
    if not math.isfinite(value):
        return rounded(value)
    value = float(f"{value:.3g}")
    if 1e9 <= abs(value) < 1e15:
        return tr_n(
            "{count} billion",
            "{count} billion",
            _plural(value / 1e9),
            count=rounded(value / 1e9, 3),
        )
    if 1e6 <= abs(value) < 1e9:
        return tr_n(
            "{count} million",
            "{count} million",
            _plural(value / 1e6),
            count=rounded(value / 1e6, 3),
        )
    return rounded(value, 3)


def _plural(value: float) -> int:
    """French and Portuguese keep the singular up to 2, and Spanish only for 1 itself."""
    return math.ceil(abs(value)) if language() == "es" else int(abs(value))


def money(amount: float, currency: str, figure: str = "") -> str:
    """With the currency on the side where the language puts it. `figure` is the amount in words."""
    figure = figure or _in_words(abs(amount))
    if currency[-1:].isalpha():
        text = tr("{currency} {amount}", currency=currency, amount=figure)
    else:
        text = tr("{symbol}{amount}", symbol=currency, amount=figure).strip()
    return f"−{text}" if amount < 0 else text


def percent(share: float, digits: int = 2) -> str:
    return tr("{number}%", number=rounded(100 * share, digits))


def beside_one(value: float) -> str:
    """A reproduction number, with as many digits as it takes to show which side of 1 it is on."""
    digits = next((d for d in range(3, 8) if float(f"{value:.{d}g}") != 1), 3)
    return rounded(value, digits)


def chance_in_words(chance: float) -> str:
    """Draws cannot show that anything is certain."""
    if 0.01 <= chance <= 0.99:
        return percent(round(chance, 2))
    return tr("over 99%") if chance > 0.5 else tr("under 1%")
