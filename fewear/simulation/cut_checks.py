"""Warnings for a contact that lies at a side of a body, as if that were a plane of symmetry."""

import numpy as np

from fewear.arrays import Floats
from fewear.bodies.part import Part
from fewear.bodies.symmetry import rim_edges
from fewear.contact.interface import Interface
from fewear.contact.points import OUT_OF_REACH
from fewear.contact.state import State
from fewear.errors import log
from fewear.kinematics import rigid
from fewear.mesh.mesh import incidence, unit
from fewear.mesh.planes import FLAT, facet_vectors, planes_of
from fewear.mesh.solid import Solid
from fewear.units import show_point

_SLIGHT = 0.05


def _free_plane_side(part: Part, node: int) -> Floats | None:
    """The normal of such a side that stands square to the face at this contact node."""
    from fewear.mesh.ale.sides import other_faces

    solid, faces = part.solid, other_faces(part.solid)
    points, at = solid.mesh.points, solid.contact_nodes[node]
    if not faces or (part.model.axisymmetric and points[at, 0] <= FLAT * points[:, 0].max()):
        return None
    members, normals = incidence(faces, len(points)), unit(facet_vectors(points, faces))
    held = np.concatenate([solid.support, *(plane.nodes for plane in planes_of(solid))])
    free = members @ ~np.isin(np.arange(len(points)), held) > 0
    for normal in normals[free & (members @ (np.arange(len(points)) == at) > 0)]:
        ends_there = ((points - points[at]) @ normal).max() <= FLAT * np.ptp(points, axis=0).max()
        if ends_there and abs(normal @ part.face.normals[node]) < 0.2:
            return normal
    return None


def _opens_from(depths: Floats, gap: Floats, overlap: float) -> bool:
    """Whether the gap is least and level at zero depth, and then curves open, as half a Hertz contact's."""
    far, reach = int(depths.argmax()), depths.max()
    near, middle = depths <= _SLIGHT * reach, np.abs(depths - reach / 2) <= 0.3 * reach
    if not (near.any() and middle.any() and reach > 0):
        return False
    rise = gap - gap[near].min()
    full, shares = rise[depths >= 0.95 * reach].min(), depths[middle] / depths[far]
    return bool(
        full > _SLIGHT * overlap
        and rise.min() >= -_SLIGHT * full
        and (rise[middle] < full * (shares + shares**2) / 2).any()
    )


def _check_sides(part: Part, places: Floats, gap: Floats, overlap: float) -> None:
    """`places` are those of the points in and beside the contact."""
    rim = np.unique(rim_edges(part.face))
    distances = np.linalg.norm(part.face.points[rim] - places[gap.argmin()], axis=1)
    nearest = np.argsort(distances)[:3]  # At a corner, one of two sides may be free.
    for node in rim[nearest[distances[nearest] <= np.ptp(places, axis=0).max() / 4]]:
        normal = _free_plane_side(part, node)
        if normal is not None and _opens_from((part.face.points[node] - places) @ normal, gap, overlap):
            log.warning(
                f"bodies.{part.body.name}.mesh.symmetry: the contact is centred on a free plane side of this "
                f"body, at {show_point(rigid.moved(part.frame, part.face.points[node]))}, so the model looks "
                "cut. If that side is a plane of symmetry, name it here; left free, it gives way and the "
                "pressure comes out too low"
            )
            return


def check_looks_cut(interface: Interface, state: State) -> None:
    """The gap tells more than the pressure, which falls toward a free side as that gives way."""
    contact, solution = interface.shown(state)
    if contact.points.neighbours is None or not solution.pressure.any():
        return
    gap = contact.unworn_gap(solution.travel)
    near = gap <= gap[solution.pressure > 0].max()
    for _ in range(2):
        near = near | (contact.points.neighbours @ near > 0) & (gap < OUT_OF_REACH / 2)
    for body, part in enumerate(interface.parts):
        if isinstance(part.body.geometry, Solid):
            if part.solid.symmetry:
                _check_guides(interface, body, interface.face_loads(state, body)[1])
            if part.materials:
                _check_sides(
                    part, contact.points.places(body, False)[near], gap[near], contact.overlap(solution)
                )


def _check_guides(interface: Interface, body: int, pressure: Floats) -> None:
    """A plane that the other body was taken to stand clear of."""
    part, other = interface.parts[body], interface.parts[1 - body].body
    touching, cuts = part.solid.contact_nodes[pressure > 0], [one.normal for one in interface.cycle.cuts]
    for plane in planes_of(part.solid) if other.material or other.wears else ():
        is_cut = any(rigid.turned(part.frame, plane.normal) @ one > 1 - FLAT for one in cuts)
        if not (is_cut or part.model.axisymmetric) and np.isin(plane.nodes, touching).any():
            log.warning(
                f"bodies.{part.body.name}.mesh.symmetry: the contact reaches the plane {plane.name!r}, but "
                f"{other.name} is not centred on it, so it is not loaded by the mirror image; check its place"
            )
