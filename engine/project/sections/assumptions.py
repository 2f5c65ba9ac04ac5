"""Where values came from, and who changed them."""

from datetime import date
from typing import Annotated

from pydantic import Field

from engine.project.sections import Section
from engine.schema import Number, Record

MOST_CHANGES = 5000

_Words = Annotated[str, Field(max_length=500)]


class Note(Record):
    source: _Words = ""
    note: _Words = ""


class Revision(Record):
    """None is a value that was not set."""

    name: _Words
    before: Number | None
    after: Number | None
    day: date
    author: _Words = ""


class Assumptions(Section):
    """A value goes by its parameter's name or, if it is a setting, by `section.field`."""

    key = "assumptions"
    suits_any_model = True

    author: _Words = ""
    notes: dict[str, Note] = {}
    changes: Annotated[tuple[Revision, ...], Field(max_length=MOST_CHANGES)] = ()
