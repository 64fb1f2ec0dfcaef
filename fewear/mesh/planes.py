"""A solid's planes of symmetry, and the directions in which they hold its nodes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.errors import InputError
from fewear.mesh.cells import reference
from fewear.mesh.mesh import Cells, area_vectors, incidence, jacobians, unit
from fewear.mesh.solid import Solid

FLAT = 1e-4
"""Of a body's size: how far a node may lie off a plane. Some files hold only five digits."""
_SAME_NORMAL, _SAME_PLACE = np.cos(np.radians(10)), 0.02
_EDGE = np.cos(np.radians(25))  # Planes that meet at less than this are the facets of a curved face.
_MOST_PLANES = 6
_ALIGNED = 1e-5  # Radians, within which a normal is taken to be an axis.
_SQUARE = 0.7  # The sine by which a face's normal may lean from a plane that cuts it.


@dataclass(frozen=True, eq=False)
class Plane:
    """The points x with normal · x = offset."""

    name: str
    normal: Floats
    """Out of the body."""
    offset: float
    nodes: Ints

    def distance(self, points: Floats) -> Floats:
        """Negative on the body's side."""
        return points @ self.normal - self.offset

    def seen_from(self, axes: Floats, origin: Floats) -> "Plane":
        """In a frame whose axes are these rows."""
        return Plane(self.name, _aligned(axes @ self.normal), -float(self.distance(origin)), self.nodes)


def _aligned(normal: Floats) -> Floats:
    return unit(normal * (np.abs(normal) > _ALIGNED))


def facet_vectors(points: Floats, faces: Cells) -> Floats:
    """The normal at the middle of each face, times a measure of its area."""
    blocks = [np.empty((0, points.shape[1]))]
    for kind, nodes in faces.items():
        cell = reference(kind)
        slopes = cell.basis(cell.nodes.mean(axis=0, keepdims=True))[1]
        blocks.append(area_vectors(jacobians(points[nodes] - points[nodes[:, :1]], slopes)[:, 0]))
    return np.vstack(blocks)


def _planes_in(name: str, points: Floats, faces: Cells) -> list[Plane]:
    """One more than the most that a set may hold, if it has so many."""
    vectors, members = facet_vectors(points, faces), incidence(faces, len(points))
    centres, areas = members @ points / members.sum(axis=1)[:, None], np.linalg.norm(vectors, axis=1)
    left, planes, size = np.ones(len(areas), bool), list[Plane](), np.ptp(points, axis=0).max()
    while left.any() and len(planes) <= _MOST_PLANES:
        seed = np.argmax(np.where(left, areas, -1))
        normal = unit(vectors[seed])
        near = np.abs((centres - centres[seed]) @ normal) <= _SAME_PLACE * size
        chosen = left & near & (vectors @ normal >= _SAME_NORMAL * areas)
        normal, nodes = _aligned(unit(vectors[chosen].sum(axis=0))), np.flatnonzero(members.T @ chosen)
        planes.append(Plane(name, normal, float(np.median(points[nodes] @ normal)), nodes))
        left &= ~chosen
    return planes


def planes_of(solid: Solid) -> list[Plane]:
    points = solid.mesh.points
    return [plane for name in solid.symmetry for plane in _planes_in(name, points, solid.faces[name])]


def check_planes(solid: Solid) -> None:
    """Refuses a set of `symmetry` that is curved."""
    points = solid.mesh.points
    for name in solid.symmetry:
        planes = _planes_in(name, points, solid.faces[name])
        off = max(np.abs(plane.distance(points[plane.nodes])).max() for plane in planes)
        faceted = any(
            one.normal @ other.normal > _EDGE and np.isin(one.nodes, other.nodes).any()
            for number, one in enumerate(planes)
            for other in planes[:number]
        )
        if faceted or len(planes) > _MOST_PLANES or off > FLAT * np.ptp(points, axis=0).max():
            raise InputError(
                f"the faces of {name!r} are not plane; a set may hold up to {_MOST_PLANES} planes, but no "
                "curved face"
            )


def sliding_axes(planes: Sequence[Plane]) -> tuple[Ints, Floats, Floats]:
    """The nodes on any plane; (nodes, dim, dim) with an axis in each column; and one where it is free.

    Where the planes are square to the body's own axes, so are these, and in their order.
    """
    nodes, dim = np.unique(np.concatenate([plane.nodes for plane in planes])), len(planes[0].normal)
    held = np.zeros((len(nodes), dim, dim))
    for plane in planes:
        held[nodes.searchsorted(plane.nodes)] += np.outer(plane.normal, plane.normal)
    sizes, axes = np.linalg.eigh(held)
    square = ~(held * (1 - np.eye(dim))).any(axis=(1, 2))
    sizes[square], axes[square] = held[square].diagonal(axis1=1, axis2=2), np.eye(dim)
    return nodes, axes, 1.0 * (sizes < FLAT)


def within_planes(planes: Sequence[Plane], vectors: Floats) -> Floats:
    """Vectors at all nodes, without their parts across the planes that the nodes lie on."""
    if not planes:
        return vectors
    (nodes, axes, free), vectors = sliding_axes(planes), vectors.copy()
    vectors[nodes] = np.einsum("nij,nj,nkj,nk->ni", axes, free, axes, vectors[nodes])
    return vectors


def mirrored_normals(planes: Sequence[Plane], normals: Floats) -> Floats:
    """The unit normals of a face as the whole body has them: on a plane, the mean with their images."""
    within = within_planes(planes, normals)
    square = np.linalg.norm(within - normals, axis=1, keepdims=True) < _SQUARE
    return np.where(square, unit(within), normals) if planes else normals


def loose_motion(points: Floats, held: Ints, planes: Sequence[Plane], axisymmetric: bool) -> str | None:
    """In words, a rigid motion that neither the held nodes nor the planes prevent."""
    dim, size = points.shape[1], np.ptp(points, axis=0).max()
    pairs = [(held, axis) for axis in np.eye(dim)] + [(plane.nodes, plane.normal) for plane in planes]
    rows = [np.zeros((6, 6))]
    for nodes, direction in pairs:
        arms, along = np.zeros((2, len(nodes), 3))
        arms[:, :dim], along[:, :dim] = (points[nodes] - points.mean(axis=0)) / size, direction
        rows.append(np.hstack([along, np.cross(arms, along)]))
    modes = [1] if axisymmetric else [0, 1, 5] if dim == 2 else list(range(6))
    slides = [mode for mode in modes if mode < 3]
    for some, verb in ((slides, "slide along"), (modes, "turn about")):
        _, sizes, motions = np.linalg.svd(np.vstack(rows)[:, some], full_matrices=False)
        if sizes[-1] <= FLAT:
            motion = np.zeros(6)
            motion[some] = motions[-1]
            axis = unit(motion[:3] if some is slides else motion[3:]).round(3) + 0.0
            named = "xyz"[np.abs(axis).argmax()] if np.count_nonzero(axis) == 1 else tuple(axis.tolist())
            return f"{verb} {named}"
    return None
