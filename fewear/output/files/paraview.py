"""Meshes and their fields for ParaView."""

from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from fewear.arrays import Floats
from fewear.mesh.mesh import Mesh, flipped


def _spatial(values: Floats) -> Floats:
    """ParaView wants three components in points and vectors."""
    return np.pad(values, ((0, 0), (0, 1))) if values.shape[1:] == (2,) else values


def as_meshio(mesh: Mesh, fields: dict[str, Floats]) -> Any:
    import meshio

    meshio._mesh.topological_dimension.setdefault("wedge15", 3)  # meshio can write it, but omits it here.
    cells = [(name, nodes.astype(np.int32)) for name, nodes in mesh.cells.items()]
    data = {name: _spatial(values) for name, values in fields.items()}
    return meshio.Mesh(_spatial(mesh.points), cells, point_data=data)


def write_vtu(mesh: Mesh, fields: dict[str, Floats], path: Path) -> None:
    import meshio

    # meshio turns linear wedges inside out, as VTK once wanted. VTK 9.7 orders them as we do.
    if "wedge" in mesh.cells:
        mesh = Mesh(mesh.points, {**mesh.cells, **flipped({"wedge": mesh.cells["wedge"]})})
    meshio.vtu.write(path, as_meshio(mesh, fields), compression=None)


def collection(steps: dict[str, float]) -> str:
    """The .pvd text that shows each file at its time."""
    lines = [f'  <DataSet timestep="{time:.15g}" file="{escape(file)}"/>\n' for file, time in steps.items()]
    head = '<?xml version="1.0" encoding="utf-8"?>\n<VTKFile type="Collection" version="0.1">\n<Collection>\n'
    return f"{head}{''.join(lines)}</Collection>\n</VTKFile>\n"
