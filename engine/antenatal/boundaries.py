"""Reading areas' outlines from a file, thinned to what a map can show."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from engine.antenatal.boundary_files import Feature, layers_in
from engine.arrays import Floats
from engine.data.place_names import key_of
from engine.data.words import tidy
from engine.errors import InputError
from engine.language import tr
from engine.monitor import Monitor
from engine.project.sections.antenatal import Boundaries, Names

_GRID, _MOST_POINTS = 4000, 400_000
_MOST_PROPERTIES, _LONGEST_NAME = 40, 120


def read_boundaries(path: Path, monitor: Monitor, areas: Sequence[Names] = ()) -> Boundaries:
    """Polygons with their names and codes. Points, such as facilities, are passed over.

    Of several layers, that with most of the names of `areas` is taken, or else the finest.
    """
    wanted = {key_of(names[-1]) for names in areas if names}

    def likeness(layer: list[Feature]) -> tuple[float, int]:
        columns = (set(map(key_of, column)) for column in _names(layer).values())
        return max(
            (len(wanted & x) / max(len(wanted), len(layer)) for x in columns), default=0
        ), len(layer)

    layers = layers_in(path, monitor)
    features = max(layers, key=likeness) if len(layers) > 1 else layers[0]
    shapes: list[list[Floats]] = []
    for number, feature in enumerate(features, 1):
        monitor.report(number / len(features))
        try:
            shapes.append(_rings(feature.get("geometry")))
        except (TypeError, ValueError, KeyError, AttributeError, OverflowError, RecursionError):
            text = tr(
                "{file}: the outline of shape {number} is damaged. Export the file again.",
                file=path.name,
                number=number,
            )
            raise InputError(text) from None
    kept = [k for k, rings in enumerate(shapes) if rings]
    if not kept:
        text = tr("{file} has no outlines. Export areas, not points.", file=path.name)
        raise InputError(text)
    properties = _names([features[k] for k in kept])
    if not properties:
        text = tr("{file} does not name its shapes. Export it with their names.", file=path.name)
        raise InputError(text)
    outlines = _on_grid([shapes[k] for k in kept])
    return Boundaries(source=path.name, properties=properties, outlines=outlines)


def ring_points(ring: str) -> Floats:
    """A saved ring, as rows of x and y."""
    return np.array(ring.split(), float).reshape(-1, 2)


def _rings(geometry: Any) -> list[Floats]:
    kind = geometry and geometry["type"]
    if kind == "GeometryCollection":
        return [ring for part in geometry["geometries"] for ring in _rings(part)]
    if kind not in ("Polygon", "MultiPolygon"):
        return []
    polygons = [geometry["coordinates"]] if kind == "Polygon" else geometry["coordinates"]
    rings = [_points(ring) for polygon in polygons for ring in polygon if len(ring) > 2]
    if not all(x.ndim == 2 and x.shape[1] > 1 and (np.abs(x) < 1e9).all() for x in rings):
        raise ValueError
    return [ring[:, :2] for ring in rings]


def _points(ring: Any) -> Floats:
    """Only some of a ring's points may have a height."""
    return np.array([point[:2] for point in ring], float)


def _names(features: list[Feature]) -> dict[str, Names]:
    each = [x if isinstance(x := feature.get("properties"), dict) else {} for feature in features]
    each = [own | {"id": own.get("id", x.get("id"))} for own, x in zip(each, features, strict=True)]
    keys = dict.fromkeys(k for own in each for k, value in own.items() if _text(value))
    return {
        _text(key): tuple(_text(own.get(key)) for own in each)
        for key in sorted(keys, key=lambda key: "nam" not in key.lower())[:_MOST_PROPERTIES]
    }


def _text(value: object) -> str:
    """A whole number may be a code."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value:.0f}" if abs(value) < 1e15 and value % 1 == 0 else ""
    text = value[:_LONGEST_NAME] if isinstance(value, str) else ""
    return tidy(text.encode(errors="replace").decode())


def _on_grid(shapes: list[list[Floats]]) -> tuple[tuple[str, ...], ...]:
    """Neighbours share their corners, so that rounding leaves no gap between them."""
    points = np.concatenate([ring for rings in shapes for ring in rings])
    if np.abs(points[:, 0]).max() <= 360 and np.abs(points[:, 1]).max() <= 90:  # degrees
        east = points[:, 0] % 360
        if np.ptp(east) < np.ptp(points[:, 0]) - 1:  # as Fiji lies across the date line
            points[:, 0] = east
        points[:, 0] *= math.cos(math.radians((points[:, 1].min() + points[:, 1].max()) / 2))
    points -= points.min(axis=0)
    points /= points.max() or 1.0
    starts = np.cumsum([0, *(len(ring) for rings in shapes for ring in rings)])[:-1]
    for steps in (_GRID >> halvings for halvings in range(6)):
        cells = np.rint(points * steps).astype(int)
        moved = np.asarray(np.diff(cells, axis=0, prepend=-1).any(axis=1))
        moved[starts] = True
        if moved.sum() <= _MOST_POINTS:
            break
    texts = (
        " ".join(map(str, ring[kept].ravel().tolist()))
        for ring, kept in zip(np.split(cells, starts[1:]), np.split(moved, starts[1:]), strict=True)
    )
    return tuple(tuple(next(texts) for _ in rings) for rings in shapes)
