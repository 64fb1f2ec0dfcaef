"""Each body's own frame, and the way in which its face recedes.

A face that is a height over one plane recedes across that plane, which holds to any depth, past tips, fillets
and chamfers. In its frame it looks down the last axis. Any other face recedes along its normals.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fewear.arrays import Floats
from fewear.bodies.face import Face
from fewear.bodies.overlap import barycentric, box_pairs
from fewear.bodies.symmetry import EXACT, Meridian, corner_nodes, fit_sphere, is_level, size_of
from fewear.elasticity.material import Model
from fewear.kinematics import rigid
from fewear.mesh import shapes
from fewear.mesh.mirrors import whole_face
from fewear.mesh.outlines import Outline, outline
from fewear.mesh.planes import Plane
from fewear.mesh.regions import Regions
from fewear.mesh.solid import Solid
from fewear.model.problem import Body
from fewear.preprocess.forms import Form, MeshedForm, MovedForm, looking_down

_WRAPPING = np.sin(np.radians(20))  # A hollow that is steeper than this may grip what lies in it.


def frame_axes(facing: Floats, along: Floats | None = None) -> Floats:
    """Rows are the axes of a frame whose face looks along `facing`. The first is nearest to `along`."""
    up, dim = -facing, len(facing)
    along = np.eye(dim)[0 if abs(up[0]) < 0.9 else 1] if along is None else along
    along = along - (along @ up) * up
    along = along / np.linalg.norm(along)
    return np.array([along, up] if dim == 2 else [along, np.cross(up, along), up])


def mirrored(axes: Floats) -> Floats:
    """The axes of the body opposite. Both share the lateral ones, so the gap is the sum of two heights."""
    return np.vstack([axes[:-1], -axes[-1]])


def centre_height(shape: shapes.Shape | Solid) -> float:
    """Of a built-in shape's centre over the point where its face touches; zero if it has none."""
    if isinstance(shape, shapes.Bushing):
        return -shape.inner_radius
    return shape.radius if isinstance(shape, shapes.Sphere | shapes.Cylinder) else 0.0


def wraps(face: Face) -> bool:
    """Whether a face that looks down is a hollow: a bore, a cup or a groove."""
    leaning, areas = face.normals[:, :-1], np.abs(face.areas) / face.cosines
    steep = np.linalg.norm(leaning, axis=1) > _WRAPPING
    middle = 0.0 if face.model.axisymmetric else areas @ face.position / areas.sum()
    outward = (leaning * (face.position - middle)).sum(axis=1)
    return bool(
        (areas * steep) @ outward < -0.05 * (areas * steep) @ np.abs(outward)
        and areas @ steep > 0.1 * areas.sum()
    )


