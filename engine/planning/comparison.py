"""Scenarios side by side with current practice, with the same draws for each."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Booleans, Floats
from engine.errors import InputError
from engine.fit.ranges import influential
from engine.frontier import Standing, standings
from engine.language import tr
from engine.medians import smooth_median
from engine.model.expression import names_in
from engine.monitor import Monitor
from engine.planning.fading import Fading, fadings
from engine.planning.future import INFECTIONS, Centre, Drift, Future, Outcomes
from engine.planning.horizon import Horizon
from engine.planning.lever_doubts import lever_doubts
from engine.project.document import Project
from engine.project.sections.draws import Draws
from engine.project.sections.plan import CURRENT_PRACTICE, PlanSettings, Scenario
from engine.project.sections.uncertainty import UncertaintySettings
from engine.project.uncertainty import chosen_draws, project_ranges, project_samples, uses_fit
from engine.sensitivity.distributions import present_values

# Far finer than any interval that the draws give, and several times faster than the default.
_DRAW_TOLERANCE, _OWN_TOLERANCE = 1e-5, 1e-7
_MOST_VALUES = 60_000_000
# An edit to a scenario, the threshold or the money leaves the present, and most runs, as they were.
_latest: deque[tuple[object, Future]] = deque(maxlen=3)


@dataclass(frozen=True, eq=False)
class Comparison:
    """The first of `scenarios` is current practice."""

    future: Future
    scenarios: Sequence[Scenario]
    outcomes: Sequence[Outcomes]
    fadings: Sequence[Fading | None]

    @cached_property
    def draws(self) -> Booleans:
        """The samples that are draws, and for which every scenario ran."""
        usable = np.logical_and.reduce([outcomes.sound for outcomes in self.outcomes])
        usable[0] = False
        return np.asarray(usable)

    def has(self, name: str) -> bool:
        return name in self.outcomes[0].flows

    @property
    def benefit(self) -> str:
        """The outcome that money is weighed against."""
        return "dalys" if self.has("dalys") else INFECTIONS

    @property
    def scale(self) -> float:
        """A model in fractions is reported for each 100,000 people."""
        return 1e5 if self.future.setup.model.header.population == "fractions" else 1.0

    def totals(self, name: str) -> Floats:
        """As (scenario, sample)."""
        return np.array([outcomes.total(name) for outcomes in self.outcomes])

    def _paired(self, values: Floats, name: str) -> Floats:
        """A median gain is that of each draw's own gain, and not the gap between two medians."""
        return self.outcomes[0].centred(values.T, name).T

    def averted(self, name: str) -> Floats:
        totals = self.totals(name)
        return self._paired(totals[0] - totals, name)

    def mean(self, values: Floats) -> Floats:
        """Over the draws, along the last axis; with none, at the project's own values."""
        return np.asarray(
            values[..., self.draws].mean(axis=-1) if self.draws.any() else values[..., 0]
        )

    @cached_property
    def extra_costs(self) -> Floats:
        """Beyond current practice, as (scenario, sample), with their means as sample 0."""
        extra = self.totals("cost") - self.totals("cost")[0]
        extra[:, 0] = self.mean(extra)
        return np.asarray(extra)

    def share_averted(self, name: str) -> Floats:
        totals = self.totals(name)
        return self._paired(1 - totals / np.maximum(totals[0], 1e-300), name)

    def interval(self, values: Floats) -> tuple[Floats, Floats] | None:
        """The middle 95% of the draws, along the first axis of `values`; None with no draws."""
        if not self.draws.any():
            return None
        low, high = np.quantile(values[self.draws], [0.025, 0.975], axis=0)
        return low, high

    def cost_per_averted(self, name: str) -> list[float | None]:
        """Against current practice; None where nothing is averted, negative where money is saved.

        Cases are discounted here as costs are, which their totals are not.
        """
        burden = np.array([outcomes.discounted(name) for outcomes in self.outcomes])
        gained = self._paired(burden[0] - burden, name)[:, 0]
        gained = np.where(self.averted(name)[:, 0] > 0, gained, 0)  # an early gain that is undone
        extra, noise = -self.averted("cost")[:, 0], 1e-6 * self.totals(name)[0, 0]
        return [float(c / g) if g > noise else None for c, g in zip(extra, gained, strict=True)]

    @cached_property
    def standings(self) -> list[Standing]:
        costs = self.totals("cost")[0, 0] - self.averted("cost")[:, 0]
        return standings(costs, self.averted(self.benefit)[:, 0])


