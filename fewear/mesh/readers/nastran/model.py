"""Builds one mesh from the entries of a Nastran deck."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.errors import InputError, log
from fewear.mesh.cells import reference
from fewear.mesh.readers.elements import Block, Elements, by_order, node_count
from fewear.mesh.readers.meshfile import MeshFile
from fewear.mesh.readers.nastran.analysis import Analysis
from fewear.mesh.readers.nastran.entries import Entry, entries, sections
from fewear.mesh.readers.nastran.grids import Grids
from fewear.mesh.readers.nastran.sets import SET_ENTRIES, Sets, case_sets
from fewear.mesh.readers.node_order import left_handed, mid_nodes_in_order
from fewear.mesh.readers.numbers import Numbering, listed
from fewear.mesh.readers.sets import MeshSet, element_sets, grouped

# The linear cell, the quadratic one, and how many fields may hold nodes.
_SHAPES = {
    ("tetra", "tetra10", 10): "CTETRA",
    ("wedge", "wedge15", 15): "CPENTA",
    ("hexahedron", "hexahedron20", 27): "CHEXA",
    ("pyramid", "pyramid13", 13): "CPYRAM CPYRA",
    ("triangle", "triangle6", 3): "CTRIA3 CTRIAR CPLSTN3 CPLSTS3 CTRAX3",
    ("triangle", "triangle6", 6): "CTRIA6 CTRIAX CTRIAX6 CPLSTN6 CPLSTS6 CTRAX6",
    ("quad", "quad8", 4): "CQUAD4 CQUADR CSHEAR CPLSTN4 CPLSTS4 CQUADX4",
    ("quad", "quad8", 8): "CQUAD8 CPLSTN8 CPLSTS8 CQUADX8",
    ("quad", "quad8", 9): "CQUAD CQUAD9 CQUADX",
    ("line", "line3", 2): "CROD CTUBE CBAR CBEAM CBEND",
    ("line", "line3", 3): "CBEAM3",
}
_ELEMENTS = {name: shape for shape, names in _SHAPES.items() for name in names.split()}
_CENTRED = {"hexahedron": "hexahedron27", "quad": "quad9"}
# The names of elements start with C, and those of rigid ones with R.
_LEFT_OUT = re.compile(r"C(?!END|SET|REEP|ONV|ONTPRM)\w+|RB\w+|RROD|RSPLINE|RTRPLT|MPC|GRIDB")


def _sorted_out(path: Path) -> tuple[Grids, dict[str, list[list[int]]], list[Entry], Analysis]:
    """The grids, each element's id, property and nodes under its entry's name, the sets, and the rest."""
    case_control, bulk = sections(path)
    grids, rows, sets = Grids(path), defaultdict(list), list(case_sets(case_control, path))
    left_out, analysis = Counter[str](), Analysis(case_control)
    for entry in entries(bulk, path):
        name, first = entry.name, entry.name.partition(" ")[0]
        if name not in _ELEMENTS:
            analysis.add(entry)
        if name in ("GRID", "GRDSET") or name.startswith("CORD"):
            grids.add(entry)
        elif name in _ELEMENTS:
            rows[name].append(entry.integers(0, 2 + _ELEMENTS[name][2]))
        elif name in SET_ENTRIES:
            sets.append(entry)
        elif name.startswith("=") or name == "EGRID":
            raise InputError(f"{path}: entries that replicate or generate others are not supported")
        elif first.rstrip("*") in ("GRID", "GRDSET", *_ELEMENTS):
            raise InputError(f"{path}: {name!r}: the fields must be 8 or 16 wide, or parted by commas")
        elif _LEFT_OUT.fullmatch(name):
            left_out[name] += 1
    if left_out:
        counts = listed([f"{count} {name}" for name, count in left_out.items()])
        log.warning(f"{path}: only solids, shells and beams are read as elements; left out are {counts}")
    return grids, rows, sets, analysis


def _blocks(name: str, table: Ints, nodes: Numbering, points: Floats, path: Path) -> Iterator[Block]:
    linear, quadratic, width = _ELEMENTS[name]
    ids, rows = table[:, 0], table[:, 2:]
    if name == "CTRIAX6":  # Its nodes go round the triangle.
        rows = rows[:, [0, 2, 4, 1, 3, 5]]
    rows = nodes.connect(rows, ids, f"{path}, {name}", needed=node_count(linear))
    centred = (rows >= 0).all(axis=1) & (linear in _CENTRED and width == node_count(_CENTRED[linear]))
    blocks = list(by_order(linear, quadratic, rows[~centred], ids[~centred], name))
    if centred.any():
        blocks.append(Block(_CENTRED[linear], rows[centred], ids[centred]))
    for block in blocks:
        yield block if block.is_foreign else _in_order(block, points, f"{path}, {name}")


def _in_order(block: Block, points: Floats, where: str) -> Block:
    """Nastran takes a solid of either hand."""
    nodes = mid_nodes_in_order(block.type, block.nodes, points)
    turned = left_handed(block.type, nodes, points)
    if 0 < turned.sum() < len(turned):
        log.warning(
            f"{where}: {turned.sum()} of {len(turned)} elements, such as {block.ids[turned][0]}, were "
            "left-handed and are flipped; check that they do not overlap their neighbours"
        )
    return replace(block, nodes=np.where(turned[:, None], nodes[:, reference(block.type).flip], nodes))


def read_nastran(path: Path) -> MeshFile:
    grids, rows, set_entries, analysis = _sorted_out(path)
    ids, points = grids.placed()
    nodes = Numbering(ids, "node", path)
    tables = {name: np.array(each, dtype=np.int64) for name, each in rows.items()}
    blocks = [block for name, table in tables.items() for block in _blocks(name, table, nodes, points, path)]
    elements = Elements(blocks)
    numbering = Numbering(
        np.concatenate([np.empty(0, int), *(block.ids for block in blocks)]), "element", path
    )
    properties = np.zeros(len(elements.dims), np.int64)
    for table in tables.values():
        properties[numbering.find(table[:, 0])] = table[:, 1]
    sets: list[MeshSet] = []
    for number, members in grouped(properties):
        if number:  # Cases of the first release call a property by meshio's name for it.
            sets += element_sets(
                f"property {number}", members, elements, str(number), (f"nastran:ref={number}",)
            )
    reader = Sets(elements, {"node": nodes, "element": numbering})
    sets += [each for entry in set_entries for each in reader.read(entry)]
    return MeshFile(
        path, points, elements, sets, analysis.data(nodes, properties, [one.name for one in sets])
    )
