import math

import numpy as np
import pytest
from part_checks import area_vectors, assert_sound, boundary_area, contact_area, norm
from pytest import approx

from fewear.errors import InputError
from fewear.mesh.parts import Sector, Socket

CUP = Socket(14e-3, 22e-3)
PAD = Sector(80e-3, 120e-3, math.radians(60), 12e-3)


def volume(part):
    if isinstance(part, Sector):
        return part.angle * (part.outer_radius**2 - part.inner_radius**2) / 2 * part.height
    return 2 * math.pi * (1 - math.cos(part.half_angle)) * (part.outer_radius**3 - part.inner_radius**3) / 3


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize(("half_angle", "outer"), [(25, 16e-3), (60, 15e-3), (90, 22e-3), (120, 30e-3)])
def test_socket(dim, half_angle, outer):
    socket = Socket(14e-3, outer, math.radians(half_angle))
    solid = socket.solid(dim)
    points = solid.mesh.points
    assert_sound(solid, quality=0.15)
    assert list(solid.mesh.cells) == ["quad9" if dim == 2 else "hexahedron27"]
    assert solid.mesh.measure(axisymmetric=dim == 2) == approx(volume(socket), rel=3e-5)
    for nodes, radius in ((solid.contact_nodes, 14e-3), (solid.support, outer)):
        assert np.array_equal(nodes, np.flatnonzero(np.abs(norm(points) - radius) < 1e-15))
    angles = np.degrees(np.arctan2(norm(points[:, :-1]), -points[:, -1]))
    assert (angles.min(), angles.max()) == approx((0, half_angle), abs=1e-9)
    places, normals = area_vectors(points, solid.contact)
    assert (places * normals).sum(axis=1) == approx(-14e-3 * norm(normals), rel=1e-4)
    if dim == 2:
        assert points[:, 0].min() == 0


def test_the_cells_of_a_cup_are_nearly_uniform():
    solid = CUP.solid(3)
    assert 1000 <= len(solid.contact_nodes) <= 1300
    assert len(solid.mesh.cells["hexahedron27"]) == 3 * len(solid.contact["quad9"])
    corners = solid.mesh.points[solid.contact["quad9"][:, :4]]
    sides = norm(corners - np.roll(corners, 1, axis=1))
    assert sides.max() < 1.7 * sides.min()
    assert boundary_area(solid) == approx(math.pi * (3 * 22e-3**2 + 14e-3**2), rel=2e-5)


@pytest.mark.parametrize("seed", range(8))
def test_sector(seed):
    inner, angle, height = np.random.default_rng(seed).uniform([0.02, 0.2, 0.005], [0.1, 4, 0.03])
    pad = Sector(inner, 0.12, angle, height)
    solid = pad.solid(3)
    x, y, z = solid.mesh.points.T
    assert_sound(solid, quality=0.03)
    assert 550 <= len(solid.contact_nodes) <= 680
    assert solid.mesh.measure() == approx(volume(pad), rel=5e-5)
    assert np.array_equal(solid.contact_nodes, np.flatnonzero(z == 0))
    assert np.array_equal(solid.support, np.flatnonzero(z > height * (1 - 1e-12)))
    assert (np.hypot(x, y).min(), np.hypot(x, y).max()) == approx((inner, 0.12), rel=1e-12)
    assert (np.arctan2(y, x).min(), np.arctan2(y, x).max()) == approx((-angle / 2, angle / 2), rel=1e-12)
    down = area_vectors(solid.mesh.points, solid.contact)[1].sum(axis=0)
    assert down[2] == approx(-volume(pad) / height, rel=5e-5)
    assert contact_area(solid) == approx(-down[2])


def test_a_pad_is_finer_at_its_edges():
    solid = PAD.solid(3)
    steps = np.diff(np.unique(norm(solid.mesh.points[solid.contact_nodes]).round(12)))
    assert steps[0] == approx(steps[-1])
    assert 1.5 < steps.max() / steps[0] < 2.5


@pytest.mark.parametrize(("part", "dim"), [(CUP, 2), (CUP, 3), (PAD, 3)])
@pytest.mark.parametrize(("order", "rate"), [(1, 2), (2, 4)])
def test_convergence(part, dim, order, rate):
    meshes = [part.solid(dim, refinement, order).mesh for refinement in (0.6, 1.2)]
    coarse, fine = (abs(mesh.measure(axisymmetric=dim == 2) / volume(part) - 1) for mesh in meshes)
    assert coarse / fine == approx(2**rate, rel=0.15)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Socket(0.0, 1.0), "inner_radius: must be positive"),
        (lambda: Socket(0.02, 0.02), "outer_radius: must exceed the inner radius of 20 mm"),
        (lambda: Socket(0.01, 0.02, math.radians(130)), "half_angle: .* at most 120°, not 130°"),
        (lambda: Sector(0.1, math.inf, 1.0, 0.01), "outer_radius: must be positive and finite"),
        (lambda: Sector(0.1, 0.2, 2 * math.pi, 0.01), "angle: must lie between"),
        (lambda: Sector(0.1, 0.2, 1.0, -0.01), "height: must be positive"),
        (lambda: PAD.solid(2), "dim: a sector .* needs a 3D model"),
        (lambda: CUP.solid(1), "dim: must be 2 or 3"),
        (lambda: CUP.solid(3, refinement=0), "refinement: must be positive"),
        (lambda: CUP.solid(3, order=3), "order: must be 1 or 2"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(InputError, match=f"^{message}"):
        make()
