"""The tables of fixed columns that follow NBLOCK, EBLOCK, ETBLOCK and CMBLOCK."""

import re

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.errors import InputError
from fewear.mesh.readers.numbers import fortran_real, whole

_DESCRIPTOR = re.compile(r"(\d{0,3})([iefga])([1-9]\d?)(?:\.\d+(?:e\d)?)?")
_EXPONENT = re.compile(r"[ed][+-]\d+", re.IGNORECASE)
_DATA = re.compile(r"\s*([0-9+-]|$)")


class Table:
    """The lines from a format such as (3i9,6e21.13e3) to the next command, or to a line of -1."""

    def __init__(self, lines: list[str], start: int, where: str) -> None:
        form = "".join(lines[start : start + 1]).partition("!")[0].lower().replace(" ", "")
        parts = [_DESCRIPTOR.fullmatch(part) for part in form.strip("()\t").split(",")]
        if not form.startswith("(") or not all(parts):
            raise InputError(f"{where}: must be followed by a format such as (19i9), not {form[:40]!r}")
        self.fields = [(part[2], int(part[3])) for part in parts if part for _ in range(int(part[1] or 1))]
        self.end = start + 1
        while (
            self.end < len(lines) and _DATA.match(lines[self.end]) and lines[self.end].split()[:1] != ["-1"]
        ):
            self.end += 1
        self.lines = [line.rstrip() for line in lines[start + 1 : self.end] if line.strip()]
        self.where = where

    def _columns(self, count: int) -> list[np.ndarray]:
        """The first columns as bytes. A number that is out of its column would be read as two."""
        widths = [width for _, width in self.fields[:count]]
        if len(widths) < count or not count:
            raise InputError(f"{self.where}: its format has too few fields")
        text = "".join(line[: sum(widths)].ljust(sum(widths)) for line in self.lines).encode(
            "ascii", "replace"
        )
        characters = np.frombuffer(text, np.uint8).reshape(-1, sum(widths))
        columns = []
        for column in np.split(characters, np.cumsum(widths)[:-1], axis=1):
            blank = (column == ord(" ")).all(axis=1)
            if (stray := (column[:, -1] == ord(" ")) & ~blank).any():
                line = self.lines[stray.argmax()]
                raise InputError(
                    f"{self.where}: the line {line[:80]!r} does not keep to the columns of its format"
                )
            columns.append(
                np.where(blank, b"0", np.ascontiguousarray(column).view(f"S{column.shape[1]}")[:, 0])
            )
        return columns

    def _integers(self, column: np.ndarray) -> Ints:
        try:
            return column.astype(np.int64)
        except (ValueError, OverflowError):
            return np.array([whole(word.decode().strip(), self.where) for word in column], dtype=np.int64)

    def _reals(self, column: np.ndarray) -> Floats:
        try:
            return column.astype(float)
        except ValueError:
            return np.array([fortran_real(word.decode(), self.where) for word in column])

    def nodes(self) -> tuple[Ints, Floats]:
        """Ids and coordinates. The angles after them turn a node's unknowns, not its place."""
        first = sum(kind == "i" for kind, _ in self.fields)
        count = min(max(len(self.fields) - first, 1), 3)
        columns = self._columns(first + count)
        points = np.column_stack([self._reals(column) for column in columns[first:]])
        return self._integers(columns[0]), np.pad(points, [(0, 0), (0, 3 - count)])

    def turned(self) -> list[int]:
        """The ids of the nodes that have angles."""
        first = sum(kind == "i" for kind, _ in self.fields)
        end = sum(width for _, width in self.fields[: first + 3])
        lines = [line for line in self.lines if _EXPONENT.sub("", line[end:]).strip(" +-.0")]
        return [whole(line[: self.fields[0][1]].strip(), self.where) for line in lines]

    def rows(self) -> list[list[int]]:
        """The whole numbers of each line."""
        ends = np.cumsum([width for _, width in self.fields])
        counts = np.searchsorted(ends, [len(line) for line in self.lines]) + 1
        if (counts > len(ends)).any():
            raise InputError(f"{self.where}: has a line that is longer than its format")
        table = np.column_stack([self._integers(column) for column in self._columns(counts.max(initial=1))])
        return [row[:count] for row, count in zip(table.tolist(), counts.tolist(), strict=True)]
