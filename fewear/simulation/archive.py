"""Nested plain values, arrays and the records of `stored_names` in one .npz file, without pickle."""

import json
import os
from collections.abc import Mapping
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fewear.arrays import Floats
from fewear.simulation.stored_names import from_stored, names_of, to_stored


def _flatten(value: Any, arrays: dict[int, Floats]) -> Any:
    if isinstance(value, np.ndarray):
        arrays.setdefault(id(value), value)
        return {"array": list(arrays).index(id(value))}
    if is_dataclass(value):
        kind: type = type(value)
        members = {name: _flatten(item, arrays) for name, item in to_stored(value).items()}
        return {names_of(kind).stored: members}
    if isinstance(value, Mapping):
        return {"dict": {key: _flatten(item, arrays) for key, item in value.items()}}
    if isinstance(value, list | tuple):
        return {type(value).__name__: [_flatten(item, arrays) for item in value]}
    return value.item() if isinstance(value, np.generic) else value


def _restore(value: Any, arrays: list[Floats]) -> Any:
    if not isinstance(value, dict):
        return value
    ((kind, content),) = value.items()
    if kind == "array":
        return arrays[content]
    if kind in ("list", "tuple"):
        items = [_restore(item, arrays) for item in content]
        return items if kind == "list" else tuple(items)
    members = {key: _restore(item, arrays) for key, item in content.items()}
    return members if kind == "dict" else from_stored(kind, members)


def write_archive(value: Any, path: Path) -> None:
    """The file is replaced whole or not at all, even if the power fails."""
    arrays: dict[int, Floats] = {}
    index = np.frombuffer(json.dumps(_flatten(value, arrays)).encode(), np.uint8)
    partial = path.with_suffix(".part")
    try:
        with partial.open("wb") as file:
            np.savez(file, *arrays.values(), index=index)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def read_heading(path: Path, keys: tuple[str, ...]) -> dict[str, Any]:
    """Some plain entries of a stored dict, whose other records may be of classes that are gone."""
    with np.load(path, allow_pickle=False) as archive:
        entries = json.loads(archive["index"].tobytes())["dict"]
    return {key: _restore(entries[key], []) for key in keys}


def read_archive(path: Path) -> Any:
    with np.load(path, allow_pickle=False) as archive:
        arrays = [archive[f"arr_{number}"] for number in range(len(archive.files) - 1)]
        return _restore(json.loads(archive["index"].tobytes()), arrays)
