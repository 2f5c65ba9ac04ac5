"""The parts of a result. All text in them is plain, never markup."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Literal, Self

from typing_extensions import TypeVar

from engine.arrays import Floats
from engine.diagnostics.catalogue import Diagnostic
from syphgui.charts.description import Chart
from syphgui.text.number_format import exact, rounded

Cell = float | str | None
Tone = Literal["plain", "good", "bad"]
R = TypeVar("R", covariant=True, default=object)


class Worded(float):
    """A cell that is read as `text`, such as "68 more", and exported as its number."""

    text: str


def worded(value: float, text: str) -> Worded:
    cell = Worded(value)
    cell.text = text
    return cell


@dataclass(frozen=True)
class Headline:
    """One of the figures that a page leads with."""

    label: str
    value: str
    note: str = ""
    tone: Tone = "plain"


@dataclass(frozen=True, eq=False)
class Column:
    """`digits` is for the screen; exports keep full precision. Years are not `grouped`."""

    title: str
    cells: Sequence[Cell] | Floats
    digits: int = 4
    grouped: bool = True

    @property
    def is_text(self) -> bool:
        return all(cell is None or isinstance(cell, str) for cell in self.cells[:50])

    def shown(self, cell: Cell) -> str:
        """One of its cells, as it is read on the screen and on paper."""
        if cell is None or isinstance(cell, str):
            return "–" if cell is None else cell
        if isinstance(cell, Worded):
            return cell.text
        if not self.grouped:
            return exact(cell, self.digits)
        # Three digits mark an estimate, whose units and tens would be noise.
        return rounded(float(f"{cell:.3g}") if self.digits <= 3 else cell, self.digits)


@dataclass(frozen=True, eq=False)
class Table:
    """`key` names its exported file. Charts and tables with the same `tab` are shown together."""

    key: str
    title: str
    columns: Sequence[Column]
    tab: str = ""

    @property
    def row_count(self) -> int:
        return len(self.columns[0].cells) if self.columns else 0


@dataclass(frozen=True, eq=False)
class Findings(Generic[R]):
    """An analysis's whole answer.

    `reading` says in a sentence or two what it means. `failure`, if set, says why the numbers
    cannot be trusted (a run that did not converge); the command then exits 1. `summary` is what
    `--json` prints, and `result` is the engine's typed result, which all the rest only shows.
    """

    headlines: Sequence[Headline] = ()
    reading: str = ""
    warnings: Sequence[str] = ()
    failure: str = ""
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    summary: Mapping[str, Any] = field(default_factory=dict)
    result: R | None = None
    first_tab: str = ""  # where the answer is, if that is not the first chart

    diagnostics: Sequence[Diagnostic] = ()

    def diagnosed(self, diagnostics: Sequence[Diagnostic]) -> Self:
        """With the engine's diagnostics as its warnings, and in its summary."""
        listed = [
            {"code": x.code, "severity": x.severity, "text": x.text, "remedy": x.remedies[0].label}
            for x in diagnostics
        ]
        warnings, summary = [x.text for x in diagnostics], {**self.summary, "diagnostics": listed}
        return replace(self, warnings=warnings, summary=summary, diagnostics=diagnostics)

    @property
    def answer(self) -> R:
        """`result`, of findings that are known to have one."""
        assert self.result is not None
        return self.result
