"""Stick and slip at many points, without a matrix.

The pressure and the shear are solved in turn until they agree (Panagiotopoulos, Ing.-Arch. 44, 1975). Under a
given pressure, the shear minimises the complementary energy within its friction bounds, which is found
by spectral projected gradients.
"""

from dataclasses import replace

import numpy as np

from fewear.arrays import Floats
from fewear.contact.solvers.increment import Increment, sizes
from fewear.contact.solvers.normal import solve_normal
from fewear.contact.solvers.operators import NotConverged, Solution
from fewear.contact.solvers.spectral_steps import SpectralSteps

_ACCURACY = 1e-4
_NEARLY = 1 - 1e-6
_MOST_TURNS = 60
_MOST_ITERATIONS = 3000


class _ShearDescent:
    """On the points in contact, under a given pressure."""

    def __init__(self, problem: Increment, pressure: Floats, shift: float) -> None:
        self.points = points = np.flatnonzero(pressure)
        axes = range(1, problem.sinking.shape[1])
        self._operators = [[problem.components(row, column).among(points) for column in axes] for row in axes]
        self._weights, self._bounds = problem.normal.weights[points], problem.friction * pressure[points]
        own = np.mean([problem.components(axis, axis).diagonal(points) for axis in axes], axis=0)
        self._preconditioner = (
            1 / np.maximum(own, 1e-9 * own.max())[:, None]
        )  # A node on the axis cannot move.
        self._along_x, self.shift = np.eye(len(axes))[0], shift
        leaning = self._weights @ (pressure * problem.slopes[:, 0])[points]
        self._total = None if problem.pull is None else leaning - problem.pull

    def _bounded(self, shear: Floats) -> Floats:
        return shear * (self._bounds / np.maximum(sizes(shear), self._bounds))[:, None]

    def _balance(self, trial: Floats, reach: Floats) -> float:
        """The shift at which the bounded trial carries the pull, by Newton's method within a bracket."""
        low, high, shift, most = -np.inf, np.inf, self.shift, self._weights @ self._bounds
        if not abs(self._total or 0) < most:
            raise NotConverged("friction cannot hold the tangential force")
        stride = float(np.median(self._bounds / reach[:, 0]))
        for _ in range(200):
            shear = trial - reach * shift * self._along_x
            excess = self._weights @ self._bounded(shear)[:, 0] - self._total
            if abs(excess) <= 1e-9 * most:
                break
            low, high = (shift, high) if excess > 0 else (low, shift)
            size = np.maximum(sizes(shear), self._bounds)
            yielding = np.where(size > self._bounds, self._bounds / size * (1 - (shear[:, 0] / size) ** 2), 1)
            slope, stride = self._weights @ (reach[:, 0] * yielding), 4 * stride
            shift += np.clip(excess / slope if slope > 0 else np.sign(excess) * stride, -stride, stride)
            shift = shift if low < shift < high else (low + high) / 2
        return shift

    def _target(self, shear: Floats, slip: Floats, step: float) -> Floats:
        """`slip` leaves out the shift."""
        reach = step * self._preconditioner
        trial = shear - reach * slip
        if self._total is not None:
            self.shift = self._balance(trial, reach)
        return self._bounded(trial - reach * self.shift * self._along_x)

    def _dot(self, first: Floats, second: Floats) -> float:
        return float((self._weights @ (first * second)).sum())

    def _spread(self, shear: Floats, change: Floats) -> float:
        """The squared size of a change of slip where the shear sticks, less what a free shift takes up."""
        weights = self._weights * self._preconditioner[:, 0] * (sizes(shear) < _NEARLY * self._bounds)
        taken = 0.0 if self._total is None else (weights @ change[:, 0]) ** 2 / (weights.sum() or 1)
        return float((weights @ change**2).sum() - taken)

    def _slip_from(self, shear: Floats) -> Floats:
        columns = np.ascontiguousarray(shear.T, np.float32)
        return np.column_stack(
            [
                sum(operator(column) for operator, column in zip(row, columns, strict=True))
                for row in self._operators
            ]
        ).astype(float)

    def run(self, shear: Floats, slip: Floats, accuracy: float) -> tuple[Floats, Floats]:
        """From any shear and its slip, to the solution and its slip."""
        allowed, steps = accuracy**2 * (self._weights @ self._bounds**2), SpectralSteps()
        admissible = False  # The first move makes it so.
        for _ in range(_MOST_ITERATIONS):
            move = self._target(shear, slip, steps.length) - shear
            if self._dot(move, move) <= allowed * min(steps.length, 1) ** 2:
                return shear + move, slip
            change, fraction = self._slip_from(move), 1.0
            slope, curvature = self._dot(move, slip + self.shift * self._along_x), self._dot(move, change)
            if not curvature > 0:
                break
            if admissible:
                stiff, spread = (
                    self._dot(move, move / self._preconditioner),
                    self._spread(shear + move, change),
                )
                fraction = steps.take(slope, curvature, stiff, spread)
            shear, slip, admissible = shear + fraction * move, slip + fraction * change, True
        raise NotConverged("the shear did not converge")


def _pressure_under(problem: Increment, shear: Floats, last: Solution) -> Solution:
    normal = problem.normal
    gap = normal.gap + last.shift * problem.shifting[:, 0]
    for axis in np.flatnonzero(shear.any(axis=0)).tolist():
        gap += problem.components(0, axis + 1).apply(np.ascontiguousarray(shear[:, axis]))
    lift = float((normal.weights @ (shear * problem.slopes)).sum())
    return solve_normal(replace(normal, gap=gap, force=normal.force and normal.force - lift), last)


def _shear_under(
    problem: Increment, normal: Solution, shear: Floats, shift: float, accuracy: float
) -> Solution:
    shear = shear * (normal.pressure > 0)[:, None]
    tractions = np.column_stack([normal.pressure, shear])
    slip = (problem.rest + problem.displacements(tractions, normal.approach, 0.0, normal=False))[:, 1:]
    descent = _ShearDescent(problem, normal.pressure, shift)
    points = descent.points
    shear[points], slip[points] = descent.run(shear[points], slip[points], accuracy)
    slip[:, 0] += descent.shift
    stuck = sizes(shear) < _NEARLY * problem.friction * normal.pressure
    return replace(normal, shear=shear, slip=np.where(stuck, 0, sizes(slip)), shift=descent.shift)


def solve_staggered(problem: Increment, start: Solution) -> Solution:
    accuracy, weights = max(_ACCURACY, problem.normal.pressure_rtol), problem.normal.weights
    shear = np.zeros(problem.slopes.shape) if start.shear is None else start.shear
    last = replace(start, shift=start.shift if problem.shift is None else problem.shift)
    for _ in range(_MOST_TURNS):
        found = _shear_under(problem, _pressure_under(problem, shear, last), shear, last.shift, accuracy)
        assert found.shear is not None
        change = np.sqrt(weights @ sizes(found.shear - shear) ** 2 / (weights @ found.pressure**2))
        if change <= 3 * accuracy * problem.friction:
            return found
        last, shear = found, found.shear
    raise NotConverged("the pressure and the shear did not come to agree")
