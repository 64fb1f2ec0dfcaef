"""Moving contacts, in which both bodies wear."""

import numpy as np
import pytest
from builders import (
    BALL,
    ELASTIC_FLAT,
    RIGID_FLAT,
    ROLLER,
    STEEL,
    THICKNESS,
    WEAR,
    K,
    box_solid,
    case,
    run,
    sliding,
)

import fewear
from fewear.analytic import scars
from fewear.elasticity.material import Material, Model
from fewear.errors import InputError
from fewear.kinematics.motions import Reciprocating, Spin
from fewear.laws.archard import Archard
from fewear.mesh.shapes import Cylinder
from fewear.model.problem import Body, Load, Problem, Settings
from fewear.simulation.driver import simulate

COARSE = {"refinement": 0.4}
WORN = {"wear": WEAR}
DISC = {"shape": "disc", "radius": "20 mm", "height": "5 mm", "material": STEEL}
BUSHING = {"shape": "bushing", "inner_radius": "10.02 mm", "outer_radius": "14 mm", "material": STEEL}
SHAFT = ROLLER | {"radius": "10 mm"}


def wearing(factor):
    return {"wear": {"law": "archard", "k": f"{factor * K} 1/Pa"}}


def pin_on_disc(distance):
    return {"kind": "pin_on_disc", "track_radius": "10 mm", "distance": f"{distance} m"}


def reciprocating(stroke, cycles):
    return {"kind": "reciprocating", "stroke": f"{stroke} m", "cycles": cycles}


def test_a_hard_ball_cuts_a_circular_groove():
    result = run(
        "3d",
        BALL | {"material": "rigid"},
        DISC | wearing(50),
        10,
        pin_on_disc(1000),
        solver={"refinement": 0.8},
    )
    disc = result.bodies["b"]
    assert disc.max_depth == pytest.approx(
        scars.segment_depth(50 * K * 1e4 / (2 * np.pi * 0.01), 5e-3), rel=0.02
    )
    assert disc.mesh_volume_lost == pytest.approx(disc.worn_volume, rel=0.005)


def test_a_coarse_flat_under_an_elastic_ball_still_gets_its_groove():
    flat = run(
        "3d", BALL, ELASTIC_FLAT | wearing(10), 10, pin_on_disc(300), solver={"refinement": 0.5}
    ).bodies["b"]
    assert flat.max_depth == pytest.approx(
        scars.segment_depth(10 * K * 3000 / (2 * np.pi * 0.01), 5e-3), rel=0.03
    )


def test_ball_and_disc_shape_each_other():
    result = run(
        "3d", BALL | WORN, DISC | wearing(30) | {"material": "rigid"}, 10, pin_on_disc(500), solver=COARSE
    )
    ball, disc = result.bodies.values()
    assert [ball.worn_volume, disc.worn_volume] == pytest.approx([K * 5000, 30 * K * 5000], rel=0.01)
    assert ball.max_depth + disc.max_depth == pytest.approx(result.final.approach, rel=0.005)
    last = ball.surfaces[-1]
    along, across = last.depth @ last.position**2
    assert across > 1.2 * along


def test_a_long_stroke_wears_an_even_trench():
    flat = run(
        "plane_strain",
        ROLLER | {"material": "rigid"},
        ELASTIC_FLAT | WORN,
        500,
        reciprocating(5e-3, 1000),
        solver=COARSE,
    ).bodies["b"]
    last = flat.surfaces[-1]
    assert last.depth[np.abs(last.position[:, 0]) < 2e-3] == pytest.approx(
        2000 * K * 500 / THICKNESS, rel=0.005
    )
    assert not last.depth[np.abs(last.position[:, 0]) > 2.8e-3].any()
    assert flat.mesh_volume_lost == pytest.approx(K * 500 * 10, rel=1e-3)


def test_under_a_very_short_stroke_both_bodies_share_one_scar():
    result = run(
        "plane_strain", ROLLER | WORN, ELASTIC_FLAT | WORN, 500, reciprocating(2e-5, 2e6), solver=COARSE
    )
    depth = scars.segment_depth(2 * K * 500 * 80 / THICKNESS, 5e-3) / 2
    assert [body.max_depth for body in result.bodies.values()] == pytest.approx([depth, depth], rel=0.015)


