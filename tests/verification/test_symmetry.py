"""A model that planes of symmetry cut answers as the whole does."""

import numpy as np
import pytest
from builders import BALL, ELASTIC_FLAT, RIGID_FLAT, STEEL, WEAR, case, driven_case, run, sliding
from decks import box_deck

import fewear
from fewear.errors import InputError

ROLLER = {"shape": "cylinder", "radius": "20 mm", "material": STEEL}


def crowned(*halved, power=1.0, turn=0.0, size=1.0):
    """A body with a crown of radius 20 mm, from its middle on along the axes that are halved."""

    def place(points):
        lateral = np.where(halved, points[:, :-1], 2 * points[:, :-1] - 1)
        lateral = size * np.sign(lateral) * np.abs(lateral) ** power
        rise = (lateral**2).sum(axis=1) / 40
        points = np.column_stack([lateral, rise + (size - rise) * points[:, -1] ** power])
        cos, sin = np.cos(turn), np.sin(turn)
        points[:, :2] = points[:, :2] @ [[cos, sin], [-sin, cos]]
        return points

    return place


def body(mesh, wears=True):
    return {"mesh": mesh, "material": STEEL} | ({"wear": WEAR} if wears else {})


def half(folder, turn=0.0, **keys):
    return box_deck(
        folder, "quad8", [12, 4], crowned(True, power=1.5, turn=turn), **{"symmetry": "left"} | keys
    )


def whole(folder):
    return box_deck(folder, "quad8", [24, 4], crowned(False, power=1.5))


def assert_alike(part, full, share, rel):
    for moment in ("initial", "final"):
        ours, theirs = getattr(part, moment), getattr(full, moment)
        assert ours.max_pressure == pytest.approx(theirs.max_pressure, rel=rel)
        assert ours.approach == pytest.approx(theirs.approach, rel=rel)
    for name, theirs in full.bodies.items():
        assert part.bodies[name].max_depth == pytest.approx(theirs.max_depth, rel=rel)
        assert part.bodies[name].worn_volume == pytest.approx(share * theirs.worn_volume, rel=rel)
    assert full.bodies["a"].max_depth > 0.03 * full.initial.approach


@pytest.mark.parametrize(("other", "rel"), [(RIGID_FLAT, 1e-3), (ROLLER, 0.01)])
def test_a_half_model_equals_the_whole(tmp_path, other, rel):
    part = run("plane_strain", body(half(tmp_path)), other, 1000, sliding(0.3))
    assert_alike(part, run("plane_strain", body(whole(tmp_path)), other, 2000, sliding(0.3)), 0.5, rel)
    assert not [one for one in part.warnings if "symmetry" in one or "sideways" in one]


def test_a_slanted_plane_holds_the_stress_and_stays_plane(tmp_path):
    turn, tables = 0.5, {"output": {"fields": True}}
    load = {"force": "1000 N", "direction": [np.sin(turn), -np.cos(turn)]}
    upright = run("plane_strain", body(half(tmp_path)), RIGID_FLAT, 1000, sliding(0.3), **tables)
    turned = run("plane_strain", body(half(tmp_path, turn)), RIGID_FLAT, load, sliding(0.3), **tables)
    assert_alike(turned, upright, 1, 1e-3)
    first, last = (one.bodies["a"].frames[-1] for one in (upright, turned))
    assert last.fields["von_mises"].max() == pytest.approx(first.fields["von_mises"].max(), rel=1e-3)
    across, on_plane = np.array([np.cos(turn), np.sin(turn)]), first.mesh.points[:, 0] == 0
    assert on_plane.sum() == 9
    assert np.abs(last.mesh.points[on_plane] @ across).max() < 1e-15
    assert np.abs(last.fields["displacement"][on_plane] @ across).max() < 1e-15


def test_a_quarter_model_equals_the_whole(tmp_path):
    def result(counts, halved, force, **keys):
        mesh = box_deck(
            tmp_path, "hexahedron", counts, crowned(halved, halved, size=0.5), refine=False, **keys
        )
        return run("3d", body(mesh), RIGID_FLAT, force, sliding(0.1))

    quarter, full = result([4, 4, 2], True, 50, symmetry=["left", "front"]), result([8, 8, 2], False, 200)
    assert_alike(quarter, full, 0.25, 2e-3)
    assert quarter.bodies["a"].scar.width == pytest.approx(full.bodies["a"].scar.width / 2, rel=0.01)


def test_a_ball_on_a_quarter_of_a_plate_is_centred_and_cut(tmp_path):
    def place(points):
        cos, sin = np.cos(0.4), np.sin(0.4)
        return points**2 @ [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]

    plate = {"mesh": box_deck(tmp_path, "hexahedron", [2, 2, 1], place, symmetry=["left", "front"])}
    result = run("3d", plate | {"material": "rigid"}, BALL, 2.5)
    assert result.initial.max_pressure == pytest.approx(1.6034e9, rel=0.03)


