import numpy as np
import pytest
from reader_samples import area_vector, deck

from fewear.errors import InputError
from fewear.mesh.cells import reference


def collapsed(name, corners, pattern):
    """The points and the nodes of a cell whose corners are `pattern`, with straight edges."""
    cell, places = reference(name), corners[[int(digit) for digit in pattern]]
    places = np.vstack([places, *(places[list(group)].mean(axis=0) for group in cell.parents)])
    points, nodes = np.unique(places, axis=0, return_inverse=True)
    return points, nodes.ravel() + 1


@pytest.mark.parametrize(
    ("kind", "written", "pattern", "name", "measure"),
    [
        ("C3D8", "hexahedron", "01223455", "wedge", 1 / 2),
        ("C3D8", "hexahedron", "01203453", "wedge", 1 / 2),
        ("C3D8", "hexahedron", "03412552", "wedge", 1 / 2),
        ("C3D8", "hexahedron", "01223333", "tetra", 1 / 6),
        ("C3D8", "hexahedron", "01234444", "pyramid", 1 / 3), ("C3D6", "wedge", "012333", "tetra", 1 / 6),
        ("C3D20", "hexahedron20", "01223455", "wedge15", 1 / 2),
        ("C3D20", "hexahedron20", "01223333", "tetra10", 1 / 6),
        ("CPE4", "quad", "0122", "triangle", 1 / 2), ("CPE8", "quad8", "0112", "triangle6", 1 / 2),
    ],
)  # fmt: skip
def test_a_collapsed_cell_is_the_cell_with_its_faces(load, kind, written, pattern, name, measure):
    cell = reference(name)
    points, nodes = collapsed(written, cell.nodes, pattern)
    base = ",".join(str(i + 1) for i in np.flatnonzero(points[:, -1] == 0))
    side = ",".join(str(i + 1) for i in np.flatnonzero(points[:, 0] == 0))
    file = load(deck(points, {kind: [nodes]}, f"*NSET, NSET=base\n{base}\n*NSET, NSET=side\n{side}\n"))
    solid = file.solid(1, "base", "side")
    assert file.info()["cells"] == {name: 1}
    assert solid.mesh.measure() == pytest.approx(measure)
    places = solid.mesh.points[solid.mesh.cells[name][0]]
    for node, group in enumerate(cell.parents, cell.corners):
        assert np.allclose(places[node], places[list(group)].mean(axis=0), atol=1e-12)


def test_face_labels_are_those_of_the_brick(load):
    points, nodes = collapsed("hexahedron", reference("wedge").nodes, "01223455")
    surfaces = "*SURFACE, NAME=base\n1, S1\n1, S5\n*SURFACE, NAME=back\n1, S6\n*SURFACE, NAME=free\n1\n"
    file = load(deck(points, {"C3D8": [nodes]}, surfaces))
    assert [each.count for each in file.sets] == [1, 1, 1, 5]
    solid = file.solid(1, "base", "back")
    assert area_vector(solid.mesh.points, solid.contact) == pytest.approx([0, 0, -0.5])
    assert solid.mesh.points[solid.support, 0].tolist() == [0] * 4


@pytest.mark.parametrize(
    ("pattern", "cause"), [("01234566", "uses one node twice"), ("03314775", "inverted")]
)
def test_a_collapse_does_not_hide_a_fault(load, pattern, cause):
    points, nodes = collapsed("hexahedron", reference("hexahedron").nodes, pattern)
    with pytest.raises(InputError, match=f"element 1 .*{cause}"):
        load(deck(points, {"C3D8": [nodes]})).solid(1, "all", "all")
