"""Any mesh as quadratic triangles or tetrahedra.

Each cell and each face is cut into a fan from its lowest-numbered corner, so neighbours agree on every cut.
"""

from dataclasses import dataclass

import numpy as np

from fewear.arrays import Floats, Ints, Mask
from fewear.mesh.cells import reference
from fewear.mesh.mesh import Cells, Mesh

LINEAR = {2: "line", 3: "triangle", 4: "tetra"}
QUADRATIC = {2: "line3", 3: "triangle6", 4: "tetra10"}
"""By the number of corners."""


def edge_keys(first: Ints, second: Ints) -> Ints:
    return np.minimum(first, second).astype(np.int64) << 32 | np.maximum(first, second)


def edge_ends(corners: int) -> Ints:
    """(2, edges): the corners that each mid-side node of a simplex lies between."""
    return np.array(reference(QUADRATIC[corners]).parents).T


def _fan(nodes: Ints, places: Ints) -> list[Ints]:
    """The triangles of the polygon at these places in each row, as places."""
    turned = places[(nodes[:, places].argmin(axis=1)[:, None] + np.arange(len(places))) % len(places)]
    return [turned[:, [0, side, side + 1]] for side in range(1, len(places) - 1)]


def cut(name: str, nodes: Ints) -> tuple[Ints, Ints]:
    """For each simplex, the row of its cell, and the places of its corners in that row."""
    cell, rows = reference(name), np.arange(len(nodes))
    if cell.corners == cell.dim + 1:
        return rows, np.tile(np.arange(cell.corners), (len(nodes), 1))
    if cell.dim == 2:
        return np.tile(rows, 2), np.vstack(_fan(nodes, np.arange(4)))
    apex, parents, simplices = nodes[:, : cell.corners].argmin(axis=1), [], []
    for face, places in cell.faces:
        corners = places[: reference(face).corners]
        opposite = ~np.isin(apex, corners)
        for base in _fan(nodes[opposite], corners):
            parents.append(rows[opposite])
            simplices.append(np.column_stack([base[:, ::-1], apex[opposite]]))
    return np.concatenate(parents), np.vstack(simplices)


def cut_corners(cells: Cells) -> Ints:
    """(simplices, corners), type after type."""
    blocks = [(nodes, *cut(name, nodes)) for name, nodes in cells.items()]
    return np.vstack([nodes[rows[:, None], places] for nodes, rows, places in blocks])


@dataclass(frozen=True, eq=False)
class Block:
    """Quadratic simplices of one dimension."""

    nodes: Ints
    origins: Ints
    """What each was cut from."""
    corners: int

    @property
    def middles(self) -> Ints:
        return self.nodes[:, self.corners :]


@dataclass(frozen=True, eq=False)
class Simplices:
    points: Floats
    held: Mask
    cells: Block
    """Their origins number the cells of the given mesh, type after type."""
    faces: tuple[Block, ...]
    """Their origins number the rows of `cut_corners`."""


def as_simplices(mesh: Mesh, support: Ints, faces: list[Cells]) -> Simplices:
    """The shape stays, and a new node is held where the mesh was. The corners keep their numbers."""
    first, second = edge_ends(mesh.dim + 1)
    free = np.ones(len(mesh.points))
    free[support] = 0
    corners, origins, middles, freedoms, start = [], [], [], [], 0
    for name, nodes in mesh.cells.items():
        cell, (rows, places) = reference(name), cut(name, nodes)
        own = cell.nodes[: cell.corners]
        if name == "pyramid":  # Its reference cell is a collapsed cube, in which the apex has no one place.
            basis = (np.eye(cell.corners)[:, None] + np.eye(cell.corners)) / 2
        else:
            halfway = ((own[:, None] + own) / 2).reshape(-1, cell.dim)
            basis = cell.basis(halfway)[0].reshape(cell.corners, cell.corners, -1)
        weights = basis[places[:, first], places[:, second]]
        corners.append(nodes[rows[:, None], places])
        origins.append(start + rows)
        middles.append(weights @ mesh.points[nodes[rows]])
        freedoms.append(np.abs(weights) @ free[nodes[rows], None])
        start += len(nodes)
    joined = np.vstack(corners)
    known, chosen = np.unique(edge_keys(joined[:, first], joined[:, second]), return_index=True)

    def block(ends: Ints, sources: Ints) -> Block:
        keys = edge_keys(*(ends[:, side] for side in edge_ends(ends.shape[1])))
        return Block(np.hstack([ends, len(free) + known.searchsorted(keys)]), sources, ends.shape[1])

    cuts = [cut_corners(one) if one else np.empty((0, mesh.dim), int) for one in faces]
    return Simplices(
        points=np.vstack([mesh.points, np.vstack(middles).reshape(-1, mesh.dim)[chosen]]),
        held=np.append(free, np.vstack(freedoms).ravel()[chosen]) < 1e-9,
        cells=block(joined, np.concatenate(origins)),
        faces=tuple(block(ends, np.arange(len(ends))) for ends in cuts),
    )
