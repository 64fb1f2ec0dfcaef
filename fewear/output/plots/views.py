"""Where to look on a contact face, and what is seen along a section of it."""

from dataclasses import dataclass

import numpy as np
from matplotlib.tri import Triangulation

from fewear.arrays import Floats
from fewear.model.result import BodyResult, Result, SurfaceFrame


@dataclass(frozen=True, eq=False)
class Window:
    low: Floats
    high: Floats
    axis: int
    """The axis that the section runs along: across a long scar, not down it."""
    level: float
    """The section's other coordinate."""


def faced(result: Result) -> dict[str, BodyResult]:
    return {
        name: body for name, body in result.bodies.items() if body.surfaces and body.surfaces[-1].depth.size
    }


def finest(result: Result) -> str:
    """The body that resolves the contact best. A track's cells blur it; a worn face is preferred."""

    def detail(body: BodyResult) -> int:
        return len(np.unique(body.surfaces[-1].pressure)) * (2 if body.max_depth > 0 else 1)

    return max(faced(result), key=lambda name: detail(result.bodies[name]))


def shown_bodies(result: Result) -> list[str]:
    """Those that wore, or else the one that shows the contact best."""
    worn = [name for name, body in faced(result).items() if body.max_depth > 0]
    return worn or ([finest(result)] if faced(result) else [])


def profile_field(body: BodyResult) -> str:
    """`height`, or `depth` on a wide arc, where the form would hide the wear."""
    face = body.surfaces[-1]
    worn = face.depth > 0.01 * face.depth.max()
    hidden = not body.topography and worn.any() and np.nanstd(face.height[worn]) > 2 * face.depth.max()
    return "depth" if hidden else "height"


def window(face: SurfaceFrame, values: Floats, axis: int | None = None) -> Window:
    """The part of the face where `values` are not negligible, with a margin that stays on the face."""
    active = values > 1e-3 * values.max()
    if not active.any():
        active, values = ~active, np.ones_like(values)
    points, weights = face.position[active], values[active]
    size = np.ptp(points, axis=0)
    fallback = 0.02 * np.ptp(face.position, axis=0).max() or 1e-6
    margin = np.where(size > 0, 0.2 * size, fallback)
    if axis is None:
        axis = int(len(size) == 2 and size[1] < 0.5 * size[0])
    # Through the deep point that is nearest to the middle, so that the section cannot miss the scar.
    across = points[:, -1 - axis]
    deep = across[weights >= 0.5 * weights.max()]
    level = deep[np.abs(deep - (across.min() + across.max()) / 2).argmin()]
    low = np.maximum(points.min(axis=0) - margin, face.position.min(axis=0) - 0.02 * margin)
    high = np.minimum(points.max(axis=0) + margin, face.position.max(axis=0) + 0.02 * margin)
    return Window(low, high, axis, float(level))


def triangles(points: Floats) -> Triangulation | None:
    """Triangles over scattered points, less those that span a hole. None if the points lie on a line."""
    try:
        corners = Triangulation(*points.T).triangles
    except (ValueError, RuntimeError):
        return None
    longest = np.linalg.norm(points[corners] - points[np.roll(corners, 1, axis=1)], axis=2).max(axis=1)
    local = np.full(len(points), np.inf)
    np.minimum.at(local, corners, longest[:, None])
    return Triangulation(points[:, 0], points[:, 1], corners[longest < 4 * local[corners].max(axis=1)])


def _cut(points: Floats, values: Floats, view: Window) -> tuple[Floats, Floats]:
    if (mesh := triangles(points)) is None:
        order = np.argsort(points[:, view.axis])
        return points[order, view.axis], values[order]
    offset = points[:, 1 - view.axis] - view.level
    above = offset > 0 if offset.max() > 0 else offset >= 0
    edges = np.stack([mesh.triangles, np.roll(mesh.triangles, 1, axis=1)], axis=2).reshape(-1, 2)
    start, end = edges[above[edges[:, 0]] != above[edges[:, 1]]].T
    share = offset[start] / (offset[start] - offset[end])

    def segments(field: Floats) -> Floats:
        """Each cut triangle gives two points; NaN parts it from the next."""
        pairs = (field[start] + share * (field[end] - field[start])).reshape(-1, 2)
        return np.pad(pairs, ((0, 0), (0, 1)), constant_values=np.nan).ravel()

    return segments(points[:, view.axis]), segments(values)


def section(
    face: SurfaceFrame, values: Floats, view: Window, grid: tuple[int, int] | None
) -> tuple[Floats, Floats]:
    """Positions and values along the window's section."""
    if face.position.shape[1] == 1:
        return face.position[:, 0], values
    if grid is None:
        return _cut(face.position, values, view)
    offset = np.abs(face.position[:, 1 - view.axis] - view.level)
    row, column = np.unravel_index(offset.argmin(), grid)
    line = (slice(None), column) if view.axis else (row, slice(None))
    return face.position[:, view.axis].reshape(grid)[line], values.reshape(grid)[line]
