"""Lateral motion, for a contact face whose rim slides along slanted or curved sides."""

import numpy as np
from scipy import sparse

from fewear.arrays import Floats, Ints
from fewear.mesh.ale.diffusion import conductance, corner_interpolation, equilibrium
from fewear.mesh.ale.faces import feet, nodal_normals, sampler, smallest_of_each
from fewear.mesh.ale.lifting import Lifting
from fewear.mesh.ale.sides import CREASE, Sides, outer_sums
from fewear.mesh.mesh import subset, unit
from fewear.mesh.solid import Solid

# Vertical over lateral conductivity: each level slice stretches evenly between its sides.
_LEAK = 0.1
_PASSES = 3
_SETTLED = 1e-6
_SAME_HEADING = np.cos(np.radians(28))


def heights_at(solid: Solid, heights: Floats, lateral: Floats) -> Floats:
    """A surface with the given heights at the contact nodes, read at other lateral positions."""
    return sampler(solid.mesh.points[:, :-1], solid.contact, solid.contact_nodes, lateral) @ heights


class Sliding:
    """Keeps the nodes of ramps on the sides of the unworn body, and lets the rest follow."""

    def __init__(self, lifting: Lifting, unworn: Sides) -> None:
        self.lifting, self.sides, self.unworn = lifting, lifting.sides, unworn
        self.mesh = lifting.solid.mesh
        self.sliders = self.sides.on_ramp & ~lifting.held
        self.follow = corner_interpolation(self.mesh)
        matrix = conductance(self.mesh, np.append(np.ones(self.mesh.dim - 1), _LEAK))
        self.matrix = sparse.kron(matrix, sparse.eye_array(self.mesh.dim - 1), format="csr")
        self.pinned = self.sides.nodes_on(np.ones_like(self.sides.ramps)) | lifting.held
        self.tangents, self.freedom = self._freedom(corners=matrix.diagonal() > 0)

    def points(self, lift: Floats) -> Floats:
        solid, start = self.lifting.solid, self.mesh.points
        nodes = solid.contact_nodes
        surface = start[nodes, -1] + lift
        points = start.copy()
        # Where a node ends up decides how far it must rise, and the other way round.
        for _ in range(_PASSES):
            points[:, -1] = start[:, -1] + self.lifting.rise(lift)
            points[:, :-1] = start[:, :-1] + self._spread(self._onto_sides(points))
            tried, lift = lift, heights_at(solid, surface, points[nodes, :-1]) - start[nodes, -1]
            if np.abs(lift - tried).max() <= _SETTLED * np.abs(lift).max():
                break
        inner = ~self.sides.on_ramp
        points[inner, -1] = start[inner, -1] + self.lifting.rise(lift)[inner]
        return points

    def _freedom(self, corners: np.ndarray) -> tuple[Floats, sparse.csr_array]:
        """Inner nodes may move any way, and those within a plane side along it."""
        width = self.mesh.dim - 1
        freedom = sparse.eye_array(self.sides.size * width, format="csr")
        freedom = freedom[:, np.repeat(corners & ~self.pinned, width)]
        if width == 1:
            return np.zeros((len(corners), 1)), freedom
        face, node = self.sides.members.nonzero()
        headings = unit(self.sides.normals[face, :-1])
        spread, axes = np.linalg.eigh(outer_sums(node, headings, headings, self.sides.size))
        planar = self.pinned & ~self.lifting.held & (spread[:, 0] < 1e-8 * spread[:, 1])
        chosen = np.flatnonzero(planar & corners)
        places = ((2 * chosen[:, None] + [0, 1]).ravel(), np.repeat(np.arange(len(chosen)), 2))
        along = sparse.csr_array((axes[chosen, :, 0].ravel(), places), shape=(2 * len(planar), len(chosen)))
        return axes[:, :, 0] * planar[:, None], sparse.hstack([freedom, along], format="csr")

    def _spread(self, shift: Floats) -> Floats:
        field = equilibrium(self.matrix, shift.ravel(), self.freedom, direct=self.mesh.dim == 2)
        field = self._between_corners(field.reshape(shift.shape))
        shift = shift + self.tangents * ((field - shift) * self.tangents).sum(axis=1, keepdims=True)
        return np.where(self.pinned[:, None], shift, field)

    def _between_corners(self, field: Floats) -> Floats:
        """Mid-side nodes follow their corners, and curved edges also share in the overall taper."""
        scaled = (self.mesh.points - self.mesh.points.mean(axis=0)) / np.ptp(self.mesh.points, axis=0)
        lateral = np.column_stack([np.ones(len(scaled)), scaled[:, :-1]])
        terms, corners = np.hstack([lateral, lateral * scaled[:, -1:]]), self.follow.diagonal() == 1
        taper = terms @ np.linalg.lstsq(terms[corners], field[corners])[0]
        return taper + self.follow @ (field - taper)

    def _onto_sides(self, raised: Floats) -> Floats:
        """The lateral shift that puts each slider on all its sides at its new height."""
        node, normals = nodal_normals(self.mesh.points, self.sides.faces)
        node, normals = node[self.sliders[node]], normals[self.sliders[node]]
        headings = unit(normals[:, :-1])
        spread = outer_sums(node, headings, headings, self.sides.size)[self.sliders]
        inverse = np.linalg.pinv(spread, rcond=CREASE, hermitian=True)
        points = np.column_stack([self.mesh.points[:, :-1], raised[:, -1]])
        # The first guess follows the node's own faces; later ones the unworn side nearest to it.
        gaps = (
            -(points - self.mesh.points)[node, -1]
            * normals[:, -1]
            / np.linalg.norm(normals[:, :-1], axis=1).clip(0.05)
        )
        for remaining in range(_PASSES, -1, -1):
            pull = outer_sums(node, headings, gaps[:, None], self.sides.size)[self.sliders]
            shift = (inverse @ pull)[..., 0]
            points[self.sliders, :-1] += shift
            travel = np.linalg.norm(points - self.mesh.points, axis=1).max()
            if not remaining or (np.abs(shift).max(initial=0.0) <= _SETTLED * travel and remaining < _PASSES):
                break
            gaps, distance = np.zeros(len(node)), np.full(len(node), np.inf)
            # Most nodes are nearly there, and a short reach meets few faces.
            for reach in travel * np.array([0.01, 0.1, 1.0]):
                far = np.flatnonzero(distance > reach / 10)
                gaps[far], distance[far] = _gaps(self.unworn, points, node[far], headings[far], reach)
        return (points - self.mesh.points)[:, :-1]


