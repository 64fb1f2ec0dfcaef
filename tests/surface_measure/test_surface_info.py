"""`fewear surface info`, on made-up files and against instruments' own results."""

import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from fewear import surface
from fewear.cli import main
from fewear.surface.parameters.material import MaterialCurve

DATA = Path(__file__).parents[3] / "shared/data/surfaces"
needs_data = pytest.mark.skipif(not DATA.exists(), reason="needs the instrument files")


def info(*arguments, status=0):
    result = CliRunner().invoke(main, ["surface", "info", *map(str, arguments)])
    assert result.exit_code == status, result.output
    return result


def published(name):
    return json.loads((DATA / "expected.json").read_text("utf-8"))["files"][name]["published"]["values"]


@needs_data
def test_mitutoyo_certificate():
    file = DATA / "mitutoyo_2_mock.xlsx"
    got = json.loads(info(file, "--json", "--filtered", "--iso4287", "--sections", 4).stdout)["parameters"]
    got |= {"Mr1_percent": 100 * got["Rmrk1"], "Mr2_percent": 100 * got["Rmrk2"]}
    wanted = published(file.name) | {"Rc": 13.306e-6, "Rdq": 0.157, "Rzmax": 22.062e-6}
    # The counting of elements is partly the maker's choice. For the Rk family, see the next test.
    loose = {"RSm": 0.01, "Rc": 0.01, "Rdq": 3e-3, "Rsk": 3e-3}
    loose |= {"Rk": 0.01, "Rpk": 0.07, "Rvk": 0.02, "Mr1_percent": 0.17, "Mr2_percent": 0.015}
    for name, value in wanted.items():
        assert got[name] == pytest.approx(value, loose.get(name, 3e-4)), name


@needs_data
def test_certificate_core_follows_from_a_coarsely_sampled_curve():
    """The instrument takes its secant at round ratios, and sums 100 levels of the curve as rectangles."""
    z = surface.read(DATA / "mitutoyo_2_mock.xlsx").heights
    curve, wanted = MaterialCurve(z, 0.0), published("mitutoyo_2_mock.xlsx")
    starts = np.arange(0, 0.61, 0.05)
    depths = (curve.height(starts) - curve.height(starts + 0.4)) / 0.4
    top = curve.height(starts[depths.argmin()]) + depths.min() * starts[depths.argmin()]
    table = np.linspace(z.min(), z.max(), 101)
    limits = [100 * curve.ratio(table[np.searchsorted(table, each)]) for each in (top, top - depths.min())]
    assert 1e6 * depths.min() == pytest.approx(1e6 * wanted["Rk"], abs=1e-3)
    assert limits == pytest.approx([wanted["Mr1_percent"], wanted["Mr2_percent"]], abs=1e-3)
    ratios, (peak, dale) = np.array([*map(curve.ratio, table[:-1])]), np.divide(limits, 100)
    rectangles = 2e6 * (table[1] - table[0]) * np.array([ratios, 1 - ratios])
    areas = [rectangles[0, ratios <= peak + 1e-9].sum(), rectangles[1, ratios >= dale - 1e-9].sum()]
    assert np.divide(areas, [peak, 1 - dale]) == pytest.approx([2.912, 3.980], abs=5e-4)


@needs_data
def test_dektak_results_between_its_cursors():
    got = json.loads(info(DATA / "dektak-1.csv", "--json", "--crop-x", "468um", "733um").stdout)["parameters"]
    for name, value in published("dektak-1.csv").items():
        assert got["P" + name[1:]] == pytest.approx(value, 1e-3)


def test_cutoff_separates_roughness_from_waviness(tmp_path):
    x = np.arange(9601) * 0.5e-3
    z = np.sin(2 * np.pi * x / 0.1) + 5 * np.sin(2 * np.pi * x / 4.8)
    np.savetxt(file := tmp_path / "trace.txt", np.column_stack([x, z]))
    units = ("--lateral-unit", "mm", "--height-unit", "um")
    got = json.loads(info(file, *units, "--json", "--cutoff", "0.8mm", "--iso4287").stdout)["parameters"]
    assert (got["sections"], got["RSm"], got["Ra"]) == pytest.approx((5, 1e-4, 2e-6 / np.pi), 0.02)
    assert "Pa " in info(file, *units).stdout
    assert "trace.txt: l_filter" in info(file, *units, "--cutoff", "8mm", status=2).stderr
    assert "no unit" in info(file, *units, "--cutoff", "8", status=2).stderr
    assert "being measured" in info(file, *units, "--save", file, status=2).stderr


def test_saved_surface_measures_the_same_and_plots_are_written(tmp_path):
    np.save(file := tmp_path / "map.npy", np.random.default_rng(0).normal(size=(40, 50)))
    reading = ("--height-unit", "um", "--spacing", "1um", "--spacing", "2um")
    outputs = ("--save", tmp_path / "out.x3p", "--plots", tmp_path / "plots")
    first = json.loads(info(file, *reading, "--s-filter", "10um", "--json", *outputs).stdout)
    assert (first["shape"], first["spacing"]) == ([50, 40], pytest.approx([1e-6, 2e-6]))
    again = surface.info(tmp_path / "out.x3p", level="none")
    assert again["parameters"] == pytest.approx(first["parameters"], rel=1e-4, abs=0)
    assert len(list((tmp_path / "plots").glob("*.png"))) == 5
    assert "RSm1" in info(file, *reading, "--thesis").stdout


@pytest.mark.parametrize(("rows", "name"), [(1, "Rk"), (12, "Sk")])
def test_grooves_do_not_widen_the_core_of_a_plateau(rows, name):
    x = 2e-6 * np.arange(2800)
    plateau = 0.1e-6 * np.random.default_rng(0).standard_normal((rows, len(x)))
    grooved = plateau - 5e-6 * np.maximum(1 - np.abs(x % 700e-6 - 350e-6) / 30e-6, 0)
    true = 1e6 * MaterialCurve(grooved, 0.0).core()["k"]
    scan = surface.Topography(grooved + 1e-6 * np.sin(2 * np.pi * x / 6e-3), (2e-6, 2e-6))
    usual, linear, robust = (
        surface.measure(scan, l_filter=0.8e-3, robust=choice)["parameters"] for choice in (None, False, True)
    )
    assert 1e6 * usual[name] == pytest.approx(true, rel=0.03)
    assert 1e6 * linear[name] > 1.5 * true
    assert usual[name] == robust[name]
    assert usual[f"{name[0]}a"] == linear[f"{name[0]}a"] != robust[f"{name[0]}a"]
