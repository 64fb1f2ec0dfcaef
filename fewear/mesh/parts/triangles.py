"""Graded triangles inside exact curves, by Delaunay refinement and smoothing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fewear.arrays import Floats, Ints, Mask
from fewear.errors import InputError
from fewear.mesh.mesh import Mesh

_SAMPLES = 1024  # Chords by which a curve is measured.
_STEEPEST = 0.7  # Growth of size per unit of distance, beyond which triangles lose their shape.
_WIDEST_TURN = 0.6  # Radians in one edge, beyond which its bulge may fold its triangle.
_LARGEST_CIRCLE = 0.8  # Circumradius over size. Splitting above it leaves edges of about that size.
_SMOOTHINGS = 6
_ROUNDS = 200  # Far more than any section needs.


@dataclass(frozen=True)
class Curve:
    """A smooth piece of boundary with the material on its left.

    It gets 1 / size + curvature / turn + crowding curvature² elements per unit of length, or more beside a
    finer curve.
    """

    at: Callable[[Floats], Floats]
    """Points (count, 2) for parameters from `start` to `stop`."""
    start: float
    stop: float
    size: float = np.inf
    turn: float = np.inf
    crowding: float = 0.0


def polar(radius: Floats | float, angle: Floats | float) -> Floats:
    return np.stack([radius * np.cos(angle), radius * np.sin(angle)], axis=-1)


def _lengths(vectors: Floats) -> Floats:
    return np.linalg.norm(vectors, axis=-1)


def _running(steps: Floats) -> Floats:
    return np.concatenate([[0], np.cumsum(steps)])


class _Ruler:
    """Places nodes on a curve by arc length."""

    def __init__(self, curve: Curve, refinement: float) -> None:
        self._at, self._parameters = curve.at, np.linspace(curve.start, curve.stop, _SAMPLES + 1)
        points = curve.at(self._parameters)
        chords = np.diff(points, axis=0)
        self.middles, self.steps = points[:-1] + chords / 2, _lengths(chords)
        self._arc = _running(self.steps)
        turns = np.abs(np.gradient(np.unwrap(np.arctan2(chords[:, 1], chords[:, 0]))))
        asked = self.steps / curve.size + turns / curve.turn + curve.crowding * turns**2 / self.steps
        self.wanted = np.maximum(refinement * asked, turns / _WIDEST_TURN)
        """Elements on each chord."""

    def nodes(self, elements: Floats) -> Floats:
        """Ends and middles in turn, for so many elements on each chord."""
        counted = _running(elements + 1e-9)
        count = max(1, int(np.ceil(counted[-1] - 0.3)))
        ends = np.interp(np.linspace(0, counted[-1], count + 1), counted, self._arc)
        arcs = np.interp(np.arange(2 * count + 1) / 2, np.arange(count + 1), ends)
        return self._at(np.interp(arcs, self._arc, self._parameters))


def _size_field(rows: Sequence[Floats], growth: float) -> Callable[[Floats], Floats]:
    """h(x) = min (h_e + growth |x − x_e|) over the edges e in rows of ends and middles."""
    from scipy.spatial.distance import cdist

    middles = np.concatenate([row[1::2] for row in rows])
    sizes = np.concatenate([_lengths(np.diff(row[::2], axis=0)) for row in rows])

    def size(points: Floats) -> Floats:
        chunks = np.array_split(points, len(points) // 2048 + 1)
        return np.concatenate([(sizes + growth * cdist(chunk, middles)).min(axis=1) for chunk in chunks])

    return size


def _sides(triangles: Ints) -> Ints:
    """(triangles, 3, 2), in the order of the mid-side nodes."""
    return triangles[:, [[0, 1], [1, 2], [2, 0]]].astype(np.int64)


def _keys(edges: Ints) -> Ints:
    return edges[..., 0] * 2**32 + edges[..., 1]


def _circumcentres(corners: Floats) -> Floats:
    sides = corners[:, 1:] - corners[:, :1]
    return corners[:, 0] + np.linalg.solve(sides, (sides**2).sum(axis=2, keepdims=True) / 2)[..., 0]


class _Region:
    """The inside of a polygon, whose corners are the first points of every triangulation."""

    def __init__(self, corners: Floats, edges: Ints) -> None:
        from scipy.spatial import KDTree

        self.corners, self.edges = corners, edges
        self.middles = corners[edges].mean(axis=1)
        self.vectors = corners[edges[:, 1]] - corners[edges[:, 0]]
        self._tree = KDTree(self.middles)
        self._centre, self._extent = corners.mean(axis=0), np.ptp(corners, axis=0).max()

    def clear(self, points: Floats) -> Mask:
        """Outside the circle on each edge as diameter, which keeps that edge in the triangulation."""
        distance, nearest = self._tree.query(points, k=list(range(1, min(8, len(self.edges)) + 1)))
        return (distance > 0.55 * _lengths(self.vectors)[nearest]).all(axis=1)

    def _scaled(self, points: Floats) -> Floats:
        return (points - self._centre) / self._extent

    def _delaunay(self, inner: Floats) -> tuple[Any, Mask]:
        """The triangulation, and which of its triangles lie inside."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components
        from scipy.spatial import Delaunay

        # Far points keep straight edges off the hull, where they would get flat triangles.
        far = polar(4.0, np.arange(4) * np.pi / 2 + 0.3)
        delaunay = Delaunay(np.vstack([self._scaled(np.vstack([self.corners, inner])), far]))
        sides, beyond = _sides(delaunay.simplices), delaunay.neighbors[:, [2, 0, 1]]
        left, right = (np.isin(_keys(sides), _keys(edges)) for edges in (self.edges, self.edges[:, ::-1]))
        if left.sum() != len(self.edges):
            raise InputError("refinement: the elements are too large for this outline; raise it")
        passable = ~left & ~right & (beyond >= 0)
        links = coo_array(
            (np.ones(passable.sum()), (np.nonzero(passable)[0], beyond[passable])), shape=(len(sides),) * 2
        )
        labels = connected_components(links, directed=False)[1]
        return delaunay, np.isin(labels, labels[left.any(axis=1)])

    def triangles(self, inner: Floats) -> Ints:
        delaunay, inside = self._delaunay(inner)
        return delaunay.simplices[inside].astype(int)

    def admits(self, points: Floats) -> Mask:
        """Whether each point may become a corner."""
        delaunay, inside = self._outline
        found = delaunay.find_simplex(self._scaled(points))
        return (found >= 0) & inside[found] & self.clear(points)

    @cached_property
    def _outline(self) -> tuple[Any, Mask]:
        return self._delaunay(np.empty((0, 2)))


