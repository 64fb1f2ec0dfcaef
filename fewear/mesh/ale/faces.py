"""Geometric queries on a set of faces, which may be curved."""

from dataclasses import dataclass
from itertools import chain

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from fewear.arrays import Floats, Ints
from fewear.mesh.cells import ReferenceCell, reference
from fewear.mesh.mesh import Cells, area_vectors, incidence, jacobians, nodes_of, unit

_NEWTON_STEPS = 6


def centre_normals(points: Floats, faces: Cells) -> Floats:
    normals = [np.empty((0, points.shape[1]))]
    for name, nodes in faces.items():
        cell = reference(name)
        slopes = cell.basis(cell.nodes.mean(axis=0, keepdims=True))[1]
        normals.append(unit(area_vectors(jacobians(points[nodes] - points[nodes[:, :1]], slopes)[:, 0])))
    return np.vstack(normals)


def nodal_normals(points: Floats, faces: Cells) -> tuple[Ints, Floats]:
    """Each node of each face, and the normal of that face there."""
    normals = []
    for name, nodes in faces.items():
        cell = reference(name)
        # Just inside the face, in case two of its nodes are merged.
        slopes = cell.basis(0.999 * cell.nodes + 0.001 * cell.nodes.mean(axis=0))[1]
        tangents = jacobians(points[nodes] - points[nodes[:, :1]], slopes)
        normals.append(unit(area_vectors(tangents)).reshape(nodes.size, -1))
    return np.concatenate([nodes.ravel() for nodes in faces.values()]), np.vstack(normals)


def smallest_of_each(group: Ints, values: Floats) -> Ints:
    """The index of the least value in each group that occurs, in the order of the groups."""
    order = np.lexsort((values, group))
    return order[np.diff(group[order], prepend=-1) > 0]


@dataclass(frozen=True)
class Feet:
    """Closest points, one for each pair of a query and a face near it."""

    query: Ints
    face: Ints
    distance: Floats
    weights: sparse.csr_array
    """Interpolates nodal values at each foot."""


def _clamped(cell: ReferenceCell, local: Floats) -> Floats:
    if cell.family == "triangle":
        local = local - np.maximum(local.sum(axis=1, keepdims=True) - 1, 0) / 2
    return local.clip(0, 1)


def _closest(cell: ReferenceCell, offsets: Floats) -> Floats:
    """Basis values where each face, given relative to its query, comes closest to it."""
    local = np.tile(cell.nodes.mean(axis=0), (len(offsets), 1))
    active = np.arange(len(offsets))
    for _ in range(_NEWTON_STEPS):
        values, slopes = cell.basis(local[active])
        tangents = slopes.transpose(0, 2, 1) @ offsets[active]
        metric = tangents @ tangents.transpose(0, 2, 1)
        # A face seen edge-on has no area.
        metric += (1e-14 * np.einsum("qii->q", metric) + 1e-200)[:, None, None] * np.eye(cell.dim)
        miss = np.einsum("qn,qnd->qd", values, offsets[active])
        stepped = _clamped(cell, local[active] - np.linalg.solve(metric, tangents @ miss[..., None])[..., 0])
        moving = np.abs(stepped - local[active]).max(axis=1) > 1e-10
        local[active] = stepped
        active = active[moving]
        if not len(active):
            break
    return cell.basis(local)[0]


def _nearby(coordinates: Floats, tree: KDTree, reach: float, bulge: float) -> tuple[Ints, Ints]:
    """Pairs of a face and a query that lies within reach of its bounding box."""
    low, high = coordinates.min(axis=1), coordinates.max(axis=1)
    centres, halves = (low + high) / 2, (high - low) * (0.5 + bulge) + reach
    found = tree.query_ball_point(centres, halves.max(axis=1), p=np.inf)
    face = np.repeat(np.arange(len(found)), [len(queries) for queries in found])
    query = np.fromiter(chain.from_iterable(found), int, len(face))
    inside = (np.abs(tree.data[query] - centres[face]) <= halves[face]).all(axis=1)
    return face[inside], query[inside]


def feet(points: Floats, faces: Cells, queries: Floats, reach: float) -> Feet:
    """The feet of the queries on all faces within reach, and on some beyond."""
    tree, first = KDTree(queries), 0
    parts = [(np.empty(0, int), np.empty(0, int), sparse.csr_array((0, len(points))))]
    for name, nodes in faces.items():
        cell = reference(name)
        face, query = _nearby(points[nodes], tree, reach, bulge=0.1 * (cell.order - 1))
        if len(face):
            weights = incidence({name: nodes[face]}, len(points))
            weights.data = _closest(cell, points[nodes[face]] - queries[query, None]).ravel()
            parts.append((query, first + face, weights))
        first += len(nodes)
    query, face = (np.concatenate([part[column] for part in parts]) for column in (0, 1))
    weights = sparse.vstack([part[2] for part in parts], format="csr")
    return Feet(query, face, np.linalg.norm(weights @ points - queries[query], axis=1), weights)


def nearest_points(points: Floats, faces: Cells, queries: Floats) -> Floats:
    """On the faces, however far away. They are sought on the face that has the nearest sample."""
    found = []
    for name, nodes in faces.items():
        cell = reference(name)
        samples = cell.basis(cell.quadrature(5)[0])[0] @ points[nodes]
        nearest = (
            KDTree(samples.reshape(-1, points.shape[1])).query(queries, [1, 2, 3])[1] // samples.shape[1]
        )
        for column in nearest.T:
            offsets = points[nodes[column]] - queries[:, None]
            found.append(np.einsum("qn,qnd->qd", _closest(cell, offsets), offsets))
    # A query that is one of the faces' nodes need not be nearest to a sample of its own face.
    on_faces = points[nodes_of(faces)]
    found.append(on_faces[KDTree(on_faces).query(queries)[1]] - queries)
    return queries + np.array(found)[np.linalg.norm(found, axis=2).argmin(axis=0), np.arange(len(queries))]


def sampler(lateral: Floats, faces: Cells, nodes: Ints, queries: Floats) -> sparse.csr_array:
    """Interpolates values on the faces' `nodes` at lateral positions, and continues them level outside."""
    size = np.ptp(lateral[nodes], axis=0).max()
    gap, nearest = KDTree(lateral[nodes]).query(queries)
    between = np.flatnonzero(gap > 1e-10 * size)
    found = feet(lateral, faces, queries[between], 1e-9 * size)
    best = smallest_of_each(found.query, found.distance)
    best = best[found.distance[best] < gap[between[found.query[best]]]]
    nearest[between[found.query[best]]] = len(nodes) + np.arange(len(best))
    rows = sparse.vstack([sparse.eye_array(len(nodes)), found.weights[best][:, nodes]], format="csr")
    return rows[nearest]
