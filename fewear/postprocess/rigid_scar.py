"""The scar of a rigid built-in shape that wears flat."""

import math
from dataclasses import dataclass

import numpy as np

from fewear.arrays import Floats
from fewear.mesh import shapes
from fewear.mesh.outlines import Outline, outline
from fewear.mesh.solid import Solid
from fewear.model.problem import Body, Problem


def smooth_outline(problem: Problem, body: Body) -> Outline | None:
    if isinstance(body.geometry, Solid | shapes.Bushing | shapes.Slab) or body.surface:
        return None
    return outline(body.geometry, problem.model.kind.startswith("plane"), (0.0, 0.0))


@dataclass(frozen=True, eq=False)
class RigidScar:
    """At each of some greatest depths, divided into rings or strips."""

    area: Floats
    depths: Floats
    shares: Floats
    """Of the area."""


def area_within(face: Outline, length: float, across: Floats) -> Floats:
    """`length` is that of a face that is not round."""
    return math.pi * (across**2 - face.inner**2) if face.round else 2 * across * length


def length_of(problem: Problem, face: Outline) -> float:
    return face.length if face.length and problem.model.dim == 3 else problem.model.thickness


def _edges(face: Outline, depth: Floats) -> Floats:
    low, high = np.full_like(depth, face.inner), np.full_like(depth, face.outer)
    for _ in range(45):
        middle = (low + high) / 2
        worn = face.rise(middle) < depth
        low, high = np.where(worn, middle, low), np.where(worn, high, middle)
    return high


def rigid_scar(face: Outline, length: float, depth: Floats, rings: int) -> RigidScar:
    edge = _edges(face, depth)
    nodes, weights = np.polynomial.legendre.leggauss(rings if face.rise(np.array(face.outer)) else 1)
    across = face.inner + (edge[:, None] - face.inner) * (nodes + 1) / 2
    share = weights * (across if face.round else np.ones_like(across))
    local = np.maximum(depth[:, None] - face.rise(across), 0)
    return RigidScar(area_within(face, length, edge), local, share / share.sum(axis=1)[:, None])