def test_a_stroke_over_a_users_mesh_wears_it_evenly():
    plate = box_solid("quad9", [40, 3], lambda p: 1e-3 * (p * [2, 1] - [1, 1]), below=True)
    bodies = (
        Body("a", Cylinder(5e-3), Material(210e9, 0.3)),
        Body("b", plate, Material(210e9, 0.3), Archard(K)),
    )
    settings = Settings(refinement=0.4, fields=False)
    result = simulate(
        Problem(
            Model("plane_strain", THICKNESS),
            bodies,
            Load("a", "force", 500),
            Reciprocating(1e-3, 300),
            settings=settings,
        )
    )
    last = result.bodies["b"].surfaces[-1]
    assert last.depth[np.abs(last.position[:, 0]) < 3e-4] == pytest.approx(
        600 * K * 500 / THICKNESS, rel=0.01
    )


def crescent(depth):
    """The section that a 10 mm shaft takes from a 10.02 mm bore."""
    x = np.linspace(-0.01, 0.01, 20001)
    return np.trapezoid(np.maximum(np.sqrt(1e-4 - x**2) + depth + 2e-5 - np.sqrt(0.01002**2 - x**2), 0), x)


def test_a_shaft_sinks_into_its_bushing_along_the_true_normal():
    result = run(
        "plane_strain",
        SHAFT | {"material": "rigid"},
        BUSHING | WORN,
        500,
        {"kind": "journal", "revolutions": 1e5},
    )
    bushing = result.bodies["b"]
    assert bushing.worn_volume == pytest.approx(crescent(bushing.max_depth) * THICKNESS, rel=0.01)
    # The pressure goes as the cosine; over half a turn it adds up to 4/π of the load.
    assert 1.2 < bushing.worn_volume / (K * 500 * result.distance) < 4 / np.pi


def test_a_close_fitting_soft_bushing_is_wrapped_almost_half_way():
    shaft = {"shape": "cylinder", "radius": "21.2 mm", "material": STEEL}
    bore = {"inner_radius": "21.2107 mm", "outer_radius": "25.86 mm", "material": {"E": "3 GPa", "nu": 0.4}}
    result = run("plane_strain", shaft, BUSHING | bore | WORN, 1830, {"kind": "journal", "revolutions": 3000})
    assert 120 < np.degrees(result.final.contact_area / THICKNESS / 21.2e-3) < 180


def test_a_shaft_that_is_pressed_past_its_hardness_shakes_down_and_wears_on():
    shaft = {"shape": "cylinder", "radius": "2 mm", "material": STEEL | {"hardness": "600 MPa"}}
    bore = {"inner_radius": "2.002 mm", "outer_radius": "3 mm", "material": "rigid"}
    motion = {"kind": "journal", "revolutions": 100}
    result = run(
        "plane_stress", shaft | WORN, BUSHING | bore, {"displacement": "12 um"}, motion, solver=COARSE
    )
    assert result.status == "completed" and result.initial.max_pressure == 6e8
    assert result.final.max_pressure < 6e8 and 0 < result.final.force < result.initial.force


def test_a_tilted_shaft_loads_the_edge():
    shaft = SHAFT | {"material": "rigid", "length": "20 mm", "tilt": "0.05 deg"}
    result = run(
        "3d",
        shaft,
        BUSHING | WORN | {"length": "10 mm"},
        500,
        {"kind": "journal", "revolutions": 1e4},
        solver=COARSE,
    )
    first, last = result.bodies["b"].surfaces[0], result.bodies["b"].surfaces[-1]
    x, y = first.position.T
    assert not first.pressure[y > 0].any() and y[first.pressure.argmax()] == pytest.approx(-5e-3)
    assert np.polyfit(y[abs(x) < 1e-9], last.depth[abs(x) < 1e-9], 1)[0] == pytest.approx(
        -np.radians(0.05), rel=0.005
    )


@pytest.mark.parametrize("refinement", [0.3, 0.5])
def test_large_cells_beside_a_close_fit_carry_no_load(refinement):
    shaft, bushing = SHAFT | {"material": "rigid", "length": "20 mm"}, BUSHING | WORN | {"length": "10 mm"}
    result = run(
        "3d", shaft, bushing, 500, {"kind": "journal", "revolutions": 1000}, solver={"refinement": refinement}
    )
    assert 1 < result.bodies["b"].worn_volume / (K * 500 * result.distance) < 1.08


