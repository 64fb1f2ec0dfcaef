"""Grid points, moved from their coordinate systems to the basic one."""

from pathlib import Path

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.errors import InputError
from fewear.mesh.readers.nastran.entries import Entry
from fewear.mesh.readers.sets import grouped

_MOST_DEPTH = 100


def _rectangular(kind: str, local: Floats) -> Floats:
    """From (r, θ, z) for kind C, or from (r, θ, φ) with θ from the z axis for kind S; in degrees."""
    if kind == "R":
        return local
    radius, turn, height = local[:, 0], np.radians(local[:, 1]), local[:, 2]
    if kind == "S":
        radius, turn, height = radius * np.sin(turn), np.radians(height), radius * np.cos(turn)
    return np.column_stack([radius * np.cos(turn), radius * np.sin(turn), height])


class Grids:
    def __init__(self, path: Path) -> None:
        self._path, self._default = path, 0
        self._grids: dict[int, tuple[int | None, list[float]]] = {}
        """The system, unless it is left blank, and the coordinates in it."""
        self._systems: dict[int, Entry] = {}
        self._frames: dict[int, tuple[Floats, Floats]] = {}

    def add(self, entry: Entry) -> None:
        number, system = entry.integers(0, 2)
        if entry.name == "GRDSET":
            self._default = system
        elif entry.name == "GRID":
            grid = system if entry.word(1) else None, entry.reals(2, 3)
            if self._grids.setdefault(number, grid) != grid:
                raise InputError(f"{entry}: is defined twice, at different places")
        else:
            self._add_system(number, entry)
            if entry.name.startswith("CORD1") and entry.word(4):  # One entry may hold two.
                self._add_system(entry.integers(4, 1)[0], Entry(entry.name, entry.fields[4:], entry.path))

    def _add_system(self, number: int, entry: Entry) -> None:
        if self._systems.setdefault(number, entry) != entry:
            raise InputError(f"{entry}: is defined twice, in different ways")

    def _basic(self, system: int | None, local: Floats, chain: tuple[int, ...] = ()) -> Floats:
        system = self._default if system is None else system
        if not system:
            return local
        if system not in self._systems:
            raise InputError(f"{self._path}: the coordinate system {system} is used, but is not defined")
        if system not in self._frames:
            if system in chain or len(chain) > _MOST_DEPTH:
                raise InputError(f"{self._systems[system]}: is defined in terms of itself")
            self._frames[system] = self._frame(self._systems[system], (*chain, system))
        origin, axes = self._frames[system]
        return origin + _rectangular(self._systems[system].name[-1], local) @ axes

    def _frame(self, entry: Entry, chain: tuple[int, ...]) -> tuple[Floats, Floats]:
        """The origin and the axes as rows, from the origin, a point on z, and one in the xz plane."""
        if entry.name in ("CORD2R", "CORD2C", "CORD2S"):
            if any(entry.fields[11:]):
                raise InputError(f"{entry}: has more than the nine coordinates of three points")
            points = self._basic(entry.integers(1, 1)[0], np.reshape(entry.reals(2, 9), (3, 3)), chain)
        elif entry.name in ("CORD1R", "CORD1C", "CORD1S"):
            if missing := [number for number in entry.integers(1, 3) if number not in self._grids]:
                raise InputError(f"{entry}: uses node {missing[0]}, which is not defined")
            grids = [self._grids[number] for number in entry.integers(1, 3)]
            points = np.vstack([self._basic(system, np.array([local]), chain) for system, local in grids])
        else:
            raise InputError(f"{entry}: is not supported; use CORD1R, C or S, or CORD2R, C or S")
        z = points[1] - points[0]
        y = np.cross(z, points[2] - points[0])
        if not 0 < np.linalg.norm(y) < np.inf:
            raise InputError(f"{entry}: its three points lie on a line")
        axes = np.array([np.cross(y, z), y, z])
        return points[0], axes / np.linalg.norm(axes, axis=1, keepdims=True)

    def placed(self) -> tuple[Ints, Floats]:
        """The ids, and the coordinates in the basic system."""
        grids = self._grids.values()
        points = np.array([local for _, local in grids], dtype=float).reshape(-1, 3)
        systems = np.array(
            [self._default if system is None else system for system, _ in grids], dtype=np.int64
        )
        with np.errstate(all="ignore"):  # Coordinates that are not finite are refused later, by element.
            for system, rows in grouped(systems):
                points[rows] = self._basic(system, points[rows])
        return np.array([*self._grids], dtype=np.int64), points
