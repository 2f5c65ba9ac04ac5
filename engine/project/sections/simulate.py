"""How the Simulate page shows a run."""

from typing import Annotated

from pydantic import Field

from engine.project.sections import Section
from engine.schema import Record

MOST_OWN_CHARTS = MOST_OWN_SERIES = 12


class OwnChart(Record):
    """Outputs or compartments, `up`, against another one or, if `across` is None, against time."""

    up: Annotated[tuple[str, ...], Field(min_length=1, max_length=MOST_OWN_SERIES)]
    across: str | None = None


class SimulateSettings(Section):
    """One of `own_charts` that names what the model lacks is kept, but not drawn."""

    key = "simulate"
    suits_any_model = True

    per_100k: bool = False
    log_axis: bool = False
    all_compartments: bool = False
    bands: bool | None = None  # None leaves it to the page
    own_charts: Annotated[tuple[OwnChart, ...], Field(max_length=MOST_OWN_CHARTS)] = ()
