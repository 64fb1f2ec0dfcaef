"""The `drive` table of a body, and the values that it takes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

from pydantic import Field

from fewear import units
from fewear.arrays import Floats
from fewear.case.schema import Point, Reader, Table, point_in, signed
from fewear.elasticity.material import Model
from fewear.errors import InputError
from fewear.kinematics.drives import NAMES, Coordinate, Drive
from fewear.kinematics.signals import Signal
from fewear.spelling import suggestion

Column = Callable[[str, units.Dimension], tuple[Floats, Floats]]
"""From a heading to the times of a table's rows, from 0 to 1, and its values in SI units."""
_AXES = {"3d": NAMES, "axisymmetric": ("y", "ry")}
_IN_PLANE = ("x", "y", "z", "rz")
_FORMS = ({"mean", "amplitude", "phase"}, {"per_cycle", "mean"}, {"column"})


@dataclass(frozen=True)
class _Quantities:
    given: str
    loading: str
    dimensions: tuple[units.Dimension, ...]
    """Of the position, the force and the stiffness."""


_SLIDING = _Quantities("position", "force", (units.LENGTH, units.FORCE, units.STIFFNESS))
_TURNING = _Quantities("angle", "moment", (units.ANGLE, units.MOMENT, units.TORSIONAL_STIFFNESS))


class DriveTable(Table):
    centre: Point | None = None
    sectors: Annotated[int, Field(ge=1, le=10_000)] = 1
    order: list[str] | None = None


def _part(key: str, dimension: units.Dimension, data: dict[str, Any]) -> float:
    try:
        return signed(dimension, data[key]) if key in data else 0.0
    except InputError as error:
        raise InputError(f".{key}: {error}") from None


def read_signal(data: Any, dimension: units.Dimension, column: Column) -> Signal:
    """Its errors start with ": ", or with the key inside it."""
    if not isinstance(data, dict):
        try:
            return Signal(signed(dimension, data))
        except InputError as error:
            raise InputError(f": {error}") from None
    valid = sorted(set.union(*_FORMS))
    for name in (name for name in data if name not in valid):
        raise InputError(f".{name}: unknown key{suggestion(name, valid)}")
    if (
        not any(data.keys() <= form for form in _FORMS)
        or not data
        or ("phase" in data and "amplitude" not in data)
    ):
        raise InputError(
            ": give a constant, { mean, amplitude, phase }, { per_cycle } or { column }; found "
            + (" and ".join(data) or "nothing")
        )
    if "column" not in data:
        read = partial(_part, data=data)
        return Signal(
            read("mean", dimension),
            read("amplitude", dimension),
            read("phase", units.ANGLE),
            read("per_cycle", dimension),
        )
    if not isinstance(data["column"], str):
        raise InputError(f".column: must be the heading of a column, not {data['column']!r:.60}")
    try:
        times, values = column(data["column"], dimension)
    except InputError as error:
        raise InputError(f".column: {error}") from None
    return Signal(times=times, values=values)


def describe(signal: Signal, unit: str) -> str:
    if signal.values is not None:
        least, most = units.show(signal.values.min(), unit), units.show(signal.values.max(), unit)
        return f"a table of {len(signal.values)} rows, from {least} to {most}"
    words = [units.show(signal.mean, unit)] * (bool(signal.mean) or signal.is_constant)
    words += [f"{units.show(signal.amplitude, unit)} × sin(2πt + {units.show(signal.phase, 'rad')})"] * bool(
        signal.amplitude
    )
    return " + ".join(words + [f"{units.show(signal.per_cycle, unit)} a cycle"] * bool(signal.per_cycle))


def _coordinate(
    reader: Reader, key: str, name: str, data: Any, model: Model | None, column: Column
) -> Coordinate | None:
    own = _TURNING if name.startswith("r") else _SLIDING
    faults = len(reader.faults)
    if (
        not reader.table(Table, key, data, (own.given, own.loading, "stiffness"))
        or len(reader.faults) > faults
    ):
        return None
    forced = own.given not in data
    try:
        if not data or (not forced and len(data) > 1):
            raise InputError(f": give either {own.given}, or {own.loading} and optionally a stiffness")
        if forced and model and (name, model.kind == "3d") in {("z", False), ("ry", False)}:
            raise InputError(f": leaves the plane of the model, so only its {own.given} can be given")
        word, dimension = (own.loading, own.dimensions[1]) if forced else (own.given, own.dimensions[0])
        try:
            signal = read_signal(data[word], dimension, column) if word in data else Signal()
        except InputError as error:
            raise InputError(f".{word}{error}") from None
        if forced and signal.per_cycle:
            raise InputError(
                f".{word}.per_cycle: a load cannot grow from cycle to cycle; give a table or a harmonic"
            )
        if (stiffness := _part("stiffness", own.dimensions[2], data)) < 0:
            raise InputError(".stiffness: must be zero or positive")
    except InputError as error:
        reader.faults.append(f"{key}{error}")
        return None
    spring = f", stiffness = {units.show(stiffness, own.dimensions[2].units[0])}" * bool(stiffness)
    reader.echo[key] = f"{word} = {describe(signal, dimension.units[0])}{spring}"
    return Coordinate(name, signal, forced, stiffness)


def _ordered(names: list[str], order: list[str] | None) -> list[str]:
    turning = [name for name in names if name.startswith("r")]
    if order is not None and not (
        set(turning) <= set(order) <= set(NAMES[3:]) and len(set(order)) == len(order)
    ):
        raise InputError(
            f'order: must list each rotation of this drive once, such as ["rz", "rx", "ry"], not {order}'
        )
    return [name for name in names if name not in turning] + [
        name for name in order or turning if name in turning
    ]


def read_drive(
    reader: Reader,
    key: str,
    data: Any,
    model: Model | None,
    column: Column,
    position: tuple[float, ...] | None,
) -> Drive | None:
    """`position` is that of a built-in shape, which turns about it by default."""
    if not (table := reader.table(DriveTable, key, data, NAMES)):
        return None
    allowed = _AXES.get(model.kind, _IN_PLANE) if model else NAMES
    names = [name for name in NAMES if name in data]
    for name in (name for name in names if name not in allowed and model):
        reader.fault(f"{key}.{name}", f"{model and model.kind} has only {', '.join(allowed)}")
    found = {
        name: _coordinate(reader, f"{key}.{name}", name, data[name], model, column)
        for name in names
        if name in allowed
    }
    with reader.under(key):
        coordinates = tuple(one for name in _ordered(list(found), table.order) if (one := found[name]))
        centre = position or (0.0, 0.0, 0.0)
        if table.centre is not None and model:
            centre = point_in("centre", table.centre, model.dim)
        if model and model.axisymmetric and centre[0]:
            raise InputError("centre: must lie on the axis of an axisymmetric model, at x = 0")
        turning = [one for one in coordinates if one.turns and one.is_active]
        if (
            table.sectors > 1
            and len(coordinates) == len(found)
            and (not turning or (model and model.axisymmetric))
        ):
            raise InputError("sectors: needs an angle or a moment, about whose axis the body repeats")
        return Drive(coordinates, (*centre, 0.0, 0.0)[:3], table.sectors)
    return None
