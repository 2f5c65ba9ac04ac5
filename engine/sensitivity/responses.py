"""The one number whose sensitivity is studied, and its value for many samples at once."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError, RunError
from engine.language import marked, tr
from engine.model.definition import Model
from engine.model.setup import Setup
from engine.monitor import Monitor
from engine.schema import suggestion
from engine.sensitivity.elasticity import elasticities, r0_elasticities
from engine.solve.resolution import peak
from engine.solve.simulation import close_times, simulate, simulate_many, trace
from engine.solve.system import running_total
from engine.solve.timeline import change_times
from engine.threshold.final_size import final_size, final_sizes, is_closed
from engine.threshold.reproduction import basic_reproduction_number, reproduction_numbers

TOLERANCE = 1e-6  # for each of many runs: far finer than any sample or grid can resolve
_RUNS_AT_ONCE = 4_000  # bounds the memory, whatever the number of samples
_NO_R0 = marked(
    "R0 is infinite or not defined: infected people never stop transmitting, or the uninfected "
    "population vanishes or grows for ever."
)
_NO_FINAL_SIZE = marked(
    "The population is no longer closed, or the outbreak could not be followed."
)
_NOT_FINITE = marked("The result is not a finite number.")


@dataclass(frozen=True)
class Response:
    """R0, the final size, or the "end", "peak" or "total" of the output or compartment `name`.

    A flow is per unit of model time. A peak is the highest value at the run's output times.
    """

    kind: str = "r0"
    name: str = ""

    @staticmethod
    def named(text: str, model: Model) -> "Response":
        """From its `key`, or from the bare name of a series, which means its value at the end."""
        offered = {response.key: response for response in responses_of(model)}
        found = offered.get(text) or offered.get(f"end:{text}") or offered.get(text.lower())
        if found is None:
            series = [*model.outputs, *model.compartments]
            raise InputError(
                tr(
                    "{id} has no result “{words}”.{hint} Give r0, final_size, end:NAME, "
                    "peak:NAME or, for a flow, total:NAME, where NAME is one of: {series}.",
                    id=model.id,
                    words=text[:80],
                    hint=suggestion(text, [*series, *offered]),
                    series=", ".join(series),
                )
            )
        return found

    @property
    def key(self) -> str:
        return f"{self.kind}:{self.name}" if self.name else self.kind

    @property
    def series(self) -> str:
        """The series of a run that this is read from; empty for R0 and the final size."""
        return running_total(self.name) if self.kind == "total" else self.name


R0, FINAL_SIZE = Response("r0"), Response("final_size")


def responses_of(model: Model) -> list[Response]:
    kinds = {"stock": ("end", "peak"), "flow": ("total", "end", "peak"), "cumulative": ("end",)}
    series = {name: output.kind for name, output in model.outputs.items()}
    series |= dict.fromkeys(model.compartments, "stock")
    return [R0, FINAL_SIZE, *(Response(k, name) for name in series for k in kinds[series[name]])]


@dataclass(frozen=True, eq=False)
class Outcomes:
    """A value for each sample, NaN where it failed; `failures` counts those by their cause."""

    values: Floats
    failures: Mapping[str, int]


def present_value(setup: Setup, response: Response, monitor: Monitor | None = None) -> float:
    """The response at the setup's own values. Raises `RunError` if it has none."""
    _require_meaning(setup, response)
    if response == R0:
        return basic_reproduction_number(setup)
    if response == FINAL_SIZE:
        return final_size(setup, monitor).ever_infected
    name = response.series
    if response.kind != "peak":
        return float(
            simulate(setup, times=[setup.until], series=[name], monitor=monitor).series[name][0]
        )
    run = trace(setup, series=[name], monitor=monitor).close
    return float(peak(run.time, run.series[name], change_times(setup))[1][0])


def evaluate(
    setup: Setup,
    response: Response,
    samples: Mapping[str, Floats],
    monitor: Monitor,
    tolerance: float = TOLERANCE,
) -> Outcomes:
    """The response for each of `samples`, which are keyed as `simulate_many` takes them."""
    _require_meaning(setup, response)
    count = len(next(iter(samples.values())))
    values, failures = np.empty(count), []
    for first in range(0, count, _RUNS_AT_ONCE):
        last = min(first + _RUNS_AT_ONCE, count)

        def report(done: float, _: str, first: int = first, last: int = last) -> None:
            runs = round(first + done * (last - first))
            monitor.report(
                runs / count, tr("{runs:,} of {count:,} samples", runs=runs, count=count)
            )

        stage = Monitor(report)
        stage.stop = monitor.stop
        some = {name: column[first:last] for name, column in samples.items()}
        part = _evaluate_some(setup, response, some, stage, tolerance)
        values[first:last] = part.values
        failures.append(part.failures)
    return Outcomes(values, merged_failures(failures))


def response_elasticities(
    setup: Setup, response: Response, monitor: Monitor
) -> tuple[float, dict[str, float]]:
    """The response, and its elasticity to each parameter; NaN where that cannot be computed."""
    value = present_value(setup, response, monitor)
    if response == R0:
        return value, r0_elasticities(setup, monitor)
    # A solver's error, near 1e-9 here, calls for a longer step than R0's rounding does.
    return value, elasticities(
        setup, lambda samples: evaluate(setup, response, samples, monitor, 1e-10).values, 1e-3, 5
    )


def merged_failures(parts: Iterable[Mapping[str, int]]) -> dict[str, int]:
    """The counts added up. Messages that differ only in their numbers have one cause."""
    wording: dict[str, str] = {}
    merged: dict[str, int] = {}
    for part in parts:
        for message, count in part.items():
            first = wording.setdefault(re.sub(r"\d[\d.e+-]*", "", message), message)
            merged[first] = merged.get(first, 0) + count
    return merged


def require_some(outcomes: Outcomes) -> None:
    if np.isnan(outcomes.values).all():
        raise RunError(" ".join([tr("Every sample failed."), *outcomes.failures]))


def _require_meaning(setup: Setup, response: Response) -> None:
    if response == FINAL_SIZE and not is_closed(setup):
        raise InputError(
            tr(
                "An outbreak has a final size only in a closed population, and this one is open. "
                "Set recruitment, natural death and any return to risk to zero, or choose another "
                "result."
            )
        )


def _evaluate_some(
    setup: Setup,
    response: Response,
    samples: Mapping[str, Floats],
    monitor: Monitor,
    tolerance: float,
) -> Outcomes:
    failures: dict[str, int] = {}
    if response == R0:
        values, cause = reproduction_numbers(setup, samples, monitor), tr(_NO_R0)
    elif response == FINAL_SIZE:
        values, cause = (
            final_sizes(setup, samples, monitor, tolerance=tolerance),
            tr(_NO_FINAL_SIZE),
        )
    else:
        series, times = [response.series], np.array([setup.until])
        if response.kind == "peak":
            times = close_times(setup, samples, series, tolerance, monitor)[0]
        runs = simulate_many(
            setup, samples, times=times, series=series, tolerance=tolerance, monitor=monitor
        )
        values, cause = np.full(len(runs.succeeded), np.nan), tr(_NOT_FINITE)
        values[runs.succeeded] = peak(times, runs.series[response.series], change_times(setup))[1]
        failures = dict(runs.failures)
    failed = ~np.isfinite(values)
    if unexplained := int(failed.sum()) - sum(failures.values()):
        failures[cause] = unexplained
    return Outcomes(np.where(failed, np.nan, values), failures)
