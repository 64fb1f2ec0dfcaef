"""A body's simulated scar, from a results folder."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal
from zipfile import BadZipFile

import numpy as np
from scipy.interpolate import LinearNDInterpolator, RegularGridInterpolator

from fewear.arrays import Floats
from fewear.errors import InputError, log
from fewear.io.text import read_text
from fewear.output.files.folder import file_stems
from fewear.output.strips import across_track
from fewear.spelling import suggestion

Depth = Callable[[Floats, Floats], Floats]
WORN = 0.01
"""The share of the greatest depth at which a scar begins."""


@dataclass(frozen=True, eq=False)
class Scar:
    body: str
    kind: Literal["plane", "axisymmetric", "3d"]
    depth: Depth
    """At x and y from the scar's centre, zero off the face. A plane scar or a track is a groove along y."""
    size: tuple[float, float]
    volume: float
    curved: bool
    """Whether the unworn face bends enough across the scar to pass for wear."""


def _chosen(folder: Path, name: str | None) -> tuple[str, str, float]:
    path = folder / "summary.json"
    if not path.is_file():
        raise InputError(f"{folder}: has no summary.json; give the folder that `fewear run` wrote")
    text = read_text(path)
    try:
        summary = json.loads(text)
        volumes = {key: float(body["worn_volume"]) for key, body in summary["bodies"].items()}
        newer, status = summary["version"] > 1, summary["status"]
    except (ValueError, LookupError, TypeError, AttributeError):
        raise InputError(f"{path}: is not the summary of a run") from None
    if newer:
        raise InputError(f"{path}: was written by a newer fewear; upgrade it")
    if status == "failed":
        log.warning("%s: the run failed part of the way, so its scar is unfinished", folder)
    if not (worn := [key for key, volume in volumes.items() if volume > 0]):
        raise InputError(f"{folder}: no body wore in this run")
    if name is None and len(worn) > 1:
        raise InputError(f"body: both {' and '.join(worn)} wore; say which one was measured")
    if name is not None and name not in worn:
        raise InputError(f"body: no worn body is named {name!r}{suggestion(name, worn)}")
    name = name or worn[0]
    return name, file_stems(volumes)[name], volumes[name]


def _face(path: Path) -> tuple[bool, Floats]:
    """Whether it goes by radius, and rows of position, height and depth."""
    if path.suffix == ".npz":
        with np.load(path) as grid:
            columns = [*np.meshgrid(grid["x"], grid["y"]), grid["height"], grid["wear_depth"]]
        return False, np.column_stack([column.ravel() for column in columns])
    heading, *rows = read_text(path).splitlines()
    names, table = heading.split(","), np.loadtxt(rows, delimiter=",", ndmin=2)
    # A curved face is taken along itself, unless it is one of revolution.
    axes = next(axes for axes in ("r", "st", "xy", "") if not axes or f"{axes[0]} [m]" in names)
    wanted = [f"{axis} [m]" for axis in axes if f"{axis} [m]" in names] + ["height [m]", "wear_depth [m]"]
    table = table[:, [names.index(name) for name in wanted]]
    return axes == "r", table[np.argsort(table[:, 0], kind="stable")] if axes == "r" else table


def _over_area(position: Floats, depth: Floats) -> Depth:
    (x, column), (y, row) = (np.unique(along, return_inverse=True) for along in position.T)
    if len(x) * len(y) > 2 * len(depth):
        scattered: Depth = LinearNDInterpolator(position, depth, fill_value=0.0, rescale=True)
        return scattered
    grid = np.zeros((len(x), len(y)))
    grid[column, row] = depth
    regular = RegularGridInterpolator((x, y), grid, bounds_error=False, fill_value=0.0)
    return lambda x, y: regular((x, y))


def _centred(field: Depth, low: Floats, high: Floats) -> Depth:
    x, y = np.meshgrid(np.linspace(low[0], high[0], 101), np.linspace(low[-1], high[-1], 101))
    weights = field(x, y)
    middle = [np.average(along, weights=weights) for along in (x, y)]
    return lambda x, y: field(x + middle[0], y + middle[1])


def read_scar(folder: Path, body: str | None) -> Scar:
    name, stem, volume = _chosen(folder, body)
    paths = [folder / f"{stem}-{ending}" for ending in ("heights.npz", "heights.csv", "profile.csv")]
    if not (path := next(filter(Path.is_file, paths), None)):
        raise InputError(f"{folder}: has neither {paths[1].name} nor {paths[2].name}")
    try:
        radial, rows = _face(path)
        position, height, depth = rows[:, :-2], rows[:, -2], np.nan_to_num(rows[:, -1])
        if (line := across_track(position, depth)) is not None:
            position, height, depth = position[line, 1:], height[line], depth[line]
        worn = depth > WORN * depth.max()
        low, high = position[worn].min(axis=0), position[worn].max(axis=0)
    except (ValueError, LookupError, BadZipFile):
        raise InputError(f"{path}: is not a worn face as `fewear run` writes it") from None
    curved = bool(np.nanstd((height + depth)[worn]) > 0.1 * depth.max())
    along = position[:, 0]

    def profile(at: Floats) -> Floats:
        return np.interp(
            at, along, depth, left=depth[0] if radial and along[0] < 0.05 * high[0] else 0, right=0
        )

    if radial:
        return Scar(
            name, "axisymmetric", lambda x, y: profile(np.hypot(x, y)), (2 * high[0],) * 2, volume, curved
        )
    size = float(high[0] - low[0]), float(high[-1] - low[-1])
    if position.shape[1] == 1:
        return Scar(name, "plane", _centred(lambda x, y: profile(x), low, high), size, volume, curved)
    return Scar(name, "3d", _centred(_over_area(position, depth), low, high), size, volume, curved)
