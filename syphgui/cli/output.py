"""Findings on the terminal, as JSON, and in a folder."""

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path

from engine.language import tr
from syphgui.cli.options import chart_options
from syphgui.export.folder import write_folder
from syphgui.export.plain import plain_summary
from syphgui.findings.parts import Findings


def deliver(findings: Findings, arguments: argparse.Namespace, files: Sequence[Path] = ()) -> int:
    """Show `findings` as `--json` and `--out` ask, and return the exit code.

    A command that writes `--out` in its own way gives the `files` that it wrote.
    """
    if arguments.out and not files:
        files = write_folder(findings, arguments.out, chart_options(arguments))
    if arguments.json:
        written = {"files": list(map(str, files))} if files else {}
        print(json.dumps(plain_summary(findings) | written))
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
