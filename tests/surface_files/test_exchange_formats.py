import io
import struct
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fewear import InputError
from fewear.surface.readers import read_scan
from fewear.surface.topography import Topography
from fewear.surface.writers import surface_bytes, write_surface

COUNTS = np.arange(12).reshape(3, 4) ** 2
NPY = {"spacing": (1e-6 / 3, 2e-6), "height_unit": 1.0}


def surface(ny, nx):
    heights = np.random.default_rng(nx).normal(0, 1e-7, (ny, nx))
    heights[0, 0] = heights[-1, -1] = np.nan
    return Topography(heights, (1e-6 / 3, 2e-6 if ny > 1 else 1e-6 / 3))


@pytest.mark.parametrize("suffix", [".x3p", ".sdf", ".csv", ".npy"])
@pytest.mark.parametrize("shape", [(7, 12), (9, 2), (2, 3), (1, 9), (1, 2**16)])
def test_round_trip_is_exact(tmp_path, suffix, shape):
    original, path = surface(*shape), tmp_path / f"s{suffix}"
    write_surface(original, path)
    back = read_scan(path, **(NPY if suffix == ".npy" else {})).topography
    assert_array_equal(back.heights, original.heights)
    assert back.spacing == original.spacing
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == surface_bytes(original, suffix)


@pytest.mark.parametrize("suffix", [".x3p", ".sdf"])
def test_another_library_reads_what_is_written(tmp_path, suffix):
    library = pytest.importorskip("SurfaceTopography")
    original = surface(7, 12)
    write_surface(original, tmp_path / f"s{suffix}")
    other = library.read_topography(str(tmp_path / f"s{suffix}")).to_unit("m")
    assert_allclose(np.ma.filled(other.heights(), np.nan).T, original.heights)
    assert_allclose(other.pixel_size, original.spacing)


def x3p(record, files=(), z="<DataType>I</DataType><Increment>1e-9</Increment>", prologue="", size=4):
    main = f"""{prologue}<ISO5436_2 xmlns="urn:x"><Axes><CX><Increment>1,0e-6</Increment></CX>
    <CY><Increment>2e-6</Increment></CY><CZ>{z}<Offset/></CZ></Axes><Comment>R&D µ</Comment>
    <SizeX>{size}</SizeX><SizeY>3</SizeY>{record}</ISO5436_2>"""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in {"Main.XML": main.encode("cp1252"), **dict(files)}.items():
            archive.writestr(f"folder/{name}", data)
    return file.getvalue()


LINK = r"<PointDataLink>bindata\data.bin</PointDataLink>"
LISTED = "".join(f"<Datum>{n or ''}</Datum>" for n in COUNTS.ravel())
SDF_TEXT = "aISO-1.0\nNumPoints = 4\nNumProfiles = 3\nXscale = 1.0E-6\nYscale = 2.0E-6\nZscale = 1E-9\n*\n"
SDF_TEXT += " ".join(str(n or "BAD") for n in COUNTS.ravel()) + "\n*\nOperator = 7\n*\n"
SDF_HEAD = b"bISO-1.0" + bytes(34) + struct.pack("<HH4d3B", 4, 3, 1e-6, 2e-6, 1e-9, -1, 0, 5, 0)
SAMPLES = {
    "masked.x3p": x3p(
        LINK + "<ValidPointsLink>valid.bin</ValidPointsLink>",
        {"bindata/data.bin": COUNTS.astype("<i2").tobytes(), "bindata/valid.bin": b"\xfe\x0f"},
    ),
    "listed.x3p": x3p(LISTED),
    "text.sdf": SDF_TEXT.encode(),
    "binary.sdf": SDF_HEAD + np.where(COUNTS, COUNTS, -32768).astype("<i2").tobytes(),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_files_of_other_writers(read, name):
    found = read(SAMPLES[name], name).topography
    assert_allclose(found.heights, np.where(COUNTS, COUNTS * 1e-9, np.nan))
    assert found.spacing == (1e-6, 2e-6)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (x3p(LINK, {"bindata/data.bin": bytes(10**6)}), "unpacks to"),
        (x3p(LINK, {"bindata/data.bin": bytes(10)}), "truncated"),
        (x3p(LINK), "lacks"),
        (x3p(LINK, size=10**9), "above the limit"),
        (x3p(LISTED, prologue='<!DOCTYPE a [<!ENTITY b "c">]>'), "entities"),
        (SAMPLES["binary.sdf"][:-4], "truncated"),
        (SAMPLES["text.sdf"][:-30], "truncated"),
        (surface_bytes(surface(7, 12), ".csv").rsplit(b"\n", 2)[0], "truncated"),
        (surface_bytes(surface(7, 12), ".csv").replace(b"surface 1", b"surface 2"), "newer"),
    ],
    ids=range(9),
)
def test_refusals(read, content, cause):
    with pytest.raises(InputError, match=f"^file: .*: .*{cause}"):
        read(content, "scan.dat")


