"""Exodus II files, with their blocks, side sets and node sets."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.errors import InputError, log
from fewear.io.text import read_bytes
from fewear.mesh.cells import CELL_TYPES, reference
from fewear.mesh.readers.binary import from_one, names, reading
from fewear.mesh.readers.elements import Block, Elements, dimension, node_count
from fewear.mesh.readers.labels import array_sets
from fewear.mesh.readers.meshfile import MeshFile
from fewear.mesh.readers.node_order import mid_nodes_in_order
from fewear.mesh.readers.sets import MeshSet, element_sets, grouped, surface_sets

# Exodus itself goes by the first three letters of a type, and the number of nodes.
_FAMILIES = {
    "HEX": ("hexahedron",), "TET": ("tetra",), "WED": ("wedge",), "PYR": ("pyramid",), "QUA": ("quad",),
    "TRI": ("triangle",), "SHE": ("quad", "triangle", "line"), "BAR": ("line",), "BEA": ("line",),
    "TRU": ("line",), "EDG": ("line",), "ROD": ("line",),
}  # fmt: skip
# The reference cell's face for each side number.
_SIDES = {
    "hexahedron": (2, 1, 3, 0, 4, 5), "tetra": (1, 2, 3, 0), "wedge": (2, 3, 4, 0, 1),
    "pyramid": (1, 2, 3, 4, 0), "quad": (0, 1, 2, 3), "triangle": (0, 1, 2),
}  # fmt: skip


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    """SciPy reads the classic kinds of netCDF, so that they need no extra."""
    content = read_bytes(path)
    if content.startswith((b"CDF\x01", b"CDF\x02")):
        from scipy.io import netcdf_file

        with netcdf_file(io.BytesIO(content)) as file:
            yield file.variables
    else:
        import netCDF4

        with netCDF4.Dataset(path) as file:
            file.set_auto_mask(False)
            file.set_auto_chartostring(False)
            yield file.variables


class _File:
    def __init__(self, variables: Any, path: Path) -> None:
        self.variables, self.path = variables, path
        axes = self.get("coord") if "coord" in variables else [self.get(f"coord{axis}") for axis in "xyz"]
        given = np.array([axis for axis in axes if len(axis)], dtype=float)
        self.space = len(given)
        self.points = np.pad(given.T, [(0, 0), (0, 3 - self.space)])
        self.blocks = dict(self._blocks())
        self.elements = Elements(list(self.blocks.values()))

    def get(self, key: str) -> np.ndarray:
        return np.asarray(self.variables[key][:]) if key in self.variables else np.empty(0, int)

    def _blocks(self) -> Iterator[tuple[int, Block]]:
        """The blocks that have elements, by their place among all."""
        start, numbers = 0, self.get("elem_num_map")
        places = [int(match[1]) for key in self.variables if (match := re.fullmatch(r"connect(\d+)", key))]
        if any(key.startswith(("ebepecnt", "facconn")) for key in self.variables):
            raise InputError(f"{self.path}: polygons and polyhedra (NSIDED, NFACED) are not supported")
        for place in sorted(places):
            written = self.variables[f"connect{place}"].elem_type
            written = (written.decode() if isinstance(written, bytes) else written).strip("\0 ").upper()
            nodes = from_one(
                self.get(f"connect{place}"), len(self.points), f"{self.path}: a {written} element"
            )
            rows = start + np.arange(len(nodes))
            yield place, self._block(written, nodes, numbers[rows] if len(numbers) else rows + 1)
            start += len(nodes)

    def _block(self, written: str, nodes: Ints, ids: Ints) -> Block:
        families, width = _FAMILIES.get(written[:3], ()), nodes.shape[1]
        if width == 1:
            return Block("vertex", nodes, ids)
        if written[:3] == "SHE" and self.space == 2 and width <= 3:
            families = ("line",)
        for family in families:
            for name in CELL_TYPES:
                if reference(name).family == family and node_count(name) == width:
                    nodes = mid_nodes_in_order(name, nodes, self.points)
                    return Block(name, nodes, ids, is_shell="SHELL" in written)
        dim = dimension(families[0]) if families else None
        return Block(f"{written} with {width} nodes", nodes, ids, foreign_dim=dim)

    def titles(self, kind: str) -> Iterator[tuple[int, int, str]]:
        """The place, number and name of each block (eb), side set (ss) or node set (ns)."""
        given = names(self.get(f"{kind}_names"), self.path)
        for index, number in enumerate(self.get(f"{kind}_prop1").tolist()):
            yield index + 1, number, given[index] if index < len(given) else ""

    def _has_shell_triangles(self) -> bool:
        """In three coordinates Cubit numbers a triangle's sides as a shell's, and libMesh as a plane's."""
        if self.space < 3 or self.elements.dim == 3:
            return self.space == 3
        used = set()
        for place, _, _ in self.titles("ss"):
            for side, block, _ in self._sides(place):
                if block.type.startswith("triangle") and not block.is_shell:
                    used.add(side)
        if used == {3}:
            log.warning(
                f"{self.path}: side 3 of a triangle is taken as its third edge, not as a shell's first"
            )
        return max(used, default=0) > 3

    def _sides(self, place: int) -> Iterator[tuple[int, Block, Ints]]:
        owners = from_one(self.get(f"elem_ss{place}"), len(self.elements.dims), f"{self.path}: a side set")
        for side, entries in grouped(self.get(f"side_ss{place}").reshape(len(owners))):
            for block, rows, _ in self.elements.split(np.unique(owners[entries])):
                yield side, block, block.nodes[rows]

    def _faces(self, place: int, name: str, shell_triangles: bool) -> Iterator[tuple[str, Ints]]:
        for side, block, nodes in self._sides(place):
            if block.is_foreign or not block.dim:
                log.warning(f"{self.path}: the sides of {block.type} elements in {name!r} are left out")
                continue
            cell = reference(block.type)
            is_shell = block.is_shell or (shell_triangles and cell.family == "triangle")
            index = side - (3 if is_shell else 1)  # A shell's own two sides come before its edges.
            if side < 1 or (cell.dim > 1 and index >= len(cell.faces)):
                raise InputError(f"{self.path}: the side set {name!r}: a {block.type} has no side {side}")
            if cell.dim == 1 or index < 0:
                yield block.type, nodes
            else:
                face, local = cell.faces[_SIDES[cell.family][index]]
                yield face, nodes[:, local]

    def sets(self) -> Iterator[MeshSet]:
        starts = dict(zip(self.blocks, self.elements.starts, strict=False))
        for place, number, name in self.titles("eb"):
            members = starts[place] + np.arange(len(self.blocks[place].ids)) if place in starts else []
            found = element_sets(name, np.asarray(members, dtype=int), self.elements)
            yield from (_titled(each, "block", number) for each in found)
        # A side set and a node set of one number are different things, so that number names neither.
        shared = set(self.get("ss_prop1").tolist()) & set(self.get("ns_prop1").tolist())
        shell_triangles = self._has_shell_triangles()
        for place, number, name in self.titles("ss"):
            faces = self._faces(place, name or f"sideset {number}", shell_triangles)
            for each in surface_sets(name, faces, self.elements):
                yield _titled(each, "sideset", number, number in shared)
        for place, number, name in self.titles("ns"):
            members = from_one(self.get(f"node_ns{place}"), len(self.points), f"{self.path}: a node set")
            yield _titled(MeshSet(name, "nodes", 0, np.unique(members)), "nodeset", number, number in shared)
        yield from array_sets(*self._variables(), self.elements, len(self.points), self.path)

    def _variables(self) -> tuple[dict[str, Floats], dict[str, Floats]]:
        """The first time step of the variables on the elements, and of those on the nodes."""
        on_elements, on_nodes = {}, {}
        for index, name in enumerate(names(self.get("name_elem_var"), self.path), 1):
            parts = [self.get(f"vals_elem_var{index}eb{place}")[:1].ravel() for place in self.blocks]
            on_elements[name] = np.concatenate([np.empty(0), *parts])
        for index, name in enumerate(names(self.get("name_nod_var"), self.path), 1):
            together = self.get("vals_nod_var")
            on_nodes[name] = (together[:, index - 1] if len(together) else self.get(f"vals_nod_var{index}"))[
                :1
            ]
        return on_elements, on_nodes


def _titled(each: MeshSet, noun: str, number: int, is_shared: bool = False) -> MeshSet:
    title = f"{noun} {number}"
    return replace(
        each,
        name=each.name or title,
        alias=title if each.name else None,
        synonyms=() if is_shared else (str(number),),
    )


def read_exodus(path: Path) -> MeshFile:
    with reading(path, "Exodus"), _opened(path) as variables:
        file = _File(variables, path)
        return MeshFile(path, file.points, file.elements, list(file.sets()))
