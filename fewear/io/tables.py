"""A few named columns with units, from a table as a spreadsheet or a test rig saves it."""

import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError, log, naming
from fewear.io.dialect import Dialect
from fewear.io.headings import Heading, Naming, locate
from fewear.io.summary_rows import summary_label
from fewear.io.table_cells import Cell, Grid, Row, is_number, read_grids
from fewear.io.unit_names import in_latin
from fewear.spelling import suggestion
from fewear.units import Dimension, to_si, unit_size

PLAIN = Dimension("a plain number", ("",), "-")
"""For a column that has no unit."""

_LOWER_CASE = ("m", "m^3", "m/s", "kg", "s")  # Their units are plain even in a heading in capitals.
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_FRACTION = re.compile(r"[-+−]?\d*([.,])\d+(?:[eE][-+]?\d+)?")


def _decimal_mark(cells: Iterable[Cell]) -> str:
    """Only a cell such as 3,07 tells it: 1,000 may be one or a thousand. Empty if none does."""
    found = (_FRACTION.fullmatch(c) for c in cells if isinstance(c, str) and not _GROUPED.fullmatch(c))
    marks = [fraction[1] for fraction in found if fraction]
    return max(".,", key=marks.count) if marks else ""


@dataclass(frozen=True)
class Table:
    """The rows of measurements in a file or a sheet. Its errors do not yet name the file."""

    label: str
    sheet: str
    separator: str
    headings: list[str]
    found: dict[str, Heading]
    units: list[Cell]
    """The row under the headings, if it holds no numbers."""
    rows: list[Row]

    def cells(self, name: str) -> list[Cell]:
        return [row[self.found[name].at] for _, row in self.rows]

    def numbers(self, name: str, gaps: bool = False) -> Floats:
        """As they are written. With `gaps`, an empty cell is NaN, and not an error."""
        cells, values = self.cells(name), []
        mark = _decimal_mark(cells) or _decimal_mark(cell for _, row in self.rows for cell in row)
        if not mark:  # After 500, a cell such as 1.000 may well be a thousand.
            hundreds = self.separator != "," and any(re.fullmatch(r"\d{3}", str(cell)) for cell in cells)
            mark = "," * (self.separator == ";") + "." * (not hundreds)
        dialect = Dialect(self.separator, "," in mark)
        for (line, _), cell in zip(self.rows, cells, strict=True):
            if isinstance(cell, str) and (grouped := _GROUPED.fullmatch(cell)) and grouped[1] not in mark:
                raise InputError(
                    f"line {line}: {cell!r} is ambiguous; save numbers without thousands separators"
                )
            value = dialect.number(cell) if isinstance(cell, str) else cell
            if value is None or math.isinf(value) or (math.isnan(value) and not gaps):
                heading = self.found[name].text
                raise InputError(f"line {line}: column {heading!r} needs a number, not {str(cell)[:40]!r}")
            values.append(value)
        return np.array(values)

    def scale(self, name: str, dimension: Dimension, given: str | None = None) -> float:
        """The SI value of 1 in a column. `given` is a unit, or a quantity such as "0.5 um"."""
        heading = self.found[name]
        below = re.sub(r"^\[(.*)\]$|^\((.*)\)$", r"\1\2", str(self.units[heading.at]))
        unit = in_latin(given or heading.unit or below)
        if unit.isupper() and dimension.units[0] in _LOWER_CASE:
            unit = unit.lower()
        if dimension == PLAIN and unit in ("", "-", "1"):
            return 1.0
        if not unit:
            raise InputError(
                f'column {heading.text!r} states no unit; head it "{heading.text} [{dimension.usual}]", '
                "with the unit that it is in"
            )
        with naming(f"column {heading.text!r}"):
            if given and is_number(given) and not re.match(r"1\s*/", given):
                return to_si(unit, dimension)
            return unit_size(unit, dimension)


def _without_summaries(label: str, rows: list[Row]) -> list[Row]:
    """A table whose rows are all called "mean" is one of measurements."""
    marks = [summary_label(cells) for _, cells in rows]
    if all(marks) and len({str(mark).casefold() for mark in marks}) in (1, len(marks)):
        return rows
    if found := [f"{line} ({mark})" for (line, _), mark in zip(rows, marks, strict=True) if mark]:
        log.warning(
            "%s: a total or other summary is not a measurement; left out line %s", label, ", ".join(found)
        )
    return [row for row, mark in zip(rows, marks, strict=True) if not mark]


