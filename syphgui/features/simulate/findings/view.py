"""Runs as the user asked to see them: their units, scale, figures and table."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.language import tr, with_commas, with_note
from engine.model.definition import Model
from engine.model.setup import Setup
from engine.project.course import REPORTED, Course
from engine.project.sections.simulate import SimulateSettings
from engine.solve.resolution import peak
from engine.solve.simulation import Ensemble, Simulation
from engine.solve.timeline import change_times
from syphgui.features.sensitivity.findings.subject import from_to
from syphgui.features.simulate.findings.bands import middle
from syphgui.findings.clock import Clock
from syphgui.findings.parts import Column, Headline
from syphgui.findings.reproduction import r0_reading
from syphgui.text.number_format import brief, percent, rounded


@dataclass(frozen=True)
class View:
    setup: Setup
    clock: Clock
    settings: SimulateSettings

    def of(self, other: Setup) -> "View":
        """The same view of another run, whose model may count time in another unit."""
        length = self.clock.length * (other.model.units_per_year / self.model.units_per_year)
        return View(other, replace(self.clock, length=length), self.settings)

    @property
    def model(self) -> Model:
        return self.setup.model

    @property
    def fractions(self) -> bool:
        return self.model.header.population == "fractions"

    def kind(self, name: str) -> str:
        return self.model.outputs[name].kind if name in self.model.outputs else "stock"

    def own_unit(self, name: str) -> str:
        """The unit of an output that does not count people, and so is never rescaled."""
        return self.model.outputs[name].unit if name in self.model.outputs else ""

    def values(self, run: Simulation | Ensemble, name: str) -> Floats:
        values = run.series[name] * (self.clock.length if self.kind(name) == "flow" else 1)
        if not self.settings.per_100k or self.own_unit(name) or name == "population":
            return values
        people = run.series["population"]
        people = people[..., :1] if self.kind(name) == "cumulative" else people
        return np.asarray(1e5 * values / np.where(people > 0, people, np.inf))

    def unit(self, name: str) -> str:
        if self.own_unit(name):
            unit = tr(self.own_unit(name))
        elif self.settings.per_100k and name != "population":
            unit = tr("per 100,000 people")
        else:
            unit = tr("fraction of population") if self.fractions else tr("people")
        return (
            tr("{unit} {per}", unit=unit, per=self.clock.per) if self.kind(name) == "flow" else unit
        )

    def amount(self, value: float, people: float) -> str:
        if self.settings.per_100k and people > 0:
            return brief(1e5 * value / people)
        if self.fractions:
            return brief(100 * value) if value >= 1e-6 or value == 0 else tr("Almost 0")
        return brief(value) if value >= 0.5 or value == 0 else tr("Under 1")

    def counts(self, course: Course) -> list[tuple[float, float]]:
        """The figure of each of `headlines`, and the population that it is out of."""
        run = course.run.close
        people, series = run.series["population"], run.series
        return [
            (series["cumulative_new_cases"][-1], people[0]),
            (series[REPORTED][-1], people[0]),
            (course.peak, float(np.interp(course.peak_time, run.time, people))),
            (series["prevalence"][-1], people[-1]),
        ]

    def headlines(self, course: Course) -> list[Headline]:
        period = tr("over {duration}", duration=self.clock.duration(self.setup.until))
        steady = _is_steady(course.run.close)
        rows = [
            (tr("New infections"), period),
            (tr("Reported cases"), period),
            (
                tr("Most infected at once"),
                tr("throughout") if steady else self.clock.moment(course.peak_time),
            ),
            (tr("Infected at the end"), self.clock.moment(self.setup.until)),
        ]
        headlines = []
        for (label, note), (value, size) in zip(rows, self.counts(course), strict=True):
            if self.settings.per_100k:
                note = tr("per 100,000, {note}", note=note)
            elif self.fractions:
                note = tr("per 100 people, {note}", note=note)
            headlines.append(Headline(label, self.amount(value, size), note))
        return headlines

    def intervals(self, runs: Ensemble) -> list[str]:
        """The middle 95% of each of `headlines`."""
        people, infected = runs.series["population"], runs.series["prevalence"]
        peaks = np.arange(len(infected)), infected.argmax(axis=1)
        texts = []
        for values, sizes in [
            (runs.series["cumulative_new_cases"][:, -1], people[:, 0]),
            (runs.series[REPORTED][:, -1], people[:, 0]),
            (peak(runs.time, infected, change_times(self.setup))[1], people[peaks]),
            (infected[:, -1], people[:, -1]),
        ]:
            if self.settings.per_100k:
                values = values / np.where(sizes > 0, sizes, np.inf)
            least, most = middle(values)
            low, high = self.amount(least, 1.0), self.amount(most, 1.0)
            if high == brief(most) and least < 999_500 <= most:
                high = rounded(float(f"{most:.3g}"))  # "50 to 4.9 million" would read as 50 million
            texts.append(tr("95%: {range}", range=from_to(low, high)))
        return texts

    def reading(self, run: Simulation, r0: float | None) -> str:
        infected, people = run.series["prevalence"], run.series["population"]
        shares = infected[[0, -1]] / np.maximum(people[[0, -1]], 1e-300)
        start, end = (percent(s) if s >= 1e-6 else tr("almost none") for s in shares)
        duration = self.clock.duration(self.setup.until)
        if _is_steady(run) and shares[0] >= 1e-6:
            course = tr(
                "The epidemic is at equilibrium, with {start} of people infected, so the curves "
                "are flat. Schedule a change, or compare scenarios on the Plan page.",
                start=start,
            )
        elif start == end:
            course = tr(
                "The share of people infected is {start} at the start and after {duration}.",
                start=start,
                duration=duration,
            )
        else:
            course = tr(
                "The share of people infected goes from {start} to {end} over {duration}.",
                start=start,
                end=end,
                duration=duration,
            )
        return course if r0 is None else f"{course} {r0_reading(r0)}"

    def title(self, name: str) -> str:
        title = self.model.title_of(name)
        return (
            with_commas([title, name])
            if name in self.model.compartments and title != name
            else title
        )

    def columns(self, run: Simulation) -> list[Column]:
        return [self.clock.column(run.time)] + [
            Column(with_note(self.title(name), self.unit(name)), self.values(run, name))
            for name in [*self.model.outputs, *self.model.compartments]
        ]


def _is_steady(run: Simulation) -> bool:
    infected = run.series["prevalence"]
    return bool(np.ptp(infected) <= 1e-5 * infected.max())