def test_rolling_discs_each_spread_their_wear_around_their_rim():
    motion = {"kind": "rolling", "revolutions": 1e5, "slide_roll_ratio": 0.2}
    result = run("plane_strain", ROLLER | WORN, SHAFT | wearing(3), 500, motion, solver=COARSE)
    assert result.distance == pytest.approx(1e5 * 2 * np.pi * 5e-3 * (1 - 0.9 / 1.1))
    for body, factor, radius in zip(result.bodies.values(), (1, 3), (5e-3, 1e-2), strict=True):
        assert body.max_depth * 2 * np.pi * radius * THICKNESS == pytest.approx(
            factor * K * 500 * result.distance
        )
        assert body.mesh_volume_lost == pytest.approx(body.worn_volume, rel=0.005)


def test_in_3d_the_shorter_rolling_disc_wears_out_to_its_ends():
    motion = {"kind": "rolling", "revolutions": 1e4, "slide_roll_ratio": 0.2}
    short, long = ROLLER | WORN | {"length": "4 mm"}, ROLLER | WORN | {"length": "8 mm"}
    for body in run("3d", short, long, 200, motion, solver={"refinement": 0.6}).bodies.values():
        assert body.mesh_volume_lost == pytest.approx(body.worn_volume, rel=0.005)


def test_a_short_stroke_warns_that_it_would_stick():
    stroke = case(
        "plane_strain", ROLLER | WORN, RIGID_FLAT, 500, reciprocating(2e-6, 1), contact={"friction": 0.5}
    )
    assert fewear.check(stroke)["warnings"][0].startswith("motion.stroke")


def test_pronikovs_cone():
    angle, inner, outer = np.radians(35), 4e-3, 8e-3

    def place(points, drop):
        radius = inner + (outer - inner) * points[:, 0]
        return np.column_stack([radius, radius * np.tan(angle) + 3e-3 * (points[:, 1] - drop)])

    solids = (
        box_solid("quad9", [12, 3], lambda p: place(p, 0)),
        box_solid("quad9", [12, 3], lambda p: place(p, 1), below=True),
    )
    bodies = tuple(
        Body(name, solid, Material(210e9, 0.3), Archard(k))
        for name, solid, k in zip("ab", solids, (K, 2 * K), strict=True)
    )
    history = simulate(Problem(Model("axisymmetric"), bodies, Load("a", "force", 200), Spin(1e4))).history
    rate = np.diff(history["approach"][-2:]) / np.diff(history["cycles"][-2:])
    assert rate == pytest.approx(200 * 3 * K / ((outer - inner) * np.cos(angle)), rel=0.01)


def write_cycle(path, stroke):
    time = np.linspace(0, 1, 41)
    columns = [time, stroke / 2 * np.sin(2 * np.pi * time), 300 + 200 * np.cos(2 * np.pi * time) ** 3]
    np.savetxt(
        path,
        np.column_stack(columns),
        delimiter=",",
        header="time [s],displacement [m],force [N]",
        comments="",
    )
    return np.abs(np.diff(columns[1])) @ (columns[2][1:] + columns[2][:-1]) / 2


def test_a_users_cycle_wears_by_the_integral_of_load_over_slip(tmp_path):
    work = write_cycle(tmp_path / "cycle.csv", 1e-3)
    motion = {"kind": "cycle", "file": tmp_path / "cycle.csv", "cycles": 100}
    result = run("plane_strain", ROLLER | WORN, RIGID_FLAT, {}, motion, solver=COARSE)
    assert result.bodies["a"].worn_volume == pytest.approx(K * work * 100, rel=1e-4)
    assert result.history["time"][-1] == pytest.approx(100)


def test_load_stages_follow_one_another():
    stages = [{"force": "5 N", "distance": "30 m"}, {"force": "20 N", "distance": "70 m"}]
    result = run("axisymmetric", BALL | WORN, RIGID_FLAT, {"stages": stages}, sliding(100), solver=COARSE)
    history = result.history
    assert history["force"] == pytest.approx(np.where(history["distance"] <= 30 + 1e-9, 5, 20))
    assert result.bodies["a"].max_depth == pytest.approx(scars.cap_depth(K * 1550, 5e-3), rel=0.005)


