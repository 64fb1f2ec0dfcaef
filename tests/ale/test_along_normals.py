"""Faces that recede along their normals: closed ones, and past an edge or a chamfer."""

import numpy as np
import pytest
from ale_bodies import body, face_points, grid
from builders import ring_solid

from fewear.mesh.ale import MeshMotion
from fewear.mesh.ale.quality import qualities


def receded(solid, depth, steps=4):
    motion, current = MeshMotion(solid, along_normals=True), solid
    for _ in range(steps):
        current = motion.advance(current, depth * np.ones(len(solid.contact_nodes)) / steps)
    assert qualities(current.mesh).min() > 0
    assert np.array_equal(current.mesh.points[current.support], solid.mesh.points[solid.support])
    return current


@pytest.mark.parametrize("name", ["quad9", "triangle6", "quad"])
@pytest.mark.parametrize(("touching", "radius"), [("outer", 1.6), ("inner", 1.4)])
def test_a_closed_face_stays_round_as_it_wears_through_several_cells(name, touching, radius):
    ring = ring_solid(1.0, 2.0, 40, 8, name, touching)
    assert np.linalg.norm(face_points(receded(ring, 0.4)), axis=1) == pytest.approx(radius, rel=2e-4)


def test_a_scar_on_a_closed_face_takes_the_volume_that_it_sweeps():
    ring = ring_solid(1.0, 2.0, 60, 6)
    depth = 0.2 * np.maximum(face_points(ring)[:, 0] / 2, 0) ** 4
    swept = 2 * 0.2 * 3 * np.pi / 8 - 0.2**2 / 2 * 35 * np.pi / 128
    assert ring.mesh.measure() - receded(ring, depth).mesh.measure() == pytest.approx(swept, rel=1e-3)


@pytest.mark.parametrize("name", ["quad", "triangle6", "hexahedron"])
def test_a_face_around_an_edge_recedes_by_the_depth_on_both_sides(name):
    def bottom_and_side(points):
        return (points[..., -1] == 0) | ((points[..., 0] == 0) & (points[..., -1] <= 0.5))

    solid = body(grid(name, 8), contact=bottom_and_side)
    before, after = face_points(solid), face_points(receded(solid, 0.02))
    bottom, side = (before[:, -1] == 0) & (before[:, 0] > 0.2), (before[:, 0] == 0) & (before[:, -1] > 0.2)
    assert after[bottom, -1] == pytest.approx(0.02, rel=1e-6)
    assert after[side, 0] == pytest.approx(0.02, rel=1e-6)


def test_a_faceted_face_recedes_along_the_axis_that_bounds_it():
    def domed(points):
        return points + np.outer(points[:, 0] ** 2 * (1 - points[:, 1]) / 2, [0, 1])

    solid = body(grid("quad", 6), domed)
    pole = face_points(solid)[:, 0] == 0
    assert MeshMotion(solid, along_normals=True).directions[pole][0] == pytest.approx([0, -1], abs=1e-12)


def test_a_face_wears_past_the_chamfer_beside_it():
    def chamfered(points):
        points[:, 0] = (points[:, 0] - 0.5) * np.minimum(0.75 + 2 * points[:, 1], 1)
        return points

    solid = body(grid("quad", 16), chamfered)
    worn = receded(solid, 0.25, steps=25)
    assert face_points(worn)[:, 1] == pytest.approx(0.25, rel=1e-6)
    assert np.ptp(face_points(worn)[:, 0]) == pytest.approx(1.0, rel=0.01)
    assert worn.mesh.measure() == pytest.approx(0.75, rel=0.005)
