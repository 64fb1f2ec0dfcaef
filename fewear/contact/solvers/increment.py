"""One increment of contact with Coulomb friction, coupled to the normal problem."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fewear.arrays import Floats
from fewear.contact.solvers.operators import Complementarity, Solution
from fewear.elasticity.compliance import Compliance

Components = Callable[[int, int], Compliance]
"""The response of one kind to a traction of another: 0 is normal, 1 along x, 2 along y."""


@dataclass(frozen=True, eq=False)
class Increment:
    """Tractions act on the loaded body. Either its shift along x is given, or the force that pulls it."""

    normal: Complementarity
    components: Components
    slopes: Floats
    friction: float
    shift: float | None
    pull: float | None
    previous: Solution | None

    def displacements(self, tractions: Floats, approach: float, shift: float, normal: bool = True) -> Floats:
        """Gap and tangential displacements between the faces, (points, components)."""
        kinds = range(tractions.shape[1])
        loaded = [
            (kind, np.ascontiguousarray(tractions[:, kind])) for kind in kinds if tractions[:, kind].any()
        ]
        result = approach * self.sinking + shift * self.shifting
        for row in kinds[not normal :]:
            result[:, row] += sum(self.response(row, kind).apply(traction) for kind, traction in loaded)
        return result

    def response(self, row: int, column: int) -> Compliance:
        return self.components(row, column) if row or column else self.normal.response

    @cached_property
    def sinking(self) -> Floats:
        return -np.column_stack([np.ones(len(self.slopes)), self.slopes])

    @cached_property
    def shifting(self) -> Floats:
        mode = np.zeros((len(self.slopes), self.slopes.shape[1] + 1))
        mode[:, 0], mode[:, 1] = -self.slopes[:, 0], 1
        return mode

    @cached_property
    def rest(self) -> Floats:
        """The gap, and the slip since the previous increment, if tractions, approach and shift were zero."""
        rest, previous = np.zeros(self.sinking.shape), self.previous
        if previous is not None and previous.shear is not None:
            tractions = np.column_stack([previous.pressure, previous.shear])
            rest -= self.displacements(tractions, previous.approach, previous.shift, normal=False)
        rest[:, 0] = self.normal.gap
        return rest


def sizes(vectors: Floats) -> Floats:
    return np.abs(vectors[:, 0]) if vectors.shape[1] == 1 else np.hypot(*vectors.T)
