"""X3P (ISO 25178-72), as instruments write it: any case, folder or namespace, and optional parts absent."""

import hashlib
import re
import zipfile
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError
from fewear.io.text import decode
from fewear.surface.readers.grids import from_cloud, from_profile
from fewear.surface.readers.stored import Channel, Stored, check_count, check_shape, choose, warn
from fewear.surface.readers.turning import mirror, turn

_TYPES = {"I": "<i2", "L": "<i4", "F": "<f4", "D": "<f8"}
_LONGEST_XML = 128 * 1024**2
_MOST_LAYERS = 1000


def member(archive: zipfile.ZipFile, name: str) -> zipfile.ZipInfo | None:
    wanted = "/" + name.replace("\\", "/").lower().lstrip("./")
    found = [m for m in archive.infolist() if ("/" + m.filename.replace("\\", "/").lower()).endswith(wanted)]
    return min(found, key=lambda entry: len(entry.filename), default=None)


def _read(archive: zipfile.ZipFile, name: str, limit: int) -> bytes:
    if not (entry := member(archive, name) or member(archive, re.split(r"[/\\]", name)[-1])):
        raise InputError(f"is incomplete: it lacks {name}")
    if entry.file_size > limit:
        raise InputError(f"its {name} unpacks to {entry.file_size} bytes, more than the {limit} it may have")
    with archive.open(entry) as file:
        return file.read(entry.file_size + 1)


def _document(archive: zipfile.ZipFile) -> Element:
    text = decode(_read(archive, "main.xml", _LONGEST_XML), "main.xml")
    if "<!ENTITY" in text:
        raise InputError("its main.xml defines XML entities, which are not accepted")
    text = re.sub(r"&(?!#?\w+;)", "&amp;", re.sub(r"\A\s*<\?xml[^>]*>", "", text))
    root = ElementTree.fromstring(re.sub(r"(</?)\w+:", r"\1", text).strip())
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2].lower()
    return root


def _text(root: Element, path: str) -> str:
    return (root.findtext(f".//{path}") or "").strip()


def _number(root: Element, path: str, default: float) -> float:
    text = _text(root, path)
    return default if text.upper() in ("", "N/A", "NA") else float(text.replace(",", "."))


def _listed(root: Element, axes: list[str], count: int) -> dict[str, Floats]:
    data = [(datum.text or "").split(";") for datum in root.iter("datum")]
    check_count(len(data), count)
    rows = [[word.strip().replace(",", ".") or "nan" for word in row] for row in data]
    table = np.array([(row + ["nan"] * len(axes))[: len(axes)] for row in rows], float)
    return dict(zip(axes, table.T, strict=True))


def _linked(
    archive: zipfile.ZipFile, root: Element, axes: list[str], count: int, notes: list[str]
) -> dict[str, Floats]:
    data = _read(archive, _text(root, "pointdatalink") or "data.bin", 24 * count + 4096)
    types = [_TYPES.get(_text(root, f"{axis}/datatype").upper()[:1], "<f8") for axis in axes]
    digest = _text(root, "md5checksumpointdata").lower()
    matches = digest == hashlib.md5(data, usedforsecurity=False).hexdigest()
    if re.fullmatch("[0-9a-f]{32}", digest) and not matches:
        warn(notes, "the heights do not match their MD5 checksum; the file may have been altered")
    if types == ["<f4"] and len(data) == 8 * count:
        types = ["<f8"]
        warn(notes, "the heights are declared single precision, but have the size of double; read as double")
    record = np.dtype(list(zip(axes, types, strict=True)))
    if not 0 <= len(data) - count * record.itemsize < min(count, 4096):
        check_count(len(data) // record.itemsize, count)
    points = np.frombuffer(data, record, count)
    values = {axis: points[axis].astype(float) for axis in axes}
    if link := _text(root, "validpointslink"):
        bits = np.unpackbits(np.frombuffer(_read(archive, link, count + 4096), np.uint8), bitorder="little")
        check_count(min(len(bits), count), count)
        values["cz"][bits[:count] == 0] = np.nan
    return values


def _placed(root: Element, values: dict[str, Floats], nx: int, ny: int) -> Stored:
    dx = _number(root, "cx/increment", 0)
    dy = _number(root, "cy/increment", 0) if ny > 1 else dx
    if len(values) == 1:
        stored = Stored("X3P", values["cz"].reshape(ny, nx), (abs(dx if nx > 1 else dy), abs(dy)))
        mirror(stored, dx < 0, dy < 0)
        return stored
    row, column = np.divmod(np.arange(nx * ny), nx)
    x, y = values.get("cx", column * dx), values.get("cy", row * dy)
    known = np.isfinite(x) & np.isfinite(y)
    if _text(root, "featuretype").upper() == "PRF" and ny == 1 and np.ptp(x[known]):
        return from_profile(x[known], values["cz"][known])
    return from_cloud(x[known], y[known], values["cz"][known])


def read_x3p(archive: zipfile.ZipFile, channel: Channel) -> Stored:
    root = _document(archive)
    nx = int(_number(root, "sizex", _number(root, "listdimension", 0)))
    ny, layers = int(_number(root, "sizey", 1)), max(1, int(_number(root, "sizez", 1)))
    check_shape(nx, ny * layers)
    names = tuple(f"layer {n + 1}" for n in range(min(layers, _MOST_LAYERS))) if layers > 1 else ("height",)
    layer = choose(channel, names)
    axes = [axis for axis in ("cx", "cy") if _text(root, f"{axis}/axistype").upper() == "A"] + ["cz"]
    notes: list[str] = []
    if root.find(".//datum") is not None:
        values = _listed(root, axes, nx * ny * layers)
    else:
        values = _linked(archive, root, axes, nx * ny * layers, notes)
    for axis in axes:
        values[axis] = values[axis].reshape(layers, -1)[layer]
        values[axis] *= _number(root, f"{axis}/increment", 1) or 1
    stored = _placed(root, values, nx, ny)
    # The standard's order: increments, rotation, offsets. Those of x and y do not matter here.
    turn(
        stored, np.array([[_number(root, f"rotation/r{i}{j}", float(i == j)) for j in "123"] for i in "123"])
    )
    if offset := _number(root, "cz/offset", 0):
        stored.heights += offset
    stored.format, stored.lateral_units, stored.height_unit = "X3P", (1.0, 1.0), 1.0
    stored.channel, stored.channels, stored.notes = names[layer], names, notes + stored.notes
    stored.own = _text(root, "manufacturer") == "fewear"
    stored.periodic = stored.own and _text(root, "comment") == "periodic"
    return stored
