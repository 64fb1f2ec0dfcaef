import math
from dataclasses import replace

import numpy as np
import pytest
from part_checks import area_vectors, assert_sound, contact_area, norm
from pytest import approx
from scipy.spatial import KDTree

from fewear.errors import InputError
from fewear.mesh.boundary import boundary_faces
from fewear.mesh.mesh import nodes_of
from fewear.mesh.parts import Gear

PINION = Gear(4.5e-3, 16, shift=0.1817, backlash=0.0, length=14e-3)  # FZG type C
WHEEL = Gear(4.5e-3, 24, shift=0.1715, backlash=0.0, length=14e-3)


def flank(gear):
    """Radii and angles of the nodes on the upper involute of the tooth on +x, from root to tip."""
    solid = gear.solid(2)
    points = solid.mesh.points[solid.contact_nodes] @ [1, 1j]
    radius, angle = np.abs(points), np.angle(points)
    keep = (angle > 0) & (angle < math.pi / gear.teeth) & (radius > gear.form_radius * (1 - 1e-12))
    order = np.argsort(radius[keep])
    return radius[keep][order], angle[keep][order]


def thickness(gear, radius):
    radii, angles = flank(gear)
    near = np.argsort(np.abs(radii - radius))[:5]
    return 2 * radius * np.polynomial.Polynomial.fit(radii[near], angles[near], 4)(radius)


def curvature_radius(gear, radius):
    radii, angles = flank(gear)
    first = np.abs(radii - radius).argmin() - 3
    x, y = (radii * np.array([np.cos(angles), np.sin(angles)]))[:, first : first + 7]
    curve, at = np.polynomial.Polynomial.fit(x, y, 5), np.interp(radius, radii[first : first + 7], x)
    return (1 + curve.deriv()(at) ** 2) ** 1.5 / abs(curve.deriv(2)(at))


def test_fzg_gears_mesh_without_play_at_their_centre_distance():
    pitch_radii = 36.6e-3, 54.9e-3
    together = thickness(PINION, pitch_radii[0]) + thickness(WHEEL, pitch_radii[1])
    assert together == approx(2 * math.pi * pitch_radii[0] / 16, rel=3e-5)


def test_fzg_flanks_give_the_published_hertz_pressure():
    radius = 1 / (1 / curvature_radius(PINION, 36.6e-3) + 1 / curvature_radius(WHEEL, 54.9e-3))
    line_load, modulus = 200 / PINION.base_radius / 14e-3, 206e9 / (2 * (1 - 0.3**2))
    assert math.sqrt(line_load * modulus / (math.pi * radius)) == approx(1347e6, rel=1e-3)


def test_size_of_the_fzg_pinion():
    solid = PINION.solid(2)
    radii = norm(solid.mesh.points)
    assert len(radii) <= 15_000
    assert 28 <= len(flank(PINION)[0]) // 2 <= 33
    assert radii.max() == approx(82.6353e-3 / 2)
    assert radii[solid.contact_nodes].min() == approx(62.3853e-3 / 2)
    assert radii[solid.support] == approx(62.3853e-3 / 4)
    assert np.isclose(radii, radii.min(), rtol=1e-9, atol=0).sum() == len(solid.support)


@pytest.mark.parametrize(("backlash", "thinning"), [(0.0, 0.0), (None, 40e-6), (0.15e-3, 0.15e-3)])
def test_thickness_at_the_reference_circle(backlash, thinning):
    gear = Gear(2e-3, 31, math.radians(25), shift=0.3, backlash=backlash)
    wanted = 2e-3 * (math.pi / 2 + 0.6 * math.tan(math.radians(25))) - thinning
    assert thickness(gear, 31e-3) == approx(wanted, rel=1e-7)


def test_normals_point_outward_along_tangents_of_the_base_circle():
    solid = WHEEL.solid(2)
    places, normals = area_vectors(solid.mesh.points, solid.contact)
    involute = norm(places) > 1.005 * WHEEL.form_radius
    (x, y), (nx, ny) = places[involute].T, (normals / norm(normals)[:, None])[involute].T
    side = np.sign(np.sin(24 * np.arctan2(y, x)))
    assert x * ny - y * nx == approx(side * 54e-3 * math.cos(math.radians(20)), rel=2e-4)
    assert (x * nx + y * ny > 0).all()


