"""Fits again the examples that open already fitted. Run it after changing their model.

Each keeps its data and its settings in its own file, so this needs nothing else. It takes some
minutes, and prints the errors and back-tests that docs/programme.md quotes.
"""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

from engine.fit.adoption import adopt, before_adoption
from engine.fit.fitting import back_test, fit
from engine.fit.quality import error_of
from engine.project.sections.fit import FitSettings
from engine.project.sections.fit_result import FitResult
from engine.project.sources import open_source
from engine.project.storage import project_bytes

EXAMPLES = ("zambia", "united-states", "ningxia-programme")
_FOLDER = Path(__file__).parents[1] / "resources" / "examples"
_DRAWS, _DIGITS = 500, 5


def refit(name: str) -> FitResult:
    project = before_adoption(open_source(name))
    result = fit(project)
    if not result.converged:
        sys.exit(f"{name} did not converge: {result.sampling}")
    draws = {
        k: tuple(float(f"{v:.{_DIGITS}g}") for v in d[:_DRAWS]) for k, d in result.draws.items()
    }
    tested = back_test(project) if project.section(FitSettings).back_test else None
    if tested and not tested.converged:
        sys.exit(f"The back-test of {name} did not converge.")
    result = result.model_copy(update={"draws": draws, "back_test": tested})
    saved = json.loads(project_bytes(adopt(project, result)))
    del saved["model"]["text"], saved["saved_by"]
    (_FOLDER / f"{name}.json").write_text(compact(saved) + "\n", "utf-8")
    return result


def compact(value: Any, depth: int = 0) -> str:
    """JSON with each list of numbers, and each small record, on one line."""
    line = json.dumps(value, ensure_ascii=False)
    nested = isinstance(value, dict) or (isinstance(value, list) and "{" in line)
    if len(line) < 200 or not nested:
        return line
    items = value.items() if isinstance(value, dict) else ((None, item) for item in value)
    parts = [
        (f"{json.dumps(k, ensure_ascii=False)}: " if k else "") + compact(v, depth + 1)
        for k, v in items
    ]
    indent = "\n" + " " * (depth + 1)
    return f"{line[0]}{indent}{f',{indent}'.join(parts)}{indent[:-1]}{line[-1]}"


def main(names: list[str]) -> None:
    print("| Example | Series | Fit | Back-test | Same as last year | Log-linear trend |")
    print("|---|---|---|---|---|---|")
    for name in names or EXAMPLES:
        result = refit(name)
        held_out = result.back_test.forecasts if result.back_test else ()
        for curve, tested in zip(result.series, held_out, strict=False):
            forecasts = tested.model, tested.same_as_last_year, tested.log_linear
            errors = [np.abs(np.divide(each, tested.observed) - 1).mean() for each in forecasts]
            cells = " | ".join(f"{100 * error:.1f}%" for error in [error_of(curve), *errors])
            print(f"| `{name}` | {curve.name} | {cells} |", flush=True)
        print(name, result.sampling, result.implied, file=sys.stderr)


if __name__ == "__main__":
    main(sys.argv[1:])