CYCLIC = {
    "reciprocating": ("plane_strain", ROLLER, ELASTIC_FLAT, 500, reciprocating(3e-4, 30), 20),
    "gross slip": (
        "plane_strain",
        ROLLER,
        ELASTIC_FLAT,
        500,
        {"kind": "fretting", "amplitude": "30 um", "cycles": 30},
        100,
    ),
    "partial slip": (
        "plane_strain",
        ROLLER,
        ELASTIC_FLAT,
        500,
        {"kind": "fretting", "tangential_force": "100 N", "cycles": 40},
        2000,
    ),
    "journal": ("plane_strain", SHAFT, BUSHING, 500, {"kind": "journal", "revolutions": 100}, 30),
    "rolling": (
        "3d",
        ROLLER | {"length": "4 mm"},
        SHAFT | {"length": "6 mm", "material": "rigid"},
        200,
        {"kind": "rolling", "revolutions": 50, "slide_roll_ratio": 0.3},
        300,
    ),
    "pin_on_disc": ("3d", BALL, DISC | {"material": "rigid"}, 10, pin_on_disc(50 * 2 * np.pi * 0.01), 3),
    "cycle": ("plane_strain", ROLLER, ELASTIC_FLAT, {}, {"kind": "cycle", "cycles": 20}, 20),
}


@pytest.mark.parametrize("name", CYCLIC)
def test_a_jumped_run_equals_the_run_cycle_by_cycle(name, tmp_path):
    kind, a, b, load, motion, factor = CYCLIC[name]
    if name == "cycle":
        write_cycle(tmp_path / "cycle.csv", 3e-4)
        motion = motion | {"file": tmp_path / "cycle.csv"}
    jumped, stepped = (
        run(
            kind,
            a | wearing(factor),
            b | wearing(factor),
            load,
            motion,
            contact={"friction": 0.4},
            solver={"refinement": 0.3} | jump,
        )
        for jump in ({}, {"cycle_jump": 1})
    )
    assert jumped.increments < stepped.increments
    for one, other in zip(jumped.bodies.values(), stepped.bodies.values(), strict=True):
        assert [one.max_depth, one.worn_volume] == pytest.approx(
            [other.max_depth, other.worn_volume], rel=0.01
        )


def test_rough_and_coated_bodies_reciprocate_and_keep_their_volume_balance():
    surface = {"generate": "sinusoid", "amplitude": "0.1 um", "wavelength": "40 um", "points": 16}
    coating = [{"thickness": "0.2 um", "material": {"E": "400 GPa", "nu": 0.25}, "wear": WEAR}]
    roller = ROLLER | WORN | {"surface": surface, "coating": coating}
    result = run(
        "plane_strain", roller, ELASTIC_FLAT | WORN, 500, reciprocating(2e-4, 300), contact={"friction": 0.3}
    )
    assert result.bodies["a"].max_depth > 2e-7
    for body in result.bodies.values():
        assert [body.worn_volume, body.mesh_volume_lost] == pytest.approx([K * 500 * 0.12] * 2, rel=0.005)


@pytest.mark.parametrize(
    ("kind", "a", "b", "motion", "message"),
    [
        ("3d", BALL, DISC, pin_on_disc(1) | {"track_radius": "25 mm"}, "motion.track_radius: the track"),
        ("3d", BALL, BALL, pin_on_disc(1), "needs b to be a disc or a flat"),
        (
            "plane_strain",
            ROLLER,
            RIGID_FLAT,
            {"kind": "rolling", "revolutions": 1, "slide_roll_ratio": 0.1},
            "two cylinders",
        ),
        (
            "plane_strain",
            ROLLER | {"wear": {"law": "energy", "alpha": "1e-5 mm^3/J"}},
            RIGID_FLAT,
            sliding(1),
            "contact.friction: is 0",
        ),
    ],
)
def test_senseless_combinations_are_refused_by_name(kind, a, b, motion, message):
    with pytest.raises(InputError, match=message):
        run(kind, a, b, 10, motion)
