"""Which face carries the pressure, and how the two faces meet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from fewear.arrays import Floats
from fewear.bodies.face import Face
from fewear.bodies.part import Part
from fewear.bodies.wear_fields import WearField
from fewear.contact.pairing.mortar import Projection, project
from fewear.contact.solvers.operators import Solution
from fewear.elasticity.material import Model
from fewear.errors import InputError
from fewear.kinematics.cycle import Cycle
from fewear.preprocess.zones import NEVER_MEET

_STEEP = 0.15


def choose_primary(parts: tuple[Part, Part], mover: int | None = None) -> int:
    """An elastic face, or it could not close every gap. Of two: the one that stays in the contact,
    else the one that wears, else the finer one.
    """

    def merit(part: Part) -> tuple[bool, bool, bool, float, float, str]:
        face = part.face
        lowest = face.height <= np.quantile(face.height, 0.1) + 1e-9 * np.ptp(face.position)
        fineness = -float(np.round(np.log(np.quantile(np.abs(face.areas[lowest]), 0.05)), 6))
        stays = mover is None or part is not parts[mover]
        return bool(part.materials), stays, part.body.wears, fineness, -face.areas.sum(), part.body.name

    return int(merit(parts[1]) > merit(parts[0]))


def _with_true_gap(projection: Projection, face: Face, other_height: Floats) -> Projection:
    """Against a built-in shape's exact form.

    Projected onto large cells, a curved face can dip by more than a close fit's whole clearance. So can a
    coefficient beside a steep edge, which is therefore kept above the nodal gaps around it.
    """
    nodal = face.height + other_height
    known = abs(face.to_coefficients) @ (1.0 * np.isinf(nodal)) == 0
    least, (nodes, others) = nodal.copy(), face.neighbours.nonzero()
    np.minimum.at(least, nodes, nodal[others])
    exact = np.maximum(face.to_coefficients @ np.where(np.isinf(nodal), 0, nodal), least)
    beside_edge = np.where(np.isinf(nodal[projection.nodes]), projection.gap, nodal[projection.nodes])
    floor = np.where(np.isinf(least[projection.nodes]), -np.inf, least[projection.nodes])
    return replace(
        projection,
        gap=np.where(known[projection.nodes], exact[projection.nodes], np.maximum(beside_edge, floor)),
    )


def pair(parts: tuple[Part, Part], primary: int, shift: Floats | None = None) -> Projection:
    """`shift` moves the loaded body sideways."""
    face, other = parts[primary].face, parts[1 - primary]
    shift = np.zeros(face.position.shape[1]) if shift is None else shift if primary else -shift
    projection = project(face, other.face, shift)
    if not len(projection.nodes):
        raise InputError(NEVER_MEET)
    if np.mean(projection.weights > 1.5 * face.areas[projection.nodes]) > 0.02:
        raise InputError(
            f"bodies.{parts[1 - primary].body.name}.mesh.contact: seen along the load, parts of this face "
            "lie behind one another; give only the part that can touch"
        )
    return (
        _with_true_gap(projection, face, other.outline.height_at(face.position - shift))
        if other.outline
        else projection
    )


def steep(slopes: Floats) -> Floats:
    """Zero along an axis where they are all gentle, so that the pressure acts along the load."""
    return slopes * (np.abs(slopes).max(axis=0) > _STEEP)


def force_axes(model: Model, cycle: Cycle, friction: float, slopes: list[Floats]) -> list[int]:
    """The axes along which the faces are loaded."""
    axes = {model.dim - 1, *(axis for one in slopes for axis in np.flatnonzero(one.any(axis=0)).tolist())}
    if friction and any(pose.may_stick or (pose.turn and not model.axisymmetric) for pose in cycle.poses):
        return list(range(model.dim))
    return sorted(axes | {0} if friction and not model.axisymmetric else axes)


def flatter(first: Floats, second: Floats) -> Floats:
    """The common slope of two faces. Where they conform, both agree; elsewhere this is Hertz's plane."""
    slopes = np.where(((first**2).sum(axis=1) < (second**2).sum(axis=1))[:, None], first, second)
    return slopes * ((first * second).sum(axis=1) > 0)[:, None]


def contact_width(position: Floats, solution: Solution) -> float:
    touching = position[solution.pressure > 0]
    return float(np.ptp(touching if len(touching) > 1 else position, axis=0).max())


@dataclass(frozen=True, eq=False)
class Pairing:
    parts: tuple[Part, Part]
    primary: int
    projection: Projection

    def _with_own(self, projected: sparse.csr_array) -> list[sparse.csr_array]:
        own = sparse.eye_array(len(self.parts[self.primary].face), format="csr")[self.projection.nodes]
        return [projected, own] if self.primary else [own, projected]

    @cached_property
    def sharp(self) -> list[sparse.csr_array]:
        """From each body's face to the contact points."""
        return self._with_own(self.projection.sharp)

    @cached_property
    def smooth(self) -> list[sparse.csr_array]:
        return self._with_own(self.projection.smooth)

    @cached_property
    def neighbours(self) -> sparse.csr_array:
        nodes = self.projection.nodes
        return self.parts[self.primary].face.neighbours[nodes][:, nodes]

    def _slopes(self, body: int) -> Floats:
        """Of one worn face, in the loaded body's frame."""
        return (-1 if body else 1) * (self.smooth[body] @ self.parts[body].slopes)

    def contact_slopes(self) -> Floats:
        return flatter(self._slopes(0), self._slopes(1))

    def wear_slopes(self, wear_fields: Sequence[WearField]) -> Floats:
        """A face that wears takes the shape of one that does not."""
        keeping = [index for index, wear_field in enumerate(wear_fields) if not wear_field.changes]
        return self._slopes(keeping[0]) if len(keeping) == 1 else self.contact_slopes()
