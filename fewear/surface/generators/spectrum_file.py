"""A power spectrum from a two-column text file."""

import re
import unicodedata
from pathlib import Path

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError
from fewear.io.text import read_text

# A first row with a bad cell must not pass for a heading: it starts with a number, or ends in a field of one.
_DAMAGED = re.compile(r'^[\s"]*[+-]?\.?\d[\d.eE+-]*"?([\s,;|]|$)|[\t,;|][\s"]*\d[\d.eE+-]*[\s"]*$')


def _numbers(line: str) -> list[float] | None:
    """The line's numbers. Commas part them only where nothing else does."""
    cells = re.split(r",?[\s;|]+,?", line.replace('","', ";").replace('"', "").strip(" \t,;|"))
    cells = cells[0].split(",") if len(cells) == 1 else [cell.replace(",", ".") for cell in cells]
    try:
        return [float(cell) for cell in cells]
    except ValueError:
        return None


def _rows(path: Path) -> Floats:
    rows = []
    for number, line in enumerate(unicodedata.normalize("NFKC", read_text(path)).splitlines(), 1):
        row = _numbers(line)
        if row and len(row) == 2 and all(0 <= value < 1e100 for value in row):
            rows.append(row)
        elif (rows or _DAMAGED.search(line)) and line.strip(' \t,;|"') and not line.lstrip().startswith("#"):
            raise InputError(f"{path}: line {number} is not two positive numbers: {line!r:.60}")
    return np.array(rows).reshape(-1, 2)


def read_spectrum(path: Path, against: str) -> tuple[Floats, Floats]:
    """Wavelengths and power in the file's units. Rows that hold a zero, as the mean's does, are left out."""
    try:
        rows = _rows(path)
    except InputError as error:
        raise InputError(f"file: {error}") from None
    first, power = rows[rows.all(axis=1)].T
    if len(power) < 2:
        raise InputError(f"file: {path}: needs two or more rows of two positive numbers")
    return first if against == "wavelength" else (1 if against == "frequency" else 2 * np.pi) / first, power
