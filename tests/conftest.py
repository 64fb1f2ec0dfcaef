"""Takes the absolute floor out of `pytest.approx`, for every test.

As pytest ships it, `approx(x, rel=...)` also accepts anything within 1e-12, and a worn volume is 1e-14 to
1e-11 m³. This file loads before any test module, so `from pytest import approx` gets the same function.
"""

import pytest

_approx = pytest.approx


def approx(expected, rel=None, abs=None, nan_ok=False):
    """An absolute tolerance counts only if the test states it."""
    if abs is None:
        rel, abs = 1e-6 if rel is None else rel, 0
    return _approx(expected, rel=rel, abs=abs, nan_ok=nan_ok)


pytest.approx = approx
