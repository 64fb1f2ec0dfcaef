"""Orders of convergence, and invariance."""

import numpy as np
import pytest
from builders import BALL, ELASTIC_FLAT, RIGID_FLAT, WEAR, K, box_solid, case, run, run_solids, sliding
from scipy.spatial.transform import Rotation

import fewear
from fewear.mesh.shapes import Flat


def test_the_cycle_jump_is_of_second_order():
    block = {
        "shape": "block",
        "width": "10 mm",
        "height": "10 mm",
        "material": {"E": "210 GPa", "nu": 0.0},
        "wear": WEAR,
    }
    exact = 210e9 * 1e-7 / 0.01 * np.exp(-K * 210e9 / 0.01 * 10)

    def error(steps):
        solver = {"cycle_jump": 10 / steps, "refinement": 0.1}
        result = run(
            "plane_strain", block, RIGID_FLAT, {"displacement": "0.1 um"}, sliding(10), solver=solver
        )
        assert result.increments == steps
        return abs(result.final.max_pressure / exact - 1)

    errors = [error(steps) for steps in (16, 32, 64)]
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx(2, abs=0.25)


def test_a_tighter_tolerance_gives_a_smaller_error():
    def depth(tolerance):
        solver = {"tolerance": tolerance, "refinement": 0.4}
        return (
            run("axisymmetric", BALL | {"wear": WEAR}, RIGID_FLAT, 10, sliding(0.1), solver=solver)
            .bodies["a"]
            .max_depth
        )

    loose, tight, converged = depth(2e-2), depth(5e-4), depth(3e-5)
    # Both the step and the age of the compliance answer to the tolerance.
    assert abs(tight / converged - 1) < 5e-4
    assert abs(tight / converged - 1) < abs(loose / converged - 1) < 3e-3


@pytest.mark.parametrize(("name", "order"), [("quad", 2), ("triangle", 2), ("quad9", 3), ("triangle6", 3)])
def test_the_order_in_mesh_size(name, order):
    """A wavy face in full contact is smooth, so the displacement under it converges at full order."""

    def sideways(count):
        def place(points):
            x, y = points.T
            return 1e-3 * np.column_stack([x, 2 * y + 1e-6 * np.cos(2 * np.pi * x) * (1 - y)])

        result = run_solids(
            "plane_strain", box_solid(name, [count, 2 * count], place), Flat(), 500, rigid_b=True
        )
        frame = result.bodies["a"].frames[0]
        return frame.fields["displacement"][
            np.linalg.norm(frame.mesh.points - [0.25e-3, 0.25e-3], axis=1).argmin(), 0
        ]

    values = [sideways(count) for count in (8, 16, 32)]
    assert np.log2(abs(values[0] - values[1]) / abs(values[1] - values[2])) > order - 0.3


def headline(result):
    return [
        result.initial.max_pressure,
        result.final.approach,
        *(result.bodies[name].max_depth for name in "ab"),
    ]


def test_the_same_answer_in_other_units_and_the_other_order():
    first = case(
        "axisymmetric", BALL | {"wear": WEAR}, ELASTIC_FLAT, 10, sliding(1), solver={"refinement": 0.4}
    )
    ball = {"shape": "sphere", "radius": "0.005 m", "material": {"E": "210000 N/mm^2", "nu": 0.3}}
    ball["wear"] = {"law": "archard", "K": 1e-4, "hardness": "10 GPa"}
    second = first | {
        "bodies": {"b": ELASTIC_FLAT, "a": ball},
        "motion": {"kind": "sliding", "distance": "1000 mm"},
    }
    loaded_below = first | {"load": {"body": "b", "force": "0.01 kN"}}
    expected = headline(fewear.run(first))
    assert headline(fewear.run(second)) == pytest.approx(expected, rel=1e-6)
    assert headline(fewear.run(loaded_below)) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("seed", range(2))
def test_the_same_answer_rotated_and_shifted(seed):
    def crowned(points):
        x, y, z = points.T
        return 1e-3 * np.column_stack([x, y, z + 2e-3 * (1 - z) * ((x - 0.4) ** 2 + (y - 0.5) ** 2)])

    upper = box_solid("hexahedron", [7, 6, 3], crowned)
    lower = box_solid("tetra", [5, 5, 2], lambda p: 1e-3 * (p * [1.4, 1.3, 1] - [0.2, 0.1, 1.5]), below=True)
    matrix = Rotation.random(rng=seed).as_matrix()
    turned = [solid.transformed(matrix, np.array([0.3, -0.1, 0.2])) for solid in (upper, lower)]
    straight = run_solids("3d", upper, lower, 30, 5, nu=0.3)
    result = run_solids("3d", *turned, 30, 5, nu=0.3, direction=tuple(matrix @ [0, 0, -1]))
    assert headline(result) == pytest.approx(headline(straight), rel=1e-4)
    fields = [one.bodies["a"].frames[-1].fields for one in (straight, result)]
    displacement = fields[0]["displacement"] @ matrix.T
    assert fields[1]["displacement"] == pytest.approx(displacement, abs=1e-4 * np.abs(displacement).max())
    assert fields[1]["von_mises"] == pytest.approx(fields[0]["von_mises"], rel=1e-3)
