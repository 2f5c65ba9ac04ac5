"""The worksheet of prices: those that weigh most in the options' costs come first."""

import numpy as np

from engine.monitor import Monitor
from engine.planning.future import Future
from engine.planning.horizon import Horizon
from engine.planning.scenarios import scenarios_of
from engine.project.document import Project
from engine.project.sections.plan import CURRENT_PRACTICE, PlanSettings


def prices_by_weight(project: Project, monitor: Monitor) -> dict[str, float]:
    """Each price, with the largest share that it has of any one option's change in cost.

    Cost is linear in each price, so doubling one adds exactly what is spent on it.
    """
    setup = project.setup
    names = [name for name, entry in setup.model.parameters.items() if entry.placeholder]
    doubled = 1 + np.eye(len(names), len(names) + 1, 1)
    samples = {name: setup.values[name] * row for name, row in zip(names, doubled, strict=True)}
    base_year = project.section(PlanSettings).base_year
    future = Future(setup, Horizon.of(project), samples, base_year, 1e-7, monitor)
    usual, *others = (
        future.run(each, monitor).total("cost")
        for each in (CURRENT_PRACTICE, *scenarios_of(project))
    )
    extra = np.array([each - usual for each in others] or [usual])
    spent = np.abs(extra[:, 1:] - extra[:, :1])
    shares = (spent / np.maximum(spent.sum(axis=1, keepdims=True), 1e-300)).max(axis=0)
    return {names[k]: float(shares[k]) for k in np.argsort(-shares, kind="stable")}
