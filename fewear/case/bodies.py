"""The `bodies` tables."""

from typing import Any

from fewear.case.coating import read_coating
from fewear.case.files import Files
from fewear.case.material import read_material
from fewear.case.mesh import read_solid
from fewear.case.schema import Reader, Table
from fewear.case.shapes import SHAPES
from fewear.case.surface import read_topography
from fewear.case.wear import read_wear
from fewear.elasticity.material import Model
from fewear.mesh.shapes import Shape
from fewear.mesh.solid import Solid
from fewear.model.problem import Body
from fewear.spelling import nearest

_PARTS = ("material", "wear", "surface", "coating")

_MOST_READ = 3  # Each body may load a large file, and a case with so many is refused anyway.


def _geometry(reader: Reader, key: str, data: Any, model: Model | None, files: Files) -> Shape | Solid | None:
    if "mesh" in data and "shape" in data:
        reader.fault(key, "give either shape or mesh, not both")
    elif "shape" not in data and nearest("mesh", data):
        reader.table(Table, key, data, ("mesh", *_PARTS))
        return read_solid(reader, f"{key}.mesh", data["mesh"], model, files) if "mesh" in data else None
    elif table := reader.variant(SHAPES, "shape", key, data, _PARTS):
        if model:
            with reader.under(key):
                table.check_fit(model.kind)
        with reader.under(key):
            return table.build()
    return None


def _body(reader: Reader, name: str, data: Any, model: Model | None, files: Files) -> Body | None:
    key = f"bodies.{name}"
    if not name.strip():
        reader.fault("bodies", "a body's name must not be empty")
    if not reader.is_table(key, data):
        return None
    geometry = _geometry(reader, key, data, model, files)
    material = read_material(reader, f"{key}.material", data.get("material"))
    wear = surface = None
    if "wear" in data:
        wear = read_wear(reader, f"{key}.wear", data["wear"], material, files)
    if "surface" in data:
        surface = read_topography(reader, f"{key}.surface", data["surface"], model, files)
    coatings = (
        read_coating(reader, f"{key}.coating", data["coating"], geometry, files) if "coating" in data else ()
    )
    if coatings and data.get("material") == "rigid":
        reader.fault(f"{key}.coating", "needs an elastic substrate; give the body's E and nu")
    return Body(name, geometry, material, wear, surface, coatings) if geometry else None


def _check_pair(reader: Reader, data: dict[str, Any]) -> None:
    if len(data) != 2:
        reader.fault("bodies", f"a case has exactly two bodies; found {', '.join(data) or 'none'}")
    elif all(isinstance(body, dict) for body in data.values()):
        if all(body.get("material") == "rigid" for body in data.values()):
            reader.fault("bodies", "both are rigid, so the pressure is undefined; give one of them E and nu")
        if all(body.get("shape") == "flat" for body in data.values()):
            reader.fault("bodies", "two flats have no finite contact; make one a block, disc or pin")


def _check_slabs(reader: Reader, data: dict[str, Any], model: Model | None) -> None:
    tables = [body for body in data.values() if isinstance(body, dict)]
    names = [body.get("shape") for body in tables]
    if "slab" in names and not any("surface" in body for body in tables):
        reader.fault(
            "bodies", "a slab is as wide as its surface, but neither body has one; a smooth one is a block"
        )
    if model and model.periodic and not ("slab" in names and all(name in ("slab", "flat") for name in names)):
        reader.fault("model.periodic", "needs a slab against a slab or a flat")


def read_bodies(reader: Reader, data: Any, model: Model | None, files: Files) -> dict[str, Body | None]:
    if not reader.is_table("bodies", data):
        return {}
    _check_pair(reader, data)
    if len(data) > _MOST_READ:
        return dict.fromkeys(data)
    _check_slabs(reader, data, model)
    return {name: _body(reader, name, table, model, files) for name, table in data.items()}
