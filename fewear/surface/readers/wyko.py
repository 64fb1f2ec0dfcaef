"""The text export of Wyko and Bruker Vision."""

import re
from pathlib import Path

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError
from fewear.io.dialect import Dialect
from fewear.io.text import read_text
from fewear.surface.readers.grids import from_cloud
from fewear.surface.readers.stored import Channel, Stored, check_count, check_shape, choose

MAGIC = re.compile(r'(?i)\s*"?Wyko ASCII')
# The flags are the layout (0 a matrix, 1 points by pixel, 2 points in mm) and the unit (0 waves, 1 nm).
_FLAGS = re.compile(r'Format\s*([012])"?([\t,; ]) *"?([01])')
_HEIGHTS = ("RAW_DATA", "RAW DATA", "OPD", "SAMPLE_DATA")
_NAMED_LINE = re.compile(r'(?im)^"?(?!bad\b|nan\b)([a-z][\w ]*?)"?[\t,; ]+"?(\d.*)\n?')


def _rows(text: str, dialect: Dialect, width: int) -> Floats:
    """An empty cell is a missing point, and a line may end in a separator."""
    table = dialect.block(re.sub(r" +(?=\n)", "", text), large=False)
    if table is None or table.shape[1] < width or not np.isnan(table[:, width:]).all():
        raise InputError(f"is truncated or corrupt: each line of its heights must hold {width} numbers")
    return table[:, :width]


def read_wyko(path: Path, channel: Channel) -> Stored:
    """A line of the matrix is one x, and y rises along it."""
    first, _, text = read_text(path).lstrip().partition("\n")
    if not (flags := _FLAGS.search(first)):
        raise InputError(f"is Wyko text of an unknown layout: {first[:60]!r}")
    layout, dialect, in_waves = flags[1], Dialect(flags[2]), flags[3] == "0"
    parts = _NAMED_LINE.split(text)
    values = {name: dialect.row(rest) for name, rest in zip(parts[1::3], parts[2::3], strict=True)}
    blocks = {name: body for name, body in zip(parts[1::3], parts[3::3], strict=True) if name in _HEIGHTS}

    def number(key: str, default: float | None = None) -> float:
        if (value := row[-1] if (row := values.get(key)) else default) is None:
            raise InputError(f"its Wyko header lacks {key}")
        return value

    nx, ny, names = int(number("X Size")), int(number("Y Size")), tuple(blocks)
    check_shape(nx, ny)
    if not names:
        raise InputError(f"holds no block of heights, such as {_HEIGHTS[0]}")
    name = names[choose(channel, names)]
    table = _rows(blocks[name], dialect, ny if layout == "0" else 3)
    check_count(table.size if layout == "0" else len(table), nx * ny)
    stored = Stored("", table.T) if layout == "0" else from_cloud(*table.T)
    if layout != "2":
        (dx, dy), pixel = stored.steps or (1, 1), number("Pixel_size", 0)
        stored.steps = (dx * pixel, dy * pixel * number("Aspect", 1))
    if in_waves:
        stored.heights = stored.heights * (number("Wavelength") / number("Mult", 1))
    stored.format, stored.channel, stored.channels = "Wyko text", name, names
    stored.lateral_units, stored.height_unit = (1e-3, 1e-3), 1e-9
    return stored
