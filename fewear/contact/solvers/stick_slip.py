"""Stick and slip: the choice of solver, and halving an increment that it cannot settle."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from fewear.contact.solvers.increment import Increment
from fewear.contact.solvers.normal import solve_normal
from fewear.contact.solvers.operators import NotConverged, Solution
from fewear.contact.solvers.slip_descent import solve_staggered

_MOST_HALVINGS = 3
# Unknowns up to which direct solves are the quicker, by dimension. A large grid's FFTs raise that.
_MOST_DIRECT = {2: 1500, 3: 600}
_MOST_DIRECT_AS_RESCUE = 9000


def _solve(problem: Increment, start: Solution | None) -> Solution:
    from fewear.contact.solvers.slip_states import solve_active_set  # Loads numba.

    if start is None or not start.pressure.any():
        start = solve_normal(problem.normal, problem.previous)
    points, dim = problem.sinking.shape
    unknowns = np.count_nonzero(start.pressure) * dim
    if unknowns > _MOST_DIRECT_AS_RESCUE:
        return solve_staggered(problem, start)
    if unknowns > max(_MOST_DIRECT[dim], 45 * np.cbrt(points)):
        with suppress(NotConverged):
            return solve_staggered(problem, start)
    return solve_active_set(problem, start)


def _halfway(problem: Increment) -> Increment:
    previous, normal = problem.previous, problem.normal
    pressure = np.zeros(len(normal.gap)) if previous is None else previous.pressure
    shear = 0 * problem.slopes if previous is None or previous.shear is None else previous.shear
    tractions = normal.weights[:, None] * np.column_stack([pressure, shear])

    def mean(target: float | None, before: float) -> float | None:
        return None if target is None else (target + before) / 2

    force = mean(normal.force, -(tractions * problem.sinking).sum())
    approach = mean(normal.approach, previous.approach if previous else 0.0)
    return replace(
        problem,
        normal=replace(normal, force=force, approach=approach),
        shift=mean(problem.shift, previous.shift if previous else 0.0),
        pull=mean(problem.pull, -(tractions * problem.shifting).sum()),
    )


def solve_stick_slip(problem: Increment, start: Solution | None, halvings: int = _MOST_HALVINGS) -> Solution:
    """An increment whose states cycle is taken in two halves."""
    normal = problem.normal
    if normal.force == 0 or (normal.approach is not None and normal.approach <= normal.gap.min()):
        nothing, approach = np.zeros(len(normal.gap)), normal.approach or float(normal.gap.min())
        return Solution(nothing, approach, None, 0 * problem.slopes, nothing, problem.shift or 0.0)
    try:
        return _solve(problem, start)
    except NotConverged:
        if not halvings:
            raise
    first = solve_stick_slip(_halfway(problem), None, halvings - 1)
    second = solve_stick_slip(replace(problem, previous=first), first, halvings - 1)
    assert first.slip is not None and second.slip is not None
    return replace(second, slip=first.slip + second.slip)
