"""One increment of contact with Coulomb friction, coupled to the normal problem."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fewear.arrays import Floats, Mask
from fewear.contact.solvers.balance import Balance
from fewear.contact.solvers.operators import Complementarity, Solution
from fewear.elasticity.compliance import Compliance

Components = Callable[[int, int], Compliance]
"""The response of one kind to a traction of another: 0 is normal, 1 and 2 are along the tangents."""


@dataclass(frozen=True, eq=False)
class Increment:
    """Tractions act on the first body, and have a normal component and then tangential ones.

    The gap and the slip are `rest` + C tractions + modes · travel. Each coordinate's travel is given, or its
    force is, and then Σ area · tractions · mode + force = stiffness · travel.
    """

    normal: Complementarity
    """With the gap at no travel. Its balance is not used."""
    components: Components
    modes: Floats
    """(points, components, coordinates): the relative displacement per unit of travel."""
    forced: Mask
    values: Floats
    """For each coordinate, its force or its travel."""
    stiffness: Floats
    friction: float
    previous: Solution | None
    pulled: Mask
    """The coordinates under a force that only the shear can carry."""
    running: Floats | None = None
    """In steady rolling, what takes the place of `modes` in gap and slip, though not in the balance."""

    @property
    def motions(self) -> Floats:
        return self.modes if self.running is None else self.running

    @property
    def shape(self) -> tuple[int, int]:
        """Of the tractions."""
        return self.modes.shape[0], self.modes.shape[1]

    def displacements(self, tractions: Floats, travel: Floats, with_gap: bool = True) -> Floats:
        """Between the faces, (points, components). Without `with_gap`, the gap has no elastic part."""
        kinds = range(tractions.shape[1])
        loaded = [
            (kind, np.ascontiguousarray(tractions[:, kind])) for kind in kinds if tractions[:, kind].any()
        ]
        result = self.motions @ travel
        for row in kinds if with_gap else kinds[1:]:
            result[:, row] += sum(self.response(row, kind).apply(traction) for kind, traction in loaded)
        return result

    def response(self, row: int, column: int) -> Compliance:
        return self.components(row, column) if row or column else self.normal.response

    def carried(self, tractions: Floats) -> Floats:
        """The force on each coordinate that these tractions balance."""
        return -np.einsum("p,pk,pkc->c", self.normal.weights, tractions, self.modes)

    @cached_property
    def needs_stick(self) -> bool:
        """Whether some point must stick to carry a pull. Slip across it can carry it too, by turning."""
        dead = self.pulled & (self.stiffness == 0)
        if not dead.any() or self.shape[1] == 2:
            return bool(dead.any())
        step = (self.values - (self.previous.travel if self.previous else 0)) * ~self.forced
        slip, pulls = (self.motions[:, 1:] @ step).ravel(), self.motions[:, 1:, dead].reshape(-1, dead.sum())
        across = slip - pulls @ np.linalg.lstsq(pulls, slip)[0]
        return bool(np.linalg.norm(across) <= 0.01 * np.linalg.norm(slip))

    def pressing(self, shear: Floats, travel: Floats) -> tuple[Complementarity, Mask]:
        """The normal problem under a given shear and pulled travel, and the coordinates left free."""
        free = self.forced & ~self.pulled
        gap = self.normal.gap + self.modes[:, 0] @ (np.where(self.forced, travel, self.values) * ~free)
        for axis in np.flatnonzero(shear.any(axis=0)).tolist():
            gap += self.components(0, axis + 1).apply(np.ascontiguousarray(shear[:, axis]))
        closing = -self.modes[:, 0, free]
        closing = closing if np.ptp(closing, axis=0).max(initial=0) > 1e-9 else closing[:1]
        forces = (self.values - self.carried(np.column_stack([np.zeros(len(shear)), shear])))[free]
        return replace(
            self.normal, gap=gap, balance=Balance(closing, closing, forces, self.stiffness[free])
        ), free

    @cached_property
    def rest(self) -> Floats:
        """The gap, and the slip since the previous increment, if tractions and travel were zero."""
        rest, previous = np.zeros(self.shape), self.previous
        if previous is not None and previous.shear is not None:
            tractions = np.column_stack([previous.pressure, previous.shear])
            rest -= self.displacements(tractions, previous.travel, with_gap=False)
        rest[:, 0] = self.normal.gap
        return rest


def sizes(vectors: Floats) -> Floats:
    return np.abs(vectors[:, 0]) if vectors.shape[1] == 1 else np.hypot(*vectors.T)
