"""The one door through which text passes on its way to the user, in the language that they read.

The catalogues are gettext's, in `resources/locale`. English is the text in the code.
"""

import functools
import gettext
import numbers
import string
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from engine.folders import RESOURCES

T = TypeVar("T")
LANGUAGES = {"en": "English", "fr": "Français", "es": "Español", "pt": "Português"}

_usual: str | None = None
_for_now: ContextVar[str | None] = ContextVar("language", default=None)
_localised: Callable[[str], str] = str


def language() -> str:
    return chosen_language() or "en"


def chosen_language() -> str | None:
    """None if nobody has chosen one: then text is English, and numbers are as the system's."""
    return _for_now.get() or _usual


def set_language(code: str | None) -> None:
    """For the whole program."""
    global _usual
    _usual = code


@contextmanager
def speaking(code: str | None) -> Iterator[None]:
    """Another language in this thread alone, as for a brief. None keeps the present one."""
    token = _for_now.set(code or chosen_language())
    try:
        yield
    finally:
        _for_now.reset(token)


def write_numbers_with(localised: Callable[[str], str]) -> None:
    """`localised` turns a number such as "1,234.5" into the way that the user writes it."""
    global _localised
    _localised = localised


def localised(number: str) -> str:
    return _localised(number)


@functools.cache
def catalogue(code: str) -> gettext.NullTranslations:
    if code == "en":
        return gettext.NullTranslations()
    with (RESOURCES / "locale" / f"{code}.mo").open("rb") as file:
        return gettext.GNUTranslations(file)


class _Places(string.Formatter):
    """A number whose place has a format, as in {count:,}, follows the user's conventions."""

    def format_field(self, value: Any, format_spec: str) -> str:
        text = format(value, format_spec)
        return _localised(text) if format_spec and isinstance(value, numbers.Real) else text


class _Translated(str):
    """Text that remembers its English, for files that programs read."""

    english: Callable[[], str]


def _remembering(text: str, english: Callable[[], str]) -> str:
    made = _Translated(text)
    made.english = english
    return made


def _filled(text: str, source: str, fields: dict[str, object]) -> str:
    filled = text
    if "100,000" in text:  # to a user of decimal commas, "per 100,000" would read as per hundred
        filled = text.replace("100,000", _localised("100,000"))
    filled = _Places().vformat(filled, (), fields) if fields else filled
    if language() == "en":
        return filled
    return _remembering(
        filled, lambda: _filled(source, source, {k: in_english(v) for k, v in fields.items()})
    )


def tr(text: str, /, **fields: object) -> str:
    """`text` in the user's language, with its {fields} filled in. Unknown text stays as it is."""
    return _filled(text and catalogue(language()).gettext(text), text, fields)


def tr_n(one: str, many: str, number: int, /, **fields: object) -> str:
    """The form that suits `number`. Both may have a {count}, which is `number` unless given."""
    text = catalogue(language()).ngettext(one, many, int(number))
    return _filled(text, one if number == 1 else many, {"count": number, **fields})


def in_english(value: T) -> T | str:
    """What `tr` would have given in English. Anything else is returned as it is."""
    with speaking("en"):
        return value.english() if isinstance(value, _Translated) else value


def capitalised(text: str) -> str:
    """With a capital first letter, and the others as they are."""
    return _recased(text, lambda each: each[:1].upper() + each[1:])


def lowered(text: str) -> str:
    return _recased(text, str.lower)


def _recased(text: str, change: Callable[[str], str]) -> str:
    if not isinstance(text, _Translated):
        return change(text)
    return _remembering(change(text), lambda: change(in_english(text)))


def marked(text: str) -> str:
    """Text that is kept in English, as in a constant, and passed to `tr` when it is shown."""
    return text


def with_commas(parts: Iterable[str]) -> str:
    """With commas between them."""
    kept = list(parts)
    return _remembering(", ".join(kept), lambda: ", ".join(map(in_english, kept)))


def all_of(names: Iterable[str]) -> str:
    """As in "a, b and c"."""
    *first, last = list(names) or [""]
    return tr("{some} and {last}", some=", ".join(first), last=last) if first else last


def any_of(names: Iterable[str]) -> str:
    *first, last = list(names) or [""]
    return tr("{some} or {last}", some=", ".join(first), last=last) if first else last


def with_note(name: str, note: object) -> str:
    """As in "Cost (US$)"; only `name` if there is no note."""
    return tr("{name} ({note})", name=name, note=note) if note else name


def quote(name: str) -> str:
    return tr("“{name}”", name=name)


def sentences(*each: str) -> str:
    """Those that are not empty, one after another."""
    return " ".join(filter(None, each))
