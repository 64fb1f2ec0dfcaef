"""The compliance of two parts at the nodes of one of their faces."""

import numpy as np
from scipy import sparse

from fewear.arrays import Floats, Ints
from fewear.contact.contact import force_directions
from fewear.contact.pairing.site import Pairing
from fewear.elasticity.compliance import Compliance, DenseCompliance
from fewear.elasticity.factored import FactoredCompliance


class NodalCompliance:
    def __init__(self, pairing: Pairing, slopes: Floats, core: Ints | None) -> None:
        """With a `core` of points, the parts are condensed for those only."""
        self.pairing, self.slopes, self.core = pairing, slopes, core
        self._matrices: dict[tuple[int, bytes], Compliance] = {}
        self._components: dict[tuple[int, int], Compliance] = {}

    def dense_nodes(self, body: int) -> Ints:
        """The nodes of a body's face that it must be condensed for."""
        sharp = self.pairing.sharp[body]
        return (
            (sharp if self.core is None else sharp[self.core]) @ self.pairing.parts[body].face.to_coefficients
        ).indices

    def _loads(self, body: int, tractions: Floats) -> sparse.csr_array:
        directions = force_directions(body, self.slopes, tractions[:, 0], tractions[:, 1:])
        return self.pairing.parts[body].loads(self.pairing.sharp[body], directions)

    def _assemble(self, row: int, tractions: Floats) -> Compliance:
        tested, weights = np.eye(tractions.shape[1])[[row]], self.pairing.projection.weights
        bodies = [
            (part.condensed, self._loads(body, tested), self._loads(body, tractions))
            for body, part in enumerate(self.pairing.parts)
            if part.condensed
        ]
        if self.core is not None:
            return FactoredCompliance(bodies, weights, self.core)
        first, *others = (condensed.between(tests, loads) for condensed, tests, loads in bodies)
        first += sum(others)
        first *= weights
        return DenseCompliance(first)

    def _between(self, row: int, tractions: Floats) -> Compliance:
        if (key := (row, (tractions + 0.0).tobytes())) not in self._matrices:
            self._matrices[key] = self._assemble(row, tractions)
        return self._matrices[key]

    def component(self, row: int, column: int) -> Compliance:
        if (row, column) not in self._components:
            self._components[row, column] = self._between(row, np.eye(self.slopes.shape[1] + 1)[[column]])
        return self._components[row, column]

    def dragged(self, drag: Floats) -> Compliance:
        return self._between(0, np.column_stack([np.ones(len(drag)), drag]))

    def face_forces(self, body: int, pressure: Floats, shear: Floats) -> Floats:
        part = self.pairing.parts[body]
        weighted = self.pairing.projection.weights[:, None] * force_directions(
            body, self.slopes, pressure, shear
        )
        return part.face.to_coefficients.T @ (self.pairing.sharp[body].T @ weighted)
