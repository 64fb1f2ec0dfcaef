import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

from fewear import InputError
from fewear.model.result import SurfaceFrame
from fewear.output.files.tables import write_face
from fewear.surface.readers import read_scan, stored, table

ROWS = [(0.0, 1.5), (0.5, -2.25), (1.0, 0.75), (1.5, 3.5)]
PROFILE = np.array([[1.5e-6, -2.25e-6, 0.75e-6, 3.5e-6]])
Z = np.random.default_rng(0).normal(size=(14, 11)).round(3)
X, Y = np.meshgrid(2.0 * np.arange(11), 3.0 * np.arange(14))
CLOUD = np.c_[X.ravel(), Y.ravel(), Z.ravel()]
UM = {"lateral_unit": 1e-6, "height_unit": 1e-6}
GRID = {"spacing": (2e-6, 3e-6), "height_unit": 1e-6}


def text(rows, mark=",", end="\n"):
    return "".join(mark.join(map(str, row)) + end for row in rows)


def assert_areal(scan, heights=Z, rtol=1e-9):
    assert_allclose(scan.topography.heights, heights * 1e-6, atol=1e-18)
    assert_allclose(scan.topography.spacing, (2e-6, 3e-6), rtol=rtol)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("row", "decimal"),
    [(row, mark) for row in ("{};{}", "{}\t{}", "  {}   {}", '"{}","{}"', ";{};{}") for mark in ".,"]
    + [("{},{},,", "."), ("{}, {}", ".")],
)
def test_profile_dialects(read, row, decimal, end):
    lines = ["Scan 7", "4", "x [mm], z [µm]", *(row.format(*r).replace(".", decimal) for r in ROWS), "End"]
    surface = read(end.join(lines)).topography
    assert_allclose(surface.heights, PROFILE)
    assert_allclose(surface.spacing, 5e-4)


@pytest.mark.parametrize(
    "header",
    [
        "X,Z\nmm,um",
        "x_mm,z_um",
        "x / mm,z / µm",
        "# x (mm) z (um)",
        "X unit: mm\nZ unit: um",
        "x in mm,z in um",
    ],
)
def test_unit_headings(read, header):
    surface = read(f"{header}\n{text(ROWS)}").topography
    assert_allclose(surface.heights, PROFILE)
    assert_allclose(surface.spacing, 5e-4)


def test_an_index_column_is_skipped(read):
    scan = read("No.,Position (mm),Raw (um)\n" + text((n, *row) for n, row in enumerate(ROWS)))
    assert_allclose(scan.topography.heights, PROFILE)


def test_heights_alone_take_a_spacing(read):
    assert_allclose(read("1,5\n-2,25\n0,75\n3,5", **GRID).topography.heights, PROFILE)


def test_uneven_positions_are_kept_and_can_be_evened(read):
    x = np.arange(50.0) + np.r_[0, np.random.default_rng(1).uniform(-0.2, 0.2, 48), 0]
    scan = read(text(np.c_[x, x / 3][::-1]), **UM)
    assert_allclose(scan.positions, x * 1e-6)
    assert_allclose(scan.even().heights[0], np.arange(50) / 3e6)


def test_rounded_positions_add_no_noise(read):
    x = 0.15625 * np.arange(321)
    assert_allclose(read(text(np.c_[x.round(1), x]), **UM).even().heights[0], x * 1e-6)


@pytest.mark.parametrize("missing", ["", "NaN", "***", "#N/A", "-", "1.#QNAN", "3.4e38"])
@pytest.mark.parametrize("mark", [",", ";", "\t"])
def test_missing_heights(read, missing, mark):
    holed = Z.copy()
    holed[0, 0] = holed[3, 4:7] = holed[5, -1] = holed[-1, -1] = np.nan
    assert_areal(read(text(holed, mark).replace("nan", missing), **GRID), holed)


@pytest.mark.parametrize(
    "header",
    [
        "# Channel: Z\n# Width: 22.00 µm\n# Height: 0.042 mm\n# Value units: µm",
        "# Kanal: Z\n# Breite: 22,00 µm\n# Höhe: 42,00 µm\n# Werteinheiten: µm",
        "X spacing (um)\t2\nY spacing (nm)\t3000\nUnit\tum",
    ],
)
def test_matrix_headers(read, header):
    assert_areal(read(f"{header}\n{text(Z, chr(9))}"))


@pytest.mark.parametrize("corner", ["", "0", "y\\x"])
@pytest.mark.parametrize("mark", [",", " "])
def test_matrix_with_axes(read, corner, mark):
    assert_areal(read(text([[corner, *X[0]], *np.c_[Y[:, 0], Z]], mark), **UM))


def test_a_tilted_plane_keeps_its_edges(read):
    assert_areal(read(text(X / 9 + Y / 7), **GRID), X / 9 + Y / 7)


def test_cloud_in_any_order_with_absent_points_and_jitter(read):
    rng = np.random.default_rng(2)
    holed = Z.copy()
    holed[4] = holed[7, 3] = np.nan
    points = rng.permutation(CLOUD[np.isfinite(holed.ravel())])
    points[:, :2] += rng.uniform(-0.03, 0.03, (len(points), 2))
    assert_areal(read(text(points, " "), **UM), holed, rtol=2e-3)