def _gaps(unworn: Sides, points: Floats, node: Ints, headings: Floats, reach: float) -> tuple[Floats, Floats]:
    """How far each node is from the unworn side that faces its way: along that heading, and directly."""
    walls = unworn.ramps | unworn.upright
    base, normals = unworn.solid.mesh.points, unworn.normals[walls]
    distinct, which = np.unique(node, return_inverse=True)
    found = feet(base, subset(unworn.faces, walls), points[distinct], reach + 1e-6 * np.ptp(base))
    owners = sparse.eye_array(len(distinct), format="csr")[found.query].T.tocsr()
    pair, foot = owners[which].nonzero()
    alike = (unit(normals[found.face[foot], :-1]) * headings[pair]).sum(axis=1) > _SAME_HEADING
    best = np.flatnonzero(alike)[smallest_of_each(pair[alike], found.distance[foot[alike]])]
    pair, foot = pair[best], foot[best]
    normal, offset = normals[found.face[foot]], found.weights[foot] @ base - points[node[pair]]
    gaps, distance = np.zeros(len(node)), np.full(len(node), np.inf)
    gaps[pair] = (offset * normal).sum(axis=1) / (normal[:, :-1] * headings[pair]).sum(axis=1)
    distance[pair] = found.distance[foot]
    return gaps, distance
