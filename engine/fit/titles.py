"""What a fit's estimates and periods are called."""

from engine.fit.periods import first_and_last_day
from engine.language import marked, tr
from engine.model.definition import Model
from engine.model.recipe import Free
from engine.project.sections.fit_result import Curve, Estimate


def plain_title(model: Model, free: Free | Estimate) -> str:
    """What is estimated, in words, whichever of its knots this is."""
    name, _, position = free.name.partition("@")
    title = tr(free.label) or model.title_of(name)
    if name in model.compartments:
        return tr("{title}, at the start", title=title)
    if position and getattr(free, "year", None) is None:
        return tr("{title}, change {position}", title=title, position=position)
    return title


def title_of(model: Model, estimate: Estimate) -> str:
    title = plain_title(model, estimate)
    if estimate.year is None:
        return title
    words = (
        marked("{title}, in {year}") if estimate.year % 1 else marked("{title}, start of {year}")
    )
    return tr(words, title=title, year=tr("{value:g}", value=round(estimate.year, 2)))


def period_title(curve: Curve, k: int) -> str:
    if curve.start[k] % 1 == 0 and curve.end[k] == curve.start[k] + 1:
        return str(int(curve.start[k]))
    first, last = first_and_last_day(curve.start[k], curve.end[k])
    return tr("{first} to {last}", first=first, last=last)
