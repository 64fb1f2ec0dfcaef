"""A convex disc cam, given by the lift of a flat follower."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from fewear.arrays import Floats, Mask
from fewear.errors import InputError
from fewear.mesh.mesh import Mesh
from fewear.mesh.parts.checks import degrees, millimetres, require, require_mesh_settings, require_positive
from fewear.mesh.parts.extrusion import prism, solid_with
from fewear.mesh.parts.triangles import Curve, polar, triangulate
from fewear.mesh.solid import Solid

_TURN = 2 * math.pi
_BY_LENGTH, _BY_ANGLE = 120, 80  # Elements of the rim that are spread by arc length, and by its normal.
# More elements per radian at the least radius of a plane cam. A Hertz contact spans 4 p / E* radians, so
# steel at 600 MPa rests on four nodes where its pressure is greatest.
_AT_SHARPEST = 80
_GROWTH = 0.4
_SECTION_IN_3D = 0.5  # The refinement of the section, against that of a plane cam.
_WIDEST_BORE = 0.95  # In base radii.
_SHARPEST = 1e-3  # The least radius of curvature, in base radii.

_Piece = tuple[Callable[[Floats], Floats], float, float]
"""Points of the rim by the angle of their normal, and the first and last such angle."""


def _arc(centre: Floats, radius: float, start: float, stop: float) -> _Piece:
    return (lambda angle: centre + polar(radius, angle)), start, stop


def _closed_table(profile: Sequence[Sequence[float]]) -> tuple[Floats, Floats]:
    """Angles and lifts over one whole turn, with rows added where the follower rests on the base circle."""
    try:
        angles, lifts = np.array(profile, dtype=float)
    except (TypeError, ValueError):
        raise InputError("profile: must be a row of angles and a row of as many lifts") from None
    require(angles.ndim == 1 and len(angles) >= 5, "profile", "needs at least 5 angles, each with a lift")
    require(np.isfinite([angles, lifts]).all(), "profile", "holds a value that is not finite")
    require((np.diff(angles) > 0).all(), "profile", "the angles must increase")
    require(lifts.max() > 0, "profile", "no lift is positive")
    noise = 1e-9 * lifts.max()
    require(lifts.min() >= -noise, "profile", "a lift is negative; lifts count from the base circle")
    rest = _TURN - (angles[-1] - angles[0])
    require(rest > -1e-6, "profile", f"the angles span {degrees(_TURN - rest)}, which is more than a turn")
    if rest < 1e-6:
        require(abs(lifts[-1] - lifts[0]) <= noise, "profile", "the lifts a whole turn apart must be equal")
        angles, lifts = angles[:-1], lifts[:-1]
    angles, lifts = np.append(angles, angles[0] + _TURN), np.append(lifts, lifts[0])
    steps, resting = np.diff(angles), np.maximum(lifts[1:], lifts[:-1]) <= noise
    require(
        resting[-1] or rest <= 2 * steps[:-1].max(),
        "profile",
        f"the angles leave out {degrees(rest)}; give the whole turn, or start and end with no lift",
    )
    # A spline would swing far off the base circle across one long step.
    parts = np.where(resting, np.ceil(steps / np.median(steps[~resting]) - 0.5).clip(1), 1).astype(int)
    rows = np.concatenate([*(row + np.arange(n) / n for row, n in enumerate(parts)), [len(parts)]])
    return np.interp(rows, np.arange(len(angles)), angles), np.interp(rows, np.arange(len(lifts)), lifts)


@dataclass(frozen=True)
class Cam:
    """Turns about the z axis through the origin, with its nose along +x. Plane, or 3D about z = 0.

    A flat follower whose normal n lies at the angle θ from +x toward +y stands h(θ) = base_radius + lift(θ)
    from the axis. It touches the rim at h n + h′ dn/dθ, where the radius of curvature is h + h″.

    - With `lift` alone, the rim is a circle whose centre lies at x = lift / 2.
    - With `nose_radius` and `duration` too, the base circle, two flank arcs and a nose arc join smoothly.
      With the nose's centre at d = base_radius + lift − nose_radius, and c = base_radius − nose_radius,
      the flanks have the radius base_radius + (d² − c²) / (2 (c − d cos(duration / 2))).
    - With `profile`, lift(θ) is the periodic cubic spline through a table, which also places the nose.

    The whole rim touches, and the bore is held.
    """

    base_radius: float
    lift: float | None = None
    nose_radius: float | None = None
    bore_radius: float | None = None
    """By default half the base radius."""
    length: float | None = None
    """The width, for 3D."""
    duration: float | None = None
    """The angle of the cam over which a flat follower is lifted."""
    profile: Sequence[Sequence[float]] | None = None
    """The angles θ, and the lifts there. If it starts and ends at zero, it may leave out the base circle."""

    def __post_init__(self) -> None:
        lobe = {"lift": self.lift, "nose_radius": self.nose_radius, "duration": self.duration}
        require_positive(
            base_radius=self.base_radius, bore_radius=self.bore_radius, length=self.length, **lobe
        )
        if self.profile is not None:
            for key, value in lobe.items():
                require(value is None, key, "cannot be given with a profile, which sets the whole rim")
        self._rim()
        if self.profile is not None:  # As tuples, so that cams compare and hash.
            object.__setattr__(self, "profile", tuple(tuple(map(float, row)) for row in self.profile))
        widest = _WIDEST_BORE * self.base_radius
        require(
            self._bore <= widest,
            "bore_radius",
            f"leaves no wall under the base circle; it can be at most {millimetres(widest)}",
        )

    @property
    def _bore(self) -> float:
        return self.bore_radius or self.base_radius / 2

    def _rim(self) -> list[_Piece]:
        if self.profile is not None:
            return [self._spline(*_closed_table(self.profile))]
        if self.lift is None:
            raise InputError("lift: a cam needs a lift or a profile")
        if self.nose_radius is None:
            require(self.duration is None, "nose_radius", "a cam with a duration needs one")
            centre, radius = np.array([self.lift / 2, 0]), self.base_radius + self.lift / 2
            return [_arc(centre, radius, -math.pi, 0), _arc(centre, radius, 0, math.pi)]
        if self.duration is None:
            raise InputError("duration: a cam with a nose_radius needs one")
        return self._lobe(self.lift, self.nose_radius, self.duration / 2)

    def _lobe(self, lift: float, nose: float, half: float) -> list[_Piece]:
        base = self.base_radius
        require(
            _SHARPEST * base <= nose < base + lift / 2,
            "nose_radius",
            f"must be at least {millimetres(_SHARPEST * base)}, and below {millimetres(base + lift / 2)}, "
            "which is the base radius and half the lift",
        )
        c, d = base - nose, base + lift - nose
        shortest = math.acos(c / d)
        require(
            shortest + 1e-6 < half < math.pi - 1e-3,
            "duration",
            f"must lie between {degrees(2 * shortest)} and 360° for a convex cam with this lift and nose, "
            f"not {degrees(2 * half)}",
        )
        offset = (d**2 - c**2) / (2 * (c - d * math.cos(half)))
        joint = math.atan2(offset * math.sin(half), d + offset * math.cos(half))
        return [
            _arc(polar(-offset, -half), base + offset, -half, -joint),
            _arc(np.array([d, 0]), nose, -joint, 0),
            _arc(np.array([d, 0]), nose, 0, joint),
            _arc(polar(-offset, half), base + offset, joint, half),
            _arc(np.zeros(2), base, half, _TURN - half),
        ]

    def _spline(self, angles: Floats, lifts: Floats) -> _Piece:
        from scipy.interpolate import CubicSpline

        height = CubicSpline(angles, self.base_radius + lifts, bc_type="periodic")
        tried = np.union1d(angles, np.linspace(angles[0], angles[-1], 3601))
        radii = height(tried) + height(tried, 2)
        require(
            radii.min() >= _SHARPEST * self.base_radius,
            "profile",
            f"the cam is not convex at {degrees(tried[radii.argmin()])}, where its radius of curvature is "
            f"{millimetres(radii.min())}; raise the base radius, or smooth the lifts",
        )

        def rim(angle: Floats) -> Floats:
            return polar(height(angle), angle) + polar(height(angle, 1), angle + math.pi / 2)

        return rim, angles[0], angles[-1]

    def _section(self, refinement: float, order: int, sharpest: float = 0.0) -> tuple[Mesh, Mask, Mask]:
        pieces = self._rim()
        angles = [np.linspace(start, stop, 200) for _, start, stop in pieces]
        chords = [np.diff(at(own), axis=0) for (at, *_), own in zip(pieces, angles, strict=True)]
        lengths = np.linalg.norm(chords, axis=2)
        crowding = sharpest * float((lengths / np.diff(angles)).min())
        rim = [Curve(*piece, lengths.sum() / _BY_LENGTH, _TURN / _BY_ANGLE, crowding) for piece in pieces]
        # However coarse the mesh, edges much longer than the wall is thick would bulge through it.
        longest = 4 * (self.base_radius - self._bore) * min(1, refinement)
        bore = Curve(partial(polar, self._bore), _TURN, 0.0, size=longest, turn=_TURN / 24)
        mesh, nodes = triangulate([rim, [bore]], rim, _GROWTH, refinement, order)
        every = np.arange(len(mesh.points))
        return mesh, np.isin(every, np.concatenate([nodes[arc] for arc in rim])), np.isin(every, nodes[bore])

    def solid(self, dim: int, refinement: float = 1.0, order: int = 2) -> Solid:
        """Triangles, with 200 around the rim at refinement 1 and more on the nose; or wedges, with 100."""
        require_mesh_settings(dim, refinement, order)
        if dim == 2:
            return solid_with(*self._section(refinement, order, _AT_SHARPEST))
        if self.length is None:
            raise InputError("length: a cam needs its width in 3D")
        return prism(*self._section(_SECTION_IN_3D * refinement, order), self.length, refinement)
