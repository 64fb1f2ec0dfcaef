"""The columns of a table of wear, or of a rig's log, in SI units."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError, log, naming
from fewear.io.headings import Naming
from fewear.io.tables import Table, read_tables
from fewear.io.unit_names import in_latin
from fewear.spelling import suggestion
from fewear.studies.calibration.logs import steadied
from fewear.units import FORCE, LENGTH, PRESSURE, SPEED, Dimension

LOSSES = {
    "depth": LENGTH,
    "volume": Dimension("a volume", ("m^3",), "mm^3"),
    "mass": Dimension("a mass", ("kg",), "mg"),
}
CONDITIONS = {"force": FORCE, "pressure": PRESSURE, "speed": SPEED}
_SCATTER = ("sd", "std", "stdev", "deviation", "error", "uncertainty")
_ACROSS = (
    "friction",
    "frictional",
    "tangential",
    "lateral",
    "shear",
    "traction",
    "fx",
    "fy",
    "ft",
    "ff",
    "трения",
)
_FLUIDS = ("air", "ambient", "atmospheric", "chamber", "gas", "oil", "supply", "vacuum")
_NEWTONS = re.compile(r"[\W_](?:[mk]?N|lbf?|kgf)[)\]]?\s*$")
_NAMINGS = {
    "distance": Naming(("distance", "path", "путь", "путь трения")),
    "depth": Naming(("depth", "height loss", "linear wear", "глубина", "линейный износ"), _SCATTER),
    "volume": Naming(("volume", "volume loss", "volume lost"), _SCATTER),
    "mass": Naming(("mass", "mass loss", "mass lost", "weight loss", "потеря массы"), _SCATTER),
    "force": Naming(("force", "load", "нагрузка"), _ACROSS),
    "pressure": Naming(("pressure", "давление"), (*_FLUIDS, "hertz", "hertzian", "max", "maximum", "peak")),
    "speed": Naming(("speed", "velocity", "скорость", "скорость скольжения"), ("rotational", "angular")),
    "test": Naming(
        [
            f"{name} {end}"
            for name in ("test", "specimen", "sample", "run", "pin", "образец")
            for end in ("", "id", "name", "no", "number")
        ],
        of_words=True,
    ),
}


@dataclass(frozen=True)
class Reading:
    """How the files are to be read."""

    quantity: str | None = None
    columns: Mapping[str, str | int] = field(default_factory=dict)
    """An empty one is not to be read."""
    units: Mapping[str, str] = field(default_factory=dict)
    sheets: Sequence[str] = ()
    sign: int = 1

    def __post_init__(self) -> None:
        for option, given in (("unit", self.units), ("column", self.columns)):
            for name in given.keys() - _NAMINGS.keys():
                raise InputError(f"{option}: there is no column {name!r}{suggestion(name, _NAMINGS)}")
        if self.quantity not in (None, *LOSSES):
            raise InputError(f"quantity: cannot be {self.quantity!r}{suggestion(self.quantity, LOSSES)}")
        if self.sign not in (1, -1):
            raise InputError(f"sign: must be 1 or -1, not {self.sign!r}")
        if self.columns.get("distance") == "":
            raise InputError("column: the distance is needed")

    def tables(self, path: str | os.PathLike[str], quantity: str | None) -> list[Table]:
        namings = {
            name: replace(one, picked=self.columns.get(name))
            for name, one in _NAMINGS.items()
            if self.columns.get(name) != "" and (name not in LOSSES or quantity in (None, name))
        }
        tables = read_tables(path, namings, {"distance": LENGTH}, sheets=self.sheets)
        if self.sheets:
            return tables
        worn = [table for table in tables if table.found.keys() & LOSSES] or tables[:1]
        if len(worn) > 1:
            titles = " and ".join(repr(table.sheet) for table in worn)
            raise InputError(f"{path}: the sheets {titles} hold wear; name those to fit with --sheet")
        return worn


@dataclass(frozen=True, eq=False)
class Record:
    """The rows of one table that have a reading."""

    table: Table
    distance: Floats
    loss: Floats
    conditions: dict[str, Floats]
    specimens: list[str]
    unread: dict[str, float]
    """The steady value, as written, of each condition whose unit is unknown."""


def _scale(table: Table, name: str, dimension: Dimension, reading: Reading) -> float:
    try:
        return table.scale(name, dimension, reading.units.get(name))
    except InputError as error:
        other = f", or leave the column out with --column {name}=" if name in CONDITIONS else ""
        raise InputError(f"{error}; or give the unit with --unit {name}=UNIT{other}") from None


def _warn_of_unread_load(table: Table) -> None:
    for heading, below in zip(table.headings, table.units, strict=True):
        text = in_latin(f"{heading} {below}")
        if _NEWTONS.search(text) and set(re.findall(r"[^\W_]+", text.casefold())).isdisjoint(_ACROSS):
            log.warning(
                "%s: column %r is not read, and the case's load is used; pick it with "
                "--column force=HEADING, or leave it out with --column force=",
                *(table.label, heading),
            )


def _record(table: Table, quantity: str, reading: Reading) -> Record:
    if quantity not in table.found:
        raise InputError(f'has no column of {quantity}, as in "{quantity} [{LOSSES[quantity].usual}]"')
    distance = _scale(table, "distance", LENGTH, reading) * table.numbers("distance")
    loss = reading.sign * _scale(table, quantity, LOSSES[quantity], reading) * table.numbers(quantity, True)
    if (distance < 0).any():
        raise InputError("distance: must not be negative")
    if empty := np.count_nonzero(~(kept := ~np.isnan(loss))):
        log.warning("%s: %d rows have no %s and are left out", table.label, empty, quantity)
    if not {"force", "pressure"} & {*table.found, *reading.columns}:
        _warn_of_unread_load(table)
    distance, conditions, unread = distance[kept], {}, {}
    for name in (name for name in CONDITIONS if name in table.found):
        values = steadied(table.numbers(name, True)[kept], distance, f"{table.label}: {name}")
        try:
            conditions[name] = values * _scale(table, name, CONDITIONS[name], reading)
        except InputError as error:
            if name in reading.units or name in reading.columns or len(set(values[distance > 0])) != 1:
                raise
            unread[name] = float(values[distance > 0][0])
            log.warning("%s: the case's %s is used, since %s", table.label, name, error)
    names = np.array(table.cells("test") if "test" in table.found else [""] * len(kept), object)[kept]
    specimens = [str(name).removesuffix(".0") for name in names]
    return Record(table, distance, loss[kept], conditions, specimens, unread)


def _quantity(table: Table) -> str:
    found = [name for name in LOSSES if name in table.found]
    if not found:
        listed = ", ".join(repr(heading) for heading in table.headings if heading)
        raise InputError(
            f'{table.label}: has no column of depth, volume or mass loss, as in "depth [um]"; '
            f"pick one with --column depth=HEADING from: {listed}"
        )
    return found[0]


def read_records(paths: Sequence[str | os.PathLike[str]], reading: Reading) -> tuple[str, list[Record]]:
    """The quantity that is fitted, and each table."""
    if not paths:
        raise InputError("data: give at least one file")
    quantity = reading.quantity or next((name for name in LOSSES if reading.columns.get(name)), None)
    records = []
    for path in paths:
        for table in reading.tables(path, quantity):
            quantity = quantity or _quantity(table)
            with naming(table.label):
                records.append(_record(table, quantity, reading))
    if reading.sheets and not any(record.table.sheet for record in records):
        raise InputError("sheet: none of the files is a workbook")
    for name in CONDITIONS:
        if (values := [one.unread[name] for one in records if name in one.unread]) and np.ptp(
            values
        ) > 0.02 * max(values):
            raise InputError(f"{name}: differs between the files, so give its unit with --unit {name}=UNIT")
    assert quantity
    return quantity, records
