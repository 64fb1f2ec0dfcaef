"""Stick and slip: the choice of solver, and halving an increment that it cannot settle."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from fewear.contact.solvers.balance import NotConverged
from fewear.contact.solvers.increment import Increment
from fewear.contact.solvers.operators import Solution
from fewear.contact.solvers.slip_descent import pressure_under, solve_staggered

_MOST_HALVINGS = 3
_WEAK = 1e-3  # Of the stiffness at one point.
# Unknowns up to which direct solves are the quicker, by dimension. A large grid's FFTs raise that.
_MOST_DIRECT = {2: 1500, 3: 600}
_MOST_DIRECT_AS_RESCUE = 9000


def _solve(problem: Increment, start: Solution | None) -> Solution:
    from fewear.contact.solvers.slip_states import solve_active_set  # Loads numba.

    if start is None or not start.pressure.any():
        start = pressure_under(problem, 0 * problem.modes[:, 1:, 0], start or problem.previous)
    if not start.pressure.any():
        return replace(start, shear=0 * problem.modes[:, 1:, 0], slip=start.pressure)
    points, dim = problem.shape
    unknowns = np.count_nonzero(start.pressure) * dim
    if problem.running is not None:  # Rolling has no energy to descend.
        return solve_active_set(problem, start)
    if unknowns > _MOST_DIRECT_AS_RESCUE:
        return solve_staggered(problem, start)
    if unknowns > max(_MOST_DIRECT[dim], 45 * np.cbrt(points)):
        with suppress(NotConverged):
            return solve_staggered(problem, start)
    return solve_active_set(problem, start)


def _halfway(problem: Increment) -> Increment:
    previous, tractions = problem.previous, np.zeros(problem.shape)
    if previous is not None:
        tractions[:, 0], tractions[:, 1:] = previous.pressure, 0 if previous.shear is None else previous.shear
    travel = previous.travel if previous else 0 * problem.values
    before = np.where(problem.forced, problem.carried(tractions) + problem.stiffness * travel, travel)
    return replace(problem, values=(problem.values + before) / 2)


def _steadied(problem: Increment, previous: Solution) -> Increment:
    """With weak springs to the last place of the coordinates that are free and carry nothing.

    Under a slight load, a body may rest on so few points that it can roll on them.
    """
    points = np.flatnonzero(previous.pressure)
    stiffness = np.median(problem.normal.weights[points] / problem.components(0, 0).diagonal(points))
    loose = problem.forced & (problem.values == 0) & (problem.stiffness == 0)
    springs = _WEAK * stiffness * np.abs(problem.modes[points]).max(axis=(0, 1)) ** 2 * loose
    return replace(
        problem, values=problem.values + springs * previous.travel, stiffness=problem.stiffness + springs
    )


def _landed(problem: Increment) -> Increment:
    """A load that reverses may carry a body across a clearance. It then lands with no memory, and no slip."""
    previous, pressed = problem.previous, problem.forced & ~problem.pulled & (problem.stiffness == 0)
    if previous is None or previous.shear is None or not problem.values[pressed].any():
        return problem
    before = problem.carried(np.column_stack([previous.pressure, previous.shear]))
    if before[pressed] @ problem.values[pressed] >= 0:
        return problem
    landing = pressure_under(problem, 0 * previous.shear, replace(previous, pressure=0 * previous.pressure))
    if (landing.pressure * previous.pressure).any():
        return problem
    way, touching = (landing.travel - previous.travel) * problem.forced, landing.pressure > 0
    gap = (problem.normal.gap + problem.modes[:, 0] @ previous.travel)[touching]
    closing = np.maximum(-problem.modes[touching, 0] @ way, 1e-30)
    travel = previous.travel + np.clip((gap / closing).min(initial=1), 0, 1) * way  # To the first touch.
    return replace(problem, previous=Solution(0 * previous.pressure, travel, shear=0 * previous.shear))


def solve_stick_slip(problem: Increment, start: Solution | None, halvings: int = _MOST_HALVINGS) -> Solution:
    """An increment whose states cycle is taken in two halves."""
    problem, pressed = _landed(problem), problem.forced & ~problem.pulled
    apart = (problem.normal.gap + problem.modes[:, 0] @ (problem.values * ~problem.forced)).min() >= 0
    if not problem.values[pressed].any() and (apart or pressed.any()):  # It may carry nothing.
        start = None
    try:
        return _solve(problem, start)
    except NotConverged:
        previous = problem.previous
        if previous and previous.pressure.any() and (problem.forced & (problem.values == 0)).any():
            with suppress(NotConverged):
                return _solve(_steadied(problem, previous), previous)
        if not halvings or problem.running is not None:
            raise
    first = solve_stick_slip(_halfway(problem), None, halvings - 1)
    second = solve_stick_slip(replace(problem, previous=first), first, halvings - 1)
    assert first.slip is not None and second.slip is not None
    return replace(second, slip=first.slip + second.slip)
