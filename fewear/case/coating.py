"""The `coating` of a body."""

from typing import Any

from fewear.case.files import Files
from fewear.case.material import read_material
from fewear.case.schema import Length, Reader, Table
from fewear.case.wear import read_wear
from fewear.mesh import shapes
from fewear.mesh.solid import Solid
from fewear.model.problem import Coating


class LayerTable(Table):
    thickness: Length


def _layer(reader: Reader, key: str, data: Any, files: Files) -> Coating | None:
    table = reader.table(LayerTable, key, data, ("material", "wear"))
    if not isinstance(data, dict):
        return None
    if data.get("material") == "rigid":
        reader.fault(f"{key}.material", "a coating cannot be rigid; give its E and nu")
    material = read_material(reader, f"{key}.material", data.get("material"))
    wear = read_wear(reader, f"{key}.wear", data["wear"], material, files) if "wear" in data else None
    return Coating(table.thickness, material, wear) if table and material else None


def _room(shape: shapes.Shape) -> float:
    if isinstance(shape, shapes.Bushing):
        return shape.outer_radius - shape.inner_radius
    return getattr(shape, "height", None) or 0.6 * getattr(shape, "radius", float("inf"))


def read_coating(
    reader: Reader, key: str, data: Any, geometry: shapes.Shape | Solid | None, files: Files
) -> tuple[Coating, ...]:
    layers = [data] if isinstance(data, dict) else data
    if not isinstance(layers, list):
        reader.fault(key, f"must be a list of layers from the top, not {data!r:.60}")
        return ()
    coatings = tuple(
        filter(None, (_layer(reader, f"{key}[{n}]", layer, files) for n, layer in enumerate(layers, 1)))
    )
    if isinstance(geometry, Solid):  # Its thickness is known once it is seated.
        return coatings
    if geometry and sum(layer.thickness for layer in coatings) >= 0.95 * _room(geometry):
        reader.fault(key, "is too thick: the layers lie inside the body's sizes, and must leave a substrate")
    return coatings
