"""A project as a command's options, or a Python call's arguments, change it."""

from collections.abc import Mapping
from dataclasses import replace

from engine.country.audit import recorded
from engine.country.following import with_set
from engine.errors import InputError
from engine.language import tr
from engine.model.setup import Setup
from engine.project.document import Project


def adjusted(
    project: Project,
    *,
    preset: str | None,
    values: Mapping[str, float],
    until: float | None,
    start_year: float | None,
    from_equilibrium: bool,
    seed: int | None,
) -> Project:
    """`values` count as typed, and whatever is derived from them follows."""
    setup = project.setup if preset is None else Setup.of(project.setup.model, preset)
    if start_year is not None:
        setup = setup.with_start_year(start_year)
    setup = setup.with_values(values)
    if until is not None:
        setup = setup.with_until(until)
    if from_equilibrium:
        setup = setup.with_equilibrium_start()
    if seed is not None and not 0 <= seed < 2**32:
        raise InputError(
            tr("--seed is {seed}; give one from 0 to {value}.", seed=seed, value=2**32 - 1)
        )
    seeded = project if seed is None else replace(project, seed=seed)
    return recorded(project, with_set(seeded, setup, values))
