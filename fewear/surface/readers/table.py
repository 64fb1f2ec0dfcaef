"""The table of numbers in a text file, between its header and its footer."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise
from pathlib import Path

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError, log
from fewear.io.dialect import COMMENT, Dialect, detect
from fewear.io.text import decode, read_text
from fewear.surface.readers.stored import MAX_POINTS, check_size

MOST_COLUMNS = 8
"""A wider table without headings is a matrix."""
_BLOCK = 4 * 1024**2
_HEAD_LINES, _HEAD_SIZE = 3000, 300_000
_LONG_RUN = 12
_NO_TABLE = "holds no table of numbers: expected a matrix, or columns of position and height"


@dataclass
class Table:
    header: list[str]
    numbers: Floats
    dialect: Dialect
    comments: list[str]
    """The first few among the rows."""
    margin: int = 0
    """The number of empty columns that were dropped on the left."""


def text_blocks(path: Path) -> Iterator[str]:
    """Whole lines, a few megabytes at a time, so that a large file is never in memory as text."""
    with path.open("rb") as file:
        data = file.read(_BLOCK)
        if b"\0" in data[:4096]:  # In UTF-16 and -32, a line end cannot be found byte by byte.
            text, start = read_text(path), 0
            while start < len(text):
                end = text.find("\n", start + _BLOCK) + 1 or len(text)
                yield text[start:end]
                start = end
            return
        while more := file.read(_BLOCK):
            if cut := data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, -2) + 1:
                yield decode(data[:cut], path)
            elif len(data) > 16 * _BLOCK:
                raise InputError("has a line of more than 64 MiB")
            data = data[cut:] + more
        yield decode(data, path)


def _head(text: str) -> list[str]:
    lines = text.split("\n", _HEAD_LINES)[:_HEAD_LINES]
    return lines[: max(60, int(np.searchsorted(np.cumsum([len(line) for line in lines]), _HEAD_SIZE)))]


def _has_number(words: list[str], dialect: Dialect) -> bool:
    return any((number := dialect.number(word)) is not None and math.isfinite(number) for word in words)


def _body(lines: list[str], dialect: Dialect) -> list[int]:
    """The lines of the first long run of numbers. Headers may hold short runs."""
    runs: list[list[int]] = [[]]
    for number, line in enumerate(lines):
        if row := dialect.row(line):
            runs[-1].append(number)
        elif row is None and runs[-1]:
            runs.append([])
    best = max(range(len(runs)), key=lambda run: min(len(runs[run]), _LONG_RUN))
    if not runs[best]:
        raise InputError(_NO_TABLE)
    # A damaged row must not turn the rows above it into a header.
    if best and runs[best - 1][-1] == runs[best][0] - 2:
        above, between, below = (dialect.fields(line) for line in lines[runs[best][0] - 2 :][:3])
        if all(above[:2]) and len(above) == len(below) > 1 and _has_number(between, dialect):
            return runs[best - 1] + runs[best]
    return runs[best]


def _start(lines: list[str], dialect: Dialect) -> tuple[int, int, int]:
    """The first line of the table, the fields that a whole row has, and the most that are filled."""
    body = _body(lines, dialect)
    filled = {number: len(dialect.row(lines[number]) or ()) for number in body}
    usual = Counter(reversed(filled.values())).most_common(1)[0][0]
    least = min(usual, Counter(len(dialect.fields(lines[number])) for number in body).most_common(1)[0][0])
    start = next(number for number in body if len(dialect.fields(lines[number])) >= least)
    above = dialect.fields(lines[start - 1]) if start else []
    if 1 < len(above) == usual and re.match(r"[-+]?\d|#\S+[!?]", above[0]):
        log.warning("line %d is not read as a point: %r", start, lines[start - 1][:60])
        lines[start - 1] = ""  # Nor is it a heading.
    return start, least, max(count for number, count in filled.items() if number >= start)


class _Rows:
    """Parses block after block, and remembers where the numbers stopped."""

    def __init__(self, dialect: Dialect, line: int, least: int, large: bool) -> None:
        self.dialect, self.line, self.least, self.large = dialect, line, least, large
        self.footer: InputError | None = None
        self.comments: list[str] = []

    def parse(self, text: str) -> Floats:
        table = None if self.footer else self.dialect.block(text, self.large)
        if table is None or table.shape[1] < self.least:
            lines = enumerate(text.split("\n"), self.line + 1)
            rows = [row for number, line in lines if (row := self._row(number, line))]
            width = max(map(len, rows), default=0)
            if width > 2 * self.least + MOST_COLUMNS and width * len(rows) > 2 * len(text):
                raise InputError("its rows differ in length")
            table = np.array([row + [math.nan] * (width - len(row)) for row in rows]).reshape(
                len(rows), width
            )
        self.line += text.count("\n")
        return table

    def _row(self, number: int, line: str) -> list[float] | None:
        row = self.dialect.row(line)
        if row == []:
            if len(self.comments) < 20 and COMMENT.match(line):
                self.comments.append(line)
            return None
        if row is not None and (len(row) >= self.least or len(self.dialect.fields(line)) >= self.least):
            if self.footer:
                raise self.footer
            return row
        cause = "the row is cut short" if row else "this is not a row of numbers"
        fault = InputError(f"line {number}: {cause}; expected {self.least} numbers: {line.strip()[:60]!r}")
        if not self.footer and re.fullmatch(r"[-+]?[.,]?\d[\d.,\seE+-]*", self.dialect.fields(line)[0]):
            raise fault
        self.footer = self.footer or fault
        return None


def _joined(parts: list[Floats], filled: int, ragged: bool) -> Floats:
    """One array, without the empty columns that trailing separators make."""
    for number, part in enumerate(parts):
        used = np.flatnonzero(~np.isnan(part[:, filled:]).all(axis=0))
        parts[number] = part[:, : filled + (used[-1] + 1 if used.size else 0)]
    if not ragged and any(a.shape[1] != b.shape[1] for a, b in pairwise(parts)):
        raise InputError("its rows differ in length")
    table = np.empty((sum(map(len, parts)), max(part.shape[1] for part in parts)))
    end = len(table)
    while parts:  # Each part is freed as it is copied.
        part = parts.pop()
        table[end - len(part) : end, : part.shape[1]] = part
        table[end - len(part) : end, part.shape[1] :] = np.nan
        end -= len(part)
    return table


def read_table(blocks: Iterator[str], size: int = 0) -> Table:
    """`size`, the length of the whole text, lets one that is far too long be refused from its start."""
    text = next(blocks, "")
    lines = _head(text)
    dialect = detect(lines)
    start, least, filled = _start(lines, dialect)
    if dialect.separator == " " and filled > least:
        odd = next(n for n in range(start, len(lines)) if len(dialect.row(lines[n]) or ()) == filled)
        raise InputError(f"line {odd + 1}: holds {filled} numbers where other rows hold {least}")
    rows, parts, points = _Rows(dialect, start, least, size > 10 * _BLOCK), [], 0
    for block in chain([text.split("\n", start)[-1]], blocks):
        if (part := rows.parse(block)).size:
            parts.append(part)
            points += part.size if filled > MOST_COLUMNS else len(part)
            check_size(points)
            if len(parts) == 1 and (foreseen := points * size / len(text)) > 1.5 * MAX_POINTS:
                check_size(foreseen)
    numbers = _joined(parts, filled, ragged=dialect.separator != " ")
    margin = 0
    body = [dialect.fields(line) for line in lines[start:] if dialect.row(line)]
    while not any(fields[margin] for fields in body) and np.isnan(numbers[:, margin]).all():
        margin += 1
    return Table(
        [line for line in lines[:start] if line.strip(" \t,;")],
        numbers[:, margin:],
        dialect,
        rows.comments,
        margin,
    )
