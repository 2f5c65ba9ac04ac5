"""A result in JSON's own types."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.language import in_english
from syphgui.findings.parts import Findings


def plain_summary(findings: Findings) -> dict[str, Any]:
    """What `--json` prints."""
    return dict(_plain({"warnings": findings.warnings, **findings.summary}))


def _plain(value: Any) -> Any:
    """`value` in JSON's own types, with null for a number that is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {in_english(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
