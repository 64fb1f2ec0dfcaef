"""Smooth faces in the user's axes: how far a point is from a shape's, and tiles that sample a mesh's."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from fewear.arrays import Floats, Ints, Mask
from fewear.kinematics import rigid
from fewear.mesh import shapes
from fewear.mesh.adapt.smooth import Nearest, SmoothFace
from fewear.mesh.mesh import unit
from fewear.mesh.outlines import Outline
from fewear.preprocess.seats import Seat, centre_height


@dataclass(frozen=True, eq=False)
class ShapeFace:
    """That of a built-in shape."""

    seat: Seat

    @cached_property
    def outline(self) -> Outline:
        assert isinstance(self.seat.form, Outline)
        return self.seat.form

    def _round(self, points: Floats, radius: float) -> tuple[Floats, Floats, Floats]:
        """A ball, a cylinder or, with a negative radius, a bore."""
        offsets, beyond = points - radius * np.eye(points.shape[1])[-1], np.zeros(len(points))
        if points.shape[1] == 3 and not isinstance(self.seat.body.geometry, shapes.Sphere):
            axis = unit(np.array([0, 1, self.outline.tilt]))
            beyond = np.abs(offsets @ axis) - (self.outline.length or np.inf) / 2
            offsets = offsets - np.outer(offsets @ axis, axis)
        return (
            np.sign(radius) * np.linalg.norm(offsets, axis=1) - radius,
            np.sign(radius) * unit(offsets),
            beyond,
        )

    def _height(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        face, position = self.outline, points[:, :-1]
        across = face.across(position)
        inside, step = across.clip(face.inner, face.outer), 1e-6 * min(face.outer, 1.0)
        beyond, height = np.abs(across - inside), face.rise(inside)
        if face.length and position.shape[1] == 2:
            beyond = np.hypot(beyond, (np.abs(position[:, 1]) - face.length / 2).clip(0))
        slope = (height - face.rise(np.abs(inside - step))) / step
        outward = unit(position if face.round else position * np.eye(position.shape[1])[0])
        normals = unit(np.column_stack([slope[:, None] * outward, -np.ones(len(points))]))
        return (points[:, -1] - height) * normals[:, -1], normals, beyond

    def nearest(self, points: Floats) -> Nearest:
        own = rigid.moved(rigid.inverse(self.seat.frame), points)
        radius = centre_height(self.seat.body.geometry)
        gap, normals, beyond = self._round(own, radius) if radius else self._height(own)
        return Nearest(gap, rigid.turned(self.seat.frame, normals), beyond.clip(0))


@dataclass(frozen=True, eq=False)
class Tiles:
    """Parts of the facets of a smooth face."""

    facets: Ints
    corners: Floats
    """(tiles, corners, dim), in the plane of the facet."""
    areas: Floats
    """Lengths in 2D."""
    radii: Floats
    points: Floats
    normals: Floats
    """Of the smooth face, at the middle."""

    @classmethod
    def of(cls, face: SmoothFace, facets: Ints, corners: Floats, areas: Floats) -> "Tiles":
        middles = corners.mean(axis=1)
        radii = np.linalg.norm(corners - middles[:, None], axis=2).max(axis=1)
        return cls(facets, corners, areas, radii, *face.lifted(facets, middles))

    def __len__(self) -> int:
        return len(self.facets)

    def among(self, chosen: Mask) -> "Tiles":
        return Tiles(*(getattr(self, one.name)[chosen] for one in fields(self)))

    def divided(self, face: SmoothFace, chosen: Mask) -> "Tiles":
        """With some in four, by halving the longest side twice. Those come last."""
        corners = self.corners[chosen]
        for _ in range(2):
            rows, count = np.arange(len(corners)), corners.shape[1]
            first = np.linalg.norm(np.roll(corners, -1, axis=1) - corners, axis=2).argmax(axis=1)
            second, halves = (first + 1) % count, np.stack([corners, corners])
            halves[0, rows, first] = halves[1, rows, second] = (
                corners[rows, first] + corners[rows, second]
            ) / 2
            corners = np.vstack(list(halves))
        new = Tiles.of(face, np.tile(self.facets[chosen], 4), corners, np.tile(self.areas[chosen] / 4, 4))
        rest = self.among(~chosen)
        return Tiles(
            *(np.concatenate([getattr(part, one.name) for part in (rest, new)]) for one in fields(self))
        )
