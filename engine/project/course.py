"""A project's run over time, beside the runs that are pinned to it."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.errors import InputError, RunError
from engine.model.setup import Setup
from engine.monitor import Monitor
from engine.project.document import Project
from engine.solve.resolution import peak
from engine.solve.simulation import Trace, trace
from engine.solve.system import running_total
from engine.solve.timeline import change_times

REPORTED = running_total("reported_cases")


@dataclass(frozen=True, eq=False)
class Course:
    """`setup` and its run, with when the most people are infected at once, and how many."""

    setup: Setup
    run: Trace
    peak_time: float
    peak: float


@dataclass(frozen=True, eq=False)
class PinnedCourse:
    """The `number`th pin, counted from 1. Its `course` is None if it failed, for this `cause`."""

    number: int
    setup: Setup
    course: Course | None
    cause: str = ""


def course_of(setup: Setup, monitor: Monitor, years: tuple[float, float] | None = None) -> Course:
    """It has every output and compartment, and more detail between those `years` from the start."""
    model = setup.model
    window = years and (years[0] * model.units_per_year, years[1] * model.units_per_year)
    series = [*model.compartments, *model.outputs, REPORTED]
    run = trace(setup, series=series, window=window, monitor=monitor)
    when, most = peak(run.close.time, run.close.series["prevalence"], change_times(setup))
    return Course(setup, run, float(when[0]), float(most[0]))


def pinned_courses(
    project: Project, monitor: Monitor, years: tuple[float, float] | None = None
) -> Sequence[PinnedCourse]:
    """Each over the same period as the present run, or their totals could not be compared."""
    now, found = project.setup, []
    for number, pin in enumerate(project.pins, 1):
        until = now.until * (pin.model.units_per_year / now.model.units_per_year)
        try:
            aligned = pin.with_start_year(now.start_year).with_until(until)
            found.append(PinnedCourse(number, pin, course_of(aligned, monitor, years)))
        except (InputError, RunError) as error:
            found.append(PinnedCourse(number, pin, None, str(error)))
    return found
