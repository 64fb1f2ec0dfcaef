"""A spherical cup, such as that of a hip implant or a ball joint."""

import math
from dataclasses import dataclass

import numpy as np

from fewear.arrays import Floats
from fewear.mesh.footprints import circle, directions, rectangle
from fewear.mesh.mesh import Mesh
from fewear.mesh.parts.checks import degrees, require, require_mesh_settings, require_radii
from fewear.mesh.parts.extrusion import element_count, growing, shell
from fewear.mesh.solid import Solid

_CORE = 0.47  # Half the width of the middle block, in radii of the disc.
_BULGE = 0.4  # From a square (0) to a circle (1): the three blocks at each corner then meet at about 120°.


def _bulged(square: Floats) -> Floats:
    return _CORE * square * (1 - _BULGE + _BULGE * np.sqrt(1 - square[:, ::-1] ** 2 / 2))


def _even_disc(rings: int, order: int) -> Mesh:
    """The unit disc in cells of nearly one size: a bulged square of (2 rings)² cells, and rings around it."""
    mesh, side = circle(np.linspace(0, 1, rings + 1), 8 * rings, order), 2 * rings * order
    square = mesh.points[: (side + 1) ** 2]
    around = np.outer(1j ** np.arange(4), 1 + 1j * np.linspace(-1, 1, side + 1)[:-1]).ravel()
    shares = np.linspace(0, 1, rings * order + 1)[1:, None, None]
    outer = (1 - shares) * _bulged(np.column_stack([around.real, around.imag])) + shares * directions(
        4 * side
    )
    return mesh.moved(np.vstack([_bulged(square / square.max()), outer.reshape(-1, 2)]))


@dataclass(frozen=True)
class Socket:
    """Centred on the origin, with its pole on the negative last axis. Axisymmetric or 3D.

    It fills inner_radius ≤ R ≤ outer_radius up to the angle θ = half_angle from the pole, so its volume is
    2π (1 − cos half_angle) (outer_radius³ − inner_radius³) / 3. The inside touches, and the outside is held.
    """

    inner_radius: float
    outer_radius: float
    half_angle: float = math.pi / 2

    def __post_init__(self) -> None:
        require_radii(self.inner_radius, self.outer_radius)
        require(
            0 < math.degrees(self.half_angle) < 120 + 1e-9,
            "half_angle",
            f"must be above 0° and at most 120°, not {degrees(self.half_angle)}",
        )

    def solid(self, dim: int, refinement: float = 1.0, order: int = 2) -> Solid:
        """300 hexahedra on the inside at refinement 1; or the section (radius, axis), with 60 along it."""
        require_mesh_settings(dim, refinement, order)
        wall, arc = self.outer_radius - self.inner_radius, self.inner_radius * self.half_angle
        if dim == 2:
            face = rectangle([np.linspace(0, 1, element_count(60 * refinement, 4) + 1)], order)
            ratio = 1 + 0.3 * wall / (arc / 60)  # Square cells at the face, which grow by 30% a layer.
            layers = max(2, math.log(ratio) / 0.3)
        else:
            face = _even_disc(element_count(5 * refinement, 2), order)
            ratio, layers = 1 + 0.7 * wall / (arc / 10), 3 if wall > arc / 5 else 2
        flat = shell(face, growing(element_count(layers * refinement), ratio))
        # The distance from the middle of the flat face becomes θ.
        across = self.half_angle * flat.mesh.points[:, :-1]
        radius = self.inner_radius + wall * flat.mesh.points[:, -1:]
        theta = np.linalg.norm(across, axis=1, keepdims=True)
        upturned = flat.moved(radius * np.hstack([across * np.sinc(theta / np.pi), np.cos(theta)]))
        return upturned.transformed(np.diag([1.0] * (dim - 1) + [-1.0]))
