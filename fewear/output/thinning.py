"""Fewer points of a fine grid, for what cannot show them all."""

import math
from dataclasses import replace

import numpy as np

from fewear.model.result import BodyResult, SurfaceFrame

_FACES, _MOST_DRAWN, _MOST_RENDERED = 6, 600**2, 300**2
Shape = tuple[int, int]


def _strides(shape: Shape, most: int) -> Shape:
    """Equal along both axes, unless that would leave little of a narrow one."""
    excess = shape[0] * shape[1] / most
    across = min(math.ceil(math.sqrt(excess)), max(min(shape) // 64, 1))
    along = math.ceil(excess / across)
    return (across, along) if shape[0] <= shape[1] else (along, across)


def thinned(
    faces: list[SurfaceFrame], shape: Shape | None, most: int
) -> tuple[list[SurfaceFrame], Shape | None]:
    """About `most` points of a grid, and their shape. Other faces are kept whole."""
    if not faces or not shape or shape[0] == 1 or shape[0] * shape[1] <= most:
        return faces, shape
    rows, columns = (np.arange(0, n, step) for n, step in zip(shape, _strides(shape, most), strict=True))
    kept = np.add.outer(rows * shape[1], columns).ravel()
    position = faces[0].position[kept]
    return [
        replace(
            face,
            position=position,
            height=face.height[kept],
            depth=face.depth[kept],
            pressure=face.pressure[kept],
            shear=None if face.shear is None else face.shear[kept],
            slip=None if face.slip is None else face.slip[kept],
        )
        for face in faces
    ], (len(rows), len(columns))


def some_faces(body: BodyResult) -> list[SurfaceFrame]:
    """As many as one plot can tell apart: the first, the last, and even steps of depth between them."""
    if len(body.surfaces) <= _FACES:
        return body.surfaces
    depths = np.array([face.depth.max(initial=0) for face in body.surfaces])
    between = np.abs(depths - np.linspace(0, depths[-1], _FACES)[1:-1, None]).argmin(axis=1)
    return [body.surfaces[at] for at in sorted({0, *between, len(depths) - 1})]


def for_plots(body: BodyResult, solid: bool = False) -> BodyResult:
    """No more of the body than the plots show, or the 3D views if `solid`."""
    if solid:
        faces, shape = thinned(body.surfaces[-1:], body.grid_shape, _MOST_RENDERED)
        surface = body.topography and replace(body.topography, heights=np.empty((0, 0)))
        return replace(body, frames=body.frames[-1:], surfaces=faces, grid_shape=shape, topography=surface)
    faces, shape = thinned(some_faces(body), body.grid_shape, _MOST_DRAWN)
    surface = body.topography
    if surface and not surface.is_profile:
        down, right = _strides((len(surface.heights), surface.heights.shape[1]), _MOST_DRAWN)
        spacing = surface.spacing[0] * right, surface.spacing[1] * down
        surface = replace(surface, heights=surface.heights[::down, ::right], spacing=spacing)
    return replace(body, frames=[], surfaces=faces, grid_shape=shape, topography=surface)
