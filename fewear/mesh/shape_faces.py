"""The named faces of built-in shapes: their sides, and the planes at which they are cut."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fewear.arrays import Mask
from fewear.mesh import shapes
from fewear.mesh.boundary import boundary_faces
from fewear.mesh.mesh import incidence, subset
from fewear.mesh.planes import FLAT, Plane, facet_vectors
from fewear.mesh.solid import Solid

_SIDES = {"left": (0, -1), "right": (0, 1), "front": (1, -1), "back": (1, 1)}
_SQUARE = 0.99  # The cosine within which a facet looks along a direction.


def side_names(shape: shapes.Shape, kind: str) -> tuple[str, ...]:
    """Of the upright sides that a load can act on."""
    if isinstance(shape, shapes.Ring):
        return "inner", "outer"
    if not isinstance(shape, shapes.Block | shapes.Pin | shapes.Disc):
        return ()
    if kind.startswith("plane"):
        return "left", "right"
    return tuple(_SIDES) if isinstance(shape, shapes.Block) else ("outer",)


def with_named_faces(solid: Solid, sides: Sequence[str], planes: Sequence[Plane]) -> Solid:
    """In the shape's own frame. A side that the planes have cut away has no faces."""
    if not (sides or planes):
        return solid
    boundary, points = boundary_faces(solid.mesh), solid.mesh.points
    members, vectors = incidence(boundary, len(points)), facet_vectors(points, boundary)
    normals = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    centres = members @ points / members.sum(axis=1)[:, None]
    cut: dict[str, Mask] = {
        f"cut {number}": (normals @ plane.normal > _SQUARE)
        & (np.abs(plane.distance(centres)) <= FLAT * np.ptp(points))
        for number, plane in enumerate(planes)
    }
    on_face = members @ ~np.isin(np.arange(len(points)), solid.contact_nodes) == 0
    upright = (np.abs(normals[:, -1]) < 0.01) & ~on_face & ~np.any([*cut.values()], axis=0)
    outward = (normals * centres)[:, :-1].sum(axis=1) > 0

    def side(name: str) -> Mask:
        if name in _SIDES:
            return upright & (normals[:, _SIDES[name][0]] * _SIDES[name][1] > 0.7)
        return upright & (outward == (name == "outer"))

    symmetry = tuple(name for name, chosen in cut.items() if chosen.any())
    faces = {name: subset(boundary, cut[name]) for name in symmetry}
    return replace(
        solid, faces=faces | {name: subset(boundary, side(name)) for name in sides}, symmetry=symmetry
    )
