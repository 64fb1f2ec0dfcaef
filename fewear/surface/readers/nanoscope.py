"""The text exports of Bruker's NanoScope, with their header or without."""

import re
from pathlib import Path

from fewear.arrays import Floats
from fewear.errors import InputError
from fewear.io.text import read_text
from fewear.surface.readers.header import columns, length_unit
from fewear.surface.readers.stored import Channel, OptionError, Stored, check_count, choose
from fewear.surface.readers.table import read_table

_START = re.compile(r'(?i)\s*"?(?:[\\?]\*\w* ?File list|\\Exported image units)')
_UNIT_LINE = re.compile(r'(?im)^"?\\Exported image units: *([^"\n\t,;]*).*\n')
_LONGEST_HEADER = 256 * 1024


def is_nanoscope_text(path: Path, start: str) -> bool:
    """The binary file has the same header, which it pads with zeros."""
    if not _START.match(start):
        return False
    with path.open("rb") as file:
        data = file.read(_LONGEST_HEADER)
    return b"\0" in data[:4] or b"\0" not in data


def _entry(section: str, key: str) -> str:
    found = re.search(rf'(?im)^"?\\(?:@\d*:?)?(?:{key}): *(.*)', section)
    return found[1].strip('" ') if found else ""


def _images(body: str, titles: list[str]) -> list[tuple[str, str, Floats]]:
    """The name, unit and values of each: a matrix under a line with its unit, or a column under a heading."""
    _, *parts = _UNIT_LINE.split(body)
    if parts:
        tables = [read_table(iter([text])).numbers for text in parts[1::2]]
        names = titles if len(titles) == len(tables) else [f"image {n + 1}" for n in range(len(tables))]
        return list(zip(names, parts[::2], tables, strict=True))
    table = read_table(iter([body]))
    if heads := columns(table):
        units = re.findall(r"\((.*?)\)", table.header[-1])
        units = units if len(units) == len(heads) else [""] * len(heads)
        return list(zip((head.name for head in heads), units, table.numbers.T, strict=True))
    return [(titles[0] if len(titles) == 1 else "image 1", "", table.numbers)]


def _steps(section: str, nx: int, ny: int) -> tuple[tuple[float, float] | None, float | None]:
    """From "10 10 ~m", or from "500 nm" and the aspect ratio."""
    size = _entry(section, "Scan size").replace("~m", "um")
    sides = [float(side) for side in re.findall(r"\d+\.?\d*(?:e[-+]?\d+)?", size)]
    if not sides:
        return None, None
    ratio = re.fullmatch(r"([\d.]+):([\d.]+)", _entry(section, "Aspect ratio"))
    if sides[-1] == sides[0] and ratio:  # The size may be that of the whole square.
        sides.append(sides[0] * float(ratio[2]) / float(ratio[1]))
    return (sides[0] / nx, sides[-1] / ny), length_unit(size)


def read_nanoscope(path: Path, channel: Channel) -> Stored:
    *head, body = re.split(r'(?im)^"?\\\*File list end.*\n', read_text(path), maxsplit=1)
    general, *sections = re.split(r'(?im)^"?\\\*\w+ image list.*', "".join(head))
    titles = [_entry(section, "Image data").rpartition('"')[2] for section in sections]
    images = _images(body, titles)
    names = tuple(name for name, _, _ in images)
    lengths = [at for at, (_, unit, _) in enumerate(images) if length_unit(unit.replace("~m", "um"))]
    default = next((at for at in lengths if re.match("(?i)height|z", names[at])), [*lengths, 0][0])
    name, unit, values = images[number := choose(channel, names, default)]
    if unit and number not in lengths and unit.upper() != "LSB":
        raise OptionError("channel", f"its channel {name} is in {unit}, and does not hold heights")
    section = "".join(sections[number if len(sections) == len(images) else 0 :][:1]) + general
    nx, ny = (
        int(_entry(section, key).partition(" ")[0] or 0) for key in ("Samps/line", "(?:Number of )?lines")
    )
    if nx and ny:
        check_count(values.size, nx * ny)
        values = values.reshape(ny, nx)
    elif values.ndim == 1:
        raise InputError("its header lacks Samps/line or Number of lines")
    steps, lateral = _steps(section, *values.shape[::-1])
    stored = Stored("NanoScope text", values, steps, channel=name, channels=names)
    stored.lateral_units, stored.height_unit = (lateral, lateral), length_unit(unit.replace("~m", "um"))
    return stored
