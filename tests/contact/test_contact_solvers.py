import numpy as np
import pytest

from fewear.contact.solvers.active_set import solve_by_pivoting
from fewear.contact.solvers.operators import Complementarity
from fewear.contact.solvers.projected_gradient import solve_by_descent
from fewear.elasticity.compliance import DenseCompliance


def random_problem(seed):
    random = np.random.default_rng(seed)
    count = int(random.integers(5, 120))
    x, weights = np.sort(random.random(count)), random.uniform(0.2, 1, count)
    matrix = (np.exp(-np.abs(x[:, None] - x) / random.uniform(0.02, 1)) + 0.1 * np.eye(count)) * weights
    force, approach = (10 ** random.uniform(-2, 2), None) if seed % 3 else (None, random.uniform(0.05, 5))
    cap = random.uniform(1.05, 6) * (force or 1) / weights.sum() if seed % 2 else np.inf
    return Complementarity(DenseCompliance(matrix), random.random(count), weights, force, approach, cap)


@pytest.mark.parametrize("seed", range(60))
def test_both_solvers_meet_the_contact_conditions_and_agree(seed):
    problem = random_problem(seed)
    start = np.full(len(problem.gap), (problem.force or 0) / problem.weights.sum())
    exact = solve_by_pivoting(problem, start)
    pressure = exact.pressure
    gap = problem.gap + problem.response.apply(pressure) - exact.approach
    assert pressure.min() >= 0 and pressure.max() <= problem.cap
    assert gap[pressure < problem.cap].min(initial=0) > -1e-7
    assert gap[pressure > 0].max(initial=0) < 1e-7
    if problem.force:
        assert problem.weights @ pressure == pytest.approx(problem.force)
    iterated = solve_by_descent(problem, start, problem.approach or 0.0, 1e-6)
    assert np.allclose(iterated.pressure, pressure, atol=1e-4 * pressure.max())
