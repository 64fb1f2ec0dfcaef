"""The contact in one pose, and what a solution means on it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fewear.arrays import Floats
from fewear.contact.solvers.increment import Components
from fewear.contact.solvers.operators import Solution, Transfer
from fewear.elasticity.compliance import Compliance
from fewear.elasticity.material import Model
from fewear.kinematics.cycle import Pose

OUT_OF_REACH = 1e3
"""The gap, in metres, where the faces do not overlap."""


def drag(model: Model, pose: Pose, friction: float, position: Floats) -> Floats:
    """In gross slip, the shear on the loaded body per unit of pressure: one row, or one for each point.

    An axisymmetric model cannot carry it, so there it enters the wear laws only.
    """
    along_x = np.eye(position.shape[1])[:1]
    if not friction or pose.may_stick or model.axisymmetric:
        return 0 * along_x
    if pose.turn:
        radius = np.linalg.norm(position, axis=1, keepdims=True)
        return friction * position[:, ::-1] * [1, -1] / np.where(radius > 0, radius, np.inf)
    return -friction * np.sign(pose.slip) * along_x


def force_directions(body: int, slopes: Floats, pressure: Floats | float, shear: Floats) -> Floats:
    """In a body's own frame, the force per unit of area seen along the load."""
    pressure = np.reshape(pressure, (-1, 1))
    lateral, along_load = shear - pressure * slopes, pressure + (shear * slopes).sum(axis=1, keepdims=True)
    return np.hstack([-lateral if body else lateral, along_load])


@dataclass(frozen=True, eq=False)
class Contact:
    """The points that can touch. Gaps and areas are seen along the load."""

    pose: Pose
    position: Floats
    weights: Floats
    gap: Floats
    """Unworn, and zero at first touch."""
    compliance: Compliance
    """With the drag, if the faces slip throughout."""
    components: Components
    transfers: tuple[Transfer, Transfer]
    friction: float
    drag: Floats
    slopes: Floats
    """Common to both faces where they are steep: one row, or one for each point."""
    secant: Floats | float = 1.0
    """True area over the area seen along the load."""
    neighbours: sparse.csr_array | None = None
    """Among the points, if they are too few to resolve the contact's edge by themselves."""

    @cached_property
    def load_weights(self) -> Floats:
        """On a slope, the drag carries some of the load."""
        leaning = (self.drag * self.slopes).sum(axis=1)
        return self.weights * (1 + leaning) if leaning.any() else self.weights

    def shear(self, solution: Solution) -> Floats:
        return solution.pressure[:, None] * self.drag if solution.shear is None else solution.shear

    def shear_ratio(self, solution: Solution) -> Floats | float:
        """Shear over pressure; at open points, what it would be in slip."""
        if solution.shear is None:
            return self.friction
        return np.where(solution.pressure > 0, solution.shear_ratio, self.friction)

    def slip(self, solution: Solution) -> Floats | float:
        return self.pose.slip_at(self.position) if solution.slip is None else solution.slip

    def force(self, solution: Solution) -> float:
        lift = 0.0 if solution.shear is None else self.weights @ (solution.shear * self.slopes).sum(axis=1)
        return float(self.load_weights @ solution.pressure + lift)

    def friction_force(self, solution: Solution) -> float:
        """Along x where points may stick; otherwise along the slip."""
        if solution.shear is None:
            return (
                float(self.friction * (self.weights * self.secant) @ solution.pressure)
                if self.friction
                else 0.0
            )
        return float(-self.weights @ solution.shear[:, 0])

    def slip_work(self, solution: Solution, ratio: Floats | float) -> float:
        """The integral of `ratio` times pressure times slip."""
        return float((self.weights * solution.pressure * (ratio * self.secant * self.slip(solution))).sum())
