"""The simulations that the rows share. They reach the solver only as a user does."""

from typing import Any

from fewear import Result, run

Table = dict[str, Any]
RIGID_FLAT = {"shape": "flat", "material": "rigid"}
STEEL = {"E": "210 GPa", "nu": 0.3}
STEEL_MODULUS = 210e9 / (1 - 0.3**2)
BALL = {"shape": "sphere", "radius": "5 mm", "material": STEEL}


def press(a: Table, b: Table, load: Table, **tables: Table) -> Result:
    """Body `a` carries the load. The model is axisymmetric and still unless `tables` say otherwise."""
    usual = {"model": {"kind": "axisymmetric"}, "motion": {"kind": "none"}, "output": {"fields": False}}
    return run({"bodies": {"a": a, "b": b}, "load": {"body": "a", **load}, **usual, **tables})


def sliding(distance: float) -> Table:
    return {"kind": "sliding", "distance": f"{distance} m"}


def wear_pin(material: Table, wear: Table, pressure: float, distance: float, **tables: Table) -> Result:
    """A flat end of 2.1 mm that is always in contact, as the papers reckon the path."""
    pin = {"shape": "pin", "radius": "1.05 mm", "height": "5 mm", "material": material, "wear": wear}
    load = {"pressure": f"{pressure} Pa"}
    return press(pin, RIGID_FLAT, load, motion=sliding(distance), solver={"refinement": 0.5}, **tables)


def with_unit(unit: str, values: dict[str, float]) -> dict[str, str]:
    return {key: f"{value} {unit}" for key, value in values.items()}
