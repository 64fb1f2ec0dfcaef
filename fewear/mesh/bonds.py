"""Faces of one body that are tied together, although their meshes need not match.

The tie is a dual mortar. On each facet e of the secondary face, the main face's displacement is projected
onto that facet's basis N, and a node takes the mean of its facets:

    u = Σₑ wₑ Mₑ⁻¹ ∫ₑ N u_main / Σₑ wₑ,    Mₑ = ∫ₑ N Nᵀ,    wₑ = ∫ₑ N

That passes a uniform stress on unchanged. A node without a wholly covered facet follows its nearest point.
"""

from functools import cache

import numpy as np
from scipy import sparse

from fewear.arrays import Floats, Ints, Mask
from fewear.mesh.ale.faces import feet, smallest_of_each
from fewear.mesh.cells import reference
from fewear.mesh.mesh import Cells, area_vectors, jacobians, nodes_of
from fewear.mesh.solid import Solid

_REACH = 0.1  # Of a facet's size: the gap that two faceted meshes of one surface may leave.
_PIECES = {1: 16, 2: 4}  # Along each edge of a facet, since the other face's basis has kinks on it.


@cache
def _rule(name: str) -> tuple[Floats, Floats]:
    """A Gauss rule on each piece of a facet."""
    cell = reference(name)
    (local, weights), count = cell.quadrature(2 * cell.order), _PIECES[cell.dim]
    corners, simplex = np.array(list(np.ndindex(*[count] * cell.dim))), cell.family == "triangle"
    pieces = [corner + local for corner in corners if not simplex or corner.sum() < count]
    pieces += [corner + 1 - local for corner in corners if simplex and corner.sum() < count - 1]
    return np.vstack(pieces) / count, np.tile(weights, len(pieces)) / count**cell.dim


def _sizes(points: Floats, faces: Cells) -> Floats:
    return np.concatenate([np.ptp(points[nodes], axis=1).max(axis=1) for nodes in faces.values()])


def nearest_on(points: Floats, faces: Cells, queries: Floats, sizes: Floats) -> sparse.csr_array:
    """Interpolates at the faces' nearest point to each query, from a facet of that size. Empty if far."""
    own = _sizes(points, faces)
    found = feet(points, faces, queries, _REACH * float(np.median(sizes)))
    best = smallest_of_each(found.query, found.distance)
    query = found.query[best]
    best = best[found.distance[best] <= _REACH * np.maximum(own[found.face[best]], sizes[query])]
    picks = (np.ones(len(best)), (found.query[best], best))
    return sparse.csr_array(picks, shape=(len(queries), len(found.query))) @ found.weights


def _mortar(points: Floats, secondary: Cells, main: Cells) -> sparse.csr_array:
    """A row for each node; empty for those that are not tied."""
    count, dim = points.shape
    total, node_sizes = sparse.csr_array((count, count)), np.zeros(count)
    for name, nodes in secondary.items():
        (local, weights), coordinates = _rule(name), points[nodes]
        (values, slopes), sizes = reference(name).basis(local), _sizes(points, {name: nodes})
        np.maximum.at(node_sizes, nodes, sizes[:, None])
        other = nearest_on(points, main, (values @ coordinates).reshape(-1, dim), sizes.repeat(len(local)))
        covered = (np.diff(other.indptr) > 0).reshape(len(nodes), -1).all(axis=1)
        areas = np.linalg.norm(area_vectors(jacobians(coordinates - coordinates[:, :1], slopes)), axis=2)
        tests = values.T * (areas * weights)[:, None]
        # The corners of a quadratic triangle have no weight of their own.
        shares = np.abs(tests.sum(axis=2)) + 1e-6 * (areas @ weights)[:, None]
        duals = np.linalg.solve(tests @ values, tests) * (shares * covered[:, None])[..., None]
        samples = np.arange(other.shape[0]).reshape(len(nodes), 1, -1)
        rows, columns = (one.ravel() for one in np.broadcast_arrays(nodes[..., None], samples))
        total += sparse.csr_array((duals.ravel(), (rows, columns)), shape=(count, other.shape[0])) @ other
    sums = total.sum(axis=1)
    total = sparse.diags_array(1 / np.where(sums > 0, sums, np.inf)) @ total
    if len(rest := np.flatnonzero((sums <= 0) & (node_sizes > 0))):
        at_rest = sparse.eye_array(count, format="csr")[:, rest]
        total += at_rest @ nearest_on(points, main, points[rest], node_sizes[rest])
    total.data[np.abs(total.data) < 1e-12] = 0
    total.eliminate_zeros()
    return total.tocsr()


def bond_weights(solid: Solid) -> tuple[Ints, sparse.csr_array]:
    """The tied nodes, and the matrix that gives the displacement of every node from those of the others."""
    count = len(solid.mesh.points)
    weights, tied = sparse.eye_array(count, format="csr"), np.zeros(count, bool)
    for secondary, main in solid.bonds:
        rows = _mortar(solid.mesh.points, solid.faces[secondary], solid.faces[main]) @ weights
        new: Mask = (np.diff(rows.indptr) > 0) & ~tied
        # Where ties meet, a node that the main face already follows cannot follow it in turn.
        new[rows.indices] = new[solid.support] = new[nodes_of(solid.faces[main])] = False
        weights = weights @ (sparse.diags_array(1.0 * new) @ rows + sparse.diags_array(1.0 * ~new))
        weights.eliminate_zeros()
        tied |= new
    return np.flatnonzero(tied), weights.tocsr()
