"""A grid of heights, moved from the instrument's axes to those of the part."""

import math

import numpy as np

from fewear.arrays import Floats
from fewear.surface.readers.stored import Stored, warn

_STEEPEST = math.radians(45)
_NEGLIGIBLE = math.radians(0.5)


def mirror(stored: Stored, along_x: bool, along_y: bool) -> None:
    stored.heights = stored.heights[:: -1 if along_y else 1, :: -1 if along_x else 1]
    if along_x and stored.positions is not None:
        stored.positions = -stored.positions[::-1]


def _mean_plane(heights: Floats) -> Floats:
    """The height at the first point, and the rise from one column and from one row to the next."""
    stride = max(1, min(heights.shape) // 300)
    sample = heights[::stride, ::stride]
    row, column = np.nonzero(np.abs(sample) < 1e30)
    terms = np.c_[np.ones(len(row)), stride * column, stride * row]
    return np.linalg.lstsq(terms, sample[row, column])[0]


def turn(stored: Stored, rotation: Floats) -> None:
    """Move each point p to R p, without resampling. All lengths are in one unit.

    The steps u and v of the grid, taken in its mean plane, become R u and R v. A point that lay d above that
    plane then lies d det(R) dx dy / (R u × R v)_z above the new one. This is exact for quarter and half
    turns, and for a tilt of first order in the slopes of the roughness. The rows lie nearer the new x.
    """
    if np.allclose(rotation, np.eye(3), rtol=0, atol=1e-12):
        return
    if not np.allclose(rotation @ rotation.T, np.eye(3), rtol=0, atol=1e-2):
        warn(stored.notes, "the file's rotation matrix is not a rotation, and is ignored")
        return
    (ny, nx), (dx, dy) = stored.heights.shape, (step or 1.0 for step in stored.steps or (0, 0))
    start, rise_x, rise_y = _mean_plane(stored.heights) if rotation[:2, 2].any() else np.zeros(3)
    u, v = rotation @ [dx, 0, rise_x], rotation @ [0, dy, rise_y]
    normal = np.cross(u, v)
    if abs(normal[2]) < math.cos(_STEEPEST) * np.linalg.norm(normal):
        warn(stored.notes, "the file's rotation stands the surface on edge; it is read in its own axes")
        return
    row, column = np.ogrid[:ny, :nx]
    heights = stored.heights - (start + rise_x * column + rise_y * row)
    heights *= np.linalg.det(rotation) * dx * dy / normal[2]
    stored.heights = heights + (rotation[2, 2] * start + u[2] * column + v[2] * row)
    steps = math.hypot(*u[:2]), math.hypot(*v[:2])
    if stored.positions is not None:
        stored.positions = stored.positions * steps[0] / dx
    if min(nx, ny) > 1 and abs(u[1]) > abs(u[0]):
        stored.heights, steps, u, v = stored.heights.T, steps[::-1], v, u
    if stored.steps and all(stored.steps):
        stored.steps = steps
    mirror(stored, u[0] < 0, v[1] < 0)
    stored.notes.append("turned by the file's rotation matrix")
    if min(nx, ny) > 1 and abs(angle := math.atan(u[1] / u[0])) > _NEGLIGIBLE:
        warn(
            stored.notes,
            f"the file's rotation lays the rows at {math.degrees(angle):.3g}° to its x axis; "
            "x and all directions count from the rows",
        )
