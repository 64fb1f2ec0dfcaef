"""Hertz, Mindlin, and NAFEMS contact cases as code_aster's tests report them."""

import math
from collections.abc import Iterator

import numpy as np

from fewear.analytic import hertz
from fewear.studies.validation.row import NOT_REPRODUCIBLE, Row, Verification
from fewear.studies.validation.runs import BALL, RIGID_FLAT, STEEL, STEEL_MODULUS, Table, press

_ALUMINIUM = {"E": "70 GPa", "nu": 0.3}


def _ball() -> Row:
    peak = hertz.point_contact(10, 5e-3, STEEL_MODULUS).max_pressure
    found = press(BALL, RIGID_FLAT, {"force": "10 N"}).initial
    return Verification("Hertz ball, peak pressure", "MPa", closed_form=peak, fe=found.max_pressure)


def _cylinder() -> Iterator[Row]:
    cylinder = {"shape": "cylinder", "radius": "50 mm", "material": STEEL}
    block = {"shape": "block", "width": "200 mm", "height": "200 mm", "material": _ALUMINIUM}
    model = {"kind": "plane_strain", "thickness": "1 mm"}
    found = press(cylinder, block, {"force": "35 kN"}, model=model).initial
    exact = hertz.line_contact(35e6, 0.05, 1 / ((1 - 0.3**2) * (1 / 210e9 + 1 / 70e9)))
    yield Verification(
        "NAFEMS cylinder, peak pressure",
        "MPa",
        closed_form=exact.max_pressure,
        fe=found.max_pressure,
        published=3585e6,
        within=1e-3,
    )
    yield Verification(
        "NAFEMS cylinder, half-width",
        "mm",
        closed_form=exact.half_width,
        fe=found.contact_area / 2e-3,
        published=6.21e-3,
        within=1e-3,
        fe_within=0.02,
    )


def _punch_sinking(**tables: Table) -> float:
    """Of the foundation's centre."""
    punch = {"shape": "pin", "radius": "50 mm", "height": "100 mm", "edge_radius": "10 mm", "material": STEEL}
    foundation = {"shape": "disc", "radius": "100 mm", "height": "200 mm", "material": _ALUMINIUM}
    result = press(punch, foundation, {"pressure": "100 MPa"}, output={"fields": True}, **tables)
    frame = result.bodies["b"].frames[0]
    return -float(frame.fields["displacement"][np.linalg.norm(frame.mesh.points, axis=1).argmin(), 1])


def _mindlin() -> Row:
    roller = {"shape": "cylinder", "radius": "5 mm", "material": STEEL}
    found = press(
        roller,
        {"shape": "flat", "material": STEEL},
        {"force": "50 N"},
        model={"kind": "plane_strain", "thickness": "1 mm"},
        contact={"friction": 0.6},
        motion={"kind": "fretting", "tangential_force": "15 N", "cycles": 1},
    ).initial
    half_width = hertz.line_contact(50e3, 5e-3, 105e9 / (1 - 0.3**2)).half_width
    return Verification(
        "Cattaneo-Mindlin cylinder, stick half-width",
        "µm",
        closed_form=half_width * math.sqrt(1 - 15 / (0.6 * 50)),
        fe=found.stick_area / 2e-3,
        fe_within=0.03,
    )


def rows() -> Iterator[Row]:
    yield _ball()
    yield from _cylinder()
    yield Verification(
        "NAFEMS punch, sinking, frictionless",
        "mm",
        NOT_REPRODUCIBLE,
        fe=_punch_sinking(),
        published=(0.131e-3, 0.133e-3),
        within=0,
        recorded=0.1338e-3,
        note="The punch sinks 0.6% more than the highest published value, and refining leads to 0.134 mm.",
    )
    yield Verification(
        "NAFEMS punch, sinking, f = 0.1",
        "mm",
        NOT_REPRODUCIBLE,
        fe=_punch_sinking(contact={"friction": 0.1}),
        published=(0.129e-3, 0.131e-3),
        within=0,
        recorded=0.13165e-3,
        note="With friction the punch sinks 0.5% more than the highest published value.",
    )
    yield _mindlin()