def test_named_columns_and_channels(read):
    content = "y [um],x [um],height [um],wear_depth [nm],pressure [Pa]\n"
    content += text(np.c_[CLOUD[:, [1, 0, 2]], 2000 * Z.ravel(), X.ravel()])
    assert_areal(read(content))
    assert_areal(read(content, channel="wear_depth"), 2 * Z)
    with pytest.raises(InputError, match=r"channel: .*not a length"):
        read(content, channel="pressure")


@pytest.mark.parametrize("graded", [True, False])
def test_points_off_a_regular_grid_are_interpolated(read, graded, caplog):
    x, y = (X.ravel() ** 2, Y.ravel() ** 2) if graded else np.random.default_rng(3).uniform(0, 50, (2, 400))
    surface = read(text(np.c_[x, y, 0.1 * x - 0.2 * y]), **UM).topography
    for axis, slope in ((1, 0.1), (0, -0.2)):
        slopes = np.diff(surface.heights, axis=axis) / surface.spacing[1 - axis]
        assert_allclose([np.nanmin(slopes), np.nanmax(slopes)], slope)
    assert "interpolated" in caplog.text


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_blocks_join_up(read, monkeypatch, encoding, end):
    monkeypatch.setattr(table, "_BLOCK", 501)
    assert_areal(read(f"x [µm];y [µm];z [µm]{end}{text(CLOUD, ';', end)}End".encode(encoding)))


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Points")
    for row in [
        ["Sample 3"],
        [],
        [None, "x", "y", "z"],
        [None, "µm", "µm", "µm"],
        *([None, *p] for p in CLOUD),
    ]:
        sheet.append(row)
    book.save(tmp_path / "scan.xlsx")
    assert_areal(read_scan(tmp_path / "scan.xlsx"))


@pytest.mark.parametrize(
    ("content", "options", "start", "cause"),
    [
        (text(ROWS), {"height_unit": 1e-6}, "lateral_unit", "does not state"),
        ("Length 3 mm, range 5 um\n" + text(ROWS), {"lateral_unit": 1e-3}, "height_unit", "does not state"),
        (text(Z), UM, "spacing", "does not state"),
        ("x [m],z [um]\n" + text(ROWS), {}, "lateral_unit", "implausible"),
        ("x [um],z [m]\n" + text(ROWS), {}, "height_unit", "implausible"),
        ("0 1\n1 2\n2 oops\n3 3", UM, "file", "line 3"),
        ("0 1\n1 oops\n2 2\n3 3\n4 1", UM, "file", "line 2"),
        ("0.0 1\n2.5 2\n1.0 3\n3.0 3", UM, "file", "rise"),
        (text(Z)[:-20], GRID, "file", "line 14.*cut short"),
        (text(np.r_[CLOUD, CLOUD]), UM, "file", "repeat"),
        ("only words", UM, "file", "no table"),
        ("", UM, "file", "empty"),
    ],
    ids=range(12),
)
def test_refusals(read, content, options, start, cause):
    with pytest.raises(InputError, match=f"^{start}: .*scan.txt: .*{cause}"):
        read(content, **options)


def test_the_size_limit(read, monkeypatch):
    monkeypatch.setattr(stored, "MAX_POINTS", 100)
    with pytest.raises(InputError, match="above the limit"):
        read(text(Z), **GRID)


def test_a_damaged_first_row_is_not_dropped_silently(read, caplog):
    assert read("x,z\n#REF!,1\n1,2\n2,3\n3,4", **UM).topography.heights.size == 3
    assert "line 2" in caplog.text


@pytest.mark.parametrize(
    "content",
    [
        "Raw (um),Lateral (mm)\n" + text(row[::-1] for row in ROWS),
        "part,x (mm),z (um),remark\n" + text(("A7", *row, "as ground") for row in ROWS),
        "x (mm),z (um),\n0.0,1.5,cleaned first\n" + text(ROWS[1:]),
        "x,z,force\nmm,um,\n" + text((*row, 3) for row in ROWS),
        "X;Y;valid\n[mm];[um];[1/0]\n" + text(((*row, 1) for row in ROWS), ";"),
        "x (mm),y (mm),z (um)\n" + text((0.6 * x, 0.8 * x, z) for x, z in ROWS),
        "x (mm),y (mm),z (um)\n" + text((2, x, z) for x, z in ROWS),
    ],
    ids=range(7),
)
def test_profiles_among_other_columns(read, content):
    surface = read(content).topography
    assert_allclose(surface.heights, PROFILE)
    assert_allclose(surface.spacing, 5e-4)


def test_several_images_in_one_file_are_channels(read):
    pytest.importorskip("SurfaceTopography")
    head = "# Channel: {}\n# Width: 22 µm\n# Height: 42 µm\n# Value units: µm\n"
    content = head.format("Trace") + text(Z, "\t") + "\n" + head.format("Retrace") + text(2 * Z, "\t")
    assert_areal(read(content))
    assert_areal(read(content, channel="Retrace"), 2 * Z)


@pytest.mark.parametrize("dim", [1, 2])
def test_worn_faces_open_without_options(tmp_path, dim):
    position = 1e-6 * (CLOUD[:, :2] if dim == 2 else CLOUD[:11, :1])
    height = 1e-6 * Z.ravel()[: len(position)]
    face = SurfaceFrame(0, 0, position, height, depth=2 * height, pressure=0 * height)
    write_face(face, False, tmp_path / "face.csv")
    assert_allclose(read_scan(tmp_path / "face.csv").topography.heights.ravel(), height)
    assert_allclose(read_scan(tmp_path / "face.csv", channel=1).topography.heights.ravel(), 2 * height)
