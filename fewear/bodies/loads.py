"""Pressures and tractions on a body's other faces.

Each is a given coordinate of the body's drive that moves no frame. Its mode is the displacement that a unit
of it gives the contact face, so it enters the gap and the slip as any travel does:

    gap = g₀ + C p + wear − G q + Σ loads · n · K⁻¹ f,    f = ∫ N t dA
"""

import numpy as np

from fewear.arrays import Floats
from fewear.elasticity.material import Model
from fewear.kinematics import rigid
from fewear.kinematics.cycle import Cycle
from fewear.kinematics.drives import LOAD_UNIT
from fewear.mesh.cells import reference
from fewear.mesh.mesh import area_vectors, jacobians
from fewear.mesh.solid import Solid
from fewear.model.problem import Body


def nodal_forces(body: Body, solid: Solid, model: Model, frame: Floats) -> Floats:
    """(loads, nodes, dim), per unit of each load's coordinate. `frame` takes the solid to the user's axes."""
    points = solid.mesh.points
    forces = np.zeros((len(body.loads), *points.shape))
    for load, own in zip(body.loads, forces, strict=True):
        for name, nodes in solid.faces[load.on].items():
            local, weights = reference(name).quadrature(4)
            (values, slopes), places = reference(name).basis(local), points[nodes]
            size = 2 * np.pi * (values @ places)[..., 0] if model.axisymmetric else model.thickness
            areas = area_vectors(jacobians(places - places[:, :1], slopes)) * (weights * size)[..., None]
            if load.direction is None:
                np.add.at(own, nodes, -values.T @ areas)
            else:
                along = rigid.turned(rigid.inverse(frame), np.array(load.direction))
                np.add.at(own, nodes, (np.linalg.norm(areas, axis=2) @ values)[..., None] * along)
    return LOAD_UNIT * forces


def load_moments(body: Body, solid: Solid, model: Model, frame: Floats) -> Floats:
    """(loads, 4, 4): Σ f (x, 1)ᵀ in the user's axes, where the body starts. It holds force and moment."""
    moments = np.zeros((len(body.loads), 4, 4))
    if body.loads:
        places = np.column_stack([rigid.spatial(solid.mesh.points), np.ones(len(solid.mesh.points))])
        moments[:, : model.dim] = nodal_forces(body, solid, model, frame).transpose(0, 2, 1) @ places
    return frame @ moments @ frame.T


def placed_moment(cycle: Cycle, body: int, moments: Floats, travel: Floats) -> Floats:
    """The sum over a body's loads at their values in `travel`, once they have moved with the body."""
    placement = cycle.placement(body, travel)
    return placement @ np.tensordot(travel[cycle.loads & (cycle.bodies == body)], moments, 1) @ placement.T


def applied_forces(cycle: Cycle, moments: list[Floats], travel: Floats) -> Floats:
    """The force or moment that the loads put on each coordinate."""
    placed = [placed_moment(cycle, body, own, travel) for body, own in enumerate(moments)]
    pairs = zip(cycle.twists(travel), cycle.bodies, strict=True)
    return np.array([(twist * placed[body]).sum() for twist, body in pairs])
