"""Meshes that show the whole of a worn track: a groove in a plate or a disc, or a thinned shaft."""

from collections.abc import Callable

import numpy as np

from fewear.arrays import Floats
from fewear.mesh import footprints
from fewear.mesh.columns import Columns
from fewear.mesh.mesh import Mesh

_SECTORS = 120
_LEVELS = [np.array([0, 0.1, 0.4, 1])]
Depth = Callable[[Floats], Floats]
"""From places along and across the track to the depth worn there."""


def _before_and_after(footprint: Mesh, face: Floats, base: Floats, depth: Floats) -> tuple[Mesh, Mesh]:
    columns = Columns(footprint, face, base, _LEVELS, np.zeros((0, len(face))))
    worn = face + (base - face) * (depth / columns.lengths)[:, None]
    return columns.solid.mesh, columns.solid.mesh.moved(columns.points(worn))


def _upright(footprint: Mesh, height: float, depth: Floats) -> tuple[Mesh, Mesh]:
    face = np.column_stack([footprint.points, np.zeros(len(depth))])
    return _before_and_after(footprint, face, face + height * np.eye(face.shape[1])[-1], depth)


def plate(breaks: list[Floats], height: float, depth: Depth) -> tuple[Mesh, Mesh]:
    footprint = footprints.rectangle(breaks, 1)
    return _upright(footprint, height, depth(footprint.points))


def disc(across: Floats, track_radius: float, height: float, depth: Depth) -> tuple[Mesh, Mesh]:
    """Its centre is at (0, -track_radius). `across` is measured from the track, and ends at the rim."""
    radii = track_radius + across[across > -0.9 * track_radius]
    footprint = footprints.circle(np.concatenate([np.array([0, 0.6]) * radii[0], radii]), _SECTORS, 1)
    places = np.linalg.norm(footprint.points, axis=1, keepdims=True) - track_radius
    return _upright(footprint.moved(footprint.points - [0, track_radius]), height, depth(places * [0, 1]))


def shaft(lengthwise: list[Floats], radius: float, core: float, depth: Depth) -> tuple[Mesh, Mesh]:
    footprint = footprints.rectangle([np.linspace(0, 2 * np.pi, _SECTORS + 1), *lengthwise], 1, closed=True)
    angle, along = footprint.points[:, 0], footprint.points[:, 1:]
    face, base = (
        np.column_stack([r * np.sin(angle), along, radius - r * np.cos(angle)]) for r in (radius, core)
    )
    return _before_and_after(footprint, face, base, depth(np.column_stack([0 * angle, along])))
