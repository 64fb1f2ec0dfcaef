"""Smooth faces as heights over the lateral axes, from which the contact is forecast before any meshing."""

from dataclasses import dataclass, replace

import numpy as np

from fewear.arrays import Floats
from fewear.bodies.face import Face
from fewear.bodies.sampling import sampling
from fewear.elasticity.material import Model
from fewear.mesh.cells import reference
from fewear.mesh.mesh import area_vectors, jacobians
from fewear.mesh.outlines import Outline
from fewear.mesh.solid import Solid

_LEAST_FACING = 0.02  # Cosine against the last axis, below which a face is seen edge-on.


def looking_down(solid: Solid) -> Solid:
    """With only those contact faces that look down the last axis."""
    facing = {}
    for name, nodes in solid.contact.items():
        cell, points = reference(name), solid.mesh.points[nodes]
        normals = area_vectors(jacobians(points - points[:, :1], cell.basis(cell.quadrature()[0])[1]))
        keep = (-normals[..., -1] > _LEAST_FACING * np.linalg.norm(normals, axis=2)).all(axis=1)
        if keep.any():
            facing[name] = nodes[keep]
    return replace(solid, contact=facing)


@dataclass(frozen=True, eq=False)
class MeshedForm:
    """A user's face, in place of a built-in outline."""

    face: Face

    @classmethod
    def of(cls, solid: Solid, model: Model) -> "MeshedForm | None":
        """None if no part of its face looks down."""
        facing = looking_down(solid)
        return cls(Face.of(facing, model)) if facing.contact else None

    def height_at(self, position: Floats) -> Floats:
        matrix = sampling(self.face, position)
        return np.where(
            np.diff(matrix.indptr) > 0, matrix @ (self.face.to_coefficients @ self.face.height), np.inf
        )

    def extent(self, axis: int) -> tuple[float, float]:
        return float(self.face.position[:, axis].min()), float(self.face.position[:, axis].max())

    def edges(self, axis: int) -> list[float]:
        return list(self.extent(axis))

    @property
    def inner(self) -> float:
        low, high = self.extent(0)
        return low if low > 1e-6 * high else 0.0

    @property
    def round(self) -> bool:
        return self.face.model.axisymmetric

    @property
    def level(self) -> bool:
        return bool(np.ptp(self.face.height) < 1e-6 * np.ptp(self.face.position))

    def spacing_at(self, place: Floats) -> float:
        """Of the nodes, at a lateral position."""
        position = self.face.position
        nearest = np.linalg.norm(position - place, axis=1).argmin()
        distances = np.linalg.norm(position - position[nearest], axis=1)
        return float(np.partition(distances, 1)[1])


@dataclass(frozen=True, eq=False)
class MovedForm:
    """A built-in outline, seen from lateral axes that are not its own."""

    outline: Outline
    matrix: Floats
    offset: Floats
    """A position there is `matrix @ position + offset` in its own."""

    round, inner = False, 0.0

    @property
    def level(self) -> bool:
        return self.outline.level

    def height_at(self, position: Floats) -> Floats:
        return self.outline.height_at(
            np.pad(position, ((0, 0), (0, len(self.offset) - position.shape[1]))) @ self.matrix.T
            + self.offset
        )

    def extent(self, axis: int) -> tuple[float, float]:
        halves = np.array([self.outline.extent(own)[1] for own in range(len(self.offset))])
        along = self.matrix[:, axis]
        half = self.outline.outer if self.outline.round or np.isinf(halves).any() else np.abs(along) @ halves
        return float(-along @ self.offset - half), float(-along @ self.offset + half)

    def edges(self, axis: int) -> list[float]:
        return [edge for edge in self.extent(axis) if np.isfinite(edge)]


Form = Outline | MeshedForm | MovedForm


def reach(form: Form, axis: int) -> float:
    """How far a face extends from the centre."""
    return max(map(abs, form.extent(axis)))


def is_concentric(forms: list[Form]) -> bool:
    return all(form.round for form in forms)
