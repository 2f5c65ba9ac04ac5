"""What every outcome must be, whatever went in: a valid result, or a message in a user's words."""

import re
from collections.abc import Mapping

import numpy as np

from engine.errors import InputError, RunError

_NOT_A_NUMBER = re.compile(r"(?<![\w“'\"])(nan|-?inf)(?![\w”'\"])")
_JARGON = re.compile(r"Traceback|error of its own|\b[A-Z]\w+Error\b|pydantic|object at 0x")
# Keys of a command's JSON whose numbers count people, wherever they are nested.
_COUNTS = {"series", "state", "fitted", "infections", "cumulative_new_cases", "final_size"}


def assert_clear(message):
    assert len(message.split()) >= 5 and len(message) < 30_000, message[:300]
    assert not _JARGON.search(message), message


def assert_counts(value, signed=(), place=""):
    """No count of people in `value` is negative or NaN. Series in `signed` may be negative."""
    counted = bool(_COUNTS & set(place.split("."))) and "intervals" not in place
    if isinstance(value, Mapping):
        for key, item in value.items():
            assert_counts(item, signed, f"{place}.{key}") if key not in signed else None
    elif isinstance(value, np.ndarray) and value.dtype.kind == "f":
        assert not counted or (np.isfinite(value).all() and (value >= 0).all()), place
    elif isinstance(value, list | tuple):
        for item in value:
            assert_counts(item, signed, place)
    elif isinstance(value, float) and counted and place.startswith(".models.measures."):
        assert -1 - 1e-9 <= value < np.inf, (place, value)  # the Compare page's relative changes
    elif isinstance(value, float) and counted:
        assert 0 <= value < np.inf, (place, value)


def assert_words(*texts):
    for text in texts:
        assert not _NOT_A_NUMBER.search(text) and not _JARGON.search(text), text


def assert_sound(findings, signed=()):
    assert_words(findings.reading, findings.failure, *findings.warnings)
    for headline in findings.headlines:
        assert_words(headline.label, headline.value, headline.note)
    for table in findings.tables:
        assert len({len(column.cells) for column in table.columns}) <= 1, table.key
        assert_words(*(c for column in table.columns for c in column.cells if isinstance(c, str)))
    assert_counts(findings.summary, signed)


def result_or_message(work, *arguments):
    """What `work` returns, or None if it was refused clearly."""
    try:
        return work(*arguments)
    except (InputError, RunError) as error:
        assert_clear(str(error))
        return None
