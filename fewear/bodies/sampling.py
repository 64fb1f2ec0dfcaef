"""Evaluating a face's fields at any lateral position."""

import numpy as np
from scipy import sparse

from fewear.arrays import Floats, Ints
from fewear.bodies.face import Face, Tiling, scatter
from fewear.bodies.overlap import barycentric, box_pairs
from fewear.mesh.cells import reference
from fewear.mesh.mesh import determinants


def local_coordinates(face: Face, tiling: Tiling, tiles: Ints, position: Floats) -> Floats:
    """Reference coordinates of one position in each tile, corrected for the cell's curvature."""
    local = (barycentric(tiling.position[tiles], position[:, None]) @ tiling.local[tiles])[:, 0]
    if tiling.name in ("line", "triangle"):
        return local
    limit, pending = 0.25 / reference(tiling.name).order, np.arange(len(tiles))
    for _ in range(3):
        point, gradient = face.place(tiling.name, tiling.cells[tiles[pending]], local[pending])
        miss, size = position[pending] - point[:, :-1], np.abs(gradient).max(axis=(1, 2), initial=0)
        regular = np.abs(determinants(gradient)) > 1e-9 * size ** gradient.shape[1]
        off = regular & (np.abs(miss).max(axis=1, initial=0) > 1e-11 * size)
        pending = pending[off]
        if not len(pending):
            break
        local[pending] += np.linalg.solve(gradient[off], miss[off, :, None])[..., 0].clip(-limit, limit)
    return local


def sampling(face: Face, position: Floats) -> sparse.csr_array:
    """The matrix from a face's coefficients to values at the positions. Rows off the face are empty."""
    total = sparse.csr_array((len(position), len(face)))
    found = np.zeros(len(position), bool)
    for tiling in face.tilings:
        points, tiles = box_pairs(position[:, None], tiling.position, touching=True)
        inside = barycentric(tiling.position[tiles], position[points, None])[:, 0].min(axis=1) > -1e-9
        inside &= ~found[points]
        points, first = np.unique(points[inside], return_index=True)
        tiles = tiles[inside][first]
        found[points] = True
        values = face.basis(tiling.name, local_coordinates(face, tiling, tiles, position[points]))
        total += scatter(
            values[:, None], points[:, None], face.cells[tiling.name][tiling.cells[tiles]], total.shape
        )
    return total
