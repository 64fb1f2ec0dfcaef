"""A matrix-free contact solve for many points, by spectral projected gradients.

An iteration applies the operator once, and works only on the points that are in contact or near it. It stores
its vectors in single precision, and each round of iterations starts from a gap found in double.
"""

from dataclasses import dataclass

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.contact.solvers import descent_kernels as kernels
from fewear.contact.solvers.operators import Complementarity, NotConverged, Solution, penetration
from fewear.contact.solvers.spectral_steps import SpectralSteps

_MOST_ITERATIONS = 20_000
_MOST_ROUNDS = 60
_NEARLY_ALL, _MANY = 0.6, 30_000  # On a large grid, picking out such a share costs more than it saves.


@dataclass(eq=False)
class _Descent:
    """The iteration on one working set of points."""

    problem: Complementarity
    points: Ints
    weights: Floats
    preconditioner: Floats
    """Inverse of the operator's diagonal."""
    pressure: Floats
    gap: Floats

    def __post_init__(self) -> None:
        self.iterations, self.approach = 0, 0.0  # Beyond the approach that `gap` already holds.
        # As rounded, or the few points below the cap would have to make up for the rounding of the rest.
        self._cap = float(np.float32(self.problem.cap))
        self._force = float(np.einsum("i,i", self.weights, self.pressure, dtype=float))

    def _aim(self, step: float, move: Floats) -> tuple[float, float, float]:
        arrays = self.pressure, self.gap, self.preconditioner, self.weights
        if self.problem.force is not None:
            self.approach = kernels.balancing_approach(*arrays, step, self.approach, self._force, self._cap)
        return kernels.aim(*arrays, step, self.approach, self._cap, move)

    def error(self) -> float:
        return self._aim(1.0, np.empty_like(self.gap))[0]

    def run(self, accuracy: float, limit: int) -> None:
        operator = self.problem.response.among(self.points)
        steps, move = SpectralSteps(), np.empty_like(self.gap)
        while self.iterations < limit:
            size, slope, stiff = self._aim(steps.length, move)
            if size <= accuracy * steps.length and (not size or self.error() <= accuracy):
                return
            opening = operator(move).astype(np.float32, copy=False)
            self.iterations += 1
            curvature, spread = kernels.curvatures(
                move, opening, self.preconditioner, self.weights, self.problem.force is not None
            )
            if not curvature > 0:
                raise NotConverged("the contact operator is not positive; the friction may be too high")
            kernels.advance(
                self.pressure, self.gap, move, opening, steps.take(slope, curvature, stiff, spread)
            )


def _working_set(pressure: Floats, gap: Floats) -> Ints:
    """The points in contact or overlapping, and about half as many again of the nearest others."""
    needed = (pressure > 0) | (gap < 0)
    stride = max(1, len(gap) // 20_000) | 1
    others = gap[::stride][~needed[::stride]]
    extra = (np.count_nonzero(needed) // 2 + 200) // stride
    margin = np.partition(others, extra)[extra] if extra < len(others) else np.inf
    chosen = needed | (gap < margin)
    nearly_all = np.count_nonzero(chosen) > max(_NEARLY_ALL * len(gap), _MANY)
    return np.arange(len(gap)) if nearly_all else np.flatnonzero(chosen)


def _in_double(problem: Complementarity, pressure: Floats, weights: Floats) -> Floats:
    """Exactly at its bounds where it is within rounding of them, and exactly carrying the force."""
    pressure = np.multiply(pressure, pressure > 1e-7 * pressure.max(), dtype=float)
    capped = pressure >= problem.cap * (1 - 2e-7)
    held = float(weights[capped].sum() * problem.cap) if capped.any() else 0.0
    pressure[capped] = 0
    if problem.force is not None and (carried := weights @ pressure):
        pressure *= max(problem.force - held, 0) / carried
    pressure[capped] = problem.cap
    return pressure.clip(0, problem.cap, out=pressure)


def solve_by_descent(problem: Complementarity, start: Floats, approach: float, accuracy: float) -> Solution:
    """`accuracy` is the root-mean-square error of the pressure, relative to it, and at least 1e-6.

    `start` must lie within the bounds and carry the force.
    """
    pressure, iterations = start.copy(), 0
    for _ in range(_MOST_ROUNDS):
        gap = problem.gap + problem.response.apply(pressure)
        if problem.force is not None:
            sharing = pressure if np.isinf(problem.cap) else pressure * (pressure < problem.cap)
            approach = float(gap @ sharing / total) if (total := sharing.sum()) else approach
        gap -= approach
        points = _working_set(pressure, gap)
        picked = slice(None) if len(points) == len(gap) else points
        weights = problem.weights[picked]
        vectors = weights, 1 / problem.response.diagonal(points), pressure[picked], gap[picked]
        descent = _Descent(problem, points, *(vector.astype(np.float32) for vector in vectors))
        error = descent.error()
        if error <= accuracy:
            capped = pressure >= problem.cap * (1 - 1e-9)
            gap -= descent.approach
            return Solution(pressure, approach + descent.approach, penetration(gap, capped))
        # While the contact is far off, so is the working set: do not polish it.
        descent.run(0.8 * accuracy if error < 0.3 else 0.1, _MOST_ITERATIONS - iterations)
        pressure[picked] = _in_double(problem, descent.pressure, weights)
        approach, iterations = approach + descent.approach, iterations + descent.iterations
        if iterations >= _MOST_ITERATIONS:
            break
    raise NotConverged(f"the contact pressure did not converge in {iterations} iterations")
