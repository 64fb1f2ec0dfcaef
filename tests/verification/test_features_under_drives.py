"""Roughness, coatings, the hardness cap, the laws, sweeps and calibration, in cases that drives move."""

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
    driven_case,
    run,
    sliding,
)

import fewear

COARSE = {"solver": {"refinement": 0.3}}
BLOCK = {"shape": "block", "width": "10 mm", "height": "4 mm", "material": {"E": "210 GPa", "nu": 0.0}}
ONWARD = {"drive": {"x": {"position": {"per_cycle": "1 m"}}}}
WAVE = {"generate": "sinusoid", "amplitude": "0.1 um", "wavelength": "40 um", "points": 16}
SOFT = {"law": "archard", "k": f"{4 * K} 1/Pa"}
PRESSURE = 400 / (0.01 * THICKNESS)


def pressed(force, axis="y", **more):
    return {"drive": {axis: {"force": f"{-force} N"}, **more}}


def headline(result):
    body = result.bodies["a"]
    return [result.initial.max_pressure, result.final.max_pressure, body.max_depth, body.worn_volume]


@pytest.mark.parametrize(
    ("kind", "body", "distance"),
    [
        ("plane_strain", ROLLER | {"surface": WAVE}, 0.05),
        ("plane_strain", ROLLER | {"material": STEEL | {"hardness": "400 MPa"}}, 0.05),
        ("plane_strain", ROLLER | {"coating": [{"thickness": "1 um", "material": STEEL, "wear": SOFT}]}, 1),
        ("3d", BALL, 0.1),
    ],
    ids=["rough", "capped", "coated", "3d"],
)
def test_a_steady_advance_is_the_named_sliding(kind, body, distance):
    body, axis = body | {"wear": WEAR}, "z" if kind == "3d" else "y"
    force = 5 if kind == "3d" else 500
    named = run(kind, body, RIGID_FLAT, force, sliding(distance), **COARSE)
    driven = fewear.run(
        driven_case(kind, body | pressed(force, axis), RIGID_FLAT | ONWARD, distance, **COARSE)
    )
    assert headline(driven) == pytest.approx(headline(named), rel=0.01)


def swing(wear, cycles, **tables):
    """A block slides to and fro as a sine, under a load that is in step with its speed."""
    load = {"mean": "-400 N", "amplitude": "-200 N", "phase": "90 deg"}
    block = BLOCK | {"wear": wear, "drive": {"y": {"force": load}, "x": {"position": {"amplitude": "5 mm"}}}}
    case = driven_case("plane_strain", block, RIGID_FLAT, cycles, **COARSE, **tables)
    return case | {"motion": case["motion"] | {"frequency": "10 Hz"}}


@pytest.mark.parametrize(
    ("wear", "rate"),
    [
        (WEAR, lambda p, v: K * p),
        ({"law": "energy", "alpha": "1e-5 mm^3/J"}, lambda p, v: K * 0.05 * p),
        ({"law": "custom", "rate": lambda c: 1e-21 * c.pressure**2}, lambda p, v: 1e-21 * p**2),
        ({"law": "custom", "rate": lambda c: K * c.pressure * c.speed}, lambda p, v: K * p * v),
    ],
    ids=["archard", "energy", "squared", "speed"],
)
def test_a_law_is_integrated_over_the_cycle(wear, rate):
    time = (np.arange(4000) + 0.5) / 4000
    slip = 2 * np.pi * 5e-3 * np.abs(np.cos(2 * np.pi * time))
    depth = 1e5 * np.mean(slip * rate(PRESSURE * (1 + 0.5 * np.cos(2 * np.pi * time)), 10 * slip))
    result = fewear.run(swing(wear, 1e5, contact={"friction": 0.05 * (wear["law"] == "energy")}))
    assert result.bodies["a"].worn_volume == pytest.approx(depth * 0.01 * THICKNESS, rel=0.015)


def test_the_error_of_a_cycle_falls_with_the_square_of_its_poses():
    """With p = p̄ (1 + cos / 2) and a slip of |cos|, the mean of p⁴ is p̄⁴ (1 + 1 + 1/30)."""

    def poses_and_error(tolerance):
        case = swing({"law": "custom", "rate": lambda c: 1e-8 * (c.pressure / PRESSURE) ** 4}, 1)
        result = fewear.run(case | {"solver": {"refinement": 0.1, "tolerance": tolerance}})
        error = abs(result.bodies["a"].max_depth / (1e-8 * 0.02 * (2 + 1 / 30)) - 1)
        assert error < 5 * tolerance
        return len(result.cycle["final"]["phase"]) - 1, error

    (few, coarse), (many, fine) = poses_and_error(2e-2), poses_and_error(2e-4)
    assert many > 2 * few
    assert np.log(coarse / fine) / np.log(many / few) > 1.7


