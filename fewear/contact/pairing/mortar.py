"""Mortar projection between faces whose meshes do not match.

The integrals run over the exact overlap of the two meshes, seen along the load, so a uniform
pressure crosses unchanged (the patch test) and either face may overhang the other.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fewear.arrays import Floats, Ints
from fewear.bodies.face import QUADRATURE_DEGREE, Face, Tiling, scatter
from fewear.bodies.overlap import barycentric, intersections
from fewear.bodies.sampling import local_coordinates
from fewear.mesh.cells import reference
from fewear.mesh.mesh import determinants

_LEAST_COVER = 0.02  # A node with less of its area covered would turn a finite force into a huge pressure.
_DUAL_COVER = 0.6  # The dual basis of a cell that is covered less than this is ill-conditioned.


@dataclass(frozen=True, eq=False)
class Projection:
    """From the secondary face to those nodes of the primary face that it covers."""

    nodes: Ints
    weights: Floats
    """Covered area of each node, seen along the load."""
    gap: Floats
    sharp: sparse.csr_array
    """By the dual basis: the identity for matching meshes."""
    smooth: sparse.csr_array
    """By the primary basis itself: it spreads a positive field to a positive one, as wear needs."""

    def on(self, nodes: Ints, areas: Floats, far: float) -> "Projection":
        """At other primary nodes. Those that it does not cover keep their own area, and are far away."""
        places = np.searchsorted(self.nodes, nodes).clip(max=len(self.nodes) - 1)
        covered = self.nodes[places] == nodes
        sharp, smooth = (
            (sparse.diags_array(1.0 * covered) @ matrix[places]).tocsr()
            for matrix in (self.sharp, self.smooth)
        )
        weights, gap = (
            np.where(covered, self.weights[places], areas[nodes]),
            np.where(covered, self.gap[places], far),
        )
        return Projection(nodes, weights, gap, sharp, smooth)


@dataclass(frozen=True, eq=False)
class _Pieces:
    """Integrals over each piece of the overlap between two types of cell."""

    cells: Ints
    other_nodes: Ints
    mass: Floats
    mixed_mass: Floats


def _integrate(face: Face, tiling: Tiling, other: Face, other_tiling: Tiling, shift: Floats) -> _Pieces:
    tiles, other_tiles, pieces = intersections(tiling.position, other_tiling.position + shift)
    axes = pieces.shape[2]
    rule, rule_weights = reference("line" if axes == 1 else "triangle").quadrature(QUADRATURE_DEGREE)
    corners = barycentric(tiling.position[tiles], pieces) @ tiling.local[tiles]
    edges = corners[:, 1:] - corners[:, :1]
    local = (corners[:, :1] + rule @ edges).reshape(-1, axes)
    point, gradient = face.place(tiling.name, np.repeat(tiling.cells[tiles], len(rule)), local)
    weights = np.outer(np.abs(determinants(edges)), rule_weights).ravel()
    weights = weights * np.abs(determinants(gradient)) * face.true_size(point)
    other_local = local_coordinates(
        other, other_tiling, np.repeat(other_tiles, len(rule)), point[:, :-1] - shift
    )

    def by_piece(values: Floats) -> Floats:
        return values.reshape(len(pieces), len(rule), values.shape[1])

    values = face.basis(tiling.name, local)
    weighted = by_piece(values * weights[:, None]).transpose(0, 2, 1)
    return _Pieces(
        tiling.cells[tiles],
        other.cells[other_tiling.name][other_tiling.cells[other_tiles]],
        weighted @ by_piece(values),
        weighted @ by_piece(other.basis(other_tiling.name, other_local)),
    )


def _dual_bases(face: Face, name: str, mass: Floats) -> Floats:
    """For each cell, the mix of its basis that is biorthogonal to it over the covered part."""
    _, jacobian, weights = face.quadrature(name)
    whole = (np.abs(determinants(jacobian)) * weights).sum(axis=1)
    covered = mass.sum(axis=(1, 2)) > _DUAL_COVER * whole
    duals = np.tile(np.eye(mass.shape[1]), (len(mass), 1, 1))
    duals[covered] = mass[covered].sum(axis=2)[..., None] * np.linalg.inv(mass[covered])
    return duals


def project(face: Face, other: Face, shift: Floats | None = None) -> Projection:
    """Pair the primary `face` with `other`, which is moved sideways by `shift`."""
    shift = np.zeros(face.position.shape[1]) if shift is None else shift
    sharp, smooth = sparse.csr_array((len(face), len(other))), sparse.csr_array((len(face), len(other)))
    own_height, heights = np.zeros(len(face)), face.to_coefficients @ face.height
    for tiling in face.tilings:
        nodes = face.cells[tiling.name]
        parts = [_integrate(face, tiling, other, other_tiling, shift) for other_tiling in other.tilings]
        mass = np.zeros((*nodes.shape, nodes.shape[1]))
        for part in parts:
            np.add.at(mass, part.cells, part.mass)
        duals = _dual_bases(face, tiling.name, mass)
        np.add.at(own_height, nodes, (duals @ mass @ heights[nodes][..., None])[..., 0])
        for part in parts:
            smooth += scatter(part.mixed_mass, nodes[part.cells], part.other_nodes, smooth.shape)
            sharp += scatter(
                duals[part.cells] @ part.mixed_mass, nodes[part.cells], part.other_nodes, sharp.shape
            )
    weights = smooth.sum(axis=1)
    covered = np.flatnonzero((weights > _LEAST_COVER * face.areas) & (face.areas > 0))
    weights = weights[covered]
    sharp, smooth = (_normalised(matrix[covered], weights) for matrix in (sharp, smooth))
    gap = own_height[covered] / weights + sharp @ (other.to_coefficients @ other.height)
    return Projection(covered, weights, gap, sharp, _positive_rows(sharp, smooth))


def _normalised(matrix: sparse.csr_array, weights: Floats) -> sparse.csr_array:
    matrix = (sparse.diags_array(1 / weights) @ matrix).tocsr()
    matrix.data[np.abs(matrix.data) < 1e-9] = 0
    matrix.eliminate_zeros()
    return matrix


def _positive_rows(sharp: sparse.csr_array, smooth: sparse.csr_array) -> sparse.csr_array:
    """Where the meshes match, nothing needs smoothing."""
    matching = (abs(sharp).sum(axis=1) < 1 + 1e-6) & (np.diff(sharp.indptr) == 1)
    if matching.mean() < 0.5 if len(matching) else True:
        return smooth
    return (sparse.diags_array(matching * 1.0) @ sharp + sparse.diags_array(~matching * 1.0) @ smooth).tocsr()
