"""The mortar projection between two faces, and the transfer of wear through it."""

import numpy as np
import pytest
from builders import THICKNESS, box_solid, ring_solid
from scipy import sparse

from fewear.bodies.face import Face
from fewear.contact.pairing.mortar import project
from fewear.contact.solvers.operators import Transfer, WearResponse
from fewear.elasticity.material import Model
from fewear.kinematics import rigid

PLANE, SPACE = Model("plane_strain", THICKNESS), Model("3d", 1.0)


def curved_face(solid):
    return Face.of(solid, PLANE, Face.of(solid, PLANE).normals)


def boxes(upper, lower, shift):
    """Unit boxes, of which the lower is moved aside and slopes away by 0.02 + 0.01 x."""
    dim = len(shift) + 1

    def below(points):
        moved = points + np.append(shift, -1.02)
        return moved - np.outer(0.01 * moved[:, 0], np.eye(dim)[-1])

    model = PLANE if dim == 2 else SPACE
    return (
        Face.of(box_solid(upper, [5, 4, 1][-dim:], lambda points: points), model),
        Face.of(box_solid(lower, [7, 3, 1][-dim:], below, below=True), model),
    )


@pytest.mark.parametrize(
    ("upper", "lower", "shift"),
    [
        ("quad", "triangle6", [0.13]),
        ("quad9", "quad", [-0.379]),
        ("hexahedron", "tetra", [0.13, -0.29]),
        ("tetra10", "hexahedron20", [-0.21, 0.4]),
    ],
)
def test_overhanging_faces_share_exactly_their_overlap_and_its_gap(upper, lower, shift):
    face, other = boxes(upper, lower, shift)
    found = project(face, other)
    area = np.prod(1 - np.abs(shift)) * (THICKNESS if len(shift) == 1 else 1)
    assert found.weights.min() > 0
    assert found.weights.sum() == pytest.approx(area, rel=1e-9)
    assert found.weights @ found.gap == pytest.approx(area * (0.02 + 0.01 * (1 + shift[0]) / 2), rel=1e-9)


@pytest.mark.parametrize(("upper", "lower", "dim"), [("quad9", "triangle", 2), ("tetra", "hexahedron27", 3)])
def test_a_uniform_pressure_crosses_unchanged(upper, lower, dim):
    face, other = boxes(upper, lower, [0.0] * (dim - 1))
    found = project(face, other)
    for matrix in (found.dual, found.standard):
        assert found.weights @ matrix == pytest.approx(np.abs(other.areas), rel=1e-7)


@pytest.mark.parametrize("sliver", [1e-6, 1e-3, 0.02, 0.1, 0.3])
def test_a_cell_that_is_barely_covered_makes_no_tiny_contact_point(sliver):
    face, other = boxes("quad", "quad", [0.5 - sliver / 4])
    found = project(face, other)
    assert found.weights.min() > 0.2 * found.weights.max()
    assert found.weights.sum() == pytest.approx(THICKNESS * (0.5 + sliver / 4), rel=1e-9)


def test_the_node_at_the_edge_of_a_punch_carries_beside_a_huge_free_cell():
    def graded(points):
        return np.column_stack([np.where(points[:, 0] > 0.9, 50, points[:, 0] / 0.8), points[:, 1]])

    face = Face.of(box_solid("quad", [5, 1], graded), PLANE)
    found = project(face, boxes("quad", "quad", [0.0])[1])
    assert found.weights == pytest.approx(THICKNESS * np.array([1, 2, 2, 2, 1]) / 8, rel=1e-9)


@pytest.mark.parametrize("clearance", [1e-3, -1e-3])
def test_a_shaft_meets_its_bore_all_around_and_not_the_far_side(clearance):
    shaft = curved_face(ring_solid(0.5, 1.0, 40))
    bore = curved_face(ring_solid(1 + clearance, 2.0, 57, touching="inner"))
    offset = np.array([3e-4, -2e-4])
    placement = rigid.transform(rigid.rotation(np.eye(3)[2], 2.0), offset)
    found = project(shaft, bore, placement, ahead=0.1)
    assert found.weights.sum() == pytest.approx(2 * np.pi * THICKNESS, rel=2e-3)
    assert found.gap == pytest.approx(clearance + shaft.directions[found.nodes] @ offset, abs=1e-5)


def test_a_face_hides_what_lies_behind_it():
    """Rays that graze one lobe of a wavy ring go on to meet the next."""
    small = curved_face(ring_solid(0.05, 0.1, 24))
    wavy = ring_solid(0.5, 1.0, 120, radius=lambda angle: 1 + 0.3 * np.cos(6 * angle))
    found = project(
        small, curved_face(wavy), rigid.transform(shift=np.array([1.41, 0])), 3, np.full(len(small), 0.05)
    )
    assert found.gap.min() == pytest.approx(0.01, rel=0.01)
    assert found.weights.sum() < 0.5 * np.abs(small.areas).sum()


def random_transfer(seed):
    random = np.random.default_rng(seed)
    matrix = sparse.random_array((30, 45), density=0.1, rng=random) + sparse.eye_array(30, 45)
    matrix = (sparse.diags_array(1 / matrix.sum(axis=1)) @ matrix).tocsr()
    return Transfer(random.uniform(0.5, 2, 45), matrix, random.uniform(1, 1.2, 30)), random


@pytest.mark.parametrize("seed", range(5))
def test_a_transfer_keeps_the_volume_and_a_uniform_depth(seed):
    transfer, random = random_transfer(seed)
    volumes = random.random(30)
    assert transfer.areas @ transfer.distribute(volumes) == pytest.approx(volumes.sum(), rel=1e-12)
    assert transfer.interpolate(np.full(45, 3.0)) == pytest.approx(3.0, rel=1e-12)


@pytest.mark.parametrize("seed", range(5))
def test_every_form_of_the_wear_response_is_the_same_map(seed):
    transfer, random = random_transfer(seed)
    response = WearResponse(transfer, random.random(30), random.random(45) if seed % 2 else 1.0)
    points = np.sort(random.choice(30, 12, replace=False))
    columns = np.column_stack([response.apply(np.eye(30)[point])[points] for point in points])
    block, pressure = np.zeros((12, 12)), random.random(12)
    response.add_to(block, points)
    assert block == pytest.approx(columns, rel=1e-10, abs=1e-15)
    assert response.diagonal(points) == pytest.approx(np.diag(columns), rel=1e-10)
    assert response.among(points)(pressure) == pytest.approx(columns @ pressure, rel=1e-6)
