"""The axis about which a body turns across the load, in `journal` and `rolling`."""

from dataclasses import dataclass

import numpy as np

from fewear.arrays import Floats
from fewear.bodies.face import Face
from fewear.bodies.symmetry import EXACT, Meridian, fit_sphere, size_of, turning_centre
from fewear.errors import log
from fewear.kinematics import rigid
from fewear.kinematics.cycle import Track
from fewear.mesh import shapes
from fewear.mesh.boundary import corners_of
from fewear.mesh.mesh import nodes_of
from fewear.mesh.solid import Solid
from fewear.preprocess.seats import Seat
from fewear.units import show_point


@dataclass(frozen=True, eq=False)
class Shaft:
    centre: Floats
    axis: Floats
    radius: float
    track: Track | None
    """None if it is not round about its axis."""


def _support_centre(solid: Solid, face: Face, axis: Floats) -> Floats | None:
    """Of a round bore or journal that holds a body whose face goes all around it."""
    plane = np.linalg.svd(axis[None])[2][1:]
    corners = nodes_of({name: corners_of(name, cells) for name, cells in solid.mesh.cells.items()})
    if not (
        bore := fit_sphere(rigid.spatial(solid.mesh.points[np.intersect1d(solid.support, corners)]) @ plane.T)
    ):
        return None
    x, y = (rigid.spatial(face.points) @ plane.T - bore[0]).T
    angles = np.sort(np.arctan2(y, x))
    return bore[0] @ plane if np.diff(angles, append=angles[0] + 2 * np.pi).max() < 0.6 else None


def _meshed(seat: Seat, axis: Floats, given: tuple[float, ...] | None) -> Shaft | None:
    face, solid = seat.given_face, seat.body.geometry
    assert face is not None and isinstance(solid, Solid)
    centre = turning_centre(face, axis) if given is None else rigid.spatial(np.array(given))
    held = _support_centre(solid, face, axis) if given is None else None
    eccentric = held is not None and (
        centre is None or np.linalg.norm(held - centre) > 10 * EXACT * size_of(face.points)
    )
    if (centre := held if eccentric else centre) is None:
        return None
    meridian = Meridian(face, centre, axis)
    if meridian.normals[:, 0].mean() <= 0:  # A bore.
        return None
    if eccentric:
        log.warning(
            f"motion.centre: is not given, and {seat.body.name} is not round about the axis of its support, "
            f"{show_point(centre[: seat.model.dim])}; it turns about that axis, as a cam"
        )
    radius = float(meridian.of(face.points)[:, 0].max())
    alike = meridian.is_round and seat.is_alike_around(centre, axis)
    return Shaft(centre, axis, radius, Track(2 * np.pi * radius, axis=(centre, axis)) if alike else None)


def shaft_of(seat: Seat, given: tuple[float, ...] | None = None) -> Shaft | None:
    """Its axis passes through `given`, or else comes from its geometry. In 3D it lies along y if it can."""
    flat, shape = seat.model.dim == 2, seat.body.geometry
    if isinstance(shape, shapes.Cylinder):
        axis, lap = np.eye(3)[2] if flat else seat.lying_axis, 2 * np.pi * shape.radius
        centre = rigid.spatial(seat.centre if given is None else np.array(given))
        track = Track(lap, turns=True) if seat.is_height else Track(lap, axis=(centre, axis))
        return Shaft(centre, axis, shape.radius, track if seat.is_round(centre, axis) else None)
    if not seat.given_face:
        return None
    if flat:
        return _meshed(seat, np.eye(3)[2], given)
    leaning = seat.given_face.normals @ seat.axes[:-1].T
    spread, directions = np.linalg.eigh(leaning.T @ leaning)
    swept = directions[:, 0] @ seat.axes[:-1] if spread[0] < 0.5 * spread[1] else seat.axes[1]
    return _meshed(seat, next((one for one in seat.axes[:-1] if abs(one @ swept) > 1 - 1e-4), swept), given)
