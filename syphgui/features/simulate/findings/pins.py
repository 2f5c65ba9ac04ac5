"""Pinned runs beside the present one: their names, what differs, and how they compare."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from engine.language import tr
from engine.model.setup import Setup
from engine.project.course import Course
from syphgui.features.simulate.findings.view import View
from syphgui.findings.clock import Clock
from syphgui.findings.inputs import full_name, schedule_in_words, value_of
from syphgui.findings.parts import Column, Headline, Table
from syphgui.text.number_format import exact, percent

Difference = tuple[str, str, str]  # what, as it is in the pinned run, and as it is now


@dataclass(frozen=True, eq=False)
class Pin:
    """The `number`th of `count`. `pinned` is its setup as it was kept, before it was aligned."""

    number: int
    count: int
    pinned: Setup
    view: View
    course: Course

    @property
    def label(self) -> str:
        return pin_label(self.number, self.count)

    @property
    def colour(self) -> int | None:
        return None if self.count == 1 else self.number


def pin_label(number: int, count: int) -> str:
    return tr("Pinned run") if count == 1 else tr("Pinned run {number}", number=number)


def differences(pinned: Setup, now: Setup) -> Iterator[Difference]:
    """Two models' values cannot be paired, so another model's are set against its own preset."""
    model = pinned.model
    alike = model.id == now.model.id and model.inputs.keys() == now.model.inputs.keys()
    if not alike:
        yield tr("Model"), tr(model.header.title), tr(now.model.header.title)
        yield tr("Preset"), tr(model.presets[pinned.preset].label) or pinned.preset, "–"
    elif model.text != now.model.text:
        yield tr("Model"), tr("another version of its file"), tr(now.model.header.title)
    other = now if alike else Setup.of(model, pinned.preset)
    for name, entry in model.inputs.items():
        if pinned.values.get(name) != other.values.get(name):
            there, here = (exact(value_of(each, name), 6) for each in (pinned, other))
            if there == here:
                there, here = (exact(value_of(each, name)) for each in (pinned, other))
            yield full_name(entry), there, here if alike else "–"
        if pinned.schedules.get(name, ()) != other.schedules.get(name, ()):
            there, here = (schedule_in_words(s, name) or tr("no change") for s in (pinned, other))
            yield tr("{name}, over time", name=full_name(entry)), there, here if alike else "–"
    if pinned.from_equilibrium != now.from_equilibrium:
        there, here = (tr("yes") if s.from_equilibrium else tr("no") for s in (pinned, now))
        yield tr("Start from equilibrium"), there, here
    if (pinned.start_year, _years(pinned)) != (now.start_year, _years(now)):
        yield tr("Period, which is drawn as it is now"), _period(pinned), _period(now)


def _years(setup: Setup) -> float:
    return round(setup.until / setup.model.units_per_year, 9)


def _period(setup: Setup) -> str:
    duration = Clock.of(setup).duration(setup.until)
    if setup.start_year is None:
        return duration
    return tr("{duration} from {year}", duration=duration, year=exact(setup.start_year, 6))


def differences_table(pins: Sequence[Pin], now: Setup) -> Table:
    same = tr("Nothing differs"), "", ""
    rows = [(p.label, *row) for p in pins for row in list(differences(p.pinned, now)) or [same]]
    titles = tr("Pinned run"), tr("What differs"), tr("In that run"), tr("In this run")
    columns = [Column(title, [row[k] for row in rows]) for k, title in enumerate(titles)]
    return Table("pinned-differences", tr("What differs"), columns, tab=tr("Pinned runs"))


def pinned_table(pin: Pin) -> Table:
    """The latest pin's file is called "pinned"."""
    key = "pinned" if pin.number == pin.count else f"pinned-{pin.number}"
    return Table(key, pin.label, pin.view.columns(pin.course.run.plain), tab=tr("Pinned runs"))


def compared(view: View, course: Course, pin: Pin) -> list[Headline]:
    """The headlines, each with how it stands against this pin's."""
    pairs = zip(view.counts(course), pin.view.counts(pin.course), strict=True)
    found = []
    for headline, pair in zip(view.headlines(course), pairs, strict=True):
        now, before = (n / size if view.settings.per_100k and size else n for n, size in pair)
        standing = _against_pinned(now, before)
        if pin.count > 1:
            standing = f"{standing} ({pin.number})"
        found.append(replace(headline, note=f"{headline.note}\n{standing}"))
    return found


def _against_pinned(value: float, pinned: float) -> str:
    if abs(value - pinned) <= 1e-6 * abs(pinned):
        return tr("same as pinned")
    if value < pinned:
        return tr("{share} below pinned", share=percent(1 - value / pinned))
    if value < 10 * pinned:
        return tr("{share} above pinned", share=percent(value / pinned - 1))
    return tr("over 10 times pinned")
