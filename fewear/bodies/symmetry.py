"""What a face's own geometry says of its axes: its centre of curvature, and whether it is round."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.bodies.face import Face
from fewear.kinematics.rigid import spatial
from fewear.mesh.boundary import node_set_labels
from fewear.mesh.cells import reference
from fewear.mesh.mesh import unit

EXACT = 1e-4
"""Of a face's size: how far its corner nodes may lie off a surface. Some files hold only five digits."""
_NORMAL_ERROR = 0.15  # Of the mean normal at a node of a coarse, faceted face.


def corner_nodes(face: Face) -> Ints:
    """Mid-side nodes may lie on the chord."""
    return np.unique(
        np.concatenate([n[:, : reference(name).corners].ravel() for name, n in face.cells.items()])
    )


def size_of(points: Floats) -> float:
    return float(np.ptp(points, axis=0).max())


def rim_edges(face: Face) -> Ints:
    """The ends of each edge of a face's boundary; in 2D, each end node."""
    blocks: list[Ints] = []
    for name, nodes in face.cells.items():
        cell = reference(name)
        blocks += (
            [nodes[:, :2].reshape(-1, 1)] if cell.dim == 1 else [nodes[:, edge[:2]] for _, edge in cell.faces]
        )
    edges = np.vstack(blocks)
    labels = node_set_labels(edges)
    return edges[(np.bincount(labels)[labels] == 1) & (np.ptp(edges, axis=1) + (edges.shape[1] == 1) > 0)]


def rim_nodes(face: Face) -> Ints:
    """The ends of the edges of a face's boundary, and the nodes between them."""
    ends = np.isin(np.arange(len(face)), rim_edges(face))
    corners = np.concatenate(
        [nodes[:, : reference(name).corners].ravel() for name, nodes in face.cells.items()]
    )
    between = (face.neighbours @ (1.0 * ends) == 2) & ~np.isin(np.arange(len(face)), corners)
    return np.flatnonzero(ends | between)


def fit_sphere(points: Floats) -> tuple[Floats, float] | None:
    """The centre and radius of the circle or sphere on which the points lie, if there is one."""
    if len(np.unique(points.round(12), axis=0)) <= points.shape[1] + 1:
        return None
    middle, size = points.mean(axis=0), size_of(points)
    scaled = (points - middle) / size
    terms = np.column_stack([2 * scaled, np.ones(len(points))])
    solution, _, rank, _ = np.linalg.lstsq(terms, (scaled**2).sum(axis=1), rcond=1e-6)
    distances = np.linalg.norm(scaled - solution[:-1], axis=1)
    if rank <= points.shape[1] or np.ptp(distances) > 2 * EXACT:
        return None
    return middle + size * solution[:-1], float(size * distances.mean())


def is_level(face: Face, normal: Floats) -> bool:
    """Whether it is a plane with this normal."""
    return bool(np.ptp(spatial(face.points) @ spatial(normal)) <= EXACT * size_of(face.points))


@dataclass(frozen=True, eq=False)
class Meridian:
    """A face as seen by turning it about an axis: each point has a radius and a place along that axis."""

    face: Face
    centre: Floats
    axis: Floats

    def of(self, points: Floats) -> Floats:
        """(points, 2): the radius, and the place along the axis."""
        offsets = spatial(points) - self.centre
        along = offsets @ self.axis
        return np.column_stack([np.linalg.norm(offsets - along[:, None] * self.axis, axis=1), along])

    def turned_in(self, points: Floats, vectors: Floats) -> Floats:
        """The parts of vectors along the radius and along the axis."""
        offsets, vectors = spatial(points) - self.centre, spatial(vectors)
        radial = unit(offsets - np.outer(offsets @ self.axis, self.axis))
        return np.column_stack([(vectors * radial).sum(axis=1), vectors @ self.axis])

    @cached_property
    def normals(self) -> Floats:
        return self.turned_in(self.face.points, self.face.normals)

    @cached_property
    def across(self) -> Floats:
        """The direction in which the meridian runs on the whole: outward, or else along the axis."""
        radial, axial = unit(np.linalg.norm(self.face.area_vectors, axis=1) @ self.normals)
        across = np.array([axial, -radial])
        return across * np.sign(across[0] if abs(across[0]) > 1e-3 else across[1])

    @cached_property
    def is_round(self) -> bool:
        """Whether it lies on one surface of revolution, which it need not cover all around."""
        nodes, slack = corner_nodes(self.face), 2 * EXACT * size_of(self.face.points)
        places, normals = self.of(self.face.points[nodes]), self.normals[nodes]
        off_axis = places[:, 0] > slack
        if (np.linalg.norm(normals[off_axis], axis=1) < np.sqrt(1 - (2 * _NORMAL_ERROR) ** 2)).any():
            return False
        if self.face.model.dim == 2:
            return bool(np.ptp(places[:, 0]) <= slack)
        # In the order of the meridian, each node must lie on the tangent of the one before.
        order = np.argsort(places @ self.across, kind="stable")
        steps, means = np.diff(places[order], axis=0), unit(normals[order][1:] + normals[order][:-1])
        off = np.abs((steps * means).sum(axis=1))
        return bool((off <= slack + 2 * _NORMAL_ERROR * np.linalg.norm(steps, axis=1)).all())

    @property
    def is_whole(self) -> bool:
        """Whether it is round and goes all around, so that a turn leaves it as it was."""
        edges = rim_edges(self.face)
        if not len(edges) or self.face.model.dim == 2:
            return self.is_round and not len(edges)
        first, second = (self.of(self.face.points[ends]) for ends in edges.T)
        return self.is_round and np.abs(first - second).max() <= 2 * EXACT * size_of(self.face.points)


def turning_centre(face: Face, axis: Floats) -> Floats | None:
    """A point of the line along `axis` about which the face is round. A plane's is that of a round rim.

    Every normal of a surface of revolution meets its axis: n · (axis × (x - c)) = 0 is linear in c.
    """
    nodes, plane = corner_nodes(face), np.linalg.svd(axis[None])[2][1:]
    points, normals = spatial(face.points[nodes]), spatial(face.normals[nodes])
    found = [fit_sphere(points @ plane.T)]
    if face.model.dim == 3:
        found.append((ball := fit_sphere(points)) and (plane @ ball[0], ball[1]))
        found += [fit_sphere(loop @ plane.T) for loop in _rim_loops(face)]
        sideways = np.cross(normals, axis) @ plane.T
        found.append((np.linalg.lstsq(sideways, (sideways * (points @ plane.T)).sum(axis=1))[0], 0.0))
    for centre, _ in filter(
        None, found[: 1 if face.model.dim == 2 else -1 if is_level(face, axis) else None]
    ):
        if Meridian(face, centre @ plane, axis).is_round:
            return centre @ plane
    return None


def _rim_loops(face: Face) -> list[Floats]:
    """The widest first."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    edges = rim_edges(face)
    links = sparse.coo_array((np.ones(len(edges)), tuple(edges.T)), shape=(len(face),) * 2)
    labels, nodes = connected_components(links, directed=False)[1], np.unique(edges)
    loops = [face.points[nodes[labels[nodes] == label]] for label in np.unique(labels[nodes])]
    return sorted(loops, key=size_of, reverse=True)
