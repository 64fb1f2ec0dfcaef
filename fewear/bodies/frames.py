"""Each body is solved in its own frame, where its contact face looks down the last axis.

The two frames share their lateral axes and mirror each other, so the gap is the sum of two heights
and every formula reads the same for both bodies.
"""

from dataclasses import replace

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError
from fewear.mesh.cells import reference
from fewear.mesh.mesh import jacobians
from fewear.mesh.solid import Solid
from fewear.model.problem import Body, Problem

_LEAST_FACING = 0.02  # Cosine against the load, below which a face can carry none of it.


def _area_vectors(coordinates: Floats, slopes: Floats) -> Floats:
    """Outward normals times the area element, (cells, points, dim)."""
    tangents = jacobians(coordinates - coordinates[:, :1], slopes)
    if coordinates.shape[2] == 2:
        return tangents[..., ::-1, 0] * [1, -1]
    return np.cross(tangents[..., 0], tangents[..., 1])


def body_axes(problem: Problem, body: Body) -> Floats:
    """Rows are the body's axes in the user's. The first lateral one is as near the user's x as can be."""
    dim, direction = problem.model.dim, problem.load.direction
    up = np.eye(dim)[-1] if direction is None else -np.array(direction, float)
    along = np.eye(dim)[0 if abs(up[0]) < 0.9 else 1]
    along -= (along @ up) * up
    along /= np.linalg.norm(along)
    lateral = [along] if dim == 2 else [along, np.cross(up, along)]
    return np.array([*lateral, up if body.name == problem.load.body else -up])


def in_own_frame(problem: Problem, body: Body, solid: Solid) -> Solid:
    """With only those contact faces that look toward the other body."""
    solid = solid.transformed(body_axes(problem, body))
    facing = {}
    for name, nodes in solid.contact.items():
        cell = reference(name)
        normals = _area_vectors(solid.mesh.points[nodes], cell.basis(cell.quadrature()[0])[1])
        keep = (-normals[..., -1] > _LEAST_FACING * np.linalg.norm(normals, axis=2)).all(axis=1)
        if keep.any():
            facing[name] = nodes[keep]
    if not facing:
        sense = "along" if body.name == problem.load.body else "against"
        raise InputError(
            f"bodies.{body.name}.mesh.contact: no part of this face looks {sense} the load, so the faces can "
            "never meet; check the set and load.direction"
        )
    return replace(solid, contact=facing)
