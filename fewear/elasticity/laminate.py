"""The stiffness of cells that hold layers of several materials."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fewear.arrays import Floats
from fewear.elasticity.material import Kind, Material


@dataclass(frozen=True, eq=False)
class Laminates:
    """Bonded layers share the strain in their plane and the traction across it, so with M = λ + 2μ

        C33 = 1 / <1/M>,  C13 = <λ/M> C33,  C12 = <λ − λ²/M> + <λ/M>² C33,  C44 = 1 / <1/μ>,  C66 = <μ>,

    where <> is the mean by share (Backus's average). Twice the energy of a strain ε is then, with e = n·ε·n,

        C12 (tr ε)² + 2 C66 ε:ε + 2 α e tr ε + β e² + γ (4 |ε·n|² − 2 e²).
    """

    materials: Sequence[Material]
    cells: Mapping[str, tuple[Floats, Floats]]
    """By type: each material's share as (cells, materials), and the normals n of the layers."""

    def moduli(self, name: str, kind: Kind) -> Floats:
        """(cells, 5): C12, C66, α, β and γ. In a cell of one material they are λ, μ and three zeros."""
        shares = self.cells[name][0]
        lam, mu = np.array([material.lame(kind) for material in self.materials]).T
        axial = lam + 2 * mu
        c33, ratio, c66 = 1 / (shares @ (1 / axial)), shares @ (lam / axial), shares @ mu
        c12 = shares @ (lam - lam**2 / axial) + ratio**2 * c33
        alpha, gamma = ratio * c33 - c12, 1 / (shares @ (1 / mu)) - c66
        beta = c33 - c12 - 2 * (c66 + alpha + gamma)
        mixed = shares.max(axis=1) < 1 - 1e-12
        return np.column_stack([c12, c66, alpha * mixed, beta * mixed, gamma * mixed])


Materials = Sequence[Material] | Laminates
"""A sequence is indexed by `Solid.layers`."""
