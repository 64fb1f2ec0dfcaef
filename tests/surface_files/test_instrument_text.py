"""Instruments' text exports, and columns that only count."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fewear import InputError

Z = np.random.default_rng(0).normal(size=(5, 7)).round(3)
HOLED = np.where(np.arange(35).reshape(5, 7) % 17, Z, np.nan)  # At the first, a middle and the last point.
ROW, COLUMN = (index.ravel() for index in np.indices(Z.shape))


def text(rows, mark="\t", end="\n"):
    return "".join(mark.join(map(str, row)) + end for row in rows)


def assert_scan(scan, heights, spacing):
    assert_allclose(scan.topography.heights, heights, rtol=1e-6, atol=1e-18)
    assert_allclose(scan.topography.spacing, spacing)


def wyko(layout, in_nm, mark, bad):
    head = [[f"Wyko ASCII Data File Format {layout}", in_nm, 1], ["X Size", 7], ["Y Size", 5]]
    head += [["Block Name", "Type", "Length", "Value"], ["Pixel_size", 7, 4, 0.002], ["Aspect", 7, 4, 1.5]]
    head += [["Wavelength", 7, 4, 600], ["Mult", 7, 4, 1], ["Title", 5, 4, "pin 3"], ["RAW_DATA", 3, 140, ""]]
    points = [HOLED.T, np.c_[COLUMN, ROW, HOLED.ravel()], np.c_[COLUMN * 0.002, ROW * 0.003, HOLED.ravel()]]
    body = text(points[layout], mark, "\n" if layout else f"{mark}\n").replace("nan", bad)
    return text(head, mark) + body + text([["Intensity", 3, 35, ""], *np.ones((7, 5))], mark)


@pytest.mark.parametrize("layout", [0, 1, 2])
@pytest.mark.parametrize(("in_nm", "mark", "bad"), [(1, "\t", "Bad"), (0, ",", ""), (1, " ", "Bad")])
def test_wyko_has_a_line_for_each_x(read, layout, in_nm, mark, bad):
    scan = read(wyko(layout, in_nm, mark, bad), "scan.asc")
    assert_scan(scan, HOLED * (1e-9 if in_nm else 600e-9), (2e-6, 3e-6))


def zygo(kind, *blocks, pixel=2e-6):
    head = [f"Zygo {kind} Data File - Format 1", '1 9 2 0 "date"', "0 0 2 1 1 255", "10 20 7 5", *['""'] * 3]
    head += [f"0 0.5 6e-07 0.3 1 0 {pixel} 1", '40 24 0 0 1 0 ""', "0 0 1 36", "1 1 100 0", '0 ""', "1 0.01"]
    return "\n".join(head) + "\n#\n" + "".join(f"{block}#\n" for block in blocks)


POINTS = text(zip(COLUMN + 10, ROW + 20, HOLED.ravel(), strict=True), " ")


@pytest.mark.parametrize("dropout", ["No Data", "19660.799927"])
def test_zygo_xyz(read, dropout):
    assert_scan(read(zygo("XYZ", POINTS.replace("nan", dropout)), "scan.xyz"), HOLED * 1e-6, 2e-6)


def test_zygo_ascii(read):
    counts = np.nan_to_num(np.rint(1000 * HOLED), nan=2147483640).astype(int).ravel()
    content = zygo("ASCII", "17 18\n", text(np.split(counts, [10, 20, 30]), " "))
    assert_scan(read(content, "scan.asc"), 1000 * HOLED * 3e-7 / 32768, 2e-6)


def nanoscope(start, quote):
    image = ["\\*Ciao image list", "\\Samps/line: 7", "\\Number of lines: 5", "\\Scan Size: 14 15 ~m"]
    lines = [start, "\\Scan Size: 14000 nm", *image, '\\@2:Image Data: S [Phase] "Phase"']
    lines += [*image, '\\@2:Image Data: S [ZSensor] "Height Sensor"', "\\*File list end"]
    return "".join(f"{quote}{line}{quote}\n" for line in lines)


IMAGES = f"\\Exported image units: °\n{text(9 * Z)}\\Exported image units: nm\n{text(Z)}"


@pytest.mark.parametrize(
    "content",
    [
        nanoscope("?*File list", '"') + IMAGES,
        nanoscope("\\*File list", "") + IMAGES,
        nanoscope("\\*File list", '"')
        + "Phase(°) Height_Sensor(nm)\n"
        + text(np.c_[9 * Z.ravel(), Z.ravel()]),
    ],
    ids=range(3),
)
def test_nanoscope_text(read, content):
    assert_scan(read(content), Z * 1e-9, (2e-6, 3e-6))
    with pytest.raises(InputError, match="does not hold heights"):
        read(content, channel="Phase")


@pytest.mark.parametrize(
    "line",
    [
        "\\Exported image units: nm",
        "# Exported image units: nm",
        "Height unit: nm",
        "Z-axis units = nm",
        "Единицы измерения: нм",
    ],
)
def test_unit_lines(read, line):
    wide = np.tile(Z, 2)
    assert_scan(read(f"{line}\n{text(wide)}", spacing=(1e-6, 1e-6)), wide * 1e-9, 1e-6)


N, X = np.arange(35) + 37, 5.0 * np.arange(35) - 1.4


@pytest.mark.parametrize(
    ("heading", "columns"),
    [
        ("Counter,Altitude (µm),Encoder1 (µm),Encoder2 (µm),Row number", [N, Z.ravel(), X, 0 * X, 0 * N + 1]),
        ("Sample #,Position (um),Raw (um)", [10 * N, X, Z.ravel()]),
        ("Messung,Wert (um),Weg (um)", [N, Z.ravel(), X]),
        ("Time (s),Stage (um),Sensor (um)", [N / 50, X, Z.ravel()]),
        ("Height (um),Intensity,Stage (um)", [Z.ravel(), Z.ravel() ** 2, X]),
        ("Номер,x (мкм),Высота (мкм)", [N, X, Z.ravel()]),
        ("", [N, Z.ravel(), X]),
    ],
)
def test_a_counter_is_not_a_position(read, heading, columns):
    units = {} if heading else {"lateral_unit": 1e-6, "height_unit": 1e-6}
    assert_scan(read(f"{heading}\n{text(np.transpose(columns), ',')}", **units), [Z.ravel() * 1e-6], 5e-6)


def test_a_map_beside_a_counter(read):
    content = "Counter\tAltitude (µm)\tEncoder1 (µm)\tEncoder2 (µm)\tRow number\n"
    assert_scan(read(content + text(np.c_[N, Z.ravel(), 2 * COLUMN, 3 * ROW, ROW])), Z * 1e-6, (2e-6, 3e-6))


@pytest.mark.parametrize(
    ("heading", "columns", "shape"),
    [
        ("Sample,Height (um)", [N], (1, 35)),
        ("Time [ms],Raw (um)", [N / 8], (1, 35)),
        ("Row,Column,Height (um)", [ROW, COLUMN], (5, 7)),
        ("Counter,Row number,Height (um)", [N, ROW], (5, 7)),
    ],
)
def test_counters_alone_need_a_spacing(read, heading, columns, shape):
    content = f"{heading}\n{text(np.transpose([*columns, Z.ravel()]), ',')}"
    with pytest.raises(InputError, match=r"^spacing: .*is a counter"):
        read(content, lateral_unit=1e-6)
    assert_scan(read(content, spacing=(2e-6, 2e-6)), Z.reshape(shape) * 1e-6, 2e-6)


def test_a_row_of_totals_is_not_a_point(read):
    content = "part,x (um),z (um)\n" + text((("A", x, z) for x, z in zip(X, Z.ravel(), strict=True)), ",")
    assert_scan(read(content + "Mean,83.6,0.1\n"), [Z.ravel() * 1e-6], 5e-6)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (wyko(0, 1, "\t", "Bad").split("Intensity")[0].rsplit("\n", 2)[0], "truncated"),
        (wyko(0, 1, "\t", "Bad").replace("Pixel_size", "Other"), "distance between points"),
        (zygo("XYZ", POINTS).rsplit("\n", 4)[0], "truncated"),
        (zygo("XYZ", POINTS, pixel=0), "distance between points"),
        (zygo("XYZ", POINTS + "99 20 1\n"), "not among"),
        ((nanoscope("?*File list", "") + IMAGES).rsplit("\n", 2)[0], "truncated"),
        ("x (mm),z (?m)\n" + text(np.c_[X, Z.ravel() / 1000], ","), "does not state its height unit"),
    ],
    ids=range(7),
)
def test_refusals(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)
