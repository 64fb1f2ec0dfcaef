"""The sections of a gmsh file, as streams of numbers that hide whether it is text or binary."""

import re
from pathlib import Path

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.errors import InputError
from fewear.io.text import decode, read_bytes
from fewear.mesh.readers.numbers import parse_numbers

_BINARY = re.compile(rb"\$MeshFormat\s+\S+[ \t]+1[ \t]+([48])\r?\n(\x01\0\0\0|\0\0\0\x01)")
_OPENING = re.compile(rb"\$(\w+)[ \t]*\r?\n")


class Stream:
    """Every count is checked against what is left, so a corrupt one allocates nothing."""

    def __init__(self, data: bytes | Floats, where: str, order: str = "<", size: int = 8) -> None:
        self.data, self.where, self.at = data, where, 0
        self.order, self._size = order, size
        self.binary = isinstance(data, bytes)

    def take(self, count: int, code: str | np.dtype) -> Floats:
        dtype = np.dtype(code).newbyteorder("<" if self.order == "<" else ">")
        start, end = self.at, self.at + count * (dtype.itemsize if self.binary else 1)
        if count < 0 or end > len(self.data):
            raise InputError(f"{self.where}: holds less than its counts declare")
        self.at = end
        return (
            np.frombuffer(self.data, dtype, count, start)
            if isinstance(self.data, bytes)
            else self.data[start:end]
        )

    def reals(self, count: int) -> Floats:
        return self.take(count, "f8")

    def whole(self, values: Floats) -> Ints:
        if values.dtype.kind == "f" and not ((np.abs(values) < 2**53) & (values == np.rint(values))).all():
            raise InputError(f"{self.where}: has a fraction where a count or a tag belongs")
        return values.astype(np.int64, copy=False)

    def ints(self, count: int) -> Ints:
        return self.whole(self.take(count, "i4"))

    def sizes(self, count: int) -> Ints:
        return self.whole(self.take(count, f"i{self._size}"))

    def size(self) -> int:
        return int(self.sizes(1)[0])

    def count_line(self) -> int:
        """The count that opens a section of version 2. It is text even in a binary file."""
        if not isinstance(self.data, bytes):
            return self.size()
        line = re.match(rb"\s*(\d{1,18})[ \t\r]*\n", self.data)
        if not line:
            raise InputError(f"{self.where}: does not start with a count")
        self.at = line.end()
        return int(line[1])

    def rest(self) -> Ints:
        return self.ints((len(self.data) - self.at) // (4 if self.binary else 1))

    def finish(self) -> None:
        rest = self.data[self.at :]
        if len(rest.strip() if isinstance(rest, bytes) else rest):
            raise InputError(f"{self.where}: holds more than its counts declare")


class Sections:
    def __init__(self, path: Path) -> None:
        self.path, data = path, read_bytes(path)
        self._binary = _BINARY.search(data[:4096])
        if not self._binary:
            data = (decode(data, path) + "\n").encode()
        self.bodies: dict[str, bytes] = {}
        at = 0
        while opening := _OPENING.search(data, at):
            name, end = opening[1].decode(), data.find(b"$End" + opening[1], opening.end())
            if end < 0:
                raise InputError(f"{path}: ${name} has no $End{name}; the file is cut short")
            if name in self.bodies and name in ("Nodes", "Elements", "Entities"):
                raise InputError(f"{path}: has two ${name} sections; merge the meshes in gmsh and save again")
            self.bodies[name], at = data[opening.end() : end], end + 1

    def text(self, name: str) -> str:
        return decode(self.bodies.get(name, b""), self.path)

    def stream(self, name: str, kind: type = float) -> Stream:
        if name not in self.bodies:
            raise InputError(f"{self.path}: has no ${name} section")
        body, where = self.bodies[name], f"{self.path}, ${name}"
        if self._binary:
            return Stream(body, where, "<" if self._binary[2][0] else ">", int(self._binary[1]))
        return Stream(parse_numbers(body.decode(), kind, where), where)
