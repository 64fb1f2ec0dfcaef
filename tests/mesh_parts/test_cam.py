import math
from dataclasses import replace

import numpy as np
import pytest
from part_checks import area_vectors, assert_sound, contact_area, norm
from pytest import approx

from fewear.errors import InputError
from fewear.mesh.parts import Cam

ECCENTRIC = Cam(15e-3, 6e-3, bore_radius=5e-3, length=10e-3)
LOBE = Cam(16e-3, 7e-3, nose_radius=5e-3, duration=math.radians(140))
TURN = np.linspace(0, 2 * math.pi, 181)


def rim(solid):
    return solid.mesh.points[solid.contact_nodes]


def follower(solid, angles):
    """How far from the axis flat followers stand."""
    return (rim(solid) @ [np.cos(angles), np.sin(angles)]).max(axis=0)


def test_eccentric_circle():
    solid = ECCENTRIC.solid(2)
    assert_sound(solid, quality=0.35)
    assert len(solid.contact["line3"]) == approx(200 + 80 * 2 * math.pi, abs=2)
    assert norm(rim(solid) - [3e-3, 0]) == approx(18e-3, rel=1e-12)
    assert norm(solid.mesh.points[solid.support]) == approx(5e-3, rel=1e-12)
    assert solid.mesh.measure() == approx(math.pi * (18e-3**2 - 5e-3**2), rel=2e-6)
    places, normals = area_vectors(solid.mesh.points, solid.contact)
    assert (places * normals).sum() == approx(2 * math.pi * 18e-3**2, rel=1e-7)


@pytest.mark.parametrize(("order", "rate"), [(1, 2), (2, 4)])
def test_convergence(order, rate):
    solids = [ECCENTRIC.solid(2, refinement, order) for refinement in (0.5, 1)]
    coarse, fine = (abs(contact_area(solid) / (2 * math.pi * 18e-3) - 1) for solid in solids)
    assert coarse / fine == approx(2**rate, rel=0.05)


def test_lobe_of_four_arcs():
    solid, half = LOBE.solid(2), math.radians(70)
    # The cosine rule, in the triangle of the axis and the centres of nose and flank.
    flank = (16e-3**2 - 5e-3**2 + 18e-3**2 - 2 * 16e-3 * 18e-3 * math.cos(half)) / (
        2 * (11e-3 - 18e-3 * math.cos(half))
    )
    joint = math.asin((flank - 16e-3) * math.sin(half) / (flank - 5e-3))
    points = rim(solid) @ [1, 1j]
    points = points.real + 1j * np.abs(points.imag)
    centre = -(flank - 16e-3) * np.exp(1j * half)
    on_base, on_nose = np.angle(points) > half, np.angle(points - 18e-3) < joint
    assert np.abs(points[on_base]) == approx(16e-3, rel=1e-12)
    assert np.abs(points[on_nose] - 18e-3) == approx(5e-3, rel=1e-12)
    assert np.abs(points[~on_base & ~on_nose] - centre) == approx(flank, rel=1e-12)
    sectors = 16e-3**2 * (math.pi - half) + flank**2 * (half - joint) + 5e-3**2 * joint
    area = sectors - (flank - 16e-3) * 18e-3 * math.sin(half) - math.pi * 8e-3**2
    assert solid.mesh.measure() == approx(area, rel=1e-5)
    assert follower(solid, np.array([0, half, -half])) == approx([23e-3, 16e-3, 16e-3], rel=1e-12)


def test_elements_are_closer_on_the_nose():
    solid = LOBE.solid(2)
    start, end, middle = solid.mesh.points[solid.contact["line3"].T]
    sizes = norm(end - start)
    assert len(sizes) < 450
    # Two elements span the Hertz contact of steel at 700 MPa.
    assert 2 * sizes[middle[:, 0].argmax()] < 4 * 5e-3 * 700e6 / 115e9
    assert sizes[middle[:, 0].argmax()] < 0.2 * sizes[middle[:, 0].argmin()]


def test_profile_gives_its_lifts_and_its_area():
    lifts = 3e-3 * (1 + np.cos(TURN)) + 1e-3 * (1 + np.sin(2 * TURN))
    cam = Cam(20e-3, profile=(TURN, lifts))
    solid = cam.solid(2)
    assert_sound(solid, quality=0.3)
    assert follower(solid, TURN) == approx(20e-3 + lifts, abs=1.5e-6)
    # Half the integral of h² − h′².
    assert solid.mesh.measure() == approx(math.pi * (24e-3**2 - 1.5 * 1e-3**2 - 10e-3**2), rel=1e-5)
    assert {cam} == {Cam(20e-3, profile=[list(TURN), list(lifts)])}


