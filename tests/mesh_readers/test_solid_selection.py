import numpy as np
import pytest
from reader_samples import ASSEMBLY, STRIP, area_vector, deck

from fewear.errors import InputError
from fewear.mesh.cells import reference

GRID = np.array([(x, y) for y in range(2) for x in range(6)], dtype=float)
QUADS = np.array([(i, i + 1, i + 7, i + 6) for i in range(1, 6)])
SETS = "*NSET, NSET=low, GENERATE\n1, 6\n*NSET, NSET=high, GENERATE\n7, 12\n"


@pytest.mark.parametrize("axis", range(3))
@pytest.mark.parametrize("clockwise", [0, 2, 5])
def test_any_plane_and_turning_gives_the_same_body(load, axis, clockwise):
    quads = np.vstack([QUADS[:clockwise, ::-1], QUADS[clockwise:]])
    solid = load(deck(np.insert(GRID, axis, 7, axis=1), {"CPS4": quads}, SETS)).solid(2, "low", "high")
    assert np.array_equal(solid.mesh.points, 2 * GRID)
    assert solid.mesh.measure() == pytest.approx(20)
    assert area_vector(solid.mesh.points, solid.contact) == pytest.approx([0, -10])


def test_shuffled_mixed_cells_keep_their_geometry(load):
    random = np.random.default_rng(1)
    for _ in range(10):
        quads = np.array([np.roll(quad, random.integers(4)) for quad in random.permutation(QUADS)])
        cells = {"CPE4": quads[:2], "CPE3": quads[2:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)}
        solid = load(deck(GRID, cells, SETS)).solid(1, "high", "low")
        assert solid.mesh.measure() == pytest.approx(5)
        assert area_vector(solid.mesh.points, solid.contact) == pytest.approx([0, 5])


def test_corner_sets_gain_their_mid_side_nodes(load):
    sets = "*NSET, NSET=low\n1, 2, 3, 4\n*NSET, NSET=high\n5, 6, 7, 8\n"
    solid = load(deck(reference("hexahedron20").nodes, {"C3D20": [range(1, 21)]}, sets)).solid(
        1, "low", "high"
    )
    assert solid.mesh.points[solid.contact["quad8"], 2].tolist() == [[0] * 8]
    assert solid.mesh.points[solid.support, 2].tolist() == [1] * 8


def test_a_node_set_wins_over_the_solid_elements_of_its_name(load):
    file = load(deck(GRID, {"CPS4": QUADS}, SETS + "*ELSET, ELSET=low\n1\n"))
    assert len(file.solid(1, "low", "high").contact["line"]) == 5


def test_a_solid_set_gives_its_boundary_faces(load):
    file = load(deck(GRID, {"CPS4": QUADS}, "*ELSET, ELSET=first\n1\n*ELSET, ELSET=last\n5\n"))
    solid = file.solid(1, "first", "last")
    assert (len(solid.contact["line"]), solid.support.tolist()) == (3, [4, 5, 10, 11])


def test_a_region_from_nodes_or_from_a_surface(load):
    file = load(deck(GRID, {"CPS4": QUADS}, SETS + "*NSET, NSET=left\n1, 2, 3, 7, 8, 9"))
    assert file.solid(1, "low", "high", "left").mesh.measure() == pytest.approx(2)
    assert load(ASSEMBLY).solid(1, "Tip", "Root", "Tip").mesh.points[:, 0].min() == pytest.approx(10)


QUADRATIC = "*Node\n7,.5,0\n8,1,.5\n9,.5,1\n10,0,.5\n*Element, type=CPE8\n11, 1, 2, 5, 4, 7, 8, 9, 10\n"
TETRA = deck(reference("tetra").nodes, {"C3D4": [(1, 3, 2, 4)]})


@pytest.mark.parametrize(
    ("text", "names", "cause"),
    [
        (STRIP, ("x", "Top"), "^contact: no set 'x' in .*; it has Body, Top, Bottom"),
        (STRIP, ("Bottom", 3), "^support: no set 3"),
        (STRIP, ("Bottom", "Body"), "^contact: 2 of the 2 faces .* wholly in the support"),
        (STRIP + "*Nset, nset=x\n4", ("Bottom", "x"), "^support: .* can turn"),
        (STRIP + "*Nset, nset=x\n4", ("x", "Top"), "^contact: .* no boundary face"),
        (STRIP + "*Nset, nset=x\n", ("x", "Top"), "^contact: .* is empty"),
        (STRIP.replace("2, 3, 6, 5", "5, 6, 3, 2"), ("Bottom", "Top"), "^file: element 12 .* inverted"),
        (STRIP.replace("2, 3, 6, 5", "2, 6, 3, 5"), ("Bottom", "Top"), "^file: element 12 .* inverted"),
        (STRIP.replace("2, 3, 6, 5", "2, 3, 2, 5"), ("Bottom", "Top"), "^file: element 12 .* degenerate"),
        (STRIP.replace("3, 2., 0.", "3, nan, 0."), ("Bottom", "Top"), "^file: element 12 .* NaN"),
        (STRIP.replace("3, 2., 0.", "3, 2, 0, 1"), ("Bottom", "Top"), "^file: .* do not lie in a plane"),
        (STRIP.replace("2, 3, 6, 5", "2, 5, 4, 1"), ("Bottom", "Top"), "11 and 12 .* same nodes"),
        (STRIP.replace("11, 1, 2, 5, 4\n", "") + QUADRATIC, ("Bottom", "Top"), "do not conform"),
        (TETRA, ("all", "all"), "^file: element 1 .* inverted"),
        (ASSEMBLY, ("Tip", "Root"), "^region: element Lower.11 .* not connected to the support"),
        (ASSEMBLY, ("Lower.Bottom", "Root", "Lower.Body"), "^support: .* no node of the region"),
    ],
)
def test_faults_start_with_the_argument(load, text, names, cause):
    with pytest.raises(InputError, match=cause):
        load(text).solid(1, *names)


def test_a_folded_patch_is_not_taken_for_a_clockwise_one(load):
    folded = np.column_stack([3 - abs(GRID[:, 0] - 3), GRID[:, 1]])
    with pytest.raises(InputError, match=r"element 4 .* overlaps"):
        load(deck(folded, {"CPS4": QUADS}, SETS)).solid(1, "low", "high")