def _thinned(points: Floats, spacing: Floats) -> Floats:
    """Drop each point that lies within the spacing of an earlier one that is kept."""
    from scipy.spatial import KDTree

    keep = np.ones(len(points), bool)
    for index, near in enumerate(KDTree(points).query_ball_point(points, spacing)):
        if keep[index]:
            keep[[other for other in near if other > index]] = False
    return points[keep]


def _first_row(region: _Region, lined: Mask) -> Floats:
    """The apexes of equilateral triangles on the chosen edges, where there is room."""
    from scipy.spatial import KDTree

    vectors = region.vectors[lined]
    apexes, room = region.middles[lined] + 0.75**0.5 * vectors[:, ::-1] * [-1, 1], 0.7 * _lengths(vectors)
    fits = region.admits(apexes) & (KDTree(region.corners).query(apexes)[0] > room)
    return _thinned(apexes[fits], room[fits])


def _filled(region: _Region, inner: Floats, size: Callable[[Floats], Floats]) -> Floats:
    """Add the circumcentres of triangles that are too large, until none is left."""
    sizes = size(np.vstack([region.corners, inner]))
    for _ in range(_ROUNDS):
        points, triangles = np.vstack([region.corners, inner]), region.triangles(inner)
        centres = _circumcentres(points[triangles])
        radii = _lengths(centres - points[triangles[:, 0]])
        excess = radii / sizes[triangles].mean(axis=1)
        large = np.flatnonzero(excess > _LARGEST_CIRCLE)
        large = large[region.admits(centres[large])]
        if not len(large):
            break
        large = large[np.argsort(-excess[large], kind="stable")]
        added = _thinned(centres[large], radii[large])
        inner, sizes = np.vstack([inner, added]), np.append(sizes, size(added))
    return inner


