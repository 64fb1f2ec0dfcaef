"""Contact problems that other solvers have answered: CONTACT, and Abaqus with plasticity."""

import math
from collections.abc import Iterator

from fewear.studies.validation.row import KNOWN_MISS, Row, Verification
from fewear.studies.validation.runs import RIGID_FLAT, press


def _spence() -> Iterator[Row]:
    """A sphere pressed on a rigid flat, with friction."""
    sphere = {"shape": "sphere", "radius": "121.5 mm", "material": {"E": "1 MPa", "nu": 0.0}}
    found = press(sphere, RIGID_FLAT, {"force": "0.4705 N"}, contact={"friction": 0.2986}).initial
    name, note = "Spence sphere", "By CONTACT, example spence35."
    yield Verification(f"{name}, peak pressure", "kPa", fe=found.max_pressure, published=23.92e3, note=note)
    yield Verification(f"{name}, approach", "µm", fe=found.approach, published=98.74e-6, note=note)
    yield Verification(
        f"{name}, stick over contact radius",
        "",
        KNOWN_MISS,
        fe=math.sqrt(found.stick_area / found.contact_area),
        published=0.5,
        within=0.03,
        recorded=0.4633,
        drift=0.03,
        note="Spence's stick radius is half the contact's. A mesh twice as fine gives 0.468.",
    )


def _cattaneo() -> Iterator[Row]:
    """A ball under a tangential force, in 3D."""
    material = {"E": "568 MPa", "nu": 0.42}
    found = press(
        {"shape": "sphere", "radius": "50 mm", "material": material},
        {"shape": "flat", "material": material},
        {"force": "9.1954 N"},
        model={"kind": "3d"},
        contact={"friction": 0.4},
        motion={"kind": "fretting", "tangential_force": "3.21839 N", "cycles": 1},
    ).initial
    for quantity, unit, fe, published, within in (
        ("peak pressure", "MPa", found.max_pressure, 4.393e6, 0.01),
        ("approach", "µm", found.approach, 19.98e-6, 0.015),
        ("stick radius", "mm", math.sqrt(found.stick_area / math.pi), 0.5e-3, 0.03),
    ):
        name, note = f"Cattaneo ball in 3D, {quantity}", "By CONTACT, example cattaneo."
        yield Verification(name, unit, fe=fe, published=published, within=within, note=note)


def _plastic_sphere() -> Iterator[Row]:
    sphere = {
        "shape": "sphere",
        "radius": "0.1 m",
        "material": {"E": "70 GPa", "nu": 0.3, "hardness": "280 MPa"},
    }
    note = (
        "By Abaqus with a yield stress of 100 MPa; the value at 500 N is read from a figure. "
        "fewear has no plastic flow, and caps the pressure at a hardness of 280 MPa."
    )
    for force, published, recorded in ((500, 6.8e-6, 6.323e-6), (1500, 15.6e-6, 14.52e-6)):
        yield Verification(
            f"Elastic-plastic sphere, approach at {force} N",
            "µm",
            KNOWN_MISS,
            fe=press(sphere, RIGID_FLAT, {"force": f"{force} N"}).initial.approach,
            published=published,
            within=0.02,
            recorded=recorded,
            drift=0.01,
            note=note,
        )


def rows() -> Iterator[Row]:
    yield from _spence()
    yield from _cattaneo()
    yield from _plastic_sphere()
