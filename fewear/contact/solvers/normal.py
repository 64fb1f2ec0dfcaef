"""Normal contact: a starting guess, and the choice of solver."""

import numpy as np

from fewear.arrays import Floats
from fewear.contact.solvers.active_set import solve_by_pivoting
from fewear.contact.solvers.operators import Complementarity, NotConverged, Response, Solution
from fewear.elasticity.compliance import DenseCompliance
from fewear.elasticity.factored import FactoredCompliance

# The most points in contact for which pivoting beats descent, and the accuracy of descent.
_DENSE, _FACTORED, _GRID = (700, 1e-5), (0, 2e-3), (500, 1e-4)
_MOST_PIVOTED_IF_LOCAL = 350  # Wear that stays at its own point speeds up the descent.
_MOST_PIVOTED_AS_RESCUE = 4000
_SAMPLES = 30_000


def _winkler_level(gap: Floats, stiffness: Floats, force: float) -> float:
    """How far independent springs must be pressed to carry a force."""
    order = np.argsort(gap)
    gap, stiffness = gap[order] - gap[order[0]], stiffness[order]
    return float(((force + np.cumsum(stiffness * gap)) / np.cumsum(stiffness)).min())


def _winkler_guess(problem: Complementarity) -> Solution:
    """The pressure on independent springs, softened until they match the true response on average."""
    gap, stride = problem.gap, len(problem.gap) // _SAMPLES | 1
    give, level = 1 / np.abs(problem.response.diagonal(np.arange(len(gap)))), problem.approach or 0.0
    for again in (True, True, False):
        if problem.force is not None:
            stiffness = stride * problem.weights[::stride] * give[::stride]
            level = gap[::stride].min() + _winkler_level(gap[::stride], stiffness, problem.force)
        pressure = give * np.maximum(level - gap, 0)
        touching = np.flatnonzero(pressure)
        if not (again and len(touching)):
            break
        loaded = pressure[touching]
        opening, forces = problem.response.among(touching)(loaded), problem.weights[touching] * loaded
        if problem.force is not None:  # The part that the approach takes up does not shape the pressure.
            opening = opening - 0.8 * opening.min()
        # With drag on a slender body, the response can be negative.
        give *= (forces @ (loaded / give[touching])) / abs(forces @ opening)
    return Solution(pressure, level)


def _admissible(problem: Complementarity, pressure: Floats) -> Floats:
    """Within the cap, and carrying the force."""
    if problem.force is None:
        return np.minimum(pressure, problem.cap)
    pressure = pressure * (problem.force / (problem.weights @ pressure))
    if pressure.max() <= problem.cap:
        return pressure
    pressure = np.minimum(pressure, problem.cap)
    missing = problem.force - problem.weights @ pressure
    if missing <= problem.weights @ (room := (problem.cap - pressure) * (pressure > 0)):
        return pressure + room * (missing / (problem.weights @ room or 1))
    nearest = np.lexsort((problem.gap, pressure == 0))
    carried = np.cumsum(problem.weights[nearest]) * problem.cap
    pressure[nearest] = (problem.cap + (problem.force - carried) / problem.weights[nearest]).clip(
        0, problem.cap
    )
    return pressure


def solve_normal(problem: Complementarity, start: Solution | None = None) -> Solution:
    if problem.force == 0:
        return Solution(np.zeros(len(problem.gap)), float(problem.gap.min()))
    if start is None or not start.pressure.any():
        start = _winkler_guess(problem)
    pressure = _admissible(problem, start.pressure)
    elastic = problem.response.elastic if isinstance(problem.response, Response) else problem.response
    on_grid = _GRID[0], max(_GRID[1], problem.pressure_rtol)
    most, accuracy = {DenseCompliance: _DENSE, FactoredCompliance: _FACTORED}.get(type(elastic), on_grid)
    if most and isinstance(problem.response, Response) and problem.response.is_local:
        most = _MOST_PIVOTED_IF_LOCAL
    if np.count_nonzero(pressure) <= most and (solution := solve_by_pivoting(problem, pressure, 2 * most)):
        return solution
    from fewear.contact.solvers.projected_gradient import solve_by_descent  # Loads numba.

    try:
        return solve_by_descent(
            problem, pressure, start.approach if problem.approach is None else problem.approach, accuracy
        )
    except NotConverged:
        if most and (solution := solve_by_pivoting(problem, pressure, _MOST_PIVOTED_AS_RESCUE)):
            return solution
        raise
