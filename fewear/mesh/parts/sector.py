"""A sector of a ring, such as a brake pad or a thrust pad."""

import math
from dataclasses import dataclass

import numpy as np

from fewear.mesh.footprints import rectangle
from fewear.mesh.parts.checks import degrees, require, require_mesh_settings, require_positive, require_radii
from fewear.mesh.parts.extrusion import closer_at_both_ends, element_count, growing, shell
from fewear.mesh.solid import Solid

_FACE_CELLS = 138  # About 600 quadratic nodes.
_WIDEST_STEP = math.radians(15)  # Mean angle of an element, for the arcs to stay round.


@dataclass(frozen=True)
class Sector:
    """About the z axis and centred on +x. 3D only.

    It fills inner_radius ≤ r ≤ outer_radius, |φ| ≤ angle / 2 and 0 ≤ z ≤ height. The face z = 0 touches and
    looks down, with the area angle (outer_radius² − inner_radius²) / 2. The face z = height is held.
    """

    inner_radius: float
    outer_radius: float
    angle: float
    height: float

    def __post_init__(self) -> None:
        require_radii(self.inner_radius, self.outer_radius)
        require_positive(height=self.height)
        require(
            0 < self.angle < 2 * math.pi,
            "angle",
            f"must lie between 0° and 360°, not {degrees(self.angle)}; a whole turn is a ring",
        )

    def solid(self, dim: int, refinement: float = 1.0, order: int = 2) -> Solid:
        """Hexahedra, closer at the edges and at the face, which has about 140 at refinement 1."""
        require_mesh_settings(dim, refinement, order)
        require(dim == 3, "dim", "a sector is neither plane nor axisymmetric; it needs a 3D model")
        width, mean = self.outer_radius - self.inner_radius, (self.inner_radius + self.outer_radius) / 2
        along = np.clip(math.sqrt(_FACE_CELLS * mean * self.angle / width), 4, _FACE_CELLS / 4)
        along = max(along, self.angle / _WIDEST_STEP)
        across = round(_FACE_CELLS / along)
        along = _FACE_CELLS / across
        radii = mean + width * closer_at_both_ends(element_count(across * refinement, 2))
        angles = self.angle * closer_at_both_ends(
            element_count(along * refinement, max(2, math.ceil(self.angle / (2 * _WIDEST_STEP))))
        )
        # The first layer is about as thick as the cells at the edges are wide.
        ratio = 1 + self.height / min(width / across, mean * self.angle / along)
        layers = element_count(max(3, math.log(ratio) / 0.6) * refinement)
        block = shell(rectangle([radii, angles], order), self.height * growing(layers, ratio))
        radius, angle, z = block.mesh.points.T
        return block.moved(np.column_stack([radius * np.cos(angle), radius * np.sin(angle), z]))