@pytest.mark.parametrize("closed", [False, True])
def test_a_table_of_the_lobe_alone_keeps_the_base_circle(closed):
    angles = np.radians(np.linspace(-80, 80, 41))
    lifts = 4e-3 * np.cos(angles * 9 / 8) ** 4
    if closed:
        angles, lifts = np.append(angles, math.radians(280)), np.append(lifts, 0)
    points = rim(Cam(25e-3, profile=(angles, lifts)).solid(2))
    assert norm(points[points[:, 0] < 0]) == approx(25e-3, rel=1e-6)
    assert points[:, 0].max() == approx(29e-3, rel=1e-4)


def test_cam_in_3d():
    solid = ECCENTRIC.solid(3)
    assert_sound(solid, quality=0.1)
    assert norm(rim(solid)[:, :2] - [3e-3, 0]) == approx(18e-3, rel=1e-12)
    assert solid.mesh.points[:, 2].max() == -solid.mesh.points[:, 2].min() == approx(5e-3)
    assert solid.mesh.measure() == approx(10e-3 * math.pi * (18e-3**2 - 5e-3**2), rel=3e-5)
    assert contact_area(solid) == approx(10e-3 * 2 * math.pi * 18e-3, rel=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_cams_of_many_kinds_have_sound_meshes(seed):
    random = np.random.default_rng(seed)
    base = 10 ** random.uniform(-3, -0.5)
    lift, nose, bore = base * random.uniform([0.05, 0.03, 0.1], [1, 1, 0.95])
    shortest = 2 * math.acos((base - nose) / (base + lift - nose))
    cam = Cam(base, lift, nose, bore, duration=shortest + random.uniform(0.01, 2))
    solid = cam.solid(2, random.uniform(0.3, 1.2))
    assert_sound(solid, quality=0.2)
    assert follower(solid, np.zeros(1)) == approx(base + lift)


def test_a_thin_wall_on_a_very_coarse_mesh():
    assert_sound(replace(LOBE, bore_radius=15.1e-3).solid(2, refinement=0.05), quality=0.1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"base_radius": -1.0}, "base_radius: must be positive"),
        ({"lift": None}, "lift: a cam needs a lift or a profile"),
        ({"duration": None}, "duration: a cam with a nose_radius needs one"),
        ({"nose_radius": None}, "nose_radius: a cam with a duration needs one"),
        ({"nose_radius": 20e-3}, "nose_radius: .* below 19.5 mm"),
        ({"duration": math.radians(100)}, "duration: must lie between 104.66° and 360°"),
        ({"duration": 140.0}, "duration: must lie between"),
        ({"bore_radius": 16e-3}, "bore_radius: leaves no wall"),
        ({"profile": (TURN, 1e-3 * (1 + np.cos(TURN)))}, "lift: cannot be given with a profile"),
        ({}, "length: a cam needs its width"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=f"^{message}"):
        replace(LOBE, **changes).solid(3)


@pytest.mark.parametrize(
    ("profile", "message"),
    [
        ((TURN, 3e-3 * (1 + np.cos(4 * TURN))), "the cam is not convex"),
        ((TURN, TURN[1:]), "must be a row of angles and a row of as many lifts"),
        ((TURN[:3], TURN[:3]), "needs at least 5"),
        ((TURN, TURN * math.nan), "holds a value that is not finite"),
        ((-TURN, 1e-3 * (1 + np.cos(TURN))), "the angles must increase"),
        ((np.degrees(TURN), 1e-3 * (1 + np.cos(TURN))), "the angles span .* more than a turn"),
        ((TURN, 1e-3 * np.cos(TURN)), "a lift is negative"),
        ((TURN, 0 * TURN), "no lift is positive"),
        ((TURN, 1e-4 * TURN), "the lifts a whole turn apart must be equal"),
        ((TURN[:91], 1e-3 * (1 + np.cos(TURN[:91]))), "the angles leave out 180°"),
    ],
)
def test_refused_profiles(profile, message):
    with pytest.raises(InputError, match=f"^profile: {message}"):
        Cam(20e-3, profile=profile)
