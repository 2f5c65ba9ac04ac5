"""The project file: versioned JSON. docs/project-files.md describes it."""

import json
from collections import Counter
from collections.abc import Callable
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, Field, ValidationError

from engine import __version__
from engine.errors import InputError
from engine.files import read_text, remove_old_drafts, write_atomically
from engine.language import marked, sentences, tr
from engine.model.definition import Model
from engine.model.entries import ChangeEntry
from engine.model.library import built_in_models, load_model, model_from_text
from engine.model.setup import Setup
from engine.project.document import MOST_PINS, Project
from engine.project.migrations import with_one_country_record
from engine.project.saved_fits import check_saved_fit
from engine.project.sections import Section, known_sections
from engine.schema import Number, Record, explain

SUFFIX = ".syphgui"
FORMAT, VERSION = "syphgui-project", 3
LARGEST_FILE = 50_000_000
_RESTORE = marked("Open an earlier copy, or correct the file in a text editor.")

M = TypeVar("M", bound=BaseModel)


class _SavedModel(Record):
    id: str
    text: tuple[str, ...] | None = None


class _SavedSetup(Record):
    """What is left out is as in the preset."""

    preset: str | None = None
    until: Number | None = None
    start_year: Number | None = None
    from_equilibrium: bool | None = None
    values: dict[str, Number] = {}
    schedules: dict[str, tuple[ChangeEntry, ...]] | None = None


class _SavedPin(_SavedSetup):
    model: _SavedModel | None = None  # unless it is the project's own


class _SavedProject(Record):
    format: str
    version: Annotated[int, Field(ge=1)]
    saved_by: str = ""
    title: str = ""
    description: str = ""
    page: str = "simulate"
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 1
    setup: _SavedSetup = Field(default_factory=_SavedSetup)
    pinned: _SavedPin | None = None
    earlier_pins: Annotated[tuple[_SavedPin, ...], Field(max_length=MOST_PINS - 1)] = ()
    sections: dict[str, dict[str, Any]] = {}
    model: _SavedModel


def save_project(project: Project, path: str | PathLike[str]) -> None:
    """Write `project`, with its whole model, in one step. A failure leaves any old file whole."""
    write_atomically(Path(path), project_bytes(project))
    remove_old_drafts(Path(path).parent)


def load_project(path: str | PathLike[str]) -> Project:
    """Read a project. Raises `InputError` for a damaged, foreign or newer file."""
    return project_from_text(read_text(Path(path), LARGEST_FILE), Path(path).name)


def project_bytes(project: Project) -> bytes:
    model = project.setup.model
    saved = {
        "format": FORMAT,
        "version": VERSION,
        "saved_by": f"SyphGUI {__version__}",
        "title": project.title,
        "description": project.description,
        "page": project.page,
        "seed": project.seed,
        "setup": _saved_setup(project.setup),
        "pinned": project.pinned and _saved_pin(project.pinned, model),
        "earlier_pins": [_saved_pin(pin, model) for pin in project.earlier_pins],
        "sections": {key: s.model_dump(mode="json") for key, s in project.sections.items()},
        "model": _saved_model(model),
    }
    text = json.dumps(saved, indent=1, ensure_ascii=False, allow_nan=False) + "\n"
    content = text.encode(errors="replace")
    if len(content) > LARGEST_FILE:
        raise InputError(tr("The project is over the limit of 50 MB; remove some data or results."))
    return content


def _saved_model(model: Model) -> dict[str, Any]:
    return {"id": model.id, "text": model.text.split("\n")}


def _saved_pin(pin: Setup, own: Model) -> dict[str, Any]:
    return _saved_setup(pin) | ({} if pin.model is own else {"model": _saved_model(pin.model)})


def _saved_setup(setup: Setup) -> dict[str, Any]:
    return {
        "preset": setup.preset,
        "until": setup.until,
        "start_year": setup.start_year,
        "from_equilibrium": setup.from_equilibrium,
        "values": dict(setup.values),
        "schedules": {name: list(map(vars, changes)) for name, changes in setup.schedules.items()},
    }


def project_from_text(text: str, origin: str) -> Project:
    saved = _validated(_SavedProject, _parse(text, origin), origin)
    model = _model(saved.model, origin)
    setup, sections = _setup(saved.setup, model, f"{origin}, setup"), saved.sections
    if saved.version < 3:
        try:
            setup, sections = with_one_country_record(setup, sections)
        except (TypeError, OverflowError, InputError) as error:
            text = tr("{origin}: its prices or its country are damaged.", origin=origin)
            raise InputError(text, _RESTORE) from error
    return Project(
        setup=setup,
        title=saved.title,
        description=saved.description,
        pinned=_pin(saved.pinned, model, f"{origin}, pinned") if saved.pinned else None,
        earlier_pins=tuple(_pin(p, model, f"{origin}, earlier_pins") for p in saved.earlier_pins),
        seed=saved.seed,
        page=saved.page,
        sections={key: _section(key, s, model, origin) for key, s in sections.items()},
    )


