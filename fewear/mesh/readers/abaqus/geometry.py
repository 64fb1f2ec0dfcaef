"""Node coordinates, local systems and the placement of instances."""

import io
from dataclasses import dataclass, field

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.errors import InputError, log
from fewear.mesh.readers.abaqus.cards import Card
from fewear.mesh.readers.abaqus.keywords import spelt_out
from fewear.mesh.readers.numbers import fortran_real

_FORTRAN = str.maketrans("Dd", "ee")


@dataclass(frozen=True, eq=False)
class Placement:
    axes: Floats = field(default_factory=lambda: np.eye(3))
    """Rows are where the local axes point."""
    origin: Floats = field(default_factory=lambda: np.zeros(3))

    def __call__(self, points: Floats) -> Floats:
        return points @ self.axes + self.origin


def _reals(line: str, card: Card) -> Floats:
    """A blank field counts as zero."""
    line = line.rstrip(", \t")
    return np.array([fortran_real(word, card.where) for word in line.split("," if "," in line else None)])


def _padded(values: Floats, size: int) -> Floats:
    return np.concatenate([values, np.zeros(size)])[:size]


def _unit(vector: Floats, card: Card) -> Floats:
    length = np.linalg.norm(vector)
    if not 0 < length < np.inf:
        raise InputError(f"{card.where}: its points do not define an axis")
    return vector / length


def read_nodes(card: Card) -> tuple[Ints, Floats]:
    if not card.data.strip(", \t\n"):
        return np.empty(0, int), np.empty((0, 3))
    try:
        text = card.data.translate(_FORTRAN).replace(",\n", "\n").removesuffix(",")
        table = np.loadtxt(io.StringIO(text), delimiter=",", comments=None, ndmin=2)[:, :4]
        bare = np.full(len(table), table.shape[1] < 2)
        table = np.pad(table, [(0, 0), (0, 4 - table.shape[1])])
    except ValueError:  # Ragged lines or blank fields.
        rows = [_reals(line, card) for line in card.lines()]
        table, bare = np.array([_padded(row, 4) for row in rows]), np.array([len(row) < 2 for row in rows])
    ids, points = table[:, 0], table[:, 1:]
    if not ((np.abs(ids) < 2**53) & (ids == np.rint(ids))).all():
        raise InputError(f"{card.where}: each line must hold a whole node number and its coordinates")
    if bare.any():
        log.warning(f"{card.where}: node {ids[bare][0]:.0f} has no coordinates, so it lies at the origin")
    return ids.astype(np.int64), _cartesian(points, card)


def _cartesian(points: Floats, card: Card) -> Floats:
    word = card.options.get("SYSTEM", "R").upper()
    system = spelt_out(word, ("RECTANGULAR", "CYLINDRICAL", "SPHERICAL"), card.where)
    if system == "RECTANGULAR":
        return points
    if system not in ("CYLINDRICAL", "SPHERICAL"):
        raise InputError(f"{card.where}: SYSTEM={system} is not one of R, C and S")
    radius, angle, height = points[:, 0], np.radians(points[:, 1]), points[:, 2]
    if system == "SPHERICAL":
        radius, height = radius * np.cos(np.radians(height)), radius * np.sin(np.radians(height))
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), height])


def local_system(card: Card) -> Placement:
    """*SYSTEM: an origin, a point on the local x axis, and one in the local xy plane."""
    rows = [_reals(line, card) for line in card.lines()]
    if not rows:
        return Placement()
    origin = _padded(rows[0], 3)
    if len(rows[0]) <= 3:
        return Placement(origin=origin)
    x = _padded(rows[0], 6)[3:] - origin
    if len(rows) > 1:
        z = _unit(np.cross(x, _padded(rows[1], 3) - origin), card)
    else:
        x, z = x * [1, 1, 0], np.array([0.0, 0.0, 1.0])
    x = _unit(x, card)
    return Placement(np.array([x, np.cross(z, x), z]), origin)


def instance_placement(card: Card) -> Placement:
    """*INSTANCE: a translation, then a turn in degrees about the line through two points."""
    rows = [_reals(line, card) for line in card.lines()]
    shift = _padded(rows.pop(0), 3) if rows and len(rows[0]) <= 3 else np.zeros(3)
    if not rows:
        return Placement(origin=shift)
    if len(rows) > 1 or len(rows[0]) != 7:
        raise InputError(f"{card.where}: expected a translation of 3 numbers, then a rotation of 7")
    pivot, angle = rows[0][:3], np.radians(rows[0][6])
    axis = _unit(rows[0][3:6] - pivot, card) if angle else np.zeros(3)
    cross = np.cross(axis, np.eye(3))
    axes = np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross
    return Placement(axes, (shift - pivot) @ axes + pivot)
