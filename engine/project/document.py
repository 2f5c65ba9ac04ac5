"""A project in memory."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self, TypeVar, cast

from pydantic import ValidationError

from engine.errors import InputError
from engine.language import tr
from engine.model.setup import Setup
from engine.project.sections import Section
from engine.schema import explain

S = TypeVar("S", bound=Section)
MOST_PINS = 6  # more curves than this cannot be told apart


@dataclass(frozen=True)
class Project:
    """All that a user has set up. It never changes; an edit makes a new one.

    `pinned` is the setup last kept for comparison, of any model, and `earlier_pins` are those kept
    before it. `seed` starts every random draw, and `page` is the page to open on.
    """

    setup: Setup
    title: str = ""
    description: str = ""
    pinned: Setup | None = None
    seed: int = 1
    page: str = "simulate"
    sections: Mapping[str, Section] = field(default_factory=dict)
    earlier_pins: tuple[Setup, ...] = ()

    @property
    def pins(self) -> tuple[Setup, ...]:
        """Every pinned setup, oldest first."""
        return (*self.earlier_pins, self.pinned) if self.pinned else self.earlier_pins

    def with_pins(self, pins: Iterable[Setup]) -> Self:
        """With these setups pinned, each once."""
        kept: list[Setup] = []
        for pin in pins:
            if pin not in kept:
                kept.append(pin)
        if len(kept) > MOST_PINS:
            raise InputError(
                tr("At most {most} runs can be pinned. Unpin one first.", most=MOST_PINS)
            )
        return replace(self, pinned=kept[-1] if kept else None, earlier_pins=tuple(kept[:-1]))

    def with_setup(self, setup: Setup) -> Self:
        """With another setup. If that is of another model, what suited only the old one goes."""
        if setup.model is self.setup.model:
            return replace(self, setup=setup)
        kept = {key: section for key, section in self.sections.items() if section.suits_any_model}
        return replace(self, setup=setup, title="", description="", sections=kept)

    def section(self, kind: type[S]) -> S:
        """An analysis's section; its defaults if the project has none."""
        return cast(S, self.sections.get(kind.key) or kind())

    def sections_but(self, kind: type[Section]) -> dict[str, Section]:
        return {key: section for key, section in self.sections.items() if key != kind.key}

    def with_changes(
        self, kind: type[Section], values: Mapping[str, object], place: str = ""
    ) -> Self:
        """With some fields of a section changed and checked. `place` names them in an error."""
        present = self.section(kind)
        try:
            section = kind.model_validate({**dict(present), **values})
        except ValidationError as error:
            causes = explain(error, kind)
            raise InputError(*(f"{place or key or kind.key}: {c}" for key, c in causes)) from error
        section.check(self.setup.model)
        return self if section == present else self.with_section(section)

    def with_section(self, section: Section) -> Self:
        return replace(self, sections={**self.sections, section.key: section})
