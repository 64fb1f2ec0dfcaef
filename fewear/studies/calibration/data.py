"""Measured wear against distance."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from fewear.arrays import Floats
from fewear.errors import InputError, log, naming
from fewear.model.problem import Problem
from fewear.studies.calibration.logs import stretches
from fewear.studies.calibration.records import CONDITIONS, Reading, Record, read_records
from fewear.units import LENGTH, Dimension, show, to_si

DENSITY = Dimension("a density", ("kg/m^3",), "g/cm^3")
_FALLING = (
    "a loss counts as positive: use --sign -1 if the reading falls, and --offset unless it starts at zero"
)


@dataclass(frozen=True, eq=False)
class Series:
    """The points of one file that share a load and a speed, and the offset if one is fitted."""

    label: str
    distance: Floats
    loss: Floats
    conditions: dict[str, float]
    columns: dict[str, str]
    """The heading of each column that was read."""

    def applied_to(self, problem: Problem) -> Problem:
        """The case under this series' conditions, run as far as its last point."""
        load, motion = problem.load, problem.motion
        kinds: tuple[Literal["force", "pressure"], ...] = ("pressure", "force")
        for kind in (kind for kind in kinds if kind in self.conditions):
            if load is None:
                raise InputError(
                    f"{self.label}: has a column of {kind}, but under drives the case's own loads count; "
                    "leave that column out, or calibrate each load with a case of its own"
                )
            load = replace(load, kind=kind, value=self.conditions[kind])
        if "speed" in self.conditions and not hasattr(motion, "speed"):
            log.warning(f"{self.label}: its column of speed is not used; the case's frequency sets the pace")
        changes = {"distance": float(self.distance.max()), "speed": self.conditions.get("speed")}
        known: Any = {key: value for key, value in changes.items() if value and hasattr(motion, key)}
        return replace(problem, load=load, motion=replace(motion, **known), max_depth=None)


@dataclass(frozen=True)
class Measurements:
    quantity: str
    series: list[Series]
    density: float | None = None
    offset: bool = False
    """Whether an unknown constant is added to the readings of each series."""

    @property
    def loss(self) -> Floats:
        return np.concatenate([series.loss for series in self.series])

    def without_offsets(self, values: Floats) -> Floats:
        """A value for each point, less the mean of its series if offsets are fitted."""
        if not self.offset:
            return values
        ends = np.cumsum([len(series.loss) for series in self.series])
        return np.concatenate([part - part.mean() for part in np.split(values, ends[:-1])])

    def of(self, depth: Floats, volume: Floats) -> Floats:
        """The measured quantity, from a model's depth and volume."""
        return depth if self.quantity == "depth" else volume * (self.density or 1.0)


def _specimens(record: Record, rows: NDArray[np.intp]) -> list[str]:
    """A name for the test of each row: from its column, or from where the distance starts again."""
    names = [record.specimens[row] for row in rows]
    for at in range(1, len(names)):  # A name may stand beside the first of its rows only.
        names[at] = names[at] or names[at - 1]
    if 1 < len(set(names)) <= len(names) / 2:
        return names
    parts = stretches(record.distance[rows])
    if len(parts) > 1 and all(len(part) > 2 for part in parts):
        return [f"test {number}" for number, part in enumerate(parts, 1) for _ in part]
    return [""] * len(rows)


def _check_rows(record: Record, quantity: str, offset: bool) -> None:
    distance, loss = record.distance, record.loss
    last = np.array([distance[-1], loss[-1]])
    if len(loss) > 3 and np.allclose(last, [distance[:-1].sum(), loss[:-1].sum()], rtol=1e-4, atol=0):
        log.warning(
            "%s: the last row is the sum of the others; remove it if it is a total", record.table.label
        )
    if not offset and np.abs(loss[distance == 0]).max(initial=0) > 0.1 * np.ptp(loss):
        log.warning("%s: the %s is not zero at the start; use --offset", record.table.label, quantity)


def _check_wear(series: list[Series], quantity: str, offset: bool) -> None:
    distance, loss = (
        np.concatenate([values - values.mean() for values in parts])
        for parts in zip(*((one.distance, one.loss) for one in series), strict=True)
    )
    if offset and not any(np.ptp(one.distance) for one in series):
        raise InputError("offset: needs readings at two or more distances in a test")
    if not (distance @ loss > 0 if offset else any((one.loss > 0).any() for one in series)):
        raise InputError(f"{quantity}: no point shows any wear; {_FALLING}")
    if len(loss) > 2 and distance @ loss < -0.8 * np.linalg.norm(distance) * np.linalg.norm(loss):
        raise InputError(f"{quantity}: falls as the distance grows; {_FALLING}")


def _split(record: Record, quantity: str, offset: bool, running_in: float) -> list[Series]:
    table, names = record.table, list(record.conditions)
    used = np.flatnonzero(record.distance > running_in)  # At the start, every law gives zero.
    if not used.size:
        raise InputError(f"has no {quantity} beyond a distance of {show(running_in, 'm')}")
    _check_rows(record, quantity, offset)
    for name in (name for name in names if not (record.conditions[name][used] > 0).all()):
        raise InputError(f"{name}: needs a positive value in every row")
    settings: dict[tuple[float, ...], list[int]] = {}
    for row in used.tolist():
        settings.setdefault(tuple(float(record.conditions[name][row]) for name in names), []).append(row)
    columns = {name: table.found[name].text for name in ("distance", quantity, *names)}
    file, found = Path(table.label.removesuffix(f": sheet {table.sheet}")).name, []
    for setting, members in settings.items():
        conditions, rows = dict(zip(names, setting, strict=True)), np.array(members)
        words = [show(value, CONDITIONS[name].units[0]) for name, value in conditions.items()]
        tests = np.array(_specimens(record, rows) if offset else [""] * len(rows))
        for test in dict.fromkeys(tests.tolist()):
            label, own = ", ".join(filter(None, [file, table.sheet, test, *words])), rows[tests == test]
            found.append(Series(label, record.distance[own], record.loss[own], conditions, columns))
    _check_wear(found, quantity, offset)
    return found


def _density(given: str | float | None) -> float:
    if given is None:
        raise InputError('density: a mass loss needs it; give one such as "7.85 g/cm^3"')
    try:
        density = to_si(given, DENSITY)
    except InputError as error:
        raise InputError(f"density: {error}") from None
    if density <= 0:
        raise InputError(f"density: must be positive, not {given!r}")
    return density


def read_measurements(
    paths: Sequence[str | os.PathLike[str]],
    reading: Reading,
    density: str | None,
    offset: bool,
    running_in: str | None,
) -> Measurements:
    with naming("running_in"):
        if (start := 0.0 if running_in is None else to_si(running_in, LENGTH)) < 0:
            raise InputError("must not be negative")
    quantity, records = read_records(paths, reading)
    series = []
    for record in records:
        with naming(record.table.label):
            series += _split(record, quantity, offset, start)
    return Measurements(quantity, series, _density(density) if quantity == "mass" else None, offset)
