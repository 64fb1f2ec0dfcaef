"""Wear that changes a body's shape or its load, against closed forms and a half-space solution."""

import math
from collections.abc import Iterator

from fewear.analytic import scars
from fewear.studies.validation.bronze import BRONZE
from fewear.studies.validation.half_space import wear_ball
from fewear.studies.validation.row import SELF_CHECK, Row, Verification
from fewear.studies.validation.runs import BALL, RIGID_FLAT, STEEL, STEEL_MODULUS, press, sliding

_K, _FORCE, _RADIUS = 1e-14, 10, 5e-3
_WEARING_BALL = BALL | {"wear": {"law": "archard", "k": f"{_K} 1/Pa"}}


def _worn_cap() -> Iterator[Row]:
    worn = press(_WEARING_BALL, RIGID_FLAT, {"force": f"{_FORCE} N"}, motion=sliding(100)).bodies["a"]
    volume = _K * _FORCE * 100
    depth = scars.cap_depth(volume, _RADIUS)
    yield Verification("Archard ball, cap depth", "µm", closed_form=depth, fe=worn.max_depth)
    note = "A check of bookkeeping: the mesh is moved by the wear that adds up to k F s."
    yield Verification(
        "Archard ball, volume off the mesh", "mm³", SELF_CHECK, volume, worn.mesh_volume_lost, note=note
    )


def widening_rows() -> Iterator[Row]:
    """So little wear that neither Hertz's solution nor the rigid cap holds."""
    distance, name = 0.03, "Ball running in"
    result = press(_WEARING_BALL, RIGID_FLAT, {"force": f"{_FORCE} N"}, motion=sliding(distance))
    other = wear_ball(_RADIUS, STEEL_MODULUS, _FORCE, _K, distance)
    cap = scars.cap_depth(_K * _FORCE * distance, _RADIUS)
    note = (
        f"The ball is first indented by {result.initial.approach * 1e6:.2f} µm. The reference is a "
        "half-space solution by boundary elements; "
        f"the rigid cap would be {cap / other.max_depth - 1:.0%} too deep."
    )
    for quantity, unit, fe, reference, within in (
        ("depth", "µm", result.bodies["a"].max_depth, other.max_depth, 0.01),
        ("peak pressure", "MPa", result.final.max_pressure, other.max_pressure, 0.01),
        ("contact radius", "µm", math.sqrt(result.final.contact_area / math.pi), other.contact_radius, 0.02),
    ):
        yield Verification(
            f"{name}, {quantity}", unit, fe=fe, half_space=reference, fe_within=within, note=note
        )


def _squeezed_block() -> Iterator[Row]:
    """Ansys VM286, in mm and MPa. The squeeze d wears away as h = d (1 − exp(−k E s / L))."""
    block = {"shape": "block", "width": "10 mm", "height": "10 mm", "material": {"E": "1e5 MPa", "nu": 0.0}}
    result = press(
        block | {"wear": {"law": "archard", "k": "1e-4 1/MPa"}},
        RIGID_FLAT,
        {"displacement": "0.1 mm"},
        model={"kind": "plane_stress", "thickness": "1 mm"},
        motion=sliding(1e-3),
    )
    left, name = math.exp(-1e-4 * 1e5 * 1 / 10), "Squeezed block"
    note = (
        "After Ansys VM286, whose block is free sideways. A support here holds sideways, so ν is 0 in place "
        "of 0.3, which gives the same uniaxial stress."
    )
    depth, pressure = result.bodies["a"].max_depth, result.final.max_pressure
    yield Verification(f"{name}, depth", "µm", closed_form=1e-4 * (1 - left), fe=depth, note=note)
    yield Verification(f"{name}, pressure left", "MPa", closed_form=1e9 * left, fe=pressure, note=note)


def _groove() -> Row:
    """The rig of the bronze tests, on an assumed track."""
    pin = {"shape": "pin", "radius": "1.05 mm", "height": "3 mm", "material": STEEL}
    disc = {"shape": "disc", "radius": "20 mm", "height": "5.5 mm", "material": BRONZE}
    result = press(
        pin,
        disc | {"wear": {"law": "archard", "k": "2e-13 1/Pa"}},
        {"pressure": "1.45 MPa"},
        model={"kind": "3d"},
        motion={"kind": "pin_on_disc", "track_radius": "15 mm", "distance": "4000 m"},
        solver={"refinement": 0.4},
    )
    depth = 2e-13 * 1.45e6 * 4000 * 1.05 / (4 * 15)
    return Verification(
        "Flat pin on a disc, groove depth", "µm", closed_form=depth, fe=result.bodies["b"].max_depth
    )


def rows() -> Iterator[Row]:
    yield from _worn_cap()
    yield from widening_rows()
    yield from _squeezed_block()
    yield _groove()
