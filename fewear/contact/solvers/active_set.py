"""An exact contact solve by block principal pivoting (Júdice and Pires, Comput. Oper. Res. 21, 1994)."""

import numpy as np
from scipy.linalg import lapack

from fewear.arrays import Floats, Mask
from fewear.contact.solvers.operators import Complementarity, NotConverged, Solution, penetration

_PATIENCE = 6  # Block exchanges without progress, before the slow rule that cannot cycle takes over.
_ROUNDING = 1e-9


def solve_dense(matrix: Floats, sides: Floats) -> Floats:
    """`matrix` is overwritten."""
    factor, pivots, singular = lapack.dgetrf(matrix.T, overwrite_a=True)
    if singular:
        raise NotConverged("the contact equations are singular; the two meshes may differ too much in size")
    return lapack.dgetrs(factor, pivots, sides, trans=1)[0]


def _equilibrium(problem: Complementarity, closed: Mask, capped: Mask) -> tuple[Floats, float]:
    """The pressure that closes the gap at the given points."""
    points, pressure = np.flatnonzero(closed), np.where(capped, problem.cap, 0.0)
    if not len(points):
        return pressure, problem.approach or 0.0
    gap = (problem.gap + problem.response.apply(pressure) if capped.any() else problem.gap)[points]
    level = gap.min()
    sides = np.stack([np.ones(len(points)), level - gap], axis=1)
    unit, rest = solve_dense(problem.response.block(points), sides).T
    if problem.force is None:
        assert problem.approach is not None
        travel = problem.approach - level
    else:
        weights = problem.weights[points]
        travel = (problem.force - problem.weights @ pressure - weights @ rest) / (weights @ unit)
    pressure[points] = rest + travel * unit
    return pressure, level + travel


def _free_one(problem: Complementarity, closed: Mask, capped: Mask, gap: Floats) -> None:
    """Only a point between its bounds can balance a given force."""
    assert problem.force is not None
    too_strong = capped.any() and problem.weights[capped].sum() * problem.cap > problem.force
    point = np.where(capped, gap, -np.inf).argmax() if too_strong else np.where(capped, np.inf, gap).argmin()
    closed[point], capped[point] = True, False


def solve_by_pivoting(problem: Complementarity, start: Floats, most: float = np.inf) -> Solution | None:
    """None if more than `most` points come into contact on the way."""
    capped = start >= problem.cap
    closed, gap = (start > 0) & ~capped, problem.gap
    fewest, patience = np.inf, _PATIENCE
    for _ in range(100 + 2 * min(len(start), 500)):
        if problem.force is not None and not closed.any():
            _free_one(problem, closed, capped, gap)
        if np.count_nonzero(closed) > most:
            return None
        pressure, approach = _equilibrium(problem, closed, capped)
        opening = problem.response.apply(pressure)
        gap = problem.gap + opening - approach
        slack, pull = _ROUNDING * np.abs(opening).max() + 1e-14 * abs(approach), _ROUNDING * pressure.max()
        wrong = np.where(
            closed, (pressure < -pull) | (pressure > problem.cap + pull), np.where(capped, gap, -gap) > slack
        )
        count = wrong.sum()
        if not count and np.isfinite(approach):
            return Solution(pressure.clip(0, problem.cap), approach, penetration(gap, capped))
        fewest, patience = (count, _PATIENCE) if count < fewest else (fewest, patience - 1)
        if patience < 0:
            wrong[np.flatnonzero(wrong)[:-1]] = False
        capped = np.where(wrong, closed & (pressure > 0), capped)
        closed = closed ^ wrong
    raise NotConverged("the set of points in contact did not settle")
