"""The cells of an Excel workbook."""

import warnings
import zipfile
from pathlib import Path
from typing import Any

from fewear.errors import InputError

MOST_CELLS = 5_000_000
_LARGEST = 256 * 1024**2
Rows = list[tuple[Any, ...]]


def read_sheets(path: Path) -> dict[str, Rows]:
    """Each sheet's rows, with formulas as their stored results. Damage raises errors of any kind."""
    import openpyxl

    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > _LARGEST:
            raise InputError(f"unpacks to more than the limit of {_LARGEST // 1024**2} MiB")
    sheets: dict[str, Rows] = {}
    cells = 0
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of styles and drawings, which are not needed.
        for sheet in openpyxl.load_workbook(
            file, read_only=True, data_only=True, keep_links=False
        ).worksheets:
            sheet.reset_dimensions()  # Some writers declare a wrong size.
            sheets[sheet.title] = []
            for row in sheet.iter_rows(values_only=True):
                if (cells := cells + len(row) + 1) > MOST_CELLS:
                    raise InputError(f"has more than {MOST_CELLS} cells; save the sheet as CSV")
                sheets[sheet.title].append(tuple(row))
    return sheets