def _smoothed(region: _Region, inner: Floats, fixed: int) -> Floats:
    """Move the inner points past the first `fixed` toward the mean of their neighbours."""
    first = len(region.corners) + fixed
    for _ in range(_SMOOTHINGS):
        points = np.vstack([region.corners, inner])
        start, end = _sides(region.triangles(inner)).reshape(-1, 2).T
        sums = np.column_stack([np.bincount(start, axis[end]) for axis in points.T])
        means = (sums / np.bincount(start)[:, None])[first:]
        inner = np.vstack([inner[:fixed], np.where(region.admits(means)[:, None], means, inner[fixed:])])
    return inner


def triangulate(
    loops: Sequence[Sequence[Curve]], lined: Sequence[Curve], growth: float, refinement: float, order: int
) -> tuple[Mesh, dict[Curve, Ints]]:
    """Mesh the inside of closed loops of curves. Also gives the nodes of each curve, from start to stop.

    Sizes grow by `growth` per unit of distance from the boundary. The `lined` curves get a row of
    equilateral triangles, so that a contact meets the same stiffness all along them.
    """
    rulers = {curve: _Ruler(curve, refinement) for loop in loops for curve in loop}
    size = _size_field(
        [ruler.nodes(ruler.wanted) for ruler in rulers.values()], min(growth / refinement, _STEEPEST)
    )
    rows = {
        curve: ruler.nodes(np.maximum(ruler.wanted, ruler.steps / size(ruler.middles)))
        for curve, ruler in rulers.items()
    }
    # Edge e runs from corner e to the next corner of its loop.
    edges_of, following, count = {}, [], 0
    for loop in loops:
        first = count
        for curve in loop:
            edges_of[curve] = count + np.arange(len(rows[curve]) // 2)
            count += len(edges_of[curve])
        following.append(np.roll(np.arange(first, count), -1))
    edges = np.column_stack([np.arange(count), np.concatenate(following)])
    region = _Region(np.concatenate([row[:-1:2] for row in rows.values()]), edges)

    row = _first_row(region, np.isin(np.arange(count), np.concatenate([edges_of[curve] for curve in lined])))
    inner = _smoothed(region, _filled(region, row, size), fixed=len(row))
    points, triangles = np.vstack([region.corners, inner]), region.triangles(inner)
    if order == 1:
        nodes = {curve: np.append(own, edges[own[-1], 1]) for curve, own in edges_of.items()}
        return Mesh(points, {"triangle": triangles}), nodes

    sides = np.sort(_sides(triangles), axis=2).reshape(-1, 2)
    keys, once, numbers = np.unique(_keys(sides), return_index=True, return_inverse=True)
    middles, curved = points[sides[once]].mean(axis=1), np.searchsorted(keys, _keys(np.sort(edges, axis=1)))
    middles[curved] = np.concatenate([row[1::2] for row in rows.values()])
    nodes = {
        curve: np.append(np.column_stack([own, len(points) + curved[own]]), edges[own[-1], 1])
        for curve, own in edges_of.items()
    }
    cells = np.hstack([triangles, len(points) + numbers.reshape(-1, 3)])
    return Mesh(np.vstack([points, middles]), {"triangle6": cells}), nodes
