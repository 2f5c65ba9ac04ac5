"""What every analysis returns."""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from engine.errors import InputError
from engine.language import in_english, tr
from engine.project.document import Project
from syphgui.export.chart_files import ChartOptions, checked_size, format_of
from syphgui.export.folder import write_folder
from syphgui.export.plain import plain_summary
from syphgui.findings.parts import Findings

if TYPE_CHECKING:
    import pandas as pd

R = TypeVar("R")
_MOST_SHOWN = 3


def frame(columns: Mapping[str, Any], index: str | None = None) -> "pd.DataFrame":
    import pandas as pd

    made = pd.DataFrame(dict(columns))
    return made.set_index(index) if index else made


class Result(Generic[R]):
    """An analysis's answer. Each key that its command prints with `--json` is an attribute.

    Attributes:
        project: The project that was analysed, with the settings that were asked for.
        reading: What the result means, in a sentence or two.
        warnings: What to know before trusting it, the most serious first.
        failure: Empty, or why the numbers cannot be trusted; a `RuntimeWarning` says so too.
    """

    def __init__(self, project: Project, findings: Findings[R]) -> None:
        self._findings, self.project = findings, project
        self.reading, self.failure = findings.reading, findings.failure
        self.warnings: Sequence[str] = list(map(str, findings.warnings))
        if self.failure:
            warnings.warn(self.failure, RuntimeWarning, stacklevel=3)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._findings.summary:
            raise AttributeError(f"this {type(self).__name__} has no attribute {name!r}")
        return self._findings.summary[name]

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._findings.summary})

    def __repr__(self) -> str:
        figures = [f"{h.label}: {h.value}" for h in self._findings.headlines[:_MOST_SHOWN]]
        notes = ["FAILED"] * bool(self.failure) + figures
        notes += [f"warnings: {len(self.warnings)}"] * bool(self.warnings)
        return f"<{type(self).__name__} {'; '.join(notes)[:180]}>"

    @property
    def tables(self) -> list[str]:
        """The names that `to_frame` takes, which are those of the CSV files."""
        return [table.key for table in self._findings.tables]

    def to_frame(self, table: str | None = None) -> "pd.DataFrame":
        """The main table, or another of `tables`, with the headings of its CSV file."""
        import pandas as pd

        found = next((t for t in self._findings.tables if table in (None, t.key)), None)
        if found is None:
            text = tr("There is no such table; choose from: {known}.", known=", ".join(self.tables))
            raise InputError(self.failure or text)
        made = pd.DataFrame({k: list(column.cells) for k, column in enumerate(found.columns)})
        return made.set_axis([str(in_english(each.title)) for each in found.columns], axis=1)

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        return plain_summary(self._findings)

    def save(
        self,
        folder: str | os.PathLike[str],
        format: str = "png",
        size: tuple[float, float] | None = None,
    ) -> list[Path]:
        """Write the charts (png, svg or pdf; `size` in centimetres) and tables, as `--out` does."""
        options = ChartOptions(format_of(Path(f"chart.{format}")), size and checked_size(*size))
        return write_folder(self._findings, Path(folder), options)
