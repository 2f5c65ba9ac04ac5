"""Findings on the terminal, as JSON, and in a folder."""

import argparse
import json
import math
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.language import in_english, tr
from syphgui.cli.options import chart_options
from syphgui.export.folder import write_folder
from syphgui.findings.parts import Findings


def deliver(findings: Findings, arguments: argparse.Namespace) -> int:
    """Show `findings` as `--json` and `--out` ask, and return the exit code."""
    files = write_folder(findings, arguments.out, chart_options(arguments)) if arguments.out else []
    if arguments.json:
        summary = {"warnings": findings.warnings, **findings.summary}
        print(json.dumps(_plain(summary | ({"files": list(map(str, files))} if files else {}))))
    else:
        for headline in findings.headlines:
            note = f" ({'; '.join(headline.note.splitlines())})" if headline.note else ""
            print(f"{headline.label}: {headline.value}{note}")
        print(findings.reading, *(tr("Wrote {path}", path=path) for path in files), sep="\n")
    for warning in findings.warnings:
        print(tr("Warning: {text}", text=warning), file=sys.stderr)
    if findings.failure:
        print(findings.failure, file=sys.stderr)
    return 1 if findings.failure else 0


def _plain(value: Any) -> Any:
    """`value` in JSON's own types, with null for a number that is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {in_english(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
