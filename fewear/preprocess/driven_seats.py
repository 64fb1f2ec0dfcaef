"""Where the bodies stand under drives: meshes where their files put them, and shapes at their `position`."""

from dataclasses import replace

import numpy as np

from fewear.arrays import Floats
from fewear.bodies.face import Face
from fewear.bodies.symmetry import is_level
from fewear.errors import InputError
from fewear.mesh import shapes
from fewear.mesh.mesh import unit
from fewear.mesh.solid import Solid
from fewear.model.problem import Body, Problem
from fewear.preprocess.centres import lowest_point
from fewear.preprocess.forms import MeshedForm, looking_down
from fewear.preprocess.named_seats import Seats
from fewear.preprocess.seats import Seat, centre_height, frame_axes, has_layers, mirrored, wraps

_NEAR_THE_LOAD = np.cos(np.radians(25))


def _push(bodies: tuple[Body, Body], body: int, dim: int) -> Floats | None:
    """The direction in which the drives press a body on the other, by their mean forces or else positions."""
    for forced in (True, False):
        total = np.zeros(3)
        for own, sense in ((bodies[body], 1), (bodies[1 - body], -1)):
            for one in own.drive.coordinates if own.drive else ():
                if not one.turns and one.forced == forced and not one.value.per_cycle:
                    total += (
                        sense
                        * one.value.samples.mean()
                        * one.axis
                        * (np.ptp(one.value.samples) < 4 * abs(one.value.samples.mean()) or forced)
                    )
        if np.abs(total[:dim]).max() > 0:
            return unit(total[:dim])
    return None


def _height_axis(problem: Problem, body: int, partly: bool) -> Floats | None:
    """Along which a mesh's whole face looks as a height. With `partly`, a part of it is enough."""
    solid, model = problem.bodies[body].geometry, problem.model
    assert isinstance(solid, Solid)
    face, push = Face.of(solid, model), _push(problem.bodies, body, model.dim)
    mean = face.area_vectors.sum(axis=0) * ([0, 1] if model.axisymmetric else 1)
    facing = unit(mean)
    if not is_level(face, facing) or not facing.any():
        facing = push if push is not None and (partly or push @ facing > _NEAR_THE_LOAD) else facing
    if not facing.any():
        return None
    facing = np.where(np.abs(facing).max() > 1 - 1e-12, facing.round(), facing)
    seen = looking_down(solid.transformed(frame_axes(facing)))
    if partly or not seen.contact:
        return facing if seen.contact else None
    whole = sum(map(len, seen.contact.values())) == sum(map(len, solid.contact.values()))
    return facing if whole and not (wraps(own := Face.of(seen, model)) or has_layers(own)) else None


def is_hollow(body: Body, problem: Problem) -> bool:
    """Whether it is a bore or a cup: its normals look toward its middle."""
    if not isinstance(body.geometry, Solid):
        return isinstance(body.geometry, shapes.Bushing)
    face = Face.of(body.geometry, problem.model)
    areas = np.linalg.norm(face.area_vectors, axis=1)
    middle = areas @ face.points / areas.sum() * ([0, 1] if problem.model.axisymmetric else 1)
    return bool(areas @ (face.normals * unit(face.points - middle)).sum(axis=1) < -0.2 * areas.sum())


def _position(body: Body, dim: int) -> Floats:
    return np.array(body.position or np.zeros(dim), float)


def _shape_facing(problem: Problem, body: int, known: dict[int, Floats]) -> Floats:
    """Toward the other body. Where nothing says where that is, the first body stands on the second."""
    own, other, dim = problem.bodies[body], problem.bodies[1 - body], problem.model.dim
    up, push, has_centre = (
        np.eye(dim)[-1],
        _push(problem.bodies, body, dim),
        bool(centre_height(own.geometry)),
    )
    if isinstance(own.geometry, shapes.Bushing) or is_hollow(other, problem):
        return (
            -known[1 - body] if 1 - body in known else up if isinstance(own.geometry, shapes.Bushing) else -up
        )
    toward = _position(other, dim) - _position(own, dim)
    if isinstance(other.geometry, Solid):
        face = Face.of(other.geometry, problem.model)
        if 1 - body in known and (is_level(face, known[1 - body]) or not has_centre):
            return -known[1 - body]
        nearest = np.linalg.norm(face.points - _position(own, dim), axis=1).argmin()
        toward = face.points[nearest] - _position(own, dim) if has_centre else -face.normals[nearest]
        toward = push if push is not None and push @ unit(toward) > _NEAR_THE_LOAD else toward
    elif 1 - body in known:
        return -known[1 - body]
    elif not (has_centre and centre_height(other.geometry)):
        toward = toward * up
    if problem.model.axisymmetric or (dim == 3 and isinstance(own.geometry, shapes.Cylinder)):
        toward = toward * ([0, 1] if problem.model.axisymmetric else [1, 0, 1])
    return (
        unit(toward)
        if toward.any()
        else np.sign(push[-1]) * up
        if push is not None and push[-1]
        else up
        if body
        else -up
    )