def test_a_half_model_under_drives_is_held_across_its_plane(tmp_path):
    def result(mesh, force):
        drive = {"y": {"force": f"{-force} N"}, "x": {"force": "0 N"}}
        flat = ELASTIC_FLAT | {"drive": {"z": {"position": {"per_cycle": "0.3 m"}}}}
        return fewear.run(driven_case("plane_strain", body(mesh) | {"drive": drive}, flat, 1))

    assert_alike(result(half(tmp_path), 1000), result(whole(tmp_path), 2000), 0.5, 0.01)


def test_a_square_that_may_spread_sideways_wears_as_in_vm286(tmp_path):
    """Ansys verification manual: side 10, E = 1e5, ν = 0.3, squeezed by 0.1, k = 1e-4, slid by 1."""
    mesh = box_deck(tmp_path, "quad", [2, 2], lambda p: 10 * p, support=None, symmetry=["top", "left"])
    material, wear = {"E": "1e5 MPa", "nu": 0.3}, {"law": "archard", "k": "1e-4 1/MPa"}
    block = {"mesh": mesh, "material": material, "wear": wear}
    result = run("plane_stress", block, RIGID_FLAT, {"displacement": "0.1 mm"}, sliding(1e-3))
    assert result.initial.max_pressure == pytest.approx(1000e6, rel=1e-6)
    assert result.bodies["a"].max_depth == pytest.approx(0.06321e-3, rel=0.005)
    assert result.final.max_pressure == pytest.approx(367.9e6, rel=0.005)


def test_a_cut_model_without_its_plane_is_warned_of(tmp_path):
    def warnings(mesh, force=1000):
        return [
            one
            for one in run("plane_strain", body(mesh, False), RIGID_FLAT, force).warnings
            if "looks cut" in one
        ]

    assert "bodies.a.mesh.symmetry" in warnings(half(tmp_path, symmetry=None))[0]
    assert not warnings(whole(tmp_path))
    assert not warnings(box_deck(tmp_path, "quad8", [12, 4], lambda p: p))
    assert not warnings(box_deck(tmp_path, "quad8", [12, 4], lambda p: p + p[:, :1] * [0, 0.01]))


def test_friction_across_the_plane_enters_only_the_wear(tmp_path):
    mesh = half(tmp_path)
    rubbed = run("plane_strain", body(mesh), RIGID_FLAT, 1000, sliding(0.1), contact={"friction": 0.5})
    smooth = run("plane_strain", body(mesh, False), RIGID_FLAT, 1000)
    assert rubbed.initial.max_pressure == pytest.approx(smooth.initial.max_pressure, rel=1e-3)
    assert any("friction is not symmetric" in one for one in rubbed.warnings)


FRETTING = {"kind": "fretting", "cycles": 10, "amplitude": "1 um"}
STROKE = {"kind": "reciprocating", "cycles": 10, "stroke": "1 mm"}


@pytest.mark.parametrize(
    ("keys", "own", "other", "motion", "message"),
    [
        ({"support": None}, {}, {}, None, "support: is not given.* free to slide along y"),
        ({"support": None, "symmetry": None}, {}, {}, None, "support: is missing"),
        ({"symmetry": "bottom", "contact": "right"}, {}, {}, None, "symmetry: .*'bottom' are not plane"),
        ({"symmetry": "lift"}, {}, {}, None, "symmetry: no set 'lift'"),
        ({}, {"drive": {"x": {"force": "5 N"}}}, {}, None, "drive.x: loads a across the plane"),
        ({}, {}, {}, FRETTING, "motion.kind: moves a across the plane"),
        ({}, {}, {"wear": WEAR}, STROKE, "the track on b would meet only a part"),
    ],
)
def test_what_breaks_the_symmetry_is_refused(tmp_path, keys, own, other, motion, message):
    a, tables = body(half(tmp_path, **keys)) | own, {"contact": {"friction": 0.2}}
    with pytest.raises(InputError, match=message):
        fewear.run(case("plane_strain", a, ELASTIC_FLAT | other, 1000, motion, **tables))


def test_a_whole_elastic_mesh_under_a_half_one_is_refused(tmp_path):
    plate = box_deck(tmp_path, "quad", [4, 2], lambda p: 4 * p - [2, 4], contact="top", support="bottom")
    with pytest.raises(InputError, match=r"bodies.b.mesh.symmetry: this body reaches across"):
        run("plane_strain", body(half(tmp_path)), body(plate), 1000)
