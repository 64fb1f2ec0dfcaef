"""What the readers of HDF5 and netCDF files share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from fewear.arrays import Ints
from fewear.errors import InputError
from fewear.io.text import decode


@contextmanager
def reading(path: Path, kind: str) -> Iterator[None]:
    """The libraries raise errors of every type for a file that is corrupt or lacks an entry."""
    try:
        yield
    except InputError:
        raise
    except ImportError as error:
        raise InputError(f"{path}: reading it needs {error.name}: pip install 'fewear[meshes]'") from None
    except Exception as error:
        cause = f"{type(error).__name__}: {str(error)[:200]}"
        raise InputError(f"{path}: is corrupt, or no {kind} file ({cause})") from None


def names(table: np.ndarray, path: Path) -> list[str]:
    """The rows of a table of characters."""
    return [decode(np.asarray(row).tobytes().partition(b"\0")[0], path).strip() for row in table]


def from_one(numbers: np.ndarray, count: int, where: str) -> Ints:
    """Positions from zero, for numbers that count from one."""
    positions = np.asarray(numbers).astype(np.int64) - 1
    if ((positions < 0) | (positions >= count)).any():
        raise InputError(f"{where} refers to a node or an element that is not defined")
    return positions
