"""The smooth surface through the nodes of a face. It keeps its creases, and its planes stay plane."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from fewear.arrays import Floats, Ints
from fewear.mesh.adapt.facets import Facets
from fewear.mesh.adapt.quadrics import Quadrics, fitted
from fewear.mesh.mesh import unit

_MOST_NODES = 36  # In one fit.
_SECOND_RING = {False: 0.2, True: 0.05}  # Its weight, by whether the first has mid-side nodes.
_IN_VIEW = np.cos(np.radians(80))  # Between normals. Further round, a node is no height over the vertex.
_EXACT_TRUST = 100.0  # Where two arcs meet, the fit that straddles them yields to the exact one beside it.
_MOST_BULGE = 0.25  # Of a facet's size.
_CANDIDATES = 4


@dataclass(frozen=True, eq=False)
class Nearest:
    """Where a surface comes nearest to each of some points."""

    gap: Floats
    """How far the point lies outside it."""
    normals: Floats
    beyond: Floats
    """How far it lies past the rim or a crease."""
    facets: Ints | None = None
    sag: Floats | float = 0.0
    """How far the mesh lies behind the surface there."""


@dataclass(frozen=True, eq=False)
class SmoothFace:
    """Over a facet it blends its vertices' quadrics, by the squares of the barycentric coordinates."""

    facets: Facets

    @cached_property
    def _quadrics(self) -> Quadrics:
        facets, vertices = self.facets, self.facets.vertices
        count, rows = vertices.max() + 1, np.arange(len(vertices))
        nodes, normals = np.empty(count, int), np.zeros((count, facets.points.shape[1]))
        nodes[vertices] = facets.corners
        np.add.at(normals, vertices, facets.corner_normals)
        normals = unit(normals)

        def links(first: Ints, second: Ints, shape: tuple[int, int]) -> sparse.csr_array:
            first, second = np.broadcast_arrays(first, second)
            return sparse.csr_array((np.ones(first.size), (first.ravel(), second.ravel())), shape=shape)

        around, size = links(vertices, rows[:, None], (count, len(rows))), len(facets.points)
        own = np.hstack([facets.corners, np.where(facets.middles < 0, facets.corners[:, :1], facets.middles)])
        near = around @ links(rows[:, None], own, (len(rows), size)) > 0
        vertex, other = ((ring := around @ around.T) @ ring).nonzero()
        seen = (normals[vertex] * normals[other]).sum(axis=1) > _IN_VIEW
        further = links(vertex[seen], nodes[other[seen]], (count, size)) > 0
        trust = (1.0 * near).maximum(_SECOND_RING[facets.is_curved] * further).tocoo()
        order = np.lexsort((trust.col * 7919 % 101, -trust.data, trust.row))  # A pole keeps nodes all around.
        order = order[trust.col[order] != nodes[trust.row[order]]]
        row = trust.row[order]
        place = np.arange(len(row)) - row.searchsorted(row)
        order, row, place = (column[place < _MOST_NODES] for column in (order, row, place))
        others, weights = np.tile(nodes[:, None], place.max() + 1), np.zeros((count, place.max() + 1))
        others[row, place], weights[row, place] = trust.col[order], trust.data[order]
        origins = facets.points[nodes]
        return fitted(origins, normals, facets.points[others] - origins[:, None], weights)

    @cached_property
    def sizes(self) -> Floats:
        """The longest edge of each facet."""
        return np.linalg.norm(self.facets.places - np.roll(self.facets.places, 1, axis=1), axis=2).max(axis=1)

    def distances(self, facets: Ints, points: Floats) -> tuple[Floats, Floats]:
        """How far points near these facets lie outside the surface, to first order, and its normals."""
        vertices = self.facets.vertices[facets]
        distances, normals = self._quadrics.distances(vertices, points[:, None])
        shares = self.facets.barycentric(facets, points).clip(0) ** 2
        shares *= np.where(self._quadrics.exact[vertices], _EXACT_TRUST, 1)
        shares /= shares.sum(axis=1, keepdims=True)
        most = _MOST_BULGE * self.sizes[facets]
        return (shares * distances).sum(axis=1).clip(-most, most), unit((shares[:, None] @ normals)[:, 0])

    def lifted(self, facets: Ints, points: Floats) -> tuple[Floats, Floats]:
        """Points of these facets, moved onto the surface, and its normals there."""
        for _ in range(2):
            distances, normals = self.distances(facets, points)
            points = points - distances[:, None] * normals
        return points, normals

    def sag(self, facets: Ints, points: Floats) -> Floats:
        """How far linear cells lie behind these points of the surface."""
        heights = ((points - self.facets.places[facets, 0]) * self.facets.normals[facets]).sum(axis=1)
        return heights * (not self.facets.is_curved)

    @cached_property
    def _tree(self) -> KDTree:
        """Of a point toward each corner of each facet."""
        places = self.facets.places
        return KDTree(
            (0.55 * places + 0.45 * places.mean(axis=1, keepdims=True)).reshape(-1, places.shape[2])
        )

    def nearest(self, points: Floats) -> Nearest:
        dim, rows = points.shape[1], np.arange(len(points))
        near = self._tree.query(points, min(_CANDIDATES * (dim - 1), self._tree.n))[1] // dim
        shares = self.facets.barycentric(near, points[:, None])
        inside = shares.clip(0) / shares.clip(0).sum(axis=2, keepdims=True)
        feet = (inside[..., None, :] @ self.facets.places[near])[..., 0, :]
        best = ((feet - points[:, None]) ** 2).sum(axis=2).argmin(axis=1)
        facets, outside = near[rows, best], -shares[rows, best]
        feet, normals = self.lifted(facets, feet[rows, best])
        gap = ((points - feet) * normals).sum(axis=1)
        aside = np.linalg.norm(points - feet - gap[:, None] * normals, axis=1)
        past = (self.facets.is_open[facets] & (outside > 1e-9)).any(axis=1)
        # Well off a smooth facet, the normal of its foot says little of the distance.
        gap = np.where(
            ~past & (aside > 0.3 * self.sizes[facets]), np.copysign(np.hypot(gap, aside), gap), gap
        )
        return Nearest(gap, normals, aside * past, facets, self.sag(facets, feet))
