"""VTU and the other formats that meshio reads."""

import pickle
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.errors import InputError, log
from fewear.mesh.cells import CELL_TYPES
from fewear.mesh.readers.elements import Block, Elements, node_count
from fewear.mesh.readers.labels import array_sets
from fewear.mesh.readers.meshfile import MeshFile
from fewear.mesh.readers.node_order import mid_nodes_in_order, right_handed
from fewear.mesh.readers.sets import MeshSet, element_sets

_SECONDS, _SECONDS_PER_BYTE = 20.0, 2e-6
_MEMORY, _MEMORY_PER_BYTE = 2 * 1024**3, 50
_GRID_CELLS = {"pixel": "quad", "voxel": "hexahedron"}
_CHECKED = (".vtu", ".vtk", ".xdmf", ".xmf", ".mesh", ".su2")
_POLYGONS = {("polygon", 3): "triangle", ("polygon", 4): "quad"}


def read_other(path: Path) -> MeshFile:
    raw = _run_meshio(path)
    if "error" in raw:
        raise InputError(f"{path}: cannot be read as a mesh: {' '.join(raw['error'].split())}")
    if "cannot handle" in raw["printed"]:  # meshio would go on without those cells.
        raise InputError(f"{path}: {' '.join(raw['printed'].split())}")
    if path.suffix.lower() not in _CHECKED:
        log.warning(
            f"{path}: meshio reads this format and may leave out what it does not know; "
            "check the cells and the volume with `fewear mesh info`"
        )
    if raw["printed"].strip():
        log.warning(f"{path}: {' '.join(raw['printed'].split())}")
    return from_arrays(raw, path)


def from_arrays(raw: dict[str, Any], path: Path) -> MeshFile:
    """From the attributes of a meshio mesh, with each block of cells as its type, dimension and nodes."""
    points = np.asarray(raw["points"])
    if points.ndim != 2 or points.shape[1] > 3 or points.dtype.kind not in "fiu":
        raise InputError(f"{path}: holds no points with up to three coordinates")
    points = np.pad(points.astype(float), [(0, 0), (0, 3 - points.shape[1])])
    elements = Elements(list(_blocks(raw["cells"], points, path)))
    return MeshFile(path, points, elements, list(_sets(raw, elements, len(points), path)))


def _run_meshio(path: Path) -> dict[str, Any]:
    size = path.stat().st_size
    for suffix in (".h5", ".node", ".ele"):  # XDMF and TetGen keep data beside the file.
        with suppress(OSError):
            size += path.with_suffix(suffix).stat().st_size
    seconds = _SECONDS + _SECONDS_PER_BYTE * size
    script = Path(__file__).with_name("meshio_process.py")
    command = [sys.executable, "-P", str(script), str(path), str(_MEMORY + _MEMORY_PER_BYTE * size)]
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=seconds)
    except subprocess.TimeoutExpired:
        return {"error": f"reading did not end within {seconds:.0f} s, so it is probably corrupt"}
    if done.returncode:
        return {"error": f"its reader stopped with status {done.returncode}, so it is probably corrupt"}
    return pickle.loads(done.stdout)


def _blocks(cells: list[tuple[str, int, Any]], points: Floats, path: Path) -> Iterator[Block]:
    start = 0
    for name, dim, data in cells:
        if name.startswith("polyhedron"):
            raise InputError(f"{path}: cells of type {name} are not supported; use {', '.join(CELL_TYPES)}")
        nodes = np.asarray(data) if len(data) else np.empty((0, 1), int)
        if name in _GRID_CELLS and nodes.shape[1:] == (2**dim,):
            name, nodes = _GRID_CELLS[name], nodes[:, [0, 1, 3, 2, 4, 5, 7, 6][: 2**dim]]
        name = _POLYGONS.get((name, nodes.shape[-1]), name)
        is_known = name in (*CELL_TYPES, "vertex") and len(nodes) > 0
        if (
            nodes.ndim != 2
            or nodes.dtype.kind not in "iuf"
            or (is_known and nodes.shape[1] != node_count(name))
        ):
            raise InputError(f"{path}: its {name} cells do not have the nodes of that type")
        stray = ~((nodes >= 0) & (nodes < len(points))).all(axis=1)
        if stray.any():
            raise InputError(f"{path}: element {start + stray.argmax()} uses a node that is not defined")
        nodes = nodes.astype(np.int64)
        if is_known:
            nodes = mid_nodes_in_order(name, nodes, points)
            if name.startswith("wedge"):  # Programs, and versions of VTK, disagree on how its base turns.
                nodes = right_handed(name, nodes, points)
        yield Block(name, nodes, start + np.arange(len(nodes)), foreign_dim=dim)
        start += len(nodes)


def _sets(raw: dict[str, Any], elements: Elements, nodes: int, path: Path) -> Iterator[MeshSet]:
    sizes = np.diff(elements.starts)
    for name, rows in raw["cell_sets"].items():
        parts = [
            start + _members(each, size, name, path)
            for each, start, size in zip(rows, elements.starts, sizes, strict=False)
        ]
        yield from element_sets(str(name), np.concatenate([np.empty(0, int), *parts]), elements)
    for name, rows in raw["point_sets"].items():
        yield MeshSet(str(name), "nodes", 0, _members(rows, nodes, name, path))
    cell_data = {
        key: np.concatenate([np.empty(0, int), *map(np.ravel, parts)])
        for key, parts in raw["cell_data"].items()
    }
    yield from array_sets(cell_data, raw["point_data"], elements, nodes, path)


def _members(rows: Any, size: int, name: str, path: Path) -> Ints:
    members = np.unique([] if rows is None else rows).astype(int)
    if ((members < 0) | (members >= size)).any():
        raise InputError(f"{path}: the set {name!r} has members that are not defined")
    return members
