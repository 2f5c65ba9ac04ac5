"""What the Sensitivity page asks."""

from typing import Annotated, Literal

from pydantic import Field

from engine.errors import InputError
from engine.language import tr
from engine.model.definition import Model
from engine.model.setup import Setup
from engine.project.sections import Section
from engine.schema import Number, Record
from engine.sensitivity.responses import Response
from engine.sensitivity.sweeps import Sweep

Method = Literal["elasticities", "sweep", "map", "sampling", "boxes"]
# The least and the most inputs that each method varies.
VARIED_COUNTS = {"sweep": (1, 3), "map": (2, 3), "boxes": (1, 2)}


class Varied(Record):
    """An input to sweep. An end that is left out follows the input's value."""

    name: str
    low: Number | None = None
    high: Number | None = None
    log: bool = False

    def sweep(self, setup: Setup) -> Sweep:
        return Sweep.of(setup, self.name, self.low, self.high, self.log)


class SensitivitySettings(Section):
    """`samples` and `grid` (points along each side of a map) suit the response if left out.

    `curves` is the size of a sweep's family, and there are `boxes` of `box_samples` each, in
    `panels` if a second input is varied, with or without their `outliers`.
    """

    key = "sensitivity"

    method: Method = "elasticities"
    response: str = "r0"
    vary: Annotated[tuple[Varied, ...], Field(max_length=3)] = ()
    curves: Annotated[int, Field(ge=2, le=12)] = 5
    grid: Annotated[int, Field(ge=3, le=500)] | None = None
    samples: Annotated[int, Field(ge=10, le=1_000_000)] | None = None
    boxes: Annotated[int, Field(ge=2, le=30)] = 11
    box_samples: Annotated[int, Field(ge=10, le=10_000)] = 250
    panels: Annotated[int, Field(ge=2, le=12)] = 4
    outliers: bool = False

    def check(self, model: Model) -> None:
        Response.named(self.response, model)
        names = [varied.name for varied in self.vary]
        for varied in self.vary:
            entry = model.input(varied.name)
            if names.count(varied.name) > 1:
                raise InputError(
                    tr(
                        "{title} ({name}) is varied twice; choose another.",
                        title=entry.title,
                        name=entry.name,
                    )
                )
            for end in (varied.low, varied.high):
                if end is not None:
                    entry.check(end)

    def varied(self, model: Model) -> list[Varied]:
        """What the method varies: `vary`, filled up with the model's controls and parameters."""
        least, most = VARIED_COUNTS.get(self.method, (0, 0))
        chosen = list(self.vary[:most])
        while len(chosen) < least and (spare := next_to_vary(model, chosen)):
            chosen.append(spare)
        return chosen

    @property
    def sample_count(self) -> int:
        return self.samples or (10_000 if self.response == "r0" else 1_000)

    @property
    def grid_steps(self) -> int:
        return self.grid or (101 if self.response == "r0" else 41)


def next_to_vary(model: Model, taken: list[Varied]) -> Varied | None:
    names = [*(control.parameter for control in model.controls), *model.inputs]
    used = {varied.name for varied in taken}
    return next((Varied(name=name) for name in names if name not in used), None)
