"""A contact face as a height over the plane across the load, with a basis whose weights are positive.

Quadratic bases give corner nodes zero or negative weight, so they cannot carry a pressure. Each
corner function therefore takes a share of its mid-side neighbours (Popp, Wohlmuth, Gee and Wall,
SIAM J. Sci. Comput. 34, 2012). Pressure, gap and wear are coefficients in that basis.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy import sparse

from fewear.arrays import Floats, Ints
from fewear.elasticity.material import Model
from fewear.mesh.cells import reference
from fewear.mesh.mesh import Cells, adjugates, determinants, jacobians
from fewear.mesh.solid import Solid

QUADRATURE_DEGREE = 4
_PATCHES_ACROSS = 6


@cache
def _to_nodal(name: str, share: float) -> Floats:
    """Takes one cell's coefficients to its nodal values."""
    cell = reference(name)
    matrix = np.eye(len(cell.nodes))
    for node, corners in enumerate(cell.parents, start=cell.corners):
        if len(corners) == 2:
            matrix[node, [node, *corners]] = 1 - 2 * share, share, share
        else:
            matrix[node] = [share**2] * 4 + [share * (1 - 2 * share)] * 4 + [(1 - 2 * share) ** 2]
    return matrix


def _midpoint_rule(name: str) -> tuple[Floats, Floats]:
    cell = reference(name)
    local = (np.array(list(np.ndindex(*[_PATCHES_ACROSS] * cell.dim))) + 0.5) / _PATCHES_ACROSS
    beyond = (
        np.sign(np.round(local.sum(axis=1) - 1, 9)) if cell.family == "triangle" else np.full(len(local), -1)
    )
    return local[beyond < 1], (1 - beyond[beyond < 1]) / 2 / _PATCHES_ACROSS**cell.dim


