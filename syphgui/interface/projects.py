"""Opening, changing and saving projects."""

import os
from collections.abc import Mapping
from pathlib import Path

from engine.country.adjusting import adjusted
from engine.errors import InputError
from engine.language import tr
from engine.project import storage
from engine.project.document import Project
from engine.project.sections import Section
from engine.project.sources import open_source

Source = Project | str | os.PathLike[str]


def open_project(
    source: Source,
    *,
    preset: str | None = None,
    values: Mapping[str, float] | None = None,
    until: float | None = None,
    start_year: float | None = None,
    from_equilibrium: bool = False,
    seed: int | None = None,
) -> Project:
    """A project from a model's id, an example's name, a model or project file, or another project.

    A project never changes, so pass one back in to get a copy with other `values` (parameters and
    starting values, by name). `until` counts from the start, in the model's unit of time.
    """
    project = source if isinstance(source, Project) else open_source(os.fspath(source))
    return adjusted(
        project,
        preset=preset,
        values=values or {},
        until=until,
        start_year=start_year,
        from_equilibrium=from_equilibrium,
        seed=seed,
    )


def save_project(project: Project, path: str | os.PathLike[str]) -> None:
    """Write a file that the window and the commands open."""
    storage.save_project(project, Path(path))


def with_settings(source: Source, kind: type[Section], settings: Mapping[str, object]) -> Project:
    """The project with these fields of a section changed. A setting of None is left as it is."""
    if unknown := [name for name in settings if name not in kind.model_fields]:
        raise InputError(
            tr(
                "There is no setting “{name}”; choose from: {known}.",
                name=unknown[0],
                known=", ".join(kind.model_fields),
            )
        )
    given = {name: value for name, value in settings.items() if value is not None}
    project = source if isinstance(source, Project) else open_project(source)
    return project.with_changes(kind, given) if given else project
