"""`calibrate` on tables as rigs log them and people type them."""

import json

import numpy as np
import openpyxl
import pytest
import tomli_w
from builders import BALL, RIGID_FLAT, STEEL, K, case, sliding
from click.testing import CliRunner
from numpy.testing import assert_allclose

import fewear
from fewear.analytic import scars
from fewear.cli import main

PIN = {"shape": "pin", "radius": "1 mm", "height": "5 mm", "material": STEEL}
RATE = 1e6 * K * 10 / (np.pi * 1e-6)  # In µm per m, under the case's 10 N.
S = np.linspace(100, 2000, 20)
HEAD = "distance [m],depth [um]"


def rig(body=PIN):
    wear = {"law": "archard", "k": "3e-8 mm^3/(N*m)"}
    return case("axisymmetric", body | {"wear": wear}, RIGID_FLAT, 10, sliding(50))


def lines(heading, *columns):
    return "\n".join([heading, *(",".join(map(str, row)) for row in zip(*columns, strict=True))]) + "\n"


@pytest.fixture
def fit(tmp_path):
    def fit(text, body=PIN, encoding="utf-8", **options):
        (tmp_path / "data.csv").write_text(text, encoding)
        return fewear.calibrate(rig(body), tmp_path / "data.csv", "k", **options)

    return fit


def assert_k(facts, rtol=5e-4):
    assert_allclose(facts["constants"]["k"]["value"], K, rtol=rtol)


def test_a_raw_log_through_the_command(tmp_path):
    """The sensor falls from 3300 µm, by 30 µm more in the first metres. Load and speed are measured."""
    rng, distance = np.random.default_rng(0), np.linspace(0, 2000, 200)
    sensor = 3300 - 2 * RATE * distance - 30 * (1 - np.exp(-distance / 40))
    load, speed = 20 + 0.2 * rng.standard_normal(200), np.r_[0, 112, 65 + rng.integers(-1, 2, 198)]
    rows = zip(speed, load, distance, sensor, strict=True)
    text = "Data file\t\tA.TSV\n160210\t\t\n\nTest started at 21:06:37\n"
    text += "\tTest Time\tSpeed\tMass\tLoad\tDistance\tFriction Force\tDisplacement\tFriction Force\t\n"
    text += "".join(f"\t6,\t{v}\t2000\t{f:.3f}\t{s:.3f}\t4.1\t{z:.3f}\t4.1\t\n" for v, f, s, z in rows)
    (tmp_path / "a.tsv").write_text(text.replace(".", ",") + "Test completed")
    (tmp_path / "rig.toml").write_text(tomli_w.dumps(rig() | {"model": {"kind": "axisymmetric"}}))
    words = [
        "calibrate",
        str(tmp_path / "rig.toml"),
        str(tmp_path / "a.tsv"),
        "--column",
        "depth=displacement",
    ]
    words += ["--unit", "depth=um", "--unit", "distance=m", "--unit", "force=N", "--running-in", "400 m"]
    assert "--sign -1" in CliRunner().invoke(main, [*words, "--fit", "k"]).output
    words += ["--sign", "-1", "--fit", "k"]
    facts = json.loads(CliRunner().invoke(main, [*words, "--json"]).stdout)
    assert_k(facts, 2e-3)
    (series,) = facts["series"]
    assert_allclose([series["offset"], series["force"]], [-3270e-6, 20], rtol=1e-3)
    assert min(series["distance"]) > 400
    assert "the case's speed is used" in facts["warnings"][0]
    assert "Offset of a.tsv" in CliRunner().invoke(main, words).stdout


def test_an_offset_on_a_curve_that_bends(fit):
    depth = np.array([1e6 * scars.cap_depth(K * 10 * s, 5e-3) for s in S])
    facts = fit(lines(HEAD, [0, *S], [0, *(depth + 50)]), BALL, offset=True)
    assert_k(facts)
    assert_allclose(facts["series"][0]["offset"], 50e-6, rtol=1e-3)


@pytest.mark.parametrize("named", [True, False])
def test_each_test_has_its_own_offset(fit, named):
    distance, zero = (
        (np.repeat(S, 2), np.tile([5, -70], 20)) if named else (np.tile(S, 2), np.repeat([5, -70], 20))
    )
    heading = f"{HEAD},{'Specimen no.' if named else 'x'}"
    facts = fit(lines(heading, distance, RATE * distance + zero, np.where(zero > 0, "A", "B")), offset=True)
    assert_k(facts)
    assert_allclose([one["offset"] for one in facts["series"]], [5e-6, -70e-6], rtol=1e-2)


