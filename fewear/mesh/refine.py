"""Uniform subdivision, which halves every edge and keeps curved faces as they are."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.mesh.boundary import corners_of, joined
from fewear.mesh.cells import reference
from fewear.mesh.mesh import Cells, Mesh
from fewear.mesh.solid import Solid

# Besides a half-size copy at each corner, some families leave a core. Each corner of a core cell is
# written as the parent's corners that it lies between. A tetrahedron's core has three diagonals to cut along.
_CORES = {
    "triangle": ["01 12 02"],
    "wedge": ["01 12 02 0134 1245 0235, 0134 1245 0235 34 45 35"],
    "pyramid": ["04 34 24 14 0123, 01 0123 04 14, 12 0123 14 24, 23 0123 24 34, 03 0123 34 04"],
    "tetra": [
        "01 23 02 03, 01 23 03 13, 01 23 13 12, 01 23 12 02",
        "02 13 03 01, 02 13 23 03, 02 13 12 23, 02 13 01 12",
        "03 12 01 02, 03 12 02 23, 03 12 23 13, 03 12 13 01",
    ],
}
_DIAGONALS = np.array([[1, 1, -1, -1], [1, -1, 1, -1], [1, -1, -1, 1]])
_DENOMINATOR = 64  # Of a new node's weights: quarters along each of three axes.


def _corner_copies(family: str) -> Floats:
    cell = reference(family)
    halfway = (cell.nodes[:, None] + cell.nodes) / 2
    copies = cell.basis(halfway.reshape(-1, cell.dim))[0].reshape(cell.corners, cell.corners, -1)
    if family == "pyramid":  # Its reference cell is a collapsed cube, in which the apex has no one place.
        copies[4] = copies[:, 4] = (np.eye(5) + np.eye(5)[4]) / 2
    return copies


@cache
def _children(name: str, cut: int) -> list[tuple[str, Floats]]:
    """The type of each child, and its nodes as weights of the parent's corners."""
    cell = reference(name)
    unit, children = np.eye(cell.corners), list(_corner_copies(cell.family))
    for child in _CORES[cell.family][cut].split(",") if cell.family in _CORES else ():
        children.append(np.array([unit[list(map(int, corner))].mean(axis=0) for corner in child.split()]))
    return [
        (
            name if len(corners) == cell.corners else "tetra",
            np.vstack([corners, *(corners[list(group)].mean(axis=0) for group in cell.parents)]),
        )
        for corners in children
    ]


def _cuts(name: str, nodes: Ints, points: Floats) -> Ints:
    if reference(name).family != "tetra":
        return np.zeros(len(nodes), int)
    # The shortest diagonal gives the best-shaped children.
    return np.linalg.norm(_DIAGONALS @ points[nodes[:, :4]], axis=2).argmin(axis=1)


def _split(cells: Cells, points: Floats) -> Iterator[tuple[str, Ints, Floats, Ints]]:
    """Blocks of children: their type, a key for each node, the parents' basis there, and the parents.

    A key is a 64-bit hash of a node's weights and corners, so all cells that share the node agree on it.
    """
    salts = np.random.default_rng(0).integers(-(2**63), 2**63, len(points))
    for name, nodes in cells.items():
        cell, cuts = reference(name), _cuts(name, nodes, points)
        for cut in np.unique(cuts).tolist():
            parents = nodes[cuts == cut]
            for child, weights in _children(name, cut):
                keys = salts[corners_of(name, parents)] @ np.rint(_DENOMINATOR * weights.T).astype(np.int64)
                basis = cell.basis(weights @ cell.nodes[: cell.corners])[0] if cell.order == 2 else weights
                yield child, keys, basis, parents


def _inherited(mesh: Mesh, values: Cells) -> Iterator[tuple[str, Ints]]:
    """The value of each child's parent, in the blocks of `_split`."""
    for name, nodes in mesh.cells.items():
        cuts = _cuts(name, nodes, mesh.points)
        for cut in np.unique(cuts).tolist():
            yield from ((child, values[name][cuts == cut]) for child, _ in _children(name, cut))


def subdivided(solid: Solid) -> Solid:
    """A user's mesh with its contact faces and support. A new node is held where the old mesh was."""
    old = solid.mesh.points
    blocks = list(_split(solid.mesh.cells, old))
    known = np.unique(np.concatenate([keys.ravel() for _, keys, _, _ in blocks]))
    was_free = np.ones(len(old))
    was_free[solid.support] = 0
    points, freedom, cells = np.empty((len(known), old.shape[1])), np.empty(len(known)), []
    for name, keys, basis, parents in blocks:
        nodes = np.searchsorted(known, keys)
        points[nodes] = basis @ old[parents]
        freedom[nodes] = was_free[parents] @ abs(basis).T
        cells.append((name, nodes))
    solid = solid.with_faces(
        lambda faces: joined((name, np.searchsorted(known, keys)) for name, keys, _, _ in _split(faces, old))
    )
    layers = solid.layers and joined(_inherited(solid.mesh, solid.layers))
    return replace(
        solid, mesh=Mesh(points, joined(cells)), support=np.flatnonzero(freedom < 1e-9), layers=layers
    )
