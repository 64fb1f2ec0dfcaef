"""Built-in shapes, cut by the planes of symmetry of the mesh that they touch."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fewear.errors import InputError
from fewear.mesh.columns import Columns
from fewear.mesh.mesh import Mesh
from fewear.mesh.planes import Plane

_ON = 1e-3  # Of a cell's size across a plane: how near to it a node is taken to lie on it.


def cut_columns(columns: Columns, planes: Sequence[Plane], key: str) -> Columns:
    """Those on the modelled side of all planes, which must run between the cells."""
    if not planes:
        return columns
    ((name, cells),) = columns.footprint.cells.items()
    kept = np.ones(len(cells), bool)
    for plane in planes:
        distances = np.hstack([plane.distance(ends)[cells] for ends in (columns.face, columns.base)])
        slack = _ON * np.ptp(distances, axis=1)
        inside, outside = distances.max(axis=1) <= slack, distances.min(axis=1) >= -slack
        if not (inside | outside).all() or not (kept & inside).any():
            raise InputError(
                f"{key}: this shape cannot be cut at the plane of symmetry {plane.name!r}, which must pass "
                "through its middle and be square to its axes; check its position, or give it as a mesh"
            )
        kept &= inside
    used = np.unique(cells[kept])
    return replace(
        columns,
        footprint=Mesh(columns.footprint.points[used], {name: used.searchsorted(cells[kept])}),
        face=columns.face[used],
        base=columns.base[used],
        coatings=columns.coatings[:, used],
        touching=None if columns.touching is None else columns.touching[kept],
    )