def scatter(blocks: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> sparse.csr_array:
    """Sum (count, r, c) blocks into a matrix at (count, r) rows and (count, c) columns."""
    row, column = np.broadcast_arrays(rows[:, :, None], columns[:, None, :])
    return sparse.coo_array((blocks.ravel(), (row.ravel(), column.ravel())), shape=shape).tocsr()


@dataclass(frozen=True, eq=False)
class Face:
    """In its body's frame, where it looks down the last axis."""

    points: Floats
    cells: Cells
    model: Model

    @classmethod
    def of(cls, solid: Solid, model: Model) -> "Face":
        nodes = solid.contact_nodes
        cells = {name: np.searchsorted(nodes, faces) for name, faces in solid.contact.items()}
        return cls(solid.mesh.points[nodes], cells, model)

    def __len__(self) -> int:
        return len(self.points)

    @property
    def position(self) -> Floats:
        return self.points[:, :-1]

    @property
    def height(self) -> Floats:
        return self.points[:, -1]

    @property
    def _share(self) -> float:
        # An eighth gives a tensor-product cell the trapezoidal weights; the others need more.
        return 0.2 if {"triangle6", "quad8"} & set(self.cells) else 0.125

    def basis(self, name: str, local: Floats) -> Floats:
        return reference(name).basis(local)[0] @ _to_nodal(name, self._share)

    def place(self, name: str, cells: Ints, local: Floats) -> tuple[Floats, Floats]:
        """One point in each of the given cells, and the gradient of its lateral position."""
        values, slopes = reference(name).basis(local)
        coordinates = self.points[self.cells[name][cells]].transpose(0, 2, 1)
        return (coordinates @ values[..., None])[..., 0], coordinates[:, :-1] @ slopes

    def true_size(self, position: Floats) -> Floats | float:
        """What turns a lateral length or area into a true area."""
        return 2 * np.pi * position[..., 0] if self.model.axisymmetric else self.model.thickness

    def _join(self, invert: bool) -> sparse.csr_array:
        total, uses = sparse.csr_array((len(self), len(self))), np.zeros(len(self))
        for name, nodes in self.cells.items():
            block = _to_nodal(name, self._share)
            blocks = np.broadcast_to(np.linalg.inv(block) if invert else block, (len(nodes), *block.shape))
            total += scatter(blocks, nodes, nodes, total.shape)
            uses += np.bincount(nodes.ravel(), minlength=len(self))
        return (sparse.diags_array(1 / uses) @ total).tocsr()

    @cached_property
    def to_nodal(self) -> sparse.csr_array:
        return self._join(invert=False)

    @cached_property
    def to_coefficients(self) -> sparse.csr_array:
        return self._join(invert=True)

    def quadrature(
        self, name: str, rule: tuple[Floats, Floats] | None = None
    ) -> tuple[Floats, Floats, Floats]:
        """Reference points, and at each (cell, point) the lateral Jacobian and the weight without it."""
        local, weights = rule or reference(name).quadrature(QUADRATURE_DEGREE)
        values, slopes = reference(name).basis(local)
        position = self.position[self.cells[name]]
        return (
            local,
            jacobians(position - position[:, :1], slopes),
            weights * self.true_size(values @ position),
        )

    @property
    def _sense(self) -> int:
        """The sign of the lateral Jacobian of a face that looks down."""
        return 1 if self.model.dim == 2 else -1

    @cached_property
    def areas(self) -> Floats:
        """Each node's share of the face, seen along the load."""
        total = np.zeros(len(self))
        for name, nodes in self.cells.items():
            local, jacobian, weights = self.quadrature(name)
            np.add.at(
                total, nodes, (self._sense * determinants(jacobian) * weights) @ self.basis(name, local)
            )
        return total

    @cached_property
    def _gradients(self) -> list[sparse.csr_array]:
        """For each lateral axis, from nodal values to their mean slope around each node."""
        totals = [sparse.csr_array((len(self), len(self))) for _ in range(self.model.dim - 1)]
        for name, nodes in self.cells.items():
            local, jacobian, weights = self.quadrature(name)
            slopes = (
                reference(name).basis(local)[1]
                @ adjugates(jacobian)
                * (self._sense * weights)[..., None, None]
            )
            for axis in range(len(totals)):
                totals[axis] += scatter(
                    self.basis(name, local).T @ slopes[..., axis], nodes, nodes, totals[0].shape
                )
        inverse_areas = sparse.diags_array(1 / np.maximum(self.areas, 1e-12 * np.median(self.areas)))
        return [(inverse_areas @ total).tocsr() for total in totals]

    def slopes(self, recession: Floats | float = 0.0) -> Floats:
        """The gradient of the height at each node, once the nodes have risen by `recession`."""
        return np.column_stack([gradient @ (self.height + recession) for gradient in self._gradients])

    @cached_property
    def neighbours(self) -> sparse.csr_array:
        """One where two nodes are next to each other along a line of the mesh."""
        total = sparse.csr_array((len(self), len(self)))
        for name, nodes in self.cells.items():
            cell = reference(name)
            steps = np.abs(cell.nodes[:, None] - cell.nodes) * cell.order
            beside = (steps.max(axis=2) if cell.family == "triangle" else steps.sum(axis=2)) == 1
            total += scatter(
                np.broadcast_to(1.0 * beside, (len(nodes), *beside.shape)), nodes, nodes, total.shape
            )
        return 1.0 * (total > 0)

    @cached_property
    def patches(self) -> tuple[sparse.csr_array, Floats, Floats]:
        """Small boxes that tile the face: each node's share of them, their middles and their half-sizes."""
        shares, middles, halves = [], [], []
        for name, nodes in self.cells.items():
            local, jacobian, weights = self.quadrature(name, _midpoint_rule(name))
            areas = np.abs(determinants(jacobian)) * weights
            numbers = np.arange(areas.size).reshape(areas.shape)
            shares.append(
                scatter(self.basis(name, local).T * areas[:, None], nodes, numbers, (len(self), areas.size))
            )
            middles.append((reference(name).basis(local)[0] @ self.position[nodes]).reshape(areas.size, -1))
            halves.append((np.linalg.norm(jacobian, axis=3) / (2 * _PATCHES_ACROSS)).reshape(areas.size, -1))
        joined = sparse.hstack(shares, format="csr")
        return (
            (sparse.diags_array(1 / joined.sum(axis=1)) @ joined).tocsr(),
            np.vstack(middles),
            np.vstack(halves),
        )

    def _simplices(self) -> Iterator[tuple[str, Floats]]:
        for name in self.cells:
            cell = reference(name)
            steps = np.arange(cell.order)
            if cell.dim == 1:
                yield name, (steps[:, None, None] + np.array([[0], [1]])) / cell.order
                continue
            halves = np.array([[(0, 0), (1, 0), (0, 1)], [(1, 0), (1, 1), (0, 1)]])
            pieces = np.concatenate([halves + np.array([i, j]) for i in steps for j in steps]) / cell.order
            yield name, pieces[pieces.sum(axis=2).max(axis=1) <= 1] if cell.family == "triangle" else pieces

    @cached_property
    def tilings(self) -> list["Tiling"]:
        tilings = []
        for name, local in self._simplices():
            nodes, corners = self.cells[name], local.shape[1]
            values = reference(name).basis(local.reshape(-1, corners - 1))[0]
            position = (values @ self.position[nodes]).reshape(-1, corners, corners - 1)
            size = np.abs(determinants(position[:, 1:] - position[:, :1]))
            keep = size > 1e-12 * np.ptp(position, axis=1).max(axis=1) ** (corners - 1)
            cells = np.repeat(np.arange(len(nodes)), len(local))
            tilings.append(
                Tiling(name, cells[keep], np.tile(local, (len(nodes), 1, 1))[keep], position[keep])
            )
        return tilings


@dataclass(frozen=True, eq=False)
class Tiling:
    """The cells of one type, cut into straight segments or triangles."""

    name: str
    cells: Ints
    local: Floats
    """(tiles, corners, lateral axes) in the cell's reference coordinates."""
    position: Floats
