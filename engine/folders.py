"""Where the program keeps its own files: those it came with, and those of each user."""

import os
from pathlib import Path

import platformdirs

# Found beside the engine and not by import, which a user's own `resources.py` would win.
RESOURCES = Path(__file__).parent.parent / "resources"


def cache_folder() -> Path:
    """For what can be made again: the compiled solver."""
    return _override("cache") or platformdirs.user_cache_path("SyphGUI", appauthor=False)


def data_folder() -> Path:
    """For settings, autosaved work and logs."""
    return _override("data") or platformdirs.user_data_path("SyphGUI", appauthor=False)


def _override(kind: str) -> Path | None:
    folder = os.environ.get(f"SYPHGUI_{kind.upper()}")
    return Path(folder).absolute() if folder else None
