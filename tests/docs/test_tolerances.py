"""No comparison has an absolute tolerance that it does not state: values in SI units are tiny."""

import ast
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

ROOT = Path(__file__).parents[2]
TO_DECIMALS = {"assert_almost_equal", "assert_array_almost_equal", "assertAlmostEqual"}


@pytest.mark.parametrize("near", [approx, pytest.approx], ids=["imported", "attribute"])
@pytest.mark.parametrize("form", [float, np.atleast_1d, lambda v: [v], lambda v: {"volume": v}])
def test_a_tiny_value_is_held_to_its_relative_tolerance(near, form):
    volume = form(1e-14)
    assert form(0.0) != near(volume) and form(0.0) != near(volume, rel=0.5)
    assert form(1.02e-14) != near(volume, rel=0.01) and form(1.02e-14) == near(volume, rel=0.03)
    assert form(1.00001e-14) != near(volume) and form(1.0000001e-14) == near(volume)


def test_a_stated_absolute_tolerance_stands_alone():
    assert approx(0, abs=1e-12) == 1e-13
    assert approx(1, abs=1e-9) != 1 + 1e-7


def hidden_floors(source):
    """Lines that compare to decimal places, or with NumPy's default of atol = 1e-8."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call):
            owner, _, name = ast.unparse(node.func).rpartition(".")
            stated = len(node.args) > 3 or "atol" in [keyword.arg for keyword in node.keywords]
            if name in TO_DECIMALS or (name in ("allclose", "isclose") and owner != "math" and not stated):
                yield node.lineno


def test_every_form_of_hidden_floor_is_seen():
    bad = ["np.allclose(a, b, rtol=1e-3)", "isclose(a, b).all()", "np.testing.assert_almost_equal(a, b)"]
    good = ["np.allclose(a, b, atol=0)", "np.isclose(a, b, 1e-9, 0)", "math.isclose(a, b)"]
    assert sorted(hidden_floors("\n".join(bad + good))) == [1, 2, 3]


def test_no_comparison_has_a_hidden_floor():
    paths = [path for folder in ("fewear", "tests", "benchmarks") for path in (ROOT / folder).rglob("*.py")]
    found = [
        f"{path.relative_to(ROOT)}:{line}" for path in paths for line in hidden_floors(path.read_bytes())
    ]
    assert paths and not found, "state atol, or use numpy.testing.assert_allclose"