def future_of(
    project: Project,
    draws: int,
    monitor: Monitor,
    tolerance: float | None = None,
    *,
    medians: bool = True,
) -> Future:
    """The present that the project's plan starts from: at its own values, then in `draws` draws.

    Without `medians`, the figures are those of its own values even if it has a fit's draws.
    """
    tolerance = tolerance or (
        _DRAW_TOLERANCE if draws and project.setup.model.levers else _OWN_TOLERANCE
    )
    horizon, own = Horizon.of(project), present_values(project.setup)
    if draws * len(horizon.edges) * 100 > _MOST_VALUES:
        most = _MOST_VALUES // (100 * len(horizon.edges))
        raise InputError(
            tr(
                "{draws:,} draws are too many for so long a plan; ask for at most {most:,}.",
                draws=draws,
                most=most,
            )
        )
    base_year, fitted = project.section(PlanSettings).base_year, uses_fit(project)
    inputs = (
        (project.setup, project.seed, project.section(Draws), project.section(UncertaintySettings)),
        (horizon.start, horizon.edges.tolist(), base_year, draws, tolerance, medians),
    )
    if found := next((future for known, future in list(_latest) if known == inputs), None):
        return found
    drawn = plan_samples(project, draws, monitor) if draws else {}
    samples = {name: np.append(own[name], values) for name, values in drawn.items()}
    centre = Centre(medians and fitted and project.section(Draws).medians, fitted)
    count = len(next(iter(drawn.values()), ()))
    doubts = lever_doubts(project.setup.model, count, project.seed) if count else {}
    drifts = _drifts(project, draws)
    future = Future(
        project.setup, horizon, samples, base_year, tolerance, monitor, drifts, centre, doubts
    )
    _latest.append((inputs, future))
    return future


def _drifts(project: Project, count: int) -> dict[str, Drift]:
    """The fit's drift in reports: its median, and then that of each draw that the plan takes."""
    drifts = {}
    for name, saved in project.section(Draws).drifts.items() if uses_fit(project) else ():
        drawn = np.array(saved.logarithms).T
        rows = np.vstack([smooth_median(drawn), drawn[chosen_draws(project, count)]])
        drifts[name] = Drift(np.array(saved.years), rows)
    return drifts


def compare(future: Future, scenarios: Sequence[Scenario], monitor: Monitor) -> Comparison:
    every = [CURRENT_PRACTICE, *scenarios]
    outcomes = [
        future.run(scenario, monitor.part(k / len(every), (k + 1) / len(every)))
        for k, scenario in enumerate(every)
    ]
    draws = np.flatnonzero(outcomes[0].sound)[1:]
    return Comparison(future, every, outcomes, fadings(future, every, draws, monitor.silent()))


def plan_samples(project: Project, count: int, monitor: Monitor) -> dict[str, Floats]:
    """The project's draws. A fit's are joined by the ranges of whatever its data cannot speak to.

    Those are the values that move no compartment, such as prices. Varying the others would carry
    the model away from the data that it was fitted to.
    """
    if not uses_fit(project):
        return project_samples(project, count, monitor) if project_ranges(project) else {}
    fitted = project_samples(project, count, monitor)
    model, settings = project.setup.model, project.section(UncertaintySettings)
    moving = names_in(*model.derivatives, *model.expand(list(model.starts.values())))
    if model.recipe.ranges:
        moving = influential(project.setup)
    held = dict.fromkeys((moving | fitted.keys() | model.compartments.keys()) & model.inputs.keys())
    rest = settings.model_copy(update={"source": "ranges", "ranges": settings.ranges | held})
    # Another seed, so that the prices are independent of the order in which draws were chosen.
    priced = replace(project.with_section(rest), seed=project.seed + 1)
    stated = any(each.origin != "assumed" for each in project_ranges(priced).values())
    count = len(next(iter(fitted.values())))
    return fitted | (project_samples(priced, count, monitor) if stated else {})
