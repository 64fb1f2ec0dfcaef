"""A body while it is simulated: its moving mesh and its condensed compliance."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from scipy import sparse

from fewear.arrays import Floats, Ints
from fewear.bodies.face import Face
from fewear.bodies.frames import body_axes
from fewear.elasticity.condensed import Condensed
from fewear.elasticity.material import Material
from fewear.elasticity.stress import rotated_stress, von_mises
from fewear.mesh.mesh import Mesh
from fewear.mesh.outlines import Outline
from fewear.mesh.solid import Solid
from fewear.model.problem import Body, Problem

_SLOPE_EFFECT = 0.25  # Roughly, the relative change of compliance per unit change of slope.


class MeshUpdater(Protocol):
    """Moves a mesh with the wear of its contact face."""

    @property
    def headroom(self) -> Floats:
        """The recession at which each contact node wears through."""

    @property
    def slides(self) -> bool:
        """Whether contact nodes also move sideways."""

    def advance(self, solid: Solid, recession: Floats, /) -> Solid: ...


@dataclass(frozen=True, eq=False)
class Shape:
    """A part at one moment."""

    solid: Solid
    recession: Floats
    face_points: Floats


class Part:
    """`recession` is the rise of the contact face into the material, along the body's last axis."""

    def __init__(
        self,
        problem: Problem,
        body: Body,
        solid: Solid,
        mover: MeshUpdater,
        origin: Floats,
        outline: Outline | None = None,
    ) -> None:
        self.body, self.model, self._method = body, problem.model, problem.settings.factorization
        self.outline = outline
        """The exact unworn form of a built-in shape."""
        self.unworn = self.solid = solid
        self.mover, self.axes, self.origin = mover, body_axes(problem, body), origin
        self.face = Face.of(solid, problem.model)
        """Unworn, but with its nodes where they now are across the load."""
        self.recession: Floats = np.zeros(len(self.face))
        self._built = self.shape
        self.slopes = self.face.slopes()
        self.condensed: Condensed | None = None
        self.factorizations = 0
        self._condensed_for: tuple[Ints, list[int]] = (np.empty(0, int), [])

    @property
    def materials(self) -> list[Material]:
        return self.body.materials

    @property
    def shape(self) -> Shape:
        return Shape(self.solid, self.recession, self.face.points)

    def take(self, shape: Shape) -> None:
        self.solid, self.recession = shape.solid, shape.recession
        if not np.array_equal(shape.face_points, self.face.points):
            self.face = Face(shape.face_points, self.face.cells, self.model)
        self.slopes = self.face.slopes(shape.recession)

    def saved(self) -> dict[str, Any]:
        return {
            "shape": self.shape,
            "built": self._built,
            "for": self._condensed_for,
            "count": self.factorizations,
        }

    def restore_compliance(self, saved: dict[str, Any]) -> None:
        nodes, axes = saved["for"]
        self.take(saved["built"])
        if len(nodes) and (
            self.recession.any()
            or not np.array_equal(nodes, self._condensed_for[0])
            or axes != self._condensed_for[1]
        ):
            self.condense(nodes, axes)
        self._built, self.factorizations = saved["built"], saved["count"]

    def stack(self, deepest: float) -> list[tuple[float, Material]]:
        """The layers under the face, as they now are on average over the wear."""
        weights = np.abs(self.face.areas * self.recession)
        worn = weights @ self.recession / weights.sum() if weights.any() else 0.0
        bottoms = [*np.cumsum([layer.thickness for layer in self.body.coatings]), self.mover.headroom.max()]
        thicknesses = np.diff(np.clip(np.subtract(bottoms, worn), 0, deepest), prepend=0)
        return list(zip(thicknesses, self.materials, strict=True))

    def wear_to(self, recession: Floats) -> None:
        """Move the mesh, given the total recession at each contact node."""
        if np.array_equal(recession, self.recession):
            return
        solid, face_points = self.mover.advance(self.solid, recession - self.recession), self.face.points
        points = solid.mesh.points[solid.contact_nodes]
        if self.mover.slides and not np.array_equal(points[:, :-1], self.face.position):
            face_points = points - recession[:, None] * np.eye(self.model.dim)[-1]
        self.take(Shape(solid, recession, face_points))

    def share_worn(self, recession: Floats) -> float:
        """Of the body's thickness, where that is most."""
        headroom = self.mover.headroom
        return float((recession[headroom > 0] / headroom[headroom > 0]).max(initial=0))

    def area_change(self, recession: Floats) -> float:
        """How much a further recession would change the area of the face where it wears."""
        areas = Face.of(self.mover.advance(self.solid, recession), self.model).areas
        return float(abs(areas @ recession / (self.face.areas @ recession) - 1)) if recession.any() else 0.0

    def _remeshed(self) -> bool:
        """Whether the mesh has other cells than when it was condensed."""
        if self.condensed is None:
            return False
        then, now = self.condensed.solid.mesh.cells, self.solid.mesh.cells
        return then is not now and not all(np.array_equal(then.get(name, ()), now[name]) for name in now)

    def is_stale(self, contact_width: float, allowed: float) -> bool:
        """Whether the change of shape since the compliance was built has changed it by more than a share."""
        change = np.abs(self.recession - self._built.recession)
        if not self.materials or not change.any():
            return False
        thinning = change / np.maximum(self.mover.headroom - self.recession, 1e-3 * self.mover.headroom.max())
        effects = [thinning.max(), _SLOPE_EFFECT * np.ptp(change) / contact_width]
        coated = sum(layer.thickness for layer in self.body.coatings)
        if coated:
            lost = np.abs(self.recession.clip(max=coated) - self._built.recession.clip(max=coated)).max()
            moduli = [material.E for material in self.materials]
            effects.append(
                (max(moduli) / min(moduli) - 1) * _SLOPE_EFFECT * lost / max(coated, contact_width / 4)
            )
        return self._remeshed() or max(effects) > allowed

    def condense(self, nodes: Ints, axes: list[int]) -> None:
        """Factorise the mesh as it now is, for forces on these contact nodes along these axes."""
        unknowns = (self.model.dim * self.solid.contact_nodes[nodes, None] + np.array(sorted(axes))).ravel()
        self.condensed = None  # Frees the old factor first.
        self.condensed = Condensed(self.solid, self.model, self.materials, unknowns, self._method)
        self._condensed_for = nodes, axes
        self.mark_built()

    def is_condensed_for(self, nodes: Ints, axes: list[int]) -> bool:
        return bool(
            np.isin(nodes, self._condensed_for[0]).all() and np.isin(axes, self._condensed_for[1]).all()
        )

    def mark_built(self) -> None:
        """The compliance now stands for the present shape."""
        self._built, self.factorizations = self.shape, self.factorizations + 1

    def loads(self, transfer: sparse.csr_array, directions: Floats) -> sparse.csr_array:
        """Rows of nodal forces, for a force along each direction shared out by a row of coefficients."""
        assert self.condensed is not None
        solid, dim = self.condensed.solid, self.model.dim
        shares = (transfer @ self.face.to_coefficients).tocoo()
        values = (
            shares.data[:, None] * np.broadcast_to(directions, (transfer.shape[0], dim))[shares.row]
        ).ravel()
        columns = (dim * solid.contact_nodes[shares.col, None] + np.arange(dim)).ravel()
        used = values != 0
        shape = (transfer.shape[0], solid.mesh.points.size)
        return sparse.csr_array(
            (values[used], (np.repeat(shares.row, dim)[used], columns[used])), shape=shape
        )

    def in_user_axes(self, mesh: Mesh) -> Mesh:
        return mesh.transformed(self.axes.T, self.origin)

    def user_fields(self, face_forces: Floats, travel: float) -> dict[str, Floats]:
        """Displacement and stress in the user's axes, once the support has travelled this far."""
        displacement, fields = np.zeros(self.solid.mesh.points.shape), {}
        if self.condensed is not None:
            forces = np.zeros(displacement.shape)
            forces[self.solid.contact_nodes] = face_forces
            displacement, stress = self.condensed.fields(forces)
            fields = {"stress": rotated_stress(stress, self.axes.T), "von_mises": von_mises(stress)}
        displacement[:, -1] -= travel
        return {"displacement": displacement @ self.axes, **fields}


def take_shapes(parts: tuple[Part, Part], shapes: list[Shape]) -> None:
    for part, shape in zip(parts, shapes, strict=True):
        part.take(shape)
