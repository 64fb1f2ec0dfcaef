"""Positions are told from heights by their structure, where no heading names them."""

import numpy as np
import pytest

RANDOM = np.random.default_rng(3)
Y, X = np.mgrid[:12, :20] * np.array([3.0, 2.0])[:, None, None]
Z = RANDOM.normal(size=X.shape).round(3)
MAP = {"x": X, "y": Y, "z": Z, "t": 0.01 * np.arange(Z.size), "i": RANDOM.uniform(size=Z.size)}
LINE = MAP | {"x": 2.0 * np.arange(Z.size), "y": np.full(Z.size, 7.0)}
UNITS = {"height_unit": 1e-6, "lateral_unit": 1e-6}


def text(columns, order, heading="", rows=slice(None)):
    table = np.column_stack([columns[name].ravel() for name in order])[rows]
    return heading + "".join(",".join(f"{value:.4f}" for value in row) + "\n" for row in table)


def assert_read(scan, heights, spacing):
    assert scan.topography.heights == pytest.approx(1e-6 * heights, abs=1e-12)
    assert scan.topography.spacing[: len(spacing)] == pytest.approx(1e-6 * np.array(spacing), rel=2e-3)


@pytest.mark.parametrize("order", ["xyz", "zxy", "xzy"])
@pytest.mark.parametrize("heading", ["", "A,B,C\n", "one [um],two [um],three [um]\n"])
@pytest.mark.parametrize("rows", [slice(None), RANDOM.permutation(Z.size)], ids=["raster", "shuffled"])
@pytest.mark.parametrize("heights", [Z, Z.round()], ids=["fine", "few levels"])
def test_the_grid_is_found_wherever_the_heights_stand(read, caplog, order, heading, rows, heights):
    assert_read(read(text(MAP | {"z": heights}, order, heading, rows), **UNITS), heights, (2, 3))
    assert not caplog.records


def test_a_jittered_grid_after_its_heights(read, caplog):
    shaken = MAP | {"x": X + RANDOM.uniform(-0.01, 0.01, X.shape)}
    assert_read(read(text(shaken, "zxy"), **UNITS), Z, (2, 3))
    assert not caplog.records


@pytest.mark.parametrize(("order", "column"), [("txyz", 4), ("xytz", 4), ("zxyi", 1), ("zxyt", 1)])
def test_a_map_with_a_further_column(read, caplog, order, column):
    assert_read(read(text(MAP, order), **UNITS), Z, (2, 3))
    assert f"taken from column {column}" in caplog.text


@pytest.mark.parametrize("order", ["zx", "xz", "zxy", "xyz", "yxz", "zyx", "xzi"])
def test_a_profile_in_any_order(read, caplog, order):
    assert_read(read(text(LINE, order), **UNITS), Z.reshape(1, -1), (2,))
    assert not caplog.records


@pytest.mark.parametrize("order", ["txz", "xtz", "tzx", "ztx", "txyz"])
@pytest.mark.parametrize("jitter", [0, 0.009])
def test_a_clock_without_a_heading_is_never_taken_in_silence(read, caplog, order, jitter):
    columns = LINE | {"t": LINE["t"] + RANDOM.uniform(0, jitter, Z.size)}
    assert_read(read(text(columns, order), spacing=(2e-6, 2e-6), **UNITS), Z.reshape(1, -1), (2,))
    assert "one may be a clock, so the spacing is a guess" in caplog.text


@pytest.mark.parametrize("heading", ["a [s],b [um],c [um]", "a,b (um),c (um)", "a,x,c", "time,b,c"])
def test_a_heading_tells_the_stage_from_the_clock(read, caplog, heading):
    assert_read(read(text(LINE, "txz", heading + "\n"), **UNITS), Z.reshape(1, -1), (2,))
    assert "guess" not in caplog.text


def test_scattered_points_say_which_columns_were_taken(read, caplog):
    read(text(MAP | {"x": RANDOM.uniform(size=Z.size), "y": RANDOM.uniform(size=Z.size)}, "zxy"), **UNITS)
    assert "column 1 and column 2 are taken for x and y" in caplog.text


def test_a_row_of_units_with_a_time_keeps_the_names_above_it(read, caplog):
    assert_read(read(text(MAP, "tyxz", "Time,Y,X,Z\ns,um,um,um\n")), Z, (2, 3))
    assert not caplog.records


def test_heights_that_rise_like_a_position(read, caplog):
    read(text(LINE, "tx"), **UNITS)
    assert "column 2, which rises like a position" in caplog.text
