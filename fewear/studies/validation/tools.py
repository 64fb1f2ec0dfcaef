"""Izmailov's laser-hardened drill, and Kolotienko's nine criteria."""

import math
from collections.abc import Iterator
from typing import Any

from scipy.integrate import quad

from fewear import analytic
from fewear.studies.validation.row import SELF_CHECK, Reproduction, Row, Verification
from fewear.studies.validation.runs import STEEL, wear_pin, with_unit

# The errors do not depend on K or the pressure, so any values serve.
_K, _PRESSURE, _BULK, _LIMIT = 1e-4, 3e6, 6.5e9, 1e-4
_DRILLS = {2.5e9: ((-0.19, -0.1875), (0.13, 0.125)), 6.5e9: ((-0.37, -0.375), (0.25, 0.25))}
"""By Hm: the published and the recomputed error, for a constant H0 and a constant H0 + Hm."""


def izmailov_rows() -> Iterator[Row]:
    for excess, errors in _DRILLS.items():
        levels, depths = {"bulk": _BULK, "excess": excess}, {"depth": 60e-6, "width": 2.3e-6}
        exact = analytic.izmailov_life(K=_K, pressure=_PRESSURE, limit=_LIMIT, **levels, **depths)
        hardness = {"profile": "sigmoid"} | with_unit("Pa", levels) | with_unit("m", depths)
        wear, stop = {"law": "archard", "K": _K, "hardness": hardness}, {"max_depth": f"{_LIMIT} m"}
        life = wear_pin(STEEL, wear, _PRESSURE, 1e4, stop=stop).distance
        name = f"Izmailov, Hm {excess / 1e6:g} MPa"
        yield Verification(f"{name}, life", "m", closed_form=exact.distance, fe=life, fe_within=0.005)
        guesses = {"H0": (_BULK, exact.bulk_error), "H0 + Hm": (_BULK + excess, exact.layer_error)}
        for (label, (constant, error)), (published, recorded) in zip(guesses.items(), errors, strict=True):
            simulated = constant * _LIMIT / (_K * _PRESSURE) / life - 1
            yield Reproduction(
                f"{name}, error with {label}",
                "%",
                closed_form=error,
                fe=simulated,
                published=published,
                within=0.04,
                fe_within=0.02,
                recorded=recorded,
            )


def kolotienko_rows() -> Iterator[Row]:
    """The paper has no example. Each A and final size is restated here, apart from the model's own."""
    p, peak, f, nu, toughness, spall, defect, paris, n = 8e8, 1.2e9, 0.2, 0.3, 2e7, 5e-4, 2e-5, 1e-11, 3.3
    heat, root = 1.2e-5 * 210e9 * 100 / (1 - nu), math.sqrt(math.pi)
    criteria: dict[Any, tuple[float, float | None]] = {
        "sliding_yielding": (4 * p * f / root, None),
        "rolling_yielding": (4 * p * f / root, spall),
        "thermal": (heat * root, spall),
        "rolling_traction": ((1 + 11 * f) * peak / 7.35, None),
        "free_rolling": (peak / 4.62, None),
        "pulsating": (peak / 6.65, None),
        "pulsating_yielding": ((1 - 2 * nu) * p * root / 3, None),
        "sliding_thermal": ((4 * p * f / math.pi + heat) * root, None),
        "pulsating_thermal": ((peak + heat) / 6.65, math.inf),
    }
    inputs = {"pressure": p, "peak_pressure": peak, "friction": f, "nu": nu, "toughness": toughness}
    inputs |= {"spall_size": spall, "E": 210e9, "expansion": 1.2e-5, "temperature_range": 100}
    note = "The paper has no numerical example, so this checks only the integration of its formula."
    for loading, (amplitude, end) in criteria.items():
        sizes = quad(lambda size: size ** (-n / 2), 1, (end or (toughness / amplitude) ** 2) / defect)[0]
        cycles = defect * sizes / (paris * (amplitude * math.sqrt(defect) / 1e6) ** n)
        exact = analytic.kolotienko(loading=loading, C=paris, n=n, defect_size=defect, **inputs).cycles
        yield Reproduction(
            f"Kolotienko, {loading}, cycles", "", SELF_CHECK, exact, quadrature=cycles, note=note
        )
