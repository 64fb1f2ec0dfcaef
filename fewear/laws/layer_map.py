"""The wear of a body whose materials differ from point to point, and with depth."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fewear.arrays import Floats, Ints
from fewear.laws.layers import Layer, LayerStack, Resisting

_INERT = 1e-15  # The rate of a material that does not wear, over that of the fastest.


@dataclass(frozen=True, eq=False)
class Strata:
    """The materials behind each of some points, in segments along the way that it recedes."""

    ends: Floats
    """(rows, segments): the wear at which each ends. The last is infinite."""
    shares: Floats
    """(rows, segments, materials): of the point's area."""
    rows: Ints
    """For each point."""

    def segments(self, wear: Floats) -> Ints:
        return (self.ends[self.rows] <= wear[:, None] * (1 + 1e-12)).sum(axis=1)

    def exposed(self, wear: Floats) -> Floats:
        """(points, materials)."""
        return self.shares[self.rows, self.segments(wear)]

    def lengths(self, low: Floats, high: Floats) -> Floats:
        """(points, segments): how much of each lies between two wears."""
        return np.diff(self.ends[self.rows].clip(low[:, None], high[:, None]), axis=1, prepend=low[:, None])


@dataclass(frozen=True, eq=False)
class _Blend(Resisting):
    layers: tuple[Layer, ...]
    weights: Floats
    """(points, layers + 1), with last what does not wear."""

    @property
    def is_graded(self) -> bool:
        return any(layer.is_graded for layer in self.layers)

    def resistance(self, depth: Floats) -> Floats:
        own = zip(self.weights.T, self.layers, strict=False)
        return sum((weight * layer.resistance(depth) for weight, layer in own), self.weights[:, -1])

    def dose_to(self, depth: Floats) -> Floats:
        own = zip(self.weights.T, self.layers, strict=False)
        return sum((weight * layer.dose_to(depth) for weight, layer in own), self.weights[:, -1] * depth)


@dataclass(frozen=True, eq=False)
class LayerMap(LayerStack):
    """A point may hold the shares s of several materials, which alone would wear at the rates r.

    At first they have one pressure, and the point wears at Σ s r. The more resistant then stands proud and
    takes over the load, until all wear alike, at 1 / Σ (s / r). That takes a depth of about the indentation
    δ over the point's own width, so the first rule has the weight exp(−depth / δ).
    """

    strata: Strata
    """With a share for each of the `layers`, and last one for all that does not wear."""
    compliance: Floats | float = 0.0
    """δ per unit of pressure."""
    pressure: float = 0.0
    cosine: Floats | float = 1.0
    """Turns the strata's wear into depth."""

    @property
    def is_uniform(self) -> bool:
        return False

    def at_slope(self, cosine: Floats | float) -> Self:
        return replace(self, cosine=np.where(np.equal(cosine, 0), 1.0, cosine))

    def under(self, pressure: Floats) -> Self:
        return replace(self, pressure=float(pressure @ pressure / (pressure.sum() or 1.0)))

    def flakes(self, depth: Floats) -> Floats:
        most = self.strata.exposed(depth / self.cosine).argmax(axis=1)
        return np.array([*(layer.law.flake for layer in self.layers), 0.0])[most]

    def fresh(self, doses: list[Floats]) -> Floats:
        shares = self.strata.shares[self.strata.rows, 0]
        return (shares[:, :-1] * np.column_stack(doses)).sum(axis=1)

    def consume(self, depth: Floats, doses: list[Floats]) -> tuple[Floats, list[Floats | float]]:
        strata, rates = self.strata, np.column_stack([*doses, np.zeros(len(depth))]).clip(0)
        left, cosine = rates.max(axis=1), np.broadcast_to(self.cosine, len(depth))
        # A point that has no dose needs the ratios of the rates all the same, for its derivative.
        rates[left == 0] = rates.sum(axis=0) if left.any() else np.append(np.ones(len(doses)), 0)
        slowness = 1 / (rates / rates.max(axis=1, keepdims=True)).clip(_INERT)
        lost, segment, here = np.zeros(len(depth)), strata.segments(depth / cosine), np.flatnonzero(left)
        early = np.exp(-depth / np.maximum(self.compliance * self.pressure, 1e-200))
        while len(here):
            row, start = strata.rows[here], depth[here] + lost[here]
            shares = strata.shares[row, segment[here]]
            weights = shares * slowness[here]
            faster = 1 + early[here] * (weights.sum(axis=1) * (shares / slowness[here]).sum(axis=1) - 1)
            blend = _Blend(self.layers, weights / faster[:, None])
            step, room = blend.worn(start, left[here]), strata.ends[row, segment[here]] * cosine[here] - start
            through, step = step > room, np.minimum(step, room).clip(0)
            left[here] = (left[here] - blend.dose_to(start + step) + blend.dose_to(start)).clip(0)
            lost[here] += step
            here = here[through]
            segment[here] += 1
        reached, shares = depth + lost, strata.shares[strata.rows, segment]
        total = _Blend(self.layers, shares * slowness).resistance(reached)
        softness: list[Floats | float] = []
        for layer, share, slow in zip(self.layers, shares.T, slowness.T, strict=False):
            own = layer.resistance(reached)
            softness.append(share * (early / own + (1 - early) * own * (slow / total) ** 2))
        return lost, softness