def test_the_interval_with_an_offset_is_that_of_a_straight_line(fit):
    from scipy.stats import linregress, t

    depth = RATE * (S[:5] + np.array([1, -2, 0, 2, -1])) + 40
    line, constant = linregress(S[:5], depth), fit(lines(HEAD, S[:5], depth), offset=True)["constants"]["k"]
    assert_allclose(constant["value"], K * line.slope / RATE, rtol=1e-4)
    margin = np.log(constant["interval"][1] / constant["value"])
    assert_allclose(margin, t.ppf(0.975, 3) * line.stderr / line.slope, rtol=1e-3)


def test_weighings_against_revolutions(fit):
    mass = 12.5 - 7850e3 * K * 10 * S
    options = {
        "columns": {"distance": "Laps", "mass": 2},
        "units": {"distance": "125 mm"},
        "density": "7.85 g/cm^3",
    }
    text = lines("Laps,Pin (g)", S / 0.125, mass)
    assert_k(fit(text, sign=-1, offset=True, **options))
    with pytest.raises(fewear.InputError, match="falls as the distance grows"):
        fit(text, **options)


def test_friction_is_not_the_load(fit):
    facts = fit(lines(f"{HEAD},Friction force (N)", S, RATE * S, 0 * S + 3))
    assert_k(facts)
    assert not facts["warnings"]


def test_russian_headings_in_windows_1251(fit):
    text = lines("Путь трения (м),Линейный износ (мкм),Нагрузка (Н)", S, 2 * RATE * S, 0 * S + 20)
    assert_k(fit(text + "Итого,900,400", encoding="cp1251"))


def test_sheets_are_tests(tmp_path):
    book = openpyxl.Workbook()
    for load in (5, 20):
        sheet = book.create_sheet(f"{load} N")
        for row in [
            ["Distance", "Depth", "Load"],
            ["m", "µm", "N"],
            *([s, RATE * s * load / 10, load] for s in S),
        ]:
            sheet.append(row)
    book.save(path := tmp_path / "data.xlsx")
    with pytest.raises(fewear.InputError, match=r"'5 N' and '20 N' .*--sheet"):
        fewear.calibrate(rig(), path, "k")
    assert_k(facts := fewear.calibrate(rig(), path, "k", sheets=["5 N", "20 N"]))
    assert [one["force"] for one in facts["series"]] == [5, 20]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (lines(HEAD, S, RATE * (S + 500)), "do not start from zero"),
        (lines(HEAD, [0, 100, 200], [50, 51, 52]), "not zero at the start"),
        (lines(HEAD, [*S[:4], S[:4].sum()], RATE * np.r_[S[:4], S[:4].sum()]), "sum of the others"),
        (lines(HEAD, [50, 100, 150, 200, 550], [2.51, 4.98, 7.51, 9.98, 900]), "point at 550 m"),
        (lines(f"{HEAD},Fz (N)", S, RATE * S, 0 * S + 20), "'Fz (N)' is not read"),
        (lines(f"{HEAD},load [N]", S, RATE * S, np.repeat([10, 20], 10)), "changes as the distance runs on"),
    ],
    ids=range(6),
)
def test_what_would_bias_the_fit_is_warned_of(fit, text, warning):
    assert any(warning in one for one in fit(text)["warnings"])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": {"depth": "Dept"}}, "no column 'Dept'"),
        ({"columns": {"depth": 9}}, "no column 9"),
        ({"columns": {"dept": "x"}}, "did you mean 'depth'"),
        ({"running_in": "3 km"}, "no depth beyond"),
        ({"running_in": "1850 m"}, "too little data: k and the offset"),
        ({"running_in": "5"}, "running_in: .*no unit"),
        ({"offset": True, "relative": True}, "one or the other"),
        ({"sheets": "A"}, "none of the files is a workbook"),
        ({"sign": 2}, "1 or -1"),
    ],
)
def test_bad_options_are_named(fit, options, cause):
    with pytest.raises(fewear.InputError, match=cause):
        fit(lines(HEAD, S, RATE * S), **options)


def test_loads_without_a_unit_must_not_differ(tmp_path):
    for load in (5, 20):
        (tmp_path / f"{load}.csv").write_text(lines(f"{HEAD},Load", S, RATE * S, 0 * S + load))
    with pytest.raises(fewear.InputError, match="force: differs between the files"):
        fewear.calibrate(rig(), sorted(tmp_path.iterdir()), "k")
