"""A text file or a sheet as rows of cells, and the row that heads them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import Any

from fewear.errors import InputError, log, naming
from fewear.io.dialect import COMMENT, SEPARATORS, Dialect
from fewear.io.headings import Naming
from fewear.io.sheets import read_sheets
from fewear.io.text import decode, read_bytes

Cell = str | float
"""Only a workbook holds numbers as such."""
Row = tuple[int, list[Cell]]
"""With the number of its line."""

_LINES_ABOVE = 500
_QUOTED = re.compile(r'(?<![^\n,;\t|])"[^"\n]*(?:\n[^"\n]*){0,3}"(?![^\n,;\t|])')


@dataclass(frozen=True)
class Grid:
    sheet: str
    """Empty for a text file."""
    separator: str
    headings: list[str]
    rows: list[Row]
    """Those below the headings, without comments."""


def is_number(cell: Cell) -> bool:
    """Whether it at least starts like one."""
    return not isinstance(cell, str) or bool(re.match(r"[-+−]?[.,]?\d", cell))


def _top(rows: Sequence[Row], namings: Mapping[str, Naming]) -> list[tuple[tuple[int, int, bool], int]]:
    """A score for each row of words, and its index: the names that it holds, and the numbers under those."""
    scored = []
    for at, (_, cells) in enumerate(rows):
        if any(cell and not is_number(cell) for cell in cells):
            words = ["" if is_number(cell) else str(cell) for cell in cells]
            named = {found.at for one in namings.values() for found in one.candidates(words)[:1]}
            below = [row for _, row in rows[at + 1 : at + 4]]
            filled = [sum(is_number(row[n]) for n in named if n < len(row)) for row in below]
            fits = any(len(row) == len(cells) and any(map(is_number, row)) for row in below)
            scored.append(((len(named), max(filled, default=0), fits), at))
    return scored


def _best(rows: Sequence[Row], namings: Mapping[str, Naming]) -> tuple[tuple[int, int, bool], int, list[int]]:
    """The best score, its row, and the lines that head other tables above it.

    Of equal rows it is the first with numbers before the next: a title may name the columns too.
    """
    scored = _top(rows, namings) or [((0, 0, False), 0)]
    best = max(score for score, _ in scored)
    equal = [at for score, at in scored if score == best]
    while len(equal) > 1 and not any(any(map(is_number, row)) for _, row in rows[equal[0] + 1 : equal[1]]):
        equal.pop(0)
    return best, equal[0], [rows[at][0] for score, at in scored if score[1] > 1 and at < equal[0] - 3]


def _warn_of_others(label: str, lines: list[int], line: int) -> None:
    for other in lines:
        log.warning("%s: the table at line %d is not read, only that at line %d", label, other, line)


def _as_heading(line: str, separator: str) -> list[Cell]:
    if separator == " ":
        line = re.sub(r"\s+(?=[(\[])", "", line)
    return [*Dialect(separator).fields(line.lstrip("#%"))]


def _from_text(text: str, label: str, namings: Mapping[str, Naming]) -> Grid:
    # A quoted cell may hold line breaks. As vertical tabs they are blanks, and can still be counted.
    whole = _QUOTED.sub(lambda cell: cell[0].replace("\n", "\v"), text).split("\n")
    numbers = accumulate((1 + line.count("\v") for line in whole), initial=1)
    lines = [line for line in zip(numbers, whole, strict=False) if line[1].strip(" \t,;")]
    if not lines:
        raise InputError("is empty")
    found = {}
    for mark in SEPARATORS:
        if mark == " " or mark in text:
            found[mark] = _best([(n, _as_heading(line, mark)) for n, line in lines[:_LINES_ABOVE]], namings)
    separator = max(found, key=lambda mark: found[mark][0])
    _, top, others = found[separator]
    _warn_of_others(label, others, lines[top][0])
    fields = Dialect(separator).fields
    rows: list[Row] = [(n, [*fields(line)]) for n, line in lines[top + 1 :] if not COMMENT.match(line)]
    return Grid(
        "", separator, [" ".join(str(c).split()) for c in _as_heading(lines[top][1], separator)], rows
    )


def _cell(value: Any) -> Cell:
    if type(value) in (int, float):
        return float(value)
    return "" if value is None else " ".join(str(value).split())


def _from_workbook(path: Path, namings: Mapping[str, Naming]) -> list[Grid]:
    try:
        sheets = read_sheets(path)
    except InputError:
        raise
    except Exception:  # Damaged bytes make the zip and XML parsers raise any kind.
        raise InputError("is corrupt, or is not an Excel workbook; save it as .xlsx or CSV") from None
    grids = []
    for name, values in sheets.items():
        rows = [
            (n, cells)
            for n, row in enumerate(values, 1)
            if (cells := [*map(_cell, row)]).count("") < len(row)
        ]
        if rows:
            _, top, others = _best(rows[:_LINES_ABOVE], namings)
            _warn_of_others(f"{path}: sheet {name}", others, rows[top][0])
            grids.append(Grid(name, "", [str(cell) for cell in rows[top][1]], rows[top + 1 :]))
    if not grids:
        raise InputError("is empty")
    return grids


def read_grids(path: Path, namings: Mapping[str, Naming]) -> list[Grid]:
    """One for a text file, and one for each sheet of a workbook that is not empty."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: is an old or encrypted Excel workbook; save it as .xlsx or CSV")
    text = None if data.startswith(b"PK\x03\x04") else decode(data, path)
    with naming(path):
        return _from_workbook(path, namings) if text is None else [_from_text(text, str(path), namings)]
