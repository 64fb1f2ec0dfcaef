"""The worked example, the measured curve and the texture numbers of N. Bulaha's doctoral thesis."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from fewear import analytic
from fewear.studies.validation.bronze import BRONZE
from fewear.studies.validation.row import (
    CALIBRATED,
    NOT_REPRODUCIBLE,
    PREDICTED,
    Measurement,
    Reproduction,
    Row,
)
from fewear.studies.validation.runs import wear_pin, with_unit
from fewear.surface.parameters import sampling
from fewear.surface.parameters.thesis import gaussian_material_volume, sa_from_moments

CURVE = {500: 3.07, 1000: 5.75, 1500: 8.41, 2000: 11.22, 2500: 13.53, 3000: 16.67, 3500: 18.74, 4000: 21.33}
"""Depth in µm by distance in m: the mean of four tests by Springis, as the thesis reports them."""
_LENGTHS = {"Sa": 1.7e-6, "Sq": 2.15e-6, "RSm1": 35e-6, "RSm2": 1.16e-3}
_STRENGTHS = {"hardness": 200e6, "yield_strength": 360e6}
_PLAIN = {"friction": 0.18, "e0": 0.39, "k_plastic": 1.147}
_PRESSURE = 5 / (math.pi * 1.05e-3**2)
_INFERRED = "The exponent t is illegible in the copy used. t = 3.66 is inferred from the thesis's n = 4699."


def _example(**inputs: Any) -> Any:
    inputs |= _LENGTHS | _STRENGTHS | _PLAIN
    return analytic.bulaha(distance=4000, E=115e9, nu=0.34, area=3.46e-6, **inputs)


def _worked_example() -> Iterator[Row]:
    loaded, given = _example(pressure=1.45e6, t=3.66), _example(gamma=2.5, n=4699).plastic
    yield Reproduction("Bulaha, criterion KK", closed_form=loaded.criterion, published=0.01, within=0.02)
    yield Reproduction("Bulaha, level γ", closed_form=loaded.plastic.gamma, published=2.5, within=0.005)
    yield Reproduction(
        "Bulaha, Vm at γ 2.5", "mm³", closed_form=given.material_volume, published=1.49e-14, within=0.003
    )
    note = "The thesis prints d = 0.135 mm, but its own next step uses 0.164 mm."
    yield Reproduction(
        "Bulaha, d at γ 2.5",
        "mm",
        NOT_REPRODUCIBLE,
        given.spacing,
        published=0.135e-3,
        recorded=0.164e-3,
        note=note,
    )
    life = _example(gamma=2.5, t=3.66).plastic.n
    yield Reproduction("Bulaha, cycles n", "", CALIBRATED, life, published=4699, within=0.005, note=_INFERRED)
    note = "With the thesis's n = 4699."
    yield Reproduction(
        "Bulaha, dh/ds",
        "",
        CALIBRATED,
        given.rate,
        published=5.62e-9,
        within=0.01,
        recorded=5.59e-9,
        note=note,
    )
    yield Reproduction(
        "Bulaha, depth at 4000 m",
        "µm",
        CALIBRATED,
        given.depth,
        published=22.48e-6,
        measured=21.33e-6,
        within=0.01,
        recorded=22.37e-6,
        note=note,
    )


def curve_name(distance: int) -> str:
    return f"Bulaha, curve at {distance} m"


def _curve() -> Iterator[Row]:
    wear = {"law": "bulaha", "t": 3.66} | with_unit("m", _LENGTHS) | with_unit("Pa", _STRENGTHS) | _PLAIN
    history, rate = wear_pin(BRONZE, wear, _PRESSURE, 4000).history, _example(pressure=_PRESSURE, t=3.66).rate
    for distance, depth in CURVE.items():
        simulated = float(np.interp(distance, history["distance"], history["a.max_depth"]))
        yield Measurement(
            curve_name(distance),
            "µm",
            CALIBRATED,
            rate * distance,
            simulated,
            measured=depth * 1e-6,
            recorded=5.681e-9 * distance,
            note=_INFERRED,
        )


def _scans_needed() -> Iterator[Row]:
    for length, decay, published in ((4, 4.9, 43), (1.25, 79, 34), (12.5, 1.13, 29)):
        count = sampling.measurements_needed(sampling.rsm_variance(length * math.sqrt(decay)))
        yield Reproduction(
            f"Profiles of {length} mm for RSm", closed_form=count, published=published, within=0
        )
    note = (
        "The thesis's variances of Sa and Vm are illegible in the copy used; derived ones give other counts."
    )
    cases = ((0.25, 0, 4, 2), (1.25, 0, 1, 1), (1.25, 1, 6, 2), (1.25, 2, 19, 8), (1.25, 3, 65, 75))
    for side, level, published, recorded in cases:
        sizes = [side * math.sqrt(91_181) * ratio for ratio in (1, 0.025)]
        count = sampling.measurements_needed(
            sampling.vm_variance(sizes, level) if level else sampling.sa_variance(sizes)
        )
        name = f"Scans of {side} mm for {f'Vm at γ {level}' if level else 'Sa'}"
        status = PREDICTED if recorded == published else NOT_REPRODUCIBLE
        yield Reproduction(
            name, "", status, count, published=published, within=0, recorded=recorded, note=note
        )


def rows() -> Iterator[Row]:
    yield from _worked_example()
    yield from _curve()
    yield Measurement(
        "Sa from Sq and Sku",
        "nm",
        closed_form=sa_from_moments(51.24e-9, 2.778),
        measured=41.44e-9,
        recorded=41.26e-9,
    )
    for level, published in ((2, 3.05e-14), (1, 2.99e-13), (0, 1.433e-12), (-1, 3.890e-12)):
        volume = 5.909e-6 * gaussian_material_volume(0.6077e-6, level)
        yield Reproduction(f"Vm at γ {level}", "mm³", closed_form=volume, published=published, within=0.002)
    yield from _scans_needed()
