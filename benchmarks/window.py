"""How soon the window and its first curve show, and how fast the curves follow a slider.

An earlier release takes turns with today's code. Both have their Python bytecode ready, as when
installed. It uses the real display if there is one, and Qt's offscreen platform if not.
"""

import compileall
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks import Row
from benchmarks._released import ROOT, released_tree

COMMIT = "c5f4c30"
_LATER_LAUNCHES = 5


def measure() -> Iterator[Row]:
    with released_tree(COMMIT) as released, tempfile.TemporaryDirectory() as folder:
        trees = ROOT, released
        for tree in trees:
            for package in ("engine", "syphgui"):
                compileall.compile_dir(tree / package, quiet=1)
        first, *later = [
            [_launch(tree, folder) for tree in trees] for _ in range(1 + _LATER_LAUNCHES)
        ]
    for task, event, launches, target in [
        ("Window shown, first launch", "window", [first], 1.5),
        ("First curve, first launch", "curve", [first], 1.5),
        ("First curve, later launches", "curve", later, 1.5),
        ("First band, later launches", "settled", later, None),
    ]:
        we, they = (statistics.median(pair[side][event] for pair in launches) for side in (0, 1))
        if target:
            yield Row(task, f"{we:.2f} s; {COMMIT} {they:.2f} s", f"{target} s", we <= target)
        else:
            yield Row(task, f"{we:.2f} s")
    assert all(ours["banded"] for ours, _ in later)
    ours, theirs = ([1000 * s for pair in later for s in pair[side]["moves"]] for side in (0, 1))
    typical, slow = statistics.median(ours), statistics.quantiles(ours, n=20)[-1]
    before = f"{COMMIT} {statistics.median(theirs):.0f} ms"
    result = f"{typical:.0f} ms (95% within {slow:.0f} ms); {before}"
    yield Row("Slider move to four repainted charts, with the band", result, "25 ms", typical <= 25)


def _launch(tree: Path, folder: str) -> dict:
    own = str(Path(folder, tree.name))
    variables = os.environ | {
        "SYPHGUI_DATA": own,
        "SYPHGUI_CACHE": own,
        "PYTHONPATH": str(tree),
    }
    if sys.platform == "linux" and "DISPLAY" not in variables:
        variables["QT_QPA_PLATFORM"] = "offscreen"
    command = [sys.executable, "-P", Path(__file__).with_name("_launch.py"), str(time.time())]
    return json.loads(subprocess.check_output(command, cwd=tree, env=variables))