def _parse(text: str, origin: str) -> dict[str, Any]:
    foreign = InputError(
        tr(
            "{origin} is not a SyphGUI project. Choose a file ending in {suffix}.",
            origin=origin,
            suffix=SUFFIX,
        )
    )
    repeated: list[str] = []
    try:
        content = json.loads(text, object_pairs_hook=partial(_distinct, repeated))
    except (ValueError, RecursionError) as error:
        if not text.strip():
            raise InputError(
                tr("{origin} is empty. Open an earlier copy.", origin=origin)
            ) from error
        if FORMAT not in text:
            raise foreign from error
        place = (
            tr(", line {lineno}", lineno=error.lineno)
            if isinstance(error, json.JSONDecodeError)
            else ""
        )
        raise InputError(
            tr(
                "{origin}{place}: the file is damaged or cut short. {restore}",
                origin=origin,
                place=place,
                restore=tr(_RESTORE),
            )
        ) from error
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise foreign
    version = content.get("version")
    if isinstance(version, int) and version > VERSION:
        raise _newer(
            tr(
                "{origin} is in project format {version}, from a newer SyphGUI than this one "
                "({own}).",
                origin=origin,
                version=version,
                own=__version__,
            )
        )
    if repeated:
        raise InputError(
            tr(
                "{origin} gives “{repeated}” twice in one place. {restore}",
                origin=origin,
                repeated=repeated[0][:64],
                restore=tr(_RESTORE),
            )
        )
    return content


def _distinct(repeated: list[str], pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A JSON object. Keys that it has twice go to `repeated`, or the last would win unseen."""
    if len(content := dict(pairs)) < len(pairs):
        repeated += Counter(key for key, _ in pairs).most_common(1)[0][:1]
    return content


def _newer(sign: str) -> InputError:
    return InputError(sentences(sign, tr("Install the newer version to open it.")))


def _validated(schema: type[M], content: Any, place: str) -> M:
    try:
        return schema.model_validate(content)
    except ValidationError as error:
        problems = [f"{place}, {key}: {cause}" for key, cause in explain(error, schema)[:20]]
        raise InputError(*problems, _RESTORE) from error


def _model(saved: _SavedModel, origin: str) -> Model:
    if saved.text is not None:
        return model_from_text("\n".join(saved.text), tr("the model in {origin}", origin=origin))
    if saved.id not in built_in_models():
        raise InputError(
            tr(
                "{origin} lacks the text of its model, “{id}”. {restore}",
                origin=origin,
                id=saved.id[:64],
                restore=tr(_RESTORE),
            )
        )
    return load_model(saved.id)


def _in_place(place: str, action: Callable[[], Any]) -> Any:
    try:
        return action()
    except InputError as error:
        raise InputError(*(f"{place}: {p}" for p in error.problems[:20]), _RESTORE) from error


def _setup(saved: _SavedSetup, model: Model, place: str) -> Setup:
    def build() -> Setup:
        setup = Setup.of(model, saved.preset)
        if "start_year" in saved.model_fields_set:
            setup = setup.with_start_year(saved.start_year)
        if saved.schedules is not None:
            for name in [*setup.schedules, *saved.schedules]:
                changes = saved.schedules.get(name, ())
                setup = setup.with_schedule(name, (entry.change() for entry in changes))
        setup = setup.with_until(setup.until if saved.until is None else saved.until)
        if saved.from_equilibrium is not None:
            setup = setup.with_equilibrium_start(saved.from_equilibrium)
        return setup.with_values(saved.values)

    return _in_place(place, build)  # type: ignore[no-any-return]


def _pin(saved: _SavedPin, own: Model, place: str) -> Setup:
    return _setup(saved, _model(saved.model, place) if saved.model else own, place)


def _section(key: str, content: dict[str, Any], model: Model, origin: str) -> Section:
    if key not in known_sections():
        raise _newer(
            tr(
                "{origin} has a part called “{part}”, which is damaged or from a newer SyphGUI "
                "than this one ({own}).",
                origin=origin,
                part=key[:64],
                own=__version__,
            )
        )
    section = _validated(known_sections()[key], content, f"{origin}, {key}")
    _in_place(f"{origin}, {key}", partial(section.check, model))
    _in_place(f"{origin}, {key}", partial(check_saved_fit, section, model))
    return section
