"""MED files, as Salome and gmsh write them."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.errors import InputError, log
from fewear.mesh.readers.binary import from_one, names, reading
from fewear.mesh.readers.elements import Block, Elements, node_count
from fewear.mesh.readers.labels import array_sets
from fewear.mesh.readers.meshfile import MeshFile
from fewear.mesh.readers.node_order import mid_nodes_in_order, right_handed
from fewear.mesh.readers.sets import MeshSet, element_sets

_TYPES = {
    "PO1": "vertex", "SE2": "line", "SE3": "line3", "TR3": "triangle", "TR6": "triangle6", "QU4": "quad",
    "QU8": "quad8", "QU9": "quad9", "TE4": "tetra", "T10": "tetra10", "HE8": "hexahedron",
    "H20": "hexahedron20", "H27": "hexahedron27", "PE6": "wedge", "P15": "wedge15", "PY5": "pyramid",
}  # fmt: skip
_FOREIGN = {"SE4": ("line4", 1), "TR7": ("triangle7", 2), "P13": ("pyramid13", 3), "P18": ("wedge18", 3)}


def _table(dataset: Any) -> np.ndarray:
    """MED stores a table column by column."""
    return dataset[()].reshape(int(dataset.attrs["NBR"]), -1, order="F")


def _families(entities: Any, count: int) -> Ints:
    return entities["FAM"][()].reshape(count) if "FAM" in entities else np.zeros(count, int)


def _groups(families: Any, numbers: Ints, path: Path) -> Iterator[tuple[str, Ints]]:
    """Each node or cell has one family, and a family lists the groups that it is in."""
    owners = defaultdict(list)
    for family in families.values():
        for name in names(family["GRO/NOM"][()], path) if "GRO" in family else []:
            owners[name].append(family.attrs["NUM"])
    return ((name, np.flatnonzero(np.isin(numbers, owned))) for name, owned in owners.items())


class _Model:
    """The meshes of a file, one after the other."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.points: Floats = np.empty((0, 3))
        self.blocks: list[Block] = []
        self.node_sets: list[MeshSet] = []
        self.groups: list[tuple[str, str | None, Ints]] = []
        self.on_nodes: dict[str, Floats] = {}
        self.on_cells: dict[str, Floats] = {}

    def _block(self, code: str, cells: Any, points: Floats, prefix: str) -> Block:
        if code not in _TYPES and code not in _FOREIGN:
            raise InputError(f"{self.path}: cells of the MED type {code} are not supported")
        name, dim = _FOREIGN.get(code) or (_TYPES[code], None)
        nodes = from_one(_table(cells["NOD"]), len(points), f"{self.path}: a {name} cell")
        if code in _TYPES:  # MED's solids are left-handed, but meshio writes them as they come.
            nodes = mid_nodes_in_order(name, nodes.reshape(len(nodes), node_count(name)), points)
            nodes = right_handed(name, nodes, points)
        ids = cells["NUM"][()].reshape(len(nodes)) if "NUM" in cells else 1 + np.arange(len(nodes))
        return Block(name, len(self.points) + nodes, ids, prefix, foreign_dim=dim)

    def add(self, file: Any, name: str) -> None:
        mesh, is_alone = file["ENS_MAA"][name], len(file["ENS_MAA"]) == 1
        if mesh.attrs.get("TYP", 0) or mesh.attrs.get("REP", 0):
            raise InputError(f"{self.path}: the mesh {name!r} must be unstructured and Cartesian")
        families = mesh["FAS"] if "FAS" in mesh else file.get(f"FAS/{name}", {})
        if "NOE" not in mesh:
            if len(mesh) > 1:
                log.warning(f"{self.path}: the mesh {name!r} has {len(mesh)} time steps; the first is read")
            mesh = mesh[min(mesh)]
        points = _table(mesh["NOE/COO"]).astype(float)
        points = np.pad(points, [(0, 0), (0, 3 - points.shape[1])])
        prefix, start = "" if is_alone else f"{name}.", sum(len(block.ids) for block in self.blocks)
        kinds = dict(mesh.get("MAI", {}))
        blocks = [self._block(code, cells, points, prefix) for code, cells in kinds.items()]
        parts = [
            _families(cells, len(block.ids)) for cells, block in zip(kinds.values(), blocks, strict=True)
        ]
        of_cells, of_nodes = np.concatenate([np.empty(0, int), *parts]), _families(mesh["NOE"], len(points))
        for group, members in _groups(families.get("ELEME", {}), of_cells, self.path):
            self.groups.append((prefix + group, None if is_alone else group, start + members))
        for group, members in _groups(families.get("NOEUD", {}), of_nodes, self.path):
            alias = None if is_alone else group
            self.node_sets.append(
                MeshSet(prefix + group, "nodes", 0, len(self.points) + members, alias=alias)
            )
        if is_alone:
            self.on_cells = _fields(file, [f"MAI.{code}" for code in kinds]) | {"cell_tags": of_cells}
            self.on_nodes = _fields(file, ["NOE"]) | ({"point_tags": of_nodes} if of_nodes.any() else {})
        else:
            self.groups.append((name, None, start + np.arange(len(of_cells))))
        self.points = np.concatenate([self.points, points])
        self.blocks += blocks


def _fields(file: Any, supports: list[str]) -> dict[str, Floats]:
    """The first step of each field that covers all the supports."""
    found = {}
    places = [f"{support}/MED_NO_PROFILE_INTERNAL/CO" for support in supports]
    for name, steps in file.get("CHA", {}).items():
        if places and len(steps) and all(place in steps[min(steps)] for place in places):
            found[name] = np.concatenate([steps[min(steps)][place][()] for place in places])
    return found


def read_med(path: Path) -> MeshFile:
    model = _Model(path)
    with reading(path, "MED"):
        import h5py

        with h5py.File(path, "r") as file:
            for name in file["ENS_MAA"]:
                model.add(file, name)
    elements = Elements(model.blocks)
    sets = [
        each for name, alias, members in model.groups for each in element_sets(name, members, elements, alias)
    ]
    arrays = array_sets(model.on_cells, model.on_nodes, elements, len(model.points), path)
    return MeshFile(path, model.points, elements, [*sets, *model.node_sets, *arrays])