def _measurements(label: str, grid: Grid, used: list[int]) -> tuple[list[Cell], list[Row]]:
    """The row of units, and the rows down to the last that has a number in a column that is read.

    Left out are headings that repeat, and a rig's messages, which stand alone on their lines.
    """
    width, rows, end = len(grid.headings), [], 0
    units: list[Cell] = [""] * width
    for line, cells in grid.rows:
        row = cells + [""] * (width - len(cells))
        if any(is_number(row[at]) for at in used):
            rows.append((line, row))
            end = len(rows)
            beyond = grid.separator and any(cells[width:])
            if (beyond or (grid.separator == " " and len(cells) < width)) and not summary_label(cells):
                raise InputError(f"line {line}: has {len(cells)} cells under {width} headings")
        elif not rows and not any(units) and any(row[at] for at in used):
            units = row
        elif not summary_label(cells) and not any(
            all(row[at] == known[at] for at in used) for known in (grid.headings, units, [""] * width)
        ):
            rows.append((line, row))
    return units, _without_summaries(label, rows[:end])


def _warn_of_bare_total(label: str, rows: list[Row], used: list[int], dialect: Dialect) -> None:
    """Without its label, a row of totals cannot be told for certain from a measurement."""
    sums = 0
    for at in used if len(rows) > 3 else ():
        *above, last = (dialect.number(c) if isinstance(c := row[at], str) else c for _, row in rows)
        total = sum(value for value in above if value and math.isfinite(value))
        sums += bool(last and math.isclose(last, total, rel_tol=1e-9))
    if sums > 1:
        log.warning(
            "%s: line %d holds the sums of the rows above, and is read as a measurement; "
            'if it is none, label it "Total"',
            label,
            rows[-1][0],
        )


def read_tables(
    path: str | os.PathLike[str],
    namings: Mapping[str, Naming],
    wanted: Mapping[str, Dimension],
    *,
    sheets: Sequence[str] = (),
) -> list[Table]:
    """The table of a text file, or of the `sheets`: by default each that has the `wanted` columns."""
    numeric = {name: one for name, one in namings.items() if not one.of_words}
    grids = read_grids(Path(path), numeric)
    if sheets and grids[0].sheet:
        titles = {grid.sheet.casefold(): grid for grid in grids}
        for sheet in (sheet for sheet in sheets if sheet.casefold() not in titles):
            raise InputError(f"{path}: has no sheet {sheet!r}{suggestion(sheet, [g.sheet for g in grids])}")
        grids = [titles[title] for title in dict.fromkeys(map(str.casefold, sheets))]
    else:
        needed = [*wanted, *(name for name, one in namings.items() if one.picked is not None)]
        whole = [grid for grid in grids if all(namings[name].candidates(grid.headings) for name in needed)]
        grids = (
            [grid for grid in whole if len(grid.rows) > 1] or whole or [max(grids, key=lambda g: len(g.rows))]
        )
    tables = []
    for grid in grids:
        with naming(label := f"{path}: sheet {grid.sheet}" if grid.sheet else str(path)):
            found = locate(grid.headings, namings)
            for name in (name for name in wanted if name not in found):
                raise InputError(f'has no column headed {name!r}, as in "{name} [{wanted[name].usual}]"')
            used = [found[name].at for name in found if name in numeric]
            units, rows = _measurements(label, grid, used)
            _warn_of_bare_total(label, rows, used, Dialect(grid.separator))
            if not rows:
                raise InputError("has no numbers under its headings")
        tables.append(Table(label, grid.sheet, grid.separator, grid.headings, found, units, rows))
    return tables


def read_columns(
    path: str | os.PathLike[str],
    wanted: Mapping[str, Dimension],
    optional: Mapping[str, Dimension] | None = None,
    *,
    units: Mapping[str, str] | None = None,
    aliases: Mapping[str, Sequence[str]] | None = None,
    gaps: bool = False,
) -> dict[str, Floats]:
    """Each `wanted` column in SI units, and each `optional` one that the file has. Others are ignored.

    A unit comes from `units`, the heading or the line under it, and is never guessed. `aliases` are further
    headings for a name. With `gaps`, an empty cell of an optional column is NaN, and not an error.
    """
    dimensions = {**wanted, **(optional or {})}
    namings = {name: Naming((name, *(aliases or {}).get(name, ()))) for name in dimensions}
    table, *others = read_tables(path, namings, wanted)
    if others:
        titles = " and ".join(one.sheet for one in (table, *others))
        raise InputError(f"{path}: the sheets {titles} each have these columns; save one of them by itself")
    with naming(table.label):
        return {
            name: table.scale(name, dimensions[name], (units or {}).get(name))
            * table.numbers(name, gaps and name not in wanted)
            for name in table.found
        }
