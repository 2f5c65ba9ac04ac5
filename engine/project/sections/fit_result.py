"""A finished fit, with all that is needed to show or adopt it without running the model again.

Intervals hold 95%, and are None where only the best fit was asked for. Times are calendar years.
A figure is the median of its draws if there are any, and otherwise that of the best fit.
"""

from typing import Self

from pydantic import model_validator

from engine.data.series.observations import Measure
from engine.language import tr
from engine.model.definition import Model
from engine.model.entries import ChangeEntry
from engine.model.recipe import Prior
from engine.project.sections import Section
from engine.project.sections.draws import ReportDrift
from engine.project.sections.fit import ErrorModel
from engine.schema import Record

Numbers = tuple[float, ...]


class Interval(Record):
    value: float
    low: float | None = None
    high: float | None = None


class Estimate(Interval):
    """One fitted value, with the prior and the bounds (`lowest`, `highest`) that it was given.

    A knot of a trend has its `year`. `narrowed` is the share of the prior's standard deviation
    that the data took away. `best_fit` is given only where `value` is not the best fit's.
    """

    name: str
    label: str = ""
    along: tuple[str, ...] = ()
    year: float | None = None
    prior: Prior
    centre: float
    lowest: float
    highest: float
    source: str = ""
    best_fit: float | None = None
    at_bound: bool = False
    narrowed: float
    r_hat: float | None = None
    effective_draws: float | None = None


class Curve(Record):
    """An output over periods from `start` to `end`, in the units of the series called `name`.

    Only what was `used` was fitted. `low` and `high` bound the expected value, and the predicted
    ones a new observation. `scatter` is the noise beyond that of counting, as a share of the
    value. `drift` is the series' typical drift in a year. `misfit` is the chance of deviations as
    large as these, if the error model holds. `chance_error` is the mean relative error that
    counting alone would leave. `model_alone` has no drift, and no correction for test or origin.
    `outliers` are positions. `change` is the yearly change over the last years of data, as a share.
    """

    name: str
    output: str
    measure: Measure
    per: float
    error: ErrorModel | None = None
    scatter: float | None = None
    drift: float | None = None
    misfit: float | None = None
    chance_error: float = 0.0
    start: Numbers
    end: Numbers
    observed: tuple[float | None, ...]
    used: tuple[bool, ...]
    fitted: Numbers
    low: Numbers = ()
    high: Numbers = ()
    predicted_low: Numbers = ()
    predicted_high: Numbers = ()
    model_alone: Numbers = ()
    outliers: tuple[int, ...] = ()
    change: Interval | None = None
    chance_rising: float | None = None

    @model_validator(mode="after")
    def _aligned(self) -> Self:
        needed = [self.start, self.end, self.observed, self.used, self.fitted]
        for pair in [
            (self.low, self.high),
            (self.predicted_low, self.predicted_high),
            (self.model_alone,),
        ]:
            needed += pair if any(pair) else []
        if len({len(column) for column in needed}) != 1 or not self.start:
            raise ValueError(tr("a curve's lists differ in length; fit again."))
        if not all(0 <= k < len(self.used) and self.used[k] for k in self.outliers):
            raise ValueError(tr("a curve's outliers are not among its data; fit again."))
        return self


class Sampling(Record):
    """The worst of the diagnostics over all fitted values, and how many runs the sampler took."""

    converged: bool
    effective_draws: float
    r_hat: float
    runs: int


class Forecast(Record):
    """Three predictions of a series' held-out periods, and the model's prediction interval."""

    name: str
    observed: Numbers
    model: Numbers
    same_as_last_year: Numbers
    log_linear: Numbers
    low: Numbers = ()
    high: Numbers = ()
    start: Numbers
    end: Numbers


class BackTest(Record):
    """A second fit, to the data up to `last_year`: all but the last `years`."""

    years: int
    last_year: int
    converged: bool
    forecasts: tuple[Forecast, ...]


class FittedSetup(Record):
    """The setup at the estimates. `before` has what it changed, as the priors were centred.

    `ranged` names the values that were uncertain only because they have a range.
    """

    start_year: float
    until: float
    from_equilibrium: bool
    values: dict[str, float]
    schedules: dict[str, tuple[ChangeEntry, ...]]
    before: dict[str, float]
    centre: dict[str, float]
    trends: tuple[str, ...]
    ranged: tuple[str, ...] = ()


class FitResult(Record):
    """`fingerprint` identifies what was fitted, and `draws` are keyed like `setup.centre`.

    `series` follow the data; `outlook` has yearly incidence and prevalence. `r0_latest` is at
    the end of the data. `rivals` counts distinct fits that are nearly as good as the best.
    `corrections` are named by the type of test or the origin that they are for. `medians` is false
    with no draws, and in format 1, whose figures were those of a single run.
    `implied` has incidence, and the prevalence in each main group, in the last year of data.
    """

    fingerprint: str
    setup: FittedSetup
    population: float | None
    population_given: bool
    estimates: tuple[Estimate, ...]
    series: tuple[Curve, ...]
    outlook: tuple[Curve, ...]
    r0_start: Interval | None
    r0_latest: Interval | None
    optimum_found: bool
    starts: int
    starts_agreeing: int
    rivals: int
    confounded: tuple[tuple[str, str], ...]
    notes: tuple[str, ...]
    sampling: Sampling | None = None
    back_test: BackTest | None = None
    draws: dict[str, Numbers] = {}
    drifts: dict[str, ReportDrift] = {}
    corrections: tuple[Estimate, ...] = ()
    medians: bool = False
    trends_carry_on: bool = False
    implied: dict[str, Interval] = {}

    @property
    def converged(self) -> bool:
        return self.optimum_found and (self.sampling is None or self.sampling.converged)

    @property
    def centred(self) -> bool:
        """Whether the figures are from the middle of the draws, and not from the best fit."""
        return any(estimate.best_fit is not None for estimate in self.estimates)


class SavedFit(Section):
    key = "fit_result"

    result: FitResult | None = None

    def check(self, model: Model) -> None:
        if self.result:
            for name in [*(e.name for e in self.result.estimates), *self.result.setup.centre]:
                model.input(name.partition("@")[0])


class AdoptedFit(Section):
    """The fit whose values the setup was last given, so that a refit can start from before it."""

    key = "fit_adopted"

    setup: FittedSetup | None = None
    # True if the start year was the user's own, and not worked out from the data.
    own_start_year: bool = False
    seed: int = 1  # that it was made with
