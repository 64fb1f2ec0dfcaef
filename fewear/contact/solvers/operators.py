"""The linear maps from pressure to gap, and the complementarity problem that they pose."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy import sparse

from fewear.arrays import Floats, Ints, Mask, at
from fewear.elasticity.compliance import Compliance, LinearMap, submatrix
from fewear.errors import SolverError

_MOST_MUTUAL = 2500
_MOST_DENSE = 50_000


class NotConverged(SolverError):
    """A contact solve failed. A shorter wear step may succeed."""


def _mutual(rows: sparse.csr_array, depths: Floats) -> Floats:
    if rows.nnz < 0.02 * rows.shape[0] * rows.shape[1]:
        return ((rows * depths) @ rows.T).toarray()
    dense = rows.toarray()
    return (dense * depths) @ dense.T


@dataclass(frozen=True, eq=False)
class Transfer:
    """How the contact points meet the points at which a body keeps its wear."""

    areas: Floats
    """Of the body's points."""
    matrix: sparse.csr_array | None = None
    """(contact points, body's points), each row summing to one. None if they are the same points."""
    opening: Floats | float = 1.0
    """Gap opened by a unit of wear."""

    @cached_property
    def _both_ways(self) -> tuple[Floats, Floats] | tuple[sparse.csr_array, sparse.csr_array]:
        """Small ones are quicker dense."""
        assert self.matrix is not None
        if self.matrix.shape[0] * self.matrix.shape[1] < _MOST_DENSE:
            return (dense := self.matrix.toarray()), dense.T
        return self.matrix, self.matrix.T.tocsr()

    @cached_property
    def one_to_one(self) -> bool:
        """Whether each contact point has one of the body's points to itself."""
        if self.matrix is None:
            return True
        return bool((np.diff(self.matrix.indptr) == 1).all() and np.bincount(self.matrix.indices).max() == 1)

    @cached_property
    def mutual(self) -> Floats:
        """The depth at each contact point per volume worn at each."""
        assert self.matrix is not None
        return _mutual(self.matrix, 1 / self.areas)

    def opened(self, opening: Floats | float) -> "Transfer":
        return (
            self if isinstance(opening, float) and opening == self.opening else replace(self, opening=opening)
        )

    def sample(self, field: Floats) -> Floats:
        return field if self.matrix is None else self._both_ways[0] @ field

    def gap(self, wear: Floats) -> Floats:
        return self.opening * self.sample(wear)

    def spread(self, volumes: Floats) -> Floats:
        """Volumes at the contact points, as depths at the body's points."""
        return (volumes if self.matrix is None else self._both_ways[1] @ volumes) / self.areas


@dataclass(frozen=True, eq=False)
class WearResponse:
    """Implicit wear as a compliance: the gap that a pressure wears open within the step."""

    transfer: Transfer
    volumes: Floats
    """Worn at each contact point per unit of pressure."""
    softness: Floats | float = 1.0
    """Scales the depth at each of the body's points."""

    def apply(self, pressure: Floats) -> Floats:
        return self.transfer.gap(self.softness * self.transfer.spread(self.volumes * pressure))

    def _factors(self, points: Ints) -> tuple[Floats | float, sparse.csr_array | None, Floats, Floats]:
        transfer, picked = self.transfer, slice(None) if len(points) == len(self.volumes) else points
        opening, volumes = at(transfer.opening, picked), self.volumes[picked]
        if transfer.matrix is not None and not transfer.one_to_one:
            return opening, transfer.matrix[points], self.softness / transfer.areas, volumes
        own = picked if transfer.matrix is None else transfer.matrix.indices[picked]
        return opening, None, at(self.softness, own) / transfer.areas[own], volumes

    def diagonal(self, points: Ints) -> Floats:
        opening, rows, depths, volumes = self._factors(points)
        return opening * (depths if rows is None else (rows * rows) @ depths) * volumes

    def add_to(self, block: Floats, points: Ints) -> None:
        transfer = self.transfer
        if transfer.one_to_one:
            block.flat[:: len(points) + 1] += self.diagonal(points)
            return
        if isinstance(self.softness, float) and len(self.volumes) <= min(_MOST_MUTUAL, 400 + 3 * len(points)):
            mutual = self.softness * submatrix(transfer.mutual, points)
        else:
            _, rows, depths, _ = self._factors(points)
            mutual = _mutual(rows, depths)
        mutual *= self.volumes[points]
        block += np.reshape(at(transfer.opening, points), (-1, 1)) * mutual

    def among(self, points: Ints) -> LinearMap:
        opening, rows, depths, volumes = self._factors(points)
        if rows is None:
            return partial(np.multiply, (opening * depths * volumes).astype(np.float32))
        columns = rows.T
        return lambda pressure: opening * (rows @ (depths * (columns @ (volumes * pressure))))


@dataclass(frozen=True, eq=False)
class Response:
    """Elasticity plus wear."""

    elastic: Compliance
    wear: Sequence[WearResponse] = ()

    @property
    def is_local(self) -> bool:
        """Whether there is wear, and each point's opens only its own gap."""
        return bool(self.wear) and all(term.transfer.one_to_one for term in self.wear)

    def apply(self, pressure: Floats) -> Floats:
        return sum((term.apply(pressure) for term in self.wear), self.elastic.apply(pressure))

    def diagonal(self, points: Ints) -> Floats:
        return sum((term.diagonal(points) for term in self.wear), self.elastic.diagonal(points))

    def block(self, points: Ints) -> Floats:
        block = self.elastic.block(points)
        for term in self.wear:
            term.add_to(block, points)
        return block

    def among(self, points: Ints) -> LinearMap:
        if not self.wear:
            return self.elastic.among(points)
        elastic, wear = self.elastic.among(points), [term.among(points) for term in self.wear]
        return lambda pressure: sum((term(pressure) for term in wear), elastic(pressure))


@dataclass(frozen=True, eq=False)
class Complementarity:
    """Find 0 <= p <= cap, with gap + response(p) - approach zero where p is between its bounds.

    Either the force `weights @ p` or the approach is given.
    """

    response: Compliance
    gap: Floats
    weights: Floats
    force: float | None
    approach: float | None
    cap: float = np.inf
    pressure_rtol: float = 0.0
    """A relative error of the pressure that would do no harm, so that a solve on a grid may stop there."""


def penetration(gap: Floats, capped: Mask) -> Floats | None:
    """The overlap that is left where the pressure is at its cap. None if it is nowhere."""
    return np.where(capped, np.maximum(-gap, 0), 0) if capped.any() else None


@dataclass(frozen=True, eq=False)
class Solution:
    pressure: Floats
    approach: float
    penetration: Floats | None = None
    """Where the pressure is at its cap, the overlap that is left."""
    shear: Floats | None = None
    """(points, lateral axes), where stick and slip are resolved."""
    slip: Floats | None = None
    """Its size in this increment, also where the faces are apart."""
    shift: float = 0.0

    @cached_property
    def shear_ratio(self) -> Floats:
        assert self.shear is not None
        return np.sqrt((self.shear**2).sum(axis=1)) / np.where(self.pressure > 0, self.pressure, np.inf)

    def picked(self, points: Ints, kept: Mask) -> "Solution":
        """On other points, of which those not `kept` are new."""
        shear = None if self.shear is None else self.shear[points] * kept[:, None]
        slip = None if self.slip is None else self.slip[points]
        return Solution(self.pressure[points] * kept, self.approach, None, shear, slip, self.shift)
