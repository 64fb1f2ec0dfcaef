"""A ball that wears on a half-space, by boundary elements. It shares nothing with the FE solver."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ellipe, ellipk

from fewear.arrays import Floats


@dataclass(frozen=True)
class WornBall:
    max_depth: float
    max_pressure: float
    contact_radius: float


def _sinking(r: Floats, b: Floats) -> Floats:
    """At radii r (rows), under unit pressure on discs of radii b (columns), for a contact modulus of 1.

    u = 4 b E(r/b) / π inside the disc, and 4 r [E(b/r) − (1 − b²/r²) K(b/r)] / π outside it
    (Johnson, Contact Mechanics, section 3.4).
    """
    r = r[:, None]
    m = (np.minimum(r, b) / np.maximum(r, b)) ** 2
    return 4 / np.pi * np.where(r < b, b * ellipe(m), r * (ellipe(m) - (1 - m) * ellipk(m)))


def wear_ball(
    radius: float, modulus: float, force: float, k: float, distance: float, rings: int = 200, steps: int = 100
) -> WornBall:
    """Archard's dh/ds = k p by the trapezoidal rule, on rings that each bear an even pressure.

    In each step, the rings that touch solve

        (C + k Δs / 2) p = approach − r² / 2R − h − k Δs p_before / 2,    Σ area · p = force

    and the contact takes in the next ring for as long as that ring then bears a positive pressure.
    """
    hertz = (0.75 * force * radius / modulus) ** (1 / 3)
    cap = (4 * radius * k * force * distance / np.pi) ** 0.25
    ends = np.linspace(0, 1.1 * np.hypot(hertz, cap), rings + 1)
    r, areas = (ends[1:] + ends[:-1]) / 2, np.pi * np.diff(ends**2)
    compliance = np.diff(_sinking(r, ends), axis=1) / modulus

    def pressure_on(count: int, gap: Floats, wear_per_pressure: float) -> Floats:
        matrix = compliance[:count, :count] + wear_per_pressure * np.eye(count)
        per_approach, closing = np.linalg.solve(matrix, np.column_stack([np.ones(count), gap[:count]])).T
        approach = (force + areas[:count] @ closing) / (areas[:count] @ per_approach)
        return np.pad(approach * per_approach - closing, (0, rings - count))

    depth, pressure, count = np.zeros(rings), np.zeros(rings), 1
    for half in [0.0] + [k * distance / steps / 2] * steps:
        depth += half * pressure
        gap = r**2 / (2 * radius) + depth
        while count < rings and pressure_on(count + 1, gap, half)[count] > 0:
            count += 1
        pressure = pressure_on(count, gap, half)
        depth += half * pressure
    return WornBall(float(depth.max()), float(pressure.max()), float(ends[count]))
