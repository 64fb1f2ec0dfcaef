"""The surface through a face's nodes, and refinement onto it, against the true geometry."""

from dataclasses import replace

import numpy as np
import pytest
from builders import box_solid, ring_solid

from fewear.mesh.adapt.facets import Facets
from fewear.mesh.adapt.refinement import refined
from fewear.mesh.adapt.smooth import SmoothFace
from fewear.mesh.ale.quality import qualities
from fewear.mesh.boundary import boundary_faces
from fewear.mesh.cells import reference
from fewear.mesh.mesh import nodes_of, subset


def smooth(solid):
    return SmoothFace(Facets(solid.mesh.points, solid.contact))


def over(height, jitter=0.0):
    """Maps the unit box onto a body whose face has this height, with its inner nodes out of line."""

    def place(points):
        lateral = points[:, :-1]
        lateral = lateral + jitter * np.sin(np.pi * lateral).prod(axis=1, keepdims=True) * np.sin(
            17 * lateral[:, ::-1]
        )
        face = height(*lateral.T)
        return np.column_stack([lateral, face + (2 - face) * points[:, -1]])

    return place


def miss(solid, height):
    """The greatest error of the smooth face, and that of the facets, between the nodes."""
    face = smooth(solid)
    middles = face.facets.places.mean(axis=1)
    lifted = face.lifted(np.arange(len(middles)), middles)[0]
    return [np.abs(one[:, -1] - height(*one[:, :-1].T)).max() for one in (lifted, middles)]


def ball(x, y=0.0):
    return 2 - np.sqrt(4 - x**2 - y**2)


def slanted_cylinder(x, y):
    return ball(0.8 * x + 0.6 * y)


def cone(x, y):
    return 0.5 * np.hypot(x + 1, y + 1)


def torus(x, y):
    return 4 - np.sqrt((2.5 + np.sqrt(2.25 - x**2)) ** 2 - y**2)


@pytest.mark.parametrize("name", ["tetra", "hexahedron", "tetra10", "hexahedron20"])
@pytest.mark.parametrize(
    ("height", "share"), [(ball, 1e-3), (slanted_cylinder, 1e-3), (cone, 0.05), (torus, 0.05)]
)
def test_a_fit_follows_the_true_face_up_to_its_rim(name, height, share):
    fitted, faceted = miss(box_solid(name, [6, 6, 1], over(height, 0.02)), height)
    assert fitted < share * faceted


def test_mid_side_nodes_on_their_chords_are_passed_over():
    solid = box_solid("tetra10", [5, 5, 1], over(ball))
    points, cells = solid.mesh.points.copy(), solid.mesh.cells["tetra10"]
    points[cells[:, 4:]] = points[cells[:, reference("tetra10").parents]].mean(axis=2)
    fitted, faceted = miss(solid.moved(points), ball)
    assert fitted < 1e-3 * faceted


@pytest.mark.parametrize(("name", "counts"), [("quad", [8, 1]), ("tetra", [8, 8, 1]), ("tetra10", [8, 4, 1])])
@pytest.mark.parametrize("slope", [0.0, 0.45, 1.2])
def test_a_plane_stays_plane_beside_a_fillet_or_a_chamfer(name, counts, slope):
    def height(x, y=0.0):
        beyond = np.maximum(x - 0.5, 0)
        return slope * beyond if slope else 1 - np.sqrt(1 - beyond**2)

    assert miss(box_solid(name, counts, over(height)), height)[0] < 1e-5


@pytest.mark.parametrize("name", ["quad", "tetra"])
def test_a_crease_in_a_curved_face_stays_sharp(name):
    def height(x, y=0.0):
        return ball(x) + 0.6 * np.maximum(x - 0.5, 0)

    fitted, faceted = miss(box_solid(name, [8, 1] if name == "quad" else [8, 4, 1], over(height)), height)
    assert fitted < 0.05 * faceted


def toward(point, size):
    return lambda middles, chords: (
        np.linalg.norm(chords, axis=1),
        size + 0.9 * np.linalg.norm(middles - point, axis=1),
    )


def rows(cells):
    return {frozenset(row) for nodes in cells.values() for row in nodes.tolist()}


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("names", ["quad9", ["triangle", "quad"], "hexahedron20", "wedge15", "tetra"])
def test_refinement_keeps_the_body_whole_with_all_that_it_holds(names, order):
    dim = reference(names if isinstance(names, str) else names[0]).dim
    solid = box_solid(names, [4] * (dim - 1) + [2], over(ball))
    points, boundary = solid.mesh.points, boundary_faces(solid.mesh)
    side = subset(boundary, np.concatenate([(points[one, 0] == 0).all(axis=1) for one in boundary.values()]))
    layers = {name: (points[one, 0].mean(axis=1) > 0.5) * 1 for name, one in solid.mesh.cells.items()}
    solid = replace(solid, faces={"cut": side}, symmetry=("cut",), layers=layers)
    fine = refined(solid, smooth(solid), toward(np.zeros(dim), 0.005), 10**5, order)
    points, ((name, cells),) = fine.mesh.points, fine.mesh.cells.items()
    face, boundary = points[fine.contact_nodes], boundary_faces(fine.mesh)
    assert np.sort(np.linalg.norm(face, axis=1))[1] < 0.01
    assert np.abs(face[:, -1] - ball(*face[:, :-1].T)).max() < 1e-5
    assert qualities(fine.mesh).min() > 0.005
    # A hanging node would leave a face inside the body.
    outer = points[nodes_of(boundary)]
    walls = np.abs(np.column_stack([outer[:, :-1], 1 - outer[:, :-1], 2 - outer[:, -1]])).min(axis=1) < 1e-12
    assert (walls | np.isin(nodes_of(boundary), fine.contact_nodes)).all()
    assert rows(fine.contact) | rows(fine.faces["cut"]) <= rows(boundary)
    assert np.array_equal(nodes_of(fine.faces["cut"]), np.flatnonzero(np.abs(points[:, 0]) < 1e-12))
    assert np.array_equal(fine.support, np.flatnonzero(points[:, -1] > 2 - 1e-12))
    assert np.array_equal(fine.layers[name], points[cells, 0].mean(axis=1) > 0.5)


def test_a_lining_thinner_than_the_sag_of_its_facets_bends_with_them():
    solid = ring_solid(1.0, 1.01, 16, across=2, name="quad", touching="inner")
    fine = refined(solid, smooth(solid), None, 10**5)
    assert np.linalg.norm(fine.mesh.points[fine.contact_nodes], axis=1) == pytest.approx(1, rel=1e-6)
    assert qualities(fine.mesh).min() > 0


@pytest.mark.parametrize("name", ["hexahedron", "tetra"])
@pytest.mark.parametrize("axis", [0, 1])
def test_a_cylinder_that_is_one_cell_long_does_not_bulge(name, axis):
    def cylinder(*lateral):
        return ball(lateral[axis])

    counts = [8, 1, 1] if axis == 0 else [1, 8, 1]
    assert miss(box_solid(name, counts, over(cylinder)), cylinder)[0] < 1e-6