def test_a_lining_wears_through_where_a_shaft_swings_in_it():
    lining = [{"thickness": "1 um", "material": STEEL, "wear": SOFT}]
    bushing = {"shape": "bushing", "inner_radius": "5.1 mm", "outer_radius": "8 mm", "material": STEEL}
    bushing |= {"wear": WEAR, "coating": lining, "drive": {"rz": {"angle": {"amplitude": "45 deg"}}}}
    shaft = ROLLER | {"material": "rigid"} | pressed(1000, x={"force": "0 N"})
    probes = {"middle": {"body": "b", "at": ["0 mm", "-5.1 mm"]}}
    result = fewear.run(
        driven_case("plane_strain", shaft, bushing, 500, probes=probes, solver={"refinement": 0.6})
    )
    dose = 2 * 500 * K * 1000 / THICKNESS * 5 / 5.1
    assert result.probes["middle"]["depth"] == pytest.approx(1e-6 + dose - 1e-6 / 4, rel=0.03)


def test_a_rough_ball_that_slides_to_and_fro_wears_both_bodies_by_its_work():
    roller = ROLLER | {"wear": WEAR, "surface": WAVE} | pressed(500, x={"position": {"amplitude": "0.2 mm"}})
    result = fewear.run(driven_case("plane_strain", roller, ELASTIC_FLAT | {"wear": WEAR}, 20, **COARSE))
    volumes = [body.worn_volume for body in result.bodies.values()]
    assert volumes == pytest.approx([K * 500 * 20 * 0.8e-3] * 2, rel=0.01)


def test_a_pin_that_may_tilt_under_a_named_motion_wears_to_a_taper():
    pivot = {"drive": {"centre": ["0 mm", "2 mm"], "rz": {"moment": "0 N*m"}}}
    probes = {name: {"body": "a", "at": [x, "0 mm"]} for name, x in (("front", "4 mm"), ("back", "-4 mm"))}
    tables = {"contact": {"friction": 0.2}, "probes": probes}
    result = run("plane_strain", BLOCK | {"wear": WEAR} | pivot, RIGID_FLAT, 400, sliding(1000), **tables)
    taper = 1 + 12 * 0.2 * 2e-3 * np.array([4e-3, -4e-3]) / 0.01**2
    depths = [one["depth"] for one in result.probes.values()]
    assert depths == pytest.approx(K * PRESSURE * 1000 * taper, rel=0.01)


def test_a_sweep_varies_a_drive():
    case = driven_case(
        "plane_strain", BLOCK | {"wear": WEAR} | pressed(400), RIGID_FLAT | ONWARD, 10, **COARSE
    )
    runs = fewear.sweep(case, {"bodies.a.drive.y.force": ["-100 N", "-300 N"]}, workers=1)["runs"]
    volumes = [row["results"]["bodies.a.worn_volume"] for row in runs]
    assert volumes == pytest.approx([K * 100 * 10, K * 300 * 10], rel=1e-4)


def test_calibration_finds_the_constant_of_a_driven_rig(tmp_path):
    distances = np.linspace(10, 100, 8)
    rows = "".join(f"{distance},{K * PRESSURE * distance}\n" for distance in distances)
    (tmp_path / "rig.csv").write_text("distance [m],depth [m]\n" + rows)
    block = BLOCK | {"wear": SOFT} | pressed(400)
    case = driven_case("plane_strain", block, RIGID_FLAT | ONWARD, 100, **COARSE)
    assert fewear.calibrate(case, tmp_path / "rig.csv", "k")["constants"]["k"]["value"] == pytest.approx(
        K, rel=2e-3
    )


def test_a_push_against_a_held_axis_is_reported_for_that_body():
    """A roller rests on a slope of 30 deg, and cannot run down it."""
    slope = RIGID_FLAT | {"facing": [0.5, np.sqrt(0.75)]}
    roller = ROLLER | {"position": ["2.5 mm", f"{5 * np.sqrt(0.75)} mm"], "facing": [-0.5, -np.sqrt(0.75)]}
    result = fewear.run(driven_case("plane_strain", roller | pressed(500), slope, 1, **COARSE))
    assert result.bodies["a"].reactions["initial"]["x"] == pytest.approx(-500 / np.sqrt(3), rel=2e-3)
    assert any(one.startswith("bodies.a.drive: the faces push") and "58%" in one for one in result.warnings)
