"""GeoJSON, TopoJSON and shapefiles, zipped or not, as layers of GeoJSON's features."""

import codecs
import io
import json
import struct
import warnings
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from engine.data.limits import MOST_AREAS
from engine.errors import InputError
from engine.files import read_bytes, read_text
from engine.language import tr
from engine.monitor import Monitor

Feature = dict[str, Any]
LARGEST_FILE, LARGEST_UNPACKED = 50_000_000, 200_000_000
_MOST_POINTS = 10_000_000  # in a TopoJSON file's rings, which can use one arc again and again
_JSON, _SHAPEFILE = (".geojson", ".topojson", ".json"), (".shp", ".dbf", ".shx", ".cpg", ".prj")
_DAMAGE = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)


def is_boundary_file(path: Path) -> bool:
    return path.suffix.lower() in (*_JSON, *_SHAPEFILE, ".zip")


def layers_in(path: Path, monitor: Monitor) -> list[list[Feature]]:
    """At least one, or `InputError`. GADM's zip has a layer for each level."""
    if path.suffix.lower() == ".zip":
        layers = _zipped(path, monitor)
    elif path.suffix.lower() in _SHAPEFILE:
        beside = {x.suffix.lower(): x for x in path.parent.glob("*.*") if x.stem == path.stem}
        beside.setdefault(".shp", path.with_suffix(".shp"))
        layers = [
            _shapefile(
                lambda x: read_bytes(beside[x], LARGEST_FILE) if x in beside else b"",
                path.name,
                monitor,
            )
        ]
    else:
        layers = _from_json(read_text(path, LARGEST_FILE), path.name)
    if not (small := [layer for layer in layers if len(layer) <= MOST_AREAS]):
        text = tr(
            "{file} has more than the limit of {most:,} shapes. Export one level only.",
            file=path.name,
            most=MOST_AREAS,
        )
        raise InputError(text)
    return small


def _zipped(path: Path, monitor: Monitor) -> list[list[Feature]]:
    """Nothing is written to the disk, and no member is read beyond the size that it declares."""
    layers: list[list[Feature]] = []
    try:
        with zipfile.ZipFile(io.BytesIO(read_bytes(path, LARGEST_FILE))) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
                text = tr(
                    "{file} unpacks to more than the limit of {most:g} MB. Zip only the level "
                    "that you need.",
                    file=path.name,
                    most=LARGEST_UNPACKED / 1e6,
                )
                raise InputError(text)
            names = {x.lower(): x for x in archive.namelist() if "__MACOSX" not in x}

            def member(name: str) -> bytes:
                if name not in names:
                    return b""
                with archive.open(names[name]) as file:
                    return file.read(archive.getinfo(names[name]).file_size)

            for name in names:
                monitor.check()
                if name.endswith(".shp"):
                    stem, shown = name.removesuffix(".shp"), PurePosixPath(names[name]).name
                    layers.append(_shapefile(lambda x, s=stem: member(s + x), shown, monitor))  # type: ignore[misc]
                elif name.endswith(_JSON) and b'"type"' in (content := member(name)):
                    layers += _from_json(content.decode("utf-8-sig", "replace"), path.name)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        text = tr("{file} is damaged, or has a password. Download it again.", file=path.name)
        raise InputError(text) from error
    if not layers:
        text = tr(
            "{file} has no shapefile, GeoJSON or TopoJSON. If it has tables, unpack it first.",
            file=path.name,
        )
        raise InputError(text)
    return layers


def _shapefile(part: Callable[[str], bytes], name: str, monitor: Monitor) -> list[Feature]:
    """`part` gives the content of the file with a suffix, or nothing."""
    import shapefile

    shapes, table = part(".shp"), part(".dbf")
    if not table:
        text = tr("{file} needs the .dbf file that came with it, which has its names.", file=name)
        raise InputError(text)

    def features(encoding: str) -> list[Feature]:
        reader = shapefile.Reader(shp=io.BytesIO(shapes), dbf=io.BytesIO(table), encoding=encoding)
        found = []
        for shape, record in zip(
            reader.iterShapes(), reader.iterRecords(deleted_as_None=True), strict=True
        ):
            monitor.check()
            if record is not None and "POLYGON" in shape.shapeTypeName:
                ends = [*shape.parts[1:], len(shape.points)]
                rings = [shape.points[a:b] for a, b in zip(shape.parts, ends, strict=True)]
                geometry = {"type": "Polygon", "coordinates": rings}
                found.append({"geometry": geometry, "properties": record.as_dict()})
        return found

    damage = (*_DAMAGE, struct.error, shapefile.ShapefileException, MemoryError)
    for encoding in (*_declared(part(".cpg")), "utf-8", "cp1252", "latin-1"):
        try:
            with warnings.catch_warnings(action="ignore"):
                return features(encoding)
        except damage:
            continue
    raise InputError(tr("{file} is damaged, or has a password. Download it again.", file=name))


def _declared(content: bytes) -> list[str]:
    """The encoding that a .cpg file names, as "UTF-8" or "1252"."""
    name = (content[:40].decode("ascii", "ignore").split() or [""])[-1]
    try:
        return [codecs.lookup(f"cp{name}" if name.isdecimal() else name).name]
    except (LookupError, ValueError):
        return []


def _from_json(text: str, name: str) -> list[list[Feature]]:
    try:
        content = json.loads(text)
        if isinstance(content, dict) and content.get("type") == "Topology":
            layers = _from_topology(content)
        elif isinstance(content, dict):
            layers = [[content] if content.get("type") == "Feature" else content["features"]]
        else:
            layers = [content]
    except _DAMAGE:
        layers = []
    if not layers or not all(
        isinstance(layer, list) and all(isinstance(x, dict) for x in layer) for layer in layers
    ):
        text = tr(
            "{file} is not GeoJSON or TopoJSON, or is cut short. Export the boundaries again.",
            file=name,
        )
        raise InputError(text)
    return layers


def _from_topology(topology: dict[str, Any]) -> list[list[Feature]]:
    """TopoJSON keeps each border once, as an arc. Arc ~k is arc k backwards."""
    arcs = [np.array([point[:2] for point in arc], float) for arc in topology["arcs"]]
    if transform := topology.get("transform"):  # then each point is a step from the last
        arcs = [arc.cumsum(axis=0) * transform["scale"] + transform["translate"] for arc in arcs]
    points = 0

    def ring(numbers: list[int]) -> Any:
        nonlocal points
        parts = [arcs[k] if k >= 0 else arcs[~k][::-1] for k in numbers]
        if (points := points + sum(map(len, parts))) > _MOST_POINTS:
            raise ValueError
        return np.concatenate([parts[0], *(part[1:] for part in parts[1:])])

    def feature(shape: dict[str, Any]) -> Feature:
        kinds = {"Polygon": [shape.get("arcs")], "MultiPolygon": shape.get("arcs")}
        polygons: Any = kinds.get(shape.get("type") or "", [])
        rings = [ring(numbers) for polygon in polygons for numbers in polygon]
        return shape | {"geometry": {"type": "Polygon", "coordinates": rings}}

    return [
        list(map(feature, layer.get("geometries", [layer])))
        for layer in topology["objects"].values()
    ]