def test_pickles_are_not_loaded(tmp_path):
    np.save(tmp_path / "s.npy", np.array([1.0, 2.0, 3.0], object))
    with pytest.raises(InputError, match="Python objects"):
        read_scan(tmp_path / "s.npy", **NPY)


def test_nanofocus_pixels_are_nanometres(read):
    pytest.importorskip("SurfaceTopography")
    head = bytearray(3468)
    struct.pack_into("<2d", head, 16, 0.0, 2.0)
    struct.pack_into("<2I2d", head, 1368, 4, 3, 1500.0, 1600.0)
    scan = read(bytes(head) + (1 + 500 * COUNTS).astype("<u2").tobytes(), "scan.nms")
    assert_allclose(scan.topography.spacing, (1.5e-6, 1.6e-6))


@pytest.mark.parametrize("name", [*SAMPLES, "own.csv", "own.npy", "cloud.txt"])
def test_damage_gives_a_surface_or_a_clear_error(read, name):
    cloud = "x [um];y [um];z [nm]\n" + "".join(f"{n % 4};{n // 4};{n},5\n" for n in range(24))
    whole = SAMPLES.get(name) or (
        cloud.encode() if "cloud" in name else surface_bytes(surface(5, 6), name[3:])
    )
    rng = np.random.default_rng(5)
    for _ in range(60):
        data = bytearray(whole)
        at = rng.integers(10, len(data))
        data[at : at + rng.choice([0, 1, 5, 999])] = (
            rng.choice(list(b'0-,;. \n"e\xff'), 1).astype("u1").tobytes()
        )
        try:
            found = read(bytes(data), name, **(NPY if "npy" in name else {})).topography
        except InputError as error:
            assert name in str(error)
            assert not isinstance(error.__cause__, (IndexError, KeyError, TypeError, StopIteration))
        else:
            assert found.heights.ndim == 2
            assert not np.isinf(found.heights).any()
            assert min(found.spacing) > 0


def turned(read, rotation, heights=COUNTS):
    matrix = "".join(
        f"<r{i + 1}{j + 1}>{value}</r{i + 1}{j + 1}>" for (i, j), value in np.ndenumerate(rotation)
    )
    z = "<DataType>D</DataType><Increment>1e-9</Increment><Offset>1e-6</Offset>"
    data = {"bindata/data.bin": heights.astype("<f8").tobytes()}
    return read(
        x3p(f"<Rotation>{matrix}</Rotation>{LINK}", data, z, size=heights.shape[1]), "a.x3p"
    ).topography


@pytest.mark.parametrize(
    ("rotation", "heights", "spacing"),
    [
        (np.diag([1, -1, -1]), -COUNTS[::-1], (1e-6, 2e-6)),
        (np.diag([-1, -1, 1]), COUNTS[::-1, ::-1], (1e-6, 2e-6)),
        (np.diag([1, 1, -1]), -COUNTS, (1e-6, 2e-6)),
        ([[0, -1, 0], [1, 0, 0], [0, 0, 1]], COUNTS.T[:, ::-1], (2e-6, 1e-6)),
    ],
)
def test_x3p_is_turned_and_then_offset(read, rotation, heights, spacing):
    found = turned(read, rotation)
    assert_allclose(found.heights, 1e-9 * heights + 1e-6, rtol=1e-12)
    assert_allclose(found.spacing, spacing)


def test_x3p_rotation_levels_a_tilted_scan(read):
    cos, sin, x = np.cos(0.3), np.sin(0.3), np.linspace(0, 42e3, 4000)  # In nm.
    z = 5 * np.cos(2 * np.pi * x / 10e3)
    stored = np.interp(1e3 * np.arange(40), cos * x - sin * z, sin * x + cos * z)
    found = turned(read, [[cos, 0, sin], [0, 1, 0], [-sin, 0, cos]], np.tile(stored, (3, 1)))
    wanted = 5e-9 * np.cos(2 * np.pi * found.spacing[0] * np.arange(40) / 10e-6)
    assert_allclose(found.heights[1] - 1e-6, wanted, atol=8e-11)
    assert_allclose(found.spacing, (1e-6 / cos, 2e-6), rtol=1e-4)


@pytest.mark.parametrize(
    ("rotation", "warning"),
    [
        (np.zeros((3, 3)), "not a rotation"),
        ([[1, 0, 0], [0, 0, -1], [0, 1, 0]], "on edge"),
        ([[0.8, -0.6, 0], [0.6, 0.8, 0], [0, 0, 1]], "rows at 36.9°"),
    ],
)
def test_an_x3p_rotation_that_a_grid_cannot_take_is_warned_of(read, rotation, warning, caplog):
    assert_allclose(turned(read, rotation).heights, 1e-9 * COUNTS + 1e-6, rtol=1e-12)
    assert warning in caplog.text
