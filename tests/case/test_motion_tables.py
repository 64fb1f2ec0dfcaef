import pytest
from builders import BALL, ELASTIC_FLAT, ROLLER, STEEL, WEAR, case, sliding

import fewear
from fewear.case.reader import read_case
from fewear.kinematics import motions
from fewear.model.problem import Stage

WORN = ROLLER | {"wear": WEAR}
FRICTION = {"contact": {"friction": 0.5}}
HEADING = "time [ms],displacement [mm],load [kN]\n"
LAYER = {"thickness": "2 um", "material": STEEL}


def plane(motion, load=100, a=WORN, **tables):
    return case("plane_strain", a, ELASTIC_FLAT, load, motion, **tables)


def fretting(**keys):
    return {"kind": "fretting", "cycles": 10, **keys}


def stages(*tables):
    return plane(sliding(4), {"stages": list(tables)})


def tabulated(folder, rows, load=None, **keys):
    (path := folder / "cycle.csv").write_text(HEADING + rows)
    return plane({"kind": "cycle", "file": str(path), "cycles": 5, **keys}, load or {})


def test_a_speed_becomes_the_frequency_of_a_stroke():
    motion = {"kind": "reciprocating", "stroke": "5 mm", "cycles": 10, "speed": "0.1 m/s"}
    assert read_case(plane(motion)).problem.motion == motions.Reciprocating(0.005, 10, pytest.approx(10))


def test_stages_are_shares_of_the_motion_and_of_the_peak():
    load = read_case(
        stages({"force": "5 N", "distance": "1 m"}, {"force": "20 N", "distance": "3 m"})
    ).problem.load
    assert (load.value, load.stages) == (20, (Stage(0.25, 0.25), Stage(1, 1)))


def test_a_cycle_file_gives_the_load_and_can_be_played_faster(tmp_path):
    problem = read_case(tabulated(tmp_path, "0,0,1\n50,2,4\n100,0,1\n", frequency="20 Hz")).problem
    assert problem.load.value == pytest.approx(4000)
    assert problem.motion.time == pytest.approx([0, 0.025, 0.05])
    assert problem.motion.displacement == pytest.approx([0, 0.002, 0])
    assert problem.motion.load == pytest.approx([0.25, 1, 0.25])


@pytest.mark.parametrize(
    ("rows", "load", "message"),
    [
        ("0,0,1\n0,1,1\n", None, "time must rise"),
        ("0,0,1\n1,1,-1\n", None, "cannot be negative"),
        ("0,1,2\n1,1,2\n", None, "nothing slips"),
        ("0,0,1\n1,1,2\n", 100, "found force and the force in motion.file"),
    ],
)
def test_a_bad_cycle_file_is_refused(tmp_path, rows, load, message):
    with pytest.raises(fewear.InputError, match=message):
        read_case(tabulated(tmp_path, rows, load))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (plane(fretting(amplitude="5 um")), "contact.friction: is 0"),
        (plane(fretting(), **FRICTION), "exactly one of amplitude and tangential_force"),
        (plane(fretting(tangential_force="1 N", speed="1 m/s"), **FRICTION), "give frequency"),
        (plane({"kind": "rolling", "revolutions": 1, "slide_roll_ratio": 0}), "pure rolling"),
        (plane({"kind": "pin_on_disc", "track_radius": "5 mm", "distance": "1 m"}), "needs model.kind 3d"),
        (
            case("axisymmetric", BALL, ELASTIC_FLAT, 1, fretting(amplitude="5 um"), **FRICTION),
            "not axisymmetric",
        ),
        (plane(sliding(1), model={"periodic": True}), "model.periodic: needs a slab"),
        (plane(sliding(1), a=WORN | {"tilt": "1 deg"}), "tilt: is for a 3d model"),
        (plane(sliding(1), a=WORN | {"coating": [LAYER | {"material": "rigid"}]}), "cannot be rigid"),
        (plane(sliding(1), a=WORN | {"coating": [LAYER | {"thickness": "5 mm"}]}), "coating: is too thick"),
        (plane(sliding(1), contact={"friction": -0.1}), "contact.friction: must be"),
        (stages({"force": "5 N", "distance": "1 m"}), "adds up to 1, but motion.distance is 4"),
        (stages({"force": "5 N", "cycles": 4}), r"stages\[1\]: give its distance"),
    ],
)
def test_a_senseless_combination_is_refused_by_name(given, message):
    with pytest.raises(fewear.InputError, match=message):
        read_case(given)
