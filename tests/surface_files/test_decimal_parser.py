import numpy as np
import pytest
from numpy.testing import assert_array_equal

from fewear.io.digits import parse_decimals


@pytest.mark.parametrize(("mark", "point"), [(",", "."), (";", ","), ("\t", "."), (" ", ",")])
@pytest.mark.parametrize("style", ["{:.5f}", "{:+.8E}", " {:.12g} ", "{:.0f}"])
def test_agrees_exactly_with_python(mark, point, style):
    rng = np.random.default_rng(0)
    values = rng.normal(size=(50, 7)) * 10.0 ** rng.integers(-6, 7, (50, 7))
    values[3, 2] = np.nan
    words = [[style.format(value).replace("+NAN", "NaN") for value in row] for row in values]
    text = "\n\n".join(mark.join(row) for row in words).replace(".", point)
    assert_array_equal(parse_decimals(text, mark, point), [list(map(float, row)) for row in words])


def test_empty_cells_are_missing_and_empty_rows_are_skipped():
    assert_array_equal(parse_decimals(",1,\n,,\n2,,3", ",", "."), [[np.nan, 1, np.nan], [2, np.nan, 3]])


@pytest.mark.parametrize(
    "word", ["1e", "1e-", "-", "1.2.3", "1 2", "1,2", "1-2", "n", "1e99", "0.12345678901234567"]
)
def test_anything_else_is_declined(word):
    assert parse_decimals(f"1,2\n3,{word}", ",", ".") is None
