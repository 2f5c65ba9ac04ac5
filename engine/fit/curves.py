"""The fitted model over the data's periods and beyond, with its bands."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import chdtrc

from engine.arrays import Floats
from engine.errors import RunError
from engine.fit.errors.drifting import Drifting
from engine.fit.errors.independent import Independent
from engine.fit.estimates import TAILS, interval
from engine.fit.periods import Observer, Periods
from engine.fit.problem import TOLERANCE, Problem, Target
from engine.fit.wandering import interpolated
from engine.language import tr
from engine.medians import smooth_median
from engine.monitor import Monitor
from engine.project.sections.draws import ReportDrift
from engine.project.sections.fit_result import Curve, Interval

CHANGE_YEARS = 5  # the last of the data, over which the trend is measured
_IMPLIED = ("incidence", "prevalence_women", "prevalence_men", "prevalence_FSW", "prevalence_MSM")
_RUNS_AT_ONCE = 128
_NOISY_COPIES = 16  # of each run, so that the prediction band's edges are steady
_ODD = 0.6  # the chance of a widened scatter, above which an observation is an outlier
_SMALLEST = 1e-30


class Projection:
    """Runs of the model to the end of its period, each with its own future.

    `points`, and each series' `states`, are draws; with no `random` they are the best fit alone,
    whose future is the likeliest one. Those whose runs fail are dropped.
    """

    def __init__(
        self,
        problem: Problem,
        points: Floats,
        states: Sequence[Floats],
        random: np.random.Generator | None,
        monitor: Monitor,
    ) -> None:
        self._problem, self._random, setup = problem, random, problem.setup
        assert setup.start_year is not None
        end = setup.start_year + setup.until / setup.model.units_per_year
        first = max(np.floor(problem.span[0]), np.ceil(setup.start_year))
        now = max(first, *(target.periods.fitted_years.max() for target in problem.targets))
        outputs = setup.model.outputs
        self._implied = [
            Periods.yearly(name, "cases" if name == "incidence" else "prevalence", now, now + 1)
            for name in _IMPLIED
            if name == "incidence" or (name in outputs and outputs[name].kind == "stock")
        ]
        self._periods = [
            *(target.periods.continued(end) for target in problem.targets),
            *self._implied,
            Periods.yearly("incidence", "cases", first, end),
            Periods.yearly("prevalence", "prevalence", first, end),
        ]
        observer, runs = Observer(setup, self._periods, problem.people), []
        samples = problem.unknowns.samples(points) | problem.unknowns.samples_ahead(points, random)
        for done in range(0, len(points), _RUNS_AT_ONCE):
            monitor.report(done / len(points), tr("Projecting"))
            some = {name: values[done : done + _RUNS_AT_ONCE] for name, values in samples.items()}
            runs.append(observer(some, TOLERANCE / 10, monitor))
        values = np.vstack(runs)
        sound = np.asarray(np.isfinite(values).all(axis=1))
        if sound.mean() < 0.95:
            raise RunError(
                tr(
                    "The fitted model could not be run on to {end:g}; project fewer years ahead.",
                    end=end,
                )
            )
        self.points, self._states = points[sound], [state[sound] for state in states]
        self.samples = {name: column[sound] for name, column in samples.items()}
        edges = np.cumsum([len(each.start) for each in self._periods])[:-1]
        self._values = np.split(values[sound], edges, axis=1)

    def _levels(self, position: int) -> Floats:
        shifts = self._problem.shifts(self.points, self._periods[position])
        return np.asarray(np.log(self._values[position] + _SMALLEST) + shifts)

    @property
    def levels(self) -> Floats:
        """As `Problem.levels` has them, for each of `points`."""
        count = len(self._problem.targets)
        return np.hstack([self._levels(k)[:, self._periods[k].used] for k in range(count)])

    def implied(self) -> dict[str, Interval]:
        """In the last year of data: new infections, and each prevalence as a proportion."""
        found = zip(self._implied, self._values[len(self._problem.targets) : -2], strict=True)
        return {
            periods.output: interval(values[0, 0], values[:, 0] if self._random else None)
            for periods, values in found
        }

    def outlook(self) -> list[Curve]:
        """Yearly incidence and prevalence."""
        curves = []
        for periods, values in zip(self._periods[-2:], self._values[-2:], strict=True):
            last = max(int((periods.start < self._problem.span[1] - 1e-6).sum()) - 1, 0)
            first, more = max(last - CHANGE_YEARS, 0), dict[str, Any]()
            if first < last:
                ratios = (values[:, last] + _SMALLEST) / (values[:, first] + _SMALLEST)
                changes = ratios ** (1 / (last - first)) - 1
                more["change"] = interval(changes[0], changes if self._random else None)
                more["chance_rising"] = (changes > 0).mean() if self._random else None
            curves.append(self._curve(periods, values, **more))
        return curves

    def series(self) -> tuple[list[Curve], dict[str, ReportDrift]]:
        """A curve for each series, and the draws of the drift in those outputs that plans give."""
        curves, drifts = [], dict[str, ReportDrift]()
        planned = ("reported_cases", *self._problem.setup.model.plan.outcomes)
        for k, (target, state) in enumerate(zip(self._problem.targets, self._states, strict=True)):
            periods, noise, level = self._periods[k], target.noise, self._levels(k)
            seen, reported = level[:, periods.used], level
            if isinstance(noise, Drifting):
                drift = noise.drift(seen, state, self._random).round(4)
                more = _of_drifting(noise, periods, seen, state, self._random)
                reported = level + interpolated(noise.times, drift, periods.middles)
                # With no slope the drift to come is as likely up as down, and is only noise.
                past = periods.middles <= periods.middles[periods.used].max()
                level = np.where(past | noise.has_slope, reported, level)
                if self._random and noise.has_slope and periods.output in planned:
                    saved = ReportDrift(years=noise.times.tolist(), logarithms=drift.T.tolist())
                    drifts.setdefault(periods.output, saved)
            else:
                assert isinstance(noise, Independent)
                more = self._of_independent(noise, seen, state)
            if self._random:
                exposure = _exposure(target, periods)
                copies = range(max(1, min(_NOISY_COPIES, 2_000_000 // level.size)))
                new = np.vstack(
                    [noise.draw(reported, exposure, state, self._random) for _ in copies]
                )
                more["predicted_low"], more["predicted_high"] = np.quantile(new, TAILS, 0).tolist()
            values, alone = np.exp(level), smooth_median(self._values[k])
            values = np.minimum(values, 1) if periods.measure == "prevalence" else values
            more |= {"error": target.error, "chance_error": self._chance_error(target)}
            if not np.allclose(alone, smooth_median(values), rtol=1e-6):
                more["model_alone"] = alone.tolist()
            curves.append(self._curve(periods, values, **more))
        return curves, drifts

    def _curve(self, periods: Periods, values: Floats, **more: Any) -> Curve:
        if self._random:
            more["low"], more["high"] = np.quantile(values, TAILS, axis=0).tolist()
        return Curve(
            name=periods.name,
            output=periods.output,
            measure=periods.measure,
            per=periods.per,
            start=periods.start.tolist(),
            end=periods.end.tolist(),
            observed=tuple(None if np.isnan(v) else v for v in periods.observed.tolist()),
            used=periods.used.tolist(),
            fitted=smooth_median(values).tolist(),
            **more,
        )

    def _of_independent(self, noise: Independent, seen: Floats, state: Floats) -> dict[str, Any]:
        if noise.sizes:
            return {"scatter": float(np.median(noise.scatter(state)))}
        freedom = max(seen.shape[1] * (1 - self._problem.count / self._problem.size), 1.0)
        deviance = noise.deviance(np.median(seen, axis=0), 0.0).sum()
        return {"misfit": float(chdtrc(freedom, max(deviance, 0.0)))}

    def _chance_error(self, target: Target) -> float:
        """The mean relative error that a perfect model would have, from counting alone."""
        problem, periods = self._problem, target.periods.only(target.periods.used)
        exposure = {"cases": 1.0, "rate": (problem.population or np.nan) / periods.per}
        counts = periods.observed * exposure.get(periods.measure, periods.tested)
        # Without a known population, a rate's counts are unknown; the model's own is no guide.
        if periods.measure == "rate" and not problem.population_given:
            return 0.0
        counts = counts[counts > 0]
        return float(np.sqrt(2 / np.pi / counts).mean()) if len(counts) else 0.0


def _of_drifting(
    noise: Drifting,
    periods: Periods,
    seen: Floats,
    state: Floats,
    random: np.random.Generator | None,
) -> dict[str, Any]:
    sizes = np.exp(state[:, : len(noise.sizes)])
    odd = 1 - noise.multiplier_chances(seen, state, random)[..., 0].mean(axis=0)
    return {
        "scatter": float(np.median(sizes[:, 0])),
        "drift": float(np.median(np.linalg.norm(sizes[:, 1:], axis=1))),
        "misfit": 0.0 if noise.is_out_of_reach(np.median(seen, axis=0)) else noise.rarity(state),
        "outliers": np.flatnonzero(periods.used)[odd > _ODD].tolist(),
    }


def _exposure(target: Target, periods: Periods) -> Floats:
    """A survey that is still to come is taken to be as large as the last."""
    last = target.noise.exposure[-1:]
    if periods.measure != "prevalence":
        return last
    return np.where(np.isnan(periods.observed) & np.isnan(periods.tested), last, periods.tested)
