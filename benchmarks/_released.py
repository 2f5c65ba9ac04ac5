"""An earlier release, from this repository's history, as a peer to be timed beside today's code."""

import contextlib
import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

COMMIT = "debd416"
ROOT = Path(__file__).parent.parent


@contextlib.contextmanager
def released_tree(commit: str = COMMIT) -> Iterator[Path]:
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extraction_filter = getattr(tarfile, "data_filter", None)
        tar.extractall(folder)
        yield Path(folder)


@contextlib.contextmanager
def worker(tree: Path, script: str) -> Iterator[Callable[[str], str]]:
    """Runs `script` on the code in `tree`. It must answer each line of its input with one line."""
    variables = os.environ | {"PYTHONPATH": str(tree)}
    if tree != ROOT:
        variables["SYPHGUI_CACHE"] = str(tree / "cache")
    pipe = subprocess.PIPE
    command = [sys.executable, "-u", "-c", script]
    with subprocess.Popen(
        command, cwd=tree, env=variables, stdin=pipe, stdout=pipe, text=True
    ) as p:

        def ask(line: str) -> str:
            print(line, file=p.stdin, flush=True)
            return p.stdout.readline()

        yield ask
