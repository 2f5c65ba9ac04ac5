"""What the report says of itself, and which results it holds."""

from typing import Annotated, Literal

from pydantic import Field

from engine.project.sections import Section

LONGEST_TITLE, LONGEST_COMMENTS = 160, 10_000

Topic = Literal[
    "scenarios",
    "funding",
    "budget",
    "target",
    "curve",
    "antenatal",
    "trends",
    "fit",
    "simulate",
    "threshold",
    "sensitivity",
    "control",
    "compare",
]
Paper = Literal["A4", "Letter"]


class ReportSettings(Section):
    """With no `topics`, the report holds the analyses that the project has set up.

    With no `language`, it is in that of the window or the command.
    """

    key = "report"
    suits_any_model = True

    title: Annotated[str, Field(max_length=LONGEST_TITLE)] = ""
    author: Annotated[str, Field(max_length=LONGEST_TITLE)] = ""
    comments: Annotated[str, Field(max_length=LONGEST_COMMENTS)] = ""
    topics: tuple[Topic, ...] | None = None
    paper: Paper = "A4"
    language: Literal["en", "fr", "es", "pt"] | None = None
