"""Stick and slip at many points, without a matrix.

The pressure and the shear are solved in turn until they agree (Panagiotopoulos, Ing.-Arch. 44, 1975). Under a
given pressure, the shear minimises the complementary energy within its friction bounds, which is found
by spectral projected gradients.
"""

from dataclasses import replace

import numpy as np

from fewear.arrays import Floats
from fewear.contact.solvers.balance import NotConverged
from fewear.contact.solvers.increment import Increment, sizes
from fewear.contact.solvers.normal import solve_normal
from fewear.contact.solvers.operators import Solution
from fewear.contact.solvers.spectral_steps import SpectralSteps

_ACCURACY = 1e-4
_NEARLY = 1 - 1e-6
_MOST_TURNS = 60
_MOST_ITERATIONS = 3000


class _ShearDescent:
    """On the points in contact, under a given pressure."""

    def __init__(self, problem: Increment, pressure: Floats, shift: float) -> None:
        self.points = points = np.flatnonzero(pressure)
        axes = range(1, problem.shape[1])
        self._operators = [[problem.components(row, column).among(points) for column in axes] for row in axes]
        self._weights, self._bounds = problem.normal.weights[points], problem.friction * pressure[points]
        own = np.mean([problem.components(axis, axis).diagonal(points) for axis in axes], axis=0)
        self._preconditioner = (
            1 / np.maximum(own, 1e-9 * own.max())[:, None]
        )  # A node on the axis cannot move.
        self._mode, self.shift = problem.modes[points, 1:] @ (1.0 * problem.pulled), shift
        """The slip per unit of the pulled coordinate, and its travel."""
        unsheared = np.column_stack([pressure, np.zeros((len(pressure), len(axes)))])
        self._total = (
            (problem.carried(unsheared) - problem.values)[problem.pulled].sum()
            if problem.pulled.any()
            else None
        )
        self._spring = float(problem.stiffness @ problem.pulled)

    def _bounded(self, shear: Floats) -> Floats:
        return shear * (self._bounds / np.maximum(sizes(shear), self._bounds))[:, None]

    def _balance(self, trial: Floats, reach: Floats) -> float:
        """The shift at which the bounded trial carries the pull, by Newton's method within a bracket."""
        low, high, shift, most = (
            -np.inf,
            np.inf,
            self.shift,
            self._weights @ (self._bounds * sizes(self._mode)),
        )
        if not (self._spring or abs(self._total or 0) < most):
            raise NotConverged("friction cannot hold the tangential force")
        stride = float(np.median(self._bounds / reach[:, 0]))
        for _ in range(200):
            shear = trial - reach * shift * self._mode
            excess = self._dot(self._bounded(shear), self._mode) - self._spring * shift - (self._total or 0)
            if abs(excess) <= 1e-9 * most:
                break
            low, high = (shift, high) if excess > 0 else (low, shift)
            size = np.maximum(sizes(shear), self._bounds)
            along = (self._mode**2).sum(axis=1)
            turning = along - ((shear * self._mode).sum(axis=1) / size) ** 2
            yielding = np.where(size > self._bounds, self._bounds / size * turning, along)
            slope, stride = self._weights @ (reach[:, 0] * yielding) + self._spring, 4 * stride
            shift += np.clip(excess / slope if slope > 0 else np.sign(excess) * stride, -stride, stride)
            shift = shift if low < shift < high else (low + high) / 2
        return shift

    def _target(self, shear: Floats, slip: Floats, step: float) -> Floats:
        """`slip` leaves out the shift."""
        reach = step * self._preconditioner
        trial = shear - reach * slip
        if self._total is not None:
            self.shift = self._balance(trial, reach)
        return self._bounded(trial - reach * self.shift * self._mode)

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
            slope, curvature = self._dot(move, slip + self.shift * self._mode), self._dot(move, change)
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


def pressure_under(problem: Increment, shear: Floats, last: Solution | None) -> Solution:
    travel = np.where(problem.forced, last.travel if last else 0.0, problem.values)
    normal, free = problem.pressing(shear, travel)
    found = solve_normal(normal, last and replace(last, travel=travel[free]))
    travel[free] = found.travel
    return replace(found, travel=travel)


def _shear_under(problem: Increment, normal: Solution, shear: Floats, accuracy: float) -> Solution:
    shear, pulled = shear * (normal.pressure > 0)[:, None], problem.pulled
    tractions = np.column_stack([normal.pressure, shear])
    slip = (problem.rest + problem.displacements(tractions, normal.travel * ~pulled, with_gap=False))[:, 1:]
    descent = _ShearDescent(problem, normal.pressure, float(normal.travel @ pulled))
    points = descent.points
    shear[points], slip[points] = descent.run(shear[points], slip[points], accuracy)
    slip += problem.modes[:, 1:] @ (descent.shift * pulled)
    stuck = sizes(shear) < _NEARLY * problem.friction * normal.pressure
    travel = np.where(pulled, descent.shift, normal.travel)
    return replace(normal, shear=shear, slip=np.where(stuck, 0, sizes(slip)), travel=travel)


def solve_staggered(problem: Increment, start: Solution) -> Solution:
    accuracy, weights = max(_ACCURACY, problem.normal.pressure_rtol), problem.normal.weights
    last, shear = start, 0 * problem.modes[:, 1:, 0] if start.shear is None else start.shear
    for _ in range(_MOST_TURNS):
        found = _shear_under(problem, pressure_under(problem, shear, last), shear, accuracy)
        assert found.shear is not None
        change = np.sqrt(weights @ sizes(found.shear - shear) ** 2 / (weights @ found.pressure**2))
        if change <= 3 * accuracy * problem.friction:
            return found
        last, shear = found, found.shear
    raise NotConverged("the pressure and the shear did not come to agree")