def rack_clearance(gear, points):
    """The least distance of each point from the rack's tooth that rolls through the gap above +x."""
    m, alpha = gear.module, gear.pressure_angle
    r, rounding = m * gear.teeth / 2, 0.38 * m
    # The tooth is a trapezoid with its corner here, grown by the rounding.
    corner_height = (gear.shift - 1.25) * m + rounding
    corner = math.pi * m / 4 - (1.25 * m - rounding) * math.tan(alpha) - rounding / math.cos(alpha)

    def distance(roll):
        turned = points[:, None] * np.exp(-1j * (math.pi / gear.teeth + roll))
        u, v = np.abs(turned.imag + r * roll) - corner, turned.real - r - corner_height
        beside, along = u * math.cos(alpha) - v * math.sin(alpha), u * math.sin(alpha) + v * math.cos(alpha)
        return np.where((u > 0) & (along < 0), np.hypot(u, v), np.maximum(beside, -v)) - rounding

    rolls = np.linspace(-1, 1, 20_001)[None] * min(1.5, 16 / gear.teeth)
    return distance(rolls).min(axis=1)


@pytest.mark.parametrize(("teeth", "shift"), [(8, 0.0), (12, -0.3), (17, 0.0), (16, 0.1817), (60, 1.0)])
def test_the_rack_touches_every_node_of_flank_and_fillet_and_cuts_none(teeth, shift):
    gear = Gear(3e-3, teeth, shift=shift, backlash=0.0)
    solid = gear.solid(2)
    points = solid.mesh.points[solid.contact_nodes] @ [1, 1j]
    points = points[np.abs(np.angle(points) - math.pi / teeth) < math.pi / teeth]
    assert len(points) > 120
    assert np.abs(rack_clearance(gear, points)).max() < 1e-6 * gear.module


def test_only_the_lands_and_the_bore_do_not_touch():
    solid = PINION.solid(2)
    radii = norm(solid.mesh.points)
    touching = {tuple(face) for face in solid.contact["line3"]}
    rest = np.array([face for face in boundary_faces(solid.mesh)["line3"] if tuple(face) not in touching])
    assert np.unique(radii[rest].round(9)) == approx([15.596325e-3, 31.19265e-3, 41.31765e-3])
    assert np.ptp(radii[rest], axis=1).max() < 1e-12
    assert np.ptp(radii[solid.contact["line3"]], axis=1).min() > 1e-6


def test_tip_relief_is_a_normal_depth_that_fades():
    gear = replace(PINION, tip_relief=30e-6)
    radii, angles = flank(gear)
    roll = np.sqrt(radii**2 - gear.base_radius**2)
    unrolled = gear.base_radius * (angles - np.arctan(roll / gear.base_radius)) + roll
    left = 1 - (roll[-1] - roll) / (0.4 * math.pi * 4.5e-3 * math.cos(math.radians(20)))
    assert unrolled[0] - unrolled == approx(30e-6 * left.clip(0) ** 2, abs=1e-12)


def test_every_tooth_has_the_same_cells():
    mesh = PINION.solid(2).mesh
    centres = mesh.points[mesh.cells["triangle6"]].mean(axis=1)
    for image in (centres @ [1, 1j] * np.exp(2j * math.pi / 16), centres @ [1, -1j]):
        assert KDTree(centres).query(np.column_stack([image.real, image.imag]))[0].max() < 1e-14


def test_length_of_the_flanks_and_its_convergence():
    gear = Gear(2e-3, 40, tip_radius=41.5e-3, bore_radius=10e-3, backlash=0.0)
    solid = gear.solid(2)
    faces = solid.contact["line3"]
    faces = faces[norm(solid.mesh.points[faces[:, 2]]) > gear.form_radius]
    length = norm(area_vectors(solid.mesh.points, {"line3": faces})[1]).sum()
    assert length == approx(80 * (41.5e-3**2 - gear.form_radius**2) / (2 * gear.base_radius), rel=1e-7)
    coarse, fine = (1 - contact_area(gear.solid(2, n, order=1)) / contact_area(solid) for n in (1, 2))
    assert coarse / fine == approx(4, rel=0.25)


