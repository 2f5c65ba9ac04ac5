"""The scenarios that a project has, or starts with."""

from engine.errors import InputError
from engine.language import tr
from engine.model.setup import Setup
from engine.planning.courses import Course
from engine.planning.horizon import Horizon
from engine.project.document import Project
from engine.project.sections.plan import MOST_SCENARIOS, Scenario, Scenarios

_USUAL_RAMP_YEARS = 3.0
_NOTICEABLE = 0.005


def present_value(setup: Setup, horizon: Horizon, name: str) -> float:
    """A parameter as the plan starts."""
    return float(Course.of(setup, {}, name).at(horizon.start)[0])


def growth_limit(project: Project, name: str) -> float:
    """The most that a lever can rise in a year."""
    return project.section(Scenarios).growth.get(name, project.setup.model.levers[name].growth)


def highest_reachable(project: Project, horizon: Horizon, name: str, years: float) -> float:
    """How far a lever can rise in `years`; never below where it already is."""
    present, ceiling = (
        present_value(project.setup, horizon, name),
        project.setup.model.levers[name].ceiling,
    )
    return max(present, min(ceiling, round(present + growth_limit(project, name) * years, 12)))


def changes_of(project: Project, horizon: Horizon, scenario: Scenario) -> dict[str, float]:
    """What a scenario noticeably changes, as a share of each value's scale, the largest first.

    A cut is negative.
    """
    levers, shares = project.setup.model.levers, {}
    for name, level in scenario.values.items():
        present = present_value(project.setup, horizon, name)
        scale = max(abs(level), abs(present), abs(levers[name].ceiling) if name in levers else 0)
        if abs(level - present) > _NOTICEABLE * scale or level < 0.95 * present:
            shares[name] = (level - present) / scale
    return dict(sorted(shares.items(), key=lambda each: -abs(each[1])))


def cuts_of(project: Project, horizon: Horizon, scenario: Scenario) -> list[str]:
    """The services that it lowers."""
    changes = changes_of(project, horizon, scenario)
    return [name for name, by in changes.items() if by < 0 and name in project.setup.model.levers]


def with_relative_scenarios_moved(before: Project, after: Project) -> Project:
    """Each lever of a relative scenario goes as far towards its limit as it did before the edit."""
    saved, model = after.section(Scenarios).scenarios or (), after.setup.model
    if model is not before.setup.model or saved != before.section(Scenarios).scenarios:
        return after

    def moved(scenario: Scenario, name: str, level: float) -> float:
        (low, high), (new_low, new_high) = (
            (
                present_value(each.setup, Horizon.of(each), name),
                highest_reachable(each, Horizon.of(each), name, scenario.ramp_years),
            )
            for each in (before, after)
        )
        if (low, high) == (new_low, new_high):
            return level
        if level < low:
            return level * new_low / low
        share = min((level - low) / (high - low), 1) if high > low else 1
        return min(round(new_low + share * (new_high - new_low), 6), new_high)

    try:
        every = [
            each.model_copy(
                update={
                    "values": each.values
                    | {n: moved(each, n, v) for n, v in each.values.items() if n in model.levers}
                }
            )
            if each.relative
            else each
            for each in saved
        ]
    except InputError:  # the plan's years, which the plan reports
        return after
    return after.with_changes(Scenarios, {"scenarios": every})


def scenarios_of(project: Project) -> tuple[Scenario, ...]:
    """Besides current practice: the user's own, or else the model's suggestions."""
    own = project.section(Scenarios).scenarios
    if own is not None:
        return own
    suggest = _from_levers if project.setup.model.levers else _from_controls
    return tuple(suggest(project, Horizon.of(project))[:MOST_SCENARIOS])


def _from_levers(project: Project, horizon: Horizon) -> list[Scenario]:
    """Each package of levers scaled up as fast as it can be, and then all of them together."""
    packages: dict[str, dict[str, float]] = {}
    for name, lever in project.setup.model.levers.items():
        if lever.package:
            level = highest_reachable(project, horizon, name, _USUAL_RAMP_YEARS)
            packages.setdefault(tr(lever.package)[:80], {})[name] = level
    if len(packages) > 1:
        packages[tr("All together")] = {
            n: v for values in packages.values() for n, v in values.items()
        }
    return [
        Scenario(name=n, ramp_years=_USUAL_RAMP_YEARS, values=v, relative=True)
        for n, v in packages.items()
    ]


def _from_controls(project: Project, horizon: Horizon) -> list[Scenario]:
    """Each control that has room to rise, taken halfway to its upper bound."""
    setup = project.setup
    model, ramp = setup.model, horizon.edges[-1] / horizon.units_per_year / 4
    levels = {
        control.parameter: float(f"{(present + control.high) / 2:.3g}")
        for control in model.controls
        if (present := present_value(setup, horizon, control.parameter)) < control.high
    }
    named = {model.title_of(name)[:80]: {name: level} for name, level in levels.items()}
    if len(named) > 1:
        named[tr("All together")] = levels
    return [
        Scenario(name=n, ramp_years=min(ramp, _USUAL_RAMP_YEARS), values=v)
        for n, v in named.items()
    ]
