"""SyphGUI from Python: open a project, and ask of it whatever the window can.

    project = syphgui.open_project("gumel2018", values={"c_M": 0.8})
    syphgui.analyse(project).r0

The names in `__all__` and the commands are public, and keep working in later releases.
"""

import importlib
from typing import Any

from engine import __version__ as __version__

# Imported on first use, so that the window can show before the numerical libraries load.
_HOMES = {
    "engine.errors": ["InputError", "RunError"],
    "engine.monitor": ["Monitor"],
    "engine.project.document": ["Project"],
    "syphgui.interface.projects": ["open_project", "save_project"],
    "syphgui.interface.result": ["Result"],
    "syphgui.interface.comparing": ["compare"],
    "syphgui.interface.planning": [
        "read",
        "add",
        "start",
        "fit",
        "plan",
        "districts",
        "budget",
        "write_brief",
    ],
    "syphgui.interface.reviewing": ["adopt", "review"],
    "syphgui.interface.models": ["simulate", "analyse", "bifurcate", "sensitivity", "control"],
}
__all__ = [name for names in _HOMES.values() for name in names]


def __getattr__(name: str) -> Any:
    home = next((module for module, names in _HOMES.items() if name in names), None)
    if home is None:
        raise AttributeError(f"module 'syphgui' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(home), name)
    return value


def __dir__() -> list[str]:
    return __all__