def test_area_of_a_gear():
    """A ring up to the root, and the teeth as ∫ 2 ψ R dR, with ψ found by rolling the rack."""
    gear = Gear(3e-3, 12, bore_radius=6e-3, backlash=0.0)
    shares, weights = np.polynomial.legendre.leggauss(40)
    shares, root, depth = (shares + 1) / 2, 14.25e-3, 6.75e-3
    radii = root + depth * shares**2  # The fillet meets the root circle as a square root.
    low, high = np.zeros(40), np.full(40, math.pi / 12)
    for _ in range(16):
        middle = (low + high) / 2
        solid = rack_clearance(gear, radii * np.exp(1j * middle)) > 0
        low, high = np.where(solid, middle, low), np.where(solid, high, middle)
    teeth = 12 * ((low + high) * radii * depth * shares) @ weights
    assert gear.solid(2).mesh.measure() == approx(math.pi * (root**2 - 6e-3**2) + teeth, rel=5e-5)


@pytest.mark.parametrize(("order", "cell"), [(1, "wedge"), (2, "wedge15")])
def test_gear_in_3d(order, cell):
    solid, plane = PINION.solid(3, order=order), PINION.solid(2)
    assert_sound(solid, quality=0.02)
    assert list(solid.mesh.cells) == [cell]
    assert solid.mesh.points[:, 2].max() == -solid.mesh.points[:, 2].min() == approx(7e-3)
    assert solid.mesh.measure() == approx(14e-3 * plane.mesh.measure(), rel=3e-3 if order == 1 else 2e-5)
    assert contact_area(solid) == approx(14e-3 * contact_area(plane), rel=5e-3 if order == 1 else 1e-4)
    assert norm(solid.mesh.points[solid.support, :2]) == approx(PINION.root_radius / 2)


@pytest.mark.parametrize("seed", range(16))
def test_gears_of_many_kinds_have_sound_meshes(seed):
    random = np.random.default_rng(seed)
    module, teeth = 10 ** random.uniform(-4, -1.5), round(8 * 15 ** (seed / 15))
    gear = Gear(
        module,
        teeth,
        math.radians(random.uniform(14.5, 25)),
        shift=random.uniform(-1, 1) * min(0.6, teeth / 50),
        tip_relief=random.choice([0, 0.02]) * module,
    )
    gear = replace(gear, bore_radius=random.uniform(0.2, 0.85) * gear.root_radius)
    solid = gear.solid(2, random.uniform(0.4, 1.2), order=1 + (seed % 4 > 0))
    assert_sound(solid, quality=0.2)
    # A crack between two teeth would put nodes of the rim on the boundary.
    edge = np.setdiff1d(nodes_of(boundary_faces(solid.mesh)), solid.support)
    assert norm(solid.mesh.points[edge]).min() == approx(gear.root_radius)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"module": 0.0}, "module: must be positive"),
        ({"module": math.nan}, "module: must be positive"),
        ({"teeth": 16.5}, "teeth: must be a whole number"),
        ({"teeth": 3}, "teeth: must be a whole number of at least 5"),
        ({"pressure_angle": 20}, "pressure_angle: must be from 10° to 30°"),
        ({"shift": math.nan}, "shift: must be from"),
        ({"teeth": 10, "shift": 0.9}, "shift: the teeth are pointed"),
        ({"teeth": 6, "shift": -0.8}, "shift: undercut cuts through"),
        ({"tip_radius": 45e-3}, "tip_radius: the teeth are pointed"),
        ({"tip_radius": 33e-3}, "tip_radius: leaves no flank"),
        ({"bore_radius": 31e-3}, "bore_radius: leaves no rim"),
        ({"backlash": -1e-6}, "backlash: must be from zero"),
        ({"tip_relief": 1e-3}, "tip_relief: must be from zero"),
        ({"tip_radius": 42.7e-3, "tip_relief": 0.4e-3}, "tip_relief: makes the teeth pointed"),
        ({"length": None}, "length: a gear needs its face width"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=f"^{message}"):
        replace(PINION, **changes).solid(3)
