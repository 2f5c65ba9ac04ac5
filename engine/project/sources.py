"""Anything that can be opened: a built-in model, an example, a model file or a project file."""

import os
from pathlib import Path

from engine.errors import InputError
from engine.files import read_text
from engine.folders import RESOURCES
from engine.language import tr
from engine.model.library import built_in_models, load_model
from engine.model.setup import Setup
from engine.project.document import Project
from engine.project.sections.country import Country
from engine.project.sections.plan import Scenarios
from engine.project.storage import FORMAT, LARGEST_FILE, project_from_text
from engine.schema import suggestion

_EXAMPLES = RESOURCES / "examples"


def example_names() -> list[str]:
    names = (entry.name for entry in _EXAMPLES.iterdir())
    return sorted(name.removesuffix(".json") for name in names if name.endswith(".json"))


def example_text(name: str) -> str:
    return (_EXAMPLES / f"{name}.json").read_text("utf-8")


def open_source(source: str) -> Project:
    """The project for a model id, an example's name, or the path of a model or project file."""
    if source in example_names():
        return _translated(project_from_text(example_text(source), source))
    if source in built_in_models():
        return Project(Setup.of(load_model(source)))
    path = Path(source)
    if source == path.stem and len(source) < 200 and not os.path.exists(path):
        known = [*built_in_models(), *example_names()]
        hint = suggestion(source, known) or " " + tr(
            "The models and examples are {known}.", known=", ".join(known)
        )
        raise InputError(
            tr("There is no model, example or file “{source}”.{hint}", source=source, hint=hint)
        )
    return open_file(path)[0]


def _translated(example: Project) -> Project:
    """Its country and scenarios are the user's to rename, so they start in the user's language."""
    if country := example.section(Country).name:
        example = example.with_changes(Country, {"name": str(tr(country))})
    if not (scenarios := example.section(Scenarios).scenarios):
        return example
    named = [each.model_copy(update={"name": str(tr(each.name))}) for each in scenarios]
    return example.with_changes(Scenarios, {"scenarios": named})


def open_file(path: Path) -> tuple[Project, bool]:
    """The project in, or for, a file; and whether that is a project file rather than a model."""
    if path.suffix.lower() != ".toml":
        text = read_text(path, LARGEST_FILE)
        # A text editor may have saved a model as "mine.toml.txt".
        if text.lstrip().startswith("{") or f'"{FORMAT}"' in text or "[[compartments]]" not in text:
            return project_from_text(text, path.name), True
    return Project(Setup.of(load_model(path))), False
