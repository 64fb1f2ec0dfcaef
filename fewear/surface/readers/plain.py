"""Text files and NumPy arrays."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from fewear.errors import InputError
from fewear.io.dialect import Dialect
from fewear.surface.readers.header import settings
from fewear.surface.readers.layouts import from_table
from fewear.surface.readers.stored import Channel, Stored, check_size
from fewear.surface.readers.table import Table, read_table, text_blocks
from fewear.surface.readers.vendor import read_vendor


def _split_at_decimal_commas(table: Table) -> bool:
    """Whether two columns are the halves of one: whole numbers, the first of which are not positions."""
    if table.dialect.separator != "," or table.numbers.shape[1] != 2:
        return False
    numbers = np.nan_to_num(table.numbers)
    return bool((numbers % 1 == 0).all() and numbers[:, 1].min() >= 0 and np.diff(numbers[:, 0]).min() <= 0)


def read_plain(path: Path, channel: Channel) -> Stored:
    table = read_table(text_blocks(path), path.stat().st_size)
    if len(table.numbers) > 1 and _split_at_decimal_commas(table):
        blocks = (block.replace(",", ".") for block in text_blocks(path))
        table = replace(read_table(blocks), dialect=Dialect(";"))
    if "width" in settings(table.comments):  # Gwyddion puts several images in one file.
        return read_vendor(path, channel)
    stored = from_table(table, channel)
    return stored if stored.format.endswith("CSV") else replace(stored, format=f"text {stored.format}")


def read_npy(path: Path) -> Stored:
    array = np.load(path, mmap_mode="r", allow_pickle=False)
    check_size(array.size)
    array = np.squeeze(array)
    if array.dtype.kind not in "fiu" or array.ndim not in (1, 2):
        raise InputError(f"holds {array.dtype} of shape {array.shape}, not real heights in rows and columns")
    return Stored("NumPy array", np.array(array, np.float64, order="C", ndmin=2))