def _axes(facing: Floats) -> Floats:
    """In 3D, the second is as near the user's y as can be, since a cylinder lies along it."""
    if len(facing) == 2 or abs(facing[1]) > 0.9:
        return frame_axes(facing)
    along = np.cross(np.eye(3)[1], -facing)
    axes = frame_axes(facing, along * np.sign(along[np.abs(along).argmax()]))
    return axes * [[1], [np.sign(axes[1, 1])], [1]]


def _anchor(seats: list[Seat]) -> Seat:
    """The body under which the contact starts: the narrowest shape, or else a mesh."""

    def width(seat: Seat) -> tuple[bool, bool, float]:
        form = seat.form
        return (
            isinstance(seat.body.geometry, shapes.Flat),
            bool(seat.solid),
            float(np.ptp(form.extent(0))) * (1 + 1e3 * form.level) if form else np.inf,
        )

    return min(seats, key=width)


def _beside(seat: Seat, anchor: Seat) -> Seat:
    """A flat or a mesh may take any origin, and takes the lateral axes and the place of the anchor."""
    opposite = seat.is_height and anchor.is_height and seat.facing @ anchor.facing < -1 + 1e-9
    free = seat.solid or isinstance(seat.body.geometry, shapes.Flat | shapes.Slab)
    if opposite and (free or getattr(seat.form, "round", False)):
        seat = replace(seat, axes=mirrored(anchor.axes))
    if not free:
        return seat
    return replace(
        seat,
        origin=anchor.origin + ((seat.origin - anchor.origin) @ seat.facing) * seat.facing * (not seat.solid),
    )


def driven_seats(problem: Problem, slab_size: tuple[float, float]) -> Seats:
    model, bodies = problem.model, problem.bodies
    is_rough, hollow = any(body.surface for body in bodies), any(is_hollow(body, problem) for body in bodies)
    facings: dict[int, Floats] = {}
    for number, body in enumerate(bodies):
        if isinstance(body.geometry, Solid):
            found = _height_axis(problem, number, is_rough) if is_rough or not hollow else None
            facings |= {} if found is None else {number: found}
        elif body.facing or isinstance(body.geometry, shapes.Flat):
            facings[number] = np.array(body.facing or np.eye(model.dim)[-1], float)
    heights = set(facings)
    for number, body in enumerate(bodies):
        if not (number in facings or isinstance(body.geometry, Solid)):
            facings[number] = _shape_facing(problem, number, facings)
    if is_rough and len(facings) == 2 and facings[0] @ facings[1] < -_NEAR_THE_LOAD:
        meshed = int(isinstance(bodies[1].geometry, Solid))
        facings[meshed] = (
            -facings[1 - meshed] if isinstance(bodies[meshed].geometry, Solid) else facings[meshed]
        )
    if is_rough and not (len(facings) == 2 and facings[0] @ facings[1] < -1 + 1e-9):
        raise InputError(ROUGH_NEEDS_PLANE)
    seats = []
    for number, body in enumerate(bodies):
        axes = _axes(facings[number]) if number in facings else np.eye(model.dim)
        if isinstance(body.geometry, Solid):
            seats.append(Seat(body, model, axes, np.zeros(model.dim), number in heights))
        else:
            all_around = hollow and not is_rough and bool(centre_height(body.geometry))
            origin = _position(body, model.dim) - centre_height(body.geometry) * axes[-1]
            seats.append(Seat(body, model, axes, origin, not all_around, slab_size))
    anchor = _anchor(seats)
    number = seats.index(anchor)
    if anchor.solid and not model.axisymmetric:
        flat = next((seat for seat in seats if not seat.solid), None)
        seen = (
            replace(anchor, axes=mirrored(flat.axes), is_height=False)
            if flat and not anchor.is_height
            else anchor
        )
        if isinstance(seen.form, MeshedForm) and (flat or anchor.is_height):
            anchor = replace(anchor, origin=lowest_point(seen.form.face) @ seen.axes[:-1])
    other = _beside(seats[1 - number], anchor)
    return (other, anchor) if number else (anchor, other)


ROUGH_NEEDS_PLANE = (
    "bodies: a rough surface is solved on a plane window, so the two faces must look at each other along one "
    "axis and stay there; they may slide along x, spin, and tilt by up to a degree"
)
