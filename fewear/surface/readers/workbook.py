"""Excel workbooks: any sheet laid out like a text file, and the export of Mitutoyo's SurfTest."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from fewear.errors import InputError
from fewear.io.sheets import MOST_CELLS, Rows, read_sheets
from fewear.surface.readers.header import length_unit
from fewear.surface.readers.layouts import from_table
from fewear.surface.readers.stored import Channel, Stored
from fewear.surface.readers.table import read_table


def _is_number(cell: Any) -> bool:
    return type(cell) in (int, float)


def _surftest(sheets: dict[str, Rows]) -> Rows | None:
    """The profile is in columns E and F. Its units are those of the cut-off and of the results in A."""
    if "Certificate" not in sheets or "DATA" not in sheets:
        return None
    labels = [cell for row in sheets["DATA"] for cell in row[:2] if isinstance(cell, str)]
    height = next((m[1] for text in labels if (m := re.match(r"[RPW][aqzt]\s+[\d.,]+\s*(\S+)", text))), "")
    lateral = next((m[1] for text in labels if (m := re.match(r"CUT\s*[\d.,]+\s*(\S+)", text))), "")
    points = [row[4:6] for row in sheets["DATA"] if len(row) > 5 and _is_number(row[4])]
    heads = [
        f"{name} ({unit})" if length_unit(f"({unit})") else name
        for name, unit in (("x", lateral), ("height", height))
    ]
    return [tuple(heads), *points] if points else None


def _from_rows(rows: Rows, channel: Channel) -> Stored:
    width = max(map(len, rows), default=0)
    if width * len(rows) > 4 * MOST_CELLS:
        raise InputError(f"spans more than {4 * MOST_CELLS} cells; save the table as CSV")
    lines = (
        ";".join("" if cell is None else re.sub("[;\n]", " ", str(cell)) for cell in row)
        + ";" * (width - max(len(row), 1))
        for row in rows
    )
    return from_table(read_table(iter(["\n".join(lines)])), channel)


def read_workbook(path: Path, channel: Channel) -> Stored:
    """`channel` names a sheet, or a column of the sheet that holds the most numbers."""
    sheets = read_sheets(path)
    if profile := _surftest(sheets):
        return replace(_from_rows(profile, channel), format="Mitutoyo SurfTest workbook")
    name = max(sheets, key=lambda title: sum(_is_number(cell) for row in sheets[title] for cell in row))
    if isinstance(channel, str) and channel in sheets:
        name, channel = channel, None
    stored = _from_rows(sheets[name], channel)
    stored.notes.append(f"sheet {name}, of: {', '.join(sheets)}")
    return replace(stored, format=f"Excel {stored.format}")
