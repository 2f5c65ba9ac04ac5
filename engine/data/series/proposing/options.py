"""Choices that cannot be obeyed are refused by name."""

from collections.abc import Sequence

from engine.data.choices import PREVALENCES, Choices, Refusal
from engine.data.series.reading import Reading
from engine.data.series.time_axis import is_year
from engine.language import tr


def check_before(choices: Choices) -> None:
    """Those that contradict one another."""
    tested = choices.tested or any(role == "tested" for _, role in choices.roles)
    if tested and choices.measure not in (None, *PREVALENCES):
        raise Refusal(
            "tested",
            tr(
                "A number tested goes with a prevalence, not with {measure}.",
                measure=choices.measure,
            ),
        )
    if choices.figures:
        raise Refusal("figure", tr("It is for antenatal figures by area, and not for one series."))
    if choices.count_by and not choices.count_rows:
        raise Refusal("count_by", tr("It is for a register whose rows are counted."))
    if choices.count_by not in (None, "year") and choices.yearly:
        raise Refusal(
            "count_by", tr("The rows cannot be counted both by year and by a shorter period.")
        )
    unsuited = {
        "value": choices.value or any(role == "value" for _, role in choices.roles),
        "tested": tested,
        "measure": choices.measure not in (None, "cases"),
        "repeats": choices.repeats not in (None, "sum"),
        "blanks": choices.blanks == "missing",
    }
    for topic, given in unsuited.items():
        if given and choices.count_rows:
            raise Refusal(topic, tr("When rows are counted, each is one case."))


def check_after(readings: Sequence[Reading]) -> None:
    """Those that suit none of the series that were read."""
    choices, layout = readings[0].choices, readings[0].layout
    kinds = {reading.kind for reading in readings}
    for topic in ("per", "annualised"):
        if getattr(choices, topic) and "rate" not in kinds:
            raise Refusal(
                topic, tr("It is for a rate. If these are rates, say so as their measure.")
            )
    for topic in ("test_type", "origin"):
        if getattr(choices, topic) and not kinds & set(PREVALENCES):
            raise Refusal(
                topic, tr("It is for a prevalence, and these figures were not read as one.")
            )
    if choices.year_start and not (choices.yearly or choices.count_rows):
        years = [*layout.down.times, *(a.time for a in layout.across.values()), layout.stated]
        in_two_parts = len(layout.down.sources) > 1 or any(
            len(h) > 1 for h in layout.table.headings
        )
        if not (in_two_parts or any(map(is_year, years))):
            raise Refusal(
                "year_start",
                tr("The table names no years. Combine its periods into years to use it."),
            )
