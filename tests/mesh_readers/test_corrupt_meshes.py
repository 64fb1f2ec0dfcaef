"""Whatever is done to a file, the outcome is a sound body or an InputError."""

import random
import re

import meshio
import pytest
from reader_samples import ARCHIVE, ASSEMBLY, BULK, gmsh_bytes

from fewear.errors import InputError
from fewear.mesh.cells import reference

WORDS = [b"", b"-1", b"0", b"nan", b"inf", b"1e308", b"1.5", b"9" * 15, b"9" * 30, b"*", b",", b'"',
         b"\n", b"-",
         b"\xff" * 4, b"\xff\xff\xff\x7f", b"\0", "²".encode()]  # fmt: skip


def mutated(data, dice):
    for _ in range(dice.randint(1, 2)):
        at, lines, word = dice.randrange(len(data) + 1), data.split(b"\n"), dice.choice(WORDS)
        tokens = re.split(rb"([\w.]+)", data)
        tokens[dice.randrange(len(tokens))] = dice.choice([word, dice.choice(tokens)])
        lines[dice.randrange(len(lines))] = dice.choice([b"", dice.choice(lines)])
        overwritten = data[:at] + word + data[at + len(word) :]
        data = dice.choice([data[:at], overwritten, overwritten, b"\n".join(lines), *[b"".join(tokens)] * 3])
    return data


def refusals(load, data, name, sets, runs):
    dice, refused = random.Random(0), 0
    for _ in range(runs):
        try:
            file = load(mutated(data, dice), name)
            assert 0 <= file.info()["measure"] < float("inf")
            assert file.solid(1, *sets).mesh.measure() > 0
        except InputError:
            refused += 1
    return refused


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("order", [None, "<"])
@pytest.mark.parametrize("version", ["2.2", "4.1"])
def test_corrupt_gmsh(load, version, order):
    assert 0 < refusals(load, gmsh_bytes(version, order), "a.msh", (1, 2), 300) < 300


@pytest.mark.filterwarnings("error")
def test_corrupt_deck(load):
    assert 0 < refusals(load, ASSEMBLY.encode(), "a.inp", ("Tip", "Root", "Upper one.Body"), 500) < 500


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "name", "sets"),
    [(BULK, "a.bdf", ("BSURFS 2", "SET3 1")), (ARCHIVE, "a.cdb", ("FACE", "Back"))],
    ids=["bdf", "cdb"],
)
def test_corrupt_nastran_and_ansys(load, text, name, sets):
    assert 0 < refusals(load, text.encode(), name, sets, 300) < 300


def test_corrupt_vtu(load, tmp_path):
    points = reference("hexahedron").nodes
    mesh = meshio.Mesh(points, [("hexahedron", [range(8)])], {"z": points[:, 2]})
    meshio.write(tmp_path / "cube.vtu", mesh, binary=False)
    assert refusals(load, (tmp_path / "cube.vtu").read_bytes(), "a.vtu", (0, 1), 4) > 0
