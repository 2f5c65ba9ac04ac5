"""One folder for each feature: its page, its command, its findings and its own dialogs."""

import importlib
from typing import Any

from engine.language import tr


def page_class(key: str) -> Any:
    """`PAGE` in that feature's `page`. It is imported when first shown, so none slows the start."""
    return importlib.import_module(f"{__name__}.{key}.page").PAGE


def page_titles() -> dict[str, str]:
    """In the order of the work, by the name of the feature's folder."""
    return {
        "model": tr("Model"),
        "data": tr("Data"),
        "fit": tr("Fit"),
        "simulate": tr("Simulate"),
        "threshold": tr("Threshold"),
        "sensitivity": tr("Sensitivity"),
        "control": tr("Control"),
        "compare": tr("Compare"),
        "plan": tr("Plan"),
        "antenatal": tr("Districts"),
        "report": tr("Report"),
    }
