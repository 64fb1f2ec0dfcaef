"""What a cycle may do in a model that planes of symmetry cut."""

from dataclasses import replace

import numpy as np

from fewear.arrays import Floats
from fewear.errors import InputError, log
from fewear.kinematics import rigid
from fewear.kinematics.cycle import Cycle
from fewear.kinematics.drives import Coordinate
from fewear.kinematics.signals import Signal
from fewear.mesh.planes import Plane
from fewear.model.problem import Problem
from fewear.preprocess.named_seats import Seats

_SLIGHT = 1e-3  # Radians.
_ALONG = 0.02  # The share of a slip that may cross a plane, where a curved track runs along it.


def _keeps(one: Coordinate, plane: Plane) -> bool:
    """Whether it is its own mirror image: a slide along the plane, or a turn about its normal."""
    normal = rigid.spatial(plane.normal)
    return bool(np.linalg.norm(np.cross(one.axis, normal) if one.turns else one.axis @ normal) < _SLIGHT)


def _runs_along(seats: Seats, twist: Floats, plane: Plane) -> bool:
    """Whether a turn about an axis that is off the plane slips along it at the first touch."""
    axis, normal = twist[[2, 0, 1], [1, 2, 0]], rigid.spatial(plane.normal)
    touch = next((seat for seat in seats if seat.is_height and not seat.is_level()), seats[0]).origin
    velocity = rigid.velocity(twist, (touch - plane.distance(touch) * plane.normal)[None])[0]
    size = min(np.ptp(seat.form.extent(0)) for seat in seats if seat.form)
    speed = np.linalg.norm(velocity)
    return bool(abs(axis @ normal) < _SLIGHT and speed > size / 2 and abs(velocity @ normal) < _ALONG * speed)


def _slides_over_rigid_plane(seats: Seats, one: Coordinate) -> bool:
    return not one.turns and any(
        seat.is_level()
        and not (seat.body.material or seat.body.wears)
        and abs(rigid.spatial(seat.facing) @ one.axis) < _SLIGHT
        for seat in seats
    )


def _with_slip_across(problem: Problem, seats: Seats, cycle: Cycle, key: str, plane: Plane) -> Cycle:
    crossing = f"{key}: the faces slip across the plane of symmetry {plane.name!r}"
    if cycle.increments:
        raise InputError(
            f"{crossing}, so stick and slip are not symmetric; model the whole body, or cut it along the slip"
        )
    tracks = list(cycle.tracks)
    for body, (seat, track) in enumerate(zip(seats, cycle.tracks, strict=True)):
        if track and track.axis and seats[1 - body].is_round(*track.axis):
            tracks[body] = None  # All is alike around the axis, so each node wears as its ring does.
        elif track and seat.body.wears and not track.is_fresh:
            raise InputError(
                f"{crossing}, so the track on {seat.body.name} would meet only a part of the load; model the "
                "whole body, or cut it along the slip"
            )
    if problem.friction:
        log.warning(
            f"{crossing}, so the friction is not symmetric. It enters the wear laws, but not the pressure, "
            "the stresses or the reactions; for those, model the whole body or cut it along the slip"
        )
    return replace(cycle, tracks=(tracks[0], tracks[1]), carries_drag=False)


def cut_cycle(problem: Problem, seats: Seats, cycle: Cycle) -> Cycle:
    """Holds the free coordinates that the symmetry keeps at zero, and refuses what breaks it."""
    if not (cuts := seats[0].cuts):
        return cycle
    coordinates, crossings = list(cycle.coordinates), []
    if cycle.stroke and cycle.stroke.samples.any():
        crossings += [("motion.kind", one) for one in cuts if abs(seats[0].axes[0] @ one.normal) > _SLIGHT]
    for index, twist in enumerate(cycle.twists(np.zeros(len(coordinates)))):
        one, body = coordinates[index], seats[cycle.bodies[index]].body
        given = body.drive and one in body.drive.coordinates
        key = f"bodies.{body.name}.drive.{one.name}" if given else "motion.kind"
        for plane in (plane for plane in cuts if not _keeps(one, plane)):
            if not one.value.samples.any():
                coordinates[index] = replace(one, value=Signal(), forced=False, stiffness=0.0)
            elif one.forced or not (index in cycle.idle or _slides_over_rigid_plane(seats, one)):
                raise InputError(
                    f"{key}: {'loads' if one.forced else 'moves'} {body.name} across the plane of symmetry "
                    f"{plane.name!r}, so the contact is not symmetric; model the whole body"
                )
            elif one.turns and _runs_along(seats, twist, plane):
                log.warning(
                    f"{key}: the track is curved, so the slip is not quite alike on both sides of the plane "
                    f"{plane.name!r}; that matters if the scar is wide against the track's radius"
                )
            else:
                crossings.append((key, plane))
    count, (first, second) = len(cycle.drives[0].coordinates), cycle.drives
    drives = (
        replace(first, coordinates=tuple(coordinates[:count])),
        replace(second, coordinates=tuple(coordinates[count:])),
    )
    cycle = replace(cycle, drives=drives, cuts=cuts)
    return _with_slip_across(problem, seats, cycle, *crossings[0]) if crossings else cycle
