"""What a table of numbers means: a matrix, a profile or a cloud of points."""

import re

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError
from fewear.surface.readers.columns import from_columns, has_positions, names_columns
from fewear.surface.readers.grids import from_axes, from_profile
from fewear.surface.readers.header import Column, columns, length_unit, settings
from fewear.surface.readers.stored import Channel, Stored, check_count, choose
from fewear.surface.readers.structure import is_axis, is_monotonic
from fewear.surface.readers.table import MOST_COLUMNS, Table

CSV_VERSION = 1


def _header_axis(table: Table) -> Floats | None:
    """The positions on the line above a matrix, after a label or an empty corner."""
    count = table.numbers.shape[1] - 1
    words = [word for word in table.dialect.fields(table.header[-1]) if word] if table.header else []
    values = np.array([table.dialect.number(word) for word in words[-count:]], float)
    return values if len(values) == count > 2 and np.isfinite(values).all() else None


def _bordered(table: Table) -> Stored | None:
    """A matrix with x along its top and y down its side."""
    numbers, x = table.numbers, _header_axis(table)
    if x is None and min(numbers.shape) > 2 and is_axis(numbers[0, 1:], numbers[1, 1:]):
        x, numbers = numbers[0, 1:], numbers[1:]
        if not np.isnan(table.numbers[0, 0]) and not is_axis(numbers[:, 0], numbers[:, 1]):
            return None
    if x is None or not is_monotonic(x) or not is_monotonic(numbers[:, 0]):
        return None
    stored = from_axes(numbers[:, 1:], x, numbers[:, 0])
    stored.notes.append("the first row and column are positions")
    if table.header and "\\" in (corner := table.dialect.fields(table.header[-1])[0]):
        stored.lateral_units = (length_unit(corner),) * 2
    return stored


def _matrix(numbers: Floats) -> Stored:
    stored = Stored("matrix", numbers)
    if min(numbers.shape) > 3:
        if is_axis(numbers[0], numbers[1]):
            stored.heights = numbers[1:]
            stored.notes.append("the first row counts evenly, so it is not read as heights")
        elif is_axis(numbers[:, 0], numbers[:, 1]):
            stored.heights = numbers[:, 1:]
            stored.notes.append("the first column counts evenly, so it is not read as heights")
    return stored


def _arranged(table: Table, channel: Channel, sized: bool) -> Stored:
    numbers = table.numbers
    rows, width = numbers.shape
    heads = columns(table) if width <= 4 * MOST_COLUMNS else None
    if width == 1:
        stored = Stored("profile", numbers.T, height_unit=heads[0].unit if heads else None)
    elif not heads and width > 3 and (bordered := _bordered(table)):
        stored = bordered
    elif rows == 2 and width > MOST_COLUMNS and is_axis(numbers[0], numbers[1]):
        stored = from_profile(*numbers)
    elif (heads and names_columns(heads)) or (
        rows > 2 and width <= MOST_COLUMNS and not sized and has_positions(numbers)
    ):
        return from_columns(numbers, heads or [Column(f"column {n + 1}") for n in range(width)], channel)
    else:
        stored = Stored("matrix", numbers) if sized else _matrix(numbers)
    choose(channel, stored.channels)
    return stored


def _apply_header(stored: Stored, header: list[str]) -> None:
    """Fill in, from lines such as "Width: 10 µm", whatever the table itself does not say."""
    found = settings(header)
    units = {key: unit for key, (_, unit) in found.items()}
    lateral = units.get("x") or (units.get("all") if stored.steps else None)
    stored.height_unit = stored.height_unit or units.get("z") or units.get("all")
    ny, nx = stored.heights.shape
    if stored.steps:
        x, y = stored.lateral_units
        stored.lateral_units = x or lateral, y or units.get("y") or lateral
        return
    if (declared_x := found.get("nx", (0,))[0]) and (declared_y := found.get("ny", (0,))[0]):
        check_count(nx * ny, int(declared_x * declared_y))
        nx, ny = int(declared_x), int(declared_y)
        stored.heights = stored.heights.reshape(ny, nx)
    axes = []
    for step, side, count in (("dx", "width", nx), ("dy", "length", ny))[: 1 if ny == 1 else 2]:
        for key, parts in ((step, 1), ("step", 1), (side, count)):
            if key in found and (value := found[key][0]):
                axes.append((value / parts, units[key] or lateral))
                break
    if len(axes) == min(ny, 2):
        stored.steps, stored.lateral_units = (axes[0][0], axes[-1][0]), (axes[0][1], axes[-1][1])


def _own(table: Table, version: str, channel: Channel) -> Stored:
    if int(version) > CSV_VERSION:
        raise InputError(f"has format version {version}, which needs a newer fewear")
    is_profile = "height [m]" in table.header[-1]
    stored = Stored("fewear CSV", table.numbers[:, -1:].T if is_profile else table.numbers, own=True)
    stored.periodic = any("periodic: yes" in line for line in table.header)
    choose(channel, stored.channels)
    return stored


def from_table(table: Table, channel: Channel) -> Stored:
    if table.header and (mark := re.search(r"fewear surface (\d{1,9})", table.header[0])):
        stored = _own(table, mark[1], channel)
    else:
        found = settings(table.header)
        sized = {"width", "length", "z"} <= found.keys() and table.numbers.shape[1] > 3
        stored = _arranged(table, channel, sized)
    _apply_header(stored, table.header)
    if table.dialect.decimal_comma:
        stored.notes.append("commas in numbers are decimal marks")
    return stored