def has_layers(face: Face) -> bool:
    """Whether parts of a face that looks down lie behind one another."""
    tiles = np.vstack([tiling.points[..., :-1] for tiling in face.tilings])
    middles = tiles.mean(axis=1, keepdims=True)
    some = middles[:: 1 + len(middles) // 500]
    points, under = box_pairs(some, tiles)
    inside = barycentric(tiles[under], some[points])[:, 0].min(axis=1) > 1e-6
    return bool(np.mean(np.bincount(points[inside], minlength=len(some)) > 1) > 0.02)


@dataclass(frozen=True, eq=False)
class Seat:
    body: Body
    model: Model
    axes: Floats
    """Rows are those of its own frame, in the user's axes."""
    origin: Floats
    is_height: bool = True
    """If not, a built-in shape is meshed all around."""
    slab_size: tuple[float, float] = (0.0, 0.0)
    cuts: tuple[Plane, ...] = ()
    """The planes of symmetry that cut the contact, in the user's axes."""
    refined: Solid | None = None
    """In the user's axes, what is solved in place of a mesh that is too coarse."""

    @cached_property
    def frame(self) -> Floats:
        """From its own frame to the user's axes."""
        return rigid.transform(self.axes.T, self.origin)

    @cached_property
    def solid(self) -> Solid | None:
        """A user's mesh, in its own frame."""
        if not isinstance(given := self.refined or self.body.geometry, Solid):
            return None
        solid = given.transformed(self.axes, -self.axes @ self.origin)
        return looking_down(solid) if self.is_height else solid

    @cached_property
    def whole(self) -> Solid | None:
        """The contact face of a user's mesh with its mirror images, in the user's axes."""
        return whole_face(self.body.geometry, self.cuts) if isinstance(self.body.geometry, Solid) else None

    @cached_property
    def own_whole(self) -> Solid | None:
        """The same in its own frame, and as it is solved."""
        if not self.cuts or self.whole is None:
            return self.solid
        whole = whole_face(self.refined, self.cuts) if self.refined else self.whole
        solid = whole.transformed(self.axes, -self.axes @ self.origin)
        return looking_down(solid) if self.is_height else solid

    @cached_property
    def form(self) -> Form | None:
        """None for a mesh of which no face looks down."""
        if self.own_whole:
            return MeshedForm.of(self.own_whole, self.model)
        assert not isinstance(self.body.geometry, Solid)
        return outline(self.body.geometry, self.model.kind.startswith("plane"), self.slab_size)

    @cached_property
    def given_face(self) -> Face | None:
        """The whole contact face of a user's mesh, in the user's axes."""
        return Face.of(self.whole, self.model) if self.whole else None

    @property
    def facing(self) -> Floats:
        return -self.axes[-1]

    @property
    def centre(self) -> Floats:
        """Of a built-in shape: the point that its `position` names."""
        assert not isinstance(self.body.geometry, Solid)
        return self.origin + centre_height(self.body.geometry) * self.axes[-1]

    @property
    def is_plane(self) -> bool:
        """Whether it is a built-in shape with a plane face and no hole."""
        return isinstance(self.body.geometry, shapes.Flat | shapes.Slab | shapes.Block | shapes.Disc)

    def seen_from(self, other: "Seat", placement: Floats) -> Form | None:
        """Its form over the lateral axes of another seat, from which `placement` moves it."""
        frame, dim = placement @ self.frame, self.model.dim
        if self.own_whole:
            own = rigid.transform(mirrored(np.eye(dim))) @ rigid.inverse(other.frame) @ frame
            return MeshedForm.of(self.own_whole.transformed(own[:dim, :dim], own[:dim, 3]), self.model)
        back = rigid.inverse(frame) @ other.frame
        matrix, offset, form = back[: dim - 1, : dim - 1], back[: dim - 1, 3], self.form
        assert isinstance(form, Outline)
        alike = form.round or np.allclose(np.abs(matrix), np.eye(dim - 1), rtol=0, atol=1e-9)
        centred = np.isinf(form.outer) or np.abs(offset).max() <= 1e-9 * form.outer
        return form if alike and centred else MovedForm(form, matrix, offset)

    def is_alike_around(self, centre: Floats, axis: Floats) -> bool:
        """Whether its regions go all around this axis."""
        if not self.body.regions or not isinstance(self.body.geometry, Solid):
            return True
        return Regions(self.body.geometry, [], len(self.body.laws)).go_around(centre, axis)

    def is_round(self, centre: Floats, axis: Floats) -> bool:
        """Whether any turn about this axis leaves its face as it was."""
        if self.given_face:
            return Meridian(self.given_face, centre, axis).is_whole and self.is_alike_around(centre, axis)
        shape, form = self.body.geometry, self.form
        assert isinstance(form, Outline)
        lying = isinstance(shape, shapes.Cylinder | shapes.Bushing)
        own = (
            np.eye(3)[2]
            if lying and self.model.dim == 2
            else rigid.spatial(self.lying_axis if lying else self.axes[-1])
        )
        parallel = np.linalg.norm(np.cross(own, axis)) < EXACT
        if isinstance(shape, shapes.Flat):
            return bool(parallel)
        on_axis = np.linalg.norm(np.cross(rigid.spatial(self.centre) - centre, axis)) <= EXACT * form.outer
        return bool(on_axis and (isinstance(shape, shapes.Sphere) or (parallel and (lying or form.round))))

    @property
    def lying_axis(self) -> Floats:
        """Of a cylinder or a bushing in 3D."""
        tilt = getattr(self.body.geometry, "tilt", 0.0)
        return np.cos(tilt) * self.axes[1] + np.sin(tilt) * self.axes[2]

    def is_level(self) -> bool:
        if self.given_face:
            return is_level(self.given_face, self.facing)
        return bool(self.form and self.form.level)

    def curvature_radius(self) -> float | None:
        """Of a face that is a circle, a sphere, or a cylinder along its own y axis."""
        if not self.solid:
            return abs(centre_height(self.body.geometry)) or None
        face = Face.of(self.solid, self.model)
        points = face.points[corner_nodes(face)]
        if self.model.axisymmetric:
            points = np.vstack([points, points * [-1, 1]])
        found = fit_sphere(points) or fit_sphere(points[:, [0, -1]])
        return found[1] if found and found[1] < 1e3 * size_of(points) else None
