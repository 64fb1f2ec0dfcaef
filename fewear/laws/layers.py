"""The wear of a body's layers, from its face down."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Self

import numpy as np

from fewear.arrays import Floats
from fewear.errors import SolverError
from fewear.laws.law import Law


class Resisting(ABC):
    @property
    @abstractmethod
    def is_graded(self) -> bool:
        """Whether the resistance varies with depth."""

    @abstractmethod
    def resistance(self, depth: Floats) -> Floats | float: ...

    @abstractmethod
    def dose_to(self, depth: Floats) -> Floats:
        """What it takes to wear from the top to these depths: the integral of the resistance."""

    def worn(self, start: Floats, dose: Floats) -> Floats:
        """The depth that a dose removes. Newton's method, kept inside a bracket."""
        step = dose / self.resistance(start)
        if not self.is_graded:
            return step
        low, high, spent = np.zeros(len(dose)), np.full(len(dose), np.inf), self.dose_to(start)
        for _ in range(100):
            excess = self.dose_to(start + step) - spent - dose
            settled = np.abs(excess) <= 1e-10 * dose + 1e-14 * np.abs(spent)
            if settled.all():
                return step
            low, high = np.where(excess < 0, step, low), np.where(excess > 0, step, high)
            trial = step - excess / self.resistance(start + step)
            step = np.where(settled, step, np.where((trial > low) & (trial < high), trial, (low + high) / 2))
        raise SolverError(
            "the hardness profile could not be integrated; check that it is positive throughout"
        )


@dataclass(frozen=True)
class Layer(Resisting):
    top: float
    bottom: float
    law: Law

    @property
    def is_graded(self) -> bool:
        return self.law.resistance is not None

    def resistance(self, depth: Floats) -> Floats | float:
        return self.law.resistance.ratio(depth - self.top) if self.law.resistance else 1.0

    def dose_to(self, depth: Floats) -> Floats:
        return self.law.resistance.integral(depth - self.top) if self.law.resistance else depth - self.top


@dataclass(frozen=True)
class LayerStack:
    layers: tuple[Layer, ...]

    @classmethod
    def of(cls, given: list[tuple[float, Law | None]]) -> "LayerStack":
        """From thicknesses and laws. Nothing under a layer that does not wear is ever reached."""
        layers, top = [], 0.0
        for thickness, law in given:
            if law is None:
                break
            layers.append(Layer(top, top + thickness, law))
            top += thickness
        return cls(tuple(layers))

    @property
    def is_uniform(self) -> bool:
        return np.isinf(self.layers[0].bottom) and self.layers[0].law.resistance is None

    @property
    def thickest_flake(self) -> float:
        return max((layer.law.flake for layer in self.layers), default=0.0)

    def at_slope(self, cosine: Floats | float) -> Self:
        """For a face whose depth is its wear times this."""
        return self

    def under(self, pressure: Floats) -> Self:
        """For a contact that has these pressures."""
        return self

    def fresh(self, doses: list[Floats]) -> Floats:
        """The loss of a face that is always new."""
        return doses[0]

    def flakes(self, depth: Floats) -> Floats:
        """The thickness of the next flake at each depth; zero where wear is steady."""
        layer = np.searchsorted([layer.bottom for layer in self.layers], depth * (1 + 1e-12), side="right")
        return np.array([*(layer.law.flake for layer in self.layers), 0.0])[layer]

    def consume(self, depth: Floats, doses: list[Floats]) -> tuple[Floats, list[Floats | float]]:
        """The further depth lost, and its derivative by each dose.

        A dose is what a layer's law would remove over the whole step. A point that wears through one
        layer spends the rest of the step on the next.
        """
        reached, lost, step_left = depth.copy(), np.zeros(len(depth)), np.ones(len(depth))
        softness: list[Floats | float] = []
        for layer, dose in zip(self.layers, doses, strict=True):
            here = np.flatnonzero((step_left > 0) & (reached < layer.bottom))
            start = np.maximum(reached[here], layer.top)
            available = step_left[here] * np.maximum(dose[here], 0)
            step = layer.worn(start, available)
            through = start + step > layer.bottom
            step[through] = layer.bottom - start[through]
            needed = layer.dose_to(start[through] + step[through]) - layer.dose_to(start[through])
            step_left[here[through]] *= 1 - needed / available[through]
            step_left[here[~through]] = 0
            reached[here], lost[here] = start + step, lost[here] + step
            softness.append(np.bincount(here, ~through / layer.resistance(start + step), len(depth)))
        return lost, softness
