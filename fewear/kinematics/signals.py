"""A value over one cycle."""

from dataclasses import dataclass, replace

import numpy as np

from fewear.arrays import Floats


@dataclass(frozen=True, eq=False)
class Signal:
    """mean + amplitude sin(2πt + phase) + per_cycle t + the table at t, for t from 0 to 1."""

    mean: float = 0.0
    amplitude: float = 0.0
    phase: float = 0.0
    per_cycle: float = 0.0
    times: Floats | None = None
    """Of the table's rows, from 0 to 1. It is linear between them."""
    values: Floats | None = None

    def at(self, time: Floats | float) -> Floats:
        value = self.mean + self.amplitude * np.sin(2 * np.pi * time + self.phase)
        # A load that passes through zero must be zero there, and not rounding of either sign.
        value = value * (np.abs(value) > 1e-12 * abs(self.amplitude)) + self.per_cycle * time
        if self.times is None or self.values is None:
            return np.asarray(value)
        return value + np.interp(time, self.times, self.values)

    def scaled(self, factor: float) -> "Signal":
        return replace(
            self,
            mean=factor * self.mean,
            amplitude=factor * self.amplitude,
            per_cycle=factor * self.per_cycle,
            values=None if self.values is None else factor * self.values,
        )

    @property
    def is_steady(self) -> bool:
        """Whether it is constant, or advances at a constant rate."""
        return not self.amplitude and (self.values is None or not np.ptp(self.values))

    @property
    def is_constant(self) -> bool:
        return self.is_steady and not self.per_cycle

    @property
    def advance(self) -> float:
        """From the start of a cycle to its end."""
        return self.per_cycle + (0.0 if self.values is None else float(self.values[-1] - self.values[0]))

    @property
    def samples(self) -> Floats:
        """At enough times to hold its extremes."""
        return self.at(np.concatenate([np.linspace(0, 1, 361), [] if self.times is None else self.times]))
