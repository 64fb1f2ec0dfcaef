"""The inputs of the analytic models, from options and from files."""

import inspect
import math
import tomllib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from fewear import units
from fewear.analytic.quantities import Kind, Quantity, kinds
from fewear.errors import InputError, naming
from fewear.io.text import read_text

_DIMENSIONS = {
    "m": units.LENGTH,
    "m^2": units.Dimension("an area", ("m^2",), "mm^2"),
    "N": units.FORCE,
    "Pa": units.PRESSURE,
    "1/Pa": units.WEAR_RATE,
    "s": units.Dimension("a time", ("s",), "h"),
    "Hz": units.FREQUENCY,
    "rad": units.ANGLE,
    "Pa*m^0.5": units.INTENSITY,
    "K": units.TEMPERATURE_RANGE,
    "1/K": units.EXPANSION,
}


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def to_value(name: str, kind: Kind, given: Any) -> Any:
    """In SI units."""
    if not isinstance(kind, Quantity):
        return given
    with naming(name):
        if kind.unit:
            return units.to_si(given, _DIMENSIONS[kind.unit])
    with suppress(ValueError):
        if math.isfinite(number := float(str(given))):
            return number
    raise InputError(f"{name}: must be a plain number, with a decimal point and no unit, not {given!r:.60}")


def required(model: Callable[..., Any]) -> list[str]:
    parameters = inspect.signature(model).parameters.values()
    return [one.name for one in parameters if one.kind is one.KEYWORD_ONLY and one.default is one.empty]


def options_of(model: Callable[..., Any], optional: bool = False) -> dict[str, click.Option]:
    """One for each keyword that is a number or a word."""
    options = {}
    for name, parameter in inspect.signature(model).parameters.items():
        if not (kind := kinds(model).get(name)):
            continue
        if isinstance(kind, Quantity):
            metavar = "VALUE" if kind.unit else "NUMBER"
            words = [f"With a unit, such as {_DIMENSIONS[kind.unit].usual}."] if kind.unit else []
        else:
            metavar, words = "NAME", [f"One of: {', '.join(kind)}."]
        if parameter.default is parameter.empty:
            words += [] if optional else ["Required."]
        elif default := parameter.default:
            words.append(
                f"Default: {units.show(default, kind.unit) if isinstance(kind, Quantity) else default}."
            )
        options[name] = click.Option([flag(name), name], metavar=metavar, help=" ".join(words))
    return options


def read_materials(path: Path, known: dict[str, Kind]) -> tuple[dict[str, Any], dict[str, Any]]:
    """A table for each material, and above them the keys that they share."""

    def values(table: dict[str, Any], prefix: str = "") -> dict[str, Any]:
        return {key: to_value(prefix + key, known.get(key), given) for key, given in table.items()}

    text = read_text(path)
    try:
        data = tomllib.loads(text)
        tables = {name: values(one, f"{name}.") for name, one in data.items() if isinstance(one, dict)}
        return tables, values({key: given for key, given in data.items() if key not in tables})
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}") from None


def read_f1(path: Path) -> list[list[float]]:
    from fewear.io.tables import PLAIN, read_columns

    columns = read_columns(path, {"gamma": PLAIN, "F1": PLAIN}, aliases={"gamma": ["γ", "level"]})
    return [
        [float(level), float(value)] for level, value in zip(columns["gamma"], columns["F1"], strict=True)
    ]
