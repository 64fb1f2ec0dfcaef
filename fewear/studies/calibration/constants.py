"""The constants to fit, found in a case by their keys."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any

from fewear import units
from fewear.case.bodies import Context, read_bodies
from fewear.case.files import Files
from fewear.case.motion import column_reader
from fewear.case.reader import Case
from fewear.case.schema import Reader
from fewear.errors import InputError
from fewear.model.problem import Problem
from fewear.spelling import suggestion

_QUANTITY = re.compile(r"\s*([-+−]?[\d.]+(?:[eE][+-]?\d+|\s*[*x×]\s*10\S+)?)\s*(\S.*)")
Route = tuple[str | int, ...]


@dataclass(frozen=True)
class Constant:
    key: str
    route: Route
    """From the body's table down to the value."""
    start: float
    """In SI units."""
    unit: str = ""
    """As the case writes it."""
    size: float = 1.0
    signed: bool = False

    def value(self, step: float) -> float:
        """A constant that must be positive moves by its logarithm."""
        if self.signed:
            return self.start + step * (abs(self.start) or self.size)
        return self.start * math.exp(min(step, 200))

    def written(self, value: float, digits: int) -> float | str:
        number = f"{value / self.size:.{digits}g}"
        return f"{number} {self.unit}" if self.unit else float(number)


def _leaves(value: Any, route: Route) -> Iterator[tuple[Route, Any]]:
    if isinstance(value, dict | list):
        for name, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(item, (*route, name))
    else:
        yield route, value


def _constant(route: Route, value: Any) -> Constant | None:
    key = ".".join(map(str, route)).removeprefix("wear.")
    if type(value) in (int, float):
        return Constant(key, route, float(value))
    if isinstance(value, str) and (parts := _QUANTITY.fullmatch(value)):
        for dimension in (one for one in vars(units).values() if isinstance(one, units.Dimension)):
            with suppress(InputError):
                size = units.unit_size(parts[2], dimension)
                return Constant(key, route, units.to_si(value, dimension), parts[2], size)
    return None


def wearing_body(case: Case, name: str | None) -> str:
    wearing = [body.name for body in case.problem.bodies if body.wears]
    if not wearing:
        raise InputError("no body has a wear table; write one, with rough values to start from")
    if name is None and len(wearing) > 1:
        raise InputError(f"body: both {' and '.join(wearing)} wear; say which one was measured")
    if name is not None and name not in wearing:
        raise InputError(f"body: no wearing body is named {name!r}{suggestion(name, wearing)}")
    return name or wearing[0]


class Constants:
    """Turns steps away from the case's values into a problem."""

    def __init__(self, case: Case, body: str, keys: Sequence[str]) -> None:
        self._case, self._body, self._files = case, body, Files(case.source.folder)
        leaves = _leaves(case.source.data["bodies"][body], ())
        found = {one.key: one for leaf in leaves if "wear" in leaf[0] and (one := _constant(*leaf))}
        names = dict.fromkeys(key.removeprefix(f"bodies.{body}.").removeprefix("wear.") for key in keys)
        if not names:
            raise InputError(f"fit: name at least one of: {', '.join(found)}")
        for name in (name for name in names if name not in found):
            raise InputError(
                f"fit: the wear table of {body} gives no number for {name!r} to start from"
                f"{suggestion(name, found)}"
            )
        self.fitted = [found[name] for name in names]
        self.fitted = [replace(one, signed=self._may_be_negative(one)) for one in self.fitted]

    def _may_be_negative(self, constant: Constant) -> bool:
        values = [-1e-3 * one.start if one is constant else one.start for one in self.fitted]
        with suppress(InputError):
            return constant.start <= 0 or bool(self._problem(values))
        return False

    def values(self, steps: Sequence[float]) -> list[float]:
        return [one.value(float(step)) for one, step in zip(self.fitted, steps, strict=True)]

    def table(self, values: Sequence[float], digits: int = 15) -> dict[str, Any]:
        """The body's table with these values."""
        table: dict[str, Any] = deepcopy(self._case.source.data["bodies"][self._body])
        for constant, value in zip(self.fitted, values, strict=True):
            holder: Any = table
            for name in constant.route[:-1]:
                holder = holder[name]
            holder[constant.route[-1]] = constant.written(value, digits)
        return table

    def _problem(self, values: Sequence[float]) -> Problem:
        reader, problem = Reader(), self._case.problem
        tables = self._case.source.data["bodies"] | {self._body: self.table(values)}
        column = column_reader(self._case.source.data["motion"], self._files)
        new = read_bodies(reader, tables, Context(problem.model, self._files, column, problem.settings))[
            self._body
        ]
        if reader.faults or new is None:
            raise InputError("\n".join(reader.faults))
        first, second = (
            replace(body, wear=new.wear, coatings=new.coatings, regions=new.regions)
            if body.name == self._body
            else body
            for body in problem.bodies
        )
        return replace(problem, bodies=(first, second))

    def problem(self, steps: Sequence[float]) -> Problem:
        """Raises InputError for values that the law refuses."""
        return self._problem(self.values(steps))
