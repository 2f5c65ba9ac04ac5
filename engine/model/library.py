"""Finding models: the built-in ones by id, and users' own by path."""

import functools
import os
from os import PathLike
from pathlib import Path

from engine.errors import InputError
from engine.files import read_text
from engine.folders import RESOURCES
from engine.language import tr
from engine.model.assembly import assemble
from engine.model.definition import Model
from engine.schema import suggestion

LARGEST_FILE = 1_000_000
_FOLDER = RESOURCES / "models"


def built_in_models() -> list[str]:
    """The ids of the models that come with the program."""
    names = (entry.name for entry in _FOLDER.iterdir())
    return sorted(name.removesuffix(".toml") for name in names if name.endswith(".toml"))


def load_model(source: str | PathLike[str]) -> Model:
    """A built-in model by its id, or a model file by its path.

    Raises `InputError` with every mistake in the file.
    """
    if source in built_in_models():
        return model_from_text((_FOLDER / f"{source}.toml").read_text("utf-8"), str(source))
    path = Path(source)
    if isinstance(source, str) and source == path.stem and not os.path.exists(path):
        known = built_in_models()
        hint = suggestion(source, known) or " " + tr(
            "The built-in models are {known}.", known=", ".join(known)
        )
        raise InputError(
            tr("There is no model or file “{source}”.{hint}", source=source, hint=hint)
        )
    return model_from_text(read_text(path, LARGEST_FILE), path.name)


def model_from_text(text: str, origin: str) -> Model:
    """The model that `text` declares; `origin` names it in error messages.

    The same text gives the same object, and so keeps its compiled code.
    """
    if len(text) > LARGEST_FILE:
        raise InputError(
            tr("{origin} is over the limit of 1 MB for a model; shorten it.", origin=origin)
        )
    known = _remembered(text)
    if not known:
        known.append(assemble(text, origin))
    return known[0]


@functools.lru_cache(maxsize=32)
def _remembered(text: str) -> list[Model]:
    return []
