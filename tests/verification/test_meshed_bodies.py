"""Users' meshes in the wear loop."""

import numpy as np
import pytest
from builders import THICKNESS, K, box_solid, run_solids

from fewear.analytic import scars
from fewear.errors import InputError
from fewear.mesh.shapes import Flat, Sphere

PAIRS = [
    ("quad", "triangle"),
    ("triangle6", "quad9"),
    ("quad8", "quad"),
    (["quad", "triangle"], ["quad8", "triangle6"]),
    ("tetra", "hexahedron"),
    ("tetra10", "hexahedron20"),
    ("hexahedron20", "tetra10"),
    ("hexahedron27", "wedge"),
    (["hexahedron", "wedge"], "tetra"),
    (["hexahedron20", "wedge15"], "hexahedron27"),
]


def under(points):
    return 1e-3 * (points - np.eye(points.shape[1])[-1])


@pytest.mark.parametrize(("upper", "lower"), PAIRS)
def test_non_matching_faces_pass_the_patch_test_and_wear_evenly(upper, lower):
    dim = 2 if "quad" in str(upper) or "triangle" in str(upper) else 3
    solids = box_solid(upper, [4, 3, 2][-dim:]), box_solid(lower, [3, 2, 2][-dim:], under, below=True)
    pressure = 10 / (1e-3 * (THICKNESS if dim == 2 else 1e-3))
    distance = 0.6e-3 / (K * pressure)
    result = run_solids("plane_strain" if dim == 2 else "3d", *solids, 10, distance)
    first, last = result.bodies["a"].surfaces[0], result.bodies["a"].surfaces[-1]
    assert first.pressure == pytest.approx(pressure, rel=1e-6)
    assert result.bodies["b"].frames[0].fields["von_mises"] == pytest.approx(pressure, rel=1e-6)
    assert last.depth == pytest.approx(0.6e-3, rel=1e-6)
    assert result.bodies["a"].mesh_volume_lost == pytest.approx(K * 10 * distance, rel=1e-6)


def test_an_overhanging_face_wears_only_where_it_is_covered():
    lower = box_solid("quad", [7, 4], lambda p: under(p) * [0.5, 1] + [0.23e-3, 0], below=True)
    worn = run_solids("plane_strain", box_solid("quad", [40, 8]), lower, 10, 100).bodies["a"]
    x, depth = worn.surfaces[-1].position[:, 0] + 0.5e-3, worn.surfaces[-1].depth
    assert not depth[(x < 0.19e-3) | (x > 0.77e-3)].any()
    assert np.median(depth[depth > 0]) == pytest.approx(K * 10 * 100 / (0.5e-3 * THICKNESS), rel=0.06)


@pytest.mark.parametrize("flare", [0.4, -0.15])
def test_the_face_of_a_tapered_pin_changes_size_as_it_wears(flare):
    def place(points):
        return 1e-3 * np.column_stack([points[:, 0] * (1 + 2 * flare * points[:, 1]), 2 * points[:, 1]])

    top = 1 + flare
    volume = np.pi * (1 + top + top**2) / 3 * 1e-9
    worn = run_solids(
        "axisymmetric", box_solid("quad", [8, 8], place), Flat(), 10, volume / (K * 10), rigid_b=True
    ).bodies["a"]
    assert worn.max_depth == pytest.approx(1e-3, rel=0.01)
    assert worn.mesh_volume_lost == pytest.approx(volume, rel=0.01)


def test_a_meshed_dome_wears_on_a_built_in_elastic_flat():
    def place(points):
        r = 2e-3 * points[:, 0] ** 1.5
        rise = 5e-3 - np.sqrt(25e-6 - r**2)
        return np.column_stack([r, rise + (3e-3 - rise) * points[:, 1] ** 2])

    result = run_solids("axisymmetric", box_solid("triangle6", [40, 8], place), Flat(), 10, 2000, nu=0.3)
    assert result.bodies["a"].max_depth == pytest.approx(scars.cap_depth(K * 2e4, 5e-3), rel=0.005)


def test_a_built_in_ball_meets_the_middle_of_a_meshed_block():
    result = run_solids(
        "3d",
        Sphere(5e-3),
        box_solid("hexahedron", [4, 4, 2], under, below=True),
        10,
        10,
        rigid_b=True,
        refinement=0.5,
    )
    assert result.bodies["a"].max_depth == pytest.approx(scars.cap_depth(K * 100, 5e-3), rel=0.015)
    assert result.bodies["a"].mesh.points.mean(axis=0)[:2] == pytest.approx(0.5e-3, rel=1e-6)


def test_faces_that_can_never_meet_are_refused():
    upper, beside = (
        box_solid("quad", [2, 2]),
        box_solid("quad", [2, 2], lambda p: under(p) + np.array([2e-3, 0]), below=True),
    )
    with pytest.raises(InputError, match="do not overlap"):
        run_solids("plane_strain", upper, beside, 10)
    with pytest.raises(InputError, match=r"bodies\.a\.mesh\.contact: no part of this face looks along"):
        run_solids("plane_strain", upper, beside, 10, direction=(0, 1))


@pytest.mark.parametrize("method", ["superlu", "auto"])
def test_applying_the_compliance_through_the_factor_gives_the_dense_answer(method, monkeypatch):
    def crowned(points):
        x, y, z = points.T
        return 1e-3 * np.column_stack([x, y, 0.3 * z + 2e-3 * (1 - z) * ((x - 0.5) ** 2 + (y - 0.5) ** 2)])

    def wear(**settings):
        solid = box_solid("hexahedron", [22, 22, 3], crowned)
        result = run_solids(
            "3d", solid, Flat(), 20, 3, nu=0.3, rigid_b=True, factorization=method, **settings
        )
        stress = result.bodies["a"].frames[-1].fields["von_mises"].max()
        return result.initial.max_pressure, result.final.max_pressure, result.bodies["a"].max_depth, stress

    dense = wear()
    monkeypatch.setattr("fewear.contact.pairing.mesh._MOST_DENSE", 200)
    monkeypatch.setattr("fewear.contact.pairing.mesh._CORE", 150)
    assert wear() == pytest.approx(dense, rel=0.01)  # It takes longer jumps, and converges less far.
    monkeypatch.setattr("fewear.contact.solvers.normal._FACTORED", (0, 1e-5))
    assert wear(tolerance=2e-3 / 6) == pytest.approx(dense, rel=0.002)


def test_a_job_that_cannot_fit_is_refused_with_the_estimate(monkeypatch):
    monkeypatch.setattr("fewear.preprocess.memory.installed_bytes", lambda: 4e9)
    with pytest.raises(
        InputError,
        match=r"solver\.refinement: lower it, .* about [\d,.]+ GB of memory, and there are 4\.0 GB",
    ):
        run_solids("3d", Sphere(5e-3), Flat(), 10, refinement=5)
