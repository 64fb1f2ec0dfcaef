"""The cases whose results and fingerprints a release stores. Stored archives depend on every value here."""

from dataclasses import dataclass

import numpy as np

STEEL = {"E": "210 GPa", "nu": 0.3}
WEAR = {"law": "archard", "k": "1e-5 mm^3/(N*m)"}
FLAT = {"shape": "flat", "material": "rigid"}
ROLLER = {"shape": "cylinder", "radius": "5 mm"}
BALL = {"shape": "sphere", "radius": "5 mm"}
PIN = {"shape": "pin", "radius": "2 mm", "height": "4 mm"}
SLIDING = {"kind": "sliding", "distance": "50 m"}
FILES = {
    "cycle.csv": "time [s],displacement [mm],force [N],slip [mm]\n0,0,100,0\n1,0.5,400,1\n2,0,100,2\n",
    "scan.csv": "x [um],z [um]\n" + "".join(f"{5 * i},{(7 * i % 11 - 5) / 64}\n" for i in range(32)),
    "block.inp": "*NODE\n1,0,0\n2,1,0\n3,2,0\n4,0,1\n5,1,1\n6,2,1\n*ELEMENT, TYPE=CPE4, ELSET=ALL\n"
    "1,1,2,5,4\n2,2,3,6,5\n*NSET, NSET=FACE\n1,2,3\n*NSET, NSET=TOP\n4,5,6\n",
}


def case(kind, a, motion=SLIDING, b=FLAT, load=None, periodic=False, **tables):
    return {
        "model": {"kind": kind, "periodic": periodic} | ({"thickness": "10 mm"} if "plane" in kind else {}),
        "bodies": {"a": {"material": STEEL, "wear": WEAR} | a, "b": {"material": STEEL} | b},
        "load": {"body": "a"} | ({"force": "400 N"} if load is None else load),
        "motion": motion,
        **tables,
    }


def coarse(fields=False):
    solver = {"refinement": 0.25, "order": 1, "tolerance": 0.01}
    return {"solver": solver, "output": {"report": False, "fields": fields}}


SLAB = {"shape": "slab", "height": "0.1 mm", "surface": {"file": "scan.csv", "level": "none"}}
BLOCK = {"mesh": {"file": "block.inp", "unit": "mm", "contact": "FACE", "support": "TOP"}}
FRETTING = {"kind": "fretting", "tangential_force": "150 N", "cycles": 2000}
RUNS = {
    "roller": case("plane_strain", ROLLER, **coarse()),
    "block": case("plane_strain", BLOCK, **coarse(fields=True)),
    "rough": case("plane_strain", SLAB, SLIDING | {"distance": "0.2 m"}, periodic=True, **coarse()),
    "fretting": case("plane_strain", ROLLER, FRETTING, contact={"friction": 0.6}, **coarse()),
}
SWEPT = {"load.force": ["200 N", "400 N"]}


@dataclass
class OwnLaw:
    k: float
    threshold: float = 0.0

    def __call__(self, contact):
        return self.k * np.maximum(contact.pressure - self.threshold, 0)


def _law(**wear):
    return case("axisymmetric", PIN | {"wear": wear}, SLIDING | {"speed": "1 m/s"}, contact={"friction": 0.2})


def _hardness(profile, **keys):
    return _law(law="archard", K=1e-4, hardness={"profile": profile, **keys})


GRADED = {"bulk": "2 GPa", "excess": "1 GPa", "width": "50 um"}
TEXTURE = {"Sa": "1.7 um", "RSm1": "35 um", "RSm2": "1.16 mm"}
FLAKES = {"law": "damage", "flake_thickness": "1 um", "cycle_length": "0.1 mm"}
LIFE = {"N0": 5e6, "endurance_limit": "300 MPa", "m": 4}
TURNS = {"revolutions": 100, "frequency": "2 Hz"}
RING = {"inner_radius": "5.1 mm", "outer_radius": "9 mm"}
STAGES = [{"force": "5 N", "distance": "10 m"}, {"force": "20 N", "distance": "40 m"}]
COATED = {"material": STEEL | {"hardness": "6 GPa"}, "coating": [{"thickness": "3 um", "material": STEEL}]}
SOLVER = {"tolerance": 0.01, "cycle_jump": 5, "refinement": 2, "order": 1, "factorization": "superlu"}
# Between them, they hold every class that a fingerprint of the release could.
FINGERPRINTED = RUNS | {
    "still": case("axisymmetric", BALL | COATED, {"kind": "none"}, load={"displacement": "1 um"}),
    "stages": case("axisymmetric", BALL, load={"stages": STAGES}, stop={"max_depth": "9 um"}, solver=SOLVER),
    "cone": case("axisymmetric", {"shape": "cone", "radius": "2 mm", "height": "1 mm", "tip_radius": "1 mm"}),
    "spin": case("axisymmetric", {"shape": "ring", "height": "2 mm"} | RING, {"kind": "spin"} | TURNS),
    "disc": case(
        "3d",
        PIN | {"edge_radius": "0.5 mm"},
        SLIDING | {"kind": "pin_on_disc", "track_radius": "10 mm"},
        {"shape": "disc", "radius": "20 mm", "height": "5 mm"},
    ),
    "strokes": case(
        "3d",
        {"shape": "block", "width": "2 mm", "height": "1 mm", "length": "3 mm"},
        {"kind": "reciprocating", "stroke": "4 mm", "cycles": 10, "frequency": "1 Hz"},
        load={"pressure": "5 MPa", "direction": [0, 0, -1]},
    ),
    "journal": case(
        "3d",
        ROLLER | {"length": "8 mm", "tilt": "0.1 deg"},
        {"kind": "journal"} | TURNS,
        {"shape": "bushing", "length": "6 mm"} | RING,
    ),
    "rolling": case("plane_stress", ROLLER, {"kind": "rolling", "slide_roll_ratio": 0.1} | TURNS, ROLLER),
    "cycle": case("plane_strain", ROLLER, {"kind": "cycle", "file": "cycle.csv", "cycles": 10}, load={}),
    "exponents": _law(**WEAR, pressure_exponent=1.2, reference_pressure="1 MPa"),
    "exponential": _hardness("exponential", **GRADED),
    "sigmoid": _hardness("sigmoid", depth="80 um", **GRADED),
    "table": _hardness("table", depths=["0 um", "50 um"], values=["900 HV", "350 HV"]),
    "energy": _law(law="energy", alpha="3e-5 mm^3/J"),
    "custom": _law(law="custom", rate=OwnLaw(1e-14), flake_thickness="1 um"),
    "sn": _law(life="sn", continuous=True, **FLAKES, **LIFE),
    "paris": _law(life="paris", loading="free_rolling", C="1e-11 m", n=3, defect_size="1 um", **FLAKES),
    "springis": _law(law="springis", Str=0.05, kq=0.15, **TEXTURE, **LIFE),
    "plastic": _law(
        law="bulaha", regime="plastic", Sq="2 um", hardness="200 MPa", k_plastic=1.1, n=100, **TEXTURE
    ),
    "elastic": _law(law="bulaha", regime="elastic", Sq="2 um", k_elastic=0.2, n=1e4, **TEXTURE),
}
