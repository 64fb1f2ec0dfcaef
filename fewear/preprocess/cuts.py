"""The planes of symmetry that cut the contact, and so both bodies.

Any other plane only guides its own body: one at its back, or one that the other body stands clear of.
"""

from dataclasses import replace

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError, log
from fewear.kinematics import motions
from fewear.mesh import shapes
from fewear.mesh.mirrors import is_opposed
from fewear.mesh.planes import FLAT, Plane, planes_of
from fewear.mesh.solid import Solid
from fewear.model.problem import Body, Problem
from fewear.preprocess.seats import Seat, frame_axes

Cuts = tuple[Plane, ...]
"""In the user's axes."""


def slack_of(solid: Solid) -> float:
    return 2 * FLAT * float(np.ptp(solid.mesh.points, axis=0).max())


def coincide(first: Plane, second: Plane, slack: float) -> bool:
    return bool(first.normal @ second.normal > 1 - FLAT and abs(first.offset - second.offset) <= slack)


def _face(solid: Solid) -> Floats:
    return solid.mesh.points[solid.contact_nodes]


def _is_plane(points: Floats) -> bool:
    sizes = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return bool(sizes[-1] <= FLAT * sizes[0])


def _load_axes(problem: Problem) -> Floats:
    direction = problem.load and problem.load.direction
    return frame_axes(np.array(direction or -np.eye(problem.model.dim)[-1], float))


def _cuts_shape(problem: Problem, solid: Solid, plane: Plane, planes: list[Plane], other: Body) -> bool:
    shape, across, slack = other.geometry, np.abs(_load_axes(problem) @ plane.normal), slack_of(solid)
    if isinstance(shape, shapes.Flat | shapes.Slab):
        return bool(plane.distance(_face(solid)).max() >= -slack)
    # Half its size along the normal, if it is alike all along that way.
    half = getattr(shape, "width", 0.0) / 2 * (across[0] > 1 - FLAT)
    if problem.model.dim == 3 and across[1] > 1 - FLAT:
        half = (getattr(shape, "length", None) or 0.0) / 2
    if other.position or not problem.load:
        place = np.array(other.position or np.zeros(problem.model.dim))
        return bool(abs(plane.distance(place)) <= half + slack)
    # A pad that is stroked along a specimen stands in its middle, as one between two planes does.
    stroked = isinstance(problem.motion, motions.Fretting | motions.Reciprocating | motions.Tabulated)
    if _is_plane(_face(solid)) and stroked and across[0] > FLAT:
        return False
    return not is_opposed(plane, planes) or 2 * half >= np.ptp(plane.distance(_face(solid))) - slack


def _cuts_mesh(solid: Solid, plane: Plane, other: Solid) -> bool:
    slack, distances = slack_of(solid), plane.distance(_face(other))
    if any(coincide(plane, own, slack) for own in planes_of(other)):
        return True
    if min(distances.max(), plane.distance(_face(solid)).max()) < -slack:
        return False
    centred = abs(distances.max() + distances.min()) <= 0.01 * np.ptp(distances)
    return bool(centred or _is_plane(_face(other)) or not _is_plane(_face(solid)))


def cuts_of(problem: Problem) -> Cuts:
    """Refuses a body that could not answer as the whole would."""
    found: list[Plane] = []
    for body, other in (problem.bodies, problem.bodies[::-1]):
        if not isinstance(solid := body.geometry, Solid):
            continue
        planes, face, slack = planes_of(solid), _face(solid), slack_of(solid)
        for plane in planes:
            if problem.model.axisymmetric and plane.normal[0]:  # It stands for a sleeve.
                continue
            if problem.load and abs(_load_axes(problem)[-1] @ plane.normal) > 1e-3:
                continue
            if plane.distance(face).max() > slack or any(coincide(plane, one, slack) for one in found):
                continue
            if (
                _cuts_mesh(solid, plane, other.geometry)
                if isinstance(other.geometry, Solid)
                else _cuts_shape(problem, solid, plane, planes, other)
            ):
                found.append(plane)
    _check_cuts(problem, found)
    return tuple(found)


def own_cuts(seat: Seat, other: Seat) -> list[Plane]:
    """In the frame of a built-in shape. None for one that is rigid, and neither wears nor is loaded."""
    if not (seat.cuts and other.solid and (seat.body.material or seat.body.wears or seat.body.loads)):
        return []
    planes = [plane.seen_from(seat.axes, seat.origin) for plane in seat.cuts]
    return [replace(one, offset=0.0) if abs(one.offset) <= slack_of(other.solid) else one for one in planes]


def _check_cuts(problem: Problem, cuts: list[Plane]) -> None:
    for body, plane in ((body, plane) for body in problem.bodies for plane in cuts):
        key, solid = f"bodies.{body.name}", body.geometry
        if body.surface:
            raise InputError(
                f"{key}.surface: a rough surface is not symmetric, but the plane of symmetry {plane.name!r} "
                "cuts the contact; model the whole body"
            )
        if not isinstance(solid, Solid):
            continue
        if any(coincide(plane, own, slack_of(solid)) for own in planes_of(solid)):
            continue
        beyond = plane.distance(solid.mesh.points).max() > slack_of(solid)
        if beyond and (body.material or body.wears):
            raise InputError(
                f"{key}.mesh.symmetry: this body reaches across the other's plane of symmetry "
                f"{plane.name!r}, so only one side of it would be loaded; cut it at that plane too, or use a "
                "built-in shape"
            )
        if (
            body.material
            and not np.isin(
                np.flatnonzero(plane.distance(solid.mesh.points) >= -slack_of(solid)), solid.support
            ).all()
        ):
            log.warning(
                f"{key}.mesh.symmetry: this body ends at the other's plane of symmetry {plane.name!r}, but "
                "its own side there is free; if it is cut there too, name that side here"
            )
