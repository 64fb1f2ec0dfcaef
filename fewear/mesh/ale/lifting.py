"""Vertical motion: each fibre above the contact face is compressed evenly."""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from fewear.arrays import Floats
from fewear.mesh.ale.diffusion import conductance, corner_interpolation, equilibrium
from fewear.mesh.ale.faces import sampler
from fewear.mesh.ale.sides import Sides

# Lateral over vertical conductivity: just enough to lead fibres smoothly past holes and shoulders.
LEAK = 0.02


class Lifting:
    """A node rises by the recession beneath it times its share: 1 on the contact face, 0 where held."""

    def __init__(self, sides: Sides, held: np.ndarray) -> None:
        self.sides, self.solid, self.held = sides, sides.solid, held

    def rise(self, lift: Floats) -> Floats:
        rise = self._share * (self._beneath @ lift)
        rise[self.solid.contact_nodes] = lift
        return rise

    @cached_property
    def _beneath(self) -> sparse.csr_array:
        lateral = self.solid.mesh.points[:, :-1]
        return sampler(lateral, self.solid.contact, self.solid.contact_nodes, lateral)

    @cached_property
    def _share(self) -> Floats:
        mesh, on_contact = self.solid.mesh, self.sides.on_contact
        height = mesh.points[:, -1]
        fibre = height.max() - self._beneath @ height[self.solid.contact_nodes]
        guess = ((height.max() - height) / np.maximum(fibre, 1e-9 * np.ptp(height))).clip(0, 1)
        known = self.held | on_contact | self.sides.on_ramp
        start = np.where(known, on_contact, guess)
        sliders = self.sides.on_ramp & ~self.held & ~on_contact
        if sliders.any():
            start[sliders] = self._share_on_ramps(mesh.points[sliders])
        matrix = conductance(mesh, np.append(np.full(mesh.dim - 1, LEAK), 1.0))
        freedom = sparse.eye_array(len(height), format="csr")[:, ~known & (matrix.diagonal() > 0)]
        share = equilibrium(matrix, start, freedom, direct=mesh.dim == 2)
        # Only the correction is interpolated: a mid-side node need not be midway up its fibre.
        share = guess + corner_interpolation(mesh) @ (share - guess)
        return np.where(known, start, share.clip(0, 1))

    def _share_on_ramps(self, sliders: Floats) -> Floats:
        """Falls evenly with height, from the nearest point of the rim to the nearest that is held."""
        sides, points = self.sides, self.solid.mesh.points

        def nearest_height(among: np.ndarray) -> Floats:
            return points[among, -1][KDTree(points[among]).query(sliders)[1]]

        stops = self.held & ~sides.on_contact
        bottom = nearest_height(sides.on_ramp & sides.on_contact)
        top = nearest_height(stops & sides.on_ramp if (stops & sides.on_ramp).any() else stops)
        return ((top - sliders[:, -1]) / np.maximum(top - bottom, np.finfo(float).eps * np.ptp(points))).clip(
            0, 1
        )


class RestingRim(Lifting):
    """For wear that leaves the ramps alone. Those that look down are beside the fibres, not their end."""

    def __init__(self, sides: Sides) -> None:
        super().__init__(sides, sides.held | sides.nodes_on(sides.ramps & (sides.normals[:, -1] > 0)))

    def rise(self, lift: Floats) -> Floats:
        return np.where(self.sides.on_ramp & ~self.sides.on_contact, 0.0, super().rise(lift))
