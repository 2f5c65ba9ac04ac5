"""Boundaries in each format, and their areas by name, code or parent."""

import json
import zipfile

import pytest
import shapefile

from engine.antenatal import boundary_files
from engine.antenatal.boundaries import read_boundaries
from engine.antenatal.matching import match
from engine.errors import InputError
from engine.monitor import Monitor
from tests.area_tables import squares

NAMES = ("Ségou", "Mopti")


def write_shapefile(stem, names, encoding="cp1252"):
    with shapefile.Writer(str(stem), encoding=encoding) as writer:
        writer.field("name", "C")
        writer.field("code", "N")
        for k, name in enumerate(names):
            writer.poly([[[k, 0], [k, 1], [k + 1, 1], [k + 1, 0], [k, 0]]])
            writer.record(name, 501 + k)
    return stem.with_suffix(".shp")


def corners(boundaries):
    numbers = (rings[0].split() for rings in boundaries.outlines)
    return [set(zip(each[::2], each[1::2], strict=True)) for each in numbers]


def test_every_format_gives_the_same_shapes(tmp_path):
    plain = squares(tmp_path / "map.geojson", [("Mali", name) for name in NAMES])
    truth = corners(read_boundaries(plain, Monitor()))
    plain.write_text(plain.read_text().replace("[1, 1]", "[1, 1, 250]", 1))
    topology = {
        "type": "Topology",
        "transform": {"scale": [0.5, 0.5], "translate": [0, 0]},
        "arcs": [
            [[2, 0], [0, 2]],
            [[2, 2], [-2, 0], [0, -2], [2, 0]],
            [[2, 0], [2, 0], [0, 2], [-2, 0]],
        ],
        "objects": {
            "regions": {
                "type": "GeometryCollection",
                "geometries": [
                    {"type": "Polygon", "arcs": [[0, 1]], "properties": {"name": NAMES[0]}},
                    {"type": "MultiPolygon", "arcs": [[[2, -1]]], "properties": {"name": NAMES[1]}},
                ],
            }
        },
    }
    (tmp_path / "map.topojson").write_text(json.dumps(topology))
    shapes = write_shapefile(tmp_path / "level1", NAMES)
    write_shapefile(tmp_path / "level2", ["A", "B", "C"])
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for part in tmp_path.glob("level*"):
            archive.write(part, f"folder/{part.name}")
    for path in (plain, tmp_path / "map.topojson", shapes, tmp_path / "all.zip"):
        found = read_boundaries(path, Monitor(), [("Segou",)])
        assert (found.properties["name"], corners(found)) == (NAMES, truth)
    assert found.properties["code"] == ("501", "502")
    assert len(read_boundaries(tmp_path / "all.zip", Monitor()).outlines) == 3


def test_a_bad_shapefile_or_zip_is_explained(tmp_path, monkeypatch):
    shapes = write_shapefile(tmp_path / "map", NAMES)
    shapes.write_bytes(shapes.read_bytes()[:130])
    with pytest.raises(InputError, match="is damaged"):
        read_boundaries(shapes, Monitor())
    shapes.with_suffix(".dbf").unlink()
    with pytest.raises(InputError, match=r"needs the \.dbf"):
        read_boundaries(shapes, Monitor())
    monkeypatch.setattr(boundary_files, "LARGEST_UNPACKED", 10_000)
    for size, message in ((20_000, "unpacks to more than"), (20, "has no shapefile")):
        with zipfile.ZipFile(tmp_path / "map.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("map.txt", "0" * size)
        with pytest.raises(InputError, match=message):
            read_boundaries(tmp_path / "map.zip", Monitor())


def matched(areas, *columns, **more):
    found = match(areas, columns, {}, **more)
    return [found.found.get(entry) for entry in found.entries]


def test_a_parents_id_is_known_by_its_other_children():
    areas = [("East", "Town"), ("East", "Oak"), ("West", "Yew"), ("West", "Town")]
    columns = ("Town", "Oak", "Yew", "Town"), ("a", "b", "c", "d"), ("p1", "p1", "p2", "p2")
    assert matched(areas, *columns) == areas
    assert matched(areas[:3], *columns) == [*areas[:3], None]


def test_namesakes_that_nothing_places_are_left_to_be_paired():
    areas, columns = [("Town",), ("Oak",)], [("Town", "Oak", "Town"), ("a", "b", "c")]
    assert matched(areas, *columns) == [None, ("Oak",), None]
    assert match(areas, columns, {("Town",): ("Town (c)",)}).found["Town (c)",] == ("Town",)


def test_areas_match_without_spaces_and_by_code():
    areas = [("Rio Grande do Sul",), ("Santa Rosa de Lima",)]
    assert matched(areas, ("RioGrandedoSul", "SantaRosadeLima")) == areas
    assert matched(areas, ("One", "Two"), ("07", "04"), codes=("4", "7")) == areas[::-1]
    assert matched([("701",), ("1102",)], ("0701", "1102")) == [("701",), ("1102",)]
