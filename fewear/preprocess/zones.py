"""Where the bodies will touch first, and how far the scar will reach."""

from dataclasses import dataclass, replace

import numpy as np

from fewear.arrays import Floats
from fewear.bodies.face import Face
from fewear.bodies.sampling import sampling
from fewear.errors import InputError
from fewear.kinematics.cycle import Cycle
from fewear.mesh.outlines import Outline
from fewear.model.problem import Problem
from fewear.preprocess.estimate import forecast

NEVER_MEET = (
    "bodies: seen along the load, the two contact faces do not overlap, so they can never meet; "
    "check the contact sets, the mesh units and load.direction"
)


@dataclass(frozen=True, eq=False)
class MeshedForm:
    """A user's face, in place of a built-in outline."""

    face: Face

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
    def radius(self) -> float:
        """Of the circle that best fits the face, seen along y."""
        x, z = self.face.position[:, 0], self.face.height
        a, b, c = np.linalg.lstsq(np.column_stack([2 * x, 2 * z, np.full(len(x), np.ptp(x))]), x**2 + z**2)[0]
        return float(np.sqrt(abs(a**2 + b**2 + c * np.ptp(x))))

    @property
    def level(self) -> bool:
        return bool(np.ptp(self.face.height) < 1e-6 * np.ptp(self.face.position))

    @property
    def finest(self) -> float:
        """The node spacing where it touches first."""
        position = self.face.position
        distances = np.linalg.norm(position - position[self.face.height.argmin()], axis=1)
        return float(np.partition(distances, 1)[1])


Form = Outline | MeshedForm


def reach(form: Form, axis: int) -> float:
    """How far a face extends from the centre."""
    return max(map(abs, form.extent(axis)))


def is_concentric(forms: list[Form]) -> bool:
    return all(form.round for form in forms)


@dataclass(frozen=True, eq=False)
class Zones:
    """Sampled positions in the first contact of the smooth faces, and in the final scar."""

    touch: Floats
    scar: Floats
    approach: float = 0.0
    """Elastic."""
    depth: float = 0.0
    """Of the wear of both bodies."""

    def widened(self, factor: float) -> "Zones":
        middle = (self.scar.min(axis=0) + self.scar.max(axis=0)) / 2
        return self if factor == 1 else replace(self, scar=middle + factor * (self.scar - middle))


def _samples(problem: Problem, forms: list[Form], radial: bool) -> tuple[Floats, Floats]:
    """Positions and their areas, crowded toward the centre and the edges."""
    axes = 1 if radial else problem.model.dim - 1
    count, centres, widths = 600 if axes == 1 else 60, [], []
    for axis in range(axes):
        size = min(reach(form, axis) for form in forms)
        steps = np.geomspace(3e-5 * size, size, count)
        edges = [edge for form in forms for edge in form.edges(axis)]
        near_edges = [edge + side * steps[:: axes**3] for edge in edges for side in (-1, 0, 1)]
        ends = np.concatenate([[0], steps, -steps, np.linspace(-size, size, count), *near_edges])
        ends = np.unique(ends.clip(0 if radial else -size, size))
        centres.append((ends[1:] + ends[:-1]) / 2)
        widths.append(np.diff(ends))
    position = np.stack([grid.ravel() for grid in np.meshgrid(*centres)], axis=1)
    areas = np.prod([grid.ravel() for grid in np.meshgrid(*widths)], axis=0)
    return position, areas * (2 * np.pi * position[:, 0] if radial else problem.model.thickness)


def forecast_zones(problem: Problem, cycle: Cycle, forms: list[Form]) -> Zones:
    radial = is_concentric(forms)
    position, areas = _samples(problem, forms, radial)
    gap = forms[0].height_at(position) + forms[1].height_at(position)
    facing = np.isfinite(gap)
    if not facing.any():
        raise InputError(NEVER_MEET)
    position, areas, gap = position[facing], areas[facing], gap[facing] - gap[facing].min()
    levels = forecast(problem, cycle, position, gap, areas)
    roughness = sum(
        float(body.surface.heights.max() - body.surface.heights.mean())
        for body in problem.bodies
        if body.surface
    )
    zones = [position[gap <= levels.touch], position[gap <= levels.scar + roughness]]
    if radial and problem.model.dim == 3:
        zones = [np.vstack([r * [1, 0], r * [-1, 0], r * [0, 1], r * [0, -1]]) for r in zones]
    return Zones(zones[0], zones[1], levels.approach, max(levels.scar - 2 * levels.touch, 0.0))
