import re

import numpy as np
import pytest
from reader_samples import area_vector, gmsh_bytes

from fewear.errors import InputError
from fewear.mesh.cells import reference


@pytest.mark.parametrize("order", [None, "<", ">"])
@pytest.mark.parametrize("version", ["2.2", "4.1"])
def test_every_flavour_holds_the_same_plate(load, version, order):
    file = load(gmsh_bytes(version, order), "plate.msh")
    info = file.info()
    assert (info["nodes"], info["cells"], info["measure"]) == (5, {"triangle": 2}, pytest.approx(6))
    assert [tuple(each.values()) for each in info["sets"]] == [
        ("the plate", 1, 1), ("Top", 1, 1), ("5", 1, 1), ("the plate", 2, 2), ("7", 2, 2),
    ]  # fmt: skip
    for names in [("the plate", "top", "the plate"), (1, 5, 1), ("1", 2, 7)]:
        solid = file.solid(1e-3, *names)
        assert len(solid.mesh.points) == 4
        assert area_vector(solid.mesh.points, solid.contact) == pytest.approx([0, -2e-3])
        assert solid.mesh.points[solid.support, 1] == pytest.approx([3e-3, 3e-3])


# The corners that each further node lies between, as the gmsh manual draws them.
HEXAHEDRON = "01 03 04 12 15 23 26 37 45 47 56 67"


@pytest.mark.parametrize(
    ("name", "code", "parents"),
    [
        ("tetra10", 11, "01 12 02 03 23 13"),
        ("hexahedron20", 17, HEXAHEDRON),
        ("hexahedron27", 12, HEXAHEDRON + " 0123 0145 0347 1256 2367 4567 01234567"),
        ("wedge15", 18, "01 02 03 12 14 25 34 35 45"),
    ],
)
def test_quadratic_nodes_are_reordered(load, name, code, parents):
    corners = reference(name).nodes[: reference(name).corners]
    points = [*corners, *(corners[list(map(int, group))].mean(axis=0) for group in parents.split())]
    nodes = "".join(f"{i} {x} {y} {z}\n" for i, (x, y, z) in enumerate(points, 1))
    cell = " ".join(str(i + 1) for i in range(len(points)))
    file = load(
        f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{len(points)}\n{nodes}$EndNodes\n"
        f"$Elements\n1\n1 {code} 0 {cell}\n$EndElements\n",
        "cell.msh",
    )
    assert np.allclose(file.points[file.elements.blocks[0].nodes[0]], reference(name).nodes, atol=1e-9)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"2.2 0", b"4.0 0", "format '4.0'"),
        (b"$EndElements", b"", "cut short"),
        (b"$Nodes\n5", b"$Nodes\n4", "more than"),
        (b"$Nodes\n5", b"$Nodes\n99999999999999", "less than"),
        (b"99 9 9", b"10 9 9", "node 10 is defined twice"),
        (b"99 9 9", b"99 9,5 9", "'9,5' is not a number"),
        (b"1 1 2 1 1 10 20", b"1 1 2 1 1 10 21", "element 1 uses node 21"),
        (b"1 1 2 1 1 10 20", b"1 26 2 1 1 10 20", "type 26"),
    ],
)
def test_faults_are_named(load, old, new, cause):
    with pytest.raises(InputError, match=cause):
        load(gmsh_bytes("2.2").replace(old, new), "bad.msh")


def without_groups(version):
    text = gmsh_bytes(version)
    if version == "2.2":
        return re.sub(rb"(?m)^(\d+ [12] 2) \d+ (\d+ \d\d)", rb"\1 0 \2", text)
    return re.sub(rb"(?s)\$Entities.*\$EndEntities\n", b"", text)


@pytest.mark.parametrize("version", ["2.2", "4.1"])
def test_entities_are_the_sets_of_a_file_without_groups(load, version):
    file = load(re.sub(rb"(?s)\$PhysicalNames.*\$EndPhysicalNames\n", b"", without_groups(version)), "a.msh")
    for names in [(1, 2, 1), ("curve 1", "curve 2", "surface 1")]:
        solid = file.solid(1, *names)
        assert area_vector(solid.mesh.points, solid.contact) == pytest.approx([0, -2])
        assert solid.mesh.points[solid.support, 1].tolist() == [3, 3]


def test_the_number_of_an_emptied_group_is_not_taken_for_an_entity(load, caplog):
    file = load(without_groups("2.2"), "a.msh")
    assert "Mesh.SaveAll" in caplog.text
    with pytest.raises(InputError, match="is empty; it has curve 1, curve 2, surface 1"):
        file.solid(1, 1, 2)
