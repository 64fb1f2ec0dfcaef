"""Positions along a curved face, by which its profile is drawn flat."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from fewear.arrays import Floats
from fewear.bodies.face import Face
from fewear.bodies.symmetry import corner_nodes, fit_sphere
from fewear.kinematics import rigid
from fewear.mesh.mesh import unit

_PRISMATIC = 0.02  # Mean square of the normals along an axis, below which the face counts as swept along it.


def arc_lengths(points: Floats, chains: list[list[int]], origin: int) -> Floats:
    """Along chains of points that follow one another around their middle, from the point `origin`."""
    middle = points.mean(axis=0)

    def bearing(chain: list[int]) -> float:
        x, y = points[chain].mean(axis=0) - middle
        return float(np.arctan2(y, x))

    start, end = points[chains[0][0]] - middle, points[chains[0][-1]] - middle
    chains = sorted(chains, key=bearing, reverse=bool(start[0] * end[1] < start[1] * end[0]))
    order = np.concatenate(chains)
    steps = np.linalg.norm(np.diff(points[order], axis=0, append=points[order[:1]]), axis=1)
    arcs = np.zeros(len(points))
    arcs[order] = np.cumsum(steps) - steps
    arcs -= arcs[origin]
    if steps[-1] > 1.5 * steps[:-1].max():
        return arcs
    # Cut a face that goes around where it is farthest from the origin, but between its pieces if it has any.
    half = steps.sum() / 2
    if len(chains) == 1:
        return (arcs + half) % (2 * half) - half
    for chain in chains:
        arcs[chain] -= 2 * half * np.round(arcs[chain].mean() / (2 * half)) * (origin not in chain)
    return arcs


def _chains(face: Face) -> list[list[int]]:
    """The nodes of each connected piece of a 2D face, in their order."""
    following = {
        first: second
        for nodes in face.cells.values()
        for row in nodes[:, [0, *range(2, nodes.shape[1]), 1]].tolist()
        for first, second in pairwise(row)
    }
    chains, seen = [], set()
    for start in [*sorted(following.keys() - set(following.values())), *following]:
        chain, node = [], start
        while node is not None and node not in seen:
            chain.append(node)
            seen.add(node)
            node = following.get(node)
        chains += [chain] * bool(chain)
    return chains


class Chart:
    """About the middle of some weights on the nodes.

    In 2D it is the arc length. In 3D it is the way around and along a face that is swept along an axis, and
    else the way along great circles from that middle.
    """

    def __init__(self, face: Face, frame: Floats, weights: Floats | None = None) -> None:
        self._face, self._frame = face, frame
        weights = np.abs(face.areas) if weights is None or not weights.any() else weights
        heavy = np.flatnonzero(weights >= 0.1 * weights.max())
        middle = weights @ face.points / weights.sum()
        self._origin = int(heavy[np.linalg.norm(face.points[heavy] - middle, axis=1).argmin()])
        radii = face.points[:, 0]
        if face.model.axisymmetric and radii.min() < 1e-6 * radii.max():  # The middle of a cap is its pole.
            self._origin = int(np.lexsort((-weights, radii > 1e-6 * radii.max()))[0])

    @cached_property
    def position(self) -> Floats:
        face = self._face
        if face.model.dim == 2:
            arcs = arc_lengths(face.points, _chains(face), self._origin)
            ahead = face.points[np.where(arcs > 0, arcs, np.inf).argmin()] - face.points[self._origin]
            return arcs[:, None] * (np.sign(ahead[np.abs(ahead).argmax()]) or 1)
        areas, normal = np.abs(face.areas), face.normals[self._origin]
        spread, axes = np.linalg.eigh((face.normals.T * areas) @ face.normals / areas.sum())
        if spread[0] < _PRISMATIC < spread[1]:
            return self._swept(axes[:, 0] * np.sign(axes[np.abs(axes[:, 0]).argmax(), 0]), normal)
        sphere = fit_sphere(face.points[corner_nodes(face)])
        along_x = rigid.turned(rigid.inverse(self._frame), np.eye(3)[:2])
        first = unit(next(one - (one @ normal) * normal for one in along_x if abs(one @ normal) < 0.9))
        offsets = face.points - face.points[self._origin]
        sideways = offsets @ np.array([first, np.cross(normal, first)]).T
        chords = np.linalg.norm(offsets, axis=1)
        ways = 2 * sphere[1] * np.arcsin(np.minimum(chords / (2 * sphere[1]), 1)) if sphere else chords
        return unit(sideways) * ways[:, None]

    def _swept(self, axis: Floats, normal: Floats) -> Floats:
        face, first = self._face, unit(np.cross(axis, normal))
        section = face.points @ np.array([first, np.cross(axis, first)]).T
        circle = fit_sphere(section[corner_nodes(face)])
        offsets = section - (circle[0] if circle else np.abs(face.areas) @ section / np.abs(face.areas).sum())
        x, y = (
            offsets @ one
            for one in (unit(offsets[self._origin]), unit(offsets[self._origin])[::-1] * [-1, 1])
        )
        angles = np.arctan2(y, x)
        if circle:
            arcs = circle[1] * angles
        else:  # Along the section, whose points are taken in the order of their angles.
            order, arcs = np.argsort(angles, kind="stable"), np.zeros(len(face))
            arcs[order[1:]] = np.cumsum(np.linalg.norm(np.diff(section[order], axis=0), axis=1))
        return np.column_stack([arcs - arcs[self._origin], (face.points - face.points[self._origin]) @ axis])
