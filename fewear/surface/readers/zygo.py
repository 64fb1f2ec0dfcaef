"""The text exports of Zygo's MetroPro and Mx: XYZ, in micrometres, and ASCII, in counts of phase."""

import re
from pathlib import Path

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError
from fewear.io.dialect import Dialect
from fewear.io.text import read_text
from fewear.surface.readers.stored import Stored, check_count, check_shape

MAGIC = re.compile(r'(?i)\s*"?Zygo (XYZ|ASCII) Data File')
_NO_PHASE = 2147483640
_COUNTS_PER_FRINGE = (4096, 32768, 131072)
_WINDOW, _OPTICS, _RESOLUTION = 3, 7, 10  # Lines of the header, from 0.


def _fields(header: list[str], line: int, count: int) -> list[float]:
    words = header[line].split()[:count] if line < len(header) else []
    numbers = [number for word in words if (number := Dialect(" ").number(word)) is not None]
    if len(numbers) < count:
        raise InputError(f"line {line + 1} of its Zygo header must start with {count} numbers")
    return numbers


def _listed(text: str, window: list[float], fringe: float, closed: bool) -> Floats:
    """Lines of column, row and height. The first two count the pixels of the camera."""
    left, top, nx, ny = map(int, window)
    table = Dialect(" ").block(re.sub("(?i)No[ \t]Data", "nan", text), large=False)
    if table is None or table.shape[1] != 3:
        raise InputError("is truncated or corrupt: each line of its heights must hold three numbers")
    if not closed:
        check_count(len(table), nx * ny)
    column, row, z = table[:, 0] - left, table[:, 1] - top, table[:, 2] * 1e-6
    if not ((column >= 0) & (column < nx) & (row >= 0) & (row < ny)).all() or (table[:, :2] % 1).any():
        raise InputError(f"is corrupt: it has points that are not among its {nx} × {ny} pixels")
    for counts in _COUNTS_PER_FRINGE if fringe else ():  # Mx may convert the mark of a dropout to a height.
        z[np.isclose(z, _NO_PHASE * fringe / counts, rtol=1e-6, atol=0)] = np.nan
    heights = np.full((ny, nx), np.nan)
    heights[row.astype(int), column.astype(int)] = z
    return heights


def read_zygo(path: Path, magic: re.Match[str]) -> Stored:
    head, *blocks = re.split(r"(?m)^[ \t]*#[ \t]*$", read_text(path).lstrip())
    header = head.split("\n")
    window = _fields(header, _WINDOW, 4)
    _, scale, wavelength, _, obliquity, _, pixel = _fields(header, _OPTICS, 7)
    nx, ny, fringe = int(window[2]), int(window[3]), scale * wavelength * obliquity
    check_shape(nx, ny)
    is_xyz = magic[1].upper() == "XYZ"
    if len(blocks) < (1 if is_xyz else 2):
        raise InputError("is truncated: it ends before its heights")
    if is_xyz:
        heights = _listed(blocks[0], window, fringe, closed=len(blocks) > 1)
    else:  # The first block holds intensities.
        phase = np.array(blocks[1].split(), float)
        check_count(phase.size, nx * ny)
        counts = _COUNTS_PER_FRINGE[int(_fields(header, _RESOLUTION, 1)[0])]
        heights = np.where(phase < _NO_PHASE, phase * fringe / counts, np.nan).reshape(ny, nx)
    return Stored(f"Zygo {magic[1]}", heights, (pixel, pixel), lateral_units=(1.0, 1.0), height_unit=1.0)
